//! Making the value of a known type from the events of its data.

mod collection;
mod faults;
mod share;
mod subtype;

use std::mem;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use relinq_types::Type;

use super::forms::{Collect, Compound, Field, Form, Likeness, Target};
use super::reader::DataReader;
use super::scalar;
use super::sink::{Sink, TYPE_KEY, Taken, Token};
use super::spent::Spent;
use crate::memory::Allowance;
use crate::value::{List, Object, Table, Value};

/// An array or object that has begun.
pub(super) enum Frame {
    Sequence {
        ty: Type,
        element: Target,
        collect: Collect,
        items: Vec<Value>,
    },
    /// The last pair waits for its value. With `may_name_type`, `$type` makes it an object after all.
    Dictionary {
        ty: Type,
        key: Target,
        value: Target,
        pairs: Vec<(Value, Value)>,
        may_name_type: bool,
    },
    /// A collection of the model, whose elements the next frame gathers.
    Collection {
        class: usize,
    },
    /// Its slots begin at `base` in [`Stacks::slots`]. `field` is the one being read, if any.
    /// `declared` is the class that it began as, once a key has named its type.
    Object {
        class: usize,
        declared: Option<usize>,
        base: usize,
        field: Option<usize>,
        has_keys: bool,
    },
}

/// What a builder works on, which is kept from one value to the next to save allocating it.
#[derive(Default)]
pub(super) struct Stacks {
    frames: Vec<Frame>,
    /// A slot is null until it is given, or its object ends.
    slots: Vec<Value>,
    /// How each of the slots was given.
    given: Vec<Likeness>,
}

pub(super) struct Builder<'r> {
    reader: &'r mut DataReader,
    stacks: Stacks,
    /// Where the next value goes.
    next: Target,
    result: Value,
    /// Whether other queries will see the value, so that its types must be the model's.
    is_shared: bool,
    spent: Spent,
}

impl<'r> Builder<'r> {
    pub(super) fn new(reader: &'r mut DataReader, ty: Type) -> Self {
        let (stacks, next) = (mem::take(&mut reader.stacks), reader.forms.target(ty));
        let is_shared = reader.forms.types.is_of_model(ty);
        Self { reader, stacks, next, result: Value::Null, is_shared, spent: Spent::default() }
    }

    /// The value, once all of its events have come.
    pub(super) fn finish(self) -> Value {
        self.reader.stacks = self.stacks;
        self.result
    }

    #[inline(always)]
    fn put(&mut self, value: Value) {
        match self.stacks.frames.last_mut() {
            Some(&mut Frame::Object { class, base, field: Some(field), .. }) => {
                self.stacks.slots[base + self.reader.forms.classes[class].fields[field].slot] =
                    value;
            }
            Some(Frame::Sequence { element, items, .. }) => {
                self.next = *element;
                items.push(value);
            }
            Some(Frame::Dictionary { pairs, .. }) => {
                if let Some((_, waiting)) = pairs.last_mut() {
                    *waiting = value;
                }
            }
            Some(Frame::Object { .. } | Frame::Collection { .. }) | None => self.result = value,
        }
    }

    /// How `target` is read if it has parts. Where anything may stand, it is read as `any`.
    #[inline]
    fn compound(
        &mut self,
        target: Target,
        any: fn(&relinq_types::Types) -> Type,
    ) -> Taken<Compound> {
        let target = match target.form {
            Form::Any => self.reader.forms.target(any(&self.reader.forms.types)),
            _ => target,
        };
        let Form::Compound(index) = target.form else { return Ok(Compound::NotData) };
        if self.is_shared && self.reader.is_beyond_model(target.ty) {
            return Err(self.beyond_model(target.ty));
        }
        if let Compound::Unprepared = self.reader.forms.compounds[index] {
            self.reader.prepare(index, target.ty);
        }
        Ok(self.reader.forms.compounds[index])
    }

