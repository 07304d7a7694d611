//! Memory that a kernel is to write. It may hold numbers already, or nothing yet.

use crate::storage::net::{Net, NetMut};
use crate::support::check;
use crate::support::error::Result;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr;

/// An array that is to be written. Only numbers are ever stored in it, so what is once written stays so.
pub(crate) type Unwritten = [MaybeUninit<f64>];

/// `values`, to be written anew. The caller must store only values in the result, never
/// `MaybeUninit::uninit()` or an element that is not yet written.
#[inline(always)]
pub(crate) fn over<T: Copy>(values: &mut [T]) -> &mut [MaybeUninit<T>] {
    // SAFETY: the layouts agree, and nothing in this crate stores anything but values in an output.
    unsafe { &mut *(ptr::from_mut(values) as *mut [MaybeUninit<T>]) }
}

/// Writes `values` to `out`, which has their length.
#[inline(always)]
pub(crate) fn copy(values: &[f64], out: &mut Unwritten) {
    // SAFETY: the layouts agree, and the values are only read.
    out.copy_from_slice(unsafe { &*(ptr::from_ref(values) as *const Unwritten) });
}

/// Fills `array` with zeros, for work that reads as it writes.
#[inline(always)]
pub(crate) fn cleared<T: Copy + Default>(array: &mut [MaybeUninit<T>]) -> &mut [T] {
    array.fill(MaybeUninit::new(T::default()));
    // SAFETY: every element has just been written.
    unsafe { written(array) }
}

/// The numbers in `array`.
///
/// # Safety
/// All of it is written.
#[inline(always)]
pub(crate) unsafe fn written<T>(array: &mut [MaybeUninit<T>]) -> &mut [T] {
    // SAFETY: the layouts agree, and the caller promises the rest.
    unsafe { &mut *(ptr::from_mut(array) as *mut [T]) }
}

/// A net that is to be written. `weights` is empty for a polynomial one.
pub(crate) struct UnwrittenNet<'a> {
    pub(crate) dim: usize,
    pub(crate) points: &'a mut Unwritten,
    pub(crate) weights: &'a mut Unwritten,
}

impl NetMut<'_> {
    /// The same net, to be written anew.
    #[inline(always)]
    pub(crate) fn as_output(&mut self) -> UnwrittenNet<'_> {
        UnwrittenNet::over(self.dim, self.points, self.weights)
    }
}

impl<'a> UnwrittenNet<'a> {
    /// `points` and `weights`, to be written anew.
    #[inline(always)]
    pub(crate) fn over(dim: usize, points: &'a mut [f64], weights: &'a mut [f64]) -> Self {
        Self { dim, points: over(points), weights: over(weights) }
    }

    /// Lays `count` points of the kind of `like` over the start of `workspace`.
    #[inline]
    pub(crate) fn within(workspace: &'a mut Unwritten, like: Net<'_>, count: usize) -> Self {
        let (points, weights) =
            workspace[..count * like.values_per_point()].split_at_mut(count * like.dim);
        Self { dim: like.dim, points, weights }
    }

    /// The part of a caller's arrays that `count` points of the kind of `like` take, or a refusal if
    /// they are too short.
    #[inline]
    pub(crate) fn fitted(self, like: Net<'_>, count: usize) -> Result<Self> {
        let points = check::capacity("points", self.points, count.saturating_mul(like.dim))?;
        let weights = check::capacity("weights", self.weights, like.weights.map_or(0, |_| count))?;
        Ok(Self { dim: like.dim, points, weights })
    }

    /// The net that has been written here.
    ///
    /// # Safety
    /// All of it is written.
    #[inline(always)]
    pub(crate) unsafe fn written(self) -> NetMut<'a> {
        // SAFETY: the caller's promise.
        unsafe {
            NetMut { dim: self.dim, points: written(self.points), weights: written(self.weights) }
        }
    }

    /// The same net, for a shorter time.
    #[inline(always)]
    pub(crate) fn reborrow(&mut self) -> UnwrittenNet<'_> {
        UnwrittenNet { dim: self.dim, points: self.points, weights: self.weights }
    }

    /// The points at `range`.
    #[inline]
    pub(crate) fn slice(&mut self, range: Range<usize>) -> UnwrittenNet<'_> {
        let points = &mut self.points[range.start * self.dim..range.end * self.dim];
        UnwrittenNet {
            dim: self.dim,
            points,
            weights: self.weights.get_mut(range).unwrap_or_default(),
        }
    }

    /// Consecutive stretches of `count` points; the last may be shorter.
    pub(crate) fn chunks(&mut self, count: usize) -> impl Iterator<Item = UnwrittenNet<'_>> + Send {
        let dim = self.dim;
        let mut weights = self.weights.chunks_mut(count);
        self.points.chunks_mut(count * dim).map(move |points| UnwrittenNet {
            dim,
            points,
            weights: weights.next().unwrap_or_default(),
        })
    }

    /// Copies all of `net` to the points from `at`.
    #[inline]
    pub(crate) fn put(&mut self, at: usize, net: Net<'_>) {
        copy(net.points, &mut self.points[at * self.dim..][..net.points.len()]);
        if let Some(weights) = net.weights {
            copy(weights, &mut self.weights[at..][..weights.len()]);
        }
    }

    /// Copies point `from` of `net` to point `at`.
    #[inline(always)]
    pub(crate) fn put_point(&mut self, at: usize, net: Net<'_>, from: usize) {
        // A copy of fixed length is inlined, where one of unknown length calls `memcpy`.
        match self.dim {
            2 => copy(&net.points[2 * from..][..2], &mut self.points[2 * at..][..2]),
            3 => copy(&net.points[3 * from..][..3], &mut self.points[3 * at..][..3]),
            dim => copy(net.point(from), &mut self.points[dim * at..][..dim]),
        }
        if let Some(weights) = net.weights {
            self.weights[at].write(weights[from]);
        }
    }

    /// Copies `count` points of `net`, starting at `from`, to the points from `at`.
    #[inline(always)]
    pub(crate) fn put_run(&mut self, at: usize, net: Net<'_>, from: usize, count: usize) {
        if count == 1 {
            self.put_point(at, net, from)
        } else {
            self.put(at, net.slice(from..from + count))
        }
    }

    /// Fills a net with `counts` points along its directions. Each is the point of `net` at the sum
    /// of `offset(direction, index)` over the directions.
    pub(crate) fn gather(
        &mut self,
        counts: &[usize],
        net: Net<'_>,
        offset: impl Fn(usize, usize) -> usize,
    ) {
        // A direction that the net lacks has one point, at no offset.
        let count = |direction: usize| counts.get(direction).copied().unwrap_or(1);
        let offset = |direction: usize, i: usize| {
            if direction < counts.len() { offset(direction, i) } else { 0 }
        };
        let mut at = 0;
        for k in 0..count(2) {
            for j in 0..count(1) {
                let line = offset(2, k) + offset(1, j);
                for i in 0..count(0) {
                    self.put_point(at, net, line + offset(0, i));
                    at += 1;
                }
            }
        }
    }

    /// Makes every point from `period` on repeat the one `period` before it.
    pub(crate) fn repeat(&mut self, period: usize) {
        for index in period * self.dim..self.points.len() {
            self.points[index] = self.points[index - period * self.dim];
        }
        for index in period..self.weights.len() {
            self.weights[index] = self.weights[index - period];
        }
    }
}
