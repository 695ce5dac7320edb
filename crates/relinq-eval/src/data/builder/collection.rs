//! Making collections: those of the core library, and a model's own.

use relinq_read::Result;
use relinq_types::Type;

use super::{Builder, Frame};
use crate::RunOptions;
use crate::data::plan::{Container, Elements, KeyMatch};
use crate::library::with_added;
use crate::value::{List, Table, Value};

impl Builder<'_> {
    /// Whether a JSON object gives the members of `class`, and not its elements.
    #[inline]
    pub(super) fn has_members(&self, class: usize) -> bool {
        self.reader.plans.classes[class].elements.as_ref().is_none_or(|it| it.has_members)
    }

    /// Makes the value that is about to begin the elements of `class`, if that is a collection.
    pub(super) fn open_collection(&mut self, class: usize) -> bool {
        let Some(elements) = &self.reader.plans.classes[class].elements else { return false };
        self.next = elements.target;
        self.stacks.frames.push(Frame::Collection { class });
        true
    }

    /// `value`, or the collection of the model whose elements it has.
    #[inline]
    pub(super) fn close_collection(&mut self, value: Value) -> Result<Value> {
        let Some(&Frame::Collection { class }) = self.stacks.frames.last() else {
            return Ok(value);
        };
        self.stacks.frames.pop();
        let Some(elements) = self.reader.plans.classes[class].elements.clone() else {
            return Ok(value);
        };
        let (value, base) = (self.with_comparer(class, &elements, value)?, self.stacks.slots.len());
        self.open_object(class)?;
        self.stacks.frames.pop();
        self.stacks.slots[base + elements.slot] = value;
        self.stacks.given[base + elements.slot] = KeyMatch::Exact;
        self.close_object(class, base)
    }

    /// A set or a dictionary keeps the comparer that its class gives it.
    fn with_comparer(&mut self, class: usize, elements: &Elements, value: Value) -> Result<Value> {
        let class = &self.reader.plans.classes[class];
        let first = &class.template[elements.slot];
        let (Value::Table(empty), Value::Table(read), Some(program)) =
            (first, &value, &elements.program)
        else {
            return Ok(value);
        };
        if empty.key_set().comparer().is_null() {
            return Ok(value);
        }
        let entries = read
            .keys()
            .iter()
            .enumerate()
            .flat_map(|(index, key)| [Some(key), read.values().get(index)]);
        let added: Vec<_> = entries.flatten().cloned().collect();
        let run =
            program.start(&RunOptions { limits: self.reader.limits, ..RunOptions::default() });
        let outcome = run.enter(|| with_added(&run, first, &added));
        self.cost.add_run(&run);
        outcome.map_err(|cause| self.constructor_failed(class.ty, &cause))
    }

    pub(super) fn close_sequence(
        &self,
        ty: Type,
        container: Container,
        mut items: Vec<Value>,
    ) -> Result<Value> {
        items.shrink_to_fit();
        match container {
            Container::List => Ok(List::new(ty, items).into()),
            Container::Set => Ok(Table::set(ty, items).into()),
            Container::Grid(rank) => grid(ty, rank, &items).ok_or_else(|| self.ragged(ty)),
            Container::Pairs => {
                let pair = |item: &Value| match item {
                    Value::Object(pair) => {
                        <&[Value; 2]>::try_from(pair.slots()).ok().cloned().map(Into::into)
                    }
                    _ => None,
                };
                self.close_dictionary(ty, items.iter().filter_map(pair).collect())
            }
        }
    }

    pub(super) fn close_dictionary(&self, ty: Type, pairs: Vec<(Value, Value)>) -> Result<Value> {
        let count = pairs.iter().filter(|(key, _)| !key.is_null()).count();
        let has_null = count < pairs.len();
        let table = Table::dictionary(ty, pairs);
        if has_null || table.keys().len() < count {
            Err(self.repeated_keys(has_null))
        } else {
            Ok(table.into())
        }
    }
}

/// The rectangular array with these rows, if they are all there and of one shape.
fn grid(ty: Type, rank: u8, rows: &[Value]) -> Option<Value> {
    let (mut shape, mut items) = (None, Vec::new());
    for row in rows {
        let Value::List(row) = row else { return None };
        let lengths = row.lengths().map_or_else(|| vec![row.items().len()], <[usize]>::to_vec);
        if *shape.get_or_insert_with(|| lengths.clone()) != lengths {
            return None;
        }
        items.extend_from_slice(row.items());
    }
    let inner = shape.unwrap_or_else(|| vec![0; usize::from(rank) - 1]);
    Some(List::grid(ty, [vec![rows.len()], inner].concat(), items).into())
}
