//! The one block of memory that holds a curve or a patch.

use crate::basis::{Basis, Target};
use crate::storage::net::{Net, NetMut};
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::error::Result;
use crate::support::limits::MAX_BASES;
use crate::support::{check, memory};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

// A block starts with sizes, each in the bits of one double. These are the slots of its head.
/// The length of the whole block.
const LENGTH: usize = 0;
const DIM: usize = 1;
const POINT_COUNT: usize = 2;
const RATIONAL: usize = 3;
const BASIS_COUNT: usize = 4;
/// Whether the net [is extreme](Net::is_extreme).
const EXTREME: usize = 5;
const HEAD: usize = 6;

// After the head, each basis has these slots.
const DEGREE: usize = 0;
const PERIODIC: usize = 1;
const KNOT_COUNT: usize = 2;
const PER_BASIS: usize = 3;

/// The slot that holds `size`.
#[inline(always)]
fn slot(size: usize) -> MaybeUninit<f64> {
    MaybeUninit::new(f64::from_bits(size as u64))
}

/// `value(i)` for each of `count` directions, in an array that repeats the last to its end.
#[inline]
pub(crate) fn per_direction<T>(count: usize, value: impl Fn(usize) -> T) -> [T; MAX_BASES] {
    std::array::from_fn(|i| value(i.min(count - 1)))
}

