//! Constant arrays as the array creations that fold into them, which JavaScript has literals for.

use relinq_tree::{NodeId, NodeKind, Shape, Tree, TreeBuilder};
use relinq_types::{Constant, Type, Types};

use crate::Funcletizer;

impl Funcletizer {
    /// `tree` with its constant arrays of scalars as `NewArrayInit` nodes, if it has any and
    /// [`funcletize`](Self::funcletize) makes just `tree` of that again.
    pub fn unfold_arrays(&self, tree: &Tree) -> Option<Tree> {
        tree.nodes().find_map(|(id, _)| scalars(tree, &self.types, id))?;
        let mut builder = TreeBuilder::with_parameters_of(tree);
        let mut copies: Vec<NodeId> = Vec::with_capacity(tree.nodes().len());
        for (id, node) in tree.nodes() {
            let kind = match scalars(tree, &self.types, id) {
                Some((element, values)) => {
                    let values = values.iter().cloned().map(NodeKind::Constant);
                    let elements = values.map(|value| builder.add(value, element, node.span));
                    NodeKind::NewArrayInit(elements.collect())
                }
                None => node.kind.clone().map_children(|child| copies[child.index()]),
            };
            copies.push(builder.add(kind, node.ty, node.span));
        }
        let is_small = builder.node_count() as u64 <= self.limits.tree_nodes;
        let unfolded = builder.finish(copies[tree.root().index()]);
        (is_small && are_alike(&self.funcletize(&unfolded), tree)).then_some(unfolded)
    }
}

/// The type and the values of the elements of `id`, if it is a constant array of scalars.
fn scalars<'a>(tree: &'a Tree, types: &Types, id: NodeId) -> Option<(Type, &'a [Constant])> {
    let NodeKind::Constant(Constant::Sequence(values)) = &tree[id].kind else { return None };
    let (element, rank) = types.as_array(tree[id].ty)?;
    let is_scalar = matches!(Shape::of(types, element), Shape::Scalar(_));
    (rank == 1 && is_scalar && !types.is_nullable(element)).then_some((element, values))
}

/// Whether two trees with the same parameters have the same nodes.
fn are_alike(a: &Tree, b: &Tree) -> bool {
    let bare = |kind: &NodeKind| kind.clone().map_children(|_| a.root());
    let mut pending = vec![(a.root(), b.root())];
    while let Some((left, right)) = pending.pop() {
        let (left, right) = (&a[left], &b[right]);
        if left.ty != right.ty || bare(&left.kind) != bare(&right.kind) {
            return false;
        }
        pending.extend(left.kind.children().into_iter().zip(right.kind.children()));
    }
    true
}
