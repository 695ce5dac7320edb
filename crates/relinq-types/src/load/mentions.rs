//! The members that code which is not run may touch, judged by the names in its text.

use relinq_base::Span;
use relinq_syntax::declarations::{self as syntax, Accessors, MemberKind as Written};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Loader, Place};
use crate::{Body, DefId, FileId, MemberId};

/// The code of the methods and properties of a type, by their names.
pub(super) type Bodies<'s> = FxHashMap<&'s str, Vec<Place>>;

impl<'s> Loader<'s> {
    /// The bodies that `def` declares or inherits.
    pub(super) fn bodies(&mut self, def: DefId) -> Bodies<'s> {
        let mut bodies = Bodies::default();
        for part in self.lineage(def).flat_map(|def| self.parts_of(def)) {
            for member in &part.syntax.members {
                bodies
                    .entry(&member.name.text)
                    .or_default()
                    .extend(self.code_of(part.file, member));
            }
        }
        self.expansion += bodies.len();
        bodies
    }

    /// The stored members of `def` that the code at `places` names, or that the `bodies` which it
    /// names do in turn. The work counts towards the size of the model.
    pub(super) fn slots_mentioned(
        &mut self,
        def: DefId,
        bodies: &Bodies<'_>,
        mut places: Vec<Place>,
    ) -> Vec<MemberId> {
        if self.is_over_limit() {
            return Vec::new();
        }
        let (mut words, mut work) = (FxHashSet::default(), 0);
        while let Some(place) = places.pop() {
            for word in self.words_at(place).filter(|word| !word.is_empty()) {
                if words.insert(word) {
                    places.extend(bodies.get(word).into_iter().flatten());
                }
                work += 1;
            }
        }
        let found = words.into_iter().filter_map(|word| self.find_member(def, word));
        let found = found.filter(|&id| self.model()[id].slot().is_some()).collect();
        self.expansion += work;
        found
    }

    /// `def` and those of its base classes that are being loaded.
    pub(super) fn lineage(&self, def: DefId) -> impl Iterator<Item = DefId> {
        let bases = self.model()[def]
            .base_classes
            .iter()
            .filter_map(|&it| Some(self.types.as_named(it)?.0));
        std::iter::once(def).chain(bases).filter(|def| def.index() >= self.first)
    }

    /// The text of a method or property, from its name to the end of its last body.
    pub(super) fn code_of(&self, file: FileId, member: &syntax::Member) -> Option<Place> {
        let bodies = match member.kind {
            Written::Method { body, .. } => [Some(body), None],
            Written::Property { accessors: Accessors { get, set, .. }, .. } => {
                [get, set].map(|it| Some(it?.body))
            }
            _ => return None,
        };
        let spans = bodies.into_iter().flatten().filter_map(|body| match body {
            syntax::Body::Absent => None,
            syntax::Body::Expression(expression) => {
                Some(self.place_of_body(Body { file, expression }).span)
            }
            syntax::Body::Skipped(span) | syntax::Body::Unsupported(span) => Some(span),
        });
        let end = spans.map(Span::end).max()?;
        Some(Place { file, span: Span::new(member.name.span.end(), end) })
    }
}
