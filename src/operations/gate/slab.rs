//! Cutting Bézier pieces out of a spline, one direction at a time, from the last to the first.

use crate::basis::{Basis, Span};
use crate::kernel::boehm;
use crate::operations::bundle::Bundle;
use crate::storage::Storage;
use crate::storage::net::{Net, NetMut};
use crate::support::cancel::Pacer;
use crate::support::error::Result;

/// The part of a spline that lies over one piece in a direction and in each later one. The earlier
/// directions are still whole.
pub(super) struct Slab<'a> {
    pub(super) basis: Basis<'a>,
    /// The points of the earlier directions, which lie between neighbours along this one.
    inner: usize,
    /// The points of a piece in the later directions.
    outer: usize,
    /// Holds the slab's points, in the stored layout.
    points: Bundle,
    /// Room to cut one curve.
    curve: Bundle,
}

impl<'a> Slab<'a> {
    /// Room for a slab of `spline`. A direction that is not cut has one row in a piece.
    pub(super) fn new(
        spline: &'a Storage,
        direction: usize,
        is_cut: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let order = |d: usize| if is_cut(d) { spline.basis(d).degree + 1 } else { 1 };
        let basis = spline.basis(direction);
        let inner = spline.stride(direction);
        let outer: usize = (direction + 1..spline.basis_count()).map(order).product();
        let points = Bundle::zeros(0, 2, inner * order(direction) * outer, spline.net())?;
        let curve = Bundle::zeros(basis.degree, 2 * basis.degree + 2, 1, spline.net())?;
        Ok(Self { basis, inner, outer, points, curve })
    }

    /// The slab's points, in the stored layout.
    pub(super) fn net(&self) -> Net<'_> {
        self.points.net()
    }

    /// Takes one row of `net`, which is the slab of the next direction.
    pub(super) fn copy_row(&mut self, net: Net<'_>, row: usize) {
        for line in 0..self.outer {
            let from = (line * self.basis.point_count() + row) * self.inner;
            self.points.as_output().put_run(line * self.inner, net, from, self.inner);
        }
    }

    /// Takes the Bézier points over `span` of `net`, which is the slab of the next direction. Clamping
    /// costs p² for each curve, where blend rows would cost p³.
    pub(super) fn cut(&mut self, net: Net<'_>, span: Span, pacer: &mut Pacer<'_>) -> Result<()> {
        let degree = self.basis.degree;
        let order = degree + 1;
        let first = self.basis.span(span.start) - degree;
        for line in 0..self.outer {
            for offset in 0..self.inner {
                let from = (line * self.basis.point_count() + first) * self.inner + offset;
                for i in 0..order {
                    self.curve.as_output().put_point(i, net, from + i * self.inner);
                }
                let Bundle { knots, dim, points, weights, .. } = &mut self.curve;
                knots.copy_from_slice(&self.basis.knots[first..][..2 * order]);
                let curve = &mut NetMut { dim: *dim, points, weights };
                boehm::clamp(degree, (span.start, span.end), knots, curve);
                let to = line * order * self.inner + offset;
                for i in 0..order {
                    self.points.as_output().put_point(to + i * self.inner, self.curve.net(), i);
                }
                pacer.advance(order * order * net.dim)?;
            }
        }
        Ok(())
    }
}
