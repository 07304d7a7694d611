//! Seeded random splines.

use bsrefine::{Basis, Curve, Net, Patch};
pub use fastrand::Rng;

/// The form of the ends of a generated basis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// Both ends have full multiplicity.
    Clamped,
    /// Any knots, multiple ones on the ends of the domain included.
    Unclamped,
    /// Periodic, with knots that repeat exactly.
    Periodic,
}

impl Form {
    /// The basis on `knots`, flagged as periodic if this form is.
    pub fn basis(self, degree: usize, knots: &[f64]) -> Basis<'_> {
        if self == Self::Periodic {
            Basis::periodic(degree, knots)
        } else {
            Basis::new(degree, knots)
        }
    }
}

/// Periodic knots are multiples of this, 2^-36, so that a shift by a period is exact.
pub const PERIODIC_GRID: f64 = 1.0 / (1_u64 << 36) as f64;

/// Every form.
pub const FORMS: [Form; 3] = [Form::Clamped, Form::Unclamped, Form::Periodic];

/// A recipe for a spline. Weights and spans are drawn log-uniformly over their `decades`.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// The degree.
    pub degree: usize,
    /// The number of spans; an unclamped basis has about as many.
    pub spans: usize,
    /// The form of the ends.
    pub form: Form,
    /// The highest multiplicity of a knot, or degree + 1 if that is less.
    pub multiplicity: usize,
    /// Whether a periodic vector with a multiple seam may go on for longer than it needs to, so that
    /// its outermost points do not touch the domain.
    pub spare_knots: bool,
    /// The range of span lengths. With 0, knots are uniformly distributed.
    pub span_decades: f64,
    /// The range of weights, or `None` for a polynomial spline.
    pub weight_decades: Option<f64>,
    /// The number of coordinates, each within -1..1.
    pub dim: usize,
}

impl Recipe {
    /// A clamped polynomial curve with `points` points and simple, uniformly distributed knots.
    pub fn plain(degree: usize, points: usize, dim: usize) -> Self {
        Self {
            degree,
            spans: points - degree,
            form: Form::Clamped,
            multiplicity: 1,
            spare_knots: false,
            span_decades: 0.0,
            weight_decades: None,
            dim,
        }
    }

    /// A small spline of any kind, with the degree at most `degree`.
    pub fn any(rng: &mut Rng, degree: usize) -> Self {
        Self {
            degree: rng.usize(..=degree),
            spans: rng.usize(1..=9),
            form: FORMS[rng.usize(..3)],
            multiplicity: [1, 2, 65][rng.usize(..3)],
            spare_knots: true,
            span_decades: [0.0, 0.0, 3.0, 9.0][rng.usize(..4)],
            weight_decades: [None, None, Some(1.0), Some(12.0)][rng.usize(..4)],
            dim: rng.usize(1..=5),
        }
    }

    /// As [`any`](Self::any), with the moderate spans and weights of real models.
    pub fn moderate(rng: &mut Rng, degree: usize) -> Self {
        let any = Self::any(rng, degree);
        Self { span_decades: 1.0, weight_decades: any.weight_decades.map(|_| 0.6), ..any }
    }

    /// The full knot vector.
    pub fn knots(&self, rng: &mut Rng) -> Vec<f64> {
        self.knots_with_spans(rng, |rng, _| {
            if self.span_decades == 0.0 {
                // Exponential spans give uniformly distributed knots. None is empty.
                1e-9 - (1.0 - rng.f64()).ln()
            } else {
                10_f64.powf(-self.span_decades * rng.f64())
            }
        })
    }

