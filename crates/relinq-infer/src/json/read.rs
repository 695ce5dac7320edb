//! JSON to bindings.

use std::fmt::Display;

use relinq_base::{Diagnostic, Limit, Limits};
use relinq_lookup::Family;
use relinq_syntax::parse_type;
use relinq_tree::NodeKind;
use relinq_types::{Constant, MemberRef, Type, TypeList, TypeScope, Types};
use serde::Deserialize;

use super::{
    Document, Entry, Implementation, Kind, Member, Outline, TypeIndex, VERSION, Value, signature,
};
use crate::{Binding, BindingId, BindingKind, BindingList, Bindings, Variable, VariableId, codes};

type Read<T> = Result<T, Diagnostic>;

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

impl Bindings {
    /// Reads what [`Self::to_json`] wrote, with its types and members as those of `types`.
    ///
    /// # Errors
    ///
    /// JSON that is too long, of an unknown version or malformed, or that names what the model lacks.
    /// Whether the bindings are well typed is checked when their tree is built.
    pub fn from_json(json: &str, types: &Types, limits: &Limits) -> Result<Self, Diagnostic> {
        limits.check(Limit::TreeBytes, json.len())?;
        let Versioned { version } = serde_json::from_str(json).map_err(malformed)?;
        if version != VERSION {
            return Err(malformed(format!(
                "they are of version {version}, and only {VERSION} is known"
            )));
        }
        let document: Document = serde_json::from_str(json).map_err(malformed)?;
        let table = document.types.iter().map(|spelling| {
            let ty = parse_type(spelling, limits)
                .and_then(|syntax| types.resolve(&syntax, TypeScope::QUERY));
            let ty = ty.map_err(|fault| malformed(fault.message()))?;
            limits.check(Limit::TypeSize, types.size(ty)).map(|()| ty)
        });
        let reader = Reader {
            types,
            table: table.collect::<Read<_>>()?,
            variables: document.variables.len(),
        };
        let variables = document
            .variables
            .into_iter()
            .map(|(name, ty)| Ok(Variable { name, ty: reader.ty(ty)? }));
        let root =
            document.bindings.len().checked_sub(1).ok_or_else(|| malformed("there are none"))?;
        let bindings =
            document.bindings.into_iter().enumerate().map(|(at, entry)| reader.binding(at, entry));
        Ok(Self {
            variables: variables.collect::<Read<_>>()?,
            inputs: document
                .inputs
                .into_iter()
                .map(|it| reader.variable(it))
                .collect::<Read<_>>()?,
            bindings: bindings.collect::<Read<_>>()?,
            root: BindingId::at(root),
            lambda_bodies: 0,
            is_in_parts: false,
            is_from_json: true,
            warnings: Vec::new(),
        })
    }
}

fn malformed(reason: impl Display) -> Diagnostic {
    Diagnostic::new(codes::MALFORMED_BINDINGS, format!("these bindings cannot be read: {reason}"))
}

struct Reader<'t> {
    types: &'t Types,
    table: Vec<Type>,
    /// How many there are.
    variables: usize,
}

