//! What a member holds when the data does not give it: the value that `new T()` would leave in it.

use std::sync::Arc;

use relinq_base::Limits;
use relinq_types::{Assigned, DefId, MemberId, Type, TypeDef};

use super::cost::Cost;
use super::detach::detach;
use super::reader::DataReader;
use crate::value::{List, Value};
use crate::{Program, RunOptions};

/// Initialisers are small. One that takes more steps or bytes than this counts as one that cannot be run.
const BUDGET: u64 = 1 << 22;

/// An initialiser or an assignment of a constructor, and the slot that it fills.
#[derive(Clone)]
pub(crate) struct Initializer {
    pub(super) slot: usize,
    /// The type of the slot, and that of its object.
    ty: Type,
    owner: Type,
    program: Program,
}

impl Initializer {
    /// Its value, and whether another run may give another.
    pub(super) fn evaluate(&self, limits: &Limits, cost: &mut Cost) -> Option<(Value, bool)> {
        let run = self.program.start(&options(limits));
        let value = run
            .evaluate(&[])
            .ok()
            .and_then(|made| detach(&run, &made, self.ty, self.owner).ok()?);
        cost.add_run(&run);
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
        let (types, ty) = (Arc::clone(&self.plans.types), self.plans.classes[class].ty);
        let Some(def) = types.definition(ty) else { return };
        let (model, slot_types) = (types.model(), types.slot_types(ty));

        let initialized =
            def.stored.iter().copied().enumerate().filter(|&(_, id)| model[id].has_initializer());
        let assigned =
            def.construction.assigned.iter().filter_map(|&(slot, assigned)| match assigned {
                Assigned::Independent(method) => Some((slot, method)),
                _ => None,
            });
        // The constructor comes after the initialisers, and overrules them.
        for (slot, code) in initialized.chain(assigned) {
            self.forget(class, def, slot);
            if let Some(program) = self.compile(ty, code) {
                self.initialize(
                    class,
                    Initializer { slot, ty: slot_types[slot], owner: ty, program },
                );
            }
        }
        // As in EF Core, a context's sets are never null.
        if model.context() == Some(ty) {
            for (value, ty) in self.plans.classes[class].template.iter_mut().zip(slot_types) {
                if value.is_null() && types.arguments_of(ty, DefId::IQUERYABLE).is_some() {
                    *value = List::new(ty, Vec::new()).into();
                }
            }
        }
    }

    /// Marks a slot as unknown, if the code that should set it may fail to run.
    pub(super) fn forget(&mut self, class: usize, def: &TypeDef, slot: usize) {
        let (member, class) =
            (&self.plans.types.model()[def.stored[slot]], &mut self.plans.classes[class]);
        if member.is_hidden_state() || member.may_be_unknown {
            class.template[slot] = Value::unknown();
        }
        class.volatile.retain(|volatile| volatile.slot != slot);
    }

    fn initialize(&mut self, class: usize, initializer: Initializer) {
        let outcome = initializer.evaluate(&self.limits, &mut Cost::default());
        let Some((value, is_volatile)) = outcome else { return };
        let class = &mut self.plans.classes[class];
        class.template[initializer.slot] = value;
        if let Some(elements) = class.elements.as_mut().filter(|it| it.slot == initializer.slot) {
            elements.program = Some(initializer.program.clone());
        }

        class.volatile.extend(is_volatile.then_some(initializer));
    }

    /// The body or initialiser of `member`, which `ty` declares or inherits, if it compiles.
    pub(super) fn compile(&self, ty: Type, member: MemberId) -> Option<Program> {
        let types = &self.plans.types;
        let tree = self.binder.body(types, &types.member_in(ty, member)?).ok()?;
        Some(Program::new(&tree, Arc::clone(types), Arc::clone(&self.binder)))
    }
}
