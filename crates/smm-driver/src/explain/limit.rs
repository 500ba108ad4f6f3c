//! The reports for a run that was stopped from outside.

use std::io;

use smm_diagnostics::{Diagnostic, Span};
use smm_eval::{Census, Limit};

use super::census;
use crate::error::{INTERRUPTED, LIMIT_EXCEEDED};
use crate::sites::Sites;

const PLACE: &str = "the program was here";

/// With this many calls and suspensions waiting, the depth is probably the trouble.
const DEEP: usize = 10_000;

pub(super) fn explain(
    limit: Limit,
    census: Option<&Census>,
    depth: usize,
    span: Span,
    sites: Sites<'_>,
) -> Diagnostic {
    let (message, flag) = match limit {
        Limit::Time(time) => {
            (format!("the time limit of {} s was reached", time.as_secs_f64()), Some("--timeout"))
        }
        Limit::Steps(steps) => {
            (format!("the limit of {steps} steps was reached"), Some("--max-steps"))
        }
        Limit::Memory(bytes) => {
            (format!("the memory limit of {} was reached", size(bytes)), Some("--max-memory"))
        }
        _ => (limit.to_string(), None),
    };
    let mut diagnostic = Diagnostic::error(LIMIT_EXCEEDED, message).with_primary(span, PLACE);
    if let Some(census) = census {
        diagnostic = census::explain(diagnostic, census, sites);
    } else if depth >= DEEP {
        diagnostic = diagnostic
            .with_help(census::RUNAWAY_RECURSION)
            .with_note(format!("{depth} calls and suspensions were waiting for a value"));
    }
    let help = flag.map(|flag| format!("if the program needs more, raise {flag}"));
    help.into_iter().fold(diagnostic, Diagnostic::with_help)
}

/// Whether a console refused output because it holds too much.
pub(crate) fn is_limit(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::OutOfMemory
}

pub(super) fn explain_output(error: &io::Error, span: Span) -> Diagnostic {
    Diagnostic::error(LIMIT_EXCEEDED, error.to_string()).with_primary(span, PLACE)
}

pub(super) fn explain_interrupt(span: Span) -> Diagnostic {
    Diagnostic::error(INTERRUPTED, "the evaluation was interrupted").with_primary(span, PLACE)
}

/// A size as `--max-memory` takes it.
fn size(bytes: usize) -> String {
    [(30, "G"), (20, "M"), (10, "K")]
        .into_iter()
        .find(|(bits, _)| bytes > 0 && bytes.is_multiple_of(1 << bits))
        .map_or_else(|| format!("{bytes} bytes"), |(bits, unit)| format!("{}{unit}", bytes >> bits))
}
