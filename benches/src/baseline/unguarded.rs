//! Huang, Hu and Martin's Algorithms 1 and 2, with nothing to hold rounding back.

use super::{Spline, mix};

/// Differentiates level by level into `table`, then resamples and integrates in one sweep. As in
/// the paper, the factors of the degree are left out of both and applied on resampling.
pub(super) fn refine<const D: usize>(
    source: &Spline<D>,
    m: usize,
    added: &[f64],
    table: &mut Vec<[f64; D]>,
    out: &mut Spline<D>,
) {
    let (p, t, n) = (source.degree, &source.knots[..], source.points.len());
    table.resize((p + 1) * n, [0.0; D]);
    table[p * n..].copy_from_slice(&source.points);
    let mut factors = [1.0; 27];
    for d in (1..=p).rev() {
        let (lower, level) = table[(d - 1) * n..(d + 1) * n].split_at_mut(n);
        for i in p + 1 - d..n {
            let slope = if t[i + d] > t[i] { 1.0 / (t[i + d] - t[i]) } else { 0.0 };
            lower[i] = mix(slope, level[i], -slope, level[i - 1]);
        }
        factors[d - 1] = factors[d] * d as f64 / (d + m) as f64;
    }

    out.degree = p + m;
    out.knots.clear();
    let mut rest = added;
    for (i, &knot) in t.iter().enumerate() {
        while let [first, later @ ..] = rest
            && *first < knot
        {
            out.knots.push(*first);
            rest = later;
        }
        out.knots
            .extend(std::iter::repeat_n(knot, if t.get(i + 1) == Some(&knot) { 1 } else { m + 1 }));
    }

    let (mut sums, mut span) = ([[0.0; D]; 27], p);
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
