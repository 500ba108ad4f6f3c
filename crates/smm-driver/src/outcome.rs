//! The result of running a whole program.

use smm_eval::Stats;

use crate::error::{Error, Place};

/// How a run ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether it succeeded.
    pub result: Result<(), Error>,
    /// What it cost.
    pub stats: Stats,
    /// What took most of the memory at its peak, if [`Options::census`](crate::Options::census) asks.
    pub census: Vec<HeapShare>,
}

/// The things of one kind that one place in the source has made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HeapShare {
    /// One word, such as `cells`, `suspensions`, `chain` or `recursion`.
    pub kind: &'static str,
    /// How many there are.
    pub count: usize,
    /// What they take.
    pub bytes: usize,
    /// All this in words.
    pub description: String,
    /// Where they were made.
    pub place: Option<Place>,
    /// The name that keeps most of them alive.
    pub holder: Option<String>,
}
