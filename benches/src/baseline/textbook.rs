//! Piegl and Tiller's degree elevation, and Boehm's knot insertion.

use super::{Spline, mix};

const ROOM: usize = 27;

/// Takes one span at a time: cuts it out as a Bézier piece, raises that, and removes again the
/// knots that the cut put at its left end.
pub(super) fn elevate<const D: usize>(
    source: &Spline<D>,
    m: usize,
    table: &mut Vec<f64>,
    out: &mut Spline<D>,
) {
    let (p, q, t) = (source.degree, source.degree + m, &source.knots[..]);
    bezier_table(p, m, table);
    out.degree = q;
    out.knots.clear();
    out.knots.resize(q + 1, t[0]);
    out.points.clear();
    out.points.push(source.points[0]);
    let (mut piece, mut next, mut raised) = ([[0.0; D]; ROOM], [[0.0; D]; ROOM], [[0.0; D]; ROOM]);
    piece[..=p].copy_from_slice(&source.points[..=p]);
    let (mut span, mut surplus) = (p, 0);
    while span + 1 < t.len() {
        let (low, high) = (t[span], t[span + 1]);
        let times = t[span + 1..].iter().take_while(|&&knot| knot == high).count();
        let missing = p.saturating_sub(times);
        let mut shares = [0.0; ROOM];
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
        // Removal drops the first half of the surplus points unread.
        let first = (surplus + 2) / 2;
        for (j, point) in raised.iter_mut().enumerate().take(q + 1).skip(first) {
            let terms = j.saturating_sub(m)..p.min(j) + 1;
            *point = terms.fold([0.0; D], |sum, i| mix(1.0, sum, table[j * (p + 1) + i], piece[i]));
        }
        remove(surplus, (low, high), out, &mut raised);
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

/// binomial(p, i) binomial(m, j - i) / binomial(p + m, j), at `j * (p + 1) + i`.
fn bezier_table(p: usize, m: usize, table: &mut Vec<f64>) {
    const PASCAL: [[f64; ROOM]; ROOM] = {
        let (mut rows, mut i) = ([[0.0; ROOM]; ROOM], 0);
        while i < ROOM * ROOM {
            let (n, k) = (i / ROOM, i % ROOM);
            rows[n][k] = if k == 0 {
                1.0
            } else if n == 0 {
                0.0
            } else {
                rows[n - 1][k - 1] + rows[n - 1][k]
            };
            i += 1;
        }
        rows
    };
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
fn remove<const D: usize>(
    surplus: usize,
    (low, high): (f64, f64),
    out: &mut Spline<D>,
    raised: &mut [[f64; D]; ROOM],
) {
    let (joint, kept) = (out.points.len(), out.points.len() - surplus.div_ceil(2));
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
    let (p, t) = (source.degree, &source.knots[..]);
    out.degree = p;
    out.knots.resize(t.len() + added.len(), 0.0);
    out.points.resize(source.points.len() + added.len(), [0.0; D]);
    let (knots, points) = (&mut out.knots[..], &mut out.points[..]);
    let mut passed = 0;
    for (k, &x) in added.iter().enumerate() {
        while t[passed] <= x {
            (knots[passed + k], points[passed + k]) = (t[passed], source.points[passed]);
            passed += 1;
        }
        let at = passed + k;
        (knots[at], points[at]) = (x, points[at - 1]);
        for i in (at - p..at).rev() {
            let share = (x - knots[i]) / (t[i + p - k] - knots[i]);
            points[i] = mix(share, points[i], 1.0 - share, points[i - 1]);
        }
    }
    knots[passed + added.len()..].copy_from_slice(&t[passed..]);
    points[passed + added.len()..].copy_from_slice(&source.points[passed..]);
}
