//! L1++ and Orange through the driver's public interface.

mod l1;
mod orange;
#[path = "../scheme/support.rs"]
#[allow(dead_code, reason = "Scheme--'s tests use more of it")]
mod support;

use smm_driver::{Language, Options, Source};

fn options(language: Language) -> Options {
    support::with(|options| options.language = language)
}

/// The reports of each program in turn.
fn reports(name: &str, options: &Options, programs: &[&str]) -> String {
    let report = |program: &&str| {
        let (_, console) = support::run_both_ways(&Source::text(name, *program), options, "");
        support::drawn(&console)
    };
    programs.iter().map(report).collect::<Vec<_>>().join("\n")
}
