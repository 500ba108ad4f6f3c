//! Stack squeezing, selector thunks and the census.

use smm_core::ConstructorId;

use super::{Rig, check, every_way, limited, native, stressed};
use crate::{Activity, Cause, Holder, Limits, Population, Settings};

const SMALL: Limits = Limits { time: None, steps: None, memory: 1 << 20 };

/// Each thunk is forced in tail position of the one before. `END` is what the last one does.
const TAIL_LOOP: &str = "
    (def id (fn (x) !x))
    (def loop (fn (n) (if n (id ~(loop (- n 1))) END)))
    (def all ~(loop 200000)) (def main (fn () !all))";

#[test]
fn thunks_in_tail_position_take_no_space() {
    for settings in [Settings::default(), native()] {
        let mut rig =
            Rig::new(&TAIL_LOOP.replace("END", "7"), Settings { limits: SMALL, ..settings });
        assert_eq!(rig.outcome("main"), "7");
    }
}

#[test]
fn a_fault_after_squeezing_shows_both_ends() {
    let mut rig = Rig::new(&TAIL_LOOP.replace("END", "(id ~(raise))"), limited(SMALL));
    let suspended = |activity: &Activity| {
        let Activity::Demand { suspended, .. } = *activity else { return None };
        Some(suspended)
    };
    let sites: Vec<_> =
        rig.run("main").unwrap_err().backtrace.iter().filter_map(suspended).collect();
    let ends = [sites[0], sites[sites.len() - 1]].map(|site| rig.notation.source(site));
    assert_eq!(ends, ["~(raise)", "~(loop 200000)"]);
}

#[test]
fn a_squeezed_evaluation_resumes_after_an_interrupt() {
    let mut rig = Rig::new(&TAIL_LOOP.replace("END", "(do (print 0) (print 1) 7)"), limited(SMALL));
    assert!(matches!(rig.run("main").unwrap_err().cause, Cause::Interrupted));
    assert_eq!((rig.outcome("main"), rig.host.log.join(" ")), ("7".into(), "0 1".into()));
}

/// The thunk made when `n` is 500 is kept in a cell, and its frame is squeezed out.
const KEPT_MIDDLE: &str = "
    (def keep (fn (c n x) (do (if (= n 500) (store c x) 0) !x)))
    (def loop (fn (c n) (if n (keep c n ~(loop c (- n 1))) END)))
    (def main (fn () (let c (cell 0) (let last !~(loop c 1000) (cons last !(get cell 0 c))))))";

#[test]
fn a_merged_thunk_gets_the_value_and_finds_a_cycle() {
    for settings in every_way() {
        let outcome =
            |end| Rig::new(&KEPT_MIDDLE.replace("END", end), settings.clone()).outcome("main");
        assert_eq!(outcome("7"), "(cons 7 7)");
        assert_eq!(outcome("(+ 1 !(get cell 0 c))"), "a value needs itself at !(get cell 0 c) []");
    }
}

const PAIRS: &str = "
    (data Pair big small)
    (def from (fn (n) (cons n ~(from (+ n 1)))))
    (def at (fn (n xs) (if n (at (- n 1) !(get cons 1 xs)) (get cons 0 xs))))
    (def small (fn (p) (switch !p (((Pair a b) !b)) (raise))))";

#[test]
fn a_selector_thunk_lets_go_of_the_rest_of_its_object() {
    for selector in [
        "~!(sel small !p)",
        "~!(get Pair 1 p)",
        "~(switch !p (((Pair a b) !b)) (raise))",
        "~(small p)",
        "~(small ~!(get cons 0 !wrapped))",
    ] {
        let body = format!(
            "(let p (Pair (from 0) ~5) (let wrapped (cons p nil) (let s {selector} (+ (at 200000 (sel big p)) !s))))"
        );
        let mut rig = Rig::new(&format!("{PAIRS} (def main (fn () {body}))"), limited(SMALL));
        assert_eq!(rig.outcome("main"), "200005", "{selector}");
    }
}

#[test]
fn selecting_never_shows_and_never_hides_a_fault() {
    let text = |body| format!("{PAIRS} (def main (fn () (let p (Pair 1 2) {body})))");
    let outcome = |body| Rig::new(&text(body), stressed()).outcome("main");
    assert_eq!(outcome("(let s ~(small p) (do (cell 0) (cell s)))"), "(cell _)");
    assert_eq!(
        outcome("(let s ~!(get cons 0 p) (do (cell 0) !s))"),
        "no such field at (get cons 0 p) [(Pair 1 2)]"
    );
    let cyclic =
        "(rec (a) ~(Pair 0 ~!(sel small !a)) (let s (sel small !a) (do (cell 0) (cell 0) !s)))";
    assert_eq!(outcome(cyclic), "a value needs itself at !(sel small !a) []");
}

