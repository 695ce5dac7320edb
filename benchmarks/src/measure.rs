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

fn once<T>(work: &mut impl FnMut() -> Outcome<T>) -> Outcome<Timed<T>> {
    let start = Instant::now();
    let answer = black_box(work()?);
    Ok(Timed { answer, seconds: start.elapsed().as_secs_f64() })
}

fn median<T>(mut runs: Vec<T>, key: impl Fn(&T) -> f64) -> T {
    runs.sort_by(|a, b| key(a).total_cmp(&key(b)));
    runs.swap_remove(runs.len() / 2)
}

pub fn time<T>(samples: usize, mut work: impl FnMut() -> Outcome<T>) -> Outcome<Timed<T>> {
    let runs = (0..samples).map(|_| once(&mut work)).collect::<Outcome<_>>()?;
    Ok(median(runs, |run| run.seconds))
}

/// Times two pieces of work in turns, so that a machine whose speed drifts slows both alike.
/// Gives the turn whose ratio is the median.
pub fn time_both<A, B>(
    turns: usize,
    mut first: impl FnMut() -> Outcome<A>,
    mut second: impl FnMut() -> Outcome<B>,
) -> Outcome<(Timed<A>, Timed<B>)> {
    let runs = (0..turns).map(|_| Ok((once(&mut first)?, once(&mut second)?)));
    Ok(median(runs.collect::<Outcome<_>>()?, |(first, second)| first.seconds / second.seconds))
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
