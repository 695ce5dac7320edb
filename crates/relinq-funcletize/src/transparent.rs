//! Stripping transparent identifiers (§12.20.3.8).
//!
//! `let`, `join` and a second `from` pair two range variables in an anonymous type. If the query
//! reads only one of them, and never looks at the pair itself, that one can take the pair's place
//! everywhere.

use relinq_base::{Name, with_stack};
use relinq_tree::{LinqOperator, Node, NodeId, NodeKind, ParameterId, Tree, TreeBuilder};
use relinq_types::{MemberRef, Type, TypeKind, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bodies::Bodies;
use crate::draft::Draft;

/// Whether `operator` passes elements on without comparing or reading them. It may compare keys.
fn ignores_elements(operator: LinqOperator) -> bool {
    use LinqOperator::*;
    matches!(
        operator,
        All | Any
            | Count
            | GroupBy
            | GroupJoin
            | Join
            | LongCount
            | OrderBy
            | OrderByDescending
            | Reverse
            | Select
            | SelectMany
            | Skip
            | Take
            | ThenBy
            | ThenByDescending
            | Where
    )
}

fn is_transparent(name: &str) -> bool {
    name.strip_prefix('$').is_some_and(|number| number.parse::<u32>().is_ok())
}

/// `tree` with fewer transparent identifiers, if any can go.
pub(crate) fn strip<'a>(tree: &Tree, types: &'a Types, bodies: &mut Bodies<'a>) -> Option<Tree> {
    let pairs = tree.parameters().filter(|(_, it)| {
        is_transparent(&it.name) && types.as_anonymous(it.ty).is_some_and(|it| it.len() == 2)
    });
    let needed: FxHashMap<_, _> = pairs.map(|(_, it)| (it.ty, [false; 2])).collect();
    if needed.is_empty() {
        return None;
    }
    let mut draft = Draft::new(tree, types, bodies);
    draft.load(tree, std::iter::empty());
    let kept = Survey { draft, needed, observed: FxHashSet::default() }.kept_members(tree);
    (!kept.is_empty())
        .then(|| Stripper { tree, types, kept, stripped: FxHashMap::default() }.copy())
}

struct Survey<'a, 'b> {
    draft: Draft<'a, 'b>,
    /// For each pair, which of its members are read or cannot be dropped.
    needed: FxHashMap<Type, [bool; 2]>,
    /// The types whose values the query may look at as a whole, and their parts.
    observed: FxHashSet<Type>,
}

impl Survey<'_, '_> {
    /// For each pair that can be stripped, the member that takes its place.
    fn kept_members(mut self, tree: &Tree) -> FxHashMap<Type, usize> {
        self.observe(tree.ty());
        tree.inputs().iter().for_each(|&input| self.observe(tree[input].ty));
        let mut declared = FxHashSet::default();
        for (_, node) in tree.nodes() {
            self.inspect(tree, node);
            if let NodeKind::Lambda { parameters, .. } = &node.kind {
                declared.extend(parameters.iter().map(|&it| tree[it].ty));
            }
        }
        let strippable = self.needed.iter().filter(|&(ty, needed)| {
            declared.contains(ty) && !self.observed.contains(ty) && needed.contains(&false)
        });
        strippable.map(|(&ty, needed)| (ty, usize::from(needed[1]))).collect()
    }

    fn inspect(&mut self, tree: &Tree, node: &Node) {
        let types = self.draft.types;
        match &node.kind {
            NodeKind::Parameter(_) | NodeKind::Quote(_) => {}
            NodeKind::AnonymousMember { target, index } => self.need(tree[*target].ty, *index),
            NodeKind::NewAnonymous(values) => {
                let members = types.as_anonymous(node.ty).unwrap_or_default();
                for (index, (&value, &(_, ty))) in values.iter().zip(members).enumerate() {
                    self.flow(tree[value].ty, ty);
                    if !self.draft.is_harmless(value) {
                        self.need(node.ty, index);
                    }
                }
            }
            NodeKind::Lambda { body, .. } => {
                let result = types.as_delegate(node.ty).map(|it| types.result_type(&it));
                self.flow(tree[*body].ty, result.unwrap_or(Type::VOID));
            }
            NodeKind::Call { method, arguments, .. }
                if LinqOperator::of(types, method).is_some_and(ignores_elements) =>
            {
                self.observe_keys(method);
                for (&argument, wanted) in arguments.iter().zip(types.parameter_types(method)) {
                    self.flow(tree[argument].ty, wanted);
                }
            }
            kind => {
                self.observe(node.ty);
                kind.children().into_iter().for_each(|child| self.observe(tree[child].ty));
                kind.members().flat_map(|it| &it.type_arguments).for_each(|&it| self.observe(it));
            }
        }
    }

    fn need(&mut self, pair: Type, index: usize) {
        if let Some(needed) = self.needed.get_mut(&pair).and_then(|it| it.get_mut(index)) {
            *needed = true;
        }
    }

