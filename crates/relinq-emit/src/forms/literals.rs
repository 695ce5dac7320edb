//! Constants.

use relinq_tree::{NodeId, NodeKind, Shape};
use relinq_types::real::Shortest;
use relinq_types::time::{DateTimeKind, TimeSpan};
use relinq_types::{Constant, Primitive, Type};

use crate::rope::Precedence;
use crate::template::Template;
use crate::words;
use crate::writer::Writer;

/// Whether a constant is written as the data of a `$.constant`, which may nest.
pub(crate) fn is_data(constant: &Constant) -> bool {
    matches!(constant, Constant::Sequence(_) | Constant::Object(_) | Constant::Typed(..))
}

fn number(digits: String) -> Template {
    Template::new(if digits.starts_with('-') { Precedence::Prefix } else { Precedence::Open })
        .text(digits)
}

/// The digits of a finite real number, as JavaScript writes them, but with a point if it is whole.
fn real_digits(value: f64, ty: Type) -> String {
    let digits = if ty == Type::FLOAT {
        Shortest(value as f32).to_string()
    } else {
        Shortest(value).to_string()
    };
    match digits.split_once('E') {
        Some((mantissa, exponent)) => {
            format!("{mantissa}e{}", exponent.parse::<i32>().unwrap_or_default())
        }
        None if digits.contains('.') => digits,
        None => digits + ".0",
    }
}

/// The literal that reads as a scalar constant where a `ty` is wanted. An enum is its number.
fn scalar(ty: Type, constant: &Constant) -> Option<String> {
    let quoted = |text: &dyn std::fmt::Display| words::quote(&text.to_string());
    Some(match *constant {
        Constant::Null => "null".into(),
        Constant::Bool(value) => value.to_string(),
        Constant::Integer(value) if ty == Type::CHAR => {
            words::quote_units([u16::try_from(value).ok()?])
        }
        Constant::Integer(value) => value.to_string(),
        Constant::Real(value) if value.is_finite() => real_digits(value, ty),
        Constant::Real(value) => quoted(&Shortest(value)),
        Constant::Decimal(value) => {
            let is_readable = value.scale() > 0
                || (i128::from(i64::MIN)..=u64::MAX.into()).contains(&value.mantissa())
                    && value.is_sign_negative() == (value.mantissa() < 0);
            if is_readable { value.to_string() } else { quoted(&value) }
        }
        Constant::String(ref text) => words::quote_units(text.units().iter().copied()),
        Constant::DateTime(it)
            if it.kind == DateTimeKind::Unspecified && it.time_of_day() == TimeSpan(0) =>
        {
            quoted(&it.date())
        }
        Constant::DateTime(value) => quoted(&format_args!("{value:#}")),
        Constant::DateTimeOffset(value) => quoted(&value),
        Constant::DateOnly(value) => quoted(&value),
        Constant::TimeOnly(value) => quoted(&value),
        Constant::TimeSpan(value) => quoted(&value),
        Constant::Guid(value) => quoted(&value),
        _ => return None,
    })
}

impl Writer<'_, '_> {
    pub(crate) fn is_scalar_constant(&self, id: NodeId) -> bool {
        matches!(&self.tree[id].kind, NodeKind::Constant(it) if !is_data(it))
    }

    /// Whether the first spelling of the node is sure to be right, so that it needs no probe.
    pub(crate) fn is_simple_literal(&self, id: NodeId) -> bool {
        let node = &self.tree[id];
        node.ty.primitive().is_some()
            && matches!(
                node.kind,
                NodeKind::Constant(Constant::Bool(_) | Constant::Integer(_) | Constant::String(_))
            )
    }

    /// The spellings of a constant on its own.
    pub(super) fn constant(&self, ty: Type, constant: &Constant) -> Vec<Template> {
        let mut templates = Vec::new();
        if let Some(literal) = self.literal(ty, constant) {
            if self.may_have_type(ty, constant) {
                templates.push(literal.clone());
            }
            let literal = Self::whole_number(constant).unwrap_or(literal);
            templates.push(
                Template::typed_form("", ty).text(", ").append(literal).text(")").discounted(),
            );
        }
        if *constant == self.types.default_value(ty) {
            templates.push(Template::typed_form("defaultOf", ty).text(")"));
        }
        templates
    }

