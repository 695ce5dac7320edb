//! The forms that are recognised and refused by name, each with what to write instead.

use relinq_base::{Diagnostic, Span};

use crate::source::Source;
use crate::token::{Kind, Token, Tokens};
use crate::{Language, codes};

#[cold]
pub(crate) fn refuse(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(codes::REFUSED_SYNTAX, message).at(span)
}

fn not_in_queries(form: &str, cure: &str, span: Span) -> Diagnostic {
    refuse(format!("a query cannot use {form}"), span).with_help(cure)
}

pub(crate) fn this(span: Span) -> Diagnostic {
    not_in_queries("`this`", "the data is in `ctx`", span)
}

pub(crate) fn regular_expression(span: Span) -> Diagnostic {
    not_in_queries("regular expressions", "use `Contains`, `StartsWith` or `EndsWith`", span)
}

pub(crate) fn comma_operator(span: Span) -> Diagnostic {
    not_in_queries("the comma operator", "put several values in an array or an object", span)
}

fn statements(span: Span) -> Diagnostic {
    let cure = "a query is one expression, and the body of a function is one `return`";
    not_in_queries("statements", cure, span)
}

/// Names the form that made the parser stop at `at`, where it wanted one of `expected`.
pub(crate) fn recognize(
    source: Source<'_>,
    tokens: &[Token],
    at: usize,
    expected: &[&str],
) -> Option<Diagnostic> {
    let token = *tokens.get(at)?;
    let before = at.checked_sub(1).map(|before| tokens[before]);
    let previous = before.map_or(Kind::End, |before| before.kind);
    if let Some(before) = before.filter(|before| before.kind == Kind::Name)
        && let Some(refusal) = contextual_word(source.spelling(before), before.span)
    {
        return Some(refusal);
    }
    if !source.is_csharp()
        && is_in_parameters(tokens, at)
        && let Some(refusal) = rich_parameter(token)
    {
        return Some(refusal);
    }
    match previous {
        Kind::BlockOpen if looks_like_object(tokens, at) && !source.is_csharp() => {
            let fault = refuse("these braces are the body of the function", before?.span);
            Some(fault.with_help("to give an object, put it in brackets: `x => ({…})`"))
        }
        Kind::BlockOpen | Kind::Semicolon => Some(statements(token.span)),
        Kind::Is | Kind::Negated if !source.is_csharp() => Some(pattern(token.span)),
        Kind::Matches | Kind::PatternNot if token.kind == Kind::OpenBrace => {
            Some(rich_pattern(token.span))
        }
        Kind::CloseBracket if token.kind == Kind::Colon && is_computed_key(tokens, at) => {
            let cure =
                "an object's keys are part of its type; for keys that vary, use `ToDictionary`";
            Some(not_in_queries("computed keys", cure, token.span))
        }
        _ if token.kind == Kind::HoleFormat && expected.contains(&":") => {
            let fault =
                refuse("this `:` starts a format, not the rest of the conditional", token.span);
            Some(fault.with_help("put the conditional in brackets"))
        }
        _ if token.kind == Kind::Comma && matches!(expected, [")"] | [";"] | [";", "}"]) => {
            let tuple = || not_in_queries("tuples", "write `new { A = a, B = b }`", token.span);
            Some(if source.is_csharp() { tuple() } else { comma_operator(token.span) })
        }
        _ if token.kind == Kind::Name && follows_type_test(tokens, at) => {
            Some(if source.is_csharp() { rich_pattern(token.span) } else { pattern(token.span) })
        }
        _ => word_or_symbol(source, token, expected.contains(&"Number")),
    }
}

fn looks_like_object(tokens: &[Token], at: usize) -> bool {
    matches!(tokens.kind(at), Kind::Name | Kind::String)
        && matches!(tokens.kind(at + 1), Kind::Colon | Kind::Comma)
}

/// Whether the brackets that end before `at` start a member of an object.
fn is_computed_key(tokens: &[Token], at: usize) -> bool {
    let innermost = |inner| (0..inner).rfind(|&opener| tokens.closer(opener) >= inner);
    innermost(at - 1).is_some_and(|bracket| {
        innermost(bracket).is_some_and(|brace| tokens.kind(brace) == Kind::ObjectOpen)
            && matches!(tokens.kind(bracket - 1), Kind::ObjectOpen | Kind::Comma)
    })
}

