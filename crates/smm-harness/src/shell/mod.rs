//! Another interpreter, started by a shell command.

mod placeholder;

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::Command;

use smm_diagnostics::{clip, printable};
use smm_driver::Language;

use crate::process::{self, Process};
use crate::{Answer, Ending, Error, Interpreter, Job};
use placeholder::Shell;

/// A command for the platform's shell, `sh` or `cmd`. It gets the program on standard input, or as
/// a file where it holds `{}`. `{{}}` stands for a literal `{}`.
///
/// `SMM_LANG` and `SMM_FLAGS` in its environment hold the job's language and flags. When a run
/// ends, for whatever reason, so does every process that it started.
#[derive(Clone, Debug)]
pub struct ShellCommand {
    line: String,
}

impl ShellCommand {
    /// Runs nothing yet.
    pub fn new(line: impl Into<String>) -> Self {
        Self { line: line.into() }
    }

    fn takes_file(&self) -> bool {
        placeholder::is_in(&self.line)
    }

    /// Input comes from a file, so that a command that never reads it blocks nobody.
    fn prepare(&self, job: &Job<'_>, folder: &Path) -> io::Result<Command> {
        let program = folder.join(match job.options.language {
            Language::L1 => "program.l0",
            Language::Orange => "program.orange",
            _ => "program.smm",
        });
        let last_newline = if job.program.ends_with('\n') { "" } else { "\n" };
        fs::write(&program, [job.program, last_newline].concat())?;
        let input = if self.takes_file() {
            let input = folder.join("input");
            fs::write(&input, job.stdin)?;
            File::open(input)?
        } else {
            File::open(&program)?
        };
        let line = placeholder::fill(&self.line, &program.to_string_lossy(), Shell::NATIVE);
        let mut command = process::shell(&line);
        command.env("SMM_LANG", job.options.language.to_string());
        command.env("SMM_FLAGS", job.flags.join(" "));
        command.stdin(input);
        Ok(command)
    }
}

impl Interpreter for ShellCommand {
    fn run(&self, job: &Job<'_>) -> Result<Answer, Error> {
        let folder = tempfile::Builder::new().prefix("smm-").tempdir()?;
        let process = Process::start(self.prepare(job, folder.path())?)?;
        match process.finish(job.options.limits.time, &job.options.interrupt)? {
            (_, Ending::Exited { status, stderr }) if process::could_not_start(status, &stderr) => {
                // cmd breaks its one sentence after a comma.
                Err(Error::NotStarted(match stderr.replace(",\n", ", ").trim().lines().last() {
                    Some(line) => printable(&clip(line, 300)).to_string(),
                    None => format!("exit status {status}"),
                }))
            }
            (output, ending) => Ok(Answer::new(output, ending)),
        }
    }

    fn obstacle(&self, job: &Job<'_>) -> Option<&'static str> {
        (!job.stdin.is_empty() && !self.takes_file())
            .then_some("it has standard input, so the command must take the program as a file, {}")
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::time::Duration;

    use smm_driver::Options;

    use super::*;

    fn run(line: &str, job: impl FnOnce(&mut Options) -> String) -> Result<Answer, Error> {
        let mut options = Options::default();
        let program = job(&mut options);
        ShellCommand::new(line).run(&Job { stdin: "input", ..Job::new(&program, &options) })
    }

    #[track_caller]
    fn check(line: &str, (output, status, stderr): (&str, i32, &str)) {
        let ending = Ending::Exited { status, stderr: stderr.into() };
        assert_eq!(run(line, |_| "(+ 1 2)".into()).unwrap(), Answer::new(output, ending));
    }

    #[test]
    fn the_program_comes_on_standard_input_or_as_a_file() {
        check("cat", ("(+ 1 2)\n", 0, ""));
        check("cat {} '{}' \"{}\" -", ("(+ 1 2)\n(+ 1 2)\n(+ 1 2)\ninput", 0, ""));
        check("basename {}; echo $SMM_LANG", ("program.smm\nscheme\n", 0, ""));
    }

    #[test]
    fn a_failure_keeps_its_status_and_both_streams() {
        check("echo out; echo err >&2; exit 3", ("out\n", 3, "err\n"));
        check("kill -s KILL $$", ("", 137, ""));
        check(r"printf '\377'", ("\u{fffd}", 0, ""));
    }

    #[test]
    fn a_process_left_behind_is_not_waited_for() {
        check("sleep 600 & echo done", ("done\n", 0, ""));
    }

    #[test]
    fn input_need_not_be_read() {
        assert_eq!(run("echo 1", |_| " ".repeat(1 << 20)).unwrap().output, "1\n");
    }

    #[test]
    fn a_flood_on_either_stream_is_stopped() {
        for line in ["yes", "yes >&2"] {
            assert_eq!(run(line, |_| String::new()).unwrap().ending, Ending::Flooded);
        }
    }

    #[test]
    fn a_command_that_does_not_end_is_stopped() {
        let limit = Duration::from_millis(50);
        for line in ["sleep 600", "exec >&- 2>&-; trap '' TERM; sleep 600"] {
            let answer = run(line, |options| {
                options.limits.time = Some(limit);
                String::new()
            });
            assert_eq!(answer.unwrap().ending, Ending::TimedOut(limit));
        }
    }

    #[test]
    fn a_missing_command_is_no_answer() {
        let error = run("no-such-interpreter", |_| String::new()).unwrap_err();
        assert!(matches!(error, Error::NotStarted(said) if said.contains("no-such-interpreter")));
    }
}
