//! What a member holds when the data does not give it: the value that `new T()` would leave in it.

use std::sync::Arc;

use relinq_base::Limits;
use relinq_tree::{NodeKind, Tree};
use relinq_types::{DefId, Implementation, Member, MemberId, MemberRef, Type, TypeDef};

use super::keep::keep;
use super::reader::DataReader;
use super::spent::Spent;
use crate::value::{List, Value};
use crate::{Program, RunOptions};

/// Initialisers are small. One that takes more steps or bytes than this counts as one that cannot be run.
const BUDGET: u64 = 1 << 22;

/// An initialiser or a constructor, and the slot that it fills.
#[derive(Clone)]
pub(super) struct Initializer {
    pub(super) slot: usize,
    /// The type of the slot, and that of its object.
    ty: Type,
    owner: Type,
    program: Program,
    /// Whether the program gives a whole object, whose slot is meant.
    is_constructor: bool,
}

impl Initializer {
    /// Its value, and whether another run may give another.
    pub(super) fn evaluate(&self, limits: &Limits, spent: &mut Spent) -> Option<(Value, bool)> {
        let run = self.program.start(&options(limits));
        let value = run.evaluate(&[]).ok().and_then(|made| {
            let value = match &made {
                Value::Object(object) if self.is_constructor => object.slots().get(self.slot)?,
                value => value,
            };
            keep(&run, value, self.ty, self.owner).ok()?
        });
        spent.on_run(&run);
        Some((value?, run.has_read_volatile()))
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
        let Some(def) = types.definition(ty) else { return };
        let (model, slot_types) = (types.model(), types.slot_types(ty));
        let initializer = |slot: usize, program, is_constructor| Initializer {
            slot,
            ty: slot_types[slot],
            owner: ty,
            program,
            is_constructor,
        };
        let reference = |id: MemberId| {
            Some(MemberRef::new(id, *types.constructions(ty, model[id].owner).first()?))
        };
        for (slot, &id) in
            def.stored.iter().enumerate().filter(|&(_, &id)| model[id].has_initializer())
        {
            self.forget(class, def, slot);
            if let Some(program) = reference(id).and_then(|member| self.compile(&member)) {
                self.initialize(class, initializer(slot, program, false));
            }
        }
        def.construction.assigned.iter().for_each(|&(slot, _)| self.forget(class, def, slot));
        if let Some((slots, program)) = self.plain_constructor(def, ty) {
            for slot in slots {
                self.initialize(class, initializer(slot, program.clone(), true));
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

    fn initialize(&mut self, class: usize, initializer: Initializer) {
        let outcome = initializer.evaluate(&self.limits, &mut Spent::default());
        let Some((value, is_volatile)) = outcome else { return };
        let class = &mut self.forms.classes[class];
        class.template[initializer.slot] = value;
        if let Some(elements) = class.elements.as_mut().filter(|it| it.slot == initializer.slot) {
            elements.maker = Some(initializer.program.clone());
        }
        // The constructor comes after the initialiser, and overrules it.
        class.fresh.retain(|fresh| fresh.slot != initializer.slot);
        class.fresh.extend(is_volatile.then_some(initializer));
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
}
