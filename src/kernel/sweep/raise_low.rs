//! Raising a degree p of at most 3 to q = p + m, on the [Bézier points](super::bezier) B of each span.
//!
//! An output is the mean of the blossom over the p-element subsets of its q knots. With two distinct
//! knots, it is a point of the raised Bézier piece:
//!
//! ```text
//! E(j) = sum over i of binomial(p, i) binomial(m, j - i) / binomial(q, j) B(i)
//! ```
//!
//! A knot that leaves c derivatives drops the c of those on each side of it. At a simple knot of a
//! cubic, one more output straddles the knot. With P the source point that does so too, and B(-1)
//! the Bézier point before the knot, it is
//!
//! ```text
//! (6 P + 3 m (B(-1) + B(1)) + m (m - 1) B(0)) / (q (q - 1))
//! ```

use super::bezier::Joint;
use super::format::Format;
use super::margins::{self, Margins};
use super::pass::{KNOTS_BETWEEN_POLLS, Outcome, Pass, PointWriter};
use crate::storage::unwritten;
use crate::support::limits::MAX_DEGREE;
use crate::support::simd::{Lanes, for_levels};
use fearless_simd::prelude::*;
use std::mem::MaybeUninit;

/// The highest degree that this sweep raises.
pub(super) const HIGHEST_DEGREE: usize = 3;

/// As a kernel's raise: whatever the pass asks for.
pub(super) const ANY_RAISE: usize = 0;

/// The shares of B(0) to B(p) in one point of a raised piece.
type Row = [f64; HIGHEST_DEGREE + 1];

/// Raises a curve of degree `P` by `M`. The source must not lie in the destination's arrays.
#[inline(always)]
pub(super) fn raise<S: Lanes, F: Format, const P: usize, const M: usize>(
    simd: S,
    pass: &Pass<'_>,
    margins: &Margins,
) -> Outcome {
    let m = if M == ANY_RAISE { pass.degree() - P } else { M };
    let buffer = &mut [MaybeUninit::uninit(); MAX_DEGREE];
    let elevation = Elevation::<P, M>::new(m, buffer);
    let (mut points, mut knots) = margins.writers::<S, F>(pass);
    let mut reader = margins.reader::<S, F>(simd, pass, P);
    knots.push_run(reader.knot(0), P + m + 1);
    // B(0) and B(1) are known on entering a span.
    let mut bezier = [reader.point(P - 1); HIGHEST_DEGREE + 1];
    bezier[0] = reader.point(P);
    points.push(bezier[0]);
    let mut starts_smoothly = false;
    loop {
        let poll_at = reader.span() + KNOTS_BETWEEN_POLLS;
        while reader.span() < poll_at {
            let end = reader.knot(1);
            let is_repeated = |times: usize| reader.knot(times) <= end;
            if const { P == 3 } && !is_repeated(2) {
                let straddling = reader.point(1);
                let joint = Joint::of_class_two(simd, &reader, 1, bezier[1], straddling);
                bezier[2] = joint.before;
                bezier[3] = joint.on_knot;
                elevation.push_inner::<S, F>(&bezier, starts_smoothly, true, &mut points);
                points.push(elevation.straddle::<S, F>(straddling, &joint));
                // With a raise of 1, no output needs the point on the knot, so it is never computed.
                bezier[0] = if M == 1 { joint.after } else { joint.on_knot };
                bezier[1] = joint.after;
                starts_smoothly = true;
                knots.push_run(end, 1 + m);
                reader.advance(1);
            } else if const { P >= 2 } && !is_repeated(P) {
                let before = if P == 2 { bezier[1] } else { reader.point(1) };
                let joint = Joint::of_class_one(simd, &reader, P - 1, before);
                bezier[P - 1] = joint.before;
                bezier[P] = joint.on_knot;
                elevation.push_inner::<S, F>(&bezier, starts_smoothly, false, &mut points);
                bezier[0] = joint.on_knot;
                bezier[1] = joint.after;
                starts_smoothly = false;
                knots.push_run(end, P - 1 + m);
                reader.advance(P - 1);
            } else {
                if P == 3 {
                    bezier[2] = reader.point(1);
                }
                bezier[P] = reader.point(0);
                elevation.push_inner::<S, F>(&bezier, starts_smoothly, false, &mut points);
                points.push(bezier[P]);
                if is_repeated(P + 1) {
                    knots.push_run(end, P + 1 + m);
                    if points.is_full() {
                        return margins::finish(&knots);
                    }
                    // The curve jumps here.
                    reader.advance(P + 1);
                    bezier[0] = reader.point(P);
                    points.push(bezier[0]);
                } else {
                    knots.push_run(end, P + m);
                    reader.advance(P);
                    bezier[0] = bezier[P];
                }
                bezier[1] = reader.point(P - 1);
                starts_smoothly = false;
            }
        }
        if pass.is_cancelled() {
            return Outcome::Cancelled;
        }
    }
}

