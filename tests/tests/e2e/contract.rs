//! What scripts rely on: commands, flags, streams and exit statuses.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;

use rustix::process::{Pid, Signal, kill_process};
use smm_tests::command::{Folder, finish, json_lines, shell, smm};

const FOREVER: &str = "(def (spin n) (spin (+ n 1)) (spin 0))";

fn first_line(child: &mut Child) -> String {
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    line
}

#[test]
fn a_program_comes_from_text_a_file_or_standard_input() {
    let folder = Folder::with(&[("sum.smm", "(+ 1 2)")]);
    let ways: [&[&str]; 6] = [
        &["eval", "(+ 1 2)"],
        &["run", "sum.smm"],
        &["sum.smm"],
        &["run", "-"],
        &["-"],
        &["eval", "-"],
    ];
    for way in ways {
        assert_eq!(smm(way).inside(&folder).stdin("(+ 1 2)").run().success(), "3\n", "{way:?}");
    }
}

#[test]
fn the_language_follows_the_flag_or_else_the_ending() {
    let files = [("a.L0", "1 + 2"), ("b.Orange", "(+ 1 2)"), ("c.txt", "(+ 1 2)")];
    let folder = Folder::with(&files);
    let run = |words: &[&str]| smm(words).inside(&folder).run().success();
    assert_eq!(files.map(|(file, _)| run(&[file])), ["3\n", "Num 3\n", "3\n"]);
    assert_eq!(run(&["--lang", "scheme", "b.Orange"]), "3\n");
    assert_eq!(run(&["eval", "-3 * -1", "--lang", "l1"]), "3\n");
}

#[test]
fn flags_work_before_and_after_the_subcommand() {
    let wraps = "(+ 2147483647 1)";
    for words in
        [["--course", "eval", wraps], ["eval", "--course", wraps], ["eval", wraps, "--course"]]
    {
        assert_eq!(smm(words).run().success(), "-2147483648\n", "{words:?}");
    }
    assert_eq!(smm(["--course", "-"]).stdin(wraps).run().success(), "-2147483648\n");
    let later_wins = smm(["--lang", "orange", "eval", "--lang", "scheme", "(+ 1 2)"]);
    assert_eq!(later_wins.run().success(), "3\n");
}

#[test]
fn arguments_reach_the_program() {
    let folder = Folder::with(&[("show.smm", "args")]);
    let args = |words: &[&str]| smm(words).inside(&folder).run().success();
    assert_eq!(args(&["run", "show.smm", "--", "a", "--course"]), "(a --course)\n");
    assert_eq!(args(&["run", "show.smm", "a", "--no-opt"]), "(a)\n");
    assert_eq!(args(&["show.smm", "a", "--help", "-1"]), "(a --help -1)\n");
    assert_eq!(args(&["show.smm", "--", "a"]), "(a)\n");
    assert_eq!(args(&["eval", "args", "--", "-x"]), "(-x)\n");
}

#[test]
fn a_script_runs_by_its_first_line() {
    let folder = Folder::with(&[("text", "#!/usr/bin/env smm\n(car args)\n")]);
    // The shell makes the copy: a file that this process has had open for writing may be busy.
    let ran =
        shell("cp text script && chmod +x script && ./script --version").inside(&folder).run();
    assert_eq!(ran.success(), "--version\n");
}

#[test]
fn text_may_start_with_a_hyphen() {
    assert_eq!(smm(["eval", "-5"]).run().success(), "-5\n");
    assert_eq!(smm(["eval", "-5 (+ 1 2)", "--no-opt"]).run().success(), "-5\n3\n");
    assert_eq!(smm(["eval", "--", "-5"]).run().success(), "-5\n");
}

#[test]
fn wrong_usage_is_status_2_and_names_the_fault() {
    let mistakes: [(&[&str], &str); 10] = [
        (&["eval"], "<TEXT>"),
        (&["eval", "--cours", "1"], "no flag --cours"),
        (&["eval", "1", "+", "2"], "in quotes"),
        (&["eval", "--max-memory", "64X", "1"], "such as 512K, 64M or 2G"),
        (&["eval", "--timeout", "-1", "1"], "seconds above 0"),
        (&["eval", "--max-steps", "many", "1"], "whole number"),
        (&["eval", "--strategy", "lazy", "1"], "need, name, value"),
        (&["dump", "tree", "-"], "tokens, ast, core, bytecode"),
        (&["chekc", "a.smm"], "did you mean `smm check`?"),
        (&["trace", "--strategies", "--format", "html", "-"], "not HTML"),
    ];
    for (words, advice) in mistakes {
        let ran = smm(words).run();
        assert!(
            ran.status == 2 && ran.stdout.is_empty() && ran.stderr.contains(advice),
            "{ran:#?}"
        );
    }
}

