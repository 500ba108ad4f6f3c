//! Notices a text that is run as the wrong language.

use smm_diagnostics::{Diagnostic, FileId, SourceMap};
use smm_lexer::{l1, orange, scheme};
use smm_parser::orange::Integers;

use crate::Language;

/// How much of a text is looked at.
const SAMPLE_BYTES: usize = 16 << 10;

/// Makes `--lang` the cure, if the text that `problem` is about looks like another language.
pub(crate) fn suggest_language(problem: &mut Diagnostic, sources: &SourceMap, given: Language) {
    let text = problem.span().and_then(|span| sources.get(span.file)).map_or("", |it| it.text());
    let mut others = Language::ALL.into_iter().filter(|&language| language != given);
    if let Some(language) = others.find(|&language| looks_like(text, language)) {
        problem.help = vec![advice(language)];
    }
}

/// A note for L1++ such as `println 1;;`, which as Scheme-- has no mistake and does something else.
pub(crate) fn note_on_sound_text(text: &str, given: Language) -> Option<Diagnostic> {
    let is_l1 = text.trim_end().ends_with(";;") && looks_like(text, Language::L1);
    (given == Language::Scheme && is_l1).then(|| {
        Diagnostic::note("Language", "this is read as Scheme--").with_help(advice(Language::L1))
    })
}

fn advice(language: Language) -> String {
    let (name, ending) = match language {
        Language::Scheme => ("Scheme--", ".smm"),
        Language::L1 => ("L1++", ".l0"),
        Language::Orange => ("Orange", ".orange"),
    };
    format!("this looks like {name}: pass --lang {language}, or end the file's name in {ending}")
}

fn looks_like(text: &str, language: Language) -> bool {
    let (file, text) = (FileId::default(), &text[..text.floor_char_boundary(SAMPLE_BYTES)]);
    match language {
        Language::Scheme => {
            let tokens =
                scheme::tokens(file, text).filter(|it| it.kind != scheme::TokenKind::Comment);
            let words: Vec<_> = tokens.take(2).map(|it| &text[it.span.range()]).collect();
            matches!(words[..], ["(", "def" | "val" | "class" | "import"])
        }
        Language::L1 => {
            use l1::TokenKind::{Comment, Equals, Int, Let, Minus, Name, OpenParen};
            let kinds = l1::tokens(file, text).map(|it| it.kind).filter(|&it| it != Comment);
            match kinds.take(3).collect::<Vec<_>>()[..] {
                [Let, Name, Equals] => true,
                // These read as Lisp just as well.
                []
                | [_]
                | [OpenParen | Minus, ..]
                | [Name, OpenParen, Name]
                | [Name, Minus, Name | Int] => false,
                _ => {
                    text.trim().contains([' ', '(', ';'])
                        && !smm_parser::l1::parse(file, text).has_errors()
                }
            }
        }
        Language::Orange => orange::chunks(file, text).next().is_some_and(|first| {
            let end = first.tokens.last().map_or(0, |last| last.span.range().end);
            let parses =
                || !smm_parser::orange::parse(file, &text[..end], Integers::Exact).has_errors();
            text.starts_with("#lang") || first.notation == orange::Notation::Haskell && parses()
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_language_is_told_by_what_no_other_has() {
        use Language::{L1, Orange, Scheme};
        for (text, expected) in [
            ("; c\n(def x 1)", Some(Scheme)),
            ("// c\nlet f = fn", Some(L1)),
            ("println 1; f(2);;", Some(L1)),
            ("if a { 1 } else { 2 }", Some(L1)),
            ("*A2> run (Plus (Var \"x\") (Literal T))", Some(Orange)),
            ("#lang racket\n1", Some(Orange)),
            ("(println x)", None),
            ("(Cons 1 (Nil))", None),
            ("take-while", None),
            ("x ; a comment", None),
            ("x\n(f)", None),
        ] {
            let found: Vec<_> =
                Language::ALL.into_iter().filter(|&it| looks_like(text, it)).collect();
            assert_eq!(found, Vec::from_iter(expected), "{text}");
        }
    }
}
