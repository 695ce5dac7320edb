//! Seeded rows for the sample's tables, and seeded queries on them.
//!
//! A query reads through a null only behind a test, except in its last projection.

/// A pattern has holes such as `<int>`. `$` is a variable, and `<int e>` a lambda over an employee.
/// It is C#, except that strings have single quotes.
type Patterns = &'static [&'static str];

/// What each kind of variable gives. `e` is an employee, `c` a company, `p` a project, `a` an
/// assignment, `n` an `int`, `s` a nullable string, `r` a `{k, v}` of those, and `g` a group of employees.
const MEMBERS: &[(&str, &str, Patterns)] = &[
    (
        "e",
        "int",
        &[
            "$.Id",
            "$.CompanyId",
            "$.Name.Length",
            "$.Hired.Year",
            "$.Hired.Month",
            "(int)$.Role",
            "$.Reports.Count",
        ],
    ),
    (
        "e",
        "int?",
        &[
            "$.ManagerId",
            "$.Manager?.CompanyId",
            "$.Manager?.Manager?.Id",
            "$.Manager?.Reports.Count",
        ],
    ),
    ("e", "text", &["$.Name", "$.Company.Name", "$.Role.ToString()"]),
    ("e", "text?", &["$.Company.City", "$.Manager?.Name"]),
    ("e", "money", &["$.Salary", "($.Manager?.Salary ?? 0)"]),
    ("e", "real", &["($.Rating ?? 0.5)"]),
    ("e", "date", &["$.Hired", "$.Company.Founded"]),
    (
        "e",
        "bool",
        &[
            "$.IsRemote",
            "$.Role == Role.Sales",
            "$.Role > Role.Designer",
            "$.Rating > 2",
            "$.Manager == null",
            "$.Manager?.IsRemote == true",
        ],
    ),
    ("e", "seq e", &["$.Reports", "$.Company.Employees"]),
    ("e", "seq a", &["$.Assignments"]),
    ("c", "int", &["$.Id", "$.Employees.Count"]),
    ("c", "text", &["$.Name"]),
    ("c", "text?", &["$.City"]),
    ("c", "money", &["$.Payroll"]),
    ("c", "date", &["$.Founded"]),
    ("c", "seq e", &["$.Employees"]),
    ("c", "seq p", &["$.Projects"]),
    ("p", "int", &["$.Id"]),
    ("p", "int?", &["$.CompanyId"]),
    ("p", "text", &["$.Name"]),
    ("p", "text?", &["$.Company?.City"]),
    ("p", "money", &["($.Budget ?? 1)"]),
    ("p", "seq a", &["$.Assignments"]),
    ("a", "int", &["$.Hours", "$.ProjectId", "$.Employee.CompanyId"]),
    ("a", "int?", &["$.Project.CompanyId"]),
    ("a", "text", &["$.Project.Name", "$.Employee.Name"]),
    ("n", "int", &["$"]),
    ("s", "text?", &["$"]),
    ("r", "int", &["$.v"]),
    ("r", "text?", &["$.k"]),
    ("g", "int?", &["$.Key"]),
    (
        "g",
        "int",
        &[
            "$.Count()",
            "$.Sum(<int e>)",
            "$.Max(<int e>)",
            "$.Select(<text? e>).Distinct().Count()",
            "$.First().Id",
        ],
    ),
    ("g", "money", &["$.Sum(<money e>)", "$.Min(<money e>)"]),
    ("g", "seq e", &["$"]),
];

