//! The styles of results, the errors for nulls, and the timeout.

use std::time::Duration;

use relinq_base::Limits;
use relinq_eval::{ResultStyle, RunOptions};

use super::{NOTHING, Sample};

const ORDERS: Sample = Sample(
    r#"public class Order {
        public int OrderID { get; set; }
        [JsonPropertyName("Ref_no")] public string Reference { get; set; }
        public DateTime Placed { get; set; }
    }
    public class ShopContext { public List<Order> Orders; public Order Last; public int[] Sizes; public int? Limit; }"#,
    r#"{"orders": [{"orderID": 1, "placed": "2024-03-04T10:00:00Z"}]}"#,
);

fn for_client() -> RunOptions {
    let mut options = RunOptions::default();
    options.style = ResultStyle::Client;
    options
}

#[test]
fn a_client_gets_what_a_web_api_shows() {
    ORDERS.check(
        &for_client(),
        &[
            ("ctx.Orders", r#"[{"orderID":1,"Ref_no":null,"placed":"2024-03-04T10:00:00Z"}]"#),
            ("new { AsNamed = new DateTime(2024, 1, 2) }", r#"{"AsNamed":"2024-01-02T00:00:00"}"#),
            ("new[] { 1, 3 }.GroupBy(n => n % 2)", r#"[{"key":1,"elements":[1,3]}]"#),
            (
                r#"new[] { "Z", "A" }.ToDictionary(k => k, k => k == "A")"#,
                r#"{"Z":false,"A":true}"#,
            ),
            ("ctx.Orders.ToDictionary(o => o.Placed, o => 1)", r#"{"2024-03-04T10:00:00Z":1}"#),
            ("new[] { true }.CountBy(k => k)", r#"[{"key":true,"value":1}]"#),
            ("new[] { double.NaN, -1 / 0.0, -0.0, 0.5 }", "[null,null,0,0.5]"),
            ("new[] { float.PositiveInfinity, -0f, 0.1f }", "[null,0,0.1]"),
        ],
    );
}

#[test]
fn the_declared_style_keeps_the_zone_only_if_asked() {
    let mut options = RunOptions::default();
    ORDERS.check(
        &options,
        &[
            ("ctx.Orders", r#"[{"OrderID":1,"Ref_no":null,"Placed":"2024-03-04T10:00:00"}]"#),
            ("new[] { double.NaN, -0.0 }", r#"["NaN",-0]"#),
        ],
    );
    options.keep_utc = true;
    ORDERS.check(
        &options,
        &[("ctx.Orders", r#"[{"OrderID":1,"Ref_no":null,"Placed":"2024-03-04T10:00:00Z"}]"#)],
    );
}

#[test]
fn an_error_says_what_was_null() {
    ORDERS.check(
        &RunOptions::default(),
        &[
            ("ctx.Last.OrderID", "NullReferenceException: `ShopContext.Last` is null"),
            ("ctx.Orders[0].Reference.Trim()", "NullReferenceException: `Order.Reference` is null"),
            (
                "ctx.Orders.Find(o => false).Placed",
                "NullReferenceException: the result of `Find` is null",
            ),
            (
                "ctx.Sizes.Length + ctx.Sizes[0]",
                "NullReferenceException: `ShopContext.Sizes` is null",
            ),
            ("ctx.Sizes.Sum()", "ArgumentNullException: `ShopContext.Sizes` is null"),
            ("new[] { ctx.Last }.Sum(o => o.OrderID)", "NullReferenceException: `o` is null"),
            ("new { Some = ctx.Last }.Some.Placed", "NullReferenceException: `Some` is null"),
            ("ctx.Limit.Value", "InvalidOperationException: `ShopContext.Limit` is null"),
            ("(long)ctx.Limit", "InvalidOperationException: `ShopContext.Limit` is null"),
        ],
    );
    ORDERS.check(&for_client(), &[("ctx.Last.OrderID", "NullReferenceException: `last` is null")]);
    for (source, operator) in [("ctx.Last.OrderID", "`?.`"), ("ctx.Limit.Value", "`??`")] {
        let fault = ORDERS.run(source, &RunOptions::default()).unwrap_err();
        assert!(format!("{fault:?}").contains(operator), "{fault:?}");
    }
}

#[test]
fn the_first_few_of_a_streamed_sort_are_those_of_the_whole_sort() {
    let sorted = "Enumerable.Range(0, 9000).Where(n => n != 7).OrderByDescending(n => n * 37 % 11).ThenBy(n => n % 3)";
    let query = format!("{sorted}.Take(900).SequenceEqual({sorted}.ToList().Take(900))");
    NOTHING.check(&RunOptions::default(), &[(&query, "true")]);
}

#[test]
fn a_run_stops_at_its_timeout() {
    let mut options = RunOptions::default();
    (options.limits.timeout, options.limits.steps) = (Some(Duration::from_millis(20)), u64::MAX);
    let endless =
        "Enumerable.Range(0, 2000000000).SelectMany(n => Enumerable.Range(0, n)).Any(n => n < 0)";
    assert_eq!(NOTHING.run(endless, &options).unwrap_err().code(), Limits::TIMEOUT);
}