/// The shares with which a Bézier piece of degree `P` is raised by `M`.
struct Elevation<'a, const P: usize, const M: usize> {
    /// The row of each E(j) with j below q. It is empty if the raise is a constant, for then the
    /// compiler finds the shares.
    rows: &'a [Row],
    /// The shares of P, B(-1), B(1) and B(0) in the output that straddles a knot.
    straddle: Row,
}

impl<'a, const P: usize, const M: usize> Elevation<'a, P, M> {
    /// The shares for a raise of `m`, with any rows in `buffer`.
    #[inline(always)]
    fn new(m: usize, buffer: &'a mut [MaybeUninit<Row>; MAX_DEGREE]) -> Self {
        let q = P + m;
        let rows = &mut buffer[..if M == ANY_RAISE { q } else { 0 }];
        for (j, row) in rows.iter_mut().enumerate() {
            row.write(Self::row(q, j));
        }
        let raise = f64::from(m as u8);
        let scale = 1.0 / ((raise + 3.0) * (raise + 2.0));
        let side = 3.0 * raise * scale;
        Self {
            // SAFETY: the loop has written every row.
            rows: unsafe { unwritten::written(rows) },
            straddle: [6.0 * scale, side, side, raise * (raise - 1.0) * scale],
        }
    }

    /// The row of E(j) at degree `q`. Its entry i is the chance that `P` of the q knots, drawn at
    /// random, include i of the j that lie at the end of the span.
    #[inline(always)]
    fn row(q: usize, j: usize) -> Row {
        let all = f64::from(q as u8);
        let ends = f64::from(j as u8);
        let starts = all - ends;
        let pairs = |count: f64| count * (count - 1.0);
        let triples = |count: f64| pairs(count) * (count - 2.0);
        let (draws, total) = match P {
            1 => ([starts, ends, 0.0, 0.0], all),
            2 => ([pairs(starts), 2.0 * starts * ends, pairs(ends), 0.0], pairs(all)),
            _ => {
                let mixed = [3.0 * pairs(starts) * ends, 3.0 * starts * pairs(ends)];
                ([triples(starts), mixed[0], mixed[1], triples(ends)], triples(all))
            }
        };
        let scale = 1.0 / total;
        // A count of -0 would turn a constant coordinate of -0 into +0.
        draws.map(|count| count.abs() * scale)
    }

    /// Writes E(1) to E(q - 1), but for the first or the last if the span starts or ends smoothly: at
    /// a knot that leaves two derivatives.
    #[inline(always)]
    fn push_inner<S: Lanes, F: Format>(
        &self,
        bezier: &[F::Point<S>; HIGHEST_DEGREE + 1],
        starts_smoothly: bool,
        ends_smoothly: bool,
        points: &mut PointWriter<'_, S, F>,
    ) {
        if const { M == ANY_RAISE } {
            let kept =
                1 + usize::from(starts_smoothly)..self.rows.len() - usize::from(ends_smoothly);
            for row in &self.rows[kept] {
                points.push(combine::<S, F>(bezier, row, 0, P));
            }
            return;
        }
        let q = P + M;
        for_levels!(j, q - 1, P + M, {
            let is_dropped = (j == 1 && starts_smoothly) || (j == q - 1 && ends_smoothly);
            if !is_dropped {
                let row = Self::row(q, j);
                points.push(combine::<S, F>(bezier, &row, j.saturating_sub(M), j.min(P)));
            }
        });
    }

    /// The output that straddles a simple knot of a cubic, as the source point `straddling` does.
    #[inline(always)]
    fn straddle<S: Lanes, F: Format>(
        &self,
        straddling: F::Point<S>,
        joint: &Joint<F::Point<S>>,
    ) -> F::Point<S> {
        let terms = [straddling, joint.before, joint.after, joint.on_knot];
        combine::<S, F>(&terms, &self.straddle, 0, if M == 1 { 2 } else { 3 })
    }
}

/// The combination of `points` in which those from `first` to `last` have `shares` that sum to 1. As
/// in [`Format::between`], a polynomial one is a step from the first.
#[inline(always)]
fn combine<S: Lanes, F: Format>(
    points: &[F::Point<S>; HIGHEST_DEGREE + 1],
    shares: &Row,
    first: usize,
    last: usize,
) -> F::Point<S> {
    let origin = points[first];
    let mut sum = if const { F::IS_RATIONAL } { origin * shares[first] } else { origin };
    let mut i = first + 1;
    while i <= last {
        let term = if const { F::IS_RATIONAL } { points[i] } else { -(origin - points[i]) };
        sum = term.mul_add(shares[i], sum);
        i += 1;
    }
    sum
}
