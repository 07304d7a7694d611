//! Closing a bundle whose ends nearly meet.

use super::weld::{End, copy_with, gap_between, knots_for_tangents};
use crate::basis::{Basis, Run, multiplicity, repeat_knots};
use crate::operations::bundle::{Bundle, DirectionView};
use crate::operations::gate::{Approximation, Gate, Measured};
use crate::operations::removal::{Goal, Search, shared_seam};
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::support::epsilons::RATIO_ROUNDING;
use crate::support::epsilons::SIX_DIGITS;
use crate::support::error::{Cause, JoiningCause, Result};
use crate::support::options::{DEFAULTS, Options};
use crate::support::{check, memory};

impl DirectionView<'_> {
    /// The periodic form of a spline that is closed within `tolerance`, with its seam knot as low in
    /// multiplicity as that allows.
    pub(crate) fn make_periodic(
        &self,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        let original = self.gather()?;
        let gate = Gate::new(&original, tolerance, options)?;
        let Some(Closure { measured: closed, .. }) = close(&gate)? else {
            let clamped = original.clamped(options.cpu())?;
            let gap = gap_between(clamped.first_column(), clamped.last_column());
            return Err(JoiningCause::Open { gap, tolerance }.into());
        };
        let smoother = with_smoother_seam(&gate, closed.bundle())?;
        gate.release(*self, smoother.as_ref().unwrap_or(&closed))
    }
}

/// A periodic bundle that was made from an open one.
pub(crate) struct Closed {
    pub(crate) bundle: Bundle,
    /// The measured distance from the open one.
    pub(crate) bound: f64,
    /// Whether its clamped end was moved onto its start.
    pub(crate) is_welded: bool,
}

impl Bundle {
    /// The closed form within `tolerance`: wrapped if it can be, and otherwise clamped and welded.
    pub(crate) fn closed(&self, tolerance: f64) -> Result<Option<Closed>> {
        let closure = close(&Gate::new(self, tolerance, &DEFAULTS)?)?;
        Ok(closure.map(|Closure { measured, is_welded }| Closed {
            bound: measured.bound().value(),
            bundle: measured.into_bundle(),
            is_welded,
        }))
    }
}

/// A closed form that a gate admits.
struct Closure {
    measured: Measured,
    is_welded: bool,
}

/// The first closed form of the gate's original that the gate admits: wrapped on its own knots, wrapped
/// on knots that are snapped to the ends, or clamped, and welded if need be.
fn close(gate: &Gate<'_>) -> Result<Option<Closure>> {
    let original = gate.original();
    for snap in [false, true] {
        let knots =
            if snap { snapped_to_ends(original.basis()) } else { memory::copied(&original.knots) }?;
        let Some(wrapped) = wrapped(original, knots)? else { continue };
        let measured = measure(gate, wrapped)?;
        if gate.admits(&measured) && !may_turn_a_corner(gate, &measured) {
            return Ok(Some(Closure { measured, is_welded: false }));
        }
    }
    let clamped = Bundle { periodic: true, ..original.clamped(gate.options().cpu())? };
    let is_welded = !is_same_side(clamped.first_column(), clamped.last_column());
    let measured = if is_welded { welded(gate, &clamped)? } else { Some(measure(gate, clamped)?) };
    let admitted = measured.filter(|measured| gate.admits(measured));
    Ok(admitted.map(|measured| Closure { measured, is_welded }))
}

/// Measures `closed`. If it differs from the original only in its flag, the distance is 0.
fn measure(gate: &Gate<'_>, closed: Bundle) -> Result<Measured> {
    let original = gate.original();
    if closed.knots == original.knots && closed.net() == original.net() {
        // The same functions with the same points make `closed` as good an original as the caller's.
        return Gate::new(&closed, gate.tolerance(), gate.options())?.unchanged();
    }
    gate.measure(closed)
}

/// Whether tangents are to be kept, and wrapping has moved points of a bundle that has a corner.
fn may_turn_a_corner(gate: &Gate<'_>, wrapped: &Measured) -> bool {
    let basis = wrapped.bundle().basis();
    let rounding = wrapped.bound().excusing_rounding(gate.bounding_box(), 0.0);
    let has_corner =
        || basis.knots.chunk_by(|a, b| a == b).any(|copies| copies.len() >= basis.degree);
    gate.options().keep_tangents && !rounding.is_within(0.0) && has_corner()
}

