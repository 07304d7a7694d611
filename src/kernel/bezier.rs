//! Raising a single clamped span, which a third of the curves in CAD files are.
//!
//! The rows do not depend on the knots. Entry i of row j is
//! binomial(p, i) binomial(m, j - i) / binomial(p + m, j), and the small ones are tabulated.

use super::rows::Rows;
use crate::basis::Nesting;

const MOST_DEGREE: usize = 5;
const MOST_RAISE: usize = 3;
const STRIDE: usize = MOST_DEGREE + MOST_RAISE + 1;

/// The entries for each degree and raise. Every row starts at point 0.
static TABLES: [[[f64; (MOST_DEGREE + 1) * STRIDE]; MOST_RAISE]; MOST_DEGREE] = {
    let mut tables = [[[0.0; (MOST_DEGREE + 1) * STRIDE]; MOST_RAISE]; MOST_DEGREE];
    let mut cell = 0;
    while cell < MOST_DEGREE * MOST_RAISE * (MOST_DEGREE + 1) * STRIDE {
        let (table, entry) =
            (cell / ((MOST_DEGREE + 1) * STRIDE), cell % ((MOST_DEGREE + 1) * STRIDE));
        let (p, m, i, j) =
            (table / MOST_RAISE + 1, table % MOST_RAISE + 1, entry / STRIDE, entry % STRIDE);
        if i <= p && i <= j && j - i <= m {
            tables[p - 1][m - 1][entry] =
                (binomial(p, i) * binomial(m, j - i)) as f64 / binomial(p + m, j) as f64;
        }
        cell += 1;
    }
    tables
};

const fn binomial(n: usize, k: usize) -> usize {
    match k {
        0 => 1,
        _ => binomial(n - 1, k - 1) * n / k,
    }
}

/// The rows of `nesting`, if it only raises a Bézier curve, and by little.
#[inline(always)]
pub(super) fn rows(nesting: &Nesting<'_>) -> Option<Rows<'static>> {
    let (source, target) = (&nesting.source, &nesting.target);
    if target.point_count() != target.degree + 1
        || source.clamped() != [true; 2]
        || target.clamped() != [true; 2]
    {
        return None;
    }
    let entries =
        TABLES.get(source.degree.checked_sub(1)?)?.get(nesting.raise_by().checked_sub(1)?)?;
    Some(Rows {
        taps: source.degree + 1,
        first: &[0; STRIDE][..=target.degree],
        entries,
        stride: STRIDE,
    })
}
