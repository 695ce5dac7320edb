//! What a member holds when the data does not give it: the value that `new T()` would leave in it.

use std::sync::Arc;

use relinq_base::Limits;
use relinq_tree::{NodeKind, Tree};
use relinq_types::{DefId, Implementation, Member, MemberId, MemberRef, Type, Types};

use super::reader::DataReader;
use crate::value::{List, Value};
use crate::{JsonLayout, Program, RunOptions};

/// Initialisers are small. One that takes more steps or bytes than this counts as one that cannot be run.
const BUDGET: u64 = 1 << 22;

/// An initialiser or a constructor, and the slot that it fills.
#[derive(Clone)]
pub(super) struct Initializer {
    pub(super) slot: usize,
    program: Program,
    /// Whether the program gives a whole object, whose slot is meant.
    is_constructor: bool,
}

impl Initializer {
    /// Its value, and whether another run may give another.
    pub(super) fn evaluate(&self, limits: &Limits) -> Option<(Value, bool)> {
        let run = self.program.start(&options(limits));
        let value = match run.evaluate(&[]).ok()? {
            Value::Object(object) if self.is_constructor => object.slots().get(self.slot)?.clone(),
            value => value,
        };
        Some((value, run.has_read_volatile()))
    }
}

fn options(limits: &Limits) -> RunOptions {
    let mut limits = *limits;
    for limit in [&mut limits.steps, &mut limits.memory, &mut limits.result_bytes] {
        *limit = BUDGET.min(*limit);
    }
    RunOptions { limits, ..RunOptions::default() }
}

impl DataReader {
    /// Fills the template of a class that has just been prepared.
    pub(super) fn run_initializers(&mut self, class: usize) {
        let (types, ty) = (Arc::clone(&self.forms.types), self.forms.classes[class].ty);
        let slot_types = types.slot_types(ty);
        for (slots, tree, is_constructor) in self.initializing_trees(ty) {
            let program = Program::new(&tree, Arc::clone(&types), Arc::clone(&self.binder));
            for slot in slots {
                let initializer = Initializer { slot, program: program.clone(), is_constructor };
                let Some((value, is_volatile)) = initializer.evaluate(&self.limits) else {
                    continue;
                };
                if is_volatile && is_shared(&types, &value) {
                    self.forms.classes[class].fresh.push(initializer);
                } else if let Some(value) = self.shared(&program, value, slot_types[slot]) {
                    self.forms.classes[class].template[slot] = value;
                }
            }
        }
        for (slot, value) in parameter_defaults(&types, ty) {
            self.forms.classes[class].template[slot] = value;
        }
        // As in EF Core, a context's sets are never null.
        if types.model().context() == Some(ty) {
            for (value, ty) in self.forms.classes[class].template.iter_mut().zip(slot_types) {
                if value.is_null() && types.arguments_of(ty, DefId::IQUERYABLE).is_some() {
                    *value = List::new(ty, Vec::new()).into();
                }
            }
        }
    }

    /// The initialisers of `ty` that bind, then its constructor without parameters, each with the
    /// slots that it sets and whether it is the constructor.
    fn initializing_trees(&self, ty: Type) -> Vec<(Vec<usize>, Tree, bool)> {
        let types = &*self.forms.types;
        let Some(def) = types.definition(ty) else { return Vec::new() };
        let bind = |id: MemberId| {
            let owner = *types.constructions(ty, types.model()[id].owner).first()?;
            self.binder.body(types, &MemberRef::new(id, owner)).ok()
        };
        let initializers =
            def.stored.iter().filter_map(|&id| match types.model()[id].implementation {
                Implementation::Stored { slot, initializer: Some(_) } => {
                    Some((vec![slot], bind(id)?, false))
                }
                _ => None,
            });
        let constructor = def.members_named(Member::CONSTRUCTOR).iter().filter_map(|&id| {
            let Member { implementation: Implementation::Assignments(_, list), parameters, .. } =
                &types.model()[id]
            else {
                return None;
            };
            let tree = (parameters.is_empty() && !list.is_empty()).then(|| bind(id))??;
            let NodeKind::MemberInit { bindings, .. } = &tree[tree.root()].kind else {
                return None;
            };
            Some((
                bindings.iter().filter_map(|it| types.model()[it.member.id].slot()).collect(),
                tree,
                true,
            ))
        });
        initializers.chain(constructor).collect()
    }

    /// `value`, or a copy of it in the types of the model: `new HashSet<T>()` for an `ICollection<T>`
    /// is of a type that only this reader knows.
    fn shared(&mut self, program: &Program, value: Value, ty: Type) -> Option<Value> {
        if is_shared(&self.forms.types, &value) {
            return Some(value);
        }
        let mut json = Vec::new();
        program
            .start(&options(&self.limits))
            .write_json(&value, JsonLayout::Compact, &mut json)
            .ok()?;
        self.json("", str::from_utf8(&json).ok()?, ty).ok()
    }
}

/// As in `System.Text.Json`, the optional parameters of a type's only public constructor, such as a
/// record's, stand in for the members of their names.
fn parameter_defaults(types: &Types, ty: Type) -> Vec<(usize, Value)> {
    let Some(def) = types.definition(ty) else { return Vec::new() };
    let member = |id: &MemberId| &types.model()[*id];
    let constructors = def.members_named(Member::CONSTRUCTOR).iter().map(member);
    let [constructor] = constructors.filter(|it| it.is_public).collect::<Vec<_>>()[..] else {
        return Vec::new();
    };
    let defaults = constructor.parameters.iter().flat_map(|parameter| {
        let default = parameter.default.as_ref().filter(|it| !it.is_null());
        def.stored.iter().map(member).enumerate().filter_map(move |(slot, it)| {
            let is_named = |name: &str| name.eq_ignore_ascii_case(&parameter.name);
            let is_meant = it.ty == parameter.ty
                && (is_named(&it.name) || it.parameter_key.as_deref().is_some_and(is_named));
            Some((slot, Value::from_constant(types, parameter.ty, default.filter(|_| is_meant)?)))
        })
    });
    defaults.collect()
}

/// Whether `value` is small, has all its parts, and means the same to every query.
fn is_shared(types: &Types, value: &Value) -> bool {
    const MOST_PARTS: usize = 10_000;
    let mut waiting = vec![value];
    for _ in 0..MOST_PARTS {
        let Some(value) = waiting.pop() else { return true };
        match value {
            _ if value.ty().is_some_and(|ty| !types.is_of_model(ty)) => return false,
            Value::Object(object) => waiting.extend(object.slots()),
            Value::List(list) => waiting.extend(list.items()),
            Value::Table(table) => waiting.extend(table.keys().iter().chain(table.values())),
            _ if value.ty().is_some_and(|ty| types.representation(ty).is_none()) => return false,
            _ => {}
        }
    }
    false
}
