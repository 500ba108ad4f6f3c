//! The result of running a whole program.

use smm_eval::Stats;

use crate::error::Error;

/// How a run ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether it succeeded.
    pub result: Result<(), Error>,
    /// What it cost.
    pub stats: Stats,
}
