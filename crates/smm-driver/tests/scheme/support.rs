use smm_driver::{Capture, Error, Input, Options, Report, Source, Strategy, run};

/// Default options, with a bound that turns a test that would not end into one that fails.
pub(crate) fn options() -> Options {
    with(|_| {})
}

pub(crate) fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.limits.steps = Some(200_000_000);
    change(&mut options);
    options
}

pub(crate) fn course() -> Options {
    with(|options| options.course = true)
}

pub(crate) fn under(strategy: Strategy) -> Options {
    with(|options| options.strategy = strategy)
}

/// The output without its last line end, followed by `Kind: message` if there is an error.
pub(crate) fn transcript(console: &Capture, result: Result<(), Error>) -> String {
    let error = result.err().map(|error| error.to_string()).unwrap_or_default();
    let text = console.output.clone() + &error;
    text.strip_suffix('\n').unwrap_or(&text).to_owned()
}

/// Runs a source with and without the optimiser, which must give the same.
#[track_caller]
pub(crate) fn run_both_ways(source: &Source, options: &Options, input: &str) -> (String, Capture) {
    let [(optimized, _), (plain, console)] = [true, false].map(|optimize| {
        let (mut options, mut console) = (options.clone(), Capture::default());
        options.optimize = optimize;
        let result = run(source, &options, Input::text(input), &mut console).result;
        ((transcript(&console, result), drawn(&console)), console)
    });
    assert_eq!(optimized.0, plain.0, "the optimiser changed the result");
    if !plain.0.contains("LimitExceeded") {
        assert_eq!(optimized.1, plain.1, "the optimiser changed the reports");
    }
    check_own_report(source, options, input, &console);
    let mut checked = Capture::default();
    let _ = smm_driver::check(source, options, &mut checked);
    assert!(plain.1.starts_with(&drawn(&checked)), "a check reports something else than a run");
    (plain.0, console)
}

/// The second run would hide a difference, so the optimised run's own error is compared too.
#[track_caller]
fn check_own_report(source: &Source, options: &Options, input: &str, plain: &Capture) {
    let (mut options, mut own) = (options.clone(), Capture::default());
    (options.optimize, options.replay_for_reports) = (true, false);
    let _ = run(source, &options, Input::text(input), &mut own);
    let errors = |console: &Capture| -> Vec<_> {
        let kind_and_place = |report: &Report| {
            (report.kind().to_owned(), report.place().filter(|_| report.kind() != "LimitExceeded"))
        };
        console.reports.iter().map(kind_and_place).collect()
    };
    assert_eq!(errors(&own), errors(plain), "the optimiser changed the error");
}

/// Every report, as a person would see it.
pub(crate) fn drawn(console: &Capture) -> String {
    console.reports.iter().map(ToString::to_string).collect()
}

#[track_caller]
pub(crate) fn check_with(options: &Options, program: &str, expected: &str) {
    let (actual, _) = run_both_ways(&Source::text("test.smm", program), options, "");
    assert_eq!(actual, expected, "for {program:.200}");
}

#[track_caller]
pub(crate) fn check(program: &str, expected: &str) {
    check_with(&options(), program, expected);
}
