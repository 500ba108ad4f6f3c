//! Lists the classes of a Scheme-- file with their fields, wherever they are declared.
//!
//! Run it with `cargo run -p smm-parser --example classes -- FILE`.

use std::error::Error;
use std::fs::File;

use smm_parser::diagnostics::{Format, Renderer, SourceFile, SourceMap, read};
use smm_parser::scheme::{Class, Dialect, Visitor, parse, walk_program};

struct ListClasses<'a>(&'a SourceFile);

impl<'src> Visitor<'src> for ListClasses<'_> {
    fn visit_class(&mut self, class: &Class<'src>) {
        let line = self.0.position(class.span.start).line;
        let fields: Vec<_> = class.fields.iter().map(|field| field.value.as_str()).collect();
        println!("{}:{line}: {}({})", self.0.name(), class.name.value, fields.join(", "));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: classes FILE")?;
    let mut sources = SourceMap::new();
    let file = sources.add(&path, read(File::open(&path)?)?.text);

    let parsed = parse(file, sources[file].text(), Dialect::Standard);
    eprint!("{}", Renderer::new(Format::Human).render_all(&sources, &parsed.diagnostics));
    walk_program(&mut ListClasses(&sources[file]), &parsed.tree);
    Ok(())
}
