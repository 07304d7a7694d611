//! Sides, and which of them meet.
//!
//! Each side has a mark that no orientation changes: the mean of a few symmetric points. Sorting the
//! marks into a grid gives the candidates in n log n time, and their control points decide.

use crate::evaluation::Evaluation;
use crate::operations::bundle::{BoundingBox, DirectionView, Distance};
use crate::operations::common_knots::make_compatible;
use crate::operations::reshaping;
use crate::spline::patch::Patch;
use crate::storage::Storage;
use crate::storage::net::{Net, distance};
use crate::support::error::{Cause, ModelCause, Result};
use crate::support::memory;
use crate::support::options::Options;
use std::cmp::Ordering;

/// Where a direction of a patch starts or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Side {
    /// The patch's place in the model.
    pub patch: usize,
    /// The direction that is held.
    pub direction: usize,
    /// 0 at the start of its domain, 1 at the end.
    pub end: usize,
}

impl Side {
    /// The patch's direction that is the side's own direction `i`.
    pub(super) fn along(self, i: usize) -> usize {
        i + usize::from(i >= self.direction)
    }

    fn parts(self) -> [u32; 3] {
        [self.patch, self.direction, self.end].map(|number| number as u32)
    }
}

/// Two whole sides that agree. A side's own directions are its patch's others, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Interface {
    /// The two sides, the lower first.
    pub sides: [Side; 2],
    /// Whether the first direction of one face meets the second of the other. False for surfaces.
    pub transposed: bool,
    /// For each direction of the first side, whether its partner runs the other way. A surface's side
    /// has only the first.
    pub reversed: [bool; 2],
}

impl Interface {
    /// For direction `i` of the first side, the directions of the two patches that meet there.
    pub(super) fn directions(&self, i: usize) -> [usize; 2] {
        [self.sides[0].along(i), self.sides[1].along(i ^ usize::from(self.transposed))]
    }
}

/// What became of every side.
pub(super) struct Meetings {
    pub(super) interfaces: Vec<Interface>,
    /// For each interface, the first side's weights over the second's.
    pub(super) ratios: Vec<f64>,
    pub(super) boundary: Vec<Side>,
    /// Each side that stays at one point along a direction of its patch, with that direction.
    pub(super) collapses: Vec<(Side, usize)>,
}

/// Where a side is sampled. It is no knot that anyone would choose, so no jump lies there.
const PROBE: f64 = 0.312_745_190_836_417;

/// A side on the unit domain, with its points at the probes and their mirror images.
struct Face {
    side: Side,
    spline: Storage,
    probes: Vec<f64>,
    /// The grid cell of its mark.
    cell: [f64; 3],
}

/// Finds the interfaces of clamped `patches`. `reach` is the tolerance, or rounding if that is more.
pub(super) fn meet(patches: &[Patch], reach: f64, options: &Options) -> Result<Meetings> {
    let count = patches[0].bases().len();
    let mut found = Meetings {
        interfaces: Vec::new(),
        ratios: Vec::new(),
        boundary: Vec::new(),
        collapses: Vec::new(),
    };
    let mut faces = Vec::new();
    for (patch, own) in patches.iter().enumerate() {
        let before = faces.len();
        for side in (0..2 * count).map(|i| Side { patch, direction: i / 2, end: i % 2 }) {
            let (spline, known) = (unit_side(own, side)?, found.collapses.len());
            let flat = (0..count - 1)
                .filter(|&i| stays_put(DirectionView { storage: &spline, direction: i }, reach));
            memory::extend(&mut found.collapses, flat.map(|i| (side, side.along(i))))?;
            if found.collapses.len() == known {
                memory::extend(&mut faces, [Face::new(side, spline, reach)?])?;
            }
        }
        if faces.len() == before {
            return Err(ModelCause::Swallowed { patch, tolerance: reach }.into());
        }
    }
    let order = |a: &[f64; 3], b: &[f64; 3]| a.partial_cmp(b).unwrap_or(Ordering::Equal);
    let mut grid = memory::collect(faces.iter().enumerate().map(|(i, face)| (face.cell, i)))?;
    grid.sort_unstable_by(|a, b| order(&a.0, &b.0).then(a.1.cmp(&b.1)));
    let mut partners: Vec<Option<Side>> = memory::filled(faces.len(), None)?;
    for (i, face) in faces.iter().enumerate() {
        let [x, y, z] = face.cell;
        for step in 0..9 {
            let [low, high] = [z - 1.0, z + 1.0]
                .map(|z| [x + f64::from(step % 3 - 1), y + f64::from(step / 3 - 1), z]);
            let from = grid.partition_point(|entry| entry.0 < low);
            for &(_, j) in
                grid[from..].iter().take_while(|entry| entry.0 <= high).filter(|entry| entry.1 > i)
            {
                let Some((interface, ratio)) = face.meets(&faces[j], reach, options)? else {
                    continue;
                };
                for (own, other) in [(i, j), (j, i)] {
                    if let Some(first) = partners[own].replace(faces[other].side) {
                        return Err(ModelCause::Ambiguous(
                            [faces[own].side, first, faces[other].side].map(Side::parts),
                        )
                        .into());
                    }
                }
                memory::extend(&mut found.interfaces, [interface])?;
                memory::extend(&mut found.ratios, [ratio])?;
            }
        }
    }
    found.boundary = memory::collect(
        faces.iter().zip(partners).filter(|pair| pair.1.is_none()).map(|pair| pair.0.side),
    )?;
    Ok(found)
}

