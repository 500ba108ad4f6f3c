//! Deep programs work, and runaway ones end in LimitExceeded.

use smm_tests::command::{Finished, json_lines, shell, smm};

const RECURSION: &str = "(def (down n) (+ 1 (down n)))\n(down 0)";
const LOOP: &str = "(def (spin n) (spin n))\n(spin 0)";
const CYCLES: &str = "(def a (lcons 1 a)) (def b (lcons 1 b))\n(= a b)";
const INTEGER: &str = "(def (grow n) (if n (grow (* n n)) 0))\n(grow 2)";
const STRING: &str = "(def (grow s) (if s (grow (+ s s)) 0))\n(grow \"ab\")";
const SMALL_STRINGS: &str =
    "(def (g n l) (do l (g (+ n 1) (cons (show (* n 1000003)) l))))\n(g 0 nil)";

#[track_caller]
fn assert_stopped(ran: Finished, cause: &str) {
    let messages = json_lines(&ran.failure(3));
    let error = messages.last().unwrap();
    assert_eq!(error["kind"], "LimitExceeded", "{error}");
    assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
    assert!(error["file"] == "<stdin>" && error["line"].is_u64(), "it says where: {error}");
}

#[track_caller]
fn check_runaway(program: &str, flag: &str, cause: &str) {
    assert_stopped(smm(["--message-format=json", flag, "-"]).stdin(program).run(), cause);
}

#[test]
fn the_memory_limit_stops_growth() {
    for program in [RECURSION, STRING] {
        check_runaway(program, "--max-memory=16M", "memory");
    }
    check_runaway(INTEGER, "--max-memory=2M", "memory");
}

#[test]
fn the_step_limit_stops_loops() {
    for program in [RECURSION, LOOP, CYCLES] {
        check_runaway(program, "--max-steps=100000", "steps");
    }
}

#[test]
fn the_timeout_holds_even_inside_a_built_in() {
    for program in [LOOP, CYCLES, INTEGER] {
        check_runaway(program, "--timeout=0.3", "time");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_the_system_s_memory_is_no_crash() {
    for program in [RECURSION, STRING, SMALL_STRINGS] {
        let ran =
            shell("ulimit -v 400000 && exec smm --message-format=json -").stdin(program).run();
        assert_stopped(ran, "memory");
    }
}

/// Runs a program with little native stack, so that recursion over its data would show.
#[track_caller]
fn check_deep(program: &str) -> String {
    shell("ulimit -s 1024 && exec smm --print-limit 0 -").stdin(program).run().success()
}

#[test]
fn recursion_and_chains_of_suspensions_go_deep() {
    assert_eq!(
        check_deep("(def (depth n) (if n (+ 1 (depth (- n 1))) 0) (depth 1000000))"),
        "1000000\n"
    );
    let chain =
        "(def (pile n x) (if n (pile (- n 1) (+ x 1)) (lambda () x)) ((pile 500000 (+ 0 0))))";
    assert_eq!(check_deep(chain), "500000\n");
}

#[test]
fn deep_data_is_compared_and_printed() {
    let nest = "(class (Box v)) (def (nest n) (if n (Box (nest (- n 1))) 0))";
    assert_eq!(check_deep(&format!("{nest} (= (nest 200000) (nest 200000))")), "1\n");
    let printed = check_deep(&format!("{nest} (nest 200000)"));
    assert!(printed == "(Box ".repeat(200_000) + "0" + &")".repeat(200_000) + "\n");
}

#[track_caller]
fn check_every_command(program: &str, result: &str) {
    let run = |words: &[&str]| smm(words).stdin(program).run().success();
    assert_eq!(run(&["run", "-"]), result);
    assert_eq!(run(&["repl"]), result);
    assert_eq!(run(&["check", "-"]), "");
    for words in [&["dump", "ast", "-"], &["dump", "core", "-"], &["dump", "bytecode", "-"]] {
        assert!(run(words).len() < 300 * program.len(), "{words:?} is out of proportion");
    }
    let trace = smm(["trace", "--max-events", "500", "-"]).stdin(program).run();
    assert!(trace.status == 0 && trace.stdout.contains(&format!(" {result}")), "{}", trace.stderr);
}

#[test]
fn every_command_takes_fifteen_thousand_nested_vals() {
    let program = format!("(val x 0\n{}x{}", "(val x (+ x 1)\n".repeat(15_000), ")".repeat(15_001));
    check_every_command(&program, "15000\n");
}

#[test]
fn every_command_takes_a_thousand_parameters() {
    let list = |item: fn(u32) -> String| (0..1000).map(item).collect::<Vec<_>>().join(" ");
    let (parameters, arguments) = (list(|n| format!("p{n}")), list(|n| format!("(+ {n} 1)")));
    check_every_command(&format!("((lambda ({parameters}) (+ p0 p999)) {arguments})"), "1001\n");
}

#[test]
fn a_file_may_hold_very_many_definitions() {
    let definitions: String =
        (1..=20_000).map(|n| format!("(def d{n} (+ d{} 1))\n", n - 1)).collect();
    assert_eq!(
        smm(["-"]).stdin(format!("(def d0 0)\n{definitions}d20000")).run().success(),
        "20000\n"
    );
}

#[test]
fn source_past_the_limits_is_refused() {
    let too_deep = "(".repeat(20_001) + &")".repeat(20_001);
    for (source, limit) in [(too_deep, "20,000"), (" ".repeat((64 << 20) + 1), "64 MiB")] {
        let report = smm(["-"]).stdin(source).run().failure(3);
        assert!(report.contains("LimitExceeded") && report.contains(limit), "{report}");
        assert!(report.len() < 2000, "a long line is clipped");
    }
}

#[test]
fn closures_that_capture_too_much_are_refused() {
    let each = |text: fn(u32) -> String| (0..12_000).map(text).collect::<String>();
    let (lambdas, uses) = (each(|n| format!("(lambda (x{n}) ")), each(|n| format!(" x{n}")));
    let program = format!("{lambdas}(do{uses}){}", ")".repeat(12_000));
    let report = smm(["--max-memory=64M", "-"]).stdin(program).run().failure(3);
    assert!(report.contains("the memory limit of 64M"), "{report}");
}

#[test]
fn the_timeout_covers_reading_a_huge_literal() {
    let program = format!("(= 0 {})", "7".repeat(20_000_000));
    let report = smm(["--timeout=0.5", "-"]).stdin(program).run().failure(3);
    assert!(report.contains("the time limit of 0.5 s"), "{report}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_sequence_of_calls_takes_little_memory_to_compile() {
    let calls: String = (0..20_000).map(|n| format!(" (f {n})")).collect();
    let f = "(def (f x) (if (< x 0) (f (+ x 1)) (list x x)))";
    for (form, result) in [("(do{} 1)", "1\n"), ("(length (list{}))", "20000\n")] {
        let program = f.to_owned() + &form.replace("{}", &calls);
        let ran = shell("ulimit -v 400000 && exec smm --max-memory 8M -").stdin(program).run();
        assert_eq!(ran.success(), result);
    }
}
