//! The elements of an array or the lines of JSON Lines, on two threads where they are many.
//!
//! While one thread reads a stretch of rows, a helper reads the next from a place that looks like
//! the start of a row. Its work counts only if the first thread arrives at exactly that place and
//! the helper met no fault. Otherwise the first thread reads on, so threads change only the speed.

use std::sync::LazyLock;
use std::thread;

use relinq_base::Limits;

use super::Parser;
use crate::data::sink::{Ignore, Share, Sink, Taken};

/// The fewest and the most bytes that each thread reads at a time.
const SHORTEST_STRETCH: usize = 256 << 10;
const LONGEST_STRETCH: usize = 4 << 20;

/// The start of a row is looked for within this many bytes, and at this many places.
const SEARCHED: usize = 64 << 10;
const ATTEMPTS: usize = 256;

/// A place looks like the start of a row if this many bytes of rows follow it.
const CONVINCING: usize = 16 << 10;

static HAS_SECOND_CORE: LazyLock<bool> =
    LazyLock::new(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));

/// How rows are set apart.
#[derive(Clone, Copy)]
pub(in crate::data) enum Rows {
    Array,
    Lines,
}

/// The rows that a helper is to read.
pub(in crate::data) struct Stretch<'t> {
    /// It is cut short, so that a wrong start cannot cost much.
    text: &'t str,
    start: usize,
    length: usize,
    depth: u64,
    limits: &'t Limits,
    rows: Rows,
}

impl Stretch<'_> {
    /// Sends the rows to `sink`. If all went well, gives the place where the next one begins.
    pub(in crate::data) fn send(self, sink: &mut impl Sink) -> Option<usize> {
        let Self { text, start, length, depth, limits, rows } = self;
        let mut parser = Parser { at: start, depth, ..Parser::alone(text, limits) };
        let has_more = parser.rows_before(start + length, sink, rows).ok()?;
        (has_more && parser.at < text.len()).then_some(parser.at)
    }
}

impl<'t> Parser<'t, '_> {
    fn alone(text: &'t str, limits: &'t Limits) -> Self {
        Self { may_share: false, ..Self::new(text, limits) }
    }

    /// Reads rows up to the `]` of an array, or to the end of the lines.
    pub(in crate::data) fn rows(&mut self, sink: &mut impl Sink, rows: Rows) -> Taken {
        let first = self.at;
        let mut has_more = self.rows_before(first + SHORTEST_STRETCH, sink, rows)?;
        while has_more {
            has_more = self.next_stretches(sink, rows, self.at - first)?;
        }
        Ok(())
    }

    /// Reads the rows that begin before `end`, and says whether there are more.
    fn rows_before(&mut self, end: usize, sink: &mut impl Sink, rows: Rows) -> Taken<bool> {
        loop {
            match (rows, self.peek()) {
                (Rows::Array, Some(b']')) | (Rows::Lines, None) => return Ok(false),
                _ if self.at >= end => return Ok(true),
                _ => self.value(sink)?,
            }
            match rows {
                Rows::Array => self.separator(b']')?,
                Rows::Lines => self.report(),
            }
        }
    }

    /// Reads one stretch, or two with a helper, and says whether there are more rows.
    #[cold]
    fn next_stretches<S: Sink>(&mut self, sink: &mut S, rows: Rows, read: usize) -> Taken<bool> {
        // Long stretches save starts of threads. But the rows may end long before the text does,
        // so the helper is given no more to read in vain than has been `read` already.
        let left = self.text.len() - self.at;
        let length = read.min(left / 5 * 2).clamp(SHORTEST_STRETCH, LONGEST_STRETCH);
        let middle = self.at + length;
        let has_work = self.may_share && middle + length < self.text.len() && *HAS_SECOND_CORE;
        let plan = has_work.then(|| Some((self.likely_row(middle, rows)?, sink.share()?)));
        let Some((start, mut share)) = plan.flatten() else {
            return self.rows_before(middle, sink, rows);
        };
        let text = self.text_before(start + 2 * length);
        let stretch = Stretch { text, start, length, depth: self.depth, limits: self.limits, rows };
        let help = move || share.read(stretch).map(|end| (share, end));
        self.may_share = false;
        let (has_more, helped) = thread::scope(|scope| {
            let helper = thread::Builder::new().spawn_scoped(scope, help);
            (self.rows_before(start, sink, rows), helper.ok().and_then(|it| it.join().ok()?))
        });
        self.may_share = true;
        if let (Ok(true), Some((share, end))) = (&has_more, helped)
            && self.at == start
            && sink.absorb(share)
        {
            self.at = end;
        }
        has_more
    }

    /// A place soon after `from` where a row most likely begins.
    fn likely_row(&self, from: usize, rows: Rows) -> Option<usize> {
        let mark = match rows {
            Rows::Array => b',',
            Rows::Lines => b'\n',
        };
        let mut trial = Parser::alone(self.text_before(from + SEARCHED), self.limits);
        trial.at = from;
        for _ in 0..ATTEMPTS {
            trial.at += memchr::memchr(mark, trial.text.as_bytes().get(trial.at..)?)? + 1;
            trial.depth = self.depth;
            trial.peek();
            let start = trial.at;
            if matches!(trial.rows_before(start + CONVINCING, &mut Ignore, rows), Ok(true)) {
                return Some(start);
            }
        }
        None
    }

    fn text_before(&self, end: usize) -> &'t str {
        &self.text[..self.text.floor_char_boundary(end)]
    }
}
