//! Simple predicates, run on 64 rows at a time without a branch for each row.
//!
//! A sieve only reads stored members and does arithmetic that cannot fail. So nothing can tell that
//! it looks at rows early, or at operands that `&&` would have passed over.

use std::array;

use crate::code::Register;
use crate::value::{Str, Value};

/// How many rows a sieve takes: one for each bit of a [`Mask`].
pub(crate) const BATCH: usize = Mask::BITS as usize;

/// A bit for each row, the first row's lowest.
pub(crate) type Mask = u64;

/// The stored members of each row, and the variables that the lambda has captured.
pub(crate) struct Batch<'a> {
    rows: [&'a [Value]; BATCH],
    captured: &'a [Value],
}

/// The rows for which a condition holds.
pub(crate) type Condition = Box<dyn Fn(&Batch<'_>) -> Mask + Send + Sync>;

/// Fills in a number for each row, and tells for which rows it is not null.
pub(crate) type Column<T> = Box<dyn Fn(&Batch<'_>, &mut [T; BATCH]) -> Mask + Send + Sync>;

/// Where a sieve finds a value.
#[derive(Clone)]
pub(crate) enum Leaf {
    Slot(usize),
    Captured(usize),
    Constant(Value),
}

/// Those of the first batch of `rows` that pass, if there are that many and all are objects.
pub(crate) fn sift(condition: &Condition, rows: &[Value], captured: &[Value]) -> Option<Mask> {
    let (first, later) = rows.split_first_chunk::<BATCH>()?;
    let mut batch = Batch { rows: [&[]; BATCH], captured };
    for (index, (slots, row)) in batch.rows.iter_mut().zip(first).enumerate() {
        let Value::Object(object) = row else { return None };
        *slots = object.slots();
        later.get(index).into_iter().for_each(Value::prefetch);
    }
    Some(condition(&batch))
}

#[inline]
fn mask(flags: impl DoubleEndedIterator<Item = bool>) -> Mask {
    flags.rfold(0, |mask, flag| mask << 1 | Mask::from(flag))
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

    /// The rows whose value `accepts` takes. It is asked once for each row, or once for all.
    #[inline]
    fn test(&self, batch: &Batch<'_>, mut accepts: impl FnMut(usize, &Value) -> bool) -> Mask {
        match *self {
            Self::Slot(slot) => {
                mask(
                    batch.rows.iter().enumerate().map(|(row, slots)| {
                        slots.get(slot).is_some_and(|value| accepts(row, value))
                    }),
                )
            }
            _ if self.shared(batch).is_some_and(|value| accepts(0, value)) => Mask::MAX,
            _ => 0,
        }
    }

    pub(crate) fn column<T: Register + Default>(
        self,
        read: impl Fn(&Value) -> Option<T> + Send + Sync + 'static,
    ) -> Column<T> {
        Box::new(move |batch, numbers| {
            let present = self.test(batch, |row, value| {
                read(value).map(|number| numbers[row] = number).is_some()
            });
            if !matches!(self, Self::Slot(_)) {
                *numbers = [numbers[0]; BATCH];
            }
            present
        })
    }

    pub(crate) fn truth(self) -> Condition {
        Box::new(move |batch| self.test(batch, |_, value| matches!(value, Value::Bool(true))))
    }

    pub(crate) fn equality(self, wanted: Str) -> Condition {
        Box::new(move |batch| {
            self.test(batch, |_, value| matches!(value, Value::String(text) if *text == wanted))
        })
    }
}

#[inline]
fn fill<T: Copy + Default>(column: &Column<T>, batch: &Batch<'_>) -> ([T; BATCH], Mask) {
    let mut numbers = [T::default(); BATCH];
    let present = column(batch, &mut numbers);
    (numbers, present)
}

pub(crate) fn combined<T: Register + Default>(
    [left, right]: [Column<T>; 2],
    operation: impl Fn(T, T) -> T + Send + Sync + 'static,
) -> Column<T> {
    Box::new(move |batch, numbers| {
        let (present, (others, others_present)) = (left(batch, numbers), fill(&right, batch));
        *numbers = array::from_fn(|row| operation(numbers[row], others[row]));
        present & others_present
    })
}

/// A lifted comparison (§12.4.8), which holds for two nulls if `joins_nulls`.
pub(crate) fn compared<T: Register + Default>(
    [left, right]: [Column<T>; 2],
    joins_nulls: bool,
    holds: impl Fn(&T, &T) -> bool + Send + Sync + 'static,
) -> Condition {
    Box::new(move |batch| {
        let ((a, has_a), (b, has_b)) = (fill(&left, batch), fill(&right, batch));
        let both_null = if joins_nulls { !(has_a | has_b) } else { 0 };
        mask(a.iter().zip(&b).map(|(a, b)| holds(a, b))) & has_a & has_b | both_null
    })
}
