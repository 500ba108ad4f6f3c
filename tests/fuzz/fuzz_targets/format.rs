#![no_main]

use smm_diagnostics::{FileId, SourceMap};
use smm_parser::scheme::Dialect;

/// The text of each token and comment. A comment may lose the spaces at its end.
fn tokens(text: &str) -> Vec<&str> {
    let tokens = smm_lexer::scheme::tokens(FileId::default(), text);
    tokens.map(|token| text[token.span.range()].trim_end()).collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut sources = SourceMap::new();
    let file = sources.add("fuzz", text);
    let text = sources[file].text();
    for dialect in [Dialect::Standard, Dialect::Course] {
        if let Ok(formatted) = smm_fmt::format(file, text, dialect) {
            assert_eq!(tokens(text), tokens(&formatted));
            assert_eq!(smm_fmt::format(file, &formatted, dialect).ok(), Some(formatted));
        }
    }
});
