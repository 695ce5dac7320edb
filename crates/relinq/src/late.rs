//! The binder, lent to the evaluator and the inliner.

use relinq_base::{Diagnostic, Limits};
use relinq_tree::{DynamicOperation, LateBinder, RuntimeOperand, Tree};
use relinq_types::{MemberRef, Type, Types};

use crate::Error;

pub(crate) struct Late(pub(crate) Limits);

fn first(diagnostics: Vec<Diagnostic>) -> Diagnostic {
    Error::from_all(diagnostics).first().clone()
}

impl LateBinder for Late {
    fn body(&self, types: &Types, member: &MemberRef) -> Result<Tree, Diagnostic> {
        let bindings = relinq_infer::bind_body(types, member.id, &self.0).map_err(first)?;
        relinq_build::build_instance(types, &bindings, types.substitution_of(member), &self.0)
    }

    fn rule(
        &self,
        types: &Types,
        operation: &DynamicOperation,
        operands: &[RuntimeOperand],
        result: Type,
    ) -> Result<Tree, Diagnostic> {
        let bindings =
            relinq_infer::bind_rule(types, operation, operands, result, &self.0).map_err(first)?;
        relinq_build::build(types, &bindings, &self.0)
    }
}
