//! What reports look like, and that any labels on any text can be drawn.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use smm_diagnostics::{Diagnostic, FileId, Format, Renderer, SourceMap, Span};

/// An error whose labels are the first occurrences of some fragments; the first is primary.
fn error_in(text: &str, labels: &[(&str, &str)]) -> (SourceMap, Diagnostic) {
    let mut sources = SourceMap::new();
    let file = sources.add("test.smm", text);
    let mut error = Diagnostic::error("TestError", "something is wrong");
    for (index, &(fragment, message)) in labels.iter().enumerate() {
        let start = text.find(fragment).unwrap();
        let span = Span::new(file, start..start + fragment.len());
        let add = if index == 0 { Diagnostic::with_primary } else { Diagnostic::with_secondary };
        error = add(error, span, message);
    }
    (sources, error)
}

fn human((sources, diagnostic): (SourceMap, Diagnostic)) -> String {
    Renderer::new(Format::Human).render(&sources, &diagnostic)
}

#[test]
fn labels_help_and_notes() {
    let text = "(class (Pair x y)\n  (val p (Pair 1 2)\n  (val n (sel p z)\n    (+ n 1))))";
    let labels = [
        ("(sel p z)", "selected here"),
        ("(Pair x y)", "Pair is declared here"),
        ("(sel p z)", "suspended here"),
        ("(+ n 1)", "demanded here"),
    ];
    let (sources, error) = error_in(text, &labels);
    let error = error.with_help("its fields are x and y").with_note("two\nlines");
    assert_snapshot!(human((sources, error)));
}

#[test]
fn overlapping_labels() {
    let labels = [("abc + f(x)", "sum"), ("abc", "left"), ("f(x)", "call"), ("x", "argument")];
    assert_snapshot!(human(error_in("abc + f(x)", &labels)));
}

#[test]
fn labels_across_lines() {
    let text = "(f\n  (if a\n      b\n      c d)\n  e)";
    let labels = [("(if a\n      b\n      c d)", "short"), ("d", "inner"), (text, "outer")];
    let long = format!("(list\n{})", "  1\n".repeat(50));
    assert_snapshot!(human(error_in(text, &labels)) + &human(error_in(&long, &[(&long, "long")])));
}

#[test]
fn distant_lines_and_other_files() {
    let text = format!("first\n{}last", "\n".repeat(1000));
    let (mut sources, error) = error_in(&text, &[("last", "used"), ("first", "declared")]);
    let other = sources.add("other.smm", "; é\n(é car)");
    assert_snapshot!(human((sources, error.with_secondary(Span::new(other, 9..12), "inside"))));
}

#[test]
fn long_lines_and_messages_are_clipped() {
    let padding = "(pad 1) ".repeat(10_000);
    let text = format!("{padding}one {padding}two {padding}");
    let (sources, mut error) = error_in(&text, &[("two", "second"), ("one", "first")]);
    error.message = padding;
    assert_snapshot!(human((sources, error)));
}

#[test]
fn tabs_wide_and_control_characters() {
    let (sources, mut error) = error_in("\t\"日本\x1b[2J\u{2028}\"\u{a0}é x", &[("x", "a\x07b")]);
    error.message = "red \x1b[31m\nnext".to_owned();
    assert_snapshot!(human((sources, error)));
}

#[test]
fn nothing_to_point_at() {
    let at_end = |text: &str| {
        let (sources, error) = error_in(text, &[]);
        let end = Span::new(FileId::default(), text.len()..text.len());
        human((sources, error.with_primary(end, "the end")))
    };
    let (sources, unplaced) = error_in("", &[]);
    let unplaced = human((sources, unplaced.with_help("try again")));
    assert_snapshot!([at_end(""), at_end("(a"), at_end("(a\n"), unplaced].concat());
}

#[test]
fn colour_changes_nothing_else() {
    let (sources, error) = error_in("(f x)\n(g y)", &[("x", "one"), ("g", "two")]);
    let colored = Renderer::new(Format::Human).with_color(true).render(&sources, &error);
    assert!(colored.contains("\x1b[31mx"), "the primary label is red: {colored:?}");
    let plain: String =
        colored.split('\x1b').map(|part| part.split_once('m').map_or(part, |it| it.1)).collect();
    assert_eq!(plain, human((sources, error)));
}

#[test]
fn json_counts_columns_in_characters() {
    let (sources, error) = error_in("; a\n(é 日本 x)", &[("x", "\"here\"\u{9b}")]);
    let unplaced = Diagnostic::note("Unplaced", "nowhere").with_help("help");
    assert_snapshot!(Renderer::new(Format::Json).render_all(&sources, [&error, &unplaced]));
}

#[test]
fn floods_are_capped_for_people_only() {
    let mut flood = vec![Diagnostic::warning("Many", "again"); 100];
    flood.push(Diagnostic::error("Last", "matters"));
    let render = |format| Renderer::new(format).render_all(&SourceMap::new(), &flood);
    let report = render(Format::Human);
    assert_eq!(report.matches("[Many]").count(), 20);
    assert!(report.contains("[Last]") && report.contains("80 more warnings are not shown"));
    assert_eq!(render(Format::Json).lines().count(), 101);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_label_on_any_text_is_drawn(
        text in "([a(│ é日😀\u{301}\t\n\r\x0b\x1b\u{85}\u{2028}]|x{130}){0,30}",
        spans in prop::collection::vec((0..200u32, 0..200u32), 1..6),
    ) {
        let (sources, mut error) = error_in(&text, &[]);
        for (index, &(start, end)) in spans.iter().enumerate() {
            let span = Span { file: FileId::default(), start, end };
            error = error.with_secondary(span, format!("label {index}"));
        }
        let json = Renderer::new(Format::Json).render(&sources, &error);
        prop_assert!(serde_json::from_str::<serde_json::Value>(&json).is_ok());
        let report = human((sources, error));
        prop_assert!(!report.contains(|c: char| c.is_control() && c != '\n'));
        for index in 0..spans.len() {
            prop_assert_eq!(report.matches(&format!("label {index}")).count(), 1, "{}", report);
        }
    }
}
