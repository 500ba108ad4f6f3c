//! `smm test`, and how it and `smm compare` run a command.

use std::fs::{self, File};
use std::io::Read;
use std::process::Child;

use rustix::process::{Pid, Signal, kill_process};
use smm_tests::command::{Finished, Folder, finish, json_lines, shell, smm};

const REFERENCE: &str = env!("CARGO_BIN_EXE_reference");

const CASES: &str = r#"
[[case]]
name = "right"
program = '(import "lib.smm") (twice (parse-int (car input-lines)))'
stdin = "21"
output = "42"

[[case]]
name = "wrong-output"
program = "1 \"<two>\u001b\" 3"
output = "1\n2\n3"

[[case]]
name = "wrong-kind"
program = "(car nil)"
error = "FieldError"

[[case]]
name = "wrong-message"
program = "missing"
error = "UndefinedSymbol"
message = "undefined: absent"

[[case]]
name = "no <error> & \"more\""
program = "7"
error = "TypeError"

[[case]]
name = "endless"
flags = ["--max-steps", "100"]
program = """
(def (spin) (spin))
(spin)"""
"#;

fn folder() -> Folder {
    Folder::with(&[("cases/a.toml", CASES), ("cases/lib.smm", "(def (twice n) (* 2 n))")])
}

fn run(folder: &Folder, arguments: &[&str]) -> Finished {
    smm(arguments).inside(folder).run()
}

#[test]
fn each_failure_says_what_differed() {
    let finished = run(&folder(), &["test", "cases"]);
    assert_eq!((finished.status, finished.stderr.as_str()), (1, ""));
    insta::assert_snapshot!(finished.stdout);
}

#[test]
fn a_filter_selects_by_name_and_must_select_something() {
    let folder = folder();
    assert_eq!(run(&folder, &["test", "cases", "-f", "right"]).success(), "1 passed, 0 failed\n");
    assert!(run(&folder, &["test", "cases", "-f", "none"]).failure(2).contains("of 6 in all"));
}

#[test]
fn at_least_one_case_runs_at_once() {
    assert!(run(&folder(), &["test", "cases", "-j", "0"]).failure(2).contains("above 0"));
}

#[test]
fn junit_output_is_xml_that_holds_each_case() {
    let folder = folder();
    run(&folder, &["test", "cases", "--junit", "out.xml"]).failure(1);
    let xml = fs::read_to_string(folder.as_ref().join("out.xml")).unwrap();
    let without_time =
        |piece: &str| piece.trim_start_matches(|c| "0123456789.".contains(c)).to_owned();
    insta::assert_snapshot!(
        xml.split("time=\"").map(without_time).collect::<Vec<_>>().join("time=\"")
    );
    assert!(run(&folder, &["test", "cases", "--junit", "-"]).stdout.starts_with("<?xml"));
    assert!(run(&folder, &["test", "--junit", "cases/a.toml", "cases"]).failure(2).contains("XML"));
}

#[test]
fn a_malformed_file_is_located_and_the_others_run() {
    let folder = Folder::with(&[
        ("a.toml", "[[case]]\nname = 'a'\nprogram = '1'\nflags = ['--strategy', 'lazy']"),
        ("b.toml", "[[case]]\nname = 'b'\nprogram = '1'"),
    ]);
    let finished =
        run(&folder, &["test", "a.toml", "b.toml", "c.toml", "--message-format", "json"]);
    assert_eq!(finished.stdout, "1 passed, 0 failed\n");
    let reports = json_lines(&finished.failure(2));
    assert_eq!((&reports[0]["line"], &reports[0]["column"]), (&4.into(), &9.into()));
    assert!(reports[0]["message"].as_str().unwrap().contains("'lazy'"));
    assert!(reports[1]["message"].as_str().unwrap().contains("c.toml"));
}

#[test]
fn cases_run_on_another_interpreter() {
    let folder = folder();
    let last_line = |arguments: &[&str]| {
        let finished = run(&folder, &[&["test", "cases", "--against"], arguments].concat());
        finished.stdout.lines().last().unwrap().to_owned()
    };
    assert_eq!(last_line(&["smm run $SMM_FLAGS -"]), "1 passed, 4 failed, 1 skipped");
    assert_eq!(last_line(&["smm run $SMM_FLAGS -", "--messages"]), "0 passed, 5 failed, 1 skipped");
    assert_eq!(last_line(&["read n; echo $((n * 2)) # {}", "-f", "right"]), "1 passed, 0 failed");
}

#[test]
fn a_missing_command_passes_nothing() {
    for command in [&["test", "cases"][..], &["compare"]] {
        let said = run(&folder(), &[command, &["--against", "no-such-lisp"]].concat()).failure(2);
        assert!(said.contains("could not be started") && said.contains("no-such-lisp"), "{said}");
    }
}

#[test]
fn a_command_that_fails_on_the_simplest_program_passes_nothing() {
    for (command, said) in [
        ("false", "status 1"),
        ("echo no main class >&2; exit 1", "no main class"),
        ("echo hello", "hello"),
    ] {
        let finished = smm(["test", "tests/cases/scheme.toml", "--against", command]).run();
        assert_eq!(finished.stdout, "");
        assert!(finished.failure(1).contains(said), "{command}");
    }
}

