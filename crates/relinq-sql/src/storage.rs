//! Where a model's entities are stored: the model matched with a database's catalog.

use relinq_base::{Diagnostic, near_names};
use relinq_types::schema::{self, Conversion, Entity, EntityId};
use relinq_types::{Primitive, Types};

use crate::catalog::{self, Catalog, TextForm, find_named};
use crate::plan::computed_as;
use crate::plan::functions::{DURATION_TICKS, Function};
use crate::{Dialect, codes};

/// The table and columns of each entity of one model.
#[derive(Clone, Debug)]
pub struct Storage {
    pub(crate) dialect: Dialect,
    pub(crate) has_uppercase_guids: bool,
    pub(crate) unicode_collation: Option<String>,
    /// By entity. The error says why an entity cannot be read.
    tables: Vec<Result<StoredTable, String>>,
}

#[derive(Clone, Debug)]
pub(crate) struct StoredTable {
    pub(crate) schema: Option<String>,
    pub(crate) name: String,
    /// At the positions of the entity's columns.
    pub(crate) columns: Vec<StoredColumn>,
    /// The entity's key, or else the table's.
    pub(crate) key: Vec<usize>,
    /// The name and type of each column of a type that Relinq does not know.
    pub(crate) unknown_columns: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct StoredColumn {
    pub(crate) name: String,
    pub(crate) is_nullable: bool,
    /// The type that it is stored as, and the type that SQL computes with.
    pub(crate) stored: Primitive,
    pub(crate) ty: Primitive,
    pub(crate) decoding: Decoding,
}

/// How a stored value becomes one that SQL can compute with.
#[derive(Clone, Debug)]
pub(crate) enum Decoding {
    /// By a cast, if the types differ.
    Cast,
    Call(Function),
    /// Each label stands for a value of an enum.
    Labels(Vec<(String, i128)>),
    /// It cannot, for this reason.
    Impossible(String),
}

impl Storage {
    /// Takes the model's word for the names and types of its tables.
    pub fn assumed(types: &Types, dialect: Dialect) -> Self {
        let mut storage = Self::empty(dialect, &Catalog::default());
        for (id, entity) in types.model().schema().entities() {
            let columns =
                entity.columns.iter().map(|it| storage.assumed_column(types, it)).collect();
            let table = StoredTable {
                schema: entity.schema.as_ref().map(ToString::to_string),
                name: entity.table.to_string(),
                columns,
                key: entity.key.clone(),
                unknown_columns: Vec::new(),
            };
            storage.tables.push(obstacle(types, id).map_or(Ok(table), Err));
        }
        storage
    }

    /// Finds the model's tables and columns in `catalog`, or reports each one that is not there.
    pub fn matched(
        types: &Types,
        dialect: Dialect,
        catalog: &Catalog,
    ) -> Result<Self, Vec<Diagnostic>> {
        let (mut storage, mut faults) = (Self::empty(dialect, catalog), Vec::new());
        for (id, entity) in types.model().schema().entities() {
            let table = match (obstacle(types, id), entity.base) {
                (Some(reason), _) => Err(reason),
                (None, Some(base)) => storage.tables[base.index()].clone(),
                (None, None) => storage.matched_table(types, entity, catalog).map_err(|found| {
                    faults.extend(found);
                    String::new()
                }),
            };
            storage.tables.push(table);
        }
        if faults.is_empty() { Ok(storage) } else { Err(faults) }
    }

    pub(crate) fn table(&self, entity: EntityId) -> Result<&StoredTable, &str> {
        self.tables[entity.index()].as_ref().map_err(String::as_str)
    }

    fn empty(dialect: Dialect, catalog: &Catalog) -> Self {
        let mut columns = catalog.tables.iter().flat_map(|table| &table.columns);
        Self {
            dialect,
            // Capitals are what Entity Framework writes.
            has_uppercase_guids: dialect == Dialect::Sqlite
                && !columns.any(|it| it.form == Some(TextForm::LowercaseGuid)),
            unicode_collation: catalog.unicode_collation.clone(),
            tables: Vec::new(),
        }
    }

