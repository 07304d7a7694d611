//! Extension: the polynomials of the end spans, carried on to a wider domain.
//!
//! Each new control point is a blossom of an end span, taken beyond that span. This can go wrong in
//! two ways. A weight can vanish although the weight function does not, which added knots cure. And
//! a short span magnifies the rounding of its points until nothing else is left, which is refused.

use crate::basis::{Basis, Nesting, Span, check_domain, clamped_knots, count_below, count_to};
use crate::operations::bundle::{Bundle, DirectionView};
use crate::storage::Storage;
use crate::storage::net::{Net, largest_magnitude};
use crate::support::error::{Error, ErrorKind, ReshapingCause, Result};
use crate::support::memory;
use crate::support::options::Options;

/// The largest share of the result's size that may be magnified rounding. Extrapolation always loses
/// digits, so this refuses only a result that is plainly wrong.
const MOST_NOISE: f64 = 1e-2;

/// Rounding that is magnified less than this is never refused, however small the spline is.
const HARMLESS_GROWTH: f64 = 1e4;

/// A new weight below this share of the lightest known one has nearly cancelled. Its point would lie
/// far from the spline, and cost every later operation as many digits.
const LEAST_WEIGHT_SHARE: f64 = 1e-3;

/// Each halving brings the weights four times closer to the weight function. If this many knots do
/// not make them positive, the function has a zero, where the spline goes to infinity.
const MOST_ADDED_KNOTS: usize = 256;

impl DirectionView<'_> {
    /// The open, clamped spline on `start..=end`, which must contain the domain.
    pub(crate) fn extend(&self, start: f64, end: f64, options: &Options) -> Result<Storage> {
        check_domain(start, end)?;
        let basis = self.basis();
        let (old_start, old_end) = basis.domain();
        if start > old_start || end < old_end {
            let needed = basis.domain();
            return Err(ReshapingCause::Narrower { found: (start, end), needed }.into());
        }
        let inside = basis.knots[basis.interior()].iter().copied();
        let plain = clamped_knots(basis.degree, (start, end), inside)?;
        self.checked_size(Basis::new(basis.degree, &plain).into(), options.max_values)?;

        let original = self.gather()?;
        let knots = knots_for_weights(&original, &plain, options)?.unwrap_or(plain);
        let target = Basis::new(basis.degree, &knots);
        self.checked_size(target.into(), options.max_values)?;
        let wider = extrapolated(&original, target, options);
        for end in [Extension::below(basis, start), Extension::above(basis, end)] {
            match &wider {
                Ok(wider) => {
                    end.check_noise(&original, wider)?;
                    end.check_weight(&original, wider)?;
                }
                // The noise is then the cause, and the bad weight or coordinate only its effect.
                Err(error) if is_bad_value(error) && end.noise > 1.0 => return Err(end.refusal()),
                Err(_) => {}
            }
        }
        self.store(target, wider?.net(), options)
    }
}

/// Whether `error` refuses a weight or a coordinate.
fn is_bad_value(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFinite | ErrorKind::Range | ErrorKind::Weight)
}

/// `original` on the clamped `target`, which has its inner knots and a domain at least as wide.
fn extrapolated(original: &Bundle, target: Basis<'_>, options: &Options) -> Result<Bundle> {
    let source = original.basis();
    let (start, end) = source.domain();
    // An output is a convex combination if its knots all lie inside the old domain.
    let first = count_to(target.knots, start);
    let last = count_below(target.knots, end) - target.degree;
    let convex = first.min(target.point_count())..last.max(first).min(target.point_count());
    let nesting = Nesting { source, target, convex, distinct: target.point_count() };
    original.refined_cancellably(&nesting, options)
}

/// The wider vector `plain` with the knots that keep every weight clear of zero. `None` if `original`
/// has no weights, or if no knots can do that.
fn knots_for_weights(
    original: &Bundle,
    plain: &[f64],
    options: &Options,
) -> Result<Option<Vec<f64>>> {
    let Some(weights) = original.net().weights else { return Ok(None) };
    let mut denominator = Bundle::blank(original.basis(), original.width, Net::new(1, weights))?;
    denominator.points.copy_from_slice(weights);
    let degree = original.degree;
    let mut knots = memory::copied(plain)?;
    while knots.len() <= plain.len() + MOST_ADDED_KNOTS {
        let wider = match extrapolated(&denominator, Basis::new(degree, &knots), options) {
            Err(error) if is_bad_value(&error) => return Ok(None),
            other => other?,
        };
        // The weights at the ends are values of the function, which no knot changes.
        let known = [weights, wider.first_column().points, wider.last_column().points];
        let lightest = known.into_iter().flatten().copied().fold(f64::MAX, f64::min);
        if lightest <= 0.0 {
            return Ok(None);
        }
        let mut cuts = Vec::new();
        for (i, column) in wider.points.chunks_exact(wider.width).enumerate() {
            if column.iter().any(|&weight| weight < LEAST_WEIGHT_SHARE * lightest) {
                let spans = knots[i + 1..=i + degree].windows(2);
                let cut = |ends: &[f64]| cut_outside(original.basis(), ends[0], ends[1]);
                memory::extend(&mut cuts, spans.filter_map(cut))?;
            }
        }
        if cuts.is_empty() {
            return Ok(Some(knots));
        }
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        memory::extend(&mut knots, cuts.iter().copied())?;
        knots.sort_unstable_by(f64::total_cmp);
    }
    Ok(None)
}

