//! A comparison finds each planted mistake, blames it on one rule, and accuses no correct solution.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::sync::Mutex;

use smm_driver::{Language, Options, Source};
use smm_harness::{CaseFile, Comparison, Conclusion, Exam, Job, LazyCons, Runner, Standing, Tally};
use smm_tests::command::root;
use smm_tests::reference::{self, Reading};
use smm_tests::solution::{self, Solution};

use crate::references::{InProcess, dialect_flags};

const READINGS: [Reading; 2] = [Reading::Narrow, Reading::Wide];

fn comparison(language: Language, seed: u64, count: usize) -> Comparison {
    let mut comparison = Comparison::default();
    (comparison.language, comparison.seed, comparison.count) = (language, seed, count);
    comparison.jobs = NonZeroUsize::MIN;
    comparison
}

fn sit(exam: &Exam, solution: &Solution) -> Conclusion {
    reference::with_deep_stack(|| exam.run(solution, |_| {}).unwrap())
}

fn rules_that_are(standing: Standing, conclusion: &Conclusion) -> BTreeSet<&'static str> {
    let chosen = conclusion.rules.iter().filter(|it| it.standing == standing);
    chosen.map(|it| it.rule.name).collect()
}

/// For each mistake: its name, the rule and the program, and the rules that it leaves undecided.
fn findings(language: Language) -> String {
    let exam = comparison(language, 1, 60).prepare().unwrap();
    let mut table = String::new();
    for mistake in solution::mistakes(language) {
        let solution = Solution::new(language, &[&mistake], None).unwrap();
        let conclusion = sit(&exam, &solution);
        let [finding] = &conclusion.findings[..] else {
            panic!("{mistake}:\n{}", conclusion.report(false))
        };
        table += &format!("{mistake:28}{:26}{}\n", finding.rule.name, finding.program);
        let undecided = Vec::from_iter(rules_that_are(Standing::Undecided, &conclusion));
        if !undecided.is_empty() {
            table += &format!("{:28}undecided: {}\n", "", undecided.join(" "));
        }
    }
    table
}

#[test]
fn each_mistake_in_scheme_is_found() {
    insta::assert_snapshot!(findings(Language::Scheme));
}

#[test]
fn each_mistake_in_orange_is_found() {
    insta::assert_snapshot!(findings(Language::Orange));
}

#[test]
fn each_mistake_in_l1_is_found() {
    insta::assert_snapshot!(findings(Language::L1));
}

/// With two mistakes, each one's rule is broken, and no other. The snapshot lists the exceptions:
/// the pairs in which one mistake leaves the other's rule undecided, or makes it hold after all.
fn pairs(language: Language) -> String {
    let exam = comparison(language, 1, 0).prepare().unwrap();
    let conclude =
        |mistakes: &[&String]| sit(&exam, &Solution::new(language, mistakes, None).unwrap());
    let mistakes = solution::mistakes(language);
    let rules: Vec<_> = mistakes.iter().map(|it| conclude(&[it]).findings[0].rule).collect();
    let (mut accused, mut exceptions) = (Vec::new(), BTreeSet::new());
    for (a, b) in (0..mistakes.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let conclusion = conclude(&[&mistakes[a], &mistakes[b]]);
        let is_planted = |rule| rule == rules[a] || rule == rules[b];
        let strays = conclusion.findings.iter().filter(|it| !is_planted(it.rule));
        accused.extend(
            strays.map(|it| format!("{} with {}: {}", mistakes[a], mistakes[b], it.program)),
        );
        for (hidden, other) in [(a, b), (b, a)] {
            let standing =
                conclusion.rules.iter().find(|it| it.rule == rules[hidden]).unwrap().standing;
            if standing != Standing::Broken {
                exceptions.insert(format!(
                    "{:28}{standing:10}with {}\n",
                    mistakes[hidden], mistakes[other]
                ));
            }
        }
    }
    assert!(accused.is_empty(), "{accused:#?}");
    exceptions.into_iter().collect()
}

#[test]
fn one_mistake_in_scheme_hides_no_other() {
    insta::assert_snapshot!(pairs(Language::Scheme));
}

