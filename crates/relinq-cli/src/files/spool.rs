//! A pipe that can be read more than once.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

/// This much of a pipe is kept in memory. The rest goes to a temporary file.
const IN_MEMORY: usize = 8 << 20;

/// A position in a pipe. What any reader has taken from the pipe is kept for the others.
#[derive(Clone)]
pub(super) struct Spool {
    shared: Arc<Mutex<Shared>>,
    position: u64,
}

struct Shared {
    pipe: Box<dyn Read + Send>,
    head: Vec<u8>,
    /// What follows `head`, and its length.
    tail: Option<File>,
    tail_length: u64,
    is_kept: bool,
}

impl Spool {
    pub(super) fn new(pipe: impl Read + Send + 'static) -> Self {
        let shared = Shared {
            pipe: Box::new(pipe),
            head: Vec::new(),
            tail: None,
            tail_length: 0,
            is_kept: true,
        };
        Self { shared: Arc::new(Mutex::new(shared)), position: 0 }
    }

    /// A reader after which no other will read, so that what it takes need not be kept.
    pub(super) fn into_last_reader(self) -> Self {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner).is_kept = false;
        self
    }
}

impl Read for Spool {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let shared = &mut *self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        let count = match (self.position.checked_sub(shared.head.len() as u64), &mut shared.tail) {
            (None, _) => (&shared.head[self.position as usize..]).read(buffer)?,
            (Some(offset), Some(tail)) if offset < shared.tail_length => {
                tail.seek(SeekFrom::Start(offset))?;
                tail.read(buffer)?
            }
            _ => {
                let count = shared.pipe.read(buffer)?;
                shared.keep(&buffer[..count]).map_err(|cause| {
                    io::Error::other(format!("it cannot be kept in a temporary file: {cause}"))
                })?;
                count
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Shared {
    fn keep(&mut self, bytes: &[u8]) -> io::Result<()> {
        let tail = match &mut self.tail {
            _ if !self.is_kept => return Ok(()),
            None if self.head.len() < IN_MEMORY => return self.head.write_all(bytes),
            Some(tail) => tail,
            none => none.insert(tempfile::tempfile()?),
        };
        tail.seek(SeekFrom::End(0))?;
        tail.write_all(bytes)?;
        self.tail_length += bytes.len() as u64;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_reader_gets_all_of_a_long_pipe() {
        let pattern: Vec<u8> = (0..251).collect();
        let bytes = pattern.repeat(IN_MEMORY / 200);
        let start = Spool::new(io::Cursor::new(bytes.clone()));
        io::copy(&mut start.clone().take(bytes.len() as u64 - 9), &mut io::sink()).unwrap();
        for _ in 0..2 {
            let mut read = Vec::new();
            start.clone().read_to_end(&mut read).unwrap();
            assert!(read == bytes);
        }
    }
}
