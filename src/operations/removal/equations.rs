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
    /// a(i), the share of P(i).
    own_share: f64,
    /// 1 - a(i), the share of P(i - 1).
    previous_share: f64,
    /// l(i).
    pub(super) multiplier: f64,
    /// Which way Q(i) moves: 1, -1, or 0 for a point that is held.
    pub(super) sign: f64,
    /// The right-hand side on the way in, and an unknown on the way out.
    pub(super) value: f64,
}

/// Sets up the first `count` of `window`, whose last holds the knot to remove. The nodes after
/// them lend their knots. Returns the index of the equation with the largest multiplier.
#[inline(always)]
pub(super) fn set_up(window: &mut [Equation], count: usize, degree: usize) -> usize {
    let last = count - 1;
    let x = window[last].knot;
    window[0].own_share = 1.0;
    window[0].previous_share = 0.0;
    window[last].own_share = 0.0;
    window[last].previous_share = 1.0;
    for i in 1..last {
        let left = window[i].knot;
        let right = window[i + degree + 1].knot;
        window[i].own_share = (x - left) / (right - left);
        window[i].previous_share = (right - x) / (right - left);
    }

    // P(i) cancels if l(i) a(i) + l(i + 1) (1 - a(i + 1)) = 0. The multipliers so grow up to a peak and
    // then shrink, and starting there keeps them all at most 1.
    let equations = &mut window[..count];
    let stops_growing = |pair: &[Equation]| pair[0].own_share <= pair[1].previous_share;
    let peak = equations.windows(2).position(stops_growing).unwrap_or(last);
    equations[peak].multiplier = 1.0;
    equations[peak].sign = 1.0;
    for i in (0..peak).rev() {
        let known = equations[i + 1];
        let new = &mut equations[i];
        new.multiplier = -known.multiplier * (known.previous_share / new.own_share);
        new.sign = -known.sign;
    }
    for i in peak..last {
        let known = equations[i];
        let new = &mut equations[i + 1];
        new.multiplier = -known.multiplier * (known.own_share / new.previous_share);
        new.sign = -known.sign;
    }
    peak
}

/// Turns the consistent right-hand sides of `equations` into their unknowns. The value at `peak`
/// is then spare: the unknowns are those before and after it.
#[inline(always)]
pub(super) fn solve(equations: &mut [Equation], peak: usize) {
    for i in 1..peak {
        let Equation { own_share, previous_share, value, .. } = equations[i];
        equations[i].value = (value - previous_share * equations[i - 1].value) / own_share;
    }
    for i in (peak + 1..equations.len() - 1).rev() {
        let Equation { own_share, previous_share, value, .. } = equations[i];
        equations[i].value = (value - own_share * equations[i + 1].value) / previous_share;
    }
}
