//! Conversions through `implicit operator` and `explicit operator` (§10.5).

use petgraph::Direction;
use petgraph::graph::DiGraph;
use relinq_syntax::ast::operator_names;
use relinq_types::{MemberRef, Type, TypeList, Types};
use serde::Serialize;

use crate::conversion::{Conversion, Source, standard};
use crate::operators::operator_owners;

/// An operator, and the types between which it is applied. A standard conversion may stand on
/// either side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UserDefined {
    /// The operator.
    pub method: MemberRef,
    /// The most specific source type.
    pub from: Type,
    /// The most specific target type.
    pub to: Type,
    /// Whether null passes around the operator (§10.6.2).
    pub is_lifted: bool,
}

/// §10.5.4.
pub(crate) fn implicit(types: &Types, source: Source<'_>, target: Type) -> Option<Conversion> {
    let search = Search { types, source, target };
    let candidates = search.candidates(
        &[operator_names::IMPLICIT],
        |owner| owner == types.unlifted(target),
        Search::implicit_form,
    )?;
    let from = search
        .exact_source(&candidates)
        .or_else(|| search.innermost(candidates.iter().map(|c| c.from)));
    let to = search
        .exact_target(&candidates)
        .or_else(|| search.outermost(candidates.iter().map(|c| c.to)));
    Some(search.choose(candidates, from, to))
}

/// §10.5.5.
pub(crate) fn explicit(types: &Types, source: Source<'_>, target: Type) -> Option<Conversion> {
    let search = Search { types, source, target };
    let names = [operator_names::EXPLICIT, operator_names::IMPLICIT];
    let candidates = search.candidates(&names, |_| true, Search::explicit_form)?;
    let from = search.exact_source(&candidates).or_else(|| {
        let all = candidates.iter().map(|candidate| candidate.from);
        let mut wider =
            all.clone().filter(|&from| standard(types, source, from).is_some()).peekable();
        if wider.peek().is_some() { search.innermost(wider) } else { search.outermost(all) }
    });
    let to = search.exact_target(&candidates).or_else(|| {
        let all = candidates.iter().map(|candidate| candidate.to);
        let mut narrower = all.clone().filter(|&to| search.is_within(to, target)).peekable();
        if narrower.peek().is_some() { search.outermost(narrower) } else { search.innermost(all) }
    });
    Some(search.choose(candidates, from, to))
}

struct Search<'a> {
    types: &'a Types,
    source: Source<'a>,
    target: Type,
}

