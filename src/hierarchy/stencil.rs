//! Undoing subdivision: the coefficient of a B-spline from those of the next level.
//!
//! On a box of cells in the B-spline's support, the finer coefficients are a matrix times the coarser
//! ones. The stencil is the B-spline's row of the least-squares inverse of that matrix. So it is exact
//! for every spline that has no finer knots in the box, and it is a product of one stencil a direction.

use super::axis::Axis;
use super::catalogue::Catalogue;
use super::region::{Index, IndexBox, Region, Segment};
use super::space::Spaces;
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_BASES;
use crate::support::memory;
use std::ops::Range;

/// The factors by which consecutive B-splines of one direction count. They sum to 1.
pub(super) struct Stencil {
    /// Those B-splines, of the finer level.
    pub(super) functions: Range<u64>,
    pub(super) factors: Vec<f64>,
}

impl Stencil {
    /// The stencil of a `function` of a `level` on some `spans` of its support.
    fn new(axis: &Axis, level: usize, function: u64, spans: Range<u64>) -> Result<Self> {
        // A copy at a clamped end keeps each side of a spline independent of its inside.
        if let Some(same) = axis.same_at_end(level, function, level + 1) {
            return Ok(Self { functions: same..same + 1, factors: memory::copied(&[1.0])? });
        }
        let coarse = axis.functions(level, spans.clone());
        let fine = axis.functions(level + 1, 2 * spans.start..2 * spans.end);
        let height = (fine.end - fine.start) as usize;
        let count = (coarse.end - coarse.start) as usize;

        // A column for each coarse function. The one in question trades places with the last.
        let subdivision = axis.subdivision(level + 1, fine.clone())?;
        let mut columns = memory::filled(count * height, 0.0)?;
        for (row, child) in fine.clone().enumerate() {
            for parent in subdivision.parents(child) {
                let place = match parent.function {
                    own if own == function => coarse.end - 1,
                    last if last == coarse.end - 1 => function,
                    other => other,
                };
                columns[(place - coarse.start) as usize * height + row] = parent.share;
            }
        }
        // What is left of its column is orthogonal to all others, so it is the stencil but for its scale.
        orthonormalise(&mut columns, height);
        let mut factors = memory::copied(&columns[(count - 1) * height..])?;
        let sum: f64 = factors.iter().sum();
        for factor in &mut factors {
            *factor /= sum;
        }
        Ok(Self { functions: fine, factors })
    }

    /// The most by which it can magnify an error.
    fn gain(&self) -> f64 {
        self.factors.iter().map(|factor| factor.abs()).sum()
    }
}

/// Makes `columns` of this `height` orthonormal, from the first, by the method of Gram and Schmidt. The
/// second pass removes what rounding has left from the first.
fn orthonormalise(columns: &mut [f64], height: usize) {
    for start in (0..columns.len()).step_by(height) {
        let (done, rest) = columns.split_at_mut(start);
        let column = &mut rest[..height];
        for _ in 0..2 {
            for unit in done.chunks_exact(height) {
                let overlap: f64 = unit.iter().zip(&*column).map(|(a, b)| a * b).sum();
                for (entry, along) in column.iter_mut().zip(unit) {
                    *entry -= overlap * along;
                }
            }
        }
        let length = column.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
        for entry in column {
            *entry /= length;
        }
    }
}

/// The stencils of one level. Each is computed when it is first needed.
pub(super) struct Stencils<'a> {
    spaces: &'a Spaces,
    level: usize,
    /// The cells of the level on which a spline may have finer knots, and which stencils so avoid.
    avoided: &'a Region,
    /// For each of `known`, its patch, direction, function and spans.
    keys: Catalogue<u64>,
    known: Vec<Stencil>,
}

impl<'a> Stencils<'a> {
    pub(super) fn new(spaces: &'a Spaces, level: usize, avoided: &'a Region) -> Self {
        Self { spaces, level, avoided, keys: Catalogue::exact(), known: Vec::new() }
    }

    /// The stencil of a `piece` in each direction, and `None` in those that the hierarchy lacks. Some
    /// cell of the piece's support is not avoided.
    pub(super) fn of(&mut self, piece: Index) -> Result<[Option<&Stencil>; MAX_BASES]> {
        let cells = self.cells_for(piece)?;
        let mut numbers = [None; MAX_BASES];
        for (direction, spans) in
            cells.ranges.into_iter().take(self.spaces.directions()).enumerate()
        {
            numbers[direction] = Some(self.find(piece, direction, spans)?);
        }
        Ok(numbers.map(|number| Some(&self.known[number?])))
    }

    /// The number among the known ones of the stencil of a `piece` on some `spans` of a `direction`.
    fn find(&mut self, piece: Index, direction: usize, spans: Range<u64>) -> Result<usize> {
        let function = piece.along[direction];
        let key = [piece.patch as u64, direction as u64, function, spans.start, spans.end];
        let number = self.keys.enter(&key)?;
        if number == self.known.len() {
            let axis = &self.spaces.axes(piece.patch)[direction];
            memory::push(&mut self.known, Stencil::new(axis, self.level, function, spans)?)?;
        }
        Ok(number)
    }

    /// A box in the support of a `piece` that has no avoided cell, and cannot be made larger. The larger
    /// the box, the less its stencil has to extrapolate.
    fn cells_for(&mut self, piece: Index) -> Result<IndexBox> {
        let mut support = IndexBox::of(piece);
        for (range, axis) in support.ranges.iter_mut().zip(self.spaces.axes(piece.patch)) {
            *range = axis.support(self.level, range.clone());
        }
        if !self.avoided.meets(support.clone()) {
            return Ok(support);
        }
        let mut cells = IndexBox::of(self.best_cell(piece, support.clone())?);
        for (direction, limits) in support.ranges.into_iter().enumerate() {
            let is_free = |span: &u64| {
                let mut layer = cells.clone();
                layer.ranges[direction] = *span..span + 1;
                !self.avoided.meets(layer)
            };
            let Range { start, end } = cells.ranges[direction];
            let below = (limits.start..start).rev().take_while(is_free).count() as u64;
            let above = (end..limits.end).take_while(is_free).count() as u64;
            cells.ranges[direction] = start - below..end + above;
        }
        Ok(cells)
    }

    /// Of the cells in the `support` of a `piece` that are not avoided, the one whose own stencil has the
    /// least gain.
    fn best_cell(&mut self, piece: Index, support: IndexBox) -> Result<Index> {
        let mut best = None;
        let mut least_gain = f64::INFINITY;
        for cell in support.segments().flat_map(Segment::indices) {
            if self.avoided.rank(cell).is_some() {
                continue;
            }
            let mut gain = 1.0;
            for (direction, &span) in cell.along[..self.spaces.directions()].iter().enumerate() {
                let number = self.find(piece, direction, span..span + 1)?;
                gain *= self.known[number].gain();
            }
            if best.is_none() || gain < least_gain {
                best = Some(cell);
                // This turns NaN into infinity, which any later gain can beat.
                least_gain = gain.min(f64::INFINITY);
            }
        }
        Ok(best.ok_or(Cause::Internal)?)
    }
}
