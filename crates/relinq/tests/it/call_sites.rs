//! How often `dynamic` operations and a model's bodies are bound.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use relinq::{Diagnostic, Limits};
use relinq_eval::{Program, RunOptions, Value};
use relinq_tree::{DynamicOperation, LateBinder, RuntimeOperand, Tree};
use relinq_types::{MemberRef, Model, Type, Types};

use crate::support::csharp;

const MODEL: &str =
    "public static class Maths { public static int Sum(int n) => n == 0 ? 0 : n + Sum(n - 1); }";

#[derive(Default)]
struct CountingBinder(AtomicUsize);

impl LateBinder for CountingBinder {
    fn body(&self, types: &Types, member: &MemberRef) -> Result<Tree, Diagnostic> {
        self.0.fetch_add(1, Ordering::Relaxed);
        let bindings = relinq_infer::bind_body(types, member.id, &Limits::default()).unwrap();
        relinq_build::build(types, &bindings, &Limits::default())
    }

    fn rule(
        &self,
        types: &Types,
        operation: &DynamicOperation,
        operands: &[RuntimeOperand],
        result: Type,
    ) -> Result<Tree, Diagnostic> {
        self.0.fetch_add(1, Ordering::Relaxed);
        let bindings =
            relinq_infer::bind_rule(types, operation, operands, result, &Limits::default());
        relinq_build::build(
            types,
            &bindings.map_err(|mut faults| faults.remove(0))?,
            &Limits::default(),
        )
    }
}

/// Calls a lambda on each row. Gives how many calls failed, and how many trees were bound.
fn failures_and_bindings<const N: usize>(
    ty: &str,
    lambda: &str,
    rows: impl Iterator<Item = [Value; N]>,
) -> (usize, usize) {
    let options = csharp().wanted_type(ty);
    let json = relinq::Model::from_csharp(MODEL)
        .unwrap()
        .compile_with(lambda, &options)
        .unwrap()
        .tree_json();
    let model = Model::load([("model.cs".into(), MODEL.into())], None, &Limits::default()).unwrap();
    let (types, binder) = (Arc::new(Types::new(model.into())), Arc::new(CountingBinder::default()));
    let tree = Tree::from_json(&json, &types, &Limits::default()).unwrap();
    let program = Program::new(&tree, types, binder.clone());
    let run = program.start(&RunOptions::default());
    let function = run.evaluate(&[]).unwrap();
    let failures = rows.filter(|row| run.call(&function, &row.each_ref()).is_err()).count();
    (failures, binder.0.load(Ordering::Relaxed))
}

const BINARY: &str = "Func<dynamic, dynamic, object>";

#[test]
fn a_million_rows_of_two_type_pairs_bind_twice() {
    let row = |index: i32| [index.into(), if index % 2 == 0 { 1.into() } else { 0.5.into() }];
    assert_eq!(failures_and_bindings(BINARY, "(a, b) => a + b", (0..1_000_000).map(row)), (0, 2));
}

#[test]
fn equal_call_sites_share_their_rules() {
    let rows = || std::iter::once([1.into(), 2.into()]);
    assert_eq!(failures_and_bindings(BINARY, "(a, b) => a + b + a + b", rows()), (0, 1));
    assert_eq!(failures_and_bindings(BINARY, "(a, b) => a + b - a + b", rows()), (0, 2));
}

#[test]
fn every_type_pair_binds_once_even_if_it_has_no_rule() {
    let values: [Value; 6] =
        [1.into(), 1_i64.into(), 1_u8.into(), 1.5.into(), 1.5_f32.into(), true.into()];
    let rows = values.iter().cycle().take(60).map(|value| [value.clone(), 2.into()]);
    assert_eq!(failures_and_bindings(BINARY, "(a, b) => a * b", rows), (10, 6));
}

#[test]
fn a_body_is_bound_once_and_only_if_it_is_reached() {
    let count = |rows: std::ops::Range<i32>| {
        failures_and_bindings(
            "Func<int, int>",
            "n => n < 0 ? 0 : Maths.Sum(n)",
            rows.map(|n| [n.into()]),
        )
    };
    assert_eq!((count(-9..0), count(0..9)), ((0, 0), (0, 1)));
}
