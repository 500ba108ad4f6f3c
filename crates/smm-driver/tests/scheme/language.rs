//! The corners of the language that the conformance cases leave out.

use smm_driver::{Source, Strategy};

use crate::support::{check, check_with, course, options, run_both_ways, under, with};

#[test]
fn built_ins_and_classes_are_functions_that_equal_only_themselves() {
    check("(list (= car car) (= car cdr) (= + (val f + f)) (= map map))", "(1 0 1 1)");
    check(
        "(class (A) (class (B) (list (= A A) (= A B) (function? A) (object? (A)))))",
        "(1 0 1 1)",
    );
    check("(def (make) (lambda () 1)) (= (make) (make))", "0");
}

#[test]
fn a_built_in_that_is_passed_behaves_as_when_it_is_called() {
    check("(val f list (list (f) (f (do (print 1) 2) (do (print 3) 4))))", "13\n(() (2 4))");
    check("(val f car (f (print 1) 2))", "FunArityMismatch: wrong number of arguments");
    check("(val f + (f nil (/ 1 0)))", "DivisionByZero: division by zero");
    check("(val f error (f '(a 1)))", "UserError: (a 1)");
    check("(class (P x) (val f P (f 1 2)))", "ClassArityMismatch: wrong arity for class P");
    check("(nil)", "AppError: application of a non-function: ()");
}

#[test]
fn tests_of_kind() {
    let kinds = "(class (A)) (def (kinds v) (map (lambda (p) (p v))
        (list int? string? symbol? list? object? function? null? not)))";
    check(&format!("{kinds} (kinds 0)"), "(1 0 0 0 0 0 0 1)");
    check(&format!("{kinds} (kinds \"\") (kinds 'a)"), "(0 1 0 0 0 0 0 0)\n(0 0 1 0 0 0 0 0)");
    check(&format!("{kinds} (kinds nil) (kinds (A))"), "(0 0 0 1 0 0 1 0)\n(0 0 0 0 1 0 0 0)");
    check(&format!("{kinds} (kinds A)"), "(0 0 0 0 0 1 0 0)");
}