    /// A value that is converted, say to `object`, can no longer be tracked.
    fn flow(&mut self, found: Type, wanted: Type) {
        let element = |ty: Type| self.draft.types.element_type(ty);
        if found != wanted && (element(found).is_none() || element(found) != element(wanted)) {
            self.observe(found);
            self.observe(wanted);
        }
    }

    fn observe_keys(&mut self, method: &MemberRef) {
        let model = self.draft.types.model();
        for (&parameter, &ty) in model[method.id].type_parameters.iter().zip(&method.type_arguments)
        {
            if model[parameter].name == "TKey" {
                self.observe(ty);
            }
        }
    }

    fn observe(&mut self, ty: Type) {
        if !self.observed.insert(ty) {
            return;
        }
        with_stack(|| match self.draft.types.kind(ty) {
            TypeKind::Named(_, arguments) => arguments.iter().for_each(|&it| self.observe(it)),
            TypeKind::Array(element, _) => self.observe(*element),
            TypeKind::Anonymous(members) => members.iter().for_each(|&(_, it)| self.observe(it)),
            _ => {}
        });
    }
}

struct Stripper<'a> {
    tree: &'a Tree,
    types: &'a Types,
    kept: FxHashMap<Type, usize>,
    stripped: FxHashMap<Type, Type>,
}

impl Stripper<'_> {
    fn copy(mut self) -> Tree {
        let (tree, mut builder) = (self.tree, TreeBuilder::default());
        // Parameters keep their ids.
        let inputs: FxHashSet<ParameterId> = tree.inputs().iter().copied().collect();
        for (id, parameter) in tree.parameters() {
            let (name, ty) = (self.name(&parameter.name, parameter.ty), self.ty(parameter.ty));
            if inputs.contains(&id) {
                builder.input(name, ty)
            } else {
                builder.parameter(name, ty)
            };
        }
        let mut copies: Vec<NodeId> = Vec::with_capacity(tree.nodes().len());
        for (_, node) in tree.nodes() {
            let copy = self.stand_in(node).map(|it| copies[it.index()]).unwrap_or_else(|| {
                let kind = self.kind(&node.kind).map_children(|child| copies[child.index()]);
                builder.add(kind, self.ty(node.ty), node.span)
            });
            copies.push(copy);
        }
        builder.finish(copies[tree.root().index()]).without_captures()
    }

    /// The child that takes the place of a node which makes or reads a stripped pair.
    fn stand_in(&self, node: &Node) -> Option<NodeId> {
        match &node.kind {
            NodeKind::NewAnonymous(values) => values.get(*self.kept.get(&node.ty)?).copied(),
            &NodeKind::AnonymousMember { target, .. } => {
                self.kept.contains_key(&self.tree[target].ty).then_some(target)
            }
            _ => None,
        }
    }

    fn kind(&mut self, kind: &NodeKind) -> NodeKind {
        let mut kind = kind.clone();
        if let NodeKind::Call { method, .. } = &mut kind {
            method.type_arguments.iter_mut().for_each(|it| *it = self.ty(*it));
        }
        kind
    }

    fn kept_member(&self, pair: Type) -> Option<&(Name, Type)> {
        self.types.as_anonymous(pair)?.get(*self.kept.get(&pair)?)
    }

    /// A transparent identifier that is stripped takes the name of its range variable.
    fn name(&self, name: &Name, ty: Type) -> Name {
        match self.kept_member(ty) {
            Some((name_within, ty)) if is_transparent(name) => {
                with_stack(|| self.name(name_within, *ty))
            }
            _ => name.clone(),
        }
    }

    fn ty(&mut self, ty: Type) -> Type {
        if let Some(&stripped) = self.stripped.get(&ty) {
            return stripped;
        }
        let types = self.types;
        let stripped = with_stack(|| match (self.kept_member(ty), types.kind(ty)) {
            (Some(&(_, kept)), _) => self.ty(kept),
            (None, TypeKind::Named(def, arguments)) => types
                .intern(TypeKind::Named(*def, arguments.iter().map(|&it| self.ty(it)).collect())),
            (None, &TypeKind::Array(element, rank)) => {
                types.intern(TypeKind::Array(self.ty(element), rank))
            }
            (None, TypeKind::Anonymous(members)) => types.intern(self.anonymous(members)),
            _ => ty,
        });
        self.stripped.insert(ty, stripped);
        stripped
    }

    fn anonymous(&mut self, members: &[(Name, Type)]) -> TypeKind {
        let mut taken: FxHashSet<Name> = members.iter().map(|(name, _)| name.clone()).collect();
        let members = members.iter().map(|(name, ty)| {
            let renamed = Some(self.name(name, *ty)).filter(|it| taken.insert(it.clone()));
            (renamed.unwrap_or_else(|| name.clone()), self.ty(*ty))
        });
        TypeKind::Anonymous(members.collect())
    }
}
