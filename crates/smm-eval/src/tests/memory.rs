//! What the collector keeps, and what it lets go of.

use super::{Rig, check};
use crate::{Cause, Limit, Limits, Settings};

const STREAMS: &str = "
    (def from (fn (n) (cons n ~(from (+ n 1)))))
    (def at (fn (n xs) (if n (at (- n 1) !(get cons 1 xs)) (get cons 0 xs))))";

/// Runs in a heap much smaller than the 300,000 cells that these tests walk.
fn in_small_heap(text: &str, single_use: bool) -> Rig {
    let limits = Limits { memory: 1 << 20, ..Limits::default() };
    Rig::new(&format!("{STREAMS} {text}"), Settings { limits, single_use, ..Settings::default() })
}

#[test]
fn frames_suspensions_and_closures_let_go_of_what_they_do_not_need() {
    for body in [
        "(let xs (from 0) (+ (at 300000 xs) 0))",
        "(let xs (from 0) !~(at 300000 xs))",
        "(let xs (from 0) (let f (fn () 0) (+ (at 300000 xs) (f))))",
        "(let xs (from 0) (if xs (+ (at 300000 xs) 0) xs))",
    ] {
        let mut rig = in_small_heap(&format!("(def main (fn () {body}))"), false);
        assert_eq!(rig.outcome("main"), "300000", "{body}");
    }
}

#[test]
fn a_global_lives_as_long_as_code_to_come_mentions_it() {
    let text = "(def xs ~(from 0)) (def main (fn () (+ (at 300000 !xs) 0)))";
    assert_eq!(in_small_heap(text, true).outcome("main"), "300000");

    let needed_later = format!("{text} (def first (fn () ~!xs)) (def main2 (fn () (first)))");
    for mut rig in [in_small_heap(text, false), in_small_heap(&needed_later, true)] {
        assert!(matches!(rig.run("main").unwrap_err().cause, Cause::Limit(Limit::Memory(_))));
    }
}

#[test]
fn cycles_and_strings_are_collected() {
    let text =
        "(def spin (fn (n) (if n (rec (ring) ~(cons (text n) ring) (do !ring (spin (- n 1)))) 0)))
                (def main (fn () (spin 100000)))";
    assert_eq!(in_small_heap(text, false).outcome("main"), "0");
}

#[test]
fn an_old_cell_keeps_a_young_value_alive() {
    let fill =
        "(def fill (fn (n c) (if n (do (store c (cons n (get cell 0 c))) (fill (- n 1) c)) c)))";
    check(fill, "(fill 3 (cell nil))", "(cell (cons 1 (cons 2 (cons 3 nil))))");
}

#[test]
fn a_deep_stack_keeps_its_values() {
    let sum = "(def sum (fn (n) (if n (let c (cell n) (let rest (sum (- n 1)) (+ (get cell 0 (cell rest)) (get cell 0 c)))) 0)))";
    check(sum, "(sum 2000)", "2001000");
    let mut rig = Rig::new(&format!("{sum} (def main (fn () (sum 300000)))"), Settings::default());
    assert_eq!(rig.outcome("main"), "45000150000");
}

#[test]
fn long_chains_are_forced_and_compared_without_recursion() {
    let text = "(def chain (fn (n x) (if n (chain (- n 1) ~(+ !x 1)) !x)))
                (def nest (fn (n x) (if n (nest (- n 1) (cons x nil)) x)))
                (def main (fn () (cons (chain 200000 0) (= (nest 200000 1) (nest 200000 1)))))";
    assert_eq!(Rig::new(text, Settings::default()).outcome("main"), "(cons 200000 1)");
}
