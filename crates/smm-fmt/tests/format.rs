//! The style by example, and the promises as properties.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use smm_diagnostics::{FileId, MAX_NESTING};
use smm_lexer::scheme::tokens;
use smm_parser::scheme::Dialect;

fn format_in(dialect: Dialect, text: &str) -> Result<String, smm_fmt::FormatError> {
    smm_fmt::format(FileId::default(), text, dialect)
}

fn format(text: &str) -> String {
    format_in(Dialect::Standard, text).unwrap()
}

fn check(text: &str, expected: &str) {
    assert_eq!(format(text), expected);
    assert_eq!(format(expected), expected, "formatting again changes it");
}

#[test]
fn white_space() {
    check("", "");
    check(" \n\n", "");
    check("\n\n( +\t1\u{a0}[ f ' x ] )(g)\n\n\n\n2", "(+ 1 [f 'x])\n(g)\n\n2\n");
    check("1\r\n\r\n2\r3", "1\n\n2\n3\n");
    check("(f \"a  \n  b\" c)", "(f \"a  \n  b\" c)\n");
}

#[test]
fn comments_stay_where_they_are() {
    check("#!/bin/smm\n; a  \n\n\n;; b\n1   ; c\n; d", "#!/bin/smm\n; a\n\n;; b\n1 ; c\n; d\n");
    check("(f a ; one\n; two\nb)", "(f a ; one\n   ; two\n   b)\n");
    check("(def (f x) ; why\nx)", "(def (f x) ; why\n  x)\n");
    check("(f a ; last\n)", "(f a ; last\n   )\n");
    check("'( ; none\n)", "'( ; none\n  )\n");
    check("' ; odd\nx", "' ; odd\n x\n");
}

#[test]
fn no_token_changes_its_meaning() {
    check("(+ 1 2) ) ; a\n) 3", "(+ 1 2)) ; a\n)\n3\n");
    check("\n#!x", " #!x\n");
}

#[test]
fn chains_are_flat() {
    check("(val a 1 a)", "(val a 1 a)\n");
    check(
        "(class (P x) (def f (lambda (p) (case p ((P x) x) (_ 0))) (val p (P 1) (f p))))",
        "(class (P x)
(def f
  (lambda (p)
    (case p
      ((P x) x)
      (_ 0)))
(val p (P 1)
  (f p))))
",
    );
}

#[test]
fn long_forms() {
    let formatted = format(
        r#"(def (merge xs ys) (cond ((null? xs) ys) ((< (car ys) (car xs)) (lcons (car ys)
        (merge-with-a-longer-name xs (cdr ys)))) (else (lcons (car xs) (merge (cdr xs) ys)))))
        (def (sieve xs) (match xs (nil nil) ((cons p rest) (lcons p (sieve (filter (lambda (n)
        (not (= 0 (rem n p)))) (drop-while (lambda (n) (< n (* p p))) rest)))))))
        (def (f n) (def (go n total) (if (= n 0) total (go (- n 1) (+ total (expensive-step n n)))) (go n 0)))
        (list 1000 2000 3000 4000 5000 6000 7000 8000 9000 1000 2000 3000 4000 5000 6000 7000 8000)
        '((cond one two three four five six seven) (val eight nine ten eleven twelve thirteen fourteen))
        (a-function-with-a-long-name (first-argument-of-it 1 2 3) (second-argument-of-it 4 5 6))
        ((lambda (a-long-parameter another-one) (+ a-long-parameter another-one)) 1000000 2000000)
        (list "日本語日本語日本語日本語日本語日本語" "日本語日本語日本語日本語日本語日本語")"#,
    );
    insta::assert_snapshot!(formatted);
}

#[test]
fn what_does_not_parse_is_refused() {
    for text in ["(+ 1", ") 1", "(a]", "1.5", "\"a", "(if 1 2)", "(cond 1)", "(val + 1 +)"] {
        assert!(format_in(Dialect::Standard, text).is_err(), "{text}");
    }
    check("(import \"a\") (cond 1)", "(import \"a\")\n(cond 1)\n");
    assert_eq!(format_in(Dialect::Course, "(val + 1  +) 2").unwrap(), "(val + 1 +)\n2\n");
}

#[test]
fn the_deepest_source_stays_linear_in_size() {
    for (open, close) in [("(val x 1 ", ")"), ("(f 1 ", ")"), ("(", " ;\n)"), ("'", "")] {
        let text = format!("{}x{}", open.repeat(MAX_NESTING), close.repeat(MAX_NESTING));
        let formatted = format(&text);
        assert!(formatted.len() < MAX_NESTING * 80);
        assert!(format(&formatted) == formatted);
    }
}

/// Any S-expressions, well formed or not, with any white space and comments between their tokens.
fn source() -> impl Strategy<Value = String> {
    const GAP: &str = "( {1,2}| | | | |\n{1,3}| ?; [a-c(\"; ]{0,5}\n{1,3})";
    const ATOM: &str =
        "val|def|class|lambda|if|cond|case|quote|-?[0-9]{1,3}|[a-z]{1,14}|日本|\"[a ;\n]{0,5}\"";
    let sexp = ATOM.prop_recursive(5, 60, 6, |inner| {
        let elements = prop::collection::vec((inner.clone(), GAP), 0..6);
        let inside = elements.prop_map(|all| all.into_iter().map(|(a, b)| a + &b).collect::<String>());
        prop_oneof![
            4 => (GAP, inside).prop_map(|(gap, inside)| format!("({gap}{inside})")),
            2 => (inner.clone(), GAP, inner.clone()).prop_map(|(a, gap, b)| format!("[val x {a}{gap}{b}]")),
            1 => (GAP, inner).prop_map(|(gap, datum)| format!("'{gap}{datum}")),
        ]
    });
    let form = (GAP, sexp, "[)]{0,1}").prop_map(|(gap, sexp, surplus)| gap + &sexp + &surplus);
    prop::collection::vec(form, 0..4).prop_map(|forms| forms.concat())
}

fn token_texts(text: &str) -> Vec<&str> {
    tokens(FileId::default(), text).map(|token| text[token.span.range()].trim_end()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn only_white_space_changes_and_only_once(text in source()) {
        let formatted = format_in(Dialect::Course, &text).unwrap();
        prop_assert_eq!(token_texts(&formatted), token_texts(&text));
        prop_assert_eq!(format_in(Dialect::Course, &formatted).unwrap(), formatted);
    }
}
