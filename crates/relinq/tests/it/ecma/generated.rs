//! Generated, well-typed queries, put to Node and to Relinq. `RELINQ_ECMA_QUERIES` sets how many.
//!
//! The grammar stays clear of the differences that the manual lists. Decimals meet only numbers
//! that a `double` holds exactly, and `null` is never told from `undefined`.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::node::{Outcome, disagreements};

/// For each type, its leaves and then its other forms. `«int»` is an operand, and `«x:int»` declares
/// a variable for the operands after it, up to any `«end»`.
const GRAMMAR: &[(&str, &str, &str)] = &[
    (
        "int",
        "0 ¦ 1 ¦ 2 ¦ 3 ¦ -1 ¦ -2 ¦ 7 ¦ «item».id ¦ «item».count ¦ «item».count ¦ «item».tags.length",
        "«int» + «int» ¦ «int» - «int» ¦ «int» * «int» ¦ «int» % 3 ¦ -«int» ¦ ~«num» ¦ «num» | «int» ¦ «int» & «num?» ¦ «int» ^ «int» ¦
         «int» >> «int» ¦ («num» >>> 28) ¦ «int?» + «int» ¦ «int?» ?? «int» ¦ «intU» ?? «int» ¦ «int?» || «int» ¦ «int» && «int» ¦
         «test» ? «int» : «int» ¦ +«bool» ¦ «bool» + «bool?» ¦ «str».length ¦ «ints».length ¦ «items».length ¦ «strs».indexOf(«str») ¦
         «ints».lastIndexOf(«num») ¦ «ints».findIndex(«n:int» => «test») ¦ «items».findLastIndex((«x:item», «i:int») => «test») ¦
         «str».indexOf(«str») ¦ «str».indexOf(«str», «int») ¦ «str».lastIndexOf(«str») ¦ «str».search(«regex») ¦ Math.abs(«int») ¦ Math.sign(«dec») ¦
         Math.max(«int», «int?») ¦ Math.min(«int», ...«ints») ¦ Math.round(«dec») ¦ Math.floor(«dec») ¦ Math.trunc(«int» / 2) ¦
         «ints».reduce((sum, «n:int») => sum + «int»«end», «int») ¦ «items».reduce((sum, «x:item») => «test» ? sum + «int?» : sum, 0) ¦
         «ints».reduce((most, «n:int») => Math.max(most, «int»)«end», «int») ¦ «ints».reduce((«a:int», «n:int», «i:int») => «int» % 1000, 1) ¦
         new Set(«ints»).size ¦ Object.keys(«record»).length ¦ «record»[«key»] || 0 ¦ «date».getMonth() ¦ «date».getDay() ¦ «date».getHours() ¦
         «date».getFullYear() % 100 ¦ «str».localeCompare(«str») ¦ («n:int» => «int»)«end»(«int») ¦
         (() => { let v = «int»; if («test») v += «int»; else if («test») { v = «int»; v++; } if («test») return v; return -v; })()",
    ),
    ("int?", "null ¦ «item».rank ¦ «item».rank", "«test» ? «int» : null ¦ «int?» && «int» ¦ «int?» ?? «int?» ¦ «int»"),
    (
        "intU",
        "undefined ¦ «item».maker?.age",
        "«ints»[«num»] ¦ «ints».at(«num») ¦ «ints».find(«n:int» => «test») ¦ «items».findLast(«x:item» => «test»)?.count ¦ «record»[«key»] ¦
         «str?»?.length ¦ new Map(«items».map(«x:item» => [«int?», «int»]))«end».get(«int?»)",
    ),
    (
        "dec",
        "«item».price ¦ «item».price ¦ 0.5 ¦ -2.5 ¦ «item».views % 1000",
        "«dec» + «int» ¦ «dec» - «dec» ¦ «int» * «dec» ¦ «dec» / 4 ¦ «dec» % 2 ¦ -«dec» ¦ «item».limit ?? «dec» ¦ «item».limit + «dec» ¦ «dec» || «int» ¦
         «item».parts.reduce((sum, p) => sum + p.cost * p.amount, 0) ¦ Math.abs(«dec») ¦ Math.min(«dec», «int») ¦ «test» ? «dec» : «int»",
    ),
    (
        "num",
        "«item».weight ¦ «item».share ¦ «item».views ¦ «int» ¦ «dec» ¦ 1.5 ¦ NaN ¦ Infinity",
        "«num» + «num» ¦ «num» - «num?» ¦ «item».weight * «num» ¦ «num» / «divisor» ¦ «int» % «divisor» ¦ «int» ** 2 ¦ «intU» + «num» ¦ -«num?» ¦ «num» || «num» ¦
         «num» && «num» ¦ «test» ? «num» : «num» ¦ Math.round(«num») ¦ Math.ceil(«num») ¦ Math.sqrt(«num») ¦ Math.sign(«num») ¦ Math.max(«num», «num?») ¦
         Math.max(...«nums») ¦ Math.min(...«nums», «num») ¦ Number(«str?») ¦ «str» * 2 ¦ parseInt(«str») ¦ parseInt(«str?», 10) ¦ parseFloat(«str») ¦
         «str».charCodeAt(«int») ¦ «nums».reduce((sum, n) => sum + n, 0) ¦ («date» - «date») / 864e5 ¦ +«any» ¦ «int» ¦ «dec»",
    ),
    ("divisor", "2 ¦ -3 ¦ 0 ¦ «item».count ¦ «item».price ¦ «item».rank", "Math.abs(«num»)"),
    ("num?", "«item».rating ¦ «item».limit ¦ «item».rank", "«num» ¦ «test» ? null : «num» ¦ «num?» && «num»"),
    (
        "bool",
        "true ¦ !1 ¦ «item».isNew ¦ «item».status === 'Open' ¦ «item».before !== 'Open' ¦ «item».share > 0.1 ¦ «item».share === 0.33333334",
        "!«test» ¦ «bool» && «bool» ¦ «bool» || «bool» ¦ «num» < «num» ¦ «num?» >= «int» ¦ «num?» <= «num?» ¦ «intU» < «num» ¦ «int?» === «int?» ¦
         «num» !== «num?» ¦ «int» == «str» ¦ «bool» == «int?» ¦ «int» === «str» ¦ «bool?» === «bool» ¦ «str» < «str» ¦ «str?» >= 'a' ¦ «str?» <= '5' ¦
         «str» > «int» ¦ «str?» === «str?» ¦ «strU» == null ¦ «any» === «any» ¦ «any» == «int» ¦ «any» > «int» ¦ «item» === «item» ¦ «str».includes(«str») ¦
         «str».startsWith(«str») ¦ «str».endsWith(«str») ¦ «regex».test(«str?») ¦ «ints».includes(«num?») ¦ «strs».includes(«str?») ¦
         ['Open', 'Closed', 'Lost'].includes(«item».before) ¦ «items».some(«x:item» => «test») ¦ «ints».every((«n:int», «i:int») => «test») ¦
         new Set(«strs»).has(«str») ¦ «key» in «record» ¦ «date» < «date» ¦ «date» >= new Date(«moment») ¦ «iso» >= «moment» ¦ «iso» > «moment» ¦
         «iso» <= «moment» ¦ «moment» > «iso» ¦ «iso» === «moment» ¦ «item».made.startsWith(«moment») ¦ «date».getTime() === «date».getTime() ¦
         Number.isInteger(«num?») ¦ isNaN(«any») ¦ Number.isFinite(«any») ¦ Boolean(«any»)",
    ),
    ("bool?", "«item».isSeen ¦ null", "«bool» ¦ «bool?» && «bool» ¦ «bool?» || «bool?»"),
    (
        "test",
        "«bool» ¦ «int» ¦ «str?» ¦ «bool?»",
        "«bool» ¦ «bool» ¦ «num?» ¦ «intU» ¦ «strU» ¦ «any» ¦ «test» && «test» ¦ «test» || «test» ¦ «item».maker ¦ «str?»?.includes(«str»)",
    ),
    (
        "str",
        "'' ¦ 'a' ¦ 'an' ¦ ' ' ¦ '10' ¦ 'Anvil' ¦ «item».name ¦ «item».name ¦ «item».status ¦ «item».size_code",
        "«str» + «str» ¦ «str» + «num?» ¦ «bool?» + «str» ¦ `${«num»}|${«str?»}` ¦ `${«intU»} ${«any»} ${«ints»}` ¦ String(«num») ¦ «dec».toString() ¦ «num».toFixed(2) ¦
         «dec».toFixed() ¦ («int» | 0).toString(16) ¦ «str?» ?? «str» ¦ «str?» || «str» ¦ «strU» || «str» ¦ «str» && «str» ¦ «test» ? «str» : «str» ¦ typeof «any» ¦ typeof «intU» ¦
         «str».slice(«int») ¦ «str».slice(«num», «int») ¦ «str».slice(«int?», «intU») ¦ «str».substring(«int», «int») ¦ «str».substr(«int», «int») ¦ «str».charAt(«num») ¦
         «str».toUpperCase() ¦ «str».toLowerCase() ¦ «str».trim() ¦ «str».trimEnd() ¦ «str».padStart(«int» % 9, '0') ¦ «str».padEnd(«int» % 9, «str») ¦
         «str».repeat(Math.abs(«int») % 3) ¦ «str».replace(«str», '-') ¦ «str».replaceAll('a', «str») ¦ «str».replace(«regex», '[$&]') ¦ «str».replace(/(\\w)(\\d)?/g, '$2$1') ¦
         «str».replace(/[a-z]+/gi, «s:str» => «str») ¦ «strs».join(«str») ¦ «ints».join() ¦ [«any», «int?», «str»].join('/') ¦ «strs».reduce((all, s) => s + all, '') ¦
         «date».toISOString() ¦ «item».made ¦ «item».made.slice(0, 7) ¦ «item».stamp.slice(11) ¦ `${«iso»}` ¦ «item».key ¦ «item».note.toLowerCase() ¦ «item».maker.city ¦
         («n:int» => { switch («int») { case 0: case 1: return «str»; case 3: if («test») break; default: return «str»; } return 'end'; })«end»(«int»)",
    ),
    ("str?", "«item».note ¦ «item».before ¦ null", "«str» ¦ «str» ¦ «str?» && «str» ¦ «test» ? «str?» : «str»"),
    (
        "strU",
        "«item».maker?.city",
        "«strs»[«int»] ¦ «str»[«int»] ¦ «str».at(«int») ¦ «str?»?.trim() ¦ «strs».find(«s:str» => «test») ¦ «str».match(/(\\d+)|([a-z])/)?.[1] ¦ ({Open: 'o', a: «str»})[«str»]",
    ),
    ("key", "'pear' ¦ 'Open' ¦ 2 ¦ «item».status ¦ «item».count ¦ «item».isNew", "«int» ¦ «int?» ¦ «str» ¦ «str?» ¦ «dec»"),
    ("regex", r"/a/ ¦ /^a/i ¦ /\d+$/ ¦ /\s+/g ¦ /[^\w ]/ ¦ /\bb|l\b/g ¦ /^.{2,5}$/ ¦ /(?:n|v)+i?/ ¦ /[\d.]+?/", "/./g"),
    ("iso", "«item».made ¦ «item».sold ¦ «item».day", "«item».stamp"),
    (
        "moment",
        "'2024' ¦ '2024-01' ¦ '2024-01-01' ¦ '2023-12-31' ¦ '2024-02-29T12:00' ¦ '2024-01-01T00:00:00' ¦ '2024-01-01T00:00:00Z'",
        "'2024-02-29T12:00:00.000Z' ¦ '2023-12-31T23:59:59.5' ¦ '2024-01-01T01:00:00+01:00'",
    ),
    (
        "date",
        "new Date(«iso») ¦ new Date(«moment») ¦ new Date(«item».stamp)",
        "new Date(2024, «int» % 30, «int» % 400) ¦ new Date(«date».getTime() + «int» % 999 * 36e5) ¦ «test» ? «date» : «date» ¦ new Date(«item».made.slice(0, 10))",
    ),
    (
        "any",
        "«int» ¦ «str» ¦ «bool» ¦ «num?»",
        "«test» ? «int» : «str» ¦ «num?» ?? «str» ¦ «bool» && «str» ¦ «int» || «bool» ¦ «str?» && «dec» ¦ «any» || «any» ¦ ctx.mixed[«int» & 7] ?? null",
    ),
    ("item", "ctx.items[0] ¦ ctx.items[1] ¦ ctx.items[2] ¦ ctx.items[3] ¦ ctx.items[4] ¦ ctx.items[5]", "«items».find(«x:item» => «test»)«end» ?? «item» ¦ «test» ? «item» : «item»"),
    (
        "items",
        "ctx.items ¦ ctx.items ¦ ctx.items ¦ ctx.none",
        "«items».filter(«x:item» => «test») ¦ «items».slice(«int», «int») ¦ «items».toReversed() ¦ «items».toSorted((a, b) => «order») ¦ [«item», ...«items»] ¦
         Object.values(Object.groupBy(«items», «x:item» => «key»)).flat() ¦ [...new Map(«items».map(«x:item» => [«str?», «item»])).values()]",
    ),
    (
        "order",
        "a.count - b.count ¦ b.price - a.price ¦ a.rank - b.rank ¦ b.share - a.share ¦ a.name.localeCompare(b.name) ¦ b.isNew - a.isNew ¦
         new Date(b.sold) - new Date(a.sold) ¦ a.name < b.name ? -1 : +(a.name > b.name) ¦ b.status.localeCompare(a.status) ¦ a.tags.length - b.tags.length",
        "«order» || «order» ¦ -«order» ¦ a.isNew === b.isNew ? «order» : a.isNew ? -1 : 1 ¦ a.count !== b.count ? b.count - a.count : «order» ¦
         (a.rating == null) - (b.rating == null) || «order» ¦ Math.sign(«order»)",
    ),
    (
        "ints",
        "ctx.numbers ¦ ctx.numbers ¦ [] ¦ [«int», «int», «int»]",
        "«items».map(«x:item» => «int») ¦ «ints».map((«n:int», «i:int») => «int») ¦ «ints».filter(«n:int» => «test») ¦ «ints».filter((n, i, all) => all.indexOf(n) === i) ¦
         «ints».slice(«int») ¦ «ints».slice(«int», «int») ¦ «ints».slice(«num», «intU») ¦ «ints».concat(«ints», «int») ¦ [...«ints», «int», ...«ints»] ¦ «ints».toSorted() ¦
         «ints».toSorted((a, b) => b - a) ¦ «ints».toSorted((a, b) => a % 3 > b % 3 ? 1 : -1) ¦ [...new Set(«ints»)] ¦ «items».flatMap(«x:item» => «ints») ¦
         Array.from({length: «int» % 5}, (_, «i:int») => «int») ¦ Object.values(«record») ¦ «ints».reduce((all, «n:int») => «test» ? [...all, «int»] : all, []) ¦ «test» ? «ints» : «ints»",
    ),
    ("nums", "«ints» ¦ [«num», «num»]", "«items».map(«x:item» => «num») ¦ «nums».concat(«nums»)"),
    (
        "strs",
        "ctx.words ¦ «item».tags ¦ [«str», «str»]",
        "«items».map(«x:item» => «str») ¦ «strs».map(«s:str» => «str») ¦ «strs».filter(Boolean) ¦ «strs».toSorted() ¦ «strs».toSorted((a, b) => b.localeCompare(a)) ¦
         «str».split(«str») ¦ «str».split(/[ ,]+/) ¦ [...«str»] ¦ «str».match(/[a-z]/g) ?? [] ¦ Object.keys(«record») ¦ «ints».map(String) ¦ «items».flatMap(x => x.tags)",
    ),
    (
        "record",
        "ctx.stock",
        "Object.fromEntries(«items».map(«x:item» => [«key», «int»])) ¦ «items».reduce((by, x) => ({...by, [x.count]: (by[x.count] || 0) + x.id}), {}) ¦
         «items».reduce((by, «x:item») => { const k = «key»; by[k] = (by[k] ?? 0) + «int»; return by; }, {}) ¦ ({...«record», [«key»]: «int»}) ¦ ({...«record», ...«record»}) ¦
         «items».reduce((by, «x:item») => { if («test») by[«key»] = «int»; return by; }, {}) ¦
         Object.fromEntries(Object.entries(Object.groupBy(«ints», «n:int» => «key»))«end».map(([key, «all:ints»]) => [key, «int»]))",
    ),
    (
        "value",
        "«any»",
        "«int» ¦ «num» ¦ «num?» ¦ «intU» ¦ «bool» ¦ «bool» ¦ «bool?» ¦ «str» ¦ «str» ¦ «strU» ¦ «date» ¦ «any» ¦ «ints» ¦ «strs» ¦ «record» ¦ Object.entries(«record») ¦ «items».map(x => x.id) ¦
         [«value», «value»] ¦ ({a: «value», ...«item».maker}) ¦ ({...(«test» && {a: «int»}), b: «str»})",
    ),
];

