//! Dates, times and durations. A time of day and a duration are their ticks.

use relinq_scalar::time::{
    TICKS_PER_DAY, TICKS_PER_HOUR, TICKS_PER_MILLISECOND, TICKS_PER_MINUTE, TICKS_PER_SECOND,
};
use relinq_types::Primitive::{
    self, DateOnly, DateTime, DateTimeOffset, Double, Int, Long, TimeOnly, TimeSpan,
};

use super::Translator;
use super::scalar::Lowered;
use super::shape::{Operation, Shape};
use crate::plan::functions::*;
use crate::plan::{Expr, Op};

/// Each unit of time, its ticks, and how many of it make the next.
const UNITS: [(&str, i64, i64); 5] = [
    ("Day", TICKS_PER_DAY, 0),
    ("Hour", TICKS_PER_HOUR, 24),
    ("Minute", TICKS_PER_MINUTE, 60),
    ("Second", TICKS_PER_SECOND, 60),
    ("Millisecond", TICKS_PER_MILLISECOND, 1000),
];

/// The ticks of the unit in a name such as `TotalHours`, and how many of it make the next.
fn unit(name: &str, prefix: &str) -> Option<(i64, i64)> {
    let name = name.strip_prefix(prefix)?;
    UNITS.iter().find(|it| it.0 == name.trim_end_matches('s')).map(|it| (it.1, it.2))
}

