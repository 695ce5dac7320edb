//! Measuring how far a search reads.
//!
//! A search may read far beyond the match that it finds, so finding all the matches can take
//! quadratic time. The engine does not tell how far it has read, but its lazy DFA does.

use regex_automata::Input;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::look::LookMatcher;
use regex_syntax::hir::Hir;

use super::alphabet::LAST_LINE_END;

pub(super) struct Gauge {
    dfa: DFA,
    cache: Cache,
}

impl Gauge {
    /// `hir` must be one that the engine has compiled, which bounds its size.
    pub(super) fn new(hir: &Hir, cache_bytes: usize) -> Option<Self> {
        let mut looks = LookMatcher::new();
        looks.set_line_terminator(LAST_LINE_END);
        let syntax =
            thompson::Config::new().look_matcher(looks).which_captures(WhichCaptures::None);
        let nfa = thompson::Compiler::new().configure(syntax).build_from_hir(hir).ok()?;
        let config = DFA::config()
            .unicode_word_boundary(true)
            .cache_capacity(cache_bytes)
            .skip_cache_capacity_check(true)
            .minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa).ok()?;
        Some(Self { cache: dfa.create_cache(), dfa })
    }

    /// How many bytes a search of `input` reads, unless the DFA gives up.
    pub(super) fn bytes_read(&mut self, input: &Input<'_>) -> Option<usize> {
        let before = self.cache.search_total_len();
        if self.dfa.try_search_fwd(&mut self.cache, input).is_err() {
            self.cache.reset(&self.dfa);
            return None;
        }
        self.cache.search_total_len().checked_sub(before)
    }
}
