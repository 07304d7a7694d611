//! Who runs a job: this library through its C ABI, a peer, or a baseline.

use crate::baseline::{self, Baseline};
use crate::job::{Job, Operation, Outcome};
use bsrefine::ffi::{self, bs_basis, bs_net, bs_options, bs_refinement};
use std::ffi::c_void;
use std::marker::PhantomData;
use std::ptr::null_mut;
use testkit::c_views::c_net;

/// A library, or a way to use one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Library {
    /// bsrefine with the default options.
    Ours,
    /// bsrefine with a `BS_METHOD_` and a `BS_INSTRUCTIONS_` constant.
    Forced(u32, u32),
    /// SISL.
    Sisl,
    /// The drop-in layer for SISL.
    Relinked,
    /// OpenCASCADE.
    Occt,
    /// One of the paper's algorithms.
    Baseline(baseline::Algorithm),
}

/// The libraries that the C++ side runs. This mirrors `Library` in `native/contender.cpp`.
#[derive(Clone, Copy)]
#[repr(C)]
enum NativeLibrary {
    Ours,
    Sisl,
    Relinked,
    Occt,
}

/// A view of a [`Job`] for the C++ side. This mirrors `Job` in `native/contender.hpp`.
#[repr(C)]
struct NativeJob {
    operation: Operation,
    basis_count: usize,
    bases: [bs_basis; 2],
    refinements: [bs_refinement; 2],
    net: bs_net,
    tolerance: f64,
}

/// How the C++ side hands an array back.
type Take = unsafe extern "C" fn(*mut c_void, *const f64, usize);

unsafe extern "C" {
    fn contender_new(
        library: NativeLibrary,
        job: *const NativeJob,
        options: *const c_void,
    ) -> *mut c_void;
    fn contender_free(contender: *mut c_void);
    fn contenders_run(contenders: *const *mut c_void, count: usize);
    fn contender_outcome(
        contender: *mut c_void,
        take: Take,
        knots: *mut c_void,
        points: *mut c_void,
    ) -> bool;
}

/// Copies `count` values into a vector.
///
/// # Safety
///
/// `into` points to a `Vec<f64>`, and `values` to `count` numbers.
unsafe extern "C" fn take(into: *mut c_void, values: *const f64, count: usize) {
    // SAFETY: `outcome` passes a vector, and the C++ side an array of `count` values, at least one.
    unsafe { *into.cast::<Vec<f64>>() = std::slice::from_raw_parts(values, count).to_vec() };
}

impl NativeJob {
    /// Points into `job`, which must outlive every use. A curve fills both directions alike.
    fn of(job: &Job) -> Self {
        let count = job.knots.len();
        let basis = |i: usize| {
            let basis = job.spline.basis(i % count).unwrap();
            bs_basis {
                degree: basis.degree,
                knots: basis.knots.as_ptr(),
                knot_count: basis.knots.len(),
                flags: 0,
            }
        };
        let refinement = |i: usize| bs_refinement {
            raise_by: job.raise_by,
            knots: job.knots[i % count].as_ptr(),
            knot_count: job.knots[i % count].len(),
        };
        Self {
            operation: job.operation,
            basis_count: count,
            bases: [0, 1].map(basis),
            refinements: [0, 1].map(refinement),
            net: c_net(job.spline.net()),
            tolerance: job.tolerance,
        }
    }
}

/// Jobs, ready for one library to run.
pub struct Prepared<'a> {
    native: Vec<*mut c_void>,
    baselines: Vec<Baseline>,
    options: *mut bs_options,
    jobs: PhantomData<&'a [Job]>,
}

impl<'a> Prepared<'a> {
    /// Converts `jobs` to what `library` takes. `None` if this processor cannot run it.
    pub fn new(library: Library, jobs: &'a [Job]) -> Option<Self> {
        let mut prepared = Self {
            native: Vec::new(),
            baselines: Vec::new(),
            options: null_mut(),
            jobs: PhantomData,
        };
        let native_library = match library {
            Library::Ours => NativeLibrary::Ours,
            Library::Forced(method, instruction_set) => {
                if !prepared.force(method, instruction_set) {
                    return None;
                }
                NativeLibrary::Ours
            }
            Library::Sisl => NativeLibrary::Sisl,
            Library::Relinked => NativeLibrary::Relinked,
            Library::Occt => NativeLibrary::Occt,
            Library::Baseline(algorithm) => {
                prepared.baselines = jobs.iter().map(|job| Baseline::new(algorithm, job)).collect();
                return Some(prepared);
            }
        };
        // SAFETY: the arrays of each job, and the options, outlive the contender.
        let make = |job: &Job| unsafe {
            contender_new(native_library, &NativeJob::of(job), prepared.options.cast())
        };
        prepared.native = jobs.iter().map(make).collect();
        Some(prepared)
    }

    /// Makes options that force a method and an instruction set, and says whether both were accepted.
    fn force(&mut self, method: u32, instruction_set: u32) -> bool {
        // SAFETY: the options are made before they are set, and released on drop.
        let statuses = unsafe {
            [
                ffi::bs_options_new(&mut self.options),
                ffi::bs_options_set_method(self.options, method),
                ffi::bs_options_set_instruction_set(self.options, instruction_set),
            ]
        };
        statuses == [ffi::BS_OK; 3]
    }

    /// Runs every job once.
    pub fn run(&mut self) {
        // SAFETY: the contenders are live.
        unsafe { contenders_run(self.native.as_ptr(), self.native.len()) };
        for baseline in &mut self.baselines {
            baseline.run();
        }
    }

    /// What job `index` gives, unless the library refuses it.
    pub fn outcome(&mut self, index: usize) -> Option<Outcome> {
        if let Some(baseline) = self.baselines.get_mut(index) {
            return Some(baseline.outcome());
        }
        let mut outcome = Outcome::default();
        // SAFETY: the contender is live, and `take` gets the vectors that it expects.
        let is_done = unsafe {
            contender_outcome(
                self.native[index],
                take,
                (&raw mut outcome.knots).cast(),
                (&raw mut outcome.points).cast(),
            )
        };
        is_done.then_some(outcome)
    }
}

impl Drop for Prepared<'_> {
    fn drop(&mut self) {
        // SAFETY: each was made by `new`, and is released once.
        unsafe {
            for &contender in &self.native {
                contender_free(contender);
            }
            ffi::bs_options_free(self.options);
        }
    }
}
