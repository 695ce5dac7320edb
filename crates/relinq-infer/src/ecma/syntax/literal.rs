//! Literals, arrays (§13.2.4) and objects (§13.2.5).

use relinq_syntax::ast::{BinaryOperator, Ecma, ExprId, ExprKind, Literal, Property};

use super::Want;
use crate::binder::Bound;
use crate::ecma::Lowering;
use crate::ecma::library::Properties;
use crate::ecma::value::{Absent, Term};

/// A longer array literal is a list, whose elements share one shape.
const LONGEST_TUPLE: usize = 8;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn primitive_literal(&mut self, literal: &Literal) -> Bound<Term> {
        Ok(match literal {
            Literal::Null => self.nothing(Absent::Null),
            Literal::Bool(value) => self.boolean(*value),
            Literal::Integer(value, _) => match i64::try_from(*value) {
                Ok(value) => self.integer(value),
                Err(_) => self.number(*value as f64),
            },
            Literal::Real(digits, _) => self.number(digits.parse().unwrap_or(f64::NAN)),
            Literal::String(text) => self.text(text.clone()),
            _ => return Err(self.unsupported("this literal", "write a number or a string")),
        })
    }

    pub(in crate::ecma) fn array_literal(
        &mut self,
        elements: impl Iterator<Item = ExprId>,
    ) -> Bound<Term> {
        let (mut segments, mut run) = (Vec::new(), Vec::new());
        for element in elements {
            let ExprKind::Ecma(Ecma::Spread(operand)) = self.ast[element].kind else {
                run.push(self.value(element)?);
                continue;
            };
            if !run.is_empty() {
                segments.push(self.array_of(&std::mem::take(&mut run))?);
            }
            segments.push(
                self.at(operand, |this| this.value(operand).and_then(|it| this.iterate_slots(it)))?,
            );
        }
        if segments.is_empty() || !run.is_empty() {
            segments.push(self.array_of(&run)?);
        }
        if let [only] = segments[..] { Ok(only) } else { self.concatenation(segments) }
    }

    pub(in crate::ecma) fn array_of(&mut self, elements: &[Term]) -> Bound<Term> {
        if elements.len() <= LONGEST_TUPLE {
            return self.tuple(elements);
        }
        let element = self.join_all(elements.iter().map(|element| element.shape))?;
        self.new_array(elements, element)
    }

    pub(super) fn object_literal(&mut self, properties: &'a [Property]) -> Bound<Term> {
        self.add_properties(Properties::default(), properties)
    }

    /// In `...(test && object)`, no falsy value has anything to spread, so which one it is does not matter.
    fn spread_source(&mut self, operand: ExprId) -> Bound<Term> {
        let ExprKind::Binary { operator: BinaryOperator::AndAlso, left, right } =
            *self.form(operand)
        else {
            return self.value(operand);
        };
        let test = self.lower(left, Want::Truth)?;
        self.branch(test, |this| this.value(right), |this| Ok(this.undefined()))
    }

    fn add_properties(
        &mut self,
        mut object: Properties,
        mut properties: &'a [Property],
    ) -> Bound<Term> {
        while let [property, rest @ ..] = properties {
            match property {
                Property::Value(key, value) => {
                    let (key, value) = (self.property_key(key)?, self.value(*value)?);
                    object = self.define(object, key, value)?;
                }
                Property::Spread(operand) => {
                    let source = self.spread_source(*operand)?;
                    return self.spread(object, source, &mut |this, object| {
                        this.add_properties(object, rest)
                    });
                }
                _ => return Err(self.unsupported("this property", "write `key: value`")),
            }
            properties = rest;
        }
        self.finish_object(object)
    }
}
