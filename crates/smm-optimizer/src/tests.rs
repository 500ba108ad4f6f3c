//! Tests of the whole optimiser.
