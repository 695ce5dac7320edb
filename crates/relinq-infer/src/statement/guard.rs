//! The calls with which .NET's methods check their arguments, as tests and `throw`s.

use relinq_base::Span;
use relinq_syntax::ast::{ExprId, ExprKind};
use relinq_types::Constant;

use crate::binder::{Binder, Bound};
use crate::operand::Operand;
use crate::template::Template;

/// A test of the argument, and the exception that is thrown if it holds.
type Check = (&'static Template, &'static str);

static IS_NULL: Template = Template::new(&["x"], "(object)x == null");
static IS_EMPTY: Template = Template::new(&["x"], "x.Length == 0");
static IS_BLANK: Template = Template::new(&["x"], "string.IsNullOrWhiteSpace(x)");
static IS_NEGATIVE: Template = Template::new(&["x"], "x < 0");
static IS_ZERO: Template = Template::new(&["x"], "x == 0");

static NULL: Check = (&IS_NULL, "ArgumentNullException");
static NEGATIVE: Check = (&IS_NEGATIVE, "ArgumentOutOfRangeException");
static ZERO: Check = (&IS_ZERO, "ArgumentOutOfRangeException");

static GUARDS: &[(&str, &[Check])] = &[
    ("ThrowIfNull", &[NULL]),
    ("ThrowIfNullOrEmpty", &[NULL, (&IS_EMPTY, "ArgumentException")]),
    ("ThrowIfNullOrWhiteSpace", &[NULL, (&IS_BLANK, "ArgumentException")]),
    ("ThrowIfNegative", &[NEGATIVE]),
    ("ThrowIfZero", &[ZERO]),
    ("ThrowIfNegativeOrZero", &[NEGATIVE, ZERO]),
];

/// A call such as `ArgumentNullException.ThrowIfNull(argument)`.
#[derive(Clone, Copy)]
pub(super) struct Guard {
    checks: &'static [Check],
    argument: ExprId,
}

impl Binder<'_> {
    pub(super) fn guard_call(&self, call: ExprId) -> Option<Guard> {
        let ExprKind::Call { callee, arguments } = &self.ast[call].kind else { return None };
        let ExprKind::Member { target, name } = &self.ast[*callee].kind else { return None };
        let (ExprKind::Name(class) | ExprKind::Member { name: class, .. }) =
            &self.ast[*target].kind
        else {
            return None;
        };
        let classes = ["ArgumentException", "ArgumentNullException", "ArgumentOutOfRangeException"];
        let (_, checks) = GUARDS.iter().find(|(known, _)| name.identifier.text == *known)?;
        let argument = arguments.first()?.value;
        classes.contains(&class.identifier.text.as_str()).then_some(Guard { checks, argument })
    }

    /// The tests of a guard, and the `throw` that follows each.
    pub(super) fn bind_guard(
        &mut self,
        guard: Guard,
        span: Span,
    ) -> Bound<(Vec<Operand>, Vec<Operand>)> {
        let argument = self.bind_value(guard.argument)?;
        let check = |&(test, exception): &Check| {
            let test = self.expand(test, &[argument], span)?;
            Ok((self.operand(test), self.thrown(exception, Constant::Null, span)))
        };
        guard.checks.iter().map(check).collect()
    }
}
