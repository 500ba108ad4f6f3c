//! The native tier. The other tests also run all their programs on it.

use std::time::Duration;

use super::{Rig, native};
use crate::{Cause, Limit, Limits, NativeCode, Settings};

const COUNT: &str = "(def count (fn (n a) (if n (count (- n 1) (+ a n)) a)))";

fn pieces(steps: u32, settings: Settings) -> u64 {
    let mut rig = Rig::new(&format!("{COUNT} (def main (fn () (count {steps} 0)))"), settings);
    assert_eq!(rig.outcome("main"), (u64::from(steps) * u64::from(steps + 1) / 2).to_string());
    rig.machine.stats().native_pieces
}

#[test]
fn only_hot_code_is_compiled() {
    assert_eq!(pieces(10_000, Settings::default()), 0);
    // The loop, and perhaps the way into it.
    assert!(matches!(pieces(2_000_000, Settings::default()), 1 | 2));
    assert_eq!(
        pieces(2_000_000, Settings { native_code: NativeCode::Never, ..Settings::default() }),
        0
    );
    assert_eq!(pieces(10, Settings { observed: true, ..native() }), 0);
}

#[test]
fn a_short_run_compiles_little_of_what_is_hot() {
    let chain: String =
        (0..40).map(|n| format!("(def g{n} (fn (x) (+ 1 (g{} x))))", n + 1)).collect();
    let pieces = |turns: u32| {
        let text = format!(
            "{chain} (def g40 (fn (x) x)) (def go (fn (n) (if n (do (g0 n) (go (- n 1))) 0)))
             (def main (fn () (go {turns})))"
        );
        let mut rig = Rig::new(&text, Settings::default());
        assert_eq!(rig.outcome("main"), "0");
        rig.machine.stats().native_pieces
    };
    // These turns take some 420,000 steps, and a run earns at most one piece for every 32,768.
    let few = pieces(10_000);
    assert!((1..=12).contains(&few), "{few} pieces");
    assert!(pieces(100_000) > 40);
}

#[test]
fn code_is_replaced_once_it_keeps_meeting_what_it_had_not_seen() {
    // The loop forces a plain value, and in its last turns a thunk.
    let pieces = |lazy_turns: u32| {
        let text = format!(
            "(def go (fn (n x a) (if n (go (- n 1) (if (< {lazy_turns} n) 1 ~1) (+ a !x)) a)))
             (def main (fn () (go 1000000 1 0)))"
        );
        let mut rig = Rig::new(&text, Settings::default());
        assert_eq!(rig.outcome("main"), "1000000");
        rig.machine.stats().native_pieces
    };
    let unsurprised = pieces(0);
    assert_eq!(pieces(20), unsurprised);
    assert!(pieces(200) > unsurprised);
}

#[test]
fn code_is_not_replaced_for_each_of_many_surprises() {
    // Each of twenty forces starts to meet thunks at a time of its own.
    let sum = (1..=20).fold("a".to_owned(), |rest, place| {
        format!("(let x (if (< {} n) 1 lazy) (+ !x {rest}))", place * 10_000)
    });
    let text = format!(
        "(def go (fn (n lazy a) (if n (go (- n 1) lazy {sum}) a)))
         (def main (fn () (go 500000 ~1 0)))"
    );
    let mut rig = Rig::new(&text, Settings::default());
    assert_eq!(rig.outcome("main"), "10000000");
    let pieces = rig.machine.stats().native_pieces;
    // The head and the body are each compiled four times at most, and not twenty.
    assert!((3..=10).contains(&pieces), "{pieces} pieces");
}

#[test]
fn arithmetic_agrees_with_the_interpreter_at_every_edge() {
    let (min, max) = (i64::MIN / 2, i64::MAX / 2);
    let edges =
        [min, min + 1, -(1 << 31), -1000, -7, -2, -1, 1, 2, 3, 8, 1000, i32::MAX.into(), max];
    let calls = |call: &dyn Fn(i64) -> String| {
        edges
            .iter()
            .chain(&[0])
            .fold("nil".to_owned(), |rest, &a| format!("(cons {} {rest})", call(a)))
    };
    for operator in ["+", "-", "*", "/", "rem", "mod", "<"] {
        for b in edges {
            let all = calls(&|a| format!("(cons (fixed {a}) (any {a} {b}))"));
            let text = format!(
                "(def fixed (fn (a) ({operator} a {b}))) (def any (fn (a b) ({operator} a b))) (def main (fn () {all}))"
            );
            let [interpreted, compiled] =
                [Settings::default(), native()].map(|it| Rig::new(&text, it).outcome("main"));
            assert_eq!(compiled, interpreted, "{operator} {b}");
        }
    }
}

#[test]
fn a_native_loop_stops_when_time_is_up() {
    let limits = Limits { time: Some(Duration::from_millis(200)), ..Limits::default() };
    let mut rig = Rig::new(
        "(def spin (fn () (spin))) (def main (fn () (spin)))",
        Settings { limits, ..native() },
    );
    assert!(matches!(rig.run("main").unwrap_err().cause, Cause::Limit(Limit::Time(_))));
}

#[test]
fn recursion_is_not_bounded_by_the_threads_stack() {
    let text =
        "(def down (fn (n) (if n (+ (down (- n 1)) 1) 0))) (def main (fn () (down 1000000)))";
    let mut rig = Rig::new(text, native());
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    assert_eq!(small_stack.spawn(move || rig.outcome("main")).unwrap().join().unwrap(), "1000000");
}

#[test]
fn native_code_survives_the_loading_of_more_code() {
    let more: String =
        (0..40).map(|n| format!("(def g{n} (fn () (cons (count {n} 0) (count 3 {n}))))")).collect();
    let mut rig = Rig::new(&format!("{COUNT} {more} (def main (fn () 0))"), native());
    for n in 0..40 {
        let name = format!("g{n}");
        rig.machine.load(&rig.notation.program, &[rig.notation.global(&name)]).unwrap();
        assert_eq!(rig.outcome(&name), format!("(cons {} {})", n * (n + 1) / 2, n + 6));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_page_is_writable_and_executable() {
    let mut rig = Rig::new(&format!("{COUNT} (def main (fn () (count 9 0)))"), native());
    assert!(rig.outcome("main") == "45" && rig.machine.stats().native_bytes > 0);
    assert!(!std::fs::read_to_string("/proc/self/maps").unwrap().contains(" rwx"));
}
