//! The forms of `ecma` as text.

use super::{Child, all};
use crate::ast::{Ecma, Property, PropertyKey};

pub(super) fn label(form: &Ecma) -> String {
    match form {
        Ecma::Template { head, holes } => {
            let rest: String = holes.iter().map(|(_, text)| format!("${{}}{text}")).collect();
            format!("Template {:?}", format!("{head}{rest}"))
        }
        Ecma::Regex { pattern, flags } => format!("Regex /{pattern}/{flags}"),
        Ecma::BigInt(value) => format!("BigInt {value}"),
        Ecma::Spread(_) => "Spread".into(),
        Ecma::Object(_) => "Object".into(),
        Ecma::TypeOf(_) => "TypeOf".into(),
        Ecma::Void(_) => "Void".into(),
        Ecma::Power { .. } => "Binary **".into(),
        Ecma::UnsignedShift { .. } => "Binary >>>".into(),
        Ecma::In { .. } => "In".into(),
        Ecma::InstanceOf { .. } => "InstanceOf".into(),
        Ecma::Sequence { .. } => "Sequence".into(),
    }
}

pub(super) fn children(form: &Ecma) -> Vec<Child> {
    match *form {
        Ecma::Regex { .. } | Ecma::BigInt(_) => Vec::new(),
        Ecma::Template { ref holes, .. } => {
            holes.iter().map(|&(value, _)| (String::new(), Some(value))).collect()
        }
        Ecma::Object(ref properties) => properties.iter().flat_map(property).collect(),
        Ecma::Spread(operand) | Ecma::TypeOf(operand) | Ecma::Void(operand) => all("", &[operand]),
        Ecma::Power { left, right }
        | Ecma::UnsignedShift { left, right }
        | Ecma::In { key: left, object: right }
        | Ecma::InstanceOf { operand: left, class: right }
        | Ecma::Sequence { first: left, second: right } => all("", &[left, right]),
    }
}

fn property(property: &Property) -> Vec<Child> {
    match *property {
        Property::Value(PropertyKey::Name(ref name), value) => {
            all(&format!("{} = ", name.text), &[value])
        }
        Property::Value(PropertyKey::Computed(key), value) => {
            [all("key: ", &[key]), all("value: ", &[value])].concat()
        }
        Property::Spread(operand) => all("...", &[operand]),
    }
}
