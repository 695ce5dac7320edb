//! The memory and steps that reading a value takes. A short text can make many large objects.

use std::ops::Add;

use relinq_base::{Diagnostic, Limit, Limits};

use crate::Run;

const BYTES_PER_SLOT: u64 = 8;
/// The steps that each run of a constructor or initialiser may take without being counted.
const FREE_STEPS: u64 = 1000;

#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    bytes: u64,
    steps: u64,
}

impl Cost {
    pub(super) fn add_slots(&mut self, count: usize) {
        self.bytes += count as u64 * BYTES_PER_SLOT;
    }

    /// Counts the memory that the model's code has left in an object.
    pub(super) fn add_memory(&mut self, bytes: u64) {
        self.bytes += bytes;
    }

    pub(super) fn add_run(&mut self, run: &Run<'_>) {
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

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { bytes: self.bytes + other.bytes, steps: self.steps.saturating_add(other.steps) }
    }
}
