//! Which tree a text gives.

use insta::assert_snapshot;
use smm_parser::diagnostics::{FileId, SourceFile};
use smm_parser::scheme::{
    Dialect, ExprKind, ItemKind, Rebound, dump_ast, dump_tokens, is_incomplete, one_line, read,
};

use crate::{parse, problems};

/// `expected` has the first word of each node that has parts, then the problems.
fn check_in(dialect: Dialect, text: &str, expected: &str) {
    const LEAVES: [&str; 7] = ["Int", "Var", "Binder", "String", "Field", "Symbol", "Constructor"];
    let parsed = parse(text, dialect);
    let dump = dump_ast(&SourceFile::new("test", text), &parsed.tree);
    let nodes = dump.lines().filter_map(|line| line.split_whitespace().nth(1));
    let mut actual = vec![nodes.filter(|it| !LEAVES.contains(it)).collect::<Vec<_>>().join(" ")];
    actual.extend(problems(&parsed));
    assert_eq!(actual.join("; "), expected, "in {text}");
}

fn check(text: &str, expected: &str) {
    check_in(Dialect::Standard, text, expected);
}

fn check_course(text: &str, expected: &str) {
    check_in(Dialect::Course, text, expected);
}

#[test]
fn every_form() {
    let text = r#"(import "lib.smm")
(class (Pair x y))
(def (f _ n) (val m -1 (if n (sel (Pair m "s") x) 'a)))
(class (None) (case (None) [(Pair a b) a] (other '(1 'b))))
(cond ((and 1 (or 2)) (do 3)) (else (lcons 4 nil)))
(match nil ((cons h t) (lambda () h)) (nil 0))"#;
    let parsed = parse(text, Dialect::Standard);
    assert_eq!(problems(&parsed), [""; 0]);
    assert_snapshot!(dump_ast(&SourceFile::new("test", text), &parsed.tree));
}

#[test]
fn every_token() {
    assert_snapshot!(dump_tokens(&SourceFile::new("test", "(é '[-1] \"a\nb\") ; c\n2x")));
}

#[test]
fn forms_give_way_to_local_bindings() {
    check("(cond (a b))", "Cond");
    check("(lambda (cond) (cond (a b)))", "Lambda Call Call");
    check("(val and (and 1) (and 1))", "Val And Call");
    check("(def and (and 1) (and 1))", "Def Call Call");
    check("(def (f do) (do) (do 1))", "Def Lambda Call Do");
    check(
        "(case x ((C or) (or)) (lcons (lcons)) (y (or 1)))",
        "Case Branch Call Branch Call Branch Or",
    );
    check("(match x ((cons match t) (match)) (nil (match x)))", "Match Match Call");
    check("(class (C and) (and 1))", "WithClass Class And");
    check("(val if 1 (if 1 2 3))", "Val If");
}

#[test]
fn forms_give_way_to_top_level_bindings() {
    check("(cond 1) (def (cond x) x)", "Call Def Lambda");
    check("(do 1) (val do (do 1)) (do 1)", "Do Val Do Call");
    check("(do 1) (def do 1 2)", "Do Def");
    check(r#"(import "a") (def (import x) x)"#, "Call Def Lambda");
}

#[test]
fn forms_give_way_to_bindings_from_outside() {
    let reading = read(FileId::default(), r#"(import "a") (cond 1)"#, Dialect::Standard);
    let (none, all) = (Rebound::default(), Rebound::matching(|_| true));
    assert!(reading.parse(none, none).has_errors());
    assert!(!reading.parse(all, none).has_errors() && !reading.parse(none, all).has_errors());
    assert_eq!((reading.imports(none).len(), reading.imports(all).len()), (1, 0));
    assert!(matches!(reading.parse(none, all).tree.items[0].kind, ItemKind::Import(_)));
}

#[test]
fn names_are_checked() {
    check("(val é 1 (class (Élan ñ) 0))", "Val WithClass Class");
    check("(val + 1 +)", "Invalid Val; Error SyntaxError: malformed parameter: +");
    check("(def _x 1)", "Def; Error SyntaxError: malformed parameter: _x");
    check("(class (C _))", "Class; Error SyntaxError: malformed field: _");
    check("(sel a ( b\n c ))", "Invalid Do; Error SyntaxError: malformed field: (b c)");
    check("'(val X ())", "Quote List List");
}

#[test]
fn an_invalid_branch_waits() {
    let warning = "Warning SyntaxError: invalid case branch:";
    check("(case x (7 ; why\n 8))", &format!("Case InvalidBranch Do; {warning} (7 8)"));
    check("(case x (() 1))", &format!("Case InvalidBranch Do Invalid Missing; {warning} (() 1)"));
    check("(case x y)", &format!("Case InvalidBranch; {warning} y"));
    check("(case x ((P a)))", &format!("Case InvalidBranch Missing; {warning} ((P a))"));
}

#[test]
fn the_course_dialect() {
    check_course("(val + - (lambda (_) (and)))", "Val Lambda Call");
    check_course(
        "(if 1 2 (if))",
        "If Invalid If Missing Missing Missing; Warning SyntaxError: malformed if",
    );
    check_course("(def x 1)", "Invalid Def Missing; Warning SyntaxError: malformed def");
    check_course("(case x ((c) 1))", "Case InvalidBranch; Warning SyntaxError: malformed class: c");
    check_course(
        "'a 2x (",
        "Quote; Warning IgnoredInput: only the first expression is the program",
    );
    check_course("1)) ; end", "; Warning SurplusParenthesis: surplus closing bracket is ignored");
    check_course("(+ -2147483648 2147483647)", "Call");
    check_course(
        "'2147483648",
        "Quote; Error ParseError: integer does not fit in 32 bits: 2147483648",
    );
}

#[test]
fn literals_have_values() {
    let parsed = parse("-0018446744073709551616 \"a\\n\\t\\\\\\\"\r\nb\rc\"", Dialect::Standard);
    let values = parsed.tree.items.iter().map(|item| match &item.kind {
        ItemKind::Expr(expr) => match expr.kind {
            ExprKind::Int(int) => int.value().to_string(),
            ExprKind::String(string) => string.value().into_owned(),
            _ => panic!("not a literal"),
        },
        _ => panic!("not an expression"),
    });
    assert_eq!(values.collect::<Vec<_>>(), ["-18446744073709551616", "a\n\t\\\"\nb\nc"]);
}

#[test]
fn incomplete_texts() {
    for text in ["(", "1 [a (b)", "\"a\n", "'", "(a ; )", ") (a", "(2x"] {
        assert!(is_incomplete(text), "{text}");
    }
    for text in ["", "; (", "(a))", "\"(\"", "((a]", "x'"] {
        assert!(!is_incomplete(text), "{text}");
    }
}

#[test]
fn source_on_one_line() {
    assert_eq!(one_line("(f(g)[ h ]\"a  b\nc\"' d)"), r#"(f (g) [h] "a  b\nc" 'd)"#);
    assert_eq!(one_line("#!a"), "#!a");
}
