//! Calls on plans.

use super::output::Array;
use super::splines::{Spline, View};
use super::{Session, call};
use bsrefine::ffi::*;

impl Session<'_> {
    /// Makes a plan for each direction, from a refinement or to another spline's basis, and uses them.
    pub(super) fn plan(&mut self, spline: Spline) {
        let view = self.view(spline);
        let other = self.pick();
        let options = self.options;
        let other = self.view(other);
        let (wanted, _knots) = self.refinements(&view);
        let between = self.draw.one_in(3);
        let mut plans = Vec::new();
        let mut targets = Vec::new();
        for (i, basis) in view.bases.iter().enumerate() {
            let out = Array::new(1);
            let bases = [0; 2].map(|_| Array::new(1));
            let target = other.bases[i % other.bases.len()];
            let done = if between {
                call!(self, bs_plan_between(basis, &target, options, out.at()), out)
            } else {
                call!(self, bs_plan_new(basis, &wanted[i], options, out.at()), out)
            };
            if done {
                let plan = out.get(0).cast_const();
                assert!(call!(self, bs_plan_get(plan, bases[0].at(), bases[1].at())));
                plans.push(plan);
                targets.push(bases[1].get(0));
            }
        }
        let count = targets.iter().map(|basis| basis.knot_count - basis.degree - 1).product();
        if plans.len() == view.bases.len() && count < super::MAX_VALUES {
            // Another spline's basis may have any outer knots.
            let before = self.extrapolates;
            self.extrapolates |= between;
            self.apply(&view, &plans, &targets, count);
            self.extrapolates = before;
        }
        for plan in plans {
            // SAFETY: the plan is live, and is released once.
            unsafe { bs_plan_free(plan.cast_mut()) };
        }
    }

    /// Applies `plans` to the net of `view`, which gives `count` points, and then tries their other uses.
    fn apply(&mut self, view: &View, plans: &[*const bs_plan], targets: &[bs_basis], count: usize) {
        let size = Array::new(1);
        let net = self.net_room(view, count);
        let plan = plans[0];
        let dim = view.net.dim;
        let [points, weights] = &net;
        assert!(call!(self, bs_plan_tensor_workspace(plans.as_ptr(), plans.len(), dim, size.at())));
        let workspace = self.room(size.get(0));
        let done = if plans.len() == 1 && self.draw.one_in(2) {
            call!(
                self,
                bs_plan_apply(
                    plan,
                    &view.net,
                    points.at(),
                    points.len(),
                    weights.at(),
                    weights.len()
                ),
                *points,
                *weights
            )
        } else {
            call!(
                self,
                bs_plan_apply_tensor(
                    plans.as_ptr(),
                    plans.len(),
                    &view.net,
                    workspace.at(),
                    workspace.len(),
                    points.at(),
                    points.len(),
                    weights.at(),
                    weights.len()
                ),
                *points,
                *weights
            )
        };
        if done {
            self.check_written(view, targets, &net);
        }
        let directions = if self.draw.one_in(2) { 1 } else { plans.len() };
        let [rows, columns] = [targets, &view.bases].map(|bases| {
            bases[..directions].iter().map(|basis| basis.knot_count - basis.degree - 1).product()
        });
        self.transpose(&plans[..directions], rows, columns);
        self.matrix(&plans[..directions], rows, columns);
    }

    /// Applies the transpose of the matrix of `plans`, which has this many `rows` and `columns`.
    fn transpose(&mut self, plans: &[*const bs_plan], rows: usize, columns: usize) {
        let fine = self.draw.values(rows, -1.0, 1.0);
        let coarse = self.room(columns);
        let fine = fine.as_ptr();
        let size = Array::new(1);
        let list = plans.as_ptr();
        assert!(call!(self, bs_plan_tensor_workspace(list, plans.len(), 1, size.at())));
        let workspace = self.room(size.get(0));
        let done = if let [plan] = *plans {
            call!(
                self,
                bs_plan_apply_transpose(plan, 1, fine, rows, coarse.at(), coarse.len()),
                coarse
            )
        } else {
            call!(
                self,
                bs_plan_apply_transpose_tensor(
                    list,
                    plans.len(),
                    1,
                    fine,
                    rows,
                    workspace.at(),
                    workspace.len(),
                    coarse.at(),
                    coarse.len()
                ),
                coarse
            )
        };
        if done {
            coarse.assert_finite();
        }
    }

    /// Exports the matrix of `plans`, which has this many `rows` and `columns`, unless it is large.
    fn matrix(&mut self, plans: &[*const bs_plan], rows: usize, columns: usize) {
        let size = Array::new(1);
        let list = plans.as_ptr();
        assert!(match *plans {
            [plan] => call!(self, bs_plan_nonzero_count(plan, size.at())),
            _ => call!(self, bs_plan_nonzero_count_tensor(list, plans.len(), size.at())),
        });
        let count = size.get(0);
        if count > 8 * super::MAX_VALUES {
            return;
        }
        let starts = self.room(rows + 1);
        let indices = self.room(count);
        let values = self.room(count);
        let done = if let [plan] = *plans {
            call!(
                self,
                bs_plan_to_csr(
                    plan,
                    starts.at(),
                    starts.len(),
                    indices.at(),
                    indices.len(),
                    values.at(),
                    values.len()
                ),
                starts,
                indices,
                values
            )
        } else {
            call!(
                self,
                bs_plan_to_csr_tensor(
                    list,
                    plans.len(),
                    starts.at(),
                    starts.len(),
                    indices.at(),
                    indices.len(),
                    values.at(),
                    values.len()
                ),
                starts,
                indices,
                values
            )
        };
        if done {
            values.assert_finite();
            assert!(starts.get(rows) == count);
            assert!(indices.first(count).iter().all(|&column| column < columns));
        }
    }
}
