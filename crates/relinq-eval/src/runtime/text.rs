//! `ToString`, for every value.

use relinq_types::{DefId, MemberRef, Type, TypeKind};

use super::{Run, UNITS_PER_STEP, is_core_type};
use crate::fault::Outcome;
use crate::value::{Object, Position, Str, StrBuilder, Value, scalar_text};

/// What it takes to write out a number or a date.
const STEPS_PER_SCALAR: usize = 20;

impl Run<'_> {
    /// `value.ToString()`, or `""` for null.
    pub(crate) fn text_of(&self, value: &Value) -> Outcome<Str> {
        if let Value::String(text) = value {
            return Ok(text.clone());
        }
        if let Some(text) = scalar_text(self.types(), value) {
            return self.spend(STEPS_PER_SCALAR).map(|()| text);
        }
        let mut text = StrBuilder::default();
        self.append(&mut text, value)?;
        text.finish()
    }

    /// Adds `value.ToString()` to `text`.
    pub(crate) fn append(&self, text: &mut StrBuilder, value: &Value) -> Outcome<()> {
        match value {
            Value::Null => Ok(()),
            Value::String(part) => {
                self.spend(1 + part.len() / (8 * UNITS_PER_STEP)).and_then(|()| text.push(part))
            }
            Value::Object(object) => self.deeper(|| self.append_object(text, object, value)),
            _ => match (scalar_text(self.types(), value), value.ty()) {
                (Some(part), _) => self.spend(STEPS_PER_SCALAR).and_then(|()| text.push(&part)),
                (None, ty) => self.append_type(text, ty.unwrap_or(Type::OBJECT)),
            },
        }
    }

    /// The run-time type of `value`, for a message.
    pub(crate) fn type_name(&self, value: &Value) -> String {
        value.ty().map_or_else(|| "null".into(), |ty| self.types().brief(ty).to_string())
    }

    /// A scalar in backticks, for a message. Any other value is left out.
    pub(crate) fn quoted(&self, value: &Value) -> String {
        const LONGEST: usize = 60;
        match if let Value::String(text) = value {
            Some(text.clone())
        } else {
            scalar_text(self.types(), value)
        } {
            Some(text) => match text.slice(0..LONGEST).filter(|_| text.len() > LONGEST) {
                Some(start) => format!("`{start}…`"),
                None => format!("`{text}`"),
            },
            None => format!("of type `{}`", self.type_name(value)),
        }
    }

    fn append_object(&self, text: &mut StrBuilder, object: &Object, value: &Value) -> Outcome<()> {
        let (types, ty) = (self.types(), object.ty());
        self.spend(STEPS_PER_SCALAR)?;
        if let Some(method) = self.engine().behaviour(ty).text {
            return self.append(text, &self.call_implicitly(method, &[value])?);
        }
        if let Some(members) = types.as_anonymous(ty) {
            let members = members
                .iter()
                .zip(object.slots())
                .map(|((name, _), slot)| Ok((name.as_str(), slot.clone())));
            return self.append_members(text, members);
        }
        let brackets = match types.definition(ty) {
            Some(def) if def.is_record => {
                return text
                    .push_str(&format!("{} ", def.name))
                    .and_then(|()| self.append_record(text, value, ty));
            }
            _ if types.arguments_of(ty, DefId::KEY_VALUE_PAIR).is_some() => ["[", "]"],
            _ if is_core_type(types, ty, "ValueTuple") => ["(", ")"],
            Some(def) if def.is_core => match (def.name.as_str(), object.slots()) {
                ("Capture" | "Group" | "Match", [_, _, shown, ..])
                | ("CultureInfo" | "Regex" | "__Type", [shown, ..]) => {
                    return self.append(text, shown);
                }
                _ if let Some([start, end]) = Position::ends_of(value) => {
                    return text.push_str(&format!("{start}..{end}"));
                }
                ("Index", _) if let Some(index) = Position::of(value) => {
                    return text.push_str(&index.to_string());
                }
                _ => return self.append_type(text, ty),
            },
            _ => return self.append_type(text, ty),
        };
        let separators = std::iter::once(brackets[0]).chain(std::iter::repeat(", "));
        for (slot, before) in object.slots().iter().zip(separators) {
            text.push_str(before)?;
            self.append(text, slot)?;
        }
        text.push_str(brackets[1])
    }

    /// A record prints its public fields and properties, those of its base first.
    fn append_record(&self, text: &mut StrBuilder, record: &Value, ty: Type) -> Outcome<()> {
        let types = self.types();
        let owners = types
            .supertypes(ty)
            .into_iter()
            .rev()
            .chain([ty])
            .filter(|&owner| !types.is_interface(owner));
        let members = owners.flat_map(|owner| {
            let declared = types.definition(owner).map_or(&[][..], |def| &def.members);
            declared.iter().map(move |&id| (&types.model()[id], MemberRef::new(id, owner)))
        });
        let printed = members.filter(|(member, _)| {
            member.is_value()
                && member.is_public
                && !member.is_static
                && !matches!(member.dispatch, relinq_types::Dispatch::Override(_))
        });
        let read = |member| self.call_implicitly(self.engine().method_for(&member), &[record]);
        self.append_members(
            text,
            printed.map(|(declared, member)| Ok((declared.name.as_str(), read(member)?))),
        )
    }

    fn append_members<'n>(
        &self,
        text: &mut StrBuilder,
        members: impl Iterator<Item = Outcome<(&'n str, Value)>>,
    ) -> Outcome<()> {
        text.push_str("{")?;
        for (position, member) in members.enumerate() {
            let (name, value) = member?;
            self.spend(STEPS_PER_SCALAR + name.len() / UNITS_PER_STEP)?;
            [if position == 0 { " " } else { ", " }, name, " = "]
                .into_iter()
                .try_for_each(|part| text.push_str(part))?;
            self.append(text, &value)?;
        }
        text.push_str(" }")
    }

    /// The name that .NET's reflection gives a type: ``System.Collections.Generic.List`1[System.Int32]``.
    pub(crate) fn reflection_text(&self, ty: Type) -> Outcome<Str> {
        let mut text = StrBuilder::default();
        self.append_type(&mut text, ty)?;
        text.finish()
    }

    fn append_type(&self, text: &mut StrBuilder, ty: Type) -> Outcome<()> {
        self.spend(STEPS_PER_SCALAR)?;
        let (name, arguments) = match self.types().kind(ty) {
            TypeKind::Named(def, arguments) => (self.reflection_name(*def), arguments.to_vec()),
            TypeKind::Anonymous(members) => (
                format!("<>f__AnonymousType0`{}", members.len()),
                members.iter().map(|&(_, ty)| ty).collect(),
            ),
            &TypeKind::Array(element, rank) => {
                self.deeper(|| self.append_type(text, element))?;
                return text
                    .push_str(&format!("[{}]", ",".repeat(usize::from(rank).saturating_sub(1))));
            }
            _ => return text.push_str("System.Object"),
        };
        text.push_str(&name)?;
        for (position, &argument) in arguments.iter().enumerate() {
            text.push_str(if position == 0 { "[" } else { "," })?;
            self.deeper(|| self.append_type(text, argument))?;
        }
        text.push_str(if arguments.is_empty() { "" } else { "]" })
    }

    fn reflection_name(&self, def: DefId) -> String {
        let declared = &self.types().model()[def];
        let name = match declared.outer {
            Some(outer) => format!("{}+{}", self.reflection_name(outer), declared.name),
            None if declared.is_core
                && matches!(declared.name.as_str(), "KeyCollection" | "ValueCollection") =>
            {
                return format!("{}+{}", self.reflection_name(DefId::DICTIONARY), declared.name);
            }
            None => self.types().qualified_name(def),
        };
        match declared.type_parameters.len() {
            0 => name,
            arity => format!("{name}`{arity}"),
        }
    }
}
