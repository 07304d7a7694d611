//! Removing knots one at a time, each with the least change to the control points.
//!
//! Removing a knot x inverts Boehm's rule, Q(i) = a(i) P(i) + (1 - a(i)) P(i - 1), which has one
//! equation more than unknowns. Alternating multipliers l(i) cancel the unknowns and leave the
//! jump J = sum of l(i) Q(i). Moving every Q(i) by the same amount, |J| / sum of |l(i)|, is the
//! smallest change in the maximum norm that makes the equations agree (Lyche and Mørken). The
//! unknowns are then solved from both ends towards the largest multiplier, the stable way.

use super::Bundle;
use super::distance::{Distance, Frame};
use crate::error::Result;
use crate::limits::{MAX_MAGNITUDE, MAX_ORDER, MIN_WEIGHT};
use crate::memory;

/// A knot, with the step whose basis function starts there. The links run round a circle.
#[derive(Clone, Copy)]
struct Node {
    before: usize,
    after: usize,
    /// A bound on the error so far in the span that starts here.
    spent: f64,
}

/// A bundle as a linked list, so that a removal takes time independent of its length.
pub(super) struct Chain<'a> {
    /// Holds the knots and points of the nodes, which keep their indices.
    bundle: Bundle,
    frame: &'a Frame,
    nodes: Vec<Node>,
    head: usize,
    count: usize,
    domain: (f64, f64),
    wraps: bool,
    clamped: [bool; 2],
    window: Window,
    /// The new points and weights of the window, until they are known to be valid.
    staged: Vec<f64>,
}

/// The equations of one removal.
struct Window {
    /// The nodes under the basis functions that change. The first `last + 1` have equations.
    nodes: [usize; 2 * MAX_ORDER],
    knots: [f64; 2 * MAX_ORDER],
    last: usize,
    /// a(i) and 1 - a(i).
    shares: [(f64, f64); MAX_ORDER + 1],
    multipliers: [f64; MAX_ORDER + 1],
    /// The equation with the largest multiplier.
    peak: usize,
    /// Whether the first and the last equation hold a clamped end point, which must not move.
    pinned: [bool; 2],
}

impl Window {
    fn is_pinned(&self, i: usize) -> bool {
        (i == 0 && self.pinned[0]) || (i == self.last && self.pinned[1])
    }

    /// Turns the `last + 1` consistent right-hand sides in `values` into the `last` unknowns.
    fn solve(&self, values: &mut [f64]) {
        for i in 1..self.peak {
            values[i] = (values[i] - self.shares[i].1 * values[i - 1]) / self.shares[i].0;
        }
        for i in (self.peak + 1..self.last).rev() {
            values[i] = (values[i] - self.shares[i].0 * values[i + 1]) / self.shares[i].1;
        }
        values.copy_within(self.peak + 1..=self.last, self.peak);
    }
}

impl<'a> Chain<'a> {
    /// `spent` is how far `bundle` already is from the original.
    pub(super) fn new(bundle: &Bundle, frame: &'a Frame, spent: Option<&Distance>) -> Result<Self> {
        let (basis, live) = (bundle.basis(), bundle.nodes());
        let nodes = memory::collect((0..live.end).map(|i| {
            Node {
                before: if i > live.start { i - 1 } else { live.end - 1 },
                after: if i + 1 < live.end { i + 1 } else { live.start },
                spent: spent
                    .zip(basis.knots.get(i + 1))
                    .map_or(0.0, |(spent, &next)| spent.over(basis.knots[i], next))
                    .max(frame.floor()),
            }
        }))?;
        let window = Window {
            nodes: [0; 2 * MAX_ORDER],
            knots: [0.0; 2 * MAX_ORDER],
            last: 0,
            shares: [(0.0, 0.0); MAX_ORDER + 1],
            multipliers: [0.0; MAX_ORDER + 1],
            peak: 0,
            pinned: [false; 2],
        };
        Ok(Self {
            staged: memory::filled((bundle.degree + 1) * bundle.width * (bundle.dim + 1), 0.0)?,
            bundle: bundle.pick(basis, |i| i)?,
            frame,
            nodes,
            head: live.start,
            count: live.len(),
            domain: basis.domain(),
            wraps: basis.wraps(),
            clamped: basis.clamped(),
            window,
        })
    }

