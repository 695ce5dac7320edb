//! Values on the wire: parameters go as text, and rows come in PostgreSQL's binary formats.

use std::error::Error;
use std::fmt::Write;

use bytes::{Buf, BytesMut};
use relinq_base::Diagnostic;
use relinq_scalar::time::{DateOnly, DateTime, DateTimeKind, TICKS_PER_DAY};
use relinq_scalar::{Decimal, Uuid, decimal};
use relinq_sql::{Cell, Parameter, exception};
use relinq_types::Constant;
use tokio_postgres::Row;
use tokio_postgres::types::{Format, FromSql, IsNull, ToSql, Type, to_sql_checked};

/// PostgreSQL counts from 2000-01-01.
const EPOCH: DateOnly = DateOnly(730_119);

pub(super) fn type_named(name: &str) -> Type {
    let (element, is_array) = name.strip_suffix("[]").map_or((name, false), |it| (it, true));
    let (scalar, array) = match element {
        "boolean" => (Type::BOOL, Type::BOOL_ARRAY),
        "integer" => (Type::INT4, Type::INT4_ARRAY),
        "bigint" => (Type::INT8, Type::INT8_ARRAY),
        "real" => (Type::FLOAT4, Type::FLOAT4_ARRAY),
        "double precision" => (Type::FLOAT8, Type::FLOAT8_ARRAY),
        "numeric" => (Type::NUMERIC, Type::NUMERIC_ARRAY),
        "timestamp" => (Type::TIMESTAMP, Type::TIMESTAMP_ARRAY),
        "timestamptz" => (Type::TIMESTAMPTZ, Type::TIMESTAMPTZ_ARRAY),
        "date" => (Type::DATE, Type::DATE_ARRAY),
        "uuid" => (Type::UUID, Type::UUID_ARRAY),
        "text" => (Type::TEXT, Type::TEXT_ARRAY),
        _ => (Type::UNKNOWN, Type::UNKNOWN),
    };
    if is_array { array } else { scalar }
}

#[derive(Debug)]
pub(super) struct AsText<'p>(pub(super) &'p Parameter);

impl ToSql for AsText<'_> {
    fn to_sql(&self, _: &Type, out: &mut BytesMut) -> Result<IsNull, Box<dyn Error + Sync + Send>> {
        write!(out, "{}", self.0.value)?;
        Ok(IsNull::No)
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    fn encode_format(&self, _: &Type) -> Format {
        Format::Text
    }

    to_sql_checked!();
}

struct Raw<'r>(&'r [u8]);

impl<'r> FromSql<'r> for Raw<'r> {
    fn from_sql(_: &Type, bytes: &'r [u8]) -> Result<Self, Box<dyn Error + Sync + Send>> {
        Ok(Self(bytes))
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

pub(super) fn cells(row: &Row) -> Result<smallvec::SmallVec<[Cell<'_>; 16]>, Diagnostic> {
    let cells =
        row.columns().iter().enumerate().map(|(position, column)| match row.try_get(position) {
            Ok(Some(Raw(bytes))) => cell(column.type_(), bytes).ok_or_else(|| {
                let message = format!(
                    "the database gave a `{}` that .NET's types cannot hold",
                    column.type_()
                );
                exception("OverflowException", &message)
            }),
            _ => Ok(Cell::Null),
        });
    cells.collect()
}

fn cell<'r>(ty: &Type, mut bytes: &'r [u8]) -> Option<Cell<'r>> {
    // The infinite times become the least and the greatest, as in Npgsql.
    let since_epoch = |ticks: i64, kind| {
        let ticks = ticks.saturating_add(EPOCH.midnight().ticks).clamp(0, DateTime::MAX.ticks);
        Some(Cell::Typed(Constant::DateTime(DateTime::new(ticks, kind)?)))
    };
    match *ty {
        Type::BOOL => Some(Cell::Integer(bytes.try_get_u8().ok()?.into())),
        Type::INT2 => Some(Cell::Integer(bytes.try_get_i16().ok()?.into())),
        Type::INT4 => Some(Cell::Integer(bytes.try_get_i32().ok()?.into())),
        Type::INT8 => Some(Cell::Integer(bytes.try_get_i64().ok()?)),
        Type::FLOAT4 => Some(Cell::Real(bytes.try_get_f32().ok()?.into())),
        Type::FLOAT8 => Some(Cell::Real(bytes.try_get_f64().ok()?)),
        Type::NUMERIC => numeric(bytes).map(|it| Cell::Typed(Constant::Decimal(it))),
        Type::UUID => Some(Cell::Typed(Constant::Guid(Uuid::from_slice(bytes).ok()?))),
        Type::DATE => since_epoch(
            i64::from(bytes.try_get_i32().ok()?).saturating_mul(TICKS_PER_DAY),
            DateTimeKind::Unspecified,
        ),
        Type::TIMESTAMP => {
            since_epoch(bytes.try_get_i64().ok()?.saturating_mul(10), DateTimeKind::Unspecified)
        }
        Type::TIMESTAMPTZ => {
            since_epoch(bytes.try_get_i64().ok()?.saturating_mul(10), DateTimeKind::Utc)
        }
        // Text, JSON and the labels of enums.
        _ => Some(Cell::Text(String::from_utf8_lossy(bytes))),
    }
}

/// A `numeric`: a count of digits in base 10 000, the power of the first, a sign, and a decimal scale.
fn numeric(mut bytes: &[u8]) -> Option<Decimal> {
    let mut next = || bytes.try_get_i16().ok().map(i32::from);
    let (count, weight, sign, scale) = (next()?, next()?, next()?, next()?);
    // The other signs stand for `NaN` and the infinities.
    let is_negative = [0, 0x4000].iter().position(|&it| it == sign)? == 1;
    // Nine digits hold more than a decimal can.
    let kept = count.min(9);
    let digits =
        (0..kept).try_fold(0_i128, |digits, _| Some(digits * 10_000 + i128::from(next()?)))?;
    let exponent = 4 * (weight + 1 - kept);
    let power = 10_i128.checked_pow((exponent + scale).unsigned_abs());
    let mantissa = power.and_then(|power| {
        if exponent + scale < 0 { Some(digits / power) } else { digits.checked_mul(power) }
    });
    let exact =
        mantissa.and_then(|it| Decimal::try_from_i128_with_scale(it, scale.unsigned_abs()).ok());
    let value = exact.or_else(|| decimal::parse(&format!("{digits}e{exponent}")))?;
    Some(if is_negative { -value } else { value })
}
