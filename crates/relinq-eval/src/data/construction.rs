//! What a constructor with parameters adds to each object of the data.
//!
//! As in `System.Text.Json`, the keys give its arguments. It fills only the slots that they leave empty.

use std::collections::HashMap;
use std::sync::Arc;

use relinq_base::{Diagnostic, ErrorKind, Limits};
use relinq_types::{Assigned, MemberId, MemberRef, Parameter, Type, TypeDef, Types};
use smallvec::SmallVec;

use super::forms::Likeness;
use super::keep::keep;
use super::reader::DataReader;
use super::spent::Spent;
use crate::run::Run;
use crate::value::Value;
use crate::{Program, RunOptions};

/// How the objects of one class get the rest of their slots.
pub(super) struct Recipe {
    /// How many slots the object keeps. Those after them hold arguments that no member takes.
    pub(super) slot_count: usize,
    arguments: Vec<Argument>,
    /// The slots that no argument is read from, with their types and what is put in them.
    filled: Vec<(usize, Type, Assigned)>,
    /// The constructor, if it is needed and compiles.
    program: Option<Program>,
}

struct Argument {
    /// Where the data puts it, unless it is ignored.
    slot: Option<usize>,
    ty: Type,
    default: Value,
}

impl Argument {
    /// Its value, unless the data is that of a member of another type.
    fn value(&self, types: &Types, slots: &[Value], given: &[Likeness]) -> Option<Value> {
        let Some(slot) = self.slot.filter(|&slot| given[slot] != Likeness::Missing) else {
            return Some(self.default.clone());
        };
        let fits = |ty| types.is_subtype(ty, types.unlifted(self.ty));
        slots[slot]
            .ty()
            .map_or_else(|| types.admits_null(self.ty), fits)
            .then(|| slots[slot].clone())
    }
}

impl Recipe {
    /// Fails if the constructor goes beyond a limit, or throws where a slot depends on its arguments.
    /// If it cannot be run, the slots stay as they are.
    pub(super) fn apply(
        &self,
        types: &Types,
        limits: &Limits,
        spent: &mut Spent,
        slots: &mut [Value],
        given: &[Likeness],
    ) -> Result<(), Diagnostic> {
        let values = self.arguments.iter().map(|it| it.value(types, slots, given));
        let values: SmallVec<[_; 8]> = values.collect();
        let mut computed = SmallVec::<[_; 8]>::new();
        for &(slot, ty, assigned) in
            self.filled.iter().filter(|it| given[it.0] == Likeness::Missing)
        {
            match assigned {
                Assigned::Argument(position) if let Some(value) = &values[position] => {
                    slots[slot].clone_from(value)
                }
                Assigned::Argument(_) => {}
                _ => computed.push((slot, ty, assigned)),
            }
        }
        let Some(program) = self.program.as_ref().filter(|_| !computed.is_empty()) else {
            return Ok(());
        };
        let Some(values) = values.into_iter().collect::<Option<SmallVec<[_; 8]>>>() else {
            return Ok(());
        };
        let run = program.start(&RunOptions { limits: *limits, ..RunOptions::default() });
        let outcome = construct(&run, &values, &computed, slots);
        spent.on_run(&run);
        outcome
    }
}

/// Runs a constructor, and takes the `computed` slots from what it makes.
fn construct(
    run: &Run<'_>,
    arguments: &[Value],
    computed: &[(usize, Type, Assigned)],
    slots: &mut [Value],
) -> Result<(), Diagnostic> {
    let matters = computed.iter().any(|it| it.2 == Assigned::Computed);
    let made = match run.evaluate(arguments) {
        Ok(Value::Object(made)) => made,
        Err(fault) if fault.kind() == ErrorKind::Limit => return Err(fault),
        Err(fault) if matters && fault.exception().is_some() => return Err(fault),
        _ => return Ok(()),
    };
    for &(slot, ty, _) in computed {
        match keep(run, &made.slots()[slot], ty, made.ty()) {
            Ok(Some(value)) => slots[slot] = value,
            Err(fault) if fault.kind() == ErrorKind::Limit => return Err(fault),
            _ => {}
        }
    }
    Ok(())
}

impl DataReader {
    /// Gives a class that has just been prepared its recipe, if it needs one.
    pub(super) fn plan_construction(&mut self, class: usize) {
        let (types, ty) = (Arc::clone(&self.forms.types), self.forms.classes[class].ty);
        let Some(def) = types.definition(ty) else { return };
        let has_parameters = |&id: &MemberId| !types.model()[id].parameters.is_empty();
        let Some(id) = def.construction.constructor.filter(has_parameters) else { return };
        let (constructor, slot_types) = (MemberRef::new(id, ty), types.slot_types(ty));
        let parameters =
            types.model()[id].parameters.iter().zip(types.parameter_types(&constructor));
        let (takers, mut arguments) = (takers(&types, def), Vec::new());
        let mut is_read = vec![false; slot_types.len()];
        for (position, (parameter, ty)) in parameters.clone().enumerate() {
            let slot = takers
                .get(&position)
                .copied()
                .unwrap_or_else(|| self.forms.classes[class].slot_of(&parameter.name));
            let default = default_of(&types, parameter, ty);
            if let Some(slot) = slot {
                is_read[slot] = true;
                // An optional parameter stands in for the member that takes its key.
                if parameter.default.is_some() && !default.is_null() && slot_types[slot] == ty {
                    self.forms.classes[class].template[slot].clone_from(&default);
                }
            }
            arguments.push(Argument { slot, ty, default });
        }
        let unread = def.construction.assigned.iter().filter(|it| !is_read[it.0]);
        let filled: Vec<_> =
            unread.map(|&(slot, assigned)| (slot, slot_types[slot], assigned)).collect();
        if filled.is_empty() {
            return;
        }
        for (position, (parameter, ty)) in parameters.enumerate() {
            if arguments[position].slot.is_none() && !takers.contains_key(&position) {
                arguments[position].slot = Some(self.add_argument(class, parameter, ty));
            }
        }
        let needs_running = filled.iter().any(|it| !matches!(it.2, Assigned::Argument(_)));
        let program = needs_running.then(|| self.compile(&constructor)).flatten();
        let recipe = Recipe { slot_count: slot_types.len(), arguments, filled, program };
        self.forms.classes[class].recipe = Some(Arc::new(recipe));
    }

    /// Adds a key and a slot for a parameter that no member takes.
    fn add_argument(&mut self, class: usize, parameter: &Parameter, ty: Type) -> usize {
        let target = self.forms.target(ty);
        let class = &mut self.forms.classes[class];
        class.add_field(parameter.name.clone(), class.template.len(), target);
        class.template.push(Value::Null);
        class.template.len() - 1
    }
}

/// For each parameter that is assigned to a member with a key, that member's slot; none if it is ignored.
fn takers(types: &Types, def: &TypeDef) -> HashMap<usize, Option<usize>> {
    let taker = |&(slot, assigned): &(usize, Assigned)| {
        let (Assigned::Argument(position), member) = (assigned, &types.model()[def.stored[slot]])
        else {
            return None;
        };
        let has_key = member.json_key().is_some();
        (has_key || member.is_json_ignored).then_some((position, has_key.then_some(slot)))
    };
    def.construction.assigned.iter().rev().filter_map(taker).collect()
}

fn default_of(types: &Types, parameter: &Parameter, ty: Type) -> Value {
    match parameter.default.as_ref().filter(|default| !default.is_null()) {
        Some(default) => Value::from_constant(types, ty, default),
        None => Value::default_of(types, ty),
    }
}
