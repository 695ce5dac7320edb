//! Properties and indexers: their accessors, and which of them hold a value that data can give.

use relinq_syntax::ast::{ExprId, ExprKind};
use relinq_syntax::declarations::{self as syntax, Accessors, Modifier};
use rustc_hash::FxHashSet;

use super::Loader;
use super::declare::attribute;
use super::members::{Declared, Home, is_restricted};
use super::signatures::Reason;
use crate::{Body, DefId, DefKind, FileId, Implementation, Member, MemberId, MemberKind};

impl Loader<'_> {
    pub(super) fn fill_accessors(
        &self,
        member: &mut Member,
        home: Home,
        syntax: &syntax::Member,
        accessors: &Accessors,
    ) -> Result<(), Reason> {
        let getter = accessors.get.ok_or("it has no getter")?;
        member.is_public &= !is_restricted(getter.modifiers);
        member.is_settable =
            !member.is_static && accessors.set.is_some_and(|it| !is_restricted(it.modifiers));
        member.implementation = self.implementation(home, syntax.modifiers, getter.body);
        Ok(())
    }

    pub(super) fn store_if_automatic(
        &self,
        member: &mut Member,
        home: Home,
        syntax: &syntax::Member,
        accessors: &Accessors,
        initializer: syntax::Body,
    ) {
        let is_stored = match accessors.get.map(|getter| getter.body) {
            Some(syntax::Body::Absent) if self.is_core() => {
                attribute(&syntax.attributes, "Stored").is_some()
            }
            Some(syntax::Body::Absent) => {
                !syntax.modifiers.has(Modifier::Abstract)
                    && self.model()[home.def].kind != DefKind::Interface
            }
            Some(syntax::Body::Expression(body)) => self.is_entity_set(home, member, body),
            _ => false,
        };
        if is_stored {
            self.store(member, home.file, initializer);
        }
    }

    /// Whether the getter is EF Core's `Set<T>()`.
    fn is_entity_set(&self, home: Home, member: &Member, body: ExprId) -> bool {
        let ExprKind::Call { callee, .. } = self.expression(home.file, body).kind else {
            return false;
        };
        self.own_name(home.file, callee) == Some("Set")
            && self.types.arguments_of(member.ty, DefId::IQUERYABLE).is_some()
    }

    /// The `x` of `x` or `this.x`.
    pub(super) fn own_name(&self, file: FileId, id: ExprId) -> Option<&str> {
        match &self.expression(file, id).kind {
            ExprKind::Name(name) => Some(&name.identifier.text),
            ExprKind::Member { target, name }
                if matches!(self.expression(file, *target).kind, ExprKind::This) =>
            {
                Some(&name.identifier.text)
            }
            _ => None,
        }
    }

    /// Lets data reach a private field through the public property that sets it, or else through
    /// one that returns it.
    pub(super) fn expose_backing_fields(&mut self, def: DefId, declared: &[Declared<'_>]) {
        let set = declared.iter().filter_map(|&it| Some((it.id, self.assigned_field(def, it)?)));
        let returned =
            declared.iter().filter_map(|it| Some((it.id, self.backing_field(def, it.id)?)));
        let mut exposing = FxHashSet::default();
        for (property, field) in set.chain(returned).collect::<Vec<_>>() {
            if self.model()[field].json_name.is_none() && exposing.insert(property) {
                self.member_mut(field).json_name =
                    self.model()[property].json_key().map(Into::into);
            }
        }
        for &Declared { id, .. } in declared.iter().filter(|it| !exposing.contains(&it.id)) {
            let member = self.member_mut(id);
            member.is_unstorable = member.kind == MemberKind::Property
                && member.is_settable
                && member.is_public
                && matches!(member.implementation, Implementation::Expression(_));
        }
    }

    fn private_field(&self, def: DefId, name: &str) -> Option<MemberId> {
        let &field = self.model()[def].members_named(name).first()?;
        (self.model()[field].slot().is_some() && !self.model()[field].is_public).then_some(field)
    }

    /// The private field to which the setter of a public property does nothing but assign `value`.
    fn assigned_field(&self, def: DefId, declared: Declared<'_>) -> Option<MemberId> {
        let syntax::MemberKind::Property { accessors, .. } = &declared.syntax?.kind else {
            return None;
        };
        let field =
            self.private_field(def, self.text(declared.place.file, accessors.set?.assigned?))?;
        let (property, ty) = (&self.model()[declared.id], self.model()[field].ty);
        // Data is read as the field's type, and `object` does not say what the getter expects.
        (property.is_public && (ty == property.ty || !ty.is_top())).then_some(field)
    }

    /// The private field whose value the public property `id` gives: as it is, as a read-only view,
    /// or unless it is null.
    fn backing_field(&self, def: DefId, id: MemberId) -> Option<MemberId> {
        let property = &self.model()[id];
        let Implementation::Expression(Body { file, mut expression }) = property.implementation
        else {
            return None;
        };
        if property.kind != MemberKind::Property || !property.is_public || property.is_static {
            return None;
        }
        if let ExprKind::Coalesce { left, .. } = self.expression(file, expression).kind {
            expression = left;
        }
        if let ExprKind::Call { callee, arguments } = &self.expression(file, expression).kind
            && let ExprKind::Member { target, name } = &self.expression(file, *callee).kind
            && arguments.is_empty()
            && ["AsReadOnly", "AsEnumerable", "ToList", "ToArray"]
                .contains(&name.identifier.text.as_str())
        {
            expression = *target;
        }
        self.private_field(def, self.own_name(file, expression)?)
    }

    /// The field that a property only reads and writes, so that the two can share a slot.
    pub(super) fn mirrored_field(&self, def: DefId, declared: Declared<'_>) -> Option<MemberId> {
        let syntax::MemberKind::Property { accessors, .. } = &declared.syntax?.kind else {
            return None;
        };
        let field = self.backing_field(def, declared.id)?;
        let (found, property) = (&self.model()[field], &self.model()[declared.id]);
        let syntax::Body::Expression(getter) = accessors.get?.body else { return None };
        let is_plain = self.own_name(declared.place.file, getter).is_some()
            && (accessors.set.is_none() || self.assigned_field(def, declared) == Some(field));
        (is_plain && found.ty == property.ty && found.json_key() == property.json_key())
            .then_some(field)
    }
}
