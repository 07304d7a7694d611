//! One direction at every level, by arithmetic on indices. No level's knot vector is ever built.
//!
//! Only the spans of the domain that are not empty count. Span s of level l lies in span s >> l of
//! level 0. Each span before it that the halving has added brought one simple knot, and so one function.

use crate::basis::{Basis, Nesting, count_to, multiplicity};
use crate::plan::Matrix;
use crate::support::error::{Cause, HierarchyCause, Result};
use crate::support::memory;
use crate::support::simd::Cpu;
use std::ops::Range;

/// A double holds the place of a knot in its span exactly down to this level.
const DEEPEST: usize = 52;

/// Computing a knot moves it by a few units in the last place. A span that should be longer than this
/// many units therefore has some length left.
const SAFE_LENGTH_IN_ULPS: f64 = 8.0;

/// A basis, and those that come of halving all of its spans again and again.
#[derive(Debug, PartialEq)]
pub(super) struct Axis {
    degree: usize,
    /// The knots of level 0.
    knots: Vec<f64>,
    /// For each span of level 0, the first function that is not zero on it.
    first_functions: Vec<u64>,
}

/// How the coefficients of consecutive functions of a level follow from those of the level above.
pub(super) struct Subdivision {
    pub(super) functions: Range<u64>,
    /// A row for each of `functions`.
    pub(super) matrix: Matrix,
    /// The function of the level above that column 0 belongs to.
    pub(super) first_parent: u64,
}

/// A function of the level above, and the share of its coefficient in that of a finer function.
pub(super) struct Parent {
    pub(super) function: u64,
    pub(super) share: f64,
}

impl Subdivision {
    /// The parents of one of the functions, rising. No share is zero.
    pub(super) fn parents(&self, function: u64) -> impl Iterator<Item = Parent> + use<'_> {
        let row = self.matrix.rows().row((function - self.functions.start) as usize);
        row.map(|(column, share)| Parent { function: self.first_parent + column as u64, share })
            .filter(|parent| parent.share != 0.0)
    }
}

/// The spans that hold `spans`, this many `levels` up.
pub(super) fn ancestors(spans: Range<u64>, levels: usize) -> Range<u64> {
    spans.start >> levels..((spans.end - 1) >> levels) + 1
}

impl Axis {
    /// The axis whose level 0 is `basis`, which is checked.
    pub(super) fn new(basis: Basis<'_>) -> Result<Self> {
        basis.validate()?;
        if basis.periodic {
            let reason = "a hierarchy cannot have a periodic basis; clamp it first";
            return Err(Cause::Unsupported(reason).into());
        }
        let Basis { degree, knots, .. } = basis;
        let starts_a_span = |&first: &usize| knots[first + degree] < knots[first + degree + 1];
        let first_functions = memory::collect(
            (0..basis.point_count() - degree).filter(starts_a_span).map(|first| first as u64),
        )?;
        Ok(Self { degree, knots: memory::copied(knots)?, first_functions })
    }

