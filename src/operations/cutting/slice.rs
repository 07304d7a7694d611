//! A patch with one parameter held: an isocurve of a surface, or a section of a volume.

use crate::kernel::combine::{self, Layout};
use crate::kernel::evaluate::basis_functions;
use crate::kernel::rows::Rows;
use crate::operations::bundle::DirectionView;
use crate::storage::{Storage, per_direction};
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_ORDER;
use crate::support::simd::Cpu;

impl DirectionView<'_> {
    /// The spline of the other directions, with this one held at `parameter`.
    pub(crate) fn slice(&self, parameter: f64) -> Result<Storage> {
        let spline = self.storage;
        let basis = self.basis();
        let directions_left = spline.basis_count() - 1;
        if directions_left == 0 {
            return Err(Cause::Unsupported(
                "a slice needs two or three directions; evaluate gives a point",
            )
            .into());
        }
        let parameter = basis.locate("parameter", 0, parameter)?;
        let span = basis.span(parameter);
        let mut entries = [0.0; MAX_ORDER];
        basis_functions(basis, span, parameter, 0, &mut entries);
        // The values of the basis functions form a one-row matrix, which is applied along each line.
        let row = Rows {
            taps: basis.degree + 1,
            first: &[(span - basis.degree) as i64],
            entries: &entries,
            stride: 1,
        };
        let source_direction = |i: usize| if i < self.direction { i } else { i + 1 };
        let bases = per_direction(directions_left, |i| spline.basis(source_direction(i)));
        let mut slice = Storage::zeros_on(&bases[..directions_left], spline.net(), usize::MAX)?;
        let inner = self.stride();
        let lines = self.line_count();
        let length = basis.point_count();
        let (_, out) = &mut slice.as_output();
        // Where one basis function is 1, its points are copied, so that a boundary keeps its bits.
        match row.copies(Cpu::best()).next() {
            Some((_, column)) => {
                for line in 0..lines {
                    out.put_run(
                        line * inner,
                        spline.net(),
                        (line * length + column) * inner,
                        inner,
                    );
                }
            }
            None => combine::apply(
                Cpu::best(),
                &row,
                Layout { lines, length, inner },
                &spline.net(),
                out,
            ),
        }
        Ok(slice.finish(spline.is_extreme()))
    }
}
