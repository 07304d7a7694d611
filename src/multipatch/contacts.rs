//! Sides that lie on one another and are not joined.

use super::Multipatch;
use super::side::{Collapse, Interface, Side};
use super::touching::{self, SideSpline};
use crate::spline::patch::Patch;
use crate::support::error::Result;
use crate::support::options::Options;
use crate::support::{check, memory};

impl Multipatch {
    /// The pairs of sides that lie on one another within the model's tolerance, in whole or in part,
    /// and are not joined. Each pair has the lower side first, and the pairs are in order. A side
    /// that lies on itself is paired with itself.
    ///
    /// A side in a contact may be listed in [`boundary`](Self::boundary), and yet lie inside the
    /// domain. Contacts are found by sampling, when they are first asked for. That takes n log n time,
    /// unless thousands of sides cross in one point or thin volumes lie round one axis.
    pub fn contacts(&self, options: &Options) -> Result<&[[Side; 2]]> {
        if let Some(known) = self.contacts.get() {
            return Ok(known);
        }
        let found = self.find_contacts(options)?;
        Ok(self.contacts.get_or_init(|| found))
    }

    /// Searches one side of each joined group, and lists what it touches for all sides of the group.
    fn find_contacts(&self, options: &Options) -> Result<Vec<[Side; 2]>> {
        let interfaces = &self.topology.interfaces;
        let sides = distinct_sides(&self.patches, interfaces, &self.topology.collapses)?;
        let mut contacts = Vec::new();
        // Welding may have moved a side away from one that it touched.
        let tolerance = self.origin.tolerance + self.error_bound.min(self.origin.tolerance);
        for touch in touching::find(&sides, tolerance, options)? {
            let [first, second] = touch.sides.map(|index| sides[index].side);
            for a in joined_group(first, interfaces) {
                let pairs = joined_group(second, interfaces).map(|b| [a.min(b), a.max(b)]);
                memory::extend(&mut contacts, pairs)?;
                check::size("the contacts", contacts.len(), options.max_values)?;
            }
        }
        contacts.sort_unstable();
        contacts.dedup();
        Ok(contacts)
    }
}

/// The sides of `patches` that are not collapsed, with only the first of each group that `interfaces`
/// join.
pub(super) fn distinct_sides(
    patches: &[Patch],
    interfaces: &[Interface],
    collapses: &[Collapse],
) -> Result<Vec<SideSpline>> {
    let directions = patches[0].bases().len();
    let mut is_distinct = memory::filled(2 * directions * patches.len(), true)?;
    let followers = interfaces.iter().map(|interface| interface.sides[1]);
    for side in followers.chain(collapses.iter().map(|collapse| collapse.side)) {
        is_distinct[side.number(directions)] = false;
    }
    let numbers = (0..is_distinct.len()).filter(|&number| is_distinct[number]);
    let sides = numbers.map(|number| Side::from_number(number, directions));
    memory::try_collect(sides.map(|side| SideSpline::of(&patches[side.patch], side)))
}

/// The `first` side of a group, and those that the sorted `interfaces` join to it.
pub(super) fn joined_group(first: Side, interfaces: &[Interface]) -> impl Iterator<Item = Side> {
    let from_first =
        &interfaces[interfaces.partition_point(|interface| interface.sides[0] < first)..];
    let own = from_first.iter().take_while(move |interface| interface.sides[0] == first);
    std::iter::once(first).chain(own.map(|interface| interface.sides[1]))
}
