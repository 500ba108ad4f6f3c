//! Another interpreter, started by a shell command.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::Ordering;
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};
use smm_diagnostics::{clip, printable};
use smm_driver::Language;

use crate::interpreter::OUTPUT_LIMIT;
use crate::{Answer, Ending, Error, Interpreter, Job};

/// How long to wait for output before looking at the process, the clock and the interrupt flag.
const GLANCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 2_000_000 };

/// A command for `sh`. It gets the program on standard input, or as a file where it holds `{}`.
///
/// `SMM_LANG` and `SMM_FLAGS` in its environment hold the job's language and flags. When a run
/// ends, for whatever reason, so does every process left in its process group.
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
        self.line.contains("{}")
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
        let mut command = Command::new("sh");
        command.arg("-c").arg(self.line.replace("{}", &shell_word(&program.to_string_lossy())));
        command.env("SMM_LANG", job.options.language.to_string());
        command.env("SMM_FLAGS", job.flags.join(" "));
        command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
        Ok(command)
    }
}

impl Interpreter for ShellCommand {
    fn run(&self, job: &Job<'_>) -> Result<Answer, Error> {
        let folder = tempfile::Builder::new().prefix("smm-").tempdir()?;
        let mut group = Group::start(&mut self.prepare(job, folder.path())?)?;
        let mut streams = [
            Stream::new(group.shell.stdout.take().map(OwnedFd::from)),
            Stream::new(group.shell.stderr.take().map(OwnedFd::from)),
        ];
        let started = Instant::now();
        let ending = loop {
            // Asked before reading, so that nothing written before the end is missed.
            let status = group.shell.try_wait()?;
            let idle = !read_some(&mut streams, status.is_none())?;
            if job.options.interrupt.load(Ordering::SeqCst) {
                return Err(Error::Interrupted);
            }
            if streams.iter().any(|stream| stream.bytes.len() > OUTPUT_LIMIT) {
                break Ending::Flooded;
            }
            if let Some(status) = status.filter(|_| idle) {
                break exited(status, streams[1].text())?;
            }
            if let Some(limit) = job.options.limits.time.filter(|&time| started.elapsed() > time) {
                break Ending::TimedOut(limit);
            }
        };
        Ok(Answer::new(streams[0].text(), ending))
    }

    fn obstacle(&self, job: &Job<'_>) -> Option<&'static str> {
        (!job.stdin.is_empty() && !self.takes_file())
            .then_some("it has standard input, so the command must take the program as a file, {}")
    }
}

/// Quotes only where it must, so that `'{}'` and `"{}"` work too.
fn shell_word(text: &str) -> String {
    if text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c)) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

fn exited(status: ExitStatus, stderr: String) -> Result<Ending, Error> {
    match status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or_default()) {
        // What a shell gives for a command that it cannot execute, or cannot find.
        status @ (126 | 127) => Err(Error::NotStarted(match stderr.trim().lines().last() {
            Some(line) => printable(&clip(line, 300)).to_string(),
            None => format!("exit status {status}"),
        })),
        status => Ok(Ending::Exited { status, stderr }),
    }
}

/// The shell and all that it starts, in a process group of their own.
struct Group {
    shell: Child,
    leader: Leader,
}

/// Waits on a pipe from this process and then ends its group, so that the group does not outlive
/// even a kill of this process. While it is not waited for, the group's id cannot be reused.
struct Leader(Child);

impl Group {
    fn start(command: &mut Command) -> io::Result<Self> {
        let mut leader = Command::new("sh");
        leader.args(["-c", "read -r line; kill -s KILL 0"]).process_group(0);
        leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let leader = Leader(leader.spawn()?);
        let shell = command.process_group(leader.id().as_raw_pid()).spawn()?;
        Ok(Self { shell, leader })
    }
}

impl Leader {
    fn id(&self) -> Pid {
        Pid::from_child(&self.0)
    }
}

// These calls fail only for processes that have already ended.
impl Drop for Group {
    fn drop(&mut self) {
        let _ = kill_process_group(self.leader.id(), Signal::KILL);
        // A command such as `timeout` moves to a group of its own, under the shell's id.
        if matches!(self.shell.try_wait(), Ok(None)) {
            let _ = kill_process_group(Pid::from_child(&self.shell), Signal::KILL);
            let _ = self.shell.kill();
            let _ = self.shell.wait();
        }
    }
}

impl Drop for Leader {
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

/// One of the command's outputs.
struct Stream {
    /// `None` once it has ended.
    pipe: Option<File>,
    bytes: Vec<u8>,
}

impl Stream {
    fn new(pipe: Option<OwnedFd>) -> Self {
        Self { pipe: pipe.map(File::from), bytes: Vec::new() }
    }

    fn read(&mut self) -> io::Result<()> {
        let mut buffer = [0; 1 << 16];
        match self.pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(&mut buffer))? {
            0 => self.pipe = None,
            count => self.bytes.extend_from_slice(&buffer[..count]),
        }
        Ok(())
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }
}

/// Reads what is ready, and tells whether anything was. It never waits for a pipe to end, since a
/// process left behind may hold it open.
fn read_some(streams: &mut [Stream; 2], wait: bool) -> io::Result<bool> {
    let pipes = streams.iter().filter_map(|stream| stream.pipe.as_ref());
    let mut watched: Vec<_> = pipes.map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
    let timeout = if wait { GLANCE } else { Timespec::default() };
    rustix::io::retry_on_intr(|| poll(&mut watched, Some(&timeout)))?;
    let ready: Vec<bool> = watched.iter().map(|pipe| !pipe.revents().is_empty()).collect();
    let open = streams.iter_mut().filter(|stream| stream.pipe.is_some());
    open.zip(&ready).filter(|(_, ready)| **ready).try_for_each(|(stream, _)| stream.read())?;
    Ok(ready.contains(&true))
}

#[cfg(test)]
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

    #[test]
    fn a_path_stays_one_word() {
        assert_eq!(shell_word("/tmp/it's $here/a.smm"), r"'/tmp/it'\''s $here/a.smm'");
    }
}
