//! Tables, keys and relations.
#![cfg(test)]

use std::fmt::Write;

use insta::assert_snapshot;
use relinq_types::schema::{Conversion, Entity, ForeignKey, Join, Mapping, Property, Schema};

use crate::load::load;

/// Each entity with its table and key, and how each of its members is stored.
fn schema(text: &str) -> String {
    let types = load(text);
    let schema = types.model().schema();
    let mut out = String::new();
    for (_, entity) in schema.entities() {
        let prefix = entity.schema.as_ref().map(|it| format!("{it}.")).unwrap_or_default();
        let (class, key) = (types.display(entity.ty), names(entity, &entity.key));
        write!(out, "{class} in {prefix}{}, key ({key})", entity.table).unwrap();
        if let Some(it) = &entity.discriminator {
            write!(out, ", {} = {:?}", entity.columns[it.column].name, it.value).unwrap();
        }
        out.push('\n');
        write_properties(&mut out, schema, entity, "", &entity.properties);
    }
    out
}

fn write_properties(
    out: &mut String,
    schema: &Schema,
    entity: &Entity,
    prefix: &str,
    list: &[Property],
) {
    for Property { name, mapping, .. } in list {
        let text = match mapping {
            Mapping::Column(column) => match &entity.columns[*column] {
                it if it.conversion != Conversion::None => {
                    format!("{} {:?}", it.name, it.conversion)
                }
                it if it.name == *name && prefix.is_empty() => continue,
                it => it.name.to_string(),
            },
            Mapping::Owned(parts) => {
                write_properties(out, schema, entity, &format!("{prefix}{name}."), parts);
                continue;
            }
            Mapping::Navigation(navigation) => match (&navigation.join, &schema[navigation.target])
            {
                (Ok(Join::ToPrincipal(key)), target) => equation(entity, key, target),
                (Ok(Join::ToDependents(key)), target) => equation(target, key, entity),
                (Ok(Join::ManyToMany { through, to_source, to_target }), target) => {
                    let through = &schema[*through];
                    format!(
                        "{}, {}",
                        equation(through, to_source, entity),
                        equation(through, to_target, target)
                    )
                }
                (Err(reason), _) => format!("no join: {reason}"),
            },
            other => format!("{other:?}"),
        };
        writeln!(out, "  {prefix}{name}: {text}").unwrap();
    }
}

fn equation(dependent: &Entity, key: &ForeignKey, principal: &Entity) -> String {
    let (left, right) = (names(dependent, &key.columns), names(principal, &key.principal_columns));
    format!("{}({left}) = {}({right})", dependent.table, principal.table)
}

fn names(entity: &Entity, columns: &[usize]) -> String {
    columns.iter().map(|&it| entity.columns[it].name.as_str()).collect::<Vec<_>>().join(", ")
}

#[test]
fn conventions() {
    assert_snapshot!(schema(
        "public class Db : DbContext { public DbSet<Blog> Blogs { get; set; } public DbSet<Post> Posts => Set<Post>(); }
        public class Blog {
            private readonly List<Post> _posts = new();
            public int BlogId { get; set; }
            public IReadOnlyList<Post> Posts => _posts.AsReadOnly();
            public Header Header { get; set; }
            public Blog Parent { get; set; }
            public List<Blog> Children { get; set; }
            public int PostCount => _posts.Count;
        }
        public class Header { public int Id { get; set; } public int BlogId { get; set; } public Blog Blog { get; set; } }
        public class Post {
            public Guid ID { get; set; }
            public int? BlogID { get; set; }
            public Blog Home { get; set; }
            public long UserId { get; set; }
            public User User { get; set; }
            public User Editor { get; set; }
            public ICollection<Tag> Tags { get; set; }
            public Place Place { get; set; }
            public List<Place> Stops { get; set; }
        }
        public class User { public long Id { get; set; } }
        public class Tag { public string Id { get; set; } public HashSet<Post> Posts { get; set; } }
        public class Place { public string City { get; set; } public Place Near { get; set; } }"
    ));
}

