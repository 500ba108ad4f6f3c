//! A session's text from the keyboard, with editing, history, bracket matching and completion.

use std::borrow::Cow;
use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter, MatchingBracketHighlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Behavior, ColorMode, CompletionType, Config, Helper};
use smm_driver::{Language, Session};

use super::entry::{self, Verb};
use super::{Reader, completion};

const HISTORY_ENTRIES: usize = 2000;

pub(super) struct Editor {
    lines: rustyline::Editor<Assistant, FileHistory>,
    prompt: String,
    history: Option<PathBuf>,
}

impl Editor {
    pub(super) fn new(language: Language, color: bool) -> io::Result<Self> {
        // Prompts stay on the screen when results are redirected.
        let screen =
            if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)
            .map_err(io::Error::other)?
            .behavior(screen)
            .completion_type(CompletionType::List)
            .color_mode(if color { ColorMode::Forced } else { ColorMode::Disabled });
        let mut lines = rustyline::Editor::with_config(config.build()).map_err(io::Error::other)?;
        let brackets = MatchingBracketHighlighter::new();
        lines.set_helper(Some(Assistant { language, names: Vec::new(), brackets }));
        let history = history_file();
        if let Some(file) = &history {
            // There is none the first time, and a session works without it.
            let _ = lines.load_history(file);
        }
        let prompt =
            if language == Language::Scheme { "smm> ".into() } else { format!("{language}> ") };
        Ok(Self { lines, prompt, history })
    }

    fn remember(&mut self, text: &str) {
        if let (Ok(true), Some(file)) = (self.lines.add_history_entry(text), &self.history) {
            // Saved at once, so that a session that is killed loses nothing. It may be read-only.
            let _ = self.lines.append_history(file);
        }
    }
}

fn history_file() -> Option<PathBuf> {
    match env::var_os("SMM_HISTORY") {
        Some(file) => (!file.is_empty()).then(|| file.into()),
        None => env::home_dir().map(|home| home.join(".smm_history")),
    }
}

impl Reader for Editor {
    fn read(&mut self, session: &Session) -> io::Result<Option<String>> {
        if let Some(assistant) = self.lines.helper_mut() {
            assistant.names = session.names();
        }
        match self.lines.readline(&self.prompt) {
            Ok(text) => {
                self.remember(text.trim_end());
                Ok(Some(text))
            }
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                // A key that is not UTF-8 costs the line, and not the session.
                Ok(Some(String::new()))
            }
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

struct Assistant {
    language: Language,
    names: Vec<String>,
    brackets: MatchingBracketHighlighter,
}

impl Helper for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let complete = entry::is_complete(context.input(), self.language);
        Ok(if complete { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, text: &'l str, cursor: usize) -> Cow<'l, str> {
        self.brackets.highlight(text, cursor)
    }

    fn highlight_char(&self, text: &str, cursor: usize, kind: CmdKind) -> bool {
        self.brackets.highlight_char(text, cursor, kind)
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        text: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let line = &text[..cursor];
        if completion::verb(line) == Some(Verb::Load) {
            return FilenameCompleter::new().complete_path(text, cursor);
        }
        let (start, words) = completion::complete(line, self.language, &self.names);
        let pair = |word: String| Pair { display: word.clone(), replacement: word };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}
