//! Copying what a constructor or an initialiser has made, so that it can outlive its program.
//!
//! A lazy sequence or a delegate works only in the program that made it. A type that the model
//! never mentions, such as the `HashSet<T>` given to an `ICollection<T>`, exists only in this reader.

use relinq_base::Diagnostic;
use relinq_types::Type;

use crate::Run;
use crate::fault::Outcome;
use crate::memory::Buffer;
use crate::value::{List, Object, Table, TableKind, Value};

/// Lazy sequences may nest without end, so only this many levels of them are read.
const LAZY_LEVELS: u8 = 2;

/// `value` for a slot of type `declared` in an object of type `owner`: itself, or a copy in which
/// only the types of collections differ. Returns `None` if a copy would lose something.
pub(super) fn detach(
    run: &Run<'_>,
    value: &Value,
    declared: Type,
    owner: Type,
) -> Result<Option<Value>, Diagnostic> {
    let detacher =
        Detacher { run, is_shared: run.types().is_of_model(owner), lazy_levels: LAZY_LEVELS };
    run.enter(|| detacher.detach(value, declared))
}

#[derive(Clone, Copy)]
struct Detacher<'a> {
    run: &'a Run<'a>,
    /// Whether other queries may see the value, so that its types must be the model's.
    is_shared: bool,
    lazy_levels: u8,
}

impl Detacher<'_> {
    fn detach(&self, value: &Value, declared: Type) -> Outcome<Option<Value>> {
        if self.is_detached([value])? {
            return Ok(Some(value.clone()));
        }
        self.run.deeper(|| match value {
            Value::Object(object) => self.copy_object(object),
            Value::List(list) if list.key().is_some() || list.lengths().is_some() => Ok(None),
            Value::List(_) | Value::Table(_) => self.copy_collection(value, declared),
            Value::Lazy(_) if let Some(lazy_levels) = self.lazy_levels.checked_sub(1) => {
                Self { lazy_levels, ..*self }.copy_collection(value, declared)
            }
            _ => Ok(None),
        })
    }

    fn allows(&self, ty: Type) -> bool {
        !self.is_shared || self.run.types().is_of_model(ty)
    }

    /// Whether `values` and all their parts can be kept as they are.
    fn is_detached<'v>(&self, values: impl IntoIterator<Item = &'v Value>) -> Outcome<bool> {
        let mut waiting = Vec::from_iter(values);
        while let Some(value) = waiting.pop() {
            let before = waiting.len();
            match value {
                Value::Lazy(_) | Value::Delegate(_) => return Ok(false),
                _ if value.ty().is_some_and(|ty| !self.allows(ty)) => return Ok(false),
                Value::Object(object) => waiting.extend(object.slots()),
                Value::List(list) => waiting.extend(list.items().iter().chain(list.key())),
                Value::Table(table) => waiting.extend(keys_of(table).chain(table.values())),
                _ => {}
            }
            self.run.spend(waiting.len() - before)?;
        }
        Ok(true)
    }

    /// A private field that cannot be kept becomes unknown.
    fn copy_object(&self, object: &Object) -> Outcome<Option<Value>> {
        let (types, ty) = (self.run.types(), object.ty());
        if !self.allows(ty) {
            return Ok(None);
        }
        let stored = types.definition(ty).map_or(&[][..], |def| &def.stored);
        let is_hidden =
            |slot: usize| stored.get(slot).is_some_and(|&id| types.model()[id].is_hidden_state());
        let slots = object.slots().iter().zip(types.slot_types(ty)).enumerate();
        let slots = slots.map(|(slot, (value, ty))| {
            Ok(self.detach(value, ty)?.or_else(|| is_hidden(slot).then(Value::unknown)))
        });
        let slots: Option<Vec<_>> = slots.collect::<Outcome<_>>()?;
        Ok(slots.map(|slots| Object::new(ty, slots.into_iter()).into()))
    }

    /// A collection of the type that data would give `declared`.
    fn copy_collection(&self, value: &Value, declared: Type) -> Outcome<Option<Value>> {
        let types = self.run.types();
        let ty =
            if declared.is_top() { types.dynamic_list() } else { types.concrete_type(declared) };
        let is_list = types.as_array(ty).is_some()
            || types.as_named(ty).is_some_and(|(_, arguments)| arguments.len() == 1);
        match (value, TableKind::of(types, ty), types.element_type(ty)) {
            _ if !self.allows(ty) => Ok(None),
            (Value::Table(table), Some(kind), _) if table.kind() == kind => {
                self.copy_table(table, ty)
            }
            // A list has no comparer, so `Contains` would give other answers.
            (Value::Table(table), ..)
                if !table.keys().is_empty() && !table.key_set().comparer().is_null() =>
            {
                Ok(None)
            }
            (_, None, Some(element)) if is_list => {
                let mut kept = Buffer::default();
                for item in self.run.elements(value)? {
                    let Some(item) = self.detach(&*item?, element)? else { return Ok(None) };
                    kept.push(item)?;
                }
                Ok(Some(List::of(ty, kept).into()))
            }
            _ => Ok(None),
        }
    }

    fn copy_table(&self, table: &Table, ty: Type) -> Outcome<Option<Value>> {
        if !self.is_detached(keys_of(table))? {
            return Ok(None);
        }
        let arguments = self.run.types().as_named(ty).map_or(&[][..], |(_, arguments)| arguments);
        let declared = arguments.last().copied().unwrap_or(Type::OBJECT);
        let values = table.values().iter().map(|value| self.detach(value, declared));
        let values: Option<Vec<_>> = values.collect::<Outcome<_>>()?;
        Ok(values.map(|it| Table::new(ty, table.kind(), table.key_set().clone(), it.into()).into()))
    }
}

/// The keys of `table`, and their comparer.
fn keys_of(table: &Table) -> impl Iterator<Item = &Value> {
    table.keys().iter().chain([table.key_set().comparer()])
}
