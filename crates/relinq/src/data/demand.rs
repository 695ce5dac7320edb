//! How much of its data a query needs: which members, and which tables only once and in order.
//!
//! Each rule errs on the side of building more, which costs only time.

use std::collections::HashSet;

use relinq_eval::data::{Demand, GroupFold};
use relinq_tree::{DynamicOperation, LinqCall, LinqOperator, NodeId, NodeKind, Tree, UnaryOp};
use relinq_types::{Assigned, DefKind, Dispatch, Implementation, MemberId, Type, TypeDef, Types};

use super::reads::{Target, parts};
use crate::Query;

impl Query {
    /// What it needs of its data, and for each table to stream, how to fold its groups, if it has any.
    pub(super) fn demand(&self) -> (Demand, Vec<(MemberId, GroupFold)>) {
        let (mut demand, mut folds) = (Demand::default(), Vec::new());
        let (tree, types, model) = (&self.tree, &*self.types, self.types.model());
        let is_link = |id: MemberId| {
            model[id]
                .slot()
                .is_some_and(|slot| types.is_link(model[model[id].owner].instance_type, slot))
        };
        demand.members = self.needed_members();
        // Filters and links read members of their own, in every table.
        let may_follow_links = match &demand.members {
            Some(needed) => needed.iter().copied().any(is_link),
            None => own_types(types).flat_map(|def| &def.stored).copied().any(is_link),
        };
        if may_follow_links || self.model.has_filters() {
            return Default::default();
        }
        let mut parents = vec![None; tree.nodes().len()];
        for (id, node) in tree.nodes() {
            node.kind.children().into_iter().for_each(|child| parents[child.index()] = Some(id));
        }
        for (member, id) in self.tables_read_once(&parents).unwrap_or_default() {
            let chain = operators_on(tree, types, &parents, id);
            let is_group_by = |it: &&(NodeId, LinqCall<'_>)| it.1.operator == LinqOperator::GroupBy;
            let group_by = chain.iter().find(is_group_by);
            let fold = group_by.and_then(|it| GroupFold::plan(tree, types, &parents, it.0));
            let is_whole_result = id == tree.root();
            if is_whole_result || !chain.is_empty() && suits_stream(tree, &chain, fold.is_some()) {
                demand.streamed.push(member);
                folds.extend(fold.map(|fold| (member, fold)));
            }
        }
        (demand, folds)
    }

    /// The stored members that a run can observe, unless it may observe any.
    fn needed_members(&self) -> Option<HashSet<MemberId>> {
        let (types, model) = (&*self.types, self.types.model());
        if !model.is_inferred() && own_types(types).any(|def| has_implicit_code(types, def)) {
            return None;
        }
        let (mut needed, mut exposed) = (HashSet::new(), vec![self.ty, self.tree.ty()]);
        let (mut is_opaque, mut creates_objects) = (false, false);
        self.visit_nodes(|tree, node, _| match &node.kind {
            NodeKind::MemberAccess { member, .. } => _ = needed.insert(member.id),
            NodeKind::Dynamic { operation, .. } => {
                use DynamicOperation::*;
                is_opaque |=
                    !matches!(operation, Unary(_) | Binary(_) | IsTrue | IsFalse | Convert | Cast);
            }
            NodeKind::New { .. } => {
                creates_objects |= types.definition(node.ty).is_some_and(|def| !def.is_core)
            }
            // A method of the core library might write out what it is given.
            NodeKind::Call { method, arguments, .. }
                if model[model[method.id].owner].is_core
                    && LinqOperator::of(types, method).is_none() =>
            {
                exposed.extend(arguments.iter().map(|&id| match tree[id].kind {
                    NodeKind::Unary { op: UnaryOp::Convert, operand, method: None } => {
                        tree[operand].ty
                    }
                    _ => tree[id].ty,
                }));
            }
            _ => {}
        });
        // The body of a constructor is not visited, and may read its arguments.
        if is_opaque || creates_objects {
            return None;
        }
        let mut seen = HashSet::new();
        while let Some(ty) = exposed.pop() {
            // Generic classes can nest without end.
            if may_hold_anything(types, ty) || seen.len() > 1000 {
                return None;
            } else if !seen.insert(ty) {
                continue;
            }
            match types.definition(ty).filter(|def| !def.is_core) {
                Some(def) => {
                    needed.extend(&def.stored);
                    // A mixed column holds only JSON's own values. A declared `object` may hold a class.
                    let slots = types.slot_types(ty).into_iter();
                    exposed.extend(slots.filter(|slot| !(slot.is_top() && model.is_inferred())));
                }
                None => exposed.extend(parts(types.kind(ty))),
            }
        }
        Some(needed)
    }

    /// Each member of `ctx` that is read in one place, outside any lambda, with that node. Returns
    /// `None` if `ctx` is used in any other way than to read a stored member.
    fn tables_read_once(&self, parents: &[Option<NodeId>]) -> Option<Vec<(MemberId, NodeId)>> {
        let (tree, model) = (&self.tree, self.types.model());
        let context = *tree.inputs().first().filter(|&&it| Some(tree[it].ty) == model.context())?;
        let (reads, mut tables) = (self.reads(), Vec::new());
        for (id, _) in tree.nodes().filter(|(_, node)| node.kind == NodeKind::Parameter(context)) {
            let read = parents[id.index()]?;
            let NodeKind::MemberAccess { member, .. } = &tree[read].kind else { return None };
            model[member.id].slot()?;
            let uses = reads
                .iter()
                .filter(|it| matches!(it.member, Target::Member(id) if id == member.id));
            let mut around = std::iter::successors(Some(read), |id| parents[id.index()]);
            if uses.count() == 1
                && !around.any(|id| matches!(tree[id].kind, NodeKind::Lambda { .. }))
            {
                tables.push((member.id, read));
            }
        }
        Some(tables)
    }
}

/// Whether a value of `ty` may be, or hold, an object of a class that `ty` does not name.
fn may_hold_anything(types: &Types, ty: Type) -> bool {
    let is_open = |def: &TypeDef| def.is_abstract && def.type_parameters.is_empty();
    ty.is_top() || types.is_open(ty) || types.definition(ty).is_some_and(is_open)
}

fn own_types(types: &Types) -> impl Iterator<Item = &TypeDef> {
    types.model().definitions().map(|it| it.1).filter(|def| !def.is_core)
}

/// Whether `def` has code that can run with no call of it in the tree: an override, a method of an
/// interface, an enumerator, or a constructor that computes members from the data.
fn has_implicit_code(types: &Types, def: &TypeDef) -> bool {
    let model = types.model();
    let is_own = |&ty: &Type| types.definition(ty).is_some_and(|def| !def.is_core);
    let is_overriding = |&id: &MemberId| {
        model[id].dispatch != Dispatch::Static
            && !matches!(
                model[id].implementation,
                Implementation::Native | Implementation::Stored { .. }
            )
    };
    let computes = |it: &(usize, Assigned)| matches!(it.1, Assigned::Computed(_));
    matches!(def.kind, DefKind::Class | DefKind::Struct)
        && (def.interfaces.len() > usize::from(def.is_record)
            || def.base_classes.iter().any(is_own)
            || def.elements.is_some()
            || def.has_operators && !def.is_record
            || def.members.iter().any(is_overriding)
            || def.construction.assigned.iter().any(computes))
}

/// The LINQ operators that are applied to the node `id`, each to the result of the one before.
fn operators_on<'t>(
    tree: &'t Tree,
    types: &Types,
    parents: &[Option<NodeId>],
    id: NodeId,
) -> Vec<(NodeId, LinqCall<'t>)> {
    let next = |source: NodeId| {
        let parent = parents[source.index()]?;
        Some((parent, LinqCall::of(types, &tree[parent]).filter(|it| it.source == Some(source))?))
    };
    std::iter::successors(next(id), |last| next(last.0)).collect()
}

