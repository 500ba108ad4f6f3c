//! What the fuzz targets share.

use std::hint::black_box;
use std::io;

use smm_diagnostics::{Diagnostic, Format, Renderer, SourceMap};
use smm_driver::{Console, Language, Options, Phase, Source};

/// Keeps the output, and draws each report in both formats.
#[derive(Default)]
pub struct Screen {
    /// What the program wrote.
    pub output: String,
}

impl Console for Screen {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output += text;
        if self.output.len() > 1 << 20 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        for format in [Format::Human, Format::Json] {
            black_box(Renderer::new(format).render(sources, diagnostic));
        }
    }
}

/// Decodes, lexes and parses, in both dialects. Any outcome but a panic or a hang is right.
pub fn parse(language: Language, bytes: &[u8]) {
    let Ok(source) = Source::from_reader("fuzz", bytes) else { return };
    black_box(language.is_complete(source.contents()));
    let mut options = Options::default();
    options.language = language;
    for (phase, course) in [(Phase::Tokens, false), (Phase::Ast, false), (Phase::Ast, true)] {
        options.course = course;
        let _ = smm_driver::dump(phase, &source, &options, &mut Screen::default());
    }
}
