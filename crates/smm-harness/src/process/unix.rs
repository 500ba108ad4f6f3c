//! `sh`, and trees of processes on Unix.
//!
//! A process group is not enough to hold a tree, since commands such as `timeout` leave it. So the
//! command runs under a supervising shell, whose descendants are looked up and killed.

use std::collections::HashSet;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, kill_process, kill_process_group, waitid,
};

/// Whether the shell ended because it could not find or execute the command.
pub(crate) fn could_not_start(status: i32, _stderr: &str) -> bool {
    matches!(status, 126 | 127)
}

/// Runs `$1`, and stops itself before it exits, so that what is left can still be found below it.
/// Its own remarks, such as "Killed", are no part of the command's output.
const SUPERVISOR: &str = r#"exec 3>&2 2>/dev/null; (exec sh -c "$1" 2>&3 3>&-); status=$?
kill -s STOP $$; exit $status"#;

/// Ends its process group when its input closes, which happens even if this process is killed.
const WATCHDOG: &str = "read -r line; kill -s KILL 0";

/// A command that has `sh` run this line.
pub(crate) fn shell(line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", SUPERVISOR, "sh", line]);
    adopt_orphans(&mut command);
    command
}

pub(super) struct Tree {
    supervisor: Child,
    watchdog: Watchdog,
    /// Once it is known, the supervisor's id may be another process's.
    status: Option<i32>,
}

/// The leader of the group. While it is not waited for, the group's id cannot be reused.
struct Watchdog(Child);

impl Tree {
    pub(super) fn start(mut command: Command) -> io::Result<Self> {
        let mut watchdog = Command::new("sh");
        watchdog.args(["-c", WATCHDOG]).process_group(0);
        watchdog.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let watchdog = Watchdog(watchdog.spawn()?);
        // Under an emulator, `spawn` may return before the child has made its group. If it has
        // made it, this call is refused or changes nothing.
        let _ = rustix::process::setpgid(Some(watchdog.group()), None);
        let supervisor = command.process_group(watchdog.group().as_raw_pid()).spawn()?;
        Ok(Self { supervisor, watchdog, status: None })
    }

    /// If the command has ended, ends what it left behind and gives its status.
    pub(super) fn try_finish(&mut self) -> io::Result<Option<i32>> {
        let id = Pid::from_child(&self.supervisor);
        let peek = WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let is_over = WaitIdOptions::STOPPED | WaitIdOptions::EXITED | peek;
        if self.status.is_none() && waitid(WaitId::Pid(id), is_over)?.is_some() {
            kill_descendants(id);
            // A command that stopped its supervisor has it stop a second time.
            while waitid(WaitId::Pid(id), is_over - WaitIdOptions::NOHANG)?
                .is_some_and(|state| state.stopped())
            {
                kill_process(id, Signal::CONT)?;
            }
            let status = self.supervisor.wait()?;
            self.status = status.code().or(status.signal().map(|signal| 128 + signal));
            self.watchdog.kill_group();
        }
        Ok(self.status)
    }
}

impl Watchdog {
    fn group(&self) -> Pid {
        Pid::from_child(&self.0)
    }

    fn kill_group(&self) {
        let _ = kill_process_group(self.group(), Signal::KILL);
    }
}

// Here and below, a signal or a wait fails only for a process that has already ended.
impl Drop for Tree {
    fn drop(&mut self) {
        if self.status.is_none() {
            kill_descendants(Pid::from_child(&self.supervisor));
            let _ = self.supervisor.kill();
            let _ = self.supervisor.wait();
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.kill_group();
        let _ = self.0.wait();
    }
}

/// Each process is stopped before its children are listed, so that it starts no more of them.
fn kill_descendants(root: Pid) {
    let _ = kill_process(root, Signal::STOP);
    let mut found = HashSet::new();
    loop {
        let parents = found.iter().copied().chain([root]);
        let new: Vec<Pid> = parents.flat_map(children).filter(|id| !found.contains(id)).collect();
        if new.is_empty() {
            break;
        }
        for id in new {
            let _ = kill_process(id, Signal::STOP);
            found.insert(id);
        }
    }
    for id in found {
        let _ = kill_process(id, Signal::KILL);
    }
}

fn process_ids(list: &str) -> Vec<Pid> {
    list.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?)).collect()
}

#[cfg(target_os = "linux")]
fn children(parent: Pid) -> Vec<Pid> {
    let threads = std::fs::read_dir(format!("/proc/{}/task", parent.as_raw_pid()));
    let threads = threads.into_iter().flatten().flatten();
    let lists = threads.filter_map(|it| std::fs::read_to_string(it.path().join("children")).ok());
    lists.flat_map(|list| process_ids(&list)).collect()
}

#[cfg(not(target_os = "linux"))]
fn children(parent: Pid) -> Vec<Pid> {
    let listed = Command::new("pgrep").arg("-P").arg(parent.as_raw_pid().to_string()).output();
    listed.map(|listed| process_ids(&String::from_utf8_lossy(&listed.stdout))).unwrap_or_default()
}

/// Makes a process whose parent has ended a child of the supervisor, rather than of `init`.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn adopt_orphans(command: &mut Command) {
    let become_subreaper = || {
        // Where this is refused, the process group still holds most of the tree.
        let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
        Ok(())
    };
    // SAFETY: between fork and exec the closure makes two system calls. It neither allocates nor
    // takes a lock.
    unsafe { command.pre_exec(become_subreaper) };
}

#[cfg(not(target_os = "linux"))]
fn adopt_orphans(_: &mut Command) {}
