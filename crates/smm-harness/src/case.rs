//! Case files: TOML that lists programs with what they should do.

use std::collections::HashSet;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use smm_diagnostics::{Diagnostic, FileId, SourceMap, Span};
use smm_driver::{Language, Options, Source};
use toml::Spanned;

use crate::{Error, Expectation, Job};

/// Changes options as some command-line flags ask, or says in one line what is wrong with them.
pub type FlagParser<'a> = dyn Fn(&[String], &mut Options) -> Result<(), String> + 'a;

/// The cases of one file.
#[derive(Clone)]
#[non_exhaustive]
pub struct CaseFile {
    /// In the order written.
    pub cases: Vec<Case>,
}

/// A program with what it should do.
#[derive(Clone)]
#[non_exhaustive]
pub struct Case {
    /// The name of its file.
    pub file: Arc<str>,
    /// The line of its `[[case]]`, from 1.
    pub line: usize,
    /// Its name.
    pub name: String,
    /// The program's text.
    pub program: String,
    /// The program's standard input.
    pub stdin: String,
    /// The file's flags, and then its own.
    pub flags: Vec<String>,
    /// How to run it.
    pub options: Options,
    /// What it should do.
    pub expected: Expectation,
    /// What it is worth in a mark. It is finite and not negative, and 1 unless the case says otherwise.
    pub points: f64,
}

impl Case {
    pub(crate) fn job(&self) -> Job<'_> {
        let job = Job::new(&self.program, &self.options);
        Job { flags: &self.flags, stdin: &self.stdin, path: Some(Path::new(&*self.file)), ..job }
    }
}

/// What is wrong with a case file, and where.
#[derive(Debug, thiserror::Error)]
#[error("{}", diagnostic.message)]
#[non_exhaustive]
pub struct Malformed {
    /// An error of the kind `CaseFileError`.
    pub diagnostic: Box<Diagnostic>,
    /// The file, to draw the diagnostic with.
    pub sources: SourceMap,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenFile {
    lang: Option<Spanned<String>>,
    flags: Option<Spanned<Vec<String>>>,
    #[serde(default)]
    case: Vec<Spanned<WrittenCase>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a case: write [[case]] above each")]
struct WrittenCase {
    name: String,
    program: String,
    lang: Option<Spanned<String>>,
    flags: Option<Spanned<Vec<String>>>,
    #[serde(default)]
    stdin: String,
    output: Option<String>,
    error: Option<String>,
    message: Option<Spanned<String>>,
    points: Option<Spanned<f64>>,
}

/// Whether a case or a rule can be worth this many points.
pub(crate) fn is_worth(points: f64) -> bool {
    (0.0..=1e6).contains(&points)
}

struct Problem(Range<usize>, String);

impl CaseFile {
    /// Reads a case file. Each case starts from `defaults`, which the file's `lang` and `flags`
    /// override, and then its own.
    pub fn parse(
        source: &Source,
        defaults: &Options,
        flag_parser: &FlagParser<'_>,
    ) -> Result<Self, Malformed> {
        let mut sources = SourceMap::new();
        let file = sources.add(source.name(), source.contents());
        match (Reader { sources: &sources, file, flag_parser }).cases(defaults) {
            Ok(cases) => Ok(Self { cases }),
            Err(Problem(place, message)) => {
                let diagnostic = Diagnostic::error("CaseFileError", message);
                let diagnostic = diagnostic.with_primary(Span::new(file, place), "here").into();
                Err(Malformed { diagnostic, sources })
            }
        }
    }
}

struct Reader<'a> {
    sources: &'a SourceMap,
    file: FileId,
    flag_parser: &'a FlagParser<'a>,
}

impl Reader<'_> {
    fn cases(&self, defaults: &Options) -> Result<Vec<Case>, Problem> {
        let source = &self.sources[self.file];
        let written: WrittenFile = toml::from_str(source.text()).map_err(|error| {
            let place = error.span().unwrap_or_default();
            match source.text().get(place.clone()) {
                Some("[case]") => Problem(place, "write [[case]], in double brackets".into()),
                _ => Problem(place, error.message().into()),
            }
        })?;
        let (mut options, mut flags) = (defaults.clone(), Vec::new());
        self.configure(written.lang, written.flags, &mut options, &mut flags)?;
        let file: Arc<str> = source.name().into();
        let case = |case: Spanned<WrittenCase>| {
            let line = source.position(Span::new(self.file, case.span()).start).line as usize;
            let case = case.into_inner();
            let (mut options, mut flags) = (options.clone(), flags.clone());
            self.configure(case.lang, case.flags, &mut options, &mut flags)?;
            if let (Some(message), None) = (&case.message, &case.error) {
                return Err(Problem(message.span(), "a `message` needs an `error`".into()));
            }
            if let Some(points) = case.points.as_ref().filter(|it| !is_worth(*it.get_ref())) {
                return Err(Problem(points.span(), "`points` must be from 0 to a million".into()));
            }
            let points = case.points.map_or(1.0, Spanned::into_inner);
            let WrittenCase { name, program, stdin, output, error, message, .. } = case;
            let expected = Expectation { output, error, message: message.map(Spanned::into_inner) };
            let file = file.clone();
            Ok(Case { file, line, name, program, stdin, flags, options, expected, points })
        };
        written.case.into_iter().map(case).collect()
    }

