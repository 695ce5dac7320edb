//! Bindings, apart from any tree.
#![cfg(test)]

use relinq_base::Limits;
use relinq_infer::{Environment, bind_query, bind_rule};
use relinq_syntax::{Language, parse_query};
use relinq_tree::{BinaryOp, DynamicOperation, RuntimeOperand};
use relinq_types::{Model, Type, Types};

#[test]
fn every_conversion_is_spelt_out() {
    let (types, limits) = (Types::new(Model::core()), Limits::default());
    let query =
        parse_query("['a'].Sum(s => s.Length * $('long', 2)) > null", Language::Js, &limits)
            .unwrap();
    let bindings = bind_query(&types, &query, Environment::new(&limits)).unwrap();
    insta::assert_snapshot!(bindings.listing(&types));
}

#[test]
fn a_rule_is_the_ordinary_binding_of_run_time_types() {
    let (types, limits) = (Types::new(Model::core()), Limits::default());
    let add = |left, right| {
        let operands = [left, right].map(RuntimeOperand::Value);
        bind_rule(
            &types,
            &DynamicOperation::Binary(BinaryOp::Add),
            &operands,
            Type::DYNAMIC,
            &limits,
        )
    };
    insta::assert_snapshot!(add(Type::BYTE, Type::DOUBLE).unwrap().listing(&types));
    assert_eq!(
        add(Type::BOOL, Type::INT).unwrap_err()[0].message(),
        "`+` cannot be applied to `bool` and `int`"
    );
}