fn unit_side(patch: &Patch, side: Side) -> Result<Storage> {
    let (start, end) = patch.basis(side.direction)?.domain();
    let mut spline = patch.along(side.direction)?.slice([start, end][side.end])?;
    for direction in 0..spline.basis_count() {
        let knots = spline.basis(direction).mapped((0.0, 1.0))?;
        spline.knots_mut(direction).copy_from_slice(&knots);
    }
    Ok(spline)
}

/// Whether every row along the direction stays within `reach` of its first point.
fn stays_put(along: DirectionView<'_>, reach: f64) -> bool {
    let (net, inner, count) = (along.storage.net(), along.spacing().0, along.basis().point_count());
    (0..net.point_count())
        .all(|i| distance(net.point(i), net.point(i - i / inner % count * inner)) <= reach)
}

impl Face {
    fn new(side: Side, spline: Storage, reach: f64) -> Result<Self> {
        let (count, dim) = (spline.basis_count(), spline.net().dim);
        let sites =
            memory::collect((0..1 << count).flat_map(|corner| {
                (0..count).map(move |i| [PROBE, 1.0 - PROBE][corner >> i & 1])
            }))?;
        let probes = Evaluation::of_patch(&spline, &sites, 0)?.to_vec()?;
        // Further coordinates are folded onto three, which can only bring marks closer.
        let (mut cell, folds) = ([0.0; 3], (dim.div_ceil(3) as f64).sqrt());
        probes
            .iter()
            .enumerate()
            .for_each(|(i, x)| cell[i % dim % 3] += x / reach / folds / f64::from(1 << count));
        Ok(Self { side, spline, probes, cell: cell.map(|x| (x / 2.0).floor()) })
    }

    /// The interface with `other` and the ratio of their weights, if they agree in one orientation.
    fn meets(
        &self,
        other: &Self,
        reach: f64,
        options: &Options,
    ) -> Result<Option<(Interface, f64)>> {
        let (count, dim, mut found) = (self.spline.basis_count(), self.spline.net().dim, None);
        for turn in 0..if count == 1 { 2 } else { 8 } {
            let interface = Interface {
                sides: [self.side, other.side],
                transposed: turn & 4 != 0,
                reversed: [turn & 1 != 0, turn & 2 != 0],
            };
            let agrees = |corner: usize| {
                let image = corner ^ (turn & 3);
                let image =
                    if interface.transposed { image >> 1 | (image & 1) << 1 } else { image };
                distance(&self.probes[corner * dim..][..dim], &other.probes[image * dim..][..dim])
                    <= 2.0 * reach
            };
            if !(0..1 << count).all(agrees) {
                continue;
            }
            let (bound, ratio) = self.compare(other, &interface, options)?;
            if bound <= reach && found.replace((interface, ratio)).is_some() {
                return Err(ModelCause::TwoWays([self.side, other.side].map(Side::parts)).into());
            }
        }
        Ok(found)
    }

    /// A bound on the distance from `other` in the orientation of `interface`, and the ratio of weights.
    fn compare(
        &self,
        other: &Self,
        interface: &Interface,
        options: &Options,
    ) -> Result<(f64, f64)> {
        let count = self.spline.basis_count();
        let mut turned = reshaping::permute(
            &other.spline,
            &[[0, 1], [1, 0]][usize::from(interface.transposed)][..count],
        )?;
        for direction in (0..count).filter(|&i| interface.reversed[i]) {
            turned = DirectionView { storage: &turned, direction }.reverse()?;
        }
        let mut pair = [self.spline.try_clone()?, turned];
        for direction in 0..count {
            let items = pair.each_ref().map(|storage| DirectionView { storage, direction });
            if items[0].basis() != items[1].basis() {
                let alike =
                    make_compatible(&items, None, &options.for_exact_steps(), |storage| storage)?
                        .result;
                pair = alike.try_into().map_err(|_| Cause::Internal)?;
            }
        }
        let (own, theirs) = (pair[0].net(), pair[1].net());
        let ratio = own.weight(0) / theirs.weight(0);
        let scaled = |net: Net<'_>, ratio: f64| {
            memory::collect((0..net.point_count()).map(|i| net.weight(i) * ratio))
        };
        let weights = [scaled(own, 1.0)?, scaled(theirs, ratio)?];
        let [own, theirs] =
            [(own, 0), (theirs, 1)].map(|(net, i)| Net::rational(net.dim, net.points, &weights[i]));
        Ok((Distance::of_nets(own, theirs, &BoundingBox::of_net(own)?), ratio))
    }
}
