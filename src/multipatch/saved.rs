//! Saving a model's topology, and restoring the model from it. Python's pickles use this.
//!
//! Matching the sides again would not do. Welding moves sides and refining shrinks their nets, so a
//! side that was just outside the tolerance can come within it.
//!
//! The saved form is a list of records of three numbers. Released pickles hold it, so it may only grow.

use super::construct::{check_alike, widened};
use super::side::{Collapse, Interface, Side};
use super::topology::Topology;
use super::{Multipatch, Origin, Scale};
use crate::spline::patch::Patch;
use crate::support::error::{Cause, ModelCause, Result};
use crate::support::options::DEFAULTS;
use crate::support::{check, memory};

/// A record's kind, the number of a side, and a detail.
const RECORD_LENGTH: usize = 3;

/// The kinds from here are interfaces with equal weights. The orientation is added to the kind, and
/// the detail is the number of the second side.
const EQUAL_WEIGHTS: usize = 0;

/// The kinds from here are likewise interfaces, with proportional weights.
const PROPORTIONAL_WEIGHTS: usize = 8;

/// This kind is a collapse. The detail is the side's direction that has no length.
const COLLAPSE: usize = 16;

/// This kind is for a patch of a sewn model. It has the patch in place of a side, and the detail is
/// its origin.
const ORIGIN: usize = 17;

impl Multipatch {
    /// The interfaces, collapsed sides and origins, for [`restore`](Self::restore). It serves the Python package,
    /// and is no part of the stable API.
    #[doc(hidden)]
    pub fn saved_topology(&self) -> Result<Vec<usize>> {
        let Topology { directions, interfaces, has_equal_weights, collapses, .. } = &self.topology;
        let mut saved = Vec::new();
        for (interface, &is_equal) in interfaces.iter().zip(has_equal_weights) {
            let kind = if is_equal { EQUAL_WEIGHTS } else { PROPORTIONAL_WEIGHTS };
            let [first, second] = interface.sides.map(|side| side.number(*directions));
            memory::extend(&mut saved, [kind + interface.orientation(), first, second])?;
        }
        for collapse in collapses {
            memory::extend(
                &mut saved,
                [COLLAPSE, collapse.side.number(*directions), collapse.along],
            )?;
        }
        for (patch, &origin) in
            self.origins().iter().enumerate().filter(|&(patch, &origin)| patch != origin)
        {
            memory::extend(&mut saved, [ORIGIN, patch, origin])?;
        }
        Ok(saved)
    }

    /// The model that had these `patches`, this `tolerance`, this [`saved_topology`](Self::saved_topology) and this
    /// `error_bound`. Nothing is changed, and patches that do not conform are refused. It serves the
    /// Python package, and is no part of the stable API.
    #[doc(hidden)]
    pub fn restore(
        patches: &[&Patch],
        tolerance: f64,
        saved_topology: &[usize],
        error_bound: f64,
    ) -> Result<Self> {
        check::tolerance("tolerance", tolerance)?;
        check::tolerance("the error bound", error_bound)?;
        check_alike(patches)?;
        let mut bases = patches.iter().flat_map(|patch| patch.bases());
        if bases.any(|basis| basis.periodic || basis.clamped() != [true; 2]) {
            return Err(Cause::Unsupported("the patches of a saved model must be clamped").into());
        }
        let copies = memory::try_collect(patches.iter().map(|patch| patch.try_clone()))?;
        let scale = Scale::of(patches)?;
        let mut origin = Origin::as_given(patches.len(), widened(tolerance, scale))?;
        let topology = read_topology(&copies, saved_topology, &mut origin.patches)?;
        Self::checked(copies, topology, scale, error_bound, origin)
    }
}

/// The topology of `patches` that `saved` describes, if each record names what they have. It also
/// sets the `origins` that are recorded.
fn read_topology(patches: &[Patch], saved: &[usize], origins: &mut [usize]) -> Result<Topology> {
    let directions = patches[0].bases().len();
    let side_count = 2 * directions * patches.len();
    let side = |number: usize| Side::from_number(number, directions);
    let mut interfaces = Vec::new();
    let mut has_equal_weights = Vec::new();
    let mut collapses = Vec::new();
    for (index, record) in saved.chunks(RECORD_LENGTH).enumerate() {
        match *record {
            [ORIGIN, patch, origin] if patch < patches.len() => origins[patch] = origin,
            [COLLAPSE, number, along] if number < side_count && along < directions - 1 => {
                memory::push(&mut collapses, Collapse { side: side(number), along })?;
            }
            [kind @ EQUAL_WEIGHTS..COLLAPSE, first, second]
                if first < second
                    && second < side_count
                    && kind % PROPORTIONAL_WEIGHTS < Interface::orientation_count(directions) =>
            {
                let orientation = kind % PROPORTIONAL_WEIGHTS;
                let interface = Interface::oriented([side(first), side(second)], orientation);
                memory::push(&mut interfaces, interface)?;
                memory::push(&mut has_equal_weights, kind < PROPORTIONAL_WEIGHTS)?;
            }
            _ => return Err(ModelCause::BadRecord { index }.into()),
        }
    }
    Topology::new(patches, interfaces, has_equal_weights, collapses, &mut DEFAULTS.cancel.pacer())
}
