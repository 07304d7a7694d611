//! The operations on bases and curves.

use crate::inputs::{DEFAULTS, TOLERANCE, borrowed, midpoints, ring, section, weights};
use crate::sweep::{self, LINEAR, QUADRATIC, Sweep, powers};
use bsrefine::{Basis, Curve, Net, Options, Refinement, Result, convert};
use std::ops::ControlFlow;

/// A curve, and the forms of it that some operations start from.
pub struct Forms {
    pub plain: Curve,
    pub rational: Curve,
    pub periodic: Curve,
    /// With every span halved.
    pub halved: Curve,
    /// With the degree raised by 1.
    pub raised: Curve,
    pub midpoints: Vec<f64>,
    /// The end of the domain, which starts at 0.
    pub end: f64,
}

impl Forms {
    /// The forms of a [`ring`].
    pub fn new(degree: usize, spans: usize) -> Self {
        let plain = ring(degree, spans);
        let midpoints = midpoints(plain.basis());
        let weights = weights(plain.net().point_count());
        let rational = Net::rational(3, plain.net().points, &weights);
        let period: Vec<f64> = (0..=spans).map(|i| i as f64).collect();
        let one_period = Net::new(3, &plain.net().points[..3 * spans]);
        Self {
            rational: Curve::new(plain.basis(), rational).unwrap(),
            periodic: Curve::from_one_period(Basis::periodic(degree, &period), one_period).unwrap(),
            halved: plain.elevate_refine(Refinement::new(0, &midpoints), DEFAULTS).unwrap(),
            raised: plain.elevate_refine(Refinement::new(1, &[]), DEFAULTS).unwrap(),
            end: spans as f64,
            midpoints,
            plain,
        }
    }
}

/// Every operation on curves, in each of its sizes.
pub fn table() -> String {
    sweep::table(&[
        one_curve(Sweep::of_count("spans", 1000, |spans| Forms::new(3, spans))),
        one_curve(Sweep::of_degree(3, |degree| Forms::new(degree, 100))),
        many_curves(),
        many_pieces(),
    ])
}

/// The rows of the operations that take one curve, or two.
fn one_curve(mut sweep: Sweep<Forms>) -> Vec<String> {
    storing(&mut sweep);
    refining(&mut sweep);
    cutting_and_reshaping(&mut sweep);
    approximating(&mut sweep);
    sweep.into_rows()
}

/// Checks, queries and conversions, which pass over the arrays a few times.
fn storing(sweep: &mut Sweep<Forms>) {
    sweep.linear("validate", LINEAR, |c| c.plain.basis().validate());
    sweep.linear("span_count", LINEAR, |c| c.plain.basis().span_count());
    sweep.linear("uniform_knots", LINEAR, |c| c.plain.basis().uniform_knots(2));
    sweep.linear("greville", LINEAR, |c| c.plain.basis().greville());
    sweep.linear("new", LINEAR, |c| Curve::new(c.plain.basis(), c.plain.net()));
    sweep.linear("from_stored", QUADRATIC, |c| {
        Curve::from_stored(c.plain.basis(), c.plain.net(), TOLERANCE)
    });
    sweep.linear("to_one_period, from_one_period", LINEAR, |c| {
        let stored = c.periodic.to_one_period()?;
        let basis = Basis::periodic(c.periodic.basis().degree, &stored.knots[0]);
        Curve::from_one_period(basis, Net::new(3, &stored.points))
    });
    sweep.linear("knots to and from multiplicities", LINEAR, |c| {
        let (values, multiplicities) = convert::knots_to_multiplicities(c.plain.basis().knots)?;
        convert::knots_from_multiplicities(&values, &multiplicities)
    });
    sweep.linear("knots to and from short", LINEAR, |c| {
        let basis = c.plain.basis();
        convert::knots_from_short(Basis::new(basis.degree, convert::knots_to_short(basis)?))
    });
    sweep.linear("points to and from homogeneous", LINEAR, |c| {
        let count = c.rational.net().point_count();
        let mut homogeneous = vec![0.0; 4 * count];
        convert::points_to_homogeneous(c.rational.net(), 4, &mut homogeneous)?;
        convert::points_from_homogeneous(&homogeneous, 3, 4, count)
    });
}

/// Knot insertion, degree elevation and evaluation.
fn refining(sweep: &mut Sweep<Forms>) {
    sweep.linear("evaluate, a site a span", QUADRATIC, |c| c.rational.evaluate(&c.midpoints, 1));
    sweep.linear("insert_knot", LINEAR, |c| c.plain.insert_knot(0.5, 1));
    sweep.linear("insert_knot_into", LINEAR, |c| {
        let mut knots = vec![0.0; c.plain.basis().knots.len() + 1];
        let mut points = vec![0.0; c.plain.net().points.len() + 3];
        let curve = &c.plain;
        bsrefine::insert_knot_into(
            curve.basis(),
            curve.net(),
            0.5,
            &mut knots,
            &mut points,
            &mut [],
        )
    });
    sweep.linear("elevate_refine", QUADRATIC, |c| {
        c.plain.elevate_refine(Refinement::new(1, &c.midpoints), DEFAULTS)
    });
    sweep.linear("elevate_refine, rational", QUADRATIC, |c| {
        c.rational.elevate_refine(Refinement::new(1, &c.midpoints), DEFAULTS)
    });
    sweep.linear("elevate_refine, periodic", QUADRATIC, |c| {
        c.periodic.elevate_refine(Refinement::new(1, &c.midpoints), DEFAULTS)
    });
    sweep.linear("elevate_refine_sizes, elevate_refine_into", QUADRATIC, refine_into_arrays);
}

