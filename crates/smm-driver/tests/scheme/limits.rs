//! Runs that are stopped from outside, and the streams that could hold them up.

use std::io::{self, Read};
use std::sync::atomic::Ordering;
use std::time::Duration;

use smm_driver::{
    Capture, Console, Diagnostic, Error, Input, Options, Source, SourceMap, check, run,
};

use crate::support::{options, transcript, with};

fn run_on(input: Input, options: &Options, program: &str) -> String {
    let mut console = Capture::default();
    let result = run(&Source::text("test.smm", program), options, input, &mut console).result;
    transcript(&console, result)
}

#[test]
fn input_that_never_comes_keeps_to_the_time_limit() {
    let (reader, _writer) = io::pipe().unwrap();
    let options = with(|options| options.limits.time = Some(Duration::from_millis(500)));
    assert_eq!(
        run_on(Input::reader(reader), &options, "(car input-lines)"),
        "LimitExceeded: the time limit of 0.5 s was reached"
    );
}

#[test]
fn a_line_that_never_ends_keeps_to_the_memory_limit() {
    let options = with(|options| options.limits.memory = 4 << 20);
    assert_eq!(
        run_on(Input::reader(io::repeat(b'x')), &options, "(car input-lines)"),
        "LimitExceeded: the memory limit of 4M was reached"
    );
}

#[test]
fn input_streams_in_constant_space() {
    let options = with(|options| options.limits.memory = 8 << 20);
    let lines = io::repeat(b'\n').take(500_000);
    assert_eq!(run_on(Input::reader(lines), &options, "(length input-lines)"), "500000");
}

#[test]
fn an_interrupt_is_reported_once() {
    let options = with(|options| options.interrupt.store(true, Ordering::Relaxed));
    let stopped = run_on(Input::default(), &options, "(length (from 0))");
    assert_eq!(stopped, "Interrupted: the evaluation was interrupted");
    assert_eq!(run_on(Input::default(), &options, "(length (range 0 99999))"), "99999");
}

#[test]
fn a_result_that_is_stopped_shows_how_far_it_got() {
    let options = with(|options| options.limits.steps = Some(10_000));
    assert_eq!(
        run_on(Input::default(), &options, "(filter (lambda (n) (< n 2)) (from 0))"),
        "(0 1\nLimitExceeded: the limit of 10000 steps was reached"
    );
}

#[test]
fn a_source_past_the_size_limit_is_refused() {
    let source = Source::from_reader("big.smm", io::repeat(b' ')).unwrap();
    assert!(matches!(check(&source, &options(), &mut Capture::default()), Err(Error::Limit(_))));
}

#[test]
fn a_closed_pipe_ends_the_run_without_a_report() {
    struct Closed;
    impl Console for Closed {
        fn write(&mut self, _: &str) -> io::Result<()> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        fn report(&mut self, diagnostic: &Diagnostic, _: &SourceMap) {
            panic!("reported {diagnostic}");
        }
    }
    let source = Source::text("test.smm", "(print (from 0))");
    let result = run(&source, &options(), Input::default(), &mut Closed).result;
    assert!(matches!(result, Err(Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe));
}
