//! The keys that name the type of an object: `$type`, and the discriminator of `[JsonPolymorphic]`.

use relinq_base::Diagnostic;
use relinq_read::{Result, TYPE_KEY, Token};
use relinq_types::{Constant, Type, Types};

use super::{Builder, Frame};
use crate::codes;
use crate::data::plan::{Compound, KeyMatch};

impl Builder<'_> {
    /// Takes the value of `$type`, which is the name of a class.
    pub(super) fn take_type_name(&mut self, token: Token<'_>) -> Result {
        let declared = self.next.ty;
        let Some(ty) = self.class_named(declared, token) else {
            return Err(self.unknown_subclass(declared, &token.to_string()));
        };
        if ty == declared { Ok(()) } else { self.change_class(ty, TYPE_KEY) }
    }

    fn class_named(&self, base: Type, token: Token<'_>) -> Option<Type> {
        let Token::String(name) = token else { return None };
        self.reader.plans.subclass_named(base, name)
    }

    /// Takes the discriminator of an object that began as the class `first`.
    pub(super) fn take_discriminator(&mut self, first: usize, token: Token<'_>) -> Result {
        let (types, class) = (&self.reader.plans.types, &self.reader.plans.classes[first]);
        let Some(rules) = &class.polymorphism else { return Ok(()) };
        let ty = match rules.subtypes.iter().find(|it| spells(token, &it.0)) {
            Some((_, ty)) => ty.filter(|&ty| types.is_subtype(ty, class.ty)),
            None if rules.ignores_others => Some(class.ty),
            None => self.class_named(class.ty, token).filter(|_| rules.key == TYPE_KEY),
        };
        let ty = ty.ok_or_else(|| self.unknown_discriminator(first, &token.to_string()))?;
        let key = rules.key.clone();
        self.change_class(ty, &key)?;
        let Some(Frame::Object { class, declared, base, .. }) = self.stacks.frames.last_mut()
        else {
            return Ok(());
        };
        *declared = Some(first);
        // A member of that name has its value too. Not every source sends the key again.
        let (base, class) = (*base, &mut self.reader.plans.classes[*class]);
        if let Some(field) = class.find(&key, 0).map(|(index, _)| class.fields[index].clone())
            && let Some(value) = self.read(field.target, token)
        {
            self.stacks.slots[base + field.slot] = value;
            self.stacks.given[base + field.slot] = KeyMatch::Alias;
        }
        Ok(())
    }

    /// Makes the object that has just begun a `ty`, as its `key` says.
    fn change_class(&mut self, ty: Type, key: &str) -> Result {
        match self.stacks.frames.last() {
            Some(&Frame::Object { class, .. }) if self.reader.plans.classes[class].ty == ty => {
                return Ok(());
            }
            Some(
                Frame::Object { has_keys: true, .. } | Frame::Object { declared: Some(_), .. },
            ) => {
                let message =
                    format!("`{key}` must be given once, as the first key of {}", self.path());
                return Err(Diagnostic::new(codes::DATA_MISMATCH, message));
            }
            Some(&Frame::Object { base, .. }) => {
                self.stacks.slots.truncate(base);
                self.stacks.given.truncate(base);
            }
            _ => {}
        }
        self.stacks.frames.pop();
        let target = self.reader.plans.target(ty);
        match self.compound(target, Types::dynamic_dictionary)? {
            Compound::Class(class) => self.open_object(class),
            _ => Err(self.mismatch(target, "an object", None)),
        }
    }

    /// Why there can be no object of this class itself.
    #[cold]
    pub(super) fn not_instantiable(&self, index: usize) -> Diagnostic {
        let class = &self.reader.plans.classes[index];
        let Some(key) = &class.unknown_key else {
            return self.unknown_discriminator(index, "nothing");
        };
        let (path, ty) = (self.path(), self.reader.plans.types.brief(class.ty));
        let message = format!(
            "{path} cannot be read as a `{ty}`: the model cannot work out `{key}` in its attributes"
        );
        Diagnostic::new(codes::DATA_MISMATCH, message)
            .with_help("add the file that declares the constant to the model")
    }

    #[cold]
    fn unknown_discriminator(&self, class: usize, found: &str) -> Diagnostic {
        let (types, class) = (&self.reader.plans.types, &self.reader.plans.classes[class]);
        let Some(rules) = &class.polymorphism else {
            return self.unknown_subclass(class.ty, found);
        };
        let fitting = rules
            .subtypes
            .iter()
            .filter(|it| it.1.is_some_and(|ty| types.is_subtype(ty, class.ty)));
        let names = fitting.filter_map(|(value, _)| match value {
            Constant::String(text) => Some(format!("{:?}", text.to_string())),
            other => other.as_integer().map(|number| number.to_string()),
        });
        self.no_subtype(&rules.key, class.ty, found, names)
    }

    #[cold]
    fn unknown_subclass(&self, base: Type, found: &str) -> Diagnostic {
        let plans = &self.reader.plans;
        let subclasses =
            plans.subclasses(base, plans.types.model().definitions().map(|(id, _)| id));
        let names = subclasses.map(|def| format!("`{}`", plans.types.qualified_name(def)));
        self.no_subtype(TYPE_KEY, base, found, names)
    }

    fn no_subtype(
        &self,
        key: &str,
        base: Type,
        found: &str,
        names: impl Iterator<Item = String>,
    ) -> Diagnostic {
        let (path, base) = (self.path(), self.reader.plans.types.brief(base));
        let message =
            format!("the `{key}` of {path} must name one class that is a `{base}`, but is {found}");
        let names = names.take(8).collect::<Vec<_>>().join(", ");
        let help = format!("the model has {}", if names.is_empty() { "none" } else { &names });
        Diagnostic::new(codes::DATA_MISMATCH, message).with_help(help)
    }
}

fn spells(token: Token<'_>, discriminator: &Constant) -> bool {
    match (token, discriminator) {
        (Token::String(text), Constant::String(wanted)) => {
            text.encode_utf16().eq(wanted.units().iter().copied())
        }
        (Token::Number(number), &Constant::Integer(wanted)) => number.integer() == Some(wanted),
        _ => false,
    }
}
