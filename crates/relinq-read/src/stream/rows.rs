//! Sending the rows of a long file to a sink, a block at a time, with the work on every core.
//!
//! Each block ahead is read by a [`Worker`] on a thread of its own, and joined to the sink in order.
//! If anything is amiss, the block is read again on the caller's thread, so threads change only the speed.

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use relinq_base::{Diagnostic, Limits};

use super::{Blocks, Input};
use crate::block::Block;
use crate::file::{DataFile, Progress};
use crate::sink::{Chunk, Ignore, Result, Sink, Worker};

/// More threads than this would wait for the one that reads the file.
const MOST_THREADS: usize = 8;

/// A pass over the rows of a [streamed](DataFile::streamed) file.
pub struct RowReader {
    file: DataFile,
    input: Input,
    limits: Limits,
    blocks: Blocks,
    /// The blocks that have been read but not sent.
    ahead: VecDeque<Result<Job>>,
    threads: usize,
    done: usize,
    warnings: Vec<Diagnostic>,
}

struct Job {
    block: Arc<Block>,
    worker: Option<JoinHandle<Option<Box<dyn Worker>>>>,
}

impl Job {
    fn of(block: Block) -> Self {
        Self { block: Arc::new(block), worker: None }
    }
}

impl RowReader {
    pub(crate) fn new(file: &DataFile, input: &Input, limits: &Limits) -> Self {
        Self {
            file: file.clone(),
            input: input.clone(),
            limits: *limits,
            blocks: Blocks::new(file, input),
            ahead: VecDeque::new(),
            threads: thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS),
            done: 0,
            warnings: file.layout_warnings(),
        }
    }

    /// Sends the next rows to a sink that is inside an array. Returns false if there are none left.
    /// The rows before an error have been sent too.
    pub fn send_next(&mut self, sink: &mut impl Sink) -> Result<bool> {
        self.limits.check_time()?;
        // The first block may be all that is wanted, and it teaches the sink what its workers need.
        while self.ahead.len() < if self.done == 0 { 1 } else { self.threads + 1 }
            && let Some(block) = self.blocks.next()
        {
            let job = block.map(|block| self.start(block, sink));
            self.ahead.push_back(job);
        }
        let Some(Job { mut block, worker }) = self.ahead.pop_front().transpose()? else {
            return Ok(false);
        };
        let worker = worker.and_then(|thread| thread.join().ok()?);
        if !worker.is_some_and(|worker| sink.join(worker)) {
            block = self.whole_rows(block)?;
            let sent = self.file.send_rows(&block, sink, &self.limits, &mut |_| {});
            let locate = |diagnostic| block.locate(&self.file.name, diagnostic);
            self.warnings.extend(sent.map_err(locate)?.map(locate));
        }
        self.done = block.position.bytes + block.text.len();
        Ok(true)
    }

    /// How far it has come.
    pub fn progress(&self) -> Progress<'_> {
        Progress { file: &self.file.name, done: self.done, total: self.input.length }
    }

    /// The warnings about what it has read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    fn start(&self, block: Block, sink: &impl Sink) -> Job {
        let is_for_worker = self.done > 0 && self.threads > 1 && !block.is_last;
        let mut job = Job::of(block);
        if is_for_worker && let Some(mut worker) = sink.fork() {
            let (file, block, limits) = (self.file.clone(), Arc::clone(&job.block), self.limits);
            let read = move || worker.read(Chunk::of_block(&file, &block, &limits)).map(|_| worker);
            job.worker = thread::Builder::new().spawn(read).ok();
        }
        job
    }

    /// `block`, shortened or lengthened so that it ends between rows or has a true syntax error.
    fn whole_rows(&mut self, mut block: Arc<Block>) -> Result<Arc<Block>> {
        let mut last_error = None;
        while !block.is_last && !self.file.is_csv() {
            let mut end = block.start;
            let error = self.file.send_rows(&block, &mut Ignore, &self.limits, &mut |at| end = at);
            let Err(error) = error else { break };
            if last_error.as_ref() == Some(&error) {
                break;
            }
            let block = Arc::make_mut(&mut block);
            if end > block.start {
                let mut rest = block.split_off(end);
                let lengthened = self.lengthen(&mut rest).map(|()| Job::of(rest));
                self.ahead.push_front(lengthened);
                break;
            }
            self.lengthen(block)?;
            last_error = Some(error);
        }
        Ok(block)
    }

    /// Appends later blocks until `block` is twice as long, so that a long row is parsed few times.
    fn lengthen(&mut self, block: &mut Block) -> Result {
        let length = block.text.len();
        while !block.is_last && block.text.len() <= 2 * length {
            let next = self.ahead.pop_front().or_else(|| Some(self.blocks.next()?.map(Job::of)));
            let Some(next) = next else { break };
            block.append(&next?.block);
            self.input.check_block(block.text.len())?;
        }
        Ok(())
    }
}