    /// The full knot vector in which `length` draws the length of each span, given its start.
    pub fn knots_with_spans(
        &self,
        rng: &mut Rng,
        length: impl Fn(&mut Rng, f64) -> f64,
    ) -> Vec<f64> {
        let order = self.degree + 1;
        loop {
            let runs = self.runs(rng, &length);
            match self.form {
                Form::Clamped => {
                    let start = vec![runs[0][0]; order];
                    let end = vec![runs[self.spans][0]; order];
                    return [start, runs[1..self.spans].concat(), end].concat();
                }
                Form::Periodic => return self.unwrapped(&runs, rng),
                Form::Unclamped => {
                    let mut knots = runs.concat();
                    knots.truncate(2 * order + self.spans * self.multiplicity.min(2) - 1);
                    let has_domain = knots[self.degree] < knots[knots.len() - order];
                    if has_domain {
                        return knots;
                    }
                }
            }
        }
    }

    /// Rising runs of equal knots, as many as the form can need.
    fn runs(&self, rng: &mut Rng, length: impl Fn(&mut Rng, f64) -> f64) -> Vec<Vec<f64>> {
        let order = self.degree + 1;
        let outer_spans = if self.form == Form::Unclamped { 2 * order } else { 0 };
        let mut knot = if rng.bool() { 0.0 } else { -f64::from(rng.u8(..4)) };
        let mut runs = Vec::new();
        for _ in 0..=self.spans + outer_spans {
            runs.push(vec![knot; rng.usize(1..=self.multiplicity.min(order))]);
            let length = length(rng, knot);
            knot += if self.form == Form::Periodic {
                (length / PERIODIC_GRID).ceil() * PERIODIC_GRID
            } else {
                length
            };
        }
        runs
    }

    /// The periodic vector that repeats all but the last of `runs`, which ends the period.
    fn unwrapped(&self, runs: &[Vec<f64>], rng: &mut Rng) -> Vec<f64> {
        let order = self.degree as isize + 1;
        let period_knots = runs[..self.spans].concat();
        let count = period_knots.len() as isize;
        let period = runs[self.spans][0] - runs[0][0];
        // Knot `i` of the endless periodic sequence, in which knot 0 is the first copy of the seam.
        let knot = |i: isize| {
            period_knots[i.rem_euclid(count) as usize] + i.div_euclid(count) as f64 * period
        };
        let seam_multiplicity = runs[0].len();
        let spare_limit = if self.spare_knots { seam_multiplicity } else { 1 };
        let spare_before = rng.usize(..spare_limit) as isize;
        let spare_after = rng.usize(..spare_limit) as isize;
        let first = seam_multiplicity as isize - order - spare_before;
        let end = count + order + spare_after;
        (first..end).map(knot).collect()
    }

    /// Draws a curve by this recipe.
    pub fn curve(&self, rng: &mut Rng) -> Curve {
        let patch = patch(&[*self], rng);
        Curve::new(patch.basis(0).unwrap(), patch.net()).unwrap()
    }
}

/// A patch with one recipe a direction, and the points and weights of the first.
pub fn patch(recipes: &[Recipe], rng: &mut Rng) -> Patch {
    let knots: Vec<_> = recipes.iter().map(|recipe| recipe.knots(rng)).collect();
    let bases: Vec<_> = recipes
        .iter()
        .zip(&knots)
        .map(|(recipe, knots)| recipe.form.basis(recipe.degree, knots))
        .collect();
    let count: usize = bases.iter().map(Basis::point_count).product();
    let Recipe { dim, weight_decades, .. } = recipes[0];
    let mut points: Vec<f64> = (0..count * dim).map(|_| 2.0 * rng.f64() - 1.0).collect();
    let mut weights: Vec<f64> = (0..count)
        .map(|_| 10_f64.powf(weight_decades.unwrap_or(0.0) * (rng.f64() - 0.5)))
        .collect();
    repeat_periods(&bases, dim, &mut points);
    repeat_periods(&bases, 1, &mut weights);
    let net = if weight_decades.is_some() {
        Net::rational(dim, &points, &weights)
    } else {
        Net::new(dim, &points)
    };
    Patch::new(&bases, net).unwrap()
}

