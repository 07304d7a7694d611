//! Calls on models, made of the session's patches and of their pieces.

use super::output::Array;
use super::splines::{Made, Spline};
use super::{Session, call};
use bsrefine::ffi::*;
use std::ptr::null_mut;

impl Session<'_> {
    pub(super) fn model(&mut self, spline: Spline) {
        let (view, options, (pieces, count)) =
            (self.view(spline), self.options, (Made::new(2), Array::new(1)));
        let (direction, basis) = self.direction(&view);
        let cut = self.draw.parameter(basis);
        if !call!(
            self,
            bs_patch_split(
                spline.patch,
                direction,
                &cut,
                1,
                options,
                pieces.patches.at(),
                2,
                count.at()
            )
        ) {
            return;
        }
        let mut patches: Vec<_> =
            pieces.patches.first(count.get(0)).into_iter().map(<*mut _>::cast_const).collect();
        patches.extend(self.draw.one_in(3).then(|| self.pick().patch.cast_const()));
        let (tolerance, [coarse, fine]) = (self.draw.tolerance(), [0; 2].map(|_| Array::new(1)));
        if call!(
            self,
            bs_multipatch_new(patches.as_ptr(), patches.len(), tolerance, options, coarse.at()),
            coarse
        ) {
            let (model, (wanted, _knots), [raise_by, parts]) =
                (coarse.get(0), self.refinements(&view), [1, 2].map(|most| self.draw.size(most)));
            let wanted: Vec<_> = wanted
                .into_iter()
                .enumerate()
                .map(|(direction, refinement)| bs_patch_refinement {
                    patch: self.draw.below(2),
                    direction,
                    refinement,
                })
                .collect();
            let count = self.draw.below(wanted.len() + 1);
            let refined = match self.draw.one_in(2) {
                true => call!(
                    self,
                    bs_multipatch_refine_uniformly(model, raise_by, parts, options, fine.at()),
                    fine
                ),
                false => call!(
                    self,
                    bs_multipatch_elevate_refine(model, wanted.as_ptr(), count, options, fine.at()),
                    fine
                ),
            };
            let (finer, matrix) = (if refined { fine.get(0) } else { model }, Array::new(1));
            let rows = self.read_model(finer, &patches);
            if call!(self, bs_multipatch_prolongation(model, finer, matrix.at()), matrix) {
                self.read_matrix(matrix.get(0), rows);
            }
            let matrix = Array::new(1);
            if call!(self, bs_multipatch_rational_prolongation(model, finer, matrix.at()), matrix) {
                self.read_matrix(matrix.get(0), rows);
            }
            // SAFETY: each is live, and is released once.
            unsafe {
                (
                    bs_multipatch_free(model),
                    bs_multipatch_free(if refined { finer } else { null_mut() }),
                )
            };
        }
        (0..count.get(0)).for_each(|i| pieces.get(i, false).free());
    }

    /// Checks that `model` is watertight and near its `sources`, and gives its number of points.
    fn read_model(&mut self, model: *const bs_multipatch, sources: &[*const bs_patch]) -> usize {
        let (summary, patches) = (Array::new(1), Array::new(sources.len()));
        assert!(
            call!(self, bs_multipatch_get(model, summary.at()))
                && call!(self, bs_multipatch_patches(model, patches.at(), patches.len()))
        );
        let summary = summary.get(0);
        let (interfaces, sides) =
            (self.room(summary.interface_count), self.room(summary.boundary_count));
        call!(self, bs_multipatch_interfaces(model, interfaces.at(), interfaces.len()), interfaces);
        call!(self, bs_multipatch_boundary(model, sides.at(), sides.len()), sides);
        let mut points = vec![None; summary.point_count];
        for (i, &source) in sources.iter().enumerate() {
            let [own, source] = [patches.get(i), source]
                .map(|patch| self.view(Spline { curve: null_mut(), patch: patch.cast_mut() }).copy);
            super::judge::assert_within(&source, &own, summary.error_bound);
            let numbers = Array::new(own.net().point_count());
            assert!(call!(
                self,
                bs_multipatch_numbering(model, i, numbers.at(), numbers.len()),
                numbers
            ));
            for (number, point) in
                numbers.first(numbers.len()).into_iter().zip(own.net().points.chunks(own.net().dim))
            {
                assert_eq!(*points[number].get_or_insert(crate::bits(point)), crate::bits(point));
            }
        }
        assert!(points.iter().all(Option::is_some));
        points.len()
    }

    /// Checks that each of the `rows` of `matrix` sums to 1, and releases it.
    pub(super) fn read_matrix(&mut self, matrix: *mut bs_matrix, rows: usize) {
        let csr = Array::new(1);
        assert!(call!(self, bs_matrix_get(matrix, csr.at())) && csr.get(0).row_count == rows);
        let csr = csr.get(0);
        // SAFETY: the arrays are as long as the matrix says, and it is released once.
        unsafe {
            for row in std::slice::from_raw_parts(csr.row_starts, rows + 1).windows(2) {
                assert!((row[0]..row[1]).all(|k| *csr.columns.add(k) < csr.column_count));
                assert!(
                    ((row[0]..row[1]).map(|k| *csr.values.add(k)).sum::<f64>() - 1.0).abs() < 1e-12
                );
            }
            bs_matrix_free(matrix);
        }
    }
}
