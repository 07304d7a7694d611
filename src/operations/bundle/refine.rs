//! The same curves on a finer basis.

use super::Bundle;
use crate::basis::{Basis, Nesting, Refinement, Target, clamped_knots};
use crate::kernel;
use crate::plan::Matrix;
use crate::storage::net::Net;
use crate::storage::unwritten::{self, UnwrittenNet};
use crate::support::error::Result;
use crate::support::options::{DEFAULTS, Options};
use crate::support::simd::Cpu;
use crate::support::{check, memory};
use std::ops::Range;

/// The multiplications in a block of columns: a millisecond or so.
const WORK_IN_BLOCK: usize = 1 << 20;

impl Bundle {
    /// Has `write` fill one block of columns after another, and asks between them whether to stop. Each
    /// column is a combination of `taps` others.
    pub(crate) fn write_in_blocks(
        &mut self,
        taps: usize,
        options: &Options,
        write: impl Fn(Range<usize>, &mut UnwrittenNet<'_>),
    ) -> Result<()> {
        let count = self.basis().point_count();
        let width = self.width;
        let work_in_column = taps * width * self.dim;
        let block_size = WORK_IN_BLOCK.div_ceil(work_in_column);
        let mut pacer = options.cancel.pacer();
        for start in (0..count).step_by(block_size) {
            let end = count.min(start + block_size);
            write(start..end, &mut self.as_output().slice(start * width..end * width));
            pacer.advance((end - start) * work_in_column)?;
        }
        Ok(())
    }

    /// Writes to this open bundle of one curve the refinement of `net` that it has the size of.
    pub(crate) fn put_refined(&mut self, target: &Target<'_>, net: &Net<'_>) -> Result<()> {
        let out = &mut UnwrittenNet::over(self.dim, &mut self.points, &mut self.weights);
        kernel::refine::curve(target, net, unwritten::over(&mut self.knots), out)
    }

    /// The curves on `target` that `matrix` makes of these.
    pub(crate) fn times(
        &self,
        matrix: &Matrix,
        target: Basis<'_>,
        options: &Options,
    ) -> Result<Self> {
        let mut fine = Self::blank(target, self.width, self.net())?;
        fine.write_in_blocks(self.degree + 1, options, |block, out| {
            matrix.apply(block, 1, self.width, self.net(), out);
        })?;
        Ok(fine)
    }

    /// The same curves on a target that contains them.
    pub(crate) fn refined(&self, nesting: &Nesting<'_>, cpu: Cpu) -> Result<Self> {
        self.refined_by(&Matrix::new(nesting, cpu)?, nesting, &DEFAULTS)
    }

    /// As [`refined`](Self::refined), asking as it goes whether to stop.
    pub(crate) fn refined_cancellably(
        &self,
        nesting: &Nesting<'_>,
        options: &Options,
    ) -> Result<Self> {
        self.refined_by(&Matrix::with_options(nesting, options)?, nesting, options)
    }

    /// Applies `matrix`, which is that of `nesting`. It fails if extrapolation leaves the valid range.
    fn refined_by(
        &self,
        matrix: &Matrix,
        nesting: &Nesting<'_>,
        options: &Options,
    ) -> Result<Self> {
        let mut fine = self.times(matrix, nesting.target, options)?;
        if !nesting.is_convex() {
            fine.net().check_result()?;
        }
        fine.net_mut().keep_in_range(self.net().is_extreme());
        Ok(fine)
    }

    /// The same curves on a clamped target, which may cover only part of the domain.
    pub(crate) fn clamped_onto(&self, target: Basis<'_>, cpu: Cpu) -> Result<Self> {
        self.refined(&Nesting::convex(self.basis(), target), cpu)
    }

    /// The same curves, open and with clamped ends.
    pub(crate) fn clamped(&self, cpu: Cpu) -> Result<Self> {
        let basis = self.basis();
        if basis.clamped() == [true; 2] {
            return Ok(Self { periodic: false, ..self.try_clone()? });
        }
        let inside = basis.knots[basis.interior()].iter().copied();
        let knots = clamped_knots(self.degree, basis.domain(), inside)?;
        self.clamped_onto(Basis::new(self.degree, &knots), cpu)
    }

    /// The same curves with `knots` inserted, and their ends as they are.
    pub(crate) fn inserted(&self, knots: &[f64], options: &Options) -> Result<Self> {
        self.with_refinement(Refinement::new(0, knots), options)
    }

    /// The same curves at a higher degree, with their ends as they are.
    pub(crate) fn raised(&self, raise_by: usize, options: &Options) -> Result<Self> {
        self.with_refinement(Refinement::new(raise_by, &[]), options)
    }

    /// The same curves after `refinement`, whose knots are taken as they are given.
    fn with_refinement(&self, refinement: Refinement<'_>, options: &Options) -> Result<Self> {
        let plain = options.for_kernels();
        let mut scratch = Vec::new();
        let target = Target::new(self.basis(), refinement, 0, &plain, &mut scratch)?;
        let values = target.point_count().saturating_mul(self.width * self.dim);
        check::size("the result", values, options.max_values)?;
        let mut knots = memory::filled(target.knot_count, 0.0)?;
        target.write(&mut knots)?;
        let mut nesting = Nesting::convex(self.basis(), target.basis(&knots));
        target.find_extrapolation(&mut nesting);
        self.refined_cancellably(&nesting, options)
    }
}
