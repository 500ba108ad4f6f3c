//! A comparison finds each planted mistake, names its rule once, and accuses nobody else.

use std::sync::Mutex;

use clap::ValueEnum;
use smm_driver::{Language, Options};
use smm_harness::{Comparison, Conclusion, Job};
use smm_tests::reference::{self, OutOfFuel, Run, orange, scheme};

use crate::references::InProcess;

fn compare(
    (language, seed, count): (Language, u64, usize),
    run: impl Fn(&Job<'_>) -> Result<Run, OutOfFuel> + Sync,
) -> Conclusion {
    let mut comparison = Comparison::default();
    (comparison.language, comparison.seed, comparison.count) = (language, seed, count);
    comparison.run(&InProcess(run), |_| {}).unwrap()
}

/// One line for each mistake: its name, the rule and the shrunk program.
fn findings<M: ValueEnum + std::fmt::Debug + Copy>(compare: impl Fn(M) -> Conclusion) -> String {
    let mut table = String::new();
    for &mistake in M::value_variants() {
        let findings = compare(mistake).findings;
        let [finding] = &findings[..] else { panic!("{mistake:?}: {findings:#?}") };
        let (mistake, rule) = (format!("{mistake:?}"), finding.rule.name);
        table += &format!("{mistake:24}{rule:26}{}\n", finding.program);
    }
    table
}

// A third of the default count keeps these quick. The programs are the first of the default's.

#[test]
fn each_mistake_in_scheme_is_found() {
    let table = findings(|mistake| {
        let settings =
            scheme::Settings { course: true, mistake: Some(mistake), ..Default::default() };
        compare((Language::Scheme, 1, 100), |job| scheme::run(job.program, settings))
    });
    insta::assert_snapshot!(table);
}

#[test]
fn each_mistake_in_orange_is_found() {
    let table = findings(|mistake| {
        let settings = orange::Settings { course: true, mistake: Some(mistake) };
        compare((Language::Orange, 1, 100), |job| orange::run(job.program, settings))
    });
    insta::assert_snapshot!(table);
}

/// The programs that a correct interpreter is given, which must not get it accused.
fn programs_asked(language: Language, count: usize) -> Vec<String> {
    let asked = Mutex::new(Vec::new());
    let conclusion = compare((language, 2, count), |job| {
        asked.lock().unwrap().push(job.program.to_owned());
        reference::run(job.program, job.options, "")
    });
    assert!(conclusion.findings.is_empty(), "{}", conclusion.report(false));
    asked.into_inner().unwrap()
}

/// The generated ones among them, which must not depend on `--course` either.
fn generated_programs(language: Language) -> Vec<String> {
    let (cases, mut programs) = (programs_asked(language, 0), programs_asked(language, 400));
    assert_eq!(programs.len(), cases.len() + 400);
    programs.retain(|program| !cases.contains(program));
    for program in &programs {
        let [with, without] = [true, false].map(|course| {
            let mut options = Options::default();
            (options.language, options.course) = (language, course);
            let Run { output, error } = reference::run(program, &options, "").unwrap();
            (output, error.map(|failure| failure.kind))
        });
        assert_eq!(with, without, "{program}");
    }
    programs
}

#[test]
fn scheme_programs_are_fair_and_suit_the_reader_of_the_course() {
    for program in generated_programs(Language::Scheme) {
        for word in program.split(['(', ')', ' ']) {
            let letters = word.trim_matches('"');
            let is_plain = letters.bytes().all(|byte| byte.is_ascii_alphabetic())
                || letters.bytes().all(|byte| byte.is_ascii_digit())
                || ["+", "-", "*", "/", "=", "null?"].contains(&word);
            assert!(is_plain && word.matches('"').count() != 1, "{word} in {program}");
        }
    }
}

#[test]
fn orange_programs_are_fair_and_suit_derived_read() {
    for program in generated_programs(Language::Orange) {
        let is_plain = !program.contains(['$', '\'', '#', '\n']) && !program.contains("((");
        assert!(is_plain, "{program}");
    }
}
