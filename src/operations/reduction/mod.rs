//! The same shape, within a distance, at a lower degree or without weights.

mod degree;
mod polynomial;

use crate::support::error::{Cause, Result};
use crate::support::options::Options;

/// Refuses to keep tangents at a degree that has none to choose.
fn check_tangents(degree: usize, options: &Options) -> Result<()> {
    if options.keep_tangents && degree < 2 {
        return Err(Cause::Choice {
            name: "the new degree",
            value: degree,
            rule: "at least 2 to keep tangents",
        }
        .into());
    }
    Ok(())
}
