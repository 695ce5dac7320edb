//! Models from C# declarations.
#![cfg(test)]

use std::fmt::Write;
use std::sync::Arc;

use insta::assert_snapshot;
use relinq_base::{Diagnostic, Limits};
use relinq_types::{Dispatch, Implementation, MemberId, MemberKind, MemberRef, Model, Type, Types};

pub(crate) fn try_load(files: &[&str], context: Option<&str>) -> Result<Types, Vec<Diagnostic>> {
    let files = files.iter().zip(1..).map(|(text, n)| (format!("{n}.cs"), text.to_string()));
    Ok(Types::new(Arc::new(Model::load(files, context, &Limits::default())?)))
}

pub(crate) fn load(text: &str) -> Types {
    try_load(&[text], None).unwrap()
}

pub(crate) fn named(types: &Types, name: &str) -> Type {
    types.model()[*types.model().definitions_named(name).last().unwrap()].instance_type
}

/// All that the loader decided about the types of `files`.
fn outline(files: &[&str]) -> String {
    let types = try_load(files, None).unwrap();
    let mut out = String::new();
    for (id, def) in types.model().definitions().filter(|(_, def)| !def.is_core) {
        let bases = def.base_classes.iter().chain(&def.interfaces);
        let bases: Vec<_> = bases.map(|&base| types.display(base).to_string()).collect();
        let access = if def.is_public { "" } else { "hidden " };
        writeln!(out, "{access}{:?} {} : {}", def.kind, types.qualified_name(id), bases.join(", "))
            .unwrap();
        for &member in &def.members {
            writeln!(out, "  {}", describe(&types, member)).unwrap();
        }
        for omitted in &def.omitted {
            writeln!(out, "  omitted {}: {}", omitted.name, omitted.reason).unwrap();
        }
    }
    out
}

fn describe(types: &Types, id: MemberId) -> String {
    let model = types.model();
    let name = |id: MemberId| {
        types.brief_member(&MemberRef::new(id, model[model[id].owner].instance_type)).to_string()
    };
    let member = &model[id];
    let mut facts = vec![match (&member.kind, &member.implementation) {
        (MemberKind::Constant(value), _) => format!("{value:?}"),
        (_, Implementation::Stored { slot, initializer }) => {
            format!("slot {slot}{}", if initializer.is_some() { " initialised" } else { "" })
        }
        (_, Implementation::Expression(_)) => "Expression".into(),
        (_, Implementation::Once { .. }) => "Once".into(),
        (_, Implementation::Assignments(file, list)) => {
            let source = &model[*file];
            let list = list.iter().map(|it| {
                format!("{} = {}", it.name.text, &source.text[source.ast[it.value].span.range()])
            });
            format!("{{{}}}", list.collect::<Vec<_>>().join("; "))
        }
        (_, other) => format!("{other:?}"),
    }];
    let flags = [
        (!member.is_public, "hidden"),
        (member.is_settable, "settable"),
        (member.is_volatile, "volatile"),
        (member.is_json_ignored, "ignored"),
    ];
    facts.extend(flags.iter().filter(|it| it.0).map(|it| it.1.to_owned()));
    facts.extend(member.json_name.iter().map(|key| format!("key {key}")));
    facts.extend(
        member
            .parameters
            .iter()
            .filter_map(|it| Some(format!("{} = {:?}", it.name, it.default.as_ref()?))),
    );
    match member.dispatch {
        Dispatch::Virtual => facts.push("virtual".into()),
        Dispatch::Override(root) => facts.push(format!("overrides {}", name(root))),
        _ => {}
    }
    format!("{} {}: {}", types.spelling(member.ty), name(id), facts.join(", "))
}

fn faults(files: &[&str], context: Option<&str>) -> String {
    let mut out = String::new();
    for fault in try_load(files, context).unwrap_err() {
        writeln!(out, "{fault}").unwrap();
        fault
            .notes()
            .iter()
            .map(String::as_str)
            .chain(fault.help())
            .for_each(|line| writeln!(out, "  {line}").unwrap());
    }
    out
}

