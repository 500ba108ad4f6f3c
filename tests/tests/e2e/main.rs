//! Tests of the `smm` command from the outside. They are one binary, since linking is slow.

mod docs;
mod fmt;
mod lsp;
