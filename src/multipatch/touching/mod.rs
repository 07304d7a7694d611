//! Which sides lie on one another, in whole or in part, whatever their parametrisations.
//!
//! Samples of each side are looked up in a tree of all sides. From each sample that hits another side,
//! a walk follows the two until they part. For n elements that takes O(n log n) time.

// Each module imports only from those above it.
mod side_spline;
mod tree;

mod seeds;

mod overlap;

pub(super) use overlap::{Overlap, Stretch};
pub(super) use side_spline::{SideSpline, Site, dot};

use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;
use overlap::Pair;

/// A place where two sides lie on one another.
pub(super) struct Touch {
    /// The indices of the two sides among those that are searched, the lower first.
    pub(super) sides: [usize; 2],
    /// One common point, on each of them.
    pub(super) sites: [Site; 2],
    /// What they share, if that is a box of parameters on both.
    pub(super) overlap: Option<Overlap>,
}

/// Where `sides` lie within the distance `tolerance` of one another, in the order of the pairs. A pair
/// has one entry for each overlap, or one with none.
pub(super) fn find(sides: &[SideSpline], tolerance: f64, options: &Options) -> Result<Vec<Touch>> {
    let mut pacer = options.cancel.pacer();
    let seeds = seeds::find(sides, tolerance, &mut pacer)?;
    let mut touches: Vec<Touch> = Vec::new();
    for of_pair in seeds.chunk_by(|a, b| a.map(|place| place.side) == b.map(|place| place.side)) {
        let indices = of_pair[0].map(|place| place.side);
        let pair = Pair { sides: indices.map(|index| &sides[index]), tolerance };
        let touch = |seed: &seeds::Seed, overlap| Touch {
            sides: indices,
            sites: seed.map(|place| place.site),
            overlap,
        };
        let first = touches.len();
        for seed in of_pair {
            pacer.advance(pair.work_of_a_step())?;
            let is_known = touches[first..]
                .iter()
                .any(|known| known.overlap.is_some_and(|overlap| overlap.holds(seed)));
            if !is_known && let Some(overlap) = pair.overlap(seed, &mut pacer)? {
                memory::push(&mut touches, touch(seed, Some(overlap)))?;
            }
        }
        for seed in of_pair {
            if touches.len() > first {
                break;
            }
            pacer.advance(pair.work_of_a_step())?;
            if pair.touch_round(seed)? {
                memory::push(&mut touches, touch(seed, None))?;
            }
        }
    }
    Ok(touches)
}
