//! What has been seen at each place in the data, and the type that holds it all.

use indexmap::IndexMap;
use relinq_base::{Diagnostic, Name};
use relinq_types::Primitive;
use relinq_types::time::{DateTime, DateTimeKind};

use crate::codes;
use crate::data::key::QuotedKey;
use crate::data::number::Width;
use crate::data::scalar::describe;
use crate::data::sink::{Taken, Token};

/// Objects with more different keys than this are dictionaries.
pub(super) const MOST_KEYS: usize = 1000;

/// So are objects with more than this, if a key is on average in fewer than a tenth of them.
const MOST_SPARSE_KEYS: usize = 100;

/// A place in the data, such as the `Price` of every order.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape(usize);

/// The sorts of value, as bits.
pub(super) mod sort {
    pub(super) const NULL: u16 = 1;
    pub(super) const BOOL: u16 = 1 << 1;
    pub(super) const INT: u16 = 1 << 2;
    pub(super) const LONG: u16 = 1 << 3;
    pub(super) const HUGE_LONG: u16 = 1 << 4;
    pub(super) const DOUBLE: u16 = 1 << 5;
    pub(super) const EXTREME_DOUBLE: u16 = 1 << 6;
    pub(super) const DECIMAL: u16 = 1 << 7;
    pub(super) const DATE: u16 = 1 << 8;
    pub(super) const TIME: u16 = 1 << 9;
    pub(super) const ZONED_TIME: u16 = 1 << 10;
    pub(super) const TEXT: u16 = 1 << 11;
    pub(in super::super) const ARRAY: u16 = 1 << 12;
    pub(in super::super) const OBJECT: u16 = 1 << 13;
    /// Something whose parts were not looked at.
    pub(in super::super) const UNSEEN: u16 = 1 << 14;
}

/// The sorts that each type holds without loss. The first that holds all that were seen is taken.
const HOLDERS: [(Primitive, u16); 9] = {
    use sort::*;
    [
        (Primitive::Bool, BOOL),
        (Primitive::Int, INT),
        (Primitive::Long, INT | LONG | HUGE_LONG),
        (Primitive::Double, INT | LONG | DOUBLE | EXTREME_DOUBLE),
        (Primitive::Decimal, INT | LONG | HUGE_LONG | DOUBLE | DECIMAL),
        (Primitive::DateOnly, DATE),
        (Primitive::DateTime, DATE | TIME),
        (Primitive::DateTimeOffset, ZONED_TIME),
        (Primitive::String, DATE | TIME | ZONED_TIME | TEXT),
    ]
};

#[derive(Clone, Default)]
pub(super) struct Seen {
    /// The key that leads here, if one does.
    pub(super) key: Option<QuotedKey>,
    pub(super) sorts: u16,
    /// How many values stood here, and how many of them were objects.
    pub(super) values: usize,
    pub(super) objects: usize,
    pub(super) element: Option<Shape>,
    pub(super) fields: IndexMap<Name, Shape>,
    /// The values of all keys together, once the objects count as dictionaries.
    pub(super) entry: Option<Shape>,
}

impl Seen {
    fn add_counts(&mut self, other: &Self) {
        self.sorts |= other.sorts;
        self.values += other.values;
        self.objects += other.objects;
    }
}

/// The type of a shape, one level deep.
pub(super) enum Layout<'s> {
    /// Values of several sorts, or none: `dynamic`.
    Mixed,
    /// A `bool` or a number.
    Plain(Primitive),
    /// A string, or the date type that all of them read as.
    Text(Primitive),
    Array(Shape),
    Dictionary(Shape),
    Object(&'s IndexMap<Name, Shape>),
}

pub(super) struct Shapes(Vec<Seen>);

impl Default for Shapes {
    fn default() -> Self {
        Self(vec![Seen::default(), Seen::default()])
    }
}

impl Shapes {
    pub(super) const ROOT: Shape = Shape(0);
    /// Where the parts go that are not looked at.
    pub(super) const UNSEEN: Shape = Shape(1);

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// The same shapes with nothing counted, for another thread to go on with.
    pub(super) fn uncounted(&self) -> Self {
        Self(self.0.iter().map(|seen| Seen { values: 0, objects: 0, ..seen.clone() }).collect())
    }

