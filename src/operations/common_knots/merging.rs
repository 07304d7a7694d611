//! Making knots that lie within the knot tolerance of each other equal.

use super::union::united_runs;
use crate::basis::{Run, multiplicity};
use crate::operations::bundle::{Bundle, KnotColumn};
use crate::operations::gate::{Bound, Gate};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// Splines whose close knots have been made equal.
pub(super) struct Merged {
    /// For each original, the spline with its knots moved, if any did move.
    moved: Vec<Option<Bundle>>,
    /// The change of shape, with the rounding of the refinement to common knots that follows.
    pub(super) bound: Bound,
}

impl Merged {
    /// No knot moved.
    pub(super) fn nothing() -> Self {
        Self { moved: Vec::new(), bound: Bound::exact() }
    }

    /// Merges the knots of `originals` by the knot tolerance of `options`, and measures the change.
    pub(super) fn close_knots(originals: &[Bundle], options: &Options) -> Result<Self> {
        let mut merged = Self::nothing();
        if options.knot_tolerance == 0.0 {
            return Ok(merged);
        }
        let moves = Moves::of(originals, options.knot_tolerance)?;
        for original in originals {
            let mut moved = None;
            if let Some(bundle) = moves.apply(original, options)? {
                let gate = Gate::new(original, f64::INFINITY, options)?;
                let measured = gate.measure(bundle)?;
                let refinement = Bound::of_refinement(gate.bounding_box(), f64::INFINITY);
                merged.bound = merged.bound.max(measured.bound().then(refinement));
                moved = Some(measured.into_bundle());
            }
            memory::push(&mut merged.moved, moved)?;
        }
        Ok(merged)
    }

    /// Each of `originals`, or what has become of it.
    pub(super) fn sources<'a>(&'a self, originals: &'a [Bundle]) -> Result<Vec<&'a Bundle>> {
        let source = |i: usize| self.moved.get(i).and_then(Option::as_ref).unwrap_or(&originals[i]);
        memory::collect((0..originals.len()).map(source))
    }
}

/// A knot that moves.
struct Move {
    from: f64,
    to: f64,
}

/// The knots that move, in rising order.
struct Moves(Vec<Move>);

impl Moves {
    /// Knots within `tolerance` of an end go there. The others form groups no wider than it, and go
    /// to the member with the lowest continuity, whose shape would suffer most from moving.
    fn of(bundles: &[Bundle], tolerance: f64) -> Result<Self> {
        let (start, end) = bundles[0].basis().domain();
        let degree = bundles.iter().map(|bundle| bundle.degree).fold(0, usize::max);
        let all = united_runs(bundles.iter(), degree)?;
        let mut rest = &all[..];
        let mut moves = Vec::new();
        while let Some(&Run { knot: low, .. }) = rest.first() {
            let mut group = &rest[..1];
            let to = if (low - start).min(end - low) <= tolerance {
                if low - start <= end - low { start } else { end }
            } else {
                let is_member =
                    |run: &Run| run.knot - low <= tolerance && end - run.knot > tolerance;
                group = &rest[..rest.partition_point(is_member)];
                group.iter().rev().max_by_key(|run| run.multiplicity).map_or(low, |run| run.knot)
            };
            for run in group.iter().filter(|run| run.knot != to) {
                memory::push(&mut moves, Move { from: run.knot, to })?;
            }
            rest = &rest[group.len()..];
        }
        Ok(Self(moves))
    }

    /// Where `knot` goes, which may be where it is.
    fn destination(&self, knot: f64) -> f64 {
        let Self(moves) = self;
        match moves.get(moves.partition_point(|other| other.from < knot)) {
            Some(found) if found.from == knot => found.to,
            _ => knot,
        }
    }

    /// `bundle` with its knots moved and its points kept, if any knot moves. Unless it wraps, it is
    /// clamped, and keeps its end points.
    fn apply(&self, bundle: &Bundle, options: &Options) -> Result<Option<Bundle>> {
        let basis = bundle.basis();
        if basis.knots[basis.interior()].iter().all(|&knot| self.destination(knot) == knot) {
            return Ok(None);
        }
        if basis.wraps() {
            return self.with_moved_knots(bundle).map(Some);
        }
        let clamped = Bundle { periodic: basis.periodic, ..bundle.clamped(options.cpu())? };
        let mut moved = self.with_moved_knots(&clamped)?;
        let last = moved.basis().point_count() - 1;
        moved.put_column(last, &clamped, clamped.basis().point_count() - 1);
        moved.put_column(0, &clamped, 0);
        Ok(Some(moved))
    }

    /// `source` with each knot at its destination, and still with the column that starts at it.
    ///
    /// Knots that meet add their multiplicities, but open no new jump. The columns that this leaves
    /// over belong to the spans that vanished, and are dropped.
    fn with_moved_knots(&self, source: &Bundle) -> Result<Bundle> {
        let (start, end) = source.basis().domain();
        let mut nodes =
            memory::collect(source.nodes().map(|column| KnotColumn {
                knot: self.destination(source.knots[column]),
                column,
            }))?;
        if source.basis().wraps() {
            // Knots that reach the end of the period belong to the seam at its start.
            let at_end = nodes.iter().rev().take_while(|node| node.knot == end).count();
            nodes.rotate_right(at_end);
            for node in &mut nodes[..at_end] {
                node.knot = start;
            }
        }
        let is_jump = |node: usize| multiplicity(&source.knots, source.knots[node]) > source.degree;
        let mut kept = memory::with_capacity(nodes.len())?;
        for copies in nodes.chunk_by(|a, b| a.knot == b.knot) {
            let had_jump = copies.iter().any(|node| is_jump(node.column));
            let most = source.degree + usize::from(had_jump);
            kept.extend_from_slice(&copies[copies.len().saturating_sub(most)..]);
        }
        source.of_nodes(&kept)
    }
}
