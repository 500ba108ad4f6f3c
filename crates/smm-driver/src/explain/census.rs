//! Puts a census of the heap into words: what there is, who made it, and the cure that fits.

use smm_core::{ConstructorId, Family, SiteId};
use smm_diagnostics::{Diagnostic, Span, clip};
use smm_eval::{Census, Group, Holder, Population};

use crate::error::Place;
use crate::outcome::HeapShare;
use crate::sites::Sites;

/// How many groups are shown, if each takes at least this fraction of the memory.
const MOST_SHOWN: usize = 3;
const LEAST_SHOWN: usize = 20;
/// A group gets a cure if it takes at least this fraction.
const LEAST_CURED: usize = 4;
const SOURCE_CHARS: usize = 40;

/// The things of one kind that one place in the user's code has made.
#[derive(Clone, Copy)]
struct Share {
    group: Group,
    span: Option<Span>,
}

/// The few largest shares. The library's places count as the user's call that led there.
fn largest(census: &Census, sites: Sites<'_>) -> Vec<Share> {
    let mut shares: Vec<Share> = Vec::new();
    for &group in census.groups.iter().take(8 * MOST_SHOWN) {
        let span = sites.user_span(group.site);
        let same = |it: &&mut Share| (it.span, it.group.population) == (span, group.population);
        match shares.iter_mut().find(same) {
            Some(share) => {
                share.group.count += group.count;
                share.group.bytes += group.bytes;
            }
            None => shares.push(Share { group, span }),
        }
    }
    shares.sort_by_key(|share| std::cmp::Reverse(share.group.bytes));
    shares.retain(|share| share.group.bytes >= census.bytes() / LEAST_SHOWN);
    shares.truncate(MOST_SHOWN);
    shares
}

/// The census as `--stats` shows it.
pub(crate) fn shares(census: &Census, sites: Sites<'_>) -> Vec<HeapShare> {
    let describe = |share: Share| HeapShare {
        kind: share.kind(),
        count: share.group.count,
        bytes: share.group.bytes,
        description: share.describe(sites),
        place: share.span.and_then(|span| Place::of(span, sites.sources)),
        holder: share.holder(sites).map(|(name, _)| name.to_owned()),
    };
    largest(census, sites).into_iter().map(describe).collect()
}

/// Adds to the report of a run that had no memory left.
pub(super) fn explain(mut report: Diagnostic, census: &Census, sites: Sites<'_>) -> Diagnostic {
    let mut holder_is_shown = false;
    for share in largest(census, sites) {
        let description = share.describe(sites);
        report = match share.span {
            Some(span) => report.with_secondary(span, description),
            None => report.with_note(description),
        };
        if share.group.bytes < census.bytes() / LEAST_CURED {
            continue;
        }
        let cure = match (share.group.population, share.holder(sites)) {
            (Population::Chain, _) => sites.frontend.about_chains().to_owned(),
            (Population::Recursion, _) => RUNAWAY_RECURSION.to_owned(),
            (_, Some((name, span))) if !std::mem::replace(&mut holder_is_shown, true) => {
                if let Some(span) = span {
                    report = report.with_secondary(span, format!("this still needs {name}"));
                }
                holder_cure(name, census)
            }
            _ => continue,
        };
        if !report.help.contains(&cure) {
            report = report.with_help(cure);
        }
    }
    report
}

pub(super) const RUNAWAY_RECURSION: &str = "look for a recursion that never reaches its base case";

fn holder_cure(name: &str, census: &Census) -> String {
    let cells =
        census.groups.iter().filter(|it| it.population == Population::Data(ConstructorId::CONS));
    if cells.map(|group| group.bytes).sum::<usize>() >= census.bytes() / LEAST_SHOWN {
        format!(
            "{name} holds the start of a long list, so none of it can be freed; \
             walk it only once, or make it again for each use"
        )
    } else {
        format!("{name} holds all this, so none of it can be freed")
    }
}

impl Share {
    fn kind(self) -> &'static str {
        match self.group.population {
            Population::Suspensions => "suspensions",
            Population::Chain => "chain",
            Population::Recursion => "recursion",
            Population::Data(ConstructorId::CONS) => "cells",
            Population::Data(_) => "objects",
            Population::Functions => "functions",
            Population::Strings => "strings",
            Population::Integers => "integers",
            _ => "other",
        }
    }

    /// "1,400,000 suspensions of (bump s) are waiting, 61 MiB"
    fn describe(self, sites: Sites<'_>) -> String {
        let Group { population, site, count, bytes, .. } = self.group;
        let (plural, be) = if count == 1 { ("", "is") } else { ("s", "are") };
        let source = self.span.map(|span| {
            let text = clip(sites.sources.snippet(span), 4 * SOURCE_CHARS);
            clip(&text.split_whitespace().collect::<Vec<_>>().join(" "), SOURCE_CHARS).into_owned()
        });
        let from = |word| source.as_ref().map_or(String::new(), |text| format!(" {word} {text}"));
        let (of, made) =
            (from(if sites.is_library(site) { "made by" } else { "of" }), from("made by"));
        let what = match population {
            Population::Suspensions | Population::Chain => {
                format!("suspension{plural}{of} {be} waiting")
            }
            Population::Recursion => format!("evaluation{plural}{of} {be} unfinished"),
            Population::Data(ConstructorId::CONS) => format!("list cell{plural}{made}"),
            Population::Data(class) => {
                let class = sites.program.constructor(class);
                match class.family {
                    Family::Record => {
                        format!("{} object{plural}{made}", sites.program.text(class.name))
                    }
                    _ => format!("value{plural}{made}"),
                }
            }
            Population::Functions => format!("function{plural}{made}"),
            Population::Strings => format!("string{plural}{made}"),
            Population::Integers => format!("large integer{plural}{made}"),
            _ => format!("value{plural}{made}"),
        };
        format!("{} {what}, {}", with_commas(roughly(count)), size(bytes))
    }

    /// The name that keeps them alive, and the code that still needs it.
    fn holder<'a>(self, sites: Sites<'a>) -> Option<(&'a str, Option<Span>)> {
        let (name, user) = match self.group.holder? {
            Holder::Global(global) => (sites.program.global(global).name?, SiteId::NONE),
            Holder::Variable { name, user } => (name, user),
            _ => return None,
        };
        Some((sites.program.text(name), sites.user_span(user)))
    }
}

/// Rounds a large count to three digits. The others only tell when the collector happened to run.
fn roughly(count: usize) -> usize {
    let unit = if count < 10_000 { 1 } else { 10_usize.pow(count.ilog10() - 2) };
    (count + unit / 2) / unit * unit
}

fn with_commas(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", with_commas(count / 1000), count % 1000),
    }
}

fn size(bytes: usize) -> String {
    let rounded = |unit: usize| with_commas((bytes + unit / 2) / unit);
    match bytes {
        ..1024 => format!("{bytes} bytes"),
        1024..0x20_0000 => format!("{} KiB", rounded(1 << 10)),
        _ => format!("{} MiB", rounded(1 << 20)),
    }
}