    fn matched_table(
        &self,
        types: &Types,
        entity: &Entity,
        catalog: &Catalog,
    ) -> Result<StoredTable, Vec<Diagnostic>> {
        let class = types.display(entity.ty);
        let tables = catalog.tables.iter().filter(|table| match &entity.schema {
            Some(schema) if self.dialect == Dialect::Postgres => {
                table.schema.eq_ignore_ascii_case(schema)
            }
            _ => table.is_on_search_path,
        });
        let mut names = std::iter::once(&entity.table).chain(&entity.table_aliases);
        let Some(table) = names.find_map(|name| find_named(tables.clone(), |it| &it.name, name))
        else {
            let message = format!("the database has no table `{}` for `{class}`", entity.table);
            let known = tables.map(|it| it.name.as_str());
            return Err(vec![mismatch(message, &entity.table, known, "`[Table(\"…\")]`")]);
        };
        let (mut columns, mut faults) = (Vec::new(), Vec::new());
        for column in &entity.columns {
            let (name, place) = (&column.name, format!("the table `{}` of `{class}`", table.name));
            let Some(found) = find_named(table.columns.iter(), |it| &it.name, name) else {
                let known = table.columns.iter().map(|it| it.name.as_str());
                let attributes = "`[Column(\"…\")]`, or leave it out with `[NotMapped]`";
                faults.push(mismatch(
                    format!("{place} has no column `{name}`"),
                    name,
                    known,
                    attributes,
                ));
                continue;
            };
            match self.column(types, column, found) {
                Some(stored) => columns.push(stored),
                None => {
                    let (ty, stored) = (types.display(column.ty), &found.type_name);
                    let message = format!(
                        "in {place}, `{name}` is of type `{stored}`, which a `{ty}` cannot hold"
                    );
                    faults.push(Diagnostic::new(codes::SCHEMA_MISMATCH, message));
                }
            }
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        let position = |name: &String| columns.iter().position(|it| it.name == *name);
        let own_key = table.primary_key.iter().map(position).collect::<Option<_>>();
        let unknown = table.columns.iter().filter(|it| it.ty.is_none());
        Ok(StoredTable {
            schema: (!table.is_on_search_path).then(|| table.schema.clone()),
            name: table.name.clone(),
            key: if entity.key.is_empty() {
                own_key.unwrap_or_default()
            } else {
                entity.key.clone()
            },
            unknown_columns: unknown.map(|it| (it.name.clone(), it.type_name.clone())).collect(),
            columns,
        })
    }

    /// The column as Entity Framework would create it.
    fn assumed_column(&self, types: &Types, column: &schema::Column) -> StoredColumn {
        let ty = match column.conversion {
            Conversion::EnumAsText => Some(Primitive::String),
            _ => types.representation(column.ty),
        };
        let form = match ty {
            Some(Primitive::DateOnly) => TextForm::Date,
            Some(Primitive::Guid) => TextForm::UppercaseGuid,
            _ => TextForm::DateTime,
        };
        let (name, is_nullable) = (column.name.to_string(), column.is_nullable);
        let found =
            catalog::Column { name, ty, is_nullable, form: Some(form), ..Default::default() };
        self.column(types, column, &found).unwrap_or_else(|| unusable(&found, "has no type in SQL"))
    }

    /// How to read `found` as `column`, unless their types are at odds.
    fn column(
        &self,
        types: &Types,
        column: &schema::Column,
        found: &catalog::Column,
    ) -> Option<StoredColumn> {
        use Primitive::*;
        let wanted = match types.representation(column.ty) {
            _ if column.conversion == Conversion::Custom => {
                return Some(unusable(found, "has a conversion that only .NET can run"));
            }
            None | Some(Object) => {
                return Some(unusable(found, "has a type that Relinq cannot read"));
            }
            Some(wanted) => wanted,
        };
        let (ty, is_sqlite) = (computed_as(wanted), self.dialect == Dialect::Sqlite);
        let is_number = |ty: Primitive| ty.is_numeric() && ty != Char;
        let is_date = |ty| matches!(ty, DateTime | DateTimeOffset | DateOnly);
        let has_labels = found.ty == Some(String) || !found.labels.is_empty();
        let guids = if self.has_uppercase_guids {
            TextForm::UppercaseGuid
        } else {
            TextForm::LowercaseGuid
        };
        let (stored, decoding) = match (wanted, found.ty) {
            _ if types.as_enum(types.unlifted(column.ty)).is_some() && has_labels => {
                (String, Decoding::Labels(labels(types, column, found)?))
            }
            (TimeSpan | TimeOnly, Some(Long)) => (Long, Decoding::Cast),
            (TimeSpan | TimeOnly, stored)
                if is_sqlite || matches!(stored, Some(TimeSpan | TimeOnly)) =>
            {
                (String, Decoding::Call(DURATION_TICKS))
            }
            (DateTime, _) if is_sqlite && found.form == Some(TextForm::DateTime) => {
                (ty, Decoding::Cast)
            }
            (DateOnly, _) if is_sqlite && found.form == Some(TextForm::Date) => {
                (ty, Decoding::Cast)
            }
            (DateTime | DateTimeOffset | DateOnly, _) if is_sqlite => (String, Decoding::Cast),
            (Guid, _) if is_sqlite && found.form == Some(guids) => (ty, Decoding::Cast),
            (Guid, _) if is_sqlite => {
                let template =
                    if self.has_uppercase_guids { "upper(to_guid(@0))" } else { "to_guid(@0)" };
                (String, Decoding::Call(Function(template, template)))
            }
            (Float, Some(stored)) if is_sqlite && is_number(stored) => (Double, Decoding::Cast),
            (Decimal, Some(String)) if is_sqlite => (String, Decoding::Cast),
            (Decimal, Some(Float | Double)) if is_sqlite => (ty, Decoding::Cast),
            (Double, Some(Float)) if is_sqlite => (ty, Decoding::Cast),
            (Double, None) if is_sqlite => (Long, Decoding::Cast),
            (Bool, Some(stored)) if is_sqlite && is_number(stored) => (ty, Decoding::Cast),
            (String, Some(stored)) if is_sqlite && !is_number(stored) => (ty, Decoding::Cast),
            (_, None) if is_sqlite => (ty, Decoding::Cast),
            // The session's time zone is UTC, so these compare as they are.
            (DateTime | DateTimeOffset, Some(stored)) if is_date(stored) => (ty, Decoding::Cast),
            (String, None | Some(Guid)) => (Object, Decoding::Cast),
            (Guid, Some(String)) => (String, Decoding::Cast),
            (_, Some(stored)) if stored == wanted && ty != Int => (ty, Decoding::Cast),
            (Char, Some(String)) => (ty, Decoding::Cast),
            (_, Some(stored)) if is_number(wanted) && is_number(stored) => (stored, Decoding::Cast),
            _ => return None,
        };
        Some(StoredColumn {
            name: found.name.clone(),
            is_nullable: found.is_nullable,
            stored,
            ty,
            decoding,
        })
    }
}

/// Why the rows of `id` cannot be read, if its classes are spread over several tables.
fn obstacle(types: &Types, id: EntityId) -> Option<String> {
    let schema = types.model().schema();
    let root = schema.root_of(id);
    let is_spread =
        schema.with_subclasses(root).iter().any(|&it| schema[it].table != schema[root].table);
    is_spread.then(|| {
        format!("the subclasses of `{}` have tables of their own", types.display(schema[root].ty))
    })
}

fn unusable(found: &catalog::Column, reason: &str) -> StoredColumn {
    StoredColumn {
        name: found.name.clone(),
        is_nullable: true,
        stored: Primitive::Object,
        ty: Primitive::Object,
        decoding: Decoding::Impossible(format!("the column `{}` {reason}", found.name)),
    }
}

/// The value of each label of an enum that is stored as text.
fn labels(
    types: &Types,
    column: &schema::Column,
    found: &catalog::Column,
) -> Option<Vec<(String, i128)>> {
    let members = types.enum_members(types.unlifted(column.ty));
    let members: Vec<_> = members.map(|(member, value)| (member.name.to_string(), value)).collect();
    if found.labels.is_empty() {
        return Some(members);
    }
    let labelled =
        |label: &String| Some((label.clone(), find_named(members.iter(), |it| &it.0, label)?.1));
    found.labels.iter().map(labelled).collect()
}

fn mismatch<'n>(
    message: String,
    wanted: &str,
    known: impl Iterator<Item = &'n str>,
    attribute: &str,
) -> Diagnostic {
    let help = near_names(wanted, known).map(|question| question + " If so, ").unwrap_or_default();
    Diagnostic::new(codes::SCHEMA_MISMATCH, message)
        .with_help(format!("{help}give its name with {attribute}"))
}
