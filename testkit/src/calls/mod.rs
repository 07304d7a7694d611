//! Sequences of calls on the C ABI, decoded from bytes, for the fuzzer and the seeded tests.
//!
//! Any doubles, counts and options may come up. A call must either fail with a message and leave
//! its outputs alone, or give a valid, finite result of the same shape. A broken promise panics.

mod arrays;
mod coarsen;
mod convert;
mod draw;
mod hierarchy;
mod host;
mod judge;
mod multipatch;
mod output;
mod plans;
mod refine;
mod reshape;
mod splines;
mod stored;

use crate::heap;
use bsrefine::ffi::*;
use draw::Draw;
use output::Output;
use splines::Spline;
use std::collections::BTreeSet;
use std::ffi::{CStr, c_int, c_void};

/// Which functions a sequence draws from, beside those that make splines and set options.
#[derive(Clone, Copy, Debug)]
pub enum Focus {
    /// Refinement, evaluation, plans, batches and converters.
    Refine,
    /// Removal, reduction, pieces and common knots.
    Coarsen,
    /// Stored data.
    Stored,
    /// The exact operations around refinement, joining, closing and dropping weights.
    Reshape,
    /// Models.
    Multipatch,
    /// Hierarchies.
    Hierarchy,
}

impl Focus {
    /// Every one.
    pub const ALL: [Self; 6] = [
        Self::Refine,
        Self::Coarsen,
        Self::Stored,
        Self::Reshape,
        Self::Multipatch,
        Self::Hierarchy,
    ];
}

/// The state of one sequence.
struct Session<'a> {
    draw: Draw<'a>,
    caller: Caller<'a>,
    options: *mut bs_options,
    /// Whether the options choose outer knots, which exempts results from the accuracy contract.
    extrapolates: bool,
    splines: Vec<Spline>,
}

/// Makes calls, and checks what holds for all of them.
struct Caller<'a> {
    fail_allocations: bool,
    /// The calls so far. Every other one is made in a strange floating-point mode.
    count: usize,
    succeeded: &'a mut BTreeSet<&'static str>,
}

impl Caller<'_> {
    /// Whether `call` succeeded. If it did not, it must have named a cause and left `outputs` alone.
    fn call(
        &mut self,
        name: &'static str,
        outputs: &[&dyn Output],
        call: impl Fn() -> bs_status,
    ) -> bool {
        self.count += 1;
        let call =
            || if self.count.is_multiple_of(2) { host::in_strange_mode(&call) } else { call() };
        let status =
            if self.fail_allocations { fail_each_allocation(name, outputs, call) } else { call() };
        if status == BS_OK {
            self.succeeded.insert(name);
            return true;
        }
        // SAFETY: both functions return strings that end in NUL.
        let (status_name, text) =
            unsafe { (CStr::from_ptr(bs_status_name(status)), CStr::from_ptr(bs_last_error())) };
        assert!(
            status != BS_ERR_INTERNAL && status_name != c"BS_UNKNOWN" && !text.is_empty(),
            "{name}: {text:?}"
        );
        assert!(
            outputs.iter().all(|output| output.is_untouched()),
            "{name} failed after writing: {text:?}"
        );
        false
    }
}

/// Makes each allocation of `call` fail in turn, and gives its status once none is left to fail.
fn fail_each_allocation(
    name: &str,
    outputs: &[&dyn Output],
    call: impl Fn() -> bs_status,
) -> bs_status {
    let mut failing = 0;
    let mut bytes_so_far = 0;
    loop {
        let (status, usage) = heap::watch(Some(failing), &call);
        assert!(status == BS_OK || usage.kept == 0, "{name} leaks {} bytes", usage.kept);
        // A batch reports a failed allocation as the status of its item, which `tests/api/batch.rs`
        // follows through.
        if usage.allocations <= failing || (status == BS_OK && name.ends_with("batch")) {
            return status;
        }
        assert_eq!(status, BS_ERR_MEMORY, "{name} hides failed allocation {failing}");
        assert!(
            outputs.iter().all(|output| output.is_untouched()),
            "{name} wrote before allocation {failing}"
        );
        // A call with hundreds of allocations or with megabytes repeats a loop, so from there they are
        // sampled.
        bytes_so_far += usage.total;
        let each_up_to = if bytes_so_far > 1 << 24 { 0 } else { 300 };
        failing += 1 + failing.saturating_sub(each_up_to) / 4;
    }
}

