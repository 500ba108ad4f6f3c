//! That the advice for a mistake leads to its cure.

use smm_driver::{Capture, Input, Language, Options, Source, run};

use crate::support::{course, options, with};

/// The help of the program's first report.
fn help(options: &Options, program: &str) -> String {
    let mut console = Capture::default();
    run(&Source::text("test", program), options, Input::default(), &mut console);
    console.reports[0].diagnostic().help.join("\n")
}

#[track_caller]
fn check(options: &Options, cure: &str, programs: &[&str]) {
    for program in programs {
        let help = help(options, program);
        assert!(help.contains(cure), "{program}: {help}");
    }
}

#[test]
fn a_list_in_a_case_leads_to_match() {
    let programs =
        ["((cons h t) h)", "((Cons h t) h)", "((Nil) 0)", "((h : t) h)", "(() 0)", "(nil 0)"]
            .map(|branch| format!("(case '(1) {branch})"));
    let programs = programs.each_ref().map(String::as_str);
    check(&options(), "(match xs", &programs);
    check(&course(), "car and cdr", &programs);
    check(&options(), "did you mean cons?", &["(Cons 1 nil)"]);
    check(&options(), "declare it", &["(case 1 ((Max a) a))"]);
}

#[test]
fn only_a_plausible_name_is_suggested() {
    for name in ["ord", "xor", "od", "add", "sub", "cat"] {
        assert!(!help(&options(), &format!("({name} 1)")).contains("did you mean"), "{name}");
    }
    check(&options(), "(all? p xs)", &["andmap", "all", "every?"]);
    check(&options(), "did you mean zip-with?", &["zipWith"]);
}

#[test]
fn a_local_declaration_below_is_pointed_out() {
    let programs = [
        "(def (ev n) (od n) (def (od n) (ev n) 0))",
        "(lambda () (val a (P 1) (val b 2 (class (P x) a))))",
    ];
    check(&options(), "move this local declaration up", &programs);
}

#[test]
fn another_composition_is_named() {
    let programs = ["(val caf\u{e9} 1 cafe\u{301})", "(class (P e\u{301})) (sel (P 1) \u{e9})"];
    check(&options(), "Unicode composition", &programs);
    let orange = with(|it| it.language = Language::Orange);
    check(&orange, "Unicode composition", &["(lambda (\u{e9}) e\u{301})"]);
}

#[test]
fn strings_and_lists_lead_to_each_others_functions() {
    for (program, cure) in [
        ("(length \"abc\")", "string-length"),
        ("(car \"abc\")", "substring"),
        ("(reverse \"abc\")", "split"),
        ("(string-length '(1))", "(length xs)"),
        ("(+ '(1) '(2))", "append"),
        ("(length empty-dict)", "dict-size"),
        ("(map abs (array nil))", "array-items"),
    ] {
        check(&options(), cure, &[program]);
    }
}

#[test]
fn another_language_leads_to_its_flag() {
    check(&options(), "--lang l1", &["let x = 1; x", "println 1;;", "let f = fn n => { (n };"]);
    check(&options(), "--lang orange", &["Plus (Literal (Num 1)) (Var \"x\")"]);
    check(&with(|it| it.language = Language::L1), "--lang scheme", &["(def x 1) x"]);
}

#[test]
fn an_endless_strict_list_leads_to_a_lazy_one() {
    let l1 = with(|it| (it.language, it.limits.steps) = (Language::L1, Some(10_000)));
    check(&l1, ":?", &["let from = fn n => { n :: from(n + 1) }; from(0)"]);
    assert!(!help(&l1, "let f = fn n => { 1 + f(n) }; 0 :: f(0)").contains(":?"));
}
