//! The one block of memory that holds a curve or a patch.

use crate::basis::{Basis, Target};
use crate::storage::net::{Net, NetMut};
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::error::Result;
use crate::support::limits::MAX_BASES;
use crate::support::{check, memory};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

// The slots before the bases.
const LENGTH: usize = 0;
const DIM: usize = 1;
const POINT_COUNT: usize = 2;
const RATIONAL: usize = 3;
const BASIS_COUNT: usize = 4;
/// Whether the net [is extreme](Net::is_extreme).
const EXTREME: usize = 5;
const HEAD: usize = 6;
/// The slots of a basis: its degree, whether it is periodic, and its knot count.
const PER_BASIS: usize = 3;

/// `value(i)` for each of `count` directions, in an array that repeats the last to its end.
#[inline]
pub(crate) fn per_direction<T>(count: usize, value: impl Fn(usize) -> T) -> [T; MAX_BASES] {
    std::array::from_fn(|i| value(i.min(count - 1)))
}

/// What a basis needs room for.
#[derive(Clone, Copy)]
pub(crate) struct BasisSize {
    pub(crate) degree: usize,
    pub(crate) periodic: bool,
    pub(crate) knot_count: usize,
}

impl From<Basis<'_>> for BasisSize {
    #[inline]
    fn from(basis: Basis<'_>) -> Self {
        Self { degree: basis.degree, periodic: basis.periodic, knot_count: basis.knots.len() }
    }
}

impl From<&Target<'_>> for BasisSize {
    #[inline]
    fn from(target: &Target<'_>) -> Self {
        Self {
            degree: target.degree,
            periodic: target.source.periodic,
            knot_count: target.knot_count,
        }
    }
}

impl BasisSize {
    /// The point count of a spline with these extents and the kind of `like`, and the number of
    /// its values. It is refused if they pass `max_values`.
    #[inline]
    pub(crate) fn measure(
        extents: &[Self],
        like: Net<'_>,
        max_values: usize,
    ) -> Result<(usize, usize)> {
        let points = extents
            .iter()
            .fold(1_usize, |all, extent| all.saturating_mul(extent.knot_count - extent.degree - 1));
        let values =
            extents.iter().fold(points.saturating_mul(like.values_per_point()), |all, extent| {
                all.saturating_add(extent.knot_count)
            });
        Ok((points, check::size("the result", values, max_values)?))
    }
}

/// Sizes, then knots, points and weights. The block describes itself, so a C handle is just its
/// address, and a result costs one allocation.
pub(crate) struct Storage(NonNull<f64>);

// SAFETY: a `Storage` owns its block as a `Box` would, and changes it only through `&mut self`.
unsafe impl Send for Storage {}
// SAFETY: as for `Send`.
unsafe impl Sync for Storage {}

/// A block of which only the sizes are written so far.
pub(crate) struct UnwrittenStorage(Storage);

impl UnwrittenStorage {
    /// Room for a spline with points of the kind of `like`.
    #[inline(always)]
    pub(crate) fn new(extents: &[BasisSize], like: Net<'_>, max_values: usize) -> Result<Self> {
        let (points, values) = BasisSize::measure(extents, like, max_values)?;
        let mut block = memory::unwritten(HEAD + PER_BASIS * extents.len() + values)?;
        let slot = |size: usize| MaybeUninit::new(f64::from_bits(size as u64));
        let head = [block.len(), like.dim, points, like.weights.is_some().into(), extents.len(), 0];
        block[..HEAD].copy_from_slice(&head.map(slot));
        for (slots, extent) in block[HEAD..].chunks_exact_mut(PER_BASIS).zip(extents) {
            slots.copy_from_slice(
                &[extent.degree, extent.periodic.into(), extent.knot_count].map(slot),
            );
        }
        Ok(Self(Storage::own(block)))
    }

