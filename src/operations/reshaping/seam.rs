//! Another start for a periodic spline.

use crate::basis::{count_below, multiplicity};
use crate::operations::bundle::DirectionView;
use crate::storage::Storage;
use crate::support::epsilons::PERIOD_ROUNDING;
use crate::support::error::{Cause, Result};
use crate::support::memory;
use crate::support::options::Options;

impl DirectionView<'_> {
    /// The same periodic spline on the period that starts at `parameter`.
    pub(crate) fn move_seam(&self, parameter: f64, options: &Options) -> Result<Storage> {
        let basis = self.basis();
        if !basis.periodic {
            return Err(Cause::Unsupported(
                "only a periodic spline has a seam; make_periodic closes an open one",
            )
            .into());
        }
        let knot = basis.settle("parameter", 0, parameter, options.knot_tolerance)?;
        let (start, end) = basis.domain();
        // The same place in the caller's period.
        let new_start = if (start..end).contains(&parameter) {
            knot
        } else {
            parameter + (knot - basis.settle("parameter", 0, parameter, 0.0)?)
        };
        if new_start == start {
            return self.store(basis, self.gather()?.net(), options);
        }
        let mut bundle = self.gather()?;
        if multiplicity(basis.knots, knot) == 0 {
            bundle = bundle.inserted(&[knot], options)?;
        }
        if knot != start
            && !bundle.basis().wraps()
            && bundle.degree > 0
            && bundle.first_column() == bundle.last_column()
        {
            bundle = bundle.with_shared_seam()?;
        }
        options.cancel.poll()?;
        // The knots before the new seam pass to the end of the period, each with its column.
        let knots = &bundle.knots;
        let first = count_below(knots, knot);
        let from = count_below(knots, start);
        let to = count_below(knots, end);
        let columns = memory::collect((first..to).chain(from..first))?;
        let passed = |i: usize| if i < first { end + (knots[i] - start) } else { knots[i] };
        let images = columns.iter().map(|&i| passed(i)).chain([end + (knot - start)]);
        let mut period = memory::collect(images.map(|image| image + (new_start - knot)))?;
        period[0] = new_start;
        // Images round, but distinct knots stay distinct.
        for i in 1..period.len() {
            let is_twin =
                columns.get(i).is_some_and(|&column| knots[column] == knots[columns[i - 1]]);
            period[i] =
                if is_twin { period[i - 1] } else { period[i].max(period[i - 1].next_up()) };
        }
        let new_end = period[columns.len()];
        if ((new_end - new_start) - (end - start)).abs() > PERIOD_ROUNDING * (end - start) {
            return Err(Cause::Crowded { start: new_start, end: new_end }.into());
        }
        let moved = bundle.periodic_of(&period, &columns)?;
        self.store(moved.basis(), moved.net(), options)
    }
}
