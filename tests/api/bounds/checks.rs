//! One check for each call that may change a shape. Each says whether the call gave a result.

use bsrefine::{Basis, Curve, Ends, ErrorKind, KnotMode, Net, Options, Patch, Refinement, Result};
use testkit::awkward::{self, one_of, small};
use testkit::generate::{PERIODIC_GRID, Rng};
use testkit::judge::{self, Side, Site};
use testkit::shape::{Shape, largest};

/// A spline, and the settings of one call on it.
pub struct Trial<'a> {
    name: String,
    spline: &'a Patch,
    direction: usize,
    tolerance: f64,
    keeps_tangents: bool,
    options: Options,
}

/// Every check.
pub const ALL: [fn(&Trial<'_>, &mut Rng) -> bool; 12] = [
    remove_knot,
    simplify,
    reduce_degree,
    to_polynomial,
    join,
    make_periodic,
    make_compatible,
    from_stored,
    split,
    trim,
    move_seam,
    refine,
];

impl<'a> Trial<'a> {
    /// Draws the direction and all other options. `knot_tolerance` is a share of the domain.
    pub fn draw(
        name: String,
        spline: &'a Patch,
        tolerance: f64,
        knot_tolerance: f64,
        rng: &mut Rng,
    ) -> Self {
        let direction = rng.usize(..spline.bases().len());
        let (start, end) = spline.basis(direction).unwrap().domain();
        let keeps_tangents = rng.bool();
        let mut options = rng.choice(testkit::every_path()).unwrap();
        options.set_knot_tolerance(knot_tolerance * (end - start)).unwrap();
        options.set_compatible_tolerance(tolerance).unwrap();
        options.set_threads(one_of(&[1, 1, 3], rng)).unwrap();
        options.set_keep_tangents(keeps_tangents);
        options.set_ends(one_of(&[Ends::Keep, Ends::Clamped], rng));
        options.set_knot_mode(one_of(&[KnotMode::Add, KnotMode::AtLeast], rng));
        Self { name, spline, direction, tolerance, keeps_tangents, options }
    }

    fn basis(&self) -> Basis<'a> {
        self.spline.basis(self.direction).unwrap()
    }

    /// The result of a call, or `None` if it was refused with one of the `allowed` kinds.
    #[track_caller]
    fn outcome<T>(&self, result: Result<T>, allowed: &[ErrorKind]) -> Option<T> {
        if let Err(error) = &result {
            let kind = error.kind();
            assert!(allowed.contains(&kind), "{}: {kind:?}, {error}\n{:?}", self.name, self.spline);
        }
        result.ok()
    }

    /// Asserts that sampled distance <= `bound` <= tolerance. A bound below rounding is held to that.
    #[track_caller]
    fn assert_within<'b>(&self, original: impl Into<Shape<'b>>, result: &'b Patch, bound: f64) {
        let original = original.into();
        let found = judge::farthest(original.clone(), result, 2);
        assert!(
            found.distance <= bound.max(judge::rounding(&original)) && bound <= self.tolerance,
            "{}: {found:?}, bound {bound:e}, tolerance {:e}, direction {}\n{:?}\n{original:?}\n{result:?}",
            self.name,
            self.tolerance,
            self.direction,
            self.options
        );
        Patch::new(&result.bases().collect::<Vec<_>>(), result.net()).expect("a valid result");
    }

    /// Asserts that a curve has kept its end tangents, if it was asked to and its degree allows it.
    #[track_caller]
    fn assert_end_tangents(&self, original: &Patch, result: &Patch) {
        self.assert_end_tangents_of([original; 2], result);
    }

    /// As [`assert_end_tangents`](Self::assert_end_tangents), with one original for each end.
    #[track_caller]
    fn assert_end_tangents_of(&self, [first, last]: [&Patch; 2], result: &Patch) {
        let basis = result.basis(0).unwrap();
        let has_ends = result.bases().len() == 1 && !basis.periodic;
        if !self.keeps_tangents || !has_ends || basis.degree < 2 {
            return;
        }
        let (start, end) = basis.domain();
        for (original, parameter, side) in [(first, start, Side::After), (last, end, Side::Before)]
        {
            let rounding = judge::rounding(&original.into());
            let leg = |curve: &Patch| {
                judge::tangent_leg(&curve.into(), Site { parameter, side }, rounding)
            };
            // A span that is shorter than rounding has no direction.
            let (Some(old), Some(new)) = (leg(original), leg(result)) else { continue };
            let length = |leg: &[f64]| judge::distance(leg, &vec![0.0; leg.len()]);
            let unit = |leg: &[f64]| leg.iter().map(|x| x / length(leg)).collect::<Vec<_>>();
            let turn = judge::distance(&unit(&old), &unit(&new));
            let allowed = 1e-8 + 4.0 * rounding / length(&old).min(length(&new));
            assert!(
                turn <= allowed,
                "{}: a turn of {turn:e} at {parameter} within {:e}\n{original:?}\n{result:?}",
                self.name,
                self.tolerance
            );
        }
    }

    /// The clamped, open form of the spline along the direction.
    fn clamped(&self) -> Patch {
        let (start, end) = self.basis().domain();
        self.spline.trim(self.direction, start, end, &Options::new()).unwrap()
    }

    /// A distance to disturb points by: none, or a part of the tolerance.
    fn noise(&self, rng: &mut Rng) -> f64 {
        self.tolerance * one_of(&[0.0, 1e-3, 0.1], rng)
    }
}

