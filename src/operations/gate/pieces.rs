//! A true bound on the distance between two splines, Bézier piece by Bézier piece.
//!
//! On a common piece, with points P and weights w of degree p, and points Q and weights v of degree
//! q, the product of Bernstein polynomials gives the difference as a rational piece of degree p + q:
//!
//! ```text
//! D(k) = sum of c(i, j) w(i) v(j) (Q(j) - P(i)) / sum of c(i, j) w(i) v(j),   over i + j = k
//! ```
//!
//! where c(i, j) = binomial(p, i) binomial(q, j). Its largest point bounds it. In a patch i, j and k
//! have an index for each direction. Unlike the brackets, this stays tight however the weights differ.

use super::brackets::SUM_ROUNDING;
use super::slab::Slab;
use super::splines::is_same_basis;
use super::{Bound, Distance};
use crate::basis::{Basis, Run, Span, merged};
use crate::operations::bundle::{BoundingBox, DirectionView};
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::limits::{MAX_BASES, MAX_ORDER};
use crate::support::memory;
use crate::support::options::Options;

/// Cutting out a piece rounds by one more floor of the bounding box for every so many degrees.
const DEGREES_PER_FLOOR: usize = 8;

/// Below this sum of shares, terms that underflowed might have mattered.
const LEAST_MASS: f64 = 1e-280;

/// The distinct knots of the domain in either basis, with each span of `target` cut into `parts`.
pub(crate) fn common_breaks(
    source: Basis<'_>,
    target: Basis<'_>,
    parts: usize,
) -> Result<Vec<f64>> {
    let simple = |knot: f64| Run::new(knot, 1);
    let start = |span: Span| simple(span.start);
    let starts = merged(source.spans().map(start), target.spans().map(start));
    let (_, end) = source.domain();
    let all = merged(starts, target.cuts(parts).map(simple));
    memory::collect(all.map(|run| run.knot).chain([end]))
}

/// The distance along one direction between the curves that the rows of two nets define.
pub(crate) struct RowDistance {
    distance: Distance,
    /// Whether it holds between the rows too. It does not if the weights vary across them.
    is_whole: bool,
}

impl RowDistance {
    pub(crate) fn distance(&self) -> &Distance {
        &self.distance
    }

    /// The bound between the whole splines, if that of the rows is one.
    pub(crate) fn whole_bound(&self) -> Option<Bound> {
        self.is_whole.then(|| Bound::measured(self.distance.largest()))
    }
}

/// An original, to be compared by pieces with splines of its dimension on its domains.
#[derive(Clone, Copy)]
pub(crate) struct PiecewiseComparison<'a> {
    pub(super) original: &'a Storage,
    pub(super) bounding_box: &'a BoundingBox,
    pub(super) options: &'a Options,
}

impl<'a> PiecewiseComparison<'a> {
    /// `bounding_box` is that of `original`.
    pub(crate) fn new(
        original: &'a Storage,
        bounding_box: &'a BoundingBox,
        options: &'a Options,
    ) -> Self {
        Self { original, bounding_box, options }
    }

    /// What rounding may hide in cutting one direction into pieces of at most `degree`.
    pub(crate) fn floor(&self, degree: usize) -> f64 {
        self.bounding_box.floor() * (1 + degree / DEGREES_PER_FLOOR) as f64
    }

    /// The bound on the distance to `changed`, each of whose spans is compared in `parts` parts.
    pub(crate) fn bound(&self, changed: &Storage, parts: usize) -> Result<Bound> {
        let is_cut = |direction: usize| !self.is_blended_alike(changed, direction);
        Ok(Bound::measured(self.compare(changed, parts, is_cut, 0)?.largest()))
    }

    /// The distance along `direction`, the only one in which the bases differ, between the curves that
    /// the rows of the two nets define.
    pub(crate) fn between_rows(
        &self,
        changed: &Storage,
        direction: usize,
        parts: usize,
    ) -> Result<RowDistance> {
        let distance = self.compare(changed, parts, |d| d == direction, direction)?;
        let mut others = (0..changed.basis_count()).filter(|&other| other != direction);
        let is_whole = others.all(|other| self.is_blended_alike(changed, other));
        Ok(RowDistance { distance, is_whole })
    }

