//! What the conformance cases cannot show of patterns and collation: refusals, limits and cultures.

use relinq_base::Limit;
use relinq_eval::{RunOptions, codes};

use super::{NOTHING, Sample};

#[test]
fn a_pattern_is_refused_by_what_it_has() {
    let deep = format!("{}a{}", "(".repeat(40), ")".repeat(40));
    for (pattern, named) in [
        ("a(?=b)", "a lookahead"),
        ("(?<!a)b", "a lookbehind"),
        (r"(a)\1", "a backreference"),
        (r"(?<n>a)\k<n>", "a backreference"),
        ("(?>a)", "an atomic group"),
        ("(a)?(?(1)b)", "a conditional group"),
        ("(?<a>x)(?<b-a>y)", "a balancing group"),
        ("(?<n>a)|(?<n>b)", "two groups with one name"),
        (r"\p{IsGreek}", "a named block"),
        (r"\w{500}", "too large"),
        ("((a{999}){999}){999}", "too large"),
        (&deep, "nests more than 32 deep"),
    ] {
        let source = format!(r#"Regex.IsMatch("a", @"{pattern}")"#);
        let fault = NOTHING.run(&source, &RunOptions::default()).unwrap_err();
        assert!(fault.code() == codes::NOT_RUNNABLE && fault.message().contains(named), "{fault}");
    }
}

#[test]
fn a_loop_that_can_be_empty_only_tells_whether_it_matches() {
    let options = RunOptions::default();
    NOTHING.check(&options, &[(r#"Regex.IsMatch("ab ab", @"^(\w*\s*)+$")"#, "true")]);
    let fault =
        NOTHING.run(r#"Regex.Match("aab", "(a*)*").Groups[1].Value"#, &options).unwrap_err();
    assert!(fault.message().contains("a repeated group that can match nothing"), "{fault}");
}

#[test]
fn searches_keep_to_the_limits() {
    let mut options = RunOptions::default();
    (options.limits.steps, options.limits.memory) = (5_000_000, 8 << 20);
    NOTHING.check(
        &options,
        &[
            (r#"Regex.IsMatch(new string('a', 5000), "^(a+)+b")"#, "false"),
            (r#"Enumerable.Range(0, 9000).Count(n => Regex.IsMatch("" + n, @"^\d+7$"))"#, "899"),
            (r#"Regex.Count(string.Concat(Enumerable.Repeat("ab ", 40000)), "[a-z]+")"#, "40000"),
        ],
    );
    for (source, limit) in [
        (r#"Regex.IsMatch(new string('a', 100000), "[ab]*a[ab]{900}c")"#, Limit::Steps),
        (r#"Regex.Count(new string('A', 100000), ".*[^A-Z]|[A-Z]")"#, Limit::Steps),
        (r#"Regex.Replace(new string('a', 9000), "a", "$_").Length"#, Limit::Memory),
        (r#"1.5.ToString("F999999999").Length"#, Limit::Memory),
    ] {
        assert_eq!(NOTHING.run(source, &options).unwrap_err().code(), limit.code(), "{source}");
    }
}

#[test]
fn a_class_of_the_model_may_be_called_match_or_group() {
    let model = "namespace Cup; public class Group { public List<Match> Matches; }
        public class Match { public string Score; } public class CupContext { public Group A; }";
    let query = r#"ctx.A.Matches.Append(new Match { Score = "4:0" })
        .Select((Match m) => Regex.Match(m.Score, @"(\d):").Groups[1].Value)"#;
    let sample = Sample(model, r#"{"A": {"Matches": [{"Score": "2:1"}]}}"#);
    sample.check(&RunOptions::default(), &[(query, r#"["2","4"]"#)]);
}

/// The orders are those of Node's `Intl.Collator`.
#[test]
fn a_culture_orders_text() {
    for (culture, options, query, wanted) in [
        ("en-US", "None", "Order", r#"["_","10","9","a","A","ä","b","Z"]"#),
        ("sv", "None", "Order", r#"["_","10","9","a","A","b","Z","ä"]"#),
        ("en-US", "IgnoreCase", "Distinct", r#"["Z","ä","A","b","9","10","_"]"#),
        ("en-US", "IgnoreNonSpace", "Distinct", r#"["Z","ä","A","b","9","10","_"]"#),
        (
            "",
            "IgnoreCase | CompareOptions.IgnoreNonSpace",
            "Distinct",
            r#"["Z","ä","b","9","10","_"]"#,
        ),
        ("no such", "None", "Order", r#"CultureNotFoundException: "no such" is not a culture"#),
    ] {
        let source = format!(
            r#"new[] {{ "Z", "ä", "A", "b", "a", "9", "10", "_" }}.{query}(
                StringComparer.Create(CultureInfo.GetCultureInfo("{culture}"), CompareOptions.{options}))"#
        );
        NOTHING.check(&RunOptions::default(), &[(&source, wanted)]);
    }
}
