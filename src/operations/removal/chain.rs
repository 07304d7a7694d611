//! A bundle as a linked list, from which a knot goes in time independent of its length.

use super::equations::{self, Equation};
use crate::basis::Span;
use crate::operations::bundle::{BoundingBox, Bundle, KnotColumn, LoopSizes, for_kind};
use crate::operations::gate::Distance;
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

/// A bundle whose knots are being removed. Each removal is first [prepared](Self::prepare), which gives
/// its cost, and then [carried out](Self::remove) or not.
pub(super) struct Chain<'a> {
    /// Holds the knots and points of the nodes, which keep their indices.
    bundle: Bundle,
    bounding_box: &'a BoundingBox,
    nodes: Vec<Node>,
    /// The first node that is left, and how many are.
    head: usize,
    len: usize,
    domain: Span,
    wraps: bool,
    /// Whether the start and the end are clamped.
    clamped: [bool; 2],
    keeps_tangents: bool,
    /// The nodes under the basis functions that the prepared removal changes. The first `count` have
    /// equations, and the last of those goes.
    window: Vec<Equation>,
    count: usize,
    /// The equation with the largest multiplier.
    peak: usize,
    /// For each curve, how far each coordinate and then the weight moves, relative to the weight and in
    /// the units of the bounding box.
    moves: Vec<f64>,
    /// The new columns, each point followed by its weight, until all are known to be valid.
    staged: Vec<f64>,
}

impl<'a> Chain<'a> {
    /// `spent` is how far `bundle` already is from the original.
    pub(super) fn new(
        bundle: &Bundle,
        bounding_box: &'a BoundingBox,
        spent: Option<&Distance>,
        keeps_tangents: bool,
    ) -> Result<Self> {
        let basis = bundle.basis();
        let live = bundle.nodes();
        let spent_after = |i: usize| match (spent, basis.knots.get(i + 1)) {
            (Some(spent), Some(&next)) => spent.over(basis.knots[i], next),
            _ => 0.0,
        };
        let node = |i: usize| Node {
            before: if i > live.start { i - 1 } else { live.end - 1 },
            after: if i + 1 < live.end { i + 1 } else { live.start },
            spent: spent_after(i).max(bounding_box.floor()),
        };
        let (start, end) = basis.domain();
        let values_per_column = bundle.width * (bundle.dim + 1);
        Ok(Self {
            bundle: bundle.try_clone()?,
            bounding_box,
            nodes: memory::collect((0..live.end).map(node))?,
            head: live.start,
            len: live.len(),
            domain: Span { start, end },
            wraps: basis.wraps(),
            clamped: basis.clamped(),
            keeps_tangents,
            window: memory::filled(2 * bundle.degree + 2, Equation::default())?,
            count: 0,
            peak: 0,
            moves: memory::filled(values_per_column, 0.0)?,
            staged: memory::filled((bundle.degree + 1) * values_per_column, 0.0)?,
        })
    }

    /// The next copy of the knot at `node`, if it has one.
    pub(super) fn next_copy(&self, node: usize) -> Option<usize> {
        let after = self.nodes[node].after;
        (after > node && self.bundle.knots[after] == self.bundle.knots[node]).then_some(after)
    }

    /// Sets up the removal of `node`, the first copy of its knot, and returns its cost: a bound on the
    /// change. `None` if it cannot go, as the last copy of a seam or where the equations would overlap
    /// round a period.
    pub(super) fn prepare(&mut self, node: usize) -> Option<f64> {
        for_kind!(sizes = self.bundle.kind() => self.prepare_sized(sizes, node))
    }

    /// [`prepare`](Self::prepare), for loop sizes that may be constants.
    #[inline(always)]
    fn prepare_sized(&mut self, sizes: LoopSizes, node: usize) -> Option<f64> {
        let copies = std::iter::successors(Some(node), |&at| self.next_copy(at)).count();
        self.count = sizes.degree + 3 - copies;
        if self.wraps && (self.count > self.len || (node == self.head && copies == 1)) {
            return None;
        }
        self.fill_window(sizes.degree, node);
        self.peak = equations::set_up(&mut self.window, self.count, sizes.degree);
        self.hold_clamped_ends(node);
        if self.keeps_tangents && sizes.degree > 0 {
            self.hold_tangents();
        }
        let mut worst = 0.0_f64;
        for curve in 0..sizes.width {
            worst = worst.max(self.find_moves(sizes, curve)?);
        }
        Some(worst * self.bounding_box.unit)
    }

    /// Puts the nodes round `node` in the window. Knots across the seam are shifted by the period.
    #[inline(always)]
    fn fill_window(&mut self, degree: usize, node: usize) {
        let period = self.domain.end - self.domain.start;
        let mut at = node;
        let mut shift = 0.0;
        for _ in 1..self.count {
            if at == self.head {
                shift -= period;
            }
            at = self.nodes[at].before;
        }
        for slot in &mut self.window[..self.count + degree] {
            slot.node = at;
            slot.knot = self.bundle.knots[at] + shift;
            at = self.nodes[at].after;
            if at == self.head {
                shift += period;
            }
        }
    }

