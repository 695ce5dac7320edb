//! Which parameter each argument is for (§12.6.2.2).

use relinq_types::{Member, Parameter, TypeList, Types};
use smallvec::{SmallVec, smallvec};

use super::{Call, Loss, Purpose};

pub(super) struct Pairing {
    /// Whether the elements of a `params` array are given one by one.
    pub(super) is_expanded: bool,
    /// The parameter of each argument.
    pub(super) parameters: SmallVec<[u32; 4]>,
    /// How many parameters take their default.
    pub(super) defaults: usize,
}

impl Pairing {
    pub(super) fn new(is_expanded: bool) -> Self {
        Self { is_expanded, parameters: SmallVec::new(), defaults: 0 }
    }

    pub(super) fn pair(
        &mut self,
        parameters: &[Parameter],
        call: Call<'_, '_>,
    ) -> Result<(), Loss> {
        let fixed = parameters.len() - usize::from(self.is_expanded);
        if call.arguments.len() > fixed && !self.is_expanded {
            return Err(Loss::ArgumentCount);
        }
        if call.arguments.len() == parameters.len()
            && call.arguments.iter().all(|argument| argument.name.is_none())
        {
            (0..parameters.len() as u32).for_each(|parameter| self.parameters.push(parameter));
            return Ok(());
        }
        let mut is_given: SmallVec<[bool; 16]> = smallvec![false; parameters.len()];
        let mut first_displaced = None;
        for (place, argument) in call.arguments.iter().enumerate() {
            let parameter = match (argument.name, first_displaced) {
                (Some(name), _) => parameters
                    .iter()
                    .position(|parameter| parameter.name == name.text)
                    .filter(|&parameter| !is_given[parameter])
                    .ok_or(Loss::ArgumentName(place))?,
                (None, Some(displaced)) => return Err(Loss::ArgumentName(displaced)),
                (None, None) => place.min(fixed),
            };
            if argument.name.is_some() && (parameter != place || parameter == fixed) {
                first_displaced = first_displaced.or(Some(place));
            }
            is_given[parameter] = true;
            self.parameters.push(parameter as u32);
        }
        for (parameter, _) in
            parameters[..fixed].iter().zip(is_given).filter(|&(_, is_given)| !is_given)
        {
            if parameter.default.is_none() || call.purpose != Purpose::Call {
                return Err(Loss::ArgumentCount);
            }
            self.defaults += 1;
        }
        Ok(())
    }

    /// Whether `parameter` of `member` is a `params` array whose elements are given one by one.
    pub(super) fn spreads(&self, member: &Member, parameter: usize) -> bool {
        self.is_expanded && parameter + 1 == member.parameters.len()
    }

    /// The type wanted of each argument, as `member` declares it.
    pub(super) fn declared_types(&self, types: &Types, member: &Member) -> TypeList {
        let declared = |&parameter: &u32| {
            let ty = member.parameters[parameter as usize].ty;
            if self.spreads(member, parameter as usize) {
                types.as_array(ty).map_or(ty, |(element, _)| element)
            } else {
                ty
            }
        };
        let mut types = TypeList::new();
        self.parameters.iter().for_each(|parameter| types.push(declared(parameter)));
        types
    }
}
