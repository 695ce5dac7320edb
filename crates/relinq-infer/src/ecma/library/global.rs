//! The global object (§19).

use relinq_base::Name;

use super::{Builtin, array, collection, date, find, math, method, number, object, regex, string};
use crate::binder::{Bound, Reported};
use crate::ecma::Lowering;
use crate::ecma::syntax::Function;
use crate::ecma::value::Term;
use crate::{CompletionKind, codes};

/// A global that has members of its own, such as `Math`.
pub(in crate::ecma) struct Namespace {
    pub(in crate::ecma) name: &'static str,
    pub(super) functions: &'static [Builtin],
    pub(super) constants: &'static [(&'static str, f64)],
}

const NAMESPACES: &[Namespace] = &[
    math::MATH,
    number::NUMBER,
    object::OBJECT,
    array::ARRAY,
    date::DATE,
    string::STRING,
    collection::MAP,
];

const FUNCTIONS: &[Builtin] = &[
    method("Boolean", 1, 1, |l, c| l.truth_of(c[0])),
    method("Number", 1, 1, |l, c| l.number_of(c[0])),
    method("String", 1, 1, |l, c| l.text_of(c[0])),
    method("isFinite", 1, 1, |l, c| l.number_of(c[0]).and_then(|it| l.is_finite(it))),
    method("isNaN", 1, 1, |l, c| l.number_of(c[0]).and_then(|it| l.is_nan(it))),
    array::CONSTRUCTOR,
    number::PARSE_FLOAT,
    number::PARSE_INT,
    regex::CONSTRUCTOR,
];

const CONSTRUCTORS: &[Builtin] = &[
    array::CONSTRUCTOR,
    date::CONSTRUCTOR,
    collection::NEW_SET,
    collection::NEW_MAP,
    regex::CONSTRUCTOR,
];

/// Globals that a query cannot use as they stand, and what to write instead.
const REFUSED: &[(&str, &str)] = &[
    ("BigInt", "whole numbers are exact up to 64 bits as they are"),
    ("Date", "write `new Date(…)`"),
    ("Intl", "write `localeCompare` or `toFixed`, or format the result in the client"),
    ("JSON", "a result is JSON already; to compare objects, compare their members"),
    ("Map", "write `new Map(…)`"),
    ("Math", "call one of its functions, such as `Math.round(x)`"),
    ("Object", "call one of its functions, such as `Object.keys(x)`"),
    ("Promise", "a query is not asynchronous"),
    ("Set", "write `new Set(…)`"),
    ("console", "a query has no effects: return the value"),
];

impl Namespace {
    pub(in crate::ecma) fn named(name: &str) -> Option<&'static Self> {
        NAMESPACES.iter().find(|namespace| namespace.name == name)
    }
}

impl Lowering<'_, '_> {
    pub(in crate::ecma) fn global(&mut self, name: &str) -> Option<Term> {
        Some(match name {
            "undefined" => self.undefined(),
            "NaN" => self.number(f64::NAN),
            "Infinity" => self.number(f64::INFINITY),
            _ => self.function_term(Function::Builtin(find(FUNCTIONS, name)?)),
        })
    }

    pub(in crate::ecma) fn global_names() -> impl Iterator<Item = &'static str> {
        let functions = FUNCTIONS.iter().chain(CONSTRUCTORS).map(|function| function.name);
        functions.chain(NAMESPACES.iter().map(|namespace| namespace.name)).chain([
            "undefined",
            "NaN",
            "Infinity",
        ])
    }

    pub(in crate::ecma) fn refuse_global(&mut self, name: &str) -> Option<Reported> {
        let (_, help) = REFUSED.iter().find(|(refused, _)| *refused == name)?;
        Some(self.unsupported(&format!("`{name}` like this"), help))
    }

    pub(in crate::ecma) fn constructor(&mut self, name: &str) -> Bound<&'static Builtin> {
        find(CONSTRUCTORS, name).ok_or_else(|| {
            let first = name.split('.').next().unwrap_or(name);
            self.refuse_global(first).unwrap_or_else(|| {
                self.error(codes::CANNOT_CREATE, format!("a query cannot make a `{name}`"), Some("it can make a `Date`, `Set`, `Map` or `RegExp`, or write an object literal"))
            })
        })
    }

    pub(in crate::ecma) fn static_member(
        &mut self,
        namespace: &'static Namespace,
        name: &str,
    ) -> Bound<Term> {
        if let Some(function) = find(namespace.functions, name) {
            return Ok(self.function_term(Function::Builtin(function)));
        }
        if let Some(&(_, value)) =
            namespace.constants.iter().find(|(constant, _)| *constant == name)
        {
            return Ok(self.number(value));
        }
        let functions = namespace.functions.iter().map(|it| (it.name, CompletionKind::Method));
        let constants = namespace.constants.iter().map(|it| (it.0, CompletionKind::Property));
        let known: Vec<_> = functions
            .chain(constants)
            .map(|(name, kind)| (Name::new_static(name), kind, None))
            .collect();
        Err(self.no_such_member(&format!("`{}`", namespace.name), name, &known))
    }
}
