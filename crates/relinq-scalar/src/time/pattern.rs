//! The pieces of a custom format of dates or time spans, such as `dd MMM 'at' HH:mm`.

/// One piece of a custom format.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    /// A letter that stands for a part of the value, and how many times it is repeated.
    Field(char, usize),
    /// A character that is quoted or escaped.
    Quoted(char),
    /// Any other character.
    Bare(char),
    /// A quote that is not closed, or a `%` or `\` that nothing follows.
    Broken,
}

/// The pieces of `format`, in which `letters` stand for fields.
pub(super) fn pieces(format: &str, letters: &'static str) -> impl Iterator<Item = Piece> {
    let (mut chars, mut quote) = (format.chars().peekable(), None);
    std::iter::from_fn(move || {
        loop {
            let Some(next) = chars.next() else { return quote.take().map(|_| Piece::Broken) };
            return Some(match next {
                '\\' => chars.next().map_or(Piece::Broken, Piece::Quoted),
                '\'' | '"' if quote.is_none_or(|open| open == next) => {
                    quote = quote.xor(Some(next));
                    continue;
                }
                _ if quote.is_some() => Piece::Quoted(next),
                // `%d` is a field of one letter, where `d` alone would be a standard format.
                '%' => match chars.next() {
                    None | Some('%' | '\\' | '\'' | '"') => Piece::Broken,
                    Some(letter) if letters.contains(letter) => Piece::Field(letter, 1),
                    Some(other) => Piece::Bare(other),
                },
                _ if letters.contains(next) => {
                    Piece::Field(next, 1 + std::iter::from_fn(|| chars.next_if_eq(&next)).count())
                }
                _ => Piece::Bare(next),
            });
        }
    })
}

/// Adds `number`, with zeros before it up to `width`.
pub(super) fn push_padded(text: &mut String, number: u32, width: usize) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number);
    text.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
    text.push_str(digits);
}

/// Adds the first `places` digits of the `ticks` of a second: all for `f`, or for `F` without last zeros.
pub(super) fn push_fraction(
    text: &mut String,
    ticks: u32,
    letter: char,
    places: usize,
) -> Option<()> {
    let dropped = 7_usize.checked_sub(places)?;
    let start = text.len();
    push_padded(text, ticks / 10_u32.pow(dropped as u32), places);
    if letter == 'F' {
        text.truncate(start + text[start..].trim_end_matches('0').len());
    }
    Some(())
}
