//! The equations of one knot removal.
//!
//! Removing a knot inverts Boehm's rule, Q(i) = a(i) P(i) + (1 - a(i)) P(i - 1), which has one
//! equation more than unknowns. Alternating multipliers l(i) cancel the unknowns and leave the
//! jump J = sum of l(i) Q(i). Moving every Q(i) by the same amount, |J| / sum of |l(i)|, is the
//! smallest change in the maximum norm that makes the equations agree (Lyche and Mørken). The
//! unknowns are then solved from both ends towards the largest multiplier, the stable way.

/// One equation, for one curve of the bundle at a time.
#[derive(Clone, Copy, Default)]
pub(super) struct Equation {
    /// The node whose column is Q(i), and its knot.
    pub(super) node: usize,
    pub(super) knot: f64,
    /// a(i) and 1 - a(i).
    shares: (f64, f64),
    pub(super) multiplier: f64,
    /// Which way Q(i) moves: 1, -1, or 0 for a clamped end point.
    pub(super) sign: f64,
    /// Right-hand sides on the way in, and unknowns on the way out.
    pub(super) value: f64,
}

/// Sets up the first `count` of `window`, whose last holds the knot to remove. The nodes after
/// them lend their knots. Returns the equation with the largest multiplier.
#[inline(always)]
pub(super) fn set_up(window: &mut [Equation], count: usize, degree: usize) -> usize {
    let (last, x) = (count - 1, window[count - 1].knot);
    (window[0].shares, window[last].shares) = ((1.0, 0.0), (0.0, 1.0));
    for i in 1..last {
        let (left, right) = (window[i].knot, window[i + degree + 1].knot);
        window[i].shares = ((x - left) / (right - left), (right - x) / (right - left));
    }
    let equations = &mut window[..count];
    let peak =
        equations.windows(2).position(|pair| pair[0].shares.0 <= pair[1].shares.1).unwrap_or(last);
    (equations[peak].multiplier, equations[peak].sign) = (1.0, 1.0);
    let mut follow = |from: usize, to: usize, ratio: fn(&Equation, &Equation) -> f64| {
        let (known, new) = (equations[from], &mut equations[to]);
        (new.multiplier, new.sign) = (-known.multiplier * ratio(&known, new), -known.sign);
    };
    (0..peak).rev().for_each(|i| follow(i + 1, i, |known, new| known.shares.1 / new.shares.0));
    (peak..last).for_each(|i| follow(i, i + 1, |known, new| known.shares.0 / new.shares.1));
    peak
}

/// Turns the consistent right-hand sides of `equations` into their unknowns. The value at `peak`
/// is then spare: the unknowns are those before and after it.
#[inline(always)]
pub(super) fn solve(equations: &mut [Equation], peak: usize) {
    for i in 1..peak {
        let Equation { shares, value, .. } = equations[i];
        equations[i].value = (value - shares.1 * equations[i - 1].value) / shares.0;
    }
    for i in (peak + 1..equations.len() - 1).rev() {
        let Equation { shares, value, .. } = equations[i];
        equations[i].value = (value - shares.0 * equations[i + 1].value) / shares.1;
    }
}
