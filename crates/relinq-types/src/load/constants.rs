//! The values of constants, enum members and optional parameters (§12.23).
//!
//! The binder comes after the model, so this is a small evaluator of its own. A value that needs
//! something outside the model is unknown: that constant is left out, and that parameter required.

use std::collections::BTreeMap;

use relinq_base::{Name, with_stack};
use relinq_syntax::ast::{ExprId, ExprKind};
use rustc_hash::FxHashSet;

use super::{FileSpan, Loader};
use crate::fold::{self, Overflow};
use crate::{
    Body, Constant, DefId, FileId, MemberId, MemberKind, Primitive, Type, TypeScope, codes,
};

/// How a constant gets its value.
#[derive(Clone, Copy)]
pub(super) enum Formula {
    Expression(Body),
    /// One more than the enum member before it.
    Next {
        previous: Option<MemberId>,
        place: FileSpan,
    },
    Unreadable(FileSpan),
}

enum State {
    Waiting(Formula),
    Started(FileSpan),
    Unknown,
}

/// What has no value yet.
#[derive(Default)]
pub(super) struct Pending {
    members: BTreeMap<MemberId, State>,
    defaults: Vec<(MemberId, usize, Body)>,
}

impl Pending {
    pub(super) fn add_member(&mut self, id: MemberId, formula: Formula) {
        self.members.insert(id, State::Waiting(formula));
    }

    pub(super) fn add_default(&mut self, id: MemberId, position: usize, value: Body) {
        self.defaults.push((id, position, value));
    }
}

/// A constant and its type.
pub(super) type Typed = (Type, Constant);

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Site {
    owner: DefId,
    member: Option<MemberId>,
    file: FileId,
    overflow: Overflow,
}

/// What a dotted name has reached so far.
enum Qualifier {
    Namespace(Name),
    Type(Type),
}

