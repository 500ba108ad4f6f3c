use serde_json::{Value, json};

use crate::{Page, serve};

#[derive(Default)]
struct Answer {
    succeeded: bool,
    output: String,
    reports: Vec<Value>,
}

impl Page for Answer {
    fn write(&mut self, text: &str) {
        self.output += text;
    }

    fn report(&mut self, json: &str) {
        self.reports.push(serde_json::from_str(json).unwrap());
    }
}

fn ask(request: Value) -> Answer {
    let mut answer = Answer::default();
    answer.succeeded = serve(request.to_string().as_bytes(), &mut answer);
    answer
}

#[test]
fn a_run_has_its_settings_and_input() {
    let text = "(val x (do (println (car input-lines)) 1) (+ x x))";
    let answer = ask(json!({ "action": "run", "text": text, "strategy": "name", "stdin": "a\n" }));
    assert_eq!((answer.succeeded, &*answer.output), (true, "a\na\n2\n"));
}

#[test]
fn a_range_is_in_utf16_code_units() {
    let answer = ask(json!({ "action": "check", "text": "1\n(list \"😀\" nope)" }));
    let expected = json!([{ "line": 1, "column": 11 }, { "line": 1, "column": 15 }]);
    assert_eq!(answer.reports[0]["range"], expected);
}

#[test]
fn output_is_cut_at_its_limit_between_characters() {
    let text = format!("(def (go) (do (print \"{}\") (go))) (go)", "€".repeat(999));
    let answer = ask(json!({ "action": "run", "text": text }));
    assert_eq!(answer.output.len(), (1 << 20) / 3 * 3);
    assert_eq!(answer.reports[0]["message"], "the output limit of 1M was reached");
}

#[test]
fn a_program_that_does_not_parse_is_not_formatted() {
    assert_eq!(ask(json!({ "action": "format", "text": "( +  1 2)" })).output, "(+ 1 2)\n");
    let answer = ask(json!({ "action": "format", "text": "(+ 1" }));
    assert_eq!((answer.succeeded, &*answer.output), (false, ""));
    assert_eq!(answer.reports[0]["kind"], "ParseError");
}

#[test]
fn an_endless_program_has_a_trace() {
    let answer = ask(json!({ "action": "trace", "text": "(def (spin) (spin)) (spin)" }));
    assert!(answer.output.starts_with("<!doctype html>"));
    assert_eq!(answer.reports[0]["kind"], "LimitExceeded");
}

#[test]
fn a_malformed_request_gets_a_report() {
    let answer = ask(json!({ "action": "run", "language": "cobol" }));
    assert!(!answer.succeeded);
    assert!(answer.reports[0]["message"].as_str().unwrap().contains("\"cobol\" is not one of"));
}
