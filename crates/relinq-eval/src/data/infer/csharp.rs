//! Writing shapes as the C# that a person would have written for them.

use std::collections::{HashMap, VecDeque};
use std::fmt::Write;

use relinq_read::shape::{Fields, Scalar, Shape, ShapeType, Shapes};
use relinq_types::Model;

use super::primitive;

const USINGS: &str = "using System;\nusing System.Collections.Generic;\n";
const JSON_USING: &str = "using System.Text.Json.Serialization;\n";

/// C#'s reserved words (§6.4.4), which are names only after `@`.
const KEYWORDS: &str = "abstract as base bool break byte case catch char checked class const continue decimal \
    default delegate do double else enum event explicit extern false finally fixed float for foreach goto if \
    implicit in int interface internal is lock long namespace new null object operator out override params \
    private protected public readonly ref return sbyte sealed short sizeof stackalloc static string struct \
    switch this throw true try typeof uint ulong unchecked unsafe ushort using virtual void volatile while";

/// The context class and the classes that it holds.
pub(super) fn declarations(shapes: &Shapes) -> String {
    let mut writer =
        Writer { shapes, class_names: Names::default(), waiting: VecDeque::new(), renames: false };
    let ShapeType::Object(root) = shapes.type_of(Shapes::ROOT) else { return String::new() };
    let context = if root.contains_key("DataContext") { "Data_Context" } else { "DataContext" };
    writer.waiting.push_back((context.into(), root));
    let mut classes = String::new();
    while let Some((name, fields)) = writer.waiting.pop_front() {
        writer.write_class(&mut classes, &name, fields);
    }
    [USINGS, if writer.renames { JSON_USING } else { "" }, &classes].concat()
}

struct Writer<'s> {
    shapes: &'s Shapes,
    class_names: Names,
    waiting: VecDeque<(String, &'s Fields)>,
    /// Whether any member is not named as its key.
    renames: bool,
}

impl<'s> Writer<'s> {
    fn write_class(&mut self, out: &mut String, class: &str, fields: &Fields) {
        // A key that is an identifier keeps its name, whichever key comes first.
        let mut names = Names(
            fields
                .keys()
                .filter(|key| is_identifier(key))
                .map(|key| (key.to_string(), 1))
                .collect(),
        );
        let _ = writeln!(out, "\npublic class {class}\n{{");
        for (key, &shape) in fields {
            let name = if is_identifier(key) {
                key.to_string()
            } else {
                names.claim(identifier_like(key), "_")
            };
            if name != *key {
                self.renames = true;
                let _ = writeln!(out, "    [JsonPropertyName({})]", literal(key));
            }
            let escape = if KEYWORDS.split(' ').any(|keyword| keyword == name) { "@" } else { "" };
            let ty = self.type_of(shape, &pascal_case(&name));
            let _ = writeln!(out, "    public {ty} {escape}{name} {{ get; set; }}");
        }
        out.push_str("}\n");
    }

    /// The type of `shape`, whose class, if it needs one, is called after `noun`.
    fn type_of(&mut self, shape: Shape, noun: &str) -> String {
        match self.shapes.type_of(shape) {
            ShapeType::Mixed => "dynamic".into(),
            ShapeType::Scalar(scalar) => {
                let is_lifted = scalar != Scalar::String && self.shapes.has_null(shape);
                format!("{}{}", primitive(scalar).spelling(), if is_lifted { "?" } else { "" })
            }
            ShapeType::Array(element) => {
                format!("List<{}>", self.type_of(element, &singular(noun)))
            }
            ShapeType::Dictionary(value) => {
                format!("Dictionary<string, {}>", self.type_of(value, &singular(noun)))
            }
            ShapeType::Object(fields) => {
                let name = self.class_name(noun, fields);
                self.waiting.push_back((name.clone(), fields));
                name
            }
        }
    }

    /// A class must not hide a type of the core library, pass for the context, or share its name
    /// with one of its members.
    fn class_name(&mut self, noun: &str, fields: &Fields) -> String {
        let core = Model::core();
        let is_taken = |name: &str| {
            !core.definitions_named(name).is_empty()
                || core.is_namespace(name)
                || name.ends_with("Context")
        };
        let wanted = if is_taken(noun) || fields.contains_key(noun) {
            format!("{noun}Item")
        } else {
            noun.into()
        };
        loop {
            let name = self.class_names.claim(wanted.clone(), "");
            if !is_taken(&name) && !fields.contains_key(name.as_str()) {
                return name;
            }
        }
    }
}

/// The names in use, each with the last number that was put after it.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    /// `wanted`, or that with the first number that makes it new.
    fn claim(&mut self, wanted: String, joint: &str) -> String {
        let mut name = wanted.clone();
        while self.0.contains_key(&name) {
            let number = self.0.entry(wanted.clone()).or_default();
            *number += 1;
            name = format!("{wanted}{joint}{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

fn is_identifier(key: &str) -> bool {
    key.starts_with(is_start) && key.chars().all(unicode_ident::is_xid_continue)
}

fn is_start(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

/// `US Gross` as `US_Gross`, and `2020` as `_2020`.
fn identifier_like(key: &str) -> String {
    let words: Vec<_> =
        key.split(|c| !unicode_ident::is_xid_continue(c)).filter(|word| !word.is_empty()).collect();
    let name = words.join("_");
    if name.starts_with(is_start) { name } else { format!("_{name}") }
}

fn pascal_case(name: &str) -> String {
    let capitalized = |word: &str| {
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        first.to_ascii_uppercase() + rest
    };
    let joined: String = name.split('_').map(capitalized).collect();
    if joined.starts_with(is_start) { joined } else { format!("Item{joined}") }
}

/// What one of several is called, for the commonest English plurals.
fn singular(noun: &str) -> String {
    const ENDINGS: [(&str, &str); 11] = [
        ("ovies", "ovie"),
        ("eries", "eries"),
        ("ies", "y"),
        ("sses", "ss"),
        ("tuses", "tus"),
        ("xes", "x"),
        ("ches", "ch"),
        ("ss", "ss"),
        ("us", "us"),
        ("is", "is"),
        ("s", ""),
    ];
    let changed = ENDINGS
        .iter()
        .find_map(|(plural, one)| Some(format!("{}{one}", noun.strip_suffix(plural)?)));
    changed.unwrap_or_else(|| noun.into())
}

/// `text` as a C# string literal.
fn literal(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() || c.is_whitespace() && c != ' ' => {
                quoted += &format!("\\u{:04X}", u32::from(c))
            }
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
