//! A snapshot of each report of the resolver and of a run.

use smm_driver::{Capture, Options, Phase, Session, Source, dump};

use crate::support::{course, drawn, options, run_both_ways, with};

fn reports_with(options: &Options, programs: &[&str]) -> String {
    let report =
        |program: &&str| drawn(&run_both_ways(&Source::text("test.smm", *program), options, "").1);
    programs.iter().map(report).collect::<Vec<_>>().join("\n")
}

/// One test for each group of programs, whose reports are its snapshot.
macro_rules! reports {
    ($($name:ident $(under $options:expr)? => [$($program:expr),* $(,)?])*) => {$(
        #[test]
        fn $name() {
            let options = None$(.or(Some($options)))?.unwrap_or_else(options);
            let reports = reports_with(&options, &[$($program),*]);
            insta::assert_snapshot!(reports);
        }
    )*};
}

reports! {
    undefined_symbol => [
        "(def (area width) (* widht 2))\n(area 3)",
        "(val count (lambda (n) (count n)) 0)",
        "(class (Box content))\n(def (f n) (list n-1 content))",
        "(def (f) later)\n(val later 1)",
        "(class (Pair x y) (lambda () (list (pair 1 2) (Leaf) and)))",
    ]
    names_past_their_scope => [
        "(def (f x) (println x) (+ x 1))\n(f 2)",
        "(lambda () (+ (val n 1 n) n))",
        "(class (Box v) 0)\n(lambda () (Box 1))",
        "(def (f n) n)\n(def (g m) n)",
    ]
    symbols_that_were_not_meant_as_names => ["(lambda (a) (list -1.5 – // #\\a ` a, {a}))"]
    names_from_other_lisps => [
        "(define (square x) (* x x))",
        "(lambda () (let ((x 1)) x))",
        "(lambda (_) (if #t (display _) #f))",
    ]
    additions_under_the_course under course() => ["(< 1 2)", "(lambda () (cond (map 1)))"]
    deferred_syntax_errors under course() => ["(val x (if 1 2)\n  (+ x 1))"]
    repeated_parameter => ["((lambda (a b a) a) 1 2 3)"]
    class_arity_mismatch => [
        "(class (Pair x y))\n(Pair 1)",
        "(class (Pair x y))\n(def (first p) (case p ((Pair a) a)))",
        "(class (Pair x y))\n(map Pair '(1))",
    ]
    field_error => [
        "(class (Pair x y)\n  (val p (Pair 1 2)\n    (val n (sel p z)\n      (+ n 1))))",
        "(class (Node left right))\n(sel (Node 1 2) rihgt)",
    ]
    sel_error => ["(sel (+ 1 2) x)", "(class (Nil))\n(sel Nil x)", "(sel '(1 2) head)"]
    match_error => [
        "(class (Leaf))\n(class (Node left right))\n(def (size t)\n  (case t\n    ((Leaf) 0)))\n(size (Node 1 2))",
        "(class (Nil))\n(case Nil ((Nil) 0))",
        "(class (A))\n(def old (A))\n(class (A))\n(case old ((A) 0))",
        "(match (range 0 0) ((cons h t) h))",
        "(match 3 (nil 0))",
        "(cond ((< 2 1) 'less))",
    ]
    fun_arity_mismatch => [
        "(def (area width height) (* width height))\n(area 3)",
        "(+ 1 2 3)",
        "(- 5)",
        "(car)",
        "(foldl (lambda (x) x) 0 '(1))",
    ]
    app_error => ["(1 + 2)", "(car (1 2 3))", "(map '(1 2) (range 0 1))"]
    type_error => [
        "(+ \"total: \" 3)",
        "(def (last xs) (if (null? (cdr xs)) (car xs) (last (cdr xs))))\n(last nil)",
        "(cons 1 2)",
        "(def (two) 2)\n(* two 3)",
        "(substring \"abc\" 2 5)",
        "(def (twice f x) (f x x))\n(twice - 'a)",
    ]
    errors_in_the_prelude => [
        "(def evens (filter even? '(2 a)))\n(length evens)",
        "(def xs (map abs (lcons 1 2)))\n(cdr xs)",
        "(nth 5 (list 1 2))",
        "(take (from 0) 3)",
        "(sum '(1 two))",
        "(map length '((1) 2))",
    ]
    user_error => ["(def (check n) (if (< n 0) (error (list 'negative n)) n))\n(+ 1 (check -2))"]
    infinite_loop => ["(def x (+ x 1) x)", "(def a (+ b 1))\n(def b (* a 2))\na", "(def xs (map abs xs))\nxs"]
    chains_of_demand => [
        "(class (Box v))\n(Box (/ 1 0))",
        "(def a (lcons (/ 1 0) nil))\n(= a a)",
        "(def (count n acc)\n  (if n (count (- n 1) (+ acc 1))\n      acc))\n(count 5000\n       (/ 1 0))",
        "(val a (/ 1 0)\n(val b (+ a 1)\n(val c (+ b 1)\n(val d (+ c 1)\n(val e (+ d 1)\ne)))))",
    ]
    step_limit under with(|it| it.limits.steps = Some(1000)) => ["(def (spin) (spin))\n(spin)"]
    memory_limit under with(|it| it.limits.memory = 8 << 20) => [
        "(def (grow s) (do s (grow (+ s s))))\n(grow \"ab\")",
    ]
    print_limit under with(|it| it.print_limit = Some(4)) => ["(from 0)"]
}

#[test]
fn a_session_warns_only_of_what_will_not_run_at_once() {
    let (mut session, mut console) = (Session::new(options()), Capture::default());
    session.run(&Source::text("typed", "(def (f) (g))"), &mut console).unwrap();
    session.run(&Source::text("typed", "lenght"), &mut console).unwrap_err();
    insta::assert_snapshot!(drawn(&console));
}

#[test]
fn a_session_warns_once_of_a_definition_that_comes_too_late() {
    let (mut session, mut console) = (Session::new(options()), Capture::default());
    let entries = [
        "(def (even? n) (if n (odd? (- n 1)) 'yes))",
        "(abs 1)",
        "(def (abs n) n)",
        "(def (odd? n) (if n (even? (- n 1)) 'no))",
        "(def (odd? n) 0)",
    ];
    for entry in entries {
        session.run(&Source::text("typed", entry), &mut console).unwrap();
    }
    insta::assert_snapshot!(drawn(&console));
}

#[test]
fn core_is_dumped_without_the_library() {
    let source =
        Source::text("test.smm", "(class (P x)) (def (get p) (sel p x)) (get (P (abs 1)))");
    let mut console = Capture::default();
    dump(Phase::Core, &source, &with(|it| it.optimize = false), &mut console).unwrap();
    insta::assert_snapshot!(console.output);
}
