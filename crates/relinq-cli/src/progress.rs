//! Showing on a terminal how far a long load has come.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use relinq::Progress;

use crate::failure::stderr_is_screen;

/// A load that is over sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);
const INTERVAL: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1B[K";

/// One line on standard error, which is wiped when the meter is dropped.
pub(crate) struct Meter {
    activity: &'static str,
    /// When to draw next; never, unless there is a terminal.
    due: Option<Instant>,
    is_drawn: bool,
}

impl Meter {
    pub(crate) fn new(activity: &'static str) -> Self {
        Self {
            activity,
            due: stderr_is_screen().then(|| Instant::now() + PATIENCE),
            is_drawn: false,
        }
    }

    pub(crate) fn show(&mut self, Progress { file, done, total, .. }: Progress<'_>) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            // A whole path could wrap, and then the line could not be wiped.
            let file = file.rsplit(['/', '\\']).next().unwrap_or(file);
            let total = if total == 0 {
                String::new()
            } else {
                format!(" of {}", total.div_ceil(1_000_000))
            };
            let (activity, done) = (self.activity, done / 1_000_000);
            write!(io::stderr(), "{CLEAR_LINE}{activity} {file:.32}: {done}{total} MB").ok();
            (self.due, self.is_drawn) = (Some(Instant::now() + INTERVAL), true);
        }
    }

    pub(crate) fn wipe(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            write!(io::stderr(), "{CLEAR_LINE}").ok();
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.wipe();
    }
}
