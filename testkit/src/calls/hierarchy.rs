//! Calls on hierarchies, over the bases of the session's splines or over models of their halves.

use super::judge::assert_within;
use super::output::Array;
use super::splines::{Made, Spline, View};
use super::{Session, call};
use bsrefine::ffi::*;
use std::ptr::{null, null_mut};

/// A hierarchy with this many cells is not refined again, which keeps each call short.
const MOST_CELLS: usize = 150;

/// Each tensor patch of a hierarchy is compared with its source only below this many cells.
const MOST_CELLS_TO_TILE: usize = 40;

/// All cells are extracted at once only if their matrices have about this many entries or fewer.
const MOST_EXTRACTED: usize = 100_000;

/// So many steps take a curve past the deepest level that doubles allow.
const STEPS_PAST_THE_DEEPEST: usize = 60;

/// What a chain of hierarchies is made from.
struct Source {
    /// The model, or NULL for the bases of `view`.
    model: *const bs_multipatch,
    /// The spline, or the patch of the model that is asked about.
    view: View,
    /// The place of that patch.
    patch: usize,
}

impl Source {
    /// The number of values in a row of the table of cells.
    fn row_width(&self) -> usize {
        1 + usize::from(!self.model.is_null()) + self.view.bases.len()
    }
}

/// Arrays that hold a point and perhaps a weight for each function of a hierarchy.
struct OwnedNet {
    points: Array<f64>,
    weights: Array<f64>,
    count: usize,
}

impl OwnedNet {
    /// The net in these arrays, which is of the same kind as that of `view`.
    fn like(&self, view: &View) -> bs_net {
        let weights = if view.net.weights.is_null() { null() } else { self.weights.at() };
        bs_net { point_count: self.count, points: self.points.at(), weights, ..view.net }
    }
}

