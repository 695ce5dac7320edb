//! `a ?? b` as the conditional that ECMAScript 3 can spell.

use relinq_base::{Diagnostic, Limit, Limits, Name, Span, with_stack};
use relinq_syntax::ast::BinaryOperator;
use relinq_syntax::ast::operator_names::IMPLICIT;
use relinq_tree::{BinaryOp, NodeId, NodeKind, ParameterId, Tree, TreeBuilder, UnaryOp};
use relinq_types::{Constant, DefId, Implementation, MemberRef, Type, Types};
use rustc_hash::FxHashMap;

/// `tree` without `Coalesce` nodes, if it has any.
pub(crate) fn expand(
    tree: &Tree,
    types: &Types,
    limits: &Limits,
) -> Result<Option<Tree>, Diagnostic> {
    if !tree.nodes().any(|(_, node)| matches!(node.kind, NodeKind::Coalesce { .. })) {
        return Ok(None);
    }
    let mut expander = Expander {
        tree,
        types,
        builder: TreeBuilder::with_parameters_of(tree),
        is_repeatable: repeatable_nodes(tree, types),
        renamed: FxHashMap::default(),
        substituted: FxHashMap::default(),
    };
    let root = expander.copy(tree.root());
    limits.check(Limit::TreeNodes, expander.builder.node_count())?;
    Ok(Some(expander.builder.finish(root).without_captures()))
}

/// For each node, whether it can be written twice: it runs nothing volatile and no code of the
/// model, and has no `??` of its own that would double again.
fn repeatable_nodes(tree: &Tree, types: &Types) -> Vec<bool> {
    let is_steady = |member: &MemberRef| {
        let declared = &types.model()[member.id];
        let has_code = matches!(
            declared.implementation,
            Implementation::Expression(_) | Implementation::Skipped(_)
        );
        !declared.is_volatile && !has_code
    };
    let mut is_repeatable = Vec::with_capacity(tree.nodes().len());
    for (_, node) in tree.nodes() {
        is_repeatable.push(
            !matches!(node.kind, NodeKind::Coalesce { .. } | NodeKind::Invoke { .. })
                && node.kind.members().all(is_steady)
                && node.kind.children().iter().all(|child| is_repeatable[child.index()]),
        );
    }
    is_repeatable
}

/// Where the left operand of a `??` comes from, each time that it is needed.
#[derive(Clone, Copy)]
enum Left {
    Copied(NodeId),
    Bound(ParameterId),
}

struct Expander<'a> {
    tree: &'a Tree,
    types: &'a Types,
    builder: TreeBuilder,
    is_repeatable: Vec<bool>,
    renamed: FxHashMap<ParameterId, ParameterId>,
    /// The left operand, for the parameter of a conversion.
    substituted: FxHashMap<ParameterId, Left>,
}

