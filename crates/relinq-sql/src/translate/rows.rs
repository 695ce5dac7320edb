//! A sequence as a `SELECT` in the making, and the clauses that can be added to one.

use relinq_types::{Constant, Primitive, Type};

use super::shape::{Kind, Shape};
use super::{Outcome, Translator, refusal};
use crate::plan::{Expr, Limit, Node, Op, Select, Sort, Source, computed_as};

#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    /// Its order has the query's sort keys, and then the keys of its tables to settle ties.
    pub(super) select: Select<'a>,
    pub(super) element: Shape<'a>,
    /// Whether the query has asked for an order. If not, the order is used only for paging and nesting.
    pub(super) is_sorted: bool,
    /// How many keys the last `OrderBy` and its `ThenBy`s have given.
    pub(super) sort_keys: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(select: Select<'a>, element: Shape<'a>) -> Self {
        Self { select, element, is_sorted: false, sort_keys: 0 }
    }

    /// Its `SELECT`, for a use that does not see the order.
    pub(super) fn unordered(&self) -> Select<'a> {
        Select {
            order: if self.select.is_paged() { self.select.order } else { &[] },
            ..self.select
        }
    }
}

impl<'a> Translator<'a> {
    /// The rows of a sequence.
    pub(super) fn open(&self, sequence: Shape<'a>) -> Outcome<Rows<'a>> {
        let span = sequence.span;
        self.step(|| match *sequence.kind {
            Kind::Table(entity) => Ok(self.scan(entity, span)?.0),
            Kind::Related(row, navigation) => self.related(row, navigation, span),
            Kind::Matching(matching) => self.matching(matching),
            Kind::Group(group) => self.open(group.elements),
            Kind::Constant(Constant::Sequence(items)) => self.constant_rows(items, sequence),
            Kind::Constant(Constant::Null) | Kind::Throw(..) => Ok(self.no_rows(sequence)),
            Kind::Pick(pick) if pick.otherwise.is_throw() || pick.otherwise.is_null() => {
                Ok(self.join(Rows::new(pick.select, pick.element), self.open(pick.element)?))
            }
            Kind::Conditional(test, when_true, when_false) => {
                self.either(test, when_true, when_false, sequence)
            }
            Kind::Coalesce(value, fallback) => {
                self.either(self.is_null(value)?, fallback, value, sequence)
            }
            Kind::Operation(operation) => self.operator(operation),
            _ => {
                let message =
                    format!("SQL cannot read a `{}` as rows", self.types.brief(sequence.ty));
                Err(refusal(span, message, super::scalar::DO_IT_LAST))
            }
        })
    }

    /// The type of the elements of a sequence.
    pub(super) fn element_type(&self, sequence: Type) -> Type {
        self.types.element_type(sequence).unwrap_or(Type::OBJECT)
    }

    pub(super) fn one_row(&self, element: Shape<'a>) -> Rows<'a> {
        Rows::new(Select::default(), element)
    }

    pub(super) fn no_rows(&self, sequence: Shape<'a>) -> Rows<'a> {
        let element =
            self.shape(super::shape::NO_ELEMENTS, self.element_type(sequence.ty), sequence.span);
        self.restrict(self.one_row(element), self.plan.bool(false))
    }

    /// One parameter that holds the constants, if they are scalars.
    pub(super) fn list(&self, items: &[Constant], ty: Type) -> Option<Expr<'a>> {
        let primitive = self.types.representation(ty).filter(|_| self.is_scalar(ty))?;
        let bound = items.iter().map(|item| match item {
            Constant::Null => Some(None),
            Constant::Real(real) if !real.is_finite() => None,
            _ => self.plan.bound(item, primitive).map(Some),
        });
        Some(self.plan.list(&bound.collect::<Option<Vec<_>>>()?, computed_as(primitive)))
    }

    fn constant_rows(&self, items: &'a [Constant], sequence: Shape<'a>) -> Outcome<Rows<'a>> {
        let (plan, ty, span) = (self.plan, self.element_type(sequence.ty), sequence.span);
        if let Some(list) = self.list(items, ty) {
            return Ok(self.list_rows(
                list.nullable(items.iter().any(Constant::is_null)),
                ty,
                span,
            ));
        }
        match items {
            [first, rest @ ..] if rest.iter().all(|it| it == first) => {
                let rows = self.list_rows(
                    plan.list(&vec![None; items.len()], Primitive::Int),
                    Type::INT,
                    span,
                );
                Ok(Rows { element: self.constant(first, ty, span), ..rows })
            }
            _ => self.listed(
                &items.iter().map(|it| self.constant(it, ty, span)).collect::<Vec<_>>(),
                sequence,
            ),
        }
    }

    /// The elements of `list`, whose type and nullability are theirs.
    pub(super) fn list_rows(&self, list: Expr<'a>, ty: Type, span: relinq_base::Span) -> Rows<'a> {
        let (plan, id) = (self.plan, self.plan.fresh_id());
        let item = plan.expr(Node::ListItem(id), list.ty).nullable(list.is_nullable);
        let order = plan.slice(&[Sort::ascending(plan.expr(Node::ListIndex(id), Primitive::Long))]);
        let select = Select { order, ..plan.scan(Source::List(id, list)) };
        Rows { is_sorted: true, ..Rows::new(select, self.sql(item, ty, span)) }
    }

    /// `rows` as a derived table of a new `SELECT`, which may have to compute the `pinned` values.
    pub(super) fn wrap(&self, rows: Rows<'a>, pinned: &[Expr<'a>]) -> Rows<'a> {
        let inner = Source::Derived(self.plan.seal(rows.unordered(), pinned));
        Rows { select: Select { order: rows.select.order, ..self.plan.scan(inner) }, ..rows }
    }

