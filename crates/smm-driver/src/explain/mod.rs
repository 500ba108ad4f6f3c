//! Turns a fault into a report: what went wrong, where, and which evaluations were waiting.

mod census;
mod chain;
mod cycle;
mod limit;

use smm_diagnostics::Diagnostic;
use smm_eval::{Cause, Fault, Machine};

pub(crate) use census::shares;
pub(crate) use limit::is_limit;

use self::chain::Chain;
use crate::frontend::FailedOperation;
use crate::sites::Sites;

pub(crate) fn explain(fault: &Fault, machine: &Machine, sites: Sites<'_>) -> Diagnostic {
    let chain = Chain::new(fault.site, &fault.backtrace, sites);
    let place = sites.user_span(fault.site).or_else(|| chain.nearest_user_span()).or(sites.form);
    let span = place.unwrap_or_default();
    let mut diagnostic = match &fault.cause {
        Cause::Cycle { length } => cycle::explain(fault, *length, span, sites),
        Cause::Limit(limit) => {
            limit::explain(*limit, fault.census.as_ref(), chain.depth(), span, sites)
        }
        Cause::Host(error) => limit::explain_output(error, span),
        Cause::Malformed(_) => Diagnostic::error("InternalError", fault.to_string())
            .with_note("this is a fault of smm, not of the program"),
        Cause::Interrupted => limit::explain_interrupt(span),
        cause => sites.frontend.explain(&FailedOperation {
            cause,
            site: fault.site,
            span,
            operands: fault.operands.iter().map(|operand| machine.inspect(operand)).collect(),
            program: sites.program,
            sources: sites.sources,
        }),
    };
    if let Cause::Limit(_) | Cause::Interrupted = fault.cause {
        let advice = |call| sites.frontend.about_recursion(sites.program, call);
        diagnostic.help.splice(..0, chain.recursive_call().and_then(advice).map(str::to_owned));
    }
    if place.is_none() {
        diagnostic.primary = None;
    }
    // A census says what is waiting better than a few links of the chain could.
    if fault.census.is_some() { diagnostic } else { chain.add_labels(diagnostic) }
}
