//! What the methods of Entity Framework's builders say of tables, columns and keys.

use relinq_base::Name;
use relinq_syntax::ast::{Argument, ExprId, ExprKind, GenericName};

use super::Mapper;
use super::config::{MemberConfig, Subject, TypeConfig};
use super::fluent::Frame;
use crate::load::context::last_name;
use crate::schema::Conversion;
use crate::{Constant, Type};

/// One of Entity Framework's builders.
#[derive(Clone)]
pub(super) enum Builder {
    Model,
    /// That of an entity, or of a type that an entity owns.
    Type(Scope),
    /// That of the member at this path.
    Property(Subject, Name),
    /// That of every member of this type.
    Convention(Type),
    Discriminator,
    /// That of the relation at this position.
    Relation(usize),
}

/// The class that a builder configures, and where that is stored.
#[derive(Clone)]
pub(super) struct Scope {
    pub(super) subject: Subject,
    pub(super) class: Type,
    /// What stands before a member's name in its path. It is empty unless the class is owned.
    pub(super) prefix: String,
    /// For the elements of an owned collection, the position of their relation to the owner.
    pub(super) ownership: Option<usize>,
}

impl Scope {
    pub(super) fn new(subject: Subject, class: Type) -> Self {
        Self { subject, class, prefix: String::new(), ownership: None }
    }

    fn path(&self, member: &str) -> Name {
        format!("{}{member}", self.prefix).into()
    }
}

/// A call of a method of a builder.
pub(super) struct Call<'a> {
    pub(super) frame: &'a Frame,
    pub(super) name: &'a GenericName,
    pub(super) arguments: &'a [Argument],
}

impl Call<'_> {
    pub(super) fn method(&self) -> &str {
        &self.name.identifier.text
    }

    pub(super) fn argument(&self, position: usize) -> Option<ExprId> {
        self.arguments.get(position).map(|it| it.value)
    }

    /// The argument that is called `name`, or else the unnamed one at `position`.
    fn named(&self, name: &str, position: usize) -> Option<ExprId> {
        let named =
            self.arguments.iter().find(|it| it.name.as_ref().is_some_and(|it| it.text == name));
        named.or(self.arguments.get(position).filter(|it| it.name.is_none())).map(|it| it.value)
    }
}

impl Mapper<'_, '_> {
    /// Applies `call` to `receiver`, and gives the builder that it returns. A method that says nothing
    /// of where data is stored gives `receiver` back.
    pub(super) fn apply(&mut self, receiver: Builder, call: &Call<'_>) -> Option<Builder> {
        match (&receiver, call.method()) {
            (Builder::Model, "Entity") => {
                let builder = self.entity_builder(self.class_argument(call)?);
                self.configure_with_last(call, &builder);
                return Some(builder);
            }
            (Builder::Model, "ApplyConfiguration") => {
                self.apply_configuration(self.class_of(call.frame, call.argument(0)?)?)
            }
            (Builder::Model, "ApplyConfigurationsFromAssembly") => {
                self.apply_all_configurations(call)
            }
            (Builder::Model, "HasDefaultSchema") => {
                self.config.default_schema = self.text_in(call, call.argument(0))
            }
            (Builder::Model, "Ignore") => {
                self.type_mut(Subject::Class(self.class_argument(call)?)).is_ignored = true
            }
            (Builder::Model, "Owned") => {
                self.type_mut(Subject::Class(self.class_argument(call)?)).is_owned = true
            }
            (Builder::Model, "Properties") => {
                return self.class_argument(call).map(Builder::Convention);
            }
            (Builder::Convention(ty), "HaveConversion") => {
                _ = self.config.conversions.insert(*ty, self.conversion(call))
            }
            (Builder::Type(scope), _) => return self.configure_type(scope, call),
            (Builder::Property(subject, path), _) => self.configure_property(*subject, path, call),
            (Builder::Discriminator, "HasValue") => {
                let value = self.constant_in(call.frame, call.arguments.last()?.value);
                let class = self.class_argument(call)?;
                self.entity_builder(class);
                self.type_mut(Subject::Class(class)).discriminator_value = value;
            }
            (&Builder::Relation(position), _) => return self.configure_relation(position, call),
            _ => {}
        }
        Some(receiver)
    }