pub fn remove_knot(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let Trial { spline, direction, tolerance, ref options, .. } = *trial;
    let (start, end) = trial.basis().domain();
    let mut inside = trial.basis().knots.to_vec();
    inside.retain(|&knot| start < knot && knot < end);
    let Some(knot) = rng.choice(inside) else { return false };
    let made = spline.remove_knot(direction, knot, rng.usize(1..4), tolerance, options);
    let Some(made) = trial.outcome(made, &[ErrorKind::Argument]) else { return false };
    trial.assert_within(spline, &made.result, made.error_bound);
    true
}

pub fn simplify(trial: &Trial<'_>, _: &mut Rng) -> bool {
    let made = trial.spline.simplify(trial.direction, trial.tolerance, &trial.options);
    let Some(made) = trial.outcome(made, &[]) else { return false };
    trial.assert_within(trial.spline, &made.result, made.error_bound);
    trial.assert_end_tangents(trial.spline, &made.result);
    true
}

/// A fit may miss its tolerance, or be asked for tangents that its degree or form cannot keep.
const FIT_REFUSALS: &[ErrorKind] =
    &[ErrorKind::Tolerance, ErrorKind::Argument, ErrorKind::Unsupported];

/// `trial` with a tolerance that a fit meets with few knots.
fn loosened<'a>(trial: &Trial<'a>) -> Trial<'a> {
    let least = [1e-4, 1e-2, 1e-1][trial.spline.bases().len() - 1];
    let tolerance = trial.tolerance.max(least * largest(trial.spline.net().points));
    Trial { name: trial.name.clone(), options: trial.options.clone(), tolerance, ..*trial }
}

pub fn reduce_degree(trial: &Trial<'_>, _: &mut Rng) -> bool {
    let trial = loosened(trial);
    if trial.basis().degree < 2 {
        return false;
    }
    let made = trial.spline.reduce_degree(trial.direction, 1, trial.tolerance, &trial.options);
    let Some(made) = trial.outcome(made, FIT_REFUSALS) else { return false };
    trial.assert_within(trial.spline, &made.result, made.error_bound);
    trial.assert_end_tangents(trial.spline, &made.result);
    true
}

pub fn to_polynomial(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let trial = loosened(trial);
    let degree = rng.usize(3..=4);
    let made = trial.spline.to_polynomial(trial.direction, degree, trial.tolerance, &trial.options);
    let Some(made) = trial.outcome(made, FIT_REFUSALS) else { return false };
    assert!(made.result.net().weights.is_none());
    trial.assert_within(trial.spline, &made.result, made.error_bound);
    trial.assert_end_tangents(trial.spline, &made.result);
    true
}

