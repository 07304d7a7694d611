//! One direction at every level, by arithmetic on indices. No level's knot vector is ever built.
//!
//! Span s of level l lies in span s >> l of the basis. Each span before it that the halving has added
//! brought one simple knot, and so one function.

use crate::basis::{Basis, Nesting, count_to};
use crate::plan::Matrix;
use crate::support::error::{Cause, HierarchyCause, Result};
use crate::support::memory;
use crate::support::simd::Cpu;
use std::ops::Range;

/// A double holds the place of a knot in its span exactly down to here.
const DEEPEST: usize = 52;

#[derive(Debug, PartialEq)]
pub(super) struct Axis {
    degree: usize,
    knots: Vec<f64>,
    /// For each span of the domain that is not empty, the first function that is alive on it.
    firsts: Vec<u64>,
}

impl Axis {
    pub(super) fn new(basis: Basis<'_>) -> Result<Self> {
        basis.validate()?;
        if basis.periodic {
            return Err(Cause::Unsupported(
                "a hierarchy cannot have a periodic basis; clamp it first",
            )
            .into());
        }
        let (p, t) = (basis.degree, basis.knots);
        let firsts = memory::collect(
            (0..basis.point_count() - p).filter(|&i| t[i + p] < t[i + p + 1]).map(|i| i as u64),
        )?;
        Ok(Self { degree: p, knots: memory::copied(t)?, firsts })
    }

    pub(super) fn basis(&self) -> Basis<'_> {
        Basis::new(self.degree, &self.knots)
    }

    /// The deepest level whose indices fit.
    pub(super) fn deepest(&self) -> usize {
        DEEPEST.min((self.knots.len() as u64).leading_zeros() as usize - 2)
    }

    pub(super) fn span_count(&self, level: usize) -> u64 {
        (self.firsts.len() as u64) << level
    }

    /// Where `span` starts. The span after the last starts at the end of the domain.
    pub(super) fn start(&self, level: usize, span: u64) -> f64 {
        let Some(&first) = self.firsts.get((span >> level) as usize) else {
            return self.basis().domain().1;
        };
        let (low, high) = (
            self.knots[first as usize + self.degree],
            self.knots[first as usize + self.degree + 1],
        );
        match span & ((1 << level) - 1) {
            0 => low,
            offset => (low + (high - low) * (offset as f64 / (1_u64 << level) as f64)).min(high),
        }
    }

    /// The span of the basis that holds `x`, which is in the domain.
    pub(super) fn span_at(&self, x: f64) -> u64 {
        let first = (self.basis().span(x) - self.degree) as u64;
        self.firsts.partition_point(|&own| own < first) as u64
    }

    fn first_function(&self, level: usize, span: u64) -> u64 {
        self.firsts[(span >> level) as usize] + span - (span >> level)
    }

    /// How many spans have a first function below `function`.
    fn spans_before(&self, level: usize, function: u64) -> u64 {
        let (mut low, mut high) = (0, self.firsts.len() as u64);
        while low < high {
            let middle = low.midpoint(high);
            if self.first_function(level, middle << level) < function {
                low = middle + 1
            } else {
                high = middle
            }
        }
        low.checked_sub(1).map_or(0, |base| {
            (base << level) + (function - self.first_function(level, base << level)).min(1 << level)
        })
    }

    /// The functions that are alive on any of `spans`.
    pub(super) fn functions(&self, level: usize, spans: Range<u64>) -> Range<u64> {
        self.first_function(level, spans.start)
            ..self.first_function(level, spans.end - 1) + self.degree as u64 + 1
    }

    /// The spans on which any of `functions` is alive.
    pub(super) fn support(&self, level: usize, functions: Range<u64>) -> Range<u64> {
        self.spans_before(level, functions.start.saturating_sub(self.degree as u64))
            ..self.spans_before(level, functions.end)
    }

    /// The spans that share a function with any of `spans`.
    pub(super) fn neighbours(&self, level: usize, spans: Range<u64>) -> Range<u64> {
        self.support(level, self.functions(level, spans))
    }

    /// The functions of the level above that any of `functions` may draw on: those that are alive on all
    /// of its support.
    pub(super) fn parents(&self, level: usize, functions: Range<u64>) -> Range<u64> {
        let [first, last] =
            [functions.start, functions.end - 1].map(|own| self.support(level, own..own + 1));
        let above = |span: u64| self.functions(level - 1, span / 2..span / 2 + 1);
        above(first.end - 1).start..above(last.start).end
    }

    /// The knots of `functions`.
    pub(super) fn knots(&self, level: usize, functions: Range<u64>) -> Result<Vec<f64>> {
        let (p, count) = (self.degree as u64, self.span_count(level));
        let mut span = self.spans_before(level, functions.start.saturating_sub(p));
        memory::collect((functions.start..functions.end + p + 1).map(|index| {
            span += u64::from(span < count && self.first_function(level, span) + p < index);
            match span {
                0 => self.knots[index as usize],
                _ if span == count => self.knots[(index - (count - self.span_count(0))) as usize],
                _ => self.start(level, span),
            }
        }))
    }

    /// The rows that give `functions` from those of the level above, and the function of column 0.
    pub(super) fn subdivision(&self, level: usize, functions: Range<u64>) -> Result<(Matrix, u64)> {
        let spans = self.support(level, functions.clone());
        let above = self.functions(level - 1, spans.start / 2..spans.end.div_ceil(2));
        let (source, target) =
            (self.knots(level - 1, above.clone())?, self.knots(level, functions)?);
        Ok((self.matrix(&source, &target)?, above.start))
    }

    /// The rows that give the Bernstein coefficients on `span` from the functions alive on it.
    pub(super) fn bernstein(&self, level: usize, span: u64) -> Result<Matrix> {
        let source = self.knots(level, self.functions(level, span..span + 1))?;
        let target = memory::collect(
            (0..source.len()).map(|i| source[self.degree + usize::from(i > self.degree)]),
        )?;
        self.matrix(&source, &target)
    }

    fn matrix(&self, source: &[f64], target: &[f64]) -> Result<Matrix> {
        let (source, target) = (Basis::new(self.degree, source), Basis::new(self.degree, target));
        debug_assert!(count_to(source.knots, target.knots[0]) > 0);
        Matrix::new(&Nesting::convex(source, target), Cpu::best())
    }

    /// Refuses a `level` on which one of `spans`, or one that shares a function with them, has no length.
    pub(super) fn check_apart(&self, level: usize, spans: Range<u64>) -> Result<()> {
        let near = self.neighbours(level, spans);
        let (low, high) = (self.start(level, near.start), self.start(level, near.end));
        let base = (near.start >> level)..((near.end - 1) >> level) + 1;
        let shortest =
            base.map(|span| self.start(0, span + 1) - self.start(0, span)).fold(f64::MAX, f64::min);
        let (start, end) = self.basis().domain();
        if shortest / (1_u64 << level) as f64
            > 8.0 * (f64::EPSILON * start.abs().max(end.abs())).max(f64::MIN_POSITIVE)
        {
            return Ok(());
        }
        match near.into_iter().all(|span| self.start(level, span) < self.start(level, span + 1)) {
            true => Ok(()),
            false => Err(HierarchyCause::TooDeep { level, low, high }.into()),
        }
    }
}
