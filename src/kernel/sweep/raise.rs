//! Raising from degree p to q = p + m, on the [Bézier points](super::bezier) B of each span.
//!
//! An output is the mean of the blossom over the p-element subsets of its q knots. With two distinct
//! knots, it is a point of the raised Bézier piece:
//!
//! ```text
//! E(j) = sum over i of binomial(p, i) binomial(m, j - i) / binomial(q, j) B(i)
//! ```
//!
//! A knot that leaves c derivatives drops the c of those on each side of it. With c = 2, one more
//! output straddles it. With P the source point that does so too, and B(-1) before the knot:
//!
//! ```text
//! (p (p - 1) P + p m (B(-1) + B(1)) + m (m - 1) B(0)) / (q (q - 1))
//! ```
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "each index is within the valid curve that the caller gives"
)]

use super::ANY;
use super::bezier::Span;
use super::point::{Point, Track};
use crate::kernel::shares::Step;
use crate::limits::MAX_ORDER;
use crate::simd::Lanes;
use std::mem::MaybeUninit;

/// Pascal's triangle, with zeros beyond it.
static BINOMIALS: [[f64; MAX_ORDER]; MAX_ORDER] = {
    let (mut exact, mut table) = ([0_u64; MAX_ORDER], [[0.0; MAX_ORDER]; MAX_ORDER]);
    exact[0] = 1;
    let mut n = 0;
    while n < MAX_ORDER {
        let mut k = n + 1;
        while k > 0 {
            k -= 1;
            exact[k] += if k > 0 { exact[k - 1] } else { 0 };
            table[n][k] = exact[k] as f64;
        }
        n += 1;
    }
    table
};

/// Writes the raised curve, unless a knot is too smooth.
#[inline(always)]
pub(super) unsafe fn sweep<S: Lanes, const N: usize, const RATIONAL: bool>(
    simd: S,
    from: Track,
    count: usize,
    p: usize,
    q: usize,
    to: Track,
) -> bool {
    let span = Span::first(simd, from, count, p);
    if q == p + 1 {
        by_one::<S, RATIONAL>(span, p, to)
    } else {
        by_table::<S, N, RATIONAL>(span, p, q, to)
    }
}

/// With m = 1, E(j) cuts the leg from B(j - 1) to B(j), and B(0) is only needed where it is P(0).
#[inline(always)]
unsafe fn by_one<S: Lanes, const RATIONAL: bool>(
    mut span: Span<S>,
    p: usize,
    mut to: Track,
) -> bool {
    let q = p + 1;
    let step = |j: usize| Step::of_shares(j as f64, (q - j) as f64, q as f64);
    let mut knots = Knots::starting(to, span.start(), q + 1);
    let mut before = span.point::<RATIONAL>(0);
    while !span.is_too_smooth() {
        let ([second, next_to_last], [start, end]) = (span.inner(), span.times);
        if start > p {
            to.push(span.point::<RATIONAL>(0));
        }
        if p >= 3 && start + 2 == p {
            to.push(
                span.point(1)
                    .toward(before.toward(second, Step::of_shares(1.0, 1.0, 2.0)), step(p - 1)),
            );
        } else if start >= p {
            to.push(span.point(0).toward(second, step(1)));
        } else {
            to.push(span.first_point(before, second).toward(second, step(1)));
        }
        before = second;
        for j in 2..p {
            let next = if j == p - 1 { next_to_last } else { span.point(j) };
            to.push(before.toward(next, step(j)));
            before = next;
        }
        if p >= 2 && end + 2 > p {
            to.push(before.toward(span.last_point(before), step(p)));
        }
        if end >= p {
            to.push(span.point::<RATIONAL>(p));
        }
        if span.is_last() {
            knots.finish(span.end(), q + 1);
            return true;
        }
        knots.push(span.end(), end + 1);
        span.advance();
    }
    false
}

#[inline(always)]
unsafe fn by_table<S: Lanes, const N: usize, const RATIONAL: bool>(
    mut span: Span<S>,
    p: usize,
    q: usize,
    mut to: Track,
) -> bool {
    let m = q - p;
    // The entries of E(j) that may not be zero, or all of them at an exact order.
    let band = |j: usize| if N == ANY { j.saturating_sub(m)..j.min(p) + 1 } else { 0..N };
    let mut table = [[MaybeUninit::<f64>::uninit(); N]; MAX_ORDER];
    for (j, row) in table[..q].iter_mut().enumerate().skip(1) {
        let scale = 1.0 / BINOMIALS[q][j];
        for i in band(j) {
            row[i].write(
                BINOMIALS[p][i] * BINOMIALS[m].get(j.wrapping_sub(i)).unwrap_or(&0.0) * scale,
            );
        }
    }
    let pairs = (q * (q - 1)) as f64;
    let straddle = [p * (p - 1), p * m, p * m, m * (m - 1)].map(|count| count as f64 / pairs);
    let mut knots = Knots::starting(to, span.start(), q + 1);
    let mut bezier = [MaybeUninit::<Point<S, RATIONAL>>::uninit(); N];
    let mut before = span.point::<RATIONAL>(0);
    while !span.is_too_smooth() {
        let ([second, next_to_last], [start, end]) = (span.inner(), span.times);
        let first = span.first_point(before, second);
        if start > p {
            to.push(first);
        } else if p >= 3 && start + 2 == p {
            let terms = [span.point(1), before, second, first];
            to.push(Point::sum::<4>(
                &straddle,
                #[inline(always)]
                |k| terms[k],
            ));
        }
        before = if p == 2 { second } else { next_to_last };
        for k in 2..p - 1 {
            bezier[k].write(span.point(k));
        }
        let last = span.last_point(before);
        for (k, point) in [(1, second), (p - 1, before), (0, first), (p, last)] {
            bezier[k].write(point);
        }
        for j in p.saturating_sub(start).max(1)..q - usize::from(end + 2 == p) {
            // The loops above have written this band of the table, and every Bézier point.
            let row = std::slice::from_raw_parts(
                table.as_ptr().add(j).cast::<f64>().add(band(j).start),
                band(j).len(),
            );
            to.push(Point::sum::<N>(
                row,
                #[inline(always)]
                |i| bezier.get_unchecked(band(j).start + i).assume_init(),
            ));
        }
        if end >= p {
            to.push(last);
        }
        if span.is_last() {
            knots.finish(span.end(), q + 1);
            return true;
        }
        knots.push(span.end(), end + m);
        span.advance();
    }
    false
}

/// Writes runs of equal knots, in whole vectors.
struct Knots(Track, usize);

impl Knots {
    #[inline(always)]
    unsafe fn starting(to: Track, knot: f64, times: usize) -> Self {
        let mut knots = Self(to, 0);
        knots.push(knot, times);
        knots
    }

    /// Spills up to three copies, onto the last run if on nothing else: that has at least three.
    #[inline(always)]
    unsafe fn push(&mut self, knot: f64, times: usize) {
        let end = self.1 + times;
        loop {
            self.0.put_knots::<4>(self.1, knot);
            self.1 += 4;
            if self.1 >= end {
                break;
            }
        }
        self.1 = end;
    }

    #[inline(always)]
    unsafe fn finish(mut self, knot: f64, times: usize) {
        if times > 3 {
            self.push(knot, times - 3);
        }
        self.0.put_knots::<3>(self.1, knot);
    }
}
