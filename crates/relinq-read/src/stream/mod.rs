//! Files of rows that are too long to hold in memory, and are read again for each pass.

mod rows;
mod split;

use std::fmt;
use std::io::{self, Read};
use std::sync::Arc;

use relinq_base::Limits;

use crate::encoding::{GZIP_MARK, is_utf8, unreadable};
use crate::file::DataFile;
use crate::sink::Result;
pub use rows::RowReader;
pub(crate) use split::Blocks;

/// How much is parsed at a time. The format is told from this much too.
const BLOCK_BYTES: usize = 1 << 20;

/// One row may be this long even where a file in memory may not.
const LONGEST_ROW: u64 = 64 << 20;

type Open = dyn Fn() -> io::Result<Box<dyn Read + Send>> + Send + Sync;

/// Where the bytes of a streamed file come from.
#[derive(Clone)]
pub(crate) struct Input {
    open: Arc<Open>,
    is_gzip: bool,
    byte_order_mark: u64,
    /// The length of the text, or 0 if that is not known.
    pub(crate) length: usize,
    block_bytes: usize,
    limits: Limits,
}

impl DataFile {
    /// A file that is read a block at a time, from a reader that `open` gives anew for each pass.
    /// `length` is its size in bytes, if that is known.
    ///
    /// Returns `None` if the file is short, is not UTF-8, or is not a JSON array, JSON Lines or CSV.
    /// Read all of it then, and use [`new`](Self::new).
    pub fn streamed(
        name: &str,
        open: impl Fn() -> io::Result<Box<dyn Read + Send>> + Send + Sync + 'static,
        length: Option<u64>,
        limits: &Limits,
    ) -> Result<Option<Self>> {
        let mut input = Input {
            open: Arc::new(open),
            is_gzip: false,
            byte_order_mark: 0,
            length: length.and_then(|it| it.try_into().ok()).unwrap_or(0),
            block_bytes: limits.data_bytes.clamp(256, BLOCK_BYTES as u64) as usize,
            limits: *limits,
        };
        input.limits.data_bytes = limits.data_bytes.max(LONGEST_ROW);
        let mut head = input.head(GZIP_MARK.len()).map_err(|cause| unreadable(name, &cause))?;
        if head == GZIP_MARK {
            (input.is_gzip, input.length) = (true, 0);
        }
        head = input.head(BLOCK_BYTES + 1).map_err(|cause| unreadable(name, &cause))?;
        let Some(text) = head.utf8_chunks().next().map(|chunk| chunk.valid()) else {
            return Ok(None);
        };
        // Only the last character may be cut short.
        if head.len() <= input.block_bytes || !is_utf8(&head) || text.len() + 4 <= head.len() {
            return Ok(None);
        }
        let unmarked = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        input.byte_order_mark = (text.len() - unmarked.len()) as u64;
        let file = Self::of_text(name.into(), unmarked.into(), head.len() <= BLOCK_BYTES, limits)?;
        Ok(file.has_rows().then(|| Self { input: Some(input), ..file }))
    }

    /// A pass over its rows, if it is [streamed](Self::streamed).
    pub fn rows(&self, limits: &Limits) -> Option<RowReader> {
        Some(RowReader::new(self, self.input.as_ref()?, limits))
    }

    /// Whether it is [streamed](Self::streamed).
    pub fn is_streamed(&self) -> bool {
        self.input.is_some()
    }
}

impl Input {
    fn head(&self, length: usize) -> io::Result<Vec<u8>> {
        let mut head = Vec::new();
        self.reader()?.take(length as u64).read_to_end(&mut head)?;
        Ok(head)
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("length", &self.length).finish_non_exhaustive()
    }
}
