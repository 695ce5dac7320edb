//! What a model's owner hides from queries: rows by filters, and the members that results leave out.

use relinq::{Data, ErrorKind, Filter, Limits, Model, Options};

use crate::relations::{SHOP, TABLES};
use crate::support::{check_answers, csharp, load};

fn filtered(data: &Data, filter: &str) -> Model {
    let filter = filter.parse::<Filter>().unwrap().options(Options::new().value("user", "1"));
    data.model().with_filters([filter]).unwrap()
}

#[track_caller]
fn check(model: &Model, data: &Data, cases: &[(&str, &str)]) {
    check_answers(cases, |query| {
        let answer =
            model.compile_with(query, &csharp().value("user", "2")).and_then(|it| it.run(data));
        answer.unwrap_or_else(|error| error.first().message().into())
    });
}

#[test]
fn a_filter_holds_however_a_row_is_reached() {
    let data = load(SHOP, TABLES);
    for filter in [
        "Order=o => o.CustomerId == user",
        "IOwned=o => o.CustomerId == user",
        "Order=o => o.Customer?.Id == user",
    ] {
        check(
            &filtered(&data, filter),
            &data,
            &[
                ("ctx.Orders.Select(o => o.Id)", "[10,11]"),
                ("ctx.Customers.Select(c => c.Orders.Count)", "[2,0,0]"),
                ("ctx.Customers.Select(c => c.Spent)", "[12,0,0]"),
                ("ctx.Tags.Select(t => t.Orders.Length)", "[1,0]"),
                (
                    "from c in ctx.Customers join o in ctx.Orders on c.Id equals o.CustomerId select c.Id",
                    "[1,1]",
                ),
                ("ctx.Customers.Select(c => (int)((dynamic)c).Orders.Count)", "[2,0,0]"),
            ],
        );
    }
    check(data.model(), &data, &[("ctx.Orders.Count()", "4")]);
}

#[test]
fn a_reference_to_a_hidden_row_is_null() {
    let data = load(SHOP, TABLES);
    let model = filtered(&data, "Customer=c => c.Referrer?.Id == user");
    check(
        &model,
        &data,
        &[("ctx.Orders.Select(o => o.Customer == null)", "[true,true,false,true]")],
    );
}

#[test]
fn a_filter_holds_in_nested_data() {
    let data = load(
        "public class BoxContext { public Note One; public Dictionary<string, List<Note>> Many; public HashSet<Note> Set; }
        public class Note { public int Owner; } public class Memo : Note { }",
        r#"{"One": {"Owner": 2}, "Many": {"a": [{"Owner": 1}, {"$type": "Memo", "Owner": 2}]}, "Set": [{"Owner": 2}]}"#,
    );
    let model = filtered(&data, "Note=n => n.Owner == user");
    check(&model, &data, &[("ctx", r#"{"One":null,"Many":{"a":[{"Owner":1}]},"Set":[]}"#)]);
}

#[test]
fn filters_add_up_and_hold_for_trees_and_for_their_own_data() {
    let data = load(SHOP, TABLES);
    let model = filtered(&data, "Order=o => o.CustomerId == user");
    let model = model
        .with_filters([Filter::new("Order", "o => o.Total > 5")])
        .unwrap()
        .with_limits(Limits::server());
    let unfiltered = data.model().compile("ctx.Orders.Count()").unwrap();
    let from_tree = model.read_tree(&unfiltered.tree_json(), &Options::new()).unwrap();
    assert_eq!(from_tree.run(&data).unwrap(), "1");
    assert_eq!(unfiltered.run(&model.read_json(TABLES).unwrap()).unwrap(), "1");
    let types: Vec<_> = model.filters().map(|(_, it)| it.type_name()).collect();
    assert_eq!(types, ["Func<Order, bool>"; 2]);
}

#[test]
fn a_filter_that_is_wrong_or_throws_shows_nothing() {
    let data = load(SHOP, TABLES);
    let refusal = |text: &str| {
        text.parse()
            .and_then(|it| data.model().with_filters([it]))
            .unwrap_err()
            .first()
            .code()
            .name()
    };
    assert_eq!(refusal("o => o.Id == 1"), "invalid-filter");
    assert_eq!(refusal("string=s => true"), "invalid-filter");
    assert_eq!(refusal("Ordre=o => true"), "unknown-type");
    assert_eq!(refusal("Order=o => o.Ide == 1"), "unknown-member");
    let query = filtered(&data, "Order=o => o.Customer.Id == user").compile("ctx.Orders").unwrap();
    assert_eq!(query.run(&data).unwrap_err().kind(), ErrorKind::Runtime);
}

#[test]
fn the_server_preset_hides_what_results_leave_out() {
    let data = load(
        "public class AppContext { public List<User> Users; }
        public interface ITenant { int Tenant { get; } }
        public record User : ITenant {
            public int Id { get; set; }
            [IgnoreDataMember] public int Tenant { get; set; }
            [JsonIgnore] public string Secret { get; set; }
            public bool IsFirst => Tenant == 1;
        }",
        r#"{"Users": [{"Id": 5, "Tenant": 1}, {"Id": 6, "Tenant": 2}]}"#,
    );
    check(
        data.model(),
        &data,
        &[("ctx.Users", r#"[{"Id":5},{"Id":6}]"#), ("ctx.Users[1].Tenant", "2")],
    );
    let server = filtered(&data.with_limits(Limits::server()), "User=u => u.Tenant == user");
    check(
        &server,
        &data,
        &[("ctx.Users.Single().ToString()", r#""User { Id = 5, IsFirst = True }""#)],
    );
    for query in [
        "ctx.Users[0].Tenant",
        "((ITenant)ctx.Users[0]).Tenant",
        "((dynamic)ctx.Users[0]).Tenant",
        "ctx.Users[0].Secre",
    ] {
        let error = server.compile_with(query, &csharp()).and_then(|it| it.run(&data)).unwrap_err();
        assert!(!format!("{error:?}").contains("Secret"), "{error:?}");
    }
    let tree = data.model().compile("ctx.Users[0].Tenant").unwrap().tree_json();
    assert!(server.read_tree(&tree, &Options::new()).is_err());
    let options = Options::new().wanted_type("Func<User, int>");
    assert!(data.model().compile_with("u => u.Tenant", &options).is_ok());
    assert!(server.compile_with("u => u.Tenant", &options).is_err());
}
