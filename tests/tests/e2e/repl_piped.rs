//! The REPL with its input from a pipe.

use smm_tests::command::{Folder, json_lines, smm};

/// Checks standard output, and the kinds of the errors in order.
#[track_caller]
fn check_with(flags: &[&str], input: &str, output: &str, errors: &[&str]) {
    let ran = smm(["--message-format=json"].iter().chain(flags)).stdin(input).run();
    let messages = json_lines(&ran.stderr);
    let kinds: Vec<_> =
        messages.iter().filter(|m| m["severity"] == "error").map(|m| &m["kind"]).collect();
    assert!(ran.status == 0 && ran.stdout == output && kinds == errors, "{ran:#?}");
}

#[track_caller]
fn check(input: &str, output: &str, errors: &[&str]) {
    check_with(&[], input, output, errors);
}

#[test]
fn it_prints_results_and_no_prompts() {
    check(
        "(def (sq x)\n  ; a comment with (\n  (* x x))\n\n(sq 3) (sq 4)\n\"(\n\"",
        "9\n16\n(\n\n",
        &[],
    );
}

#[test]
fn it_goes_on_after_errors() {
    let errors = ["DivisionByZero", "SyntaxError", "ParseError", "UsageError", "ParseError"];
    check("1\n(/ 1 0)\n(if)\n)\n:nonsense\n2\n(+ 1", "1\n2\n", &errors);
}

#[test]
fn a_long_entry_ends_where_its_brackets_close() {
    let long = format!("(sum (list\n{}))", "1\n".repeat(5000));
    check(&format!("{long}\n(/ 1 0)\n2\n"), "5000\n2\n", &["DivisionByZero"]);
}

#[test]
fn quit_ends_it() {
    check("1\n:quit\n2\n", "1\n", &[]);
}

#[test]
fn a_function_may_mention_a_later_name() {
    check("(def (f n) (g n))\n(f 1)\n(def (g n) (+ n 1))\n(f 1)\n", "2\n", &["UndefinedSymbol"]);
}

#[test]
fn a_failed_definition_fails_the_same_way_again() {
    check("(def x (+ 1 (/ 1 0)))\nx\nx\n", "", &["DivisionByZero", "DivisionByZero"]);
}

#[test]
fn limits_count_afresh_for_each_entry() {
    let input =
        "(def (down n) (if n (down (- n 1)) 0))\n(down 600)\n(down 600)\n(down 6000)\n(down 600)";
    check_with(&["--max-steps=1000"], input, "0\n0\n0\n", &["LimitExceeded"]);
}

#[test]
fn peek_evaluates_nothing() {
    let input = "(def xs (map (lambda (n) (* n n)) (from 1)))\n:peek xs\n:peek xs\n(nth 2 xs)\n:peek xs\n:peek y";
    check(input, "_\n_\n9\n(_ _ 9 . _)\n", &["UsageError"]);
}

#[test]
fn a_result_is_cut_after_a_hundred_parts() {
    let output = smm(["repl"]).stdin("(from 1)").run().stdout;
    assert!(
        output.ends_with("...\n") && (49..=51).contains(&output.split(' ').count()),
        "{output}"
    );
}

#[test]
fn the_strategy_can_be_changed() {
    let input = "(def (twice x) (+ x x))\n:strategy\n(twice (do (println 'e) 1))\n\
                 :strategy name\n:strategy\n(twice (do (println 'e) 1))\n:strategy lazy";
    check(input, "need\ne\n2\nname\ne\ne\n2\n", &["UsageError"]);
}

#[test]
fn time_reports_on_standard_error() {
    let ran = smm(["--message-format=json"]).stdin(":time (+ 1 2)\n4\n:time\n5\n:time\n6").run();
    assert_eq!(ran.stdout, "3\n4\n5\n6\n");
    assert_eq!(json_lines(&ran.stderr).iter().filter(|note| note["kind"] == "Stats").count(), 2);
}

#[test]
fn trace_sees_the_definitions_and_leaves_them_alone() {
    let input = "(def big (* 6 7))\n(def other (+ 1 1))\n:trace (+ big\n big)\n:peek big";
    let output = smm(["repl"]).stdin(input).run().success();
    assert!(output.contains("(* 6 7) was evaluated once and used twice"), "{output}");
    assert!(output.ends_with("\n_\n"), "{output}");
}

#[test]
fn help_lists_the_commands_and_describes_the_library() {
    let output = smm(["repl"]).stdin(":help\n:help foldl").run().success();
    for word in
        [":load", ":reload", ":peek", ":trace", ":time", ":strategy", ":quit", "(foldl f init xs)"]
    {
        assert!(output.contains(word), "{output}");
    }
}

#[test]
fn files_are_loaded_with_their_imports() {
    let files = [
        ("my lib/a.smm", "(import \"b.smm\") (def a (+ b 1)) 'loaded"),
        ("my lib/b.smm", "(def b 1)"),
    ];
    let folder = Folder::with(&files);
    let ran = smm(["repl"]).inside(&folder).stdin(":load nowhere\n:load \"my lib/a.smm\"\na").run();
    assert_eq!((&*ran.stdout, ran.stderr.lines().count()), ("loaded\n2\n", 1));
    assert_eq!(smm(["repl", files[0].0]).inside(&folder).stdin("a").run().success(), "loaded\n2\n");
}

#[test]
fn l1_phrases_may_span_lines() {
    let input = "1 + 2\nlet x = 1;\nprintln x;\nif x == 2 { 3 }\n  else { 4 };;\n1 / 0;;\n-5";
    check_with(&["--lang=l1"], input, "3\n1\n4\n-5\n", &["DivisionByZero"]);
}

#[test]
fn orange_takes_both_notations() {
    let input = "(car\n'(1 2))\n(car 1)\nPlus (Literal (Num 1))\n  (Literal (Num 2))";
    check_with(&["--lang=orange"], input, "Num 1\nError \"First\"\nNum 3\n", &["First"]);
}
