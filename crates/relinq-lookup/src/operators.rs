//! The candidates for an operator: predefined, user-defined and lifted (§12.4).

use relinq_syntax::ast::{BinaryOperator, UnaryOperator};
use relinq_types::{
    DefId, DefKind, MemberRef, Primitive, Substitution, Type, TypeKind, TypeList, Types,
};
use serde::{Deserialize, Serialize};

use crate::conversion::{Conversion, Source};
use crate::explicit::predefined;

/// One signature of an operator.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Operator {
    /// What implements it.
    pub family: Family,
    /// The types of its operands.
    pub parameters: TypeList,
    /// The type of its result.
    pub result: Type,
    /// Whether it is the lifted form of another (§12.4.8).
    pub is_lifted: bool,
    /// Roslyn quirk: among enum subtractions the lowest rank wins, whatever the conversions.
    pub rank: Option<u8>,
}

/// What implements an operator.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Family {
    /// The predefined operators of the numeric types and `bool`.
    Primitive,
    /// Those of an enum, with its underlying type.
    Enum(Primitive),
    /// Concatenation and string equality.
    String,
    /// Combination, removal and equality of delegates.
    Delegate,
    /// Reference equality (§12.12.7).
    Reference,
    /// A nullable value against `null` (§12.12.10).
    NullableNull,
    /// A declared operator.
    #[serde(skip_deserializing)]
    UserDefined(MemberRef),
}

impl Operator {
    /// A signature that is not lifted.
    #[inline]
    pub fn new(family: Family, parameters: &[Type], result: Type) -> Self {
        Self {
            family,
            parameters: TypeList::from_slice(parameters),
            result,
            is_lifted: false,
            rank: None,
        }
    }

    /// §12.4.8.
    fn lifted(&self, types: &Types, is_comparison: bool) -> Option<Self> {
        let lifts = self.parameters.iter().all(|&ty| types.is_plain_value_type(ty))
            && if is_comparison {
                self.result == Type::BOOL
            } else {
                types.is_plain_value_type(self.result)
            };
        lifts.then(|| Self {
            family: self.family.clone(),
            parameters: self.parameters.iter().map(|&ty| types.lifted(ty)).collect(),
            result: if is_comparison { self.result } else { types.lifted(self.result) },
            is_lifted: true,
            rank: self.rank.map(|rank| rank + 10),
        })
    }
}

const NUMERIC: &[Type] =
    &[Type::INT, Type::UINT, Type::LONG, Type::ULONG, Type::FLOAT, Type::DOUBLE, Type::DECIMAL];
const INTEGER: &[Type] = &[Type::INT, Type::UINT, Type::LONG, Type::ULONG];
const SIGNED: &[Type] = &[Type::INT, Type::LONG, Type::FLOAT, Type::DOUBLE, Type::DECIMAL];
const BITWISE: &[Type] = &[Type::INT, Type::UINT, Type::LONG, Type::ULONG, Type::BOOL];
const EQUATABLE: &[Type] = &[
    Type::INT,
    Type::UINT,
    Type::LONG,
    Type::ULONG,
    Type::FLOAT,
    Type::DOUBLE,
    Type::DECIMAL,
    Type::BOOL,
];

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Arithmetic,
    Shift,
    Relational,
    Equality,
    Bitwise,
    Conditional,
}

impl Class {
    fn of(operator: BinaryOperator) -> Option<Self> {
        use BinaryOperator as Op;
        Some(match operator {
            Op::Multiply | Op::Divide | Op::Remainder | Op::Add | Op::Subtract => Self::Arithmetic,
            Op::LeftShift | Op::RightShift => Self::Shift,
            Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual => Self::Relational,
            Op::Equal | Op::NotEqual => Self::Equality,
            Op::And | Op::Or | Op::ExclusiveOr => Self::Bitwise,
            Op::AndAlso | Op::OrElse => Self::Conditional,
            _ => return None,
        })
    }

    fn is_comparison(self) -> bool {
        matches!(self, Self::Relational | Self::Equality)
    }

    /// The types that have a predefined operator of this class.
    fn primitives(self) -> &'static [Type] {
        match self {
            Self::Arithmetic | Self::Relational => NUMERIC,
            Self::Shift => INTEGER,
            Self::Equality => EQUATABLE,
            Self::Bitwise => BITWISE,
            Self::Conditional => &[Type::BOOL],
        }
    }

    fn on(self, family: Family, ty: Type) -> Operator {
        let right = if self == Self::Shift { Type::INT } else { ty };
        Operator::new(family, &[ty, right], if self.is_comparison() { Type::BOOL } else { ty })
    }
}