/// Calls an exported function through the session's [`Caller`], with the outputs to watch.
macro_rules! call {
    ($session:expr, $name:ident($($argument:expr),*) $(, $output:expr)*) => {
        // SAFETY: every array is as long as its count says, and every handle is live or NULL.
        $session.caller.call(stringify!($name), &[$(&$output),*], || unsafe { $name($($argument),*) })
    };
}
use call;

/// Keeps one call short, whatever the fuzzer asks for.
const MAX_VALUES: usize = 3000;

extern "C" fn always_cancel(_context: *mut c_void) -> c_int {
    1
}

impl Session<'_> {
    /// Calls one setter of the options, with a value that may be out of range.
    fn set_option(&mut self) {
        let options = self.options;
        let choice = self.draw.below(5) as u32;
        let number = self.draw.tolerance();
        let size = self.draw.size(MAX_VALUES).min(MAX_VALUES);
        let setter = self.draw.below(256);
        match setter % 15 {
            _ if setter >= 240 => {
                let cancel: bs_cancel = if choice < 2 { Some(always_cancel) } else { None };
                call!(self, bs_options_set_cancel(options, cancel, std::ptr::null_mut()))
            }
            0..3 => call!(self, bs_options_set_method(options, choice)),
            3..5 => call!(self, bs_options_set_instruction_set(options, choice)),
            5 => call!(self, bs_options_set_knot_mode(options, choice)),
            6 => call!(self, bs_options_set_ends(options, choice)),
            7 => call!(self, bs_options_set_knot_tolerance(options, number)),
            8 => call!(self, bs_options_set_max_values(options, size)),
            9 => {
                // The watched heap follows one thread.
                let threads = choice.min(if self.caller.fail_allocations { 1 } else { 3 });
                call!(self, bs_options_set_threads(options, threads as usize))
            }
            10..12 => call!(self, bs_options_set_keep_tangents(options, choice.min(2))),
            12 => call!(self, bs_options_set_compatible_tolerance(options, number)),
            _ => {
                let [below, above] = [-9.0, 9.0].map(|from| {
                    let count = self.draw.below(5);
                    self.draw.rising(from, count, 1)
                });
                let set = call!(
                    self,
                    bs_options_set_outer_knots(
                        options,
                        below.as_ptr(),
                        below.len(),
                        above.as_ptr(),
                        above.len()
                    )
                );
                self.extrapolates |= set;
                set
            }
        };
    }
}

/// Runs the sequence that `bytes` encode, and adds each function that succeeded to `succeeded`.
/// `fail_allocations` needs [`heap::Watched`] as the global allocator.
pub fn run(
    bytes: &[u8],
    focus: Focus,
    fail_allocations: bool,
    succeeded: &mut BTreeSet<&'static str>,
) {
    let caller = Caller { fail_allocations, count: 0, succeeded };
    let mut session = Session {
        draw: Draw::new(bytes),
        caller,
        options: std::ptr::null_mut(),
        extrapolates: false,
        splines: Vec::new(),
    };
    let made = output::Array::<*mut bs_options>::new(1);
    assert!(call!(session, bs_options_new(made.at()), made));
    let options = made.get(0);
    session.options = options;
    assert!(call!(session, bs_options_set_max_values(options, MAX_VALUES)));
    for _ in 0..12 {
        if session.draw.is_spent() {
            break;
        }
        if session.splines.is_empty() || session.draw.one_in(8) {
            session.make_spline();
            continue;
        }
        let spline = session.pick();
        match (session.draw.below(8), focus) {
            (0, _) => session.set_option(),
            (1, _) | (2, Focus::Refine) => session.refine(spline),
            (3, Focus::Refine) => session.plan(spline),
            (4, Focus::Refine) if session.draw.one_in(3) => session.insert_into(spline),
            (4, Focus::Refine) => session.refine_into(spline),
            (5, Focus::Refine) => session.read(spline),
            (6, Focus::Refine) => session.batch(spline),
            (_, Focus::Refine) => session.convert(spline),
            (2..6, Focus::Coarsen) => session.coarsen(spline),
            (6, Focus::Coarsen) => session.cut(spline),
            (_, Focus::Coarsen) => session.make_compatible(spline),
            (_, Focus::Stored) => session.read_stored(spline),
            (2..5, Focus::Reshape) => session.reshape(spline),
            (_, Focus::Reshape) => session.approximate(spline),
            (_, Focus::Multipatch) => session.model(spline),
            (_, Focus::Hierarchy) => session.hierarchy(spline),
        }
    }
    session.splines.drain(..).for_each(Spline::free);
    // SAFETY: the options are live, and are released once.
    unsafe { bs_options_free(options) };
}
