//! Properties of generated, well-typed C# expressions.

use proptest::prelude::*;
use proptest::test_runner::TestCaseError;
use relinq::{Language, Options, Query, Rules, Target};
use serde_json::Value;

use super::{
    DATA, compile, csharp, funcletizing, model, outcome, round_trip, round_trip_with, text,
};
use crate::support::repeatable;

/// For each type, its leaves and then its other forms. `«int»` is an operand, and `«x:int»` declares
/// a variable for the operands after it.
const GRAMMAR: &[(&str, &str, &str)] = &[
    (
        "int",
        "0; 1; -1; 32; ctx.A.I; ctx.Empty.I; ctx.A.B; ctx.Box.Value; Math.Max(0, 1)",
        "«int» + «int»; «int» - «int»; «int» * «int»; «int» / «int»; «int» % «int»; «int» & «int»; «int» | «int»; \
         «int» ^ «int»; «int» << «int»; -«int»; ~«int»; checked(«int» * «int»); (int)«long»; (int)«decimal»; \
         (byte)«double»; (int)«Color»; (int)«int?»; «int?» ?? «int»; «bool» ? «int» : «int»; «string».Length; \
         «ints».Count(); «ints».Sum(«x:int» => «int»); ctx.Ints[«int»]; ctx.T.Twice(«int»); \
         ctx.T.Second(«int», «int»); ctx.A.Step(«int»); ctx.Box.Map(«y:int» => (int)«int»); «Part».Total; \
         «Part».Weight(); new { a = «int», b = «string» }.a; (int)(ctx.Any + «int»); \
         ((Func<int, int>)(«z:int» => «int»))(ctx.A.I + 1)",
    ),
    (
        "long",
        "1L; 5000000000; ctx.A.L",
        "«long» + «int»; «int» * «long»; «long» >> «int»; (long)«int»; checked((long)«double»)",
    ),
    (
        "double",
        "0.0; -0.0; 1.0; 0.1f; double.NaN; ctx.A.D; ctx.Empty.D",
        "«double» + «double»; «double» - «int»; «long» * «double»; «double» / «double»; -«double»; (double)«decimal»; Math.Abs(«double»)",
    ),
    (
        "decimal",
        "0m; 1m; 1.50m; ctx.A.M",
        "«decimal» + «int»; «int» * «decimal»; «int?» ?? «decimal»; ctx.A.NM ?? «int»; (ctx.A.Money + «decimal»).Amount",
    ),
    (
        "int?",
        "(int?)null; (int?)0; default(int?); ctx.A.NI; ctx.Empty.NI",
        "«int?» + «int»; «int» * «int?»; «int?» & null; -«int?»; (int?)«int»; «string»?.Length; «Part»?.Next?.Sizes?.Length; \
         «int?» ?? «int?»; «bool» ? «int?» : null; ctx.A.O as int?",
    ),
    (
        "bool",
        "true; false; ctx.A.F; ctx.A.G; !ctx.A.F; \"a\".Contains(\"a\")",
        "«bool» && «bool»; «bool» || «bool»; «bool» & «bool»; «bool» | «bool»; «bool» ^ «bool»; «bool» == «bool»; !«bool»; \
         «bool» || «bool» && «bool»; «int» < «long»; «int» == «int?»; «int?» >= «int?»; «decimal» != «decimal»; \
         «string» == «string»; «Color» == «Color»; «bool?» ?? «bool»; «Part» is Gear; «Part» == «Part»; «Part».Has(«int»); \
         «ints».Any(«x:int» => «bool»); «ints».Contains(«int»); ctx.A.NWhen > new DateTime(2020, 2, «int»)",
    ),
    (
        "bool?",
        "(bool?)true; (bool?)false; ctx.A.NF; ctx.Empty.NF",
        "«bool?» & «bool?»; «bool» | «bool?»; «bool?» ^ «bool?»; !«bool?»",
    ),
    (
        "string",
        "\"\"; \"a'b\"; (string)null; ctx.A.S; ctx.Empty.S",
        "«string» + «string»; «string» + «int?»; «double» + «string»; «string» ?? «string»; «decimal».ToString(); \
         «Color».ToString(); «string»?.ToUpper(); $\"{«long»}!\"; ctx.T.Pick(«long»); ctx.T.Pick((object)«int»); \
         ctx.T.Many(«string», «int»); ctx.T.Optional(«int»); ctx.Box.Put(«int»); «Part».Name; string.Join(\",\", «ints»)",
    ),
    (
        "Color",
        "Color.Red; (Color)7; ctx.A.Color",
        "«Color» + «int»; «Color» | «Color»; ~«Color»; (Color)«int»; «bool» ? «Color» : «Color»",
    ),
    (
        "Part",
        "ctx.A.Part; ctx.Parts.First(); Tools.Spare; new Gear()",
        "new Part { Name = «string», Sizes = new int[] { «int» } }; «Part» ?? ctx.A.Part; (Part)«Part»; «Part» as Gear; \
         ctx.T.Only(«Part»); ctx.Parts.FirstOrDefault(p => p.Has(«int»)); «bool» ? (Part)«Part» : «Part»",
    ),
    (
        "ints",
        "ctx.Ints; Enumerable.Range(0, 2); new List<int> { 1 }",
        "new int[] { «int», «int» }; «ints».Where(«x:int» => «bool»); «ints».Select(«x:int» => (int)«int»); «ints».Take(«int»); \
         «ints».Concat(«ints»); «ints».OrderBy(«y:int» => «long»); ctx.Parts.Select(«p:Part» => p.Sizes.Length).AsEnumerable(); \
         from a in «ints» let «b:int» = a + 1 let c = «string» where «bool» select a; \
         from a in «ints» from «d:int» in ctx.Ints orderby «int» select (int)«int»",
    ),
];

