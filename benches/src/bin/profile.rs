//! Runs only this library, for three seconds, on the first row whose name contains the argument.
//! A second argument is a `BS_INSTRUCTIONS_` number. Use it under a profiler.

use benches::contender::{Library, Prepared};
use benches::rows::{self, Row};
use std::time::{Duration, Instant};

fn main() {
    let wanted = std::env::args().nth(1).expect("give a part of a row's name");
    let set = std::env::args().nth(2).map_or(0, |set| set.parse().expect("the set is a number"));
    let mut all = rows::curves()
        .into_iter()
        .chain(std::iter::once_with(|| Row::corpus_surfaces("surfaces", 1, 2)));
    let row = all.find(|row| row.name.contains(&wanted)).expect("no row has that name");
    let mut prepared =
        Prepared::new(Library::Forced(0, set), &row.jobs).expect("the processor has the set");
    let (start, mut best) = (Instant::now(), Duration::MAX);
    while start.elapsed() < Duration::from_secs(3) {
        let pass = Instant::now();
        prepared.run();
        best = best.min(pass.elapsed());
    }
    println!("{}: {:?} a job at best", row.name, best / row.jobs.len() as u32);
}