#[test]
fn strings() {
    check(
        r#"(list (< "a" "b") (>= "a" "b") (show '(1 "x")) (parse-int "-12"))"#,
        "(1 0 (1 x) -12)",
    );
    check(r#"(split "a,,b" ",") (split "añ" "")"#, "(a  b)\n(a ñ)");
    check(r#"(val s (show 1) (list (+ s "a") (+ s "b") s))"#, "(1a 1b 1)");
}

#[test]
fn the_first_matching_branch_wins() {
    check("(class (A x) (case (A 1) ((A x) x) ((A y) 2)))", "1");
    check("(class (A x y) (case (A 1 2) ((A v v) v)))", "2");
    check("(class (A) (case 1 ((B) 2)))", "MatchError: match error on: 1");
    check("(match nil ((cons h t) 1))", "MatchError: match error on: nil");
    check("(match (lcons (/ 1 0) 2) (nil 1))", "MatchError: match error on: (lcons (/ 1 0) 2)");
}

#[test]
fn messages_evaluate_nothing() {
    check(
        "(class (P x y) (val p (P (+ 1 1) (+ 2 2)) (do (sel p y) (p))))",
        "AppError: application of a non-function: (P _ 4)",
    );
    check("(sel (map abs '(1)) x)", "SelError: selection from a non-object: (_ . _)");
    check(
        "(def xs (lcons 1 xs) (do (cdr xs) (xs)))",
        "AppError: application of a non-function: (1 ...)",
    );
}

#[test]
fn a_message_is_the_same_after_a_long_run() {
    check(
        "(def (spin n) (if n (spin (- n 1)) 0)) (val n (spin 1100000) (do n ((lcons (+ n 1) nil))))",
        "AppError: application of a non-function: (_)",
    );
}

#[test]
fn a_cycle_names_its_bindings() {
    check("(def a (+ b 1)) (def b (* a 2)) a", "InfiniteLoop: a value needs itself: a → b → a");
    check("(def x x x)", "InfiniteLoop: a value needs itself: x → x");
    check(
        "(def xs (lcons 1 (cdr xs)) (cdr xs))",
        "InfiniteLoop: a value needs itself: (cdr xs) → (cdr xs)",
    );
}

#[test]
fn top_level_scope() {
    check("(def (f) (g)) (def (g) 1) (def (g) 2) (f) (g)", "1\n2");
    check("(val x 1) (val x (+ x 1)) x", "2");
    check("(val x (+ x 1)) (def x 5) (def (f) x) (f)", "5");
    check("(map 1) (def (map x) 'mine)", "mine");
    check("(def (empty? x) 1) (def (car x) 1) (take 2 '(7 8))", "(7 8)");
    check("(val _ (print 1)) (def _ 2) 3", "3");
}

#[test]
fn by_name_everything_but_a_lazy_cell_is_evaluated_at_each_use() {
    let name = under(Strategy::Name);
    check_with(&name, "(def x (do (print 0) 1) ((lambda (y) (+ y y)) x))", "00\n2");
    check_with(
        &name,
        "(class (A x) (val a (A (do (print 0) 1)) (+ (sel a x) (sel a x))))",
        "00\n2",
    );
    check_with(&name, "(val x (print 0) (match (lcons x 1) ((cons h t) (do h h t))))", "0\n1");
    check_with(&name, "(sum (sort (range 0 2000)))", "1999000");
}

#[test]
fn by_value_only_def_and_lazy_cells_wait() {
    let value = under(Strategy::Value);
    check_with(&value, "1 (val x (print 2)) (def y (print 0)) 3", "1\n2\n3");
    check_with(&value, "(def x (print 1) ((lambda (y) 2) x))", "1\n2");
    check_with(&value, "(class (A x) (null? (A (/ 1 0))))", "DivisionByZero: division by zero");
    check_with(&value, "((lambda () 1) (print 2))", "FunArityMismatch: wrong number of arguments");
    check_with(&value, "(take 2 (lcons 1 (lcons 2 (/ 1 0))))", "(1 2)");
}

#[test]
fn the_course_dialect() {
    let course = course();
    check_with(&course, "(/ -2147483648 -1)", "-2147483648");
    check_with(&course, "((lambda (f a) (f a a)) + 2147483647)", "-2");
    check_with(&course, "((lambda (a) (+ a a)) \"x\")", "xx");
    check_with(
        &course,
        "(def f (lambda () 1) (cons (= f f) (val g f (cons (= g g) nil))))",
        "(0 1)",
    );
    check_with(&course, "(class (A x) ((A 1)))", "AppError: application of a non-function: (A _)");
    check_with(&course, "(class (A) (cons (A) nil))", "((A))");
}

#[test]
fn arguments_and_input() {
    let with_args = with(|options| options.args = vec!["a b".into(), "2".into()]);
    check_with(&with_args, "(map string-length args)", "(3 1)");
    let source = Source::text(
        "test.smm",
        "(length input-lines) (nth 1 input-lines) (car (nth 0 input-lines))",
    );
    assert_eq!(
        run_both_ways(&source, &options(), "x\ny").0,
        "2\ny\nTypeError: car needs a list that is not empty, but got the string \"x\""
    );
}

#[test]
fn wide_and_deep_programs_run() {
    let numbers: String = (0..20_000).map(|n| format!("(- {n} 1) ")).collect();
    check(&format!("(sum (list {numbers})) (do {numbers}) (and 1 (+ 2 3))"), "199970000\n19998\n5");
    let vals = "(val x (+ x 1) ".repeat(15_000);
    check(&format!("(val x 0 {vals} x{}", ")".repeat(15_001)), "15000");
    let parameters: String = (0..1000).map(|n| format!("p{n} ")).collect();
    check(&format!("((lambda ({parameters}) p999) {})", "7 ".repeat(1000)), "7");
}
