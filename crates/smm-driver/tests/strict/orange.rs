use smm_driver::{Capture, Language, Notation, Options, Source, convert};

use crate::support::{check_with, drawn};

fn options() -> Options {
    crate::options(Language::Orange)
}

#[track_caller]
fn check(program: &str, expected: &str) {
    check_with(&options(), program, expected);
}

/// `body` in the scope of `count` functions, each of which holds all those before it.
fn after_functions(count: usize, body: &str) -> String {
    let openings: String = (0..count).map(|index| format!("((lambda (f{index}) ")).collect();
    openings + body + &") (lambda (x) x))".repeat(count)
}

#[test]
fn a_closure_shows_the_innermost_binding_of_each_name() {
    check(
        "((lambda (b a) ((lambda (b B) (lambda () 0)) -1 (lambda (c) c))) 1 '(#t))",
        r#"Closure [] (fromList [("B",Closure ["c"] (fromList [("a",Pair T Empty),("b",Num 1)]) (Var "c")),("a",Pair T Empty),("b",Num (-1))]) (Literal (Num 0))"#,
    );
    check(
        "(cons (lambda (é) 1) -1)",
        r#"Pair (Closure ["\233"] (fromList []) (Literal (Num 1))) (Num (-1))"#,
    );
}

#[test]
fn closures_are_compared_by_their_bindings_however_these_were_made() {
    let both = |a: &str, b: &str| format!("(equal? {a} {b})");
    let plain = "((lambda (a b) (lambda () 0)) 1 2)";
    check(&both(plain, "((lambda (b a) ((lambda (a) (lambda () 0)) 1)) 2 9)"), "T");
    check(&both(plain, "((lambda (a b) (lambda () 0)) 1 3)"), "F");
    check(&both(plain, "((lambda (a c) (lambda () 0)) 1 2)"), "F");
    check(&both(plain, "((lambda (a b) (lambda () 1)) 1 2)"), "F");
    check(&both(plain, "((lambda (a b) (lambda (c) 0)) 1 2)"), "F");
    check(
        &both(
            &format!("(cons {plain} 99999999999999999999)"),
            &format!("(cons {plain} 99999999999999999999)"),
        ),
        "T",
    );
}

#[test]
fn closures_that_hold_one_another_are_compared_quickly() {
    check(&format!("(equal? {0} {0})", after_functions(100, "f99")), "T");
}

#[test]
fn deep_programs_and_data_work() {
    check(&after_functions(5000, "(f0 1)"), "Num 1");
    let list =
        "((lambda (f) (f f 50000)) (lambda (f n) (if (equal? n 0) '() (cons #t (f f (+ n -1))))))";
    check(&format!("(equal? {list} {list})"), "T");
    check(list, &format!("{}Pair T Empty{}", "Pair T (".repeat(49_999), ")".repeat(49_999)));
}

#[test]
fn the_course_wraps_literals_in_closures_too() {
    let mut options = options();
    options.course = true;
    check_with(
        &options,
        "(* 4294967296 4294967296) (lambda () 18446744073709551615)",
        "Num 0\nClosure [] (fromList []) (Literal (Num (-1)))",
    );
}

#[test]
fn a_malformed_expression_stops_everything() {
    check("1 (car)", "SyntaxError: malformed car");
}

#[test]
fn the_eight_errors() {
    let programs = [
        "Literal (Pair T (Error \"Plus\"))",
        "(+ 1 #t)\n(* '(1) 2)",
        "(car 1)\n(cdr '())",
        "((lambda (count) cuont) 1)\n(cons + 1)",
        "(lambda (a b a) a)",
        "(1 2)\n((lambda (f) (f 1 2))\n (lambda (x) x))",
    ];
    insta::assert_snapshot!(crate::reports("test.orange", &options(), &programs));
}

#[test]
fn conversion_writes_all_or_nothing() {
    let mut console = Capture::default();
    let source = Source::text("test.orange", "Literal T\nLambda [\"car\"] (Literal (Error \"x\"))");
    assert!(convert(&source, Notation::Racket, &mut console).is_err());
    assert_eq!(console.output, "");
    insta::assert_snapshot!(drawn(&console));
}
