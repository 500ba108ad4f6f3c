use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use smm_diagnostics::{Format, Renderer, SourceFile, SourceMap};

use super::*;

/// Compares the dumped tree, as one line with brackets for its indentation, and then the messages.
#[track_caller]
fn check(text: &str, expected: &str) {
    let parsed = parse(FileId::default(), text);
    let (mut actual, mut depth) = (String::new(), 0);
    for line in dump_ast(&SourceFile::new("", text), &parsed.tree).lines() {
        let label = line[8..].trim_start();
        let level = (line.len() - 8 - label.len()) / 2;
        actual += &if level > depth { "(".to_owned() } else { ")".repeat(depth - level) + " " };
        actual += label;
        depth = level;
    }
    actual += &")".repeat(depth);
    parsed.diagnostics.iter().for_each(|error| actual += &format!(" [{}]", error.message));
    assert_eq!(actual.trim_start(), expected);
}

fn reports(text: &str) -> String {
    let mut sources = SourceMap::new();
    let file = sources.add("test.l0", text);
    Renderer::new(Format::Human).render_all(&sources, &parse(file, text).diagnostics)
}

#[test]
fn infix_operators() {
    check("1 - 2 - 3 * 4 / 5", "-(-(1 2) /(*(3 4) 5))");
    check("a :: b :? c + 1 ?: nil", "cons(a lcons(b lcons(+(c 1) nil)))");
    check("a := b := c || d && e != f :: g", ":=(a :=(b ||(c &&(d ~=(e cons(f g))))))");
}

#[test]
fn reading_binds_tighter_than_a_call_and_other_prefixes_looser() {
    check("!*r(1)(2, 3)", "call(call(!(!(r)) 1) 2 3)");
    check("-f(1)", "-(call(f 1))");
    check("!box !f(1)", "!(box(call(!(f) 1)))");
    check("println 1 + *a * *b", "+(println(1) *(!(a) !(b)))");
}

#[test]
fn bodies_and_phrases() {
    check("", "");
    check("1;;2;; ", "1 2");
    check("let x = 1; x; let y = (2;); y; ;;", "sequence(let x(1) x let y(2) y)");
    check("cons(let a = 1; a, \"b\\n\")", "cons(sequence(let a(1) a) \"b\\n\")");
}

#[test]
fn compound_forms() {
    check("if a { 1 } else { 2 }(3)", "call(if(a 1 2) 3)");
    check("while if a { b } { fn x, y => { x } }", "while(if(a b) fn x, y(x))");
    check("match l { | nil -> 0; | a :: b => 1 }", "match nil | a :: b(l 0 1)");
    check("match l { cons(a, b) -> 1 | nil -> 0 }", "match nil | a :: b(l 0 1)");
    check("let type = 1; type", "sequence(let type(1) type)");
}

#[test]
fn each_statement_keeps_its_tree_and_its_first_error() {
    check(
        "let a = ; f(1 2 3); a",
        "sequence(let a(<missing>) call(f 1) a) [expected an expression, found ;] \
         [expected an operator or a semicolon, found 2]",
    );
    check("1);; ;; 2", "1 <missing> 2 [unmatched )] [expected an expression, found ;;]");
    check("1;;;", "1 <missing> [expected an expression, found ;]");
    check("(1, 2)", "1 [expected ), found ,]");
}

#[test]
fn types_are_refused() {
    for text in
        ["let x: int = 1; x", "fn (n: int) => { n }", "type T = int; 1", "let a = 1; type T = a; 1"]
    {
        assert_eq!(
            parse(FileId::default(), text).diagnostics[0].message,
            "static types are not supported"
        );
    }
}

#[test]
fn only_text_that_stops_too_soon_is_incomplete() {
    for text in ["let x = 1", "1;", "1 +", "f(1", "if a {", "\"a", "1 /* a", "match l { nil -> 0"] {
        assert!(is_incomplete(text), "{text}");
    }
    for text in ["", "1", "1 1;", "1;;", "// a", "(1;;", "1 1 (", "(}"] {
        assert!(!is_incomplete(text), "{text}");
    }
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let kinds = |text: String| -> Vec<_> {
        parse(FileId::default(), &text).diagnostics.into_iter().map(|error| error.kind).collect()
    };
    let nest = |open: &str, close: &str, depth| open.repeat(depth) + "1" + &close.repeat(depth);
    assert!(kinds(nest("if a {", "}", MAX_NESTING)).is_empty());
    assert_eq!(kinds(nest("(", ")", MAX_NESTING + 1)), ["LimitExceeded"]);
    assert_eq!(kinds(nest("if ", "{1}", MAX_NESTING + 1)), ["LimitExceeded"]);
    assert_eq!(kinds(nest("(", " 1)", 5_000)), ["ParseError"]);
    for link in ["1;", "1+", "1::", "-"] {
        assert!(kinds(nest(link, "", MAX_NESTING + 1)).is_empty());
    }
}

#[test]
fn the_habits_of_other_languages_get_their_cure() {
    for (text, cure) in [
        ("let x = 1 in x", "; in place of in"),
        ("let rec f = fn n => { n }; f", "leave out rec"),
        ("if a then 1 else 2", "if c { a }"),
        ("match l with nil -> 0", "two arms"),
        ("fn n => { return n }", "leave out return"),
        ("f 2", "f(2)"),
        ("1 + (f x)", "f(2)"),
        ("if even n { 1 }", "f(2)"),
        ("{ #a = 1 }", "no records"),
        ("r.#a", "no records"),
        ("#some(1)", "no records"),
        ("#a comment\n1", "starts with //"),
    ] {
        let help = parse(FileId::default(), text).diagnostics[0].help.concat();
        assert!(help.contains(cure), "{text}: {help}");
    }
    assert!(parse(FileId::default(), "f\n2").diagnostics[0].help.is_empty());
}

#[test]
fn reports_of_common_mistakes() {
    let texts = [
        "let f = fn n => {\n  if n == 0 {\n    1\n};\nf(1)",
        "while true {\n  1;;\n}",
        "let a = 1\nlet b = 2\nlet c = (a + b };\nc",
        "while a { b }\nprintln a",
        "if a = 1 { 2 } else { 3 };; if a { 1 } else if b { 2 };; 1 < 2 < 3",
        "fn (a) => { a };; fn a => a;; f();; let nil = 1; 2;; let x = 1;",
        "match l { nil -> 0 };; match l { nil -> 0 | nil -> 1 };; match l { a :: a -> 0 | nil -> 1 }",
        "let my_list = 1; 2;; 7 % 2;; println “hi”;; \"\\q\";; a/*b",
        "let x: int = 1; x",
    ];
    insta::assert_snapshot!(texts.map(|text| reports(&text.replace(";; ", ";;\n"))).join("\n"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_tree_and_reports_that_render(
        text in r#"((let|fn|if|else|while|match|nil|l?cons|type|a|b) |[-(){};,|=>:?*/!1"\\ \n]|=>|->|::|.){0,30}"#,
    ) {
        let (file, parsed) = (SourceFile::new("", &*text), parse(FileId::default(), &text));
        dump_tokens(&file);
        let has_holes = dump_ast(&file, &parsed.tree).contains("<missing>");
        prop_assert!(!has_holes || parsed.has_errors());
        prop_assert!(!is_incomplete(&text) || parsed.has_errors() || text.contains(';'));
        prop_assert_eq!(reports(&text).is_empty(), !parsed.has_errors());
    }
}