/// Whether `chain` does on a stream just what it does on a list, and need not keep every row.
fn suits_stream(tree: &Tree, chain: &[(NodeId, LinqCall<'_>)], folds_groups: bool) -> bool {
    use LinqOperator::*;
    let mut has_selector = false;
    for (position, (_, call)) in chain.iter().enumerate() {
        let is_by_count = call.arguments.first().is_some_and(|&it| tree[it].ty == Type::INT);
        match call.operator {
            Select => has_selector = true,
            Take if is_by_count => {}
            // On a list, the selector does not run for the elements that these pass over.
            Take | Skip | SkipLast | TakeLast | Last | LastOrDefault | ElementAt
            | ElementAtOrDefault | Any | Single | SingleOrDefault | Append | Prepend | Concat
            | DefaultIfEmpty | Index | SequenceEqual | Zip
                if has_selector =>
            {
                return false;
            }
            Skip => {}
            OrderBy | OrderByDescending | Order | OrderDescending => {
                let mut later = chain[position + 1..].iter().map(|it| it.1.operator);
                let next = later.find(|it| !matches!(it, ThenBy | ThenByDescending));
                return matches!(next, Some(Take | First | FirstOrDefault));
            }
            GroupBy => return folds_groups,
            Reverse | ToArray | ToDictionary | ToList | ToLookup | Append | Prepend | Concat => {
                return false;
            }
            other => return !other.may_return_source(),
        }
    }
    true
}