    pub(super) fn entity_builder(&mut self, class: Type) -> Builder {
        if self.loader.types.definition(class).is_some_and(|def| !def.is_core) {
            self.config.entities.push(class);
        }
        Builder::Type(Scope::new(Subject::Class(class), class))
    }

    fn configure_type(&mut self, scope: &Scope, call: &Call<'_>) -> Option<Builder> {
        let (subject, is_owned) = (scope.subject, !scope.prefix.is_empty());
        match call.method() {
            "ToTable" | "ToView" | "ToJson" if is_owned => {
                let path = scope.prefix.trim_end_matches('.').into();
                self.member_mut(subject, path).exclusion =
                    Some("it is kept in a table or a JSON column of its own");
            }
            "ToTable" | "ToView" => {
                if let Some(table) = self.text_in(call, call.named("name", 0)) {
                    let schema = self.text_in(call, call.named("schema", 1));
                    let config = self.type_mut(subject);
                    (config.table, config.schema) = (Some(table), schema);
                }
            }
            "UseTptMappingStrategy" | "UseTpcMappingStrategy" => {
                self.type_mut(subject).has_table_per_class = true
            }
            "HasKey" if !is_owned => self.type_mut(subject).key = self.member_names(call),
            "HasNoKey" => self.type_mut(subject).key = Some(Vec::new()),
            "HasQueryFilter" => self.type_mut(subject).has_query_filter = true,
            "Ignore" => {
                let path = scope.path(&self.member_name(call)?);
                self.member_mut(subject, path).exclusion = Some("`OnModelCreating` ignores it");
            }
            "Property" | "PrimitiveCollection" | "IndexerProperty" => {
                let path = scope.path(&self.member_name(call)?);
                self.member_mut(subject, path.clone()).is_mapped = true;
                return Some(Builder::Property(subject, path));
            }
            "OwnsOne" | "ComplexProperty" => {
                let name = self.member_name(call)?;
                let (class, path) = (self.member_type(scope.class, &name)?, scope.path(&name));
                let owned = Builder::Type(Scope {
                    prefix: format!("{path}."),
                    ..Scope::new(subject, class)
                });
                self.member_mut(subject, path).is_owned = true;
                if call.arguments.len() == 1 {
                    return Some(owned);
                }
                self.configure_with_last(call, &owned);
            }
            "HasDiscriminator" => {
                let ty = self.class_argument(call).unwrap_or(Type::STRING);
                let name = self.member_name(call).unwrap_or(Name::new_static("Discriminator"));
                self.type_mut(subject).discriminator = Some((name, ty));
                return Some(Builder::Discriminator);
            }
            "HasOne" | "HasMany" | "OwnsMany" if !is_owned => {
                return self.begin_relation(scope, call);
            }
            "WithOwner" => return self.name_owner(scope.ownership?, call),
            // These return builders whose methods have the same names, but mean something else.
            "HasOne" | "HasMany" | "OwnsMany" | "HasIndex" | "HasAlternateKey" | "Navigation" => {
                return None;
            }
            _ => {}
        }
        Some(Builder::Type(scope.clone()))
    }

    fn configure_property(&mut self, subject: Subject, path: &Name, call: &Call<'_>) {
        let (first, conversion) = (
            call.argument(0).and_then(|it| self.constant_in(call.frame, it)),
            self.conversion(call),
        );
        let config = self.member_mut(subject, path.clone());
        match (call.method(), first) {
            ("HasColumnName", Some(Constant::String(name))) => {
                config.column = Some(name.to_string().into())
            }
            ("HasColumnType", Some(Constant::String(name))) => {
                config.column_type = Some(name.to_string().into())
            }
            ("HasConversion", _) => config.conversion = Some(conversion),
            ("IsRequired", value) => config.is_required = value != Some(Constant::Bool(false)),
            _ => {}
        }
    }

