//! Entities that define their own equality, as many projects' base classes do.

use relinq_eval::RunOptions;

use super::Sample;

const ENTITIES: Sample = Sample(
    r#"namespace Shop;
    public abstract class Entity {
        public int Id { get; set; }
        public string Kind => GetType().Name;
        public bool IsOrder => GetType() == typeof(Order);
        public override bool Equals(object obj) {
            if (obj is not Entity other) return false;
            if (GetType() != obj.GetType()) return false;
            return Id == other.Id;
        }
        public override int GetHashCode() => HashCode.Combine(GetType(), Id);
        public static bool operator ==(Entity a, Entity b) => Equals(a, b);
        public static bool operator !=(Entity a, Entity b) => !(a == b);
    }
    public class Order : Entity { }
    public class Buyer : Entity { }
    public class ShopContext { public List<Order> Orders; public Buyer Buyer; }"#,
    r#"{"Orders": [{"Id": 1}, {"Id": 1}, {"Id": 2}], "Buyer": {"Id": 1}}"#,
);

#[test]
fn linq_compares_entities_by_their_equals() {
    ENTITIES.check(
        &RunOptions::default(),
        &[
            ("ctx.Orders[0] == ctx.Orders[1]", "true"),
            ("ctx.Orders[0] == ctx.Buyer", "false"),
            ("ctx.Orders.Distinct().Count()", "2"),
            (
                "ctx.Orders.Append<Entity>(ctx.Buyer).GroupBy(e => e).Select(g => g.Count())",
                "[2,1,1]",
            ),
            ("ctx.Orders.Contains(new Order { Id = 2 })", "true"),
            ("ctx.Orders.Join(ctx.Orders, a => a, b => b, (a, b) => 1).Count()", "5"),
        ],
    );
}

#[test]
fn only_the_model_can_ask_for_a_type() {
    let options = RunOptions::default();
    ENTITIES.check(
        &options,
        &[
            ("ctx.Buyer.Kind", r#""Buyer""#),
            ("new[] { ctx.Buyer.IsOrder, ctx.Orders[0].IsOrder }", "[false,true]"),
        ],
    );
    let refusal = ENTITIES.run("ctx.Buyer.GetType()", &options).unwrap_err();
    assert_eq!(refusal.kind(), relinq_base::ErrorKind::Type, "{refusal}");
}
