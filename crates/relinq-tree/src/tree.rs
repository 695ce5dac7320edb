//! A tree, and how one is put together.

use std::ops::Index;

use relinq_base::{Name, Span, arena_id};
use relinq_types::Type;
use smallvec::{SmallVec, smallvec};

use crate::{Node, NodeId, NodeKind};

arena_id! {
    /// A parameter of a [`Tree`]. Parameters are told apart by this, never by name.
    ParameterId
}

/// An input of a tree or a parameter of a lambda.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: Name,
    /// Its type.
    pub ty: Type,
}

/// An expression over some inputs. Its types belong to the `Types` that it was made with.
///
/// The nodes lie in one arena, children before their parent, so that a tree of any depth can be
/// dropped and walked bottom-up without recursion. Each node but the root has exactly one parent,
/// and each parameter belongs to one lambda or is an input.
#[derive(Clone, Debug)]
pub struct Tree {
    nodes: Vec<Node>,
    parameters: Vec<Parameter>,
    inputs: SmallVec<[ParameterId; 4]>,
    root: NodeId,
}

impl Tree {
    /// The whole expression.
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// The type of the whole expression.
    pub fn ty(&self) -> Type {
        self[self.root].ty
    }

    /// The free parameters. Those of a query are `ctx`, if its model has one, then its named values.
    pub fn inputs(&self) -> &[ParameterId] {
        &self.inputs
    }

    /// Every node, children before their parent.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (NodeId, &Node)> + ExactSizeIterator {
        self.nodes.iter().enumerate().map(|(index, node)| (NodeId::at(index), node))
    }

    /// Every parameter, inputs too.
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = (ParameterId, &Parameter)> {
        self.parameters
            .iter()
            .enumerate()
            .map(|(index, parameter)| (ParameterId::at(index), parameter))
    }

    pub(crate) fn rename(&mut self, id: ParameterId, name: Name) {
        self.parameters[id.index()].name = name;
    }
}

/// Puts a [`Tree`] together from its leaves.
#[derive(Clone, Debug, Default)]
pub struct TreeBuilder {
    nodes: Vec<Node>,
    parameters: Vec<Parameter>,
    inputs: SmallVec<[ParameterId; 4]>,
}

impl TreeBuilder {
    /// A builder with room for `nodes` nodes.
    pub fn with_capacity(nodes: usize) -> Self {
        Self { nodes: Vec::with_capacity(nodes), ..Self::default() }
    }

    /// A builder with the parameters and inputs of `tree`, for writing a changed copy of it.
    pub fn with_parameters_of(tree: &Tree) -> Self {
        Self { nodes: Vec::new(), parameters: tree.parameters.clone(), inputs: tree.inputs.clone() }
    }

    /// Declares the next input.
    pub fn input(&mut self, name: Name, ty: Type) -> ParameterId {
        let id = self.parameter(name, ty);
        self.inputs.push(id);
        id
    }

    /// Declares a parameter for a lambda.
    pub fn parameter(&mut self, name: Name, ty: Type) -> ParameterId {
        self.parameters.push(Parameter { name, ty });
        ParameterId::at(self.parameters.len() - 1)
    }

    /// Adds a node whose children are already here, and are no other node's.
    #[inline]
    pub fn add(&mut self, kind: NodeKind, ty: Type, span: Span) -> NodeId {
        self.nodes.push(Node { kind, ty, span });
        NodeId::at(self.nodes.len() - 1)
    }

    /// How many nodes have been added.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The tree under `root`. Nodes that it does not reach are dropped.
    pub fn finish(self, root: NodeId) -> Tree {
        let Self { mut nodes, parameters, inputs } = self;
        let mut is_reached: SmallVec<[bool; 64]> = smallvec![false; nodes.len()];
        let is_reached = &mut is_reached[..];
        is_reached[root.index()] = true;
        for (index, node) in nodes.iter().enumerate().rev() {
            if is_reached[index] {
                node.kind.for_each_child(|child| is_reached[child.index()] = true);
            }
        }
        if is_reached.contains(&false) {
            nodes = compact(nodes, is_reached);
        }
        Tree { root: NodeId::at(nodes.len() - 1), nodes, parameters, inputs }
    }
}

fn compact(nodes: Vec<Node>, is_reached: &[bool]) -> Vec<Node> {
    let mut moved_to = Vec::with_capacity(nodes.len());
    let mut kept = Vec::new();
    for (node, &is_reached) in nodes.into_iter().zip(is_reached) {
        moved_to.push(NodeId::at(kept.len()));
        if is_reached {
            kept.push(Node {
                kind: node.kind.map_children(|child| moved_to[child.index()]),
                ..node
            });
        }
    }
    kept
}

macro_rules! index_by {
    ($($arena:ty[$id:ty] => $field:ident: $item:ty,)*) => {$(
        impl Index<$id> for $arena {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

index_by! {
    Tree[NodeId] => nodes: Node,
    Tree[ParameterId] => parameters: Parameter,
    TreeBuilder[NodeId] => nodes: Node,
    TreeBuilder[ParameterId] => parameters: Parameter,
}