/// Joins two pieces of the spline, of which the second is disturbed and has its weights scaled.
pub fn join(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let cut = awkward::parameter(trial.basis(), rng);
    let pieces = trial.spline.split(trial.direction, &[cut], &Options::new()).unwrap();
    let [first, second] = &pieces[..] else { return false };
    let factor = one_of(&[1.0, 1.0 + small(4.0, 15.0, rng), 3.0], rng);
    let second = awkward::disturbed(second, trial.noise(rng), factor, rng);
    let made = Patch::join(&[first, &second], trial.direction, trial.tolerance, &trial.options);
    let Some(made) = trial.outcome(made, &[ErrorKind::Tolerance]) else { return false };
    trial.assert_within(first, &made.result, made.error_bound);
    trial.assert_within(&second, &made.result, made.error_bound);
    trial.assert_end_tangents_of([first, &second], &made.result);
    true
}

/// Closes the clamped spline, once its last points and weights are brought near its first.
pub fn make_periodic(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let open = trial.clamped();
    let bases: Vec<_> = open.bases().collect();
    let stride: usize = bases[..trial.direction].iter().map(Basis::point_count).product();
    let count = bases[trial.direction].point_count();
    let dim = open.net().dim;
    let factor = one_of(&[1.0, 1.0 + small(4.0, 15.0, rng)], rng);
    let mut points = open.net().points.to_vec();
    let mut weights = open.net().weights.map(<[f64]>::to_vec);
    for last in (0..points.len() / dim).filter(|i| i / stride % count == count - 1) {
        let first = last - (count - 1) * stride;
        points.copy_within(first * dim..(first + 1) * dim, last * dim);
        if let Some(weights) = &mut weights {
            weights[last] = weights[first] * factor;
        }
    }
    let mut net = Net::new(dim, &points);
    net.weights = weights.as_deref();
    let open = awkward::disturbed(&Patch::new(&bases, net).unwrap(), trial.noise(rng), 1.0, rng);
    let made = open.make_periodic(trial.direction, trial.tolerance, &trial.options);
    let Some(made) = trial.outcome(made, &[ErrorKind::Tolerance]) else { return false };
    assert!(made.result.basis(trial.direction).unwrap().periodic);
    trial.assert_within(&open, &made.result, made.error_bound);
    true
}

/// Finds common knots for the spline and a disturbed one that has more knots, close to its own.
pub fn make_compatible(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let Some(finer) = refined(trial, &Options::new(), rng) else { return false };
    let finer = awkward::disturbed(&finer, trial.noise(rng), 1.0, rng);
    let given = [trial.spline, &finer];
    let made = Patch::make_compatible(&given, trial.direction, None, &trial.options);
    let Some(made) = trial.outcome(made, &[]) else { return false };
    assert_eq!(made.result[0].basis(trial.direction), made.result[1].basis(trial.direction));
    for (original, result) in given.into_iter().zip(&made.result) {
        trial.assert_within(original, result, made.error_bound);
    }
    true
}

/// Reads the spline with any flags, and with its closest two knots in the wrong order.
pub fn from_stored(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let spline = awkward::disturbed(trial.spline, trial.noise(rng), 1.0, rng);
    let mut knots = trial.basis().knots.to_vec();
    let near = 1e-7 * largest(&knots);
    let is_short = |&i: &usize| knots[i - 1] < knots[i] && knots[i] - knots[i - 1] < near;
    if let Some(i) = (1..knots.len()).find(is_short) {
        knots.swap(i - 1, i);
    }
    let mut bases: Vec<_> = spline.bases().collect();
    let counts: Vec<_> = bases.iter().map(Basis::point_count).collect();
    bases[trial.direction].knots = &knots;
    bases[trial.direction].periodic |= rng.bool();
    let made = Patch::from_stored(&bases, &counts, spline.net(), trial.tolerance);
    let Some(made) = trial.outcome(made, &[ErrorKind::Tolerance]) else { return false };
    trial.assert_within(&spline, &made.result, made.error_bound);
    true
}

