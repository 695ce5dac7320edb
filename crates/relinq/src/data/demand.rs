//! How much of its data a query needs: which members, and which tables only once and in order.
//!
//! Each rule errs on the side of building more, which costs only time.

use std::collections::HashSet;

use relinq_eval::data::{Demand, GroupFold};
use relinq_tree::{DynamicOperation, LinqOperator, NodeKind, UnaryOp};
use relinq_types::{
    Assigned, DefKind, Dispatch, Implementation, MemberId, MemberKind, Type, TypeDef, Types,
};

use super::reads::parts;
use crate::Query;

impl Query {
    /// What it needs of its data, and for each table to stream, how to fold its groups, if it has any.
    pub(super) fn demand(&self) -> (Demand, Vec<(MemberId, GroupFold)>) {
        let (mut demand, mut folds) = (Demand::default(), Vec::new());
        let (types, model) = (&*self.types, self.types.model());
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
        for (member, fold) in self.streamable_tables() {
            demand.streamed.push(member);
            folds.extend(fold.map(|fold| (member, fold)));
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
/// interface, an enumerator, a property that a record prints, or a constructor that computes members from the data.
fn has_implicit_code(types: &Types, def: &TypeDef) -> bool {
    let model = types.model();
    let is_overriding = |&id: &MemberId| {
        model[id].dispatch != Dispatch::Static
            && !matches!(
                model[id].implementation,
                Implementation::Native | Implementation::Stored { .. }
            )
    };
    let is_printed = |&id: &MemberId| {
        def.is_record && model[id].kind == MemberKind::Property && model[id].slot().is_none()
    };
    let computes = |it: &(usize, Assigned)| matches!(it.1, Assigned::Computed(_));
    matches!(def.kind, DefKind::Class | DefKind::Struct)
        && (def.interfaces.len() > usize::from(def.is_record)
            || def.base_classes.len() > 1 + usize::from(def.kind == DefKind::Struct)
            || def.elements.is_some()
            || def.has_operators && !def.is_record
            || def.members.iter().any(|id| is_overriding(id) || is_printed(id))
            || def.construction.assigned.iter().any(computes))
}
