//! The values of constants, enum members and optional parameters (§12.23).
//!
//! The binder comes after the model, so this is a small evaluator of its own. A value that needs
//! something outside the model is unknown: that constant is left out, and that parameter required.

use std::collections::BTreeMap;

use relinq_base::{Diagnostic, Limit, Name, with_stack};
use relinq_syntax::ast::{BinaryOperator, ExprId, ExprKind, UnaryOperator};
use rustc_hash::FxHashSet;

use super::{Loader, Place};
use crate::fold::{self, FoldError, Folded, Overflow};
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
        place: Place,
    },
    Unreadable(Place),
}

enum State {
    Waiting(Formula),
    Started(Place),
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
type Typed = (Type, Constant);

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

/// The types of the predefined operators, in the order in which they are preferred (§12.4.7).
const PROMOTED: [Primitive; 7] = {
    use Primitive::{Decimal, Double, Float, Int, Long, UInt, ULong};
    [Int, UInt, Long, ULong, Float, Double, Decimal]
};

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
            Formula::Expression(body) => self.place_of_body(body),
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
        let place = self.place_of_body(body);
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
        let place = Place { file: site.file, span: expression.span };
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

    fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: Typed,
        overflow: Overflow,
        place: Place,
    ) -> Option<Typed> {
        let (result, work) = match self.types.as_enum(operand.0) {
            Some(underlying) => (operand.0, underlying),
            None if operand.0 == Type::BOOL => (Type::BOOL, Primitive::Bool),
            // The negation of a `uint` is a `long`, and the least `long` is written as that of a `ulong`.
            None if operator == UnaryOperator::Minus
                && [Type::UINT, Type::ULONG].contains(&operand.0) =>
            {
                (Type::LONG, Primitive::Long)
            }
            None => self.promoted(std::slice::from_ref(&operand)).map(|work| (work.ty(), work))?,
        };
        Some((result, self.checked(fold::unary(operator, work, &operand.1, overflow)?, place)?))
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        operands: [Typed; 2],
        overflow: Overflow,
        place: Place,
    ) -> Option<Typed> {
        let is_shift = matches!(operator, BinaryOperator::LeftShift | BinaryOperator::RightShift);
        let promoted = self.promoted(if is_shift { &operands[..1] } else { &operands });
        let enumeration =
            operands.iter().map(|it| it.0).find(|&ty| self.types.as_enum(ty).is_some());
        let work = promoted.or(operands[0].0.primitive())?;
        let [left, right] = operands.map(|operand| match promoted {
            Some(_) if !is_shift => self.convert(operand, work.ty(), overflow, place),
            _ => Some(operand.1),
        });
        let value =
            self.checked(fold::binary(operator, work, &left?, &right?, overflow)?, place)?;
        let ty = match &value {
            Constant::Bool(_) => Type::BOOL,
            Constant::String(text) => {
                let fits = self.limits.check(Limit::ModelBytes, text.units().len());
                fits.map_err(|fault| self.report(place, fault)).map(|()| Type::STRING).ok()?
            }
            _ => enumeration.unwrap_or(work.ty()),
        };
        Some((ty, value))
    }

    /// The first operator type that every operand converts to implicitly.
    fn promoted(&self, operands: &[Typed]) -> Option<Primitive> {
        let fits = |(ty, value): &Typed, target: Primitive| {
            self.types.representation(*ty).is_some_and(|source| {
                let may_narrow = source == Primitive::Int
                    || (source, target) == (Primitive::Long, Primitive::ULong);
                source == target
                    || source.widens_to(target)
                    || may_narrow && value.as_integer().is_some_and(|it| target.holds(it))
            })
        };
        PROMOTED.into_iter().find(|&target| operands.iter().all(|operand| fits(operand, target)))
    }

    fn convert(
        &mut self,
        (source, value): Typed,
        target: Type,
        overflow: Overflow,
        place: Place,
    ) -> Option<Constant> {
        if let (Some(from), Some(to)) =
            (self.types.representation(source), self.types.representation(target))
            && let Some(converted) = fold::convert(&value, from, to, overflow)
        {
            self.checked(converted, place)
        } else if self.types.unlifted(target) == source
            || source == target
            || value.is_null() && self.types.admits_null(target)
        {
            Some(value)
        } else if self.types.is_subtype(source, target) {
            Some(Constant::Typed(source, value.into()))
        } else {
            self.mismatch(source, target, place);
            None
        }
    }

    fn mismatch(&mut self, source: Type, target: Type, place: Place) {
        let (source, target) =
            (self.types.brief(source).to_string(), self.types.brief(target).to_string());
        let message = format!("a constant of type `{source}` is not a value of `{target}`");
        self.fault(codes::INVALID_CONSTANT, place, message);
    }

    fn checked(&mut self, folded: Folded, place: Place) -> Option<Constant> {
        let message = match folded {
            Ok(value) => return Some(value),
            Err(FoldError::Overflow) => "the constant is outside the range of its type",
            Err(FoldError::DivisionByZero) => "the constant divides by zero",
        };
        self.report(place, Diagnostic::new(codes::INVALID_CONSTANT, message));
        None
    }
}
