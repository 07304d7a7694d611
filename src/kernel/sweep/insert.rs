//! Boehm's rule for many knots, on a window that holds the p + 1 points over the current span.
//!
//! Each knot of the result makes the first point of the window an output. A source knot then brings
//! in the next source point, and a new knot cuts the p legs of the window in place.

use super::format::{Format, Joiner};
use super::pass::{Cursors, KNOTS_BETWEEN_POLLS, Outcome, Pass};
use crate::support::simd::{Lanes, for_levels};
use fearless_simd::{f64x4, prelude::*};
use std::hint::black_box;

/// As a kernel's order: any below this power of two.
pub(super) const ANY_ORDER: usize = 32;

/// Inserts `added`, which is sorted and strictly inside the domain, into a curve of order `N`. It
/// declines at a knot whose multiplicity is already the order.
///
/// The source may be the end of the destination's arrays: the gap between them is the number of knots
/// still to come, so writing never overtakes reading.
#[inline(always)]
pub(super) fn insert<S: Lanes, F: Format, const N: usize>(
    simd: S,
    pass: &Pass<'_>,
    added: &[f64],
) -> Outcome {
    let p = if N == ANY_ORDER { pass.source().degree().min(N - 1) } else { N - 1 };
    let mut cursors = Cursors::<S, F>::new(simd, pass, p);
    let uncut_from = if cursors.converts_points() { 0 } else { usize::MAX };
    let points = &mut [cursors.point(p); N];
    let joiner = (N == ANY_ORDER).then(Joiner::new);
    let mut window = Window::<S, F, N> { simd, p, joiner, points, dropped: 0, uncut_from };
    for k in 1..p + 1 {
        window.set(k, window.joined(cursors.point(p - k)));
    }
    // Each source knot is loaded one turn before it is compared. On scattered knots the processor
    // often guesses that comparison wrongly, and it then finds out sooner.
    let mut span_end = cursors.knot(1);
    let mut next_span_end = cursors.knot(2);
    let mut rest = added;
    loop {
        let (batch, later) = rest.split_at(rest.len().min(KNOTS_BETWEEN_POLLS));
        for &x in batch {
            while span_end <= x {
                window.write(0, span_end, &mut cursors);
                cursors.advance();
                span_end = next_span_end;
                next_span_end = cursors.knot(2);
                window.slide(cursors.point(0));
            }
            if cursors.recent_knot(1) < x {
                window.write(0, x, &mut cursors);
                window.cut_all(x, &cursors);
            } else if cursors.recent_knot(p + 1) < x {
                window.write(0, x, &mut cursors);
                window.cut_some(x, &cursors);
            } else {
                return Outcome::Declined;
            }
        }
        if later.is_empty() {
            break;
        }
        if pass.is_cancelled() {
            return Outcome::Cancelled;
        }
        rest = later;
    }
    window.write(0, cursors.knot(1), &mut cursors);
    if const { N == ANY_ORDER } {
        for k in 1..p + 1 {
            window.write(k, cursors.knot(k + 1), &mut cursors);
        }
    } else {
        for_levels!(k, p, N, { window.write(k, cursors.knot(k + 1), &mut cursors) });
    }
    cursors.finish();
    Outcome::Done
}

/// The p + 1 points over the current span. At an exact order `N` they shift through registers. At
/// [`ANY_ORDER`] the window moves round a ring in memory.
struct Window<'a, S: Lanes, F: Format, const N: usize> {
    simd: S,
    p: usize,
    /// Only a ring needs one.
    joiner: Option<Joiner>,
    points: &'a mut [F::Point<S>; N],
    /// How many points have left the window, and so where in a ring it starts.
    dropped: usize,
    /// From this [span address](Cursors::span_address) on, the first point has not been cut, and is
    /// better copied from the source. It matters only to a rational curve.
    uncut_from: usize,
}

