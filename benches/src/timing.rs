//! Interleaved timing.

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 15;
const SAMPLE: Duration = Duration::from_millis(2);

/// The typical seconds of one call of each of `runners`.
///
/// They take turns. A shared machine's speed drifts from round to round, so each time is taken
/// relative to the mean of its round, and the median of those is scaled by the median round.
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
    typical(runners, sample)
}

/// [`interleave`] for a fixed list.
pub fn time<const N: usize>(mut runners: [&mut dyn FnMut(); N]) -> [f64; N] {
    interleave(&mut runners).try_into().unwrap()
}

/// As [`interleave`], for one call after the caches have been flushed of data and code.
pub fn interleave_cold<F: FnMut()>(runners: &mut [F]) -> Vec<f64> {
    let mut sweep = vec![0_u8; 192 << 20];
    typical(runners, |runner| {
        black_box(&mut sweep).iter_mut().step_by(64).for_each(|byte| *byte = byte.wrapping_add(1));
        black_box(&sweep);
        let start = Instant::now();
        runner();
        start.elapsed().as_secs_f64()
    })
}

fn typical<F>(runners: &mut [F], mut sample: impl FnMut(&mut F) -> f64) -> Vec<f64> {
    let rounds: Vec<Vec<f64>> =
        (0..ROUNDS).map(|_| runners.iter_mut().map(&mut sample).collect()).collect();
    let pace = |round: &Vec<f64>| geometric_mean(round.iter().copied());
    let share = |i: usize| median(rounds.iter().map(|round| round[i] / pace(round)).collect());
    (0..runners.len()).map(|i| share(i) * median(rounds.iter().map(pace).collect())).collect()
}

/// The middle one of `values`.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The geometric mean of `values`.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value.ln(), count + 1.0));
    (sum / count).exp()
}
