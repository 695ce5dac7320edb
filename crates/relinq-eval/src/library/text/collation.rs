//! The order of text in a culture, by the Unicode Collation Algorithm and CLDR's data.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::rc::Rc;

use icu_collator::options::{CaseLevel, CollatorOptions, Strength};
use icu_collator::{Collator, CollatorBorrowed};
use icu_locale_core::Locale;
use relinq_base::Diagnostic;
use smallvec::SmallVec;

use crate::codes;
use crate::fault::{Exception, Outcome};
use crate::library::arguments::quoted;
use crate::memory::ensure_room;
use crate::runtime::Run;
use crate::value::{HASH_KEY, Str, Units};

const CACHED_COLLATIONS: usize = 8;
/// The longest name of a culture that .NET takes.
const LONGEST_NAME: usize = 85;
/// What one code unit can cost: a ligature expands to as many as 18 collation elements.
const STEPS_PER_UNIT: usize = 4;
const BYTES_PER_UNIT: usize = 256;

thread_local! {
    /// The oldest is first.
    static CACHE: RefCell<Vec<Rc<Collation>>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Collation {
    culture: Str,
    options: i32,
    collator: CollatorBorrowed<'static>,
}

impl Collation {
    /// The collation of `culture` under `CompareOptions`.
    pub(super) fn get(run: &Run<'_>, culture: &Str, options: i32) -> Outcome<Rc<Self>> {
        let is_wanted = |known: &&Rc<Self>| known.options == options && known.culture == *culture;
        if let Some(known) = CACHE.with_borrow(|cache| cache.iter().rfind(is_wanted).cloned()) {
            return Ok(known);
        }
        run.spend(200)?;
        let collator = collator(culture, options)?;
        let collation = Rc::new(Self { culture: culture.clone(), options, collator });
        CACHE.with_borrow_mut(|cache| {
            cache.drain(..cache.len().saturating_sub(CACHED_COLLATIONS - 1));
            cache.push(Rc::clone(&collation));
        });
        Ok(collation)
    }

    pub(super) fn compare(&self, run: &Run<'_>, a: &Str, b: &Str) -> Outcome<Ordering> {
        pay_for(run, a.len() + b.len())?;
        Ok(match (a.units(), b.units()) {
            (Units::Ascii(a), Units::Ascii(b)) => self.collator.compare_utf8(a, b),
            _ => self.collator.compare_utf16(&units(a), &units(b)),
        })
    }

    pub(super) fn hash_code(&self, run: &Run<'_>, text: &Str) -> Outcome<i32> {
        pay_for(run, text.len())?;
        let mut key = Vec::new();
        let Ok(()) = self.collator.write_sort_key_utf16_to(&units(text), &mut key);
        Ok(HASH_KEY.hash_one(key) as i32)
    }
}

fn pay_for(run: &Run<'_>, units: usize) -> Outcome<()> {
    run.spend(units * STEPS_PER_UNIT)?;
    ensure_room(units * BYTES_PER_UNIT)
}

fn units(text: &Str) -> SmallVec<[u16; 64]> {
    text.iter().collect()
}

#[cold]
fn collator(culture: &Str, options: i32) -> Outcome<CollatorBorrowed<'static>> {
    let mut settings = CollatorOptions::default();
    // `IgnoreCase` is 1 and `IgnoreNonSpace`, which ignores accents, is 2.
    (settings.strength, settings.case_level) = match options {
        0 => (Some(Strength::Tertiary), None),
        1 => (Some(Strength::Secondary), None),
        2 => (Some(Strength::Primary), Some(CaseLevel::On)),
        3 => (Some(Strength::Primary), None),
        _ => {
            let message =
                "of the `CompareOptions`, only `IgnoreCase` and `IgnoreNonSpace` are supported";
            return Err(Diagnostic::new(codes::NOT_RUNNABLE, message).into());
        }
    };
    let name = culture.to_str();
    let locale = match name.len() {
        0 => Some(Locale::UNKNOWN),
        1..=LONGEST_NAME => name.parse().ok(),
        _ => None,
    };
    locale.and_then(|locale| Collator::try_new(locale.into(), settings).ok()).ok_or_else(|| {
        Exception::CultureNotFound.because(format_args!("{} is not a culture", quoted(&name)))
    })
}