struct Generator {
    random: TestRng,
    /// The names in scope, with their types.
    variables: Vec<(String, &'static str)>,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn expression(&mut self, ty: &str, depth: usize) -> String {
        let names: Vec<_> =
            self.variables.iter().filter(|it| it.1 == ty).map(|it| it.0.clone()).collect();
        let takes_variable =
            if ty == "item" { self.below(8) > 0 } else { self.below(depth + 2) == 0 };
        if takes_variable && !names.is_empty() {
            return names[self.below(names.len())].clone();
        }
        let (_, leaves, forms) = GRAMMAR.iter().find(|it| it.0 == ty).unwrap();
        let choices: Vec<_> =
            if depth == 0 || ty != "value" && self.below(5) == 0 { leaves } else { forms }
                .split('¦')
                .collect();
        let (form, outer) = (choices[self.below(choices.len())].trim(), self.variables.len());
        let mut text = String::new();
        for (position, part) in form.split(['«', '»']).enumerate() {
            match part.split_once(':') {
                _ if position % 2 == 0 => text.push_str(part),
                None if part == "end" => self.variables.truncate(outer),
                Some((name, ty)) => {
                    let name = format!("{name}{}", self.variables.len());
                    text.push_str(&name);
                    self.variables.push((name, ty));
                }
                None => text.push_str(&self.expression(part, depth.saturating_sub(1))),
            }
        }
        self.variables.truncate(outer);
        format!("({text})")
    }

