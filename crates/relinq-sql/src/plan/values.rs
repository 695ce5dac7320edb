//! Constants as parameters, and conversions between the database's types.

use relinq_base::with_stack;
use relinq_scalar::time::{DateTime, DateTimeKind};
use relinq_types::{Constant, Primitive};

use super::functions::DECIMAL_TO_DOUBLE;
use super::{Bound, Expr, Node, Op, Plan};
use crate::Dialect;
use crate::sqlite::{date_time_text, decimal_cell};
use crate::statement::Cell;

/// The type that SQL computes the values of `ty` in. Times of day and durations are their ticks.
pub(crate) fn computed_as(ty: Primitive) -> Primitive {
    match ty {
        Primitive::Char => Primitive::String,
        Primitive::SByte | Primitive::Byte | Primitive::Short | Primitive::UShort => Primitive::Int,
        Primitive::UInt | Primitive::ULong | Primitive::TimeOnly | Primitive::TimeSpan => {
            Primitive::Long
        }
        _ => ty,
    }
}

/// The names in PostgreSQL of `ty` and of an array of it.
pub(crate) fn postgres_type(ty: Primitive) -> [&'static str; 2] {
    match ty {
        Primitive::Bool => ["boolean", "boolean[]"],
        Primitive::Short | Primitive::Int => ["integer", "integer[]"],
        Primitive::Long => ["bigint", "bigint[]"],
        Primitive::Float => ["real", "real[]"],
        Primitive::Double => ["double precision", "double precision[]"],
        Primitive::Decimal => ["numeric", "numeric[]"],
        Primitive::DateTime => ["timestamp", "timestamp[]"],
        Primitive::DateTimeOffset => ["timestamptz", "timestamptz[]"],
        Primitive::DateOnly => ["date", "date[]"],
        Primitive::Guid => ["uuid", "uuid[]"],
        _ => ["text", "text[]"],
    }
}

impl<'a> Plan<'a> {
    pub(crate) fn parameter(&self, value: Bound<'a>, ty: Primitive) -> Expr<'a> {
        self.expr(Node::Parameter(value, postgres_type(ty)[0]), ty)
    }

    pub(crate) fn integer(&self, value: i64, ty: Primitive) -> Expr<'a> {
        self.parameter(Bound::Integer(value), ty)
    }