#[test]
fn attributes() {
    assert_snapshot!(schema(
        r#"public class Db : DbContext {
            public DbSet<Person> People { get; set; } public DbSet<Pilot> Pilots { get; set; }
            public DbSet<Flight> Flights { get; set; } public DbSet<Seat> Seats { get; set; }
        }
        [Table("staff", Schema = "hr")] public class Person {
            [Key, Column("staff_no")] public int Number { get; set; }
            [ForeignKey(nameof(Boss))] public int? ReportsTo { get; set; }
            public Person Boss { get; set; }
            [Column(TypeName = "varchar(20)")] public DayOfWeek DayOff { get; set; }
            [NotMapped] public string Note { get; set; }
            public Badge Badge { get; set; }
        }
        [Owned] public class Badge { public int Id { get; set; } [Column("colour")] public string Color { get; set; } }
        public class Pilot : Person {
            [InverseProperty(nameof(Flight.Captain))] public List<Flight> Led { get; set; }
            public List<Flight> Helped { get; set; }
        }
        [PrimaryKey(nameof(Line), nameof(Day))] public class Flight {
            public string Line { get; set; } public DateOnly Day { get; set; }
            public int First { get; set; }
            [ForeignKey("First")] public Pilot Captain { get; set; }
            public Pilot Mate { get; set; }
        }
        [Keyless] public class Seat {
            public string L { get; set; } public DateOnly D { get; set; }
            [ForeignKey("L, D")] public Flight Flight { get; set; }
        }"#
    ));
}

#[test]
fn a_navigation_without_a_join_says_why() {
    assert_snapshot!(schema(
        "public class Db : DbContext { public DbSet<Team> Teams { get; set; } public DbSet<Log> Logs { get; set; } }
        public class Team { public int Id; public List<Match> Matches; public Coach Coach; public Log Last; }
        public class Match { public int Id; public int HomeId; public Team Home; public Team Away; }
        public class Coach { public int Id; public Team Team; }
        public class Log { public string Text; }"
    ));
}

const ORDERS: &str = "
    public enum State { New, Paid }
    public record struct Code(string Text);
    public class Address { public string City { get; set; } public string Zip { get; set; } }
    public class Buyer {
        public int Number { get; set; } public string Email { get; set; }
        public List<Order> Placed { get; set; } public Card Card { get; set; }
    }
    public class Card { public int Id { get; set; } public string Holder { get; set; } public Buyer Buyer { get; set; } }
    public class Order {
        private int _by;
        public int Id { get; set; } public State State { get; set; } public Code Code { get; set; }
        public string Draft { get; set; } public Address To { get; set; } public Buyer Buyer { get; set; }
        public List<Line> Lines { get; set; } public List<Label> Labels { get; set; } public List<Shop> Shops { get; set; }
    }
    public class Rush : Order { public int Hours { get; set; } }
    public class Line { public int Count { get; set; } }
    public class Label { public int Id { get; set; } public List<Order> Orders { get; set; } }
    public class Shop { public int Id { get; set; } public List<Order> Orders { get; set; } }
    public class Visit { public int A { get; set; } public int ShopId { get; set; } public Order Order { get; set; } }";

