//! The loop of `relinq batch`: one answer for every line, whatever is on it.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

use relinq::{Batch, Diagnostic, Limit, Limits, codes};

use crate::failure::{Failure, Outcome};
use crate::files::STDIN_NAME;

const BUFFER: usize = 64 << 10;
/// JSON may spell one byte of a query as `\u0000`.
const LONGEST_ESCAPE: u64 = 6;

pub(crate) fn serve(batch: &Batch, limits: &Limits) -> Outcome {
    let longest =
        limits.tree_bytes.saturating_add(limits.query_bytes.saturating_mul(LONGEST_ESCAPE));
    let longest = longest.max(BUFFER as u64);
    let mut input = BufReader::with_capacity(BUFFER, io::stdin().lock());
    let mut out = BufWriter::with_capacity(BUFFER, io::stdout().lock());
    while let Some(line) =
        next_line(&mut input, longest).map_err(|cause| Failure::unreadable(STDIN_NAME, cause))?
    {
        let answer = match request(&line, longest) {
            Ok(request) => batch.answer(request),
            Err(fault) => Batch::refusal(&fault.into()),
        };
        writeln!(out, "{answer}")?;
        // Reading on could block, and the client may be waiting for these answers first.
        if !input.buffer().contains(&b'\n') {
            out.flush()?;
        }
    }
    Ok(out.flush()?)
}

/// The next line without its end. Of one that is too long, only `longest + 1` bytes are kept.
fn next_line(input: &mut impl BufRead, longest: u64) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    if input.by_ref().take(longest.saturating_add(1)).read_until(b'\n', &mut line)? == 0 {
        return Ok(None);
    }
    if line.pop_if(|last| *last == b'\n').is_none() && line.len() as u64 > longest {
        input.skip_until(b'\n')?;
    }
    Ok(Some(line))
}

fn request(line: &[u8], longest: u64) -> Result<&str, Diagnostic> {
    if line.len() as u64 > longest {
        let message = format!(
            "the request is longer than {longest} bytes; raise the limit with `--max-tree-bytes`"
        );
        return Err(Diagnostic::new(Limit::TreeBytes.code(), message));
    }
    match str::from_utf8(line) {
        Ok(text) if !text.contains('\0') => Ok(text.trim_start_matches('\u{FEFF}')),
        _ => Err(Diagnostic::new(codes::INVALID_REQUEST, "the request is not text in UTF-8")),
    }
}
