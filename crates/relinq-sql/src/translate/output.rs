//! The result of the query as the columns of its statement, and how to put it together from them.

use relinq_base::Span;
use relinq_eval::Value;
use relinq_tree::LinqOperator;
use relinq_types::schema::{Mapping, Property};
use relinq_types::{DefId, Primitive, Type};

use super::aggregate::Input;
use super::rows::Rows;
use super::shape::{Kind, Pick, Row, Shape};
use super::{Outcome, Translator, refusal, unless_refused};
use crate::exception;
use crate::plan::functions::{AS_JSON, JSON_ARRAY};
use crate::plan::{Expr, Node, Select};
use crate::read::{self, JSON_ROW_WIDTH, Output, Root};
use crate::storage::Decoding;

/// The columns of one `SELECT` of the result.
#[derive(Default)]
pub(super) struct Columns<'a>(Vec<Expr<'a>>);

impl<'a> Columns<'a> {
    fn position(&mut self, column: Expr<'a>) -> usize {
        self.0.iter().position(|it| *it == column).unwrap_or_else(|| {
            self.0.push(column);
            self.0.len() - 1
        })
    }
}

/// What is done with a value that is fetched.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// All of it is part of the result.
    Result,
    /// The evaluator computes with it, so it must not be a whole table.
    Operand,
}

impl<'a> Translator<'a> {
    /// The statement for `result`.
    pub(super) fn root(&self, result: Shape<'a>) -> Outcome<(&'a Select<'a>, Root)> {
        let mut columns = Columns::default();
        let (mut select, root) = match *result.kind {
            Kind::Pick(pick)
                if pick.otherwise.constant().is_some() || pick.otherwise.is_throw() =>
            {
                let element = self.output(pick.element, Purpose::Result, &mut columns)?;
                let otherwise = self.output(pick.otherwise, Purpose::Result, &mut columns)?;
                (pick.select, Root::One(read::Pick { element, otherwise, single: pick.single }))
            }
            _ if self.is_rows(result)
                && !self.types.is_dictionary(result.ty)
                && let Ok(rows) = unless_refused(self.open(result))? =>
            {
                let element = self.output(rows.element, Purpose::Result, &mut columns)?;
                let ty = self.types.named(DefId::LIST, &[self.element_type(result.ty)]);
                (
                    if rows.is_sorted { rows.select } else { rows.unordered() },
                    Root::Sequence(ty, element),
                )
            }
            _ => {
                let element = self.output(result, Purpose::Result, &mut columns)?;
                (
                    Select::default(),
                    Root::One(read::Pick {
                        element,
                        otherwise: Output::Value(Value::Null),
                        single: None,
                    }),
                )
            }
        };
        select.columns = self.plan.slice(&columns.0);
        // An aggregate over a table gives one row, and so can be the statement itself.
        if let (Root::One(_), [], None, [only]) = (&root, select.from, select.limit, select.columns)
            && let Node::Subquery(inner) = *only.node
            && inner.limit.is_none()
        {
            return Ok((inner, root));
        }
        Ok((self.plan.seal(select, &[]), root))
    }

    /// Whether `value` is a sequence that the database would give.
    fn is_rows(&self, value: Shape<'a>) -> bool {
        match *value.kind {
            Kind::Table(_) | Kind::Related(..) | Kind::Matching(_) => true,
            Kind::Operation(operation) => match operation.operator {
                Some(operator) => {
                    // The parts of a text need no subquery if they only go into the result.
                    let sources = std::iter::successors(Some(operation), |it| {
                        it.operator.and(it.operands.first())?.operation()
                    });
                    !super::reduce::is_reduction(operator)
                        && sources.last().is_none_or(|it| self.name(it) != "Split")
                }
                None => {
                    matches!(self.name(operation), "Keys" | "Values")
                        && self.types.element_type(value.ty).is_some()
                }
            },
            _ => false,
        }
    }