    /// What `HasConversion` makes of a value.
    fn conversion(&self, call: &Call<'_>) -> Conversion {
        let written = call.name.type_arguments.first().or_else(|| {
            match self.kind_in(call.frame, call.argument(0)?) {
                ExprKind::New { ty: Some(ty), .. } | ExprKind::TypeOf(ty) => Some(ty),
                _ => None,
            }
        });
        let takes_lambdas = call
            .argument(0)
            .is_some_and(|it| matches!(self.kind_in(call.frame, it), ExprKind::Lambda { .. }));
        match written.filter(|_| !takes_lambdas) {
            Some(ty)
                if matches!(last_name(ty), Some("string" | "String" | "EnumToStringConverter")) =>
            {
                Conversion::EnumAsText
            }
            Some(ty)
                if self
                    .type_in(call.frame, ty)
                    .and_then(Type::primitive)
                    .is_some_and(|it| it.is_integer()) =>
            {
                Conversion::None
            }
            _ if call.argument(0).is_some_and(|it| self.is_to_string(call.frame, it)) => {
                Conversion::EnumAsText
            }
            _ => Conversion::Custom,
        }
    }

    /// Whether `id` is `v => v.ToString()`.
    fn is_to_string(&self, frame: &Frame, id: ExprId) -> bool {
        let ExprKind::Lambda { body, .. } = *self.kind_in(frame, id) else { return false };
        let ExprKind::Call { callee, arguments } = self.kind_in(frame, body) else { return false };
        matches!(self.kind_in(frame, *callee), ExprKind::Member { target, name }
            if name.identifier.text == "ToString" && arguments.is_empty() && matches!(self.kind_in(frame, *target), ExprKind::Name(_)))
    }

    /// Gives `builder` to the last argument, if that is a function.
    pub(super) fn configure_with_last(&mut self, call: &Call<'_>, builder: &Builder) {
        if let Some(last) = call.arguments.last() {
            self.invoke(call.frame, last.value, builder.clone());
        }
    }

    /// The members that the arguments name: `x => x.A`, `x => new { x.A, x.B }` or `"A", "B"`.
    pub(super) fn member_names(&mut self, call: &Call<'_>) -> Option<Vec<Name>> {
        let is_type =
            |it: &&Argument| matches!(self.kind_in(call.frame, it.value), ExprKind::TypeOf(_));
        let arguments: Vec<_> =
            call.arguments.iter().filter(|it| !is_type(it)).map(|it| it.value).collect();
        let ExprKind::Lambda { body, .. } = *self.kind_in(call.frame, *arguments.first()?) else {
            return arguments.into_iter().map(|it| self.text_in(call, Some(it))).collect();
        };
        let name = |id| match self.kind_in(call.frame, id) {
            ExprKind::Member { name, .. } => Some(name.identifier.text.clone()),
            _ => None,
        };
        match self.kind_in(call.frame, body) {
            ExprKind::Object(members) => members.iter().map(|it| name(it.value)).collect(),
            _ => name(body).map(|name| vec![name]),
        }
    }

    /// The member that the first argument names.
    pub(super) fn member_name(&mut self, call: &Call<'_>) -> Option<Name> {
        self.member_names(&Call { arguments: call.arguments.get(..1)?, ..*call })?.pop()
    }

    pub(super) fn member_type(&self, class: Type, name: &str) -> Option<Type> {
        let types = &self.loader.types;
        let member =
            types.member_in(class, self.loader.find_member(types.as_named(class)?.0, name)?)?;
        Some(types.unlifted(types.result_type(&member)))
    }

    /// The `T` of `Method<T>(…)` or of `Method(typeof(T), …)`.
    pub(super) fn class_argument(&self, call: &Call<'_>) -> Option<Type> {
        match (
            call.name.type_arguments.first(),
            call.argument(0).map(|it| self.kind_in(call.frame, it)),
        ) {
            (Some(ty), _) | (None, Some(ExprKind::TypeOf(ty))) => self.type_in(call.frame, ty),
            _ => None,
        }
    }

    pub(super) fn text_in(&mut self, call: &Call<'_>, argument: Option<ExprId>) -> Option<Name> {
        let Constant::String(text) = self.constant_in(call.frame, argument?)? else { return None };
        Some(text.to_string().into())
    }

    pub(super) fn type_mut(&mut self, subject: Subject) -> &mut TypeConfig {
        self.config.types.entry(subject).or_default()
    }

    fn member_mut(&mut self, subject: Subject, path: Name) -> &mut MemberConfig {
        self.type_mut(subject).members.entry(path).or_default()
    }
}
