//! Strings, and values as text.

use relinq_types::{Constant, Member, Primitive, Type};

use super::aggregate::Input;
use super::scalar::{DO_IT_LAST, Lowered};
use super::shape::{Kind, Operation, Shape};
use super::{Outcome, Translator, refusal};
use crate::plan::functions::*;
use crate::plan::{Aggregate, Expr, Node, Op, Test};

const TEXT: Primitive = Primitive::String;
/// What `char.IsWhiteSpace` accepts.
const WHITE_SPACE: &str = " \t\n\u{b}\u{c}\r\u{85}\u{a0}\u{1680}\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\
    \u{2006}\u{2007}\u{2008}\u{2009}\u{200a}\u{2028}\u{2029}\u{202f}\u{205f}\u{3000}";

impl<'a> Translator<'a> {
    pub(super) fn string_member(&self, name: &str, operation: &Operation<'a>) -> Lowered<'a> {
        let (plan, operands) = (self.plan, operation.operands);
        let (one, is_int) = (plan.number("1"), |it: Shape<'a>| it.ty == Type::INT);
        let text = |function, operands: &[Expr<'a>]| plan.call(function, TEXT, operands);
        let position = |index| self.int(index).map(|it| self.plus_one(it));
        Ok(Some(match (name, operands) {
            ("Length", &[s]) => plan.call(LENGTH, Primitive::Int, &[self.scalar(s)?]),
            ("IsNullOrEmpty", &[s]) => self.is_blank(self.scalar(s)?),
            ("IsNullOrWhiteSpace", &[s]) => {
                self.is_blank(text(TRIM, &[self.scalar(s)?, plan.text(WHITE_SPACE)]))
            }
            ("ToUpper" | "ToUpperInvariant", &[s]) => self.recased(UPPER, self.scalar(s)?),
            ("ToLower" | "ToLowerInvariant", &[s]) => self.recased(LOWER, self.scalar(s)?),
            ("Equals", &[a, b, rule])
                if let Some((a, b)) = self.with_case_rule(a, b, Some(rule))? =>
            {
                plan.equal(a, b)
            }
            ("Contains" | "StartsWith" | "EndsWith", &[s, part, ref rule @ ..]) => {
                return self.search(name, s, part, rule.first().copied());
            }
            ("IndexOf", &[s, part, start]) if is_int(start) => {
                let rest = text(SUBSTRING_FROM, &[self.scalar(s)?, position(start)?]);
                let found = plan.call(POSITION, Primitive::Int, &[rest, self.scalar(part)?]);
                let index =
                    plan.binary(Op::Subtract, plan.binary(Op::Add, found, self.int(start)?), one);
                plan.case(
                    plan.compare(Op::Equal, found, plan.number("0")),
                    plan.number("-1"),
                    index,
                )
            }
            ("IndexOf", &[s, part, ref rule @ ..])
                if rule.len() < 2
                    && let Some((s, part)) =
                        self.with_case_rule(s, part, rule.first().copied())? =>
            {
                plan.binary(Op::Subtract, plan.call(POSITION, Primitive::Int, &[s, part]), one)
            }
            ("LastIndexOf", &[s, part]) => {
                let (s, part) = (self.scalar(s)?, self.scalar(part)?);
                let from_end =
                    plan.call(POSITION, Primitive::Int, &[s, part].map(|it| text(REVERSE, &[it])));
                let [all, own] = [s, part].map(|it| plan.call(LENGTH, Primitive::Int, &[it]));
                let index = plan.binary(
                    Op::Subtract,
                    plan.binary(Op::Subtract, self.plus_one(all), own),
                    from_end,
                );
                plan.case(
                    plan.compare(Op::Equal, from_end, plan.number("0")),
                    plan.number("-1"),
                    index,
                )
            }
            (Member::INDEXER, &[s, index]) => {
                text(SUBSTRING, &[self.scalar(s)?, position(index)?, one])
            }
            ("Substring", &[s, start]) => {
                text(SUBSTRING_FROM, &[self.scalar(s)?, position(start)?])
            }
            ("Substring", &[s, start, length]) => {
                text(SUBSTRING, &[self.scalar(s)?, position(start)?, self.int(length)?])
            }
            ("Remove", &[s, start]) => text(SUBSTRING, &[self.scalar(s)?, one, self.int(start)?]),
            ("Replace", &[s, old, new]) => text(
                REPLACE,
                &[self.scalar(s)?, self.scalar(old)?, self.or_empty(self.scalar(new)?)],
            ),
            ("Trim" | "TrimStart" | "TrimEnd", &[s, ref characters @ ..])
                if let Some(characters) = trimmed(characters) =>
            {
                let function = if name == "Trim" {
                    TRIM
                } else if name == "TrimEnd" {
                    TRIM_END
                } else {
                    TRIM_START
                };
                text(function, &[self.scalar(s)?, plan.text(&characters)])
            }
            ("PadLeft" | "PadRight", &[s, width, ref padding @ ..]) => {
                let padding =
                    padding.first().map_or(Ok(plan.quoted(" ")), |&it| self.scalar(it))?;
                text(
                    if name == "PadLeft" { PAD_LEFT } else { PAD_RIGHT },
                    &[self.scalar(s)?, self.int(width)?, padding],
                )
            }
            ("Concat", &[sequence]) if !self.is_scalar(sequence.ty) => {
                self.joined(plan.quoted(""), sequence)?
            }
            ("Concat", _) => self.concatenation(operands.iter().copied())?,
            ("Join", &[separator, sequence]) if separator.constant().is_some() => {
                self.joined(self.or_empty(self.scalar(separator)?), sequence)?
            }
            ("Format", &[format, ref values @ ..]) if let Some(format) = format.as_text() => {
                return self.formatted(&format, values);
            }
            _ => return Ok(None),
        }))
    }

    /// The rows of `text.Split(separator)`, if the separator is one constant.
    pub(super) fn split(
        &self,
        operation: &Operation<'a>,
    ) -> Outcome<Option<super::rows::Rows<'a>>> {
        let ("Split", &[text, separator, ref options @ ..]) =
            (self.name(operation), operation.operands)
        else {
            return Ok(None);
        };
        let single = || {
            trimmed(&[separator])
                .filter(|it| separator.ty != Type::STRING && it.chars().count() == 1)
        };
        let separator =
            separator.as_text().filter(|it| !it.is_empty() && !it.contains('\0')).or_else(single);
        let is_plain = text.ty == Type::STRING
            && options.iter().all(|it| it.ty != Type::INT && it.as_integer() == Some(0));
        let Some(separator) = separator.filter(|_| is_plain) else { return Ok(None) };
        let parts = self.plan.call(SPLIT, TEXT, &[self.scalar(text)?, self.plan.text(&separator)]);
        Ok(Some(self.list_rows(parts.nullable(false), Type::STRING, operation.span)))
    }

    /// `Regex.IsMatch`, or the `Success` of `Regex.Match`, with a constant pattern.
    pub(super) fn regex_member(&self, name: &str, operation: &Operation<'a>) -> Lowered<'a> {
        let operands = match (name, operation.operands) {
            ("IsMatch", operands) => operands,
            ("Success", [found])
                if let Some(search) = found.operation().filter(|it| self.name(it) == "Match") =>
            {
                search.operands
            }
            _ => return Ok(None),
        };
        let (text, pattern, options) = match *operands {
            [text, pattern] if text.ty == Type::STRING => (text, pattern, Some(0)),
            [text, pattern, options] if text.ty == Type::STRING => {
                (text, pattern, options.as_integer())
            }
            _ => return Ok(None),
        };
        let plan = self.plan;
        let Some(pattern) = pattern
            .as_text()
            .zip(options)
            .and_then(|(it, options)| crate::regex::translate(&it, options, plan.dialect))
        else {
            return Err(refusal(
                pattern.span,
                "this pattern has no translation to SQL",
                "write a constant one, without options other than ignoring case",
            ));
        };
        Ok(Some(plan.test(
            Test::True,
            plan.call(HAS_MATCH, Primitive::Bool, &[self.scalar(text)?, plan.text(&pattern)]),
        )))
    }

    /// SQL counts characters from 1.
    fn plus_one(&self, index: Expr<'a>) -> Expr<'a> {
        match *index.node {
            Node::Parameter(crate::plan::Bound::Integer(index), _) if index < i32::MAX.into() => {
                self.plan.integer(index + 1, Primitive::Int)
            }
            _ => self.plan.binary(Op::Add, index, self.plan.number("1")),
        }
    }

    fn is_blank(&self, text: Expr<'a>) -> Expr<'a> {
        let plan = self.plan;
        let is_empty = plan.equal(text.nullable(false), plan.quoted(""));
        plan.connect(Op::Or, plan.test(Test::Null, text), is_empty)
    }

    fn or_empty(&self, text: Expr<'a>) -> Expr<'a> {
        self.plan.coalesce(text, self.plan.quoted(""))
    }

    fn recased(&self, function: Function, text: Expr<'a>) -> Expr<'a> {
        let plan = self.plan;
        let Some(collation) = &self.shared.storage.unicode_collation else {
            return plan.call(function, TEXT, &[text]);
        };
        let collated = |text, collation: &str| {
            plan.call(
                COLLATE,
                TEXT,
                &[text, plan.literal(plan.arena.alloc_str(&crate::quoted(collation)), TEXT)],
            )
        };
        collated(plan.call(function, TEXT, &[collated(text, collation)]), "default")
    }

    /// Two operands, in capitals if `rule` is a `StringComparison` or a flag that ignores case.
    pub(super) fn with_case_rule(
        &self,
        a: Shape<'a>,
        b: Shape<'a>,
        rule: Option<Shape<'a>>,
    ) -> Outcome<Option<(Expr<'a>, Expr<'a>)>> {
        let ignores_case = match rule.map(Shape::constant) {
            None => false,
            Some(Some(Constant::Bool(ignores_case))) => *ignores_case,
            Some(Some(Constant::Integer(comparison))) => comparison % 2 == 1,
            Some(_) => return Ok(None),
        };
        let operand =
            |it| self.scalar(it).map(|it| if ignores_case { self.recased(UPPER, it) } else { it });
        Ok(Some((operand(a)?, operand(b)?)))
    }

    fn search(
        &self,
        name: &str,
        text: Shape<'a>,
        part: Shape<'a>,
        rule: Option<Shape<'a>>,
    ) -> Lowered<'a> {
        let plan = self.plan;
        let Some((whole, sought)) = self.with_case_rule(text, part, rule)? else { return Ok(None) };
        // A pattern can use an index. SQLite refuses a very long one.
        if let (Node::Parameter(..), Some(literal)) =
            (sought.node, part.as_text().filter(|it| it.len() < 1000 && !it.contains('\0')))
            && (name != "Contains" || !plan.is_sqlite())
        {
            let (any, mut escaped) = (if plan.is_sqlite() { "*" } else { "%" }, String::new());
            for character in literal.chars() {
                match character {
                    '*' | '?' | '[' if plan.is_sqlite() => escaped.extend(['[', character, ']']),
                    '%' | '_' | '\\' if !plan.is_sqlite() => escaped.extend(['\\', character]),
                    _ => escaped.push(character),
                }
            }
            let pattern = [
                if name == "StartsWith" { "" } else { any },
                &escaped,
                if name == "EndsWith" { "" } else { any },
            ];
            return Ok(Some(plan.compare(Op::Matches, whole, plan.text(&pattern.concat()))));
        }
        let position = plan.call(POSITION, Primitive::Int, &[whole, sought]);
        Ok(Some(match name {
            "Contains" => plan.compare(Op::Greater, position, plan.number("0")),
            "StartsWith" => plan.compare(Op::Equal, position, plan.number("1")),
            _ => {
                let [all, end] = [whole, sought].map(|it| plan.call(LENGTH, Primitive::Int, &[it]));
                let start = self.plus_one(plan.binary(Op::Subtract, all, end));
                plan.compare(Op::Equal, plan.call(SUBSTRING_FROM, TEXT, &[whole, start]), sought)
            }
        }))
    }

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
    fn joined(&self, separator: Expr<'a>, sequence: Shape<'a>) -> Outcome<Expr<'a>> {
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
    fn formatted(&self, mut format: &str, values: &[Shape<'a>]) -> Lowered<'a> {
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

/// The characters that `Trim` removes, given its arguments.
fn trimmed(arguments: &[Shape<'_>]) -> Option<String> {
    let Some(&characters) = arguments.first() else { return Some(WHITE_SPACE.to_owned()) };
    match characters.kind {
        Kind::Constant(Constant::Sequence(units)) if units.is_empty() => trimmed(&[]),
        Kind::Constant(Constant::Sequence(units)) => {
            units.iter().map(|unit| char::from_u32(unit.as_integer()?.try_into().ok()?)).collect()
        }
        _ => characters.as_text(),
    }
}