    /// Keeps a point on a clamped end from moving when `node` goes.
    #[inline(always)]
    fn hold_clamped_ends(&mut self, node: usize) {
        let [is_start_clamped, is_end_clamped] = self.clamped;
        if is_start_clamped && self.window[0].node == self.head {
            self.window[0].sign = 0.0;
        }
        if is_end_clamped && self.bundle.knots[self.nodes[node].after] == self.domain.end {
            self.window[self.count - 1].sign = 0.0;
        }
    }

    /// Keeps the point on each end and on each other joint from moving, and its two neighbours too.
    fn hold_tangents(&mut self) {
        let size = self.count + self.bundle.degree;
        for i in 0..self.count {
            if (i..size.min(i + 3)).any(|from| self.starts_joint(from)) {
                self.window[i].sign = 0.0;
            }
        }
    }

    /// Whether the p knots of the window from `from` on are one knot, other than the one that goes. The
    /// point before them then lies on the spline. At degree 1 only the ends count, or nothing could go.
    fn starts_joint(&self, from: usize) -> bool {
        let degree = self.bundle.degree;
        let knot = self.window[from].knot;
        let is_run = if from <= self.count {
            self.window[from + degree - 1].knot == knot
        } else {
            // The run would end one node past the window.
            let last = self.window[self.count + degree - 1];
            let beyond = self.nodes[last.node].after;
            last.knot == knot && self.bundle.knots[beyond] == self.bundle.knots[last.node]
        };
        let is_end = !self.wraps && (knot == self.domain.start || knot == self.domain.end);
        is_run && knot != self.window[self.count - 1].knot && (degree > 1 || is_end)
    }

    /// Finds the moves of `curve` that make its equations agree, and bounds their effect in the units of
    /// the bounding box, as the gate would. `None` if there is no bound.
    #[inline(always)]
    fn find_moves(&mut self, sizes: LoopSizes, curve: usize) -> Option<f64> {
        let net = sizes.net(self.bundle.net());
        let point_of = |equation: &Equation| equation.node * sizes.width + curve;
        let equations = &mut self.window[..self.count];
        // The sum of |l(i)| w(i) over the points that may move.
        let mut mass = 0.0;
        let mut weight_jump = 0.0;
        for equation in equations.iter_mut() {
            equation.value = equation.multiplier * net.weight(point_of(equation));
            mass += equation.value * equation.sign;
            weight_jump += equation.value;
        }
        // Where nothing may move, the jumps must be zero already: between two clamped ends exactly,
        // and among held tangents to rounding.
        let mut slack = 0.0;
        if self.keeps_tangents && self.count > 2 {
            let size: f64 = equations.iter().map(|equation| equation.value.abs()).sum();
            slack = self.bounding_box.rounding * size;
        }
        let is_stuck = |jump: f64| mass <= 0.0 && jump.abs() > slack;
        let move_per_jump = if mass > 0.0 { 1.0 / mass } else { 0.0 };

        let moves = &mut self.moves[curve * (net.dim + 1)..][..=net.dim];
        let weight_jump = if net.weights.is_some() { weight_jump } else { 0.0 };
        if is_stuck(weight_jump) {
            return None;
        }
        moves[net.dim] = weight_jump * move_per_jump;
        let weight_change = moves[net.dim].abs();
        let mut square = 0.0;
        for (c, axis) in self.bounding_box.axes().take(net.dim).enumerate() {
            let mut jump = 0.0;
            for equation in equations.iter() {
                let x = net.points[point_of(equation) * net.dim + c];
                jump += equation.value * (x * self.bounding_box.scale - axis.centre);
            }
            if is_stuck(jump) {
                return None;
            }
            moves[c] = jump * move_per_jump;
            square += (moves[c].abs() + weight_change * axis.half_extent).powi(2);
        }
        (weight_change < 1.0 && square.is_finite()).then(|| square.sqrt() / (1.0 - weight_change))
    }

    /// How many derivatives the knot of the prepared removal leaves continuous.
    pub(super) fn continuity(&self) -> usize {
        self.count.saturating_sub(3)
    }

    /// The knots that start the first and the last span that the prepared removal would change.
    pub(super) fn reach(&self) -> [f64; 2] {
        [self.window[0].knot, self.window[self.count + self.bundle.degree - 1].knot]
    }

    /// The most that is spent on any span that the prepared removal would change.
    pub(super) fn spent(&self) -> f64 {
        let spans = self.window[..self.count + self.bundle.degree].iter();
        spans.map(|slot| self.nodes[slot.node].spent).fold(0.0, f64::max)
    }

    /// Carries out the prepared removal and charges `cost` to its spans, unless it would give a point or
    /// a weight that is not valid. Says whether it did.
    pub(super) fn remove(&mut self, cost: f64) -> bool {
        for_kind!(sizes = self.bundle.kind() => self.remove_sized(sizes, cost))
    }

