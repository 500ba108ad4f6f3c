//! What the report of a full heap blames, and the cure that it gives.

use smm_driver::{Capture, Input, NativeCode, Source, run};

use crate::support::{drawn, with};

const CURES: [&str; 3] = ["(do ", "holds the start of a long list", "base case"];

/// In every way of running it, the report has this label, and this cure and no other.
#[track_caller]
fn check(program: &str, label: &str, cure: &str) {
    for (optimize, native_code) in
        [(true, NativeCode::Always), (true, NativeCode::Never), (false, NativeCode::Never)]
    {
        let options = with(|options| {
            (options.optimize, options.native_code) = (optimize, native_code);
            options.limits.memory = 8 << 20;
        });
        let mut console = Capture::default();
        let _ = run(&Source::text("test.smm", program), &options, Input::default(), &mut console);
        let report = drawn(&console);
        assert!(report.contains(label), "{report}");
        let help = console.reports[0].diagnostic().help.concat();
        let given: Vec<_> = CURES.into_iter().filter(|it| help.contains(it)).collect();
        assert_eq!(given, [cure], "{report}");
    }
}

#[test]
fn an_accumulator_that_grows_into_a_chain() {
    let program = "
        (def (bump n) (if (< n 10) (+ n 1) (bump (- n 10))))
        (def (go i s) (if i (go (- i 1) (bump s)) (lcons s nil)))
        (go 10000000 0)";
    check(program, "suspensions of (bump s) are waiting", CURES[0]);
}

#[test]
fn a_list_that_a_name_holds() {
    let program = "(def xs (range 0 10000000)) (+ (length xs) (length xs))";
    check(program, "list cells made by (range 0 10000000)", CURES[1]);
}

#[test]
fn a_recursion_that_never_ends() {
    check("(def (f n) (+ 1 (f n))) (f 1)", "evaluations of (f n) are unfinished", CURES[2]);
    let mutual = "(def (f n) (+ 1 (g n))) (def (g n) (* 2 (f n))) (f 1)";
    check(mutual, " are unfinished", CURES[2]);
}