fn with_lifted(types: &Types, mut operators: Vec<Operator>, is_comparison: bool) -> Vec<Operator> {
    let lifted: Vec<_> =
        operators.iter().filter_map(|operator| operator.lifted(types, is_comparison)).collect();
    operators.extend(lifted);
    operators
}

/// The predefined signatures of a unary operator that an operand of this type might use (§12.9).
pub fn unary_operators(types: &Types, operator: UnaryOperator, operand: Type) -> Vec<Operator> {
    let primitives = match operator {
        UnaryOperator::Plus => NUMERIC,
        UnaryOperator::Minus => SIGNED,
        UnaryOperator::Complement => INTEGER,
        _ => &[Type::BOOL],
    };
    let on = |ty: Type| Operator::new(Family::Primitive, &[ty], ty);
    if primitives.contains(&operand) {
        return vec![on(operand)];
    }
    let mut found: Vec<_> = primitives.iter().copied().map(on).collect();
    let ty = types.unlifted(operand);
    if let (UnaryOperator::Complement, Some(underlying)) = (operator, types.as_enum(ty)) {
        found.push(Operator::new(Family::Enum(underlying), &[ty], ty));
    }
    with_lifted(types, found, false)
}

/// The predefined signatures of a binary operator that operands of these types might use
/// (§12.10 to §12.14). `None` is an operand without a type.
pub fn binary_operators(
    types: &Types,
    operator: BinaryOperator,
    operands: [Option<Type>; 2],
) -> Vec<Operator> {
    let Some(class) = Class::of(operator) else { return Vec::new() };
    let mut found: Vec<_> =
        class.primitives().iter().map(|&ty| class.on(Family::Primitive, ty)).collect();
    if class == Class::Conditional {
        return found;
    }
    let mut distinct: TypeList = operands.iter().flatten().map(|&ty| types.unlifted(ty)).collect();
    distinct.dedup();
    for &ty in &distinct {
        let combines = matches!(operator, BinaryOperator::Add | BinaryOperator::Subtract);
        if let Some(underlying) = types.as_enum(ty) {
            let right = operands[1].map(|ty| types.unlifted(ty));
            found.extend(enum_operators(operator, class, ty, underlying, right));
        } else if types.as_delegate(ty).is_some() && (combines || class == Class::Equality) {
            found.push(class.on(Family::Delegate, ty));
        }
    }
    if operator == BinaryOperator::Add {
        let pairs = [
            [Type::STRING, Type::STRING],
            [Type::STRING, Type::OBJECT],
            [Type::OBJECT, Type::STRING],
        ];
        found.extend(pairs.iter().map(|pair| Operator::new(Family::String, pair, Type::STRING)));
    } else if class == Class::Equality {
        found.extend([
            class.on(Family::String, Type::STRING),
            class.on(Family::Reference, Type::OBJECT),
        ]);
        let delegate = types.named(DefId::DELEGATE, &[]);
        if distinct.contains(&delegate) {
            found.push(class.on(Family::Delegate, delegate));
        }
    }
    with_lifted(types, found, class.is_comparison())
}

fn enum_operators(
    operator: BinaryOperator,
    class: Class,
    ty: Type,
    underlying: Primitive,
    right: Option<Type>,
) -> Vec<Operator> {
    let number = underlying.ty();
    let signature = |parameters: [Type; 2], result, rank| Operator {
        rank,
        ..Operator::new(Family::Enum(underlying), &parameters, result)
    };
    match (operator, class) {
        (BinaryOperator::Add, _) => {
            vec![signature([ty, number], ty, None), signature([number, ty], ty, None)]
        }
        (BinaryOperator::Subtract, _) => vec![
            signature([ty, ty], number, Some(2)),
            signature([ty, number], ty, Some(if right == Some(number) { 1 } else { 3 })),
            // Roslyn quirk: the standard has no such operator.
            signature([number, ty], ty, Some(4)),
        ],
        (_, Class::Relational | Class::Equality | Class::Bitwise) => {
            vec![class.on(Family::Enum(underlying), ty)]
        }
        _ => Vec::new(),
    }
}

