//! What a member holds when the data does not give it: the value that `new T()` would leave in it.

use std::sync::Arc;

use relinq_base::Limits;
use relinq_tree::{NodeKind, Tree};
use relinq_types::{DefId, Implementation, Member, MemberId, MemberRef, Type, TypeDef, Types};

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

pub(super) fn options(limits: &Limits) -> RunOptions {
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
        let Some(def) = types.definition(ty) else { return };
        let (model, slot_types) = (types.model(), types.slot_types(ty));
        let reference = |id: MemberId| {
            Some(MemberRef::new(id, *types.constructions(ty, model[id].owner).first()?))
        };
        for (slot, &id) in
            def.stored.iter().enumerate().filter(|&(_, &id)| model[id].has_initializer())
        {
            self.forget(class, def, slot);
            if let Some(program) = reference(id).and_then(|member| self.compile(&member)) {
                self.initialize(
                    class,
                    Initializer { slot, program, is_constructor: false },
                    slot_types[slot],
                );
            }
        }
        def.construction.assigned.iter().for_each(|&(slot, _)| self.forget(class, def, slot));
        if let Some((slots, program)) = self.plain_constructor(def, ty) {
            for slot in slots {
                let initializer =
                    Initializer { slot, program: program.clone(), is_constructor: true };
                self.initialize(class, initializer, slot_types[slot]);
            }
        }
        // As in EF Core, a context's sets are never null.
        if model.context() == Some(ty) {
            for (value, ty) in self.forms.classes[class].template.iter_mut().zip(slot_types) {
                if value.is_null() && types.arguments_of(ty, DefId::IQUERYABLE).is_some() {
                    *value = List::new(ty, Vec::new()).into();
                }
            }
        }
    }

    /// Makes a private slot unknown until something sets it. No key could correct its default.
    fn forget(&mut self, class: usize, def: &TypeDef, slot: usize) {
        if self.forms.types.model()[def.stored[slot]].is_hidden_state() {
            let class = &mut self.forms.classes[class];
            class.template[slot] = Value::unknown();
            class.fresh.retain(|fresh| fresh.slot != slot);
        }
    }

    fn initialize(&mut self, class: usize, initializer: Initializer, ty: Type) {
        let Some((value, is_volatile)) = initializer.evaluate(&self.limits) else { return };
        if is_volatile && is_shared(&self.forms.types, &value) {
            self.forms.classes[class].fresh.push(initializer);
        } else if let Some(value) = self.shared(&initializer.program, value, ty) {
            let class = &mut self.forms.classes[class];
            class.template[initializer.slot] = value;
            if let Some(elements) = class.elements.as_mut().filter(|it| it.slot == initializer.slot)
            {
                elements.maker = Some(initializer.program);
            }
        }
    }

    /// The constructor without parameters and the slots that it sets, if it sets any and compiles.
    fn plain_constructor(&self, def: &TypeDef, ty: Type) -> Option<(Vec<usize>, Program)> {
        let model = self.forms.types.model();
        let &id = def.members_named(Member::CONSTRUCTOR).iter().find(|&&id| {
model[id].parameters.is_empty()
&& matches!(&model[id].implementation, Implementation::Assignments(_, list) if !list.is_empty())
})?;
        let tree = self.binder.body(&self.forms.types, &MemberRef::new(id, ty)).ok()?;
        let NodeKind::MemberInit { bindings, .. } = &tree[tree.root()].kind else { return None };
        Some((
            bindings.iter().filter_map(|it| model[it.member.id].slot()).collect(),
            self.program(&tree),
        ))
    }

    /// The body or initialiser of `member`, if it compiles.
    pub(super) fn compile(&self, member: &MemberRef) -> Option<Program> {
        self.binder.body(&self.forms.types, member).ok().map(|tree| self.program(&tree))
    }

    fn program(&self, tree: &Tree) -> Program {
        Program::new(tree, Arc::clone(&self.forms.types), Arc::clone(&self.binder))
    }

    /// `value`, or a copy of it in the types of the model: `new HashSet<T>()` for an `ICollection<T>`
    /// is of a type that only this reader knows.
    pub(super) fn shared(&mut self, program: &Program, value: Value, ty: Type) -> Option<Value> {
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

/// Whether `value` is small, has all its parts, and means the same to every query.
pub(super) fn is_shared(types: &Types, value: &Value) -> bool {
    const MOST_PARTS: usize = 10_000;
    let mut waiting = vec![value];
    for _ in 0..MOST_PARTS {
        let Some(value) = waiting.pop() else { return true };
        match value {
            _ if value.ty().is_some_and(|ty| !types.is_of_model(ty)) => return false,
            Value::Object(object) => waiting.extend(object.slots()),
            Value::List(list) => waiting.extend(list.items()),
            Value::Table(table) => waiting.extend(
                table.keys().iter().chain(table.values()).chain([table.key_set().comparer()]),
            ),
            _ if value.ty().is_some_and(|ty| types.representation(ty).is_none()) => return false,
            _ => {}
        }
    }
    false
}