    /// A copy, if there is memory for one.
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            degree: self.degree,
            knots: memory::copied(&self.knots)?,
            first_functions: memory::copied(&self.first_functions)?,
        })
    }

    /// The basis of level 0.
    pub(super) fn basis(&self) -> Basis<'_> {
        Basis::new(self.degree, &self.knots)
    }

    /// The number of functions that are not zero on a span.
    pub(super) fn order(&self) -> usize {
        self.degree + 1
    }

    /// The deepest level whose knots are exact, and whose indices fit in 62 bits.
    pub(super) fn deepest(&self) -> usize {
        DEEPEST.min((self.knots.len() as u64).leading_zeros() as usize - 2)
    }

    /// The number of spans of a level.
    pub(super) fn span_count(&self, level: usize) -> u64 {
        (self.first_functions.len() as u64) << level
    }

    /// The number of functions of a level.
    pub(super) fn function_count(&self, level: usize) -> u64 {
        self.basis().point_count() as u64 + self.span_count(level) - self.span_count(0)
    }

    /// The functions that are not zero at the start (`end` 0) or the end (1) of the domain.
    pub(super) fn functions_at_end(&self, level: usize, end: usize) -> Range<u64> {
        // Each copy of the knot there leaves one function fewer that reaches it.
        let (low, high) = self.basis().domain();
        let copies = multiplicity(&self.knots, if end == 0 { low } else { high });
        let reaching = (self.order() - copies).max(1) as u64;
        let all = self.functions(level, 0..self.span_count(level));
        if end == 0 { all.start..all.start + reaching } else { all.end - reaching..all.end }
    }

    /// If `function` is the one that is 1 at a clamped end, the same function of an `other` level. The
    /// two have the same coefficient in every spline.
    pub(super) fn same_at_end(&self, level: usize, function: u64, other: usize) -> Option<u64> {
        let [clamped_start, clamped_end] = self.basis().clamped();
        if self.degree == 0 {
            None
        } else if clamped_start && function == 0 {
            Some(0)
        } else if clamped_end && function + 1 == self.function_count(level) {
            Some(self.function_count(other) - 1)
        } else {
            None
        }
    }

    /// Where `span` starts. The span after the last starts at the end of the domain.
    pub(super) fn start(&self, level: usize, span: u64) -> f64 {
        let Some(&first) = self.first_functions.get((span >> level) as usize) else {
            let (_, end) = self.basis().domain();
            return end;
        };
        let low = self.knots[first as usize + self.degree];
        let high = self.knots[first as usize + self.degree + 1];
        let parts = 1_u64 << level;
        match span & (parts - 1) {
            0 => low,
            part => (low + (high - low) * (part as f64 / parts as f64)).min(high),
        }
    }

    /// The span of level 0 that holds `parameter`, which is in the domain.
    pub(super) fn span_at(&self, parameter: f64) -> u64 {
        let first = (self.basis().span(parameter) - self.degree) as u64;
        self.first_functions.partition_point(|&other| other < first) as u64
    }

    /// The first function that is not zero on `span`.
    fn first_function(&self, level: usize, span: u64) -> u64 {
        let ancestor = span >> level;
        let added_before = span - ancestor;
        self.first_functions[ancestor as usize] + added_before
    }

    /// How many spans have a first function below `function`.
    fn spans_before(&self, level: usize, function: u64) -> u64 {
        // Bisect for the number of spans of level 0 whose first part has one.
        let mut low = 0;
        let mut high = self.span_count(0);
        while low < high {
            let middle = low.midpoint(high);
            if self.first_function(level, middle << level) < function {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        if low == 0 {
            return 0;
        }
        // Within the last of those, each part starts one function later than the part before.
        let first_part = (low - 1) << level;
        first_part + (function - self.first_function(level, first_part)).min(1 << level)
    }

    /// The functions that are not zero on some of `spans`.
    pub(super) fn functions(&self, level: usize, spans: Range<u64>) -> Range<u64> {
        let end = self.first_function(level, spans.end - 1) + self.order() as u64;
        self.first_function(level, spans.start)..end
    }

    /// The spans on which some of `functions` is not zero.
    pub(super) fn support(&self, level: usize, functions: Range<u64>) -> Range<u64> {
        let start = self.spans_before(level, functions.start.saturating_sub(self.degree as u64));
        start..self.spans_before(level, functions.end)
    }

    /// The spans that share a function with any of `spans`.
    pub(super) fn neighbours(&self, level: usize, spans: Range<u64>) -> Range<u64> {
        self.support(level, self.functions(level, spans))
    }

    /// The functions of the level above from which any of `functions` may take a share. A parent's
    /// support holds all of its child's, also where that goes on in another patch.
    pub(super) fn parents(&self, level: usize, functions: Range<u64>) -> Range<u64> {
        if functions.end - functions.start == 1
            && let Some(parent) = self.same_at_end(level, functions.start, level - 1)
        {
            return parent..parent + 1;
        }
        let first_support = self.support(level, functions.start..functions.start + 1);
        let last_support = self.support(level, functions.end - 1..functions.end);
        let above = |span: u64| self.functions(level - 1, span / 2..span / 2 + 1);
        above(first_support.end - 1).start..above(last_support.start).end
    }

    /// The knots of `functions`.
    pub(super) fn knots(&self, level: usize, functions: Range<u64>) -> Result<Vec<f64>> {
        let degree = self.degree as u64;
        let span_count = self.span_count(level);
        let added_knots = span_count - self.span_count(0);
        let mut knots =
            memory::with_capacity((functions.end - functions.start + degree + 1) as usize)?;
        // The first span that starts at or after the knot.
        let mut span = self.spans_before(level, functions.start.saturating_sub(degree));
        for index in functions.start..=functions.end + degree {
            if span < span_count && self.first_function(level, span) + degree < index {
                span += 1;
            }
            // At the ends of the domain and beyond them, the knots are those of level 0.
            knots.push(if span == 0 {
                self.knots[index as usize]
            } else if span == span_count {
                self.knots[(index - added_knots) as usize]
            } else {
                self.start(level, span)
            });
        }
        Ok(knots)
    }

    /// How the coefficients of `functions` follow from those of the level above.
    pub(super) fn subdivision(&self, level: usize, functions: Range<u64>) -> Result<Subdivision> {
        let spans = self.support(level, functions.clone());
        let above = self.functions(level - 1, spans.start / 2..spans.end.div_ceil(2));
        let source = self.knots(level - 1, above.clone())?;
        let target = self.knots(level, functions.clone())?;
        let matrix = self.insertion_matrix(&source, &target)?;
        Ok(Subdivision { functions, matrix, first_parent: above.start })
    }

    /// The matrix that gives the Bernstein coefficients on `span` from those of the functions on it.
    pub(super) fn bernstein(&self, level: usize, span: u64) -> Result<Matrix> {
        let source = self.knots(level, self.functions(level, span..span + 1))?;
        let mut target = memory::filled(source.len(), source[self.degree])?;
        target[self.order()..].fill(source[self.order()]);
        self.insertion_matrix(&source, &target)
    }

    /// The matrix of knot insertion from the knots `source` to `target`, which start no earlier.
    fn insertion_matrix(&self, source: &[f64], target: &[f64]) -> Result<Matrix> {
        debug_assert!(count_to(source, target[0]) > 0);
        let source = Basis::new(self.degree, source);
        let target = Basis::new(self.degree, target);
        Matrix::new(&Nesting::convex(source, target), Cpu::best())
    }

    /// Refuses a `level` on which one of `spans`, or one that shares a function with them, has no length.
    pub(super) fn check_lengths(&self, level: usize, spans: Range<u64>) -> Result<()> {
        let near = self.neighbours(level, spans);
        let length =
            |level: usize, span: u64| self.start(level, span + 1) - self.start(level, span);
        let shortest_ancestor =
            ancestors(near.clone(), level).map(|span| length(0, span)).fold(f64::MAX, f64::min);
        let (start, end) = self.basis().domain();
        let ulp = (f64::EPSILON * start.abs().max(end.abs())).max(f64::MIN_POSITIVE);
        let is_safe = shortest_ancestor / (1_u64 << level) as f64 > SAFE_LENGTH_IN_ULPS * ulp;
        if is_safe || near.clone().all(|span| length(level, span) > 0.0) {
            return Ok(());
        }
        let low = self.start(level, near.start);
        let high = self.start(level, near.end);
        Err(HierarchyCause::TooDeep { level, low, high }.into())
    }
}
