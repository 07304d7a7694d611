//! Raising any degree p by one, to q, in p - z cuts for a knot of multiplicity z. This is in the family
//! of Prautzsch and Piper's algorithm.
//!
//! An output is the mean of the source's blossom over the ways to leave out one of its q knots. The
//! sweep gives the knots one more copy each, from left to right, and keeps two polygons over the
//! current span, with k from 0 to p:
//!
//! - F(k) is the source's control polygon with the copies so far inserted.
//! - H(k) takes the knots of F(k) and one more on the left. It is the sum of the blossom over the
//!   p - k ways to leave out a knot that the sweep has passed, other than the leftmost.
//!
//! At the next knot u, the points k = 1..z have no other knot ahead of them, and give the outputs
//!
//! ```text
//! (H(k) + F(k) + k F(k - 1)) / q
//! ```
//!
//! The points k = z..p - 1 are cut, and move z places down. With L(0), L(1), ... the last p - z + 1
//! knots of the result, R(0), R(1), ... the source's knots after u, and l = k - z:
//!
//! ```text
//! a = (u - L(l)) / (R(l) - L(l))        b = (u - L(l + 1)) / (R(l) - L(l + 1))
//! H(l) = (1 - a) H(k) + a H(k + 1) + (a - b) F(k + 1) + (z + b) F(k)
//! F(l) = (1 - b) F(k) + b F(k + 1)
//! ```
//!
//! Point 0 then gives one more output, and source points fill the rest, with H(k) = (p - k) F(k).
//! Since a >= b, no coefficient is negative, so rounding does not grow.

use super::format::{Format, Joiner};
use super::margins::{self, Margins};
use super::pass::{KNOTS_BETWEEN_POLLS, KnotWriter, Outcome, Pass, PointWriter, Reader};
use crate::storage::unwritten;
use crate::support::limits::MAX_DEGREE;
use crate::support::simd::{Lanes, for_levels};
use fearless_simd::{f64x4, prelude::*};
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::MaybeUninit;

/// Point k of both polygons.
#[derive(Clone, Copy)]
struct Vertex<Point> {
    /// F(k).
    point: Point,
    /// For a rational curve this is H(k) / q, a sum in which nothing cancels. For a polynomial one it is
    /// ((p - k) F(k) - H(k)) / q, which takes fewer operations and is zero in a constant coordinate.
    partial: Point,
}

/// Raises a cubic or higher curve by one. No knot leaves more than 24 derivatives. The source may be the end of the
/// destination's arrays: the gap between them is the number of spans still to come.
#[inline(always)]
pub(super) fn raise<S: Lanes, F: Format>(simd: S, pass: &Pass<'_>, margins: &Margins) -> Outcome {
    let p = pass.source().degree();
    assert!((3..MAX_DEGREE).contains(&p));
    let reader = margins.reader::<S, F>(simd, pass, p);
    let rule = Rule::<S, F>::new(simd, p);
    let buffer = &mut [MaybeUninit::uninit(); MAX_DEGREE][..p + 1];
    for (k, vertex) in buffer.iter_mut().enumerate() {
        vertex.write(rule.source_vertex(reader.point(p - k), k));
    }
    // SAFETY: the loop has written every vertex.
    let window = Cell::from_mut(unsafe { unwritten::written(buffer) }).as_slice_of_cells();
    let start = reader.knot(0);
    let recent = RecentKnots { ring: &mut [start; _], pushed: 0 };
    let (points, knots) = margins.writers(pass);
    let mut sweep = Sweep { rule, reader, window, recent, points, knots };
    sweep.points.push(window[0].get().point);
    sweep.knots.push_run(start, p + 2);
    loop {
        let poll_at = sweep.reader.span() + KNOTS_BETWEEN_POLLS;
        while sweep.reader.span() < poll_at {
            // The commonest multiplicities get code with no loops over copies.
            let u = sweep.reader.knot(1);
            if u < sweep.reader.knot(2) {
                sweep.pass_knot(u, 1);
            } else if u < sweep.reader.knot(3) {
                sweep.pass_knot(u, 2);
            } else if u < sweep.reader.knot(4) {
                sweep.pass_knot(u, 3);
            } else {
                let multiplicity = sweep.reader.end_multiplicity();
                if multiplicity <= p {
                    sweep.pass_knot(u, multiplicity);
                } else {
                    sweep.finish_piece(u);
                    if sweep.points.is_full() {
                        return margins::finish(&sweep.knots);
                    }
                    sweep.start_piece(u);
                }
            }
        }
        if pass.is_cancelled() {
            return Outcome::Cancelled;
        }
    }
}

/// The state of the sweep between two knots.
struct Sweep<'a, S: Lanes, F: Format> {
    rule: Rule<S, F>,
    reader: Reader<'a, S, F>,
    /// The p + 1 vertices over the reader's span.
    window: &'a [Cell<Vertex<F::Point<S>>>],
    recent: RecentKnots<'a>,
    points: PointWriter<'a, S, F>,
    knots: KnotWriter<'a>,
}