/// A basis without the values of its knots: enough to lay out a block.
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
    /// The point count of a spline with bases of these `sizes` and points of the kind of `like`, and
    /// the number of all its values. It is refused if those pass `max_values`.
    #[inline]
    pub(crate) fn measure(
        sizes: &[Self],
        like: Net<'_>,
        max_values: usize,
    ) -> Result<(usize, usize)> {
        let mut points = 1_usize;
        let mut knots = 0_usize;
        for size in sizes {
            points = points.saturating_mul(size.knot_count - size.degree - 1);
            knots = knots.saturating_add(size.knot_count);
        }
        let values = points.saturating_mul(like.values_per_point()).saturating_add(knots);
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
    /// A block for a spline with bases of these `sizes`, and points of the kind of `like`.
    #[inline(always)]
    pub(crate) fn new(sizes: &[BasisSize], like: Net<'_>, max_values: usize) -> Result<Self> {
        let (points, values) = BasisSize::measure(sizes, like, max_values)?;
        let mut block = memory::unwritten(HEAD + PER_BASIS * sizes.len() + values)?;
        block[LENGTH] = slot(block.len());
        block[DIM] = slot(like.dim);
        block[POINT_COUNT] = slot(points);
        block[RATIONAL] = slot(like.weights.is_some().into());
        block[BASIS_COUNT] = slot(sizes.len());
        block[EXTREME] = slot(0);
        for (slots, size) in block[HEAD..].chunks_exact_mut(PER_BASIS).zip(sizes) {
            slots[DEGREE] = slot(size.degree);
            slots[PERIODIC] = slot(size.periodic.into());
            slots[KNOT_COUNT] = slot(size.knot_count);
        }
        // SAFETY: the sizes are written, and are those that the length came from.
        Ok(Self(unsafe { Storage::own(block) }))
    }

    /// As [`new`](Self::new), with the knots of `bases` written.
    #[inline]
    pub(crate) fn on(bases: &[Basis<'_>], like: Net<'_>, max_values: usize) -> Result<Self> {
        let sizes = per_direction(bases.len(), |i| BasisSize::from(bases[i]));
        let mut blank = Self::new(&sizes[..bases.len()], like, max_values)?;
        let (mut rest, _) = blank.parts();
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
        let (_, out) = blank.parts();
        unwritten::copy(net.points, out.points);
        unwritten::copy(net.weights.unwrap_or_default(), out.weights);
        // SAFETY: each copy fills its part.
        Ok(unsafe { blank.written() }.finish(may_be_extreme))
    }

    /// The spline on `bases` with points of the kind of `like`, all zero and yet to be
    /// [finished](Self::finish).
    pub(crate) fn zeros_on(bases: &[Basis<'_>], like: Net<'_>, max_values: usize) -> Result<Self> {
        let mut blank = UnwrittenStorage::on(bases, like, max_values)?;
        let (_, out) = blank.parts();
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
        let (_, mut out) = storage.as_output();
        out.gather(&counts[..bases.len()], net, offset);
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

    /// Whether the net [is extreme](Net::is_extreme).
    #[inline]
    pub(crate) fn is_extreme(&self) -> bool {
        self.head::<EXTREME>() != 0
    }

    /// Completes a block whose parts are written. If its net `may_be_extreme`, that is found out
    /// now, so that each operation need not look.
    #[inline(always)]
    pub(crate) fn finish(mut self, may_be_extreme: bool) -> Self {
        if may_be_extreme && self.net().is_extreme() {
            self.net_mut().keep_in_range(true);
            self.block_mut()[EXTREME] = slot(1);
        }
        self
    }

    /// The knots of one direction.
    pub(crate) fn knots_mut(&mut self, direction: usize) -> &mut [f64] {
        let start: usize = self.bases().take(direction).map(|basis| basis.knots.len()).sum();
        let length = self.basis(direction).knots.len();
        let (knots, _) = self.parts_mut();
        &mut knots[start..][..length]
    }

    /// The points and weights, to change.
    pub(crate) fn net_mut(&mut self) -> NetMut<'_> {
        let (_, net) = self.parts_mut();
        net
    }

    /// A copy, or an error if there is no memory for one.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        let mut block = memory::unwritten(self.head::<LENGTH>())?;
        block.copy_from_slice(self.block());
        // SAFETY: the block is a copy of a whole one.
        Ok(unsafe { Self::own(block) })
    }

    /// The size in slot `SLOT` of the head.
    #[inline(always)]
    fn head<const SLOT: usize>(&self) -> usize {
        const { assert!(SLOT < HEAD) };
        // SAFETY: the head is written before the block is owned.
        unsafe { self.0.add(SLOT).read() }.to_bits() as usize
    }

    /// The size in slot `SLOT` of the basis of one `direction`.
    #[inline(always)]
    fn basis_slot<const SLOT: usize>(&self, direction: usize) -> usize {
        assert!(SLOT < PER_BASIS && direction < self.basis_count());
        // SAFETY: the slots of each basis are written before the block is owned.
        unsafe { self.0.add(HEAD + PER_BASIS * direction + SLOT).read() }.to_bits() as usize
    }

    /// `length` values from `start`. Checking such ranges would be a fifth of the work of refining a
    /// small curve.
    ///
    /// # Safety
    /// The range is one of the parts that the block was laid out in, and that part is written.
    #[inline(always)]
    unsafe fn values(&self, start: usize, length: usize) -> &[f64] {
        // SAFETY: the caller's promise.
        unsafe { NonNull::slice_from_raw_parts(self.0.add(start), length).as_ref() }
    }

    /// The number of directions.
    #[inline]
    pub(crate) fn basis_count(&self) -> usize {
        self.head::<BASIS_COUNT>()
    }

    /// Where the knots of the first basis start.
    #[inline(always)]
    fn knots_start(&self) -> usize {
        HEAD + PER_BASIS * self.basis_count()
    }

    /// Where the points start.
    #[inline(always)]
    fn points_start(&self) -> usize {
        self.weights_start() - self.head::<POINT_COUNT>() * self.head::<DIM>()
    }

    /// Where the weights start, or the block ends if there are none.
    #[inline(always)]
    fn weights_start(&self) -> usize {
        self.head::<LENGTH>() - self.head::<POINT_COUNT>() * self.head::<RATIONAL>()
    }

    /// The basis of one direction, which must exist.
    #[inline(always)]
    pub(crate) fn basis(&self, direction: usize) -> Basis<'_> {
        let before: usize = (0..direction).map(|i| self.basis_slot::<KNOT_COUNT>(i)).sum();
        let knot_count = self.basis_slot::<KNOT_COUNT>(direction);
        Basis {
            degree: self.basis_slot::<DEGREE>(direction),
            // SAFETY: these are the knots of that direction, and no `UnwrittenStorage` calls this.
            knots: unsafe { self.values(self.knots_start() + before, knot_count) },
            periodic: self.basis_slot::<PERIODIC>(direction) != 0,
        }
    }

    /// The points and weights.
    #[inline(always)]
    pub(crate) fn net(&self) -> Net<'_> {
        let dim = self.head::<DIM>();
        let count = self.head::<POINT_COUNT>();
        // SAFETY: these are the points, and no `UnwrittenStorage` calls this.
        let points = unsafe { self.values(self.points_start(), count * dim) };
        if self.head::<RATIONAL>() == 0 {
            return Net::new(dim, points);
        }
        // SAFETY: likewise, these are the weights.
        Net::rational(dim, points, unsafe { self.values(self.weights_start(), count) })
    }

    /// The knots of every basis, one vector after another, and the net.
    #[inline(always)]
    pub(crate) fn parts_mut(&mut self) -> (&mut [f64], NetMut<'_>) {
        let (knots, net) = self.as_output();
        // SAFETY: only an `UnwrittenStorage` has parts that are not written, and none calls this.
        unsafe { (unwritten::written(knots), net.written()) }
    }

    /// The same parts, to be written anew.
    #[inline(always)]
    pub(crate) fn as_output(&mut self) -> (&mut Unwritten, UnwrittenNet<'_>) {
        let dim = self.head::<DIM>();
        let knots_start = self.knots_start();
        let points_start = self.points_start();
        let weights_start = self.weights_start();
        let (front, weights) = self.block_mut().split_at_mut(weights_start);
        let (front, points) = front.split_at_mut(points_start);
        (&mut front[knots_start..], UnwrittenNet { dim, points, weights })
    }

    /// Takes over a block.
    ///
    /// # Safety
    /// Its sizes are written, and describe it.
    #[inline(always)]
    unsafe fn own(block: Box<Unwritten>) -> Self {
        Self(NonNull::from(Box::leak(block)).cast())
    }

    /// The address and length of the block.
    #[inline(always)]
    fn whole(&self) -> NonNull<Unwritten> {
        NonNull::slice_from_raw_parts(self.0.cast(), self.head::<LENGTH>())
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
        // SAFETY: the block is a copy of a whole one.
        unsafe { Self::own(self.block().into()) }
    }
}
