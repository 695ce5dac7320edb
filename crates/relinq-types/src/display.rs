//! Types and members as text.

use std::fmt::{self, Display, Formatter, from_fn};

use relinq_base::with_stack;

use crate::{DefId, MemberKind, MemberRef, Type, TypeKind, TypeScope, Types};

/// Messages show a type with more names than this as `…`.
const READABLE_SIZE: usize = 40;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Notation,
    Source,
    Brief,
}

impl Types {
    /// `ty` as the text of a tree shows it: simple names, and array ranks in reflection's order.
    pub fn display(&self, ty: Type) -> impl Display {
        from_fn(move |f| self.write_type(f, ty, Style::Notation))
    }

    /// `ty` as a query spells it, so that [`resolve`](Self::resolve) gives it back.
    pub fn spelling(&self, ty: Type) -> impl Display {
        from_fn(move |f| self.write_type(f, ty, Style::Source))
    }

    /// `ty` for a message: its huge parts are left out.
    pub fn brief(&self, ty: Type) -> impl Display {
        from_fn(move |f| self.write_type(f, ty, Style::Brief))
    }

    /// `member` as the text of a tree shows it: `Owner.Name<TypeArguments>(ParameterTypes)`.
    pub fn display_member(&self, member: &MemberRef) -> impl Display {
        from_fn(move |f| self.write_member(f, member, Style::Notation))
    }

    /// `member` for a message. Type arguments that are not known yet show as their parameters.
    pub fn brief_member(&self, member: &MemberRef) -> impl Display {
        from_fn(move |f| self.write_member(f, member, Style::Brief))
    }

    /// The name of `def` with its namespace and the types around it, such as `Shop.Order.Line`.
    pub fn qualified_name(&self, def: DefId) -> String {
        let def = &self.model[def];
        match def.outer {
            Some(outer) => format!("{}.{}", self.qualified_name(outer), def.name),
            None if def.namespace.is_empty() => def.name.to_string(),
            None => format!("{}.{}", def.namespace, def.name),
        }
    }

    fn write_member(&self, f: &mut Formatter<'_>, member: &MemberRef, style: Style) -> fmt::Result {
        let declared = &self.model[member.id];
        match declared.kind {
            MemberKind::Constructor if style == Style::Notation => f.write_str("new")?,
            MemberKind::Constructor => {
                f.write_str("new ")?;
                self.write_type(f, member.owner, style)?;
            }
            _ => {
                self.write_type(f, member.owner, style)?;
                write!(f, ".{}", declared.name)?;
            }
        }
        if !member.type_arguments.is_empty() {
            self.write_list(f, ["<", ">"], &member.type_arguments, style)?;
        } else if !declared.type_parameters.is_empty() {
            let names = declared.type_parameters.iter().map(|&id| self.model[id].name.as_str());
            write!(f, "<{}>", names.collect::<Vec<_>>().join(", "))?;
        }
        if declared.is_value() {
            return Ok(());
        }
        self.write_list(f, ["(", ")"], &self.parameter_types(member), style)
    }

    fn write_list(
        &self,
        f: &mut Formatter<'_>,
        brackets: [&str; 2],
        types: &[Type],
        style: Style,
    ) -> fmt::Result {
        f.write_str(brackets[0])?;
        for (position, &ty) in types.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { ", " })?;
            self.write_part(f, ty, style)?;
        }
        f.write_str(brackets[1])
    }

    fn write_part(&self, f: &mut Formatter<'_>, ty: Type, style: Style) -> fmt::Result {
        if style == Style::Brief && self.size(ty) > READABLE_SIZE {
            return f.write_str("…");
        }
        with_stack(|| self.write_type(f, ty, style))
    }

    fn write_type(&self, f: &mut Formatter<'_>, ty: Type, style: Style) -> fmt::Result {
        match self.kind(ty) {
            TypeKind::Void => f.write_str("void"),
            TypeKind::Dynamic => f.write_str("dynamic"),
            TypeKind::Parameter(id) => f.write_str(&self.model[*id].name),
            TypeKind::Named(DefId::NULLABLE, _) => {
                self.write_part(f, self.unlifted(ty), style)?;
                f.write_str("?")
            }
            TypeKind::Named(def, arguments) => {
                self.write_name(f, ty, *def, style)?;
                if arguments.is_empty() {
                    Ok(())
                } else {
                    self.write_list(f, ["<", ">"], arguments, style)
                }
            }
            TypeKind::Array(..) => self.write_array(f, ty, style),
            TypeKind::Anonymous(members) => {
                f.write_str("{")?;
                for (position, (name, ty)) in members.iter().enumerate() {
                    f.write_str(if position == 0 { "" } else { ", " })?;
                    if style == Style::Brief && position == READABLE_SIZE {
                        return f.write_str("…}");
                    }
                    let is_word = !name.starts_with(|c: char| c.is_ascii_digit())
                        && !name.is_empty()
                        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$');
                    if style == Style::Source && !is_word {
                        write!(f, "{}: ", serde_json::Value::from(name.as_str()))?;
                    } else {
                        write!(f, "{name}: ")?;
                    }
                    self.write_part(f, *ty, style)?;
                }
                f.write_str("}")
            }
        }
    }

    fn write_name(&self, f: &mut Formatter<'_>, ty: Type, def: DefId, style: Style) -> fmt::Result {
        let declared = &self.model[def];
        let name = ty.primitive().map_or(declared.name.as_str(), |primitive| primitive.spelling());
        let is_enough = style != Style::Source
            || self.find_type(name, declared.type_parameters.len(), TypeScope::QUERY)[..] == [def];
        if is_enough { f.write_str(name) } else { f.write_str(&self.qualified_name(def)) }
    }

    fn write_array(&self, f: &mut Formatter<'_>, mut ty: Type, style: Style) -> fmt::Result {
        let mut ranks = Vec::new();
        while let Some((element, rank)) = self.as_array(ty) {
            ranks.push(usize::from(rank));
            ty = element;
        }
        if style == Style::Notation {
            ranks.reverse();
        }
        self.write_part(f, ty, style)?;
        ranks.into_iter().try_for_each(|rank| write!(f, "[{}]", ",".repeat(rank.saturating_sub(1))))
    }
}
