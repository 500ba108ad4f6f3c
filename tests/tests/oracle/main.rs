//! Holds smm against the reference interpreters, and `smm compare` against planted mistakes.

mod agreement;
mod mixed;
mod planted;
mod references;