impl<'a> Translator<'a> {
    fn long(&self, value: i64) -> Expr<'a> {
        let digits = self.plan.arena.alloc_str(&value.to_string());
        self.plan.literal(digits, if i32::try_from(value).is_ok() { Int } else { Long })
    }

    fn ticks(&self, date: Expr<'a>) -> Expr<'a> {
        self.plan.call(TICKS, Long, &[date])
    }

    /// `count` of a unit as ticks.
    fn in_ticks(&self, count: Expr<'a>, ticks: i64) -> Expr<'a> {
        let plan = self.plan;
        let count = plan.whole(count).map_or(count, |whole| plan.cast(whole, Long));
        plan.cast(plan.binary(Op::Multiply, count, self.long(ticks)), Long)
    }

    /// How many whole units `ticks` has beyond the next larger unit.
    fn component(&self, ticks: Expr<'a>, (size, count): (i64, i64)) -> Expr<'a> {
        let whole = self.plan.binary(Op::Divide, ticks, self.long(size));
        if count == 0 { whole } else { self.plan.binary(Op::Remainder, whole, self.long(count)) }
    }

    /// `function` of a date and an amount. A `DateOnly` passes through a `DateTime`.
    fn shifted(&self, function: Function, date: Expr<'a>, amount: Expr<'a>) -> Expr<'a> {
        let plan = self.plan;
        let ty = if date.ty == DateOnly { DateTime } else { date.ty };
        plan.cast(plan.call(function, ty, &[plan.cast(date, ty), amount]), date.ty)
    }

    pub(super) fn date_arithmetic(&self, op: Op, left: Shape<'a>, right: Shape<'a>) -> Lowered<'a> {
        let (plan, a, b) = (self.plan, self.scalar(left)?, self.scalar(right)?);
        Ok(Some(match (self.primitive(left.ty), op, self.primitive(right.ty)) {
            (TimeSpan, Op::Add | Op::Subtract, TimeSpan) => plan.binary(op, a, b),
            (DateTime | DateTimeOffset, Op::Add, TimeSpan) => self.shifted(ADD_TICKS, a, b),
            (DateTime | DateTimeOffset, Op::Subtract, TimeSpan) => {
                self.shifted(ADD_TICKS, a, plan.call(NEGATE, Long, &[b]))
            }
            (DateTime | DateTimeOffset, Op::Subtract, _) => {
                plan.binary(op, self.ticks(a), self.ticks(b))
            }
            _ => return Ok(None),
        }))
    }

    pub(super) fn date_member(
        &self,
        owner: Primitive,
        name: &str,
        operation: &Operation<'a>,
    ) -> Lowered<'a> {
        let plan = self.plan;
        let Some((&target, arguments)) = operation.operands.split_first() else { return Ok(None) };
        let is_date = matches!(owner, DateTime | DateTimeOffset | DateOnly);
        if !is_date && !matches!(owner, TimeSpan | TimeOnly) {
            return Ok(None);
        }
        let value = self.scalar(target)?;
        Ok(Some(match (name, arguments) {
            ("Add" | "Subtract", &[other]) => {
                return self.date_arithmetic(
                    if name == "Add" { Op::Add } else { Op::Subtract },
                    target,
                    other,
                );
            }
            ("Ticks", []) if !is_date => value,
            ("FromTicks" | "ToTimeSpan" | "ToUniversalTime", []) => value,
            ("Duration", []) => plan.call(ABS, Long, &[value]),
            ("Negate", []) => plan.call(NEGATE, Long, &[value]),
            (_, []) if let Some((ticks, _)) = unit(name, "From") => self.in_ticks(value, ticks),
            (_, []) if let Some((ticks, _)) = unit(name, "Total") => {
                plan.binary(Op::Divide, plan.cast(value, Double), self.long(ticks))
            }
            (_, []) if !is_date && let Some(unit) = unit(name, "") => self.component(value, unit),
            ("FromDateTime", []) if owner == TimeOnly => {
                plan.binary(Op::Remainder, self.ticks(value), self.long(TICKS_PER_DAY))
            }
            _ if !is_date => return Ok(None),

            ("FromDateTime", []) => plan.cast(value, DateOnly),
            ("UtcDateTime", []) => plan.cast(value, DateTime),
            ("UtcTicks", []) => self.ticks(value),
            ("ToUnixTimeSeconds" | "ToUnixTimeMilliseconds", [])
                if let Some((size, _)) = unit(name, "ToUnixTime") =>
            {
                let epoch = relinq_scalar::time::DateTime::UNIX_EPOCH.ticks / size;
                plan.binary(
                    Op::Subtract,
                    self.component(self.ticks(value), (size, 0)),
                    self.long(epoch),
                )
            }
            ("AddTicks", &[ticks]) => self.shifted(ADD_TICKS, value, self.scalar(ticks)?),
            (_, &[count]) if let Some((ticks, _)) = unit(name, "Add") => {
                self.shifted(ADD_TICKS, value, self.in_ticks(self.scalar(count)?, ticks))
            }
            // SQLite computes with the instant alone, so what the offset's own clock shows is lost.
            _ if owner == DateTimeOffset && plan.is_sqlite() => return Ok(None),
            _ => return self.calendar_member(name, value, arguments),
        }))
    }

    fn calendar_member(&self, name: &str, date: Expr<'a>, arguments: &[Shape<'a>]) -> Lowered<'a> {
        let plan = self.plan;
        let parts = [
            ("Year", YEAR),
            ("Month", MONTH),
            ("Day", DAY),
            ("DayOfYear", DAY_OF_YEAR),
            ("DayOfWeek", DAY_OF_WEEK),
            ("Hour", HOUR),
        ];
        Ok(Some(match (name, arguments) {
            (_, []) if let Some(&(_, function)) = parts.iter().find(|it| it.0 == name) => {
                plan.call(function, Int, &[date])
            }
            (_, []) if let Some(unit) = unit(name, "") => self.component(self.ticks(date), unit),
            ("Date", []) => plan.call(MIDNIGHT, DateTime, &[plan.cast(date, DateTime)]),
            ("DateTime", []) => plan.cast(date, DateTime),
            ("Ticks", []) => self.ticks(date),
            ("DayNumber", []) => self.component(self.ticks(date), (TICKS_PER_DAY, 0)),
            ("TimeOfDay", []) => {
                plan.binary(Op::Remainder, self.ticks(date), self.long(TICKS_PER_DAY))
            }
            ("AddMonths", &[months]) => self.shifted(ADD_MONTHS, date, self.int(months)?),
            ("AddYears", &[years]) => self.shifted(
                ADD_MONTHS,
                date,
                plan.binary(Op::Multiply, self.int(years)?, self.long(12)),
            ),
            ("ToDateTime", &[time]) => {
                self.shifted(ADD_TICKS, plan.cast(date, DateTime), self.scalar(time)?)
            }
            ("ToString", &[format]) if let Some(format) = format.as_text() => {
                return Ok(self.formatted_date(date, &format));
            }
            _ => return Ok(None),
        }))
    }

    /// A date in a custom format of digits and separators.
    fn formatted_date(&self, date: Expr<'a>, format: &str) -> Option<Expr<'a>> {
        const FIELDS: [(&str, &str); 7] = [
            ("yyyy", "YYYY"),
            ("MM", "MM"),
            ("dd", "DD"),
            ("HH", "HH24"),
            ("mm", "MI"),
            ("ss", "SS"),
            ("fff", "MS"),
        ];
        let plan = self.plan;
        // A column's time is of no particular kind, for which `K` is nothing.
        let (format, has_fraction) =
            match format.strip_suffix('K').unwrap_or(format).strip_suffix(".FFFFFFF") {
                Some(whole_seconds) => (whole_seconds, true),
                None => (format, false),
            };
        let (mut rest, mut pattern) = (Some(format).filter(|it| it.len() > 1)?, String::new());
        while let Some(first) = rest.chars().next() {
            let (run, after) = rest.split_at(rest.find(|it| it != first).unwrap_or(rest.len()));
            match FIELDS.iter().find(|it| it.0 == run) {
                Some((_, field)) => pattern.push_str(field),
                None if "-/:., _TZ".contains(first) => pattern.extend(["\"", run, "\""]),
                None => return None,
            }
            rest = after;
        }
        let text = plan.call(
            FORMAT_DATE,
            Primitive::String,
            &[date, plan.text(if plan.is_sqlite() { format } else { &pattern })],
        );
        let fraction = plan.call(SECOND_FRACTION, Primitive::String, &[date]);
        Some(if has_fraction { plan.binary(Op::Concat, text, fraction) } else { text })
    }
}