impl Session<'_> {
    /// Makes a hierarchy on the bases of `spline`, or on the model of its halves, and uses it.
    pub(super) fn hierarchy(&mut self, spline: Spline) {
        let view = self.view(spline);
        if view.bases.len() > 1 && self.draw.one_in(2) {
            return self.hierarchy_on_halves(spline, &view);
        }
        let root = Array::new(1);
        if call!(self, bs_hierarchy_new(view.bases.as_ptr(), view.bases.len(), root.at()), root) {
            self.use_hierarchy(root.get(0), &Source { model: null(), view, patch: 0 });
        }
    }

    /// Cuts `spline`, which has this `view`, in two, and uses a hierarchy on the model of the pieces.
    fn hierarchy_on_halves(&mut self, spline: Spline, view: &View) {
        let options = self.options;
        let pieces = Made::new(2);
        let out = pieces.patches.at();
        let count = Array::new(1);
        let (direction, basis) = self.direction(view);
        let cut = self.draw.parameter(basis);
        let patch = spline.patch;
        if !call!(self, bs_patch_split(patch, direction, &cut, 1, options, out, 2, count.at())) {
            return;
        }
        let count = count.get(0);
        let model = Array::new(1);
        if call!(self, bs_multipatch_new(out.cast(), count, 0.0, options, model.at()), model) {
            self.hierarchy_on_model(model.get(0), count);
            // SAFETY: it is live, and is released once.
            unsafe { bs_multipatch_free(model.get(0)) };
        }
        for piece in 0..count {
            pieces.get(piece, false).free();
        }
    }

    /// Uses a hierarchy on a `model` of `count` patches.
    fn hierarchy_on_model(&mut self, model: *const bs_multipatch, count: usize) {
        let patches = Array::new(count);
        assert!(call!(self, bs_multipatch_patches(model, patches.at(), count)));
        let patch = self.draw.below(count);
        let view = self.view(Spline { curve: null_mut(), patch: patches.get(patch).cast_mut() });
        let root = Array::new(1);
        if call!(self, bs_hierarchy_from_model(model, null(), 0, root.at()), root) {
            let found = Array::new(1);
            assert!(call!(self, bs_hierarchy_patch_count(root.get(0), found.at())));
            assert_eq!(found.get(0), count);
            self.use_hierarchy(root.get(0), &Source { model, view, patch });
        }
    }

    /// Changes `root` a few times, makes one group of calls on the result, and releases all of them.
    fn use_hierarchy(&mut self, root: *mut bs_hierarchy, source: &Source) {
        let goes_deep = source.view.bases.len() == 1 && self.draw.one_in(8);
        let steps = if goes_deep { STEPS_PAST_THE_DEEPEST } else { self.draw.below(3) };
        let mut chain = vec![root];
        for _ in 0..steps {
            chain.extend(self.refine_hierarchy(chain[chain.len() - 1]));
        }
        let last = chain[chain.len() - 1];
        match self.draw.below(6) {
            0 => {
                self.read_tables(last, source);
                self.read_cell(last, source);
                self.read_side(last, source);
            }
            1 => self.use_spline(root, last, source),
            2 => self.read_prolongation(root, last),
            3 => self.assemble(last, source),
            4 => self.coarsen_and_unite(last),
            _ => self.project_back(root, last, source),
        }
        for hierarchy in chain {
            // SAFETY: each is live, and is released once.
            unsafe { bs_hierarchy_free(hierarchy) };
        }
    }

    /// The counts of a hierarchy.
    fn summary(&mut self, hierarchy: *const bs_hierarchy) -> bs_hierarchy_summary {
        let summary = Array::new(1);
        assert!(call!(self, bs_hierarchy_get(hierarchy, summary.at())));
        summary.get(0)
    }

    /// A parameter for each direction of the source's patch, which may lie outside its domain.
    fn site(&mut self, source: &Source) -> Vec<f64> {
        source.view.copy.bases().map(|basis| self.draw.parameter(basis)).collect()
    }

    /// Whether a call should name its patch. Now and then one on a model does not, and may be refused.
    fn names_patch(&mut self, source: &Source) -> bool {
        self.draw.one_in(8) == source.model.is_null()
    }

    /// `hierarchy` with its last cell and another split, unless it is large or the call fails.
    fn refine_hierarchy(&mut self, hierarchy: *const bs_hierarchy) -> Option<*mut bs_hierarchy> {
        let count = self.summary(hierarchy).cell_count;
        let cells = [count - 1, self.draw.size(count - 1)];
        let class = self.draw.size(3);
        let made = Array::new(1);
        let succeeded = count < MOST_CELLS
            && call!(
                self,
                bs_hierarchy_refine(hierarchy, cells.as_ptr(), 2, class, made.at()),
                made
            );
        succeeded.then(|| made.get(0))
    }

    /// Coarsens `fine` nearly everywhere, and checks that the union of the two is as large as `fine`.
    fn coarsen_and_unite(&mut self, fine: *const bs_hierarchy) {
        let count = self.summary(fine).cell_count;
        let mut cells: Vec<usize> = (0..count).collect();
        cells[0] = self.draw.size(count - 1);
        let class = self.draw.size(3);
        let coarse = Array::new(1);
        if !call!(
            self,
            bs_hierarchy_coarsen(fine, cells.as_ptr(), count, class, coarse.at()),
            coarse
        ) {
            return;
        }
        let union = Array::new(1);
        assert!(call!(self, bs_hierarchy_union(coarse.get(0), fine, union.at()), union));
        assert_eq!(self.summary(union.get(0)).cell_count, count);
        // SAFETY: each is live, and is released once.
        unsafe {
            bs_hierarchy_free(coarse.get(0));
            bs_hierarchy_free(union.get(0));
        }
    }

    /// Reads the bases, the functions and the cells, and restores a hierarchy from those.
    fn read_tables(&mut self, hierarchy: *const bs_hierarchy, source: &Source) {
        let summary = self.summary(hierarchy);
        let bases = self.room(summary.basis_count);
        if self.names_patch(source) {
            let patch = self.draw.size(1);
            call!(self, bs_hierarchy_bases_in(hierarchy, patch, bases.at(), bases.len()), bases);
        } else {
            call!(self, bs_hierarchy_bases(hierarchy, bases.at(), bases.len()), bases);
        }
        let table = self.room(summary.function_count * source.row_width());
        call!(self, bs_hierarchy_functions(hierarchy, table.at(), table.len()), table);
        let cells = self.room(summary.cell_count * source.row_width());
        if call!(self, bs_hierarchy_cells(hierarchy, cells.at(), cells.len()), cells) {
            self.restore_hierarchy(cells.first(cells.len()), summary, source);
        }
    }

    /// Restores the hierarchy with this `summary` from its `cells`, half of the time with one spoilt.
    fn restore_hierarchy(
        &mut self,
        mut cells: Vec<u64>,
        summary: bs_hierarchy_summary,
        source: &Source,
    ) {
        if self.draw.one_in(2) {
            let place = self.draw.below(cells.len());
            cells[place] = self.draw.size(60) as u64;
        }
        let table = cells.as_ptr();
        let count = summary.cell_count;
        let made = Array::new(1);
        let succeeded = if source.model.is_null() {
            let bases = source.view.bases.as_ptr();
            let directions = summary.basis_count;
            call!(self, bs_hierarchy_from_cells(bases, directions, table, count, made.at()), made)
        } else {
            call!(self, bs_hierarchy_from_model(source.model, table, count, made.at()), made)
        };
        if succeeded {
            assert_eq!(self.summary(made.get(0)).function_count, summary.function_count);
            // SAFETY: it is live, and is released once.
            unsafe { bs_hierarchy_free(made.get(0)) };
        }
    }

    /// Finds the cell at a site, and reads its box and its extraction. If there is no such cell, it asks
    /// for one that does not exist.
    fn read_cell(&mut self, hierarchy: *const bs_hierarchy, source: &Source) {
        let summary = self.summary(hierarchy);
        let site = self.site(source);
        let at = site.as_ptr();
        let found = Array::new(1);
        let exists = if self.names_patch(source) {
            let patch = source.patch;
            call!(
                self,
                bs_hierarchy_cell_at_in(hierarchy, patch, at, site.len(), found.at()),
                found
            )
        } else {
            call!(self, bs_hierarchy_cell_at(hierarchy, at, site.len(), found.at()), found)
        };
        let cell = if exists { found.get(0) } else { summary.cell_count };
        let ends = self.room(2 * site.len());
        if call!(self, bs_hierarchy_cell_box(hierarchy, cell, ends.at(), ends.len()), ends) {
            for (parameter, ends) in site.iter().zip(ends.first(ends.len()).chunks(2)) {
                assert!(ends[0] < ends[1] && (ends[0]..=ends[1]).contains(parameter));
            }
        }

        let width = summary.bernstein_count;
        let most = summary.function_count.min(summary.level_count * width);
        let functions = self.room(most);
        let matrix = self.room(most * width);
        let count = Array::new(1);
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
            // The functions sum to 1, so each Bernstein polynomial of the cell counts once.
            let sum: f64 = matrix.first(count.get(0) * width).iter().sum();
            let own: usize = source.view.bases.iter().map(|basis| basis.degree + 1).product();
            assert!((sum / own as f64 - 1.0).abs() < 1e-12);
        }
    }

    /// Reads the functions of a side, which rarely does not exist.
    fn read_side(&mut self, hierarchy: *const bs_hierarchy, source: &Source) {
        let most = self.summary(hierarchy).function_count;
        let functions = self.room(most);
        let out = functions.at();
        let room = functions.len();
        let count = Array::new(1);
        let [patch, direction, end] = [(); 3].map(|()| self.draw.size(1));
        if self.names_patch(source) {
            call!(
                self,
                bs_hierarchy_side_functions_in(
                    hierarchy,
                    patch,
                    direction,
                    end,
                    out,
                    room,
                    count.at()
                ),
                functions,
                count
            );
        } else {
            call!(
                self,
                bs_hierarchy_side_functions(hierarchy, direction, end, out, room, count.at()),
                functions,
                count
            );
        }
    }

    /// Reads the matrix from `coarse` to `fine`, or now and then asks for it the wrong way round.
    fn read_prolongation(&mut self, coarse: *const bs_hierarchy, fine: *const bs_hierarchy) {
        let [from, to] = if self.draw.one_in(8) { [fine, coarse] } else { [coarse, fine] };
        let rows = self.summary(to).function_count;
        let matrix = Array::new(1);
        if call!(self, bs_hierarchy_prolongation(from, to, matrix.at()), matrix) {
            self.read_matrix(matrix.get(0), rows);
        }
    }

    /// Makes the calls that serve all cells, or many sites.
    fn assemble(&mut self, hierarchy: *const bs_hierarchy, source: &Source) {
        let summary = self.summary(hierarchy);
        let ends = self.room(2 * summary.basis_count * summary.cell_count);
        call!(self, bs_hierarchy_cell_boxes(hierarchy, ends.at(), ends.len()), ends);
        if summary.cell_count * summary.bernstein_count.pow(2) <= MOST_EXTRACTED {
            self.read_extractions(hierarchy, summary);
        }

        let patch = if self.draw.one_in(8) { self.draw.size(2) } else { source.patch };
        let sites = [self.site(source), self.site(source)].concat();
        let at = sites.as_ptr();
        let cells = self.room(2);
        call!(self, bs_hierarchy_cells_at(hierarchy, patch, at, 2, cells.at(), cells.len()), cells);
        let order = self.draw.size(2);
        let matrix = Array::new(1);
        if call!(
            self,
            bs_hierarchy_collocation(hierarchy, patch, at, 2, order, matrix.at()),
            matrix
        ) {
            if order == 0 {
                self.read_matrix(matrix.get(0), 2);
            } else {
                // SAFETY: it is live, and is released once.
                unsafe { bs_matrix_free(matrix.get(0)) };
            }
        }
    }

    /// Extracts all cells, and checks that the functions on each sum to 1 at its first corner.
    fn read_extractions(&mut self, hierarchy: *const bs_hierarchy, summary: bs_hierarchy_summary) {
        let made = Array::new(1);
        assert!(call!(self, bs_hierarchy_extractions(hierarchy, made.at()), made));
        let arrays = Array::new(1);
        assert!(call!(self, bs_extractions_get(made.get(0), arrays.at())));
        let arrays = arrays.get(0);
        assert_eq!(arrays.cell_count, summary.cell_count);
        let width = arrays.bernstein_count;
        // SAFETY: the arrays are as long as the struct says, and are released once, after their last use.
        unsafe {
            let starts = std::slice::from_raw_parts(arrays.starts, arrays.cell_count + 1);
            let functions = std::slice::from_raw_parts(arrays.functions, starts[arrays.cell_count]);
            let rows = std::slice::from_raw_parts(arrays.rows, functions.len());
            let table = std::slice::from_raw_parts(arrays.table, arrays.row_count * width);
            assert!(functions.iter().all(|&function| function < summary.function_count));
            for ends in starts.windows(2) {
                let sum: f64 = rows[ends[0]..ends[1]].iter().map(|row| table[row * width]).sum();
                assert!((sum - 1.0).abs() < 1e-12);
            }
            bs_extractions_free(made.get(0));
        }
    }

    /// Arrays for a net on `hierarchy` of the source's kind. Rarely one is too short.
    fn owned_net(&mut self, hierarchy: *const bs_hierarchy, source: &Source) -> OwnedNet {
        let count = self.summary(hierarchy).function_count;
        let [points, weights] = self.net_room(&source.view, count);
        OwnedNet { points, weights, count }
    }

    /// The net that the source has on `fine`, which refines `root`, if the call succeeds.
    fn net_on(
        &mut self,
        root: *const bs_hierarchy,
        fine: *const bs_hierarchy,
        source: &Source,
    ) -> Option<OwnedNet> {
        let made = self.owned_net(fine, source);
        let OwnedNet { points, weights, .. } = &made;
        let [point_room, weight_room] = [points.len(), weights.len()];
        let succeeded = if source.model.is_null() {
            let net = &source.view.net;
            call!(
                self,
                bs_hierarchy_prolong(
                    root,
                    fine,
                    net,
                    points.at(),
                    point_room,
                    weights.at(),
                    weight_room
                ),
                *points,
                *weights
            )
        } else {
            let model = source.model;
            call!(
                self,
                bs_hierarchy_model_net(
                    fine,
                    model,
                    points.at(),
                    point_room,
                    weights.at(),
                    weight_room
                ),
                *points,
                *weights
            )
        };
        succeeded.then_some(made)
    }

    /// Takes the source to `fine`, and projects it back to `root`.
    fn project_back(
        &mut self,
        root: *const bs_hierarchy,
        fine: *const bs_hierarchy,
        source: &Source,
    ) {
        let Some(arrays) = self.net_on(root, fine, source) else { return };
        let net = arrays.like(&source.view);
        let OwnedNet { points, weights, .. } = self.owned_net(root, source);
        if call!(
            self,
            bs_hierarchy_project(
                fine,
                root,
                &net,
                points.at(),
                points.len(),
                weights.at(),
                weights.len()
            ),
            points,
            weights
        ) {
            points.assert_finite();
        }
    }

    /// Takes the source to `fine`, evaluates it there, and makes tensor patches of it.
    fn use_spline(
        &mut self,
        root: *const bs_hierarchy,
        fine: *const bs_hierarchy,
        source: &Source,
    ) {
        let Some(arrays) = self.net_on(root, fine, source) else { return };
        let net = arrays.like(&source.view);
        let patch = source.patch;
        let site = self.site(source);
        let at = site.as_ptr();
        let values = self.room(net.dim);
        let out = values.at();
        let evaluated = if self.names_patch(source) {
            call!(
                self,
                bs_hierarchy_evaluate_in(fine, patch, &net, at, 1, 0, out, values.len()),
                values
            )
        } else {
            call!(self, bs_hierarchy_evaluate(fine, &net, at, 1, 0, out, values.len()), values)
        };
        if evaluated {
            values.assert_finite();
        }
        self.tile(fine, &net, source);
    }

    /// Makes tensor patches of the source, which has `net` on `fine`, and checks their shape.
    fn tile(&mut self, fine: *const bs_hierarchy, net: &bs_net, source: &Source) {
        let room = self.summary(fine).cell_count;
        if room >= MOST_CELLS_TO_TILE {
            return;
        }
        let made = Made::new(room);
        let out = made.patches.at();
        let count = Array::new(1);
        let patch = source.patch;
        let succeeded = if self.names_patch(source) {
            call!(
                self,
                bs_hierarchy_to_patches_in(fine, patch, net, out, room, count.at()),
                made.patches,
                count
            )
        } else {
            call!(
                self,
                bs_hierarchy_to_patches(fine, net, out, room, count.at()),
                made.patches,
                count
            )
        };
        if succeeded {
            for tile in (0..count.get(0)).map(|index| made.get(index, false)) {
                assert_within(&source.view.copy, &self.view(tile).copy, 0.0);
                tile.free();
            }
        }
    }
}