    /// As [`new`](Self::new), with the knots of `bases` written.
    #[inline]
    pub(crate) fn on(bases: &[Basis<'_>], like: Net<'_>, max_values: usize) -> Result<Self> {
        let extents = per_direction(bases.len(), |i| BasisSize::from(bases[i]));
        let mut blank = Self::new(&extents[..bases.len()], like, max_values)?;
        let mut rest = blank.parts().0;
        for basis in bases {
            let own;
            (own, rest) = rest.split_at_mut(basis.knots.len());
            unwritten::copy(basis.knots, own);
        }
        Ok(blank)
    }

    /// The knots of every basis, one vector after another, and the net.
    #[inline(always)]
    pub(crate) fn parts(&mut self) -> (&mut Unwritten, UnwrittenNet<'_>) {
        self.0.as_output()
    }

    /// The spline, which is yet to be [finished](Storage::finish).
    ///
    /// # Safety
    /// All of its [`parts`](Self::parts) are written.
    #[inline(always)]
    pub(crate) unsafe fn written(self) -> Storage {
        self.0
    }
}

impl Storage {
    /// A copy of `bases` and `net`, whose counts agree.
    #[inline]
    pub(crate) fn copy_of(bases: &[Basis<'_>], net: Net<'_>, may_be_extreme: bool) -> Result<Self> {
        let mut blank = UnwrittenStorage::on(bases, net, usize::MAX)?;
        let out = blank.parts().1;
        unwritten::copy(net.points, out.points);
        unwritten::copy(net.weights.unwrap_or_default(), out.weights);
        // SAFETY: each copy fills its part.
        Ok(unsafe { blank.written() }.finish(may_be_extreme))
    }

    /// The spline on `bases` with points of the kind of `like`, all zero and yet to be
    /// [finished](Self::finish).
    pub(crate) fn zeros_on(bases: &[Basis<'_>], like: Net<'_>, max_values: usize) -> Result<Self> {
        let mut blank = UnwrittenStorage::on(bases, like, max_values)?;
        let out = blank.parts().1;
        unwritten::cleared(out.points);
        unwritten::cleared(out.weights);
        // SAFETY: the knots are copied and the net is cleared.
        Ok(unsafe { blank.written() })
    }

    /// The spline on `bases` whose points are [gathered](UnwrittenNet::gather) from the valid `net`.
    pub(crate) fn gathered(
        bases: &[Basis<'_>],
        net: Net<'_>,
        max_values: usize,
        offset: impl Fn(usize, usize) -> usize,
    ) -> Result<Self> {
        let mut storage = Self::zeros_on(bases, net, max_values)?;
        let counts = per_direction(bases.len(), |i| bases[i].point_count());
        storage.as_output().1.gather(&counts[..bases.len()], net, offset);
        Ok(storage.finish(true))
    }

    /// The basis of each direction.
    pub(crate) fn bases(&self) -> impl ExactSizeIterator<Item = Basis<'_>> + Clone {
        (0..self.basis_count()).map(|direction| self.basis(direction))
    }

    /// How many points apart neighbours along `direction` are.
    pub(crate) fn stride(&self, direction: usize) -> usize {
        self.bases().take(direction).map(|basis| basis.point_count()).product()
    }

    #[inline]
    pub(crate) fn is_extreme(&self) -> bool {
        self.size(EXTREME) != 0
    }

    /// Completes a block whose parts are written. If its net `may_be_extreme`, that is found out
    /// now, so that each operation need not look.
    #[inline(always)]
    pub(crate) fn finish(mut self, may_be_extreme: bool) -> Self {
        if may_be_extreme && self.net().is_extreme() {
            self.parts_mut().1.keep_in_range(true);
            self.block_mut()[EXTREME].write(f64::from_bits(1));
        }
        self
    }

    /// The knots of one direction.
    pub(crate) fn knots_mut(&mut self, direction: usize) -> &mut [f64] {
        let start: usize = self.bases().take(direction).map(|basis| basis.knots.len()).sum();
        let length = self.basis(direction).knots.len();
        &mut self.parts_mut().0[start..][..length]
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        let mut block = memory::unwritten(self.size(LENGTH))?;
        block.copy_from_slice(self.block());
        Ok(Self::own(block))
    }

    /// A slot of the head or of one of the bases.
    #[inline(always)]
    fn size(&self, slot: usize) -> usize {
        // SAFETY: these slots are written before the block is owned.
        unsafe { self.0.add(slot).read() }.to_bits() as usize
    }

    /// Checking these ranges is a fifth of the work of refining a small curve.
    #[inline(always)]
    fn values(&self, start: usize, length: usize) -> &[f64] {
        debug_assert!(start + length <= self.size(LENGTH));
        // SAFETY: callers take their ranges from the sizes that the block was laid out by, and no
        // `UnwrittenStorage` calls this.
        unsafe { NonNull::slice_from_raw_parts(self.0.add(start), length).as_ref() }
    }

    #[inline]
    pub(crate) fn basis_count(&self) -> usize {
        self.size(BASIS_COUNT)
    }

    #[inline(always)]
    pub(crate) fn basis(&self, direction: usize) -> Basis<'_> {
        assert!(direction < self.basis_count());
        let field =
            |direction: usize, field: usize| self.size(HEAD + PER_BASIS * direction + field);
        let start = HEAD
            + PER_BASIS * self.basis_count()
            + (0..direction).map(|before| field(before, 2)).sum::<usize>();
        Basis {
            degree: field(direction, 0),
            knots: self.values(start, field(direction, 2)),
            periodic: field(direction, 1) != 0,
        }
    }

    /// Where the points and the weights start.
    #[inline(always)]
    fn net_offsets(&self) -> (usize, usize) {
        let weights = self.size(LENGTH) - self.size(POINT_COUNT) * self.size(RATIONAL);
        (weights - self.size(POINT_COUNT) * self.size(DIM), weights)
    }

    #[inline(always)]
    pub(crate) fn net(&self) -> Net<'_> {
        let (points, weights) = self.net_offsets();
        Net {
            dim: self.size(DIM),
            points: self.values(points, weights - points),
            weights: (self.size(RATIONAL) != 0)
                .then(|| self.values(weights, self.size(POINT_COUNT))),
        }
    }

