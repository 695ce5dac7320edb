//! What a run may cost: runaways are stopped, and large honest queries finish on a small stack.

use relinq::{CancelToken, Error, Limit, Limits, RunOptions};

use crate::support::{check_answers, limited, load, on_a_small_stack, run_csharp};

const MODEL: &str = "
public class AppContext { public int One = 1; public string Letter = \"a\"; }
public record Link(Link Next);
public static class Runaway
{
    public static int Forever(int n) => Forever(n + 1);
    public static int Grow<T>(int n) => n == 0 ? 1 : Grow<T[]>(n - 1) + Grow<List<T>>(n - 1);
}";

/// Runs a query in C# on a stack of 1 MiB, and drops all of it there.
fn run_with(limits: Limits, options: &RunOptions, query: &str) -> Result<String, Error> {
    on_a_small_stack(|| run_csharp(&load(MODEL, "{}").with_limits(limits), query, options))
}

fn run_within(limit: Limit, value: u64, query: &str) -> Result<String, Error> {
    run_with(limited(limit, value), &RunOptions::default(), query)
}

#[track_caller]
fn check_stopped(limit: Limit, value: u64, queries: &[&str]) {
    for query in queries {
        assert_eq!(
            run_within(limit, value, query).unwrap_err().first().code(),
            limit.code(),
            "{query}"
        );
    }
}

/// The bound on steps shows that the work is linear.
#[track_caller]
fn check_finished(cases: &[(&str, &str)]) {
    check_answers(cases, |query| run_within(Limit::Steps, 3_000_000, query).unwrap());
}

#[test]
fn endless_work_runs_out_of_steps() {
    let doubled =
        |seed, step| format!("Enumerable.Range(0, 60).Aggregate({seed}, (x, _) => {step})");
    let pairs = doubled("(object)1", "new { A = x, B = x }");
    check_stopped(
        Limit::Steps,
        100_000,
        &[
            "Enumerable.Range(0, int.MaxValue).SelectMany(i => Enumerable.Range(0, i)).LongCount()",
            &format!("{}.Count()", doubled("Enumerable.Empty<int>()", "x.Concat(x)")),
            &format!("{}(1)", doubled("(Func<int, int>)(n => n)", "n => x(x(n))")),
            &format!("{pairs}.GetHashCode()"),
            &format!("{pairs}.Equals({pairs})"),
            &format!("{pairs}.ToString()"),
            &pairs,
            "new int[1000000000, 0]",
            "Runaway.Grow<int>(60)",
        ],
    );
}

#[test]
fn memory_is_refused_before_it_is_taken() {
    check_stopped(
        Limit::Memory,
        Limits::default().memory,
        &[
            "Enumerable.Range(0, 2000000000).ToList()",
            "new long[2000000000, 2000000000]",
            "Enumerable.Range(0, 2000000000).Reverse().First()",
        ],
    );
    check_stopped(
        Limit::Memory,
        1 << 20,
        &[
            "Enumerable.Range(0, 60).Aggregate(\"a\", (s, _) => s + s)",
            "Enumerable.Range(0, int.MaxValue).Distinct().Count()",
            "Enumerable.Range(0, int.MaxValue).GroupBy(i => 0).Count()",
            "Enumerable.Range(0, int.MaxValue).Aggregate((Link)null, (next, _) => new Link(next))",
            "Enumerable.Range(0, 60).Aggregate((Func<int>)(() => 1), (f, _) => f + f)()",
        ],
    );
}

#[test]
fn memory_that_is_given_back_is_not_counted() {
    let query = "Enumerable.Range(0, 200).Sum(i => Enumerable.Range(0, 1000).ToList().Count)";
    assert_eq!(run_within(Limit::Memory, 100_000, query).unwrap(), "200000");
}

#[test]
fn calls_and_results_are_bounded() {
    let nested = |count| {
        format!(
            "Enumerable.Range(0, {count}).Aggregate((Func<int>)(() => 0), (f, _) => () => f() + 1)()"
        )
    };
    check_stopped(Limit::CallDepth, 1000, &["Runaway.Forever(0)", &nested(1000)]);
    check_finished(&[(&nested(999), "999")]);
    check_stopped(
        Limit::ResultBytes,
        1000,
        &["Enumerable.Range(0, int.MaxValue)", "new string('a', 999)"],
    );
    check_stopped(
        Limit::Nesting,
        256,
        &["Enumerable.Range(0, 257).Aggregate((Link)null, (next, _) => new Link(next))"],
    );
}

#[test]
fn another_thread_can_cancel_a_run() {
    let (mut options, token) = (RunOptions::default(), CancelToken::default());
    options.cancel = Some(token.clone());
    let endless =
        "Enumerable.Range(0, int.MaxValue).Sum(i => Enumerable.Range(0, i).LongCount(j => j < 0))";
    let running = std::thread::spawn(move || run_with(Limits::default(), &options, endless));
    token.cancel();
    assert_eq!(running.join().unwrap().unwrap_err().first().code().name(), "cancelled");
}

#[test]
fn long_chains_take_linear_steps() {
    let chain = |term: &str, operator: &str| vec![term; 10_000].join(operator);
    check_finished(&[
        (&chain("ctx.One == 0", " || "), "false"),
        (&chain("ctx.One", " + "), "10000"),
        (&format!("({}).Length", chain("ctx.Letter", " + ")), "10000"),
        (
            &format!("new[] {{ 1, 2 }}{}", ".Where(i => i > 1).Select(i => i + 1)".repeat(500)),
            "[502]",
        ),
        (&format!("new[] {{ 1, 2 }}{}", ".Select(i => i + 1)".repeat(1000)), "[1001,1002]"),
        (&format!("new[] {{ 2, 1 }}.OrderBy(i => 0){}", ".ThenBy(i => i)".repeat(1000)), "[1,2]"),
    ]);
}

#[test]
fn deep_values_are_used_and_dropped_on_a_small_stack() {
    let deep =
        |seed, step| format!("Enumerable.Range(0, 20000).Aggregate({seed}, (x, i) => {step})");
    let (links, one) = (deep("(Link)null", "new Link(x)"), "new[] { 1 }.AsEnumerable()");
    check_finished(&[
        (&format!("{links} == {links}"), "true"),
        (&format!("new[] {{ {links} }}.ToHashSet().Count"), "1"),
        (
            &format!("{} == null", deep("(object)null", "new HashSet<object> { new[] { x } }")),
            "false",
        ),
        (&format!("{} == null", deep("(Func<int>)null", "() => x()")), "false"),
        (&format!("{}.Count()", deep(one, "x.Append(i)")), "20001"),
        (&deep(one, "x.Where(n => n > 0)"), "[1]"),
        (&deep(one, "x.Select(n => n + 1)"), "[20001]"),
        (&deep(one, "x.OrderBy(n => n).Take(1)"), "[1]"),
    ]);
}

#[test]
fn wide_decimals_take_more_steps_than_narrow_ones() {
    let sum = |term: &str| {
        run_within(Limit::Steps, 10_000, &format!("Enumerable.Repeat({term}, 1000).Sum()"))
    };
    assert_eq!(sum("0.25m").unwrap(), "250.00");
    assert_eq!(sum("1m / 3").unwrap_err().first().code(), Limit::Steps.code());
}
