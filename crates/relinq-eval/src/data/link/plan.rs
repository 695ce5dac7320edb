//! Deciding which navigations are linked and by which slots, and why the others cannot be.

use relinq_base::{Diagnostic, Name};
use relinq_types::schema::{Column, Entity, EntityId, Join, Mapping, Schema};
use relinq_types::{DefId, Dispatch, MemberId, Type, Types};
use rustc_hash::FxHashMap;

use super::BySlot;
use super::index::{Key, Link, Rows, Through};
use super::survey::{Stored, empty_navigations, stored_navigations};
use crate::codes;
use crate::value::{Object, Value, scalar_equals};

#[derive(Default)]
pub(super) struct Plan {
    pub(super) links: Vec<Link>,
    /// The link that goes in each slot.
    pub(super) placed: BySlot<Value>,
    pub(super) warnings: FxHashMap<MemberId, Diagnostic>,
}

impl Plan {
    pub(super) fn new(types: &Types, context: &Value) -> Self {
        let navigations = stored_navigations(types);
        let planner = Planner { types, schema: types.model().schema(), context };
        let (mut plan, mut decided) = (Self::default(), FxHashMap::default());
        for (class, slots) in empty_navigations(types, &navigations, context) {
            for (slot, position) in slots {
                let link = decided
                    .entry(position)
                    .or_insert_with(|| plan.add(&planner, &navigations[position]));
                plan.placed.entry(class).or_default().extend(link.clone().map(|link| (slot, link)));
            }
        }
        for (id, entity) in planner.schema.entities() {
            let warning = planner.misread_subclass(id);
            plan.warnings
                .extend(entity.sets.iter().filter_map(|&set| Some((set, warning.clone()?))));
        }
        plan
    }

    /// The link for a navigation that no row holds, if it can have one.
    fn add(&mut self, planner: &Planner<'_>, stored: &Stored<'_>) -> Option<Value> {
        let link = planner.link(stored);
        let gap = link
            .as_ref()
            .map_or_else(|reason| Some(reason.clone()), |link| planner.gap(stored, link));
        if let Some(reason) = gap {
            let name = format!("{}.{}", planner.class(stored.entity), stored.property.name);
            let nothing = if stored.navigation.is_collection { "empty" } else { "null" };
            let message = format!(
                "`{name}` is {nothing} in every row: the data does not nest it, and it cannot be linked"
            );
            let warning =
                Diagnostic::warning(codes::UNLINKED_NAVIGATION, message).with_help(reason);
            let (model, member) = (planner.types.model(), stored.property.member);
            let overridden =
                if let Dispatch::Override(root) = model[member].dispatch { root } else { member };
            let class = planner.types.definition(planner.schema[stored.entity].ty);
            let field = class.map_or(member, |def| def.stored[stored.slot]);
            self.warnings.extend([member, overridden, field].map(|it| (it, warning.clone())));
        }
        // With no rows to lead to, a reference is null either way, and results go on showing that.
        let link =
            link.ok().filter(|it| it.collection.is_some() || planner.has_rows(&it.targets))?;
        self.links.push(link);
        Some(Value::link(self.links.len() - 1))
    }
}

/// Its errors are clauses that say why there is no link, and what would make one.
struct Planner<'a> {
    types: &'a Types,
    schema: &'a Schema,
    context: &'a Value,
}

