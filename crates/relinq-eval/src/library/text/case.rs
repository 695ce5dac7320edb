//! Letter case, by Unicode's one-to-one mappings, and Unicode's normal forms.

use relinq_scalar::text::{lower, upper};
use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

use super::{code_points, from_code_points};
use crate::fault::{Exception, Outcome};
use crate::library::arguments::undefined;
use crate::memory::ensure_room;
use crate::runtime::{Argument, Call, Natives, Run};
use crate::value::{Char, Str, Units};

pub(super) fn register(natives: &mut Natives) {
    for culture in ["", "Invariant"] {
        natives
            .add(format!("string.ToUpper{culture}"), |run: &Run, text: &Str| map(run, text, upper));
        natives
            .add(format!("string.ToLower{culture}"), |run: &Run, text: &Str| map(run, text, lower));
        natives.add(format!("char.ToUpper{culture}"), |unit: u16| map_unit(unit, upper));
        natives.add(format!("char.ToLower{culture}"), |unit: u16| map_unit(unit, lower));
    }
    natives.add("string.Normalize", normalize);
    natives.add("string.IsNormalized", |run: &Run, text: &Str, form: Option<i32>| {
        normalize(run, text, form).map(|normal| normal == *text)
    });
}

/// A `StringComparison`. Every culture compares ordinally, so only the case matters.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::library) enum Case {
    #[default]
    Matters,
    Ignored,
}

/// Reads a `StringComparison`, or the `bool ignoreCase` that some overloads have in its place.
impl Argument for Case {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        if let Some(ignores_case) = call.arguments.get(*position).and_then(|value| value.get()) {
            *position += 1;
            return Ok(Self::ignored_if(ignores_case));
        }
        match i32::take(call, position)? {
            comparison @ 0..=5 => Ok(Self::ignored_if(comparison % 2 == 1)),
            other => Err(undefined(other, "StringComparison")),
        }
    }
}

impl Case {
    pub(super) fn ignored_if(ignores_case: bool) -> Self {
        if ignores_case { Self::Ignored } else { Self::Matters }
    }

    /// `text` in upper case if case is ignored. Its length does not change.
    pub(super) fn fold(self, run: &Run<'_>, text: &Str) -> Outcome<Str> {
        if self == Self::Ignored { map(run, text, upper) } else { Ok(text.clone()) }
    }

    pub(in crate::library) fn are_same_name(self, a: &str, b: &str) -> bool {
        a == b || self == Self::Ignored && a.chars().map(upper).eq(b.chars().map(upper))
    }
}

fn map_unit(unit: u16, change: impl Fn(char) -> char) -> Char {
    Char(char::from_u32(unit.into()).and_then(|c| change(c).try_into().ok()).unwrap_or(unit))
}

fn map(run: &Run<'_>, text: &Str, change: impl Fn(char) -> char) -> Outcome<Str> {
    if let Units::Ascii(bytes) = text.units() {
        ensure_room(2 * bytes.len())?;
        let changed: SmallVec<[u8; 64]> = bytes.iter().map(|&it| change(it.into()) as u8).collect();
        return Ok(Str::from_ascii(&changed));
    }
    run.spend(2 * text.len())?;
    from_code_points(code_points(text).map(|next| next.map(&change)))
}

fn normalize(run: &Run<'_>, text: &Str, form: Option<i32>) -> Outcome<Str> {
    /// What a character may take while a run of combining marks is put in order.
    const BYTES_PER_UNIT: usize = 48;
    run.spend(8 * text.len())?;
    ensure_room(text.len().saturating_mul(BYTES_PER_UNIT))?;
    if code_points(text).any(|next| next.is_err()) {
        return Err(Exception::Argument.because("the string has an unpaired surrogate"));
    }
    let chars = code_points(text).flatten();
    match form.unwrap_or(1) {
        1 => from_code_points(chars.nfc().map(Ok)),
        2 => from_code_points(chars.nfd().map(Ok)),
        5 => from_code_points(chars.nfkc().map(Ok)),
        6 => from_code_points(chars.nfkd().map(Ok)),
        other => Err(undefined(other, "NormalizationForm")),
    }
}
