//! What the arguments of a constructor add to each object of the data.
//!
//! As in `System.Text.Json`, the keys give its arguments. It fills only the slots that they leave empty.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use relinq_base::{Diagnostic, ErrorKind, Limits};
use relinq_types::{Assigned, Implementation, MemberRef, Parameter, Type, TypeDef, Types};
use smallvec::SmallVec;

use super::cost::Cost;
use super::detach::detach;
use super::plan::KeyMatch;
use super::reader::DataReader;
use crate::value::Value;
use crate::{Program, RunOptions};

/// How the constructor of one class fills the slots that the data does not give.
pub(crate) struct Constructor {
    owner: Type,
    /// How many slots the object keeps. Those after them hold arguments that no member takes.
    pub(super) slot_count: usize,
    arguments: Vec<Argument>,
    /// The slots that take an argument as it is, each with that argument's position.
    copied: Vec<(usize, usize)>,
    computed: Vec<Computed>,
}

/// A slot whose value is computed from the arguments.
struct Computed {
    slot: usize,
    ty: Type,
    program: Program,
    /// Whether an exception is an error of the data. If not, the slot stays as it is.
    must_succeed: bool,
}

struct Argument {
    /// Where the data puts it, unless it is ignored.
    slot: Option<usize>,
    ty: Type,
    default: Value,
}

impl Argument {
    /// Its value, or `None` if its key belongs to a member of another type.
    fn value(&self, types: &Types, slots: &[Value], given: &[KeyMatch]) -> Option<Value> {
        let Some(slot) = self.slot.filter(|&slot| given[slot] != KeyMatch::Missing) else {
            return Some(self.default.clone());
        };
        let fits = |ty| types.is_subtype(ty, types.unlifted(self.ty));
        slots[slot]
            .ty()
            .map_or_else(|| types.admits_null(self.ty), fits)
            .then(|| slots[slot].clone())
    }
}

impl Constructor {
    /// Whether it gives `slot` a value where the data does not.
    pub(super) fn fills(&self, slot: usize) -> bool {
        self.copied.iter().any(|it| it.0 == slot) || self.computed.iter().any(|it| it.slot == slot)
    }

    /// Fills the slots that the data has not given. Going beyond a limit is always an error.
    pub(super) fn apply(
        &self,
        types: &Types,
        limits: &Limits,
        cost: &mut Cost,
        slots: &mut [Value],
        given: &[KeyMatch],
    ) -> Result<(), Diagnostic> {
        let values = self.arguments.iter().map(|it| it.value(types, slots, given));
        let values: SmallVec<[_; 8]> = values.collect();
        for &(slot, position) in self.copied.iter().filter(|it| given[it.0] == KeyMatch::Missing) {
            if let Some(value) = &values[position] {
                slots[slot].clone_from(value);
            }
        }
        let Some(values) = values.into_iter().collect::<Option<SmallVec<[_; 8]>>>() else {
            return Ok(());
        };
        for computed in self.computed.iter().filter(|it| given[it.slot] == KeyMatch::Missing) {
            let run =
                computed.program.start(&RunOptions { limits: *limits, ..RunOptions::default() });
            let outcome = run
                .evaluate(&values)
                .and_then(|value| detach(&run, &value, computed.ty, self.owner));
            cost.add_run(&run);
            match outcome {
                Ok(Some(value)) => slots[computed.slot] = value,
                Err(error)
                    if error.kind() == ErrorKind::Limit
                        || computed.must_succeed && error.exception().is_some() =>
                {
                    return Err(error);
                }
                _ => {}
            }
            cost.check(limits)?;
        }
        Ok(())
    }
}

