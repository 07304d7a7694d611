//! How a control point is held in one vector.
//!
//! Where a point has fewer coordinates than the vector has lanes, some are loaded twice. So one
//! kernel serves several dimensions with no mask, and touches nothing outside the point.

use crate::support::simd::Lanes;
use fearless_simd::{f64x2, f64x4, f64x8, prelude::*};

/// The coordinates of a curve that a sweep works on: `width` of the `dim`, from number `first` on.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(super) dim: usize,
    pub(super) first: usize,
    pub(super) width: usize,
}

/// The least and the greatest value of each lane of [`Rational`], over the points of a source.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub(super) lowest: [f64; 4],
    pub(super) highest: [f64; 4],
}

/// The address of a [`Part`] of one point, and of its weight if it has one.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(super) coordinates: *mut f64,
    pub(super) weight: *mut f64,
}

impl Place {
    /// The place so many `points` later, in a curve of `dim` dimensions. A count below 0 has wrapped.
    #[inline(always)]
    pub(super) fn later(self, points: usize, dim: usize) -> Self {
        Self {
            coordinates: self.coordinates.wrapping_add(points.wrapping_mul(dim)),
            weight: self.weight.wrapping_add(points),
        }
    }

    /// `N` coordinates from number `first` on.
    ///
    /// # Safety
    /// They are in the part, which can be read.
    #[inline(always)]
    unsafe fn read<const N: usize>(self, first: usize) -> [f64; N] {
        // SAFETY: the caller's promise.
        unsafe { self.coordinates.add(first).cast::<[f64; N]>().read() }
    }

    /// Writes `N` coordinates from number `first` on.
    ///
    /// # Safety
    /// They are in the part, which can be written.
    #[inline(always)]
    unsafe fn write<const N: usize>(self, first: usize, values: [f64; N]) {
        // SAFETY: the caller's promise.
        unsafe { self.coordinates.add(first).cast::<[f64; N]>().write(values) }
    }
}

/// A way to hold a [`Part`] of a point in a vector.
pub(crate) trait Format: Copy {
    type Point<S: Lanes>: SimdFloat<S, Element = f64>;
    const IS_RATIONAL: bool = false;
    /// Whether such curves are common enough to repay a kernel for each low degree.
    const IS_COMMON: bool = true;

    /// The format for `part`. It panics unless it can hold that.
    fn new(part: Part) -> Self;

    /// The dimension of the whole curve, and so how many values apart its points are.
    fn dim(self) -> usize;

    /// The numbers at `place`, as they stand.
    ///
    /// # Safety
    /// `place` is that of this format's part of a point, with a weight if the format is rational. It
    /// can be read.
    unsafe fn load<S: Lanes>(self, simd: S, place: Place) -> Self::Point<S>;

    /// The reverse of [`load`](Self::load).
    ///
    /// # Safety
    /// As for `load`, but `place` can be written.
    unsafe fn store<S: Lanes>(self, point: Self::Point<S>, place: Place);

    /// The form in which a Cartesian `point` is combined with others.
    #[inline(always)]
    fn to_homogeneous<S: Lanes>(point: Self::Point<S>) -> Self::Point<S> {
        point
    }

    /// The reverse of [`to_homogeneous`](Self::to_homogeneous), for a combination of points that
    /// have these bounds.
    #[inline(always)]
    fn to_cartesian<S: Lanes>(point: Self::Point<S>, _: &Bounds) -> Self::Point<S> {
        point
    }

    /// The point in which `first` and `second` have these shares, whose sum is 1.
    ///
    /// A polynomial point is a step from `first`, which returns a constant coordinate exactly.
    /// A homogeneous point is a sum of two terms, in which nothing cancels.
    #[inline(always)]
    fn between<S: Lanes>(
        first: Self::Point<S>,
        second: Self::Point<S>,
        first_share: f64,
        second_share: f64,
    ) -> Self::Point<S> {
        if const { Self::IS_RATIONAL } {
            second.mul_add(second_share, first * first_share)
        } else {
            (-(first - second)).mul_add(second_share, first)
        }
    }
}

/// Makes the compiler store a loaded point in one piece. Left to itself it stores the two halves that
/// it has loaded, and the next load of the whole vector then waits until both have left the processor.
#[derive(Clone, Copy)]
pub(super) struct Joiner {
    /// A zero that the compiler cannot see.
    zero: f64,
}

