//! Between the values of enums and their names.

use crate::{Member, MemberKind, Type, Types};

impl Types {
    /// The members of the enum `ty` with their values, as they are declared.
    pub fn enum_members(&self, ty: Type) -> impl Iterator<Item = (&Member, i128)> {
        let members = self.definition(ty).map_or(&[][..], |def| &def.members);
        members.iter().filter_map(|&id| Some((&self.model[id], value_of(&self.model[id])?)))
    }

    /// The value that `text` names in the enum `ty`: one member, or `A, B` if it has `[Flags]`.
    pub fn enum_value(&self, ty: Type, text: &str) -> Option<i128> {
        let def = self.as_enum(ty).and(self.definition(ty))?;
        let named = |name: &str| value_of(&self.model[*def.members_named(name).first()?]);
        if !def.is_flags {
            return named(text);
        }
        text.split(',').try_fold(0, |bits, name| Some(bits | named(name.trim())?))
    }

    /// What .NET's `ToString()` gives for `value` of the enum `ty`, unless that is its number.
    pub fn enum_name(&self, ty: Type, value: i128) -> Option<String> {
        let def = self.as_enum(ty).and(self.definition(ty))?;
        match self.enum_members(ty).find(|&(_, declared)| declared == value) {
            Some((member, _)) => Some(member.name.to_string()),
            None if def.is_flags => self.enum_flag_names(ty, value),
            None => None,
        }
    }

    /// The members of `ty` that together have the bits of `value`, as `A, B`.
    pub fn enum_flag_names(&self, ty: Type, value: i128) -> Option<String> {
        // .NET orders members by their bits as a `ulong`, and takes the greatest first.
        let mut members: Vec<_> =
            self.enum_members(ty).map(|(it, bits)| (bits as u64, it.name.as_str())).collect();
        members.sort_by_key(|&(bits, _)| std::cmp::Reverse(bits));
        let (mut rest, mut names) = (value as u64, Vec::new());
        for (bits, name) in members {
            if bits != 0 && rest & bits == bits {
                rest &= !bits;
                names.push(name);
            }
        }
        names.reverse();
        (rest == 0 && !names.is_empty()).then(|| names.join(", "))
    }
}

fn value_of(member: &Member) -> Option<i128> {
    if let MemberKind::Constant(value) = &member.kind { value.as_integer() } else { None }
}
