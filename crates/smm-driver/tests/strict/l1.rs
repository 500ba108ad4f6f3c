use std::time::Duration;

use smm_driver::{Capture, Error, Input, Language, Options, Session, Source, View, run};

use crate::support::check_with;

fn options() -> Options {
    crate::options(Language::L1)
}

#[track_caller]
fn check(program: &str, expected: &str) {
    check_with(&options(), program, expected);
}

fn reports(programs: &[&str]) -> String {
    crate::reports("test.l0", &options(), programs)
}

#[test]
fn a_name_means_what_it_does_at_the_moment_of_use() {
    check("let f = fn u => { k }; let a = f(0); let k = 1; a", "UndefinedSymbol: undefined: k");
    check("let f = fn u => { k }; let k = 1; f(0)", "1");
    check("let f = fn u => { k }; 0; let k = 1; f(0)", "UndefinedSymbol: undefined: k");
    check("let f = fn u => { k }; let f = f; let k = 1; f(0)", "UndefinedSymbol: undefined: k");
    check("let f = 1; let f = fn n => { if n { f(false) } else { 2 } }; f(true)", "2");
}

#[test]
fn a_name_that_is_not_yet_bound_is_sought_through_every_scope() {
    check(
        "let x = 1; (let probe = fn u => { (let f = fn v => { x }; let seen = f(0); let x = 3; seen :: f(0)) };
                     let before = probe(0); let x = 2; before :: probe(0))",
        "cons(cons(1, 3), cons(2, 3))",
    );
}

#[test]
fn a_comparison_names_its_types_in_the_order_written() {
    let refusal = "TypeError: == cannot compare an integer with a boolean";
    for comparison in ["1 == true", "n == true", "1 == b", "n == b"] {
        check(&format!("let n = 1; let b = true; {comparison}"), refusal);
    }
}

#[test]
fn each_turn_of_a_loop_has_its_own_scope() {
    check(
        "let all = box nil; let i = box 0;
         while !i < 2 { let f = fn u => { n }; let n = !i; all := f :: !all; i := n + 1 };
         match !all { nil -> 0 | g :: r -> match r { nil -> 0 | f :: r -> f(0) :: g(0) } }",
        "cons(0, 1)",
    );
}

#[test]
fn an_operand_is_checked_before_the_next_is_evaluated() {
    for operator in ["+", "-", "*", "/", "<", ">=", "==", "~=", "&&", "||", ":="] {
        let program = format!("let a = nil; a {operator} (println 1; 2)");
        let (text, _) = crate::support::run_both_ways(&Source::text("", program), &options(), "");
        assert!(text.starts_with("TypeError"), "{operator}: {text}");
    }
    check(
        "let f = fn a, b => { a }; f(1, 2, println 3)",
        "AppError: application of a non-function: 1",
    );
}

