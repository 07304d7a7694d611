//! Runs only this library, for a second, on each row whose name contains an argument. Use it under a
//! profiler. `METHOD` and `INSTRUCTIONS` in the environment give a `BS_` number each.

use benches::contender::{Library, Prepared};
use benches::rows::{self, Row};
use std::time::{Duration, Instant};

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let [method, set] = ["METHOD", "INSTRUCTIONS"]
        .map(|name| std::env::var(name).map_or(0, |value| value.parse().expect("a number")));
    let mut all = rows::curves();
    all.push(Row::corpus_surfaces("surfaces, raise by 1 and halve", 1, 2));
    all.push(Row::corpus_surfaces("surfaces, halve", 0, 2));
    for row in all.iter().filter(|row| wanted.iter().any(|part| row.name.contains(part))) {
        let mut prepared = Prepared::new(Library::Forced(method, set), &row.jobs)
            .expect("the processor has the set");
        let start = Instant::now();
        let mut best = Duration::MAX;
        while start.elapsed() < Duration::from_secs(1) {
            let pass = Instant::now();
            prepared.run();
            best = best.min(pass.elapsed());
        }
        println!("{}: {:?} a job at best", row.name, best / row.jobs.len() as u32);
    }
}
