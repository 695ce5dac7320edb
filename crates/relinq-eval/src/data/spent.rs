//! What reading one value has cost beside its text. A short text can ask for very much.

use std::ops::Add;

use relinq_base::{Diagnostic, Limit, Limits};

use crate::run::Run;

const BYTES_PER_SLOT: u64 = 8;
/// A run for one object that takes no more than this is part of reading it, however many there are.
const FREE_STEPS: u64 = 1000;

#[derive(Clone, Copy, Default)]
pub(super) struct Spent {
    bytes: u64,
    steps: u64,
}

impl Spent {
    pub(super) fn on_slots(&mut self, count: usize) {
        self.bytes += count as u64 * BYTES_PER_SLOT;
    }

    /// Counts the memory that the model's code has left in an object.
    pub(super) fn on_memory(&mut self, bytes: u64) {
        self.bytes += bytes;
    }

    pub(super) fn on_run(&mut self, run: &Run<'_>) {
        self.steps = self.steps.saturating_add(run.steps_spent().saturating_sub(FREE_STEPS));
    }

    #[inline]
    pub(super) fn check(self, limits: &Limits) -> Result<(), Diagnostic> {
        if self.bytes > limits.data_bytes {
            let note = "each member of each object counts as 8 bytes, whether the data has it or not, and what constructors and initialisers make counts too";
            return Err(limits.exceeded(Limit::DataBytes).with_note(note));
        }
        if self.steps > limits.steps {
            let note =
                "the constructors and initialisers of all objects of the data count as one run";
            return Err(limits.exceeded(Limit::Steps).with_note(note));
        }
        Ok(())
    }
}

impl Add for Spent {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { bytes: self.bytes + other.bytes, steps: self.steps.saturating_add(other.steps) }
    }
}
