//! From a tree to a plan, by running the tree on symbolic values.
//!
//! `interpret` gives each node a [`Shape`](shape::Shape). It looks through lambdas, member bodies and objects, and
//! leaves an operator as an [`Operation`](shape::Operation) for whatever uses its value to decide:
//!
//! - `rows` opens a sequence as a `SELECT`, and `reduce` makes one value of it;
//! - `scalar` lowers a value that SQL needs, such as a condition or a sort key;
//! - `output` takes the result apart into columns, and leaves the rest to the evaluator.

mod aggregate;
mod client;
mod composite;
mod dates;
mod entity;
mod formatting;
mod group;
mod interpret;
mod join;
mod member;
mod navigation;
mod nested;
mod numbers;
mod operators;
mod output;
mod reduce;
mod rows;
mod scalar;
mod sets;
mod shape;
mod text;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use bumpalo::Bump;
use relinq_base::{Diagnostic, Span};
use relinq_eval::{Program, RunOptions};
use relinq_tree::{LateBinder, ParameterId, Tree};
use relinq_types::schema::Schema;
use relinq_types::{Constant, MemberRef, Type, Types};
use rustc_hash::FxHashMap;

use crate::plan::Plan;
use crate::render::render;
use crate::{Statement, Storage, codes, too_large};

/// The steps and the memory that one translation may take.
const MOST_STEPS: usize = 2_000_000;
const MOST_BYTES: usize = 128 << 20;

/// A tree to translate, with the values of its inputs and the filters on its rows.
#[derive(Clone, Debug)]
pub struct Query<'q> {
    tree: &'q Tree,
    types: &'q Arc<Types>,
    values: Vec<(ParameterId, Constant)>,
    filters: Vec<(Type, Query<'q>)>,
}

impl<'q> Query<'q> {
    /// A tree whose input `ctx` stands for the database.
    pub fn new(tree: &'q Tree, types: &'q Arc<Types>) -> Self {
        Self { tree, types, values: Vec::new(), filters: Vec::new() }
    }

    /// Gives an input its value.
    #[must_use]
    pub fn with_value(mut self, input: ParameterId, value: Constant) -> Self {
        self.values.push((input, value));
        self
    }

    /// Hides the rows of `class` that fail `predicate`, however they are reached. The predicate is
    /// a lambda over the same model. It sees every row itself.
    #[must_use]
    pub fn with_filter(mut self, class: Type, predicate: Self) -> Self {
        self.filters.push((class, predicate));
        self
    }
}

/// The one statement that gives the value of `query`.
///
/// What does not depend on a row is evaluated now, under `options`.
pub fn translate(
    query: &Query<'_>,
    storage: &Storage,
    binder: Arc<dyn LateBinder>,
    options: &RunOptions,
) -> Result<Statement, Diagnostic> {
    let (arena, owned) = (Bump::with_capacity(16 << 10), Owned::default());
    let mut options = options.clone();
    options.now.get_or_insert_with(std::time::SystemTime::now);
    let plan = Plan::new(&arena, storage);
    let (binder, options, owned, steps) = (&binder, &options, &owned, &Cell::new(0));
    let attempt = |fences_filters| {
        let shared = Shared { plan: &plan, storage, binder, options, owned, steps, fences_filters };
        let translator = Translator::new(query, shared);
        translator.check_filters()?;
        let (select, root) = translator.root(translator.evaluate(None)?)?;
        Outcome::Ok((select, root, translator.functions.take()))
    };
    let (mut select, mut root, mut functions) = attempt(false)?;
    // A planner may compute an expression before a filter. If it failed, it would give a hidden row away.
    if plan.may_fail.get() && !query.filters.is_empty() {
        (select, root, functions) = attempt(true)?;
    }
    let (sql, parameters) = render(&plan, select)?;
    let functions = functions.finish(query.types);
    let program = Program::new(&functions, Arc::clone(query.types), Arc::clone(binder));
    let (dialect, types) = (storage.dialect, Arc::clone(query.types));
    Ok(Statement { dialect, sql, parameters, root, program, types })
}

type Outcome<T> = Result<T, Diagnostic>;

/// Translates one tree: the query, or a filter.
struct Translator<'a> {
    plan: &'a Plan<'a>,
    query: &'a Query<'a>,
    types: &'a Arc<Types>,
    schema: &'a Schema,
    shared: Shared<'a>,
    bodies: RefCell<FxHashMap<MemberRef, Option<&'a Tree>>>,
    /// The reference navigations followed so far, so that each is joined once.
    lookups: RefCell<Vec<navigation::Followed<'a>>>,
    functions: RefCell<client::Functions>,
}

/// What the translators of a query and of its filters have in common.
#[derive(Clone, Copy)]
struct Shared<'a> {
    plan: &'a Plan<'a>,
    storage: &'a Storage,
    binder: &'a Arc<dyn LateBinder>,
    options: &'a RunOptions,
    owned: &'a Owned,
    steps: &'a Cell<usize>,
    fences_filters: bool,
}

/// What shapes refer to, and the plan's arena cannot hold because it must be dropped.
#[derive(Default)]
struct Owned {
    trees: boxcar::Vec<Tree>,
    constants: boxcar::Vec<Constant>,
    faults: boxcar::Vec<Diagnostic>,
}

fn keep<T>(store: &boxcar::Vec<T>, value: T) -> &T {
    &store[store.push(value)]
}

impl<'a> Translator<'a> {
    fn new(query: &'a Query<'a>, shared: Shared<'a>) -> Self {
        Self {
            plan: shared.plan,
            query,
            types: query.types,
            schema: query.types.model().schema(),
            shared,
            bodies: RefCell::default(),
            lookups: RefCell::default(),
            functions: RefCell::default(),
        }
    }

    /// Runs one level of a recursion, if the translation can still afford it.
    fn step<T>(&self, level: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let steps = self.shared.steps.get() + 1;
        self.shared.steps.set(steps);
        if steps > MOST_STEPS || self.plan.arena.allocated_bytes() > MOST_BYTES {
            return Err(too_large());
        }
        if steps.is_multiple_of(1024) {
            self.shared.options.limits.check_time()?;
        }
        relinq_base::with_stack(level)
    }
}

/// The error for something that SQL cannot do.
fn refusal(span: Span, message: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic::new(codes::NOT_TRANSLATABLE, message).at(span).with_help(help)
}

/// Separates a refusal, after which another way can be tried, from the errors that end the translation.
fn unless_refused<T>(outcome: Outcome<T>) -> Outcome<Outcome<T>> {
    match outcome {
        Err(fault) if fault.code() != codes::NOT_TRANSLATABLE => Err(fault),
        outcome => Ok(outcome),
    }
}
