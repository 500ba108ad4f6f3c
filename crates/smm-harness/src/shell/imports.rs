//! Lets a program find its imports, though another interpreter gets it from somewhere else.

use std::borrow::Cow;
use std::path::{self, Path};

use smm_diagnostics::FileId;
use smm_driver::Language;
use smm_parser::scheme::{Dialect, Rebound, read};

use crate::Job;

/// The job's program, with each import's path made absolute.
pub(super) fn anchored<'j>(job: &Job<'j>) -> Cow<'j, str> {
    let may_import = job.options.language == Language::Scheme && job.program.contains("import");
    let file = job.path.filter(|_| may_import).and_then(|file| path::absolute(file).ok());
    let Some(folder) = file.as_deref().and_then(Path::parent) else { return job.program.into() };
    let mut program = job.program.to_owned();
    let reading = read(FileId::default(), job.program, Dialect::Standard);
    for import in reading.imports(Rebound::default()).iter().rev() {
        let path = folder.join(&*import.value.value());
        let escaped = path.to_string_lossy().replace('\\', r"\\").replace('"', "\\\"");
        program.replace_range(import.span.range(), &format!("\"{escaped}\""));
    }
    program.into()
}

#[cfg(all(test, unix))]
mod tests {
    use smm_driver::Options;

    use super::*;

    #[test]
    fn only_the_paths_of_imports_change() {
        let options = Options::default();
        let program = r#"(import "a.smm") "a.smm" (import "/b.smm") (import "../c.smm")"#;
        let job = Job { path: Some(Path::new("/it\"s/cases.toml")), ..Job::new(program, &options) };
        let expected =
            r#"(import "/it\"s/a.smm") "a.smm" (import "/b.smm") (import "/it\"s/../c.smm")"#;
        assert_eq!(anchored(&job), expected);
    }
}