/// Where to cut the span from `low` to `high` if it reaches outside the domain of `source`: at an end
/// of that domain if it holds one, and otherwise in the middle.
fn cut_outside(source: Basis<'_>, low: f64, high: f64) -> Option<f64> {
    let (start, end) = source.domain();
    if start <= low && high <= end {
        return None;
    }
    [start, end, low.midpoint(high)].into_iter().find(|&cut| low < cut && cut < high)
}

/// An end span, and how far it is carried on.
struct Extension {
    span: Span,
    /// The index of the knot at which the span starts.
    index: usize,
    /// The new end of the domain.
    reach: f64,
    /// The rounding of the span's outermost point as it arrives at `reach`, relative to that point.
    noise: f64,
}

impl Extension {
    /// The first span of `basis`, carried down to `reach`.
    fn below(basis: Basis<'_>, reach: f64) -> Self {
        let index = basis.interior().start - 1;
        let outer = &basis.knots[index + 1 - basis.degree..=index];
        Self::new(basis, index, basis.knots[index + 1], outer, reach)
    }

    /// The last span of `basis`, carried up to `reach`.
    fn above(basis: Basis<'_>, reach: f64) -> Self {
        let index = basis.interior().end - 1;
        let outer = &basis.knots[index + 1..=index + basis.degree];
        Self::new(basis, index, basis.knots[index], outer, reach)
    }

    /// On the span whose inner end is `root`, the outermost basis function is the product of
    /// (x - root) / (knot - root) over the `outer` knots. Its value at `reach` magnifies the rounding.
    fn new(basis: Basis<'_>, index: usize, root: f64, outer: &[f64], reach: f64) -> Self {
        let growth: f64 = outer.iter().map(|knot| (reach - root) / (knot - root)).product();
        let span = Span { start: basis.knots[index], end: basis.knots[index + 1] };
        Self { span, index, reach, noise: growth * f64::EPSILON }
    }

    /// Refuses if the noise is a visible part of the result. An extension that truly grows as fast
    /// as its noise passes, however far it goes.
    fn check_noise(&self, original: &Bundle, wider: &Bundle) -> Result<()> {
        let size = wider.net().diameter();
        // A constant is kept exactly, so it has no noise.
        if self.noise <= HARMLESS_GROWTH * f64::EPSILON || size == 0.0 {
            return Ok(());
        }
        let old = original.columns(self.index - original.degree..self.index + 1);
        let is_below = self.reach < self.span.start;
        let first = if is_below { 0 } else { wider.basis().point_count() - wider.degree - 1 };
        let new = wider.columns(first..first + wider.degree + 1);
        // It is the weighted points that are extrapolated.
        let heaviest = |net: Net<'_>| net.weights.map_or(1.0, largest_magnitude);
        let new_size = size * (heaviest(new) / heaviest(old));
        if self.noise * largest_magnitude(old.points) > MOST_NOISE * new_size {
            return Err(self.refusal());
        }
        Ok(())
    }

    /// Refuses a new end at which the weight has cancelled to its own rounding. The weight function has
    /// a zero there, and whether the computed weight is positive is chance.
    fn check_weight(&self, original: &Bundle, wider: &Bundle) -> Result<()> {
        let old = original.columns(self.index - original.degree..self.index + 1);
        let end =
            if self.reach < self.span.end { wider.first_column() } else { wider.last_column() };
        let (Some(old), Some(new)) = (old.weights, end.weights) else { return Ok(()) };
        let lightest = |weights: &[f64]| weights.iter().copied().fold(f64::MAX, f64::min);
        let weight = lightest(new);
        let rounding = self.noise * largest_magnitude(old) * (1 + original.degree) as f64;
        if weight < LEAST_WEIGHT_SHARE * lightest(old) && rounding > MOST_NOISE * weight {
            return Err(ReshapingCause::Pole { reach: self.reach }.into());
        }
        Ok(())
    }

    /// The error that names the span.
    fn refusal(&self) -> Error {
        let Span { start, end } = self.span;
        ReshapingCause::ShortSpan { start, end, reach: self.reach }.into()
    }
}
