//! The Scheme-- formatter.