    pub(super) fn output(
        &self,
        value: Shape<'a>,
        purpose: Purpose,
        columns: &mut Columns<'a>,
    ) -> Outcome<Output> {
        let Shape { ty, span, .. } = value;
        self.step(|| {
            let mut part = |part| self.output(part, purpose, columns);
            Ok(match *value.kind {
                Kind::Constant(constant) => {
                    Output::Value(Value::from_constant(self.types, ty, constant))
                }
                Kind::Throw(name, message) => Output::Throw(exception(name, message).at(span)),
                Kind::Object(slots) => {
                    Output::Object(ty, slots.iter().copied().map(part).collect::<Outcome<_>>()?)
                }
                Kind::Conditional(test, a, b) => {
                    Output::Conditional([part(test)?, part(a)?, part(b)?].into())
                }
                Kind::Coalesce(first, fallback) => {
                    Output::Coalesce([part(first)?, part(fallback)?].into())
                }
                Kind::IsNull(operand) => Output::IsNull(part(operand)?.into()),
                Kind::Group(group) => {
                    let key = part(group.key)?.into();
                    let elements = self.collection(value, purpose, columns)?;
                    match self.types.derives_from(ty, DefId::IGROUPING) {
                        true => Output::Group { ty, key, elements: elements.into() },
                        false => elements,
                    }
                }
                _ => return self.fetched(value, purpose, columns),
            })
        })
    }

    fn fetched(
        &self,
        value: Shape<'a>,
        purpose: Purpose,
        columns: &mut Columns<'a>,
    ) -> Outcome<Output> {
        let Shape { ty, span, .. } = value;
        match *value.kind {
            Kind::Sql(expr) => Ok(self.column(expr, ty, span, columns)),
            Kind::Entity(row) => self.entity_output(row, span, columns),
            Kind::Owned(row, properties) => self.object(row, properties, ty, span, columns),
            Kind::Pick(pick) => self.pick_output(pick, purpose, columns),
            Kind::Operation(operation) if self.is_rows(value) => {
                match unless_refused(self.collection(value, purpose, columns))? {
                    Ok(output) => Ok(output),
                    Err(fault) => {
                        unless_refused(self.client(operation, purpose, columns))?.map_err(|_| fault)
                    }
                }
            }
            // What would need a whole table in memory may yet be computed where the table is.
            Kind::Operation(operation) => unless_refused(self.client(operation, purpose, columns))?
                .or_else(|fault| {
                    let value = unless_refused(self.scalar(value))?.map_err(|_| fault)?;
                    Ok(self.column(value, ty, span, columns))
                }),
            Kind::Table(_) | Kind::Related(..) | Kind::Matching(_) => {
                self.collection(value, purpose, columns)
            }
            _ => {
                let message =
                    format!("a `{}` cannot be read from the database", self.types.brief(ty));
                Err(refusal(span, message, "select the values that you need"))
            }
        }
    }

    fn column(&self, expr: Expr<'a>, ty: Type, span: Span, columns: &mut Columns<'a>) -> Output {
        let (expr, labels) = match *expr.node {
            Node::Decoded { stored, labels, .. } => (stored, labels),
            Node::Cast(_) if expr.ty.is_integer() => {
                (self.plan.whole(expr).unwrap_or(expr), &[][..])
            }
            _ => (expr, &[][..]),
        };
        Output::Column { position: columns.position(expr), ty, labels: labels.to_vec(), span }
    }