    /// Whether both splines are the same convex combination of their rows across `direction`. Then a
    /// bound for each row holds between the rows too.
    fn is_blended_alike(&self, changed: &Storage, direction: usize) -> bool {
        let weights_vary = |storage| DirectionView { storage, direction }.weights_vary();
        is_same_basis(self.original.basis(direction), changed.basis(direction))
            && !weights_vary(self.original)
            && !weights_vary(changed)
    }

    /// The bound on each piece along the direction `reported`. A direction that is not cut is compared
    /// row by row.
    fn compare(
        &self,
        changed: &Storage,
        parts: usize,
        is_cut: impl Fn(usize) -> bool,
        reported: usize,
    ) -> Result<Distance> {
        let count = changed.basis_count();
        let mut directions = memory::with_capacity(count)?;
        let mut products = [Product::new(0, 0); MAX_BASES];
        let mut floor = 0.0;
        for (d, product) in products.iter_mut().enumerate().take(count) {
            let own = self.original.basis(d);
            let other = changed.basis(d);
            let mut breaks = None;
            if is_cut(d) {
                breaks = Some(common_breaks(own, other, parts)?);
                *product = Product::new(own.degree, other.degree);
                floor += self.floor(own.degree.max(other.degree));
            }
            directions.push(Direction {
                original: Slab::new(self.original, d, &is_cut)?,
                changed: Slab::new(changed, d, &is_cut)?,
                breaks,
            });
        }
        let mut walk = Walk {
            products,
            scale: self.bounding_box.scale,
            sum: memory::filled(changed.net().dim, 0.0)?,
            reported,
            bounds: memory::filled(directions[reported].piece_count(), 0.0)?,
            pacer: self.options.cancel.pacer(),
        };
        self.options.cancel.poll()?;
        walk.largest_in(&mut directions, self.original.net(), changed.net())?;

        floor = floor.max(self.floor(0)) * self.bounding_box.growth_to(changed.net());
        let mut bounds = walk.bounds;
        for bound in &mut bounds {
            *bound = *bound * self.bounding_box.unit * SUM_ROUNDING + floor;
        }
        Ok(match directions.swap_remove(reported).breaks {
            Some(breaks) => Distance::new(0, breaks, bounds),
            None => {
                let basis = changed.basis(reported);
                Distance::new(basis.degree, memory::copied(basis.knots)?, bounds)
            }
        })
    }
}

/// One direction of the comparison.
struct Direction<'a> {
    original: Slab<'a>,
    changed: Slab<'a>,
    /// The ends of the pieces, or `None` if each row counts as a piece of degree 0.
    breaks: Option<Vec<f64>>,
}

impl Direction<'_> {
    fn piece_count(&self) -> usize {
        self.breaks.as_ref().map_or(self.original.basis.point_count(), |breaks| breaks.len() - 1)
    }

    /// Fills both slabs with piece number `piece` of these nets.
    fn cut(
        &mut self,
        piece: usize,
        original: Net<'_>,
        changed: Net<'_>,
        pacer: &mut Pacer<'_>,
    ) -> Result<()> {
        let Some(breaks) = &self.breaks else {
            self.original.copy_row(original, piece);
            self.changed.copy_row(changed, piece);
            return Ok(());
        };
        let span = Span { start: breaks[piece], end: breaks[piece + 1] };
        self.original.cut(original, span, pacer)?;
        self.changed.cut(changed, span, pacer)
    }
}

/// The product of the Bernstein bases of the original and the changed piece, in one direction.
#[derive(Clone, Copy)]
struct Product {
    original_order: usize,
    changed_order: usize,
    original_binomials: [f64; MAX_ORDER],
    changed_binomials: [f64; MAX_ORDER],
}

/// A term of D(k): the indices i and j of two points in their pieces, and c(i, j).
#[derive(Clone, Copy)]
struct Term {
    i: usize,
    j: usize,
    factor: f64,
}

impl Product {
    fn new(original_degree: usize, changed_degree: usize) -> Self {
        Self {
            original_order: original_degree + 1,
            changed_order: changed_degree + 1,
            original_binomials: binomials(original_degree),
            changed_binomials: binomials(changed_degree),
        }
    }

    /// The number of points of the difference.
    fn order(&self) -> usize {
        self.original_order + self.changed_order - 1
    }

