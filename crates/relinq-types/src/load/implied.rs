//! The members that a declaration implies: the values of an enum, a delegate's `Invoke`, a record's equality.

use super::constants::Formula;
use super::members::{Declared, DeclaredIn};
use super::{FileSpan, Loader, Part};
use crate::{DefId, Member, MemberId, MemberKind, Parameter, Passing, Type};
use relinq_base::Name;
use relinq_syntax::ast::BinaryOperator;
use relinq_syntax::declarations::{self as syntax, MemberKind as Written};

impl<'s> Loader<'s> {
    pub(super) fn declare_enum_values(
        &mut self,
        home: DeclaredIn,
        part: Part<'s>,
        declared: &mut Vec<Declared<'s>>,
    ) {
        let ty = self.model()[home.def].instance_type;
        let mut previous = None;
        for syntax in &part.syntax.members {
            let Written::EnumValue { value } = syntax.kind else { continue };
            let place = FileSpan { file: home.file, span: syntax.name.span };
            let formula = match value {
                syntax::Body::Absent => Formula::Next { previous, place },
                written => self.formula(home.file, written, &syntax.name),
            };
            let member = Member::new(syntax.name.text.clone(), home.def, MemberKind::Field, ty);
            let id = self.add_constant(member, formula);
            self.apply_attributes(id, home.file, &syntax.attributes);
            declared.push(Declared { id, place, syntax: Some(syntax) });
            previous = Some(id);
        }
    }

    pub(super) fn declare_invoke(
        &mut self,
        home: DeclaredIn,
        part: Part<'s>,
        result: &relinq_syntax::ast::TypeSyntax,
    ) {
        let name = Name::new_static("Invoke");
        let mut invoke = Member::new(name.clone(), home.def, MemberKind::Method, Type::VOID);
        let parameters = part.syntax.parameters.as_deref().unwrap_or_default();
        let added = self
            .fill_result(&mut invoke, home, result, &[])
            .and_then(|()| self.add_with_parameters(invoke, home, parameters));
        if let Err(reason) = added {
            self.omit(home.def, name, reason);
        }
    }

    /// `Equals(R)`, `==` and `!=`, where a record does not declare them itself.
    pub(super) fn declare_record_equality(&mut self, def: DefId) {
        if !self.model()[def].is_record {
            return;
        }
        let ty = self.model()[def].instance_type;
        for (name, kind, parameters) in [
            ("Equals", MemberKind::Method, &["other"][..]),
            (BinaryOperator::Equal.method_name(), MemberKind::Operator, &["left", "right"]),
            (BinaryOperator::NotEqual.method_name(), MemberKind::Operator, &["left", "right"]),
        ] {
            let is_same = |&id: &MemberId| {
                self.model()[id].parameters.iter().map(|it| it.ty).eq(parameters.iter().map(|_| ty))
            };
            if !self.model()[def].members_named(name).iter().any(is_same) {
                let mut member = Member::new(name.into(), def, kind, Type::BOOL);
                member.is_static = member.kind == MemberKind::Operator;
                let parameter = |&name: &&str| Parameter {
                    name: name.into(),
                    ty,
                    passing: Passing::Value,
                    default: None,
                };
                member.parameters = parameters.iter().map(parameter).collect();
                self.add(member);
            }
        }
    }
}