/// The predefined operator that numeric promotion (§12.4.7) names outright, where it is certain to
/// be the one that overload resolution would choose. It is only a short cut.
#[inline]
pub fn promoted_operator(
    types: &Types,
    operator: BinaryOperator,
    left: Type,
    right: Type,
) -> Option<Operator> {
    let class = Class::of(operator)?;
    if (left, right) == (Type::STRING, Type::STRING) {
        return (class == Class::Equality || operator == BinaryOperator::Add)
            .then(|| class.on(Family::String, left));
    }
    if left == right && class != Class::Shift && class.primitives().contains(&left) {
        return Some(class.on(Family::Primitive, left));
    }
    let (a, b) = (types.unlifted(left).primitive()?, types.unlifted(right).primitive()?);
    let wider = match class {
        Class::Shift => (b == Primitive::Int).then_some(a)?,
        _ if a == b || b.widens_to(a) => a,
        _ => a.widens_to(b).then_some(b)?,
    };
    let signature = class
        .primitives()
        .contains(&wider.ty())
        .then(|| class.on(Family::Primitive, wider.ty()))?;
    if (a.ty(), b.ty()) == (left, right) {
        return Some(signature);
    }
    signature.lifted(types, class.is_comparison()).filter(|_| class != Class::Conditional)
}

/// Whether `==` may compare references of these types, of which `None` is `null` (§12.12.7).
pub fn is_reference_equality(types: &Types, operands: [Option<Type>; 2]) -> bool {
    let is_parameter = |ty: Type| matches!(types.kind(ty), TypeKind::Parameter(_));
    match operands {
        [None, None] => true,
        [Some(ty), None] | [None, Some(ty)] => {
            types.is_reference_type(ty) || is_parameter(ty) && !types.is_value_type(ty)
        }
        [Some(left), Some(right)] => {
            let are_related = || {
                matches!(
                    predefined(types, Source::Type(left), right),
                    Some(
                        Conversion::Identity
                            | Conversion::ImplicitReference
                            | Conversion::ExplicitReference
                    )
                )
            };
            types.is_reference_type(left)
                && types.is_reference_type(right)
                && (is_parameter(left) || is_parameter(right) || are_related())
        }
    }
}

/// The types whose declared operators an operand of type `ty` brings, nearest first (§12.4.6).
///
/// The operators of `decimal`, `string` and delegates are predefined, although methods implement them.
pub fn operator_owners(types: &Types, ty: Type) -> TypeList {
    let has_predefined_operators =
        |ty: Type| ty.primitive().is_some_and(|ty| ty <= Primitive::Decimal);
    let declares = |ty: Type| match types.as_named(ty) {
        None | Some((DefId::DELEGATE | DefId::MULTICAST_DELEGATE, _)) => false,
        Some((def, _)) => {
            let def = &types.model()[def];
            def.has_operators && def.kind != DefKind::Interface
        }
    };
    let ty = types.unlifted(ty);
    let mut owners = TypeList::new();
    match types.kind(ty) {
        _ if has_predefined_operators(ty) => {}
        TypeKind::Named(def, arguments) => {
            let (def, substitution) =
                (&types.model()[*def], Substitution { of_type: arguments, of_method: &[] });
            for owner in std::iter::once(def.instance_type).chain(def.base_classes.iter().copied())
            {
                if declares(owner) {
                    owners.push(types.substitute(owner, substitution));
                }
            }
        }
        TypeKind::Parameter(_) => {
            owners.extend(types.supertypes(ty).into_iter().filter(|&owner| declares(owner)))
        }
        _ => {}
    }
    owners
}

/// The operators that `owner` itself declares as `name` with `arity` operands, and their lifted forms.
pub fn declared_operators(types: &Types, owner: Type, name: &str, arity: usize) -> Vec<Operator> {
    let mut found = Vec::new();
    for &id in types.definition(owner).map_or(&[][..], |def| def.members_named(name)) {
        let method = MemberRef::new(id, owner);
        let (parameters, result) = (types.parameter_types(&method), types.result_type(&method));
        if parameters.len() == arity && types.model()[id].is_public {
            let class = BinaryOperator::ALL
                .iter()
                .find(|op| op.method_name() == name)
                .and_then(|&op| Class::of(op));
            let operator = Operator::new(Family::UserDefined(method), &parameters, result);
            // Roslyn quirk: equality is lifted only between operands of one type.
            let lifts = class != Some(Class::Equality) || parameters.first() == parameters.last();
            let lifted =
                operator.lifted(types, class.is_some_and(Class::is_comparison)).filter(|_| lifts);
            found.extend(std::iter::once(operator).chain(lifted));
        }
    }
    found
}
