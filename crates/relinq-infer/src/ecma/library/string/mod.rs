//! Strings (§22.1).

mod position;

use relinq_syntax::ast::BinaryOperator as Op;
use relinq_types::{Constant, Type};

use super::{Builtin, Call, Namespace, method, variadic};
use crate::binder::Bound;
use crate::ecma::Lowering;
use crate::ecma::value::{Kind, Range, Shape, Term};

pub(super) const STRING: Namespace = Namespace {
    name: "String",
    functions: &[method("fromCharCode", 1, 1, |l, c| {
        csharp!(l, "unchecked((char)x).ToString()", x = l.int32_of(c[0])?)
    })],
    constants: &[],
};

/// A method that is one of .NET's on the receiver's text, `s`.
macro_rules! plain {
    ($name:literal, $source:literal) => {
        method($name, 0, 0, |l, c| csharp!(l, $source, s = l.text_of(c.this)?))
    };
}

pub(super) const METHODS: &[Builtin] = &[
    method("includes", 1, 2, |l, c| {
        l.text_search(c, |l, s, part| csharp!(l, "s.Contains(part)", s, part))
    }),
    method("startsWith", 1, 2, |l, c| l.starts_with(c)),
    method("endsWith", 1, 1, |l, c| {
        l.text_search(c, |l, s, part| csharp!(l, "s.EndsWith(part)", s, part))
    }),
    method("indexOf", 1, 2, |l, c| l.text_index_of(c)),
    method("lastIndexOf", 1, 1, |l, c| {
        Ok(l.text_search(c, |l, s, part| csharp!(l, "s.LastIndexOf(part)", s, part))?.within(FOUND))
    }),
    method("at", 1, 1, |l, c| l.text_at(c.this, c[0])),
    method("charAt", 0, 1, |l, c| l.char_at(c.this, c.optional(0))),
    method("charCodeAt", 0, 1, |l, c| {
        csharp!(l, "s == \"\" ? double.NaN : s[0]", s = l.char_at(c.this, c.optional(0))?)
    }),
    method("slice", 0, 2, |l, c| l.text_slice(c.this, c.optional(0), c.optional(1))),
    method("substring", 0, 2, |l, c| l.substring(c)),
    method("substr", 0, 2, |l, c| l.substr(c)),
    method("toLowerCase", 0, 0, |l, c| l.change_case(c.this, false)),
    method("toUpperCase", 0, 0, |l, c| l.change_case(c.this, true)),
    method("toLocaleLowerCase", 0, 0, |l, c| l.change_case(c.this, false)),
    method("toLocaleUpperCase", 0, 0, |l, c| l.change_case(c.this, true)),
    plain!("trim", "s.Trim()"),
    plain!("trimStart", "s.TrimStart()"),
    plain!("trimEnd", "s.TrimEnd()"),
    plain!("toString", "s.ToString()"),
    plain!("valueOf", "s.ToString()"),
    method("normalize", 0, 1, |l, c| l.normalize(c.this, c.optional(0))),
    method("padStart", 1, 2, |l, c| l.pad(c, true)),
    method("padEnd", 1, 2, |l, c| l.pad(c, false)),
    method("repeat", 1, 1, |l, c| {
        csharp!(
            l,
            "string.Concat(System.Linq.Enumerable.Repeat(s, n))",
            s = l.text_of(c.this)?,
            n = l.integer_of(c[0])?
        )
    }),
    variadic("concat", |l, c| l.text_concat(c.this, c[0])),
    method("split", 1, 2, |l, c| l.split(c)),
    method("replace", 2, 2, |l, c| l.replace(c, false)),
    method("replaceAll", 2, 2, |l, c| l.replace(c, true)),
    method("match", 1, 1, |l, c| l.regex_match(c.this, c[0])),
    method("matchAll", 1, 1, |l, c| l.match_all(c.this, c[0])),
    method("search", 1, 1, |l, c| l.regex_search(c.this, c[0])),
    method("localeCompare", 1, 3, |l, c| l.locale_compare(c)),
];

/// What a search gives.
pub(super) const FOUND: Range = Range(-1, Range::LENGTH.1);

impl Lowering<'_, '_> {
    fn change_case(&mut self, text: Term, is_upper: bool) -> Bound<Term> {
        let s = self.text_of(text)?;
        match (self.constant_string(s), is_upper) {
            (Some(text), _) => Ok(self
                .text(if is_upper { text.to_uppercase() } else { text.to_lowercase() }.as_str())),
            (None, false) => csharp!(self, "s.ToLower()", s),
            (None, true) if text.kind == Kind::Scalar => csharp!(self, "s.ToUpper()", s),
            // .NET maps each character to one, and so leaves `ß`.
            (None, true) => csharp!(self, "s.ToUpper().Replace(\"ß\", \"SS\")", s),
        }
    }