impl<S: Lanes, F: Format> Sweep<'_, S, F> {
    /// Moves past the knot `u`, whose multiplicity `z` is at most p, and writes its z + 1 outputs.
    #[inline(always)]
    fn pass_knot(&mut self, u: f64, z: usize) {
        self.write_outputs(z);
        self.reader.advance(z);
        let first = self.cut_corners(u, z);
        self.points.push(self.rule.first_output(first));
        self.knots.push_run(u, z + 1);
        self.recent.push_run(u, z + 1);
        self.load_last(z);
    }

    /// Writes the outputs up to the knot `u`, at which the curve jumps or ends.
    #[inline(always)]
    fn finish_piece(&mut self, u: f64) {
        let p = self.rule.p;
        self.write_outputs(p);
        self.points.push(self.window[p].get().point);
        self.knots.push_run(u, p + 2);
    }

    /// Starts afresh after a jump at the knot `u`.
    #[inline(always)]
    fn start_piece(&mut self, u: f64) {
        let order = self.rule.p + 1;
        self.reader.advance(order);
        self.recent.push_run(u, order + 1);
        self.load_last(order);
        self.points.push(self.window[0].get().point);
    }

    /// Writes the outputs of the vertices 1 to `z`.
    #[inline(always)]
    fn write_outputs(&mut self, z: usize) {
        let mut previous = self.window[0].get().point;
        let mut k = 0.0;
        for vertex in &self.window[1..z + 1] {
            k += 1.0;
            self.points.push(self.rule.output(vertex.get(), previous, k));
            previous = vertex.get().point;
        }
    }

    /// Fills the last `count` places of the window from the source.
    #[inline(always)]
    fn load_last(&mut self, count: usize) {
        let p = self.rule.p;
        let mut back = count;
        for vertex in &self.window[p + 1 - count..] {
            back -= 1;
            vertex.set(self.rule.source_vertex(self.reader.point(back), p - back));
        }
    }

    /// Cuts the vertices from number `z` on at the knot `u`, which the reader has just passed. They move
    /// to the start of the window, and the first is returned.
    #[inline(always)]
    fn cut_corners(&mut self, u: f64, z: usize) -> Vertex<F::Point<S>> {
        let cuts = self.rule.p - z;
        let results = &self.window[..cuts];
        let nexts = &self.window[z + 1..][..cuts];
        let mut vertex = self.window[z].get();
        // Four cuts share each division.
        let mut done = 0;
        while done < cuts {
            let lefts = self.recent.five(cuts + 1 - done);
            let rights = self.reader.four_knots(1 + done);
            let shares = self.rule.shares(lefts, u, rights, z, cuts - done);
            for_levels!(turn, 4, 5, {
                if done < cuts {
                    let next = nexts[done].get();
                    results[done].set(shares.cut::<F>(turn - 1, vertex, next));
                    vertex = next;
                    done += 1;
                } else {
                    break;
                }
            });
        }
        self.window[cuts].set(self.rule.uncut_vertex(vertex.point, cuts));
        self.window[0].get()
    }
}

/// How many of the result's last knots are remembered: more than the most cuts, and a run's spill.
const REMEMBERED: usize = 32;

/// The last knots of the result. They are not read back from it, because before an unclamped start
/// they are not stored there.
struct RecentKnots<'a> {
    /// A ring that is stored twice over, so that neighbours can be written and read without wrapping.
    ring: &'a mut [f64; 2 * REMEMBERED + 4],
    pushed: usize,
}

impl RecentKnots<'_> {
    /// Adds `knot` so many `times`, four at a time. The extra copies are overwritten by the next run.
    #[inline(always)]
    fn push_run(&mut self, knot: f64, times: usize) {
        for group in 0..times.div_ceil(4) {
            let at = (self.pushed + 4 * group) % REMEMBERED;
            self.ring[at..at + 4].copy_from_slice(&[knot; 4]);
            self.ring[at + REMEMBERED..][..4].copy_from_slice(&[knot; 4]);
        }
        self.pushed += times;
    }

    /// Five consecutive knots, of which the first is `back` from the end. In the place of any that are
    /// yet to come, there are old ones.
    #[inline(always)]
    fn five(&self, back: usize) -> [f64; 5] {
        // The first four places miss what has spilled over the end of the ring, so their twins are read.
        let knots = &self.ring[self.pushed.wrapping_sub(back + 4) % REMEMBERED + 4..][..5];
        // The compiler would merge plain reads into one, which would then wait for all their stores.
        // SAFETY: a reference can be read.
        let read = |k: usize| unsafe { std::ptr::read_volatile(&knots[k]) };
        [read(0), read(1), read(2), read(3), read(4)]
    }
}

/// The formulas of the sweep at one degree.
struct Rule<S, F> {
    simd: S,
    p: usize,
    /// 1 / q.
    unit: f64,
    joiner: Joiner,
    format: PhantomData<F>,
}

