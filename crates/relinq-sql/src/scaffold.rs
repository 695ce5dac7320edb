//! A model in C# from a database's catalog, as `dotnet ef dbcontext scaffold` would write one.

use std::collections::BTreeMap;

use relinq_types::{Primitive, camel_case};
use rustc_hash::FxHashSet;

use crate::catalog::{Catalog, Column, ForeignKey, Table, find_named, letters};

const HEADER: &str = "using System;
using System.Collections.Generic;
using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json.Serialization;
using Microsoft.EntityFrameworkCore;
";

/// The types that the model's own must not hide.
const RESERVED: [&str; 11] = [
    "DatabaseContext",
    "DateOnly",
    "DateTime",
    "DateTimeOffset",
    "DbContext",
    "Guid",
    "Math",
    "Object",
    "String",
    "TimeOnly",
    "TimeSpan",
];

/// The names that are taken in one scope.
#[derive(Default)]
struct Names(FxHashSet<String>);

impl Names {
    /// `name` if it is free, else with `suffix`, else with that and a number.
    fn claim(&mut self, name: &str, suffix: &str) -> String {
        let numbered = (2..).map(|number| format!("{name}{suffix}{number}"));
        let mut candidates =
            [name.to_owned(), format!("{name}{suffix}")].into_iter().chain(numbered);
        candidates.find(|it| self.0.insert(it.clone())).unwrap_or_default()
    }
}

struct Class<'c> {
    table: &'c Table,
    name: String,
    members: Names,
    /// The property of each column.
    properties: BTreeMap<&'c str, String>,
    lines: Vec<String>,
}

impl Catalog {
    /// The C# of a model with a class for each table, and navigations both ways for each foreign key.
    pub fn to_csharp(&self) -> String {
        let mut types = Names(RESERVED.map(String::from).into_iter().collect());
        let mut classes: Vec<_> =
            self.tables.iter().map(|table| Class::new(table, &mut types)).collect();
        let mut enums = BTreeMap::new();
        for class in &mut classes {
            for column in &class.table.columns {
                let ty = enum_members(column).map(|members| {
                    let name = || (types.claim(&pascal_case(&column.type_name), "Kind"), members);
                    enums.entry((&column.type_name, &column.labels)).or_insert_with(name).0.clone()
                });
                class.add_column(column, ty);
            }
        }
        for (dependent, table) in self.tables.iter().enumerate() {
            for key in &table.foreign_keys {
                relate(&mut classes, dependent, key);
            }
        }

        let mut sets = Names::default();
        let mut text = format!("{HEADER}\npublic class DatabaseContext : DbContext\n{{\n");
        for Class { name, .. } in &classes {
            text += &format!(
                "    public DbSet<{name}> {} {{ get; set; }}\n",
                sets.claim(&plural(name), "")
            );
        }
        text += "}\n";
        text.extend(classes.iter().map(Class::declaration));
        text.extend(
            enums.values().map(|(name, members)| format!("\npublic enum {name} {{ {members} }}\n")),
        );
        text
    }
}

impl<'c> Class<'c> {
    fn new(table: &'c Table, types: &mut Names) -> Self {
        let suffix =
            if table.is_on_search_path { "Row".to_owned() } else { pascal_case(&table.schema) };
        let name = types.claim(&singular(&pascal_case(&table.name)), &suffix);
        let members = Names([name.clone()].into_iter().collect());
        Self { table, name, members, properties: BTreeMap::new(), lines: Vec::new() }
    }

    fn add_column(&mut self, column: &'c Column, enum_name: Option<String>) {
        let wanted = pascal_case(&column.name);
        let name = self.members.claim(&wanted, "Value");
        let (mut attributes, mut naming) = (Vec::new(), Vec::new());
        if self.table.primary_key == [column.name.as_str()] {
            attributes.push("Key".to_owned());
        }
        if find_named(self.table.columns.iter(), |it| &it.name, &name)
            .is_none_or(|it| it.name != column.name)
        {
            naming.push(literal(&column.name));
        }
        naming.extend(
            enum_name.as_ref().map(|_| format!("TypeName = {}", literal(&column.type_name))),
        );
        attributes.extend((!naming.is_empty()).then(|| format!("Column({})", naming.join(", "))));
        // C# lets no member have the name of its class, but clients can still know it by that.
        if wanted == self.name && name == format!("{wanted}Value") {
            attributes.push(format!("JsonPropertyName({})", literal(&camel_case(&wanted))));
        }
        let labelled = (!column.labels.is_empty()).then_some(Primitive::String);
        let Some(ty) = enum_name.or(column.ty.or(labelled).map(|it| it.spelling().to_owned()))
        else {
            let ty = literal(&column.type_name);
            return self
                .lines
                .push(format!("[NotMapped] public object {name} {{ get; set; }} // of type {ty}"));
        };
        self.add(&attributes, &format!("{ty}{}", if column.is_nullable { "?" } else { "" }), &name);
        self.properties.insert(&column.name, name);
    }

    fn add(&mut self, attributes: &[String], ty: &str, name: &str) {
        let attributes = if attributes.is_empty() {
            String::new()
        } else {
            format!("[{}] ", attributes.join(", "))
        };
        self.lines.push(format!("{attributes}public {ty} {name} {{ get; set; }}"));
    }

    /// The properties of `columns`, if each has one.
    fn properties_of(&self, columns: &[String]) -> Option<Vec<String>> {
        columns.iter().map(|it| self.properties.get(it.as_str()).cloned()).collect()
    }

