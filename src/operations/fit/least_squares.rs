//! Banded least squares, one row at a time, by Gentleman's rotations, which need no square root.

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

impl Triangle {
    pub(super) fn new(unknowns: usize, band: usize, tail: usize) -> Result<Self> {
        Ok(Self { band, tail, rows: memory::filled(unknowns.saturating_mul(band + tail), 0.0)? })
    }

    /// Gives an unknown that no row will touch the value 0.
    pub(super) fn settle(&mut self, unknown: usize) {
        self.rows[unknown * (self.band + self.tail)] = 1.0;
    }

    /// Rotates in `row`, whose band starts at unknown `first` and whose square counts `weight` times.
    /// It leaves the rest of its tail, and gives the weight of that. `first` must not fall from one row
    /// to the next, or the band would widen.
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
            let (pivot, gain) = (entries[k], weight * entries[k] * entries[k]);
            // After an overflow, even a zero past the last unknown gives NaN.
            if gain < f64::MIN_POSITIVE || gain.is_nan() {
                continue;
            }
            let (own, rest) = self.rows[(first + k) * length..][..length].split_at_mut(band);
            let scale = 1.0 / (own[0] + gain);
            let (keep, take) = (own[0] * scale, weight * pivot * scale);
            (own[0], weight) = (own[0] + gain, weight * keep);
            let rotate = |(kept, new): (&mut f64, &mut f64)| {
                (*kept, *new) = (keep * *kept + take * *new, *new - pivot * *kept)
            };
            // Rows come in order, so what is kept reaches no further than this row does.
            own[1..].iter_mut().zip(&mut entries[k + 1..]).for_each(rotate);
            rest.iter_mut().zip(&mut *tail).for_each(rotate);
        }
        weight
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
            for (c, slot) in own.iter_mut().enumerate() {
                let known = |entries: &[f64], values: &[f64]| {
                    entries
                        .iter()
                        .zip(values.iter().skip(c).step_by(sides))
                        .map(|(entry, value)| entry * value)
                        .sum::<f64>()
                };
                *slot = right[c] - known(&band[1..], later) - known(columns, dense);
            }
        }
        true
    }
}
