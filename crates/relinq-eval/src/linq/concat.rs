//! `Concat`, `Append` and `Prepend`.

use relinq_tree::LinqOperator::{Append, Concat, Prepend};

use crate::fault::Outcome;
use crate::memory::Buffer;
use crate::runtime::{Cursor, Item, Operands};

enum Piece<'a> {
    Element(Item<'a>),
    Sequence(Item<'a>),
}

/// Reads any nest of `Concat`, `Append` and `Prepend` in linear time.
pub(super) fn concatenated<'a>(operands: &Operands<'a>) -> Outcome<Cursor<'a>> {
    let (run, mut waiting) = (operands.run, Buffer::default());
    push_pieces(&mut waiting, operands)?;
    let mut current: Option<Cursor<'a>> = None;
    Ok(Cursor::streamed(run, move || {
        loop {
            if let Some(item) = current.as_mut().map_or(Ok(None), Cursor::pull)? {
                return Ok(Some(item));
            }
            current = None;
            run.spend(2)?;
            match waiting.pop() {
                None => return Ok(None),
                Some(Piece::Element(item)) => return Ok(Some(item)),
                Some(Piece::Sequence(sequence)) => match Operands::of_lazy(run, sequence.clone()) {
                    Ok(inner) if matches!(inner.site.operator, Some(Concat | Append | Prepend)) => {
                        push_pieces(&mut waiting, &inner)?
                    }
                    _ => current = Some(Cursor::open(run, sequence)?),
                },
            }
        }
    }))
}

/// The piece to be read first is pushed last.
fn push_pieces<'a>(waiting: &mut Buffer<Piece<'a>>, operands: &Operands<'a>) -> Outcome<()> {
    let (source, other) = (Piece::Sequence(operands.get(0)), operands.get(1));
    let pieces = match operands.site.operator {
        Some(Append) => [Piece::Element(other), source],
        Some(Prepend) => [source, Piece::Element(other)],
        _ => [Piece::Sequence(other), source],
    };
    waiting.extend(pieces.into_iter())
}
