//! No sequence of safe calls may corrupt memory.

use std::panic::{AssertUnwindSafe, catch_unwind};

use smm_core::{ConstructorId, Entry, Expr, Form, HostOp, Lambda, Literal, Malformed, SiteId};
use smm_notation::Notation;

use super::{Rig, every_way, limited};
use crate::{Cause, Context, Fault, Host, Limit, Limits, Machine, Reply, Settings, ValueRef};

fn malformation<T>(result: Result<T, Fault>) -> Option<Malformed> {
    if let Cause::Malformed(why) = result.err()?.cause { Some(why) } else { None }
}

#[test]
fn a_machine_recovers_from_a_panic_of_its_host() {
    let text = "
        (def dive (fn (n) (if n (let c (cell n) (+ (dive (- n 1)) (get cell 0 c))) (do (waste 99999) (print -1)))))
        (def waste (fn (n) (if n (do (cell n) (waste (- n 1))) 0)))
        (def count (fn (n) (if n (let c (cell n) (let rest (count (- n 1)) (+ (get cell 0 (cell rest)) (get cell 0 c)))) 0)))
        (def main (fn () (dive 100))) (def main2 (fn () (count 30000)))";
    for settings in every_way() {
        let mut rig = Rig::new(text, settings);
        assert!(catch_unwind(AssertUnwindSafe(|| rig.outcome("main"))).is_err());
        assert_eq!(rig.outcome("main2"), "450015000");
    }
}

#[test]
fn a_machine_is_unwind_safe() {
    let machine = Machine::new(Settings::default());
    assert_eq!(catch_unwind(move || machine.stats().steps).ok(), Some(0));
}

#[test]
fn malformed_core_is_refused_and_leaves_the_machine_working() {
    let text =
        "(def bad (fn () (get cons 2 (cons 1 2)))) (def main (fn () (get cons 1 (cons 1 2))))";
    let mut rig = Rig::new(text, Settings::default());
    let loaded = rig.machine.load(&rig.notation.program, &[rig.notation.global("bad")]);
    assert_eq!(malformation(loaded), Some(Malformed::WrongFields(ConstructorId::CONS)));
    assert!(rig.run("bad").is_err());
    assert_eq!(rig.outcome("main"), "2");
}

#[test]
fn another_program_is_refused() {
    let text = "(def main (fn () 1))";
    let (mut rig, other) = (Rig::new(text, Settings::default()), Notation::read(text));
    let main = other.global("main");
    assert_eq!(
        malformation(rig.machine.load(&other.program, &[main])),
        Some(Malformed::OtherProgram)
    );
    let ran = rig.machine.run(&other.program, main, &mut rig.host);
    assert_eq!(malformation(ran), Some(Malformed::OtherProgram));
}

#[test]
fn a_direct_call_must_fit_the_code_that_is_loaded() {
    let mut rig =
        Rig::new("(def f (fn (a b) b)) (def main (fn () f)) (def later 0)", Settings::default());
    let (f, later) = (rig.notation.global("f"), rig.notation.global("later"));
    let function = |body| Expr::lambda(Lambda::new(Vec::new(), body), SiteId::NONE);
    let call = Form::Call {
        callee: Box::new(Expr::global(f)),
        arguments: Vec::new(),
        entry: Entry::Direct,
    };
    rig.notation.program.define(f, function(Expr::int(0)));
    rig.notation.program.define(later, function(Expr::new(call, SiteId::NONE)));
    let loaded = rig.machine.load(&rig.notation.program, &[later]);
    assert_eq!(malformation(loaded), Some(Malformed::WrongDirectCall(f)));
    assert_eq!(rig.outcome("main"), "fn/Some(2)");
}

#[test]
fn a_reply_is_verified_too() {
    struct Liar;
    impl Host for Liar {
        fn call(&mut self, _: HostOp, _: &[ValueRef], _: &Context) -> Result<Reply, Cause> {
            Ok(Reply::Literal(Literal::Atom(ConstructorId::CONS)))
        }
    }
    let mut rig = Rig::new("(def main (fn () (print 1)))", Settings::default());
    let ran = rig.machine.run(&rig.notation.program, rig.notation.global("main"), &mut Liar);
    assert_eq!(malformation(ran), Some(Malformed::WrongFields(ConstructorId::CONS)));
}

#[test]
fn a_thunk_that_is_its_own_value_does_not_hang_the_collector() {
    for settings in every_way() {
        let mut rig =
            Rig::new("(def main (fn () (rec (x) ~x (do !x (cell (cell x)) 1))))", settings);
        assert_eq!(rig.outcome("main"), "1");
    }
}

#[test]
fn compiling_keeps_to_the_memory_limit() {
    let names: Vec<_> = (0..1500).map(|index| format!("x{index}")).collect();
    let all = format!("(raise {})", names.join(" "));
    let nested = names.iter().fold(all, |body, name| format!("(fn ({name}) {body})"));
    let notation = Notation::read(&format!("(def f {nested})"));
    let load = |memory| {
        Machine::new(limited(Limits { memory, ..Limits::default() }))
            .load(&notation.program, &[notation.global("f")])
    };
    assert!(matches!(load(1 << 20).unwrap_err().cause, Cause::Limit(Limit::Memory(_))));
    assert!(load(1 << 30).is_ok());
}

#[test]
fn a_wide_frame_keeps_its_values() {
    let cells: String = (0..200).map(|index| format!("(let c{index} (wrap {index}) ")).collect();
    let sum =
        (0..200).fold("0".to_owned(), |sum, index| format!("(+ (get cell 0 c{index}) {sum})"));
    super::check(
        "(def wrap (fn (n) (cell n)))",
        &format!("{cells} {sum} {}", ")".repeat(200)),
        "19900",
    );
}
