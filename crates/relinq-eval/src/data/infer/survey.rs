//! Looking at every value of the data to find its [`Shapes`].

use super::shape::{MOST_KEYS, Shape, Shapes, sort};
use crate::data::json::Stretch;
use crate::data::key::QuotedKey;
use crate::data::sink::{Share, Sink, Taken, Token};

/// What lies deeper than this is `dynamic`. It also bounds the recursion over shapes.
const DEEPEST: usize = 48;

/// Beyond this many shapes, new arrays and objects are `dynamic`: a tree whose children have names
/// would otherwise have a class for every node.
const MOST_SHAPES: usize = 200_000;

/// With more shapes than this, copying them would cost more than a second thread saves.
const MOST_SHARED_SHAPES: usize = 2000;

#[derive(Clone, Copy)]
enum Open {
    Array {
        element: Shape,
    },
    /// `expected` is the position of the key that most likely comes next.
    Object {
        shape: Shape,
        expected: usize,
    },
    Unseen,
}

pub(super) struct Survey {
    shapes: Shapes,
    open: Vec<Open>,
    /// The place of the next value.
    next: Shape,
}

impl Default for Survey {
    fn default() -> Self {
        Self { shapes: Shapes::default(), open: Vec::new(), next: Shapes::ROOT }
    }
}

impl Survey {
    pub(super) fn finish(mut self) -> Shapes {
        self.shapes.settle(Shapes::ROOT);
        self.shapes
    }

    /// Notes an array or object, and says whether its parts are to be looked at.
    #[inline]
    fn begin(&mut self, bit: u16) -> bool {
        let is_crowded = match self.open.len() {
            0 => false,
            // The keys of `ctx` cannot become a dictionary, so its later members become `dynamic`.
            1 => self.shapes[Shapes::ROOT].fields.len() > MOST_KEYS,
            // The rows of each file keep their class.
            2 => false,
            _ => self.shapes.count() > MOST_SHAPES,
        };
        let seen = &mut self.shapes[self.next];
        let is_seen = self.next != Shapes::UNSEEN
            && self.open.len() < DEEPEST
            && (seen.sorts & bit != 0 || !is_crowded);
        seen.values += 1;
        seen.sorts |= if is_seen { bit } else { sort::UNSEEN };
        if !is_seen {
            self.open.push(Open::Unseen);
            self.next = Shapes::UNSEEN;
        }
        is_seen
    }

    /// The position and the shape of a key.
    fn find_key(&mut self, object: Shape, key: &str) -> (usize, Shape) {
        let seen = &self.shapes[object];
        if let Some((position, _, &field)) = seen.fields.get_full(key) {
            return (position, field);
        } else if seen.entry.is_some() || seen.fields.len() >= MOST_KEYS && object != Shapes::ROOT {
            return (0, self.shapes.make_dictionary(object));
        }
        let field = self.shapes.add();
        self.shapes[field].key = QuotedKey::new(key);
        (self.shapes[object].fields.insert_full(key.into(), field).0, field)
    }
}

/// A share only counts. The order in which places are found matters, so one thread finds them all.
impl Share for Survey {
    fn read(&mut self, stretch: Stretch<'_>) -> Option<usize> {
        let count = self.shapes.count();
        stretch.send(self).filter(|_| self.shapes.count() == count)
    }
}

impl Sink for Survey {
    type Share = Self;

    #[inline(always)]
    fn token(&mut self, token: Token<'_>) -> Taken {
        self.shapes.note(self.next, token)
    }

    fn begin_array(&mut self) -> Taken {
        if self.begin(sort::ARRAY) {
            let element = self.shapes[self.next].element.unwrap_or_else(|| self.shapes.add());
            self.shapes[self.next].element = Some(element);
            self.open.push(Open::Array { element });
            self.next = element;
        }
        Ok(())
    }

    #[inline]
    fn begin_object(&mut self) -> Taken<bool> {
        if self.begin(sort::OBJECT) {
            self.shapes[self.next].objects += 1;
            self.open.push(Open::Object { shape: self.next, expected: 0 });
        }
        Ok(false)
    }

    fn key(&mut self, key: &str) -> Taken<bool> {
        let Some(&Open::Object { shape, expected }) = self.open.last() else { return Ok(false) };
        let (position, field) = match self.shapes[shape].fields.get_index(expected) {
            Some((known, &field)) if known == key => (expected, field),
            _ => self.find_key(shape, key),
        };
        if let Some(Open::Object { expected, .. }) = self.open.last_mut() {
            *expected = position + 1;
        }
        self.next = field;
        Ok(true)
    }

    #[inline(always)]
    fn expected_key(&mut self, text: &[u8]) -> Option<usize> {
        let Some(Open::Object { shape, expected }) = self.open.last_mut() else { return None };
        let (_, &field) = self.shapes[*shape].fields.get_index(*expected)?;
        let length = self.shapes[field].key.as_ref()?.length_in(text)?;
        (*expected, self.next) = (*expected + 1, field);
        Some(length)
    }

    #[inline]
    fn end(&mut self) -> Taken {
        self.open.pop();
        self.next = if let Some(&Open::Array { element }) = self.open.last() {
            element
        } else {
            Shapes::UNSEEN
        };
        Ok(())
    }

    fn share(&self) -> Option<Self> {
        (self.shapes.count() <= MOST_SHARED_SHAPES).then(|| Self {
            shapes: self.shapes.uncounted(),
            open: self.open.clone(),
            next: self.next,
        })
    }

    fn absorb(&mut self, share: Self) -> bool {
        let has_same_places = share.shapes.count() == self.shapes.count();
        if has_same_places {
            self.shapes.add_counts(&share.shapes);
        }
        has_same_places
    }
}
