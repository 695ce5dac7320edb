//! The overrides and interfaces through which a type is compared, hashed, shown and enumerated.

use relinq_types::{DefId, Implementation, MemberId, MemberRef, Type, Types};

use super::{Engine, Run, Usage};
use crate::fault::Outcome;
use crate::value::{MethodId, Value};

/// How the instances of a class, struct or anonymous type behave.
#[derive(Clone, Copy)]
pub(crate) struct Behaviour {
    /// Whether they are equal if their stored members are.
    pub(super) is_by_value: bool,
    pub(super) is_record: bool,
    /// The model's overrides of `Equals`, `GetHashCode` and `ToString`.
    pub(super) equals: Option<MethodId>,
    pub(super) hash_code: Option<MethodId>,
    pub(super) text: Option<MethodId>,
    /// Its `IEquatable<T>.Equals` and its `CompareTo`, with the types that they take.
    pub(super) equatable: Option<(MethodId, Type)>,
    pub(super) comparable: Option<(MethodId, Type)>,
    /// Its `Equals` and `GetHashCode`, if it is an `IEqualityComparer<T>`.
    pub(super) comparer: Option<(MethodId, MethodId)>,
    /// What gives its elements, if it is a collection of the model.
    pub(super) elements: Option<MethodId>,
}

impl Engine {
    #[inline]
    pub(super) fn behaviour(&self, ty: Type) -> Behaviour {
        self.behaviours.get(&ty, || self.find_behaviour(ty))
    }

    #[cold]
    fn find_behaviour(&self, ty: Type) -> Behaviour {
        let types = &*self.types;
        let of_object = |name| self.written_for(ty, Type::OBJECT, name);
        let of_interface = |interface: &str, arity: usize, name| {
            let is_wanted = |&base: &Type| {
                types.definition(base).is_some_and(|def| {
                    def.is_core && def.name == interface && def.type_parameters.len() == arity
                })
            };
            types.supertypes(ty).into_iter().filter(is_wanted).find_map(|base| {
                let other = types.as_named(base)?.1.first().copied().unwrap_or(Type::OBJECT);
                Some((
                    self.written_for(ty, base, name).filter(|_| types.is_subtype(ty, other))?,
                    other,
                ))
            })
        };
        let is_record = types.definition(ty).is_some_and(|def| def.is_record);
        let equatable = of_interface("IEquatable", 1, "Equals");
        let of_comparer = |name| interface_method(self, ty, "IEqualityComparer", name);
        let elements = types.definition(ty).and_then(|def| types.member_in(ty, def.elements?));
        let elements = elements.map(|getter| self.method_for(&getter));
        Behaviour {
            is_record,
            is_by_value: types.is_value_type(ty) || is_record || types.as_anonymous(ty).is_some(),
            equals: of_object("Equals"),
            hash_code: of_object("GetHashCode"),
            text: of_object("ToString"),
            equatable,
            comparer: of_comparer("Equals").zip(of_comparer("GetHashCode")),
            elements,
            comparable: of_interface("IComparable", 1, "CompareTo")
                .or_else(|| of_interface("IComparable", 0, "CompareTo")),
        }
    }

    /// The model's override or implementation, in `ty`, of the method `name` of `owner`.
    fn written_for(&self, ty: Type, owner: Type, name: &str) -> Option<MethodId> {
        let found = self.types.implementation_for(ty, &instance_method(&self.types, owner, name)?);
        let is_written = matches!(
            self.types.model()[found.id].implementation,
            Implementation::Expression(_) | Implementation::Skipped(_)
        );
        is_written.then(|| self.method(&found, Usage::Direct))
    }
}

impl Run<'_> {
    /// The sequence that has the elements of `value`, if that is a collection of the model.
    pub(crate) fn contents(&self, value: &Value) -> Outcome<Option<Value>> {
        let Value::Object(object) = value else { return Ok(None) };
        let getter = self.engine().behaviour(object.ty()).elements;
        getter.map(|getter| self.call_implicitly(getter, &[value])).transpose()
    }

    /// The core collection inside `value`, if its class derives from one. Otherwise `value` itself.
    #[inline]
    pub(crate) fn as_core<'v>(&self, value: &'v Value) -> &'v Value {
        match value {
            Value::Object(object) if self.types().extends_collection(object.ty()) => {
                object.slots().first().unwrap_or(value)
            }
            _ => value,
        }
    }
}

/// The instance method of `owner` that has this name.
fn instance_method(types: &Types, owner: Type, name: &str) -> Option<MemberRef> {
    let is_of_instances = |id: &&MemberId| !types.model()[**id].is_static;
    Some(MemberRef::new(
        *types.definition(owner)?.members_named(name).iter().find(is_of_instances)?,
        owner,
    ))
}

/// The method `name` of the core interface `interface<T>`, as `value_type` implements it. The
/// interface of that name without a type argument comes second.
pub(super) fn interface_method(
    engine: &Engine,
    value_type: Type,
    interface: &str,
    name: &str,
) -> Option<MethodId> {
    let types = &*engine.types;
    let is_core = |def: &&DefId| types.model()[**def].is_core;
    let namesakes = types.model().definitions_named(interface).iter().filter(is_core);
    let implemented =
        namesakes.filter_map(|&def| types.constructions(value_type, def).first().copied());
    let owner = implemented.max_by_key(|&owner| types.size(owner))?;
    Some(engine.method(
        &types.implementation_for(value_type, &instance_method(types, owner, name)?),
        Usage::Direct,
    ))
}

/// Whether `ty` is a construction of the core library's type of this name.
pub(crate) fn is_core_type(types: &Types, ty: Type, name: &str) -> bool {
    types.definition(ty).is_some_and(|def| def.is_core && def.name == name)
}
