//! Every case holds however smm is run. The runner is the one that users have.

use smm_tests::command::smm;

#[track_caller]
fn check(paths: &[&str], flags: &[&str]) {
    for extra in
        [&[][..], &["--no-opt"], &["--stress-collector"], &["--no-opt", "--stress-collector"]]
    {
        let finished = smm([&["test", "--timeout", "170"], paths, flags, extra].concat()).run();
        assert!(finished.status == 0, "{extra:?}\n{}{}", finished.stdout, finished.stderr);
        assert!(finished.stdout.ends_with(" passed, 0 failed\n"), "{}", finished.stdout);
    }
}

#[test]
fn every_case_passes() {
    check(&["tests/cases"], &[]);
}

#[test]
fn the_course_cases_also_pass_under_course() {
    check(&["tests/cases/scheme.toml", "tests/cases/scheme-corners.toml"], &["--course"]);
}