#[test]
fn fluent_calls() {
    let context = r#"public class Db : DbContext {
        const string Sales = "sales";
        public DbSet<Order> Orders { get; set; }
        protected override void OnModelCreating(ModelBuilder builder) {
            base.OnModelCreating(builder);
            builder.HasDefaultSchema("shop");
            foreach (var it in builder.Model.GetEntityTypes()) { }
            builder.Entity<Order>(order => {
                order.ToTable("orders", Sales).Ignore(o => o.Draft);
                order.Property(o => o.State).HasMaxLength(9).HasConversion<string>();
                order.Property(o => o.Code).HasConversion(c => c.Text, text => new Code(text));
                order.Property<int>("_by").HasColumnName("buyer_no");
                order.OwnsOne(o => o.To, to => to.Property(a => a.Zip).HasColumnName("zip"));
                order.OwnsMany(o => o.Lines, line => { line.WithOwner().HasForeignKey("Of"); line.ToTable("lines"); });
                order.HasOne(o => o.Buyer).WithMany(b => b.Placed).HasForeignKey("_by").OnDelete(DeleteBehavior.Cascade);
                order.HasDiscriminator<int>("kind").HasValue<Order>(1).HasValue<Rush>(2);
                order.HasMany(o => o.Labels).WithMany(l => l.Orders).UsingEntity<Dictionary<string, object>>(
                    "order_labels",
                    r => r.HasOne<Label>().WithMany().HasForeignKey("LabelId"),
                    l => l.HasOne<Order>().WithMany().HasForeignKey("OrderId"),
                    j => { j.HasKey("OrderId", "LabelId"); j.IndexerProperty<int>("LabelId").HasColumnName("label"); });
            });
            var shop = builder.Entity<Shop>();
            shop.HasMany(s => s.Orders).WithMany(o => o.Shops).UsingEntity<Visit>(
                v => v.HasOne(x => x.Order).WithMany().HasForeignKey(x => x.A), v => v.HasOne<Shop>().WithMany());
            builder.Entity<Visit>().HasKey(v => new { v.A, v.ShopId });
            builder.ApplyConfigurationsFromAssembly(typeof(Db).Assembly);
            builder.MapCards();
        }
    }
    abstract class Numbered<T> : IEntityTypeConfiguration<T> where T : class {
        public virtual void Configure(EntityTypeBuilder<T> builder) => builder.HasKey("Number");
    }
    class BuyerConfiguration : Numbered<Buyer> {
        public override void Configure(EntityTypeBuilder<Buyer> builder) {
            base.Configure(builder);
            builder.HasMany(b => b.Placed).WithOne(o => o.Buyer);
        }
    }
    static class Cards {
        public static void MapCards(this ModelBuilder builder) => builder.Entity<Buyer>().HasOne(b => b.Card)
            .WithOne(c => c.Buyer).HasForeignKey<Card>(c => c.Holder).HasPrincipalKey<Buyer>(b => b.Email);
    }"#;
    assert_snapshot!(schema(&format!("{context}{ORDERS}")));
}

#[test]
fn a_query_filter_is_warned_of() {
    let types = load(
        "public class Db : DbContext {
            protected override void OnModelCreating(ModelBuilder b) => b.Entity<Note>().HasQueryFilter(n => !n.IsDeleted);
        }
        public class Note { public int Id; public bool IsDeleted; }",
    );
    let [warning] = types.model().warnings() else { panic!() };
    assert_eq!(warning.code().name(), "ignored-query-filter");
}

#[test]
fn an_entity_whose_key_may_be_in_a_missing_base_is_warned_of() {
    let codes = |note: &str| {
        let types = load(&format!(
            "public class Db {{ public DbSet<Note> Notes; }} public class Note {note}"
        ));
        types.model().warnings().iter().map(|it| it.code().name()).collect::<Vec<_>>()
    };
    assert_eq!(codes(": AggregateRoot<int> { }"), ["missing-base"]);
    assert_eq!(codes(": ObservableObject { public int Id; }"), [""; 0]);
}

#[test]
fn calls_are_followed_to_overrides_but_not_to_other_objects() {
    let found = schema(
        r#"public class Db(IProvider provider) : DbContext {
            protected override void OnModelCreating(ModelBuilder b) {
                provider.OnModelCreating(b);
                OnModelCreating(b);
                b.ApplyConfiguration(new NoteMap());
            }
        }
        abstract class Map<T> : IEntityTypeConfiguration<T> {
            public void Configure(EntityTypeBuilder<T> b) { b.HasKey("Number"); this.More(b); }
            protected abstract void More(EntityTypeBuilder<T> b);
        }
        class NoteMap : Map<Note> { protected override void More(EntityTypeBuilder<Note> b) => b.ToTable("notes"); }
        public class Note { public int Number; }"#,
    );
    assert_eq!(found, "Note in notes, key (Number)\n");
}
