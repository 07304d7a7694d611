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

/// Bicubics with 8 x 8 equal spans.
pub fn bicubic() -> Hierarchy {
    let knots: Vec<f64> = (-3..12).map(|i: i32| f64::from(i.clamp(0, 8)) / 8.0).collect();
    Hierarchy::new(&[Basis::new(3, &knots); 2]).unwrap()
}

impl Pattern {
    /// `hierarchy` with the pattern's cells of `level` split.
    pub fn step(self, hierarchy: &Hierarchy, level: usize) -> Hierarchy {
        let is_marked = |cell: &[u64]| match self {
            Self::Band => cell[1].abs_diff(cell[2]) <= 2,
            Self::Graded => cell[1] == cell[2],
            Self::Corner => cell[1] < 4 && cell[2] < 4,
        };
        let cells = hierarchy.cells().unwrap();
        let marked = cells
            .chunks(3)
            .enumerate()
            .filter(|(_, cell)| cell[0] == level as u64 && is_marked(cell));
        hierarchy
            .refine(
                &marked.map(|(number, _)| number).collect::<Vec<_>>(),
                matches!(self, Self::Graded).then_some(2),
            )
            .unwrap()
    }
}