impl Reader<'_> {
    fn ty(&self, index: TypeIndex) -> Read<Type> {
        self.table.get(index).copied().ok_or_else(|| malformed(format!("there is no type {index}")))
    }

    fn variable(&self, id: VariableId) -> Read<VariableId> {
        (id.index() < self.variables)
            .then_some(id)
            .ok_or_else(|| malformed(format!("there is no variable {}", id.index())))
    }

    fn member(&self, written: &Member) -> Read<MemberRef> {
        let (types, owner) = (self.types, self.ty(written.owner)?);
        let type_arguments: TypeList =
            written.type_arguments.iter().map(|&it| self.ty(it)).collect::<Read<_>>()?;
        let mut namesakes =
            types.definition(owner).into_iter().flat_map(|def| def.members_named(&written.name));
        let found = namesakes.find(|&&id| {
            types.model()[id].type_parameters.len() == type_arguments.len()
                && signature(types, id) == written.signature
        });
        let &id = found.ok_or_else(|| {
            malformed(format!(
                "`{}` has no `{}{}`",
                types.brief(owner),
                written.name,
                written.signature
            ))
        })?;
        Ok(MemberRef { id, owner, type_arguments })
    }

    fn members(&self, written: &[Member]) -> Read<Vec<MemberRef>> {
        written.iter().map(|it| self.member(it)).collect()
    }

    fn family(&self, implementation: Implementation) -> Read<Family> {
        match implementation {
            Implementation::Predefined(family) => Ok(family),
            Implementation::Declared(method) => self.member(&method).map(Family::UserDefined),
        }
    }

    fn outline(&self, written: Outline) -> Read<relinq_tree::Outline> {
        let mut outline = relinq_tree::Outline::default();
        outline.members = self.members(&written.members)?;
        outline.type_operand = written.type_operand.map(|it| self.ty(it)).transpose()?;
        (outline.node, outline.operation, outline.name) =
            (written.node, written.operation, written.name);
        Ok(outline)
    }

    /// The JSON parser has bounded the depth.
    fn constant(&self, value: Value) -> Read<Constant> {
        let all = |values: Vec<Value>| {
            values.into_iter().map(|it| self.constant(it)).collect::<Read<_>>()
        };
        Ok(match value {
            Value::Scalar(Constant::Sequence(_) | Constant::Object(_) | Constant::Typed(..)) => {
                return Err(malformed("a scalar holds other constants"));
            }
            Value::Scalar(scalar) => scalar,
            Value::Real(text) => Constant::Real(text.parse().map_err(malformed)?),
            Value::Sequence(elements) => Constant::Sequence(all(elements)?),
            Value::Object(members) => Constant::Object(all(members)?),
            Value::Typed(ty, value) => Constant::Typed(self.ty(ty)?, self.constant(*value)?.into()),
        })
    }

    fn binding(&self, at: usize, Entry { kind, ty, span, operands }: Entry) -> Read<Binding> {
        if operands.iter().any(|operand| operand.index() >= at) {
            return Err(malformed(format!("binding {at} uses one that is not before it")));
        }
        let kind = self.kind(kind, &operands)?.filter(|kind| kind.operands()[..] == operands[..]);
        let kind = kind.ok_or_else(|| malformed(format!("binding {at} has the wrong operands")))?;
        Ok(Binding { kind, ty: self.ty(ty)?, span })
    }

    /// `None` if there are too few operands. The caller finds any that are left over.
    fn kind(&self, kind: Kind, operands: &[BindingId]) -> Read<Option<BindingKind>> {
        use BindingKind as B;
        let list = BindingList::from_slice;
        Ok(Some(match (kind, operands) {
            (Kind::Constant(value), _) => B::Constant(self.constant(value)?),
            (Kind::Default, _) => B::Default,
            (Kind::Variable(variable), _) => B::Variable(self.variable(variable)?),
            (Kind::Convert { conversion, is_cast, is_checked }, &[operand]) => {
                B::Convert { operand, conversion, is_cast, is_checked }
            }
            (Kind::UserConversion(method), &[operand]) => {
                B::UserConversion { operand, method: self.member(&method)? }
            }
            (Kind::Unary { operator, by, is_checked }, &[operand]) => {
                B::Unary { operator, family: self.family(by)?, operand, is_checked }
            }
            (Kind::Binary { operator, by, is_checked }, &[left, right]) => {
                B::Binary { operator, family: self.family(by)?, left, right, is_checked }
            }
            (Kind::Coalesce(None), &[left, right]) => B::Coalesce { left, right, conversion: None },
            (Kind::Coalesce(Some(variable)), &[left, right, converted]) => {
                B::Coalesce { left, right, conversion: Some((self.variable(variable)?, converted)) }
            }
            (Kind::Conditional, &[test, when_true, when_false]) => {
                B::Conditional { test, when_true, when_false }
            }
            (Kind::Is(tested), &[operand]) => B::Is { operand, tested: self.ty(tested)? },
            (Kind::As, &[operand]) => B::As(operand),
            (Kind::Lambda(parameters), &[body]) => B::Lambda {
                parameters: parameters
                    .into_iter()
                    .map(|it| self.variable(it))
                    .collect::<Read<_>>()?,
                body,
            },
            (Kind::MethodGroup(method), _) => {
                B::MethodGroup { target: operands.first().copied(), method: self.member(&method)? }
            }
            (Kind::Member { member, has_target: false }, _) => {
                B::Member { target: None, member: self.member(&member)?, arguments: list(operands) }
            }
            (Kind::Member { member, .. }, [target, rest @ ..]) => B::Member {
                target: Some(*target),
                member: self.member(&member)?,
                arguments: list(rest),
            },
            (Kind::AnonymousMember(index), &[target]) => B::AnonymousMember { target, index },
            (Kind::Invoke, [delegate, rest @ ..]) => {
                B::Invoke { delegate: *delegate, arguments: list(rest) }
            }
            (Kind::ArrayElement, [array, rest @ ..]) => {
                B::ArrayElement { array: *array, indices: list(rest) }
            }
            (Kind::Blank, _) => B::Blank,
            (Kind::SetMembers(members), [new, values @ ..]) if values.len() == members.len() => {
                B::SetMembers {
                    new: *new,
                    assignments: self
                        .members(&members)?
                        .into_iter()
                        .zip(values.iter().copied())
                        .collect(),
                }
            }
            (Kind::AddElements(methods), [new, rest @ ..]) => {
                let mut rest = rest.iter().copied();
                let call = |method: MemberRef| {
                    let arguments = rest
                        .by_ref()
                        .take(self.types.model()[method.id].parameters.len())
                        .collect();
                    (method, arguments)
                };
                B::AddElements {
                    new: *new,
                    calls: self.members(&methods)?.into_iter().map(call).collect(),
                }
            }
            (Kind::Anonymous, _) => B::Anonymous(list(operands)),
            (Kind::Array, _) => B::Array(list(operands)),
            (Kind::SizedArray, _) => B::SizedArray(list(operands)),
            (Kind::Let(variable), &[value, body]) => {
                B::Let { variable: self.variable(variable)?, value, body }
            }
            (Kind::Dynamic(outline), _) => {
                match self
                    .outline(outline)?
                    .assemble(Type::DYNAMIC, &[], self.types, |_| Type::DYNAMIC)
                {
                    Some(NodeKind::Dynamic { operation, .. }) => {
                        B::Dynamic { operation, operands: list(operands) }
                    }
                    _ => return Err(malformed("a `dynamic` operation is unknown")),
                }
            }
            (Kind::Exact(outline), _) => {
                B::Exact { outline: Box::new(self.outline(outline)?), operands: list(operands) }
            }
            _ => return Ok(None),
        }))
    }
}
