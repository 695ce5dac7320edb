//! Binding the body of a model's member.

use relinq_base::{Diagnostic, Limits, Name, Span};
use relinq_syntax::ast::{Assignment, ExprId};
use relinq_types::{Implementation, Member, MemberId, MemberKind, Type, TypeScope, Types};

use crate::binder::{Binder, Bound, all_vec};
use crate::expr::THIS;
use crate::{BindingId, BindingKind, Bindings, codes};

/// Binds the body of a member, or the initialiser of a stored one, in terms of its type parameters.
///
/// The inputs are `this`, for an instance member's body, and then the parameters. Diagnostics point
/// into the model's file.
pub fn bind_body(
    types: &Types,
    id: MemberId,
    limits: &Limits,
) -> Result<Bindings, Vec<Diagnostic>> {
    let model = types.model();
    let member = &model[id];
    let (file, code) = match &member.implementation {
        Implementation::Expression(body)
        | Implementation::Once { body, .. }
        | Implementation::Stored { initializer: Some(body), .. } => {
            (&model[body.file], Code::Result(body.expression))
        }
        Implementation::Assignments(file, assignments) => {
            (&model[*file], Code::Assignments(assignments))
        }
        _ => {
            let message = format!(
                "`{}.{}` has no expression as its body",
                model[member.owner].name, member.name
            );
            return Err(vec![Diagnostic::new(codes::NO_TREE, message)]);
        }
    };
    let mut binder = Binder::new(types, &file.ast, limits);
    binder.type_scope =
        TypeScope { within: Some(member.owner), of_method: &member.type_parameters };
    let root = binder.bind_code(member, code);
    let locate = |diagnostic: Diagnostic| diagnostic.in_file(&file.name, &file.text);
    binder.finish(root).map_err(|diagnostics| diagnostics.into_iter().map(locate).collect())
}

#[derive(Clone, Copy)]
enum Code<'a> {
    Result(ExprId),
    Assignments(&'a [Assignment]),
}

impl Binder<'_> {
    fn bind_code(&mut self, member: &Member, code: Code<'_>) -> Bound<BindingId> {
        let owner = self.model[member.owner].instance_type;
        let is_body = matches!(member.implementation, Implementation::Expression(_));
        if is_body && !member.is_static && member.kind != MemberKind::Constructor {
            self.declare_input(Name::new_static(THIS), owner);
        }
        for parameter in &member.parameters {
            self.declare_input(parameter.name.clone(), parameter.ty);
        }
        match code {
            Code::Result(expression) => self.bind_result(expression, member.ty),
            Code::Assignments(assignments) => self.bind_assignments(owner, assignments),
        }
    }

    fn bind_result(&mut self, expression: ExprId, ty: Type) -> Bound<BindingId> {
        let result = self.bind(expression)?;
        match result.value {
            Some(value) if ty == Type::VOID => Ok(value),
            _ => self.convert(result, ty),
        }
    }

    fn bind_assignments(&mut self, owner: Type, assignments: &[Assignment]) -> Bound<BindingId> {
        let new = self.add(BindingKind::Blank, owner, Span::default());
        let assignments = all_vec(assignments.iter().map(|assignment| {
            let member = self.initialized_member(owner, &assignment.name)?;
            let value = self.bind_result(assignment.value, self.types.result_type(&member))?;
            Ok((member, value))
        }))?;
        Ok(self.add(BindingKind::SetMembers { new, assignments }, owner, Span::default()))
    }
}