    /// The pairs i + j = k of the product of two Bernstein bases in this direction, with their binomial
    /// factors. Each is combined with `later`, which has the indices and factor of the later directions.
    #[inline]
    fn terms(&self, k: usize, later: Term) -> impl Iterator<Item = Term> {
        let indices = (k + 1).saturating_sub(self.changed_order)..self.original_order.min(k + 1);
        indices.map(move |i| Term {
            i: later.i * self.original_order + i,
            j: later.j * self.changed_order + k - i,
            factor: later.factor * self.original_binomials[i] * self.changed_binomials[k - i],
        })
    }
}

/// Row `n` of Pascal's triangle.
fn binomials(n: usize) -> [f64; MAX_ORDER] {
    let mut row = [1.0; MAX_ORDER];
    for k in 1..=n {
        row[k] = row[k - 1] * (n + 1 - k) as f64 / k as f64;
    }
    row
}

/// A visit to every piece. Only one slab of each direction exists at a time. Lengths are in the units
/// of the bounding box.
struct Walk<'a> {
    /// A direction that is missing or not cut has degree 0.
    products: [Product; MAX_BASES],
    scale: f64,
    /// Room for the numerator of one D(k).
    sum: Vec<f64>,
    reported: usize,
    /// The largest distance so far on each piece of the reported direction.
    bounds: Vec<f64>,
    pacer: Pacer<'a>,
}

impl Walk<'_> {
    /// The largest distance between two slabs that are still whole in `directions`.
    fn largest_in(
        &mut self,
        directions: &mut [Direction<'_>],
        original: Net<'_>,
        changed: Net<'_>,
    ) -> Result<f64> {
        let Some((last, earlier)) = directions.split_last_mut() else {
            return self.largest_in_piece(original, changed);
        };
        let mut largest = 0.0_f64;
        for piece in 0..last.piece_count() {
            last.cut(piece, original, changed, &mut self.pacer)?;
            let distance = self.largest_in(earlier, last.original.net(), last.changed.net())?;
            if earlier.len() == self.reported {
                self.bounds[piece] = self.bounds[piece].max(distance);
            }
            largest = largest.max(distance);
        }
        Ok(largest)
    }

    /// The length of the longest D(k) of two Bézier pieces.
    fn largest_in_piece(&mut self, original: Net<'_>, changed: Net<'_>) -> Result<f64> {
        let [u, v, w] = self.products.each_ref().map(Product::order);
        let work = original.points.len() * changed.point_count() / (u * v * w);
        let mut largest = 0.0_f64;
        for k_w in 0..w {
            for k_v in 0..v {
                for k_u in 0..u {
                    largest = largest.max(self.length_of([k_u, k_v, k_w], original, changed));
                }
                self.pacer.advance(work * u)?;
            }
        }
        Ok(largest)
    }

    /// The length of D(k), or infinity if it cannot be computed.
    #[inline]
    fn length_of(&mut self, k: [usize; MAX_BASES], original: Net<'_>, changed: Net<'_>) -> f64 {
        // Weights are taken relative to the heaviest, so that their products cannot overflow.
        let mut heaviest_original = 0.0_f64;
        let mut heaviest_changed = 0.0_f64;
        for_each_term(&self.products, k, |term| {
            heaviest_original = heaviest_original.max(original.weight(term.i));
            heaviest_changed = heaviest_changed.max(changed.weight(term.j));
        });
        let per_original = 1.0 / heaviest_original;
        let per_changed = 1.0 / heaviest_changed;
        let mut mass = 0.0;
        self.sum.fill(0.0);
        for_each_term(&self.products, k, |Term { i, j, factor }| {
            let weights = (original.weight(i) * per_original) * (changed.weight(j) * per_changed);
            let share = factor * weights;
            mass += share;
            let coordinates = original.point(i).iter().zip(changed.point(j));
            for (sum, (from, to)) in self.sum.iter_mut().zip(coordinates) {
                *sum += share * ((to - from) * self.scale);
            }
        });
        let length = self.sum.iter().map(|x| (x / mass).powi(2)).sum::<f64>().sqrt();
        if length.is_nan() || mass < LEAST_MASS { f64::INFINITY } else { length }
    }
}

/// Calls `visit` with each term of D(k).
#[inline(always)]
fn for_each_term(
    products: &[Product; MAX_BASES],
    k: [usize; MAX_BASES],
    mut visit: impl FnMut(Term),
) {
    for in_w in products[2].terms(k[2], Term { i: 0, j: 0, factor: 1.0 }) {
        for in_v_and_w in products[1].terms(k[1], in_w) {
            for term in products[0].terms(k[0], in_v_and_w) {
                visit(term);
            }
        }
    }
}