impl<S: Lanes, F: Format> Rule<S, F> {
    /// The formulas for a source of degree `p`.
    #[inline(always)]
    fn new(simd: S, p: usize) -> Self {
        Self {
            simd,
            p,
            unit: 1.0 / f64::from(p as u8 + 1),
            joiner: Joiner::new(),
            format: PhantomData,
        }
    }

    /// `count / q`.
    #[inline(always)]
    fn fraction(&self, count: usize) -> f64 {
        f64::from(count as i32) * self.unit
    }

    /// Vertex `k`, where F(k) is a source `point`.
    #[inline(always)]
    fn uncut_vertex(&self, point: F::Point<S>, k: usize) -> Vertex<F::Point<S>> {
        if const { F::IS_RATIONAL } {
            return Vertex { point, partial: point * self.fraction(self.p - k) };
        }
        Vertex { point, partial: F::Point::<S>::splat(self.simd, 0.0) }
    }

    /// [`uncut_vertex`](Self::uncut_vertex) for a `point` that has just been loaded.
    #[inline(always)]
    fn source_vertex(&self, point: F::Point<S>, k: usize) -> Vertex<F::Point<S>> {
        self.uncut_vertex(self.joiner.joined::<S, F>(point), k)
    }

    /// The output of `vertex` number `k`, where `previous` is F(k - 1).
    #[inline(always)]
    fn output(&self, vertex: Vertex<F::Point<S>>, previous: F::Point<S>, k: f64) -> F::Point<S> {
        let Vertex { point, partial } = vertex;
        if const { F::IS_RATIONAL } {
            return previous.mul_add(k * self.unit, self.first_output(vertex));
        }
        (-(point - previous)).mul_add(k * self.unit, point) - partial
    }

    /// The output of `vertex` number 0.
    #[inline(always)]
    fn first_output(&self, Vertex { point, partial }: Vertex<F::Point<S>>) -> F::Point<S> {
        if const { F::IS_RATIONAL } { point.mul_add(self.unit, partial) } else { point - partial }
    }

    /// The shares of the next four cuts at the knot `u` of multiplicity `z`, of which `remaining` are
    /// still to make. `lefts` and `rights` are their L and R.
    #[inline(always)]
    fn shares(
        &self,
        lefts: [f64; 5],
        u: f64,
        rights: f64x4<S>,
        z: usize,
        remaining: usize,
    ) -> CutShares<S> {
        let simd = self.simd;
        let far_lefts = f64x4::load_array(simd, [lefts[0], lefts[1], lefts[2], lefts[3]]);
        let near_lefts = f64x4::load_array(simd, [lefts[1], lefts[2], lefts[3], lefts[4]]);
        let u = f64x4::splat(simd, u);
        let far_widths = rights - far_lefts;
        let near_widths = rights - near_lefts;
        let a = (u - far_lefts) / far_widths;
        let b = (u - near_lefts) / near_widths;
        if const { F::IS_RATIONAL } {
            // No share is found by subtracting others, so each is accurate to its own size.
            let rest_of_a = (rights - u) / far_widths;
            let rest_of_b = (rights - u) / near_widths;
            let of_next = rest_of_b * ((near_lefts - far_lefts) / far_widths) * self.unit;
            let of_own = b.mul_add(self.unit, self.fraction(z));
            return CutShares { a, rest_of_a, b, rest_of_b, of_own, of_next };
        }
        let steps = f64x4::load_array(simd, [0.0, 1.0, 2.0, 3.0]);
        let terms = (-steps).mul_add(self.unit, self.fraction(remaining));
        let of_own = terms.mul_add(a - b, -(b * self.fraction(z + 1)));
        CutShares { a, rest_of_a: -a + 1.0, b, rest_of_b: -b + 1.0, of_own, of_next: -of_own }
    }
}

/// The coefficients of four consecutive cuts, one in each lane.
struct CutShares<S: Lanes> {
    a: f64x4<S>,
    /// 1 - a.
    rest_of_a: f64x4<S>,
    b: f64x4<S>,
    /// 1 - b.
    rest_of_b: f64x4<S>,
    /// The coefficients of F(k) and F(k + 1) in the new [`Vertex::partial`].
    of_own: f64x4<S>,
    of_next: f64x4<S>,
}

impl<S: Lanes> CutShares<S> {
    /// The vertex that the cut in `lane` makes from `own` and the `next`.
    #[inline(always)]
    fn cut<F: Format>(
        &self,
        lane: usize,
        own: Vertex<F::Point<S>>,
        next: Vertex<F::Point<S>>,
    ) -> Vertex<F::Point<S>> {
        let point = F::between::<S>(own.point, next.point, self.rest_of_b[lane], self.b[lane]);
        let carried =
            F::between::<S>(own.partial, next.partial, self.rest_of_a[lane], self.a[lane]);
        let partial = if const { F::IS_RATIONAL } {
            carried + next.point.mul_add(self.of_next[lane], own.point * self.of_own[lane])
        } else {
            (own.point - next.point).mul_add(self.of_own[lane], carried)
        };
        Vertex { point, partial }
    }
}
