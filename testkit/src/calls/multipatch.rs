//! Calls on models, made of the session's patches and of their pieces.

use super::output::Array;
use super::splines::{Made, Spline, View};
use super::{Session, call};
use bsrefine::ffi::*;
use std::ptr::null_mut;

/// Drawn patches are crumpled, and at a loose tolerance each span touches all others. So only patches
/// of this size are searched for contacts.
const MOST_SEWN_POINTS: usize = 20;

impl Session<'_> {
    /// Cuts `spline` in two, and tries the pieces as a model, now and then with another patch.
    pub(super) fn model(&mut self, spline: Spline) {
        let view = self.view(spline);
        let options = self.options;
        let pieces = Made::new(2);
        let count = Array::new(1);
        let (direction, basis) = self.direction(&view);
        let cut = self.draw.parameter(basis);
        let out = pieces.patches.at();
        if !call!(
            self,
            bs_patch_split(spline.patch, direction, &cut, 1, options, out, 2, count.at())
        ) {
            return;
        }
        let made = pieces.patches.first(count.get(0));
        let mut patches: Vec<_> = made.into_iter().map(<*mut _>::cast_const).collect();
        // Half of a piece makes a junction with the other piece.
        let half = Made::new(1);
        let across = (direction + 1) % view.bases.len();
        let (start, end) = view.copy.basis(across).unwrap().domain();
        let middle = start.midpoint(end);
        let has_half = self.draw.one_in(2)
            && call!(
                self,
                bs_patch_trim(patches[0], across, start, middle, options, half.patches.at()),
                half.patches
            );
        if has_half {
            patches[0] = half.patches.get(0);
        }
        if self.draw.one_in(3) {
            patches.push(self.pick().patch.cast_const());
        }
        self.use_model(&patches, &view);
        if has_half {
            half.get(0, false).free();
        }
        for piece in 0..count.get(0) {
            pieces.get(piece, false).free();
        }
    }

    /// Makes or sews the model of `patches`, refines it with knots drawn for `view`, and reads the result and
    /// both prolongations.
    fn use_model(&mut self, patches: &[*const bs_patch], view: &View) {
        let options = self.options;
        let tolerance = self.draw.tolerance();
        let made = Array::new(1);
        let list = patches.as_ptr();
        let count = patches.len();
        let is_small = view.net.point_count <= MOST_SEWN_POINTS;
        let succeeded = if is_small && self.draw.one_in(2) {
            call!(self, bs_multipatch_sew(list, count, tolerance, options, made.at()), made)
        } else {
            call!(self, bs_multipatch_new(list, count, tolerance, options, made.at()), made)
        };
        if !succeeded {
            return;
        }
        let model = made.get(0);
        if is_small && self.draw.one_in(2) {
            self.read_contacts(model);
        }
        let refined = self.refine_model(model, view);
        let finer = refined.unwrap_or(model);
        let rows = self.read_model(finer, patches);

        let plain = Array::new(1);
        if call!(self, bs_multipatch_prolongation(model, finer, plain.at()), plain) {
            self.read_matrix(plain.get(0), rows);
        }
        let rational = Array::new(1);
        if call!(self, bs_multipatch_rational_prolongation(model, finer, rational.at()), rational) {
            self.read_matrix(rational.get(0), rows);
        }
        // SAFETY: each is live or NULL, and is released once.
        unsafe {
            bs_multipatch_free(model);
            bs_multipatch_free(refined.unwrap_or(null_mut()));
        }
    }

    /// Asks for the contacts of `model`, which must be in order.
    fn read_contacts(&mut self, model: *const bs_multipatch) {
        let options = self.options;
        let count = Array::new(1);
        if !call!(self, bs_multipatch_contact_count(model, options, count.at()), count) {
            return;
        }
        let contacts = self.room(count.get(0));
        if call!(
            self,
            bs_multipatch_contacts(model, options, contacts.at(), contacts.len()),
            contacts
        ) {
            let key = |side: bs_side| [side.patch, side.direction, side.end];
            let pairs: Vec<_> = contacts
                .first(contacts.len())
                .iter()
                .map(|contact| [key(contact.first), key(contact.second)])
                .collect();
            assert!(pairs.is_sorted() && pairs.iter().all(|[first, second]| first <= second));
        }
    }

    /// Refines `model` uniformly, or with knots drawn for `view`. Gives the result, if the call succeeds.
    fn refine_model(
        &mut self,
        model: *const bs_multipatch,
        view: &View,
    ) -> Option<*mut bs_multipatch> {
        let options = self.options;
        // The refinements point into the knots, which must outlive the call.
        let (refinements, _knots) = self.refinements(view);
        let raise_by = self.draw.size(1);
        let parts = self.draw.size(2);
        let mut requests = Vec::new();
        for (direction, refinement) in refinements.into_iter().enumerate() {
            requests.push(bs_patch_refinement { patch: self.draw.below(2), direction, refinement });
        }
        let count = self.draw.below(requests.len() + 1);
        let fine = Array::new(1);
        let out = fine.at();
        let succeeded = if self.draw.one_in(2) {
            call!(self, bs_multipatch_refine_uniformly(model, raise_by, parts, options, out), fine)
        } else {
            let requests = requests.as_ptr();
            call!(self, bs_multipatch_elevate_refine(model, requests, count, options, out), fine)
        };
        succeeded.then(|| fine.get(0))
    }

    /// Checks that `model` is watertight and near its `sources`, and gives its number of points.
    fn read_model(&mut self, model: *const bs_multipatch, sources: &[*const bs_patch]) -> usize {
        let summary = Array::new(1);
        assert!(call!(self, bs_multipatch_get(model, summary.at())));
        let summary = summary.get(0);
        let origins = Array::new(summary.patch_count);
        assert!(call!(self, bs_multipatch_origins(model, origins.at(), origins.len())));
        let patches = Array::new(summary.patch_count);
        assert!(call!(self, bs_multipatch_patches(model, patches.at(), patches.len())));
        let interfaces = self.room(summary.interface_count);
        let sides = self.room(summary.boundary_count);
        call!(self, bs_multipatch_interfaces(model, interfaces.at(), interfaces.len()), interfaces);
        call!(self, bs_multipatch_boundary(model, sides.at(), sides.len()), sides);

        let mut bits_by_number = vec![None; summary.point_count];
        for index in 0..summary.patch_count {
            let [patch, source] = [patches.get(index), sources[origins.get(index)]]
                .map(|patch| self.view(Spline { curve: null_mut(), patch: patch.cast_mut() }).copy);
            super::judge::assert_within(&source, &patch, summary.error_bound);
            let net = patch.net();
            let numbers = Array::new(net.point_count());
            let count = numbers.len();
            assert!(call!(
                self,
                bs_multipatch_numbering(model, index, numbers.at(), count),
                numbers
            ));
            for (number, point) in numbers.first(count).into_iter().zip(net.points.chunks(net.dim))
            {
                let bits = crate::bits(point);
                assert_eq!(*bits_by_number[number].get_or_insert(bits.clone()), bits);
            }
        }
        assert!(bits_by_number.iter().all(Option::is_some));
        summary.point_count
    }

    /// Checks that each of the `rows` of `matrix` sums to 1, and releases it.
    pub(super) fn read_matrix(&mut self, matrix: *mut bs_matrix, rows: usize) {
        let csr = Array::new(1);
        assert!(call!(self, bs_matrix_get(matrix, csr.at())));
        let csr = csr.get(0);
        assert_eq!(csr.row_count, rows);
        // SAFETY: the arrays are as long as the matrix says, and it is released once, after their last use.
        unsafe {
            let starts = std::slice::from_raw_parts(csr.row_starts, rows + 1);
            let columns = std::slice::from_raw_parts(csr.columns, starts[rows]);
            let values = std::slice::from_raw_parts(csr.values, starts[rows]);
            assert!(columns.iter().all(|&column| column < csr.column_count));
            for row in starts.windows(2) {
                assert!((values[row[0]..row[1]].iter().sum::<f64>() - 1.0).abs() < 1e-12);
            }
            bs_matrix_free(matrix);
        }
    }
}
