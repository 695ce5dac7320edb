//! Names that people expect from JavaScript or .NET, and what to write instead.

/// JavaScript's members, and the .NET members that do their job.
const MEMBERS: &[(&str, &[&str])] = &[
    ("filter", &["Where"]),
    ("map", &["Select"]),
    ("flatMap", &["SelectMany"]),
    ("flat", &["SelectMany"]),
    ("length", &["Length", "Count"]),
    ("Length", &["Count"]),
    ("size", &["Count"]),
    ("includes", &["Contains"]),
    ("has", &["ContainsKey", "Contains"]),
    ("some", &["Any"]),
    ("every", &["All"]),
    ("find", &["FirstOrDefault"]),
    ("findLast", &["LastOrDefault"]),
    ("reduce", &["Aggregate"]),
    ("sort", &["OrderBy"]),
    ("toSorted", &["OrderBy"]),
    ("slice", &["Substring", "Skip"]),
    ("substring", &["Substring"]),
    ("substr", &["Substring"]),
    ("at", &["ElementAt"]),
    ("charAt", &["ElementAt"]),
    ("toLowerCase", &["ToLower"]),
    ("toUpperCase", &["ToUpper"]),
    ("replaceAll", &["Replace"]),
    ("padStart", &["PadLeft"]),
    ("padEnd", &["PadRight"]),
    ("toFixed", &["ToString"]),
    ("getFullYear", &["Year"]),
    ("getMonth", &["Month"]),
    ("getDate", &["Day"]),
    ("getDay", &["DayOfWeek"]),
    ("ceil", &["Ceiling"]),
    ("trunc", &["Truncate"]),
];

/// JavaScript's globals, and what to write instead.
const GLOBALS: &[(&str, &str)] = &[
    ("undefined", "null"),
    ("NaN", "double.NaN"),
    ("Infinity", "double.PositiveInfinity"),
    ("Date", "DateTime"),
    ("Number", "Convert.ToDouble"),
    ("Set", "….ToHashSet()"),
    ("Map", "….ToDictionary(…)"),
    ("RegExp", "….Contains(…)"),
    ("parseInt", "int.Parse"),
    ("parseFloat", "double.Parse"),
    ("isNaN", "double.IsNaN"),
];

/// Members of .NET that the core library leaves out on purpose, and why.
const LEFT_OUT: &[(&[&str], &str)] = &[
    (&["GetType"], "a query cannot use reflection: test a type instead"),
    (&["ParseExact"], "it takes a culture, and there is only one: write `Parse`"),
    (&["TryParse"], "a query has no variable for `out`: write `Parse`"),
    (&["TryGetValue"], "a query has no variable for `out`: write `GetValueOrDefault`"),
    (&["Add", "AddRange", "push"], "a query changes nothing: write `Append` or `Concat`"),
    (&["Remove", "RemoveAt", "RemoveAll", "pop"], "a query changes nothing: write `Where`"),
    (&["Sort"], "a query changes nothing: write `OrderBy`"),
];

/// The .NET members that may do the job of JavaScript's member `name`, the likeliest first.
pub(super) fn members_for(name: &str) -> &'static [&'static str] {
    MEMBERS.iter().find(|(habit, _)| *habit == name).map_or(&[], |(_, instead)| instead)
}

/// What to mind in writing the member `instead` for JavaScript's `name`.
pub(super) fn difference(name: &str, instead: &str) -> &'static str {
    match (name, instead) {
        ("slice" | "substring", "Substring") => ", whose second argument is a length, not an end",
        ("reduce", _) => ", which takes the seed before the lambda",
        ("sort" | "toSorted", _) => ", whose lambda gives a key, not a comparison",
        ("getMonth", _) => ", which counts from 1",
        _ => "",
    }
}

/// What to write for JavaScript's global `name`.
pub(super) fn global_help(name: &str) -> Option<String> {
    let (_, instead) = GLOBALS.iter().find(|(habit, _)| *habit == name)?;
    Some(format!("write `{instead}`"))
}

/// Why the core library has no member `name`.
pub(super) fn left_out_help(name: &str) -> Option<String> {
    LEFT_OUT.iter().find(|(names, _)| names.contains(&name)).map(|&(_, why)| why.to_owned())
}