    /// [`remove`](Self::remove), for loop sizes that may be constants.
    #[inline(always)]
    fn remove_sized(&mut self, sizes: LoopSizes, cost: f64) -> bool {
        for curve in 0..sizes.width {
            if !(self.stage_weights(sizes, curve) && self.stage_points(sizes, curve)) {
                return false;
            }
            self.stage_held_ends(sizes, curve);
        }
        self.store_staged(sizes);
        for slot in &self.window[..self.count + sizes.degree] {
            self.nodes[slot.node].spent += cost;
        }
        self.unlink(self.window[self.count - 1].node);
        true
    }

    /// Solves for the new weights of `curve`, and says whether they are valid.
    #[inline(always)]
    fn stage_weights(&mut self, sizes: LoopSizes, curve: usize) -> bool {
        let net = sizes.net(self.bundle.net());
        let stride = net.dim + 1;
        let equations = &mut self.window[..self.count];
        let shift = self.moves[curve * stride + net.dim];
        for equation in equations.iter_mut() {
            let weight = net.weight(equation.node * sizes.width + curve);
            equation.value = weight * (1.0 - shift * equation.sign);
        }
        if net.weights.is_some() {
            equations::solve(equations, self.peak);
        }
        let mut is_valid = true;
        for i in 0..self.count - 1 {
            let weight = equations[i + usize::from(i >= self.peak)].value;
            self.staged[(i * sizes.width + curve) * stride + net.dim] = weight;
            is_valid &= (MIN_WEIGHT..=MAX_MAGNITUDE).contains(&weight);
        }
        is_valid
    }

    /// Solves for the new points of `curve`, whose weights are staged, and says whether they are valid.
    #[inline(always)]
    fn stage_points(&mut self, sizes: LoopSizes, curve: usize) -> bool {
        let net = sizes.net(self.bundle.net());
        let stride = net.dim + 1;
        let equations = &mut self.window[..self.count];
        let mut is_valid = true;
        for c in 0..net.dim {
            let shift = self.moves[curve * stride + c];
            let centre = self.bounding_box.axis(c).centre;
            for equation in equations.iter_mut() {
                let at = equation.node * sizes.width + curve;
                let offset = net.points[at * net.dim + c] * self.bounding_box.scale - centre;
                equation.value = net.weight(at) * (offset - shift * equation.sign);
            }
            equations::solve(equations, self.peak);
            for i in 0..self.count - 1 {
                let point = &mut self.staged[(i * sizes.width + curve) * stride..][..stride];
                let homogeneous = equations[i + usize::from(i >= self.peak)].value;
                point[c] = (homogeneous / point[net.dim] + centre) * self.bounding_box.unit;
                is_valid &= point[c].abs() <= MAX_MAGNITUDE;
            }
        }
        is_valid
    }

    /// Gives the first and the last new point of `curve` their old bits, if they are held.
    #[inline(always)]
    fn stage_held_ends(&mut self, sizes: LoopSizes, curve: usize) {
        let net = sizes.net(self.bundle.net());
        let last = self.count - 1;
        for (old, new) in [(0, 0), (last, last - 1)] {
            if self.window[old].sign == 0.0 {
                let at = self.window[old].node * sizes.width + curve;
                let point = &mut self.staged[(new * sizes.width + curve) * (net.dim + 1)..];
                point[..net.dim].copy_from_slice(net.point(at));
                point[net.dim] = net.weight(at);
            }
        }
    }

    /// Copies the staged columns to the nodes that stay.
    #[inline(always)]
    fn store_staged(&mut self, sizes: LoopSizes) {
        let LoopSizes { width, dim, .. } = sizes;
        let columns = self.staged.chunks_exact(width * (dim + 1));
        for (equation, column) in self.window[..self.count - 1].iter().zip(columns) {
            for (at, point) in (equation.node * width..).zip(column.chunks_exact(dim + 1)) {
                self.bundle.points[at * dim..][..dim].copy_from_slice(&point[..dim]);
                if sizes.rational {
                    self.bundle.weights[at] = point[dim];
                }
            }
        }
    }

    /// Takes `node` out of the list. Its span becomes part of the one before.
    fn unlink(&mut self, node: usize) {
        let Node { before, after, spent } = self.nodes[node];
        self.nodes[before].after = after;
        self.nodes[after].before = before;
        self.nodes[before].spent = self.nodes[before].spent.max(spent);
        if node == self.head {
            self.head = after;
        }
        self.len -= 1;
    }

    /// The bundle of the nodes that are left.
    pub(super) fn to_bundle(&self) -> Result<Bundle> {
        let mut live = memory::with_capacity(self.len)?;
        let order = std::iter::successors(Some(self.head), |&at| Some(self.nodes[at].after));
        live.extend(
            order.take(self.len).map(|at| KnotColumn { knot: self.bundle.knots[at], column: at }),
        );
        self.bundle.of_nodes(&live)
    }
}
