//! Banded least squares by Givens rotations, one row at a time.

use crate::error::Result;
use crate::memory;

/// The upper triangle R of a QR factorisation, with the columns that were rotated along.
///
/// A row is `band` entries, from its diagonal on, and then `tail` more values: dense columns and
/// right-hand sides.
pub(super) struct Triangle {
    band: usize,
    tail: usize,
    rows: Vec<f64>,
}

impl Triangle {
    pub(super) fn new(unknowns: usize, band: usize, tail: usize) -> Result<Self> {
        Ok(Self { band, tail, rows: memory::filled(unknowns.saturating_mul(band + tail), 0.0)? })
    }

    /// Rotates in `row`, whose band starts at unknown `first`, and leaves the rest of its tail.
    /// `first` must not fall from one row to the next, or the band would widen.
    pub(super) fn absorb(&mut self, first: usize, row: &mut [f64]) {
        for kept in self.rows.chunks_exact_mut(self.band + self.tail).skip(first).take(self.band) {
            if row[0] != 0.0 {
                let length = kept[0].hypot(row[0]);
                let (cos, sin) = (kept[0] / length, row[0] / length);
                for (kept, new) in kept.iter_mut().zip(row.iter_mut()) {
                    (*kept, *new) = (cos * *kept + sin * *new, cos * *new - sin * *kept);
                }
            }
            row.copy_within(1..self.band, 0);
            row[self.band - 1] = 0.0;
        }
    }

    /// Writes the unknowns, `sides` values each, given those of the dense columns. Returns false if
    /// the system is singular.
    pub(super) fn solve(&self, sides: usize, dense: &[f64], out: &mut [f64]) -> bool {
        for (i, row) in self.rows.chunks_exact(self.band + self.tail).enumerate().rev() {
            let (band, tail) = row.split_at(self.band);
            let (columns, right) = tail.split_at(self.tail - sides);
            if band[0] == 0.0 {
                return false;
            }
            let (own, later) = out[i * sides..].split_at_mut(sides);
            own.copy_from_slice(right);
            let known = band[1..]
                .iter()
                .zip(later.chunks_exact(sides))
                .chain(columns.iter().zip(dense.chunks_exact(sides)));
            known.for_each(|(entry, values)| {
                own.iter_mut().zip(values).for_each(|(sum, value)| *sum -= entry * value)
            });
            own.iter_mut().for_each(|value| *value /= band[0]);
        }
        true
    }
}
