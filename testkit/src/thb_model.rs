//! Truncated hierarchical splines on a model, straight from their definition. Each level is built whole,
//! as a uniform refinement of the model, and each function is a dense vector on that level's numbers.
//! It is slow, and shares nothing with the library's hierarchies.

use crate::shape::Shape;
use bsrefine::{Basis, Csr, Hierarchy, Multipatch, Net, Options};
use std::collections::BTreeSet;
use std::ops::Range;

/// A patch, and then a span or an index in each direction.
type Place = Vec<u64>;

/// The truncated functions of a hierarchy on a model that has no collapsed side.
pub struct DirectModel {
    /// The deepest level.
    finest: Multipatch,
    /// For each function: its level, its first patch, and its index there in each direction.
    pub functions: Vec<u64>,
    /// For each function, a coefficient for each number of `finest`.
    coefficients: Vec<Vec<f64>>,
}

/// A function of a whole level.
struct Glued {
    /// Its number in that level's model.
    number: usize,
    /// Where it first occurs.
    first: Place,
    /// Its cells, in all patches.
    support: Vec<Place>,
}

impl DirectModel {
    /// From `model` and the cells of `hierarchy`, and nothing else.
    pub fn new(model: &Multipatch, hierarchy: &Hierarchy) -> Self {
        let halved = |model: &Multipatch, parts| model.refine_uniformly(0, parts, &Options::new());
        let table = hierarchy.cells().unwrap();
        let cells: Vec<_> = table.chunks(model.patches()[0].bases().len() + 2).collect();
        let finest = halved(model, 1).unwrap();
        let mut direct = Self { finest, functions: Vec::new(), coefficients: Vec::new() };
        direct.add_level(0, &cells);
        for level in 1..=cells.iter().map(|cell| cell[0]).max().unwrap() {
            let finer = halved(&direct.finest, 2).unwrap();
            let matrix = direct.finest.prolongation(&finer).unwrap();
            for function in &mut direct.coefficients {
                *function = product(&matrix, function);
            }
            direct.finest = finer;
            direct.add_level(level, &cells);
        }
        direct
    }

    /// Truncates the functions so far, and adds the active ones of `level`, whose model is in place.
    fn add_level(&mut self, level: u64, cells: &[&[u64]]) {
        let domain = covered(cells, level, level);
        let split = covered(cells, level, level + 1);
        let mut active = Vec::new();
        for glued in glued_functions(&self.finest) {
            if !glued.support.iter().all(|cell| domain.contains(cell)) {
                continue;
            }
            for function in &mut self.coefficients {
                function[glued.number] = 0.0;
            }
            if !glued.support.iter().all(|cell| split.contains(cell)) {
                self.functions.push(level);
                self.functions.extend(glued.first);
                active.push(glued.number);
            }
        }
        for number in active {
            let unit = (0..self.finest.point_count()).map(|other| f64::from(other == number));
            self.coefficients.push(unit.collect());
        }
    }

    /// The value of every function at a `site` of a `patch`.
    pub fn values(&self, patch: usize, site: &[f64]) -> Vec<f64> {
        let numbers = self.finest.numbering(patch).unwrap();
        let mut net = Vec::new();
        for number in numbers {
            net.extend(self.coefficients.iter().map(|function| function[number]));
        }
        let bases = self.finest.patches()[patch].bases().collect();
        Shape { bases, net: Net::new(self.coefficients.len(), &net) }.point(site)
    }
}

/// `matrix` times `vector`.
pub fn product(matrix: &Csr, vector: &[f64]) -> Vec<f64> {
    let term = |entry: usize| matrix.values[entry] * vector[matrix.columns[entry]];
    matrix.row_starts.windows(2).map(|row| (row[0]..row[1]).map(term).sum()).collect()
}

/// The cells of `level` that hold those of `cells` whose own level is at least `shallowest`.
fn covered(cells: &[&[u64]], level: u64, shallowest: u64) -> BTreeSet<Place> {
    let ancestor = |cell: &&[u64]| {
        let spans = cell[2..].iter().map(|span| span >> (cell[0] - level));
        [cell[1]].into_iter().chain(spans).collect()
    };
    cells.iter().filter(|cell| cell[0] >= shallowest).map(ancestor).collect()
}

/// The functions of `model`, in the order in which they first occur in its nets.
fn glued_functions(model: &Multipatch) -> Vec<Glued> {
    let mut all = Vec::new();
    let mut places = vec![None; model.point_count()];
    for (index, patch) in model.patches().iter().enumerate() {
        let counts = patch.bases().map(|basis| 0..basis.point_count() as u64);
        for (piece, number) in
            places_in(index, counts).into_iter().zip(model.numbering(index).unwrap())
        {
            if places[number].is_none() {
                places[number] = Some(all.len());
                all.push(Glued { number, first: piece.clone(), support: Vec::new() });
            }
            let spans = patch.bases().zip(&piece[1..]).map(|(basis, &own)| spans_of(basis, own));
            all[places[number].unwrap()].support.extend(places_in(index, spans));
        }
    }
    all
}

/// The spans on which a `function` of a clamped `basis` is not zero. Empty spans do not count.
fn spans_of(basis: Basis<'_>, function: u64) -> Range<u64> {
    let before = |knot: usize| {
        basis.knots[..=knot].windows(2).filter(|ends| ends[0] < ends[1]).count() as u64
    };
    before(function as usize)..before(function as usize + basis.degree + 1)
}

/// Every place of a `patch` within some `ranges`, the first direction fastest.
fn places_in(patch: usize, ranges: impl Iterator<Item = Range<u64>>) -> Vec<Place> {
    let mut places = vec![vec![patch as u64]];
    for range in ranges {
        let mut longer = Vec::new();
        for index in range {
            longer.extend(places.iter().map(|place| [&place[..], &[index]].concat()));
        }
        places = longer;
    }
    places
}
