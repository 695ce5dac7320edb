//! Whole projects as models: several of them, with faults, outside base classes and real bodies.

use relinq::{Error, Model, ModelOptions};

use crate::support::{check, check_with, csharp, load};

const SHOP: (&str, &str) = (
    "Shop.cs",
    "public class ShopContext { public List<Order> Orders; } public partial class Order : Row { public int Id; }",
);

fn load_files(files: &[(&str, &str)]) -> Result<Model, Error> {
    Model::load(
        files.iter().map(|&(name, text)| (name.into(), text.into())),
        &ModelOptions::default(),
    )
}

fn type_of(model: &Model, query: &str) -> String {
    model.compile(query).map_or_else(|error| error.first().message().into(), |it| it.type_name())
}

fn warnings(model: &Model) -> Vec<String> {
    model
        .warnings()
        .iter()
        .map(|it| format!("{}: {}", it.location().unwrap().file, it.message()))
        .collect()
}

#[test]
fn identity_is_known_without_its_secrets() {
    let data = load(
        "public class AppUser : IdentityUser<int> { public List<Note> Notes { get; set; } }
        public class Note { public int Id { get; set; } public int OwnerId { get; set; } public AppUser Owner { get; set; } }
        public class Db : IdentityDbContext<AppUser, IdentityRole<int>, int> { public DbSet<Note> Notes { get; set; } }",
        r#"{"AspNetUsers": [{"Id": 7, "UserName": "a", "PasswordHash": "x"}], "Notes": [{"Id": 1, "OwnerId": 7}]}"#,
    );
    check(
        &data,
        &[
            ("ctx.Notes.Select(n => n.Owner.UserName)", r#"["a"]"#),
            ("ctx.Users.First().Notes.Count + ctx.UserRoles.Count()", "1"),
            ("ctx.Users.First().PasswordHash", "`AppUser` has no member `PasswordHash`"),
        ],
    );
    assert_eq!(data.model().source().count(), 1);
}

#[test]
fn a_missing_member_names_the_missing_base() {
    let error = load_files(&[SHOP]).unwrap().compile("ctx.Orders[0].Created").unwrap_err();
    assert!(
        format!("{error:?}")
            .contains("`Order` derives from `Row`, which is not in the model; add the file")
    );
}

#[test]
fn a_qualified_name_is_looked_for_in_the_enclosing_namespaces_first() {
    let model = Model::from_csharp(
        "namespace Core.Entities { public class User { public int Email; } }
        namespace Acme.Core.Entities { public class User { public string Email; } }
        namespace Acme.Data { public class AppContext { public Core.Entities.User Near; public global::Core.Entities.User Far; } }",
    )
    .unwrap();
    assert_eq!(
        [type_of(&model, "ctx.Near.Email"), type_of(&model, "ctx.Far.Email")],
        ["string", "int"]
    );
}

#[test]
fn a_fault_that_the_context_never_reaches_is_a_warning() {
    let model = load_files(&[
        SHOP,
        ("Broken.cs", "class Broken { int }"),
        ("Writer.cs", "static class Format { } class Writer : Format { }"),
    ])
    .unwrap();
    assert_eq!(type_of(&model, "ctx.Orders.Count"), "int");
    let found = warnings(&model);
    assert!(found.len() == 2 && found[0].starts_with("Broken.cs: "), "{found:?}");
    assert_eq!(found[1], "Writer.cs: `Writer` cannot derive from `Format`: it is sealed");
    for needed in [
        "class Row { int }",
        "partial class Order { int }",
        "class Order { }",
        "sealed class Row { }",
    ] {
        assert!(load_files(&[SHOP, ("More.cs", needed)]).is_err(), "{needed}");
    }
}

#[test]
fn a_project_sees_its_own_types_and_those_that_it_refers_to() {
    let model = load_files(&[
        ("Api/Api.csproj", r#"<Project><ProjectReference Include="..\Domain\Domain.csproj" /></Project>"#),
        ("Api/Data/Db.cs", "global using Sales; public class ShopContext { public Order Order; public Stamp Stamp; }"),
        ("Domain/Domain.csproj", "<Project />"),
        ("Domain/Order.cs", "namespace Sales { public class Order { public int Id; } } class Program { }"),
        ("Web/Web.csproj", "<Project />"),
        ("Web/Order.cs", "namespace Sales { public class Order { public string Id; } } class Program { } public class Stamp { }"),
    ])
    .unwrap();
    assert_eq!(warnings(&model), [""; 0]);
    assert_eq!(
        [type_of(&model, "ctx.Order.Id"), type_of(&model, "$('Order', null).Id")],
        ["int", "int"]
    );
    assert!(type_of(&model, "ctx.Stamp").contains("`Stamp` is not in the model"));
}

#[test]
fn a_second_possible_context_is_warned_of() {
    let text = "public class Settings : DbContext { public DbSet<IdentityUser> All { get; set; } } public class Main : IdentityDbContext { }";
    let model = load_files(&[("Db.cs", text)]).unwrap();
    assert_eq!(warnings(&model), ["Db.cs: `ctx` is `Settings`, but it could be `Main`"]);
}

#[test]
fn the_choice_of_a_context_comes_before_other_faults() {
    let files = [
        ("A.cs", "class A : DbContext { } class B : DbContext { }"),
        ("C.cs", "class C { } class C { }"),
    ];
    let error = load_files(&files).unwrap_err().to_string();
    assert!(error.contains("`ctx` may be `A` or `B`") && !error.contains("twice"), "{error}");
}

#[test]
fn the_bodies_of_entities_run() {
    let data = load(
        "public class AppContext { public List<Item> Items; }
        public abstract class Entity {
            private int? _id; private int? _hash;
            public int Id { get => _id ?? 0; set => _id = value; }
            public override bool Equals(object obj) {
                if (obj is not Entity other) return false;
                if (GetType() != other.GetType()) { return false; }
                return other.Id == Id;
            }
            public override int GetHashCode() {
                if (Id == 0) return base.GetHashCode();
                if (!_hash.HasValue) _hash = Id ^ 31;
                return _hash.Value;
            }
            public static bool operator ==(Entity a, Entity b) { if (a is null) return b is null; return a.Equals(b); }
            public static bool operator !=(Entity a, Entity b) => !(a == b);
        }
        public class Item : Entity {
            public Item Parent { get; set; }
            public string Size { get { var twice = Id * 2; if (twice > 2) return \"large\"; return \"small\"; } }
        }
        public class Kit : Item { }",
        r#"{"Items": [{"Id": 1}, {"Id": 1, "Parent": {"Id": 2}}, {"$type": "Kit", "Id": 1}, {"Id": 2}]}"#,
    );
    check_with(
        &data,
        &csharp(),
        &[
            ("ctx.Items.Distinct().Count()", "3"),
            ("ctx.Items.Count(i => i.Parent != null)", "1"),
            ("new Item { Id = 3 }.Size + new Item { Id = 1 }.Size", r#""largesmall""#),
        ],
    );
}

#[test]
fn checks_of_arguments_leave_no_member_unknown() {
    let data = load(
        "public class AppContext { public Range Range; }
        public class Range {
            private int _reads;
            public int Start { get; } public int Step { get; } public int Reads => _reads + Step;
            public Range(int start) {
                ArgumentOutOfRangeException.ThrowIfNegative(start);
                if (start > 9) { throw new ArgumentException(\"Step\"); }
                Start = start; Step = 2;
            }
        }",
        r#"{"Range": {"Start": 4}}"#,
    );
    check(&data, &[("ctx.Range.Start + ctx.Range.Reads", "6")]);
}

#[test]
fn a_constructor_may_assign_a_tuple() {
    let model = "public class Pair { public int A { get; } public int B { get; } public Pair(int a, int b) => (A, B) = (b, a); }";
    check_with(
        &load(&format!("{model} public class AppContext {{ }}"), "{}"),
        &csharp(),
        &[("new Pair(1, 2)", r#"{"A":2,"B":1}"#)],
    );
}

#[test]
fn value_objects_compare_by_the_parts_that_they_yield() {
    let data = load(
        "public class AppContext { public Address[] Addresses; }
        public abstract class ValueObject {
            protected abstract IEnumerable<object> Parts();
            public override bool Equals(object obj) {
                if (obj == null || obj.GetType() != GetType()) { return false; }
                var other = (ValueObject)obj;
                return this.Parts().SequenceEqual(other.Parts());
            }
            public override int GetHashCode() => Parts().Select(x => x != null ? x.GetHashCode() : 0).Aggregate((x, y) => x ^ y);
        }
        public class Address : ValueObject {
            public string City { get; private set; } public int Zip { get; private set; }
            protected override IEnumerable<object> Parts() { yield return City; yield return Zip; }
        }",
        r#"{"Addresses": [{"City": "Oslo", "Zip": 1}, {"City": "Oslo", "Zip": 1}, {"Zip": 1}]}"#,
    );
    check(&data, &[("ctx.Addresses.Distinct().Count()", "2")]);
}
