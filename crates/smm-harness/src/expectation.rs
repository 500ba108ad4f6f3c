//! Judges an answer against what was expected.

use smm_driver::Language;

use crate::{Answer, Ending};

/// The error kinds of Scheme--, which include those of L1++.
const KINDS: [&str; 15] = [
    "ParseError",
    "SyntaxError",
    "UndefinedSymbol",
    "ClassArityMismatch",
    "FieldError",
    "SelError",
    "MatchError",
    "FunArityMismatch",
    "AppError",
    "TypeError",
    "DivisionByZero",
    "InfiniteLoop",
    "UserError",
    "ImportError",
    "LimitExceeded",
];

/// What a program should do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation {
    /// Its standard output, less the last newline. `None` accepts any.
    pub output: Option<String>,
    /// The kind of its error. `None` means that it succeeds.
    pub error: Option<String>,
    /// The error's message. `None` accepts any.
    pub message: Option<String>,
}

/// A way in which an answer is not what was expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Difference {
    /// It failed when it should not have, or the reverse, or with another kind of error.
    Ending,
    /// The error is of the right kind, with another message.
    Message,
    /// It wrote something else.
    Output,
}

/// How closely an answer must meet an expectation.
#[derive(Clone, Copy)]
pub(crate) struct Standard {
    pub(crate) language: Language,
    pub(crate) kinds: Kinds,
    /// Whether a message that is known exactly must be the expected one, and not merely hold it.
    pub(crate) whole_message: bool,
}

impl Standard {
    /// What smm itself is held to.
    pub(crate) fn exact(language: Language) -> Self {
        Self { language, kinds: Kinds::WhereNamed, whole_message: true }
    }
}

/// How the kind of an error is judged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kinds {
    Ignored,
    /// A process that names no kind may have meant the right one.
    WhereNamed,
    Required,
}

impl Expectation {
    /// Expects the same output and kind of error as `answer`, which is smm's.
    pub(crate) fn like(answer: &Answer) -> Self {
        let output = less_last_newline(&answer.output);
        let error = answer.kind().map(String::from);
        let output = (error.is_none() || !output.is_empty()).then(|| output.into());
        Self { output, error, message: None }
    }

    /// Empty when the answer is right.
    pub(crate) fn differences(&self, answer: &Answer, standard: Standard) -> Vec<Difference> {
        let Standard { language, kinds, whole_message } = standard;
        let output = answer.output.as_str();
        let (ending, message, output) = match &answer.ending {
            Ending::Returned => (self.error.is_none(), true, self.is_output(output)),
            Ending::Raised { kind, message } => (
                self.error.as_ref().is_some_and(|it| it == kind || kinds == Kinds::Ignored),
                self.message.as_ref().is_none_or(|expected| {
                    if whole_message { message == expected } else { message.contains(expected) }
                }),
                self.is_output(output),
            ),
            Ending::Exited { status, stderr } => {
                let said = format!("{output}\n{stderr}");
                let failed = *status != 0;
                (
                    self.accepts_exit(failed, output, &said, standard),
                    self.message.as_ref().is_none_or(|expected| said.contains(expected)),
                    self.accepts_output(failed, output, language),
                )
            }
            Ending::TimedOut(_) | Ending::Flooded => {
                (self.error.as_deref() == Some("LimitExceeded"), true, true)
            }
        };
        let checks = [
            (ending, Difference::Ending),
            (message || !ending, Difference::Message),
            (output, Difference::Output),
        ];
        checks.into_iter().filter(|(holds, _)| !holds).map(|(_, difference)| difference).collect()
    }

    fn is_output(&self, output: &str) -> bool {
        self.output.as_ref().is_none_or(|expected| expected == less_last_newline(output))
    }

    fn accepts_exit(&self, failed: bool, output: &str, said: &str, standard: Standard) -> bool {
        let Some(kind) = &self.error else { return !failed };
        let may_be_silent = standard.kinds != Kinds::Required;
        if standard.language != Language::Orange {
            let named = named_kinds(said);
            let is_right = named.contains(&kind.as_str()) || (named.is_empty() && may_be_silent);
            return failed && (is_right || standard.kinds == Kinds::Ignored);
        }
        // In Orange an error is a result, which a correct interpreter may print and succeed.
        let result = format!("Error \"{kind}\"");
        match failed {
            true => said.contains(&result) || (may_be_silent && !said.contains("Error \"")),
            false => output.lines().any(|line| line.trim_end() == result),
        }
    }

    /// Spaces at the ends of lines do not count, and an error may be reported on standard output.
    fn accepts_output(&self, failed: bool, output: &str, language: Language) -> bool {
        let Some(expected) = &self.output else { return true };
        let (expected, output) = (tidy(expected), tidy(output));
        if !failed || self.error.is_none() {
            return expected == output;
        }
        let only_an_error = language == Language::Orange && !expected.contains('\n');
        only_an_error || output.starts_with(&expected)
    }
}

pub(crate) fn less_last_newline(output: &str) -> &str {
    output.strip_suffix('\n').unwrap_or(output)
}

