//! Tests of the `smm` command from the outside. They are one binary, since linking is slow.

mod browser;
mod compare;
mod conformance;
mod contract;
mod docs;
mod encodings;
mod examples;
mod fmt;
mod grade;
mod harness;
mod limits;
mod lsp;
mod page;
mod repl_piped;
mod repl_terminal;
mod space;
mod streams;
mod wrappers;
