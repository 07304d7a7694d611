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
use crate::support::limits::MAX_ORDER;
use crate::support::simd::{Lanes, for_levels};
use std::mem::MaybeUninit;

/// Pascal's triangle, with zeros beyond it.
const BINOMIALS: &[[f64; MAX_ORDER]; MAX_ORDER] = &{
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
pub(super) unsafe fn sweep<S: Lanes, const N: usize, const WEIGHTS: usize>(
    simd: S,
    from: Track,
    count: usize,
    p: usize,
    q: usize,
    to: Track,
) -> bool {
    let span = Span::first(simd, from, count, p);
    match q - p {
        1 => by_one::<S, WEIGHTS>(span, p, to),
        2 if N < ANY && WEIGHTS == 0 => by_table::<S, N, WEIGHTS>(span, p, 2, true, to),
        m => by_table::<S, N, WEIGHTS>(span, p, m, N == ANY, to),
    }
}

/// With m = 1, E(j) cuts the leg from B(j - 1) to B(j), and a straddling output needs no B(0).
#[inline(always)]
unsafe fn by_one<S: Lanes, const WEIGHTS: usize>(
    mut span: Span<S>,
    p: usize,
    mut to: Track,
) -> bool {
    let q = p + 1;
    let step = |j: usize| [j as f64 * (1.0 / q as f64), (q - j) as f64 * (1.0 / q as f64), 1.0];
    let mut knots = Knots::starting(to, span.start(), q + 1);
    let [mut before, mut first] = [span.point::<WEIGHTS>(0); 2];
    to.push(first);
    while !span.is_too_smooth() {
        let ([second, next_to_last], [start, end]) = (span.inner(), span.times);
        if p >= 3 && start + 2 == p {
            to.push(span.point(1).toward(before.toward(second, [0.5, 0.5, 1.0]), step(p - 1)));
        } else {
            to.push(first.toward(second, step(1)));
        }
        before = second;
        for j in 2..p {
            let next = if j == p - 1 { next_to_last } else { span.point(j) };
            to.push(before.toward(next, step(j)));
            before = next;
        }
        if end + 2 > p {
            first = span.last_point(before);
            if p >= 2 {
                to.push(before.toward(first, step(p)));
            }
            if end >= p {
                to.push(first);
                if span.is_last() {
                    knots.finish(span.end(), q + 1);
                    return true;
                }
                if end > p {
                    first = span.point(p + 1);
                    to.push(first);
                }
            }
        }
        knots.push(span.end(), end + 1);
        span.advance();
    }
    false
}

/// With `banded`, only the entries of a row that are not zero are used.
#[inline(always)]
unsafe fn by_table<S: Lanes, const N: usize, const WEIGHTS: usize>(
    mut span: Span<S>,
    p: usize,
    m: usize,
    banded: bool,
    mut to: Track,
) -> bool {
    let q = p + m;
    let band = |j: usize| if banded { j.saturating_sub(m)..j.min(p) + 1 } else { 0..N };
    let mut table = [[MaybeUninit::<f64>::uninit(); N]; MAX_ORDER];
    for j in 1..q {
        let scale = 1.0 / BINOMIALS[q][j];
        for i in band(j) {
            table[j][i].write(
                BINOMIALS[p][i] * BINOMIALS[m].get(j.wrapping_sub(i)).unwrap_or(&0.0) * scale,
            );
        }
    }
    let pairs = 1.0 / (q * (q - 1)) as f64;
    let straddle = [p * (p - 1), p * m, p * m, m * (m - 1)].map(|count| count as f64 * pairs);
    let mut knots = Knots::starting(to, span.start(), q + 1);
    let mut bezier = [span.point::<WEIGHTS>(0); N];
    to.push(bezier[0]);
    while !span.is_too_smooth() {
        let ([second, next_to_last], [start, end]) = (span.inner(), span.times);
        if p >= 3 && start + 2 == p {
            let terms = [span.point(1), bezier[p - 1], second, bezier[0]];
            to.push(Point::sum::<4>(
                &straddle,
                #[inline(always)]
                |k| terms[k],
            ));
        }
        #[allow(
            clippy::needless_range_loop,
            reason = "an iterator keeps the array out of registers"
        )]
        for k in 2..p - 1 {
            bezier[k] = span.point(k);
        }
        if p >= 2 {
            (bezier[1], bezier[p - 1]) = (second, next_to_last);
        }
        bezier[p] = span.last_point(bezier[p - 1]);
        macro_rules! emit {
            ($j:expr) => {
                if p < 3 || (($j > 1 || start + 2 > p) && ($j + 1 < q || end + 2 > p)) {
                    // The loops above have written this band of the table.
                    let (from, length) = (band($j).start, band($j).len());
                    let row = std::slice::from_raw_parts(
                        table.as_ptr().add($j).cast::<f64>().add(from),
                        length,
                    );
                    to.push(Point::sum::<N>(
                        row,
                        #[inline(always)]
                        |i| *bezier.get_unchecked(from + i),
                    ));
                }
            };
        }
        if const { N < ANY } && banded {
            for_levels!(j, q - 1, N + 1, { emit!(j) });
        } else {
            for j in 1..q {
                emit!(j);
            }
        }
        bezier[0] = bezier[p];
        if end >= p {
            to.push(bezier[p]);
            if span.is_last() {
                knots.finish(span.end(), q + 1);
                return true;
            }
            if end > p {
                bezier[0] = span.point(p + 1);
                to.push(bezier[0]);
            }
        }
        knots.push(span.end(), end + m);
        span.advance();
    }
    false
}

/// Writes runs of equal knots, in whole vectors.
struct Knots(Track);

impl Knots {
    #[inline(always)]
    unsafe fn starting(to: Track, knot: f64, times: usize) -> Self {
        let mut knots = Self(to);
        knots.push(knot, times);
        knots
    }

    /// Spills up to three copies, onto the last run if on nothing else: that has at least three.
    #[inline(always)]
    unsafe fn push(&mut self, knot: f64, times: usize) {
        self.0.put_knots::<4>(0, knot);
        let mut done = 4;
        while done < times {
            self.0.put_knots::<4>(done, knot);
            done += 4;
        }
        self.0 = self.0.skip(times);
    }

    #[inline(always)]
    unsafe fn finish(mut self, knot: f64, times: usize) {
        if times > 3 {
            self.push(knot, times - 3);
        }
        self.0.put_knots::<3>(0, knot);
    }
}