    /// `rows`, ready for a join, a grouping or an aggregate.
    pub(super) fn plain(&self, rows: Rows<'a>) -> Rows<'a> {
        if rows.select.is_grouped() { self.wrap(rows, &[]) } else { self.unpaged(rows) }
    }

    /// `rows`, ready for another condition or order.
    pub(super) fn unpaged(&self, rows: Rows<'a>) -> Rows<'a> {
        if rows.select.is_paged() || rows.select.is_fenced { self.wrap(rows, &[]) } else { rows }
    }

    /// Computes `value` for each row in a derived table, as a window function needs.
    pub(super) fn pin(&self, rows: Rows<'a>, value: Expr<'a>) -> (Rows<'a>, Expr<'a>) {
        let (mut rows, id) = (self.plain(rows), self.plan.fresh_id());
        rows.select.id = Some(id);
        (self.wrap(rows, &[value]), self.plan.pinned(id, value))
    }

    /// The rows, and the number of each from 1.
    pub(super) fn numbered(&self, rows: Rows<'a>) -> (Rows<'a>, Expr<'a>) {
        self.pin(rows, self.plan.row_number(&[], rows.select.order))
    }

    /// Only the rows for which `condition` holds.
    pub(super) fn restrict(&self, rows: Rows<'a>, condition: Expr<'a>) -> Rows<'a> {
        let mut rows = self.unpaged(rows);
        let select = &mut rows.select;
        let clause = if select.is_grouped() { &mut select.having } else { &mut select.filter };
        *clause = self.plan.restrict(*clause, condition);
        rows
    }

    /// Sorts by `key` within the first `position` keys.
    pub(super) fn sort(
        &self,
        rows: Rows<'a>,
        position: usize,
        key: Expr<'a>,
        is_descending: bool,
    ) -> Rows<'a> {
        let mut rows = Rows { is_sorted: true, sort_keys: position, ..self.unpaged(rows) };
        let (key, (before, after)) =
            (self.plan.sortable(key), rows.select.order.split_at(position));
        if !key.free.is_empty() && before.iter().all(|it| it.key != key) {
            let after = after.iter().filter(|it| it.key != key);
            rows.select.order = self
                .plan
                .collect(before.iter().chain([&Sort { key, is_descending }]).chain(after).copied());
            rows.sort_keys += 1;
        }
        rows
    }

    pub(super) fn reverse(&self, rows: Rows<'a>, span: relinq_base::Span) -> Outcome<Rows<'a>> {
        let mut rows = self.unpaged(rows);
        if rows.select.order.is_empty() && !rows.select.from.is_empty() {
            return Err(refusal(
                span,
                "these rows have no key, and so no order to reverse",
                "sort them first",
            ));
        }
        let order =
            rows.select.order.iter().map(|it| Sort { is_descending: !it.is_descending, ..*it });
        (rows.select.order, rows.is_sorted) = (self.plan.collect(order), true);
        Ok(rows)
    }

    pub(super) fn limit(&self, mut rows: Rows<'a>, limit: Limit) -> Rows<'a> {
        rows.select.limit = rows.select.limit.filter(|it| it.rows < limit.rows).or(Some(limit));
        rows
    }

    pub(super) fn take(&self, rows: Rows<'a>, count: Shape<'a>) -> Outcome<Rows<'a>> {
        match count.as_integer() {
            Some(count) => Ok(self.limit(rows, Limit { rows: count.max(0), is_given: true })),
            None => self.by_index(rows, Op::Less, count),
        }
    }

    pub(super) fn skip(&self, mut rows: Rows<'a>, count: Shape<'a>) -> Outcome<Rows<'a>> {
        let Some(count) = count.as_integer().map(|count| count.max(0)) else {
            return self.by_index(rows, Op::GreaterOrEqual, count);
        };
        rows.select.offset = rows.select.offset.saturating_add(count);
        rows.select.limit =
            rows.select.limit.map(|it| Limit { rows: (it.rows - count).max(0), ..it });
        Ok(rows)
    }

    /// Paging by a count that depends on a row, which `LIMIT` cannot. It compares the index, because
    /// PostgreSQL 15 may reuse an earlier row's result for `row_number() <= outer.column`.
    fn by_index(&self, rows: Rows<'a>, op: Op, count: Shape<'a>) -> Outcome<Rows<'a>> {
        let (rows, index) = self.indexed(rows);
        Ok(self.restrict(rows, self.plan.compare(op, self.scalar(index)?, self.scalar(count)?)))
    }

    pub(super) fn exists(&self, rows: Rows<'a>) -> Expr<'a> {
        self.plan.expr(Node::Exists(self.plan.seal(rows.unordered(), &[])), Primitive::Bool)
    }

    /// The value of `column` in the row of `select`, or null if it has none.
    pub(super) fn subquery(&self, select: Select<'a>, column: Expr<'a>) -> Expr<'a> {
        let select = Select { columns: self.plan.slice(&[column]), ..select };
        self.plan.expr(Node::Subquery(self.plan.seal(select, &[])), column.ty)
    }
}
