//! What the parser says about mistakes.

use insta::assert_snapshot;
use smm_parser::diagnostics::{Format, Renderer, SourceMap};
use smm_parser::scheme::Dialect;

use crate::parse;

fn reports_in(dialect: Dialect, texts: &[&str]) -> String {
    let report = |text: &&str| {
        let mut sources = SourceMap::new();
        sources.add("test.smm", *text);
        let diagnostics = parse(text, dialect).diagnostics;
        assert!(!diagnostics.is_empty(), "no problem in {text}");
        Renderer::new(Format::Human).render_all(&sources, &diagnostics)
    };
    texts.iter().map(report).collect::<Vec<_>>().join("\n")
}

fn reports(texts: &[&str]) -> String {
    reports_in(Dialect::Standard, texts)
}

/// In `marked`, `«` stands before each bracket to blame, and `»` where its closing one belongs.
fn check_unclosed(marked: &str) {
    let mut text = marked.replace(['«', '»'], "");
    let mut marks = Vec::new();
    for error in parse(&text, Dialect::Standard).diagnostics {
        assert_eq!(error.message, "more input expected");
        marks.extend(error.labels().map(|label| label.span.start as usize).zip(['«', '»']));
    }
    marks.sort_unstable();
    marks.iter().rev().for_each(|&(offset, mark)| text.insert(offset, mark));
    assert_eq!(text, marked);
}

#[test]
fn indentation_shows_the_unclosed_bracket() {
    check_unclosed("«(+ 1 (* 2 3)»");
    check_unclosed("«(def (f x)\n  (g x)»\n\n(def (g x) x)\n(f 1)");
    check_unclosed("«(def (f x) (g x)»\n(f 1)");
    check_unclosed("(def (f n)\n  (if «(= n 0»\n      1\n      2))\n(f 1)");
    check_unclosed("(cond «((a) (b)»\n      ((c) d))");
    check_unclosed("(case x\n\t«((A) 1»\n\t((B) 2))");
    check_unclosed("«(def (f x)\n  (val a 1\n  (val b 2\n  (g a b)))»\n(f 1)");
    check_unclosed("(class (P x)\n(def f «(lambda (x) (+ x 1)»\n(f 2)))");
    check_unclosed("«(f 1»\n(g 2)\n«(h 3»\n(i 4)");
    check_unclosed("(f (g\n1))\n«(h 2»");
}

#[test]
fn brackets() {
    assert_snapshot!(reports(&[
        "(def (f x)\n  (* x (+ x 1)\n\n(f 2)",
        "(+ 1 (* 2 3)",
        ") 1",
        "(+ 1 2)))",
        "(cond [(a) b))",
        "(list 'a ')",
    ]));
}

#[test]
fn tokens() {
    assert_snapshot!(reports(&[
        "(+ 1.5 2x)",
        "(println “hello world”)",
        "(car ’(1 2))",
        "(println \"hello”)",
        "(println \"one)\n(println \"two\")",
        r#"(println "C:\dir")"#,
    ]));
}

#[test]
fn names() {
    assert_snapshot!(reports(&[
        "(class (pair X y y) (lambda (1) (sel p Z)))",
        "(case x (Nil 0))",
        "(lambda (x . rest) x)",
        "(val (f x) x)",
        "(val ((x 1) (y 2)) x)",
    ]));
}

#[test]
fn shapes() {
    assert_snapshot!(reports(&[
        "(if a b)",
        "(lambda (x) (println x) x)",
        "(lambda (x)\n  (define y 1)\n  y)",
        "(lambda args args)",
        "(f (val x 1))",
        "(def x)",
        "(class Pair (x y) 0)",
        "(cons 1 ())",
        "(sel p a b)",
        "(and)",
        "(import lib) (f (import \"lib\"))",
    ]));
}

#[test]
fn branches() {
    assert_snapshot!(reports(&[
        "(case x ((Pair (Pair a b) c) a) (0 1))",
        "(cond (a b c) (else 1) (d e))",
        "(match x (nil 1) (nil 2) ((Pair a b) 3))",
    ]));
}

#[test]
fn course() {
    let texts = ["(def (f x) x (f 1))", "(def x 1)\n(+ x 1)", "4294967296"];
    assert_snapshot!(reports_in(Dialect::Course, &texts));
}
