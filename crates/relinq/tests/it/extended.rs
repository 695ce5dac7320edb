//! The `ext` and `sympl` languages, and `dynamic`.

use relinq::{Data, Language, Options};

use crate::support::{check, check_with, load, run};

fn ext(data: &Data, cases: &[(&str, &str)]) {
    check_with(data, &Options::new().language(Language::Ext), cases);
}

fn shapes() -> Data {
    let model = "
        public class ShapeContext {
            public point A, B; public floatWapper Low, High; public floatWapper? Unknown;
            public myref<point> Ref; public myref<myref<point>> RefRef; public Slot Full, Empty, Missing;
            public Ping Ping; public Token T, U;
        }
        public struct point {
            public float x, y;
            public point(float x, float y) { this.x = x; this.y = y; }
            public static point operator +(point a, point b) => new point(a.x + b.x, a.y + b.y);
            public static point operator +(point a, float z) => new point(a.x + z, a.y + z);
            public static bool operator ~=(point a, point b) => Math.Abs(a.x - b.x) + Math.Abs(a.y - b.y) < 0.01;
        }
        public struct floatWapper {
            public float value;
            public static bool operator ==(floatWapper a, floatWapper b) => a.value == b.value;
            public static bool operator <(floatWapper a, floatWapper b) => a.value < b.value;
        }
        public struct myref<T> {
            public T p;
            public static T operator .(myref<T> r) => r.p;
        }
        public class Slot {
            public string Text;
            public static string operator ?.(Slot s) => s.Text;
        }
        public class Token { public int Id; public static bool operator ==(Token a, Token b) => a.Id == b.Id; }
        public class Ping { public static Pong operator .(Ping p) => null; }
        public class Pong { public static Ping operator .(Pong p) => null; }";
    let data = r#"{"A": {"x": 1, "y": 2}, "B": {"x": 3, "y": 4}, "Low": {"value": 1}, "High": {"value": 2},
        "Ref": {"p": {"x": 1, "y": 2}}, "RefRef": {"p": {"p": {"y": 9}}}, "Full": {"Text": "abc"}, "Empty": {},
        "T": {"Id": 1}, "U": {"Id": 1}}"#;
    load(model, data)
}

#[test]
fn declared_operators() {
    ext(
        &shapes(),
        &[
            ("(ctx.A + ctx.B).x ~= 4 and (ctx.A + ctx.B).y ~= 6", "true"),
            ("ctx.A + 5.5", r#"{"x":6.5,"y":7.5}"#),
            ("ctx.A ~= new point(1.001, 2)", "true"),
            ("ctx.A ~= ctx.B", "false"),
        ],
    );
}

#[test]
fn comparisons_follow_from_less_and_equal() {
    ext(
        &shapes(),
        &[
            (
                "[ctx.Low > ctx.High, ctx.Low <= ctx.High, ctx.Low >= ctx.High, ctx.Low != ctx.High]",
                "[false,true,false,true]",
            ),
            (
                "[ctx.Low > ctx.Low, ctx.Low <= ctx.Low, ctx.Low >= ctx.Low, ctx.Low != ctx.Low]",
                "[false,true,true,false]",
            ),
            (
                "[ctx.Unknown > ctx.Low, ctx.Unknown <= ctx.Low, ctx.Low >= ctx.Unknown, ctx.Unknown != ctx.Low]",
                "[false,false,false,true]",
            ),
            ("[ctx.T != ctx.U, ctx.T !== ctx.U]", "[false,true]"),
        ],
    );
    check(
        &shapes(),
        &[("ctx.Low > ctx.High", "`>` cannot be applied to `floatWapper` and `floatWapper`")],
    );
}

#[test]
fn members_are_looked_for_through_operator_dot() {
    ext(
        &shapes(),
        &[
            ("[ctx.Ref.x, ctx.Ref.y, ctx.Ref.p.x, ctx.RefRef.y]", "[1,2,1,9]"),
            ("ctx.Ref.z", "`point` has no member `z`"),
            ("[ctx.Full?.Length, ctx.Empty?.Length, ctx.Missing?.Length]", "[3,null,null]"),
            ("ctx.Full?.Text", "\"abc\""),
            (
                "ctx.Ping.x",
                "looking for `x` through `operator .` goes in a circle: Ping → Pong → Ping",
            ),
        ],
    );
}

#[test]
fn forwarding_stops_after_ten_steps() {
    let links: String = (0..11)
        .map(|n| {
            format!(
                "public class L{n} {{ public static L{0} operator .(L{n} l) => new L{0}(); }}",
                n + 1
            )
        })
        .collect();
    let data = load(
        &format!("{links} public class L11 {{ public int End => 1; }} public class AContext {{ }}"),
        "{}",
    );
    let chain = "L0 → L1 → L2 → L3 → L4 → L5 → L6 → L7 → L8 → L9 → L10 → L11";
    let refusal = format!("looking for `End` through `operator .` goes more than 10 deep: {chain}");
    ext(&data, &[("new L1().End", "1"), ("new L0().End", &refusal)]);
}

fn mixed() -> Data {
    let model = "public class MixedContext {
        public int[] Ints; public List<string> Words; public IEnumerable<int> Lazy; public double? Maybe; public long Big;
        public List<dynamic> Any; public dynamic Json; public Shape Shape;
    }
    public class Shape { } public class Circle : Shape { public int Radius; }";
    let data = r#"{"Ints": [1, 2, 3], "Words": ["a", "b"], "Lazy": [4, 5, 6], "Any": [1, 2.5, "x", null],
        "Json": {"a": {"b": [10, 20]}}, "Shape": {"$type": "Circle", "Radius": 2}}"#;
    load(model, data)
}

