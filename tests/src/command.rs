//! Runs the real `smm` command.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, mpsc};
use std::time::Duration;
use std::{env, fs, thread};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

/// How long a test waits before it takes the command to hang. It measures no speed.
pub const PATIENCE: Duration = Duration::from_secs(180);

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tests/ is inside the repository")
}

/// The binary under test: the one that `SMM_BINARY` names, or else the workspace's, up to date.
pub fn binary() -> &'static Path {
    static BINARY: LazyLock<PathBuf> =
        LazyLock::new(|| env::var_os("SMM_BINARY").map_or_else(build, PathBuf::from));
    &BINARY
}

/// Cargo does not build one package's binary for the tests of another, so this asks it to.
fn build() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    // With --workspace, features are those of `cargo test --workspace`, whose work is reused.
    cargo.args([
        "build",
        "--workspace",
        "--bin",
        "smm",
        "--message-format=json-render-diagnostics",
    ]);
    if !cfg!(debug_assertions) {
        cargo.arg("--release");
    }
    let built = cargo.current_dir(root()).output().expect("cargo starts");
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    json_lines(&String::from_utf8_lossy(&built.stdout))
        .iter()
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .expect("cargo names the binary")
}

/// Parses text that holds one JSON value a line.
pub fn json_lines(text: &str) -> Vec<Value> {
    let parse = |line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}"));
    text.lines().map(parse).collect()
}

/// Prepares `smm ARGUMENT...`, to be run from the top of the repository.
pub fn smm(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Invocation {
    let mut command = Command::new(binary());
    command.args(arguments);
    Invocation::new(command)
}

/// Prepares a line for `sh`, with `smm` on the `PATH`.
pub fn shell(line: &str) -> Invocation {
    let mut command = Command::new("sh");
    command.args(["-c", line]);
    Invocation::new(command)
}

/// A command that has yet to run.
#[must_use]
pub struct Invocation {
    command: Command,
    stdin: Vec<u8>,
}

impl Invocation {
    fn new(mut command: Command) -> Self {
        let inherited = env::var_os("PATH").unwrap_or_default();
        let folders = binary().parent().map(PathBuf::from).into_iter();
        let path = env::join_paths(folders.chain(env::split_paths(&inherited)));
        command.env("PATH", path.expect("the binary's folder can be on the PATH"));
        for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        // If the tests run as a background job, Ctrl-C is ignored. A child inherits that, but not a handler.
        let _ = ctrlc::set_handler(|| std::process::exit(130));
        command.env("SMM_HISTORY", "").current_dir(root());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Self { command, stdin: Vec::new() }
    }

    /// Gives it this standard input.
    pub fn stdin(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        self.stdin = bytes.into();
        self
    }

    /// Runs it in this folder.
    pub fn inside(mut self, folder: impl AsRef<Path>) -> Self {
        self.command.current_dir(folder);
        self
    }

    /// Sets an environment variable.
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Starts it with all three streams piped, for a test that talks to it and then calls [`finish`].
    pub fn spawn(self) -> Child {
        self.into_command().spawn().expect("the command starts")
    }

    /// The command, for a test that connects the streams itself.
    pub fn into_command(self) -> Command {
        self.command
    }

    /// Runs it to its end.
    pub fn run(mut self) -> Finished {
        let input = std::mem::take(&mut self.stdin);
        let mut child = self.spawn();
        let mut stdin = child.stdin.take().expect("standard input is piped");
        // A command may end without reading its input, so a failed write is no fault.
        thread::spawn(move || stdin.write_all(&input));
        finish(child)
    }
}

/// Waits for a child and reads what is left in its pipes. One that hangs fails the test.
pub fn finish(child: Child) -> Finished {
    let pid = Pid::from_child(&child);
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(child.wait_with_output()));
    let Ok(output) = receiver.recv_timeout(PATIENCE) else {
        kill_process(pid, Signal::KILL).expect("the command can be stopped");
        panic!("the command did not end");
    };
    let output = output.expect("the command's output can be read");
    let text = |bytes| String::from_utf8(bytes).expect("the command writes UTF-8");
    let (stdout, stderr) = (text(output.stdout), text(output.stderr));
    let status = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
    Finished { status, stdout, stderr }
}

/// What a command did.
#[derive(Debug, PartialEq, Eq)]
pub struct Finished {
    /// Its exit status.
    pub status: i32,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

impl Finished {
    /// Checks that it succeeded with nothing on standard error, and gives its standard output.
    #[track_caller]
    pub fn success(self) -> String {
        assert!(self.status == 0 && self.stderr.is_empty(), "{self:#?}");
        self.stdout
    }

    /// Checks that it ended with this status, and gives its standard error.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, status, "{self:#?}");
        self.stderr
    }
}

/// A scratch folder that is removed when dropped.
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A folder that holds these files. A name may have folders in it.
    pub fn with(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let folder = Self(tempfile::tempdir().expect("a scratch folder can be made"));
        for (name, contents) in files {
            folder.write(name, contents);
        }
        folder
    }

    /// Writes a file, and gives its path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        let made = path.parent().map_or(Ok(()), fs::create_dir_all);
        made.and_then(|()| fs::write(&path, contents)).expect("a scratch file can be written");
        path
    }
}

impl AsRef<Path> for Folder {
    fn as_ref(&self) -> &Path {
        self.0.path()
    }
}
