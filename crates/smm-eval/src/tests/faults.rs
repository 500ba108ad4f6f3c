//! Faults, limits, and what is left after one.

use std::time::Duration;

use super::{Rig, check, every_way, limited, native, stressed};
use crate::{Activity, Cause, Limit, Limits, Settings};

fn backtrace(text: &str) -> (Cause, Vec<String>) {
    let mut rig = Rig::new(text, Settings::default());
    let fault = rig.run("main").unwrap_err();
    let describe = |activity: &Activity| match *activity {
        Activity::Call(site) => format!("call {}", rig.notation.source(site)),
        Activity::Demand { suspended, demanded } => {
            format!("{} for {}", rig.notation.source(suspended), rig.notation.source(demanded))
        }
        Activity::Omitted(count) => format!("{count} more"),
    };
    (fault.cause, fault.backtrace.iter().map(describe).collect())
}

#[test]
fn a_fault_has_its_place_and_operands() {
    check("", "(- 1 nil)", "a primitive got a wrong value at (- 1 nil) [1 nil]");
    check("", "(if (> nil 1) 1 2)", "a primitive got a wrong value at (> nil 1) [nil 1]");
    check("", "!(get cons 0 7)", "no such field at (get cons 0 7) [7]");
    check("", "(7)", "a call of something that is not a function at (7) [7]");
    check("", "(raise 1 ~2)", "the program raised an error at (raise 1 ~2) [1 _]");
}

#[test]
fn a_backtrace_says_who_demanded_what() {
    let text =
        "(def f (fn (x) (+ !x 1))) (def main (fn () (- (f ~(= (cell ~(raise)) (cell 1))) 1)))";
    let expected = [
        "~(raise) for (= (cell ~(raise)) (cell 1))",
        "~(= (cell ~(raise)) (cell 1)) for !x",
        "call (f ~(= (cell ~(raise)) (cell 1)))",
    ];
    assert_eq!(backtrace(text).1, expected);
}

#[test]
fn a_cycle_ends_at_the_suspension_demanded_again() {
    let (cause, entries) = backtrace("(def a ~!b) (def b ~!c) (def c ~!b) (def main (fn () !a))");
    assert!(matches!(cause, Cause::Cycle { length: 2 }), "{cause:?}");
    assert_eq!(entries, ["~!b for !c", "~!c for !b", "~!b for !a"]);
}

#[test]
fn a_deep_backtrace_keeps_both_ends() {
    let text =
        "(def f (fn (n) (if n (+ (f (- n 1)) 1) (raise)))) (def main (fn () (+ (f 5000) 1)))";
    let entries = backtrace(text).1;
    assert_eq!((&*entries[256], &*entries[512]), ("4489 more", "call (f 5000)"));
}

#[test]
fn a_failed_suspension_fails_the_same_way_again() {
    let text = "(def a ~(+ 1 !b)) (def b ~(do (print 1) (/ 7 0))) (def main (fn () !a))";
    let mut rig = Rig::new(text, stressed());
    for _ in 0..3 {
        assert_eq!(rig.outcome("main"), "division by zero at (/ 7 0) [7 0]");
    }
    assert_eq!(rig.host.log, ["1"]);
}

#[test]
fn an_interrupted_suspension_carries_on() {
    let text = "(def down (fn (n) (if n (let c (cell n) (+ !~(down (- n 1)) (get cell 0 c)))
                                      (do (print 0) (print 1) 0))))
                (def total ~(down 300)) (def main (fn () !total))";
    for settings in every_way() {
        let mut rig = Rig::new(text, settings);
        assert!(matches!(rig.run("main").unwrap_err().cause, Cause::Interrupted));
        assert_eq!(rig.outcome("main"), "45150");
        assert_eq!(rig.host.log, ["0", "1"]);
    }
}

#[test]
fn the_step_limit_is_exact() {
    let text = "(def f (fn (n) (if n (f (- n 1)) 7))) (def main (fn () (f 40000)))";
    for settings in [Settings::default(), native()] {
        let run = |steps| {
            let limits = Limits { steps: Some(steps), ..Limits::default() };
            Rig::new(text, Settings { limits, ..settings.clone() }).run("main")
        };
        assert_eq!(run(40_002).unwrap(), "7");
        assert!(matches!(run(40_001).unwrap_err().cause, Cause::Limit(Limit::Steps(40_001))));
    }
}

#[test]
fn comparing_cyclic_data_runs_out_of_time() {
    let text = "(def ring ~(cons 1 ring)) (def main (fn () (= !ring !ring)))";
    let time = Some(Duration::from_millis(5));
    let outcome = Rig::new(text, limited(Limits { time, ..Limits::default() })).outcome("main");
    assert_eq!(outcome, "the time limit of 5ms was reached at (= !ring !ring) []");
}

#[test]
fn every_kind_of_growth_meets_the_memory_limit() {
    for (step, seed) in [
        ("(+ 1 (f x))", "0"),
        ("(f (cons 1 x))", "0"),
        ("(f (+ x x))", "\"ab\""),
        ("(f (* x x))", "3"),
    ] {
        let text = format!(
            "(def f (fn (x) {step})) (def v ~(f {seed})) (def main (fn () !v)) (def main2 (fn () (cell 1)))"
        );
        let mut rig = Rig::new(&text, limited(Limits { memory: 1 << 19, ..Limits::default() }));
        for _ in 0..2 {
            let cause = rig.run("main").unwrap_err().cause;
            assert!(matches!(cause, Cause::Limit(Limit::Memory(_))), "{step}: {cause}");
        }
        assert_eq!(rig.outcome("main2"), "(cell 1)", "{step}");
    }
}
