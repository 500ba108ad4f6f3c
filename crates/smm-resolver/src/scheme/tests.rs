use smm_parser::scheme::{Dialect, parse};

use super::library::public_names;
use super::*;
use crate::Results;

fn lower(text: &str, settings: Settings) -> (Module, Workspace) {
    let dialect = if settings.course { Dialect::Course } else { Dialect::Standard };
    let mut workspace = Workspace::default();
    let parsed = parse(workspace.sources.add("test.smm", text), text, dialect);
    assert!(!parsed.has_errors(), "{:?}", parsed.diagnostics);
    let purpose = Purpose { results: Results::Return, ..Purpose::default() };
    let module = Resolver::new(settings).lower(&parsed.tree, &[], purpose, &mut workspace);
    (module, workspace)
}

/// The core of the last top-level expression, on one line and with variables unnumbered.
#[track_caller]
fn check_with(settings: Settings, text: &str, expected: &str) {
    let (module, workspace) = lower(text, settings);
    let core = workspace.program.show(module.unit.roots.last().unwrap().global);
    let words: Vec<_> = core.split_whitespace().skip(4).collect();
    let mut actual = String::new();
    let mut in_number = false;
    for character in words.join(" ").strip_suffix(')').unwrap().chars() {
        in_number = matches!(character, '.' | '@') || (in_number && character.is_ascii_digit());
        if !(in_number && character.is_ascii_digit()) {
            actual.push(character);
        }
    }
    assert_eq!(actual, expected);
}

#[track_caller]
fn check(text: &str, expected: &str) {
    check_with(Settings::default(), text, expected);
}

fn under(strategy: Strategy) -> Settings {
    Settings { strategy, ..Settings::default() }
}

fn course() -> Settings {
    Settings { course: true, ..Settings::default() }
}

#[track_caller]
fn check_warnings(text: &str, expected: &[&str]) {
    let (_, workspace) = lower(text, Settings::default());
    assert!(!workspace.has_errors());
    let messages: Vec<_> = workspace.diagnostics.iter().map(|it| it.message.as_str()).collect();
    assert_eq!(messages, expected);
}

#[test]
fn only_real_work_is_suspended() {
    check(
        "(lambda (f x) (f 1 'a x (lambda () 2) car (f x)))",
        "(lambda (f. x.) (call (force f.) 1 #a x. (lambda () 2) car@ \
         (suspend (call (force f.) x.))))",
    );
}

#[test]
fn a_chain_of_declarations_is_one_block() {
    check(
        "(val a (+ 1 2) (class (C) (def b (- b a) b)))",
        "(block (let a. (suspend (add-or-join 1 2))) \
         (recursive (b. (suspend (subtract (force b.) (force a.))))) (force b.))",
    );
}

#[test]
fn built_ins_become_primitives_unless_shadowed() {
    check("(car '(1))", "(force (project #cons 0 (#cons 1 #nil)))");
    check("(cons 1 2)", "(construct #cons 1 (expect-data-list 2))");
    check("(lambda (car) (car 1))", "(lambda (car.) (call (force car.) 1))");
    check("(car 1 2)", "(call car@ 1 2)");
}

#[test]
fn a_case_is_one_switch_that_ends_at_its_first_catch_all_or_mistake() {
    check(
        "(class (A x)) (class (B)) (case 0 ((A x) x) ((A y) 2) ((B b) 3) ((B) 4))",
        "(block (let . 0) (switch . (#A (x.) (force x.)) \
         (else (if (is-data-record .) (raise) (raise .)))))",
    );
}

#[test]
fn strategies_differ_in_what_they_pass() {
    let text = "(lambda (f x) (f x (* 2 3)))";
    check_with(
        under(Strategy::Name),
        text,
        "(lambda (f. x.) (call (force f.) x. (suspend-by-name (multiply 2 3))))",
    );
    check_with(
        under(Strategy::Value),
        text,
        "(lambda (f. x.) (call (expect-callable (force f.) 2) (force x.) (multiply 2 3)))",
    );
}

#[test]
fn a_lazy_cell_keeps_its_parts_even_by_name() {
    check_with(
        under(Strategy::Name),
        "(lambda (x) (lcons x (car x)))",
        "(lambda (x.) (construct-sealed #cons (suspend (force x.)) \
         (suspend (force (project #cons 0 (force x.))))))",
    );
}

#[test]
fn the_course_wraps_and_evaluates_a_def_at_each_use() {
    check_with(
        course(),
        "(def x (* 2 3) (val y x y))",
        "(block (recursive (x. (suspend-by-name (wrap32 (multiply 2 3))))) \
         (let y. (suspend (force x.))) (force y.))",
    );
    check_with(
        course(),
        "(def f (lambda (g) (f f)) 0)",
        "(block (recursive (f. (lambda (g.) (call f. (lambda (g.) (call f. g.)))))) 0)",
    );
}

#[test]
fn mistakes_are_warnings_wherever_they_stand() {
    check_warnings("(val x x 0)", &["undefined: x"]);
    check_warnings(
        "(class (A x) (A p q))",
        &["wrong arity for class A", "undefined: p", "undefined: q"],
    );
    check_warnings("(case 0 (any 1) ((B) z))", &["undefined: B", "undefined: z"]);
    check_warnings("(lambda (a _ _ a) a)", &["repeated parameter: a"]);
    check_warnings("(define (f x) x)", &["undefined: define"]);
}

#[test]
fn the_top_level_sees_defs_and_classes_below_but_no_vals() {
    check_warnings("(f (A) v) (def (f a b) a) (class (A)) (val v 1) v", &["undefined: v"]);
}

#[test]
fn private_names_stay_private() {
    check_warnings(
        "(expected put-value void)",
        &["undefined: expected", "undefined: put-value", "undefined: void"],
    );
}

#[test]
fn the_library_is_lowered_on_demand_and_without_warnings() {
    assert_eq!(lower("1", Settings::default()).1.program.global_count(), 1);
    check_warnings(
        "(list balance Node order)",
        &["undefined: balance", "undefined: Node", "undefined: order"],
    );
    let names: Vec<_> = public_names().collect();
    check_warnings(&format!("(list {} print println show input-lines)", names.join(" ")), &[]);
}

#[test]
fn every_entry_is_documented() {
    let all = entries(false);
    assert!(all.iter().all(|entry| entry.doc.ends_with('.') && entry.usage.contains(&entry.name)));
    assert!(all.iter().any(|entry| entry.usage == "(zip-with f xs ys)"));
    assert_eq!(entries(true).len(), 8 + 10);
}

#[test]
fn deep_and_long_programs_are_lowered_on_a_small_stack() {
    let deep = format!("{}0{}", "(not ".repeat(19_000), ")".repeat(19_000));
    check_warnings(&format!("{deep} '{deep} (or {})", "0 ".repeat(50_000)), &[]);
}
