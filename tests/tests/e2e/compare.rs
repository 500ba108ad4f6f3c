//! `smm compare`.

use std::fs;

use smm_tests::command::{Finished, Folder, json_lines, smm};

fn reference(arguments: &str) -> String {
    format!("'{}' {arguments}", env!("CARGO_BIN_EXE_reference"))
}

/// No program hangs in these tests, so a long timeout costs nothing.
fn compare(folder: &Folder, command: &str, options: &[&str]) -> Finished {
    let start = ["compare", "--against", command, "--count", "20", "--timeout", "100"];
    smm([&start, options].concat()).inside(folder).run()
}

fn empty_folder() -> Folder {
    Folder::with(&[("empty", "")])
}

#[test]
fn a_correct_interpreter_keeps_every_rule() {
    let said = compare(&empty_folder(), &reference("--reading narrow"), &["--kinds"]).success();
    assert!(said.contains("No disagreement") && !said.contains("undecided"), "{said}");
}

#[test]
fn two_mistakes_are_both_reported_and_saved_as_cases() {
    let (folder, wrong) = (empty_folder(), reference("needs-fields case-forces-fields"));
    let finished = compare(&folder, &wrong, &["--batch", "--save", "found.toml"]);
    assert_eq!(finished.status, 1);
    let saved = fs::read_to_string(folder.as_ref().join("found.toml")).unwrap();
    insta::assert_snapshot!(format!("{}\n--- found.toml\n{saved}", finished.stdout));
    let test = |more: &[&str]| smm([&["test", "found.toml"], more].concat()).inside(&folder).run();
    assert_eq!(test(&[]).success(), "2 passed, 0 failed\n");
    assert!(test(&["--against", &wrong]).stdout.ends_with("0 passed, 2 failed\n"));
}

#[test]
fn the_table_comes_as_json_too() {
    let finished =
        compare(&empty_folder(), &reference("eager-fields"), &["--batch", "--format", "json"]);
    let [conclusion] = &json_lines(&finished.stdout)[..] else { panic!("{finished:?}") };
    let rules = conclusion["rules"].as_array().unwrap();
    let rule = |name: &str| rules.iter().find(|rule| rule["name"] == name).unwrap();
    let statuses = ["lazy-val", "lazy-fields", "lazy-sel"].map(|name| &rule(name)["status"]);
    assert_eq!(statuses, ["kept", "broken", "undecided"]);
    assert_eq!(rule("lazy-sel")["needs"][0], "lazy-fields");
    assert_eq!(conclusion["findings"][0]["rule"], "lazy-fields");
}

#[test]
fn a_wrong_message_breaks_one_rule_and_only_on_request() {
    let mumbler = format!("{} | sed -u 's/has no field/lacks/'", reference(""));
    compare(&empty_folder(), &mumbler, &["--batch"]).success();
    let said = compare(&empty_folder(), &mumbler, &["--batch", "--messages"]).stdout;
    assert!(said.contains("DISAGREE messages") && said.contains("1 finding;"), "{said}");
}

#[test]
fn l1_is_judged_by_the_integers_that_are_printed() {
    let (folder, chatty) = (empty_folder(), reference("--lang l1 --reading narrow"));
    compare(&folder, &chatty, &["--lang", "l1", "--lazy-cons", "?:"]).success();
    let wrong = format!("{chatty} unshared-head");
    let said =
        compare(&folder, &wrong, &["--lang", "l1", "--lazy-cons", "lcons", "--save", "a.toml"])
            .stdout;
    assert!(said.contains("DISAGREE shared-head") && said.contains("lcons("), "{said}");
    smm(["test", "a.toml", "--against", &chatty]).inside(&folder).run().success();
    smm(["test", "a.toml", "--against", &wrong]).inside(&folder).run().failure(1);
}

#[test]
fn it_stops_at_a_command_that_always_fails() {
    let finished = smm(["compare", "--against", "echo broken >&2; exit 4"]).run();
    assert!(finished.stdout.contains("exit status 4") && finished.stdout.contains("broken"));
    assert!(finished.failure(1).contains("simplest program"));
}

#[test]
fn a_batch_takes_no_file() {
    assert!(smm(["compare", "--against", "cat {}", "--batch"]).run().failure(2).contains("{}"));
}
