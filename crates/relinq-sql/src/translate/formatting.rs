//! Values as text, and texts put together.

use relinq_types::Primitive;

use super::aggregate::Input;
use super::scalar::{DO_IT_LAST, Lowered};
use super::shape::Shape;
use super::text::TEXT;
use super::{Outcome, Translator, refusal};
use crate::plan::functions::{DECIMAL_TEXT, GUID_TEXT};
use crate::plan::{Aggregate, Expr, Node, Op};

impl<'a> Translator<'a> {
    /// What `value.ToString()` gives, which is empty for null.
    pub(super) fn as_text(&self, value: Shape<'a>) -> Outcome<Expr<'a>> {
        let (plan, ty) = (self.plan, self.types.unlifted(value.ty));
        let operand = self.scalar(value)?;
        let text = match self.primitive(ty) {
            _ if operand.is_null() => plan.null(TEXT),
            _ if self.types.as_enum(ty).is_some()
                && self.types.definition(ty).is_some_and(|it| !it.is_flags) =>
            {
                let members: Vec<_> = self.types.enum_members(ty).collect();
                if let Node::Decoded { stored, labels: labels @ [_, ..], .. } = *operand.node
                    && labels.iter().all(|(label, _)| members.iter().any(|it| it.0.name == label))
                {
                    let label =
                        Expr { ty: Primitive::Object, ..stored.nullable(operand.is_nullable) };
                    return Ok(self.or_empty(plan.cast(label, TEXT)));
                }
                members.iter().rfold(plan.cast(operand, TEXT), |others, (member, value)| {
                    let value = plan.number(plan.arena.alloc_str(&value.to_string()));
                    plan.case(plan.equal(operand, value), plan.quoted(&member.name), others)
                })
            }
            Primitive::String | Primitive::Char => operand,
            Primitive::Bool => {
                let otherwise = if operand.is_nullable {
                    plan.case(plan.not(operand), plan.quoted("False"), plan.quoted(""))
                } else {
                    plan.quoted("False")
                };
                plan.case(operand, plan.quoted("True"), otherwise)
            }
            Primitive::Guid => plan.call(GUID_TEXT, TEXT, &[operand]),
            Primitive::Decimal if plan.is_sqlite() => plan.call(DECIMAL_TEXT, TEXT, &[operand]),
            Primitive::Decimal => plan.cast(operand, TEXT),
            primitive
                if primitive.is_numeric()
                    && ty.primitive().is_some()
                    && let Some(whole) = plan.whole(operand) =>
            {
                plan.cast(whole, TEXT)
            }
            _ => {
                let message =
                    format!("SQL does not write a `{}` as .NET does", self.types.brief(ty));
                return Err(refusal(value.span, message, DO_IT_LAST));
            }
        };
        Ok(self.or_empty(text))
    }

    pub(super) fn concatenation(
        &self,
        parts: impl IntoIterator<Item = Shape<'a>>,
    ) -> Outcome<Expr<'a>> {
        Ok(self.concatenated(parts.into_iter().map(|it| self.as_text(it)).collect::<Outcome<_>>()?))
    }

    fn concatenated(&self, parts: Vec<Expr<'a>>) -> Expr<'a> {
        let text = parts.into_iter().reduce(|a, b| self.plan.binary(Op::Concat, a, b));
        text.unwrap_or_else(|| self.plan.quoted(""))
    }

    /// `string.Join`.
    pub(super) fn joined(&self, separator: Expr<'a>, sequence: Shape<'a>) -> Outcome<Expr<'a>> {
        let plan = self.plan;
        if let Some(items) = array_items(sequence) {
            let parts = items
                .iter()
                .map(|&it| Ok([separator, self.as_text(it)?]))
                .collect::<Outcome<Vec<_>>>()?;
            return Ok(self.concatenated(parts.into_iter().flatten().skip(1).collect()));
        }
        let (all, ()) = self.aggregate(sequence, |rows| {
            Ok((Input { rows, value: Some(self.as_text(rows.element)?), is_ordered: true }, ()))
        })?;
        let arguments = plan.collect(all.value.into_iter().chain([separator]));
        Ok(all
            .finish(self.or_empty(all.call(Aggregate { arguments, ..all.of("string_agg") }, TEXT))))
    }

    /// `string.Format`, if no item has an alignment or a format.
    pub(super) fn formatted(&self, mut format: &str, values: &[Shape<'a>]) -> Lowered<'a> {
        let values = values.first().copied().and_then(array_items).unwrap_or(values);
        let (mut parts, mut literal) = (Vec::new(), String::new());
        while let Some(first) = format.chars().next() {
            if format.starts_with("{{") || format.starts_with("}}") {
                format = &format[1..];
            } else if first == '{' || first == '}' {
                let Some((index, rest)) =
                    format.strip_prefix('{').and_then(|it| it.split_once('}'))
                else {
                    return Ok(None);
                };
                let Some(&value) = index.parse().ok().and_then(|it: usize| values.get(it)) else {
                    return Ok(None);
                };
                parts.extend(
                    (!literal.is_empty()).then(|| self.plan.text(&std::mem::take(&mut literal))),
                );
                parts.push(self.as_text(value)?);
                format = rest;
                continue;
            }
            literal.push(first);
            format = &format[first.len_utf8()..];
        }
        parts.extend((!literal.is_empty()).then(|| self.plan.text(&literal)));
        Ok(Some(self.concatenated(parts)))
    }
}

/// The items of an array that is written out, as that of a `params` is.
fn array_items(array: Shape<'_>) -> Option<&[Shape<'_>]> {
    let creation = array.operation()?;
    matches!(creation.node.kind, relinq_tree::NodeKind::NewArrayInit(_))
        .then_some(creation.operands)
}
