//! `cmd`, and trees of processes on Windows, where a job object holds them.

use std::os::windows::process::CommandExt;
use std::process::Command;
use std::{env, io};

use process_wrap::std::{ChildWrapper, CommandWrap, JobObject, KillOnDrop};

/// Whether `cmd` ended because it could not find the command. That is status 9009 in a batch file,
/// but `cmd /c` may give 1 like any failure, and then only its message, if in English, can tell.
pub(crate) fn could_not_start(status: i32, stderr: &str) -> bool {
    status == 9009 || status == 1 && stderr.contains("is not recognized as an internal or external")
}

/// A command that has `cmd` run this line.
pub(crate) fn shell(line: &str) -> Command {
    let mut command = Command::new(env::var_os("ComSpec").unwrap_or_else(|| "cmd.exe".into()));
    // With /s, cmd drops the outer quotes and leaves the line as it is. /d skips AutoRun commands.
    command.args(["/d", "/s", "/c"]).raw_arg(format!("\"{line}\""));
    command
}

/// The system ends the job when its handle closes, which happens even if this process is killed.
pub(super) struct Tree(Box<dyn ChildWrapper>);

impl Tree {
    pub(super) fn start(command: Command) -> io::Result<Self> {
        CommandWrap::from(command).wrap(KillOnDrop).wrap(JobObject).spawn().map(Self)
    }

    /// If the command has ended, ends what it left behind and gives its status.
    pub(super) fn try_finish(&mut self) -> io::Result<Option<i32>> {
        let Some(status) = self.0.inner_mut().try_wait()? else { return Ok(None) };
        self.0.start_kill()?;
        Ok(Some(status.code().unwrap_or(1)))
    }
}

// These calls fail only for processes that have already ended.
impl Drop for Tree {
    fn drop(&mut self) {
        let _ = self.0.start_kill();
        // Until it has ended, the shell keeps its files from being removed.
        let _ = self.0.inner_mut().wait();
    }
}
