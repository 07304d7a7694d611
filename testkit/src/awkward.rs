//! Seeded splines of the kinds on which a fixed epsilon or a second tolerance goes wrong: knots
//! nearly equal, short spans, weights nearly alike, and poles, with every form of the ends.

use crate::generate::{FORMS, Form, Recipe, Rng, repeat_periods};
use bsrefine::{Basis, Curve, Net, Patch};
use std::f64::consts::TAU;

/// A power of ten between 10^-`most` and 10^-`least`, drawn log-uniformly.
pub fn small(least: f64, most: f64, rng: &mut Rng) -> f64 {
    10_f64.powf(-least - (most - least) * rng.f64())
}

/// One of `choices`.
pub fn one_of<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}

/// A full knot vector of about `spans` spans, of which a quarter are short, down to a single step
/// of the doubles. Knots may be multiple, and now and then the spline may jump at one.
pub fn knots(degree: usize, spans: usize, form: Form, rng: &mut Rng) -> Vec<f64> {
    let multiplicity = one_of(&[1, 1, 2, degree, degree, degree + 1], rng).max(1);
    let recipe = Recipe { spans, form, multiplicity, ..Recipe::plain(degree, degree + 1, 1) };
    loop {
        let knots = recipe.knots_with_spans(rng, |rng, start| match rng.u8(..12) {
            0 => small(1.0, 4.0, rng),
            1 => small(4.0, 12.0, rng),
            2 => start.abs().max(1.0) * f64::EPSILON,
            _ => 0.2 + rng.f64(),
        });
        // A domain that is all slivers has too few doubles for most operations.
        let (start, end) = Basis::new(degree, &knots).domain();
        if end - start > 0.1 {
            return knots;
        }
    }
}

/// A curve of a degree from 1 to 5, in the plane or in space.
pub fn curve(rng: &mut Rng) -> Curve {
    let patch = patch(1, rng);
    Curve::new(patch.basis(0).unwrap(), patch.net()).unwrap()
}

/// A patch with any form of the ends in each of its `directions`.
pub fn patch(directions: usize, rng: &mut Rng) -> Patch {
    let forms: Vec<_> = (0..directions).map(|_| one_of(&FORMS, rng)).collect();
    patch_of(&forms, rng.usize(2..=3), rng)
}

/// A patch with one of `forms` a direction, and `dim` coordinates of about 1. It has fewer spans and
/// lower degrees the more directions it has.
pub fn patch_of(forms: &[Form], dim: usize, rng: &mut Rng) -> Patch {
    let highest_degree = [5, 3, 2][forms.len() - 1];
    let most_spans = [9, 4, 2][forms.len() - 1];
    let degrees: Vec<_> = forms.iter().map(|_| rng.usize(1..=highest_degree)).collect();
    let vectors: Vec<_> = (forms.iter().zip(&degrees))
        .map(|(&form, &degree)| knots(degree, rng.usize(1..=most_spans), form, rng))
        .collect();
    let bases: Vec<_> = (0..forms.len()).map(|i| forms[i].basis(degrees[i], &vectors[i])).collect();
    patch_on(&bases, dim, rng)
}

/// A patch on `bases`, with awkward points and weights.
pub fn patch_on(bases: &[Basis<'_>], dim: usize, rng: &mut Rng) -> Patch {
    let mut points = wavy_points(bases, dim, rng);
    let noise = one_of(&[0.0, 0.0, 1e-7, 1e-3, 1.0], rng);
    for x in &mut points {
        *x += noise * (rng.f64() - 0.5);
    }
    if rng.u8(..4) == 0 {
        make_pole(bases, dim, &mut points);
    }
    repeat_periods(bases, dim, &mut points);
    let mut weights = weights(points.len() / dim, rng);
    if let Some(weights) = &mut weights {
        repeat_periods(bases, 1, weights);
    }
    let mut net = Net::new(dim, &points);
    net.weights = weights.as_deref();
    Patch::new(bases, net).unwrap()
}

/// Points on a smooth wave over the Greville sites, so that knots can go at a modest tolerance.
fn wavy_points(bases: &[Basis<'_>], dim: usize, rng: &mut Rng) -> Vec<f64> {
    let count: usize = bases.iter().map(Basis::point_count).product();
    let mut points = vec![0.0; count * dim];
    let mut stride = 1;
    for basis in bases {
        let (start, end) = basis.domain();
        let turns = if basis.periodic { 1.0 } else { rng.f64() };
        let phases: Vec<_> = (0..dim).map(|_| rng.f64()).collect();
        for (index, point) in points.chunks_mut(dim).enumerate() {
            let own = &basis.knots[index / stride % basis.point_count() + 1..][..basis.degree];
            let site = own.iter().sum::<f64>() / basis.degree.max(1) as f64;
            for (x, phase) in point.iter_mut().zip(&phases) {
                *x += (TAU * (turns * (site - start) / (end - start) + phase)).sin();
            }
        }
        stride *= basis.point_count();
    }
    points
}

/// Collapses the first row of a patch to one point, or gives a curve a first leg of no length.
fn make_pole(bases: &[Basis<'_>], dim: usize, points: &mut [f64]) {
    let collapsed = if bases.len() == 1 { 2 } else { bases[0].point_count() };
    for i in dim..points.len().min(collapsed * dim) {
        points[i] = points[i - dim];
    }
}

/// No weights, or `count` that are nearly alike, moderate, or spread over two decades.
fn weights(count: usize, rng: &mut Rng) -> Option<Vec<f64>> {
    let decades = match rng.u8(..8) {
        0..4 => return None,
        4 => small(4.0, 6.0, rng),
        5 => small(6.0, 16.0, rng),
        6 => 0.5,
        _ => 2.0,
    };
    Some((0..count).map(|_| 10_f64.powf(decades * (rng.f64() - 0.5))).collect())
}

/// A parameter in the domain of `basis`: on a knot, close beside one, or anywhere.
pub fn parameter(basis: Basis<'_>, rng: &mut Rng) -> f64 {
    let (start, end) = basis.domain();
    let knot = basis.knots[rng.usize(basis.degree..=basis.point_count())];
    let offset = one_of(&[-1.0, 1.0], rng) * (end - start) * small(2.0, 16.0, rng);
    let parameter = match rng.u8(..4) {
        0 => knot,
        1 | 2 => knot + offset,
        _ => start + (end - start) * rng.f64(),
    };
    parameter.clamp(start, end)
}

/// `patch` with each coordinate moved by up to `noise`, and all weights multiplied by `factor`.
/// Periodic directions still repeat.
pub fn disturbed(patch: &Patch, noise: f64, factor: f64, rng: &mut Rng) -> Patch {
    let bases: Vec<_> = patch.bases().collect();
    let old = patch.net();
    let mut points: Vec<_> =
        old.points.iter().map(|x| x + noise * (2.0 * rng.f64() - 1.0)).collect();
    repeat_periods(&bases, old.dim, &mut points);
    let weights: Option<Vec<_>> =
        old.weights.map(|weights| weights.iter().map(|weight| weight * factor).collect());
    let mut net = Net::new(old.dim, &points);
    net.weights = weights.as_deref();
    Patch::new(&bases, net).unwrap()
}
