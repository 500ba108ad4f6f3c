use super::*;

#[track_caller]
fn check(text: &str, expected: &str) {
    let parsed = ast::parse(Default::default(), text, Integers::Exact);
    assert_eq!(parsed.diagnostics, []);
    let mut workspace = Workspace::default();
    let unit =
        Resolver::new(Integers::Exact).lower(&parsed.tree, strict::RETURNING, &mut workspace);
    assert_eq!(strict::summary(&unit, &workspace), expected);
}

#[test]
fn an_applied_lambda_becomes_lets() {
    check("((lambda (a b) (+ a b)) 1 '(2))", "(block (let a 1) (let b (#cons 2 #nil)) (add a b))");
    check("((lambda (a) a))", "(call (lambda (a) a))");
}

#[test]
fn a_closure_names_only_the_innermost_frame() {
    check(
        "(lambda (a) (lambda (b) (lambda (c) c)))",
        "(lambda (a) (block (let _ (construct #frame #nil a)) (lambda (b) (described-by _) \
         (block (let _ (construct #frame _ b)) (lambda (c) (described-by _) c)))))",
    );
}

#[test]
fn the_callee_is_checked_before_an_argument_that_may_fail() {
    check(
        "(lambda (f) (f (car f)))",
        "(lambda (f) (call (expect-callable f 1) (project #cons 0 f)))",
    );
}

#[test]
fn comparing_with_a_literal_needs_no_host() {
    check("(lambda (a) (equal? a 0))", "(lambda (a) (if (equal a 0) #true #false))");
}

#[test]
fn what_is_sure_to_fail_gets_a_warning() {
    check("x", "(raise) [Var: undefined: x]");
    check("((lambda (a a) x) 1 2)", "(call (raise) 1 2) [Lambda: repeated parameter: a]");
    check(r#"Literal (Pair T (Error ""))"#, "(raise) [Literal: a literal cannot hold an error]");
}
