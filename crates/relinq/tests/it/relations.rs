//! Flat tables, linked through the model's navigations.

use crate::support::{check, check_with, csharp, load};

pub(crate) const SHOP: &str = r#"
    public class Shop : DbContext {
        public DbSet<Customer> Customers { get; set; }
        public DbSet<Order> Orders { get; set; }
        public DbSet<Tag> Tags { get; set; }
    }
    public interface IOwned { int CustomerId { get; } }
    public class Customer {
        private readonly List<Order> _orders = new();
        public int Id { get; set; }
        public int? ReferrerId { get; set; }
        public virtual Customer Referrer { get; set; }
        public IReadOnlyCollection<Order> Orders => _orders.AsReadOnly();
        public decimal Spent => _orders.Sum(o => o.Total);
    }
    [Table("sales")] public class Order : IOwned {
        public long Id { get; set; }
        public int CustomerId { get; set; }
        [Column("order_total")] public decimal Total { get; set; }
        public Customer Customer { get; set; }
        public HashSet<Tag> Tags { get; set; }
    }
    public record Tag(string Id) { public Order[] Orders { get; set; } }"#;

pub(crate) const TABLES: &str = r#"{
    "Customers": [{"Id": 1}, {"Id": 2, "ReferrerId": 1, "Referrer": null, "Orders": []}, {"Id": 3, "ReferrerId": 3}],
    "sales": [
        {"Id": 10, "CustomerId": 1, "order_total": 5}, {"Id": 11, "CustomerId": 1, "order_total": 7},
        {"Id": 12, "CustomerId": 2, "order_total": 20}, {"Id": 13, "CustomerId": 9, "order_total": 1}
    ],
    "Tag": [{"Id": "gift"}, {"Id": "rush"}],
    "OrderTag": [{"OrdersId": 10, "TagsId": "gift"}, {"OrdersId": 12, "TagsId": "gift"}, {"OrdersId": 12, "TagsId": "rush"}]
}"#;

#[test]
fn navigations_follow_foreign_keys() {
    check(
        &load(SHOP, TABLES),
        &[
            ("ctx.Customers.Select(c => c.Orders.Sum(o => o.Total))", "[12,20,0]"),
            ("ctx.Customers.Select(c => c.Spent)", "[12,20,0]"),
            ("ctx.Orders.Select(o => o.Customer?.Id)", "[1,1,2,null]"),
            ("ctx.Customers.Select(c => c.Referrer?.Referrer?.Referrer?.Id)", "[null,null,3]"),
            (
                "ctx.Orders.Select(o => o.Tags.Select(t => t.Id))",
                r#"[["gift"],[],["gift","rush"],[]]"#,
            ),
            ("ctx.Tags.Select(t => t.Orders.Length)", "[2,1]"),
            ("ctx.Customers.All(c => c.Orders.All(o => o.Customer == c))", "true"),
            ("ctx.Orders.SelectMany(o => o.Tags).Distinct().Count()", "2"),
        ],
    );
    let dynamic = [("((dynamic)ctx.Orders.First()).Customer.Orders.Count", "2")];
    check_with(&load(SHOP, TABLES), &csharp(), &dynamic);
}

