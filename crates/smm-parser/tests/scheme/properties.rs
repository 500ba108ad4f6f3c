//! What holds for any text.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use smm_parser::diagnostics::{Format, Renderer, SourceMap};
use smm_parser::scheme::{Dialect, Keyword, dump_ast, dump_tokens, is_incomplete, one_line};

use crate::{parse, problems};

fn word() -> impl Strategy<Value = String> {
    let keyword = prop::sample::select(Keyword::ALL).prop_map(|it| it.name().to_owned());
    prop_oneof![keyword, "x|C|_|1|nil|cons|else|\"s\"|'x|é"]
}

fn soup() -> impl Strategy<Value = String> {
    let piece = prop_oneof![word(), r#"[()\[\]'" \n]{1,3}"#, r#"[\\;“”’\t\r2]|#!|."#];
    prop::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat())
}

/// Brackets that pair up, around forms that are mostly malformed.
fn balanced() -> impl Strategy<Value = String> {
    word().prop_recursive(4, 40, 5, |inner| {
        prop::collection::vec(inner, 0..5).prop_map(|parts| format!("({})", parts.join("\n ")))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_parsed_and_reported(text in prop_oneof![soup(), balanced()]) {
        let mut sources = SourceMap::new();
        let id = sources.add("test", text);
        let file = &sources[id];
        dump_tokens(file);
        for dialect in [Dialect::Standard, Dialect::Course] {
            let parsed = parse(file.text(), dialect);
            dump_ast(file, &parsed.tree);
            Renderer::new(Format::Human).render_all(&sources, &parsed.diagnostics);
            for label in parsed.diagnostics.iter().flat_map(|it| it.labels()) {
                prop_assert!(file.text().get(label.span.range()).is_some(), "{label:?}");
            }
        }
    }

    #[test]
    fn a_text_that_is_cut_short_is_incomplete(text in balanced(), cut: prop::sample::Index) {
        let text = format!("({text})");
        let start = &text[..text.ceil_char_boundary(1 + cut.index(text.len() - 1))];
        prop_assert!(is_incomplete(start) && !is_incomplete(&text));
        let expected = "Error ParseError: more input expected".to_owned();
        prop_assert!(problems(&parse(start, Dialect::Standard)).contains(&expected));
    }

    #[test]
    fn layout_changes_no_message(text in balanced()) {
        let line = one_line(&text);
        let [before, after] = [&text, &line].map(|it| problems(&parse(it, Dialect::Standard)));
        prop_assert_eq!(before, after);
    }

    #[test]
    fn the_course_defers_every_syntax_error(text in balanced()) {
        prop_assert!(!parse(&text, Dialect::Course).has_errors());
    }
}
