//! Making a plan, and applying it.

use crate::inputs::{DEFAULTS, midpoints, whole_knots};
use crate::sweep::{self, LINEAR, QUADRATIC, Sweep};
use bsrefine::{Basis, Net, Plan, Refinement};

/// A plan that raises the degree by 1 and halves every span.
fn raise_and_halve(degree: usize, spans: usize) -> Plan {
    let knots = whole_knots(degree, spans);
    let basis = Basis::new(degree, &knots);
    Plan::new(basis, Refinement::new(1, &midpoints(basis)), DEFAULTS).unwrap()
}

/// An array for the 3D points on the tensor product of `bases`.
fn points_on(bases: &[Basis<'_>]) -> Vec<f64> {
    vec![1.0; 3 * bases.iter().map(Basis::point_count).product::<usize>()]
}

/// Every operation of a plan, in each of its sizes.
pub fn table() -> String {
    sweep::table(&[
        rows(Sweep::of_count("spans", 1000, |spans| raise_and_halve(3, spans))),
        rows(Sweep::of_degree(3, |degree| raise_and_halve(degree, 100))),
    ])
}

/// The rows of one sweep. In a tensor product the second direction stays small.
fn rows(mut sweep: Sweep<Plan>) -> Vec<String> {
    let across = &raise_and_halve(3, 2);
    sweep.linear("new", QUADRATIC, |plan| {
        Plan::new(plan.source(), Refinement::new(1, &midpoints(plan.source())), DEFAULTS)
    });
    sweep
        .linear("between", QUADRATIC, |plan| Plan::between(plan.source(), plan.target(), DEFAULTS));
    sweep.linear("apply", LINEAR, |plan| {
        let coarse = points_on(&[plan.source()]);
        plan.apply(Net::new(3, &coarse), &mut points_on(&[plan.target()]), &mut [])
    });
    sweep.linear("apply_transpose", LINEAR, |plan| {
        plan.apply_transpose(3, &points_on(&[plan.target()]), &mut points_on(&[plan.source()]))
    });
    sweep.linear("apply_tensor", LINEAR, |plan| {
        let coarse = points_on(&[plan.source(), across.source()]);
        let mut fine = points_on(&[plan.target(), across.target()]);
        let mut workspace = vec![0.0; Plan::tensor_workspace(&[plan, across], 3)?];
        Plan::apply_tensor(
            &[plan, across],
            Net::new(3, &coarse),
            &mut workspace,
            &mut fine,
            &mut [],
        )
    });
    sweep.linear("apply_transpose_tensor", LINEAR, |plan| {
        let mut coarse = points_on(&[plan.source(), across.source()]);
        let fine = points_on(&[plan.target(), across.target()]);
        let mut workspace = vec![0.0; Plan::tensor_workspace(&[plan, across], 3)?];
        Plan::apply_transpose_tensor(&[plan, across], 3, &fine, &mut workspace, &mut coarse)
    });
    sweep.linear("nonzero_count", LINEAR, |plan| Ok(plan.nonzero_count()));
    sweep.linear("to_csr", LINEAR, |plan| plan.to_csr());
    sweep.linear("to_csr_tensor", LINEAR, |plan| Plan::to_csr_tensor(&[plan, across]));
    sweep.into_rows()
}