impl Planner<'_> {
    fn link(&self, stored: &Stored<'_>) -> Result<Link, String> {
        let (source, target) = (stored.entity, stored.navigation.target);
        let targets = self.rows(target)?;
        let (own, theirs, through) = match stored.navigation.join.as_ref()? {
            Join::ToPrincipal(key) => (&key.columns, &key.principal_columns, None),
            Join::ToDependents(key) => (&key.principal_columns, &key.columns, None),
            Join::ManyToMany { through, to_source, to_target } => {
                let through = Through {
                    rows: self.rows(*through)?,
                    source_slots: self.slots(*through, &to_source.columns)?,
                    target_slots: self.slots(*through, &to_target.columns)?,
                };
                (&to_source.principal_columns, &to_target.principal_columns, Some(through))
            }
        };
        Ok(Link {
            name: format!("{}.{}", self.class(source), stored.property.name),
            source_slots: self.slots(source, own)?,
            targets,
            target_slots: self.slots(target, theirs)?,
            through,
            collection: stored
                .navigation
                .is_collection
                .then(|| self.collection(stored))
                .transpose()?,
        })
    }

    /// What the data lacks for `link` to lead anywhere.
    fn gap(&self, stored: &Stored<'_>, link: &Link) -> Option<String> {
        let no_rows = |id: EntityId, rows: &Rows| {
            let table = self.schema[id]
                .sets
                .first()
                .map_or(&self.schema[id].table, |&set| &self.types.model()[set].name);
            (!self.has_rows(rows)).then(|| {
                format!("the data has no rows of `{}`; give them as `{table}`", self.class(id))
            })
        };
        let no_keys = |id: EntityId, columns: &[usize]| {
            let (rows, slots) = (self.rows(id).ok()?, self.slots(id, columns).ok()?);
            let is_unset = rows
                .of(self.types, self.context)
                .all(|row| Key::of(row, &slots).is_none_or(|key| key.is_default()));
            let names: Vec<_> =
                columns.iter().map(|&it| self.schema[id].columns[it].name.as_str()).collect();
            (is_unset && self.has_rows(&rows)).then(|| {
                format!(
                    "no row of `{}` has a value for the foreign key `{}`; if another member is the key, name it with `[ForeignKey]`",
                    self.class(id),
                    names.join("`, `")
                )
            })
        };
        let target = stored.navigation.target;
        no_rows(target, &link.targets).or_else(|| match stored.navigation.join.as_ref().ok()? {
            Join::ToPrincipal(key) => no_keys(stored.entity, &key.columns),
            Join::ToDependents(key) => no_keys(target, &key.columns),
            Join::ManyToMany { through, to_source, to_target } => {
                no_rows(*through, &link.through.as_ref()?.rows)
                    .or_else(|| no_keys(*through, &to_source.columns))
                    .or_else(|| no_keys(*through, &to_target.columns))
            }
        })
    }

    fn rows(&self, id: EntityId) -> Result<Rows, String> {
        let (class, entity) = (self.class(id), &self.schema[id]);
        let rows = Rows { ty: entity.ty, sets: self.schema.row_slots(id) };
        let is_filled = |&&set: &&usize| self.has_rows(&Rows { ty: entity.ty, sets: vec![set] });
        if rows.sets.is_empty() {
            Err(format!(
                "`ctx` has no rows of `{class}`; give its class a `DbSet` or a list of them"
            ))
        } else if entity.row_slots.iter().filter(is_filled).count() > 1 {
            Err(format!("`ctx` has several collections of `{class}`; use `Join` to choose one"))
        } else {
            Ok(rows)
        }
    }

    /// A warning, if the discriminator column of a row names another class than the row was read as.
    fn misread_subclass(&self, id: EntityId) -> Option<Diagnostic> {
        let entity = &self.schema[id];
        let column = entity.discriminator.as_ref()?.column;
        let (slot, Column { name, ty, .. }) =
            (self.slots(id, &[column]).ok()?[0], &entity.columns[column]);
        let rows = Rows { ty: entity.ty, sets: entity.row_slots.clone() };
        let subclass = self.schema.with_subclasses(id).into_iter().skip(1).find(|&it| {
            let Entity { discriminator: Some(own), ty: class, .. } = &self.schema[it] else {
                return false;
            };
            let value = Value::from_constant(self.types, *ty, &own.value);
            let names_it = |row: &Object| scalar_equals(&row.slots()[slot], &value) == Some(true);
            rows.of(self.types, self.context).any(|row| row.ty() != *class && names_it(row))
        })?;
        let (base, subclass) = (self.class(id), self.class(subclass));
        let message = format!(
            "the column `{name}` says that some rows are a `{subclass}`, but they are read as a `{base}`"
        );
        let help = format!("give them `\"$type\": \"{subclass}\"` as their first key");
        Some(Diagnostic::warning(codes::DATA_MISMATCH, message).with_help(help))
    }

    fn has_rows(&self, rows: &Rows) -> bool {
        rows.of(self.types, self.context).next().is_some()
    }

    /// The slots in which a row of `id` has the values of `columns`.
    fn slots(&self, id: EntityId, columns: &[usize]) -> Result<Vec<usize>, String> {
        let entity = &self.schema[id];
        let slot = |&column: &usize| {
            let property = entity
                .properties
                .iter()
                .find(|it| matches!(it.mapping, Mapping::Column(it) if it == column));
            // A join table without a class has a slot for each column.
            let slot = if entity.ty == Type::OBJECT {
                Some(column)
            } else {
                property.and_then(|it| it.slot)
            };
            slot.ok_or_else(|| {
                let (class, name) = (self.class(id), &entity.columns[column].name);
                format!("`{class}` has no member that holds the key `{name}`; add one, or name another with `[ForeignKey]`")
            })
        };
        columns.iter().map(slot).collect()
    }

    /// The run-time type of a collection navigation.
    fn collection(&self, stored: &Stored<'_>) -> Result<Type, String> {
        let declared = self.types.slot_types(self.schema[stored.entity].ty)[stored.slot];
        let ty = self.types.concrete_type(declared);
        let is_plain =
            self.types.definition(ty).is_none_or(|def| def.is_core && def.stored.is_empty());
        if is_plain && !self.types.derives_from(ty, DefId::IGROUPING) {
            return Ok(ty);
        }
        Err(format!(
            "a `{}` cannot be filled from keys; declare it as an `ICollection<T>`",
            self.types.brief(declared)
        ))
    }

    fn class(&self, id: EntityId) -> &Name {
        let entity = &self.schema[id];
        self.types
            .definition(entity.ty)
            .filter(|def| !def.is_core)
            .map_or(&entity.table, |def| &def.name)
    }
}
