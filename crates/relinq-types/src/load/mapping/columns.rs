//! How each member of an entity is stored: in a column, in those of an owned type, or in other rows.

use super::Mapper;
use super::config::MemberConfig;
use crate::schema::{Column, Conversion, EntityId, Mapping, Navigation, Property};
use crate::{DefKind, Type};
use relinq_base::Name;
use rustc_hash::FxHashSet;

const DEEPEST_OWNED: usize = 8;

/// The SQL types in which an enum is kept as its number contain one of these.
const NUMBER_TYPES: [&str; 6] = ["int", "num", "dec", "bit", "serial", "real"];

/// Whose members are being mapped: an entity's own, or those of a type that it owns.
struct Owner {
    entity: EntityId,
    /// The entity's class, and then the owned types on the way.
    types: Vec<Type>,
    /// What stands before the name of a member in its path: `Address.`.
    prefix: String,
}

impl Mapper<'_, '_> {
    pub(super) fn map_properties(&mut self, entity: EntityId) -> Vec<Property> {
        self.map_members(&Owner {
            entity,
            types: vec![self.schema[entity].ty],
            prefix: String::new(),
        })
    }

    fn map_members(&mut self, owner: &Owner) -> Vec<Property> {
        let is_owned = owner.types.len() > 1;
        let bases = self.with_bases(owner.entity).skip(1).filter(|_| !is_owned);
        let inherited: FxHashSet<_> =
            bases.flat_map(|id| &self.schema[id].properties).map(|it| it.name.clone()).collect();
        let class = owner.types[owner.types.len() - 1];
        let mut properties = Vec::new();
        for (member, ty, config) in
            self.mapped_members(self.config_of(owner.entity), &owner.prefix, class)
        {
            let name = self.loader.model()[member].name.clone();
            if !inherited.contains(&name) {
                self.add_data_aliases(member, &config, class);
                let mapping = self.map_member(owner, &name, ty, config);
                properties.push(Property { name, member, ty, slot: None, mapping });
            }
        }
        properties
    }

    fn map_member(
        &mut self,
        owner: &Owner,
        name: &Name,
        ty: Type,
        config: MemberConfig,
    ) -> Mapping {
        let unmapped = |reason: &str| Mapping::Unmapped(reason.to_owned());
        let types = &self.loader.types;
        let plain = types.unlifted(ty);
        let conversion = config.conversion.or(self.config.conversions.get(&plain).copied());
        let is_scalar = |ty: Type| types.representation(ty).is_some() || ty.is_top();
        if let Some(reason) = config.exclusion {
            return unmapped(reason);
        } else if conversion.is_some()
            || is_scalar(ty)
            || types.element_type(ty).is_some_and(is_scalar)
        {
            let column = self.describe_column(owner, name, ty, conversion, config);
            return Mapping::Column(self.add_column(owner.entity, column));
        }
        let is_composite = types.definition(plain).is_some_and(|def| {
            !def.is_core && matches!(def.kind, DefKind::Class | DefKind::Struct)
        });
        let is_collection = types.element_type(ty).is_some();
        let class = self.class_in(ty).filter(|_| is_collection || !config.is_owned);
        match class.and_then(|(class, _)| self.schema.entity_of(class)) {
            Some(_) if owner.types.len() > 1 => unmapped("it is a navigation within an owned type"),
            Some(target) => {
                Mapping::Navigation(Navigation { target, is_collection, join: Err(String::new()) })
            }
            None if is_collection => {
                unmapped("its elements are not entities, since they have no key")
            }
            None if !is_composite => unmapped("no column can hold its type"),
            None if self.type_config(plain).is_ignored => unmapped("its class is not mapped"),
            None if owner.types.contains(&plain) => {
                unmapped("its type holds itself, and has no key")
            }
            None if owner.types.len() > DEEPEST_OWNED || self.owned_budget == 0 => {
                unmapped("its owned types have too many members")
            }
            None => {
                let types = [&owner.types[..], &[plain]].concat();
                let prefix = format!("{}{name}.", owner.prefix);
                let parts = self.map_members(&Owner { entity: owner.entity, types, prefix });
                self.owned_budget = self.owned_budget.saturating_sub(parts.len());
                Mapping::Owned(parts)
            }
        }
    }

    fn describe_column(
        &self,
        owner: &Owner,
        name: &Name,
        ty: Type,
        conversion: Option<Conversion>,
        config: MemberConfig,
    ) -> Column {
        let types = &self.loader.types;
        let is_enum = types.as_enum(types.unlifted(ty)).is_some();
        let is_text = config.column_type.is_some_and(|sql_type| {
            !NUMBER_TYPES.iter().any(|part| sql_type.to_lowercase().contains(part))
        });
        let conversion = match conversion {
            Some(Conversion::EnumAsText) if types.unlifted(ty) == Type::STRING => Conversion::None,
            Some(Conversion::EnumAsText) if !is_enum => Conversion::Custom,
            None if is_enum && is_text => Conversion::EnumAsText,
            other => other.unwrap_or_default(),
        };
        let name = config.column.unwrap_or_else(|| {
            let name = Name::from(format!("{}{name}", owner.prefix.replace('.', "_")));
            let entity = &self.schema[owner.entity];
            // Two subclasses in one table may each declare a member of this name.
            if entity.base.is_some()
                && self.root(owner.entity).columns.iter().any(|it| it.name == name)
            {
                format!("{}_{name}", self.class_name(entity.ty)).into()
            } else {
                name
            }
        });
        let is_optional = types.admits_null(ty) && !config.is_required;
        Column { name, ty, is_nullable: is_optional || owner.types.len() > 1, conversion }
    }
}
