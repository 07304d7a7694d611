//! Closing a bundle whose ends nearly meet.

use crate::basis::{Basis, Run, multiplicity, repeat_knots};
use crate::operations::bundle::{Approximation, BoundingBox, Bundle, DirectionView, Distance};
use crate::operations::removal::{Goal, open_seam, smooth};
use crate::storage::Storage;
use crate::storage::net::{Net, distance};
use crate::support::error::{JoiningCause, Result};
use crate::support::limits::SIX_DIGITS;
use crate::support::options::Options;
use crate::support::simd::Cpu;
use crate::support::{check, memory};

impl DirectionView<'_> {
    pub(crate) fn make_periodic(
        &self,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        let (original, cpu) = (&self.gather()?, options.cpu());
        let Some(Closed { bundle, bound, .. }) = original.closed(tolerance, cpu)? else {
            let clamped = original.clamped(cpu)?;
            let (first, last) = (clamped.first_column(), clamped.last_column());
            let gap = (0..clamped.width)
                .fold(0.0, |gap: f64, i| gap.max(distance(first.point(i), last.point(i))));
            return Err(JoiningCause::Open { gap, tolerance }.into());
        };
        let goal = Goal::Only(&[Run::new(self.basis().domain().0, 1)]);
        let smoother = if bundle.basis().wraps() {
            let distance = Distance::between(original, &bundle, &BoundingBox::of(original)?, cpu)?;
            (distance.largest() <= tolerance)
                .then(|| {
                    smooth(original, (bundle.try_clone()?, distance), goal, tolerance, options)
                })
                .transpose()?
        } else {
            open_seam(original, &bundle, goal, tolerance, options)?
        };
        let (bundle, bound) =
            smoother.filter(|made| made.0.knots != bundle.knots).unwrap_or((bundle, bound));
        self.approximation(&bundle, bound, options)
    }
}

/// A periodic bundle that was made from an open one.
pub(crate) struct Closed {
    pub(crate) bundle: Bundle,
    pub(crate) bound: f64,
    /// Whether its clamped end was moved onto its start.
    pub(crate) is_welded: bool,
}

impl Bundle {
    /// The closed form within `tolerance`: wrapped if it can be, and otherwise clamped and welded.
    pub(crate) fn closed(&self, tolerance: f64, cpu: Cpu) -> Result<Option<Closed>> {
        let within = |bundle: Bundle, is_welded: bool| -> Result<_> {
            let is_same = bundle.knots == self.knots && bundle.net() == self.net();
            let bound = if is_same { 0.0 } else { Distance::bound(self, &bundle, cpu)? };
            Ok((bound <= tolerance).then_some(Closed { bundle, bound, is_welded }))
        };
        for snap in [false, true] {
            if let Some(wrapped) = self.wrapped(snap)?
                && let Some(closed) = within(wrapped, false)?
            {
                return Ok(Some(closed));
            }
        }
        let mut clamped = Self { periodic: true, ..self.clamped(cpu)? };
        let is_welded = !clamped.ends_meet();
        if is_welded && !clamped.weld() { Ok(None) } else { within(clamped, is_welded) }
    }

    /// The periodic bundle that repeats the knots of this one's domain and its first points, if the
    /// ends of the domain have one multiplicity. With `snap`, knots that differ from an end only in
    /// printing count as that end.
    fn wrapped(&self, snap: bool) -> Result<Option<Self>> {
        let (start, end) = self.basis().domain();
        let mut knots = memory::copied(&self.knots)?;
        if snap {
            let slack = SIX_DIGITS * start.abs().max(end.abs());
            for knot in &mut knots {
                *knot =
                    [start, end].into_iter().find(|e| (*knot - e).abs() <= slack).unwrap_or(*knot);
            }
        }
        let basis = Basis::periodic(self.degree, &knots);
        let seam = multiplicity(&knots, start);
        if seam != multiplicity(&knots, end) || seam > self.degree || basis.domain() != (start, end)
        {
            return Ok(None);
        }
        let (period, first) = (basis.distinct_points(), basis.active_points().start);
        if basis.validate().is_err() {
            repeat_knots(&mut knots, start, end);
        }
        let basis = Basis::periodic(self.degree, &knots);
        if basis.validate().is_err() {
            return Ok(None);
        }
        self.pick(basis, |i| first + (i + period - first % period) % period).map(Some)
    }

    /// Whether this clamped bundle ends where it starts, in every curve and between them.
    fn ends_meet(&self) -> bool {
        is_same_side(self.first_column(), self.last_column())
    }

    /// Makes this clamped bundle end where it starts. False if a weight would leave the range.
    fn weld(&mut self) -> bool {
        let (width, last) = (self.width, self.basis().point_count() - 1);
        let ratio = self.last_column().weight(0) / self.first_column().weight(0);
        let ratio = if (ratio - 1.0).abs() <= SIX_DIGITS { 1.0 } else { ratio };
        self.points.copy_within(..width * self.dim, last * width * self.dim);
        for i in 0..width.min(self.weights.len()) {
            self.weights[last * width + i] = self.weights[i] * ratio;
        }
        self.last_column().check_result().is_ok()
    }
}

/// Whether two rows of points are equal, with weights that are in proportion to rounding.
fn is_same_side(a: Net<'_>, b: Net<'_>) -> bool {
    let ratio = |i: usize| (a.weight(i) / a.weight(0)) / (b.weight(i) / b.weight(0));
    a.points == b.points
        && (0..a.point_count()).all(|i| (ratio(i) - 1.0).abs() <= 4.0 * f64::EPSILON)
}