#[test]
fn slices_and_near_equality() {
    ext(
        &mixed(),
        &[
            ("[ctx.Ints[1:], ctx.Ints[:1], ctx.Ints[3:3]]", "[[2,3],[1],[]]"),
            ("ctx.Words[1:2]", r#"["b"]"#),
            ("[ctx.Lazy[1:9], ctx.Lazy[-1:2]]", "[[5,6],[4,5]]"),
            (
                "[ctx.Maybe ~= 0, 0.1 + 0.2 ~= 0.3, ctx.Big ~= 0, ctx.Any[1] ~= 2.5]",
                "[false,true,true,true]",
            ),
            ("ctx.Big + 0.5", "converting `long` to `double` may lose precision"),
            ("cast<float>(1) + 16777216", "16777216"),
            ("cast<float>(1) + 16777217", "converting `int` to `float` may lose precision"),
        ],
    );
    for slice in
        ["ctx.Ints[2:1]", "ctx.Ints[4:4]", "ctx.Ints[-1:-1]", "ctx.Words[0:3]", "ctx.Ints[4:]"]
    {
        let error = run(&mixed(), slice, &Options::new().language(Language::Ext)).unwrap_err();
        assert_eq!(error.first().exception(), Some("ArgumentOutOfRangeException"), "{slice}");
    }
}

#[test]
fn dynamic_values_bind_when_they_are_used() {
    check(
        &mixed(),
        &[
            ("ctx.Any.Select(x => x + 1)", r#"[2,3.5,"x1",null]"#),
            ("ctx.Any.Take(2).Where(x => x > 1 && x < 3)", "[2.5]"),
            ("ctx.Any.Select(x => x?.ToString() ?? 'none')", r#"["1","2.5","x","none"]"#),
            ("[ctx.Json.a.b[1], ctx.Json['a'].b.Count, ctx.Json.missing]", "[20,2,null]"),
            ("Math.Abs(-ctx.Any[1]) + ctx.Ints[ctx.Any[0]]", "4.5"),
            ("ctx.Ints.Contains(ctx.Any[0])", "true"),
            ("ctx.Any.Select(x => [1, 2].Contains(x))", "[true,false,false,false]"),
            ("ctx.Json.a.b.Select(x => x)", "a lambda cannot be passed to a `dynamic` value"),
        ],
    );
    let data = mixed();
    let error = data.model().compile("ctx.Any[2] - ctx.Any[1]").unwrap().run(&data).unwrap_err();
    assert_eq!(error.first().exception(), Some("RuntimeBinderException"));
    assert!(error.first().message().contains("`string` and `double`"), "{error}");
}

#[test]
fn sympl_finds_the_members_of_subclasses() {
    check_with(
        &mixed(),
        &Options::new().language(Language::Sympl),
        &[
            ("(* ctx.Shape.Radius 2)", "4"),
            ("(let* ((x nil) (y (or x ctx.Json.a))) (if y y.b.Count 0))", "2"),
            ("ctx.Shape.Side", "`Shape` has no member `Side`"),
        ],
    );
}
