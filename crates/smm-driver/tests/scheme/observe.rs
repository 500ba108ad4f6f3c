//! What an observer hears.

use std::collections::HashMap;
use std::io;

use smm_driver::{
    Capture, Console, Diagnostic, Event, Input, Observer, Options, Origin, Session, Source,
    SourceMap, Strategy, observe,
};

use crate::support::{options, under};

/// Notes each event about a suspension of the user's.
#[derive(Default)]
struct Log {
    texts: HashMap<u64, String>,
    lines: Vec<String>,
}

impl Console for Log {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.lines.extend((text != "\n").then(|| format!("output {text}")));
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic, _: &SourceMap) {
        self.lines.push(diagnostic.to_string());
    }
}

impl Observer for Log {
    fn event(&mut self, id: u64, event: Event<'_>, sources: &SourceMap) {
        let demander = |by: Option<Origin>| {
            by.map_or("printing", |origin| sources.snippet(origin.caller.unwrap_or(origin.span)))
        };
        let what = match event {
            Event::Suspended { at, .. } if at.library => return,
            Event::Suspended { at, role, shared } => {
                self.texts.insert(id, sources.snippet(at.span).to_owned());
                format!("{role:?}{}", if shared { "" } else { ", by name" })
            }
            Event::Forced { by } => format!("forced by {}", demander(by)),
            Event::Reused { by } => format!("reused by {}", demander(by)),
            Event::Evaluated { value } => format!("is {}", value.show(20)),
            _ => return,
        };
        self.lines.extend(self.texts.get(&id).map(|text| format!("{text} {what}")));
    }
}

#[track_caller]
fn check(options: &Options, program: &str, expected: &[&str]) {
    let mut log = Log::default();
    observe(&Source::text("test.smm", program), options, Input::default(), &mut log)
        .result
        .unwrap();
    assert_eq!(log.lines, expected);
}

const SQUARE: &str = "(def (sq x) (* x x) (sq (+ 1 2)))";
const MADE: &str = r#"(+ 1 2) Argument { parameter: Some("x") }"#;

#[test]
fn each_strategy_tells_its_own_story() {
    let [forced, is, reused] = ["(+ 1 2) forced by x", "(+ 1 2) is 3", "(+ 1 2) reused by x"];
    check(&options(), SQUARE, &[MADE, forced, is, reused, "output 9"]);
    let by_name = format!("{MADE}, by name");
    check(&under(Strategy::Name), SQUARE, &[&by_name, forced, is, forced, is, "output 9"]);
    check(&under(Strategy::Value), SQUARE, &[MADE, "(+ 1 2) forced by (+ 1 2)", is, "output 9"]);
}

#[test]
fn printing_and_the_prelude_are_demanders_too() {
    check(
        &options(),
        "(def unused (/ 1 0)) (lcons (abs (- 0 1)) nil)",
        &[
            r#"(/ 1 0) Def("unused")"#,
            "(abs (- 0 1)) Head",
            "(abs (- 0 1)) forced by printing",
            r#"(- 0 1) Argument { parameter: Some("n") }"#,
            "(- 0 1) forced by (abs (- 0 1))",
            "(- 0 1) is -1",
            "(- 0 1) reused by (abs (- 0 1))",
            "(abs (- 0 1)) is 1",
            "output (1)",
        ],
    );
}

#[test]
fn a_session_is_observed_on_a_fresh_copy() {
    let mut session = Session::new(options());
    session.run(&Source::text("typed", "(def n (+ 1 2)) n"), &mut Capture::default()).unwrap();
    let mut log = Log::default();
    session.observe(&Source::text("typed", "n"), &mut log).result.unwrap();
    assert_eq!(
        log.lines,
        [r#"(+ 1 2) Def("n")"#, "(+ 1 2) forced by n", "(+ 1 2) is 3", "output 3"]
    );
}
