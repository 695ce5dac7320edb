//! Conversions and candidates, by type alone.
#![cfg(test)]

use std::sync::Arc;

use relinq_base::Limits;
use relinq_lookup::{
    Access, Better, Conversion, Found, Source, Usage, better_target, explicit, implicit, member,
    predefined_implicit,
};
use relinq_types::{Model, Type, TypeScope, Types};

const MODEL: &str = "
    public interface INamed { string Name { get; } }
    public class Animal { public string Name; public int Feed(int grams) => 0; public int Feed(ref long grams) => 0; }
    public class Dog : Animal, INamed { public new string Name { get; } public int Feed(double kilos) => 0; }
    public enum Size { Small }
    public struct Gram {
        public static implicit operator Gram(int count) => default;
        public static implicit operator Gram(long count) => default;
        public static explicit operator double(Gram gram) => 0;
    }";

const TYPES: [&str; 16] = [
    "byte",
    "int",
    "int?",
    "ulong",
    "double",
    "decimal?",
    "Size",
    "Gram",
    "Gram?",
    "object",
    "Animal",
    "Dog",
    "INamed",
    "Dog[]",
    "IEnumerable<Animal>",
    "Func<Animal, Dog>",
];

fn setting() -> (Types, Vec<Type>) {
    let types = Types::new(Arc::new(
        Model::load([("model.cs".into(), MODEL.into())], None, &Limits::default()).unwrap(),
    ));
    let resolve = |text| {
        types
            .resolve(
                &relinq_syntax::parse_type(text, &Limits::default()).unwrap(),
                TypeScope::QUERY,
            )
            .unwrap()
    };
    let all = TYPES.map(resolve).into();
    (types, all)
}

#[test]
fn the_conversions_between_some_types() {
    let (types, all) = setting();
    let mut table = String::new();
    for &from in &all {
        for &to in all.iter().filter(|&&to| to != from) {
            let (source, arrow) = (
                Source::Type(from),
                if implicit(&types, Source::Type(from), to).is_some() { "→" } else { "⇢" },
            );
            let way = match explicit(&types, source, to) {
                Some(Conversion::UserDefined(operator)) => {
                    types.display_member(&operator.method).to_string()
                }
                Some(Conversion::Ambiguous(_)) => "ambiguous".to_owned(),
                Some(conversion) => format!("{conversion:?}"),
                None => continue,
            };
            table += &format!("{} {arrow} {}: {way}\n", types.display(from), types.display(to));
        }
    }
    insta::assert_snapshot!(table);
}

#[test]
fn conversions_and_betterness_obey_their_laws() {
    let (types, all) = setting();
    let converts = |from, to| predefined_implicit(&types, Source::Type(from), to).is_some();
    for (&a, &b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        let pair = format!("{} and {}", types.display(a), types.display(b));
        assert_eq!(a == b, converts(a, b) && converts(b, a), "{pair}");
        assert!(!converts(a, b) || explicit(&types, Source::Type(b), a).is_some(), "{pair}");
        assert!(
            all.iter().all(|&c| !converts(a, b) || !converts(b, c) || converts(a, c)),
            "{pair}"
        );
        assert_eq!(
            better_target(&types, a, b) == Better::Left,
            better_target(&types, b, a) == Better::Right,
            "{pair}"
        );
    }
}

#[test]
fn a_value_hides_at_once_but_methods_wait_for_their_arguments() {
    let (types, all) = setting();
    let dog = all[TYPES.iter().position(|&name| name == "Dog").unwrap()];
    let found = |name| match member(&types, dog, name, Usage::Read, Access::Query) {
        Found::Value(value) => vec![types.display_member(&value).to_string()],
        Found::Methods(methods) => {
            methods.iter().map(|method| types.display_member(method).to_string()).collect()
        }
        _ => Vec::new(),
    };
    assert_eq!(found("Name"), ["Dog.Name"]);
    assert_eq!(found("Feed"), ["Dog.Feed(double)", "Animal.Feed(int)"]);
}
