//! The harness of the benchmarks: jobs, who runs them, how they are timed, and where figures go.

pub mod baseline;
pub mod contender;
pub mod job;
pub mod report;
pub mod rows;
pub mod timing;