fn tidy(output: &str) -> String {
    output.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

/// The kinds that stand in `text` as words. `scala.MatchError` is Scala's, not the language's.
fn named_kinds(text: &str) -> Vec<&'static str> {
    let text = text.replace("scala.MatchError", "");
    let words = text.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| word.starts_with(char::is_uppercase)).collect();
    let is_named = |kind: &&str| {
        let suffixes = words.iter().filter_map(|word| word.strip_prefix(kind));
        suffixes.into_iter().any(|suffix| ["", "Error", "Exception"].contains(&suffix))
    };
    KINDS.into_iter().filter(is_named).collect()
}

#[cfg(test)]
mod tests {
    use super::Difference::{self, Message, Output};
    use super::*;
    use Language::{Orange, Scheme};

    const ENDING: Difference = Difference::Ending;

    /// An empty part of `expected` is left open.
    #[track_caller]
    fn check(language: Language, expected: [&str; 3], answer: Answer, differences: &[Difference]) {
        let [output, error, message] = expected.map(|part| (!part.is_empty()).then(|| part.into()));
        assert_eq!(
            Expectation { output, error, message }.differences(&answer, Standard::exact(language)),
            differences
        );
    }

    fn exit(status: i32, output: &str, stderr: &str) -> Answer {
        Answer::new(output, Ending::Exited { status, stderr: stderr.into() })
    }

    fn raise(kind: &str, message: &str) -> Answer {
        Answer::new("", Ending::Raised { kind: kind.into(), message: message.into() })
    }

    #[test]
    fn smm_is_judged_exactly() {
        let returning = |output| Answer::new(output, Ending::Returned);
        check(Scheme, ["1", "", ""], returning("1\n"), &[]);
        check(Scheme, ["1", "", ""], returning("1\n\n"), &[Output]);
        check(Scheme, ["1", "", ""], returning("1 \n"), &[Output]);
        check(Scheme, ["", "TypeError", ""], returning("1\n"), &[ENDING]);
        check(Scheme, ["1", "", ""], raise("TypeError", "no"), &[ENDING, Output]);
        check(Scheme, ["", "UserError", "no"], raise("UserError", "no!"), &[Message]);
        check(Scheme, ["", "UserError", "no"], raise("TypeError", "no!"), &[ENDING]);
    }

    #[test]
    fn a_process_may_end_its_lines_as_it_likes() {
        check(Scheme, ["1\n2", "", ""], exit(0, "1 \r\n2\r\n\r\n", "a TypeError warning"), &[]);
        check(Scheme, ["1", "", ""], exit(0, "12", ""), &[Output]);
        check(Scheme, ["1", "", ""], exit(1, "1", ""), &[ENDING]);
    }

    #[test]
    fn kinds_are_compared_only_where_one_is_named() {
        let check =
            |answer, differences| check(Scheme, ["", "FieldError", ""], answer, differences);
        check(exit(1, "", "something broke"), &[]);
        check(exit(1, "", "scala.MatchError: 3"), &[]);
        check(exit(1, "", "PatternMatchError"), &[]);
        check(exit(1, "FieldError", ""), &[]);
        check(exit(1, "", "catch SelError\nLisp$FieldErrorException: z"), &[]);
        check(exit(1, "", "lisp.SelError: z"), &[ENDING]);
        check(exit(2, "[SelError] z", ""), &[ENDING]);
        check(exit(0, "FieldError", ""), &[ENDING]);
    }

    #[test]
    fn kinds_can_be_required_or_ignored() {
        let accepts = |language, kind: &str, kinds, stderr| {
            let expected = Expectation { error: Some(kind.into()), ..Expectation::default() };
            let standard = Standard { kinds, ..Standard::exact(language) };
            expected.differences(&exit(1, "", stderr), standard).is_empty()
        };
        assert!(accepts(Scheme, "MatchError", Kinds::Required, "lisp.MatchError: on 3"));
        assert!(!accepts(Scheme, "MatchError", Kinds::Required, "java.lang.ClassCastException"));
        assert!(!accepts(Scheme, "MatchError", Kinds::Required, "scala.MatchError: 3"));
        assert!(!accepts(Orange, "Plus", Kinds::Required, "Non-exhaustive patterns"));
        assert!(accepts(Scheme, "TypeError", Kinds::Ignored, "SyntaxError: malformed list"));
    }

    #[test]
    fn an_error_may_follow_the_output() {
        check(Scheme, ["1", "TypeError", "bad"], exit(1, "1\nTypeError: bad\n", ""), &[]);
        check(Scheme, ["1", "TypeError", "bad"], exit(1, "TypeError\n", ""), &[Message, Output]);
    }

    #[test]
    fn an_orange_error_is_a_result_whatever_the_status() {
        let expected = ["Error \"App\"", "App", ""];
        check(Orange, expected, exit(0, "Error \"App\"\n", ""), &[]);
        check(Orange, expected, exit(1, "Error \"App\"\n", ""), &[]);
        check(Orange, expected, exit(1, "", "not a function"), &[]);
        check(Orange, expected, exit(1, "Error \"Var\"\n", ""), &[ENDING]);
        check(Orange, expected, exit(0, "T\n", ""), &[ENDING, Output]);
    }
}