    /// The next copy of the knot at `node`, if it has one.
    pub(super) fn twin(&self, node: usize) -> Option<usize> {
        let after = self.nodes[node].after;
        (after > node && self.bundle.knots[after] == self.bundle.knots[node]).then_some(after)
    }

    /// Sets up the removal of `node`, the first copy of its knot, and bounds the change.
    /// `None` if it cannot go: the last copy of a seam, or equations that overlap round a period.
    pub(super) fn cost(&mut self, node: usize) -> Option<f64> {
        let times = std::iter::successors(Some(node), |&at| self.twin(at)).count();
        let last = self.bundle.degree + 2 - times;
        if self.wraps && (last >= self.count || (node == self.head && times == 1)) {
            return None;
        }
        self.gather(node, last);
        self.set_equations();
        let worst = (0..self.bundle.width)
            .map(|curve| self.change(curve))
            .try_fold(0.0, |worst: f64, change| (change >= 0.0).then(|| worst.max(change)));
        worst.map(|change| change * self.frame.unit)
    }

    fn gather(&mut self, node: usize, last: usize) {
        let (window, period) = (&mut self.window, self.domain.1 - self.domain.0);
        let (mut at, mut turns) = (node, 0.0);
        for _ in 0..last {
            turns -= f64::from(at == self.head);
            at = self.nodes[at].before;
        }
        for i in 0..=last + self.bundle.degree {
            (window.nodes[i], window.knots[i]) = (at, self.bundle.knots[at] + turns * period);
            at = self.nodes[at].after;
            turns += f64::from(at == self.head);
        }
        window.last = last;
        let ends_next = self.bundle.knots[self.nodes[node].after] == self.domain.1;
        window.pinned =
            [self.clamped[0] && window.nodes[0] == self.head, self.clamped[1] && ends_next];
    }

    fn set_equations(&mut self) {
        let Window { knots, last, shares, multipliers, peak, .. } = &mut self.window;
        let (last, x) = (*last, knots[*last]);
        (shares[0], shares[last]) = ((1.0, 0.0), (0.0, 1.0));
        for i in 1..last {
            let (left, right) = (knots[i], knots[i + self.bundle.degree + 1]);
            shares[i] = ((x - left) / (right - left), (right - x) / (right - left));
        }
        *peak = (0..last).find(|&i| shares[i].0 <= shares[i + 1].1).unwrap_or(last);
        multipliers[*peak] = 1.0;
        for i in (0..*peak).rev() {
            multipliers[i] = -multipliers[i + 1] * (shares[i + 1].1 / shares[i].0);
        }
        for i in *peak..last {
            multipliers[i + 1] = -multipliers[i] * (shares[i].0 / shares[i + 1].1);
        }
    }

    /// The weight of equation `i` of `curve`.
    fn weight(&self, curve: usize, i: usize) -> f64 {
        self.bundle
            .weights
            .get(self.window.nodes[i] * self.bundle.width + curve)
            .copied()
            .unwrap_or(1.0)
    }

    /// Coordinate `c` of equation `i` of `curve`, in the frame.
    fn coordinate(&self, curve: usize, i: usize, c: usize) -> f64 {
        let point = self.window.nodes[i] * self.bundle.width + curve;
        self.bundle.points[point * self.bundle.dim + c] * (1.0 / self.frame.unit)
            - self.frame.axes[c].0
    }

    /// The move, relative to its weight, that each free equation of `curve` makes for the jump in
    /// `value`, before the sign of its multiplier.
    fn shift(&self, curve: usize, value: impl Fn(usize) -> f64) -> f64 {
        let (mut jump, mut mass) = (0.0, 0.0);
        for i in 0..=self.window.last {
            let pull = self.window.multipliers[i] * self.weight(curve, i);
            jump += pull * value(i);
            mass += if self.window.is_pinned(i) { 0.0 } else { pull.abs() };
        }
        if mass > 0.0 {
            jump / mass
        } else if jump == 0.0 {
            0.0
        } else {
            f64::INFINITY
        }
    }

    fn weight_shift(&self, curve: usize) -> f64 {
        if self.bundle.weights.is_empty() { 0.0 } else { self.shift(curve, |_| 1.0) }
    }

