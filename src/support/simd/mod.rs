//! Run-time choice of instruction set, and the few vector operations that `fearless_simd` lacks.

pub(crate) mod scan;
#[cfg(target_arch = "x86_64")]
mod x86;

use fearless_simd::{Level, f64x4, prelude::*};
use std::mem::MaybeUninit;

/// The vector instructions that the kernels use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// The widest that the processor has.
    #[default]
    Auto,
    /// What every processor of the architecture has: SSE2 on x86-64, NEON on AArch64.
    Portable,
    /// AVX2 with fused multiply-add.
    Avx2,
    /// AVX-512, as in Ice Lake, Zen 4 and later.
    Avx512,
}

#[cfg(target_arch = "x86_64")]
type Portable = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
type Portable = fearless_simd::Neon;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Portable = fearless_simd::Fallback;

/// Proof that the processor runs an instruction set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cpu {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
}

/// A [`Cpu`] with at most four lanes.
pub(crate) enum Narrow {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
}

impl Cpu {
    /// The widest instruction set of this one's that has at most four lanes.
    #[inline(always)]
    pub(crate) fn narrow(self) -> Narrow {
        match self {
            Self::Portable(simd) => Narrow::Portable(simd),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => Narrow::Avx2(simd),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => {
                Narrow::Avx2(simd.level().as_avx2().expect("AVX-512 includes AVX2"))
            }
        }
    }