impl<S: Lanes, F: Format, const N: usize> Window<'_, S, F, N> {
    /// Where point `k` is kept.
    #[inline(always)]
    fn slot(&self, k: usize) -> usize {
        if N == ANY_ORDER { (self.dropped + k) % N } else { k }
    }

    #[inline(always)]
    fn get(&self, k: usize) -> F::Point<S> {
        self.points[self.slot(k)]
    }

    #[inline(always)]
    fn set(&mut self, k: usize, point: F::Point<S>) {
        self.points[self.slot(k)] = point;
    }

    /// A `point` that has just been loaded, ready to be kept.
    #[inline(always)]
    fn joined(&self, point: F::Point<S>) -> F::Point<S> {
        match self.joiner {
            Some(joiner) => joiner.joined::<S, F>(point),
            None => point,
        }
    }

    /// Makes point `k` the next output, with this last `knot`. If it is still a source point, it gets
    /// the very bits of that.
    #[inline(always)]
    fn write(&self, k: usize, knot: f64, cursors: &mut Cursors<'_, S, F>) {
        if const { F::IS_RATIONAL }
            && cursors.span_address() + k * size_of::<f64>() >= self.uncut_from
        {
            cursors.push_copy(self.p - k, knot);
        } else {
            cursors.push(self.get(k), knot);
        }
    }

    /// Records that the first `count` points have been cut.
    #[inline(always)]
    fn note_cuts(&mut self, count: usize, cursors: &Cursors<'_, S, F>) {
        self.uncut_from = self.uncut_from.max(cursors.span_address() + count * size_of::<f64>());
    }

    /// Drops the first point, and adds a `last` one.
    #[inline(always)]
    fn slide(&mut self, last: F::Point<S>) {
        if const { N == ANY_ORDER } {
            self.dropped += 1;
        } else {
            for_levels!(k, N - 1, N, { self.points[k - 1] = self.points[k] });
        }
        self.set(self.p, self.joined(last));
    }

    /// Replaces each point k but the last by the one that `x` marks on the leg after it. The leg's knots
    /// are t(s + 1 + k), and the one written p - k places before `x`.
    #[inline(always)]
    fn cut_all(&mut self, x: f64, cursors: &Cursors<'_, S, F>) {
        if const { N == ANY_ORDER } {
            let mut first = 0;
            while first + 4 <= self.p {
                self.cut_four(first, 4, x, cursors);
                first += 4;
            }
            if first < self.p {
                self.cut_four(first, self.p - first, x, cursors);
            }
        } else {
            self.cut_four(0, self.p.min(4), x, cursors);
            if const { N > 5 } {
                self.cut_four(4, self.p - 4, x, cursors);
            }
        }
        self.note_cuts(self.p, cursors);
    }

    /// Cuts `count` legs, at most four, from number `first` on. They share each division.
    #[inline(always)]
    fn cut_four(&mut self, first: usize, count: usize, x: f64, cursors: &Cursors<'_, S, F>) {
        let mut lefts = [cursors.recent_knot(self.p + 1 - first); 4];
        let mut rights = [cursors.knot(1 + first); 4];
        // Spare lanes repeat the first leg.
        for_levels!(lane, count - 1, 4, {
            lefts[lane] = cursors.recent_knot(self.p + 1 - first - lane);
            rights[lane] = cursors.knot(1 + first + lane);
        });
        let lefts = f64x4::load_array(self.simd, lefts);
        let rights = f64x4::load_array(self.simd, rights);
        let seconds = (f64x4::splat(self.simd, x) - lefts) / (rights - lefts);
        // A polynomial cut does not use the first share.
        let firsts = (rights - x) / (rights - lefts);
        if count < 4 {
            // The compiler would fill a lane that is not used with anything, and divide by zero there.
            black_box(seconds);
            if const { F::IS_RATIONAL } {
                black_box(firsts);
            }
        }
        let mut point = self.get(first);
        for_levels!(turn, count, 5, {
            let next = self.get(first + turn);
            let lane = turn - 1;
            self.set(first + lane, F::between::<S>(point, next, firsts[lane], seconds[lane]));
            point = next;
        });
    }

    /// As [`cut_all`](Self::cut_all) where `x` was a knot already. A leg that starts there stays as it is.
    #[inline(always)]
    fn cut_some(&mut self, x: f64, cursors: &Cursors<'_, S, F>) {
        for k in 0..self.p {
            let left = cursors.recent_knot(self.p + 1 - k);
            if left < x {
                let right = cursors.knot(1 + k);
                let first = (right - x) / (right - left);
                let second = (x - left) / (right - left);
                self.set(k, F::between::<S>(self.get(k), self.get(k + 1), first, second));
                self.note_cuts(k + 1, cursors);
            }
        }
    }
}