    /// A bound, in units, on how far `curve` moves, as in [`distance`](super::distance).
    fn change(&self, curve: usize) -> f64 {
        let r = self.weight_shift(curve).abs();
        if r >= 1.0 {
            return f64::INFINITY;
        }
        let reach = |c: usize| {
            self.shift(curve, |i| self.coordinate(curve, i, c)).abs() + r * self.frame.axes[c].1
        };
        (0..self.bundle.dim).map(|c| reach(c).powi(2)).sum::<f64>().sqrt() / (1.0 - r)
    }

    /// The most that is spent on any span that the last [`cost`](Self::cost) would change.
    pub(super) fn spent(&self) -> f64 {
        self.window.nodes[..=self.window.last + self.bundle.degree]
            .iter()
            .fold(0.0, |most, &node| self.nodes[node].spent.max(most))
    }

    /// Carries out the removal that [`cost`](Self::cost) last set up, unless it would give a point
    /// or weight that is not valid.
    pub(super) fn remove(&mut self, cost: f64) -> bool {
        if !(0..self.bundle.width).all(|curve| self.stage(curve)) {
            return false;
        }
        let (window, width, dim) = (&self.window, self.bundle.width, self.bundle.dim);
        let gone = window.nodes[window.last];
        for (i, step) in self.staged.chunks_exact(width * (dim + 1)).take(window.last).enumerate() {
            let to = window.nodes[i] * width;
            if i + 1 == window.last && window.pinned[1] {
                self.bundle
                    .points
                    .copy_within(gone * width * dim..(gone + 1) * width * dim, to * dim);
                if !self.bundle.weights.is_empty() {
                    self.bundle.weights.copy_within(gone * width..(gone + 1) * width, to);
                }
            } else if !window.is_pinned(i) {
                for (at, point) in (to..).zip(step.chunks_exact(dim + 1)) {
                    self.bundle.points[at * dim..][..dim].copy_from_slice(&point[..dim]);
                    self.bundle
                        .weights
                        .get_mut(at)
                        .into_iter()
                        .for_each(|weight| *weight = point[dim]);
                }
            }
        }
        window.nodes[..=window.last + self.bundle.degree]
            .iter()
            .for_each(|&node| self.nodes[node].spent += cost);
        let Node { before, after, spent } = self.nodes[gone];
        (self.nodes[before].after, self.nodes[after].before) = (after, before);
        self.nodes[before].spent = self.nodes[before].spent.max(spent);
        if gone == self.head {
            self.head = after;
        }
        self.count -= 1;
        true
    }

    /// Solves for the new points of `curve`, and says whether they are valid.
    fn stage(&mut self, curve: usize) -> bool {
        let (last, width, dim) = (self.window.last, self.bundle.width, self.bundle.dim);
        let solve = |chain: &Self, shift: f64, value: &dyn Fn(usize) -> f64, values: &mut [f64]| {
            for (i, slot) in values[..=last].iter_mut().enumerate() {
                let step = if chain.window.is_pinned(i) {
                    0.0
                } else {
                    shift * chain.window.multipliers[i].signum()
                };
                *slot = chain.weight(curve, i) * (value(i) - step);
            }
            chain.window.solve(values);
        };
        let [mut weights, mut values] = [[1.0; MAX_ORDER + 1]; 2];
        if !self.bundle.weights.is_empty() {
            solve(self, self.weight_shift(curve), &|_| 1.0, &mut weights);
        }
        if !weights[..last].iter().all(|weight| (MIN_WEIGHT..=MAX_MAGNITUDE).contains(weight)) {
            return false;
        }
        let mut valid = true;
        for c in 0..dim {
            let coordinate = |i: usize| self.coordinate(curve, i, c);
            solve(self, self.shift(curve, coordinate), &coordinate, &mut values);
            for i in 0..last {
                let point = &mut self.staged[(i * width + curve) * (dim + 1)..];
                (point[c], point[dim]) =
                    ((values[i] / weights[i] + self.frame.axes[c].0) * self.frame.unit, weights[i]);
                valid &= point[c].abs() <= MAX_MAGNITUDE;
            }
        }
        valid
    }

    pub(super) fn to_bundle(&self) -> Result<Bundle> {
        let live = std::iter::successors(Some(self.head), |&at| Some(self.nodes[at].after))
            .take(self.count);
        self.bundle.of_nodes(&memory::collect(live.map(|at| (self.bundle.knots[at], at)))?)
    }
}