    /// Adds what has been seen at the same places in `other`.
    pub(super) fn add_counts(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(seen, other)| seen.add_counts(other));
    }

    pub(super) fn add(&mut self) -> Shape {
        self.0.push(Seen::default());
        Shape(self.0.len() - 1)
    }

    #[inline(always)]
    pub(super) fn note(&mut self, shape: Shape, token: Token<'_>) -> Taken {
        let seen = &mut self[shape];
        seen.values += 1;
        seen.sorts |= match token {
            Token::Null => sort::NULL,
            Token::Bool(_) => sort::BOOL,
            Token::String(text) if seen.sorts & sort::TEXT == 0 => sort_of_text(text),
            Token::String(_) | Token::Units(_) => sort::TEXT,
            Token::Number(number) => match number.width() {
                Width::Int => sort::INT,
                Width::Long => sort::LONG,
                Width::HugeLong => sort::HUGE_LONG,
                Width::Double => sort::DOUBLE,
                Width::ExtremeDouble if number.double().is_none() => return Err(too_large(token)),
                Width::ExtremeDouble => sort::EXTREME_DOUBLE,
                Width::Decimal => sort::DECIMAL,
            },
        };
        Ok(())
    }

    /// Makes the objects of `shape` dictionaries, and gives the shape of their values.
    pub(super) fn make_dictionary(&mut self, shape: Shape) -> Shape {
        let entry = self[shape].entry.unwrap_or_else(|| self.add());
        self[shape].entry = Some(entry);
        for field in std::mem::take(&mut self[shape].fields).into_values() {
            self.merge(entry, field);
        }
        entry
    }

    /// Adds what was seen at `other` to `shape`.
    fn merge(&mut self, shape: Shape, other: Shape) {
        let other = std::mem::take(&mut self[other]);
        let seen = &mut self[shape];
        seen.add_counts(&other);
        match (seen.element, other.element) {
            (Some(ours), Some(theirs)) => self.merge(ours, theirs),
            (ours, theirs) => seen.element = ours.or(theirs),
        }
        for (key, theirs) in other.fields {
            let ours = *self[shape].fields.entry(key).or_insert(theirs);
            if ours != theirs {
                self.merge(ours, theirs);
            }
        }
        if self[shape].entry.or(other.entry).is_some() || self[shape].fields.len() > MOST_KEYS {
            let entry = self.make_dictionary(shape);
            other.entry.into_iter().for_each(|theirs| self.merge(entry, theirs));
        }
    }

    /// Once all has been seen: sparse objects become dictionaries, and a missing key counts as null.
    pub(super) fn settle(&mut self, shape: Shape) {
        let Seen { objects, ref fields, .. } = self[shape];
        let given: usize = fields.values().map(|&field| self[field].values).sum();
        if shape != Self::ROOT
            && fields.len() > MOST_SPARSE_KEYS
            && given < (fields.len() / 10).saturating_mul(objects)
        {
            self.make_dictionary(shape);
        }
        let Seen { element, entry, ref fields, .. } = self[shape];
        for field in fields.values().copied().collect::<Vec<_>>() {
            if self[field].values < objects {
                self[field].sorts |= sort::NULL;
            }
            self.settle(field);
        }
        element.into_iter().chain(entry).for_each(|part| self.settle(part));
    }

    pub(super) fn has_null(&self, shape: Shape) -> bool {
        self[shape].sorts & sort::NULL != 0
    }

    pub(super) fn layout(&self, shape: Shape) -> Layout<'_> {
        let seen = &self[shape];
        match (seen.sorts & !sort::NULL, seen.element, seen.entry) {
            (0, ..) => Layout::Mixed,
            (sort::ARRAY, Some(element), _) => Layout::Array(element),
            (sort::OBJECT, _, Some(entry)) => Layout::Dictionary(entry),
            (sort::OBJECT, _, None) => Layout::Object(&seen.fields),
            (sorts, ..) => match HOLDERS.iter().find(|(_, held)| sorts & !held == 0) {
                Some(&(ty, _)) if sorts < sort::DATE => Layout::Plain(ty),
                Some(&(ty, _)) => Layout::Text(ty),
                None => Layout::Mixed,
            },
        }
    }
}

impl std::ops::Index<Shape> for Shapes {
    type Output = Seen;

    #[inline]
    fn index(&self, shape: Shape) -> &Seen {
        &self.0[shape.0]
    }
}

impl std::ops::IndexMut<Shape> for Shapes {
    #[inline]
    fn index_mut(&mut self, shape: Shape) -> &mut Seen {
        &mut self.0[shape.0]
    }
}

/// A string counts as a date only if a date type keeps all that it says.
fn sort_of_text(text: &str) -> u16 {
    const TICK_DIGITS: usize = 7;
    let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
    let is_too_fine = || {
        fraction.bytes().take_while(u8::is_ascii_digit).skip(TICK_DIGITS).any(|digit| digit != b'0')
    };
    match DateTime::from_iso(text).filter(|_| !is_too_fine()) {
        None => sort::TEXT,
        Some(_) if !text.contains(':') => sort::DATE,
        Some(time) if time.kind == DateTimeKind::Unspecified => sort::TIME,
        Some(_) => sort::ZONED_TIME,
    }
}

#[cold]
fn too_large(number: Token<'_>) -> Diagnostic {
    let message = format!("{} is too large for any numeric type", describe(number));
    Diagnostic::new(codes::DATA_MISMATCH, message)
        .with_help("put it in quotes to keep it as a string")
}
