//! The core-to-core optimiser of smm.
