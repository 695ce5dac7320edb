//! Simple predicates, run on 64 rows at a time without a branch for each row.
//!
//! Such a predicate only reads stored members and does arithmetic that cannot fail, so testing rows
//! before they are asked for has no visible effect.

use std::array;

use super::Register;
use crate::value::{Str, Value};

/// How many rows are tested at once: one for each bit of a [`Mask`].
pub(crate) const BATCH: usize = Mask::BITS as usize;

/// A bit for each row, the first row's lowest.
pub(crate) type Mask = u64;

/// The stored members of each row, and the variables that the lambda has captured.
pub(crate) struct Batch<'a> {
    rows: [&'a [Value]; BATCH],
    captured: &'a [Value],
}

/// Those of the rows in a mask for which a condition holds.
pub(crate) type Condition = Box<dyn Fn(&Batch<'_>, Mask) -> Mask + Send + Sync>;

/// Fills in a number for each of the rows in a mask, and tells for which of them it is not null.
pub(crate) type Column<T> = Box<dyn Fn(&Batch<'_>, Mask, &mut [T; BATCH]) -> Mask + Send + Sync>;

/// An operand that is read without computing anything.
#[derive(Clone)]
pub(crate) enum Leaf {
    Slot(usize),
    Captured(usize),
    Constant(Value),
}

/// Those of the first batch of `rows` that pass, if there are that many and all are objects.
pub(crate) fn filter_batch(
    condition: &Condition,
    rows: &[Value],
    captured: &[Value],
) -> Option<Mask> {
    let (first, later) = rows.split_first_chunk::<BATCH>()?;
    let mut batch = Batch { rows: [&[]; BATCH], captured };
    for (index, (slots, row)) in batch.rows.iter_mut().zip(first).enumerate() {
        let Value::Object(object) = row else { return None };
        *slots = object.slots();
        later.get(index).into_iter().for_each(Value::prefetch);
    }
    Some(condition(&batch, Mask::MAX))
}

/// The rows whose bits are set.
#[inline]
fn rows_in(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let row = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(row)
    })
}

/// The rows for which `holds` does.
#[inline]
fn mask_of(holds: impl Fn(usize) -> bool) -> Mask {
    /// Multiplying by this gathers the lowest bit of each byte in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let flags: [u8; BATCH] = array::from_fn(|row| holds(row).into());
    let eights = flags.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight));
    eights.rfold(0, |mask, eight| mask << 8 | eight.wrapping_mul(GATHER) >> 56)
}

impl Leaf {
    /// The value, if it is the same for every row.
    fn shared<'a>(&'a self, batch: &Batch<'a>) -> Option<&'a Value> {
        match self {
            Self::Slot(_) => None,
            Self::Captured(index) => batch.captured.get(*index),
            Self::Constant(value) => Some(value),
        }
    }

    fn condition(self, accepts: impl Fn(&Value) -> bool + Send + Sync + 'static) -> Condition {
        Box::new(move |batch, rows| match self {
            Self::Slot(slot) => rows_in(rows).fold(0, |passed, row| {
                passed | Mask::from(batch.rows[row].get(slot).is_some_and(&accepts)) << row
            }),
            _ if self.shared(batch).is_some_and(&accepts) => rows,
            _ => 0,
        })
    }

    pub(crate) fn truth(self) -> Condition {
        self.condition(|value| matches!(value, Value::Bool(true)))
    }

    pub(crate) fn equality(self, wanted: Str) -> Condition {
        self.condition(move |value| matches!(value, Value::String(text) if *text == wanted))
    }

    pub(crate) fn column<T: Register>(
        self,
        read: impl Fn(&Value) -> Option<T> + Send + Sync + 'static,
    ) -> Column<T> {
        Box::new(move |batch, rows, numbers| {
            let Self::Slot(slot) = self else {
                let shared = self.shared(batch).and_then(&read);
                return shared.map(|number| numbers.fill(number)).map_or(0, |()| rows);
            };
            let mut present = rows;
            for row in rows_in(rows) {
                match batch.rows[row].get(slot).and_then(&read) {
                    Some(number) => numbers[row] = number,
                    None => present &= !(1 << row),
                }
            }
            present
        })
    }
}

pub(crate) fn negated(condition: Condition) -> Condition {
    Box::new(move |batch, rows| rows & !condition(batch, rows))
}

pub(crate) fn both(left: Condition, right: Condition) -> Condition {
    Box::new(move |batch, rows| right(batch, left(batch, rows)))
}

pub(crate) fn either(left: Condition, right: Condition) -> Condition {
    Box::new(move |batch, rows| {
        let passed = left(batch, rows);
        passed | right(batch, rows & !passed)
    })
}

pub(crate) fn combined<T: Register + Default>(
    [left, right]: [Column<T>; 2],
    operation: impl Fn(T, T) -> T + Send + Sync + 'static,
) -> Column<T> {
    Box::new(move |batch, rows, numbers| {
        let mut others = [T::default(); BATCH];
        let present = right(batch, left(batch, rows, numbers), &mut others);
        numbers.iter_mut().zip(&others).for_each(|(a, &b)| *a = operation(*a, b));
        present
    })
}

/// A lifted comparison (§12.4.8), which holds for two nulls if `joins_nulls`.
pub(crate) fn compared<T: Register + Default>(
    [left, right]: [Column<T>; 2],
    joins_nulls: bool,
    holds: impl Fn(&T, &T) -> bool + Send + Sync + 'static,
) -> Condition {
    Box::new(move |batch, rows| {
        let (mut a, mut b) = ([T::default(); BATCH], [T::default(); BATCH]);
        let (has_a, has_b) = (left(batch, rows, &mut a), right(batch, rows, &mut b));
        let both_null = if joins_nulls { rows & !(has_a | has_b) } else { 0 };
        mask_of(|row| holds(&a[row], &b[row])) & has_a & has_b | both_null
    })
}
