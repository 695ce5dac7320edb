//! Named values that are given as JSON alone take their types from their uses.

use relinq::{Data, Options};

use crate::support::{answer_with, check, check_answers, load};

fn shop() -> Data {
    let model = "
        public class ShopContext {
            public List<Product> Products;
            public string Label(Money price) => price.Amount + \" EUR\";
            public int Sum(List<long> all, Point at) => all.Count + at.X;
        }
        public enum Kind { Tool, Toy }
        public record Point(int X);
        public struct Money {
            public decimal Amount;
            public static implicit operator Money(decimal amount) => new Money { Amount = amount };
            public static bool operator >(Money a, Money b) => a.Amount > b.Amount;
            public static bool operator <(Money a, Money b) => a.Amount < b.Amount;
        }
        public class Product {
            public int Id; public int? CategoryId; public string Name; public decimal Price;
            public Kind Kind; public DateTime Added; public Money Cost => Price;
        }";
    let data = r#"{"Products": [
        {"Id": 1, "CategoryId": 1, "Name": "saw", "Price": 4.5, "Kind": "Tool", "Added": "2024-01-01"},
        {"Id": 2, "Name": "top", "Price": 4.6, "Kind": "Toy", "Added": "2024-06-01"}]}"#;
    load(model, data)
}

/// The answer to `a=JSON b=JSON: query`, in which `where` stands for a filter of the products' ids.
fn answer(data: &Data, case: &str) -> String {
    let (values, query) = case.split_once(": ").unwrap();
    let values = values.split(' ').map(|value| value.split_once('=').unwrap());
    let options = values.fold(Options::new(), |options, (name, json)| options.value(name, json));
    let filter = query
        .strip_prefix("where ")
        .map(|it| format!("ctx.Products.Where(p => {it}).Select(p => p.Id)"));
    answer_with(data, filter.as_deref().unwrap_or(query), &options)
}

#[test]
fn a_value_is_read_as_the_type_that_its_uses_want() {
    let cases = [
        ("m=4.5: where p.Price > m", "[2]"),
        ("m=4.5: where Math.Max(m, p.Price) == m", "[1]"),
        ("m=4.5: where p.Cost > m", "[2]"),
        (r#"k="Toy" d="2024-03-01": where p.Kind == k && p.Added > d"#, "[2]"),
        (r#"a="2024-01-01" b="2024-02-01": where a < b && p.Added == a"#, "[1]"),
        ("ids=[1,2]: where ids.Contains(p.CategoryId)", "[1]"),
        (r#"ks=["Toy"]: where ks.Contains(p.Kind)"#, "[2]"),
        (r#"ks=["Toy"]: where ks.Any(k => k == p.Kind) && ks[0] == p.Kind"#, "[2]"),
        ("ms=[4.6]: ctx.Products.Select(p => p.Price).Except(ms)", "[4.5]"),
        (r#"xs=[1,2] at={"X":5}: ctx.Sum(xs, at)"#, "7"),
    ];
    let data = shop();
    check_answers(&cases, |case| answer(&data, case));
}

#[test]
fn null_and_the_empty_array_take_any_type() {
    let cases = [
        ("q=null: where q == null || p.Name.Contains(q)", "[1,2]"),
        ("q=null: where q == null || p.Name.ToLower().Contains(q.ToLower())", "[1,2]"),
        ("min=null: where min == null || p.Price >= min", "[1,2]"),
        ("min=null: where p.Price >= (min ?? p.Price)", "[1,2]"),
        ("n=null: ctx.Products.Select(p => p.Id + n)", "[null,null]"),
        ("ids=null: where ids == null || ids.Contains(p.Id)", "[1,2]"),
        ("ids=[]: where !ids.Any() || ids.Contains(p.Id)", "[1,2]"),
    ];
    let data = shop();
    check_answers(&cases, |case| answer(&data, case));
    let query = "ctx.Products.Where(p => ids.Contains(p.Id) && p.Name == q)";
    let options = Options::new().value("ids", "[]").value("q", "null");
    let tree = crate::support::text(&data.model().compile_with(query, &options).unwrap());
    assert!(tree.contains("Contains<int>") && tree.contains("string.op_Equality"), "{tree}");
}

#[test]
fn a_value_goes_no_further_than_a_literal_would() {
    let cases = [
        ("n=7: n / 2", "3"),
        (r#"s="1": where p.Id == s"#, "`==` cannot be applied to `int` and `string`"),
        (
            "m=1.5: ctx.Products.Take(m)",
            "`Take` cannot be called on `List<Product>` with (`double`)",
        ),
        ("m=4.5: where p.Price > m && p.Nmae", "`Product` has no member `Nmae`"),
        (r#"xs=[1,"a"]: where xs.Contains(p.Id)"#, "[1]"),
    ];
    let data = shop();
    check_answers(&cases, |case| answer(&data, case));
    let typed = Options::new().typed_value("m", "double", "4.5");
    assert_eq!(
        answer_with(&data, "ctx.Products[0].Price > m", &typed),
        "`>` cannot be applied to `decimal` and `double`"
    );
}

#[test]
fn a_literal_reaches_a_type_through_its_conversion_operator() {
    let data = shop();
    check(
        &data,
        &[("ctx.Label(1.10)", r#""1.10 EUR""#), ("ctx.Products.Count(p => p.Cost > 4.5)", "1")],
    );
    let path = |query| {
        data.model().explain(query, &Options::new()).unwrap()[0].arguments[0].conversion.clone()
    };
    assert!(path("ctx.Label(1.5)").starts_with("user-defined, double → decimal → Money, by "));
    assert!(path("ctx.Label(1)").starts_with("user-defined, int → decimal → Money, by "));
}
