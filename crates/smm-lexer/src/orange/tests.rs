use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// Shows each chunk as its notation's initial and its tokens, with errors by their kind.
#[track_caller]
fn check(text: &str, expected: &str) {
    let token = |token: &Token| match token.kind {
        TokenKind::Error(error) => format!("{error:?}"),
        TokenKind::Comment => "…".to_owned(),
        _ => text[token.span.range()].to_owned(),
    };
    let chunk = |chunk: Chunk| {
        let tokens: Vec<_> = chunk.tokens.iter().map(token).collect();
        format!("{}<{}>", &format!("{:?}", chunk.notation)[..1], tokens.join(" "))
    };
    assert_eq!(chunks(FileId::default(), text).map(chunk).collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn the_first_word_tells_the_notation() {
    check("((Literal T))", "H<( ( Literal T ) )>");
    check("run$Var\"x\"", "H<run $ Var \"x\">");
    check("(run {- -} (If))", "H<( run … ( If ) )>");
    check("(run 1) X Plus-1 If? Variable", "R<( run 1 )> R<X> R<Plus-1> R<If?> R<Variable>");
    check("Vra \"x\"\nPlsu (Var)", "H<Vra \"x\"> H<Plsu ( Var )>");
    check("#lang racket\n(Plus --1)", "R<… ( Plus --1 )>");
    check("#!/bin/smm\n-- b\nLiteral T\n1 ; c", "H<… … Literal T> R<1> R<…>");
}

#[test]
fn constructors_end_at_the_first_column() {
    check("First\n a\nRest (\nb\n)\n", "H<First a> H<Rest ( b )>");
    check("First $\nRest\n-- c\n$ a\nVar", "H<First $ Rest … $ a> H<Var>");
}

#[test]
fn the_prompts_and_answers_of_ghci_are_comments() {
    check("*A2> run (Var x)\n  *Main Data.Map> If\nghci>", "H<… run ( Var x )> H<… If> R<…>");
    check("λ> :l A2\n[1 of 1] Compiling A2\nOk, one.\nA2> If\nNum 3\nT", "H<… … … … If> R<… …>");
    check("T\n(f\nA> b) A> a>\nA>b", "R<T> R<( f A> b )> R<A>> R<a>> R<A>b>");
}

#[test]
fn haskell_tokens() {
    check("Var -1,Data.Map.fromList {- {- -} -} x'", "H<Var - 1 , Data.Map.fromList … x'>");
    check(
        r#"Var "\^\" "\q" 1.5 “x” = "a"#,
        r#"H<Var "\^\" UnknownEscape NotAnInteger CurlyQuote Unexpected UnclosedString>"#,
    );
    check("{- {- -}", "R<UnclosedComment>");
}

#[test]
fn racket_tokens() {
    check("['a'-1 +2 1+ . .. #t a#|b c|]", "R<[ ' a ' -1 +2 1+ . .. #t a#|b c| ]>");
    check("#;#;a(b) #|#||#|# 'c d", "R<#; #; a ( b ) … ' c> R<d>");
    check(
        r#"(1.5 1/2 1e3 "a" #tx , |)"#,
        "R<( NotAnInteger NotAnInteger NotAnInteger StringValue Unexpected Unexpected Unexpected )>",
    );
    assert_eq!(symbol_name(r"a\ b|\c d|"), r"a b\c d");
}

#[test]
fn strings_are_written_as_haskell_shows_them() {
    assert_eq!(quote("\0\u{1}\u{e}H\u{e}I\u{7f}1"), r#""\NUL\SOH\SO\&H\SOI\DEL1""#);
    assert_eq!(quote("\u{7}\u{8}\t\n\u{b}\u{c}\r\\\"' "), r#""\a\b\t\n\v\f\r\\\"' ""#);
    assert_eq!(quote("é9é😀"), r#""\233\&9\233\128512""#);
}

#[test]
fn every_haskell_escape_is_read() {
    assert_eq!(
        unquote("\"\\x41\\o101\\65\\^A\\SP\\'\\ \n \\\\SO\\&H\"").unwrap(),
        "AAA\u{1} '\u{e}H"
    );
    assert_eq!(
        [r#""\1114112""#, r#""\55296""#, r#""\x""#, r#""\^é""#].map(unquote),
        [const { None }; 4]
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_quoted_string_is_one_token_with_that_value(text in r"([\x00-\x22H1\\\x7fé]|.){0,12}") {
        let quoted = quote(&text);
        check(&format!("Var {quoted}"), &format!("H<Var {quoted}>"));
        prop_assert_eq!(unquote(&quoted), Some(text));
    }

    #[test]
    fn a_spelled_symbol_is_one_token_with_that_name(name in r"(run|If|[-+.#|\\1e ;$]|.){0,4}") {
        let symbol = spell_symbol(&name);
        check(&symbol, &format!("R<{symbol}>"));
        prop_assert_eq!(symbol_name(&symbol), &*name);
    }
}