    /// The knots of every basis, one vector after another, and the net.
    #[inline(always)]
    pub(crate) fn parts_mut(&mut self) -> (&mut [f64], NetMut<'_>) {
        let (knots, net) = self.as_output();
        // SAFETY: only a `UnwrittenStorage` has parts that are not written, and none calls this.
        unsafe { (unwritten::written(knots), net.written()) }
    }

    /// The same parts, to be written anew.
    #[inline(always)]
    pub(crate) fn as_output(&mut self) -> (&mut Unwritten, UnwrittenNet<'_>) {
        let (dim, knots, (points, weights)) =
            (self.size(DIM), HEAD + PER_BASIS * self.basis_count(), self.net_offsets());
        let (front, weights) = self.block_mut().split_at_mut(weights);
        let (front, points) = front.split_at_mut(points);
        (&mut front[knots..], UnwrittenNet { dim, points, weights })
    }

    #[inline(always)]
    fn own(block: Box<Unwritten>) -> Self {
        Self(NonNull::from(Box::leak(block)).cast())
    }

    #[inline(always)]
    fn whole(&self) -> NonNull<Unwritten> {
        NonNull::slice_from_raw_parts(self.0.cast(), self.size(LENGTH))
    }

    #[inline(always)]
    fn block(&self) -> &Unwritten {
        // SAFETY: the block lives as long as `self`, and cannot change while that is borrowed.
        unsafe { self.whole().as_ref() }
    }

    #[inline(always)]
    fn block_mut(&mut self) -> &mut Unwritten {
        // SAFETY: the block lives as long as `self`, which is borrowed exclusively.
        unsafe { self.whole().as_mut() }
    }

    /// Gives up the block, for a C handle to hold.
    #[inline]
    pub(crate) fn into_raw(self) -> NonNull<f64> {
        std::mem::ManuallyDrop::new(self).0
    }

    /// The block, for a C handle that only borrows it.
    pub(crate) fn as_raw(&self) -> *const f64 {
        self.0.as_ptr()
    }

    /// Takes a block back.
    ///
    /// # Safety
    /// `block` came from [`into_raw`](Self::into_raw). While others use it, the result is neither
    /// changed nor dropped.
    #[inline]
    pub(crate) unsafe fn from_raw(block: NonNull<f64>) -> Self {
        Self(block)
    }
}

impl Drop for Storage {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the block was leaked from a `Box` of this length, and `self` is its only owner.
        drop(unsafe { Box::from_raw(self.whole().as_ptr()) });
    }
}

impl Clone for Storage {
    fn clone(&self) -> Self {
        Self::own(self.block().into())
    }
}
