//! A cycle is reported at the demand that closes it, whatever the optimiser could do to that demand.

use smm_driver::{Capture, Input, Options, Session, Source, run};

use crate::support::with;

/// Checks the place in a run and in a session, with and without the optimiser and the second run.
/// `^` marks it in the program.
#[track_caller]
fn check(marked: &str) {
    let source = Source::text("test.smm", marked.replace('^', ""));
    let expected = marked.find('^').map(|index| index + 1);
    for (optimize, replay) in [(false, false), (true, false), (true, true)] {
        let options: Options = with(|it| (it.optimize, it.replay_for_reports) = (optimize, replay));
        let mut console = Capture::default();
        let _ = run(&source, &options, Input::default(), &mut console);
        let _ = Session::new(options).load(&source, &mut console);
        let found = console.reports.iter().map(|it| (it.kind(), it.place().map(|it| it.column)));
        assert_eq!(
            found.collect::<Vec<_>>(),
            [("InfiniteLoop", expected); 2],
            "{optimize} {replay}"
        );
    }
}

#[test]
fn in_the_branch_that_is_taken() {
    check("(def (f c x) (if c (+ x 1) (- ^x 1))) (def a (f 0 a)) a");
}

#[test]
fn in_a_callee_that_is_not_known() {
    check(
        "(def (h g n) (def a (g a (+ n (h g 0))) a)) (h (nth 0 (list (lambda (u v) (+ ^u v)))) 1)",
    );
}

#[test]
fn where_a_stream_selects_itself() {
    check("(def fibs (lcons 0 (zip-with + fibs ^(cdr fibs)))) (take 5 fibs)");
    check("(def (f n) (def fibs (lcons n (zip-with + fibs ^(cdr fibs))) fibs)) (take 5 (f 0))");
}

#[test]
fn at_the_call_of_a_built_in_that_prints() {
    check("(class (P x)) (def (text p) ^(show p)) (def a (text (P a))) a");
    check("(class (P x)) (def (text p) ^(println p)) (def a (+ 1 (text (P a)))) a");
    check("(def (go x y) (do (show ^x) (go y x))) (def a (go 1 a)) a");
}

#[test]
fn at_the_call_of_a_prelude_function_that_is_passed_as_a_value() {
    check("(def (measure m xs) (+ 1 ^(m xs))) (def a (measure length a)) a");
}

#[test]
fn in_a_suspension_that_only_passes_a_value_on() {
    check("(def (f x) (lcons (if 1 ^x 0) nil)) (def a (+ 1 (car (nth 0 (list (f a)))))) a");
}
