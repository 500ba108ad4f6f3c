//! Large and deep sources, on a test's ordinary 2 MiB thread.

use smm_parser::diagnostics::{MAX_NESTING, MAX_SOURCE_BYTES, SourceFile};
use smm_parser::scheme::{Dialect, dump_ast};

use crate::{parse, problems};

const TOO_DEEP: &str =
    "Error LimitExceeded: source is nested deeper than the limit of 20,000 levels";

fn nest(open: &str, close: &str, depth: usize) -> String {
    format!("{}x{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_works_up_to_the_limit_and_no_further() {
    for (open, close, levels) in [("(val x 1 ", ")", 1), ("'", "", 1), ("'[", "]", 2)] {
        let text = nest(open, close, MAX_NESTING / levels);
        let parsed = parse(&text, Dialect::Standard);
        assert_eq!(problems(&parsed), [""; 0]);
        assert!(format!("{:?}", parsed.tree).len() > text.len());
        let dump = dump_ast(&SourceFile::new("test", &text), &parsed.tree);
        assert!(dump.lines().all(|line| line.len() < 100));
        assert_eq!(problems(&parse(&format!("({text})"), Dialect::Standard)), [TOO_DEEP]);
    }
}

#[test]
fn quote_marks_side_by_side_are_not_nesting() {
    let text = format!("(list {})", "'a '(b) ".repeat(MAX_NESTING));
    assert_eq!(problems(&parse(&text, Dialect::Standard)), [""; 0]);
}

#[test]
fn deep_mistakes_are_each_reported_once() {
    assert_eq!(
        parse(&nest("(if ", ")", MAX_NESTING), Dialect::Course).diagnostics.len(),
        MAX_NESTING
    );
    assert_eq!(parse(&"(".repeat(MAX_NESTING), Dialect::Standard).diagnostics.len(), 1);
}

#[test]
fn forms_are_not_lost_between_batches() {
    let text = "(def (f x) 'x) ".repeat(5_000);
    assert_eq!(parse(&text, Dialect::Standard).tree.items.len(), 5_000);
}

#[test]
fn errors_stop_being_recorded_at_last() {
    let diagnostics = parse(&"()".repeat(200_100), Dialect::Standard).diagnostics;
    assert_eq!(diagnostics.len(), 200_001);
    assert_eq!(diagnostics[200_000].kind, "Omitted");
}

#[test]
fn oversized_text_is_refused() {
    let text = " ".repeat(MAX_SOURCE_BYTES + 1);
    let expected = "Error LimitExceeded: source is larger than the limit of 64 MiB";
    assert_eq!(problems(&parse(&text, Dialect::Standard)), [expected]);
}

#[test]
fn an_outline_has_the_declarations_and_items_have_the_rest() {
    use smm_parser::scheme::{ExprKind, ItemKind, Rebound, read};

    let reading = read(Default::default(), "(def (f x) (g x)) (def y (if 1))", Dialect::Standard);
    let none = Rebound::default();
    let outline = reading.outline(none, none);
    let ItemKind::Binding(f) = &outline.tree.items[0].kind else { panic!("{outline:?}") };
    let ExprKind::Lambda(lambda) = &f.value.kind else { panic!("{f:?}") };
    assert!(matches!(lambda.body.kind, ExprKind::Missing) && !outline.has_errors());

    let mut items = reading.items(none, none);
    let errors_so_far = [(); 2].map(|()| items.next().map(|_| items.has_errors()));
    assert_eq!(errors_so_far, [Some(false), Some(true)]);
}