/// The knots of `basis`, with those that differ from an end of the domain only in printing made that
/// end. This only proposes knots: the gate decides whether the shape allows them.
fn snapped_to_ends(basis: Basis<'_>) -> Result<Vec<f64>> {
    let (start, end) = basis.domain();
    let slack = SIX_DIGITS * start.abs().max(end.abs());
    let snapped = |&knot: &f64| {
        [start, end].into_iter().find(|near| (knot - near).abs() <= slack).unwrap_or(knot)
    };
    memory::collect(basis.knots.iter().map(snapped))
}

/// The periodic bundle that repeats those of `knots` that are in the domain, and the first points of
/// `open`. `None` unless both ends of the domain have one multiplicity, of at most the degree.
fn wrapped(open: &Bundle, mut knots: Vec<f64>) -> Result<Option<Bundle>> {
    let (start, end) = open.basis().domain();
    let basis = Basis::periodic(open.degree, &knots);
    let seam = multiplicity(&knots, start);
    if seam != multiplicity(&knots, end) || seam > open.degree || basis.domain() != (start, end) {
        return Ok(None);
    }
    let period = basis.distinct_points();
    let first = basis.active_points().start;
    if basis.validate().is_err() {
        repeat_knots(&mut knots, start, end);
    }
    let basis = Basis::periodic(open.degree, &knots);
    if basis.validate().is_err() {
        return Ok(None);
    }
    open.pick(basis, |i| first + (i + period - first % period) % period).map(Some)
}

/// Whether two columns have equal points, with weights that are in proportion to rounding.
fn is_same_side(a: Net<'_>, b: Net<'_>) -> bool {
    let ratio = |i: usize| (a.weight(i) / a.weight(0)) / (b.weight(i) / b.weight(0));
    a.points == b.points && (0..a.point_count()).all(|i| (ratio(i) - 1.0).abs() <= RATIO_ROUNDING)
}

/// `clamped` with its end moved onto its start, or `None` if that leaves the range of valid values.
///
/// The weights of the end must be those of the start times one factor. That is the factor of the first
/// curve, or else 1 if the weights differ only by noise: whichever changes the shape less.
fn welded(gate: &Gate<'_>, clamped: &Bundle) -> Result<Option<Measured>> {
    let keep_tangents = gate.options().keep_tangents;
    let start = clamped.first_column();
    let end = End::Before(clamped.basis().end());
    let mut added = Vec::new();
    if keep_tangents && gap_between(start, end.points(clamped)) > gate.bounding_box().floor() {
        added = knots_for_tangents(clamped, &[end], gate)?;
    }
    let own_factor = end.points(clamped).weight(0) / start.weight(0);
    let factors = if own_factor == 1.0 { &[1.0][..] } else { &[own_factor, 1.0] };
    let mut best: Option<Measured> = None;
    for factor in factors {
        let mut welded = copy_with(clamped, &added, gate.options())?;
        end.move_to(&mut welded, start.points, gate);
        let last = end.column(&welded) * welded.width;
        for (i, weight) in welded.weights.iter_mut().skip(last).enumerate() {
            *weight = start.weight(i) * factor;
        }
        if welded.net().check_result().is_err() {
            continue;
        }
        let measured = gate.measure(welded)?;
        if best.as_ref().is_none_or(|best| measured.bound().value() < best.bound().value()) {
            best = Some(measured);
        }
    }
    Ok(best)
}

/// `closed` with fewer copies of its seam knot, if the gate admits that.
fn with_smoother_seam(gate: &Gate<'_>, closed: &Bundle) -> Result<Option<Measured>> {
    let seam = closed.basis().start();
    if multiplicity(&closed.knots, seam) == 1 {
        return Ok(None);
    }
    let start = if closed.basis().wraps() {
        Some(gate.measure(closed.try_clone()?)?).filter(|start| gate.admits(start))
    } else {
        shared_seam(gate, closed)?
    };
    let Some(start) = start else { return Ok(None) };
    let mut guide = None;
    if gate.options().keep_tangents {
        guide = Some(Gate::new(closed, gate.tolerance(), gate.options())?);
    }
    let goal = Goal::Only(&[Run::new(seam, 1)]);
    let mut search = Search::from(gate, guide.as_ref().unwrap_or(gate), goal, start);
    search.smooth_seam()?;
    let best = search.into_best().ok_or(Cause::Internal)?;
    Ok((best.bundle().knots != closed.knots).then_some(best))
}