#[test]
fn inheritance_slots_and_overrides() {
    assert_snapshot!(outline(&["
        public interface IKeyed<out K> { K Key { get; } }
        public interface IRow : IKeyed<int> { string Show() => \"row\"; }
        public class Leaf : Middle<string>, IDisposable {
            public override string Name { get; set; }
            public override string Pick<U>(string a, U b) => a;
            public new int Count;
            public override string ToString() => Name;
        }
        public abstract class Middle<T> : Root<List<T>>, IRow {
            int IKeyed<int>.Key => 1;
            public abstract T Pick<V>(T a, V b) where V : struct;
            public override string Name { get; set; } = \"\";
        }
        public class Root<T> : DbContext {
            public T Count { get; private set; }
            public virtual string Name { get; set; }
            protected override void OnModelCreating() { Go(); }
            public static int Total;
        }
        public delegate T Step<T>(T from, int by = 1);
        struct Point { public readonly int X; public static Point operator -(Point p) => p; }"]));
}

#[test]
fn records_and_constructors() {
    assert_snapshot!(outline(&["
        public record Animal([property: JsonPropertyName(\"n\")] string Name, int Legs = 4);
        public record Dog(string Name, bool Barks) : Animal(Name, 2 + 2) { public string Tag { get; } = Name + \"!\"; }
        public class Scale(int factor) { public int Factor => factor; public int Of(int x) => x * factor; }
        public class Entity { public int Id { get; } protected Entity(int id) { Id = id; } static Entity() { } }
        public class Order : Entity {
            public string Note;
            public Order(int key, string note) : base(key) { this.Note = note; }
            public Order() : this(0, null) { }
            public Order(string note) : base(1) { if (note == null) throw new Exception(); }
        }"]));
}

#[test]
fn properties_over_fields() {
    assert_snapshot!(outline(&["
        public class ShopContext {
            string _name = \"\", _code;
            int _age;
            readonly List<int> _items = new();
            public string Name { get => _name; set => _name = value; }
            public int Age { get { return this._age; } set { this._age = value; } }
            public string Code { get => _code; set => _code = value.Trim(); }
            public IReadOnlyCollection<int> Items => _items.AsReadOnly();
            public DbSet<ShopContext> Shops => Set<ShopContext>();
            [JsonIgnore] public int Secret { get; set; }
            [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] public string Note;
            [Volatile] public int Roll() => 4;
        }"]));
}

#[test]
fn what_needs_the_outside_is_left_out() {
    assert_snapshot!(outline(&["
        public class Page {
            public Uri Home { get; set; }
            public List<Uri> Links;
            public (int, int) Size;
            public int Fetch(CancellationToken token) => 1;
            public int Password { set { } }
            private ILogger logger;
            public const int Port = Defaults.Port, Next = Port + 1;
            public int Wait(int time = Timeout.Infinite) => time;
        }"]));
}

#[test]
fn constants() {
    assert_snapshot!(outline(&["
        namespace A.B;
        [Flags] public enum Access : byte { None, Read, Write = Read << 1, All = Read | Write, Next }
        public class K {
            public const long Late = Early * 2L + A.B.K.Inner.One, Least = -9223372036854775808;
            public const int Early = 'a' + (int)Access.All, Wrapped = unchecked((int)0xFFFFFFFF);
            public const decimal Rate = 1.50m * 2;
            public const float Third = 1f / 3;
            public const string Text = nameof(K) + \".\" + (Early > 99 ? \"big\" : \"small\");
            public const Access Rest = ~Access.Read;
            public const uint Top = uint.MaxValue - 1;
            public class Inner { public const int One = Early / 100; }
            public void M(double d = 1, int? n = null, decimal? m = 2, Guid g = default, Access a = 0, TimeSpan t = new TimeSpan()) { }
        }"]));
}

#[test]
fn parts_and_using_directives() {
    assert_snapshot!(outline(&[
        "global using Key = System.Guid; namespace Sales { public class Item { } } namespace Stock { public class Item { } }",
        "using Stock; using Items = System.Collections.Generic.List<Sales.Item>;
         namespace App; public partial class Order { public Item Stocked; public Items Sold; partial void Hook(); }",
        "namespace App { partial class Order : IComparable { public Key Id; partial void Hook() { } } public class Lost { public Item Which; } }",
    ]));
}

#[test]
fn static_classes_of_one_name_are_joined() {
    let types = load(
        "public static class Setup { public static int A; } public static class Setup { public static int B; }",
    );
    assert_eq!(types.definition(named(&types, "Setup")).unwrap().members.len(), 2);
}

#[test]
fn every_fault_is_reported_with_its_place() {
    let first = "class A : B { }
class B : A { }
class C<T, U> where T : U where U : T { }
class D : string { int X; string X; void M<T>(T a) { } void M<U>(U b) { } }
enum E : byte { Last = 255, Over, P = Q, Q = P }
class F { const int Zero = 1 / 0; const int Text = \"a\"; const int Real = 1.5; }
struct G : F { }
enum H : string { }";
    assert_snapshot!(faults(&[first, "\n  class F { }"], None));
    assert_snapshot!(faults(&["struct A { B b; }\nstruct B { A a, c; }"], None), @"1.cs:1:8: the struct `A` holds a struct that holds itself [circular-declaration]");
}

#[test]
fn the_context_is_found_or_named() {
    let context = |text: &str, name| {
        let types = try_load(&[text], name).unwrap();
        types.model().context().map(|ty| types.spelling(ty).to_string())
    };
    assert_eq!(context("public class A { }", None), None);
    assert_eq!(context("public class A { }", Some("A")).unwrap(), "A");
    assert_eq!(
        context("public class BaseContext { } public class MyContext : BaseContext { }", None)
            .unwrap(),
        "MyContext"
    );
    let with_sets =
        "class JsonContext { } class AppContext { public DbSet<int> Ids { get; set; } }";
    assert_eq!(context(with_sets, None).unwrap(), "AppContext");
    let two =
        "namespace A { public class DbContext { } } namespace B { public class DbContext { } }";
    assert_eq!(context(two, Some("B.DbContext")).unwrap(), "B.DbContext");
    assert_snapshot!(faults(&[two], None) + &faults(&[two], Some("DbContxt")));
}

#[test]
fn enums_have_names_as_in_dotnet() {
    let types = load(
        "[Flags] public enum F { None, A, B, AB, C, Sign = int.MinValue } public enum E { X = 1, Y }",
    );
    let (flags, plain) = (named(&types, "F"), named(&types, "E"));
    assert_eq!(types.enum_name(flags, 7).unwrap(), "AB, C");
    assert_eq!(types.enum_name(flags, i128::from(i32::MIN) + 1).unwrap(), "A, Sign");
    assert_eq!(
        [types.enum_name(flags, 8), types.enum_name(plain, 3), types.enum_name(plain, 0)],
        [None, None, None]
    );
    assert_eq!(
        [
            types.enum_value(flags, "A, C"),
            types.enum_value(plain, "X, Y"),
            types.enum_value(plain, "Y")
        ],
        [Some(5), None, Some(2)]
    );
}

#[test]
fn the_types_of_data_belong_to_the_model() {
    let types = load(
        "public class Box<T> { public IReadOnlyDictionary<string, ISet<T>> Items; public Box<Box<T>> Next; } public class AContext { public Box<Guid> Box; }",
    );
    let boxed = types.slot_types(types.model().context().unwrap())[0];
    let dictionary = types.concrete_type(types.slot_types(boxed)[0]);
    let pair = types.element_type(dictionary).unwrap();
    let set = types.concrete_type(types.slot_types(pair)[1]);
    assert_eq!(types.display(set).to_string(), "HashSet<Guid>");
    assert!([dictionary, pair, set, types.dynamic_list()].iter().all(|&ty| types.is_of_model(ty)));
    assert!(!types.is_of_model(types.array_of(set)));
}

#[test]
fn long_chains_load_on_a_small_stack() {
    let mut text = String::from("public class C2000 { public const int K2000 = 0; }");
    (0..2000).for_each(|n| {
        write!(
            text,
            "public class C{n} {{ public const int K{n} = C{0}.K{0} + 1; public C{0} Next; }}",
            n + 1
        )
        .unwrap()
    });
    write!(text, "public enum Sum {{ Value = C0.K0{} }}", " + 1".repeat(10_000)).unwrap();
    let small = std::thread::Builder::new().stack_size(1 << 20);
    let types = small.spawn(move || load(&text)).unwrap().join().unwrap();
    assert_eq!(types.enum_value(named(&types, "Sum"), "Value"), Some(12_000));
}

#[test]
fn what_doubles_at_each_step_is_refused() {
    let doubling = |start: &str, step: fn(usize, usize) -> String, end: &str| {
        let text = (1..60).fold(start.to_owned(), |text, n| text + &step(n, n - 1)) + end;
        let mut limits = Limits::default();
        limits.model_bytes = 1 << 16;
        Model::load([("m.cs".into(), text)], None, &limits).unwrap_err()[0].code().name()
    };
    assert_eq!(
        doubling("struct S0 { int a; }", |n, m| format!("struct S{n} {{ S{m} a, b; }}"), ""),
        "max-type-size"
    );
    assert_eq!(
        doubling("class C0<T> { }", |n, m| format!("class C{n}<T> : C{m}<Func<T, T>> {{ }}"), ""),
        "max-type-size"
    );
    assert_eq!(
        doubling(
            "class K { const string S0 = \"a\";",
            |n, m| format!("const string S{n} = S{m} + S{m};"),
            "}"
        ),
        "max-model-bytes"
    );
}

#[test]
fn constraints_that_meet_again_are_followed_once() {
    let class = |count: usize| {
        let names: Vec<_> = (0..count).map(|n| format!("T{n}")).collect();
        let clauses = names.windows(3).map(|it| format!("where {} : {}, {} ", it[0], it[1], it[2]));
        format!(
            "public class C<{}> {} {{ public T0? First; }}",
            names.join(", "),
            clauses.collect::<String>()
        )
    };
    let types = load(&class(100));
    let first = types.slot_types(named(&types, "C"))[0];
    assert!(!types.is_reference_type(first));
    assert_eq!(types.supertypes(first).len(), 100);
    assert_eq!(try_load(&[&class(5000)], None).unwrap_err()[0].code().name(), "max-type-size");
}

#[test]
fn threads_that_make_the_same_types_get_the_same_handles() {
    let types = load("public class Row { }");
    let nest = |types: &Types| -> Vec<_> {
        let row = named(types, "Row");
        std::iter::successors(Some(row), |&ty| Some(types.array_of(ty))).take(100).collect()
    };
    let [first, second] = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| nest(&types))).map(|thread| thread.join().unwrap())
    });
    assert_eq!(first, second);
    assert_eq!(nest(&types.clone()), first);
    assert!(first.windows(2).all(|pair| types.as_array(pair[1]) == Some((pair[0], 1))));
}

#[test]
fn a_new_core_collection_needs_no_check_when_it_is_read() {
    let text = "public class Own : List<int> { public Own() { while (true) { } } }
        public class A {
            public List<int> Short = new(); public ICollection<int> Long = new HashSet<int>();
            public Own Subclass = new(); public List<int> Misfit = new List<string>();
        }";
    let model = Model::load([("model.cs".into(), text.into())], None, &Limits::default()).unwrap();
    let members = model[model.definitions_named("A")[0]].stored.iter().map(|&id| &model[id]);
    let checked: Vec<_> = members.filter(|it| it.may_be_unknown).map(|it| &it.name).collect();
    assert_eq!(checked, ["Subclass", "Misfit"]);
}
