//! Text → tree, with a loaded model.

use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering};

use relinq::{Model, Options};

use crate::measure::{Target, agree, figure, heading, time, time_both, verdict};
use crate::shop::{MODEL, Q1, Q2, Q3};
use crate::{Outcome, peers};

/// A peer's way to parse Q1.
pub type Parser = Box<dyn Fn() -> Outcome>;

const TURNS: usize = 41;
/// How often a query is compiled in one turn.
const REPEATS: usize = 500;

fn repeat<T>(work: impl Fn() -> Outcome<T>) -> Outcome {
    (0..REPEATS).try_for_each(|_| work().map(|result| drop(black_box(result))))
}

fn microseconds(seconds_of_turn: f64) -> f64 {
    seconds_of_turn * 1e6 / REPEATS as f64
}

pub fn text_to_tree() -> Outcome {
    heading("Text to tree");
    let [cel, rhai] = peers::parsers()?;
    figure("rhai parses Q1", microseconds(time(TURNS, || repeat(&rhai))?.seconds), "µs");
    let model = Model::from_csharp(MODEL)?;
    let predicate = "Expression<Func<Order, bool>>";
    let queries = [
        ("Q1", Q1, Options::new().wanted_type(predicate), predicate, 1.0 / 6.0),
        ("Q2", Q2, Options::new(), "IQueryable<{Name: string}>", 1.0 / 6.0),
        ("Q3", Q3, Options::new(), "IQueryable<{Name: string, Sum: decimal}>", 2.0 / 3.0),
    ];
    for (name, text, options, ty, share) in queries {
        let compile = || -> Outcome<_> { Ok(model.compile_with(black_box(text), &options)?) };
        agree(name, &compile()?.type_name().as_str(), &ty)?;
        let (relinq, cel) = time_both(TURNS, || repeat(compile), || repeat(&cel))?;
        figure(&format!("Relinq compiles {name}"), microseconds(relinq.seconds), "µs");
        figure("  cel parses Q1", microseconds(cel.seconds), "µs");
        verdict("  against cel", relinq.seconds / cel.seconds, "×", Target::AtMost(share));
    }
    Ok(())
}

/// The threads take queries from one heap, as a service's do, so neither waits for the other.
fn compile_on_threads(models: &[&Model]) -> Outcome {
    const BATCHES: usize = 100;
    const QUERIES_PER_BATCH: usize = 50;
    let taken = AtomicUsize::new(0);
    let work = |model: &Model| -> Result<(), relinq::Error> {
        while taken.fetch_add(1, Ordering::Relaxed) < BATCHES {
            let mut batch = [Q2, Q3].into_iter().cycle().take(QUERIES_PER_BATCH);
            batch.try_for_each(|text| model.compile(text).map(drop))?;
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> = models.iter().map(|model| scope.spawn(|| work(model))).collect();
        workers.into_iter().try_for_each(|it| Ok(it.join().map_err(|_| "a thread panicked")??))
    })
}

pub fn two_threads() -> Outcome {
    heading("Two threads");
    let (model, other) = (Model::from_csharp(MODEL)?, Model::from_csharp(MODEL)?);
    let gain_with = |second: &Model| -> Outcome<f64> {
        let (alone, together) = ([&model], [&model, second]);
        let (one, two) =
            time_both(TURNS, || compile_on_threads(&alone), || compile_on_threads(&together))?;
        Ok(one.seconds / two.seconds)
    };
    verdict("one model, against one thread", gain_with(&model)?, "×", Target::AtLeast(1.8));
    // Threads that share nothing show what the machine can give.
    figure("a model each", gain_with(&other)?, "×");
    Ok(())
}