/// Asks for the sizes of a refinement, and makes it in arrays of those sizes.
fn refine_into_arrays(forms: &Forms) -> Result<bsrefine::Sizes> {
    let basis = forms.plain.basis();
    let refinement = Refinement::new(1, &forms.midpoints);
    let sizes = bsrefine::elevate_refine_sizes(basis, 3, refinement, DEFAULTS)?;
    bsrefine::elevate_refine_into(
        basis,
        forms.plain.net(),
        refinement,
        DEFAULTS,
        &mut vec![0.0; sizes.workspace],
        &mut vec![0.0; sizes.knot_count],
        &mut vec![0.0; 3 * sizes.point_count],
        &mut [],
    )
}

/// The exact operations that change the domain or cut it.
fn cutting_and_reshaping(sweep: &mut Sweep<Forms>) {
    sweep.linear("bezier_pieces", powers(2, 1), |c| c.plain.bezier_pieces());
    sweep.linear("bezier_operators", powers(3, 2), |c| c.plain.basis().bezier_operators());
    sweep.linear("split in every span", powers(2, 1), |c| c.plain.split(&c.midpoints, DEFAULTS));
    sweep.linear("trim", QUADRATIC, |c| c.plain.trim(0.5, c.end - 0.5, DEFAULTS));
    sweep.linear("reverse", LINEAR, |c| c.plain.reverse());
    sweep.linear("with_domain", LINEAR, |c| c.plain.with_domain(0.0, 1.0));
    sweep.linear("move_seam", QUADRATIC, |c| c.periodic.move_seam(7.5, DEFAULTS));
    sweep.linear("extend", QUADRATIC, |c| c.plain.extend(-0.01, c.end + 0.01, DEFAULTS));
    sweep.linear("derivative", LINEAR, |c| c.plain.derivative());
}

/// The operations that give an error bound. Measuring it refines each span, which is quadratic in
/// the degree, and a fit or a search does that for each of the points that a span has.
fn approximating(sweep: &mut Sweep<Forms>) {
    let search = powers(3, 2);
    sweep.linear("remove_knot", QUADRATIC, |c| c.halved.remove_knot(7.5, 1, TOLERANCE, DEFAULTS));
    sweep.linear("simplify", search, |c| c.halved.simplify(TOLERANCE, DEFAULTS));
    sweep.linear("reduce_degree", search, |c| c.raised.reduce_degree(1, TOLERANCE, DEFAULTS));
    sweep.linear("to_polynomial", search, |c| c.rational.to_polynomial(3, TOLERANCE, DEFAULTS));
    sweep.linear("make_periodic", search, |c| c.plain.make_periodic(TOLERANCE, DEFAULTS));
    sweep.linear("join two", search, |c| Curve::join(&[&c.plain; 2], TOLERANCE, DEFAULTS));
    sweep.linear("make_compatible, two", QUADRATIC, |c| {
        Curve::make_compatible(&[&c.halved, &c.raised], None, DEFAULTS)
    });
}

/// The rows of the operations on the sections of a loft.
fn many_curves() -> Vec<String> {
    let mut sweep =
        Sweep::of_count("curves", 50, |count| (0..count).map(section).collect::<Vec<_>>());
    sweep.row("elevate_refine_batch", LINEAR, |curves| {
        let jobs: Vec<_> = curves.iter().map(|curve| (curve, Refinement::new(1, &[]))).collect();
        Curve::elevate_refine_batch(&jobs, DEFAULTS, |_, _| ControlFlow::Continue(()))
    });
    // Each curve gets the knots of all, so the result itself is quadratic.
    sweep.row("make_compatible, exactly", QUADRATIC, |curves| {
        Curve::make_compatible(&borrowed(&curves[..curves.len() / 5]), None, DEFAULTS)
    });
    sweep.row("make_compatible within 1e-4", LINEAR, |curves| {
        let mut options = Options::new();
        options.set_compatible_tolerance(TOLERANCE)?;
        Curve::make_compatible(&borrowed(curves), None, &options)
    });
    sweep.into_rows()
}

/// The row of joining a curve that has been split in every span.
fn many_pieces() -> Vec<String> {
    let mut sweep = Sweep::of_count("curves", 200, |count| {
        let whole = ring(3, count - 1);
        whole.split(&midpoints(whole.basis()), DEFAULTS).unwrap()
    });
    sweep.row("join", LINEAR, |pieces| Curve::join(&borrowed(pieces), TOLERANCE, DEFAULTS));
    sweep.into_rows()
}
