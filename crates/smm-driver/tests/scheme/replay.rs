//! The second run words a report better, and only when that is cheap.

use smm_driver::{Capture, Input, Report, Source, run};

use crate::support::with;

fn report_after(turns: u32, optimize: bool) -> Report {
    let program = format!(
        "(def (go n a) (if n (go (- n 1) (+ a 1)) a))
         (go {turns} 0)
         (def (f n) ((lcons (+ n 1) nil) 1))
         (f 0)"
    );
    let (options, mut console) = (with(|options| options.optimize = optimize), Capture::default());
    let _ = run(&Source::text("test.smm", program), &options, Input::default(), &mut console);
    console.reports.remove(0)
}

#[test]
fn a_short_run_is_reported_as_if_it_were_not_optimised() {
    assert_eq!(report_after(100, true).to_string(), report_after(100, false).to_string());
}

#[test]
fn a_long_run_is_not_repeated_and_its_error_is_the_same() {
    let (long, plain) = (report_after(20_000_000, true), report_after(100, false));
    assert_eq!((long.kind(), long.place()), (plain.kind(), plain.place()));
    assert_eq!(plain.message(), "application of a non-function: (_)");
    assert_eq!(long.message(), "application of a non-function: (1)");
}