/// The patterns of each kind of expression. The first few need no variable and no recursion.
/// In a sequence's, `T` is the kind of its elements, and `U` is any other.
const FORMS: &[(&str, usize, Patterns)] = &[
    (
        "int",
        4,
        &[
            "0",
            "2",
            "3",
            "(-4)",
            "(<int> + <int>)",
            "(<int> - <int>)",
            "(<int> % 5 * <int>)",
            "(<int> / 3)",
            "(<int?> ?? <int>)",
            "(<bool> ? <int> : <int>)",
            "Math.Abs(<int>)",
            "Math.Max(<int>, <int>)",
            "<text>.IndexOf('a')",
            "<text>.LastIndexOf(<text>)",
            "(int)(<money> % 7)",
            "(int)<date>.DayOfWeek",
            "<seq U>.Count()",
            "<seq U>.Count(<bool U>)",
            "<seq U>.Sum(<int U>)",
            "<seq n>.FirstOrDefault()",
            "<seq n>.LastOrDefault()",
            "<seq n>.DefaultIfEmpty(1).Min()",
        ],
    ),
    (
        "int?",
        2,
        &[
            "(int?)2",
            "(int?)null",
            "(int?)<int>",
            "(<int?> + <int>)",
            "<seq U>.Max(<int? U>)",
            "<seq U>.Sum(<int? U>)",
            "<seq e>.FirstOrDefault()?.Id",
            "<seq e>.MaxBy(<int e>)?.ManagerId",
            "<seq p>.ElementAtOrDefault(1)?.Assignments.Count",
        ],
    ),
    (
        "money",
        2,
        &[
            "0.1m",
            "3m",
            "(<money> + <money>)",
            "(<money> * <int>)",
            "(<money> / 4)",
            "Math.Round(<money>, 1)",
            "Math.Floor(<money>)",
            "<seq U>.Sum(<money U>)",
            "(<bool> ? <money> : <money>)",
        ],
    ),
    (
        "real",
        2,
        &[
            "0.5",
            "2.0",
            "(<int> / 4.0)",
            "(<real> - <real>)",
            "Math.Round(<real>)",
            "Math.Ceiling(<real>)",
        ],
    ),
    (
        "date",
        2,
        &[
            "new DateTime(2020, 2, 29)",
            "new DateTime(2021, 6, 1, 12, 0, 0)",
            "<date>.Date",
            "<date>.AddMonths(<int> % 30)",
            "<date>.AddDays(1.5)",
            "<date>.AddYears(1)",
        ],
    ),
    (
        "text",
        5,
        &[
            "'a'",
            "''",
            "'%'",
            "'Oslo'",
            "'é_'",
            "(<text> + <text?>)",
            "(<text> + <int?>)",
            "(<text?> ?? <text>)",
            "<text>.ToUpper()",
            "<text>.Trim()",
            "<text>.Replace('a', '*')",
            "(<text> + 'xy').Substring(1, 1)",
            "<text>.PadLeft(4)",
            "<text>.Split('a').Last()",
            "<date>.ToString('yyyy-MM')",
            "string.Join('|', <seq s>)",
        ],
    ),
    (
        "text?",
        2,
        &[
            "(string)null",
            "'Oslo'",
            "<text>",
            "(<bool> ? <text?> : <text?>)",
            "<seq s>.FirstOrDefault()",
            "<seq U>.Min(<text? U>)",
        ],
    ),
    (
        "bool",
        1,
        &[
            "true",
            "<int> < <int>",
            "<int> == <int>",
            "<int?> == <int?>",
            "<int?> != <int?>",
            "<int?> >= <int>",
            "<text?> == <text?>",
            "<text?> != <text>",
            "<money> > <money>",
            "<money> == <money>",
            "<real> <= <real>",
            "<date> < <date>",
            "(<date> - <date>).TotalDays > 400",
            "!(<bool>)",
            "(<bool> && <bool>)",
            "(<bool> || <bool>)",
            "(<bool>) == (<bool>)",
            "<text>.Contains(<text>)",
            "<text>.StartsWith(<text>)",
            "<text>.EndsWith(<text>)",
            "string.IsNullOrEmpty(<text?>)",
            "string.CompareOrdinal(<text?>, <text?>) < 0",
            "new[] { 'Oslo', null }.Contains(<text?>)",
            "new[] { 1, 2, 3, 5, 8, 13, 21, 34, 55 }.Contains(<int>)",
            "<seq U>.Any()",
            "<seq U>.Any(<bool U>)",
            "<seq U>.All(<bool U>)",
            "<seq s>.Contains(<text?>)",
            "<seq n>.Contains(<int>)",
        ],
    ),
    (
        "seq",
        0,
        &[
            "<seq T>.Where(<bool T>)",
            "<seq T>.Where(<bool T>)",
            "<seq T>.OrderBy(<key T>)",
            "<seq T>.OrderByDescending(<key T>).ThenBy(<key T>)",
            "<seq T>.Take(3)",
            "<seq T>.Skip(1)",
            "<seq T>.Take(<int>)",
            "<seq T>.TakeLast(2)",
            "<seq T>.SkipWhile(<bool T>)",
            "<seq T>.Reverse()",
            "<seq T>.DistinctBy(<key T>)",
            "<seq T>.Where((_, i) => i % 2 == 0)",
            "<seq U>.Take(4).SelectMany(<seq_T U>)",
        ],
    ),
    (
        "seq of values",
        0,
        &[
            "<seq T>.Concat(<seq T>)",
            "<seq T>.OrderBy(<key T>).Distinct()",
            "<seq T>.Distinct()<sort T>",
            "<seq T>.Union(<seq T>)<sort T>",
            "<seq T>.Except(<seq T>)<sort T>",
            "<seq T>.Intersect(<seq T>)<sort T>",
        ],
    ),
    (
        "seq e",
        1,
        &["ctx.Employees", "<seq U>.Join(ctx.Employees, <int? U>, <int? e>, (_, x) => x).Take(9)"],
    ),
    ("seq c", 1, &["ctx.Companies", "<seq e>.Select(x => x.Company)"]),
    ("seq p", 1, &["ctx.Projects"]),
    ("seq a", 1, &["ctx.Assignments"]),
    (
        "seq n",
        1,
        &[
            "new[] { 3, 1, 3 }",
            "<seq U>.Select(<int U>)",
            "<seq U>.Select(<int U>)",
            "<seq U>.GroupJoin(<seq e>, <int U>, <int e>, (_, all) => all.Count())",
            "<seq c>.SelectMany(x => x.Employees.Where(<bool e>).DefaultIfEmpty(), (x, y) => y?.Id ?? -x.Id)",
        ],
    ),
    (
        "seq s",
        1,
        &[
            "ctx.Companies.Select(x => x.City)",
            "<seq U>.Select(<text? U>)",
            "<seq U>.Select(<text? U>)",
            "<seq s>.DefaultIfEmpty()",
        ],
    ),
    (
        "seq r",
        1,
        &[
            "ctx.Companies.Select(x => new { k = x.City, v = x.Id % 2 })",
            "<seq U>.Select(<pair U>)",
        ],
    ),
    (
        "seq g",
        1,
        &[
            "ctx.Employees.GroupBy(x => x.ManagerId).OrderBy(x => x.Key)",
            "<seq e>.GroupBy(<int? e>).OrderBy(x => x.Key)",
            "<seq e>.OrderBy(<key e>).GroupBy(<int? e>)",
        ],
    ),
    ("pair", 1, &["new { k = <text?>, v = <int> }"]),
    ("key", 7, &["<int>", "<int?>", "<text?>", "<text>", "<money>", "<date>", "(<bool>)"]),
    (
        "result",
        3,
        &[
            "<key>",
            "<real>",
            "new { a = <key>, b = <key> }",
            "<seq U>.Take(3)",
            "<seq U>.Take(3).Select(<result U>)",
            "<seq U>.FirstOrDefault()",
            "<seq U>.Select(<result U>).First()",
            "<seq U>.Average(<money U>)",
            "<seq U>.Max(<date U>)",
            "<seq n>.SingleOrDefault()",
        ],
    ),
    (
        "query",
        3,
        &["<seq U>", "<seq U>.Select(<result U>)", "<seq U>.Select(<result U>)", "<result>"],
    ),
];

