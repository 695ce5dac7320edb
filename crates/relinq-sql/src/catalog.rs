//! What a database says of its own tables.

use relinq_types::Primitive;

/// The tables and views of a database. A driver fills it in.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Catalog {
    /// Every table and view.
    pub tables: Vec<Table>,
    /// In PostgreSQL, a collation under which `upper` and `lower` know every alphabet, if the
    /// database's own is not one.
    pub unicode_collation: Option<String>,
}

/// A table or view.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Table {
    /// Its schema.
    pub schema: String,
    /// Its name.
    pub name: String,
    /// Whether its name alone refers to it.
    pub is_on_search_path: bool,
    /// Its columns, in order.
    pub columns: Vec<Column>,
    /// The names of the columns of its primary key.
    pub primary_key: Vec<String>,
    /// Its foreign keys.
    pub foreign_keys: Vec<ForeignKey>,
}

/// A column.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Column {
    /// Its name.
    pub name: String,
    /// The database's name for its type.
    pub type_name: String,
    /// The type that has the same values, if one does.
    pub ty: Option<Primitive>,
    /// The labels of its type in order, if that is an enum.
    pub labels: Vec<String>,
    /// Whether it may hold null.
    pub is_nullable: bool,
    /// In SQLite, the form that a sample of its values all have.
    pub form: Option<TextForm>,
}

/// A form of text that SQLite can compare as it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextForm {
    /// `2024-02-29 09:30:00`, and a fraction without trailing zeros if there is one.
    DateTime,
    /// `2024-02-29`.
    Date,
    /// A GUID with hyphens, in capitals.
    UppercaseGuid,
    /// A GUID with hyphens, in small letters.
    LowercaseGuid,
}

/// Columns that hold the key of a row of another table.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ForeignKey {
    /// Their names.
    pub columns: Vec<String>,
    /// The position of the other table in [`Catalog::tables`].
    pub target: usize,
    /// The names of the columns that they equal.
    pub target_columns: Vec<String>,
}

/// The item called `wanted`: exactly, else in any letter case, else by letters and digits alone.
pub(crate) fn find_named<'t, T>(
    items: impl Iterator<Item = &'t T> + Clone,
    name: impl Fn(&T) -> &str,
    wanted: &str,
) -> Option<&'t T> {
    let tests: [fn(&str, &str) -> bool; 3] =
        [|a, b| a == b, str::eq_ignore_ascii_case, |a, b| letters(a).eq(letters(b))];
    tests.into_iter().find_map(|test| items.clone().find(|item| test(name(item), wanted)))
}

/// The letters and digits of `name`, in lower case.
pub(crate) fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}
