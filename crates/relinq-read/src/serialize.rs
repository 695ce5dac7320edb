//! Sending a Rust value to a [`Sink`], in the shape that `serde_json` would give it.

use std::fmt::{self, Display};

use relinq_base::{Diagnostic, Limit, Limits, with_stack};
use serde::ser::{self, Serialize};

use crate::codes;
use crate::json::Parser;
use crate::number::Number;
use crate::sink::{Result, Sink, Token};

/// `serde_json` passes raw JSON, and numbers of any precision, as structs with such names.
const JSON_TEXT: &str = "$serde_json::private::";

/// Sends `value` to `sink` as the events of the JSON that `serde_json` would write for it.
pub fn send_value<T: Serialize + ?Sized>(
    value: &T,
    sink: &mut impl Sink,
    limits: &Limits,
) -> Result {
    let mut sender = Sender { sink, limits, depth: 0, role: Role::Value, is_wanted: true };
    value.serialize(&mut sender).map_err(|SendError(error)| error)
}

#[derive(Debug)]
struct SendError(Diagnostic);

impl Display for SendError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for SendError {}

impl ser::Error for SendError {
    fn custom<T: Display>(message: T) -> Self {
        Self(Diagnostic::new(
            codes::DATA_MISMATCH,
            format!("the value cannot be serialised: {message}"),
        ))
    }
}

impl From<Diagnostic> for SendError {
    fn from(error: Diagnostic) -> Self {
        Self(error)
    }
}

type Sent<T = ()> = Result<T, SendError>;

/// What the next value is.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Value,
    Key,
    JsonText,
}

struct Sender<'s, S> {
    sink: &'s mut S,
    limits: &'s Limits,
    depth: u64,
    role: Role,
    /// Whether the sink wants the value of the last key.
    is_wanted: bool,
}

/// An array or object that has begun, perhaps inside the object that names its variant.
struct Open<'a, 's, S> {
    sender: &'a mut Sender<'s, S>,
    /// How many `end` events close it.
    levels: u8,
    is_wanted: bool,
}

impl<'s, S: Sink> Sender<'s, S> {
    #[inline]
    fn token(&mut self, token: Token<'_>) -> Sent {
        match self.role {
            Role::Value => Ok(self.sink.token(token)?),
            _ => self.token_in_role(token),
        }
    }

    fn token_in_role(&mut self, token: Token<'_>) -> Sent {
        self.is_wanted = match (std::mem::replace(&mut self.role, Role::Value), token) {
            (Role::JsonText, Token::String(text)) => {
                return Ok(Parser::new(text, self.limits).only_value(self.sink)?);
            }
            (_, Token::String(key)) => self.sink.key(key)?,
            (_, Token::Number(key)) => self.sink.key(&key.to_string())?,
            (_, Token::Bool(key)) => self.sink.key(&key.to_string())?,
            _ => return Err(ser::Error::custom("a key is not a string or a number")),
        };
        Ok(())
    }

    fn wide_integer(&mut self, value: impl TryInto<i64> + Display + Copy) -> Sent {
        match value.try_into() {
            Ok(narrow) => self.token(Token::Number(Number::Integer(narrow))),
            Err(_) => self.token(Token::Number(Number::Text(&value.to_string()))),
        }
    }

    #[inline]
    fn begin(&mut self, is_array: bool) -> Sent {
        if self.role != Role::Value {
            return self.token(Token::Null);
        }
        self.depth += 1;
        self.limits.check(Limit::Nesting, self.depth as usize)?;
        Ok(if is_array { self.sink.begin_array() } else { self.sink.begin_object().map(drop) }?)
    }

    #[inline]
    fn open<'a>(&'a mut self, is_array: bool) -> Sent<Open<'a, 's, S>> {
        self.begin(is_array)?;
        Ok(Open { sender: self, levels: 1, is_wanted: true })
    }

    /// Begins `{"variant": […]}` or `{"variant": {…}}`.
    fn open_variant<'a>(&'a mut self, variant: &str, is_array: bool) -> Sent<Open<'a, 's, S>> {
        self.begin(false)?;
        let is_wanted = self.sink.key(variant)?;
        if is_wanted {
            self.begin(is_array)?;
        }
        Ok(Open { sender: self, levels: 1 + u8::from(is_wanted), is_wanted })
    }
}

impl<S: Sink> Open<'_, '_, S> {
    #[inline]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Sent {
        // A stack that has room for one level has room for several, and asking costs time.
        match self.is_wanted {
            true if self.sender.depth.is_multiple_of(8) => {
                with_stack(|| value.serialize(&mut *self.sender))
            }
            true => value.serialize(&mut *self.sender),
            false => Ok(()),
        }
    }

    #[inline]
    fn field<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Sent {
        let is_text = self.sender.role == Role::JsonText;
        if is_text || self.is_wanted && self.sender.sink.key(key)? {
            self.element(value)
        } else {
            Ok(())
        }
    }

    #[inline]
    fn close(self) -> Sent {
        self.sender.depth -= u64::from(self.levels);
        Ok((0..self.levels).try_for_each(|_| self.sender.sink.end())?)
    }
}

