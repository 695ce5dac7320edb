//! The `$` forms: what JavaScript has no syntax for.
//!
//! Those here mean what a construct of C# means. Those of [`exact`] name a node of the tree outright.

mod constant;
mod exact;
mod parts;

use relinq_base::{Diagnostic, Span, near_names};
use relinq_lookup::Usage;
use relinq_syntax::ast::{Argument, ExprId, ExprKind, LambdaParameter, Literal};
use relinq_types::{Type, TypeList};
use smallvec::SmallVec;

pub(crate) use self::parts::TextPart;
use crate::binder::{Binder, Bound, Reported, all, all_vec};
use crate::expr::Meaning;
use crate::operand::{Operand, Operands};
use crate::overload::Arguments;
use crate::{BindingId, codes};

/// The name of each form, and how it is used. The cast has none.
const FORMS: &[(&str, &str)] = &[
    ("", "$('T', value)"),
    ("array", "$.array('T', element, …)"),
    ("as", "$.as('T', value)"),
    ("checked", "$.checked(value)"),
    ("constant", "$.constant('T', data)"),
    ("create", "$.create('T', argument, …)"),
    ("defaultOf", "$.defaultOf('T')"),
    ("init", "$.init(new T(…), {Member: value, …})` or `$.init(new T(…), [element, …])"),
    ("is", "$.is('T', value)"),
    ("lambda", "$.lambda('D', (…) => body)"),
    ("let", "$.let(value, name => body)"),
    ("node", "$.node('NodeType', 'T', [child, …], {member: ['Owner', 'Name(…)']})"),
    ("of", "method($.of('T', …), argument, …)"),
    ("part", "$.part(1)"),
    ("parts", "$.parts(whole, part, …)` around the whole query, with `$.part(1)` in `whole"),
    ("type", "$.type('T').member"),
    ("unchecked", "$.unchecked(value)"),
];

/// A call of `$` or of one of its members.
struct Escape<'a> {
    name: &'a str,
    arguments: SmallVec<[ExprId; 4]>,
    /// The arguments after the first.
    rest: &'a [Argument],
    span: Span,
}

impl<'a> Binder<'a> {
    /// Binds `callee(arguments)` if it is a `$` form, or has type arguments in one.
    pub(crate) fn bind_escape(
        &mut self,
        callee: ExprId,
        arguments: &'a [Argument],
        span: Span,
    ) -> Option<Bound<Operand>> {
        if let Some(escape) = self.escape(callee, arguments, span) {
            return Some(self.bind_form(&escape));
        }
        let (first, rest) = arguments.split_first()?;
        let types = self.escape_named(first.value, "of")?;
        Some(self.bind_generic_call(callee, &types, rest, span).map(|value| self.operand(value)))
    }

    /// The type that `id` names, if it is `$.type('T')`.
    pub(crate) fn bind_escaped_type(&mut self, id: ExprId) -> Option<Bound<Type>> {
        let escape = self.escape_named(id, "type")?;
        Some(match escape.arguments[..] {
            [name] => self.owner_type(name),
            _ => Err(self.misused(&escape)),
        })
    }