    fn query(&mut self) -> String {
        self.variables = vec![("x".to_owned(), "item")];
        let depth = 2 + self.below(3);
        format!("ctx.items.map(x => {})", self.expression("value", depth))
    }
}

#[test]
fn generated_queries_give_nodes_answer() {
    let count = std::env::var("RELINQ_ECMA_QUERIES").map_or(30_000, |count| count.parse().unwrap());
    let mut generator = Generator {
        random: TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]),
        variables: Vec::new(),
    };
    let queries: Vec<_> = (0..count).map(|_| generator.query()).collect();
    let mut excused = 0;
    let mut wrong = disagreements(&queries, |node, ours| {
        let is_excused = match (node, ours) {
            // What cannot change the result is not computed, and so does not throw.
            (Outcome::Throws(_), Outcome::Value(_)) => true,
            // An enum or a date in arithmetic is always `NaN`.
            (_, Outcome::Refused(why)) => why == "a number is needed here, but this is a string",
            _ => false,
        };
        excused += usize::from(is_excused);
        is_excused || node.agrees_with(ours)
    });
    wrong.sort_by_key(String::len);
    assert!(
        wrong.is_empty(),
        "{} of {count} differ:\n{}",
        wrong.len(),
        wrong[..wrong.len().min(30)].join("\n")
    );
    assert!(excused * 100 < count, "{excused} of {count} are refused, or throw only in Node");
}