/// Whether only plain parameters stand between the start of a function's list and `at`.
fn is_in_parameters(tokens: &[Token], at: usize) -> bool {
    let mut before = tokens[..at].iter().rev().map(|token| token.kind);
    before.find(|kind| !matches!(kind, Kind::Name | Kind::Comma)) == Some(Kind::ParametersOpen)
}

/// What JavaScript and TypeScript allow in a parameter beyond its name.
fn rich_parameter(token: Token) -> Option<Diagnostic> {
    let (form, cure) = match token.kind {
        Kind::OpenBrace | Kind::ObjectOpen | Kind::OpenBracket => {
            ("destructuring", "name the parameter, and take its members: `x => x.Name`")
        }
        Kind::Assign => ("default values of parameters", "write `x ?? value` in the body"),
        Kind::Colon => ("type annotations", "leave it out; a parameter's type is inferred"),
        _ => return None,
    };
    Some(not_in_queries(form, cure, token.span))
}

/// Whether `is T` stands just before `at`.
fn follows_type_test(tokens: &[Token], at: usize) -> bool {
    tokens.kind(at.wrapping_sub(2)) == Kind::Is
}

fn pattern(span: Span) -> Diagnostic {
    not_in_queries("patterns", "`is` takes a type or `null`; compare values with `==`", span)
}

fn rich_pattern(span: Span) -> Diagnostic {
    let form = "a pattern that declares a variable or looks at members";
    not_in_queries(form, "test the type, and then cast", span)
}

/// A word that is a name unless an operand follows it.
fn contextual_word(word: &str, span: Span) -> Option<Diagnostic> {
    match word {
        "let" | "var" | "yield" => Some(statements(span)),
        "async" | "await" => Some(not_in_queries(&format!("`{word}`"), "leave it out", span)),
        _ => None,
    }
}

fn word_or_symbol(source: Source<'_>, token: Token, wants_operand: bool) -> Option<Diagnostic> {
    let (written, span) = (source.spelling(token), token.span);
    let is_ext = source.language == Language::Ext;
    let cure = match written {
        "this" | "super" | "base" => return Some(this(span)),
        "=" if !wants_operand => {
            return Some(not_in_queries("assignment", "to compare, write `==`", span));
        }
        "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | ">>>=" | "&&="
        | "||=" | "??=" => {
            let cure = "a query changes nothing; leave out the `=` to compute the value";
            return Some(not_in_queries(&format!("the assignment `{written}`"), cure, span));
        }
        "..." => {
            return Some(not_in_queries(
                "spread syntax",
                "name each member, or use `Concat`",
                span,
            ));
        }
        "&" | "@" | "*" if wants_operand && is_ext => {
            let form = format!("the address operator `{written}`");
            return Some(not_in_queries(&form, "use the value itself", span));
        }
        "switch" if !wants_operand => "choose with `test ? a : b`",
        "if" | "else" => "choose with `test ? a : b`",
        "var" | "const" | "for" | "foreach" | "while" | "do" | "switch" | "try" | "throw"
        | "return" | "break" | "continue" | "class" | "import" | "export" | "debugger" => {
            return Some(statements(span));
        }
        "++" => "a query changes nothing; write `x + 1`",
        "--" => "a query changes nothing; write `x - 1`, or `- -x` to negate twice",
        "delete" => "a query changes nothing; `Select` the members that you want",
        "typeof" => "every type is known before the query runs; `is` tests for a subclass",
        "instanceof" if !is_ext => "use `OfType` or a type test",
        "void" if token.kind == Kind::Refused => "write `null`",
        "in" if !wants_operand => "write `xs.Contains(x)`, or `ContainsKey` for a dictionary",
        ">>>" => "write `>>`, which fills with zeros when its left operand is unsigned",
        "**" => "write `Math.Pow(x, y)`",
        "cast" if token.kind == Kind::Refused => "write `$('int', x)` to cast",
        "delegate" => "write a lambda: `x => …`",
        "ref" | "out" => "a query changes nothing; use a method that returns its result",
        "‘" | "’" | "“" | "”" => "write straight quotes: `\"` or `'`",
        _ => return None,
    };
    Some(not_in_queries(&format!("`{written}`"), cure, span))
}