impl Joiner {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { zero: std::hint::black_box(0.0) }
    }

    /// `point`, with the same bits.
    #[inline(always)]
    pub(super) fn joined<S: Lanes, F: Format>(self, point: F::Point<S>) -> F::Point<S> {
        if const { size_of::<F::Point<S>>() > size_of::<[f64; 2]>() } {
            point - self.zero
        } else {
            point
        }
    }
}

/// A whole point of one dimension, in both lanes.
#[derive(Clone, Copy)]
pub(super) struct Scalar;

impl Format for Scalar {
    type Point<S: Lanes> = f64x2<S>;
    const IS_COMMON: bool = false;

    #[inline(always)]
    fn new(part: Part) -> Self {
        assert!(part.width == 1 && part.dim == 1);
        Self
    }

    #[inline(always)]
    fn dim(self) -> usize {
        1
    }

    #[inline(always)]
    unsafe fn load<S: Lanes>(self, simd: S, place: Place) -> f64x2<S> {
        // SAFETY: the part has one coordinate.
        let [value] = unsafe { place.read(0) };
        f64x2::splat(simd, value)
    }

    #[inline(always)]
    unsafe fn store<S: Lanes>(self, point: f64x2<S>, place: Place) {
        // SAFETY: the part has one coordinate.
        unsafe { place.write(0, [point[0]]) }
    }
}

/// A whole point of two dimensions.
#[derive(Clone, Copy)]
pub(super) struct Plane;

impl Format for Plane {
    type Point<S: Lanes> = f64x2<S>;

    #[inline(always)]
    fn new(part: Part) -> Self {
        assert!(part.width == 2 && part.dim == 2);
        Self
    }

    #[inline(always)]
    fn dim(self) -> usize {
        2
    }

    #[inline(always)]
    unsafe fn load<S: Lanes>(self, simd: S, place: Place) -> f64x2<S> {
        // SAFETY: the part has two coordinates.
        f64x2::load_array(simd, unsafe { place.read(0) })
    }

    #[inline(always)]
    unsafe fn store<S: Lanes>(self, point: f64x2<S>, place: Place) {
        // SAFETY: the part has two coordinates.
        unsafe { place.write(0, point.to_array()) }
    }
}

/// A whole point of `DIM` dimensions, which is three or four. A third coordinate fills two lanes.
#[derive(Clone, Copy)]
pub(super) struct Space<const DIM: usize>;

impl<const DIM: usize> Format for Space<DIM> {
    type Point<S: Lanes> = f64x4<S>;
    const IS_COMMON: bool = DIM == 3;

    #[inline(always)]
    fn new(part: Part) -> Self {
        assert!((3..=4).contains(&DIM) && part.width == DIM && part.dim == DIM);
        Self
    }

    #[inline(always)]
    fn dim(self) -> usize {
        DIM
    }

    #[inline(always)]
    unsafe fn load<S: Lanes>(self, simd: S, place: Place) -> f64x4<S> {
        // SAFETY: the part has `DIM` coordinates, which is at least three.
        let (front, [third], [last]) =
            unsafe { (place.read(0), place.read(2), place.read(DIM - 1)) };
        f64x2::load_array(simd, front).combine(f64x2::load_array(simd, [third, last]))
    }

    #[inline(always)]
    unsafe fn store<S: Lanes>(self, point: f64x4<S>, place: Place) {
        let (front, back) = point.split();
        // SAFETY: the part has `DIM` coordinates, which is at least three.
        unsafe {
            place.write(0, front.to_array());
            if DIM == 3 { place.write(2, [back[0]]) } else { place.write(2, back.to_array()) }
        }
    }
}

/// Four to eight coordinates of a point: the first four of them and the last four.
#[derive(Clone, Copy)]
pub(super) struct Wide(Part);

impl Wide {
    pub(super) const LEAST_WIDTH: usize = 4;
    pub(super) const MOST_WIDTH: usize = 8;
}

impl Format for Wide {
    type Point<S: Lanes> = f64x8<S>;
    const IS_COMMON: bool = false;

    #[inline(always)]
    fn new(part: Part) -> Self {
        assert!((Self::LEAST_WIDTH..=Self::MOST_WIDTH).contains(&part.width));
        Self(part)
    }

    #[inline(always)]
    fn dim(self) -> usize {
        self.0.dim
    }

    #[inline(always)]
    unsafe fn load<S: Lanes>(self, simd: S, place: Place) -> f64x8<S> {
        // SAFETY: the part has at least four coordinates.
        let (front, back) = unsafe { (place.read(0), place.read(self.0.width - 4)) };
        f64x4::load_array(simd, front).combine(f64x4::load_array(simd, back))
    }

