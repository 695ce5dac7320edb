//! The shapes of trees. The conformance cases compare thousands more with Roslyn's.
#![cfg(test)]

mod stored;

use std::sync::Arc;

use relinq_base::Limits;
use relinq_infer::{Environment, bind_body, bind_query};
use relinq_syntax::{Language, parse_query};
use relinq_types::{Model, Substitution, Type, Types};

const MODEL: &str = "
    public enum Level : byte { Low, High }
    public class Box<T> { public T Value; public object Or(object other) => (object)Value ?? other ?? default(T); }";

fn types() -> Types {
    Types::new(Arc::new(
        Model::load([("model.cs".into(), MODEL.into())], None, &Limits::default()).unwrap(),
    ))
}

#[test]
fn the_shapes_that_providers_expect() {
    let (types, limits) = (types(), Limits::default());
    let ty = |text| {
        types
            .resolve(
                &relinq_syntax::parse_type(text, &limits).unwrap(),
                relinq_types::TypeScope::QUERY,
            )
            .unwrap()
    };
    let variables = [
        ("i", "int"),
        ("n", "int?"),
        ("e", "Level"),
        ("xs", "int[]"),
        ("q", "IQueryable<int>"),
        ("f", "Func<int, int>"),
    ];
    let variables = variables.map(|(name, text)| (name.into(), ty(text)));
    let mut environment = Environment::new(&limits);
    environment.variables = &variables;
    let show = |text: &str| {
        let bindings =
            bind_query(&types, &parse_query(text, Language::CSharp, &limits).unwrap(), environment)
                .unwrap();
        let tree = relinq_build::build(&types, &bindings, &limits).unwrap();
        tree.validate(&types, &limits).unwrap();
        format!("{text}\n    {}", tree.text(&types))
    };
    let queries = [
        "n + 1L",
        "e == Level.High",
        "n ?? 1m",
        "xs[xs.Length - 1L]",
        "q.Any(x => x > f(i))",
        "\"#\" + i",
        "n?.ToString()",
    ];
    insta::assert_snapshot!(queries.map(show).join("\n"));
}

#[test]
fn a_generic_body_is_bound_once_and_built_for_each_argument() {
    let (types, limits) = (types(), Limits::default());
    let (id, _) = types.model().members().find(|(_, member)| member.name == "Or").unwrap();
    let bindings = bind_body(&types, id, &limits).unwrap();
    let show = |ty: Type| {
        let substitution = Substitution { of_type: &[ty], of_method: &[] };
        relinq_build::build_instance(&types, &bindings, substitution, &limits).unwrap().text(&types)
    };
    insta::assert_snapshot!([Type::INT, Type::STRING].map(show).join("\n"));
}