impl Expander<'_> {
    fn add(&mut self, kind: NodeKind, ty: Type) -> NodeId {
        self.builder.add(kind, ty, Span::default())
    }

    fn copy(&mut self, id: NodeId) -> NodeId {
        let (tree, mut kind) = (self.tree, self.tree[id].kind.clone());
        match &mut kind {
            &mut NodeKind::Coalesce { left, right, conversion } => {
                return with_stack(|| self.coalesce(left, right, conversion, tree[id].ty));
            }
            NodeKind::Parameter(it) => match self.substituted.get(it) {
                Some(&left) => return self.value(left, tree[id].ty),
                None => *it = self.renamed.get(it).copied().unwrap_or(*it),
            },
            NodeKind::Lambda { parameters, .. } => {
                for it in parameters {
                    let copy = self.builder.parameter(tree[*it].name.clone(), tree[*it].ty);
                    self.renamed.insert(std::mem::replace(it, copy), copy);
                }
            }
            _ => {}
        }
        let kind = with_stack(|| kind.map_children(|child| self.copy(child)));
        self.add(kind, tree[id].ty)
    }

    fn coalesce(
        &mut self,
        left: NodeId,
        right: NodeId,
        conversion: Option<NodeId>,
        ty: Type,
    ) -> NodeId {
        if self.is_repeatable[left.index()] {
            return self.conditional(Left::Copied(left), right, conversion, ty);
        }
        let (argument, left_type) = (self.copy(left), self.tree[left].ty);
        let parameter = self.builder.parameter(Name::new_static("$t"), left_type);
        let body = self.conditional(Left::Bound(parameter), right, conversion, ty);
        let lambda = NodeKind::Lambda { parameters: [parameter].into_iter().collect(), body };
        let delegate = self.add(lambda, self.types.named(DefId::FUNC_1, &[left_type, ty]));
        self.add(NodeKind::Invoke { delegate, arguments: [argument].into_iter().collect() }, ty)
    }

    fn conditional(
        &mut self,
        left: Left,
        right: NodeId,
        conversion: Option<NodeId>,
        ty: Type,
    ) -> NodeId {
        let tested = self.read(left);
        let test = self.is_not_null(tested);
        let when_true = match conversion.map(|it| &self.tree[it].kind) {
            Some(NodeKind::Lambda { parameters, body }) => {
                self.substituted.extend(parameters.iter().map(|&it| (it, left)));
                self.copy(*body)
            }
            _ => self.value(left, ty),
        };
        let when_false = self.copy(right);
        let [when_true, when_false] = [when_true, when_false].map(|it| self.converted(it, ty));
        self.add(NodeKind::Conditional { test, when_true, when_false }, ty)
    }

    fn read(&mut self, left: Left) -> NodeId {
        match left {
            Left::Copied(id) => self.copy(id),
            Left::Bound(id) => self.add(NodeKind::Parameter(id), self.builder[id].ty),
        }
    }

    /// The left operand, known not to be null, as a `ty`.
    fn value(&mut self, left: Left, ty: Type) -> NodeId {
        let read = self.read(left);
        let is_unwrapped =
            self.types.is_nullable(self.builder[read].ty) && !self.types.admits_null(ty);
        let value = if is_unwrapped { self.property(read, "Value") } else { read };
        self.converted(value, ty)
    }

    fn converted(&mut self, operand: NodeId, ty: Type) -> NodeId {
        if self.builder[operand].ty == ty {
            return operand;
        }
        let method = self.widening_to_decimal(self.builder[operand].ty, ty);
        self.add(NodeKind::Unary { op: UnaryOp::Convert, operand, method }, ty)
    }

    fn widening_to_decimal(&self, source: Type, target: Type) -> Option<MemberRef> {
        let types = self.types;
        let decimal =
            types.definition(Type::DECIMAL).filter(|_| types.unlifted(target) == Type::DECIMAL)?;
        let mut methods =
            decimal.members_named(IMPLICIT).iter().map(|&id| MemberRef::new(id, Type::DECIMAL));
        methods.find(|method| types.parameter_types(method)[..] == [types.unlifted(source)])
    }

    fn core_member(&self, owner: Type, name: &str) -> Option<MemberRef> {
        let id = self.types.definition(owner)?.members_named(name).first()?;
        Some(MemberRef::new(*id, owner))
    }

    fn property(&mut self, target: NodeId, name: &str) -> NodeId {
        let Some(member) = self.core_member(self.builder[target].ty, name) else { return target };
        let ty = self.types.result_type(&member);
        self.add(NodeKind::MemberAccess { target: Some(target), member }, ty)
    }

    fn is_not_null(&mut self, value: NodeId) -> NodeId {
        let ty = self.builder[value].ty;
        if self.types.is_nullable(ty) {
            return self.property(value, "HasValue");
        }
        let (null_type, method) = match ty {
            Type::STRING => (ty, self.core_member(ty, BinaryOperator::NotEqual.method_name())),
            _ => (Type::OBJECT, None),
        };
        let left = if ty == Type::DYNAMIC { self.converted(value, Type::OBJECT) } else { value };
        let right = self.add(NodeKind::Constant(Constant::Null), null_type);
        self.add(NodeKind::Binary { op: BinaryOp::NotEqual, left, right, method }, Type::BOOL)
    }
}
