//! Interleaved timing.

use std::time::{Duration, Instant};

const ROUNDS: usize = 21;
const SAMPLE: Duration = Duration::from_millis(2);

/// The least seconds that one call of each of `runners` took. They take turns, so that whatever else
/// the machine does falls on all of them alike, and that can only add time.
pub fn interleave<F: FnMut()>(runners: &mut [F]) -> Vec<f64> {
    let sample = |runner: &mut F| {
        runner();
        let (start, mut calls) = (Instant::now(), 0.0);
        while calls == 0.0 || start.elapsed() < SAMPLE {
            runner();
            calls += 1.0;
        }
        start.elapsed().as_secs_f64() / calls
    };
    let rounds: Vec<Vec<f64>> =
        (0..ROUNDS).map(|_| runners.iter_mut().map(sample).collect()).collect();
    (0..runners.len())
        .map(|i| rounds.iter().map(|round| round[i]).fold(f64::MAX, f64::min))
        .collect()
}

/// The geometric mean of `values`.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value.ln(), count + 1.0));
    (sum / count).exp()
}
