//! A true bound on the distance from a rational spline to a polynomial one.
//!
//! On a common Bézier piece, with points P and weights w of degree p, and points Q of degree q, the
//! product of Bernstein polynomials gives the difference as a rational piece of degree p + q:
//!
//! ```text
//! D(k) = sum of c(i, j) w(i) (Q(j) - P(i)) / sum of c(i, j) w(i),   over i + j = k
//! ```
//!
//! where c(i, j) = binomial(p, i) binomial(q, j). Its largest point bounds it.

use super::Targets;
use crate::basis::{Basis, Run, clamped_knots, expand, unite};
use crate::kernel::boehm;
use crate::operations::bundle::{BoundingBox, Bundle, DirectionView, Distance};
use crate::storage::Storage;
use crate::storage::net::{NetMut, largest_magnitude};
use crate::support::error::Result;
use crate::support::limits::{MAX_BASES, MAX_ORDER};
use crate::support::options::Options;
use crate::support::{check, memory};

/// The distinct knots of the domain in either basis, with each span of `target` cut into `parts`.
pub(super) fn breaks(source: Basis<'_>, target: Basis<'_>, parts: usize) -> Result<Vec<f64>> {
    let starts = source.spans().chain(target.spans()).map(|span| span.start);
    let all = unite(
        starts.chain(target.cuts(parts)).chain([source.domain().1]).map(|knot| Run::new(knot, 1)),
    )?;
    memory::collect(all.into_iter().map(|run| run.knot))
}

/// What rounding may hide in cutting one direction into pieces of these `degrees`.
pub(super) fn rounding(bounding_box: &BoundingBox, degrees: [usize; 2]) -> f64 {
    bounding_box.floor() * (1 + degrees[0].max(degrees[1]) / 8) as f64
}

/// The pairs (i, j) of a piece in one direction, with their c(i, j).
struct Product {
    orders: [usize; 2],
    binomials: [[f64; MAX_ORDER]; 2],
}

impl Product {
    fn new(degrees: [usize; 2]) -> Self {
        let row = |n: usize| {
            let mut row = [1.0; MAX_ORDER];
            (1..=n).for_each(|k| row[k] = row[k - 1] * (n + 1 - k) as f64 / k as f64);
            row
        };
        Self { orders: degrees.map(|degree| degree + 1), binomials: degrees.map(row) }
    }

    fn len(&self) -> usize {
        self.orders[0] + self.orders[1] - 1
    }

    /// The indices along the direction, and the factor, of each term of D(k) in `piece`.
    fn terms(&self, piece: usize, k: usize) -> impl Iterator<Item = ([usize; 2], f64)> + Clone {
        let [p, q] = self.orders;
        ((k + 1).saturating_sub(q)..p.min(k + 1)).map(move |i| {
            ([piece * p + i, piece * q + k - i], self.binomials[0][i] * self.binomials[1][k - i])
        })
    }
}