const KINDS: [&str; 9] = ["e", "e", "c", "p", "a", "n", "s", "r", "g"];

pub(crate) struct Generator {
    state: u64,
    /// The kind of each variable in scope. The first is `v0`.
    scope: Vec<&'static str>,
}

impl Generator {
    pub(crate) fn new(seed: u64) -> Self {
        Self { state: seed, scope: Vec::new() }
    }

    /// SplitMix64.
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// More rows, with nulls, ties and empty groups.
    pub(crate) fn rows(&mut self) -> String {
        let names = ["'Ada'", "'ada'", "' a_b '", "'100%'", "'É*[x]'", "''", "'O''Hara'", "'a\\b'"];
        let dates = [
            "'2020-01-31 00:00:00'",
            "'2020-02-29 00:00:00'",
            "'2021-06-01 12:00:00'",
            "'1999-12-31 23:59:59.5'",
        ];
        let amounts = ["0.1", "0.2", "0.25", "0.35", "-2.5", "3", "1000.05"];
        let mut rows = String::new();
        let mut insert = |table: &str, id: usize, columns: &[&[&str]]| {
            let values: Vec<_> = columns.iter().map(|choices| self.pick(choices)).collect();
            rows += &format!("INSERT INTO {table} VALUES ({id}, {});", values.join(", "));
        };
        (5..8).for_each(|id| {
            insert("company", id, &[&names, &["NULL", "'Oslo'", "''", "'oslo'"], &dates])
        });
        for id in 7..15 {
            let (roles, ratings) =
                (["'Engineer'", "'Sales'", "'Manager'"], ["NULL", "2.5", "-1.5", "0"]);
            insert(
                "employee",
                id,
                &[
                    &["1", "3", "5", "6"],
                    &names,
                    &roles,
                    &amounts,
                    &dates,
                    &["NULL", "1", "2", "6"],
                    &ratings,
                    &["TRUE", "FALSE"],
                ],
            );
        }
        (5..8).for_each(|id| insert("project", id, &[&["NULL", "1", "5"], &names, &amounts]));
        (7..12).for_each(|id| insert("assignment", id, &[&["1", "5", "6"], &["0", "5", "-3"]]));
        rows
    }

