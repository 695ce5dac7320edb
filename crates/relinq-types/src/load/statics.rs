//! Static constructors, as the initialisers of the members that they set (§15.12).

use relinq_base::Name;
use relinq_syntax::ast::Assignment;
use relinq_syntax::declarations::{ConstructorBody, MemberKind as Written, Modifier};
use rustc_hash::FxHashSet;

use super::constructors::statements_of;
use super::{Loader, Place};
use crate::{Body, DefId, FileId, Implementation, MemberId, MemberKind, Obstacle};

impl Loader<'_> {
    pub(super) fn apply_static_constructor(&mut self, def: DefId) {
        for part in self.parts_of(def) {
            for member in part.syntax.members.iter().filter(|it| it.modifiers.has(Modifier::Static))
            {
                let Written::Constructor { body, .. } = &member.kind else { continue };
                let is_applied = matches!(body, ConstructorBody::Assignments(list)
                    if self.initialize_statics(def, part.file, list));
                if !is_applied {
                    let named = self.names_in_constructor(part.file, body).map(Name::new).collect();
                    self.give_up_statics(def, &named);
                }
            }
        }
    }

    /// Whether each assignment is to another static member that holds a value, and is now its initialiser.
    fn initialize_statics(&mut self, def: DefId, file: FileId, list: &[Assignment]) -> bool {
        let mut seen = FxHashSet::default();
        list.iter().zip(1..).all(|(Assignment { name, value }, statement)| {
            let found = self.model()[def].members_named(&name.text).first().copied();
            let Some(id) = found.filter(|&id| self.is_static_storage(id) && seen.insert(id)) else {
                return false;
            };
            self.member_mut(id).implementation =
                Implementation::Once { body: Body { file, expression: *value }, statement };
            true
        })
    }

    /// Code that is not run may set the members that it names, and through a call those without a value.
    fn give_up_statics(&mut self, def: DefId, named: &FxHashSet<Name>) {
        for id in self.model()[def].members.clone() {
            let member = &self.model()[id];
            let has_no_value = matches!(member.implementation, Implementation::Default);
            if self.is_static_storage(id) && (has_no_value || named.contains(&member.name)) {
                self.member_mut(id).implementation =
                    Implementation::Skipped(Obstacle::StaticConstructor);
            }
        }
    }

    fn is_static_storage(&self, id: MemberId) -> bool {
        let member = &self.model()[id];
        matches!(member.kind, MemberKind::Field | MemberKind::Property)
            && matches!(
                member.implementation,
                Implementation::Default | Implementation::Once { .. }
            )
    }

    /// The names of the members that a constructor may set at first hand, among other words.
    fn names_in_constructor<'a>(
        &'a self,
        file: FileId,
        body: &'a ConstructorBody,
    ) -> impl Iterator<Item = &'a str> {
        let (list, others) = statements_of(body);
        let words = others.iter().flat_map(move |&span| self.words_at(Place { file, span }));
        list.iter().map(|it| it.name.text.as_str()).chain(words)
    }
}