#[test]
fn an_unreadable_file_gets_one_line() {
    let folder =
        Folder::with(&[("folder/x", &b""[..]), ("binary.smm", b"\x7fELF\x02\x01\0\0\0\0\x03")]);
    for (file, cause) in
        [("missing.smm", "no such file"), ("folder", "directory"), ("binary.smm", "binary")]
    {
        for command in [&[][..], &["run"], &["check"], &["trace"], &["dump", "ast"], &["repl"]] {
            let message = smm(command.iter().chain([&file])).inside(&folder).run().failure(2);
            let (_, after_name) = message.split_once(file).unwrap_or_default();
            assert!(after_name.to_lowercase().contains(cause), "{message}");
            assert_eq!(message.lines().count(), 1, "{message}");
        }
    }
}

#[test]
fn results_and_reports_have_their_own_streams_and_keep_their_order() {
    let ran = smm(["eval", "1 (/ 1 0) 2"]).run();
    assert_eq!((ran.status, &*ran.stdout), (1, "1\n"));
    assert!(ran.stderr.starts_with("[DivisionByZero]"), "{ran:#?}");
    assert_eq!(shell("smm eval '1 (/ 1 0) 2' 2>&1").run().stdout, ran.stdout + &ran.stderr);
}

#[test]
fn check_runs_nothing_and_looks_at_every_file() {
    let files = [("good.smm", "(println (/ 1 0))"), ("warns.smm", "nani"), ("bad.smm", "(if)")];
    let folder = Folder::with(&files);
    let check = |words: &[&str]| smm(["check"].iter().chain(words)).inside(&folder).run();
    assert_eq!(check(&["--deny-warnings", "good.smm"]).success(), "");
    assert!(check(&["warns.smm"]).failure(0).contains("undefined: nani"));
    check(&["--deny-warnings", "warns.smm", "good.smm"]).failure(1);
    let all = check(&["missing.smm", "bad.smm", "warns.smm"]).failure(2);
    assert!(
        ["missing.smm", "bad.smm:1", "warns.smm:1"].iter().all(|name| all.contains(name)),
        "{all}"
    );
}

#[test]
fn a_flood_of_warnings_is_cut_short_for_people_only() {
    let program: String = (0..50).map(|n| format!("(def d{n} unknown{n})\n")).collect();
    let warnings = |format| smm(["check", "--message-format", format, "-"]).stdin(&*program).run();
    let human = warnings("human").stderr;
    assert_eq!(human.matches("Warning:").count(), 20, "{human}");
    assert!(human.contains("30 more warnings"), "{human}");
    assert_eq!(json_lines(&warnings("json").stderr).len(), 50);
}

#[test]
fn dump_shows_each_phase() {
    let dump =
        |phase| smm(["dump", phase, "--no-opt", "-"]).stdin("(def (f x) (* x 4711)) (f 1)").run();
    let mut dumps =
        ["tokens", "ast", "core", "bytecode"].map(|phase| dump(phase).success()).to_vec();
    assert!(dumps.iter().all(|dump| dump.contains("4711")), "{dumps:#?}");
    dumps.dedup();
    assert_eq!(dumps.len(), 4);
}

#[test]
fn every_kind_of_message_can_be_json() {
    let messages: [(&[&str], &str, &str); 8] = [
        (&["eval", "(/ 1 0)"], "error", "DivisionByZero"),
        (&["eval", "(if 1 2 nani)"], "warning", "UndefinedSymbol"),
        (&["eval", "--max-steps", "99", FOREVER], "error", "LimitExceeded"),
        (&["eval", "--stats", "1"], "note", "Stats"),
        (&["eval", "--timeout", "soon", "1"], "error", "UsageError"),
        (&["--no-such-flag"], "error", "UsageError"),
        (&["run", "missing.smm"], "error", "ReadError"),
        (&["trace", "--max-events", "1", "docs/examples/primes.smm"], "note", "TraceLimit"),
    ];
    for (words, severity, kind) in messages {
        let json = ["--message-format=json", "--color=always"];
        let [message] = &json_lines(&smm(json.iter().chain(words)).run().stderr)[..] else {
            panic!("{words:?} gives one message");
        };
        assert!(message["severity"] == severity && message["kind"] == kind, "{message}");
        let keys = ["message", "file", "line", "column"];
        assert!(keys.iter().all(|key| message.get(key).is_some()), "{message}");
    }
}