impl Loader<'_> {
    pub(super) fn evaluate_constants(&mut self) {
        for id in self.constants.members.keys().copied().collect::<Vec<_>>() {
            self.value_of(id);
        }
        for (id, position, body) in std::mem::take(&mut self.constants.defaults) {
            let value = self.evaluate_as(id, body, self.model()[id].parameters[position].ty);
            self.member_mut(id).parameters[position].default = value;
        }
        let unknown = std::mem::take(&mut self.constants.members);
        let mut owners = FxHashSet::default();
        for &id in unknown.keys() {
            let member = self.member_mut(id);
            member.is_public = false;
            let (owner, name) = (member.owner, member.name.clone());
            self.definition_mut(owner).members_by_name.remove(&name);
            self.omit(
                owner,
                name,
                "its value is not a constant that the model can work out".into(),
            );
            owners.insert(owner);
        }
        for owner in owners {
            self.definition_mut(owner).members.retain(|id| !unknown.contains_key(id));
        }
    }

    fn value_of(&mut self, id: MemberId) -> Option<Typed> {
        let ty = self.model()[id].ty;
        let formula = match (self.constants.members.get(&id), &self.model()[id].kind) {
            (None, MemberKind::Constant(value)) => return Some((ty, value.clone())),
            (Some(&State::Waiting(formula)), _) => formula,
            (Some(&State::Started(place)), _) => {
                let message = format!("the value of `{}` depends on itself", self.model()[id].name);
                self.fault(codes::CIRCULAR_DECLARATION, place, message);
                return None;
            }
            _ => return None,
        };
        let place = match formula {
            Formula::Expression(body) => self.span_of_body(body),
            Formula::Next { place, .. } | Formula::Unreadable(place) => place,
        };
        self.constants.members.insert(id, State::Started(place));
        let value = with_stack(|| match formula {
            Formula::Expression(body) => self.evaluate_as(id, body, ty),
            Formula::Next { previous: None, .. } => Some(Constant::Integer(0)),
            Formula::Next { previous: Some(previous), .. } => {
                let next = self.value_of(previous)?.1.as_integer()? + 1;
                self.convert((ty, Constant::Integer(next)), ty, Overflow::Refuse, place)
            }
            Formula::Unreadable(_) => None,
        });
        let Some(value) = value else {
            self.constants.members.insert(id, State::Unknown);
            return None;
        };
        self.constants.members.remove(&id);
        self.member_mut(id).kind = MemberKind::Constant(value.clone());
        Some((ty, value))
    }

    fn evaluate_as(&mut self, member: MemberId, body: Body, ty: Type) -> Option<Constant> {
        let place = self.span_of_body(body);
        if let ExprKind::Default(None) | ExprKind::New { ty: None, .. } =
            self.expression(body.file, body.expression).kind
        {
            return Some(self.types.default_value(ty));
        }
        let owner = self.model()[member].owner;
        let site =
            Site { owner, member: Some(member), file: body.file, overflow: Overflow::Refuse };
        let (source, value) = self.evaluate(site, body.expression)?;
        let fraction_is_lost = matches!(value, Constant::Real(_) | Constant::Decimal(_))
            && self.types.representation(ty).is_some_and(Primitive::is_integral);
        if let Constant::String(text) = &value {
            self.expansion += text.units().len();
        }
        if fraction_is_lost {
            self.mismatch(source, ty, place);
        }
        self.convert((source, value), ty, Overflow::Refuse, place).filter(|_| !self.is_over_limit())
    }

    /// The value of an argument of an attribute in `owner`.
    pub(super) fn evaluate_in(&mut self, owner: DefId, body: Body) -> Option<Constant> {
        let site = Site { owner, member: None, file: body.file, overflow: Overflow::Refuse };
        let (_, value) = self.evaluate(site, body.expression)?;
        if let Constant::String(text) = &value {
            self.expansion += text.units().len();
        }
        Some(value).filter(|_| !self.is_over_limit())
    }

    fn evaluate(&mut self, site: Site, id: ExprId) -> Option<Typed> {
        with_stack(|| self.evaluate_here(site, id))
    }

    fn evaluate_here(&mut self, site: Site, id: ExprId) -> Option<Typed> {
        let expression = self.expression(site.file, id).clone();
        let place = FileSpan { file: site.file, span: expression.span };
        match expression.kind {
            ExprKind::Literal(literal) => match fold::literal(&literal) {
                Ok((ty, value)) => Some((ty.ty(), value)),
                Err(error) => self.checked(Err(error), place).map(|value| (Type::OBJECT, value)),
            },
            ExprKind::Parenthesized(inner) => self.evaluate(site, inner),
            ExprKind::Checked { is_checked, operand } => {
                let overflow = if is_checked { Overflow::Refuse } else { Overflow::Wrap };
                self.evaluate(Site { overflow, ..site }, operand)
            }
            ExprKind::Name(name) => {
                let enclosing =
                    std::iter::successors(Some(site.owner), |&def| self.model()[def].outer);
                let imported = self
                    .types
                    .static_imports(self.scope(site))
                    .filter_map(|ty| Some(self.types.as_named(ty)?.0));
                let found = enclosing
                    .chain(imported)
                    .find_map(|def| self.find_member(def, &name.identifier.text));
                self.value_of(found?)
            }
            ExprKind::Member { target, name } => {
                let Qualifier::Type(owner) = self.qualifier(site, target)? else { return None };
                self.value_of(
                    self.find_member(self.types.as_named(owner)?.0, &name.identifier.text)?,
                )
            }
            ExprKind::Default(Some(ty)) | ExprKind::New { ty: Some(ty), .. } => {
                let ty = self.types.resolve(&ty, self.scope(site)).ok()?;
                Some((ty, self.types.default_value(ty)))
            }
            ExprKind::Cast { ty: Some(ty), operand } => {
                let ty = self.types.resolve(&ty, self.scope(site)).ok()?;
                let operand = self.evaluate(site, operand)?;
                Some((ty, self.convert(operand, ty, site.overflow, place)?))
            }
            ExprKind::Conditional { test, when_true, when_false } => {
                let test = self.evaluate(site, test)?.1.as_bool()?;
                self.evaluate(site, if test { when_true } else { when_false })
            }
            ExprKind::Unary { operator, operand } => {
                let operand = self.evaluate(site, operand)?;
                self.unary(operator, operand, site.overflow, place)
            }
            ExprKind::Binary { operator, left, right } => {
                let (left, right) = (self.evaluate(site, left)?, self.evaluate(site, right)?);
                self.binary(operator, [left, right], site.overflow, place)
            }
            _ => None,
        }
    }

    fn scope(&self, site: Site) -> TypeScope<'_> {
        let of_method = site.member.map_or(&[][..], |id| &self.model()[id].type_parameters);
        TypeScope { within: Some(site.owner), of_method }
    }

    fn qualifier(&self, site: Site, id: ExprId) -> Option<Qualifier> {
        let scope = self.scope(site);
        let (found, namespace) = match &self.expression(site.file, id).kind {
            ExprKind::Name(name) => (
                self.types.resolve_simple(name, scope),
                self.types.resolve_namespace(&name.identifier.text, scope),
            ),
            ExprKind::Member { target, name } => {
                match with_stack(|| self.qualifier(site, *target))? {
                    Qualifier::Type(outer) => (self.types.resolve_nested(outer, name, scope), None),
                    Qualifier::Namespace(outer) => (
                        self.types.resolve_in_namespace(&outer, name, scope),
                        self.model()
                            .namespaces
                            .get(format!("{outer}.{}", name.identifier.text).as_str())
                            .cloned(),
                    ),
                }
            }
            _ => return None,
        };
        found.ok()?.map(Qualifier::Type).or(namespace.map(Qualifier::Namespace))
    }
}
