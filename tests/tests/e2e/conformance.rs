//! Every case holds however smm is run. The runner is the one that users have.

use std::fs;

use smm_tests::command::{root, smm};

const SPACE: &str = "tests/cases/space.toml";

/// With and without the optimiser, with native code never and always, and with and without a
/// collection at every allocation.
const WAYS: [&[&str]; 8] = [
    &[],
    &["--no-opt"],
    &["--no-jit"],
    &["--stress-jit"],
    &["--stress-jit", "--no-opt"],
    &["--stress-collector"],
    &["--stress-collector", "--no-opt"],
    &["--stress-collector", "--stress-jit"],
];

#[track_caller]
fn check(paths: &[&str], flags: &[&str], ways: &[&[&str]]) {
    for extra in ways {
        let finished = smm([&["test", "--timeout", "170"], paths, flags, extra].concat()).run();
        assert!(finished.status == 0, "{extra:?}\n{}{}", finished.stdout, finished.stderr);
        assert!(finished.stdout.ends_with(" passed, 0 failed\n"), "{}", finished.stdout);
    }
}

#[test]
fn every_short_case_passes() {
    let names = fs::read_dir(root().join("tests/cases")).unwrap().map(|it| it.unwrap().file_name());
    let paths: Vec<_> = names.map(|name| format!("tests/cases/{}", name.display())).collect();
    let short: Vec<_> = paths.iter().map(String::as_str).filter(|&path| path != SPACE).collect();
    check(&short, &[], &WAYS);
}

#[test]
fn the_course_cases_also_pass_under_course() {
    check(&["tests/cases/scheme.toml", "tests/cases/scheme-corners.toml"], &["--course"], &WAYS);
}

#[test]
fn the_space_cases_fit() {
    check(&[SPACE], &[], &WAYS[..1]);
}

#[test]
#[ignore = "takes a release build, named by SMM_BINARY"]
fn the_space_cases_fit_in_each_tier() {
    let ways: [&[&str]; 4] =
        [&["--no-opt"], &["--no-jit"], &["--stress-jit"], &["--stress-collector", "--stress-jit"]];
    check(&[SPACE], &[], &ways);
}