    pub(crate) fn query(&mut self) -> String {
        let depth = 3 + self.below(3);
        format!("csharp: {}", self.expression("query", depth).replace('\'', "\""))
    }

    fn expression(&mut self, kind: &str, depth: usize) -> String {
        let of_variables = self.scope.iter().enumerate().flat_map(|(number, &variable)| {
            let members = MEMBERS.iter().filter(move |it| it.0 == variable && it.1 == kind);
            members
                .flat_map(|it| it.2)
                .map(move |pattern| pattern.replace('$', &format!("v{number}")))
        });
        let mut members: Vec<_> =
            of_variables.filter(|it| depth > 0 || !it.contains('<')).collect();
        let element = kind.strip_prefix("seq ").unwrap_or_default();
        let pattern = if !members.is_empty() && (depth == 0 || self.below(2) == 0) {
            // The innermost variable's come last, and are the likeliest.
            let position = self.below(members.len()).max(self.below(members.len()));
            members.swap_remove(position)
        } else {
            let family = match self.below(5) {
                _ if element.is_empty() || depth == 0 => kind,
                0 | 1 => kind,
                2 if element != "g" => "seq of values",
                _ => "seq",
            };
            let &(_, simple, patterns) = FORMS.iter().find(|it| it.0 == family).unwrap();
            self.pick(if depth == 0 { &patterns[..simple] } else { patterns }).to_owned()
        };
        self.fill(&pattern, element, depth.saturating_sub(1))
    }

    fn fill(&mut self, mut pattern: &str, element: &str, depth: usize) -> String {
        let (mut text, other) = (String::new(), self.pick(&KINDS));
        let kind = |name: &str| match name {
            "U" => other,
            _ => KINDS
                .into_iter()
                .find(|&it| it == if name == "T" { element } else { name })
                .unwrap(),
        };
        let is_hole = |&(at, _): &(usize, &str), pattern: &str| {
            pattern[at + 1..].starts_with(char::is_alphabetic)
        };
        while let Some((start, _)) = pattern.match_indices('<').find(|it| is_hole(it, pattern)) {
            let (hole, rest) = pattern[start + 1..].split_once('>').unwrap();
            text += &pattern[..start];
            text += &match hole.split_once(' ') {
                None => self.expression(hole, depth),
                Some(("seq", of)) => self.expression(&format!("seq {}", kind(of)), depth),
                Some(("sort", of)) => total_order(kind(of)).to_owned(),
                Some((result, of)) => {
                    self.scope.push(kind(of));
                    let body =
                        self.expression(&result.replace("_T", &format!(" {element}")), depth);
                    self.scope.pop();
                    format!("v{} => {body}", self.scope.len())
                }
            };
            pattern = rest;
        }
        text + pattern
    }
}

/// A sort with no ties among distinct elements, for rows whose order the database leaves open.
fn total_order(kind: &str) -> &'static str {
    match kind {
        "n" | "s" => ".OrderBy(x => x)",
        "r" => ".OrderBy(x => x.v).ThenBy(x => x.k)",
        "a" => ".OrderBy(x => x.ProjectId).ThenBy(x => x.EmployeeId)",
        _ => ".OrderByDescending(x => x.Id)",
    }
}