    fn configure(
        &self,
        lang: Option<Spanned<String>>,
        flags: Option<Spanned<Vec<String>>>,
        options: &mut Options,
        all_flags: &mut Vec<String>,
    ) -> Result<(), Problem> {
        if let Some(lang) = lang {
            let language = lang.get_ref().parse::<Language>();
            options.language = language.map_err(|error| Problem(lang.span(), error.to_string()))?;
        }
        if let Some(flags) = flags {
            (self.flag_parser)(flags.get_ref(), options)
                .map_err(|why| Problem(flags.span(), why))?;
            all_flags.extend(flags.into_inner());
        }
        Ok(())
    }
}

/// The files that `paths` stand for, each once. A folder stands for the `.toml` files in it and
/// below it, by name, less those that are hidden.
pub fn case_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    let mut pending: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            continue;
        }
        if path.is_dir() {
            let entries = wanted_entries(&path).map_err(|cause| Error::Folder { path, cause })?;
            pending.extend(entries.into_iter().rev());
        } else {
            files.push(path);
        }
    }
    Ok(files)
}

fn wanted_entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut wanted = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let is_toml = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        if (is_toml || path.is_dir()) && !entry.file_name().as_encoded_bytes().starts_with(b".") {
            wanted.push(path);
        }
    }
    wanted.sort();
    Ok(wanted)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<CaseFile, Malformed> {
        let flag_parser = |flags: &[String], options: &mut Options| {
            flags.iter().try_for_each(|flag| {
                options.limits.steps = Some(flag.parse().map_err(|_| format!("bad {flag}"))?);
                Ok(())
            })
        };
        CaseFile::parse(&Source::text("a.toml", text), &Options::default(), &flag_parser)
    }

    /// Expects an error at `culprit` whose message holds `said`.
    #[track_caller]
    fn check(text: &str, (culprit, said): (&str, &str)) {
        let Err(Malformed { diagnostic, sources }) = parse(text) else { panic!("it was accepted") };
        assert!(diagnostic.message.contains(said), "{}", diagnostic.message);
        assert_eq!(sources.snippet(diagnostic.primary.unwrap().span), culprit);
    }

    #[test]
    fn a_mistake_is_located() {
        let case = |more: &str| format!("[[case]]\r\nname = 'é'\r\nprogram = '1'\r\n{more}");
        check(&case("ouput = '1'"), ("ouput", "unknown field `ouput`"));
        check(&case("output = 1"), ("1", "expected a string"));
        check(&case("message = 'no'"), ("'no'", "needs an `error`"));
        check(&case("points = -1"), ("-1", "from 0"));
        check(&case("points = nan"), ("nan", "from 0"));
        check(&case("flags = ['--fast']"), ("['--fast']", "bad --fast"));
        check(&case("lang = 'lisp'"), ("'lisp'", "lisp"));
        check(&case("name = 'again'"), ("name", "duplicate key"));
        check("[[case]]\nname = 'a'", ("[[case]]", "missing field `program`"));
        check("[case]\nname = 'a'", ("[case]", "double brackets"));
        check("[[cases]]", ("cases", "unknown field `cases`"));
    }

    #[test]
    fn a_case_overrides_its_file() {
        let text = "lang = 'l1'\nflags = ['1']\n[[case]]\nname = 'a'\nprogram = ''\n\
                    [[case]]\nname = 'b'\nprogram = ''\nlang = 'orange'\nflags = ['2']";
        let summary = |case: &Case| {
            (case.line, case.options.language, case.options.limits.steps, case.flags.join(" "))
        };
        assert_eq!(
            parse(text).unwrap().cases.iter().map(summary).collect::<Vec<_>>(),
            [(3, Language::L1, Some(1), "1".into()), (6, Language::Orange, Some(2), "1 2".into())]
        );
    }

    #[test]
    fn a_folder_gives_each_case_file_once() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir(at("b")).unwrap();
        for name in ["c.TOML", "a.toml", "b/z.toml", "notes.txt", ".hidden.toml"] {
            fs::write(at(name), "").unwrap();
        }
        #[cfg(unix)]
        std::os::unix::fs::symlink(folder.path(), at("b/loop")).unwrap();
        let found = case_files(&[folder.path().into(), at("a.toml"), at("notes.txt")]).unwrap();
        assert_eq!(found, ["a.toml", "b/z.toml", "c.TOML", "notes.txt"].map(at));
    }
}
