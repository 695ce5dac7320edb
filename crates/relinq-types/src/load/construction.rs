//! The constructor that stands behind an object from data, and the slots that it sets.

use std::collections::BTreeMap;

use relinq_syntax::ast::{Assignment, ExprKind};
use relinq_syntax::declarations::{MemberKind as Written, Modifier};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Loader;
use super::declare::attribute;
use super::members::Declared;
use crate::{
    Assigned, Body, Construction, DefId, DefKind, Implementation, Member, MemberId, MemberKind,
};

impl Loader<'_> {
    pub(super) fn describe_construction(&mut self, def: DefId, declared: &[Declared<'_>]) {
        let constructor = self.choose_constructor(def, declared);
        let mut assigned = BTreeMap::new();
        let is_known = match constructor {
            Some(id) => self.collect_assigned(id, &mut assigned),
            None => self.model()[def].kind == DefKind::Struct,
        };
        if !is_known {
            self.doubtful_slots(def)
                .into_iter()
                .for_each(|slot| _ = assigned.entry(slot).or_insert(Assigned::Computed));
        }
        let assigned = Vec::from_iter(assigned);
        self.expansion += size_of_val(&assigned[..]);
        self.definition_mut(def).construction = Construction { constructor, assigned };
    }

    /// As `System.Text.Json` does, and failing that as EF Core does: the one with `[JsonConstructor]`,
    /// the public one without parameters, the only public one, or any without parameters.
    fn choose_constructor(&self, def: DefId, declared: &[Declared<'_>]) -> Option<MemberId> {
        let model = self.model();
        let marked = declared.iter().find(|it| {
            model[it.id].kind == MemberKind::Constructor
                && it
                    .syntax
                    .is_some_and(|it| attribute(&it.attributes, "JsonConstructor").is_some())
        });
        let all = model[def].members_named(Member::CONSTRUCTOR).iter().copied();
        let plain = all.clone().find(|&id| model[id].parameters.is_empty());
        let mut public = all.filter(|&id| model[id].is_public);
        let only = public.next().filter(|_| public.next().is_none());
        marked.map(|it| it.id).or(only).or(plain)
    }

    /// Notes what `constructor` puts in each slot, and tells whether that is all that it does.
    fn collect_assigned(
        &self,
        constructor: MemberId,
        assigned: &mut BTreeMap<usize, Assigned>,
    ) -> bool {
        let Member { owner, ty, parameters, implementation, .. } = &self.model()[constructor];
        let &Implementation::Assignments(file, ref list) = implementation else { return false };
        if list.is_empty() {
            return true;
        }
        let positions: FxHashMap<_, _> =
            parameters.iter().map(|it| it.name.as_str()).zip(0..).collect();
        let (slot_types, mut is_all) = (self.types.slot_types(*ty), true);
        for Assignment { name, value } in list {
            let Some(slot) =
                self.find_member(*owner, &name.text).and_then(|id| self.model()[id].slot())
            else {
                is_all = false;
                continue;
            };
            let mut words = self.words_at(self.place_of_body(Body { file, expression: *value }));
            let source = match (
                words.find_map(|word| positions.get(word)),
                &self.expression(file, *value).kind,
            ) {
                (None, _) => Assigned::Independent,
                (Some(&position), ExprKind::Name(_))
                    if self.types.is_assignable(parameters[position].ty, slot_types[slot]) =>
                {
                    Assigned::Argument(position)
                }
                _ => Assigned::Computed,
            };
            assigned.insert(slot, source);
        }
        is_all
    }

    /// The private slots that a constructor which is not run may set: those that the constructors of
    /// the type name or that its base class sets, and through a call those without an initialiser.
    fn doubtful_slots(&self, def: DefId) -> Vec<usize> {
        let (model, mut named) = (self.model(), FxHashSet::default());
        for part in self.parts_of(def) {
            for member in
                part.syntax.members.iter().filter(|it| !it.modifiers.has(Modifier::Static))
            {
                if let Written::Constructor { body, .. } = &member.kind {
                    named.extend(self.names_in_constructor(part.file, body));
                }
            }
        }
        let base = model[def].base_classes.first().and_then(|&base| self.types.definition(base));
        let inherited: FxHashSet<_> =
            base.iter().flat_map(|it| &it.construction.assigned).map(|it| it.0).collect();
        let is_doubtful = |member: &Member, slot| {
            !member.has_initializer()
                || named.contains(member.name.as_str())
                || inherited.contains(&slot)
        };
        let stored = model[def].stored.iter().map(|&id| &model[id]).zip(0..);
        stored
            .filter(|&(it, slot)| it.is_hidden_state() && is_doubtful(it, slot))
            .map(|it| it.1)
            .collect()
    }
}