    #[inline(always)]
    fn read(&self, target: Target, token: Token<'_>) -> Option<Value> {
        match (target.form, token) {
            (_, Token::Null) => target.admits_null.then_some(Value::Null),
            (Form::Primitive(ty), _) => scalar::primitive(ty, token),
            (Form::Enum(index), _) => {
                self.reader.forms.enums[index].read(&self.reader.forms.types, token)
            }
            (Form::Any, _) => scalar::any(token),
            (Form::Compound(_), Token::String(text)) => self.read_bytes(target.ty, text),
            (Form::Compound(_) | Form::TypeName | Form::Discriminator(_), _) => None,
        }
    }

    /// .NET writes a `byte[]` in Base64.
    fn read_bytes(&self, ty: Type, text: &str) -> Option<Value> {
        self.reader.forms.types.as_array(ty).filter(|&array| array == (Type::BYTE, 1))?;
        Some(
            List::new(
                ty,
                BASE64_STANDARD.decode(text).ok()?.into_iter().map(Value::Byte).collect(),
            )
            .into(),
        )
    }

    fn open_object(&mut self, class: usize) -> Taken {
        let Stacks { frames, slots, given } = &mut self.stacks;
        let template = &self.reader.forms.classes[class].template;
        self.spent.on_slots(template.len());
        self.spent.check(&self.reader.limits)?;
        frames.push(Frame::Object {
            class,
            declared: None,
            base: slots.len(),
            field: None,
            has_keys: false,
        });
        slots.extend(template.iter().map(|_| Value::Null));
        given.resize(slots.len(), Likeness::Missing);
        Ok(())
    }

    /// Takes a key that is not one of the members of `class`, and says whether its value is wanted.
    fn foreign_key(&mut self, class: usize, key: &str) -> Taken<bool> {
        let class = &self.reader.forms.classes[class];
        match key {
            _ if let Some(member) = class.unstorable(key) => {
                return Err(self.unstorable(class.ty, member));
            }
            TYPE_KEY => self.next = Target::type_name(class.ty, Form::TypeName),
            "$ref" | "$values" => return Err(self.reference(key)),
            _ => {}
        }
        Ok(key == TYPE_KEY)
    }

    fn close_object(&mut self, index: usize, base: usize) -> Taken<Value> {
        let class = &self.reader.forms.classes[index];
        if class.is_abstract || class.unknown_key.is_some() {
            return Err(self.unreadable(index));
        }
        let Stacks { slots, given, .. } = &mut self.stacks;
        let members = slots[base..].iter_mut().zip(&class.template).zip(&given[base..]);
        for ((slot, initial), _) in members.filter(|(_, given)| **given == Likeness::Missing) {
            slot.clone_from(initial);
        }
        let ty = class.ty;
        if !class.fresh.is_empty() || class.recipe.is_some() {
            self.compute_slots(index, base)?;
        }
        self.stacks.given.truncate(base);
        Ok(Object::new(ty, self.stacks.slots.drain(base..)).into())
    }

    /// Runs the model's code for the missing slots that differ from one object to the next.
    fn compute_slots(&mut self, class: usize, base: usize) -> Taken {
        let DataReader { forms, limits, .. } = &*self.reader;
        let (class, memory) = (&forms.classes[class], Allowance::new(limits.memory));
        let (slots, given) = (&mut self.stacks.slots, &self.stacks.given[base..]);
        for fresh in class.fresh.iter().filter(|fresh| given[fresh.slot] == Likeness::Missing) {
            if let Some((value, _)) = fresh.evaluate(limits, &mut self.spent) {
                slots[base + fresh.slot] = value;
            }
        }
        if let Some(recipe) = &class.recipe {
            let outcome =
                recipe.apply(&forms.types, limits, &mut self.spent, &mut slots[base..], given);
            slots.truncate(base + recipe.slot_count);
            outcome.map_err(|cause| self.not_made(class.ty, &cause))?;
        }
        self.spent.on_memory(memory.taken());
        self.spent.check(limits)
    }

