//! A bundle as a linked list, from which a knot goes in time independent of its length.

use super::equations::{self, Equation};
use crate::operations::bundle::{BoundingBox, Bundle, Distance, LoopSizes, for_kind};
use crate::support::error::Result;
use crate::support::limits::{MAX_MAGNITUDE, MIN_WEIGHT};
use crate::support::memory;

/// A knot, with the column whose basis function starts there. The links run round a circle.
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
    bounding_box: &'a BoundingBox,
    nodes: Vec<Node>,
    head: usize,
    len: usize,
    domain: (f64, f64),
    wraps: bool,
    clamped: [bool; 2],
    keeps_tangents: bool,
    /// The nodes under the basis functions that a removal changes. The first `count` have
    /// equations, and the last of those goes.
    window: Vec<Equation>,
    count: usize,
    peak: usize,
    /// For each curve, how far each coordinate and then the weight moves, relative to the weight
    /// and in the bounding box. After those, the new points and weights until they are known to be valid.
    scratch: Vec<f64>,
}

impl<'a> Chain<'a> {
    /// `spent` is how far `bundle` already is from the original.
    pub(super) fn new(
        bundle: &Bundle,
        bounding_box: &'a BoundingBox,
        spent: Option<&Distance>,
        keeps_tangents: bool,
    ) -> Result<Self> {
        let (basis, live) = (bundle.basis(), bundle.nodes());
        let node = |i: usize| Node {
            before: if i > live.start { i - 1 } else { live.end - 1 },
            after: if i + 1 < live.end { i + 1 } else { live.start },
            spent: spent
                .zip(basis.knots.get(i + 1))
                .map_or(0.0, |(spent, &next)| spent.over(basis.knots[i], next))
                .max(bounding_box.floor()),
        };
        Ok(Self {
            nodes: memory::collect((0..live.end).map(node))?,
            window: memory::filled(2 * bundle.degree + 2, Equation::default())?,
            scratch: memory::filled((bundle.degree + 2) * bundle.width * (bundle.dim + 1), 0.0)?,
            bundle: bundle.try_clone()?,
            bounding_box,
            head: live.start,
            len: live.len(),
            domain: basis.domain(),
            wraps: basis.wraps(),
            clamped: basis.clamped(),
            keeps_tangents,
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
        for_kind!(kind = self.bundle.kind() => self.cost_of(kind, node))
    }

    #[inline(always)]
    fn cost_of(&mut self, kind: LoopSizes, node: usize) -> Option<f64> {
        let times = std::iter::successors(Some(node), |&at| self.twin(at)).count();
        self.count = kind.degree + 3 - times;
        if self.wraps && (self.count > self.len || (node == self.head && times == 1)) {
            return None;
        }
        self.gather(kind.degree, node);
        self.peak = equations::set_up(&mut self.window, self.count, kind.degree);
        if self.clamped[0] && self.window[0].node == self.head {
            self.window[0].sign = 0.0;
        }
        if self.clamped[1] && self.bundle.knots[self.nodes[node].after] == self.domain.1 {
            self.window[self.count - 1].sign = 0.0;
        }
        if self.keeps_tangents {
            self.hold_tangents();
        }
        let mut worst = 0.0_f64;
        for curve in 0..kind.width {
            worst = worst.max(self.change(kind, curve)?);
        }
        Some(worst * self.bounding_box.unit)
    }

    /// Holds the point on each end and on each other joint, and its neighbours.
    fn hold_tangents(&mut self) {
        let (p, count) = (self.bundle.degree, self.count);
        let (knot, last) = (self.window[count - 1].knot, self.window[count + p - 1]);
        let beyond = self.bundle.knots[self.nodes[last.node].after] == self.bundle.knots[last.node];
        // Whether the p knots from `from` are one knot. The point before them then lies on the spline.
        let is_joint = |window: &[Equation], from: usize| {
            let own = window[from].knot;
            let is_end = !self.wraps && (own == self.domain.0 || own == self.domain.1);
            let is_run = window
                .get(from + p - 1)
                .filter(|_| from < count + 1)
                .map_or(beyond && own == last.knot, |end| end.knot == own);
            own != knot && is_run && (p > 1 || is_end)
        };
        for i in (0..count).filter(|_| p > 0) {
            if (i..(i + 3).min(count + p)).any(|from| is_joint(&self.window, from)) {
                self.window[i].sign = 0.0;
            }
        }
    }

    #[inline(always)]
    fn gather(&mut self, degree: usize, node: usize) {
        let (period, mut at, mut offset) = (self.domain.1 - self.domain.0, node, 0.0);
        for _ in 1..self.count {
            if at == self.head {
                offset -= period;
            }
            at = self.nodes[at].before;
        }
        for slot in &mut self.window[..self.count + degree] {
            (slot.node, slot.knot) = (at, self.bundle.knots[at] + offset);
            at = self.nodes[at].after;
            if at == self.head {
                offset += period;
            }
        }
    }

    /// Finds the moves of `curve`, and bounds their effect in units, as [`Distance`] does.
    /// `None` if there is no bound.
    #[inline(always)]
    fn change(&mut self, kind: LoopSizes, curve: usize) -> Option<f64> {
        let (net, width, scale) =
            (kind.net(self.bundle.net()), kind.width, self.bounding_box.scale);
        let equations = &mut self.window[..self.count];
        let (mut mass, mut weight_jump) = (0.0, 0.0);
        for equation in equations.iter_mut() {
            equation.value = equation.multiplier * net.weight(equation.node * width + curve);
            mass += equation.value * equation.sign;
            weight_jump += equation.value;
        }
        // Where nothing may move, the jumps must be zero already: between two clamped ends exactly,
        // and among held tangents to rounding.
        let size: f64 = equations.iter().map(|equation| equation.value.abs()).sum();
        let slack = if self.keeps_tangents && self.count > 2 {
            self.bounding_box.rounding * size
        } else {
            0.0
        };
        let reach = if mass > 0.0 { 1.0 / mass } else { 0.0 };
        if mass <= 0.0 && net.weights.is_some() && weight_jump.abs() > slack {
            return None;
        }
        let (moves, weight_move) =
            self.scratch[curve * (net.dim + 1)..][..=net.dim].split_at_mut(net.dim);
        weight_move[0] = if net.weights.is_some() { weight_jump * reach } else { 0.0 };
        let (r, mut square) = (weight_move[0].abs(), 0.0);
        for (c, (slot, &(centre, half))) in
            moves.iter_mut().zip(&self.bounding_box.axes).enumerate()
        {
            let term = |equation: &Equation| {
                equation.value
                    * (net.points[(equation.node * width + curve) * net.dim + c] * scale - centre)
            };
            let jump: f64 = equations.iter().map(term).sum();
            if mass <= 0.0 && jump.abs() > slack {
                return None;
            }
            *slot = jump * reach;
            square += (slot.abs() + r * half).powi(2);
        }
        (r < 1.0 && square.is_finite()).then(|| square.sqrt() / (1.0 - r))
    }

    /// How many derivatives the knot of the last [`cost`](Self::cost) leaves continuous.
    pub(super) fn continuity(&self) -> usize {
        self.count.saturating_sub(3)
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
        for_kind!(kind = self.bundle.kind() => self.remove_of(kind, cost))
    }

    #[inline(always)]
    fn remove_of(&mut self, kind: LoopSizes, cost: f64) -> bool {
        for curve in 0..kind.width {
            if !self.stage(kind, curve) {
                return false;
            }
        }
        let (Bundle { points, weights, .. }, LoopSizes { width, dim, degree, .. }) =
            (&mut self.bundle, kind);
        let (kept, gone) = (&self.window[..self.count - 1], self.window[self.count - 1].node);
        let columns = self.scratch.chunks_exact(width * (dim + 1)).skip(1);
        for (equation, column) in kept.iter().zip(columns) {
            for (at, point) in (equation.node * width..).zip(column.chunks_exact(dim + 1)) {
                points[at * dim..].iter_mut().zip(&point[..dim]).for_each(|(slot, &x)| *slot = x);
                weights.get_mut(at).into_iter().for_each(|weight| *weight = point[dim]);
            }
        }
        self.window[..self.count + degree]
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
    #[inline(always)]
    fn stage(&mut self, kind: LoopSizes, curve: usize) -> bool {
        let (net, width, bounding_box) =
            (kind.net(self.bundle.net()), kind.width, self.bounding_box);
        let (equations, stride, last) =
            (&mut self.window[..self.count], net.dim + 1, self.count - 1);
        let (moves, staged) = self.scratch.split_at_mut(width * stride);
        let mut valid = true;
        for c in (0..stride).rev() {
            let (shift, centre) =
                (moves[curve * stride + c], bounding_box.axes.get(c).map_or(0.0, |axis| axis.0));
            let is_weight = c == net.dim;
            for equation in equations.iter_mut() {
                let at = equation.node * width + curve;
                let value = if is_weight {
                    1.0
                } else {
                    net.points[at * net.dim + c] * bounding_box.scale - centre
                };
                equation.value = net.weight(at) * (value - shift * equation.sign);
            }
            if !is_weight || net.weights.is_some() {
                equations::solve(equations, self.peak);
            }
            for i in 0..last {
                let point = &mut staged[(i * width + curve) * stride..][..stride];
                let value = equations[i + usize::from(i >= self.peak)].value;
                point[c] = if is_weight {
                    value
                } else {
                    (value / point[net.dim] + centre) * bounding_box.unit
                };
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