    pub(crate) fn text(&self, value: &str) -> Expr<'a> {
        self.parameter(self.bound_text(value), Primitive::String)
    }

    /// A string literal, for a name that the model or the catalog gives.
    pub(crate) fn quoted(&self, name: &str) -> Expr<'a> {
        self.literal(
            self.arena.alloc_str(&format!("'{}'", name.replace('\'', "''"))),
            Primitive::String,
        )
    }

    fn bound_text(&self, value: &str) -> Bound<'a> {
        Bound::Text(self.arena.alloc_str(value))
    }

    /// A constant of type `ty` as the database holds it, if it can.
    pub(crate) fn bound(&self, constant: &Constant, ty: Primitive) -> Option<Bound<'a>> {
        let text = |text: String| {
            (self.is_sqlite() || !text.contains('\0')).then(|| self.bound_text(&text))
        };
        match constant {
            Constant::Bool(value) => Some(Bound::Integer((*value).into())),
            Constant::Integer(unit) if ty == Primitive::Char => {
                text(char::from_u32(u32::try_from(*unit).ok()?)?.into())
            }
            Constant::Integer(value) => i64::try_from(*value).ok().map(Bound::Integer),
            Constant::Real(value) => Some(Bound::Real(*value)),
            Constant::Decimal(value) => match decimal_cell(*value) {
                Cell::Integer(whole) if self.is_sqlite() || value.scale() == 0 => {
                    Some(Bound::Integer(whole))
                }
                Cell::Real(real) if self.is_sqlite() => Some(Bound::Real(real)),
                _ if self.is_sqlite() => text(value.normalize().to_string()),
                _ => text(value.to_string()),
            },
            Constant::String(value) => text(value.to_utf8()?),
            Constant::DateTime(value) => text(date_time_text(*value)),
            Constant::DateTimeOffset(value) => {
                let utc = date_time_text(DateTime::new(value.utc_ticks, DateTimeKind::Utc)?);
                text(if self.is_sqlite() { utc } else { utc + "Z" })
            }
            Constant::DateOnly(value) => text(value.to_string()),
            Constant::TimeOnly(value) => Some(Bound::Integer(value.0)),
            Constant::TimeSpan(value) => Some(Bound::Integer(value.0)),
            Constant::Guid(value) if self.has_uppercase_guids => {
                text(value.to_string().to_uppercase())
            }
            Constant::Guid(value) => text(value.to_string()),
            _ => None,
        }
    }

    /// One parameter for all of `items`: a JSON array in SQLite, and an array in PostgreSQL.
    pub(crate) fn list(&self, items: &[Option<Bound<'a>>], ty: Primitive) -> Expr<'a> {
        let items = items.iter().map(|item| match (*item, self.dialect) {
            (None, _) => "null".to_owned(),
            (Some(Bound::Integer(value)), _) => value.to_string(),
            (Some(Bound::Real(value)), _) => format!("{value:?}"),
            (Some(Bound::Text(text)), Dialect::Sqlite) => serde_json::Value::from(text).to_string(),
            (Some(Bound::Text(text)), Dialect::Postgres) => {
                format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
            }
        });
        let items = items.collect::<Vec<_>>().join(",");
        let text = if self.is_sqlite() { format!("[{items}]") } else { format!("{{{items}}}") };
        self.expr(Node::Parameter(self.bound_text(&text), postgres_type(ty)[1]), ty)
    }

    /// `value` as a `ty`. A real number becomes an integer by truncation.
    pub(crate) fn cast(&self, value: Expr<'a>, ty: Primitive) -> Expr<'a> {
        match *value.node {
            _ if value.ty == ty => value,
            Node::Null => self.null(ty),
            Node::Cast(small)
                if small.ty == Primitive::Int
                    && matches!(
                        value.ty,
                        Primitive::Long | Primitive::Double | Primitive::Decimal
                    ) =>
            {
                self.cast(small.nullable(value.is_nullable), ty)
            }
            _ => self.expr(Node::Cast(value), ty),
        }
    }

    /// The number of an enum that is stored as one of `labels`.
    pub(crate) fn enum_value(
        &self,
        stored: Expr<'a>,
        labels: &'a [(String, i128)],
        ty: Primitive,
    ) -> Expr<'a> {
        let value = labels.iter().rfold(self.null(ty), |others, (label, value)| {
            let value = self.literal(self.arena.alloc_str(&value.to_string()), ty);
            self.case(self.compare(Op::Equal, stored, self.quoted(label)), value, others)
        });
        self.expr(Node::Decoded { stored, value: value.nullable(stored.is_nullable), labels }, ty)
    }

    /// `value` in a form that sorts as it should.
    ///
    /// In SQLite a computed decimal is text if it has more digits than a `REAL` holds.
    pub(crate) fn sortable(&self, value: Expr<'a>) -> Expr<'a> {
        if self.may_be_decimal_text(value) {
            self.call(DECIMAL_TO_DOUBLE, Primitive::Double, &[value])
        } else {
            value
        }
    }

    pub(crate) fn may_be_decimal_text(&self, value: Expr<'a>) -> bool {
        self.is_sqlite()
            && value.ty == Primitive::Decimal
            && match *value.node {
                Node::Null | Node::Column(..) => false,
                Node::Parameter(bound, _) => matches!(bound, Bound::Text(_)),
                Node::Cast(operand) => !operand.ty.is_integer(),
                Node::Lookup(_, inner) | Node::Pinned(_, inner) => {
                    with_stack(|| self.may_be_decimal_text(inner))
                }
                _ => true,
            }
    }
}
