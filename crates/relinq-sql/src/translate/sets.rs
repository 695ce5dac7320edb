//! Set operations, and sequences that are written out.

use relinq_tree::NodeKind;
use relinq_types::{Constant, DefId, Primitive, Type};

use super::rows::Rows;
use super::shape::{Kind, Shape};
use super::{Outcome, Translator, refusal};
use crate::plan::functions::IN_LIST;
use crate::plan::{Expr, Node, Op, Select, SetOp, Sort, Source, Test};

/// A longer list is one parameter, so that the text of a statement does not depend on its length.
const LONGEST_IN: usize = 8;
/// SQLite takes 500 operands in one set operation.
const MOST_OPERANDS: usize = 500;

impl<'a> Translator<'a> {
    /// The rows of each part in turn.
    pub(super) fn concat(&self, parts: &[Rows<'a>], ty: Type) -> Outcome<Rows<'a>> {
        self.set(SetOp::UnionAll, parts, ty)
    }

    /// A row for each of `items`, which make up `sequence`.
    pub(super) fn listed(&self, items: &[Shape<'a>], sequence: Shape<'a>) -> Outcome<Rows<'a>> {
        let parts: Vec<_> =
            items.iter().map(|&it| Rows { is_sorted: true, ..self.one_row(it) }).collect();
        match parts[..] {
            [] => Ok(self.no_rows(sequence)),
            [only] => Ok(only),
            _ if parts.len() > MOST_OPERANDS => {
                let message = format!("SQL takes at most {MOST_OPERANDS} objects as rows");
                Err(refusal(sequence.span, message, "pass a list of their keys instead"))
            }
            _ => self.concat(&parts, self.element_type(sequence.ty)),
        }
    }

    /// The rows of `test ? when_true : when_false`.
    pub(super) fn either(
        &self,
        test: Shape<'a>,
        when_true: Shape<'a>,
        when_false: Shape<'a>,
        sequence: Shape<'a>,
    ) -> Outcome<Rows<'a>> {
        let test = self.condition(test)?;
        let mut parts = Vec::new();
        for (case, condition) in [(when_true, test), (when_false, self.plan.not(test))] {
            let is_empty =
                matches!(case.constant(), Some(Constant::Sequence(items)) if items.is_empty());
            if !is_empty && !case.is_null() && !case.is_throw() {
                parts.push(self.restrict(self.open(case)?, condition));
            }
        }
        match parts[..] {
            [] => Ok(self.no_rows(sequence)),
            [only] => Ok(only),
            _ => self.concat(&parts, self.element_type(sequence.ty)),
        }
    }

    pub(super) fn set_operation(
        &self,
        op: SetOp,
        rows: Rows<'a>,
        other: Shape<'a>,
        ty: Type,
    ) -> Outcome<Rows<'a>> {
        self.check_equatable(rows.element, ty)?;
        let parts = [rows, self.open(other)?];
        // SQL's own operations lose the order that LINQ's keep.
        match op {
            SetOp::Union if parts.iter().any(|it| it.is_sorted) => {
                self.distinct(self.concat(&parts, ty)?, ty)
            }
            _ if rows.is_sorted => {
                let is_among = self.contains(other, rows.element)?;
                let is_kept = if op == SetOp::Except { self.plan.not(is_among) } else { is_among };
                self.distinct(self.restrict(rows, is_kept), ty)
            }
            _ => self.set(op, &parts, ty),
        }
    }