pub fn split(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let cuts = [(); 3].map(|()| awkward::parameter(trial.basis(), rng));
    let pieces = trial.spline.split(trial.direction, &cuts, &trial.options).unwrap();
    let (mut reached, end) = trial.basis().domain();
    for piece in &pieces {
        let (piece_start, piece_end) = piece.basis(trial.direction).unwrap().domain();
        assert_eq!(piece_start, reached, "{}", trial.name);
        trial.assert_within(trial.spline, piece, 0.0);
        reached = piece_end;
    }
    assert_eq!(reached, end, "{}", trial.name);
    true
}

pub fn trim(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let [a, b] = [(); 2].map(|()| awkward::parameter(trial.basis(), rng));
    let made = trial.spline.trim(trial.direction, a.min(b), a.max(b), &trial.options);
    let Some(made) = trial.outcome(made, &[ErrorKind::EmptyDomain]) else { return false };
    trial.assert_within(trial.spline, &made, 0.0);
    true
}

/// Moves the seam. Only knots that a shift by the period leaves exact can be judged at equal parameters.
pub fn move_seam(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let basis = trial.basis();
    let (start, end) = basis.domain();
    let seam = on_grid(awkward::parameter(basis, rng));
    let is_exact = basis.knots.iter().all(|&knot| knot == on_grid(knot));
    if !basis.periodic || !is_exact {
        return false;
    }
    let moved = trial.spline.move_seam(trial.direction, seam, &trial.options).unwrap();
    let (new_start, new_end) = moved.basis(trial.direction).unwrap().domain();
    assert_eq!(new_end - new_start, end - start, "{}", trial.name);
    for shift in [0.0, end - start] {
        let knots: Vec<_> = basis.knots.iter().map(|knot| knot + shift).collect();
        let mut shifted = Shape::from(trial.spline);
        shifted.bases[trial.direction].knots = &knots;
        if new_start < end + shift && start + shift < new_end {
            trial.assert_within(shifted, &moved, 0.0);
        }
    }
    true
}

pub fn refine(trial: &Trial<'_>, rng: &mut Rng) -> bool {
    let Some(fine) = refined(trial, &trial.options, rng) else { return false };
    trial.assert_within(trial.spline, &fine, 0.0);
    if fine.bases().len() == 1 {
        // Curves have kernels of their own.
        let curve = Curve::new(trial.basis(), trial.spline.net()).unwrap();
        let knots = new_knots(trial.basis(), rng);
        let fine = curve.elevate_refine(Refinement::new(rng.usize(..2), &knots), &trial.options);
        if let Some(fine) = trial.outcome(fine, &[ErrorKind::Multiplicity]) {
            trial.assert_within(&curve, &Patch::new(&[fine.basis()], fine.net()).unwrap(), 0.0);
        }
    }
    true
}

/// The nearest parameter that a shift by a generated period leaves exact.
fn on_grid(parameter: f64) -> f64 {
    (parameter / PERIODIC_GRID).round() * PERIODIC_GRID
}

/// Up to three knots strictly inside the domain, most of them on or beside a knot.
fn new_knots(basis: Basis<'_>, rng: &mut Rng) -> Vec<f64> {
    let (start, end) = basis.domain();
    let drawn = (0..3).map(|_| awkward::parameter(basis, rng));
    let knots = drawn.map(|knot| if basis.periodic { on_grid(knot) } else { knot });
    knots.filter(|&knot| start < knot && knot < end).collect()
}

/// The spline with [`new_knots`] and perhaps a higher degree, unless a knot is too often there.
fn refined(trial: &Trial<'_>, options: &Options, rng: &mut Rng) -> Option<Patch> {
    let knots = new_knots(trial.basis(), rng);
    let mut refinements = vec![Refinement::default(); trial.spline.bases().len()];
    refinements[trial.direction] = Refinement::new(rng.usize(..2), &knots);
    trial.outcome(trial.spline.elevate_refine(&refinements, options), &[ErrorKind::Multiplicity])
}