    fn escape(
        &mut self,
        callee: ExprId,
        arguments: &'a [Argument],
        span: Span,
    ) -> Option<Escape<'a>> {
        let ast = self.ast;
        let (root, name) = match &ast[callee].kind {
            ExprKind::Member { target, name } => (*target, name.identifier.text.as_str()),
            _ => (callee, ""),
        };
        let is_dollar = matches!(&ast[root].kind, ExprKind::Name(it) if it.identifier.text == "$");
        // A parameter may be called `$`.
        (is_dollar && self.language().is_javascript() && matches!(self.local("$", span), Ok(None)))
            .then(|| Escape {
                name,
                arguments: arguments.iter().map(|argument| argument.value).collect(),
                rest: arguments.get(1..).unwrap_or_default(),
                span,
            })
    }

    fn escape_named(&mut self, id: ExprId, name: &str) -> Option<Escape<'a>> {
        let expr = &self.ast[id];
        let ExprKind::Call { callee, arguments } = &expr.kind else { return None };
        self.escape(*callee, arguments, expr.span).filter(|escape| escape.name == name)
    }

    fn bind_form(&mut self, escape: &Escape<'a>) -> Bound<Operand> {
        let span = escape.span;
        let value = match (escape.name, &escape.arguments[..]) {
            ("checked" | "unchecked", &[value]) => {
                return self.within(self.context, |binder| {
                    binder.context.is_checked = Some(escape.name == "checked");
                    binder.bind(value)
                });
            }
            ("" | "is" | "as", &[ty, value]) => {
                let (ty, value) = (self.named_type(ty), self.bind(value));
                match escape.name {
                    "is" => self.type_test(value?, ty?, span),
                    "as" => self.try_cast(value?, ty?, span),
                    _ => self.cast(value?, ty?, span),
                }
            }
            ("defaultOf", &[ty]) => self.named_type(ty).map(|ty| self.add_default(ty, span)),
            ("array", &[element, ref elements @ ..]) => {
                let ty = self.types.array_of(self.named_type(element)?);
                self.new_array(ty, &[], Some(elements), span)
            }
            ("create", &[ty, ref sizes @ ..]) => match self.named_type(ty)? {
                ty if self.types.as_array(ty).is_some() => self.new_array(ty, sizes, None, span),
                ty => self.bind_arguments(escape.rest).and_then(|it| self.new_value(ty, &it, span)),
            },
            ("init", &[new, initializer]) => self.bind_init(escape, new, initializer),
            ("let", &[value, function]) => self.bind_escaped_let(escape, value, function),
            ("part", &[number]) => self.bind_part(number, span),
            ("constant", &[ty, data]) => self.bind_exact_constant(ty, data, span),
            ("lambda", &[ty, function]) => self.bind_exact_lambda(escape, ty, function, None),
            ("lambda", &[ty, function, names]) => {
                self.bind_exact_lambda(escape, ty, function, Some(names))
            }
            ("node", &[node, ty, children]) => {
                self.bind_exact_node(escape, [node, ty, children], None)
            }
            ("node", &[node, ty, children, details]) => {
                self.bind_exact_node(escape, [node, ty, children], Some(details))
            }
            _ => Err(self.misused(escape)),
        };
        value.map(|value| self.operand(value))
    }

    fn misused(&mut self, escape: &Escape<'_>) -> Reported {
        let (message, help) = match FORMS.iter().find(|(name, _)| *name == escape.name) {
            Some((_, usage)) => {
                ("this is not how the form is used".to_owned(), Some(format!("write `{usage}`")))
            }
            None => (
                format!("there is no form `$.{}`", escape.name),
                near_names(escape.name, FORMS.iter().skip(1).map(|it| it.0)),
            ),
        };
        self.report_with(Diagnostic::new(codes::INVALID_FORM, message).at(escape.span), help)
    }

    fn expected(&mut self, what: &str, id: ExprId) -> Reported {
        self.error(
            codes::INVALID_FORM,
            self.ast[id].span,
            format!("the `$` form needs {what} here"),
        )
    }

    fn string(&mut self, id: ExprId, what: &str) -> Bound<String> {
        match &self.ast[id].kind {
            ExprKind::Literal(Literal::String(text)) => Ok(text.to_string()),
            _ => Err(self.expected(&format!("{what} in quotes"), id)),
        }
    }

    fn elements(&mut self, id: ExprId) -> Bound<&'a [ExprId]> {
        match &self.ast[id].kind {
            ExprKind::Array(elements) => Ok(elements),
            _ => Err(self.expected("an array", id)),
        }
    }

    fn function(&mut self, id: ExprId) -> Bound<(&'a [LambdaParameter], ExprId)> {
        match &self.ast[id].kind {
            ExprKind::Lambda { parameters, body } => Ok((parameters, *body)),
            _ => Err(self.expected("a function", id)),
        }
    }

    /// The type that the string `id` spells, which may be `void` or a static class.
    fn owner_type(&mut self, id: ExprId) -> Bound<Type> {
        let (text, span) = (self.string(id, "a type")?, self.ast[id].span);
        self.spend(text.len() / 8, span)?;
        let syntax = relinq_syntax::parse_type(&text, self.limits);
        // What is wrong within the string is shown at the string.
        let ty = syntax
            .and_then(|it| self.types.resolve(&it, self.type_scope))
            .map_err(|it| it.at(span));
        let ty = self.reported(ty)?;
        self.checked_type(ty, span)
    }

    /// The type of values that the string `id` spells.
    fn named_type(&mut self, id: ExprId) -> Bound<Type> {
        let ty = self.owner_type(id)?;
        self.type_with_values(ty, self.ast[id].span)
    }

    fn named_types(&mut self, ids: &[ExprId]) -> Bound<TypeList> {
        all(ids.iter().map(|&id| self.named_type(id)))
    }

    fn bind_generic_call(
        &mut self,
        callee: ExprId,
        types: &Escape<'a>,
        arguments: &'a [Argument],
        span: Span,
    ) -> Bound<BindingId> {
        let (meaning, type_arguments) =
            (self.bind_meaning(callee, Usage::Call), self.named_types(&types.arguments));
        let arguments = self.bind_arguments(arguments);
        let Meaning::Group(mut group) = meaning? else { return Err(self.misused(types)) };
        group.type_arguments = type_arguments?;
        self.call(Meaning::Group(group), &arguments?, span)
    }

    fn bind_init(
        &mut self,
        escape: &Escape<'a>,
        new: ExprId,
        initializer: ExprId,
    ) -> Bound<BindingId> {
        let ast = self.ast;
        let (ty, arguments) = match (&ast[new].kind, self.escape_named(new, "create")) {
            (ExprKind::New { ty: Some(ty), arguments, .. }, _) => {
                (self.bind_type(ty)?, &arguments[..])
            }
            (_, Some(create)) if !create.arguments.is_empty() => {
                (self.named_type(create.arguments[0])?, create.rest)
            }
            _ => return Err(self.misused(escape)),
        };
        let arguments = self.bind_arguments(arguments)?;
        let new = self.construct(ty, &arguments, ast[new].span)?;
        match &ast[initializer].kind {
            ExprKind::Object(members) => {
                let values: Operands = all(members.iter().map(|member| self.bind(member.value)))?;
                self.set_members(
                    new,
                    members.iter().map(|it| &it.name).zip(values.iter().copied()),
                    escape.span,
                )
            }
            ExprKind::Array(elements) => {
                let elements: Vec<Arguments<'a>> =
                    all_vec(elements.iter().map(|element| match &ast[*element].kind {
                        ExprKind::Array(arguments) => self.bind_positional(arguments),
                        _ => self.bind_positional(&[*element]),
                    }))?;
                self.add_elements(new, &elements, escape.span)
            }
            _ => Err(self.misused(escape)),
        }
    }

    fn bind_escaped_let(
        &mut self,
        escape: &Escape<'a>,
        value: ExprId,
        function: ExprId,
    ) -> Bound<BindingId> {
        let ([parameter], body) = self.function(function)? else {
            return Err(self.misused(escape));
        };
        let (name, value) = (&parameter.name.text, self.bind_value(value)?);
        self.bind_let(name.clone(), value, |binder, read| {
            binder.declare(name.clone(), read, false);
            binder.bind_value(body)
        })
    }
}