    #[inline(always)]
    unsafe fn store<S: Lanes>(self, point: f64x8<S>, place: Place) {
        let (front, back) = point.split();
        // SAFETY: the part has at least four coordinates.
        unsafe {
            place.write(self.0.width - 4, back.to_array());
            place.write(0, front.to_array());
        }
    }
}

/// One to three coordinates of a point, the first, the middle and the last of them, and its weight.
/// `IS_3D` says that they are the whole of a point in three dimensions, which saves registers.
#[derive(Clone, Copy)]
pub(super) struct Rational<const IS_3D: bool>(Part);

/// The most coordinates that [`Rational`] holds.
pub(super) const MOST_RATIONAL_WIDTH: usize = 3;

/// The least weight of a curve that [`Rational`] can hold, and its largest weight or coordinate.
const LIGHTEST: f64 = 1e-60;
const LARGEST: f64 = 1e100;
/// Homogeneous coordinates are multiplied by this too: 2^200, which takes the lightest weight above 1.
/// So they underflow only where the Cartesian ones would, and the largest stays below 1e261.
const LIFT: f64 = f64::from_bits((1023 + 200) << 52);

impl Bounds {
    /// What stands for the bounds of a polynomial curve, which are not used.
    pub(super) const UNUSED: Self = Self { lowest: [f64::MIN; 4], highest: [f64::MAX; 4] };

    /// Whether [`Rational`] can hold points with these bounds, and their combinations.
    #[inline(always)]
    pub(super) fn are_moderate<S: Lanes>(lowest: f64x4<S>, highest: f64x4<S>) -> bool {
        let least = f64x4::load_array(lowest.simd, [-LARGEST, -LARGEST, -LARGEST, LIGHTEST]);
        (lowest.simd_ge(least) & highest.simd_le(LARGEST)).all_true()
    }
}

impl<const IS_3D: bool> Rational<IS_3D> {
    /// What takes `point` from its Cartesian form to its homogeneous one: the lifted weight in the
    /// lanes of the coordinates, and 1 in its own.
    #[inline(always)]
    fn weight_factors<S: Lanes>(point: f64x4<S>) -> f64x4<S> {
        let lift = f64x4::load_array(point.simd, [LIFT, LIFT, LIFT, 0.0]);
        lift.mul_add(point[3], f64x4::load_array(point.simd, [0.0, 0.0, 0.0, 1.0]))
    }

    /// The part that it holds, as a constant if it can be.
    #[inline(always)]
    fn part(self) -> Part {
        if IS_3D { Part { dim: 3, first: 0, width: 3 } } else { self.0 }
    }
}

impl<const IS_3D: bool> Format for Rational<IS_3D> {
    type Point<S: Lanes> = f64x4<S>;
    const IS_RATIONAL: bool = true;
    const IS_COMMON: bool = IS_3D;

    #[inline(always)]
    fn new(part: Part) -> Self {
        assert!((1..=MOST_RATIONAL_WIDTH).contains(&part.width));
        assert!(!IS_3D || (part.dim == 3 && part.width == 3));
        Self(part)
    }

    #[inline(always)]
    fn dim(self) -> usize {
        self.part().dim
    }

    #[inline(always)]
    unsafe fn load<S: Lanes>(self, simd: S, place: Place) -> f64x4<S> {
        let width = self.part().width;
        // SAFETY: the part has at least one coordinate, and a weight.
        let ([first], [middle], [last], weight) = unsafe {
            (place.read(0), place.read(width / 2), place.read(width - 1), place.weight.read())
        };
        f64x4::load_array(simd, [first, middle, last, weight])
    }

    #[inline(always)]
    unsafe fn store<S: Lanes>(self, point: f64x4<S>, place: Place) {
        let width = self.part().width;
        // SAFETY: the part has at least one coordinate, and a weight.
        unsafe {
            place.write(0, [point[0]]);
            place.write(width / 2, [point[1]]);
            place.write(width - 1, [point[2]]);
            place.weight.write(point[3]);
        }
    }

    #[inline(always)]
    fn to_homogeneous<S: Lanes>(point: f64x4<S>) -> f64x4<S> {
        point * Self::weight_factors(point)
    }

    /// The exact point lies within the bounds, so moving into them loses nothing. It also gives a
    /// constant coordinate or weight its bits back.
    #[inline(always)]
    fn to_cartesian<S: Lanes>(point: f64x4<S>, bounds: &Bounds) -> f64x4<S> {
        let lowest = f64x4::load_array(point.simd, bounds.lowest);
        let highest = f64x4::load_array(point.simd, bounds.highest);
        (point / Self::weight_factors(point)).max(lowest).min(highest)
    }
}
