//! Traces of whole programs.

use insta::assert_snapshot;
use smm_driver::{Capture, Input, Language, Options, Source, Strategy};
use smm_trace::{Event, Format, Settings, compare_strategies, trace};

const SQUARES: &str = "(def sq1 (lambda (x) (* x x)) (def sq2 (lambda (y) (sq1 y)) (sq2 (+ 1 2))))";
const PAIR: &str = "\
(class (Pair x y))
(val p (Pair (+ 1 2) (/ 1 0)))
(val n (case p ((Pair a b) (* a 2))))
(+ n (sel p x))";

type Change = fn(&mut Options, &mut Settings);

fn traced(program: &str, format: Format, change: Change) -> Capture {
    let (mut options, mut settings) = (Options::default(), Settings::new(format));
    change(&mut options, &mut settings);
    let mut console = Capture::default();
    trace(&Source::text("test", program), &options, Input::default(), &settings, &mut console);
    console
}

fn text(program: &str, change: Change) -> String {
    format!("{program}\n\n{}", traced(program, Format::Text, change).output)
}

fn events(program: &str, change: Change) -> Vec<Event> {
    let json = traced(program, Format::Json, change).output;
    json.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Checks the events, each as its name and its suspension's source.
#[track_caller]
fn check(program: &str, change: Change, expected: &str) {
    let brief = |event: &Event| match event.suspension() {
        Some(suspension) => format!("{} {}", event.name(), suspension.expression.source),
        None => event.name().to_owned(),
    };
    assert_eq!(events(program, change).iter().map(brief).collect::<Vec<_>>().join(", "), expected);
}

fn strategies(program: &str, format: Format) -> String {
    let mut options = Options::default();
    options.limits.steps = Some(1000);
    let (source, mut console) = (Source::text("test", program), Capture::default());
    compare_strategies(&source, &options, &b"20\n"[..], &Settings::new(format), &mut console)
        .unwrap();
    console.output
}

#[test]
fn the_lecture_example() {
    assert_snapshot!(text(SQUARES, |_, _| {}));
}

#[test]
fn the_lecture_example_by_name() {
    assert_snapshot!(text(SQUARES, |options, _| options.strategy = Strategy::Name));
}

#[test]
fn the_lecture_example_by_value() {
    assert_snapshot!(text(SQUARES, |options, _| options.strategy = Strategy::Value));
}

#[test]
fn fields_and_nested_demands() {
    assert_snapshot!(text(PAIR, |_, _| {}));
}

#[test]
fn the_prelude_is_folded() {
    assert_snapshot!(text(
        "(def (inc n) (+ n 1))\n(take 1 (map inc (lcons (* 2 3) (error 1))))",
        |_, _| {}
    ));
}

#[test]
fn a_failing_run_keeps_its_trace() {
    assert_snapshot!(text("(val a (+ 1 1) (val b (/ a 0) (val c (- 1 1) (+ b c))))", |_, _| {}));
}

#[test]
fn what_sharing_saved_is_what_call_by_name_does_more() {
    let twice =
        |depth| format!("(def (f n) (+ n n)) {}(+ 0 1){}", "(f ".repeat(depth), ")".repeat(depth));
    let forces = |change| events(&twice(4), change).iter().filter(|e| e.name() == "force").count();
    assert_eq!(forces(|options, _| options.strategy = Strategy::Name) - forces(|_, _| {}), 26);
    assert!(text(&twice(4), |_, _| {}).contains("Sharing saved 26 evaluations"));
    assert!(text(&twice(70), |_, _| {}).contains("Sharing saved more than 10^19 evaluations"));
}

#[test]
fn an_l1_match_forces_head_then_tail_once() {
    let program = "let s = lcons(1 + 1, cons(2, nil));\n\
                   let top = fn l => { match l { nil -> 0 | a :: b -> a } };\n\
                   top(s) + top(s)";
    assert_snapshot!(text(program, |options, _| options.language = Language::L1));
}

#[test]
fn literals_lambdas_and_variables_make_no_noise() {
    check(
        "(val a 1 (val b a (val f (lambda (x) x) ((lambda (g y) (g y)) f b))))",
        |_, _| {},
        "output",
    );
}

#[test]
fn a_comparison_is_named_as_the_demander() {
    let text = text("(= (lcons (+ 1 1) nil) '(2))", |_, _| {});
    assert!(text.contains("(= (lcons (+ 1 1) nil) '(2)) needs a cell's head"), "{text}");
}

#[test]
fn the_optimiser_hides_nothing() {
    let expected =
        "suspend (+ 1 2), suspend (+ 3 4), force (+ 1 2), value (+ 1 2), output, unused (+ 3 4)";
    check("(val a (+ 1 2) (val b (+ 3 4) a))", |_, _| {}, expected);
}

#[test]
fn the_course_evaluates_a_def_at_each_use() {
    let expected =
        "suspend (+ 1 2), force (+ 1 2), value (+ 1 2), force (+ 1 2), value (+ 1 2), output";
    check("(def a (+ 1 2) (+ a a))", |options, _| options.course = true, expected);
}

#[test]
fn the_prelude_can_be_unfolded() {
    let elsewhere = |change| {
        let events = events("(take 2 (from 1))", change);
        events.iter().filter_map(Event::suspension).any(|made| &*made.expression.file != "test")
    };
    assert!(!elsewhere(|_, _| {}) && elsewhere(|_, settings| settings.prelude = true));
}

#[test]
fn past_the_limit_output_and_never_needed_stay_true() {
    let program = "(val a (+ 1 2) (val b (+ 3 4) (val c (+ 5 6) (+ a c))))";
    let limit: Change = |_, settings| settings.max_events = Some(2);
    check(program, limit, "suspend (+ 1 2), suspend (+ 3 4), output, unused (+ 3 4)");
    let console = traced(program, Format::Text, limit);
    assert!(console.output.contains("recording stopped after 2 events"));
    assert_eq!(
        console.reports.iter().map(|report| report.kind()).collect::<Vec<_>>(),
        ["TraceLimit"]
    );
}

#[test]
fn tracing_prints_what_the_run_prints() {
    let program = "(val x (do (print \"a\\n\\nb\") 1) (val y (println 'never) (list x (lcons x (println 2)))))";
    let mut plain = Capture::default();
    smm_driver::run(
        &Source::text("test", program),
        &Options::default(),
        Input::default(),
        &mut plain,
    );
    let printed = events(program, |_, _| {}).into_iter().filter_map(|event| match event {
        Event::Output { text, .. } => Some(text),
        _ => None,
    });
    assert_eq!(printed.collect::<String>(), plain.output);
}

#[test]
fn a_deep_chain_keeps_its_lines_short() {
    let text = text("(def (pile n x) (if n (pile (- n 1) (+ x 1)) x))\n(pile 1000 0)", |_, _| {});
    assert!(text.contains("[999] force"));
    assert!(text.lines().all(|line| line.chars().count() < 160));
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let program = "(val x (+ \"\x1b[2J\" \"\") (do (println x) (error x)))";
    assert!(!traced(program, Format::Text, |_, _| {}).output.contains('\x1b'));
}

#[test]
fn the_page_holds_program_text_as_text() {
    let page = |program| traced(program, Format::Html, |_, _| {}).output;
    let hostile = page("(val x (+ \"</script><!--\" \"{{style}}\") x)");
    for markup in ["</script>", "<!--", "--page:"] {
        assert_eq!(hostile.matches(markup).count(), page("1").matches(markup).count(), "{markup}");
    }
}

/// The file is a trace as it was first stored. Never rewrite it: add another beside it.
#[test]
fn a_stored_trace_is_still_read_and_still_written() {
    let stored = include_str!("stored/first.jsonl");
    let fresh = traced(include_str!("stored/first.smm"), Format::Json, |_, _| {}).output;
    assert_eq!(stored.lines().count(), fresh.lines().count());
    for (old, new) in stored.lines().zip(fresh.lines()) {
        serde_json::from_str::<Event>(old).unwrap();
        let [old, new] =
            [old, new].map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        assert!(
            old.as_object().unwrap().iter().all(|(key, value)| new[key] == *value),
            "{old}\n{new}"
        );
    }
}

#[test]
fn strategies_side_by_side() {
    let programs =
        [SQUARES, PAIR, "(def (spin) (spin))\n(val x (spin) (println 'done))\n(range 0 9)"];
    let shown =
        programs.map(|program| format!("{program}\n\n{}", strategies(program, Format::Text)));
    assert_snapshot!(shown.join("\n"));
}

#[test]
fn each_strategy_reads_the_same_input() {
    let json = strategies("(val n (parse-int (car input-lines)) (+ n n))", Format::Json);
    let runs = json.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let facts = runs.map(|run| {
        format!("{} {} {}", run["strategy"], run["output"], run["expressions"][0]["evaluations"])
    });
    assert_eq!(
        facts.collect::<Vec<_>>(),
        [r#""need" "40\n" 1"#, r#""name" "40\n" 2"#, r#""value" "40\n" 1"#]
    );
}