/// The bound on each piece along `direction`. A direction with no target is the same in both, and each
/// of its rows counts as a piece of degree 0.
pub(super) fn along(
    direction: usize,
    rational: &Storage,
    polynomial: &Storage,
    targets: &Targets<'_>,
    parts: usize,
    options: &Options,
) -> Result<Distance> {
    let (mut pair, mut own_breaks) = ([rational.try_clone()?, polynomial.try_clone()?], Vec::new());
    let (mut products, mut floor) = ([[0; 2]; MAX_BASES].map(Product::new), 0.0);
    let bounding_box = BoundingBox::of_net(rational.net())?;
    for (d, target) in targets.iter().enumerate().filter_map(|(d, target)| Some((d, (*target)?))) {
        let breaks = breaks(rational.basis(d), target, parts)?;
        let degrees = [rational.basis(d).degree, target.degree];
        products[d] = Product::new(degrees);
        floor += rounding(&bounding_box, degrees);
        for spline in &mut pair {
            *spline = pieces(DirectionView { storage: spline, direction: d }, &breaks, options)?;
        }
        own_breaks = if d == direction { breaks } else { own_breaks };
    }
    let [old, new] = [pair[0].net(), pair[1].net()];
    floor *= (largest_magnitude(polynomial.net().points) * bounding_box.scale).max(1.0);
    let count = rational.basis_count();
    let strides =
        [0, 1, 2].map(|d| if d < count { [pair[0].stride(d), pair[1].stride(d)] } else { [0; 2] });
    let piece_count = |d: usize| pair[0].basis(d).point_count() / products[d].orders[0];
    let sizes = [0, 1, 2].map(|d| if d < count { piece_count(d) * products[d].len() } else { 1 });
    let (mut bounds, mut sum) =
        (memory::filled(own_breaks.len() - 1, floor)?, memory::filled(old.dim, 0.0)?);
    for at in (0..sizes[2])
        .flat_map(|w| (0..sizes[1]).flat_map(move |v| (0..sizes[0]).map(move |u| [u, v, w])))
    {
        let [u, v, w] = [0, 1, 2].map(|d| {
            let terms = products[d].terms(at[d] / products[d].len(), at[d] % products[d].len());
            terms.map(move |([i, j], factor)| (i * strides[d][0], j * strides[d][1], factor))
        });
        let joined =
            |a: (usize, usize, f64), b: (usize, usize, f64)| (a.0 + b.0, a.1 + b.1, a.2 * b.2);
        let terms = w
            .flat_map(|c| v.clone().map(move |b| joined(b, c)))
            .flat_map(|b| u.clone().map(move |a| joined(a, b)));
        let heaviest = terms.clone().fold(0.0, |most: f64, (i, ..)| most.max(old.weight(i)));
        let mut mass = 0.0;
        sum.fill(0.0);
        for (i, j, factor) in terms {
            let share = factor * (old.weight(i) / heaviest);
            mass += share;
            sum.iter_mut()
                .zip(old.point(i))
                .zip(new.point(j))
                .for_each(|((sum, from), to)| *sum += share * ((to - from) * bounding_box.scale));
        }
        let length = sum.iter().map(|x| (x / mass).powi(2)).sum::<f64>().sqrt()
            * bounding_box.unit
            * (1.0 + 1e-12)
            + floor;
        let bound = &mut bounds[at[direction] / products[direction].len()];
        *bound = if length.is_nan() { f64::INFINITY } else { bound.max(length) };
    }
    Ok(Distance::of_spans(own_breaks, bounds))
}

/// The spline with every one of `breaks` at full multiplicity. Clamping costs p² a piece, where blend
/// rows would cost p³.
fn pieces(along: DirectionView<'_>, breaks: &[f64], options: &Options) -> Result<Storage> {
    let (basis, inside) = (along.basis(), &breaks[1..breaks.len() - 1]);
    let knots = clamped_knots(
        basis.degree,
        basis.domain(),
        expand(inside.iter().map(|&knot| Run::new(knot, basis.degree + 1))),
    )?;
    let target = Basis::new(basis.degree, &knots);
    check::size(
        "the pieces",
        along.measure(target.into(), usize::MAX)?,
        options.max_values.saturating_mul(MAX_ORDER),
    )?;
    let (whole, p, width) = (along.gather()?, basis.degree, along.width());
    let mut all = Bundle::blank(target, width, whole.net())?;
    let mut one = Bundle::zeros(p, 2 * p + 2, 1, whole.net())?;
    for (piece, ends) in breaks.windows(2).enumerate() {
        let first = basis.span(ends[0]) - p;
        for curve in 0..width {
            one.knots.copy_from_slice(&basis.knots[first..][..2 * p + 2]);
            (0..=p).for_each(|i| {
                one.as_output().put_point(i, whole.net(), (first + i) * width + curve)
            });
            let net =
                &mut NetMut { dim: one.dim, points: &mut one.points, weights: &mut one.weights };
            boehm::clamp(p, (ends[0], ends[1]), &mut one.knots, net);
            let at = |i: usize| (piece * (p + 1) + i) * width + curve;
            (0..=p).for_each(|i| all.as_output().put_point(at(i), one.net(), i));
        }
    }
    along.store(target, all.net(), &options.for_kernels())
}
