//! Converts between Orange's notations.

use smm_parser::orange::{Integers, Notation};
use smm_resolver::Workspace;

use crate::console::report_problems;
use crate::{Console, Error, Source, orange};

/// Writes each expression of an Orange program in one notation, on a line of its own. If any cannot
/// be read, or cannot be spelled in that notation, it reports why and writes nothing.
///
/// ```
/// use smm_driver::{Capture, Notation, Source, convert};
///
/// let mut console = Capture::default();
/// convert(&Source::text("sum.orange", "(+ x 1)"), Notation::Haskell, &mut console)?;
/// assert_eq!(console.output, "(Plus (Var \"x\") (Literal (Num 1)))\n");
/// # Ok::<(), smm_driver::Error>(())
/// ```
pub fn convert(source: &Source, to: Notation, console: &mut dyn Console) -> Result<(), Error> {
    let mut workspace = Workspace::default();
    let file = source.add_to(&mut workspace);
    let tree = orange::parse(file, Integers::Exact, &mut workspace);
    report_problems(&mut workspace, console)?;

    let mut text = String::new();
    for expr in &tree.expressions {
        let line = match to {
            Notation::Haskell => Ok(expr.to_string()),
            Notation::Racket => expr.to_racket(),
        };
        match line {
            Ok(line) => text.extend([&line, "\n"]),
            Err(errors) => workspace.diagnostics.extend(errors),
        }
    }
    report_problems(&mut workspace, console)?;
    console.write(&text)?;
    Ok(console.flush()?)
}