    fn declaration(&self) -> String {
        let Table { name, schema, is_on_search_path, primary_key, .. } = self.table;
        let schema = if *is_on_search_path {
            String::new()
        } else {
            format!(", Schema = {}", literal(schema))
        };
        let key = match self.properties_of(primary_key).as_deref() {
            None | Some([]) => ", Keyless".to_owned(),
            Some([_]) => String::new(),
            Some(key) => format!(
                ", PrimaryKey({})",
                key.iter().map(|it| literal(it)).collect::<Vec<_>>().join(", ")
            ),
        };
        let lines: String = self.lines.iter().flat_map(|line| ["    ", line, "\n"]).collect();
        format!(
            "\n[Table({}{schema}){key}]\npublic class {}\n{{\n{lines}}}\n",
            literal(name),
            self.name
        )
    }
}

/// Adds the two navigations of a foreign key. Attributes can declare only one that refers to a primary key.
fn relate(classes: &mut [Class<'_>], dependent: usize, key: &ForeignKey) -> Option<()> {
    let (own, other) = (&classes[dependent], classes.get(key.target)?);
    let primary_key = &other.table.primary_key;
    other
        .properties_of(primary_key)
        .filter(|it| !it.is_empty() && it.len() == key.columns.len())?;
    let column_for =
        |name| key.columns.get(key.target_columns.iter().position(|it| it == name)?).cloned();
    let columns: Vec<_> = primary_key.iter().map(column_for).collect::<Option<_>>()?;
    let properties = own.properties_of(&columns)?;

    let is_sole = own.table.foreign_keys.iter().filter(|it| it.target == key.target).count() == 1
        && dependent != key.target;
    let is_one_to_one = columns == own.table.primary_key;
    let (own_name, other_name) = (own.name.clone(), other.name.clone());
    let stem = match &properties[..] {
        [only] => only.strip_suffix("Id").or(only.strip_suffix("ID")).unwrap_or(if is_sole {
            ""
        } else {
            only
        }),
        _ => "",
    };
    let reference = classes[dependent]
        .members
        .claim(if stem.is_empty() || is_one_to_one { &other_name } else { stem }, "Navigation");
    let (ty, noun) = if is_one_to_one {
        (format!("{own_name}?"), own_name)
    } else {
        (format!("List<{own_name}>"), plural(&own_name))
    };
    let inverse = classes[key.target]
        .members
        .claim(&if is_sole { noun } else { format!("{stem}{noun}") }, "Navigation");

    let attributes = [
        format!("ForeignKey({})", literal(&properties.join(", "))),
        format!("InverseProperty({})", literal(&inverse)),
    ];
    let is_optional = classes[dependent]
        .table
        .columns
        .iter()
        .any(|it| it.is_nullable && columns.contains(&it.name));
    classes[dependent].add(
        &attributes,
        &format!("{other_name}{}", if is_optional { "?" } else { "" }),
        &reference,
    );
    classes[key.target].add(&[], &ty, &inverse);
    Some(())
}

/// The members of the enum for a column, if it has labels that names can tell apart.
fn enum_members(column: &Column) -> Option<String> {
    let members: Vec<_> = column.labels.iter().map(|label| pascal_case(label)).collect();
    let distinct: FxHashSet<String> = members.iter().map(|it| letters(it).collect()).collect();
    let is_faithful = column
        .labels
        .iter()
        .zip(&members)
        .all(|(label, member)| letters(label).eq(letters(member)));
    (!members.is_empty() && distinct.len() == members.len() && is_faithful)
        .then(|| members.join(", "))
}

/// A C# string.
fn literal(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// `invoice_line` and `INVOICE_LINE` as `InvoiceLine`.
fn pascal_case(name: &str) -> String {
    let is_shouted = !name.chars().any(char::is_lowercase) && name.len() > 2;
    let mut result = String::new();
    for mut word in name.split(|c: char| !c.is_alphabetic() && !c.is_ascii_digit()).map(str::chars)
    {
        result.extend(word.next().into_iter().flat_map(char::to_uppercase));
        result += &if is_shouted { word.as_str().to_lowercase() } else { word.as_str().to_owned() };
    }
    if result.starts_with(char::is_alphabetic) { result } else { format!("_{result}") }
}

/// Endings in the singular and the plural. The first that fits is taken.
const ENDINGS: [(&str, &str); 19] = [
    ("Person", "People"),
    ("Child", "Children"),
    ("Series", "Series"),
    ("News", "News"),
    ("Movie", "Movies"),
    ("ay", "ays"),
    ("ey", "eys"),
    ("oy", "oys"),
    ("y", "ies"),
    ("ss", "sses"),
    ("tus", "tuses"),
    ("ysis", "yses"),
    ("x", "xes"),
    ("tch", "tches"),
    ("nch", "nches"),
    ("sh", "shes"),
    ("us", "us"),
    ("is", "is"),
    ("", "s"),
];

fn singular(noun: &str) -> String {
    let with_ending = |&(one, many): &(&str, &str)| match noun.strip_suffix(many) {
        Some(stem) => Some(format!("{stem}{one}")),
        None => (one.ends_with('s') && noun.ends_with(one)).then(|| noun.to_owned()),
    };
    ENDINGS.iter().find_map(with_ending).unwrap_or_else(|| noun.to_owned())
}

fn plural(noun: &str) -> String {
    let with_ending =
        |&(one, many): &(&str, &str)| Some(format!("{}{many}", noun.strip_suffix(one)?));
    ENDINGS.iter().find_map(with_ending).unwrap_or_default()
}
