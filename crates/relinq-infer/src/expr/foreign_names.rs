//! Names that people expect from JavaScript or .NET, and what to write instead.
//!
//! A help names a .NET member only where that gives JavaScript's answer. Otherwise it points to `ecma`.

/// JavaScript's members, and the .NET members that give the same answer.
const SAME_MEMBERS: &[(&str, &[&str])] = &[
    ("filter", &["Where"]),
    ("map", &["Select"]),
    ("flatMap", &["SelectMany"]),
    ("length", &["Length", "Count"]),
    ("Length", &["Count"]),
    ("size", &["Count"]),
    ("includes", &["Contains"]),
    ("has", &["ContainsKey", "Contains"]),
    ("some", &["Any"]),
    ("every", &["All"]),
    ("toLowerCase", &["ToLower"]),
    ("toUpperCase", &["ToUpper"]),
    ("replaceAll", &["Replace"]),
    ("padStart", &["PadLeft"]),
    ("padEnd", &["PadRight"]),
    ("getFullYear", &["Year"]),
    ("getDate", &["Day"]),
    ("ceil", &["Ceiling"]),
    ("trunc", &["Truncate"]),
];

/// JavaScript's members whose nearest in .NET gives another answer for some arguments: `Skip(-3)` skips
/// nothing, `Round` rounds halves to even, `Month` counts from 1, `FirstOrDefault` can give 0.
#[rustfmt::skip]
const OTHER_MEMBERS: &[&str] = &[
    "at", "find", "findIndex", "findLast", "findLastIndex", "flat", "join", "reduce", "slice", "sort", "toReversed", "toSorted",
    "charAt", "charCodeAt", "localeCompare", "match", "repeat", "replace", "split", "substr", "substring",
    "round", "toFixed", "toPrecision", "toString",
    "getDay", "getMonth", "getTime", "toISOString",
    "entries", "from", "fromEntries", "groupBy", "keys", "values",
];

/// JavaScript's globals, and what means the same.
const SAME_GLOBALS: &[(&str, &str)] = &[
    ("undefined", "null"),
    ("NaN", "double.NaN"),
    ("Infinity", "double.PositiveInfinity"),
    ("Set", "….ToHashSet()"),
];

/// JavaScript's globals that nothing in .NET quite stands for.
const OTHER_GLOBALS: &[&str] =
    &["Date", "Map", "Number", "RegExp", "isFinite", "isNaN", "parseFloat", "parseInt"];

/// Members of .NET that the core library leaves out on purpose, and why.
const LEFT_OUT: &[(&[&str], &str)] = &[
    (&["GetType"], "a query cannot use reflection: test a type instead"),
    (&["ParseExact"], "it takes a culture, and there is only one: write `Parse`"),
    (&["TryParse"], "a query has no variable for `out`: write `Parse`"),
    (&["TryGetValue"], "a query has no variable for `out`: write `GetValueOrDefault`"),
    (&["Add", "AddRange", "push"], "a query changes nothing: write `Append` or `Concat`"),
    (&["Remove", "RemoveAt", "RemoveAll"], "a query changes nothing: write `Where`"),
    (&["pop"], "a query changes nothing: write `Last()` or `SkipLast(1)`"),
    (&["Sort"], "a query changes nothing: write `OrderBy`"),
];

/// The .NET members that give the answer of JavaScript's member `name`, the likeliest first.
pub(super) fn members_for(name: &str) -> &'static [&'static str] {
    SAME_MEMBERS.iter().find(|(known, _)| *known == name).map_or(&[], |(_, instead)| instead)
}

pub(super) fn ecma_help(name: &str) -> String {
    format!("for JavaScript's `{name}`, use `--lang ecma`")
}

/// What to say of a member of JavaScript that no .NET member stands for.
pub(super) fn member_help(name: &str) -> Option<String> {
    OTHER_MEMBERS.contains(&name).then(|| ecma_help(name))
}

/// What to write for JavaScript's global `name`.
pub(super) fn global_help(name: &str) -> Option<String> {
    let same = SAME_GLOBALS.iter().find(|(known, _)| *known == name);
    same.map(|(_, instead)| format!("write `{instead}`"))
        .or_else(|| OTHER_GLOBALS.contains(&name).then(|| ecma_help(name)))
}

/// Why the core library has no member `name`.
pub(super) fn left_out_help(name: &str) -> Option<String> {
    LEFT_OUT.iter().find(|(names, _)| names.contains(&name)).map(|&(_, why)| why.to_owned())
}