#[test]
fn kinds_can_be_required() {
    let folder = Folder::with(&[(
        "a.toml",
        "[[case]]\nname = 'a'\nprogram = '(case 3)'\nerror = 'MatchError'",
    )]);
    let vague = "grep -x 42 || { echo java.lang.ClassCastException >&2; exit 1; }";
    run(&folder, &["test", "a.toml", "--against", vague]).success();
    run(&folder, &["test", "a.toml", "--against", vague, "--kinds"]).failure(1);
    run(&folder, &["test", "a.toml", "--against", REFERENCE, "--kinds"]).success();
}

#[test]
fn a_solution_answers_for_its_handout_unless_the_cases_are_exact() {
    let command = format!("'{REFERENCE}' --lang orange --reading wide");
    let test = ["test", "tests/cases/orange.toml", "--against", &command];
    assert_eq!(smm(test).run().success(), "26 passed, 0 failed\n");
    assert_eq!(smm([&test[..], &["--batch"]].concat()).run().success(), "26 passed, 0 failed\n");
    smm([&test[..], &["--exact"]].concat()).run().failure(1);
}

#[test]
fn a_case_finds_its_imports_and_its_file_wherever_that_is() {
    let folder = folder();
    folder.write("it's temporary/keep", "");
    for command in ["smm run {}", "smm run \"{}\"", "smm run '{}' # {{}}"] {
        let invocation =
            smm(["test", "cases", "-f", "right", "--against", command]).inside(&folder);
        let finished = invocation.env("TMPDIR", folder.as_ref().join("it's temporary")).run();
        assert_eq!(finished.success(), "1 passed, 0 failed\n");
    }
}

#[test]
fn junit_output_tells_of_what_could_not_run() {
    let case = "[[case]]\nname = 'twin'\nprogram = '1'\n";
    let folder =
        Folder::with(&[("a.toml", &*case.repeat(2)), ("b.toml", "[case]"), ("out.xml", "old")]);
    let report = |arguments: &[&str], status| {
        run(&folder, &[&["test", "--junit", "out.xml"], arguments].concat()).failure(status);
        fs::read_to_string(folder.as_ref().join("out.xml")).unwrap()
    };
    let xml = report(&["a.toml", "b.toml"], 2);
    assert!(
        xml.contains(r#"tests="3" failures="0" errors="1""#) && xml.contains("double brackets"),
        "{xml}"
    );
    assert!(xml.contains(r#"name="twin""#) && xml.contains(r#"name="twin (2)""#), "{xml}");
    for (arguments, status, said) in [
        (&["b.toml"][..], 2, "double brackets"),
        (&["a.toml", "-f", "none"], 2, "--filter"),
        (&["a.toml", "--against", "no-such-lisp"], 2, "no-such-lisp"),
        (&["a.toml", "--against", "false"], 1, "simplest program"),
    ] {
        let xml = report(arguments, status);
        assert!(
            xml.matches("<error ").count() == 1 && xml.contains(said) && !xml.contains("twin"),
            "{xml}"
        );
    }
}

#[test]
fn a_verdict_keeps_its_status_when_the_pipe_closes() {
    let folder = folder();
    folder.write("class/ada/messy.smm", "(+   1 2)");
    for arguments in [
        &["test", "cases"][..],
        &["test", "cases", "--junit", "-"],
        &["compare", "--against", "false"],
        &["grade", "class", "--against", "false", "--out", "marks"],
        &["fmt", "--check", "class"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let child = smm(arguments).inside(&folder).into_command().stdout(writer).spawn().unwrap();
        assert_eq!(finish(child).status, 1, "{arguments:?}");
    }
}

const HOLDER: &str = "(sleep 170; echo survived) > held & wait";

/// Starts a comparison whose command leaves a process holding a named pipe, and then lets `end`
/// act on smm. The pipe ends only when that process has.
fn outcome_of_a_hang<T>(command: &str, timeout: &str, end: impl FnOnce(Child) -> T) -> T {
    let folder = folder();
    shell("mkfifo held").inside(&folder).run().success();
    let child =
        smm(["compare", "--against", command, "--timeout", timeout]).inside(&folder).spawn();
    let mut held = File::open(folder.as_ref().join("held")).unwrap();
    let (outcome, mut written) = (end(child), String::new());
    held.read_to_string(&mut written).unwrap();
    assert_eq!(written, "");
    outcome
}

#[test]
fn a_timeout_ends_the_whole_tree() {
    let finished = outcome_of_a_hang(HOLDER, "2", finish);
    assert!(finished.status == 1 && finished.stdout.contains("no answer within 2.0 s"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_group_or_a_session_of_its_own_saves_no_process() {
    let holder = "sh -c 'sleep 170; echo survived'";
    outcome_of_a_hang(&format!("timeout 175 {holder} > held; true"), "2", finish);
    outcome_of_a_hang(&format!("setsid -f {holder} > held"), "170", finish);
}

#[test]
fn so_does_ctrl_c() {
    let finished = outcome_of_a_hang(HOLDER, "170", |child| {
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        finish(child)
    });
    assert_eq!(finished.status, 130);
}

#[test]
fn so_does_killing_smm() {
    outcome_of_a_hang(HOLDER, "170", |mut child| child.kill().and_then(|()| child.wait()).unwrap());
}
