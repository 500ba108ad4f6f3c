//! The Scheme-- parser, through its public interface.

mod limits;
mod properties;
mod reports;
mod trees;

use smm_parser::Parsed;
use smm_parser::diagnostics::FileId;
use smm_parser::scheme::{Dialect, Program};

fn parse(text: &str, dialect: Dialect) -> Parsed<Program<'_>> {
    smm_parser::scheme::parse(FileId::default(), text, dialect)
}

/// Each diagnostic as `Severity Kind: message`.
fn problems<T>(parsed: &Parsed<T>) -> Vec<String> {
    parsed.diagnostics.iter().map(|it| format!("{:?} {it}", it.severity)).collect()
}