impl DataReader {
    /// Gives a class that has just been prepared a [`Constructor`], if it needs one.
    pub(super) fn plan_construction(&mut self, class: usize) {
        let (types, ty) = (Arc::clone(&self.plans.types), self.plans.classes[class].ty);
        let Some(def) = types.definition(ty) else { return };
        let (arguments, slot_types) = (self.arguments(class, def), types.slot_types(ty));
        let read: HashSet<_> = arguments.iter().filter_map(|it| it.slot).collect();
        let declared = def.construction.constructor.map(|id| &types.model()[id]);
        let runs_whole =
            declared.is_some_and(|it| matches!(it.implementation, Implementation::Assignments(..)));
        let mut constructor = Constructor {
            owner: ty,
            slot_count: slot_types.len(),
            arguments,
            copied: Vec::new(),
            computed: Vec::new(),
        };
        for &(slot, assigned) in &def.construction.assigned {
            let is_read = read.contains(&slot);
            if !is_read && !matches!(assigned, Assigned::Independent(_)) {
                self.forget(class, def, slot);
            }
            match assigned {
                Assigned::Argument(position) if !is_read => {
                    constructor.copied.push((slot, position))
                }
                Assigned::Computed(method) if let Some(program) = self.compile(ty, method) => {
                    let must_succeed = runs_whole && !is_read;
                    constructor.computed.push(Computed {
                        slot,
                        ty: slot_types[slot],
                        program,
                        must_succeed,
                    });
                }
                _ => {}
            }
        }
        if constructor.copied.is_empty() && constructor.computed.is_empty() {
            return;
        }
        let (slots, parameters) =
            (slots_by_parameter(&types, def), declared.iter().flat_map(|it| &it.parameters));
        for (position, (parameter, argument)) in
            parameters.zip(&mut constructor.arguments).enumerate()
        {
            if argument.slot.is_none() && !slots.contains_key(&position) {
                argument.slot = Some(self.add_argument(class, parameter, argument.ty));
            }
        }
        // Any member may be an argument.
        self.plans.classes[class].fields.iter_mut().for_each(|field| field.is_wanted = true);
        self.plans.classes[class].constructor = Some(Arc::new(constructor));
    }

    /// The arguments of the constructor of `class`, each with the member that takes its key, if any.
    fn arguments(&mut self, class: usize, def: &TypeDef) -> Vec<Argument> {
        let (types, ty) = (Arc::clone(&self.plans.types), self.plans.classes[class].ty);
        let Some(id) = def.construction.constructor else { return Vec::new() };
        let (constructor, slot_types) = (MemberRef::new(id, ty), types.slot_types(ty));
        let parameters =
            types.model()[id].parameters.iter().zip(types.parameter_types(&constructor));
        let (slots, mut arguments) = (slots_by_parameter(&types, def), Vec::new());

        for (position, (parameter, ty)) in parameters.enumerate() {
            let slot = slots
                .get(&position)
                .copied()
                .unwrap_or_else(|| self.plans.classes[class].slot_of(&parameter.name));
            let default = default_of(&types, parameter, ty);
            // An optional parameter stands in for the member that takes its key.
            if let Some(slot) = slot
                && parameter.default.is_some()
                && !default.is_null()
                && slot_types[slot] == ty
            {
                self.plans.classes[class].template[slot].clone_from(&default);
            }
            arguments.push(Argument { slot, ty, default });
        }
        arguments
    }

    /// Adds a key and a slot for a parameter that no member takes.
    fn add_argument(&mut self, class: usize, parameter: &Parameter, ty: Type) -> usize {
        let target = self.plans.target(ty);
        let class = &mut self.plans.classes[class];
        class.add_field(parameter.name.clone(), class.template.len(), target, true);
        class.template.push(Value::Null);
        class.template.len() - 1
    }
}

/// For each parameter that is assigned to a member with a key, that member's slot; none if it is ignored.
fn slots_by_parameter(types: &Types, def: &TypeDef) -> HashMap<usize, Option<usize>> {
    let entry = |&(slot, assigned): &(usize, Assigned)| {
        let (Assigned::Argument(position), member) = (assigned, &types.model()[def.stored[slot]])
        else {
            return None;
        };
        let has_key = member.json_key().is_some();
        (has_key || member.is_json_ignored).then_some((position, has_key.then_some(slot)))
    };
    def.construction.assigned.iter().rev().filter_map(entry).collect()
}

fn default_of(types: &Types, parameter: &Parameter, ty: Type) -> Value {
    match parameter.default.as_ref().filter(|default| !default.is_null()) {
        Some(default) => Value::from_constant(types, ty, default),
        None => Value::default_of(types, ty),
    }
}