    /// An entity, as an object of the class that its row has.
    fn entity_output(
        &self,
        row: Row<'a>,
        span: Span,
        columns: &mut Columns<'a>,
    ) -> Outcome<Output> {
        let of_class = |entity, columns: &mut Columns<'a>| {
            let class = &self.schema[entity];
            self.object(Row { entity, ..row }, &class.properties, class.ty, span, columns)
        };
        if self.schema[row.entity].subclasses.is_empty() {
            return of_class(row.entity, columns);
        }
        let unknown = Output::Throw(
            exception("InvalidOperationException", "the row's discriminator names no class")
                .at(span),
        );
        self.classes(row, span)?.into_iter().try_fold(unknown, |others, (class, test)| {
            let test = self.column(test, Type::BOOL, span, columns);
            Ok(Output::Conditional([test, of_class(class, columns)?, others].into()))
        })
    }

    /// An object with its columns. Its navigations are left out.
    fn object(
        &self,
        row: Row<'a>,
        properties: &'a [Property],
        ty: Type,
        span: Span,
        columns: &mut Columns<'a>,
    ) -> Outcome<Output> {
        let table = self.table(row.entity, span)?;
        let is_stored = |property: &&Property| match property.mapping {
            Mapping::Column(position) => {
                !matches!(table.columns[position].decoding, Decoding::Impossible(_))
            }
            Mapping::Owned(_) => true,
            _ => false,
        };
        let slots = (0..self.types.definition(ty).map_or(0, |def| def.stored.len())).map(|slot| {
            match properties.iter().filter(is_stored).find(|it| it.slot == Some(slot)) {
                Some(property) => {
                    self.output(self.property(row, property, span)?, Purpose::Result, columns)
                }
                None => Ok(Output::Value(Value::unknown())),
            }
        });
        Ok(Output::Object(ty, slots.collect::<Outcome<_>>()?))
    }

    /// The element of `rows` as one JSON array, and how to read that.
    fn json_rows(&self, rows: Rows<'a>, purpose: Purpose) -> Outcome<(Input<'a>, Output)> {
        let mut columns = Columns::default();
        let element = self.output(rows.element, purpose, &mut columns)?;
        Ok((Input { rows, value: Some(self.json_row(&columns.0)), is_ordered: true }, element))
    }

    fn json_row(&self, columns: &[Expr<'a>]) -> Expr<'a> {
        let plan = self.plan;
        let (own, rest) = columns.split_at(columns.len().min(JSON_ROW_WIDTH - 1));
        let item = |&it: &Expr<'a>| match it.ty {
            Primitive::Object if it.has_subquery || matches!(it.node, Node::Pinned(..)) => {
                plan.call(AS_JSON, it.ty, &[it])
            }
            _ => it,
        };
        let items: Vec<_> =
            own.iter().map(item).chain((!rest.is_empty()).then(|| self.json_row(rest))).collect();
        plan.call(JSON_ARRAY, Primitive::Object, &items)
    }

    fn json_aggregate(&self) -> &'static str {
        if self.plan.is_sqlite() { "json_group_array" } else { "json_agg" }
    }

    fn collection(
        &self,
        sequence: Shape<'a>,
        purpose: Purpose,
        columns: &mut Columns<'a>,
    ) -> Outcome<Output> {
        let Shape { ty, span, .. } = sequence;
        let (all, element) = self.aggregate(sequence, |rows| {
            let is_bounded = rows.select.from.is_empty() || self.is_bounded(&rows.select);
            if purpose == Purpose::Operand
                && !is_bounded
                && self.plan.seal(rows.select, &[]).free.is_empty()
            {
                let message = "all of these rows would have to be read into memory";
                return Err(refusal(
                    span,
                    message,
                    "aggregate them in the query, or put a `Take` after them",
                ));
            }
            self.json_rows(rows, purpose)
        })?;
        let position = columns
            .position(all.finish(all.call(all.of(self.json_aggregate()), Primitive::Object)));
        let is_lookup =
            sequence.operation().is_some_and(|it| it.operator == Some(LinqOperator::ToLookup));
        if is_lookup && purpose == Purpose::Operand {
            return Err(refusal(
                span,
                "a lookup of the database's rows cannot be searched",
                "write `Where` or `GroupBy`",
            ));
        }
        let is_class = self.types.as_array(ty).is_some()
            || self
                .types
                .as_named(ty)
                .is_some_and(|(def, _)| matches!(def, DefId::HASH_SET | DefId::DICTIONARY));
        let ty =
            if is_class { ty } else { self.types.named(DefId::LIST, &[self.element_type(ty)]) };
        Ok(Output::Collection { position, ty, element: element.into(), span })
    }

    /// Whether the query itself limits how many rows `select` has.
    fn is_bounded(&self, select: &Select<'a>) -> bool {
        use crate::plan::Source;
        select.limit.is_some()
            || select.from.iter().all(|join| match join.source {
                Source::Table(..) => false,
                Source::Derived(inner) => relinq_base::with_stack(|| self.is_bounded(inner)),
                Source::Set { operands, .. } => {
                    operands.iter().all(|it| relinq_base::with_stack(|| self.is_bounded(it)))
                }
                Source::Unit | Source::List(..) => true,
            })
    }

    fn pick_output(
        &self,
        pick: &Pick<'a>,
        purpose: Purpose,
        columns: &mut Columns<'a>,
    ) -> Outcome<Output> {
        let (mut input, element) = self.json_rows(Rows::new(pick.select, pick.element), purpose)?;
        let rows = match (pick.single, input.value) {
            (None, Some(row)) => {
                self.subquery(pick.select, self.plan.call(JSON_ARRAY, Primitive::Object, &[row]))
            }
            _ => {
                input.is_ordered = false;
                let all = self.aggregate_rows(input);
                all.finish(all.call(all.of(self.json_aggregate()), Primitive::Object))
            }
        };
        let otherwise = self.output(pick.otherwise, purpose, columns)?;
        Ok(Output::Pick(
            columns.position(rows),
            read::Pick { element, otherwise, single: pick.single }.into(),
        ))
    }
}