    fn close_sequence(&self, ty: Type, collect: Collect, mut items: Vec<Value>) -> Taken<Value> {
        items.shrink_to_fit();
        match collect {
            Collect::List => Ok(List::new(ty, items).into()),
            Collect::Set => Ok(Table::set(ty, items).into()),
            Collect::Grid(rank) => grid(ty, rank, &items).ok_or_else(|| self.ragged(ty)),
            Collect::Pairs => {
                let pair = |item: &Value| match item {
                    Value::Object(pair) => {
                        <&[Value; 2]>::try_from(pair.slots()).ok().cloned().map(Into::into)
                    }
                    _ => None,
                };
                self.close_dictionary(ty, items.iter().filter_map(pair).collect())
            }
        }
    }

    fn close_dictionary(&self, ty: Type, pairs: Vec<(Value, Value)>) -> Taken<Value> {
        let count = pairs.iter().filter(|(key, _)| !key.is_null()).count();
        let has_null = count < pairs.len();
        let table = Table::dictionary(ty, pairs);
        if has_null || table.keys().len() < count {
            Err(self.repeated_keys(has_null))
        } else {
            Ok(table.into())
        }
    }
}

impl Sink for Builder<'_> {
    type Share = share::Elements;

    #[inline(always)]
    fn token(&mut self, token: Token<'_>) -> Taken {
        match self.read(self.next, token) {
            Some(value) => self.put(value),
            None => {
                return match self.next.form {
                    Form::TypeName => self.take_type_name(token),
                    Form::Discriminator(declared) => self.take_discriminator(declared, token),
                    _ => Err(self.misfit_token(self.next, token)),
                };
            }
        }
        Ok(())
    }

    fn begin_array(&mut self) -> Taken {
        let (ty, element, collect) =
            match self.compound(self.next, relinq_types::Types::dynamic_list)? {
                Compound::Sequence { ty, element, collect } => (ty, element, collect),
                Compound::Class(class) if self.open_collection(class) => return self.begin_array(),
                Compound::Dictionary { ty, pair, .. } => (ty, pair, Collect::Pairs),
                _ => return Err(self.misfit(self.next, "an array", None)),
            };
        self.stacks.frames.push(Frame::Sequence { ty, element, collect, items: Vec::new() });
        self.next = element;
        Ok(())
    }

    #[inline]
    fn begin_object(&mut self) -> Taken<bool> {
        match self.compound(self.next, relinq_types::Types::dynamic_dictionary)? {
            Compound::Class(class) if !self.has_members(class) && self.open_collection(class) => {
                self.begin_object()
            }
            Compound::Class(class) => {
                self.open_object(class)?;
                let class = &self.reader.forms.classes[class];
                Ok(class.has_subclasses || class.polymorphism.is_some())
            }
            Compound::Dictionary { ty, key, value, .. } => {
                let may_name_type = self.next.ty == Type::OBJECT;
                self.stacks.frames.push(Frame::Dictionary {
                    ty,
                    key,
                    value,
                    pairs: Vec::new(),
                    may_name_type,
                });
                Ok(may_name_type)
            }
            _ => Err(self.misfit(self.next, "an object", None)),
        }
    }

    fn names_type(&self, key: &str) -> bool {
        let Some(&Frame::Object { class, .. }) = self.stacks.frames.last() else {
            return key == TYPE_KEY;
        };
        key == TYPE_KEY || self.reader.forms.classes[class].is_discriminator(key)
    }

    #[inline]
    fn key(&mut self, text: &str) -> Taken<bool> {
        match self.stacks.frames.last_mut() {
            Some(Frame::Object { class: index, declared, base, field, has_keys }) => {
                let (classes, first) = (&mut self.reader.forms.classes, declared.unwrap_or(*index));
                let found = classes[*index].find(text, field.map_or(0, |last| last + 1));
                // When a discriminator comes again, it may give a member too.
                if classes[first].is_discriminator(text) && (declared.is_none() || found.is_none())
                {
                    (*field, self.next) =
                        (None, Target::type_name(classes[first].ty, Form::Discriminator(first)));
                    return Ok(true);
                }
                let class = &classes[*index];
                let Some((position, likeness)) = found else {
                    *has_keys |= text != TYPE_KEY;
                    *field = field.filter(|_| !text.starts_with('$'));
                    let index = *index;
                    return self.foreign_key(index, text);
                };
                (*field, *has_keys, self.next) =
                    (Some(position), true, class.fields[position].target);
                let given = &mut self.stacks.given[*base + class.fields[position].slot];
                let before = mem::replace(given, likeness.max(*given));
                if before == likeness && likeness != Likeness::Alias {
                    Err(self.repeated_member())
                } else {
                    Ok(before < likeness)
                }
            }
            Some(Frame::Dictionary { pairs, may_name_type: true, .. })
                if text == TYPE_KEY && pairs.is_empty() =>
            {
                self.next = Target::type_name(Type::OBJECT, Form::TypeName);
                Ok(true)
            }
            Some(&mut Frame::Dictionary { key, value, .. }) => {
                let token = Token::String(text);
                let read = self.read(key, token);
                let is_read = read.is_some();
                if let Some(Frame::Dictionary { pairs, .. }) = self.stacks.frames.last_mut() {
                    pairs.push((read.unwrap_or_else(|| text.into()), Value::Null));
                }
                self.next = value;
                if is_read { Ok(true) } else { Err(self.misfit_key(key, token)) }
            }
            Some(Frame::Sequence { .. } | Frame::Collection { .. }) | None => Ok(false),
        }
    }

    #[inline(always)]
    fn expected_key(&mut self, text: &[u8]) -> Option<usize> {
        let Some(Frame::Object { class, base, field, has_keys, .. }) =
            self.stacks.frames.last_mut()
        else {
            return None;
        };
        let index = field.map_or(0, |last| last + 1);
        let Field { spelling, slot, target, .. } =
            self.reader.forms.classes[*class].fields.get(index)?;
        let given = &mut self.stacks.given[*base + slot];
        let length = spelling.quoted.as_ref()?.length_in(text)?;
        (*given == Likeness::Missing).then(|| {
            (*given, *field, *has_keys) = (spelling.likeness, Some(index), true);
            self.next = *target;
            length
        })
    }

    #[inline]
    fn end(&mut self) -> Taken {
        let value = match self.stacks.frames.pop() {
            Some(Frame::Object { class, base, .. }) => self.close_object(class, base)?,
            Some(Frame::Sequence { ty, collect, items, .. }) => {
                self.close_sequence(ty, collect, items).and_then(|it| self.close_collection(it))?
            }
            Some(Frame::Dictionary { ty, pairs, .. }) => {
                self.close_dictionary(ty, pairs).and_then(|it| self.close_collection(it))?
            }
            Some(Frame::Collection { .. }) | None => return Ok(()),
        };
        self.put(value);
        Ok(())
    }

    fn share(&self) -> Option<Self::Share> {
        self.share_elements()
    }

    fn absorb(&mut self, share: Self::Share) -> bool {
        self.absorb_elements(share)
    }
}

/// The rectangular array with these rows, if they are all there and of one shape.
fn grid(ty: Type, rank: u8, rows: &[Value]) -> Option<Value> {
    let (mut shape, mut items) = (None, Vec::new());
    for row in rows {
        let Value::List(row) = row else { return None };
        let lengths = row.lengths().map_or_else(|| vec![row.items().len()], <[usize]>::to_vec);
        if *shape.get_or_insert_with(|| lengths.clone()) != lengths {
            return None;
        }
        items.extend_from_slice(row.items());
    }
    let inner = shape.unwrap_or_else(|| vec![0; usize::from(rank) - 1]);
    Some(List::grid(ty, [vec![rows.len()], inner].concat(), items).into())
}
