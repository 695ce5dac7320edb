//! `Math` (§21.3).

use std::f64::consts;

use relinq_base::with_stack;
use relinq_syntax::ast::BinaryOperator as Op;
use relinq_types::Type;

use super::{Namespace, method, variadic};
use crate::binder::Bound;
use crate::ecma::Lowering;
use crate::ecma::lower::Argument;
use crate::ecma::value::{Absent, Kind, Range, Real, Term, common_number};

/// A function of one `double`, which .NET has under another name.
macro_rules! real {
    ($name:literal, $source:literal) => {
        method($name, 1, 1, |l, c| csharp!(l, $source, x = l.double_of(c[0])?))
    };
}

pub(super) const MATH: Namespace = Namespace {
    name: "Math",
    functions: &[
        method("abs", 1, 1, |l, c| l.abs(c[0])),
        method("ceil", 1, 1, |l, c| {
            l.rounded(c[0], f64::ceil, |l, x| csharp!(l, "System.Math.Ceiling(x)", x))
        }),
        method("floor", 1, 1, |l, c| {
            l.rounded(c[0], f64::floor, |l, x| csharp!(l, "System.Math.Floor(x)", x))
        }),
        method("trunc", 1, 1, |l, c| l.truncated(c[0])),
        method("round", 1, 1, |l, c| l.round(c[0])),
        method("sign", 1, 1, |l, c| l.sign(c[0])),
        variadic("max", |l, c| l.extreme_of(Extreme::Largest, &[c[0]])),
        variadic("min", |l, c| l.extreme_of(Extreme::Smallest, &[c[0]])),
        method("pow", 2, 2, |l, c| l.power(c[0], c[1])),
        method("atan2", 2, 2, |l, c| {
            csharp!(l, "System.Math.Atan2(y, x)", y = l.double_of(c[0])?, x = l.double_of(c[1])?)
        }),
        method("hypot", 2, 2, |l, c| {
            csharp!(
                l,
                "System.Math.Sqrt(x * x + y * y)",
                x = l.double_of(c[0])?,
                y = l.double_of(c[1])?
            )
        }),
        real!("sqrt", "System.Math.Sqrt(x)"),
        real!("cbrt", "System.Math.Cbrt(x)"),
        real!("exp", "System.Math.Exp(x)"),
        real!("log", "System.Math.Log(x)"),
        real!("log2", "System.Math.Log2(x)"),
        real!("log10", "System.Math.Log10(x)"),
        real!("sin", "System.Math.Sin(x)"),
        real!("cos", "System.Math.Cos(x)"),
        real!("tan", "System.Math.Tan(x)"),
        real!("asin", "System.Math.Asin(x)"),
        real!("acos", "System.Math.Acos(x)"),
        real!("atan", "System.Math.Atan(x)"),
        real!("sinh", "System.Math.Sinh(x)"),
        real!("cosh", "System.Math.Cosh(x)"),
        real!("tanh", "System.Math.Tanh(x)"),
    ],
    constants: &[
        ("E", consts::E),
        ("LN2", consts::LN_2),
        ("LN10", consts::LN_10),
        ("LOG2E", consts::LOG2_E),
        ("LOG10E", consts::LOG10_E),
        ("PI", consts::PI),
        ("SQRT1_2", consts::FRAC_1_SQRT_2),
        ("SQRT2", consts::SQRT_2),
    ],
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extreme {
    Smallest,
    Largest,
}

impl Extreme {
    pub(super) fn named(function: &str) -> Option<Self> {
        [("min", Self::Smallest), ("max", Self::Largest)]
            .into_iter()
            .find(|it| it.0 == function)
            .map(|it| it.1)
    }

    /// The extreme of no numbers.
    pub(super) fn neutral(self) -> f64 {
        if self == Self::Largest { f64::NEG_INFINITY } else { f64::INFINITY }
    }
}

impl Lowering<'_, '_> {
    /// A number in a type for which `Math` has overloads.
    fn operand_of_math(&mut self, value: Term) -> Bound<Term> {
        let number = self.number_of(value)?;
        let ty = if number.kind == Kind::Float {
            Type::DOUBLE
        } else {
            common_number(number.shape, number.shape).ty
        };
        self.convert_number(number, ty)
    }

    fn abs(&mut self, value: Term) -> Bound<Term> {
        let x = self.operand_of_math(value)?;
        let (x, kind) = match x.range() {
            Some(Range(0.., _)) => return Ok(x),
            Some(Range(least, most)) => {
                let range = Range(0, most.max(least.saturating_neg()));
                (
                    if Range::INT.contains(range) { x } else { self.widened(x)? },
                    Kind::Integer(range),
                )
            }
            None => (x, x.kind),
        };
        Ok(csharp!(self, "System.Math.Abs(x)", x)?.with_kind(kind))
    }

    fn rounded(
        &mut self,
        value: Term,
        fold: fn(f64) -> f64,
        round: fn(&mut Self, Term) -> Bound<Term>,
    ) -> Bound<Term> {
        let x = self.operand_of_math(value)?;
        match (x.kind, self.constant_number(x)) {
            (Kind::Integer(_), _) => Ok(x),
            (_, Some(constant)) => Ok(self.number(fold(constant))),
            (kind, None) => Ok(round(self, x)?.with_kind(kind)),
        }
    }

    pub(super) fn truncated(&mut self, value: Term) -> Bound<Term> {
        self.rounded(value, f64::trunc, |this, x| csharp!(this, "System.Math.Truncate(x)", x))
    }

    /// A half goes up, towards +∞ (§21.3.2.28).
    fn round(&mut self, value: Term) -> Bound<Term> {
        let fold = |x: f64| if x - x.floor() >= 0.5 { x.ceil() } else { x.floor() };
        self.rounded(value, fold, |this, x| match x.kind {
            Kind::Decimal => csharp!(this, "System.Math.Floor(x + 0.5m)", x),
            // Adding a half could itself round.
            _ => csharp!(
                this,
                "x - System.Math.Floor(x) >= 0.5 ? System.Math.Ceiling(x) : System.Math.Floor(x)",
                x
            ),
        })
    }

    fn sign(&mut self, value: Term) -> Bound<Term> {
        let x = self.operand_of_math(value)?;
        match x.kind {
            Kind::Double(Real::Any) => csharp!(self, "x > 0 ? 1 : x < 0 ? -1 : x", x),
            _ => Ok(csharp!(self, "System.Math.Sign(x)", x)?.within(Range(-1, 1))),
        }
    }

    pub(in crate::ecma) fn larger(&mut self, a: Term, b: Term) -> Bound<Term> {
        self.extreme_of_two(Extreme::Largest, a, b)
    }

    pub(in crate::ecma) fn smaller(&mut self, a: Term, b: Term) -> Bound<Term> {
        self.extreme_of_two(Extreme::Smallest, a, b)
    }

    fn extreme_of_two(&mut self, extreme: Extreme, a: Term, b: Term) -> Bound<Term> {
        let beats = if extreme == Extreme::Largest { Op::GreaterOrEqual } else { Op::LessOrEqual };
        for (winner, loser) in [(a, b), (b, a)] {
            let always_wins = self.constant(loser).is_some()
                && self.decided_by_ranges(beats, winner, loser) == Some(true);
            if always_wins || self.constant_number(loser) == Some(extreme.neutral()) {
                return Ok(winner);
            }
        }
        let mut shape = common_number(a.shape, b.shape);
        let (x, y) = (self.convert_number(a, shape.ty)?, self.convert_number(b, shape.ty)?);
        if let (Some(a), Some(b)) = (a.range(), b.range()) {
            let pick = if extreme == Extreme::Largest { i64::max } else { i64::min };
            shape.kind = Kind::Integer(Range(pick(a.0, b.0), pick(a.1, b.1)));
        }
        let result = match extreme {
            Extreme::Largest => csharp!(self, "System.Math.Max(x, y)", x, y)?,
            Extreme::Smallest => csharp!(self, "System.Math.Min(x, y)", x, y)?,
        };
        Ok(Term { shape, ..result })
    }

    /// `Math.max` or `Math.min` of all the elements of `arrays`.
    pub(super) fn extreme_of(&mut self, extreme: Extreme, arrays: &[Term]) -> Bound<Term> {
        let mut candidates = Vec::new();
        arrays
            .iter()
            .try_for_each(|&array| self.collect_candidates(extreme, array, &mut candidates))?;
        // Starting from a number that is present keeps the result exact, as an infinity would not.
        candidates.sort_by_key(|candidate| candidate.may_be_absent());
        candidates.retain(|&candidate| self.constant_number(candidate) != Some(extreme.neutral()));
        let mut best = self.number(extreme.neutral());
        for mut candidate in candidates {
            if candidate.may_be_absent() {
                best = self.hold(best);
                candidate = self.or_else(candidate, best)?;
            }
            best = self.extreme_of_two(extreme, best, candidate)?;
        }
        Ok(best)
    }

    /// Adds each number that is written out, and the extreme of each sequence, which is absent if that is empty.
    fn collect_candidates(
        &mut self,
        extreme: Extreme,
        array: Term,
        candidates: &mut Vec<Term>,
    ) -> Bound<()> {
        let element = self.element(array.shape);
        let written = if let Kind::Tuple(_) = array.kind {
            Some(self.parts(array))
        } else {
            self.literal_elements(array)
        };
        if let Some(written) = written {
            return written
                .into_iter()
                .try_for_each(|value| self.number_of(value).map(|number| candidates.push(number)));
        }
        if let Some(&[first, second]) = self.as_operator(array.id, "Concat") {
            return [first, second].into_iter().try_for_each(|part| {
                let part = self.array(part, element);
                with_stack(|| self.collect_candidates(extreme, part, candidates))
            });
        }
        let (rows, mut is_negated) = (self.rows(array), false);
        let number = self.scoped(|this| {
            let number = this.operand_of_math(rows.element)?;
            // `Max` passes over a `NaN`, but `Min` does not.
            is_negated = extreme == Extreme::Largest && number.kind == Kind::Double(Real::Any);
            let number = if is_negated { this.negate(number)? } else { number };
            let optional = this.absent_as(number.shape, Absent::Undefined);
            this.coerce(number, optional)
        })?;
        let operator = if extreme == Extreme::Largest && !is_negated { "Max" } else { "Min" };
        let found = Term {
            id: self.operator(
                operator,
                rows.source,
                &[number.ty],
                &[Argument::Lambda(&rows.lambda(number))],
            )?,
            ..number
        };
        candidates.push(if is_negated { csharp!(self, "-found", found)? } else { found });
        Ok(())
    }
}
