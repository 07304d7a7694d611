//! Interleaved timing.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// The samples of each runner. The number is odd, so that one of them is the median.
const ROUNDS: usize = 15;

/// A sample repeats its call for this long, so that the cost of the clock does not count.
const SAMPLE: Duration = Duration::from_millis(2);

/// Writing to this many bytes empties the largest cache.
const FLUSH_BYTES: usize = 192 << 20;
const CACHE_LINE: usize = 64;

/// The typical seconds of one call of each of `runners`.
///
/// They take turns. A shared machine's speed drifts from round to round, so each time is taken
/// relative to the mean of its round, and the median of those is scaled by the median round.
pub fn interleave<F: FnMut()>(runners: &mut [F]) -> Vec<f64> {
    let sample = |runner: &mut F| {
        // The first call warms the caches, and is not timed.
        runner();
        let start = Instant::now();
        let mut calls = 0.0;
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
    let mut flush_buffer = vec![0_u8; FLUSH_BYTES];
    typical(runners, |runner| {
        for byte in black_box(&mut flush_buffer).iter_mut().step_by(CACHE_LINE) {
            *byte = byte.wrapping_add(1);
        }
        black_box(&flush_buffer);
        let start = Instant::now();
        runner();
        start.elapsed().as_secs_f64()
    })
}

/// Takes a `sample` of each runner in every round, and gives the typical time of each.
fn typical<F>(runners: &mut [F], mut sample: impl FnMut(&mut F) -> f64) -> Vec<f64> {
    let rounds: Vec<Vec<f64>> =
        (0..ROUNDS).map(|_| runners.iter_mut().map(&mut sample).collect()).collect();
    let round_means: Vec<f64> =
        rounds.iter().map(|round| geometric_mean(round.iter().copied())).collect();
    let typical_round = median(round_means.clone());
    let typical_time = |runner: usize| {
        let relative_times =
            rounds.iter().zip(&round_means).map(|(round, mean)| round[runner] / mean);
        median(relative_times.collect()) * typical_round
    };
    (0..runners.len()).map(typical_time).collect()
}

/// The middle one of `values`.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The geometric mean of `values`.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values {
        sum += value.ln();
        count += 1.0;
    }
    (sum / count).exp()
}

/// The processor time that this thread has used, in seconds. Other work on the machine adds little to it.
pub fn thread_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is a live `timespec`, which is all that the call writes.
    let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    assert_eq!(status, 0, "this system has no clock for a thread");
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}
