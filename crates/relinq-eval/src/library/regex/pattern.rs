//! Compiling patterns, caching them, and searching within the limits of a run.

use std::cell::{OnceCell, RefCell, RefMut};
use std::ops::Range;
use std::rc::Rc;

use regex_automata::util::primitives::NonMaxUsize;
use regex_automata::{Input, meta};
use regex_syntax::hir::{Hir, HirKind};
use relinq_base::Diagnostic;

use super::alphabet::{Haystack, LAST_LINE_END};
use super::gauge::Gauge;
use super::syntax::{self, Parsed, options};
use crate::fault::{Exception, Outcome};
use crate::memory::ensure_room;
use crate::runtime::Run;
use crate::value::Str;

/// The most memory for an automaton, and for the states that a search keeps of it.
const AUTOMATON_BYTES: usize = 2 << 20;
const SEARCH_BYTES: usize = 256 << 10;
/// How many patterns a thread keeps, and the memory that their automata may hold together.
const CACHED_PATTERNS: usize = 16;
const CACHED_BYTES: usize = 4 << 20;
/// What a pattern may take for each of its code units while it is parsed.
const BYTES_PER_UNIT: usize = 256;
/// What it costs to start a search.
const STEPS_PER_SEARCH: usize = 10;

thread_local! {
    /// The oldest is first.
    static CACHE: RefCell<Vec<Rc<Pattern>>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Pattern {
    text: Str,
    options: i32,
    hir: Hir,
    engine: meta::Regex,
    gauge: OnceCell<Option<RefCell<Gauge>>>,
    /// By .NET's numbers, which put named groups last: each group's name, and its number in the engine.
    pub(super) groups: Vec<(Str, usize)>,
    /// How many states a search can be in at once.
    width: usize,
    has_empty_loop: bool,
}

impl Pattern {
    pub(super) fn get(run: &Run<'_>, text: &Str, options: i32) -> Outcome<Rc<Self>> {
        let is_wanted = |known: &&Rc<Self>| known.options == options && known.text == *text;
        if let Some(known) = CACHE.with_borrow(|cache| cache.iter().rfind(is_wanted).cloned()) {
            return Ok(known);
        }
        let pattern = Rc::new(Self::compile(run, text, options)?);
        CACHE.with_borrow_mut(|cache| {
            let bytes = |cache: &[Rc<Self>]| cache.iter().map(|it| it.bytes()).sum::<usize>();
            cache.push(Rc::clone(&pattern));
            while cache.len() > CACHED_PATTERNS || cache.len() > 1 && bytes(cache) > CACHED_BYTES {
                cache.remove(0);
            }
        });
        Ok(pattern)
    }

    #[cold]
    fn compile(run: &Run<'_>, text: &Str, options: i32) -> Outcome<Self> {
        check_options(text, options)?;
        ensure_room(text.len().saturating_mul(BYTES_PER_UNIT))?;
        let Parsed { hir, names } = syntax::parse(run, text, options)?;
        let config = meta::Config::new()
            .line_terminator(LAST_LINE_END)
            .nfa_size_limit(Some(AUTOMATON_BYTES))
            .onepass_size_limit(Some(SEARCH_BYTES))
            .hybrid_cache_capacity(SEARCH_BYTES);
        // The engine recurses with large frames.
        let built = relinq_base::with_stack(|| {
            meta::Builder::new().configure(config).build_from_hir(&hir).ok()
        });
        run.spend(5000 + built.as_ref().map_or(AUTOMATON_BYTES, meta::Regex::memory_usage))?;
        let engine = built.ok_or_else(|| super::too_large(text))?;
        let numbered = std::iter::once(&None).chain(&names).enumerate();
        let unnamed = numbered.clone().filter(|(_, name)| name.is_none()).enumerate();
        let named = numbered.filter_map(|(index, name)| Some((name.clone()?, index)));
        let groups =
            unnamed.map(|(number, (index, _))| (number.to_string().into(), index)).chain(named);
        let pattern = Self {
            text: text.clone(),
            options,
            engine,
            groups: groups.collect(),
            width: width(&hir),
            has_empty_loop: has_empty_loop(&hir),
            hir,
            gauge: OnceCell::new(),
        };
        // A search may keep the offsets of every group for each state.
        let offsets = pattern.engine.memory_usage() / 16 * names.len();
        ensure_room(pattern.bytes() + offsets * 4 * size_of::<usize>())?;
        if offsets > AUTOMATON_BYTES { Err(super::too_large(text)) } else { Ok(pattern) }
    }

    fn bytes(&self) -> usize {
        2 * self.engine.memory_usage() + self.text.len() * BYTES_PER_UNIT
    }

    /// Pays for a pass over `text`. One that could be long cannot be interrupted, so it pays for
    /// the worst case, in which every state is live at every character.
    fn begin<'t>(&self, run: &Run<'_>, text: &'t Str) -> Outcome<Haystack<'t>> {
        const SHORT_PASS: usize = 100_000;
        let worst = text.len().saturating_mul(self.width);
        run.spend(STEPS_PER_SEARCH + if worst < SHORT_PASS { worst / 8 } else { worst })?;
        Haystack::new(text)
    }

    /// The pattern's gauge, which is made when a long text first needs it.
    fn gauge(&self, run: &Run<'_>) -> Outcome<Option<RefMut<'_, Gauge>>> {
        if self.gauge.get().is_none() {
            run.spend(self.engine.memory_usage())?;
        }
        let make =
            || relinq_base::with_stack(|| Gauge::new(&self.hir, SEARCH_BYTES)).map(RefCell::new);
        Ok(self.gauge.get_or_init(make).as_ref().and_then(|it| it.try_borrow_mut().ok()))
    }

    pub(super) fn is_match(&self, run: &Run<'_>, text: &Str) -> Outcome<bool> {
        let haystack = self.begin(run, text)?;
        // Stopping at the earliest match could stop inside a character.
        Ok(self.engine.search_half(&Input::new(haystack.bytes())).is_some())
    }

    /// Visits the first `count` matches. Each has the range of every group that took part, by number.
    pub(super) fn each_match(
        &self,
        run: &Run<'_>,
        text: &Str,
        count: usize,
        mut visit: impl FnMut(&[Option<Range<usize>>]) -> Outcome<()>,
    ) -> Outcome<()> {
        /// In a text no longer than this, even a quadratic pass is short.
        const SHORT_TEXT: usize = 1000;
        if self.has_empty_loop {
            let refusal = super::unsupported(&self.text, "a repeated group that can match nothing");
            return Err(Diagnostic::from(refusal)
                .with_help("make the group match at least one character, as in `(a+)*`")
                .into());
        }
        let haystack = self.begin(run, text)?;
        let mut gauge =
            (count > 1 && text.len() > SHORT_TEXT).then(|| self.gauge(run)).transpose()?;
        let (mut slots, mut ranges) = (vec![None; 2 * self.groups.len()], Vec::new());
        // The offset of the next search, and the last offset whose index in `text` is known.
        let (mut from, mut known) = (0, (0, 0));
        for _ in 0..count {
            let Some(left) = haystack.bytes().len().checked_sub(from) else { break };
            let input = Input::new(haystack.bytes()).range(from..);
            let read = gauge.as_mut().map(|it| it.as_mut().and_then(|it| it.bytes_read(&input)));
            let reading = match read {
                None => left / 64,
                Some(Some(bytes)) => bytes / 2,
                Some(None) => left,
            };
            run.spend(STEPS_PER_SEARCH * self.groups.len() + reading)?;
            slots.fill(None);
            let found = self.engine.search_slots(&input, &mut slots);
            let offsets = |index: usize| {
                let [start, end] =
                    [2 * index, 2 * index + 1].map(|slot| slots[slot].map(NonMaxUsize::get));
                start.zip(end)
            };
            let Some((start, end)) = found.and_then(|_| offsets(0)) else { break };
            known = (start, known.1 + haystack.units_between(known.0, start));
            let index_of = |offset| known.1 + haystack.units_between(start, offset);
            ranges.clear();
            ranges.extend(
                self.groups
                    .iter()
                    .map(|&(_, index)| offsets(index).map(|(a, b)| index_of(a)..index_of(b))),
            );
            visit(&ranges)?;
            from = if start == end { haystack.next_offset(end) } else { end };
        }
        Ok(())
    }
}

fn check_options(text: &Str, given: i32) -> Outcome<()> {
    use options::*;
    let with_ecma_script = ECMA_SCRIPT | IGNORE_CASE | MULTILINE | COMPILED | CULTURE_INVARIANT;
    let others =
        EXPLICIT_CAPTURE | SINGLELINE | IGNORE_WHITESPACE | RIGHT_TO_LEFT | NON_BACKTRACKING;
    let allowed =
        if given & ECMA_SCRIPT == 0 { with_ecma_script | others } else { with_ecma_script };
    if given & !allowed != 0 {
        return Err(Exception::ArgumentOutOfRange.because("these options cannot be combined"));
    }
    if given & RIGHT_TO_LEFT == 0 {
        Ok(())
    } else {
        Err(super::unsupported(text, "the option `RightToLeft`"))
    }
}

/// How many characters and classes `hir` has once its counted repetitions are written out.
fn width(hir: &Hir) -> usize {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(it) => {
            width(&it.sub).saturating_mul(it.max.unwrap_or(it.min).max(1) as usize)
        }
        kind => kind.subs().iter().map(width).fold(1, usize::saturating_add),
    }
}

/// Whether `hir` repeats something that may be empty, as `(a*)*` does. A backtracking engine leaves
/// such a loop at another point than an automaton, so the two agree only on whether there is a match.
fn has_empty_loop(hir: &Hir) -> bool {
    let is_one = matches!(hir.kind(), HirKind::Repetition(it)
        if it.max.is_none_or(|max| max > it.min.max(1)) && it.sub.properties().minimum_len() == Some(0));
    is_one || hir.kind().subs().iter().any(has_empty_loop)
}