#[test]
fn results_follow_only_the_links_that_a_query_selects() {
    check(
        &load(SHOP, TABLES),
        &[
            ("ctx.Customers.Last()", r#"{"Id":3,"ReferrerId":3}"#),
            ("ctx.Orders.First().Customer", r#"{"Id":1,"ReferrerId":null}"#),
            ("ctx.Tags.Last().Orders", r#"[{"Id":12,"CustomerId":2,"Total":20}]"#),
        ],
    );
}

#[test]
fn nested_data_stays_as_it_is() {
    let json = r#"{
        "Customers": [{"Id": 1, "Orders": [{"Id": 5, "CustomerId": 2}]}, {"Id": 2}],
        "Orders": [{"Id": 6, "CustomerId": 2}]
    }"#;
    check(
        &load(SHOP, json),
        &[
            ("ctx.Customers.Select(c => c.Orders.Select(o => o.Id))", "[[5],[]]"),
            ("ctx.Customers.First().Orders.First().Customer.Id", "2"),
        ],
    );
}

#[test]
fn a_foreign_key_needs_no_member() {
    let model = "public class Db : DbContext { public DbSet<Blog> Blogs { get; set; } }
        public class Blog { public Guid Id { get; set; } public List<Post> Posts { get; set; } }
        public class Post { public int Id { get; set; } }
        public class Poll : Post { public int Votes { get; set; } = 4; }";
    let json = r#"{
        "Blogs": [{"Id": "00000000-0000-0000-0000-000000000007"}],
        "Post": [{"$type": "Poll", "Id": 1, "BlogId": "00000000-0000-0000-0000-000000000007"}, {"Id": 2}]
    }"#;
    check(&load(model, json), &[("ctx.Blogs.First().Posts", r#"[{"Id":1,"Votes":4}]"#)]);
}

#[test]
fn a_reference_to_a_repeated_key_is_an_error() {
    let json = r#"{"Customers": [{"Id": 1}, {"Id": 1}], "Orders": [{"Id": 5, "CustomerId": 1}]}"#;
    let error = crate::support::run(&load(SHOP, json), "ctx.Orders.First().Customer", &csharp())
        .unwrap_err();
    assert!(error.first().message().contains("`Order.Customer` leads to several rows"), "{error}");
}

#[test]
fn a_navigation_that_leads_nowhere_is_warned_of() {
    let helps = |model: &str, json: &str, query: &str| {
        let data = load(model, json);
        let warnings = data.model().compile(query).unwrap().warnings_on(&data);
        assert!(warnings.iter().all(|it| it.code().name() == "unlinked-navigation"));
        format!("{warnings:?}")
    };
    assert_eq!(helps(SHOP, TABLES, "ctx.Customers.Select(c => c.Spent)"), "[]");
    let no_orders = r#"{"Customers": [{"Id": 1}]}"#;
    assert!(
        helps(SHOP, no_orders, "ctx.Customers.Select(c => c.Orders)")
            .contains("give them as `Orders`")
    );
    assert!(
        helps(SHOP, no_orders, "ctx.Customers.Select(c => c.Spent)")
            .contains("give them as `Orders`")
    );
    assert_eq!(helps(SHOP, no_orders, "ctx.Customers.Count()"), "[]");
    let model = "public class AppContext { public List<Pet> Pets; public List<Vet> Vets; }
        public class Pet { public int Id; public int Doctor; public Vet Vet; } public class Vet { public int Id; }";
    let json = r#"{"Pets": [{"Id": 1, "Doctor": 2}], "Vets": [{"Id": 2}]}"#;
    assert!(helps(model, json, "ctx.Pets[0].Vet").contains("name it with `[ForeignKey]`"));
}

#[test]
fn a_discriminator_column_is_not_ignored_in_silence() {
    let model = "public class Db : DbContext { public DbSet<Pet> Pets { get; set; } public DbSet<Cat> Cats { get; set; } }
        public class Pet { public int Id { get; set; } } public class Cat : Pet { }";
    let warnings = |json| {
        let data = load(model, json);
        data.model().compile("ctx.Pets.Count()").unwrap().warnings_on(&data)
    };
    let flat = warnings(r#"{"Pets": [{"Id": 1, "Discriminator": "Cat"}]}"#);
    assert!(flat[0].message().contains("some rows are a `Cat`"));
    assert!(
        warnings(r#"{"Pets": [{"$type": "Cat", "Id": 1, "Discriminator": "Cat"}]}"#).is_empty()
    );
}

#[test]
fn a_table_without_a_set_takes_no_key_of_another_member() {
    let model = "public class Db : DbContext { public DbSet<Post> Posts { get; set; } public Blog Blog { get; set; } }
        public class Post { public int Id; public Blog Blog; } public class Blog { public int Id; }";
    check(&load(model, r#"{"Blog": {"Id": 4}}"#), &[("ctx.Blog.Id", "4")]);
}

#[test]
fn a_class_with_shadow_columns_can_still_be_a_constant() {
    let model = "public class ZooContext { public List<Pen> Pens; public List<Pet> Pets; }
        public class Pen { public int Id { get; set; } }
        public class Pet { public int Id { get; set; } public Pen Pen { get; set; } }";
    let data = load(model, r#"{"pens": [], "pets": []}"#);
    check(&data, &[("$.constant('Pet', {Id: 3}).Id", "3")]);
}