impl Search<'_> {
    /// The applicable operators, if any, of the source's classes and of those of the target's that
    /// are searched, each in the form that `applicable_form` gives it.
    fn candidates(
        &self,
        names: &[&str],
        is_searched: impl Fn(Type) -> bool,
        applicable_form: fn(&Self, UserDefined) -> Option<UserDefined>,
    ) -> Option<Vec<UserDefined>> {
        let types = self.types;
        let mut owners =
            self.source.ty().map_or_else(TypeList::new, |ty| operator_owners(types, ty));
        for owner in operator_owners(types, self.target) {
            if is_searched(owner) && !owners.contains(&owner) {
                owners.push(owner);
            }
        }
        if owners.is_empty()
            || self.source.ty().into_iter().chain([self.target]).any(|ty| types.is_interface(ty))
        {
            return None;
        }
        let mut candidates = Vec::new();
        for owner in owners {
            let def = types.definition(owner)?;
            for &id in names.iter().flat_map(|name| def.members_named(name)) {
                let method = MemberRef::new(id, owner);
                if let [from] = types.parameter_types(&method)[..] {
                    let to = types.result_type(&method);
                    candidates.extend(applicable_form(
                        self,
                        UserDefined { method, from, to, is_lifted: false },
                    ));
                }
            }
        }
        (!candidates.is_empty()).then_some(candidates)
    }

    fn implicit_form(&self, declared: UserDefined) -> Option<UserDefined> {
        let applies = |form: &UserDefined| {
            standard(self.types, self.source, form.from).is_some()
                && self.is_within(form.to, self.target)
        };
        if applies(&declared) {
            return Some(UserDefined {
                to: self.lifted_like(declared.to, Some(self.target)),
                ..declared
            });
        }
        self.lifted_form(&declared).filter(applies)
    }

    fn explicit_form(&self, declared: UserDefined) -> Option<UserDefined> {
        let types = self.types;
        let are_related = |a: Type, b: Type| self.is_within(a, b) || self.is_within(b, a);
        let takes_source = standard(types, self.source, declared.from).is_some()
            || self.source.ty().is_some_and(|ty| {
                self.is_within(declared.from, ty) || are_related(types.unlifted(ty), declared.from)
            });
        let gives_target = are_related(declared.to, self.target)
            || are_related(declared.to, types.unlifted(self.target));
        (takes_source && gives_target).then(|| {
            self.lifted_form(&declared).unwrap_or_else(|| UserDefined {
                from: self.lifted_like(declared.from, self.source.ty()),
                to: self.lifted_like(declared.to, Some(self.target)),
                ..declared
            })
        })
    }

    /// Roslyn quirk: an operator is also lifted when its result is a class or is nullable already.
    fn lifted_form(&self, declared: &UserDefined) -> Option<UserDefined> {
        let types = self.types;
        let lifts = self.source.ty().is_some_and(|ty| types.is_nullable(ty))
            && types.is_plain_value_type(declared.from)
            && types.admits_null(self.target);
        lifts.then(|| UserDefined {
            method: declared.method.clone(),
            from: types.lifted(declared.from),
            to: types.lifted(declared.to),
            is_lifted: true,
        })
    }

    /// Roslyn quirk: where only one end of the conversion is nullable, operators are ranked as if
    /// that end of theirs were too.
    fn lifted_like(&self, ty: Type, end: Option<Type>) -> Type {
        if end.is_some_and(|end| self.types.is_nullable(end)) { self.types.lifted(ty) } else { ty }
    }

    fn exact_source(&self, candidates: &[UserDefined]) -> Option<Type> {
        self.source.ty().filter(|&ty| candidates.iter().any(|candidate| candidate.from == ty))
    }

    fn exact_target(&self, candidates: &[UserDefined]) -> Option<Type> {
        candidates.iter().any(|candidate| candidate.to == self.target).then_some(self.target)
    }

    /// Whether `inner` is encompassed by `outer` (§10.5.3).
    fn is_within(&self, inner: Type, outer: Type) -> bool {
        standard(self.types, Source::Type(inner), outer).is_some()
    }

    /// The most encompassed type.
    fn innermost(&self, among: impl Iterator<Item = Type>) -> Option<Type> {
        self.extreme(among, Direction::Outgoing)
    }

    /// The most encompassing type.
    fn outermost(&self, among: impl Iterator<Item = Type>) -> Option<Type> {
        self.extreme(among, Direction::Incoming)
    }

    /// In the graph with an edge from each type to those that encompass it, the one node that has
    /// an edge in `direction` with every node.
    fn extreme(&self, among: impl Iterator<Item = Type>, direction: Direction) -> Option<Type> {
        let mut graph = DiGraph::<Type, ()>::new();
        for ty in among {
            if !graph.node_weights().any(|&known| known == ty) {
                graph.add_node(ty);
            }
        }
        for inner in graph.node_indices() {
            for outer in graph.node_indices() {
                if self.is_within(graph[inner], graph[outer]) {
                    graph.add_edge(inner, outer, ());
                }
            }
        }
        let is_extreme =
            |&node: &_| graph.edges_directed(node, direction).count() == graph.node_count();
        let mut extremes = graph.node_indices().filter(is_extreme);
        extremes.next().filter(|_| extremes.next().is_none()).map(|node| graph[node])
    }

    /// The one operator from `from` to `to` that needs the least lifting.
    fn choose(
        &self,
        candidates: Vec<UserDefined>,
        from: Option<Type>,
        to: Option<Type>,
    ) -> Conversion {
        let lifting = |candidate: &UserDefined| {
            usize::from(self.types.parameter_types(&candidate.method)[..] != [candidate.from])
                + usize::from(self.types.result_type(&candidate.method) != candidate.to)
        };
        let specific = candidates
            .iter()
            .filter(|candidate| (Some(candidate.from), Some(candidate.to)) == (from, to));
        let least = specific.clone().map(lifting).min();
        let mut best = specific.filter(|candidate| Some(lifting(candidate)) == least);
        match (best.next(), best.next()) {
            (Some(only), None) => Conversion::UserDefined(Box::new(only.clone())),
            _ => Conversion::Ambiguous(
                candidates.into_iter().map(|candidate| candidate.method).collect(),
            ),
        }
    }
}
