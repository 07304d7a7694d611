//! The Bézier points of each span, where no knot leaves more than two continuous derivatives. That is
//! every curve up to degree 3, and most CAD curves above it.
//!
//! On the span from t(s) to t(s + 1), with the points P(0..=p) over it, B(k) = P(k) but for the two
//! at each end. B(1) cuts the leg from P(1) to P(2), B(p - 1) mirrors it, and the point on a knot
//! cuts the leg between its neighbours B(p - 1) and B(1).
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "each index is within the valid curve that the caller gives"
)]

use super::point::shares_at;
use super::point::{Point, Track};
use crate::support::simd::Lanes;

/// One span of a clamped curve of degree p.
pub(super) struct Span<S: Lanes> {
    simd: S,
    /// The curve from P(0) on, so that the span runs from knot p to knot p + 1.
    curve: Track,
    p: usize,
    /// How many points follow P(p).
    rest: usize,
    /// The multiplicities of its ends.
    pub(super) times: [usize; 2],
}

impl<S: Lanes> Span<S> {
    /// The first span of a valid, clamped curve with `count` points.
    #[inline(always)]
    pub(super) unsafe fn first(simd: S, curve: Track, count: usize, p: usize) -> Self {
        let mut span = Self { simd, curve, p, rest: count - p - 1, times: [p + 1, 0] };
        span.count_end();
        span
    }

    #[inline(always)]
    unsafe fn count_end(&mut self) {
        let (p, end) = (self.p, self.end());
        // Branching lets the processor guess the multiplicity, and run ahead into the next span.
        let is_end = |times: usize| self.curve.knot(p + times) <= end;
        self.times[1] = if p > 3 && !is_end(p - 2) {
            0
        } else if p > 2 && !is_end(p - 1) {
            p - 2
        } else if p > 1 && !is_end(p) {
            p - 1
        } else {
            p + usize::from(is_end(p + 1))
        };
    }

    #[inline(always)]
    pub(super) fn is_last(&self) -> bool {
        self.rest == 0
    }

    /// Whether the knot at its end leaves more than two continuous derivatives.
    #[inline(always)]
    pub(super) fn is_too_smooth(&self) -> bool {
        self.p > 3 && self.times[1] + 2 < self.p
    }

    /// Moves to the next span, from one that is neither the last nor too smooth.
    #[inline(always)]
    pub(super) unsafe fn advance(&mut self) {
        (self.curve, self.rest) = (self.curve.skip(self.times[1]), self.rest - self.times[1]);
        self.times[0] = self.times[1];
        self.count_end();
    }

    #[inline(always)]
    pub(super) unsafe fn start(&self) -> f64 {
        self.curve.knot(self.p)
    }

    #[inline(always)]
    pub(super) unsafe fn end(&self) -> f64 {
        self.curve.knot(self.p + 1)
    }

    /// P(k).
    #[inline(always)]
    pub(super) unsafe fn point<const WEIGHTS: usize>(&self, k: usize) -> Point<S, WEIGHTS> {
        self.curve.point(self.simd, k)
    }

    /// The point that `x` marks on the leg from P(k - 1) to P(k).
    #[inline(always)]
    unsafe fn cut<const WEIGHTS: usize>(&self, k: usize, x: f64) -> Point<S, WEIGHTS> {
        let step = shares_at(self.curve.knot(k), x, self.curve.knot(k + self.p));
        self.point(k - 1).toward(self.point(k), step)
    }

    /// B(1) and B(p - 1). Each is a source point unless the knot beside it leaves two derivatives.
    #[inline(always)]
    pub(super) unsafe fn inner<const WEIGHTS: usize>(&self) -> [Point<S, WEIGHTS>; 2] {
        let p = self.p;
        let second = if p >= 3 && self.times[0] + 2 == p {
            self.cut(2, self.start())
        } else {
            self.point(1)
        };
        let next_to_last = if p >= 3 && self.times[1] + 2 == p {
            self.cut(p - 1, self.end())
        } else {
            self.point(p - 1)
        };
        [second, next_to_last]
    }

    /// B(p). `before` is B(p - 1).
    #[inline(always)]
    pub(super) unsafe fn last_point<const WEIGHTS: usize>(
        &self,
        before: Point<S, WEIGHTS>,
    ) -> Point<S, WEIGHTS> {
        let (p, times) = (self.p, self.times[1]);
        if times >= p {
            return self.point(p);
        }
        let after = if p == 2 || times + 1 == p { self.point(p) } else { self.cut(p, self.end()) };
        before.toward(after, shares_at(self.start(), self.end(), self.curve.knot(p + 1 + times)))
    }
}

/// Writes the Bézier points of one span after another.
#[inline(always)]
pub(super) unsafe fn sweep<S: Lanes, const N: usize, const WEIGHTS: usize>(
    simd: S,
    from: Track,
    count: usize,
    p: usize,
    mut to: Track,
) -> bool {
    let mut span = Span::first(simd, from, count, p);
    let mut first = span.point::<WEIGHTS>(0);
    while !span.is_too_smooth() {
        let [second, next_to_last] = span.inner();
        to.push(first);
        for k in 1..p {
            to.push(if k == 1 {
                second
            } else if k == p - 1 {
                next_to_last
            } else {
                span.point(k)
            });
        }
        first = span.last_point(next_to_last);
        to.push(first);
        if span.is_last() {
            return true;
        }
        span.advance();
        if span.times[0] > p {
            first = span.point(0);
        }
    }
    false
}
