//! Memory that a kernel is to write. It may hold numbers already, or nothing yet.

use crate::storage::net::{Net, NetMut};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr;

/// Room for numbers. Only numbers are ever stored in it, so what is once written stays so.
pub(crate) type Unwritten = [MaybeUninit<f64>];

/// `values`, to be written anew.
#[inline(always)]
pub(crate) fn over(values: &mut [f64]) -> &mut Unwritten {
    // SAFETY: the layouts agree, and nothing but numbers is stored in a `Unwritten`.
    unsafe { &mut *(ptr::from_mut(values) as *mut Unwritten) }
}

/// Writes `values` to a `room` of their length.
#[inline(always)]
pub(crate) fn copy(values: &[f64], room: &mut Unwritten) {
    // SAFETY: the layouts agree, and the values are only read.
    room.copy_from_slice(unsafe { &*(ptr::from_ref(values) as *const Unwritten) });
}

/// Fills `room` with zeros, for work that reads as it writes.
#[inline(always)]
pub(crate) fn cleared<T: Copy + Default>(room: &mut [MaybeUninit<T>]) -> &mut [T] {
    room.fill(MaybeUninit::new(T::default()));
    // SAFETY: every element has just been written.
    unsafe { written(room) }
}

/// The numbers in `room`.
///
/// # Safety
/// All of it is written.
#[inline(always)]
pub(crate) unsafe fn written<T>(room: &mut [MaybeUninit<T>]) -> &mut [T] {
    // SAFETY: the layouts agree, and the caller promises the rest.
    unsafe { &mut *(ptr::from_mut(room) as *mut [T]) }
}

/// Room for a net. `weights` is empty for a polynomial one.
pub(crate) struct UnwrittenNet<'a> {
    pub(crate) dim: usize,
    pub(crate) points: &'a mut Unwritten,
    pub(crate) weights: &'a mut Unwritten,
}

impl NetMut<'_> {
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

    /// The net in this room.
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
        let (dim, mut weights) = (self.dim, self.weights.chunks_mut(count));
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
        let offset = &offset;
        let along = |direction: usize| {
            let count = counts.get(direction).copied();
            (0..count.unwrap_or(1)).map(move |i| count.map_or(0, |_| offset(direction, i)))
        };
        let sources =
            along(2).flat_map(|k| along(1).flat_map(move |j| along(0).map(move |i| i + j + k)));
        sources.enumerate().for_each(|(at, from)| self.put_point(at, net, from));
    }

    /// Makes every point from `period` on repeat the one `period` before it.
    pub(crate) fn repeat(&mut self, period: usize) {
        for (values, step) in [(&mut *self.points, period * self.dim), (&mut *self.weights, period)]
        {
            for index in step..values.len() {
                values[index] = values[index - step];
            }
        }
    }
}
