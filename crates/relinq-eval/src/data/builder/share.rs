//! Building some elements of a long sequence on another thread.

use std::sync::Arc;

use super::{Builder, Frame, Stacks};
use crate::data::json::Stretch;
use crate::data::reader::DataReader;
use crate::data::sink::Share;
use crate::data::spent::Spent;
use crate::value::Value;

/// With more fields than this, copying the forms would cost more than a second thread saves.
const MOST_FIELDS: usize = 2000;

/// What a builder needs to go on with a sequence, and then what it has made.
pub(in crate::data) struct Elements {
    /// Its stacks hold the sequence alone.
    reader: DataReader,
    is_shared: bool,
    spent: Spent,
}

impl Share for Elements {
    fn read(&mut self, stretch: Stretch<'_>) -> Option<usize> {
        let stacks = std::mem::take(&mut self.reader.stacks);
        let &Frame::Sequence { element: next, .. } = stacks.frames.last()? else { return None };
        let (reader, is_shared) = (&mut self.reader, self.is_shared);
        let class_count = reader.forms.classes.len();
        let mut builder = Builder {
            reader,
            stacks,
            next,
            result: Value::Null,
            is_shared,
            spent: Spent::default(),
        };
        let end = stretch.send(&mut builder);
        self.spent = builder.spent;
        builder.finish();
        // A class has one template, so it is prepared on the first thread.
        end.filter(|_| self.reader.forms.classes.len() == class_count)
    }
}

impl Builder<'_> {
    pub(super) fn share_elements(&self) -> Option<Elements> {
        let &Frame::Sequence { ty, element, collect, .. } = self.stacks.frames.last()? else {
            return None;
        };
        let DataReader { forms, binder, limits, .. } = &*self.reader;
        if forms.classes.iter().map(|class| 1 + class.fields.len()).sum::<usize>() > MOST_FIELDS {
            return None;
        }
        let frames = vec![Frame::Sequence { ty, element, collect, items: Vec::new() }];
        let reader = DataReader {
            forms: forms.clone(),
            binder: Arc::clone(binder),
            limits: *limits,
            stacks: Stacks { frames, ..Stacks::default() },
        };
        Some(Elements { reader, is_shared: self.is_shared, spent: Spent::default() })
    }

    pub(super) fn absorb_elements(&mut self, mut share: Elements) -> bool {
        let spent = self.spent + share.spent;
        match (self.stacks.frames.last_mut(), share.reader.stacks.frames.last_mut()) {
            (Some(Frame::Sequence { items, .. }), Some(Frame::Sequence { items: more, .. }))
                if spent.check(&self.reader.limits).is_ok() =>
            {
                items.append(more);
                self.spent = spent;
                true
            }
            _ => false,
        }
    }
}
