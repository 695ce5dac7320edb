//! Tree → closures. Members and static types are resolved here, once, and not at run time.

mod arithmetic;
mod conversion;
mod creation;
mod lambda;
mod logic;
mod member;
mod operator;
mod vectorize;

use relinq_tree::{DynamicOperation, NodeId, NodeKind, RuntimeOperand, Tree};
use relinq_types::{Type, Types};

use lambda::Scope;

use crate::codes;
use crate::fault::{Fault, Origin, SourceSpan};
use crate::runtime::{Code, Engine, Function, SiteBinder, with_values};
use crate::value::Value;

/// How many levels of closures may lie between two checks of the stack.
const LEVELS_PER_CHECK: usize = 16;

/// A function of the inputs of `tree`.
pub(crate) fn compile(engine: &Engine, tree: &Tree, origin: Origin) -> Function {
    let mut compiler = Compiler {
        engine,
        types: &engine.types,
        tree,
        origin,
        scopes: Vec::new(),
        captures: 0,
        cost: 0,
        depth: 0,
        ready: None,
    };
    compiler.function(tree.inputs(), tree.root()).0
}

struct Compiler<'a> {
    engine: &'a Engine,
    types: &'a Types,
    tree: &'a Tree,
    origin: Origin,
    /// The functions that are being compiled, innermost last.
    scopes: Vec<Scope>,
    /// How many variables they have captured in all.
    captures: usize,
    /// The steps that the innermost one takes so far.
    cost: usize,
    depth: usize,
    /// The left operand of the next node, if it has been compiled ahead.
    ready: Option<(NodeId, Code)>,
}

impl Compiler<'_> {
    /// A chain such as `a + b + …` is compiled from its far end in a loop, which saves stack.
    fn node(&mut self, id: NodeId) -> Code {
        if let Some((_, code)) = self.ready.take_if(|(ready, _)| *ready == id) {
            return code;
        }
        let links: Vec<_> =
            std::iter::successors(self.left_link(id), |&it| self.left_link(it)).collect();
        self.depth += links.len();
        for link in links.into_iter().rev() {
            self.ready = Some((link, self.level(link)));
            self.depth -= 1;
        }
        self.level(id)
    }

    fn level(&mut self, id: NodeId) -> Code {
        self.depth += 1;
        let code = relinq_base::with_stack(|| self.by_kind(id));
        self.depth -= 1;
        match code {
            Code::Constant(_) | Code::Variable(_) | Code::Field(..) => code,
            Code::Path(..) => self.costing(1, code),
            _ if self.depth % LEVELS_PER_CHECK == LEVELS_PER_CHECK - 1 => {
                self.costing(2, guarded(code))
            }
            _ => self.costing(1, code),
        }
    }

    fn costing(&mut self, steps: usize, code: Code) -> Code {
        self.cost += steps;
        code
    }

    fn nodes(&mut self, ids: impl IntoIterator<Item = NodeId>) -> Vec<Code> {
        let codes: Vec<_> = ids.into_iter().map(|id| self.node(id)).collect();
        self.cost += codes.len();
        codes
    }

    fn by_kind(&mut self, id: NodeId) -> Code {
        let tree = self.tree;
        let (ty, place) = (tree[id].ty, self.place(id));
        match &tree[id].kind {
            NodeKind::Constant(constant) => {
                Code::Constant(Value::from_constant(self.types, ty, constant))
            }
            NodeKind::Parameter(parameter) => self.variable(*parameter, place),
            NodeKind::Unary { op, operand, method } => {
                self.unary(id, *op, *operand, method.as_ref())
            }
            NodeKind::Binary { op, left, right, method } => {
                self.binary(id, *op, [*left, *right], method.as_ref())
            }
            NodeKind::Coalesce { left, right, conversion } => {
                self.coalesce(id, *left, *right, *conversion)
            }
            NodeKind::Conditional { test, when_true, when_false } => {
                self.conditional(*test, *when_true, *when_false)
            }
            NodeKind::TypeIs { operand, tested } => self.type_is(*operand, *tested),
            NodeKind::Lambda { .. } => self.lambda(id, ty),
            NodeKind::Quote(lambda) => self.lambda(*lambda, ty),
            NodeKind::MemberAccess { target, member } => self.member(place, *target, member),
            NodeKind::AnonymousMember { target, index } => self.slot(place, *target, *index),
            NodeKind::Call { target, method, arguments } => {
                self.call(place, *target, method, arguments)
            }
            NodeKind::Invoke { delegate, arguments } => self.invoke(place, *delegate, arguments),
            NodeKind::MethodGroup { target, method } => self.method_group(id, *target, method),
            NodeKind::New { constructor: Some(constructor), arguments } => {
                self.construct(id, constructor, arguments)
            }
            NodeKind::New { constructor: None, .. } => self.blank(id),
            NodeKind::NewAnonymous(members) => self.anonymous(ty, members),
            NodeKind::NewArrayInit(elements) => self.array(id, elements),
            NodeKind::NewArrayBounds(lengths) => self.sized_array(id, lengths),
            NodeKind::ArrayLength(array) => self.array_length(place, *array),
            NodeKind::ArrayIndex { array, indices } => self.array_index(place, *array, indices),
            NodeKind::MemberInit { new, bindings } => self.member_init(id, *new, bindings),
            NodeKind::ListInit { new, elements } => self.list_init(place, *new, elements),
            NodeKind::Dynamic { operation, operands } => self.dynamic(id, operation, operands),
            _ => unsupported(place),
        }
    }

    fn place(&self, id: NodeId) -> SourceSpan {
        SourceSpan { span: self.tree[id].span, origin: self.origin }
    }

    fn ty(&self, id: NodeId) -> Type {
        self.tree[id].ty
    }

    fn dynamic(&mut self, id: NodeId, operation: &DynamicOperation, operands: &[NodeId]) -> Code {
        let fixed = |&operand: &NodeId| match (&self.tree[operand].kind, self.ty(operand)) {
            (_, Type::DYNAMIC) => None,
            (NodeKind::Constant(constant), ty) => {
                Some(RuntimeOperand::Constant(ty, constant.clone()))
            }
            (_, ty) => Some(RuntimeOperand::Value(ty)),
        };
        let binder = SiteBinder {
            operation: operation.clone(),
            operands: operands.iter().map(fixed).collect(),
            result: self.ty(id),
        };
        let (site, place) = (self.engine.call_sites.site(&binder), self.place(id));
        let operands = self.nodes(operands.iter().copied());
        self.costing(
            3,
            Code::new(move |frame| {
                with_values(&operands, frame, |values| {
                    frame.at(place, site.call(frame.run, values))
                })
            }),
        )
    }
}

/// The same code, run and dropped on as much stack as it needs.
fn guarded(code: Code) -> Code {
    let deep = Function { code, arity: 0, cost: 0, vectorized: None };
    Code::new(move |frame| frame.run.deeper(|| deep.body().value(frame)))
}

/// Code that fails when it is reached.
fn failing(place: SourceSpan, fault: Fault) -> Code {
    let diagnostic = relinq_base::Diagnostic::from(fault);
    Code::new(move |frame| frame.at(place, Err(diagnostic.clone())))
}

/// The code of a node that no valid tree has.
fn unsupported(place: SourceSpan) -> Code {
    failing(
        place,
        relinq_base::Diagnostic::new(
            codes::NOT_RUNNABLE,
            "this operation is not defined on its operands",
        )
        .into(),
    )
}
