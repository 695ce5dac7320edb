//! Reading a long file in blocks that end between two rows.

use std::io::{self, BufReader, Read};

use flate2::bufread::MultiGzDecoder;
use relinq_base::{Diagnostic, Limit};

use super::Input;
use crate::block::{Block, Position};
use crate::encoding::{not_utf8, unreadable};
use crate::file::DataFile;
use crate::format::Format;
use crate::json::{Rows, likely_row_near_end};
use crate::sink::Result;

/// The blocks of a file, in order. The end of a block of JSON is a guess, which its parser checks.
pub(crate) struct Blocks {
    file: DataFile,
    input: Input,
    /// It is opened for the first block, and closed after the last or an error.
    reader: Option<Box<dyn Read + Send>>,
    is_done: bool,
    /// What has been read beyond the last block.
    ahead: Vec<u8>,
    position: Position,
}

impl Input {
    /// The text of the file from its beginning.
    pub(super) fn reader(&self) -> io::Result<Box<dyn Read + Send>> {
        let mut reader = (self.open)()?;
        if self.is_gzip {
            reader = Box::new(MultiGzDecoder::new(BufReader::with_capacity(1 << 16, reader)));
        }
        io::copy(&mut reader.by_ref().take(self.byte_order_mark), &mut io::sink())?;
        Ok(reader)
    }
}

impl Blocks {
    pub(crate) fn new(file: &DataFile, input: &Input) -> Self {
        let (file, input, position) = (file.clone(), input.clone(), Position::default());
        Self { file, input, reader: None, is_done: false, ahead: Vec::new(), position }
    }

    fn read(&mut self) -> Result<Block> {
        let start = if self.position.bytes == 0 { self.file.head.start } else { 0 };
        let (mut bytes, mut wanted) = (std::mem::take(&mut self.ahead), self.input.block_bytes);
        let is_last = loop {
            let count = self.read_more(&mut bytes, wanted);
            if count.map_err(|cause| unreadable(&self.file.name, &cause))? < wanted {
                break true;
            }
            if let Some(end) = self.last_boundary(&bytes).filter(|&end| end > start) {
                self.ahead = bytes.split_off(end);
                break false;
            }
            self.input.check_block(bytes.len())?;
            wanted = bytes.len();
        };
        let (position, has_quoting) = (self.position, self.file.head.has_quoting);
        let block = |text: String| Block {
            start: start.min(text.len()),
            text,
            position,
            is_last,
            has_quoting,
        };
        let mut block = String::from_utf8(bytes).map(block).map_err(|error| {
            let (shown, error) = not_utf8(&self.file.name, &error);
            block(shown).locate(&self.file.name, error)
        })?;
        if let Format::Csv(table) = &self.file.format {
            table.check_quotes(&mut block).map_err(|it| block.locate(&self.file.name, it))?;
        }
        self.position = position.after(&block.text);
        Ok(block)
    }

    fn read_more(&mut self, bytes: &mut Vec<u8>, wanted: usize) -> io::Result<usize> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            closed => closed.insert(self.input.reader()?),
        };
        bytes.try_reserve_exact(wanted)?;
        reader.take(wanted as u64).read_to_end(bytes)
    }

    /// Where the last row of `bytes` that may be cut short begins.
    fn last_boundary(&self, bytes: &[u8]) -> Option<usize> {
        match &self.file.format {
            Format::Csv(table) => table.last_boundary(bytes),
            Format::Json => likely_row_near_end(bytes, Rows::Array, &self.input.limits),
            // Where a value has several lines, the inner ones are indented or close a bracket.
            Format::Lines => memchr::memrchr_iter(b'\n', bytes)
                .map(|end| end + 1)
                .find(|&start| bytes.get(start).is_some_and(|it| !b" \t\r\n]}".contains(it)))
                .or_else(|| likely_row_near_end(bytes, Rows::Lines, &self.input.limits)),
        }
    }
}

impl Iterator for Blocks {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Self::Item> {
        let block = (!self.is_done).then(|| self.read())?;
        self.is_done = block.as_ref().map_or(true, |block| block.is_last);
        Some(block)
    }
}

impl Input {
    /// A block grows until it holds a whole row, but no further than a file in memory may.
    pub(super) fn check_block(&self, length: usize) -> Result {
        let too_long = |error: Diagnostic| error.with_note("one row of the file is that long");
        self.limits.check(Limit::DataBytes, length).map_err(too_long)
    }
}
