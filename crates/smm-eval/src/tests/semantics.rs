//! What the forms of core mean.

use super::{Rig, check, stressed};
use crate::Settings;

#[test]
fn integers_grow_and_shrink_back() {
    check("", "(* 4611686018427387903 2)", "9223372036854775806");
    check("", "(= (- (+ 4611686018427387903 1) 4611686018427387903) 1)", "1");
    check("", "(/ -4611686018427387904 -1)", "4611686018427387904");
}

#[test]
fn comparisons_agree_as_jumps_and_as_values() {
    for (a, b) in [("1", "2"), ("1", "99999999999999999999"), ("\"a\"", "\"b\"")] {
        for (test, expected) in
            [("<", "100"), ("<=", "110"), (">", "001"), (">=", "011"), ("=", "010")]
        {
            for ((a, b), expected) in [(a, b), (a, a), (b, a)].into_iter().zip(expected.chars()) {
                let (test, expected) = (format!("({test} {a} {b})"), expected.to_string());
                check("", &test, &expected);
                check("", &format!("(if {test} 1 0)"), &expected);
                check("", &format!("(if (if {test} 0 1) 0 1)"), &expected);
            }
        }
    }
}

#[test]
fn a_suspension_runs_once_and_one_by_name_each_time() {
    let text = "(def main (fn () (let a ~(print 1) (let b (by-name (print 2)) (do !b !a !b !a)))))";
    let mut rig = Rig::new(text, stressed());
    rig.run("main").unwrap();
    assert_eq!(rig.host.log, ["2", "1", "2"]);
}

#[test]
fn wide_calls_closures_and_data_keep_their_order() {
    let definitions = "(data Six a b c d e f)
        (def turn (fn (n a b c d e f) (if n (turn (- n 1) b c d e f a) (fn () !~(Six a b c d e f)))))";
    check(definitions, "((turn 2 1 2 3 4 5 6))", "(Six 3 4 5 6 1 2)");
    check(definitions, "(switch ((turn 0 1 2 3 4 5 6)) (((Six a b c d e f) (- f e))) 0)", "1");
}

#[test]
fn a_switch_chooses_by_table_as_by_chain() {
    let definitions = "(data A x) (data B) (data C x y) (data D y)
        (def pick (fn (v) (switch v (((A x) x) ((B) 2) ((C x y) y)) 0)))";
    for (value, expected) in [
        ("(A 1)", "1"),
        ("B", "2"),
        ("(C 0 3)", "3"),
        ("(D 4)", "0"),
        ("nil", "0"),
        ("7", "0"),
        ("\"s\"", "0"),
        ("pick", "0"),
    ] {
        check(definitions, &format!("(pick {value})"), expected);
    }
    check(definitions, "(+ (sel y (C 1 2)) (sel y (D 10)))", "12");
}

#[test]
fn recursive_bindings_see_one_another() {
    check(
        "",
        "(rec (a b) ~(cons 1 b) ~(cons 2 a) (get cons 0 !(get cons 1 !(get cons 1 !b))))",
        "2",
    );
}

#[test]
fn equality_forces_up_to_the_first_difference() {
    check("", "(= (cons ~1 ~(cons 2 ~(raise))) (cons 1 (cons ~3 ~(raise))))", "0");
    check("", "(= (cons \"a\" nil) (cons ~\"a\" ~nil))", "1");
    check("", "(let x (cons ~(/ 1 0) nil) (= x x))", "division by zero at (/ 1 0) [1 0]");
    check("(def make (fn () (fn () 1)))", "(cons (= make make) (= (make) (make)))", "(cons 1 0)");
}

#[test]
fn a_variadic_function_gets_a_list() {
    check("", "(let k 9 ((fn* xs (cons k xs)) 1 ~2))", "(cons 9 (cons 1 (cons _ nil)))");
}

#[test]
fn splitting_gives_a_list_of_strings() {
    check("", "(split \"a,,é\" \",\")", r#"(cons "a" (cons "" (cons "é" nil)))"#);
}

#[test]
fn an_observer_hears_of_reuse_even_after_a_collection() {
    let text = "(def g ~1) (def main (fn () (let a ~!g (let unused ~2 (do !a (cell 0) !a)))))";
    let mut rig = Rig::new(text, Settings { observed: true, ..stressed() });
    rig.run("main").unwrap();
    assert_eq!(
        rig.host.log.join(" "),
        "Suspended#0 Suspended#1 Suspended#2 Forced#1 Forced#0 Evaluated#0 Evaluated#1 Reused#1"
    );
}

/// In a threaded build, a handler that called the next instead of jumping would use up the stack.
#[test]
fn the_loop_takes_no_native_stack() {
    let text = "(data A x) (data B) (data C x y z w v)
        (def pick (fn (v) (switch v (((A x) !x) ((B) 2) ((C x y z w v) v)) 0)))
        (def spin (fn (n c) (if (< 0 n)
            (rec (f) (fn (a) (if (= a a) (sel x (A (* a 2))) f))
              (do (store c (rem (+ (pick (A ~(f n))) (pick (C 1 2 3 4 (/ n 2)))) 7))
                  (switch (int! (get cell 0 c)) (((cons h t) h)) (if (int? n) (>= n n) (<= n 1)))
                  (= (cons n nil) (cons n nil))
                  (spin (- n 1) c)))
            (get cell 0 c))))
        (def main (fn () (spin 20000 (cell 0))))";
    let mut rig = Rig::new(text, Settings::default());
    let small_stack = std::thread::Builder::new().stack_size(64 << 10);
    assert_eq!(small_stack.spawn(move || rig.outcome("main")).unwrap().join().unwrap(), "2");
}
