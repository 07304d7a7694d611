//! Huang, Hu and Martin's Algorithms 1 and 2, with nothing to hold rounding back.
//!
//! Throughout, `t` is the knot vector, `n` the number of points, and `p` the degree, which rises by `m`.

use super::{MAX_ORDER, Spline, mix};

/// Raises `source` by `m` and inserts the sorted `added`, with `table` as scratch space.
pub(super) fn refine<const D: usize>(
    source: &Spline<D>,
    m: usize,
    added: &[f64],
    table: &mut Vec<[f64; D]>,
    out: &mut Spline<D>,
) {
    let factors = differentiate(source, m, table);
    out.degree = source.degree + m;
    write_knots(&source.knots, m, added, &mut out.knots);
    integrate(source, m, table, &factors, out);
}

/// Fills row d of `table` with the n control points of the derivative that has degree d.
///
/// As in the paper, the factors of the degree are left out here and in the integration. The result
/// holds their ratio for each row, which is applied wherever a value is taken from that row.
#[inline(always)]
fn differentiate<const D: usize>(
    source: &Spline<D>,
    m: usize,
    table: &mut Vec<[f64; D]>,
) -> [f64; MAX_ORDER] {
    let p = source.degree;
    let t = &source.knots[..];
    let n = source.points.len();
    table.resize((p + 1) * n, [0.0; D]);
    table[p * n..].copy_from_slice(&source.points);
    let mut factors = [1.0; MAX_ORDER];
    for d in (1..=p).rev() {
        let (lower, level) = table[(d - 1) * n..(d + 1) * n].split_at_mut(n);
        for i in p + 1 - d..n {
            let slope = if t[i + d] > t[i] { 1.0 / (t[i + d] - t[i]) } else { 0.0 };
            lower[i] = mix(slope, level[i], -slope, level[i - 1]);
        }
        factors[d - 1] = factors[d] * d as f64 / (d + m) as f64;
    }
    factors
}

/// Writes the knots `t`, with `m` more copies of each distinct one, merged with the sorted `added`.
#[inline(always)]
fn write_knots(t: &[f64], m: usize, added: &[f64], knots: &mut Vec<f64>) {
    knots.clear();
    let mut rest = added;
    for (i, &knot) in t.iter().enumerate() {
        while let [first, later @ ..] = rest
            && *first < knot
        {
            knots.push(*first);
            rest = later;
        }
        let is_last_copy = t.get(i + 1) != Some(&knot);
        knots.extend(std::iter::repeat_n(knot, if is_last_copy { m + 1 } else { 1 }));
    }
}

/// Computes the points for the knots of `out` in one sweep, from the piecewise constant derivative up.
///
/// Each level is a running sum of the level below. At a knot where that sum starts afresh, its value is
/// taken from the `table` of derivatives.
#[inline(always)]
fn integrate<const D: usize>(
    source: &Spline<D>,
    m: usize,
    table: &[[f64; D]],
    factors: &[f64; MAX_ORDER],
    out: &mut Spline<D>,
) {
    let p = source.degree;
    let t = &source.knots[..];
    let n = source.points.len();
    let mut sums = [[0.0; D]; MAX_ORDER];
    let mut span = p;
    // One `extend` of known length checks the capacity once, where a `push` would for each point.
    out.points.clear();
    out.points.extend(out.knots.windows(p + m + 2).map(|new| {
        while t[span + 1] <= new[0] {
            span += 1;
        }
        let mut below = table[span].map(|value| value * factors[0]);
        for d in 1..=p {
            let width = new[d + m] - new[0];
            below = if width == 0.0 && t[span - d] == new[0] {
                table[d * n + span - d].map(|value| value * factors[d])
            } else {
                mix(1.0, sums[d], width, below)
            };
            sums[d] = below;
        }
        below
    }));
}