#[test]
fn a_pipe_has_colour_only_on_request() {
    let has_colour = |words: &[&str]| {
        let ran = smm(words).env("NO_COLOR", "1").stdin("(val x (/ 1 0) x)").run();
        [ran.stdout.contains('\x1b'), ran.stderr.contains('\x1b')]
    };
    assert_eq!(has_colour(&["trace", "-"]), [false, false]);
    assert_eq!(has_colour(&["trace", "-", "--color", "always"]), [true, true]);
    assert_eq!(has_colour(&["--color", "always", "--no-such-flag"]), [false, true]);
}

#[test]
fn stats_count_the_work_even_of_a_failed_run() {
    let program = "(val a (+ 1 2) (val b (+ 3 4) (/ (+ a a) 0)))";
    let ran = smm(["eval", "--stats", "--no-opt", program]).run().failure(1);
    for line in
        ["time ", "steps ", "suspensions  2 made, 1 evaluated", "collections ", "peak heap "]
    {
        assert!(ran.contains(&format!("\n{line}")), "{ran}");
    }
}

#[test]
fn the_print_limit_cuts_a_result_and_says_so() {
    let ran = smm(["eval", "--print-limit", "6", "(from 1)"]).run();
    assert!(
        ran.status == 0 && ran.stdout.starts_with("(1 2 3") && ran.stdout.ends_with("...\n"),
        "{ran:#?}"
    );
    assert!(ran.stderr.contains("--print-limit"), "{ran:#?}");
    let whole = smm(["eval", "--print-limit", "0", "(range 0 20000)"]).run().success();
    assert!(whole.ends_with(" 19999)\n"));
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let folder = Folder::with(&[
        ("long.smm", "(println (from 0))\n"),
        ("spin.smm", FOREVER),
        ("one.orange", "1"),
        ("cases.toml", "[[case]]\nname = 'one'\nprogram = '1'\noutput = '1'"),
    ]);
    let commands: [&[&str]; 13] = [
        &["long.smm"],
        &["test", "cases.toml"],
        &["fmt", "--check", "long.smm"],
        &["convert", "--to", "haskell", "one.orange"],
        &["--version"],
        &["eval", "--print-limit", "0", "(from 0)"],
        &["trace", "spin.smm"],
        &["trace", "--format", "json", "long.smm"],
        &["trace", "--strategies", "--max-steps", "99", "spin.smm"],
        &["dump", "core", "spin.smm"],
        &["repl", "long.smm"],
        &["completions", "bash"],
        &["--help"],
    ];
    for words in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = smm(words).inside(&folder).into_command();
        let mut child = command.stdout(writer).spawn().unwrap();
        drop(child.stdin.take());
        let ran = finish(child);
        let complaints = ran.stderr.lines().filter(|line| line.contains("rror"));
        assert!(ran.status == 0 && complaints.count() == 0, "{words:?}: {ran:#?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    assert!(shell("smm eval 1 > /dev/full").run().failure(2).contains("No space left"));
}

#[test]
fn ctrl_c_is_status_130_while_computing_and_while_waiting() {
    for rest in [FOREVER, "(car input-lines)"] {
        let mut child = smm(["eval", &format!("'ready {rest}")]).spawn();
        // The line arrives although the program goes on: output does not wait in a buffer.
        assert_eq!(first_line(&mut child), "ready\n");
        let _open_input = child.stdin.take();
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        finish(child).failure(130);
    }
}

#[test]
fn a_filter_answers_before_its_input_ends() {
    let mut child = smm(["eval", "(print (map string-length input-lines))"]).spawn();
    child.stdin.as_mut().unwrap().write_all(b"four\n").unwrap();
    let mut answer = [0; 2];
    child.stdout.as_mut().unwrap().read_exact(&mut answer).unwrap();
    assert_eq!(&answer, b"(4");
    finish(child).success();
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = smm(["completions", shell]).run().success();
        assert!(script.contains("trace") && script.contains("max-memory"), "{shell}");
    }
}

#[test]
fn a_mistake_that_was_warned_of_is_drawn_once() {
    let report = smm(["eval", "(lenght nil)"]).run().failure(1);
    assert_eq!(report.matches("did you mean").count(), 1, "{report}");
    assert!(report.contains("Error: undefined: lenght\n  Note: evaluation reached <eval>:1:2"));
    let json = smm(["eval", "--message-format=json", "(lenght nil)"]).run().failure(1);
    assert_eq!(json.matches("did you mean").count(), 2, "{json}");
}

#[test]
fn a_trace_without_suspensions_says_why() {
    let trace = |lang, program| smm(["trace", "--lang", lang, "-"]).stdin(program).run().success();
    assert!(trace("scheme", "(val x 5 (* x x))").contains("A literal"));
    assert!(trace("l1", "1 :: nil").contains(":?"));
}
