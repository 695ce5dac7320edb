//! Which tables a query reads only once and in order, so that they need not be in memory.

use relinq_eval::data::GroupFold;
use relinq_tree::{LinqCall, LinqOperator, NodeId, NodeKind, Tree, TreeBuilder};
use relinq_types::{DefId, MemberId, MemberRef, Type, Types};

use super::reads::Target;
use crate::Query;

impl Query {
    /// Each member of `ctx` that can be a stream, with how to fold its groups if it has any.
    pub(super) fn streamable_tables(&self) -> Vec<(MemberId, Option<GroupFold>)> {
        let (tree, types) = (&self.tree, &*self.types);
        let mut parents = vec![None; tree.nodes().len()];
        for (id, node) in tree.nodes() {
            node.kind.children().into_iter().for_each(|child| parents[child.index()] = Some(id));
        }
        let streamable = |(member, id): (MemberId, NodeId)| {
            let chain = operators_on(tree, types, &parents, id);
            let group_by = chain.iter().find(|it| it.1.operator == LinqOperator::GroupBy);
            let fold = group_by.and_then(|it| GroupFold::plan(tree, types, &parents, it.0));
            let is_enumerated = id == tree.root() || !chain.is_empty();
            (is_enumerated && suits_stream(tree, &chain, fold.is_some())).then_some((member, fold))
        };
        self.tables_read_once(&parents).into_iter().flatten().filter_map(streamable).collect()
    }

    /// If the query takes the length of one table, that table and a tree that calls `Count()` on it.
    pub(super) fn with_length_counted(&self) -> Option<(MemberId, Tree)> {
        let (tree, types, model) = (&self.tree, &*self.types, self.types.model());
        let (length, table, member) = tree.nodes().find_map(|(id, node)| {
            let table = match &node.kind {
                NodeKind::ArrayLength(table) => *table,
                NodeKind::MemberAccess { target, member }
                    if model[member.id].name == "Count"
                        && model[model[member.id].owner].is_core =>
                {
                    (*target)?
                }
                _ => return None,
            };
            let NodeKind::MemberAccess { member, .. } = &tree[table].kind else { return None };
            (Some(member.owner) == model.context()).then_some((id, table, member.id))
        })?;
        let enumerable = &model[DefId::ENUMERABLE];
        let count = enumerable
            .members_named("Count")
            .iter()
            .find(|&&id| model[id].parameters.len() == 1)?;
        let mut method = MemberRef::new(*count, enumerable.instance_type);
        method.type_arguments.push(types.element_type(tree[table].ty)?);
        let call =
            NodeKind::Call { target: None, method, arguments: [table].into_iter().collect() };
        let mut counted = TreeBuilder::with_parameters_of(tree);
        for (id, node) in tree.nodes() {
            counted.add(if id == length { &call } else { &node.kind }.clone(), node.ty, node.span);
        }
        Some((member, counted.finish(tree.root())))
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
