//! Disjoint sets whose members may be mirror images of each other.

use crate::support::error::Result;
use crate::support::memory;

/// For each member, its parent and whether it mirrors that.
pub(super) struct Sets(Vec<(usize, bool)>);

impl Sets {
    pub(super) fn new(count: usize) -> Result<Self> {
        memory::collect((0..count).map(|member| (member, false))).map(Self)
    }

    /// The root of `member`'s set, and whether `member` mirrors it.
    pub(super) fn find(&mut self, mut member: usize) -> (usize, bool) {
        let mut mirrors = false;
        while self.0[member].0 != member {
            let (parent, own) = self.0[member];
            self.0[member] = (self.0[parent].0, own != self.0[parent].1);
            mirrors ^= self.0[member].1;
            member = self.0[member].0;
        }
        (member, mirrors)
    }

    /// Unites two sets under the root with the lower `rank`. False if they were one already, with the
    /// other sense between `a` and `b`.
    pub(super) fn unite<R: Ord>(
        &mut self,
        a: usize,
        b: usize,
        mirrored: bool,
        rank: impl Fn(usize) -> R,
    ) -> bool {
        let ((a, first), (b, second)) = (self.find(a), self.find(b));
        let between = first ^ second ^ mirrored;
        if a != b {
            let (root, other) = if rank(a) <= rank(b) { (a, b) } else { (b, a) };
            self.0[other] = (root, between);
        }
        a != b || !between
    }
}
