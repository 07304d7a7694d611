//! Finding which sides are collapsed, and which pairs of the others agree.
//!
//! Each side has a key that no orientation changes. A tree of the keys gives the candidates in
//! n log n time, and their control points decide.

use super::grid;
use super::key_tree::KeyTree;
use super::side::{Collapse, Side};
use super::side_shape::{Agreement, PROBE_SLACK, SideShape};
use crate::spline::patch::Patch;
use crate::storage::net::distance;
use crate::support::error::{ModelCause, Result};
use crate::support::memory;
use crate::support::options::Options;

/// Taking a side from its patch, or comparing two, costs about this many multiplications for each
/// coordinate.
const WORK_PER_COORDINATE: usize = 64;

/// How much a constructor accepts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// A side agrees with at most one other, in one orientation.
    Strict,
    /// Any number of surfaces may share an edge, and knots merge as far as the tolerance allows.
    Sewing,
}

/// What the sides of some patches do.
pub(super) struct Matches {
    /// The pairs that agree, in the order of their first sides.
    pub(super) agreements: Vec<Agreement>,
    pub(super) collapses: Vec<Collapse>,
}

/// Matches the sides of clamped `patches` within `tolerance`.
pub(super) fn find(
    patches: &[Patch],
    tolerance: f64,
    rule: Rule,
    options: &Options,
) -> Result<Matches> {
    let directions = patches[0].bases().len();
    let net_sizes = grid::net_sizes(patches)?;
    let mut pacer = options.cancel.pacer();
    let mut collapses = Vec::new();
    let mut shapes = Vec::new();
    for (index, patch) in patches.iter().enumerate() {
        let shapes_before = shapes.len();
        for number in 2 * directions * index..2 * directions * (index + 1) {
            let side = Side::from_number(number, directions);
            let collapses_before = collapses.len();
            for along in 0..directions - 1 {
                let collapse = Collapse { side, along };
                if holds(collapse, patch, net_sizes[index], tolerance) {
                    memory::push(&mut collapses, collapse)?;
                }
            }
            if collapses.len() == collapses_before {
                let shape = SideShape::new(patch, side)?;
                pacer.advance(shape.size() * WORK_PER_COORDINATE)?;
                memory::push(&mut shapes, shape)?;
            }
        }
        if shapes.len() == shapes_before {
            return Err(ModelCause::Swallowed { patch: index, tolerance }.into());
        }
    }
    let agreements = pair_up(&shapes, patches[0].net().dim, tolerance, rule, options)?;
    Ok(Matches { agreements, collapses })
}

/// Whether `collapse` is true of `patch`: each row stays within `tolerance` of its first point.
fn holds(collapse: Collapse, patch: &Patch, sizes: grid::Triple, tolerance: f64) -> bool {
    let net = patch.net();
    let [points, row_starts] = collapse.grids(sizes);
    let mut pairs = points.indices().zip(row_starts.indices());
    pairs.all(|(point, start)| distance(net.point(point), net.point(start)) <= tolerance)
}

/// The pairs of `shapes` that agree. Under the strict rule, a side that agrees with two others is an
/// error. In sewing, the first side of such a group is paired with each of the others.
fn pair_up(
    shapes: &[SideShape],
    dim: usize,
    tolerance: f64,
    rule: Rule,
    options: &Options,
) -> Result<Vec<Agreement>> {
    let mut pacer = options.cancel.pacer();
    let mut keys = Vec::new();
    for shape in shapes {
        shape.push_key(&mut keys)?;
    }
    let tree = KeyTree::new(&keys, SideShape::key_length(dim), &mut pacer)?;

    let mut agreements = Vec::new();
    let mut partners: Vec<Option<Side>> = memory::filled(shapes.len(), None)?;
    let mut candidates = Vec::new();
    for (i, shape) in shapes.iter().enumerate() {
        if rule == Rule::Sewing && partners[i].is_some() {
            continue;
        }
        tree.find_near(i, PROBE_SLACK * tolerance, &mut candidates, &mut pacer)?;
        for &j in candidates.iter().filter(|&&j| j > i) {
            pacer.advance((shape.size() + shapes[j].size()) * WORK_PER_COORDINATE)?;
            if rule == Rule::Sewing && partners[j].is_some() {
                continue;
            }
            if let Some(agreement) = shape.agreement(&shapes[j], tolerance, rule, options)? {
                if rule == Rule::Strict {
                    set_partner(&mut partners[i], shape.side, shapes[j].side)?;
                }
                set_partner(&mut partners[j], shapes[j].side, shape.side)?;
                memory::push(&mut agreements, agreement)?;
            }
        }
    }
    Ok(agreements)
}

/// Records in `slot` that `side` agrees with `partner`, or fails if it has a partner already.
fn set_partner(slot: &mut Option<Side>, side: Side, partner: Side) -> Result<()> {
    match slot.replace(partner) {
        None => Ok(()),
        Some(earlier) => {
            let [side, first, second] = [side, earlier, partner].map(Side::name);
            Err(ModelCause::Ambiguous { side, first, second }.into())
        }
    }
}
