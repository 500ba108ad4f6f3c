//! The report for a value that needs itself.

use smm_core::SiteId;
use smm_diagnostics::{Diagnostic, Span, clip};
use smm_eval::{Activity, Fault};

use super::Chain;
use crate::Role;
use crate::sites::Sites;

const MOST_NAMES: usize = 20;
const NAME_CHARS: usize = 60;

/// Explains a cycle that consists of the first `length` entries of the backtrace.
pub(super) fn explain(fault: &Fault, length: usize, span: Span, sites: Sites<'_>) -> Diagnostic {
    let on_cycle = &fault.backtrace[..length.min(fault.backtrace.len())];
    let mut activities = Vec::new();
    if let Some((&outermost, inner)) = on_cycle.split_last() {
        activities = Chain::new(fault.site, inner, sites).activities;
        activities.push(outermost);
    }
    let suspensions: Vec<_> = (activities.iter().rev())
        .filter_map(|activity| match *activity {
            Activity::Demand { suspended, .. } if !sites.is_library(suspended) => Some(suspended),
            _ => None,
        })
        .collect();
    let mut names: Vec<_> = suspensions.iter().filter_map(|&site| name(site, sites)).collect();
    if names.is_empty() {
        names.extend(suspensions.first().map(|&site| source(site, sites)));
    }
    let is_part = |&site: &SiteId| matches!(sites.role(site), Some(Role::Head | Role::Tail));
    let help = if !suspensions.is_empty() && suspensions.iter().all(is_part) {
        "a part of a lazy cell may mention that cell, but not open it; match opens both parts"
    } else {
        "a value can use itself only in a part that waits, such as a function's body or a lazy tail"
    };
    Diagnostic::error("InfiniteLoop", message(names))
        .with_primary(span, "this needs a value that is still being evaluated")
        .with_help(help)
}

fn message(mut names: Vec<String>) -> String {
    names.dedup();
    let Some(first) = names.first().cloned() else { return "a value needs itself".to_owned() };
    if names.len() > MOST_NAMES {
        names.splice(MOST_NAMES.., ["…".to_owned()]);
    }
    format!("a value needs itself: {} → {first}", names.join(" → "))
}

fn name(suspension: SiteId, sites: Sites<'_>) -> Option<String> {
    let name = match sites.role(suspension)? {
        Role::Val(name) | Role::Def(name) => name,
        Role::Argument { parameter } => parameter?,
        Role::Field { field, .. } => field,
        Role::Head | Role::Tail => &sites.frontend.suspension_name(sites.program, suspension)?,
    };
    Some(clip(name, NAME_CHARS).into_owned())
}

fn source(suspension: SiteId, sites: Sites<'_>) -> String {
    let text = clip(sites.sources.snippet(sites.program.site(suspension).span), NAME_CHARS);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
