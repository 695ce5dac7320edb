//! The five text formats of a `Guid`.

use crate::Uuid;

const LETTERS: &str = "DNBPX";

/// The bits of each of the eleven numbers that make a `Guid`.
const WIDTHS: [u32; 11] = [32, 16, 16, 8, 8, 8, 8, 8, 8, 8, 8];

/// The format `D`, `N`, `B`, `P` or `X`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format(char);

impl Format {
    /// The format with this letter, in either case.
    pub fn named(letter: &str) -> Option<Self> {
        let letter = letter.parse::<char>().ok()?.to_ascii_uppercase();
        LETTERS.contains(letter).then_some(Self(letter))
    }

    /// `Guid.ParseExact(text, format)`.
    pub fn read(self, text: &str) -> Option<Uuid> {
        let text = text.trim();
        let (digits, length) = match self.0 {
            'D' => (text, 36),
            'N' => (text, 32),
            'B' => (text.strip_prefix('{')?.strip_suffix('}')?, 36),
            'P' => (text.strip_prefix('(')?.strip_suffix(')')?, 36),
            _ => return read_numbers(text),
        };
        Uuid::try_parse(digits).ok().filter(|_| digits.len() == length)
    }

    /// `guid.ToString(format)`.
    pub fn write(self, guid: Uuid) -> String {
        match self.0 {
            'D' => guid.to_string(),
            'N' => guid.simple().to_string(),
            'B' => guid.braced().to_string(),
            'P' => format!("({guid})"),
            _ => {
                let (a, b, c, rest) = guid.as_fields();
                let rest = rest.map(|byte| format!("{byte:#04x}")).join(",");
                format!("{{{a:#010x},{b:#06x},{c:#06x},{{{rest}}}}}")
            }
        }
    }
}

/// `Guid.Parse(text)`, which takes any format.
pub fn parse(text: &str) -> Option<Uuid> {
    LETTERS.chars().find_map(|letter| Format(letter).read(text))
}

/// `new Guid(a, b, …, k)`, from the low bits of each of its eleven numbers.
pub fn from_numbers(numbers: impl Iterator<Item = i128>) -> Uuid {
    Uuid::from_u128(numbers.zip(WIDTHS).fold(0, |bits, (number, width)| {
        bits << width | number.cast_unsigned() & ((1 << width) - 1)
    }))
}

/// `{0x00000000,0x0000,0x0000,{0x00,…}}`.
fn read_numbers(text: &str) -> Option<Uuid> {
    let inner = text.strip_prefix('{')?.strip_suffix('}')?.trim_end().strip_suffix('}')?;
    let (head, tail) = inner.split_once('{')?;
    let head = head.trim_end().strip_suffix(',').filter(|head| head.split(',').count() == 3)?;
    let mut numbers = head.split(',').chain(tail.split(',')).map(str::trim);
    let bits = WIDTHS.into_iter().try_fold(0, |bits, width| {
        let number = numbers.next()?;
        let digits = number.strip_prefix("0x").or_else(|| number.strip_prefix("0X"))?;
        let number = u128::from_str_radix(digits, 16).ok().filter(|number| number >> width == 0)?;
        Some(bits << width | number)
    })?;
    numbers.next().is_none().then(|| Uuid::from_u128(bits))
}
