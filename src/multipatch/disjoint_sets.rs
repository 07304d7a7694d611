//! Disjoint sets (union-find) whose elements may run against each other.

use crate::support::error::Result;
use crate::support::memory;

/// How an element stands to another of its set.
#[derive(Clone, Copy)]
pub(super) struct Relation {
    /// The other element.
    pub(super) to: usize,
    /// Whether the two run against each other.
    pub(super) reversed: bool,
}

/// A partition of the elements `0..count`.
pub(super) struct DisjointSets {
    /// Each element's relation to its parent. The root of a set is its own parent.
    parents: Vec<Relation>,
}

impl DisjointSets {
    /// A set for each of `count` elements.
    pub(super) fn new(count: usize) -> Result<Self> {
        let alone = (0..count).map(|element| Relation { to: element, reversed: false });
        Ok(Self { parents: memory::collect(alone)? })
    }

    /// The relation of `element` to the root of its set. The path there is halved on the way.
    pub(super) fn root(&mut self, mut element: usize) -> Relation {
        let mut reversed = false;
        while self.parents[element].to != element {
            let parent = self.parents[element];
            let grandparent = self.parents[parent.to];
            let shortcut =
                Relation { to: grandparent.to, reversed: parent.reversed != grandparent.reversed };
            self.parents[element] = shortcut;
            reversed ^= shortcut.reversed;
            element = shortcut.to;
        }
        Relation { to: element, reversed }
    }

    /// Unites the sets of `a` and `b`, which run against each other if `reversed`. The root with the
    /// lower `rank` stays. Nothing changes if they are in one set already.
    pub(super) fn unite<R: Ord>(
        &mut self,
        a: usize,
        b: usize,
        reversed: bool,
        rank: impl Fn(usize) -> R,
    ) {
        let root_a = self.root(a);
        let root_b = self.root(b);
        if root_a.to == root_b.to {
            return;
        }
        let reversed = root_a.reversed ^ root_b.reversed ^ reversed;
        if rank(root_a.to) <= rank(root_b.to) {
            self.parents[root_b.to] = Relation { to: root_a.to, reversed };
        } else {
            self.parents[root_a.to] = Relation { to: root_b.to, reversed };
        }
    }
}
