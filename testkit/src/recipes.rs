//! Refinements of a hierarchy on which its peers have been measured.

use bsrefine::{Basis, Hierarchy};

/// Which cells of the deepest level a step splits.
#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    /// Those whose two spans differ by at most 2.
    Band,
    /// Those with equal spans, at admissibility class 2.
    Graded,
    /// Those with both spans below 4.
    Corner,
}

/// The clamped knots of this `degree` with so many equal `spans` from 0 to 1.
pub fn even_knots(degree: usize, spans: usize) -> Vec<f64> {
    let knot = |index: usize| index.saturating_sub(degree).min(spans) as f64 / spans as f64;
    (0..=spans + 2 * degree).map(knot).collect()
}

/// The unit square with 8 x 8 equal spans of this `degree`.
pub fn square(degree: usize) -> Hierarchy {
    Hierarchy::new(&[Basis::new(degree, &even_knots(degree, 8)); 2]).unwrap()
}

/// Bicubics with 8 x 8 equal spans.
pub fn bicubic() -> Hierarchy {
    square(3)
}

impl Pattern {
    /// `hierarchy`, which is on one surface, with the pattern's cells of `level` split.
    pub fn step(self, hierarchy: &Hierarchy, level: usize) -> Hierarchy {
        let table = hierarchy.cells().unwrap();
        let mut marked = Vec::new();
        for (number, &[own_level, first, second]) in table.as_chunks().0.iter().enumerate() {
            if own_level == level as u64 && self.marks(first, second) {
                marked.push(number);
            }
        }
        hierarchy.refine(&marked, self.admissibility()).unwrap()
    }

    /// The bicubic square after so many `steps`, each on the level that the one before has made.
    pub fn after(self, steps: usize) -> Hierarchy {
        (0..steps).fold(bicubic(), |hierarchy, level| self.step(&hierarchy, level))
    }

    /// Whether it splits the cell with these spans.
    fn marks(self, first: u64, second: u64) -> bool {
        match self {
            Self::Band => first.abs_diff(second) <= 2,
            Self::Graded => first == second,
            Self::Corner => first < 4 && second < 4,
        }
    }

    /// The class that it keeps, if any.
    fn admissibility(self) -> Option<usize> {
        match self {
            Self::Graded => Some(2),
            Self::Band | Self::Corner => None,
        }
    }
}
