use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use smm_diagnostics::{Format, MAX_NESTING, Renderer, SourceFile, SourceMap};

use super::*;

fn read(text: &str) -> Parsed<Program> {
    parse(FileId::default(), text, Integers::Exact)
}

/// Compares the expressions as Haskell shows them, or the messages if there are any.
#[track_caller]
fn check(text: &str, expected: &str) {
    let Parsed { tree, diagnostics } = read(text);
    let actual: Vec<_> = if diagnostics.is_empty() {
        tree.expressions.iter().map(Expr::to_string).collect()
    } else {
        diagnostics.into_iter().map(|error| error.message).collect()
    };
    assert_eq!(actual.join("; "), expected);
}

#[track_caller]
fn check_racket(text: &str, expected: &str) {
    let actual = read(text).tree.expressions[0].to_racket();
    assert_eq!(actual.unwrap_or_else(|errors| errors[0].message.clone()), expected);
}

fn reports(text: &str) -> String {
    let mut sources = SourceMap::new();
    let file = sources.add("test.orange", text);
    Renderer::new(Format::Human)
        .render_all(&sources, &parse(file, text, Integers::Exact).diagnostics)
}

#[test]
fn constructors_as_people_paste_them() {
    let sum = r#"(Plus (Var "a") (Literal (Num (-1))))"#;
    check(r#"run $ Plus (Var "a") $ Literal $ Num $ -1"#, sum);
    check(r#"(run (((Plus) (Var ("a"))) (Literal (Num (- (1))))))"#, sum);
    check("Plus (Var \"a\") -- left\n  {- right -} (Literal (Num (-1)))", sum);
    check(
        r#"App (Var "f") [Literal $ T, (Literal F)]"#,
        r#"(App (Var "f") [Literal T,Literal F])"#,
    );
}

#[test]
fn an_environment_is_a_map() {
    check(
        r#"Literal $ Closure [] (Map.fromList [("b", T), ("a", Num 1), ("b", Error "x")]) (Var "a")"#,
        r#"(Literal (Closure [] (fromList [("a",Num 1),("b",Error "x")]) (Var "a")))"#,
    );
    check(
        "Literal (Closure [] Data.Map.empty (Literal T))",
        "(Literal (Closure [] (fromList []) (Literal T)))",
    );
}

#[test]
fn racket_forms() {
    check("[λ (X |a b|) (X #;1 +2)]", r#"(Lambda ["X","a b"] (App (Var "X") [Literal (Num 2)]))"#);
    check("'(1 (#t) . #f)", "(Literal (Pair (Num 1) (Pair (Pair T Empty) F)))");
    check("(quote ()) '-1 #;2", "(Literal Empty); (Literal (Num (-1)))");
    check("(lambda (car) (car car))", r#"(Lambda ["car"] (First (Var "car")))"#);
}

#[test]
fn literals_wrap_if_integers_do() {
    let parsed = parse(
        FileId::default(),
        "'(9223372036854775808 . -18446744073709551617)",
        Integers::Wrapping,
    );
    assert_eq!(parsed.tree.expressions[0].to_racket().unwrap(), "'(-9223372036854775808 . -1)");
}

#[test]
fn every_malformed_form_is_reported() {
    check("(+ (car) (if 1 2)) ()", "malformed car; malformed if; empty form");
    check("(lambda x 1) (lambda (1) 1)", "malformed lambda; malformed parameter");
    check(
        "'x '(. 1) '(1 . 2 3) (f ')",
        "Orange has no symbols; misplaced dot; misplaced dot; nothing follows '",
    );
    check("Cons (Var x) (Literal (Num T))", "expected a string; expected an integer");
    check(
        "App (Literal T) [Literal T,]\nFirst $",
        "expected an expression; expected an expression",
    );
    check(
        "(car 1.5 2) (f]",
        "the only numbers of Orange are integers; mismatched brackets: ( is closed by ]",
    );
}

#[test]
fn what_racket_can_and_cannot_spell() {
    check_racket("Literal (Pair (Pair T F) (Pair Empty Empty))", "'((#t . #f) ())");
    check_racket(r#"App (Var "App") [Var "", Var "1", Var "a|b"]"#, r"(|App| || |1| |a|\||b|)");
    check_racket(
        r#"Lambda ["cons"] (Literal T)"#,
        r#"Racket cannot spell a variable named "cons""#,
    );
    check_racket(r#"Var "a\n""#, r#"Racket cannot spell a variable named "a\n""#);
    check_racket(r#"Literal (Pair T (Error "x"))"#, "Racket cannot spell a literal error");
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let nest = |depth| "(car ".repeat(depth) + "x" + &")".repeat(depth);
    let deepest = nest(MAX_NESTING - 1);
    check_racket(&read(&deepest).tree.expressions[0].to_string(), &deepest);
    assert_eq!(read(&nest(MAX_NESTING + 1)).diagnostics[0].kind, "LimitExceeded");
    let list = format!("'({}1)", "1 ".repeat(50_000));
    check_racket(&list, &list);
    check_racket(&("First $ ".repeat(30_000) + "Var \"x\""), &nest(30_000));
}

#[test]
fn reports_of_common_mistakes() {
    let texts = [
        "((lambda (x)\n   (+ x 1)\n 2)",
        "Plus (Literal (Num 1))\nLiteral Num 3\nLiteral (Num -3)\nLiteral 3\nFirst (Pair T F)",
        "Lamda [\"x\"] (Var \"x\")\nVar “x”\nLiteral T\n  Literal F",
        "(+ 1 2 3)\n(cons \"a\" '()))",
    ];
    insta::assert_snapshot!(texts.map(reports).join("\n"));
}

/// Constructor notation for any tree that Racket can spell, exactly as Haskell shows it.
fn shown_expression() -> impl Strategy<Value = String> {
    fn argument(bare: String) -> String {
        if bare.contains(' ') { format!("({bare})") } else { bare }
    }
    let number =
        any::<i128>().prop_map(|n| if n < 0 { format!("Num ({n})") } else { format!("Num {n}") });
    let value = prop_oneof!["T|F|Empty", number].prop_recursive(3, 8, 2, |value| {
        (value.clone(), value).prop_map(|(a, b)| format!("Pair {} {}", argument(a), argument(b)))
    });
    let name = r"x|X|run|Var|Plus|#t|\.|([-+1e.|\\ ;'é$#]{0,3}z)?".prop_map(|name| quote(&name));
    let name = name.boxed();
    let leaf = prop_oneof![
        value.prop_map(|value| format!("Literal {}", argument(value))),
        name.clone().prop_map(|name| format!("Var {name}")),
    ];
    let expr = leaf.prop_recursive(4, 24, 3, move |expr| {
        let applied = |heads: &'static str, count| {
            let parts = vec(expr.clone().prop_map(argument), count);
            (heads, parts).prop_map(|(head, parts)| format!("{head} {}", parts.join(" ")))
        };
        prop_oneof![
            applied("First|Rest", 1),
            applied("Plus|Times|Equal|Cons", 2),
            applied("If", 3),
            (vec(name.clone(), 0..3), expr.clone())
                .prop_map(|(names, body)| format!("Lambda [{}] ({body})", names.join(","))),
            (expr.clone(), vec(expr.clone(), 0..3)).prop_map(|(callee, arguments)| format!(
                "App ({callee}) [{}]",
                arguments.join(",")
            )),
        ]
    });
    expr.prop_map(argument)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn conversion_round_trips(shown in vec(shown_expression(), 1..3)) {
        check(&shown.join("\n"), &shown.join("; "));
        let trees = read(&shown.join("\n")).tree.expressions;
        let racket: Vec<_> = trees.iter().map(|tree| tree.to_racket().unwrap()).collect();
        check(&racket.join("\n"), &shown.join("; "));
    }

    #[test]
    fn any_text_gives_a_tree_and_reports_that_render(
        text in r#"((run|Literal|App|Lambda|Closure|Num|fromList|lambda|if|car|T) |[-()\[\]{}$,.'#;|1"\\ \n]|.){0,30}"#,
    ) {
        let (file, parsed) = (SourceFile::new("", &*text), read(&text));
        dump_tokens(&file);
        let tree = dump_ast(&file, &parsed.tree);
        prop_assert!(parsed.has_errors() || !tree.contains("<missing>") && !tree.contains("undefined"));
        prop_assert!(!is_incomplete(&text) || parsed.has_errors());
        prop_assert_eq!(reports(&text).is_empty(), !parsed.has_errors());
    }
}