/// Makes the last points of each periodic direction repeat the first.
pub fn repeat_periods(bases: &[Basis<'_>], dim: usize, values: &mut [f64]) {
    let mut stride = dim;
    for basis in bases {
        let (start, end) = basis.domain();
        let points_per_period =
            basis.knots.iter().filter(|&knot| (start..end).contains(knot)).count();
        let values_per_period = stride * points_per_period;
        let values_per_line = stride * basis.point_count();
        if basis.periodic {
            for line in values.chunks_mut(values_per_line) {
                for i in values_per_period..line.len() {
                    line[i] = line[i - values_per_period];
                }
            }
        }
        stride = values_per_line;
    }
}

/// Up to `count` knots, in no order, that `basis` can take: inside spans, on knots, beside knots,
/// repeated, and on the ends.
pub fn new_knots(basis: Basis<'_>, count: usize, rng: &mut Rng) -> Vec<f64> {
    let (start, end) = basis.domain();
    let mut added: Vec<f64> = Vec::new();
    for _ in 0..count {
        let span = rng.usize(basis.degree..basis.point_count());
        let low = basis.knots[span];
        let high = basis.knots[span + 1];
        let knot = match rng.u8(..8) {
            0 => low,
            1 => high,
            2 => low.next_up().max(low + 1e-12 * (high - low)),
            3 if !added.is_empty() => added[rng.usize(..added.len())],
            _ => low + (high - low) * rng.f64(),
        };
        let knot =
            if basis.periodic && knot != low { nearest_grid_knot(knot, start, end) } else { knot };
        // The end of a periodic domain is the same knot as its start.
        let knot = if basis.periodic && knot >= end { start } else { knot.clamp(start, end) };
        let multiplicity = basis.knots.iter().chain(&added).filter(|&&other| other == knot).count();
        if multiplicity <= basis.degree {
            added.push(knot);
        }
    }
    added
}

/// Rounds `knot` to a coarse binary grid on `start..=end`, so that a shift by that period is exact.
fn nearest_grid_knot(knot: f64, start: f64, end: f64) -> f64 {
    const CELLS: f64 = 256.0;
    let period = end - start;
    ((knot - start) / period * CELLS).round() / CELLS * period + start
}

/// `count` sorted knots, uniformly distributed inside the domain.
pub fn scattered_knots(basis: Basis<'_>, count: usize, rng: &mut Rng) -> Vec<f64> {
    let (start, end) = basis.domain();
    let mut knots: Vec<f64> =
        (0..count).map(|_| start + (end - start) * (1e-9 + rng.f64() * (1.0 - 2e-9))).collect();
    knots.sort_by(f64::total_cmp);
    knots
}

/// `curve` with its knots and its coordinates multiplied.
pub fn scaled(curve: &Curve, knots_by: f64, points_by: f64) -> Curve {
    let times =
        |values: &[f64], factor: f64| values.iter().map(|value| value * factor).collect::<Vec<_>>();
    let mut basis = curve.basis();
    let knots = times(basis.knots, knots_by);
    basis.knots = &knots;
    let mut net = curve.net();
    let points = times(net.points, points_by);
    net.points = &points;
    Curve::new(basis, net).unwrap()
}

/// The polynomial plane curve with the points (i, i² mod 5).
pub fn zigzag(basis: Basis<'_>) -> Curve {
    let points: Vec<f64> =
        (0..basis.point_count()).flat_map(|i| [i as f64, (i * i % 5) as f64]).collect();
    Curve::new(basis, Net::new(2, &points)).unwrap()
}

/// `patch` with its directions shuffled, some of them reversed, and other domains.
pub fn turned(patch: &Patch, rng: &mut Rng) -> Patch {
    let mut order: Vec<_> = (0..patch.bases().len()).collect();
    rng.shuffle(&mut order);
    let mut turned = patch.permute(&order).unwrap();
    for direction in 0..order.len() {
        let start = 4.0 * rng.f64() - 2.0;
        if rng.bool() {
            turned = turned.reverse(direction).unwrap();
        }
        turned = turned.with_domain(direction, start, start + 0.5 + 3.0 * rng.f64()).unwrap();
    }
    turned
}
