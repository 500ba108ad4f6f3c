#![no_main]

use std::time::Duration;

use smm_driver::{Error, Input, Language, NativeCode, Options, Report, Source, Strategy};
use smm_fuzz::Screen;

/// The first byte of the input chooses how the rest is run.
fn options(choice: u8) -> Options {
    let choice = usize::from(choice);
    let mut options = Options::default();
    options.language = Language::ALL[choice % 3];
    options.strategy = Strategy::ALL[choice / 3 % 3];
    options.course = choice / 9 % 2 == 1;
    options.native_code = if choice / 18 % 2 == 1 { NativeCode::Always } else { NativeCode::Never };
    // The second run would give the unoptimised run's report, to be compared with itself.
    options.replay_for_reports = false;
    options.imports = false;
    options.print_limit = Some(100);
    options.limits.steps = Some(2_000);
    options.limits.memory = 16 << 20;
    options.limits.time = Some(Duration::from_secs(1));
    options
}

/// The output and the error, unless the run met a limit, which optimisation may move.
fn run(source: &Source, options: &Options) -> Option<(String, Option<String>)> {
    let mut screen = Screen::default();
    let error = match smm_driver::run(source, options, Input::text("1\nb"), &mut screen).result {
        Ok(()) => None,
        Err(Error::Program(report)) => Some(essence(&report)),
        Err(_) => return None,
    };
    Some((screen.output, error))
}

/// The part of a report that does not depend on what has been evaluated early.
fn essence(report: &Report) -> String {
    match report.kind() {
        kind @ ("AppError" | "SelError" | "InfiniteLoop") => format!("{kind} {:?}", report.place()),
        kind => format!("{kind} {} {:?}", report.message(), report.place()),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, program @ ..] = bytes else { return };
    let source = Source::text("fuzz", String::from_utf8_lossy(program));
    let mut options = options(*choice);
    let optimised = run(&source, &options);
    (options.optimize, options.native_code) = (false, NativeCode::Never);
    if let (Some(optimised), Some(plain)) = (optimised, run(&source, &options)) {
        assert_eq!(optimised, plain);
    }
});
