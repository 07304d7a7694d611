//! The operations on patches. Each works along the first direction, whose degree is the one that grows.

use crate::curves;
use crate::inputs::{DEFAULTS, TOLERANCE, borrowed, midpoints, ring, section, swept};
use crate::sweep::{self, LINEAR, QUADRATIC, Sweep, powers};
use bsrefine::{Basis, Net, Options, Patch, Refinement};
use std::ops::ControlFlow;

/// Each of the [`curves::Forms`], swept into a surface.
struct Forms {
    plain: Patch,
    rational: Patch,
    periodic: Patch,
    halved: Patch,
    raised: Patch,
    /// The curves that were swept.
    profile: curves::Forms,
}

impl Forms {
    /// Surfaces of this degree and these spans in the first direction, and `rows` points in the second.
    fn new(degree: usize, spans: usize, rows: usize) -> Self {
        let profile = curves::Forms::new(degree, spans);
        Self {
            plain: swept(&profile.plain, rows),
            rational: swept(&profile.rational, rows),
            periodic: swept(&profile.periodic, rows),
            halved: swept(&profile.halved, rows),
            raised: swept(&profile.raised, rows),
            profile,
        }
    }
}

/// Every operation on patches, in each of its sizes.
pub fn table() -> String {
    sweep::table(&[
        one_patch(Sweep::of_count("spans along", 100, |spans| Forms::new(3, spans, 10))),
        one_patch(Sweep::of_count("points across", 10, |rows| Forms::new(3, 100, rows))),
        one_patch(Sweep::of_degree(3, |degree| Forms::new(degree, 50, 4))),
        many_patches(),
        many_pieces(),
    ])
}

/// The rows of the operations that take one patch, or two.
fn one_patch(mut sweep: Sweep<Forms>) -> Vec<String> {
    storing_and_refining(&mut sweep);
    cutting_and_reshaping(&mut sweep);
    approximating(&mut sweep);
    sweep.into_rows()
}

/// Construction, evaluation, knot insertion and degree elevation.
fn storing_and_refining(sweep: &mut Sweep<Forms>) {
    sweep
        .linear("new", LINEAR, |p| Patch::new(&p.plain.bases().collect::<Vec<_>>(), p.plain.net()));
    sweep.linear("from_stored", QUADRATIC, |p| {
        let bases: Vec<_> = p.plain.bases().collect();
        let counts: Vec<_> = bases.iter().map(Basis::point_count).collect();
        Patch::from_stored(&bases, &counts, p.plain.net(), TOLERANCE)
    });
    sweep.linear("to_one_period, from_one_period", LINEAR, |p| {
        let stored = p.periodic.to_one_period()?;
        let along = Basis::periodic(p.profile.periodic.basis().degree, &stored.knots[0]);
        let across = Basis::new(3, &stored.knots[1]);
        Patch::from_one_period(&[along, across], Net::new(3, &stored.points))
    });
    sweep.linear("evaluate, a site a span", QUADRATIC, |p| {
        let sites: Vec<f64> = p.profile.midpoints.iter().flat_map(|&u| [u, 0.5]).collect();
        p.rational.evaluate(&sites, 1)
    });
    sweep.linear("insert_knot", LINEAR, |p| p.plain.insert_knot(0, 0.5, 1));
    sweep.linear("elevate_refine", QUADRATIC, |p| {
        let refinements = [Refinement::new(1, &p.profile.midpoints), Refinement::new(1, &[])];
        p.plain.elevate_refine(&refinements, DEFAULTS)
    });
}

/// The exact operations that change the domain or cut it.
fn cutting_and_reshaping(sweep: &mut Sweep<Forms>) {
    sweep.linear("bezier_pieces", QUADRATIC, |p| p.plain.bezier_pieces(0));
    sweep.linear("split in every span", QUADRATIC, |p| {
        p.plain.split(0, &p.profile.midpoints, DEFAULTS)
    });
    sweep.linear("trim", QUADRATIC, |p| p.plain.trim(0, 0.5, p.profile.end - 0.5, DEFAULTS));
    sweep.linear("reverse", LINEAR, |p| p.plain.reverse(0));
    sweep.linear("with_domain", LINEAR, |p| p.plain.with_domain(0, 0.0, 1.0));
    sweep.linear("move_seam", QUADRATIC, |p| p.periodic.move_seam(0, 7.5, DEFAULTS));
    sweep.linear("extend", QUADRATIC, |p| p.plain.extend(0, -0.01, p.profile.end, DEFAULTS));
    sweep.linear("derivative", LINEAR, |p| p.plain.derivative(0));
    sweep.linear("permute", LINEAR, |p| p.plain.permute(&[1, 0]));
    sweep.linear("slice", QUADRATIC, |p| p.plain.slice(0, 7.5));
}

/// The operations that give an error bound, with the same demands as on a curve.
fn approximating(sweep: &mut Sweep<Forms>) {
    let search = powers(3, 2);
    sweep
        .linear("remove_knot", QUADRATIC, |p| p.halved.remove_knot(0, 7.5, 1, TOLERANCE, DEFAULTS));
    sweep.linear("simplify", search, |p| p.halved.simplify(0, TOLERANCE, DEFAULTS));
    sweep.linear("reduce_degree", search, |p| p.raised.reduce_degree(0, 1, TOLERANCE, DEFAULTS));
    sweep.linear("to_polynomial", search, |p| p.rational.to_polynomial(0, 3, TOLERANCE, DEFAULTS));
    sweep.linear("make_periodic", search, |p| p.plain.make_periodic(0, TOLERANCE, DEFAULTS));
    sweep.linear("join two", search, |p| Patch::join(&[&p.plain; 2], 0, TOLERANCE, DEFAULTS));
    sweep.linear("make_compatible, two", QUADRATIC, |p| {
        Patch::make_compatible(&[&p.halved, &p.raised], 0, None, DEFAULTS)
    });
}

/// The rows of the operations on many patches with knots of their own.
fn many_patches() -> Vec<String> {
    let mut sweep = Sweep::of_count("patches", 10, |count| {
        (0..count).map(|number| swept(&section(number), 4)).collect::<Vec<_>>()
    });
    sweep.row("elevate_refine_batch", LINEAR, |patches| {
        let raise = [Refinement::new(1, &[]); 2];
        let jobs: Vec<_> = patches.iter().map(|patch| (patch, &raise[..])).collect();
        Patch::elevate_refine_batch(&jobs, DEFAULTS, |_, _| ControlFlow::Continue(()))
    });
    // Each patch gets the knots of all, so the result itself is quadratic.
    sweep.row("make_compatible, exactly", QUADRATIC, |patches| {
        Patch::make_compatible(&borrowed(patches), 0, None, DEFAULTS)
    });
    sweep.row("make_compatible within 1e-4", LINEAR, |patches| {
        let mut options = Options::new();
        options.set_compatible_tolerance(TOLERANCE)?;
        Patch::make_compatible(&borrowed(patches), 0, None, &options)
    });
    sweep.into_rows()
}

/// The row of joining a patch that has been split in every span.
fn many_pieces() -> Vec<String> {
    let mut sweep = Sweep::of_count("patches", 100, |count| {
        let profile = ring(3, count - 1);
        swept(&profile, 4).split(0, &midpoints(profile.basis()), DEFAULTS).unwrap()
    });
    sweep.row("join", LINEAR, |pieces| Patch::join(&borrowed(pieces), 0, TOLERANCE, DEFAULTS));
    sweep.into_rows()
}