    fn normalize(&mut self, text: Term, form: Option<Term>) -> Bound<Term> {
        let s = self.text_of(text)?;
        match form
            .map(|form| self.required_text(form, "a normalization form"))
            .transpose()?
            .as_deref()
        {
            None | Some("NFC") => csharp!(self, "s.Normalize()", s),
            Some("NFD") => csharp!(self, "s.Normalize(System.Text.NormalizationForm.FormD)", s),
            Some("NFKC") => csharp!(self, "s.Normalize(System.Text.NormalizationForm.FormKC)", s),
            Some("NFKD") => csharp!(self, "s.Normalize(System.Text.NormalizationForm.FormKD)", s),
            Some(_) => {
                Err(self
                    .unsupported("this normalization form", "write `NFC`, `NFD`, `NFKC` or `NFKD`"))
            }
        }
    }

    /// §22.1.3.17.1.
    fn pad(&mut self, call: Call<'_>, at_start: bool) -> Bound<Term> {
        let (width, zero) = (self.integer_of(call[0])?, self.integer(0));
        let filler = call.optional(1).unwrap_or_else(|| self.text(" "));
        let (width, filler) = (self.larger(width, zero)?, self.text_of(filler)?);
        if let Some(&[unit]) = self.constant_text(filler).map(|text| text.units()) {
            let (s, filler) = (
                self.text_of(call.this)?,
                self.literal(Constant::Integer(unit.into()), Shape::new(Type::CHAR, Kind::Scalar)),
            );
            return if at_start {
                csharp!(self, "s.PadLeft(width, filler)", s, width, filler)
            } else {
                csharp!(self, "s.PadRight(width, filler)", s, width, filler)
            };
        }
        let (text, length) = self.measured(call.this)?;
        let count = self.distance(length, width)?;
        let padding = csharp!(
            self,
            "filler == \"\" ? \"\" : string.Concat(System.Linq.Enumerable.Repeat(filler, count)).Substring(0, count)",
            filler,
            count
        )?;
        if at_start { self.concatenate(padding, text) } else { self.concatenate(text, padding) }
    }

    fn text_concat(&mut self, text: Term, others: Term) -> Bound<Term> {
        let text = csharp!(self, "s.ToString()", s = self.text_of(text)?)?;
        if let Kind::Tuple(_) = others.kind {
            return self
                .parts(others)
                .into_iter()
                .try_fold(text, |text, other| self.plus(text, other));
        }
        let others = self.project(others, Self::text_of)?;
        csharp!(self, "text + string.Concat(others)", text, others)
    }

    /// §22.1.3.23.
    fn split(&mut self, call: Call<'_>) -> Bound<Term> {
        if call.optional(1).is_none()
            && self.constant_string(call[0]).is_some_and(|it| it == "T")
            && let Some(halves) = self.day_and_time(call.this)?
        {
            return Ok(halves);
        }
        let s = self.text_of(call.this)?;
        let pieces = if let Kind::Regex(_) = call[0].kind {
            self.regex_split(s, call[0])?
        } else {
            let (separator, empty) = (self.text_of(call[0])?, self.text(""));
            let separator = self.hold(separator);
            let is_empty = self.equality(Op::Equal, separator, empty)?;
            let s = if self.constant(is_empty).is_some() { s } else { self.hold(s) };
            self.branch(
                is_empty,
                |this| csharp!(this, "s.Select(c => c.ToString()).ToArray()", s),
                |this| csharp!(this, "s.Split(separator)", s, separator),
            )?
        };
        let pieces = self.array(pieces.id, Shape::STRING);
        let Some(limit) = call.optional(1) else { return Ok(pieces) };
        let limit = self
            .required_integer(limit, 0..=Range::LENGTH.1, "a limit")
            .map(|limit| self.integer(limit))?;
        self.page("Take", pieces, limit)
    }

    /// The characters of a text, with a surrogate pair as one (§22.1.3.36).
    pub(super) fn code_points(&mut self, text: Term) -> Bound<Term> {
        let text = self.present(text).and_then(|text| self.text_of(text))?;
        let characters = csharp!(
            self,
            "System.Linq.Enumerable.Range(0, s.Length).Where(i => i == 0 || !char.IsSurrogatePair(s, i - 1))
                .Select(i => s.Substring(i, char.IsSurrogatePair(s, i) ? 2 : 1))",
            s = text
        )?;
        Ok(self.array(characters.id, Shape::STRING))
    }

    /// `replace` and `replaceAll` (§22.1.3.19, §22.1.3.20).
    fn replace(&mut self, call: Call<'_>, is_all: bool) -> Bound<Term> {
        let (s, new) = (self.text_of(call.this)?, call[1]);
        if let Kind::Regex(_) = call[0].kind {
            return self.regex_replace(s, call[0], new, is_all);
        }
        let old = self.text_of(call[0])?;
        let is_special = matches!(new.kind, Kind::Function(_))
            || self.constant_string(new).is_some_and(|text| text.contains('$'));
        if is_special || self.constant_string(old).is_some_and(|text| text.is_empty()) {
            let pattern = self
                .required_text(old, "a search text with such a replacement")
                .and_then(|text| self.literal_regex(&text, is_all))?;
            return self.regex_replace(s, pattern, new, is_all);
        }
        let replacement = self.text_of(new)?;
        if is_all {
            return csharp!(self, "s.Replace(old, replacement)", s, old, replacement);
        }
        csharp!(
            self,
            "s.Contains(old) ? s.Substring(0, s.IndexOf(old)) + replacement + s.Substring(s.IndexOf(old) + old.Length) : s",
            s,
            old,
            replacement
        )
    }
}