    fn set(&self, op: SetOp, parts: &[Rows<'a>], ty: Type) -> Outcome<Rows<'a>> {
        let (plan, id, span) = (self.plan, self.plan.fresh_id(), parts[0].element.span);
        let (mut operands, mut values) = (Vec::new(), Vec::new());
        for (position, &part) in parts.iter().enumerate() {
            let part = self.unpaged(part);
            let mut columns = self.columns_of(part.element, ty)?;
            if op == SetOp::UnionAll {
                columns.push(plan.number(plan.arena.alloc_str(&position.to_string())));
                columns.push(plan.row_number(&[], part.select.order));
            }
            operands.push(plan.seal(part.unordered(), &columns));
            values.push(columns);
        }
        let column = |position: usize| {
            let values = plan.collect(values.iter().map(|columns| columns[position]));
            let ty = values.iter().map(|it| it.ty).max().unwrap_or(Primitive::Object);
            let is_known = values.iter().all(|it| it.as_bool() == Some(true));
            if is_known { values[0] } else { plan.expr(Node::SetColumn(id, values), ty) }
        };
        let columns = plan.collect((0..values[0].len()).map(column));
        let mut rest = columns.iter().copied();
        let columns = plan.collect(rest.clone().filter(|it| it.as_bool().is_none()));
        let element = self.assemble(ty, &mut rest, span)?;
        let (order, compared) = match op {
            SetOp::UnionAll => (plan.collect(rest.map(Sort::ascending)), &[][..]),
            _ => (
                plan.collect(columns.iter().map(|&it| Sort::ascending(plan.sortable(it)))),
                columns,
            ),
        };
        let source = Source::Set { id, op, operands: plan.slice(&operands), columns: compared };
        let is_sorted = op == SetOp::UnionAll && parts.iter().any(|it| it.is_sorted);
        Ok(Rows { is_sorted, ..Rows::new(Select { order, ..plan.scan(source) }, element) })
    }

    /// Whether `value` is among the elements of `sequence`, if those are written out.
    pub(super) fn is_listed(
        &self,
        sequence: Shape<'a>,
        value: Shape<'a>,
        ty: Type,
    ) -> Outcome<Option<Expr<'a>>> {
        let plan = self.plan;
        let items = match *sequence.kind {
            Kind::Constant(Constant::Sequence(items)) if self.is_scalar(ty) => {
                return self.is_among_constants(items, ty, value).map(Some);
            }
            Kind::Constant(Constant::Sequence(items)) => {
                plan.collect(items.iter().map(|it| self.constant(it, ty, sequence.span)))
            }
            Kind::Operation(operation) => match (&operation.node.kind, operation.operands) {
                (NodeKind::NewArrayInit(_), items) => items,
                (NodeKind::ListInit { .. }, [_, items @ ..])
                    if self.types.derives_from(sequence.ty, DefId::LIST) =>
                {
                    items
                }
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let any = |any, &item| Ok(plan.logical(Op::Or, any, self.equal(value, item, ty)?));
        items.iter().try_fold(plan.bool(false), any).map(Some)
    }

    fn is_among_constants(
        &self,
        items: &'a [Constant],
        ty: Type,
        sought: Shape<'a>,
    ) -> Outcome<Expr<'a>> {
        let (plan, value) = (self.plan, self.scalar(sought)?);
        let values: Vec<_> = items.iter().filter(|it| !it.is_null()).cloned().collect();
        let list = if values.len() > LONGEST_IN { self.list(&values, ty) } else { None };
        let among = if let Some(list) = list {
            plan.call(IN_LIST, Primitive::Bool, &[value, list])
        } else {
            let items = items.iter().filter(|it| !it.is_null());
            let items = items
                .map(|it| self.scalar(self.constant(it, ty, sought.span)))
                .collect::<Outcome<Vec<_>>>()?;
            let whole: Option<Vec<_>> =
                items.iter().chain([&value]).map(|&it| plan.whole(it)).collect();
            let is_labelled = matches!(value.node, Node::Decoded { labels: [_, ..], .. });
            match whole.as_deref().and_then(<[_]>::split_last).unwrap_or((&value, &items)) {
                (_, items) if items.len() < 2 || is_labelled => {
                    items.iter().fold(plan.bool(false), |any, &it| {
                        plan.logical(Op::Or, any, plan.equal(value, it))
                    })
                }
                (&value, items) => plan.expr(Node::In(value, plan.slice(items)), Primitive::Bool),
            }
        };
        let is_null = if values.len() < items.len() {
            plan.test(Test::Null, value)
        } else {
            plan.bool(false)
        };
        Ok(plan.logical(Op::Or, among, is_null))
    }
}