    /// Whether the constant's literal could be of type `ty` without a context.
    fn may_have_type(&self, ty: Type, constant: &Constant) -> bool {
        match (constant, ty.primitive()) {
            (Constant::Null, _) => false,
            (Constant::Integer(_), None) => true,
            (&Constant::Integer(value), Some(primitive)) => {
                let natural = [Primitive::Int, Primitive::UInt, Primitive::Long, Primitive::ULong];
                natural.into_iter().find(|it| it.holds(value)) == Some(primitive)
            }
            (Constant::Real(value), _) => ty == Type::DOUBLE || !value.is_finite(),
            _ => ty == Type::BOOL || ty == Type::STRING,
        }
    }

    /// What a person would write for a constant where a `ty` is wanted.
    pub(super) fn literal(&self, ty: Type, constant: &Constant) -> Option<Template> {
        if self.types.is_nullable(ty) && !constant.is_null() {
            return None;
        }
        let special = match *constant {
            Constant::Integer(value) => self.types.enum_name(ty, value),
            Constant::Real(value) if value.is_nan() => Some("NaN".into()),
            Constant::Real(f64::INFINITY) => Some("PositiveInfinity".into()),
            Constant::Real(f64::NEG_INFINITY) => Some("NegativeInfinity".into()),
            _ => None,
        };
        if let Some(names) = special {
            return Some(self.named_constants(ty, &names));
        }
        let text = scalar(ty, constant)?;
        Some(if text.starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
            number(text)
        } else {
            Template::atom(text)
        })
    }

    /// A whole real number as an integer, which is plainer where the context converts it.
    pub(super) fn whole_number(constant: &Constant) -> Option<Template> {
        let &Constant::Real(value) = constant else { return None };
        (f64::from(value as i32).total_cmp(&value).is_eq())
            .then(|| number((value as i32).to_string()))
    }

    /// `Status.Open`, or `Access.Read | Access.Write` for `Read, Write`.
    fn named_constants(&self, ty: Type, names: &str) -> Template {
        let mut members = names.split(", ").map(|name| self.dot(self.type_name(ty), name));
        let start =
            Template::new(if names.contains(',') { Precedence::Or } else { Precedence::Postfix });
        let start = members.next().into_iter().fold(start, Template::append);
        members.fold(start, |it, member| it.text(" | ").append(member))
    }

    /// `$.constant('ty', value)`.
    pub(super) fn exact_constant(&self, ty: Type, constant: &Constant) -> Template {
        let start = Template::typed_form("constant", ty).text(", ");
        self.data(start, ty, constant).text(")")
    }

    fn data(&self, template: Template, ty: Type, constant: &Constant) -> Template {
        let ty = self.types.unlifted(ty);
        match (constant, Shape::of(self.types, ty)) {
            (Constant::Typed(ty, value), _) => template.append(self.exact_constant(*ty, value)),
            (Constant::Sequence(parts), Shape::Sequence(element) | Shape::Dictionary(element)) => {
                template
                    .text("[")
                    .separated(&parts[..], |it, part| self.data(it, element, part))
                    .text("]")
            }
            (Constant::Object(parts), Shape::Object(slots)) => {
                let settable = slots.iter().zip(&parts[..]).filter(|(slot, _)| slot.is_settable);
                let members = template.text("{").separated(settable, |it, (slot, part)| {
                    let it = it.text(format!("{}: ", words::key(&slot.name, self.target)));
                    self.data(it, slot.ty, part)
                });
                members.text("}")
            }
            _ => {
                let name = constant.as_integer().and_then(|value| self.types.enum_name(ty, value));
                template.text(
                    name.map(|it| words::quote(&it))
                        .or_else(|| scalar(ty, constant))
                        .unwrap_or_default(),
                )
            }
        }
    }
}
