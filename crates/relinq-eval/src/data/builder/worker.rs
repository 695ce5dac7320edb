//! Building some elements of a long sequence on another thread.

use std::sync::Arc;

use relinq_read::{Chunk, Worker};

use super::{Builder, Frame, Stacks, TableMatch};
use crate::data::cost::Cost;
use crate::data::reader::DataReader;
use crate::memory::{Allowance, Charge};

/// With more fields than this, copying the plans would cost more than a second thread saves.
const MOST_FIELDS: usize = 2000;

/// What a builder needs to go on with a sequence, and then what it has made.
pub(super) struct SequenceWorker {
    /// Its stacks hold the sequence alone.
    reader: DataReader,
    is_shared: bool,
    cost: Cost,
    /// The memory of what it has made, which the thread that takes it must count.
    bytes: u64,
}

impl Worker for SequenceWorker {
    fn read(&mut self, chunk: Chunk<'_>) -> Option<usize> {
        let stacks = std::mem::take(&mut self.reader.stacks);
        let &Frame::Sequence { element: next, .. } = stacks.frames.last()? else { return None };
        let (reader, is_shared) = (&mut self.reader, self.is_shared);
        let class_count = reader.plans.classes.len();
        let mut builder = Builder::with_stacks(reader, stacks, next, is_shared);
        let memory = Allowance::new(u64::MAX);
        let end = chunk.send(&mut builder);
        (self.cost, self.bytes) = (builder.cost, memory.taken());
        builder.finish();
        // Initialisers must run once for a class, so new classes are left to the first thread.
        end.filter(|_| self.reader.plans.classes.len() == class_count)
    }
}

impl Builder<'_> {
    pub(super) fn fork_sequence(&self) -> Option<SequenceWorker> {
        let &Frame::Sequence { ty, element, container, .. } = self.stacks.frames.last()? else {
            return None;
        };
        let DataReader { plans, binder, limits, .. } = &*self.reader;
        let fields: usize = plans.classes.iter().map(|class| 1 + class.fields.len()).sum();
        if fields > MOST_FIELDS {
            return None;
        }
        let frames = vec![Frame::Sequence { ty, element, container, items: Vec::new() }];
        let reader = DataReader {
            plans: plans.clone(),
            binder: Arc::clone(binder),
            limits: *limits,
            stacks: Stacks { frames, ..Stacks::default() },
        };
        Some(SequenceWorker { reader, is_shared: self.is_shared, cost: Cost::default(), bytes: 0 })
    }

    pub(super) fn join_sequence(&mut self, mut worker: SequenceWorker) -> bool {
        let cost = self.cost + worker.cost;
        // A worker does not look for a matching key, so one must be known unless rows have no keys.
        let is_checked = !matches!(self.table, TableMatch::Missed(_));
        match (self.stacks.frames.last_mut(), worker.reader.stacks.frames.last_mut()) {
            (Some(Frame::Sequence { items, .. }), Some(Frame::Sequence { items: more, .. }))
                if cost.check(&self.reader.limits).is_ok() && is_checked =>
            {
                items.append(more);
                self.cost = cost;
                // The values will be dropped on this thread, which subtracts their memory from its count.
                std::mem::forget(Charge::new(worker.bytes as usize));
                let classes = self.reader.plans.classes.iter_mut();
                classes
                    .zip(&worker.reader.plans.classes)
                    .for_each(|(it, other)| it.add_keys_of(other));
                true
            }
            _ => false,
        }
    }
}
