//! Making knots that lie within a tolerance of each other equal.

use crate::basis::{Run, runs, unite};
use crate::operations::bundle::Bundle;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// The knots that move, in rising order, and where to.
pub(super) struct Moves(Vec<(f64, f64)>);

impl Moves {
    /// Knots within `tolerance` of an end go there. The others form groups no wider than it, and go
    /// to the member with the lowest continuity, whose shape would suffer most from moving.
    pub(super) fn of(bundles: &[Bundle], tolerance: f64) -> Result<Self> {
        let (start, end) = bundles[0].basis().domain();
        let degree = bundles.iter().fold(0, |degree, bundle| bundle.degree.max(degree));
        let bases = memory::collect(bundles.iter().map(Bundle::basis))?;
        let all = unite(bases.iter().flat_map(|basis| basis.interior_runs(degree)))?;
        let (mut rest, mut moves) = (&all[..], Vec::new());
        while let Some(&Run { knot: low, .. }) = rest.first() {
            let (size, home) = if (low - start).min(end - low) <= tolerance {
                (1, if low - start <= end - low { start } else { end })
            } else {
                let size = rest.partition_point(|&Run { knot, .. }| {
                    knot - low <= tolerance && end - knot > tolerance
                });
                (
                    size,
                    rest[..size]
                        .iter()
                        .rev()
                        .max_by_key(|run| run.multiplicity)
                        .map_or(low, |run| run.knot),
                )
            };
            memory::extend(
                &mut moves,
                rest[..size].iter().filter(|run| run.knot != home).map(|run| (run.knot, home)),
            )?;
            rest = &rest[size..];
        }
        Ok(Self(moves))
    }

    fn home(&self, knot: f64) -> f64 {
        self.0
            .get(self.0.partition_point(|column| column.0 < knot))
            .filter(|column| column.0 == knot)
            .map_or(knot, |column| column.1)
    }

    /// `bundle` with its knots moved and its points kept, if any knot moves.
    ///
    /// Knots that meet add their multiplicities, but open no new jump. The points that this leaves
    /// over belong to the spans that vanished, and are dropped.
    pub(super) fn apply(&self, bundle: &Bundle, options: &Options) -> Result<Option<Bundle>> {
        let basis = bundle.basis();
        let ((start, end), inside, wraps) =
            (basis.domain(), &basis.knots[basis.interior()], basis.wraps());
        if inside.iter().all(|&knot| self.home(knot) == knot) {
            return Ok(None);
        }
        let clamped;
        let source = if wraps {
            bundle
        } else {
            clamped = Bundle { periodic: basis.periodic, ..bundle.clamped(options.cpu())? };
            &clamped
        };
        let mut nodes = memory::collect(source.nodes().map(|i| (self.home(source.knots[i]), i)))?;
        if wraps {
            let past = nodes.iter().rev().take_while(|node| node.0 == end).count();
            nodes.rotate_right(past);
            nodes[..past].iter_mut().for_each(|node| node.0 = start);
        }
        let kept = memory::collect(
            nodes
                .chunk_by(|a, b| a.0 == b.0)
                .flat_map(|run| {
                    let jumps = run.iter().any(|node| {
                        runs(&source.knots[node.1..])
                            .next()
                            .is_some_and(|run| run.multiplicity > basis.degree)
                    });
                    &run[run.len().saturating_sub(basis.degree + usize::from(jumps))..]
                })
                .copied(),
        )?;
        let mut moved = source.of_nodes(&kept)?;
        if !wraps {
            moved.put_column(
                moved.basis().point_count() - 1,
                source,
                source.basis().point_count() - 1,
            );
            moved.put_column(0, source, 0);
        }
        Ok(Some(moved))
    }
}
