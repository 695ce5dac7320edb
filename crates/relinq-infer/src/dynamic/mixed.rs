//! The columns of an inferred model that hold several kinds of JSON, and so are `dynamic`.

use relinq_base::{Name, Span};
use relinq_syntax::ast::BinaryOperator;
use relinq_types::{Primitive, Type};

use crate::BindingId;
use crate::binder::{Binder, Bound};
use crate::expr::MethodGroup;
use crate::operand::{Form, Operand};
use crate::overload::Argument;
use crate::template::Template;

static SUM: Template = Template::new(&["xs"], "xs.Sum(x => (double?)x)");
static AVERAGE: Template = Template::new(&["xs"], "xs.Average(x => (double?)x)");

impl<'a> Binder<'a> {
    /// What `==` or `!=` gives for two values of different kinds of JSON, which are never equal.
    pub(super) fn equality_of_unlike(
        &self,
        operator: BinaryOperator,
        operands: [Operand; 2],
    ) -> Option<bool> {
        let kind = |operand| {
            let ty = self.type_of(operand)?;
            let is_number = ty != Type::CHAR && ty.primitive().is_some_and(Primitive::is_numeric);
            let kinds = [
                Type::BOOL,
                Type::STRING,
                self.types.dynamic_list(),
                self.types.dynamic_dictionary(),
            ];
            if is_number { Some(Type::DOUBLE) } else { kinds.into_iter().find(|&kind| kind == ty) }
        };
        let is_equality = matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual);
        (is_equality && self.model.is_inferred() && kind(operands[0])? != kind(operands[1])?)
            .then_some(operator == BinaryOperator::NotEqual)
    }

    /// `Sum` or `Average` of `dynamic` values, as real numbers. C# would choose the overload for `int`.
    pub(crate) fn total_of_mixed(
        &mut self,
        group: &MethodGroup,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Option<Bound<BindingId>> {
        let total = match group.name.text.as_str() {
            _ if !self.model.is_inferred() => return None,
            "Sum" => &SUM,
            "Average" => &AVERAGE,
            _ => return None,
        };
        let rows = group.receiver.value()?;
        let row = self.types.element_type(self.ty(rows))?;
        let values = match *arguments {
            [] if row == Type::DYNAMIC => Ok(rows),
            [Argument { value: Operand { form: Form::Lambda(lambda), .. }, .. }]
                if self.lambda_takes(lambda, &[row])
                    && self
                        .lambda_body(lambda, &[row])
                        .is_some_and(|body| self.is_dynamic(body)) =>
            {
                self.call_named(group.receiver, Name::new_static("Select"), arguments, span)
            }
            _ => return None,
        };
        Some(values.and_then(|values| self.expand(total, &[values], span)))
    }
}
