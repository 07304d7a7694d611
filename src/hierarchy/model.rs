//! A hierarchy on a whole model, and the model's own shape on it.

use super::space::Spaces;
use super::{Hierarchy, Points, level};
use crate::multipatch::Multipatch;
use crate::storage::net::Net;
use crate::support::error::{Cause, Error, HierarchyCause, Result};
use crate::support::memory;

impl Hierarchy {
    /// The hierarchy whose level 0 is the space of a `model`, glued along its interfaces. Collapsed sides
    /// are not glued. No cell is split, unless the [`cells`](Self::cells) of a saved hierarchy are given,
    /// in any order. Since 1.2.
    pub fn from_model(model: &Multipatch, cells: Option<&[u64]>) -> Result<Self> {
        let spaces = Spaces::of_model(model)?;
        if let Some(cells) = cells {
            return Self::restore(spaces, cells);
        }
        let levels = level::build(&spaces, Vec::new(), &[])?;
        Ok(Self { spaces, levels })
    }

    /// The control points, one for each function, of the spline that is `model`. That has the bases and
    /// interfaces of the model that the hierarchy is on. There are weights if any patch has them.
    /// Since 1.2.
    ///
    /// It is refused if sides that meet have different weights, as they can round a loop of patches.
    pub fn model_net(&self, model: &Multipatch) -> Result<Points> {
        self.spaces.check_same(&Spaces::of_model(model)?)?;
        let root = self.with_splits(Vec::new())?;
        let nets = || model.patches().iter().map(|patch| patch.net());
        let dim = model.patches()[0].net().dim;
        let mut points = memory::with_capacity(root.function_count().saturating_mul(dim))?;
        let mut weights = memory::with_capacity(root.function_count())?;

        // The pieces come in the order of the nets' points, and so each function's owner comes first.
        let pieces = root.spaces.coarsest_functions()?;
        let places = nets().flat_map(|net| (0..net.point_count()).map(move |place| (net, place)));
        for (piece, (net, place)) in pieces.indices().zip(places) {
            let number = root.levels[0].functions.rank(piece).ok_or(Cause::Internal)?;
            if number == weights.len() {
                points.extend_from_slice(net.point(place));
                weights.push(net.weight(place));
            } else if weights[number] != net.weight(place) {
                return Err(Error::from(HierarchyCause::UnequalWeights).at("patch", piece.patch));
            }
        }
        let is_rational = nets().any(|net| net.weights.is_some());
        root.prolong(self, Net { dim, points: &points, weights: is_rational.then_some(&weights) })
    }
}
