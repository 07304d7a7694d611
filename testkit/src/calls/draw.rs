//! Values decoded from bytes: mostly ordinary, sometimes hostile.

use bsrefine::Basis;

/// Doubles at and beyond the edges of what the library accepts.
const HOSTILE: [f64; 16] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::MAX,
    f64::MIN,
    1e307,
    -1e307,
    1e-307,
    5e-324,
    -5e-324,
    0.0,
    -0.0,
    1e150,
    1e-150,
    1e-17,
    -1.0,
];

/// A source of choices. The inputs in `fuzz/found` mean what they do only while the choices are
/// drawn in the same order.
pub(super) struct Draw<'a> {
    bytes: std::slice::Iter<'a, u8>,
}

impl<'a> Draw<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes: bytes.iter() }
    }

    /// Whether the bytes have run out. Every further byte then reads as 1.
    pub(super) fn is_spent(&self) -> bool {
        self.bytes.len() == 0
    }

    fn byte(&mut self) -> u8 {
        self.bytes.next().copied().unwrap_or(1)
    }

    /// A number below `bound`, which is at most 256.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        usize::from(self.byte()) % bound
    }

    pub(super) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// A size up to `most`, or rarely one near a limit or an overflow.
    pub(super) fn size(&mut self, most: usize) -> usize {
        if self.one_in(32) {
            [25, 26, 63, 64, 65, 1 << 31, usize::MAX / 2, usize::MAX][self.below(8)]
        } else {
            self.below(256) * (most + 1) / 256
        }
    }

    /// The capacity to offer for `needed` elements: rarely, one too few.
    pub(super) fn capacity(&mut self, needed: usize) -> usize {
        if self.one_in(16) { needed.saturating_sub(1) } else { needed }
    }

    /// A double at an edge, or any bits at all.
    fn hostile(&mut self) -> f64 {
        if self.one_in(2) {
            HOSTILE[self.below(16)]
        } else {
            f64::from_le_bytes(std::array::from_fn(|_| self.byte()))
        }
    }

    /// `ordinary`, or with odds of one in `odds` any double.
    pub(super) fn mostly(&mut self, ordinary: f64, odds: usize) -> f64 {
        if self.one_in(odds) { self.hostile() } else { ordinary }
    }

    /// A tolerance from tight to loose, or rarely any double.
    pub(super) fn tolerance(&mut self) -> f64 {
        let ordinary = [1e-1, 1e-2, 1e-4, 1e-9, 3.0][self.below(5)];
        self.mostly(ordinary, 16)
    }

    /// A factor for a whole array: mostly 1, and otherwise tiny or huge.
    pub(super) fn scale(&mut self) -> f64 {
        if self.one_in(6) {
            [1e-320, 1e-300, 1e-150, 1e-23, 1e23, 1e150, 1e300, 1e306][self.below(8)]
        } else {
            1.0
        }
    }

    /// `count` values between `low` and `high`, all scaled alike, and in some arrays a few hostile.
    pub(super) fn values(&mut self, count: usize, low: f64, high: f64) -> Vec<f64> {
        let scale = self.scale();
        let mut values: Vec<f64> = (0..count)
            .map(|_| (low + (high - low) * f64::from(self.byte()) / 255.0) * scale)
            .collect();
        while count > 0 && self.one_in(12) {
            values[self.below(count)] = self.hostile();
        }
        values
    }

    /// `count` knots from `at` on, mostly with multiplicities up to `most`, some one double apart.
    pub(super) fn rising(&mut self, mut at: f64, count: usize, most: usize) -> Vec<f64> {
        let scale = self.scale();
        let mut knots = Vec::new();
        at *= scale;
        while knots.len() < count {
            let times = if self.one_in(3) { 1 + self.below(most) } else { 1 };
            knots.extend(std::iter::repeat_n(at, times));
            at = match self.byte() {
                0..8 => at.next_up(),
                8..16 => at + 1e-9 * scale,
                16 => self.hostile(),
                step => at + f64::from(step) / 200.0 * scale,
            };
        }
        knots.truncate(count);
        knots
    }

    /// A parameter for `basis`: on a knot, beside one, between two, or anything.
    pub(super) fn parameter(&mut self, basis: Basis<'_>) -> f64 {
        let span = basis.degree + self.below(basis.point_count() - basis.degree);
        let low = basis.knots[span];
        let high = basis.knots[span + 1];
        match self.byte() {
            0..40 => low,
            40..60 => high,
            60..68 => low.next_up(),
            68..76 => high.next_down(),
            76..80 => basis.knots[self.below(basis.knots.len())],
            80..84 => self.hostile(),
            share => low + (high - low) * (f64::from(share - 83) / 173.0),
        }
    }

    /// A few parameters for `basis`, or rarely many.
    pub(super) fn parameters(&mut self, basis: Basis<'_>) -> Vec<f64> {
        let count = if self.one_in(16) { 30 } else { self.below(4) };
        (0..count).map(|_| self.parameter(basis)).collect()
    }
}
