//! Which stored members a query reads, and which its result shows.

use std::collections::HashSet;

use relinq_base::{Name, Span};
use relinq_tree::{DynamicOperation, NodeKind, Tree};
use relinq_types::{MemberId, MemberRef, Type, TypeKind};

use crate::Query;

/// A read of a member, with the part of the query that leads to it.
pub(super) struct Read {
    pub(super) member: Target,
    pub(super) span: Span,
}

pub(super) enum Target {
    Member(MemberId),
    /// Any member of this name, through `dynamic`.
    Named(Name),
}

impl Query {
    /// The reads in the query, and in the bodies of the model that it calls.
    pub(super) fn reads(&self) -> Vec<Read> {
        let (mut reads, mut calls, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        self.collect_reads(&self.tree, None, &mut reads, &mut calls);
        let binder = self.model.late_binder();
        while let Some((member, span)) = calls.pop() {
            if seen.insert(member.id)
                && let Ok(body) = binder.body(&self.types, &member)
            {
                self.collect_reads(&body, Some(span), &mut reads, &mut calls);
            }
        }
        reads
    }

    /// `caller` is the part of the query that has `tree` as its body, if `tree` is not the query.
    fn collect_reads(
        &self,
        tree: &Tree,
        caller: Option<Span>,
        reads: &mut Vec<Read>,
        calls: &mut Vec<(MemberRef, Span)>,
    ) {
        let model = self.types.model();
        for (_, node) in tree.nodes() {
            let span = caller.unwrap_or(node.span);
            let used = match &node.kind {
                NodeKind::Dynamic { operation: DynamicOperation::GetMember(name), .. } => {
                    reads.push(Read { member: Target::Named(name.clone()), span });
                    continue;
                }
                NodeKind::MemberAccess { member, .. }
                | NodeKind::Call { method: member, .. }
                | NodeKind::MethodGroup { method: member, .. }
                | NodeKind::Unary { method: Some(member), .. }
                | NodeKind::Binary { method: Some(member), .. } => member,
                _ => continue,
            };
            if model[used.id].slot().is_some() {
                reads.push(Read { member: Target::Member(used.id), span });
            } else if !model[model[used.id].owner].is_core {
                calls.push((used.clone(), span));
            }
        }
    }

    /// The stored members of the objects in the query's result. Navigations are not followed.
    pub(super) fn shown_members(&self) -> Vec<MemberId> {
        /// Generic classes can nest without end.
        const MOST_TYPES: usize = 1000;
        let types = &*self.types;
        let (mut waiting, mut seen, mut shown) = (vec![self.ty], HashSet::new(), Vec::new());
        while let Some(ty) = waiting.pop().filter(|_| seen.len() < MOST_TYPES) {
            if !seen.insert(ty) {
                continue;
            }
            if let Some(def) = types.definition(ty).filter(|def| !def.is_core) {
                for (slot, (&member, part)) in
                    def.stored.iter().zip(types.slot_types(ty)).enumerate()
                {
                    if types.model()[member].json_key().is_some() && !types.is_link(ty, slot) {
                        shown.push(member);
                        waiting.push(part);
                    }
                }
            } else {
                waiting.extend(parts(types.kind(ty)));
            }
        }
        shown
    }
}

/// The types that a core or anonymous type is made of.
fn parts(kind: &TypeKind) -> Vec<Type> {
    match kind {
        TypeKind::Named(_, arguments) => arguments.to_vec(),
        TypeKind::Array(element, _) => vec![*element],
        TypeKind::Anonymous(members) => members.iter().map(|member| member.1).collect(),
        _ => Vec::new(),
    }
}
