//! Calls on hierarchies, over the bases of the session's splines.

use super::judge::assert_within;
use super::output::Array;
use super::splines::{Made, Spline, View};
use super::{Session, call};
use bsrefine::ffi::*;

impl Session<'_> {
    fn summary(&mut self, hierarchy: *const bs_hierarchy) -> bs_hierarchy_summary {
        let summary = Array::new(1);
        assert!(call!(self, bs_hierarchy_get(hierarchy, summary.at())));
        summary.get(0)
    }

    pub(super) fn hierarchy(&mut self, spline: Spline) {
        let (view, root) = (self.view(spline), Array::new(1));
        if !call!(self, bs_hierarchy_new(view.bases.as_ptr(), view.bases.len(), root.at()), root) {
            return;
        }
        let mut chain = vec![root.get(0)];
        for _ in
            0..if view.bases.len() == 1 && self.draw.one_in(8) { 60 } else { self.draw.below(3) }
        {
            let (last, made) = (chain[chain.len() - 1], Array::new(1));
            let count = self.summary(last).cell_count;
            let (cells, class) = ([count - 1, self.draw.size(count - 1)], self.draw.size(3));
            if count < 150
                && call!(self, bs_hierarchy_refine(last, cells.as_ptr(), 2, class, made.at()), made)
            {
                chain.push(made.get(0));
            }
        }
        let (mut from, mut to) = (chain[0], chain[chain.len() - 1]);
        match self.draw.below(3) {
            0 => self.ask_hierarchy(to, &view),
            1 => self.prolong(from, to, &view),
            _ => {
                if self.draw.one_in(8) {
                    std::mem::swap(&mut from, &mut to);
                }
                let (matrix, rows) = (Array::new(1), self.summary(to).function_count);
                if call!(self, bs_hierarchy_prolongation(from, to, matrix.at()), matrix) {
                    self.read_matrix(matrix.get(0), rows);
                }
            }
        }
        // SAFETY: each is live, and is released once.
        chain.into_iter().for_each(|hierarchy| unsafe { bs_hierarchy_free(hierarchy) });
    }

    fn ask_hierarchy(&mut self, hierarchy: *const bs_hierarchy, view: &View) {
        let (own, directions, count) = (self.summary(hierarchy), view.bases.len(), Array::new(1));
        let (bases, cells, table) = (
            self.room(directions),
            self.room(own.cell_count * (directions + 1)),
            self.room(own.function_count * (directions + 1)),
        );
        call!(self, bs_hierarchy_bases(hierarchy, bases.at(), bases.len()), bases);
        call!(self, bs_hierarchy_functions(hierarchy, table.at(), table.len()), table);
        if call!(self, bs_hierarchy_cells(hierarchy, cells.at(), cells.len()), cells) {
            let (mut cells, restored) = (cells.first(cells.len()), Array::new(1));
            if self.draw.one_in(2) {
                let at = self.draw.below(cells.len());
                cells[at] = self.draw.size(60) as u64;
            }
            if call!(
                self,
                bs_hierarchy_from_cells(
                    view.bases.as_ptr(),
                    directions,
                    cells.as_ptr(),
                    own.cell_count,
                    restored.at()
                ),
                restored
            ) {
                assert_eq!(self.summary(restored.get(0)).function_count, own.function_count);
                // SAFETY: it is live, and is released once.
                unsafe { bs_hierarchy_free(restored.get(0)) };
            }
        }
        let site: Vec<f64> = view.copy.bases().map(|basis| self.draw.parameter(basis)).collect();
        let (found, ends, most) = (
            Array::new(1),
            self.room(2 * directions),
            own.function_count.min(own.level_count * own.bernstein_count),
        );
        let cell = if call!(
            self,
            bs_hierarchy_cell_at(hierarchy, site.as_ptr(), directions, found.at()),
            found
        ) {
            found.get(0)
        } else {
            own.cell_count
        };
        if call!(self, bs_hierarchy_cell_box(hierarchy, cell, ends.at(), ends.len()), ends) {
            assert!(site.iter().enumerate().all(|(d, x)| ends.get(2 * d) < ends.get(2 * d + 1)
                && (ends.get(2 * d)..=ends.get(2 * d + 1)).contains(x)));
        }
        let (functions, matrix) = (self.room(most), self.room(most * own.bernstein_count));
        if call!(
            self,
            bs_hierarchy_extraction(
                hierarchy,
                cell,
                functions.at(),
                functions.len(),
                matrix.at(),
                matrix.len(),
                count.at()
            ),
            functions,
            matrix,
            count
        ) {
            let sum: f64 = matrix.first(count.get(0) * own.bernstein_count).iter().sum();
            assert!((sum / own.bernstein_count as f64 - 1.0).abs() < 1e-12);
        }
        let (functions, count, [direction, end]) =
            (self.room(own.function_count), Array::new(1), [0; 2].map(|_| self.draw.size(1)));
        call!(
            self,
            bs_hierarchy_side_functions(
                hierarchy,
                direction,
                end,
                functions.at(),
                functions.len(),
                count.at()
            ),
            functions,
            count
        );
    }

    fn prolong(&mut self, coarse: *const bs_hierarchy, fine: *const bs_hierarchy, view: &View) {
        let own = self.summary(fine);
        let [points, weights] = self.net_room(view, own.function_count);
        if !call!(
            self,
            bs_hierarchy_prolong(
                coarse,
                fine,
                &view.net,
                points.at(),
                points.len(),
                weights.at(),
                weights.len()
            ),
            points,
            weights
        ) {
            return;
        }
        let weights = if view.net.weights.is_null() { view.net.weights } else { weights.at() };
        let net =
            bs_net { point_count: own.function_count, points: points.at(), weights, ..view.net };
        let (site, values): (Vec<f64>, _) = (
            view.copy.bases().map(|basis| self.draw.parameter(basis)).collect(),
            self.room(net.dim),
        );
        if call!(
            self,
            bs_hierarchy_evaluate(fine, &net, site.as_ptr(), 1, 0, values.at(), values.len()),
            values
        ) {
            values.assert_finite();
        }
        let (made, count) = (Made::new(own.cell_count), Array::new(1));
        if own.cell_count < 40
            && call!(
                self,
                bs_hierarchy_to_patches(fine, &net, made.patches.at(), own.cell_count, count.at()),
                made.patches,
                count
            )
        {
            for tile in (0..count.get(0)).map(|i| made.get(i, false)) {
                assert_within(&view.copy, &self.view(tile).copy, 0.0);
                tile.free();
            }
        }
    }
}
