//! The `smm` command.

fn main() {}
