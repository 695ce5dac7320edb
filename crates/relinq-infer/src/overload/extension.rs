//! Extension methods (§12.8.10.3).

use relinq_types::{DefId, Member, MemberId, MemberRef, Parameter, Type, TypeKind};
use smallvec::SmallVec;

use super::{Argument, Arguments, Call, Resolution};
use crate::binder::{Binder, Bound, Construction};
use crate::operand::{Form, Operand};

type Likely = SmallVec<[MemberId; 12]>;

/// With this many overloads or fewer, trying them all is cheaper than filtering them first.
const FEW_OVERLOADS: usize = 4;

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
            let mut likely = self.likely_extensions(extensions, ty, call);
            self.keep_exact_selector(&mut likely, ty, call);
            let resolution = self.resolve(likely.iter().filter_map(candidate), call)?;
            if resolution.winner().is_some() {
                return Ok(resolution);
            }
        }
        self.resolve(extensions.iter().filter_map(candidate), call)
    }

    /// A subset of `extensions` that is quicker to try. If one of them wins, it would also win among all.
    fn likely_extensions(
        &self,
        extensions: &[MemberId],
        receiver: Type,
        call: Call<'_, 'a>,
    ) -> Likely {
        // A method of `Queryable` is better than any of `Enumerable`, which takes the same arguments
        // and a more general receiver.
        let is_queried = self.types.derives_from(receiver, DefId::IQUERYABLE)
            && extensions.iter().all(|&id| self.is_linq(id));
        let mut likely = Likely::new();
        for &id in extensions {
            let method = &self.model[id];
            if (!is_queried || method.owner == DefId::QUERYABLE)
                && self.may_take(method, call.arguments)
                && self.may_receive(method, receiver)
            {
                likely.push(id);
            }
        }
        likely
    }

    fn is_linq(&self, method: MemberId) -> bool {
        matches!(self.model[method].owner, DefId::QUERYABLE | DefId::ENUMERABLE)
    }

    /// Where LINQ has an overload for each result of a selector, as it has of `Sum`, the one for
    /// exactly the lambda's result is better than those for the others (§12.6.4.5).
    fn keep_exact_selector(&mut self, likely: &mut Likely, receiver: Type, call: Call<'_, 'a>) {
        let (types, model) = (self.types, self.model);
        if let [_, Argument { name: None, value: Operand { form: Form::Lambda(lambda), .. } }] =
            *call.arguments
            && call.type_arguments.is_empty()
            && likely.len() > FEW_OVERLOADS
            && likely.iter().all(|&id| self.is_linq(id))
            && let Some(element) = types.element_type(receiver)
            && self.lambda_takes(lambda, &[element])
            && let Some(exact) =
                self.lambda_body(lambda, &[element]).and_then(|body| self.type_of(body))
        {
            let result =
                |id: MemberId| Some(self.signature(model[id].parameters.get(1)?.ty)?.result);
            if likely.iter().any(|&id| result(id) == Some(exact)) {
                likely.retain(|id| result(*id).is_none_or(|ty| ty == exact || types.is_open(ty)));
            }
        }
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
                // A `T?` is boxed as its `T` is (§10.2.9).
                let derives = |ty| self.construction(ty, *def) != Construction::None;
                this.ty.is_top()
                    || derives(ty)
                    || self.types.is_nullable(ty) && derives(self.types.unlifted(ty))
            }
            TypeKind::Array(..) => self.types.as_array(ty).is_some(),
            _ => true,
        }
    }
}
