//! Another interpreter, started by a shell command.

mod batch;
mod imports;
mod placeholder;

use std::fmt;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use smm_diagnostics::{clip, printable};
use smm_driver::Language;

use crate::process::{self, Process};
use crate::{Answer, Ending, Error, Interpreter, Job, LazyCons, handout};
use batch::Worker;
use placeholder::Shell;

/// A worker may take this many times a program's timeout to start, within [`LONGEST_START`].
const START_FACTOR: u32 = 10;
const LONGEST_START: Duration = Duration::from_secs(30);

/// A command for the platform's shell, `sh` or `cmd`. It gets the program on standard input, or as
/// a file where it holds `{}`. `{{}}` stands for a literal `{}`.
///
/// `SMM_LANG` and `SMM_FLAGS` in its environment hold the job's language and flags. When a run
/// ends, for whatever reason, so does every process that it started.
#[derive(Clone)]
pub struct ShellCommand {
    line: String,
    folder: Option<PathBuf>,
    /// In batch mode, the processes that are waiting for a program.
    idle: Option<Arc<Pool>>,
}

type Pool = Mutex<Vec<(Setting, Worker)>>;

/// What a process is told in its environment: the language and the flags.
type Setting = (Language, String);

impl fmt::Debug for ShellCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShellCommand").field("line", &self.line).finish_non_exhaustive()
    }
}

impl ShellCommand {
    /// Runs nothing yet.
    pub fn new(line: impl Into<String>) -> Self {
        Self { line: line.into(), folder: None, idle: None }
    }

    /// The same command, with processes of its own, run inside this folder.
    pub fn inside(&self, folder: impl Into<PathBuf>) -> Self {
        let idle = self.idle.as_ref().map(|_| Arc::default());
        Self { line: self.line.clone(), folder: Some(folder.into()), idle }
    }

    /// Has each process answer many programs, and sets `SMM_BATCH` to tell it so.
    ///
    /// It reads a program up to the line `#run`, and writes the output and then the line `#ok`, or
    /// `#error` and what went wrong. After a crash or a timeout another process is started.
    pub fn in_batches(self) -> Result<Self, Error> {
        if self.takes_file() {
            return Err(Error::FileInBatch);
        }
        Ok(Self { idle: Some(Arc::default()), ..self })
    }

    fn takes_file(&self) -> bool {
        placeholder::is_in(&self.line)
    }

    fn command(&self, job: &Job<'_>, file: &Path) -> Command {
        let line = placeholder::fill(&self.line, &file.to_string_lossy(), Shell::NATIVE);
        let mut command = process::shell(&line);
        command.env("SMM_LANG", job.options.language.to_string());
        command.env("SMM_FLAGS", job.flags.join(" "));
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command
    }

    /// Input comes from a file, so that a command that never reads it blocks nobody.
    fn prepare(&self, job: &Job<'_>, folder: &Path) -> io::Result<Command> {
        let program = folder.join(match job.options.language {
            Language::L1 => "program.l0",
            Language::Orange => "program.orange",
            _ => "program.smm",
        });
        let last_newline = if job.program.ends_with('\n') { "" } else { "\n" };
        fs::write(&program, [&imports::anchored(job), last_newline].concat())?;
        let input = if self.takes_file() {
            let input = folder.join("input");
            fs::write(&input, job.stdin)?;
            File::open(input)?
        } else {
            File::open(&program)?
        };
        let mut command = self.command(job, &std::path::absolute(program)?);
        command.stdin(input).env_remove("SMM_BATCH");
        Ok(command)
    }

    fn run_alone(&self, job: &Job<'_>) -> Result<Answer, Error> {
        let folder = tempfile::Builder::new().prefix("smm-").tempdir()?;
        let process = Process::start(self.prepare(job, folder.path())?)?;
        let (output, ending) = process.finish(job.options.limits.time, &job.options.interrupt)?;
        Ok(Answer::new(output, ending))
    }