macro_rules! tokens {
    ($($method:ident($($value:ident: $ty:ty),*) => $token:expr;)*) => {$(
        #[inline]
        fn $method(self, $($value: $ty),*) -> Sent {
            self.token($token)
        }
    )*};
}

impl<'a, 's, S: Sink> ser::Serializer for &'a mut Sender<'s, S> {
    type Ok = ();
    type Error = SendError;
    type SerializeSeq = Open<'a, 's, S>;
    type SerializeTuple = Open<'a, 's, S>;
    type SerializeTupleStruct = Open<'a, 's, S>;
    type SerializeTupleVariant = Open<'a, 's, S>;
    type SerializeMap = Open<'a, 's, S>;
    type SerializeStruct = Open<'a, 's, S>;
    type SerializeStructVariant = Open<'a, 's, S>;

    tokens! {
        serialize_bool(value: bool) => Token::Bool(value);
        serialize_i8(value: i8) => Token::Number(Number::Integer(value.into()));
        serialize_i16(value: i16) => Token::Number(Number::Integer(value.into()));
        serialize_i32(value: i32) => Token::Number(Number::Integer(value.into()));
        serialize_i64(value: i64) => Token::Number(Number::Integer(value));
        serialize_u8(value: u8) => Token::Number(Number::Integer(value.into()));
        serialize_u16(value: u16) => Token::Number(Number::Integer(value.into()));
        serialize_u32(value: u32) => Token::Number(Number::Integer(value.into()));
        serialize_f32(value: f32) => Token::Number(Number::Float(value));
        serialize_f64(value: f64) => Token::Number(Number::Double(value));
        serialize_char(value: char) => Token::String(value.encode_utf8(&mut [0; 4]));
        serialize_str(value: &str) => Token::String(value);
        serialize_none() => Token::Null;
        serialize_unit() => Token::Null;
        serialize_unit_struct(_name: &'static str) => Token::Null;
        serialize_unit_variant(_name: &'static str, _index: u32, variant: &'static str) => Token::String(variant);
    }

    fn serialize_u64(self, value: u64) -> Sent {
        self.wide_integer(value)
    }

    fn serialize_i128(self, value: i128) -> Sent {
        self.wide_integer(value)
    }

    fn serialize_u128(self, value: u128) -> Sent {
        self.wide_integer(value)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Sent {
        self.collect_seq(bytes)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Sent {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Sent {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Sent {
        let mut object = self.open(false)?;
        object.field(variant, value)?;
        object.close()
    }

    fn serialize_seq(self, _: Option<usize>) -> Sent<Open<'a, 's, S>> {
        self.open(true)
    }

    fn serialize_tuple(self, _: usize) -> Sent<Open<'a, 's, S>> {
        self.open(true)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Sent<Open<'a, 's, S>> {
        self.open(true)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Sent<Open<'a, 's, S>> {
        self.open_variant(variant, true)
    }

    fn serialize_map(self, _: Option<usize>) -> Sent<Open<'a, 's, S>> {
        self.open(false)
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, _: usize) -> Sent<Open<'a, 's, S>> {
        if !name.starts_with(JSON_TEXT) || self.role != Role::Value {
            return self.open(false);
        }
        self.role = Role::JsonText;
        Ok(Open { sender: self, levels: 0, is_wanted: true })
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Sent<Open<'a, 's, S>> {
        self.open_variant(variant, false)
    }
}

macro_rules! open_as {
    ($($compound:ident::$method:ident($($key:ident)?) => $step:ident;)*) => {$(
        impl<S: Sink> ser::$compound for Open<'_, '_, S> {
            type Ok = ();
            type Error = SendError;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Sent {
                self.$step($($key,)? value)
            }

            #[inline]
            fn end(self) -> Sent {
                self.close()
            }
        }
    )*};
}

open_as! {
    SerializeSeq::serialize_element() => element;
    SerializeTuple::serialize_element() => element;
    SerializeTupleStruct::serialize_field() => element;
    SerializeTupleVariant::serialize_field() => element;
    SerializeStruct::serialize_field(key) => field;
    SerializeStructVariant::serialize_field(key) => field;
}

impl<S: Sink> ser::SerializeMap for Open<'_, '_, S> {
    type Ok = ();
    type Error = SendError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Sent {
        self.sender.role = Role::Key;
        key.serialize(&mut *self.sender)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Sent {
        if self.sender.is_wanted { self.element(value) } else { Ok(()) }
    }

    fn end(self) -> Sent {
        self.close()
    }
}
