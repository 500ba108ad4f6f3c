//! Streams and signals that are not as a terminal leaves them.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::thread;
use std::time::Duration;

use rustix::io::ioctl_fionbio;
use rustix::process::{Pid, Signal, kill_process};
use smm_tests::command::{finish, shell, smm};

/// Long enough for the command to meet a pipe that is not ready. No result depends on it.
const PAUSE: Duration = Duration::from_millis(300);

#[test]
fn the_timeout_ends_a_write_that_nobody_reads() {
    let endless = "(print (from 0))";
    for (command, shares_pipe) in [("run", false), ("run", true), ("repl", false)] {
        let (_unread, pipe) = io::pipe().unwrap();
        let file = (command == "run").then_some("-");
        let mut command = smm([command, "--timeout", "2"].into_iter().chain(file)).into_command();
        if shares_pipe {
            command.stderr(pipe.try_clone().unwrap());
        }
        let mut child = command.stdout(pipe).spawn().unwrap();
        child.stdin.take().unwrap().write_all(endless.as_bytes()).unwrap();
        let report = finish(child).failure(3);
        assert!(shares_pipe || report.contains("time limit of 2 s"), "{report}");
    }
}

#[test]
fn ctrl_c_ends_a_write_that_nobody_reads() {
    let (mut reader, pipe) = io::pipe().unwrap();
    let child = smm(["eval", "(print (from 0))"]).into_command().stdout(pipe).spawn().unwrap();
    reader.read_exact(&mut [0]).unwrap();
    thread::sleep(PAUSE);
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    finish(child).failure(130);
}

#[test]
fn non_blocking_output_is_waited_for() {
    let (mut reader, pipe) = io::pipe().unwrap();
    ioctl_fionbio(&pipe, true).unwrap();
    let program = r#"(print (join "\n" (range 0 50000)))"#;
    let child = smm(["eval", program]).into_command().stdout(pipe).spawn().unwrap();
    let mut output = vec![0];
    reader.read_exact(&mut output).unwrap();
    thread::sleep(PAUSE);
    reader.read_to_end(&mut output).unwrap();
    finish(child).success();
    let lines: Vec<_> = (0..50000).map(|n| n.to_string()).collect();
    assert!(output == lines.join("\n").as_bytes());
}

#[test]
fn non_blocking_input_is_waited_for() {
    for arguments in [&["eval", "(car input-lines)"][..], &["run", "-"], &["repl"], &["fmt"]] {
        let (pipe, mut writer) = io::pipe().unwrap();
        ioctl_fionbio(&pipe, true).unwrap();
        let child = smm(arguments).into_command().stdin(pipe).spawn().unwrap();
        thread::sleep(PAUSE);
        writer.write_all(b"42\n").unwrap();
        drop(writer);
        assert_eq!(finish(child).success(), "42\n", "{arguments:?}");
    }
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let mut child = shell("trap '' INT; exec smm eval '1 (car input-lines)'").spawn();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(output.next().unwrap().unwrap(), "1");
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    thread::sleep(PAUSE);
    child.stdin.take().unwrap().write_all(b"2\n").unwrap();
    assert_eq!(output.next().unwrap().unwrap(), "2");
    finish(child).success();
}

#[test]
fn one_rule_colours_help_reports_and_traces() {
    for (setting, is_colored) in [
        ("CLICOLOR_FORCE=1 smm", true),
        ("CLICOLOR_FORCE=0 smm", false),
        ("CLICOLOR_FORCE=1 NO_COLOR=1 smm", false),
        ("CLICOLOR_FORCE=1 smm --color never", false),
    ] {
        for rest in ["--help", "run --no-such-flag", "eval '(car 1)'", "trace -"] {
            let ran = shell(&format!("{setting} {rest} 2>&1")).stdin("(val x (+ 1 2) x)").run();
            assert_eq!(ran.stdout.contains('\x1b'), is_colored, "{setting} {rest}");
        }
    }
}
