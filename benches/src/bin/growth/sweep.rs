//! Measures an operation at a usual size and at ten times that, and judges the ratios.

use benches::report;
use benches::timing::thread_seconds;
use bsrefine::Result;
use std::hint::black_box;
use testkit::heap;

/// The larger size over the usual one.
const FACTOR: usize = 10;

/// A ratio is flagged when it exceeds the demand by this factor. Below it lie a logarithm and the
/// cost of leaving the cache; one power too many shows as 10.
const SLACK: f64 = 3.0;

/// A peak below this many bytes is never flagged: it is a few small buffers, whatever their ratio.
const NEGLIGIBLE_BYTES: f64 = 65_536.0;

/// A quick call is repeated for this many seconds, so that the clock's own cost does not count.
const SAMPLE_SECONDS: f64 = 0.002;

/// The time is the least of this many samples, unless one call alone takes [`LONG_SECONDS`].
const SAMPLES: usize = 3;
const LONG_SECONDS: f64 = 0.1;

/// The powers of a size with which a job's time and memory have to grow.
#[derive(Clone, Copy)]
pub struct Demand {
    time: u32,
    memory: u32,
}

/// Time that grows as the size to the power `time`, and memory to the power `memory`.
pub const fn powers(time: u32, memory: u32) -> Demand {
    Demand { time, memory }
}

pub const CONSTANT: Demand = powers(0, 0);
pub const LINEAR: Demand = powers(1, 1);
pub const QUADRATIC: Demand = powers(2, 2);

/// What one call costs.
struct Cost {
    seconds: f64,
    /// The most heap that it held at once, its result included.
    peak_bytes: f64,
}

/// One kind of input at two sizes, and the rows that have been measured on it.
pub struct Sweep<Input> {
    /// The size that grows, and its usual value.
    label: String,
    is_of_degree: bool,
    usual: Input,
    large: Input,
    rows: Vec<String>,
}

impl<Input> Sweep<Input> {
    /// The inputs that `make` gives for a `usual` number of `things`, and for ten times as many.
    pub fn of_count(things: &str, usual: usize, make: impl Fn(usize) -> Input) -> Self {
        Self {
            label: format!("{usual} {things}"),
            is_of_degree: false,
            usual: make(usual),
            large: make(FACTOR * usual),
            rows: Vec::new(),
        }
    }

    /// The inputs that `make` gives for a `usual` degree, and for ten times that.
    pub fn of_degree(usual: usize, make: impl Fn(usize) -> Input) -> Self {
        let label = format!("degree {usual}");
        Self { label, is_of_degree: true, ..Self::of_count("", usual, make) }
    }

    /// Measures an operation whose job is linear in every count, and grows with the degree as
    /// `in_degree` says.
    pub fn linear<T>(&mut self, name: &str, in_degree: Demand, run: impl Fn(&Input) -> Result<T>) {
        let demand = if self.is_of_degree { in_degree } else { LINEAR };
        self.row(name, demand, run);
    }

    /// Measures an operation whose job grows with this sweep's size as `demand` says.
    pub fn row<T>(&mut self, name: &str, demand: Demand, run: impl Fn(&Input) -> Result<T>) {
        let cells = match (cost(|| run(&self.usual)), cost(|| run(&self.large))) {
            (Ok(usual), Ok(large)) => compare(&usual, &large, demand),
            (Err(error), _) | (_, Err(error)) => {
                eprintln!("{name}, from {}: {error}", self.label);
                format!("- | - | - | - | **fails: {:?}**", error.kind())
            }
        };
        self.rows.push(format!("{name} | {} | {cells}", self.label));
    }

    /// The rows, in the order in which they were measured.
    pub fn into_rows(self) -> Vec<String> {
        self.rows
    }
}

/// One table of the rows of several sweeps.
pub fn table(sweeps: &[Vec<String>]) -> String {
    let header =
        "operation | usual size | µs | growth (demand) | peak, kB | growth (demand) | exceeds in";
    report::table(header, sweeps.concat())
}

/// The processor time and the peak memory of one call of `run`.
fn cost<T>(run: impl Fn() -> Result<T>) -> Result<Cost> {
    let start = thread_seconds();
    let (result, usage) = heap::watch(None, &run);
    drop(result?);
    let mut seconds = thread_seconds() - start;
    if seconds < LONG_SECONDS {
        for _ in 0..SAMPLES {
            let calls = (SAMPLE_SECONDS / seconds.max(1e-8)).ceil();
            let start = thread_seconds();
            for _ in 0..calls as usize {
                black_box(run()?);
            }
            seconds = seconds.min((thread_seconds() - start) / calls);
        }
    }
    Ok(Cost { seconds, peak_bytes: usage.peak as f64 })
}

/// The cells of a row: the usual cost, its growth beside the demand, and what exceeds the demand.
fn compare(usual: &Cost, large: &Cost, demand: Demand) -> String {
    let time_growth = large.seconds / usual.seconds;
    let memory_growth = large.peak_bytes.max(1.0) / usual.peak_bytes.max(1.0);
    let time_demand = FACTOR.pow(demand.time) as f64;
    let memory_demand = FACTOR.pow(demand.memory) as f64;
    let exceeds_time = time_growth > SLACK * time_demand;
    let exceeds_memory =
        memory_growth > SLACK * memory_demand && large.peak_bytes > NEGLIGIBLE_BYTES;
    let verdict = match (exceeds_time, exceeds_memory) {
        (true, true) => "**time and memory**",
        (true, false) => "**time**",
        (false, true) => "**memory**",
        (false, false) => "",
    };
    format!(
        "{:.1} | {time_growth:.1} ({time_demand}) | {:.1} | {memory_growth:.1} ({memory_demand}) | {verdict}",
        usual.seconds * 1e6,
        usual.peak_bytes / 1e3,
    )
}
