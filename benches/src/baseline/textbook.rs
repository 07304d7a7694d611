//! Piegl and Tiller's degree elevation, and Boehm's knot insertion.
//!
//! Throughout, `t` is the knot vector and `p` the degree, which rises by `m` to `q`.

use super::{MAX_ORDER, Spline, mix};

/// Takes one span at a time: cuts it out as a Bézier piece, raises that, and removes again the
/// knots that the cut put at its left end.
pub(super) fn elevate<const D: usize>(
    source: &Spline<D>,
    m: usize,
    table: &mut Vec<f64>,
    out: &mut Spline<D>,
) {
    let p = source.degree;
    let q = p + m;
    let t = &source.knots[..];
    bezier_table(p, m, table);
    out.degree = q;
    out.knots.clear();
    out.knots.resize(q + 1, t[0]);
    out.points.clear();
    out.points.push(source.points[0]);
    let mut piece = [[0.0; D]; MAX_ORDER];
    // The first points of the next piece, which fall out of cutting this one.
    let mut next = [[0.0; D]; MAX_ORDER];
    let mut raised = [[0.0; D]; MAX_ORDER];
    piece[..=p].copy_from_slice(&source.points[..=p]);
    let mut span = p;
    // How many copies of the knot at the left end of the piece were inserted only to cut it out.
    let mut surplus = 0;
    while span + 1 < t.len() {
        let low = t[span];
        let high = t[span + 1];

        // Insert `high` until it has multiplicity p, which makes the span a Bézier piece.
        let times = t[span + 1..].iter().take_while(|&&knot| knot == high).count();
        let missing = p.saturating_sub(times);
        let mut shares = [0.0; MAX_ORDER];
        for k in 0..missing {
            shares[k] = (high - low) / (t[span + times + 1 + k] - low);
        }
        for round in 1..=missing {
            for k in (times + round..=p).rev() {
                let share = shares[k - times - round];
                piece[k] = mix(share, piece[k], 1.0 - share, piece[k - 1]);
            }
            next[missing - round] = piece[p];
        }

        // Elevate the piece. Knot removal drops the first half of the surplus points unread.
        let first = (surplus + 2) / 2;
        for (j, point) in raised.iter_mut().enumerate().take(q + 1).skip(first) {
            let terms = j.saturating_sub(m)..p.min(j) + 1;
            *point = terms.fold([0.0; D], |sum, i| mix(1.0, sum, table[j * (p + 1) + i], piece[i]));
        }

        // Join it to the result, and load the next piece.
        remove_surplus(surplus, low, high, out, &mut raised);
        out.points.extend_from_slice(&raised[first..=q]);
        out.knots.extend(std::iter::repeat_n(high, times + m));
        span += times;
        if span + 1 < t.len() {
            piece[..missing].copy_from_slice(&next[..missing]);
            piece[missing..=p].copy_from_slice(&source.points[span - p + missing..=span]);
        }
        surplus = missing;
    }
}

/// Pascal's triangle: `PASCAL[n][k]` is n choose k.
const PASCAL: [[f64; MAX_ORDER]; MAX_ORDER] = {
    let mut rows = [[0.0; MAX_ORDER]; MAX_ORDER];
    let mut n = 0;
    while n < MAX_ORDER {
        rows[n][0] = 1.0;
        let mut k = 1;
        while k <= n {
            rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    rows
};

/// Fills `table` with the share of Bézier point i in elevated point j, at `j * (p + 1) + i`. That
/// share is binomial(p, i) binomial(m, j - i) / binomial(p + m, j).
fn bezier_table(p: usize, m: usize, table: &mut Vec<f64>) {
    table.resize((p + m + 1) * (p + 1), 0.0);
    for j in 0..=p + m {
        let scale = 1.0 / PASCAL[p + m][j];
        for i in j.saturating_sub(m)..=p.min(j) {
            table[j * (p + 1) + i] = scale * PASCAL[p][i] * PASCAL[m][j - i];
        }
    }
}

/// Removes the knot `low` `surplus` times, between the end of `out` and the piece `raised`. Each
/// round solves half of its points from the left and half from the right, and skips those
/// that a later round drops.
fn remove_surplus<const D: usize>(
    surplus: usize,
    low: f64,
    high: f64,
    out: &mut Spline<D>,
    raised: &mut [[f64; D]; MAX_ORDER],
) {
    let joint = out.points.len();
    let kept = joint - surplus.div_ceil(2);
    for round in 1..surplus {
        let start = joint - 1 - round;
        for i in start..(start + round.div_ceil(2)).min(kept) {
            let gain = (high - out.knots[i]) / (low - out.knots[i]);
            out.points[i] = mix(gain, out.points[i], 1.0 - gain, out.points[i - 1]);
        }
        for k in (surplus / 2 + 1..round + 1).rev() {
            let gain = (high - out.knots[start + k]) / (high - low);
            raised[k] = mix(gain, raised[k], 1.0 - gain, raised[k + 1]);
        }
    }
    out.points.truncate(kept);
}

/// Inserts the sorted `added`, which lie inside the domain, from left to right.
pub(super) fn insert<const D: usize>(source: &Spline<D>, added: &[f64], out: &mut Spline<D>) {
    let p = source.degree;
    let t = &source.knots[..];
    out.degree = p;
    out.knots.resize(t.len() + added.len(), 0.0);
    out.points.resize(source.points.len() + added.len(), [0.0; D]);
    let knots = &mut out.knots[..];
    let points = &mut out.points[..];
    // So many knots and points of the source have been copied to the result.
    let mut copied = 0;
    for (k, &x) in added.iter().enumerate() {
        while t[copied] <= x {
            knots[copied + k] = t[copied];
            points[copied + k] = source.points[copied];
            copied += 1;
        }
        let at = copied + k;
        knots[at] = x;
        points[at] = points[at - 1];
        for i in (at - p..at).rev() {
            let share = (x - knots[i]) / (t[i + p - k] - knots[i]);
            points[i] = mix(share, points[i], 1.0 - share, points[i - 1]);
        }
    }
    knots[copied + added.len()..].copy_from_slice(&t[copied..]);
    points[copied + added.len()..].copy_from_slice(&source.points[copied..]);
}
