//! A rehearsal can leave some top-level forms unoptimised, and they share code and values with the rest.
//! Such a run does what one without any optimisation does.

use std::time::Duration;

use smm_diagnostics::FileId;
use smm_driver::Options;
use smm_parser::scheme::{self, Dialect, ItemKind};
use smm_tests::generate::{self, Vocabulary};
use smm_tests::reference;

use crate::agreement::{observe, seeds};

/// Outlasts any rehearsal.
const SLOW: &str = "(sum (range 0 20000))";

/// Puts a slow copy of one of the program's expressions just before or after it.
fn with_slow_form(program: &str, seed: u64) -> Option<String> {
    let items = scheme::parse(FileId::default(), program, Dialect::Standard).tree.items;
    let expressions = items.iter().filter(|item| matches!(item.kind, ItemKind::Expr(_)));
    let spans: Vec<_> = expressions.map(|item| item.span.range()).collect();
    let mut random = fastrand::Rng::with_seed(seed);
    let chosen = random.choice(spans)?;
    let (before, after) = program.split_at(if random.bool() { chosen.start } else { chosen.end });
    Some(format!("{before}\n(do {SLOW} {})\n{after}", &program[chosen]))
}

fn check(usual_count: u64, generate: impl Fn(u64) -> String) {
    let mut plain = Options::default();
    (plain.optimize, plain.print_limit) = (false, Some(u32::MAX));
    // A limit on steps would have every form optimised, so only time stops a false loop.
    plain.limits.time = Some(Duration::from_secs(60));
    let mut mixed = plain.clone();
    (mixed.optimize, mixed.rehearse) = (true, true);

    let mut compared = 0;
    for seed in seeds(usual_count) {
        let program = generate(seed);
        let ends = reference::run(&program, &plain, "").is_ok();
        let Some(program) = with_slow_form(&program, seed).filter(|_| ends) else { continue };
        assert_eq!(
            observe(&program, &mixed),
            observe(&program, &plain),
            "SMM_SEED={seed}\n{program}"
        );
        compared += 1;
    }
    assert!(compared * 2 >= seeds(usual_count).count(), "only {compared} were compared");
}

#[test]
fn scheme_by_need() {
    check(60, |seed| generate::scheme(seed, Vocabulary::Whole));
}

#[test]
fn knots() {
    check(60, generate::knots);
}