#[test]
fn strings_have_equality_and_no_order() {
    check(
        r#"let a = "x"; let b = "x"; (a == b) :: (a ~= "y") :: nil"#,
        "cons(true, cons(true, nil))",
    );
    check(r#"let a = "x"; a < a"#, "TypeError: < needs an integer, but got a string");
    check(
        r#"let a = "1"; let b = 1; a == b"#,
        "TypeError: == cannot compare a string with an integer",
    );
}

#[test]
fn a_function_shows_the_parameters_of_its_own_fn() {
    check(
        "let f = fn a => { fn b, c => { a } }; f :: f(1) :: f(1, 2)",
        "cons(app(a), cons(app(b c), app(c)))",
    );
    check("let f = fn a, a => { a }; f(1, 2)", "2");
    check(
        "let f = fn a, b, c, d, e, f, g, h, i, j, k, l, m => { a }; f(1)(2, 3)",
        "app(d e f g h i j k l m)",
    );
    check(
        "let s = 0 :? f; let f = fn a, b => { a }; match s { nil -> 0 | h :: t -> t(h) }",
        "app(b)",
    );
}

#[test]
fn a_cell_is_lazy_until_it_is_matched_however_cheap_its_parts() {
    check(
        "let n = 1; let s = n :? n + 1; println s; match s { nil -> 0 | a :: b -> 0 }; s",
        "lcons(<unknown>, <unknown>)\ncons(1, 2)",
    );
}

#[test]
fn a_result_starts_a_line_only_if_one_is_unfinished() {
    check(r#"print "a\n"; 1;; print ""; 2;; print "b"; """#, "a\n1\n2\nb\n");
}

#[test]
fn the_course_wraps_every_integer() {
    let mut options = options();
    options.course = true;
    check_with(
        &options,
        "4294967297;; -2147483648;; -2147483648 / -1",
        "1\n-2147483648\n-2147483648",
    );
}

#[test]
fn long_and_deep_programs_run() {
    let count = 20_000;
    check(&format!("let r = box 0; {} !r", "r := !r + 1;".repeat(count)), &count.to_string());
    check(&format!("let n = 0; {} n", "let n = n + 1;".repeat(count)), &count.to_string());
    check(&format!("{}0", "1 + ".repeat(count)), &count.to_string());
    check(&format!("let x = 1; {}x{}", "(let x = ".repeat(5000), "; x)".repeat(5000)), "1");
}

#[test]
fn a_long_list_is_printed() {
    check(
        "let l = box nil; let i = box 0; while !i < 50000 { l := 1 :: !l; i := !i + 1 }; !l",
        &format!("{}nil{}", "cons(1, ".repeat(50_000), ")".repeat(50_000)),
    );
}

#[test]
fn printing_keeps_to_the_time_limit() {
    let mut options = options();
    options.limits.time = Some(Duration::from_millis(50));
    let program =
        "let twice = fn n, v => { if n == 0 { v } else { twice(n - 1, v :: v) } }; twice(99, 0)";
    let mut console = Capture::with_limit(usize::MAX);
    let result = run(&Source::text("", program), &options, Input::default(), &mut console).result;
    assert!(matches!(result, Err(Error::Limit(_))));
}

#[test]
fn a_session_gives_values_and_shares_no_names() {
    let (mut session, mut console) = (Session::new(options()), Capture::default());
    let value = session.eval("let a = 1; box (a < 2)", &mut console).unwrap().unwrap();
    let View::Box(content) = session.view(&value) else { panic!("not a box") };
    assert!(matches!(session.view(&content), View::Bool(true)));
    assert!(session.eval("a", &mut console).is_err());
    assert_eq!(console.reports.len(), 1, "the error needs no warning before it");
}

#[test]
fn undefined_symbol() {
    insta::assert_snapshot!(reports(&[
        "let total = 1;\ntotl + 1",
        "let peek = fn u => { later };\nlet early = peek(0);\nlet later = 1;\nearly",
    ]));
}

#[test]
fn type_error() {
    insta::assert_snapshot!(reports(&[
        "let count = box 1;\nlet next = fn n => { n + 1 };\nprintln next(count)",
        "println 1 + 2",
        "let n = 3;\nwhile n { n := n - 1 }",
        "let n = 3;\nn := 4",
        "let done = false;\n!done",
        "let xs = 1 :: nil;\nxs == nil",
        "let a = 1;\nlet b = \"1\";\na ~= b",
    ]));
}

#[test]
fn app_error_and_match_error() {
    insta::assert_snapshot!(reports(&[
        "let add = fn a, b => { a + b };\nadd(1, 2, 3)",
        "let xs = box nil;\nmatch xs { nil -> 0 | h :: t -> h }",
    ]));
}

#[test]
fn errors_in_lazy_cells() {
    insta::assert_snapshot!(reports(&[
        "let s = 1 :? 6 / 0;\nmatch s { nil -> 0 | h :: t -> h }",
        "let rest = fn l => { match l { nil -> nil | h :: t -> t } };\nlet s = 1 :? rest(s);\nrest(s)",
    ]));
}

#[test]
fn step_limit() {
    let mut options = options();
    options.limits.steps = Some(1000);
    insta::assert_snapshot!(crate::reports("test.l0", &options, &["println 1;\nwhile true { 0 }"]));
}
