//! What the end-to-end tests share: ways to run the command, reference interpreters, and
//! generators of programs.

pub mod command;
pub mod generate;
pub mod reference;
pub mod solution;