#[test]
fn selecting_through_a_chain_does_not_move_a_cycle() {
    // `outer` selects `inner`, which selects `last`, which demands what the cell holds.
    let chain = "(let c (cell 0) (let last ~(+ 1 !(get cell 0 c))
                 (let p (cons last 0) (let inner ~!(get cons 0 p)
                 (let q (cons 0 inner) (let outer ~!(get cons 1 q)";
    for (held, first, place) in [
        ("inner", "outer", "!(get cell 0 c)"),
        ("outer", "last", "!(get cons 0 p)"),
        ("outer", "inner", "!(get cons 1 q)"),
    ] {
        let program = format!("{chain} (do (store c {held}) (cell 0) (cell 0) !{first})))))))");
        check("", &program, &format!("a value needs itself at {place} []"));
    }
}

#[test]
fn a_selector_closes_a_cycle_at_the_first_force_that_runs() {
    for (uses, place) in [("!(get Pair 0 !p)", "!(get Pair 0 !p)"), ("!early", "!(get Pair 0 p)")] {
        let program = format!(
            "(let c (cell 0) (let last ~(+ 1 !(get cell 0 c)) (let p (Pair last 0)
             (let s ~(let early ~!(get Pair 0 p) {uses}) (do (store c s) (cell 0) !last)))))"
        );
        check(PAIRS, &program, &format!("a value needs itself at {place} []"));
    }
}

#[test]
fn a_long_chain_of_stuck_selectors_survives() {
    let text = "(def deep (fn (n x) (if n (deep (- n 1) ~!(get cons 0 !x)) x)))
                (def ring ~(cons ring 7)) (def main (fn () (get cons 1 !(deep 200000 ring))))";
    assert_eq!(Rig::new(text, Settings::default()).outcome("main"), "7");
}

/// The largest group when memory runs out, with the text of its site and the name of its holder.
fn largest(text: &str) -> (Population, String, Option<String>) {
    let mut rig = Rig::new(&format!("{PAIRS} {text}"), limited(SMALL));
    let group = rig.run("main").unwrap_err().census.unwrap().groups[0];
    let program = &rig.notation.program;
    let name = group.holder.and_then(|holder| match holder {
        Holder::Global(global) => program.global(global).name,
        Holder::Variable { name, .. } => Some(name),
    });
    (
        group.population,
        rig.notation.source(group.site).into(),
        name.map(|it| program.text(it).into()),
    )
}

#[test]
fn the_census_tells_a_chain_from_a_recursion() {
    let chain =
        "(def go (fn (n x) (if n (go (- n 1) ~(+ !x 1)) !x))) (def main (fn () (go COUNT 0)))";
    // The first fills the heap as it is built, and the second the stack as it is forced.
    for count in ["999999", "24000"] {
        let (population, site, _) = largest(&chain.replace("COUNT", count));
        assert_eq!((population, &*site), (Population::Chain, "~(+ !x 1)"));
    }
    for (step, place) in [("(+ 1 (f))", "(f)"), ("(+ 1 !~(f))", "~(f)")] {
        let (population, site, _) =
            largest(&format!("(def f (fn () {step})) (def main (fn () (f)))"));
        assert_eq!((population, &*site), (Population::Recursion, place));
    }
}

#[test]
fn the_census_names_what_holds_a_list() {
    let cells = |holder: &str| {
        (
            Population::Data(ConstructorId::CONS),
            "(cons n ~(from (+ n 1)))".into(),
            Some(holder.into()),
        )
    };
    assert_eq!(
        largest("(def main (fn () (let kept (from 0) (+ (at 999999 kept) (at 0 kept)))))"),
        cells("kept")
    );
    assert_eq!(largest("(def top ~(from 0)) (def main (fn () (at 999999 !top)))"), cells("top"));
}

#[test]
fn the_peak_census_outlasts_the_peak() {
    let text = format!(
        "{PAIRS} (def main (fn () (do (let xs (from 0) (+ (at 100000 xs) (at 0 xs))) (at 999999 (from 0)))))"
    );
    let mut rig = Rig::new(&text, Settings { census: true, ..Settings::default() });
    rig.run("main").unwrap();
    let count = rig.machine.peak_census().unwrap().groups[0].count;
    assert!((50_000..=100_001).contains(&count), "{count}");
}