    /// The proof for `wanted`, if this processor has it.
    #[inline]
    pub(crate) fn select(wanted: InstructionSet) -> Option<Self> {
        match wanted {
            InstructionSet::Auto => Some(Self::best()),
            InstructionSet::Portable => Some(Self::portable()),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => Level::new().as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => Level::new().as_avx512().map(Self::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            _ => None,
        }
    }

    /// The widest instruction set that this processor has.
    #[inline]
    pub(crate) fn best() -> Self {
        match Level::new() {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(simd) => Self::Avx512(simd),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(simd) => Self::Avx2(simd),
            _ => Self::portable(),
        }
    }

    /// The instruction set that every processor of the architecture has.
    #[inline]
    fn portable() -> Self {
        #[cfg(target_arch = "x86_64")]
        let simd = Level::baseline().as_sse2().expect("SSE2 is part of x86-64");
        #[cfg(target_arch = "aarch64")]
        let simd = Level::baseline().as_neon().expect("NEON is part of AArch64");
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let simd = Portable::new();
        Self::Portable(simd)
    }
}

/// Runs the portable form of a kernel. Where there are others, it stays a function of its own, so that
/// they do not pay for its stack frame.
#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
pub(crate) fn call_apart<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

/// Compiles `$body` once for each instruction set, and runs the one that `$cpu` names.
///
/// Whatever the body calls must be `#[inline(always)]`, or it loses the instruction set.
macro_rules! dispatch {
    ($cpu:expr, $simd:ident => $body:expr) => {
        match $cpu {
            $crate::support::simd::Cpu::Portable($simd) => $crate::support::simd::call_apart(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::support::simd::Cpu::Avx2($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::support::simd::Cpu::Avx512($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
        }
    };
}
pub(crate) use dispatch;

/// As [`dispatch`], for a kernel that holds one point in a vector, or scans a few values. AVX-512 adds
/// nothing to that, and runs the code for AVX2.
macro_rules! dispatch_narrow {
    ($cpu:expr, $simd:ident => $body:expr) => {
        match $cpu.narrow() {
            $crate::support::simd::Narrow::Portable($simd) => $crate::support::simd::call_apart(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::support::simd::Narrow::Avx2($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
        }
    };
}
pub(crate) use dispatch_narrow;

/// Runs `$body` for each `$level` in `1..=$last`, with the first eight turns written out. Left to
/// itself, the compiler unrolls too late to keep arrays in registers.
///
/// `$last` is below the constant `$bound`. Turns from the bound on are never compiled, which saves
/// most of the build time of a kernel for a low degree.
macro_rules! for_levels {
    ($level:ident, $last:expr, $bound:expr, $body:block) => {
        for_levels!($level, $last, $bound, $body, 1 2 3 4 5 6 7 8);
        if const { 9 < $bound } {
            #[allow(clippy::needless_range_loop, reason = "the body serves the literal levels too")]
            #[allow(clippy::reversed_empty_ranges, reason = "the last level may be a small constant")]
            for $level in 9..$last + 1 $body
        }
    };
    ($level:ident, $last:expr, $bound:expr, $body:block, $($literal:literal)*) => {
        $(if const { $literal < $bound } {
            let $level: usize = $literal;
            #[allow(unconditional_panic, reason = "turns from the bound on are never compiled")]
            #[allow(clippy::int_plus_one, reason = "the last level may be written as a difference")]
            if $level <= $last $body
        })*
    };
}
pub(crate) use for_levels;

/// The most lanes of any instruction set.
pub(crate) const MAX_WIDTH: usize = 8;

/// Starts on a cache line, so that no vector stored in it crosses one.
#[repr(align(64))]
pub(crate) struct Aligned<T>(pub(crate) T);

/// Partial loads and stores, which touch no memory outside their slice. The defaults work
/// anywhere; instruction sets with masks replace them.
pub(crate) trait Lanes: Simd {
    /// The doubles in one native vector.
    const WIDTH: usize = <Self::f64s as SimdBase<Self>>::LEN;

    /// The vector with `value` in every lane.
    #[inline(always)]
    fn splat(self, value: f64) -> Self::f64s {
        Self::f64s::splat(self, value)
    }

    /// The vector of `value(lane)`, put together in registers.
    #[inline(always)]
    fn pack(self, value: impl Fn(usize) -> f64) -> Self::f64s {
        Self::f64s::from_fn(self, value)
    }

    /// Loads the first values, with `padding` in the lanes past the end.
    #[inline(always)]
    fn load_padded(self, values: &[f64], padding: f64) -> Self::f64s {
        match values.get(..Self::WIDTH) {
            Some(whole) => Self::f64s::from_slice(self, whole),
            None => Self::f64s::from_fn(self, |lane| values.get(lane).copied().unwrap_or(padding)),
        }
    }

    /// Stores as many lanes as fit.
    #[inline(always)]
    fn store_fitting(self, vector: Self::f64s, out: &mut [f64]) {
        match out.get_mut(..Self::WIDTH) {
            Some(whole) => vector.store_slice(whole),
            None => store_few(vector.as_slice(), out, |value| value),
        }
    }

    /// Loads up to four coordinates, with zero in the other lanes.
    #[inline(always)]
    fn load_point(self, point: &[f64]) -> f64x4<Self> {
        f64x4::from_fn(self, |lane| point.get(lane).copied().unwrap_or(0.0))
    }

    /// Loads the first four values, with `padding` in the lanes past the end.
    #[inline(always)]
    fn load_four_padded(self, values: &[f64], padding: f64) -> f64x4<Self> {
        f64x4::from_fn(self, |lane| values.get(lane).copied().unwrap_or(padding))
    }

    /// Stores up to four coordinates.
    #[inline(always)]
    fn store_point(self, vector: f64x4<Self>, point: &mut [MaybeUninit<f64>]) {
        store_few(vector.as_slice(), point, MaybeUninit::new);
    }

    /// `counts`, plus one in each lane where `values` has reached `knot`.
    #[inline(always)]
    fn count_reached(self, counts: Self::i64s, knot: f64, values: Self::f64s) -> Self::i64s {
        // A lane of a mask is 0 or -1.
        counts
            - values.simd_ge(knot).select(Self::i64s::splat(self, -1), Self::i64s::splat(self, 0))
    }

    /// Whether the instruction set has [`look_up`](Self::look_up).
    const PERMUTES: bool = false;

    /// Each lane takes the element of `table`, read as one row of lanes, that `index` names.
    #[inline(always)]
    fn look_up(self, _table: [Self::f64s; 2], _index: Self::i64s) -> Self::f64s {
        unreachable!("kernels ask for PERMUTES first")
    }
}

/// Stores as many of `lanes` as fit in `out`. A loop of fixed length unrolls, where
/// `copy_from_slice` would call `memcpy`.
#[inline(always)]
fn store_few<T>(lanes: &[f64], out: &mut [T], wrap: impl Fn(f64) -> T) {
    for (lane, &value) in lanes.iter().enumerate() {
        if let Some(slot) = out.get_mut(lane) {
            *slot = wrap(value);
        }
    }
}

impl Lanes for Portable {}

#[cfg(test)]
mod tests {
    use super::{Cpu, InstructionSet::*};
    use std::mem::discriminant;

    /// Results cannot show this, since every instruction set is accurate.
    #[test]
    fn the_default_is_the_widest_that_the_processor_has() {
        let widest = [Avx512, Avx2, Portable].into_iter().find_map(Cpu::select).unwrap();
        assert_eq!(discriminant(&Cpu::best()), discriminant(&widest));
    }
}
