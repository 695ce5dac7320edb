//! JavaScript's standard library: tables of what each kind of value has, and how each member is lowered.

mod array;
mod collection;
mod date;
mod date_text;
mod global;
mod linq;
mod locale;
mod math;
mod number;
mod object;
mod property;
mod record;
mod regex;
mod string;

use std::ops::Index;

use relinq_syntax::ast::Argument;
use relinq_types::{DefId, Type};

pub(super) use self::global::Namespace;
pub(super) use self::number::parse_number;
pub(super) use self::object::Properties;
pub(super) use self::regex::Pattern;
use super::Lowering;
use super::value::{Absent, Kind, Term};
use crate::binder::Bound;
use crate::codes;

/// A function or a method of the standard library.
pub(super) struct Builtin {
    pub(super) name: &'static str,
    /// The fewest and the most arguments. One that takes any number gets them as one array.
    pub(super) arity: Option<(usize, usize)>,
    lower: Lower,
}

type Lower = fn(&mut Lowering<'_, '_>, Call<'_>) -> Bound<Term>;

const fn method(name: &'static str, fewest: usize, most: usize, lower: Lower) -> Builtin {
    Builtin { name, arity: Some((fewest, most)), lower }
}

const fn variadic(name: &'static str, lower: Lower) -> Builtin {
    Builtin { name, arity: None, lower }
}

impl Builtin {
    pub(super) fn is_unary(&self) -> bool {
        matches!(self.arity, Some((_, 1)))
    }
}

/// The operands of a builtin. Indexing gives the arguments that it requires.
#[derive(Clone, Copy)]
struct Call<'c> {
    name: &'static str,
    this: Term,
    arguments: &'c [Term],
}

impl Call<'_> {
    /// An argument, unless it is left out or `undefined`.
    fn optional(self, position: usize) -> Option<Term> {
        self.arguments
            .get(position)
            .copied()
            .filter(|it| !(it.kind == Kind::Nothing && it.is_undefined()))
    }
}

impl Index<usize> for Call<'_> {
    type Output = Term;

    fn index(&self, position: usize) -> &Term {
        &self.arguments[position]
    }
}

/// The methods of a value of this kind.
fn methods_of(kind: Kind) -> &'static [Builtin] {
    match kind {
        _ if kind.is_array() => array::METHODS,
        _ if kind.is_text() => string::METHODS,
        _ if kind.is_number() => number::METHODS,
        Kind::Bool => number::BOOLEAN_METHODS,
        Kind::Date => date::METHODS,
        Kind::Set(_) => collection::SET_METHODS,
        Kind::Map(_) => collection::MAP_METHODS,
        Kind::Regex(_) => regex::METHODS,
        Kind::Object(_) | Kind::Instance | Kind::Record(_) => object::METHODS,
        _ => &[],
    }
}

fn find<'t>(table: &'t [Builtin], name: &str) -> Option<&'t Builtin> {
    table.iter().find(|builtin| builtin.name == name)
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        receiver: Option<Term>,
        arguments: &[Term],
    ) -> Bound<Term> {
        let (fewest, most) = builtin.arity.unwrap_or((1, 1));
        if !(fewest..=most).contains(&arguments.len()) {
            let count = match (fewest, most) {
                (_, 0) => "no arguments".to_owned(),
                (1, 1) => "one argument".to_owned(),
                _ if fewest == most => format!("{most} arguments"),
                _ => format!("from {fewest} to {most} arguments"),
            };
            return Err(self.error(
                codes::NO_OVERLOAD,
                format!("in a query, `{}` takes {count}", builtin.name),
                None,
            ));
        }
        let this = receiver.unwrap_or_else(|| self.undefined());
        (builtin.lower)(self, Call { name: builtin.name, this, arguments })
    }

    pub(super) fn call_method(
        &mut self,
        receiver: Term,
        name: &str,
        arguments: &'a [Argument],
    ) -> Bound<Term> {
        match receiver.kind {
            Kind::Union(_) => self.by_variant(receiver.with_absent(Absent::Never), |this, it| {
                this.call_method(it, name, arguments)
            }),
            Kind::Any => self.call_on_data(receiver, name, arguments),
            kind => match find(methods_of(kind), name) {
                // An invalid date has methods too.
                Some(builtin) if receiver.absent == Absent::InvalidDate => {
                    self.call_with(builtin, Some(receiver), arguments)
                }
                Some(builtin) => self
                    .present(receiver)
                    .and_then(|receiver| self.call_with(builtin, Some(receiver), arguments)),
                None if kind.is_array() && linq::is_operator(name) => {
                    let (source, arguments) = (self.iterate(receiver)?, self.arguments(arguments)?);
                    self.linq(source, name, &arguments)
                }
                None => Err(self.unknown_method(receiver, name)),
            },
        }
    }

    /// A method of data whose type varies. The method's name tells which type it must have.
    fn call_on_data(
        &mut self,
        receiver: Term,
        name: &str,
        arguments: &'a [Argument],
    ) -> Bound<Term> {
        let list = self.types.named(DefId::IENUMERABLE, &[Type::OBJECT]);
        let call_as = |this: &mut Self, receiver: Term, ty: Type| {
            this.assume(receiver, ty).and_then(|it| this.call_method(it, name, arguments))
        };
        match [string::METHODS, array::METHODS, number::METHODS]
            .map(|table| find(table, name).is_some())
        {
            [true, true, true] if arguments.is_empty() => self.text_of(receiver),
            [true, true, _] => {
                let receiver = self.hold(receiver);
                let is_text = csharp!(self, "receiver is string", receiver)?;
                self.branch(
                    is_text,
                    |this| call_as(this, receiver, Type::STRING),
                    |this| call_as(this, receiver, list),
                )
            }
            [true, ..] => call_as(self, receiver, Type::STRING),
            [_, _, true] => self
                .number_of(receiver)
                .and_then(|number| self.call_method(number, name, arguments)),
            _ => call_as(self, receiver, list),
        }
    }

    /// An argument that must be a constant string.
    fn required_text(&mut self, argument: Term, what: &str) -> Bound<String> {
        self.constant_string(argument).ok_or_else(|| {
            self.unsupported(&format!("{what} that is computed"), "write it as a string literal")
        })
    }

    /// An argument that must be a constant whole number within `range`.
    fn required_integer(
        &mut self,
        argument: Term,
        range: std::ops::RangeInclusive<i64>,
        what: &str,
    ) -> Bound<i64> {
        let value =
            self.constant_number(argument).map(|it| it as i64).filter(|it| range.contains(it));
        value.ok_or_else(|| {
            self.unsupported(
                &format!("this as {what}"),
                &format!("write a number from {} to {}", range.start(), range.end()),
            )
        })
    }
}
