//! Reporting progress, and checking the time, during a long pass over a text.

use relinq_base::Limits;

use crate::sink::Result;

/// How many bytes pass between reports.
const INTERVAL: usize = 4 << 20;

pub(crate) struct Meter<'p> {
    next: usize,
    report: Option<&'p mut dyn FnMut(usize)>,
}

impl<'p> Meter<'p> {
    pub(crate) fn new(report: Option<&'p mut dyn FnMut(usize)>) -> Self {
        Self { next: INTERVAL, report }
    }

    #[inline]
    pub(crate) fn advance(&mut self, done: usize, limits: &Limits) -> Result {
        if done < self.next { Ok(()) } else { self.tick(done, limits) }
    }

    #[cold]
    fn tick(&mut self, done: usize, limits: &Limits) -> Result {
        self.next = done + INTERVAL;
        if let Some(report) = &mut self.report {
            report(done);
        }
        limits.check_time()
    }
}
