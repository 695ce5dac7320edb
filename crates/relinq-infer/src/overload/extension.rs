//! Extension methods (§12.8.10.3).

use relinq_types::{DefId, Member, MemberId, MemberRef, Parameter, Type, TypeKind};
use smallvec::SmallVec;

use super::{Argument, Arguments, Call, Resolution};
use crate::binder::{Binder, Bound, Construction};
use crate::operand::Operand;

impl<'a> Binder<'a> {
    /// Chooses among `extensions`, for a `call` whose arguments follow `receiver`.
    pub(crate) fn resolve_extension(
        &mut self,
        extensions: &[MemberId],
        receiver: Operand,
        call: Call<'_, 'a>,
    ) -> Bound<Resolution<'a>> {
        let mut arguments = Arguments::new();
        arguments.push(receiver.into());
        call.arguments.iter().for_each(|&argument| arguments.push(argument));
        let call = Call { arguments: &arguments, is_extension: true, ..call };
        let (types, model, access) = (self.types, self.model, self.access());
        let candidate = |&id: &MemberId| {
            let owner = model[model[id].owner].instance_type;
            access.allows(types, &model[id]).then(|| MemberRef::new(id, owner))
        };
        // The losers are needed only to word a failure, or to explain.
        if let Some(ty) = self.type_of(receiver).filter(|_| self.decisions.is_none()) {
            let likely = self.likely_extensions(extensions, ty, call);
            let resolution = self.resolve(likely.iter().filter_map(candidate), call)?;
            if resolution.winner().is_some() {
                return Ok(resolution);
            }
        }
        self.resolve(extensions.iter().filter_map(candidate), call)
    }

    /// A few of `extensions`, of which one that wins among them would win among all.
    fn likely_extensions(
        &self,
        extensions: &[MemberId],
        receiver: Type,
        call: Call<'_, 'a>,
    ) -> SmallVec<[MemberId; 12]> {
        let owner = |id: MemberId| self.model[id].owner;
        // A method of `Queryable` is better than any of `Enumerable`, which takes the same arguments
        // and a more general receiver.
        let is_queried = self.construction(receiver, DefId::IQUERYABLE) != Construction::None
            && extensions
                .iter()
                .all(|&id| matches!(owner(id), DefId::QUERYABLE | DefId::ENUMERABLE));
        let mut likely = SmallVec::new();
        for &id in extensions {
            if (!is_queried || owner(id) == DefId::QUERYABLE)
                && self.may_receive(&self.model[id], receiver)
                && self.may_take(&self.model[id], call.arguments)
            {
                likely.push(id);
            }
        }
        likely
    }

    /// Whether the number of arguments, and that of each lambda's parameters, might suit `method`.
    fn may_take(&self, method: &Member, arguments: &[Argument<'a>]) -> bool {
        let is_misfit = |(argument, parameter): (&Argument<'a>, &Parameter)| {
            argument.name.is_none() && self.has_other_arity(argument.value, parameter.ty)
        };
        (arguments.len() <= method.parameters.len() || method.has_params())
            && !arguments.iter().zip(&method.parameters).any(is_misfit)
    }

    pub(crate) fn extensions_named(&self, name: &str) -> &'a [MemberId] {
        if self.is_at_run_time { &[] } else { self.model.extensions_named(name) }
    }

    /// Whether an extension method called `name` might take a `ty`, whatever its type arguments.
    pub(crate) fn may_extend(&self, ty: Type, name: &str) -> bool {
        let mut extensions = self.extensions_named(name).iter().map(|&id| &self.model[id]);
        extensions
            .any(|method| self.access().allows(self.types, method) && self.may_receive(method, ty))
    }

    /// Whether the `this` parameter of `extension` might take a `ty`.
    pub(crate) fn may_receive(&self, extension: &Member, ty: Type) -> bool {
        let Some(this) = extension.parameters.first() else { return false };
        match self.types.kind(this.ty) {
            TypeKind::Named(def, _) => {
                this.ty.is_top() || self.construction(ty, *def) != Construction::None
            }
            TypeKind::Array(..) => self.types.as_array(ty).is_some(),
            _ => true,
        }
    }
}
