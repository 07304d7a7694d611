//! The settings of a call.

use crate::support::cancel::Cancel;
use crate::support::error::{Cause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_DEGREE};
use crate::support::simd::{Cpu, InstructionSet};
use crate::support::{check, memory};
use std::sync::Arc;

/// How the control points of a curve are computed. All methods meet the same accuracy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest for the job: sweeps, Boehm's rule or blend rows.
    #[default]
    Auto,
    /// Huang, Hu and Martin's sweep, restarted wherever its error bound says so.
    Derivative,
    /// Each new point as a convex combination of old ones.
    Blend,
}

/// What a list of new knots means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KnotMode {
    /// Each entry adds one knot.
    #[default]
    Add,
    /// A value listed k times has at least multiplicity k in the result.
    AtLeast,
}

/// The form of the ends of a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ends {
    /// Clamped stays clamped, unclamped stays unclamped and periodic stays periodic.
    #[default]
    Keep,
    /// Both ends are clamped.
    Clamped,
}

/// Settings for a call. The defaults suit most calls.
///
/// ```
/// use bsrefine::{Ends, KnotMode, Options};
///
/// let mut options = Options::new();
/// options.set_knot_mode(KnotMode::AtLeast).set_ends(Ends::Clamped).set_knot_tolerance(1e-9)?;
/// # Ok::<(), bsrefine::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) knot_mode: KnotMode,
    pub(crate) knot_tolerance: f64,
    pub(crate) ends: Ends,
    /// The caller's outer knots, below and above the domain. An empty side follows `ends`.
    pub(crate) outer: [Vec<f64>; 2],
    pub(crate) max_values: usize,
    pub(crate) threads: usize,
    pub(crate) keep_tangents: bool,
    pub(crate) compatible_tolerance: f64,
    pub(crate) cancel: Cancel,
    cpu: Option<Cpu>,
}

/// The defaults, for calls that take no options.
pub(crate) static DEFAULTS: Options = Options::new();

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            method: Method::Auto,
            knot_mode: KnotMode::Add,
            knot_tolerance: 0.0,
            ends: Ends::Keep,
            outer: [Vec::new(), Vec::new()],
            max_values: DEFAULT_MAX_VALUES,
            threads: 1,
            keep_tangents: false,
            compatible_tolerance: 0.0,
            cancel: Cancel::Never,
            cpu: None,
        }
    }

    /// Forces a method for curves. Plans and patches always use blend rows.
    pub fn set_method(&mut self, method: Method) -> &mut Self {
        self.method = method;
        self
    }

    /// Sets what a list of new knots means.
    pub fn set_knot_mode(&mut self, mode: KnotMode) -> &mut Self {
        self.knot_mode = mode;
        self
    }

    /// Sets the distance within which a new knot snaps to the nearest existing one. The default
    /// is 0: knots compare exactly.
    pub fn set_knot_tolerance(&mut self, tolerance: f64) -> Result<&mut Self> {
        check::tolerance("the knot tolerance", tolerance)?;
        self.knot_tolerance = tolerance;
        Ok(self)
    }

    /// Sets the form of the ends, on each side that has no outer knots of the caller's choice.
    pub fn set_ends(&mut self, ends: Ends) -> &mut Self {
        self.ends = ends;
        self
    }

    /// Chooses the result's knots `below` and `above` the domain. A side has as many as the
    /// result's degree, or none to follow [`set_ends`](Self::set_ends).
    ///
    /// Unclamping extrapolates, and loses accuracy as the outer spans grow against the end span.
    pub fn set_outer_knots(&mut self, below: &[f64], above: &[f64]) -> Result<&mut Self> {
        for (name, side) in [("below", below), ("above", above)] {
            check::size(name, side.len(), MAX_DEGREE)?;
            check::rising(name, side)?;
        }
        self.outer = [memory::copied(below)?, memory::copied(above)?];
        Ok(self)
    }

    /// Sets the most values (knots, coordinates and weights together) that a result may hold.
    pub fn set_max_values(&mut self, max_values: usize) -> &mut Self {
        self.max_values = max_values;
        self
    }

    /// Sets how many threads a batch or a large patch may use, the caller's included. The default
    /// is 1. Results do not depend on it. More than 1 needs the `threads` feature.
    pub fn set_threads(&mut self, threads: usize) -> Result<&mut Self> {
        if threads == 0 {
            return Err(Cause::Choice { name: "threads", value: 0, rule: "at least 1" }.into());
        }
        if threads > 1 && !cfg!(feature = "threads") {
            return Err(Cause::Unsupported("this build lacks the threads feature").into());
        }
        self.threads = threads;
        Ok(self)
    }

    /// Makes the calls that approximate keep the tangents at the ends, and on both sides of each joint
    /// that stays. So a joint that was smooth gets no corner. Unclamped ends may come back clamped.
    pub fn set_keep_tangents(&mut self, keep: bool) -> &mut Self {
        self.keep_tangents = keep;
        self
    }

    /// Sets the distance by which `make_compatible` may move each spline, to need fewer knots. The
    /// default is 0: the exact union.
    pub fn set_compatible_tolerance(&mut self, tolerance: f64) -> Result<&mut Self> {
        check::tolerance("the compatible tolerance", tolerance)?;
        self.compatible_tolerance = tolerance;
        Ok(self)
    }

    /// Forces an instruction set, or fails if the processor lacks it.
    pub fn set_instruction_set(&mut self, set: InstructionSet) -> Result<&mut Self> {
        let lacking = Cause::Unsupported("this processor lacks the instruction set");
        self.cpu = Some(Cpu::select(set).ok_or(lacking)?);
        Ok(self)
    }

    /// Sets a callback that can stop a long call, or removes it.
    ///
    /// A call that takes these options asks it at least a few times a second, and may ask far more
    /// often, so it should be quick. If it returns true, the call fails as
    /// [`Cancelled`](crate::ErrorKind::Cancelled). A short call may finish without asking. With more
    /// than one thread, any of them may ask.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::time::{Duration, Instant};
    ///
    /// let deadline = Instant::now() + Duration::from_secs(2);
    /// let mut options = bsrefine::Options::new();
    /// options.set_cancel(Some(Arc::new(move || Instant::now() > deadline)));
    /// ```
    pub fn set_cancel(
        &mut self,
        callback: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    ) -> &mut Self {
        self.cancel = callback.map_or(Cancel::Never, Cancel::closure);
        self
    }

    /// The instruction set that the kernels are to use.
    #[inline]
    pub(crate) fn cpu(&self) -> Cpu {
        self.cpu.unwrap_or_else(Cpu::best)
    }

    /// Options for a refinement inside another operation: the defaults with no size limit, but with the
    /// caller's instruction set and callback.
    pub(crate) fn for_kernels(&self) -> Self {
        Self { cpu: self.cpu, cancel: self.cancel.clone(), max_values: usize::MAX, ..Self::new() }
    }

    /// As [`for_kernels`](Self::for_kernels), with the caller's limit.
    pub(crate) fn for_exact_steps(&self) -> Self {
        Self { max_values: self.max_values, ..self.for_kernels() }
    }

    /// Whether each new knot is inserted just as it is given, with no snapping or counting.
    #[inline]
    pub(crate) fn takes_knots_literally(&self) -> bool {
        self.knot_mode == KnotMode::Add && self.knot_tolerance == 0.0
    }

    /// Whether the caller has chosen outer knots on either side.
    #[inline]
    pub(crate) fn has_outer_knots(&self) -> bool {
        self.outer.iter().any(|side| !side.is_empty())
    }
}
