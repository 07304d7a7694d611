//! Banded least squares, one row at a time, by rotations that need no square root.
//!
//! See W. M. Gentleman, "Least squares computations by Givens transformations without square roots",
//! 1973.

use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::memory;

/// The factor of a QR factorisation as D^½ R, with ones on the diagonal of R, and the columns that
/// were rotated along.
///
/// A row is `band` entries, from its diagonal on, and then `tail` more values: dense columns and
/// right-hand sides. The diagonal's place holds D.
pub(super) struct Triangle {
    band: usize,
    tail: usize,
    rows: Vec<f64>,
}

/// One rotation, which clears the leading entry of a new row against a row of the triangle.
#[derive(Clone, Copy)]
struct Rotation {
    /// The entry that is cleared.
    pivot: f64,
    /// The shares of the triangle's row and of the new row in what the triangle keeps.
    kept_share: f64,
    new_share: f64,
}

impl Rotation {
    /// Rotates matching entries of the triangle's row and the new row.
    #[inline(always)]
    fn apply(self, kept: &mut [f64], new: &mut [f64]) {
        for (kept, new) in kept.iter_mut().zip(new) {
            let before = *kept;
            *kept = self.kept_share * before + self.new_share * *new;
            *new -= self.pivot * before;
        }
    }
}

impl Triangle {
    /// A system with no equations yet.
    pub(super) fn new(unknowns: usize, band: usize, tail: usize) -> Result<Self> {
        Ok(Self { band, tail, rows: memory::filled(unknowns.saturating_mul(band + tail), 0.0)? })
    }

    /// Gives an unknown that no row will touch the value 0.
    pub(super) fn fix_at_zero(&mut self, unknown: usize) {
        self.rows[unknown * (self.band + self.tail)] = 1.0;
    }

    /// Rotates in `row`, whose band starts at unknown `first` and whose square counts `weight` times.
    /// The tail of `row` is left holding what the band cannot explain, and the weight of that is
    /// returned. `first` must not fall from one row to the next, or the band would widen.
    ///
    /// `band` repeats the triangle's own, so that a caller can make it a constant.
    #[inline(always)]
    pub(super) fn absorb(
        &mut self,
        first: usize,
        row: &mut [f64],
        band: usize,
        mut weight: f64,
    ) -> f64 {
        debug_assert_eq!((band, row.len()), (self.band, self.band + self.tail));
        let length = row.len();
        let (entries, tail) = row.split_at_mut(band);
        for k in 0..band {
            let pivot = entries[k];
            let gain = weight * pivot * pivot;
            // After an overflow, even a zero past the last unknown gives NaN.
            if gain < f64::MIN_POSITIVE || gain.is_nan() {
                continue;
            }
            let kept = &mut self.rows[(first + k) * length..][..length];
            let (kept_band, kept_tail) = kept.split_at_mut(band);
            let diagonal = kept_band[0] + gain;
            let scale = 1.0 / diagonal;
            let rotation = Rotation {
                pivot,
                kept_share: kept_band[0] * scale,
                new_share: weight * pivot * scale,
            };
            kept_band[0] = diagonal;
            weight *= rotation.kept_share;
            // Rows come in order, so what is kept reaches no further than this row does.
            rotation.apply(&mut kept_band[1..], &mut entries[k + 1..]);
            rotation.apply(kept_tail, tail);
        }
        weight
    }

    /// Writes the unknowns to `out` by back substitution, `sides` values each, given those of the
    /// `dense` columns. Returns false if the system is singular.
    pub(super) fn solve(
        &self,
        sides: usize,
        dense: &[f64],
        out: &mut [f64],
        pacer: &mut Pacer<'_>,
    ) -> Result<bool> {
        for (i, row) in self.rows.chunks_exact(self.band + self.tail).enumerate().rev() {
            let (band, tail) = row.split_at(self.band);
            let (dense_entries, right) = tail.split_at(self.tail - sides);
            if band[0] == 0.0 {
                return Ok(false);
            }
            let (own, later) = out[i * sides..].split_at_mut(sides);
            for (side, slot) in own.iter_mut().enumerate() {
                let known = |entries: &[f64], values: &[f64]| -> f64 {
                    let of_side = values.iter().skip(side).step_by(sides);
                    entries.iter().zip(of_side).map(|(entry, value)| entry * value).sum()
                };
                *slot = right[side] - known(&band[1..], later) - known(dense_entries, dense);
            }
            pacer.advance(sides * self.band)?;
        }
        Ok(true)
    }
}
