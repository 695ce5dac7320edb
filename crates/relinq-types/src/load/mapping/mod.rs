//! Working out the [`Schema`] of a model, by the rules of Entity Framework Core.
//!
//! Fluent calls and attributes fill a [`Config`]. Conventions then decide what it leaves open: first
//! the entities with their columns and keys, then the relations between them.

mod annotations;
mod builders;
mod columns;
mod config;
mod entities;
mod fluent;
mod foreign_keys;
mod many_to_many;
mod relation_builders;
mod relations;
mod storage;

use relinq_base::Name;
use relinq_syntax::ast::ExprId;
use rustc_hash::{FxHashMap, FxHashSet};

use self::config::Config;
use super::Loader;
use crate::schema::{Column, Conversion, Entity, EntityId, Mapping, Property, Schema};
use crate::{FileId, Member, MemberId, MemberKind, Type};

/// A schema while it is worked out. Until [`finish`](Self::finish), an entity has only the properties
/// that it does not inherit, and only the root of a hierarchy has the columns and the key.
struct Mapper<'l, 's> {
    loader: &'l mut Loader<'s>,
    context: Type,
    config: Config,
    schema: Schema,
    /// The members of the context that are collections of each class.
    sets: FxHashMap<Type, Vec<MemberId>>,
    shadows: Vec<Shadow>,
    /// The methods that take one of Entity Framework's builders, by their names.
    configurers: FxHashMap<Name, Vec<fluent::Method<'s>>>,
    calls_read: usize,
    /// The bodies that are being read, which a recursive call skips.
    methods_open: FxHashSet<(FileId, ExprId)>,
    /// How many more properties owned types may add. They can nest to an exponential number.
    owned_budget: usize,
}

/// A column that no member of the class stands for.
struct Shadow {
    entity: EntityId,
    name: Name,
    column: usize,
}

impl Loader<'_> {
    pub(super) fn map_entities(&mut self) {
        let Some(context) =
            self.model().context.filter(|_| !self.model().is_inferred && !self.is_over_limit())
        else {
            return;
        };
        let mut mapper = Mapper {
            loader: self,
            context,
            config: Config::default(),
            schema: Schema::default(),
            sets: FxHashMap::default(),
            shadows: Vec::new(),
            configurers: FxHashMap::default(),
            calls_read: 0,
            methods_open: FxHashSet::default(),
            owned_budget: 1 << 16,
        };
        mapper.read_fluent_calls();
        mapper.find_entities();
        mapper.find_relations();
        mapper.prepare_storage();
        let schema = mapper.finish();
        self.model_mut().schema = schema;
        self.mark_links();
    }

    /// The instance fields and properties of `ty`, inherited ones first. Of those with one name, only
    /// the most derived is kept.
    fn data_members(&self, ty: Type) -> Vec<(MemberId, Type)> {
        let Some((def, _)) = self.types.as_named(ty) else { return Vec::new() };
        let lineage: Vec<_> = self.lineage(def).collect();
        let members = lineage.into_iter().rev().flat_map(|def| &self.model()[def].members);
        let members = members.copied().filter(|&id| {
            let Member { kind, is_static, .. } = &self.model()[id];
            matches!(kind, MemberKind::Field | MemberKind::Property) && !is_static
        });
        let visible = crate::client::last_of_each(members, |&id| self.model()[id].name.clone());
        let typed = |id| Some((id, self.types.result_type(&self.types.member_in(ty, id)?)));
        visible.into_iter().filter_map(typed).collect()
    }

    /// The slot that holds the value of a member: its own or its backing field's.
    fn slot_behind(&self, id: MemberId) -> Option<usize> {
        let member = &self.model()[id];
        member.slot().or_else(|| self.model()[member.backing_field?].slot())
    }
}

impl Mapper<'_, '_> {
    fn entity_mut(&mut self, id: EntityId) -> &mut Entity {
        &mut self.schema.entities[id.index()]
    }

    fn entity_ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.schema.entities.len()).map(EntityId::at)
    }

    /// `id` and its base entities, nearest first.
    fn with_bases(&self, id: EntityId) -> impl Iterator<Item = EntityId> {
        std::iter::successors(Some(id), |&id| self.schema[id].base)
    }

    /// The entity that has the columns and the key of `id`.
    fn root(&self, id: EntityId) -> &Entity {
        &self.schema[self.schema.root_of(id)]
    }

    fn class_name(&self, ty: Type) -> Name {
        self.loader.types.definition(ty).map(|def| def.name.clone()).unwrap_or_default()
    }

    /// The columns that `id` declares or inherits, each with the name of its member.
    fn named_columns(&self, id: EntityId) -> impl Iterator<Item = (&Name, usize)> {
        self.with_bases(id).flat_map(|id| {
            let declared = self.schema[id].properties.iter().filter_map(|it| match it.mapping {
                Mapping::Column(column) => Some((&it.name, column)),
                _ => None,
            });
            let shadows = self.shadows.iter().filter(move |it| it.entity == id);
            declared.chain(shadows.map(|it| (&it.name, it.column)))
        })
    }

    fn column_named(&self, id: EntityId, name: &str) -> Option<usize> {
        self.named_columns(id).find(|(found, _)| *found == name).map(|(_, column)| column)
    }

    fn add_column(&mut self, id: EntityId, mut column: Column) -> usize {
        // The rows of the other classes in the table have no value for it.
        column.is_nullable |= self.schema[id].base.is_some();
        let columns = &mut self.entity_mut(self.schema.root_of(id)).columns;
        columns.push(column);
        columns.len() - 1
    }

    fn add_shadow(
        &mut self,
        entity: EntityId,
        name: Name,
        ty: Type,
        conversion: Conversion,
    ) -> usize {
        let config = self.config.member(self.config_of(entity), &name);
        let column = Column {
            name: config.column.unwrap_or_else(|| name.clone()),
            ty,
            is_nullable: self.loader.types.admits_null(ty) && !config.is_required,
            conversion,
        };
        let column = self.add_column(entity, column);
        self.shadows.push(Shadow { entity, name, column });
        column
    }

    /// Gives every entity what it inherits. Base entities come first, so they are complete by then.
    fn finish(mut self) -> Schema {
        for id in self.entity_ids() {
            let mut properties = std::mem::take(&mut self.entity_mut(id).properties);
            self.fill_slots(&mut properties);
            if let Some(base) = self.schema[id].base {
                let Entity { columns, key, properties: inherited, .. } = self.schema[base].clone();
                properties.splice(..0, inherited);
                let entity = self.entity_mut(id);
                (entity.columns, entity.key) = (columns, key);
            }
            self.entity_mut(id).properties = properties;
        }
        self.schema
    }

    /// This comes last, since shadow columns move slots.
    fn fill_slots(&self, properties: &mut [Property]) {
        for property in properties {
            property.slot = self.loader.slot_behind(property.member);
            if let Mapping::Owned(parts) = &mut property.mapping {
                self.fill_slots(parts);
            }
        }
    }
}
