//! How a body uses its parameters, which decides whether arguments can take their places.

use relinq_base::with_stack;
use relinq_tree::{BinaryOp, LinqOperator, NodeId, NodeKind, ParameterId, Tree};
use relinq_types::{Constant, Types};
use rustc_hash::FxHashSet;

/// How one parameter is used.
#[derive(Clone, Copy, Default)]
pub(crate) struct Use {
    /// Whether it is used whenever its body is run.
    pub(crate) is_certain: bool,
    /// Whether it may be used more than once when its body is run.
    pub(crate) is_repeated: bool,
    /// Whether anything is done with it but calling it, reading its members or testing it for null.
    pub(crate) escapes: bool,
    is_used: bool,
}

/// How many branches and lambdas lie around a node.
#[derive(Clone, Copy, Default)]
struct Depth {
    branches: usize,
    lambdas: usize,
}

/// The use of each parameter of `tree`, by its index.
pub(crate) fn of(tree: &Tree) -> Vec<Use> {
    let count = tree.parameters().len();
    let mut walk =
        Walk { tree, uses: vec![Use::default(); count], homes: vec![Depth::default(); count] };
    walk.visit(tree.root(), Depth::default(), true);
    walk.uses
}

/// The nodes of `tree` that are invoked, or are the function of a LINQ operator.
pub(crate) fn called_delegates(tree: &Tree, types: &Types) -> FxHashSet<NodeId> {
    let mut called = FxHashSet::default();
    for (_, node) in tree.nodes() {
        match &node.kind {
            NodeKind::Invoke { delegate, .. } => called.extend([*delegate]),
            NodeKind::Call { method, arguments, .. }
                if LinqOperator::of(types, method).is_some() =>
            {
                let pairs = arguments.iter().zip(&types.model()[method.id].parameters);
                called.extend(
                    pairs.filter(|(_, it)| types.as_delegate(it.ty).is_some()).map(|it| *it.0),
                );
            }
            _ => {}
        }
    }
    called
}

/// The parameters and body of the lambda at `id`, which may have been cast to its own type.
pub(crate) fn as_lambda(tree: &Tree, id: NodeId) -> Option<(&[ParameterId], NodeId)> {
    match &tree[id].kind {
        NodeKind::Lambda { parameters, body } => Some((parameters, *body)),
        &NodeKind::Unary { operand, method: None, .. } if tree[operand].ty == tree[id].ty => {
            with_stack(|| as_lambda(tree, operand))
        }
        _ => None,
    }
}

struct Walk<'a> {
    tree: &'a Tree,
    uses: Vec<Use>,
    /// The depth of the body that each parameter belongs to.
    homes: Vec<Depth>,
}

impl Walk<'_> {
    fn visit(&mut self, id: NodeId, depth: Depth, escapes: bool) {
        with_stack(|| match &self.tree[id].kind {
            NodeKind::Parameter(parameter) => self.record(*parameter, depth, escapes),
            NodeKind::Lambda { parameters, body } => {
                let deferred = Depth { branches: depth.branches + 1, lambdas: depth.lambdas + 1 };
                self.enter(parameters, *body, deferred);
            }
            kind => {
                for (position, child) in kind.children().into_iter().enumerate() {
                    let branches = depth.branches + usize::from(position > 0 && branches(kind));
                    let is_invoked = position == 0 && matches!(kind, NodeKind::Invoke { .. });
                    match is_invoked.then(|| as_lambda(self.tree, child)).flatten() {
                        Some((parameters, body)) => self.enter(parameters, body, depth),
                        None => {
                            let escapes = !self.reads(kind, position);
                            self.visit(child, Depth { branches, ..depth }, escapes);
                        }
                    }
                }
            }
        });
    }

    fn enter(&mut self, parameters: &[ParameterId], body: NodeId, depth: Depth) {
        parameters.iter().for_each(|it| self.homes[it.index()] = depth);
        self.visit(body, depth, true);
    }

    fn record(&mut self, parameter: ParameterId, depth: Depth, escapes: bool) {
        let (home, known) = (self.homes[parameter.index()], &mut self.uses[parameter.index()]);
        known.is_certain |= depth.branches == home.branches;
        known.is_repeated |= known.is_used || depth.lambdas > home.lambdas;
        known.escapes |= escapes;
        known.is_used = true;
    }

    fn reads(&self, parent: &NodeKind, position: usize) -> bool {
        match parent {
            NodeKind::MemberAccess { .. }
            | NodeKind::AnonymousMember { .. }
            | NodeKind::ArrayLength(_)
            | NodeKind::ArrayIndex { .. }
            | NodeKind::Invoke { .. }
            | NodeKind::Call { target: Some(_), .. } => position == 0,
            &NodeKind::Binary { op: BinaryOp::Equal | BinaryOp::NotEqual, right, .. } => {
                self.tree[right].kind == NodeKind::Constant(Constant::Null)
            }
            _ => false,
        }
    }
}

/// Whether the children after the first may be skipped.
fn branches(kind: &NodeKind) -> bool {
    matches!(
        kind,
        NodeKind::Conditional { .. }
            | NodeKind::Coalesce { .. }
            | NodeKind::Binary { op: BinaryOp::AndAlso | BinaryOp::OrElse, .. }
    )
}
