//! The Scheme-- formatter.
//!
//! It changes only white space: every token and every comment stays, in order. Formatting its own
//! result changes nothing. It is built on the S-expressions of `smm-parser`.
//!
//! ```
//! use smm_diagnostics::FileId;
//! use smm_parser::scheme::Dialect;
//!
//! let text = "(val a 1 (val b 2 ( + a   b ))) ; three";
//! let formatted = smm_fmt::format(FileId::default(), text, Dialect::Standard)?;
//! assert_eq!(formatted, "(val a 1\n(val b 2\n  (+ a b))) ; three\n");
//! # Ok::<(), smm_fmt::FormatError>(())
//! ```

mod layout;
mod printer;
mod writer;

use smm_diagnostics::{Diagnostic, FileId};
use smm_parser::scheme::{Dialect, Reading, Rebound, read};

/// The text does not parse, and so was not formatted.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the text does not parse")]
#[non_exhaustive]
pub struct FormatError {
    /// What is wrong with it. At least one is an error.
    pub diagnostics: Vec<Diagnostic>,
}

/// Formats `text`, which is the text of `file`. Lines of the result end in `\n`.
pub fn format(file: FileId, text: &str, dialect: Dialect) -> Result<String, FormatError> {
    // The course dialect would read only the first form, and the rest must not be lost.
    let reading = read(file, text, Dialect::Standard);
    let diagnostics = match dialect {
        Dialect::Course => reading.diagnostics().to_vec(),
        _ => problems(&reading),
    };
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(FormatError { diagnostics });
    }
    Ok(printer::print(&reading, text))
}

/// Imports are not opened, so a file that has any gets the benefit of the doubt: they may rebind
/// whichever names give way.
fn problems(reading: &Reading<'_>) -> Vec<Diagnostic> {
    let outer = Rebound::default();
    let has_imports = !reading.imports(outer).is_empty();
    reading.parse(outer, Rebound::matching(|_| has_imports)).diagnostics
}
