use super::*;

#[track_caller]
fn check_with(course: bool, text: &str, expected: &str) {
    let parsed = ast::parse(Default::default(), text);
    assert_eq!(parsed.diagnostics, []);
    let mut workspace = Workspace::default();
    let unit = Resolver::new(course).lower(&parsed.tree, strict::RETURNING, &mut workspace);
    assert_eq!(strict::summary(&unit, &workspace), expected);
}

#[track_caller]
fn check(text: &str, expected: &str) {
    check_with(false, text, expected);
}

#[test]
fn a_check_is_made_only_where_it_could_be_missed() {
    check("fn a => { a + 1 }", "(lambda (a) (add a 1))");
    check("fn a => { a + -a }", "(lambda (a) (add (expect-int a) (subtract 0 a)))");
    check("fn a => { -a + -a }", "(lambda (a) (add (subtract 0 a) (subtract 0 a)))");
    check("fn a => { a < a }", "(lambda (a) (if (less (expect-int a) a) #true #false))");
    check("fn a => { a ~= 0 }", "(lambda (a) (if (equal (expect-int a) 0) #false #true))");
    check(
        "fn f => { f(f)(-1) }",
        "(lambda (f) (call (expect-callable (call f f) 1) (subtract 0 1)))",
    );
}

#[test]
fn the_course_wraps_literals_and_results() {
    check_with(true, "4294967295 * 2", "(wrap32 (multiply -1 2))");
}

#[test]
fn only_parts_that_compute_are_suspended() {
    check("1 :? -1", "(construct-sealed #cons 1 (suspend (subtract 0 1)))");
}

#[test]
fn a_full_call_of_a_known_function_passes_all_arguments_at_once() {
    check(
        "let f = fn a => { fn b => { f(b, a) } }; f(1)",
        "(block (recursive (f (lambda (a b) (call f b a)))) \
         (call (lambda (_) (lambda (_) (call f _ _))) 1))",
    );
}

#[test]
fn adjacent_functions_need_no_cell() {
    check(
        "let f = fn a => { g }; let g = fn b => { f }; 0",
        "(block (recursive (f (lambda (a) g)) (g (lambda (b) f))) 0)",
    );
}

#[test]
fn a_forward_reference_reads_a_cell_that_starts_with_the_outer_value() {
    check(
        "fn n => { let f = fn a => { n }; let n = n + 1; n }",
        "(lambda (n) (block (let _ (construct #cell n)) \
         (recursive (f (lambda (a) (project #cell 0 _)))) (let n (add n 1)) (store _ n) n))",
    );
}

#[test]
fn only_a_name_that_cannot_be_bound_in_time_gets_a_warning() {
    check("let a = a; 0", "(block (let a (raise)) 0) [UndefinedSymbol: undefined: a]");
    check(
        "let s = 1 :? s; 0",
        "(block (let _ (construct #cell #unit)) (let s (construct-sealed #cons 1 (suspend \
         (block (let _ (project #cell 0 _)) (switch _ (#unit () (raise)) (else _)))))) (store _ s) 0)",
    );
}
