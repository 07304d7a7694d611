//! Finding the keys that lie near a given one, in a k-d tree.
//!
//! The method is Bentley's, "Multidimensional binary search trees used for associative searching",
//! 1975. The tree is an order of the keys: the middle one of a range splits it, and the two halves
//! are ordered likewise.

use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::memory;
use std::ops::Range;

/// Keys of equal length, ready to be searched.
pub(super) struct KeyTree<'a> {
    /// One key after another.
    keys: &'a [f64],
    key_length: usize,
    nodes: Vec<Node>,
}

/// A key, and the coordinate by which it splits the range that it is the middle of.
#[derive(Clone, Copy)]
struct Node {
    key: usize,
    axis: usize,
}

impl<'a> KeyTree<'a> {
    /// Orders `keys`, which have `key_length` values each, in n log n time.
    pub(super) fn new(keys: &'a [f64], key_length: usize, pacer: &mut Pacer<'_>) -> Result<Self> {
        let count = keys.len() / key_length;
        let nodes = memory::collect((0..count).map(|key| Node { key, axis: 0 }))?;
        let mut tree = Self { keys, key_length, nodes };
        tree.split(0..count, pacer)?;
        Ok(tree)
    }

    /// Replaces `found` by the numbers of the keys that are within `radius` of key `centre` in every
    /// coordinate, in rising order.
    pub(super) fn find_near(
        &self,
        centre: usize,
        radius: f64,
        found: &mut Vec<usize>,
        pacer: &mut Pacer<'_>,
    ) -> Result<()> {
        found.clear();
        self.search(0..self.nodes.len(), self.key(centre), radius, found, pacer)?;
        found.sort_unstable();
        Ok(())
    }

    fn key(&self, number: usize) -> &'a [f64] {
        &self.keys[number * self.key_length..][..self.key_length]
    }

    /// Puts the median along the widest axis in the middle of `range`, and splits both halves.
    fn split(&mut self, range: Range<usize>, pacer: &mut Pacer<'_>) -> Result<()> {
        if range.len() < 2 {
            return Ok(());
        }
        pacer.advance(range.len() * self.key_length)?;
        let axis = self.widest_axis(range.clone());
        let coordinate = |node: &Node| self.keys[node.key * self.key_length + axis];
        self.nodes[range.clone()].select_nth_unstable_by(range.len() / 2, |a, b| {
            coordinate(a).total_cmp(&coordinate(b))
        });
        let middle = range.start + range.len() / 2;
        self.nodes[middle].axis = axis;
        self.split(range.start..middle, pacer)?;
        self.split(middle + 1..range.end, pacer)
    }

    /// The coordinate in which the keys of `range` differ most.
    fn widest_axis(&self, range: Range<usize>) -> usize {
        let mut widest_axis = 0;
        let mut widest = 0.0;
        for axis in 0..self.key_length {
            let nodes = self.nodes[range.clone()].iter();
            let [low, high] = extremes(nodes.map(|node| self.key(node.key)[axis]));
            if high - low > widest {
                widest = high - low;
                widest_axis = axis;
            }
        }
        widest_axis
    }

    /// Appends to `found` the keys of `range` that are within `radius` of `centre`.
    fn search(
        &self,
        range: Range<usize>,
        centre: &[f64],
        radius: f64,
        found: &mut Vec<usize>,
        pacer: &mut Pacer<'_>,
    ) -> Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        pacer.advance(self.key_length)?;
        let middle = range.start + range.len() / 2;
        let node = self.nodes[middle];
        let key = self.key(node.key);
        if key.iter().zip(centre).all(|(a, b)| (a - b).abs() <= radius) {
            memory::push(found, node.key)?;
        }
        let offset = centre[node.axis] - key[node.axis];
        if offset <= radius {
            self.search(range.start..middle, centre, radius, found, pacer)?;
        }
        if offset >= -radius {
            self.search(middle + 1..range.end, centre, radius, found, pacer)?;
        }
        Ok(())
    }
}

/// The least and the greatest of `values`.
pub(super) fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}
