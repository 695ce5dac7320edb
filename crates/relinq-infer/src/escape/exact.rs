//! The forms that name a lambda or any other node outright.
//!
//! Nothing is converted or resolved for them. Their typing is checked on the finished tree, by the
//! rules for a tree from outside.

use relinq_base::{Diagnostic, Name, near_names};
use relinq_syntax::ast::{Assignment, ExprId, ExprKind, LambdaParameter};
use relinq_tree::{Outline, signature};
use relinq_types::{MemberId, MemberRef, Type};

use super::Escape;
use crate::binder::{Binder, Bound, all, all_vec};
use crate::{BindingId, BindingKind, codes};

impl<'a> Binder<'a> {
    /// `names` are those that the parameters have in the tree, if JavaScript cannot spell them.
    pub(super) fn bind_exact_lambda(
        &mut self,
        escape: &Escape<'a>,
        ty: ExprId,
        function: ExprId,
        names: Option<ExprId>,
    ) -> Bound<BindingId> {
        let (lambda_type, (written, body)) = (self.named_type(ty)?, self.function(function)?);
        let Some(invoke) =
            self.types.as_delegate(self.types.as_quoted(lambda_type).unwrap_or(lambda_type))
        else {
            return Err(self.expected("a delegate type or an `Expression<D>`", ty));
        };
        self.check_distinct(written.iter().map(|it| &it.name))?;
        let names: Vec<Name> = match names {
            Some(names) => all_vec(
                self.elements(names)?.iter().map(|&it| self.string(it, "a name").map(Name::from)),
            )?,
            None => written.iter().map(|it| it.name.text.clone()).collect(),
        };
        let types = self.types.parameter_types(&invoke);
        if written.len() != types.len() || names.len() != types.len() {
            return Err(
                self.expected(&format!("a function of {} parameters", types.len()), function)
            );
        }
        self.within(self.context, |binder| {
            let declare = |((written, name), ty): ((&LambdaParameter, Name), Type)| {
                let (variable, read) = binder.add_variable(name, ty, written.name.span);
                binder.declare(written.name.text.clone(), read, false);
                variable
            };
            let parameters = written.iter().zip(names).zip(types).map(declare).collect();
            let body = binder.bind_exact_body(body, binder.types.result_type(&invoke))?;
            Ok(binder.add(BindingKind::Lambda { parameters, body }, lambda_type, escape.span))
        })
    }

    fn bind_exact_body(&mut self, body: ExprId, result: Type) -> Bound<BindingId> {
        let operand = self.bind(body)?;
        match operand.value {
            Some(value)
                if result == Type::VOID || self.types.is_assignable(self.ty(value), result) =>
            {
                Ok(value)
            }
            _ => self.convert(operand, result),
        }
    }

    pub(super) fn bind_exact_node(
        &mut self,
        escape: &Escape<'a>,
        [node, ty, children]: [ExprId; 3],
        details: Option<ExprId>,
    ) -> Bound<BindingId> {
        let mut outline = Outline::default();
        outline.node = self.string(node, "a node type")?.into();
        let ty = self.owner_type(ty)?;
        let operands = all(self.elements(children)?.iter().map(|&child| self.bind_value(child)))?;
        if let Some(details) = details {
            let ExprKind::Object(details) = &self.ast[details].kind else {
                return Err(self.misused(escape));
            };
            self.check_distinct(details.iter().map(|it| &it.name))?;
            details.iter().try_for_each(|detail| self.bind_detail(detail, &mut outline))?;
        }
        Ok(self.add(BindingKind::Exact { outline: Box::new(outline), operands }, ty, escape.span))
    }

    fn bind_detail(
        &mut self,
        Assignment { name, value }: &Assignment,
        outline: &mut Outline,
    ) -> Bound<()> {
        match name.text.as_str() {
            "member" => outline.members.push(self.exact_member(*value)?),
            "members" => {
                outline.members =
                    all_vec(self.elements(*value)?.iter().map(|&it| self.exact_member(it)))?
            }
            "operation" => outline.operation = Some(self.string(*value, "an operation")?.into()),
            "name" => outline.name = Some(self.string(*value, "a name")?.into()),
            "typeOperand" => outline.type_operand = Some(self.owner_type(*value)?),
            other => {
                let error =
                    Diagnostic::new(codes::INVALID_FORM, format!("a node has no `{other}`"))
                        .at(name.span);
                return Err(self.report(error.with_help(
                    "it may have `member`, `members`, `operation`, `name` and `typeOperand`",
                )));
            }
        }
        Ok(())
    }

    /// `['Owner', 'Name(Parameters)', 'TypeArgument', …]`.
    fn exact_member(&mut self, id: ExprId) -> Bound<MemberRef> {
        let &[owner, written, ref type_arguments @ ..] = self.elements(id)? else {
            return Err(self.expected("a type and a member", id));
        };
        let (owner, wanted) = (self.owner_type(owner)?, self.string(written, "a member")?);
        let (types, type_arguments) = (self.types, self.named_types(type_arguments)?);
        let name = wanted.split('(').next().unwrap_or_default();
        let namesakes = types.definition(owner).map_or(&[][..], |def| def.members_named(name));
        self.spend(namesakes.len(), self.ast[written].span)?;
        let visible = namesakes.iter().copied().filter(|&it| types.model()[it].is_public);
        let signatures: Vec<_> = visible.map(|it| (it, signature(types, it))).collect();
        let is_meant = |(id, signature): &&(MemberId, String)| {
            *signature == wanted && types.model()[*id].type_parameters.len() == type_arguments.len()
        };
        if let Some(&(id, _)) = signatures.iter().find(is_meant) {
            return Ok(MemberRef { id, owner, type_arguments });
        }
        let message = format!(
            "{} declares no `{wanted}` with {} type arguments",
            self.show(owner),
            type_arguments.len()
        );
        let help = near_names(&wanted, signatures.iter().map(|(_, it)| it.as_str()));
        Err(self.report_with(
            Diagnostic::new(codes::UNKNOWN_MEMBER, message).at(self.ast[written].span),
            help,
        ))
    }
}
