//! Text → tree, with a loaded model.

use std::hint::black_box;

use relinq::{Model, Options};

use crate::measure::{Target, agree, figure, heading, microseconds, time, verdict};
use crate::shop::{MODEL, Q1, Q2, Q3};
use crate::{Outcome, peers};

pub fn text_to_tree() -> Outcome {
    heading("Text to tree");
    let [cel, rhai] = peers::parse_q1()?;
    figure("cel parses Q1", cel, "µs");
    figure("rhai parses Q1", rhai, "µs");
    let model = Model::from_csharp(MODEL)?;
    let predicate = "Expression<Func<Order, bool>>";
    let queries = [
        ("Q1", Q1, Options::new().wanted_type(predicate), predicate, 1.0 / 6.0),
        ("Q2", Q2, Options::new(), "IQueryable<{Name: string}>", 1.0 / 6.0),
        ("Q3", Q3, Options::new(), "IQueryable<{Name: string, Sum: decimal}>", 2.0 / 3.0),
    ];
    for (name, text, options, ty, share) in queries {
        agree(name, &model.compile_with(text, &options)?.type_name().as_str(), &ty)?;
        let relinq = microseconds(|| Ok(model.compile_with(black_box(text), &options)?))?;
        figure(&format!("Relinq compiles {name}"), relinq, "µs");
        verdict("  against cel's Q1", relinq / cel, "×", Target::AtMost(share));
    }
    Ok(())
}

pub fn two_threads() -> Outcome {
    const QUERIES: usize = 10_000;
    heading("One model on two threads");
    let model = Model::from_csharp(MODEL)?;
    let compile =
        || [Q2, Q3].iter().cycle().take(QUERIES).try_for_each(|text| model.compile(text).map(drop));
    let rate = |threads: usize| -> Outcome<f64> {
        let together = || {
            std::thread::scope(|scope| {
                let workers: Vec<_> = (0..threads).map(|_| scope.spawn(compile)).collect();
                workers
                    .into_iter()
                    .try_for_each(|worker| Ok(worker.join().map_err(|_| "a thread panicked")??))
            })
        };
        Ok((threads * QUERIES) as f64 / time(7, together)?.seconds)
    };
    let (one, two) = (rate(1)?, rate(2)?);
    figure("one thread", one, "queries/s");
    figure("two threads", two, "queries/s");
    verdict("  against one", two / one, "×", Target::AtLeast(1.8));
    Ok(())
}