#[test]
fn one_mistake_in_orange_hides_no_other() {
    insta::assert_snapshot!(pairs(Language::Orange));
}

#[test]
fn one_mistake_in_l1_hides_no_other() {
    insta::assert_snapshot!(pairs(Language::L1));
}

#[test]
fn neither_way_to_use_the_freedoms_gets_a_finding() {
    for (language, seed) in
        Language::ALL.into_iter().flat_map(|it| (0..9).map(move |seed| (it, seed)))
    {
        let mut comparison = comparison(language, seed, 100);
        (comparison.check_kinds, comparison.check_messages) = (true, true);
        comparison.lazy_cons = LazyCons::ALL[seed as usize % 3];
        let exam = comparison.prepare().unwrap();
        for reading in READINGS {
            let solution = Solution::new(language, &[""; 0], Some(reading)).unwrap();
            let conclusion = sit(&exam, &solution);
            let kept = rules_that_are(Standing::Kept, &conclusion).len();
            assert_eq!(kept, exam.rules().count(), "{reading:?}\n{}", conclusion.report(false));
        }
    }
}

/// How a solution fares with a file of `tests/cases`.
fn tally(file: &str, solution: &Solution, follow_handout: bool) -> Tally {
    let source = Source::read(root().join("tests/cases").join(file)).unwrap();
    let cases = CaseFile::parse(&source, &Options::default(), &dialect_flags).unwrap().cases;
    let mut runner = Runner::default();
    (runner.follow_handout, runner.check_kinds, runner.check_messages) =
        (follow_handout, true, true);
    let results = runner.run(&cases, solution, |_| {}).unwrap();
    results.iter().filter_map(|result| result.report(false)).for_each(|it| println!("{it}"));
    Tally::of(&results)
}

#[test]
fn nor_does_either_fail_a_case_of_the_course() {
    for (language, file) in [(Language::Scheme, "scheme.toml"), (Language::Orange, "orange.toml")] {
        for reading in READINGS {
            let solution = Solution::new(language, &[""; 0], Some(reading)).unwrap();
            let Tally { failed, skipped, .. } = tally(file, &solution, true);
            assert!(failed == 0 && skipped <= 4, "{file}, {reading:?}: {failed}, {skipped}");
            assert!(tally(file, &solution, false).failed >= 4, "{reading:?} takes no freedom");
        }
    }
}

#[test]
fn a_mistake_still_fails_the_cases_of_the_course() {
    let planted = [
        (Language::Scheme, "scheme.toml", "eager-val"),
        (Language::Orange, "orange.toml", "dynamic-scope"),
    ];
    for (language, file, mistake) in planted {
        let solution = Solution::new(language, &[mistake], Some(Reading::Narrow)).unwrap();
        assert!(tally(file, &solution, true).failed > 0, "{mistake}");
    }
}

/// The programs that a correct interpreter is sent.
fn programs_asked(language: Language) -> Vec<String> {
    let asked = Mutex::new(Vec::new());
    let recorder = InProcess(|job: &Job<'_>| {
        asked.lock().unwrap().push(job.program.to_owned());
        reference::run(job.program, job.options, "")
    });
    let conclusion = comparison(language, 2, 400).run(&recorder, |_| {}).unwrap();
    assert!(conclusion.findings.is_empty(), "{}", conclusion.report(false));
    asked.into_inner().unwrap()
}

#[test]
fn scheme_programs_suit_the_reader_of_the_course() {
    for program in programs_asked(Language::Scheme) {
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
fn l1_programs_keep_to_the_shared_syntax() {
    for program in programs_asked(Language::L1) {
        assert!(!program.contains(['!', '*', '"', ',', '~', '\n']), "{program}");
        assert!(
            !["box", "while", "print ", "cons"].iter().any(|it| program.contains(it)),
            "{program}"
        );
        let bound: Vec<_> = program.split("let ").skip(1).map(|it| it.split(' ').next()).collect();
        assert_eq!(bound.len(), BTreeSet::from_iter(&bound).len(), "{program}");
        assert_eq!(bound.len() + 2, program.matches(';').count(), "{program}");
    }
}
