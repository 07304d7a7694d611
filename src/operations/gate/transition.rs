//! The ways to a distance that pass no gate, until their users have moved.

use super::brackets::Difference;
use super::{Distance, Gate, Measured};
use crate::operations::bundle::{BoundingBox, Bundle};
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::options::DEFAULTS;
use crate::support::simd::Cpu;

impl Distance {
    pub(crate) fn bound(original: &Bundle, changed: &Bundle, cpu: Cpu) -> Result<f64> {
        Ok(Self::between(original, changed, &BoundingBox::of(original)?, cpu)?.largest())
    }

    pub(crate) fn between(a: &Bundle, b: &Bundle, _: &BoundingBox, _: Cpu) -> Result<Self> {
        Ok(Gate::new(a, 0.0, &DEFAULTS)?.measure(b.try_clone()?)?.distance)
    }

    pub(crate) fn of_nets(original: Net<'_>, changed: Net<'_>, bounding_box: &BoundingBox) -> f64 {
        Difference { original, changed, bounding_box, rounding: 0.0 }
            .largest_bracket(0..original.point_count())
    }
}

impl Measured {
    pub(crate) fn into_parts(self) -> (Bundle, Distance) {
        (self.bundle, self.distance)
    }
}

impl<'a> Gate<'a> {
    pub(crate) fn in_box(original: &'a Bundle, bounding_box: &BoundingBox) -> Result<Self> {
        let axes = crate::support::memory::copied(&bounding_box.axes)?;
        let bounding_box = BoundingBox { axes, ..*bounding_box };
        Ok(Self { original, tolerance: 0.0, bounding_box, options: &DEFAULTS })
    }
}