/// Spends random numbers on the choices of the grammar, so that fewer give a smaller expression.
struct Generator<'a> {
    numbers: std::slice::Iter<'a, u8>,
    variables: Vec<(&'static str, &'static str)>,
}

impl Generator<'_> {
    fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        options[usize::from(self.numbers.next().copied().unwrap_or(0)) % options.len()]
    }

    fn expression(&mut self, ty: &str, depth: usize) -> String {
        let &(_, leaves, forms) = GRAMMAR.iter().find(|rule| rule.0 == ty).unwrap();
        let mut options: Vec<_> = leaves.split("; ").collect();
        options.extend(self.variables.iter().filter(|it| it.1 == ty).flat_map(|it| [it.0; 4]));
        if depth > 0 && self.choose(&[false, true, true, true, true]) {
            options = forms.split("; ").collect();
        }
        let (outer, mut source) = (self.variables.len(), String::from("("));
        for (position, part) in self.choose(&options).split(['«', '»']).enumerate() {
            match part.split_once(':') {
                _ if position % 2 == 0 => source += part,
                Some(variable) => {
                    self.variables.push(variable);
                    source += variable.0;
                }
                None => source += &self.expression(part, depth - 1),
            }
        }
        self.variables.truncate(outer);
        source + ")"
    }
}

fn sources() -> impl Strategy<Value = String> {
    let sources = prop::collection::vec(any::<u8>(), 0..96).prop_map(|numbers| {
        let mut generator = Generator { numbers: numbers.iter(), variables: Vec::new() };
        let (ty, ..) = generator.choose(GRAMMAR);
        generator.expression(ty, 4)
    });
    // Constants may overflow or divide by zero, and range variables may clash.
    sources.prop_filter("it must compile", |source| model().compile_with(source, &csharp()).is_ok())
}

fn read(json: &str, options: &Options) -> Query {
    model().read_tree(json, options).unwrap_or_else(|error| panic!("{error}"))
}

/// A rewrite keeps the type, and the value if there is one. It may drop a read of a member of null,
/// and change which of two exceptions comes first.
fn check_rewrite(source: &str, options: &Options) -> Result<Query, TestCaseError> {
    let (before, after) = (compile(source, &csharp()), compile(source, options));
    let stored = read(&after.tree_json(), &Options::new());
    prop_assert_eq!(stored.type_name(), before.type_name());
    match outcome(&before) {
        Ok(value) => prop_assert_eq!(outcome(&after), Ok(value)),
        Err("NullReferenceException" | "ArgumentNullException") => {}
        Err(_) => prop_assert!(
            outcome(&after).is_err() || source.contains(".Where(") || source.contains(" where ")
        ),
    }
    round_trip_with(&after, options);
    Ok(after)
}

/// Replaces one number of `json`, which is mostly an index, by the number in another place.
fn mutate(json: &mut Value, [victim, donor]: [prop::sample::Index; 2]) {
    fn numbers<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|it| numbers(it, found)),
            Value::Object(members) => {
                members.iter_mut().filter(|it| it.0 != "span").for_each(|it| numbers(it.1, found));
            }
            Value::Number(_) => found.push(value),
            _ => {}
        }
    }
    let mut found = Vec::new();
    numbers(json, &mut found);
    let (victim, donated) = (victim.index(found.len()), found[donor.index(found.len())].clone());
    *found[victim] = donated;
}

proptest! {
    #![proptest_config(repeatable())]

    #[test]
    fn javascript_and_json_come_back_as_the_same_tree(source in sources()) {
        let query = compile(&source, &csharp());
        round_trip(&query);
        prop_assert_eq!(text(&read(&query.tree_json(), &Options::new())), text(&query));
    }

    #[test]
    fn es3_keeps_type_and_value(source in sources()) {
        let query = compile(&source, &csharp());
        let again = compile(&query.to_js(Target::Es3).unwrap(), &Options::new().language(Language::Es3));
        prop_assert_eq!((again.type_name(), outcome(&again)), (query.type_name(), outcome(&query)));
    }

    #[test]
    fn funcletizing_keeps_type_and_value_and_is_done_at_once(source in sources()) {
        let once = check_rewrite(&source, &funcletizing())?;
        let twice = read(&once.tree_json(), &Options::new().funcletize(Some(Rules::ALL)));
        prop_assert_eq!(text(&twice), text(&once));
    }

    #[test]
    fn inlining_keeps_type_and_value(source in sources(), rules in prop::option::of(Just(Rules::ALL))) {
        check_rewrite(&source, &csharp().inline(true).funcletize(rules))?;
    }

    #[test]
    fn a_damaged_tree_is_refused_or_is_sound(source in sources(), places: [[prop::sample::Index; 2]; 8]) {
        let sound: Value = serde_json::from_str(&compile(&source, &csharp()).tree_json()).unwrap();
        for places in places {
            let mut damaged = sound.clone();
            mutate(&mut damaged, places);
            if let Ok(query) = model().read_tree(&damaged.to_string(), &Options::new()) {
                round_trip(&query);
                prop_assert!(query.run(&DATA).err().is_none_or(|error| error.first().exception().is_some()));
            }
        }
    }
}