    fn run_in_batch(&self, job: &Job<'_>, idle: &Pool) -> Result<Answer, Error> {
        let setting = (job.options.language, job.flags.join(" "));
        let waiting = {
            let mut idle = lock(idle);
            idle.iter().position(|(its, _)| *its == setting).map(|index| idle.swap_remove(index).1)
        };
        let usable = waiting.and_then(|mut it| (!job.fresh && it.is_running()).then_some(it));
        let worker = match usable {
            Some(worker) => worker,
            None => match self.start_worker(job)? {
                (_, Some(worker)) => worker,
                (failure, None) => return Ok(failure),
            },
        };
        let (answer, worker) =
            worker.ask(&imports::anchored(job), job.options.limits.time, job.options)?;
        lock(idle).extend(worker.map(|worker| (setting, worker)));
        Ok(answer)
    }

    /// A new worker first gets the simplest program, so that its start counts against no other.
    fn start_worker(&self, job: &Job<'_>) -> Result<(Answer, Option<Worker>), Error> {
        let mut command = self.command(job, Path::new(""));
        command.env("SMM_BATCH", "1");
        let simplest = handout::of(job.options.language, LazyCons::default())?.simplest();
        let time = job.options.limits.time;
        let limit = time.map(|time| (time * START_FACTOR).min(LONGEST_START).max(time));
        Worker::start(command)?.ask(simplest, limit, job.options)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Interpreter for ShellCommand {
    fn run(&self, job: &Job<'_>) -> Result<Answer, Error> {
        let answer = match &self.idle {
            Some(idle) => self.run_in_batch(job, idle)?,
            None => self.run_alone(job)?,
        };
        match &answer.ending {
            Ending::Exited { status, stderr } if process::could_not_start(*status, stderr) => {
                // cmd breaks its one sentence after a comma.
                Err(Error::NotStarted(match stderr.replace(",\n", ", ").trim().lines().last() {
                    Some(line) => printable(&clip(line, 300)).to_string(),
                    None => format!("exit status {status}"),
                }))
            }
            _ => Ok(answer),
        }
    }

    fn obstacle(&self, job: &Job<'_>) -> Option<&'static str> {
        if self.keeps_running() && job.program.lines().any(|line| line.trim_end() == batch::RUN) {
            return Some("it has the line #run, which ends a program in a batch");
        }
        (!job.stdin.is_empty() && !self.takes_file())
            .then_some("it has standard input, so the command must take the program as a file, {}")
    }

    fn keeps_running(&self) -> bool {
        self.idle.is_some()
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

    /// Answers with the number of programs that it has seen, the first of which only warms it up.
    const COUNTER: &str = r#"n=0; while read -r program && read -r run; do n=$((n + 1))
        case $program in
          crash) echo dying >&2; exit 9;; hang) sleep 600;; flood) yes;;
          fail) printf '#error no\r\n';; *) echo $n; echo '#ok';;
        esac; done"#;

    #[test]
    fn a_batch_keeps_its_process_until_that_fails_to_answer() {
        let command = ShellCommand::new(COUNTER).in_batches().unwrap();
        let ask = |program, fresh| {
            let mut options = Options::default();
            options.limits.time = (program == "hang").then_some(Duration::from_millis(50));
            command.run(&Job { fresh, ..Job::new(program, &options) }).unwrap()
        };
        let count = |fresh| ask("count", fresh).output;
        let exit = |status, stderr: &str| Ending::Exited { status, stderr: stderr.into() };
        assert_eq!([count(false), count(false)], ["2\n", "3\n"]);
        assert_eq!(ask("fail", false).ending, exit(1, "no"));
        assert_eq!([count(false), count(true)], ["5\n", "2\n"]);
        let timeout = Ending::TimedOut(Duration::from_millis(50));
        for (program, ending) in
            [("crash", exit(9, "dying\n")), ("hang", timeout), ("flood", Ending::Flooded)]
        {
            assert_eq!(ask(program, false).ending, ending);
            assert_eq!(count(false), "2\n");
        }
    }

    #[test]
    fn a_missing_command_is_no_answer() {
        let error = run("no-such-interpreter", |_| String::new()).unwrap_err();
        assert!(matches!(error, Error::NotStarted(said) if said.contains("no-such-interpreter")));
    }
}
