//! Masked loads, stores and permutes for AVX2 and AVX-512.

use super::Lanes;
use core::arch::x86_64::*;
use fearless_simd::{Avx2, Avx512, f64x4, f64x8, i64x8, prelude::*};
use std::mem::MaybeUninit;

// Masked stores are slow on AMD before AVX-512, so only loads are replaced.
impl Lanes for Avx2 {
    #[inline(always)]
    fn pack(self, value: impl Fn(usize) -> f64) -> f64x4<Self> {
        // SAFETY: `self` proves AVX2; the instructions touch no memory.
        unsafe { _mm256_setr_pd(value(0), value(1), value(2), value(3)) }.simd_into(self)
    }

    #[inline(always)]
    fn load_padded(self, values: &[f64], padding: f64) -> f64x4<Self> {
        // SAFETY: `self` proves AVX2, and either load stays inside `values`.
        unsafe {
            if values.len() >= 4 {
                return _mm256_loadu_pd(values.as_ptr()).simd_into(self);
            }
            let inside = _mm256_cmpgt_epi64(
                _mm256_set1_epi64x(values.len() as i64),
                _mm256_setr_epi64x(0, 1, 2, 3),
            );
            let loaded = _mm256_maskload_pd(values.as_ptr(), inside);
            _mm256_blendv_pd(_mm256_set1_pd(padding), loaded, _mm256_castsi256_pd(inside))
                .simd_into(self)
        }
    }

    #[inline(always)]
    fn load_four_padded(self, values: &[f64], padding: f64) -> f64x4<Self> {
        self.load_padded(values, padding)
    }

    #[inline(always)]
    fn load_point(self, point: &[f64]) -> f64x4<Self> {
        let on = |lane: usize| -i64::from(lane < point.len());
        // SAFETY: `self` proves AVX2, and the mask enables only lanes inside `point`.
        unsafe {
            _mm256_maskload_pd(point.as_ptr(), _mm256_setr_epi64x(on(0), on(1), on(2), on(3)))
        }
        .simd_into(self)
    }
}

/// A mask of the first `len` lanes. Even with no lane enabled, an access through a dangling pointer
/// costs hundreds of cycles, so callers cut empty slices from real ones.
#[inline(always)]
fn first_lanes(len: usize) -> __mmask8 {
    ((1_u32 << len.min(8)) - 1) as __mmask8
}

/// Ones that the optimiser cannot see, or it would turn one masked addition into two instructions.
#[inline]
#[target_feature(enable = "avx512f")]
fn opaque_ones() -> __m512i {
    let mut ones = _mm512_set1_epi64(1);
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {0} */", inout(zmm_reg) ones, options(pure, nomem, nostack, preserves_flags))
    };
    ones
}

impl Lanes for Avx512 {
    const PERMUTES: bool = true;

    #[inline(always)]
    fn load_padded(self, values: &[f64], padding: f64) -> f64x8<Self> {
        // SAFETY: `self` proves AVX-512, and the mask enables only lanes inside `values`.
        unsafe {
            _mm512_mask_loadu_pd(
                _mm512_set1_pd(padding),
                first_lanes(values.len()),
                values.as_ptr(),
            )
        }
        .simd_into(self)
    }

    #[inline(always)]
    fn store_fitting(self, vector: f64x8<Self>, out: &mut [f64]) {
        // SAFETY: `self` proves AVX-512, and the mask enables only lanes inside `out`.
        unsafe { _mm512_mask_storeu_pd(out.as_mut_ptr(), first_lanes(out.len()), vector.into()) }
    }

    #[inline(always)]
    fn load_point(self, point: &[f64]) -> f64x4<Self> {
        // SAFETY: `self` proves AVX-512, and the mask enables only lanes inside `point`.
        unsafe { _mm256_maskz_loadu_pd(first_lanes(point.len()), point.as_ptr()) }.simd_into(self)
    }

    #[inline(always)]
    fn store_point(self, vector: f64x4<Self>, point: &mut [MaybeUninit<f64>]) {
        // SAFETY: `self` proves AVX-512, and the mask enables only lanes inside `point`.
        unsafe {
            _mm256_mask_storeu_pd(
                point.as_mut_ptr().cast(),
                first_lanes(point.len()),
                vector.into(),
            )
        }
    }

    #[inline(always)]
    fn count_reached(self, counts: i64x8<Self>, knot: f64, values: f64x8<Self>) -> i64x8<Self> {
        // SAFETY: `self` proves AVX-512; the instructions touch no memory.
        unsafe {
            let reached = _mm512_cmp_pd_mask::<_CMP_GE_OQ>(values.into(), _mm512_set1_pd(knot));
            _mm512_mask_add_epi64(counts.into(), reached, counts.into(), opaque_ones())
        }
        .simd_into(self)
    }

    #[inline(always)]
    fn look_up(self, table: [f64x8<Self>; 2], index: i64x8<Self>) -> f64x8<Self> {
        // SAFETY: `self` proves AVX-512; the instruction touches no memory.
        unsafe { _mm512_permutex2var_pd(table[0].into(), index.into(), table[1].into()) }
            .simd_into(self)
    }
}
