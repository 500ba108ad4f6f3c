//! A rehearsal spares a short program the optimiser, and cannot be seen otherwise.

use std::io;

use smm_diagnostics::{Diagnostic, SourceMap};
use smm_driver::{Capture, Console, Error, Input, Language, Options, Source, run};

use crate::support::with;

/// Output and reports, in their order.
#[derive(Default)]
struct Screen(String);

impl Console for Screen {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.0.push_str(text);
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic, _: &SourceMap) {
        self.0.push_str(&format!("<{}>", diagnostic.kind));
    }
}

fn rehearsing(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = with(change);
    options.rehearse = true;
    options
}

fn screen(program: &str, options: &Options) -> String {
    let mut screen = Screen::default();
    let outcome = run(&Source::text("test", program), options, Input::text("a\nb\n"), &mut screen);
    screen.0 + if outcome.result.is_ok() { "ok" } else { "failed" }
}

/// The most suspensions that a run makes. Optimised, these programs make none.
fn suspensions(program: &str, options: &Options) -> u64 {
    let source = Source::text("test", program);
    let once = |_| run(&source, options, Input::default(), &mut Capture::default()).stats;
    // A busy machine may use up a rehearsal's time, though not every time.
    (0..50).map(once).map(|stats| stats.suspensions_made).find(|&made| made > 0).unwrap_or(0)
}

#[test]
fn only_a_longer_program_is_optimised() {
    assert!(suspensions("(sum (range 0 10))", &rehearsing(|_| {})) >= 10);
    assert_eq!(suspensions("(sum (range 0 10000))", &rehearsing(|_| {})), 0);
}

#[test]
fn a_form_that_the_rehearsal_has_finished_is_not_optimised() {
    let program = "(sum (range 0 10)) (sum (range 0 10000))";
    assert!((10..100).contains(&suspensions(program, &rehearsing(|it| it.limits.steps = None))));
    let counted = rehearsing(|options| options.limits.steps = Some(1_000_000));
    assert_eq!(suspensions(program, &counted), 0);
}

#[test]
fn later_forms_are_rehearsed_until_several_have_been_cut_off() {
    // This has too much output for a rehearsal, which finds that out in next to no time.
    let loud = &*format!("(println \"{}\")", "a".repeat(70_000));
    let (quick, slow) = ("(sum (range 0 10))", "(sum (range 0 20000))");
    let options = rehearsing(|it| it.limits.steps = None);
    assert!((10..100).contains(&suspensions(&[loud, quick].concat(), &options)));
    assert_eq!(suspensions(&[loud, slow, slow, quick].concat(), &options), 0);
}

#[test]
fn a_later_form_that_reads_input_is_optimised() {
    let program = "(sum (range 0 20000)) (sum (range 0 (if (null? input-lines) 1 20000)))";
    let (source, options) =
        (Source::text("test", program), rehearsing(|it| it.limits.steps = None));
    let mut console = Capture::default();
    let stats = run(&source, &options, Input::text("a\n"), &mut console).stats;
    assert_eq!(console.output, "199990000\n199990000\n");
    assert!(stats.suspensions_made < 100, "{stats:?}");
}

#[test]
fn forms_share_their_values_whichever_of_them_are_optimised() {
    let program = "(def xs (do (print 'once) (map (lambda (n) (* n n)) (range 0 10000))))
                   (def (total n) (sum (take n xs)))
                   (total 3) (total 10000) (total 4)";
    let options = rehearsing(|it| it.limits.steps = None);
    assert_eq!(screen(program, &options), "once\n5\n333283335000\n14\nok");
}

#[test]
fn a_few_plain_functions_are_optimised_at_once() {
    let program = "(def (go n) (if n (go (- n 1)) 0)) (go 10)";
    assert_eq!(suspensions(program, &rehearsing(|_| {})), 0);
    assert!(suspensions(&format!("{program} (abs 1)"), &rehearsing(|_| {})) >= 10);
}

#[test]
fn output_comes_once_whether_or_not_the_rehearsal_ends() {
    for (count, sum) in [(10, 45_u64), (100_000, 4_999_950_000)] {
        let program = format!("(print 1) (sum (range 0 {count})) (println 2) (/ 1 0) 3");
        let expected = format!("1\n{sum}\n2\n<DivisionByZero>failed");
        assert_eq!(screen(&program, &rehearsing(|_| {})), expected);
    }
}

#[test]
fn input_is_left_for_the_real_run() {
    assert_eq!(screen("(println 0) (length input-lines)", &rehearsing(|_| {})), "0\n2\nok");
}

#[test]
fn reports_keep_their_places_in_the_output() {
    let cut = rehearsing(|options| options.print_limit = Some(2));
    let orange = rehearsing(|options| options.language = Language::Orange);
    for (program, options, report) in
        [("1 (from 1) 2", cut, "<PrintLimit>2\n"), ("1 (+ 1 y) 2", orange, "<Var>Num 2\n")]
    {
        let mut plain = options.clone();
        plain.rehearse = false;
        let rehearsed = screen(program, &options);
        assert_eq!(rehearsed, screen(program, &plain));
        assert!(rehearsed.contains(report), "{rehearsed}");
    }
}

#[test]
fn the_limits_of_the_run_and_of_its_console_hold() {
    let program = "(sum (range 0 100))";
    let few_steps = rehearsing(|options| options.limits.steps = Some(50));
    assert_eq!(screen(program, &few_steps), "<LimitExceeded>failed");

    let (source, mut small) = (Source::text("test", "1 23456"), Capture::with_limit(4));
    let result = run(&source, &rehearsing(|_| {}), Input::default(), &mut small).result;
    assert!(matches!(result, Err(Error::Limit(_))));
    assert_eq!((&*small.output, small.reports.len()), ("1\n", 1));
}
