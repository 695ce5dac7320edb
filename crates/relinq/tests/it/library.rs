//! What the conformance cases cannot tell about the core library: what .NET Core 3.1 lacks, the
//! clock, the limits, and the wording of exceptions.

use std::time::{Duration, SystemTime};

use relinq::{Data, Error, Limit, Limits, RunOptions};

use crate::support::{check_answers, joined, limited, run_csharp};

/// Runs a query in C#, at 2024-02-29T12:30Z.
fn run_within(limits: Limits, query: &str) -> Result<String, Error> {
    let (data, mut options) = (Data::sample(), RunOptions::default());
    options.now = Some(SystemTime::UNIX_EPOCH + Duration::from_secs(1_709_209_800));
    run_csharp(&data.with_limits(limits), query, &options)
}

/// Each query gives that JSON, or raises that exception.
#[track_caller]
fn check_outcomes(cases: &[(&str, &str)]) {
    check_answers(cases, |query| {
        run_within(Limits::default(), query)
            .unwrap_or_else(|error| error.first().exception().unwrap_or("not run").into())
    });
}

#[test]
fn a_date_only_has_parts_and_arithmetic() {
    check_outcomes(&[
        (
            "new[] { new DateOnly(2024, 2, 29) }.Select(d => new object[] { d.Year, d.Month, d.Day, d.DayOfWeek, d.DayOfYear, d.DayNumber })",
            r#"[[2024,2,29,"Thursday",60,738944]]"#,
        ),
        ("new DateOnly(2024, 2, 29).AddYears(1).AddMonths(-3).AddDays(3)", r#""2024-12-01""#),
        ("DateOnly.FromDayNumber(738944) == DateOnly.FromDateTime(DateTime.Now)", "true"),
        ("DateOnly.MinValue < DateOnly.MaxValue", "true"),
        ("DateOnly.MaxValue.CompareTo(DateOnly.MinValue)", "1"),
        ("DateOnly.MaxValue.AddDays(1)", "ArgumentOutOfRangeException"),
        ("DateOnly.MinValue.AddDays(int.MinValue)", "ArgumentOutOfRangeException"),
        ("new DateOnly(2023, 2, 29)", "ArgumentOutOfRangeException"),
    ]);
}

#[test]
fn a_date_only_is_written_and_read_without_a_time() {
    check_outcomes(&[
        (
            r#"new[] { "", "D", "o", "r", "m", "y", "d MMM yy" }.Select(f => new DateOnly(2024, 3, 4).ToString(f))"#,
            r#"["03/04/2024","Monday, 04 March 2024","2024-03-04","Mon, 04 Mar 2024","March 04","2024 March","4 Mar 24"]"#,
        ),
        (r#"DateOnly.MinValue.ToString("yyyy HH")"#, "FormatException"),
        (r#"DateOnly.MinValue.ToString("G")"#, "FormatException"),
        (r#"DateOnly.Parse("March 4, 2024")"#, r#""2024-03-04""#),
        (r#"DateOnly.Parse("2024-03-04 10:00")"#, "FormatException"),
        (r#"DateOnly.ParseExact("03/04/2024", "dd/MM/yyyy")"#, r#""2024-04-03""#),
        (r#"DateOnly.ParseExact("20240304", new[] { "o", "yyyyMMdd" })"#, r#""2024-03-04""#),
        (r#"DateOnly.ParseExact("mon 4 MAR 24", "ddd d MMM yy")"#, r#""2024-03-04""#),
        (r#"DateOnly.ParseExact("Tue 4 Mar 24", "ddd d MMM yy")"#, "FormatException"),
        (r#"DateOnly.ParseExact("2024-3-4", "o")"#, "FormatException"),
    ]);
}

#[test]
fn a_time_only_wraps_around_at_midnight() {
    check_outcomes(&[
        (
            "new[] { new TimeOnly(23, 4, 5, 6) }.Select(t => new object[] { t, t.Hour, t.Minute, t.Second, t.Millisecond, t.Ticks })",
            r#"[["23:04:05.0060000",23,4,5,6,830450060000]]"#,
        ),
        ("new TimeOnly(23, 0).AddHours(1.5).AddMinutes(-45)", r#""23:45:00""#),
        ("TimeOnly.MaxValue.Add(TimeSpan.FromTicks(1)) == TimeOnly.MinValue", "true"),
        ("new TimeOnly(1, 0) - new TimeOnly(23, 0)", r#""02:00:00""#),
        (
            "new[] { 22, 23, 0, 1 }.Select(h => new TimeOnly(h, 0).IsBetween(new TimeOnly(23, 0), new TimeOnly(1, 0)))",
            "[false,true,true,false]",
        ),
        (
            "new[] { TimeOnly.FromDateTime(DateTime.Now), default }.Order()",
            r#"["00:00:00","12:30:00"]"#,
        ),
        (
            r#"new DateOnly(2024, 3, 4).ToDateTime(new TimeOnly(5, 6), DateTimeKind.Utc).ToString("o")"#,
            r#""2024-03-04T05:06:00.0000000Z""#,
        ),
        ("new TimeOnly(24, 0)", "ArgumentOutOfRangeException"),
        ("TimeOnly.FromTimeSpan(TimeSpan.FromDays(1))", "ArgumentOutOfRangeException"),
    ]);
}

#[test]
fn a_time_only_is_written_and_read_without_a_date() {
    check_outcomes(&[
        (
            r#"new[] { "", "T", "o", "r", "h:mm tt" }.Select(f => new TimeOnly(13, 4, 5).ToString(f))"#,
            r#"["13:04","13:04:05","13:04:05.0000000","13:04:05","1:04 PM"]"#,
        ),
        (r#"TimeOnly.MinValue.ToString("dd HH")"#, "FormatException"),
        (r#"TimeOnly.Parse("1:04 pm")"#, r#""13:04:00""#),
        (r#"TimeOnly.Parse("2024-03-04 10:00")"#, "FormatException"),
        (r#"TimeOnly.ParseExact("12.30 AM", "hh.mm tt")"#, r#""00:30:00""#),
        (
            r#"TimeOnly.ParseExact("01:02:03.25", new[] { "t", "HH:mm:ss.FFF" })"#,
            r#""01:02:03.2500000""#,
        ),
        (r#"TimeOnly.ParseExact("01:02:03", "HH:mm:ss.FFF")"#, r#""01:02:03""#),
        (r#"TimeOnly.ParseExact("13:00 AM", "HH:mm tt")"#, "FormatException"),
    ]);
}

#[test]
fn an_enum_lists_its_members() {
    check_outcomes(&[
        ("Enum.GetValues<DateTimeKind>().Select(k => (int)k)", "[0,1,2]"),
        ("Enum.GetNames<DateTimeKind>()", r#"["Unspecified","Utc","Local"]"#),
        (
            "new[] { Enum.GetName(DayOfWeek.Friday), Enum.GetName((DayOfWeek)7) }",
            r#"["Friday",null]"#,
        ),
        ("new[] { Enum.IsDefined((DayOfWeek)6), Enum.IsDefined((DayOfWeek)7) }", "[true,false]"),
    ]);
}

#[test]
fn the_clock_is_the_hosts() {
    check_outcomes(&[
        (r#"DateTime.UtcNow.ToString("o")"#, r#""2024-02-29T12:30:00.0000000Z""#),
        (r#"DateTime.Today.ToString("o")"#, r#""2024-02-29T00:00:00.0000000+00:00""#),
        ("DateTimeOffset.Now", r#""2024-02-29T12:30:00+00:00""#),
        (r#"DateTime.Parse("3 PM")"#, r#""2024-02-29T15:00:00""#),
        (r#"DateTime.Parse("May 5")"#, r#""2024-05-05T00:00:00""#),
        (r#"DateTimeOffset.Parse("3 PM +13")"#, r#""2024-03-01T15:00:00+13:00""#),
        ("Guid.NewGuid() == Guid.NewGuid()", "false"),
    ]);
}

#[test]
fn an_array_literal_is_a_new_array_each_time() {
    let distinct =
        |array: &str| format!("new[] {{ 1, 2 }}.Select(_ => {array}).Distinct().Count()");
    let long = "new[] { 1, 2, 3, 4, 5, 6, 7, 8, 9 }";
    check_outcomes(&[
        (&distinct(long), "2"),
        (&distinct(&format!("{long}.AsEnumerable()")), "2"),
        (&distinct(&format!("{long}.Cast<int>()")), "2"),
        (&distinct(&format!("Enumerable.Repeat({long}, 1).First()")), "2"),
    ]);
}

#[test]
fn an_array_literal_that_is_only_read_is_made_once() {
    let long = format!("new[] {{ {} }}", joined(2000, ", ", |number| number.to_string()));
    for read in
        [format!("{long}.Contains(x % 2)"), format!("{long}[x] == x"), format!("{long}.Length > x")]
    {
        let query = format!("Enumerable.Range(0, 1000).Count(x => {read})");
        assert_eq!(run_within(limited(Limit::Steps, 100_000), &query).unwrap(), "1000");
    }
}

#[test]
fn text_follows_unicode() {
    check_outcomes(&[
        (r#""straße é ı 𐐨".ToUpper()"#, r#""STRAßE É ı 𐐀""#),
        (r#""ΟΔΟΣ".ToLower()"#, r#""οδοσ""#),
        (r#""Tromsø".IndexOf("SØ", StringComparison.OrdinalIgnoreCase)"#, "4"),
        (r#"new[] { "É", "é", "e" }.Distinct(StringComparer.OrdinalIgnoreCase)"#, r#"["É","e"]"#),
        (r#"(int)"\ud83d".ToUpper()[0]"#, "55357"),
        (r#""e\u0301".Normalize() == "\u00e9""#, "true"),
        (r#""٣½x".Select(c => char.GetNumericValue(c))"#, "[3,0.5,-1]"),
        (r#"" a , ,b ".Split(',', StringSplitOptions.TrimEntries)"#, r#"["a","","b"]"#),
        (r#"" a , ,b, c ".Split(',', 2, (StringSplitOptions)3)"#, r#"["a","b, c"]"#),
    ]);
}

#[test]
fn what_would_be_huge_is_refused_before_it_is_made() {
    let limits = limited(Limit::Memory, 1 << 20);
    for query in [
        r#""x".PadLeft(2000000000)"#,
        "new string('é', int.MaxValue)",
        r#"new string('x', 100000).Replace("x", new string('y', 100000))"#,
        r#"string.Join(new string(',', 100000), Enumerable.Range(0, int.MaxValue))"#,
        r#"string.Format("{0,9999999}", 1)"#,
        "new string(',', 400000).Split(',')",
        "new string('x', 400000).ToCharArray()",
        "DateTime.MinValue.ToString(new string('K', 400000))",
    ] {
        let error = run_within(limits, query).unwrap_err();
        assert_eq!(error.first().code(), Limit::Memory.code(), "{query}");
    }
}

#[test]
fn quadratic_searches_spend_steps() {
    let limits = limited(Limit::Steps, 100_000);
    let (text, near_miss) = ("new string('é', 20000)", "new string('é', 1000) + 'x'");
    assert_eq!(run_within(limits, &format!("{text}.IndexOf('x')")).unwrap(), "-1");
    for search in [
        format!("IndexOf({near_miss})"),
        format!("LastIndexOf({near_miss})"),
        format!("Split(new[] {{ {near_miss} }}, StringSplitOptions.None)"),
        "IndexOfAny(new string('x', 1000).ToCharArray())".into(),
    ] {
        let error = run_within(limits, &format!("{text}.{search}")).unwrap_err();
        assert_eq!(error.first().code(), Limit::Steps.code(), "{search}");
    }
}

#[test]
fn exceptions_name_their_cause() {
    let explain = |query| {
        let error = run_within(Limits::default(), query).unwrap_err();
        format!("{query}\n    {}", error.first().message())
    };
    let queries = [
        r#""abc".Substring(1, 5)"#,
        r#""abc"[3]"#,
        r#""abc".Contains((string)null)"#,
        r#"string.Format("{0} {1}", 1)"#,
        r#"string.Format("{0", 1)"#,
        r#"int.Parse("1.5")"#,
        r#"byte.Parse("256")"#,
        "double.Parse(new string('x', 100))",
        "Convert.ToInt32(1e10)",
        "Convert.ToInt32(DateTime.MinValue)",
        r#"1.5.ToString("D")"#,
        "Math.Round(1.5, 16)",
        "new DateTime(2023, 2, 29)",
        "DateTime.MaxValue.AddDays(1)",
        r#"DateTime.Parse("13/05/2020")"#,
        r#"TimeSpan.Parse("1:60")"#,
        r#"Enum.Parse<DayOfWeek>("Someday")"#,
        r#"1.CompareTo("1")"#,
    ];
    insta::assert_snapshot!(queries.map(explain).join("\n"));
}
