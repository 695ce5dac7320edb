//! Timing, and the lines of the report.

use std::fmt::Debug;
use std::hint::black_box;
use std::time::Instant;

use crate::Outcome;

/// An answer, and the median of the seconds that it took.
pub struct Timed<T> {
    pub answer: T,
    pub seconds: f64,
}

pub fn time<T>(samples: usize, mut work: impl FnMut() -> Outcome<T>) -> Outcome<Timed<T>> {
    let mut runs = Vec::new();
    for _ in 0..samples {
        let start = Instant::now();
        let answer = black_box(work()?);
        runs.push(Timed { answer, seconds: start.elapsed().as_secs_f64() });
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(samples / 2))
}

/// Fails unless `who` gave the answer that hand-written Rust did.
pub fn agree<T: PartialEq + Debug>(who: &str, given: &T, expected: &T) -> Outcome {
    if given == expected {
        Ok(())
    } else {
        Err(format!("{who} answered {given:?} instead of {expected:?}").into())
    }
}

/// What a figure should be.
#[derive(Clone, Copy)]
pub enum Target {
    AtMost(f64),
    AtLeast(f64),
}

pub fn heading(title: &str) {
    println!("\n{title}");
}

pub fn figure(name: &str, value: f64, unit: &str) {
    println!("  {name:<34}{value:>10.2} {unit}");
}

pub fn verdict(name: &str, value: f64, unit: &str, target: Target) {
    let (is_met, relation, bound) = match target {
        Target::AtMost(bound) => (value <= bound, "at most", bound),
        Target::AtLeast(bound) => (value >= bound, "at least", bound),
    };
    let outcome = if is_met { "met" } else { "MISSED" };
    println!("  {name:<34}{value:>10.2} {unit:<9} target: {relation} {bound:.2}, {outcome}");
}

/// The microseconds that short `work` takes, the drop of its result included.
pub fn microseconds<T>(mut work: impl FnMut() -> Outcome<T>) -> Outcome<f64> {
    const SAMPLES: usize = 21;
    const REPEATS: usize = 500;
    let batch =
        || (0..REPEATS).try_for_each(|_| work().map(|result| drop(std::hint::black_box(result))));
    Ok(time(SAMPLES, batch)?.seconds * 1e6 / REPEATS as f64)
}
