//! A bundle as a linked list, from which a knot goes in time independent of its length.

use super::equations::{self, Equation};
use crate::bundle::{Bundle, Distance, Frame};
use crate::error::Result;
use crate::limits::{MAX_MAGNITUDE, MIN_WEIGHT};
use crate::memory;

/// A knot, with the step whose basis function starts there. The links run round a circle.
#[derive(Clone, Copy)]
struct Node {
    before: usize,
    after: usize,
    /// A bound on the error so far in the span that starts here.
    spent: f64,
}

pub(super) struct Chain<'a> {
    /// Holds the knots and points of the nodes, which keep their indices.
    bundle: Bundle,
    frame: &'a Frame,
    nodes: Vec<Node>,
    head: usize,
    len: usize,
    domain: (f64, f64),
    wraps: bool,
    clamped: [bool; 2],
    /// The nodes under the basis functions that a removal changes. The first `count` have
    /// equations, and the last of those goes.
    window: Vec<Equation>,
    count: usize,
    peak: usize,
    /// For each curve, how far each coordinate and then the weight moves, relative to the weight
    /// and in the frame. After those, the new points and weights until they are known to be valid.
    scratch: Vec<f64>,
}

impl<'a> Chain<'a> {
    /// `spent` is how far `bundle` already is from the original.
    pub(super) fn new(bundle: &Bundle, frame: &'a Frame, spent: Option<&Distance>) -> Result<Self> {
        let (basis, live) = (bundle.basis(), bundle.nodes());
        let node = |i: usize| Node {
            before: if i > live.start { i - 1 } else { live.end - 1 },
            after: if i + 1 < live.end { i + 1 } else { live.start },
            spent: spent
                .zip(basis.knots.get(i + 1))
                .map_or(0.0, |(spent, &next)| spent.over(basis.knots[i], next))
                .max(frame.floor()),
        };
        Ok(Self {
            nodes: memory::collect((0..live.end).map(node))?,
            window: memory::filled(2 * bundle.degree + 2, Equation::default())?,
            scratch: memory::filled((bundle.degree + 2) * bundle.width * (bundle.dim + 1), 0.0)?,
            bundle: bundle.try_clone()?,
            frame,
            head: live.start,
            len: live.len(),
            domain: basis.domain(),
            wraps: basis.wraps(),
            clamped: basis.clamped(),
            count: 0,
            peak: 0,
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
        self.count = self.bundle.degree + 3 - times;
        if self.wraps && (self.count > self.len || (node == self.head && times == 1)) {
            return None;
        }
        self.gather(node);
        self.peak = equations::set_up(&mut self.window, self.count, self.bundle.degree);
        if self.clamped[0] && self.window[0].node == self.head {
            self.window[0].sign = 0.0;
        }
        if self.clamped[1] && self.bundle.knots[self.nodes[node].after] == self.domain.1 {
            self.window[self.count - 1].sign = 0.0;
        }
        let worst = (0..self.bundle.width)
            .try_fold(0.0, |worst: f64, curve| self.change(curve).map(|change| worst.max(change)));
        worst.map(|change| change * self.frame.unit)
    }

    fn gather(&mut self, node: usize) {
        let (period, mut at, mut offset) = (self.domain.1 - self.domain.0, node, 0.0);
        for _ in 1..self.count {
            if at == self.head {
                offset -= period;
            }
            at = self.nodes[at].before;
        }
        for slot in &mut self.window[..self.count + self.bundle.degree] {
            (slot.node, slot.knot) = (at, self.bundle.knots[at] + offset);
            at = self.nodes[at].after;
            if at == self.head {
                offset += period;
            }
        }
    }

    /// Finds the moves of `curve`, and bounds their effect in units, as [`Distance`] does.
    /// `None` if there is no bound.
    fn change(&mut self, curve: usize) -> Option<f64> {
        let (net, width, scale) = (self.bundle.net(), self.bundle.width, self.frame.scale);
        let equations = &mut self.window[..self.count];
        let (mut mass, mut weight_jump) = (0.0, 0.0);
        for equation in equations.iter_mut() {
            equation.value = equation.multiplier * net.weight(equation.node * width + curve);
            mass += equation.value * equation.sign;
            weight_jump += equation.value;
        }
        // Between two clamped ends nothing may move, so the jumps must be zero already.
        let reach = 1.0 / if mass > 0.0 { mass } else { f64::MIN_POSITIVE };
        let (moves, weight_move) =
            self.scratch[curve * (net.dim + 1)..][..=net.dim].split_at_mut(net.dim);
        weight_move[0] = if net.weights.is_some() { weight_jump * reach } else { 0.0 };
        let (r, mut square) = (weight_move[0].abs(), 0.0);
        for (c, (slot, &(centre, half))) in moves.iter_mut().zip(&self.frame.axes).enumerate() {
            let term = |equation: &Equation| {
                equation.value
                    * (net.points[(equation.node * width + curve) * net.dim + c] * scale - centre)
            };
            let jump: f64 = equations.iter().map(term).sum();
            if mass <= 0.0 && jump != 0.0 {
                return None;
            }
            *slot = jump * reach;
            square += (slot.abs() + r * half).powi(2);
        }
        (r < 1.0 && square.is_finite()).then(|| square.sqrt() / (1.0 - r))
    }

    /// The knots that start the first and the last span that the last [`cost`](Self::cost) would
    /// change.
    pub(super) fn reach(&self) -> (f64, f64) {
        (self.window[0].knot, self.window[self.count + self.bundle.degree - 1].knot)
    }

    /// The most that is spent on any span that the last [`cost`](Self::cost) would change.
    pub(super) fn spent(&self) -> f64 {
        let spans = self.window[..self.count + self.bundle.degree].iter();
        spans.fold(0.0, |most, slot| self.nodes[slot.node].spent.max(most))
    }

    /// Carries out the removal that [`cost`](Self::cost) last set up, unless it would give a point
    /// or weight that is not valid.
    pub(super) fn remove(&mut self, cost: f64) -> bool {
        if !(0..self.bundle.width).all(|curve| self.stage(curve)) {
            return false;
        }
        let Bundle { width, dim, points, weights, degree, .. } = &mut self.bundle;
        let (kept, gone) = (&self.window[..self.count - 1], self.window[self.count - 1].node);
        let steps = self.scratch.chunks_exact(*width * (*dim + 1)).skip(1);
        for (equation, step) in kept.iter().zip(steps) {
            for (at, point) in (equation.node * *width..).zip(step.chunks_exact(*dim + 1)) {
                points[at * *dim..].iter_mut().zip(&point[..*dim]).for_each(|(slot, &x)| *slot = x);
                weights.get_mut(at).into_iter().for_each(|weight| *weight = point[*dim]);
            }
        }
        self.window[..self.count + *degree]
            .iter()
            .for_each(|slot| self.nodes[slot.node].spent += cost);
        let Node { before, after, spent } = self.nodes[gone];
        (self.nodes[before].after, self.nodes[after].before) = (after, before);
        self.nodes[before].spent = self.nodes[before].spent.max(spent);
        if gone == self.head {
            self.head = after;
        }
        self.len -= 1;
        true
    }

    /// Solves for the new points of `curve`, the weight first, and says whether they are valid.
    fn stage(&mut self, curve: usize) -> bool {
        let (net, width, frame) = (self.bundle.net(), self.bundle.width, self.frame);
        let (equations, stride, last) =
            (&mut self.window[..self.count], net.dim + 1, self.count - 1);
        let (moves, staged) = self.scratch.split_at_mut(width * stride);
        let mut valid = true;
        for c in (0..stride).rev() {
            let (shift, centre) =
                (moves[curve * stride + c], frame.axes.get(c).map_or(0.0, |axis| axis.0));
            let is_weight = c == net.dim;
            for equation in equations.iter_mut() {
                let at = equation.node * width + curve;
                let value = if is_weight {
                    1.0
                } else {
                    net.points[at * net.dim + c] * frame.scale - centre
                };
                equation.value = net.weight(at) * (value - shift * equation.sign);
            }
            if !is_weight || net.weights.is_some() {
                equations::solve(equations, self.peak);
            }
            for i in 0..last {
                let point = &mut staged[(i * width + curve) * stride..][..stride];
                let value = equations[i + usize::from(i >= self.peak)].value;
                point[c] =
                    if is_weight { value } else { (value / point[net.dim] + centre) * frame.unit };
                valid &= if is_weight {
                    (MIN_WEIGHT..=MAX_MAGNITUDE).contains(&value)
                } else {
                    point[c].abs() <= MAX_MAGNITUDE
                };
            }
            if !valid {
                return false;
            }
        }
        // A clamped end point keeps its bits.
        for (from, to) in
            [(0, 0), (last, last - 1)].into_iter().filter(|&(from, _)| equations[from].sign == 0.0)
        {
            let (at, point) = (
                equations[from].node * width + curve,
                &mut staged[(to * width + curve) * stride..],
            );
            point[..net.dim].copy_from_slice(net.point(at));
            point[net.dim] = net.weight(at);
        }
        true
    }

    pub(super) fn to_bundle(&self) -> Result<Bundle> {
        let mut live = memory::with_capacity(self.len)?;
        let order = std::iter::successors(Some(self.head), |&at| Some(self.nodes[at].after));
        live.extend(order.take(self.len).map(|at| (self.bundle.knots[at], at)));
        self.bundle.of_nodes(&live)
    }
}
