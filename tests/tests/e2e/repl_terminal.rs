//! The REPL through a real pseudo-terminal.

use std::io::{Read, Write};
use std::process::Child;
use std::sync::{Arc, mpsc};
use std::thread;

use pty_process::Size;
use pty_process::blocking::{Command, Pty, open};
use smm_tests::command::{Folder, PATIENCE, binary};

const UP: &str = "\x1b[A";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
/// The editor asks for this when it starts to read. Keys typed earlier would be echoed twice.
const READING: &str = "\x1b[?2004h";

struct Terminal {
    pty: Arc<Pty>,
    child: Child,
    screen: mpsc::Receiver<Vec<u8>>,
    /// What has been shown and not yet expected.
    unread: String,
}

impl Terminal {
    fn start(folder: &Folder, words: &[&str], environment: &[(&str, &str)]) -> Self {
        let (pty, device) = open().unwrap();
        pty.resize(Size::new(40, 120)).unwrap();
        let command = Command::new(binary()).args(words).current_dir(folder).env_clear();
        let command = command.env("TERM", "xterm").env("HOME", folder.as_ref());
        let child = command.envs(environment.iter().copied()).spawn(device).unwrap();
        let (pty, (sender, screen)) = (Arc::new(pty), mpsc::channel());
        let reader = Arc::clone(&pty);
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = (&*reader).read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let mut terminal = Self { pty, child, screen, unread: String::new() };
        terminal.expect(READING);
        terminal
    }

    fn press(&mut self, keys: &str) {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
    }

    /// Waits for the text, and gives what came before it.
    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        loop {
            if let Some((before, after)) = self.unread.clone().split_once(text) {
                self.unread = after.to_owned();
                return before.to_owned();
            }
            match self.screen.recv_timeout(PATIENCE) {
                Ok(bytes) => self.unread += &String::from_utf8_lossy(&bytes),
                Err(_) => panic!("expected {text:?} after {:?}", self.unread),
            }
        }
    }

    /// Presses the keys and Enter, and gives what is shown between the entry and the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.expect("\x1b[?2004l");
        self.expect(READING).replace('\r', "").trim().to_owned()
    }

    fn leave(mut self, keys: &str) {
        self.press(keys);
        assert_eq!(self.child.wait().unwrap().code(), Some(0));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

fn session() -> (Terminal, Folder) {
    let folder = Folder::with(&[("library.smm", "(def answer 41)")]);
    (Terminal::start(&folder, &[], &[]), folder)
}

#[test]
fn an_entry_goes_on_until_its_brackets_close() {
    let (mut terminal, _folder) = session();
    terminal.expect("smm> ");
    assert_eq!(terminal.enter("(def (sq x)\r  (* x x))"), "");
    assert_eq!(terminal.enter("(sq 12)"), "144");
    terminal.leave(":quit\r");
}

#[test]
fn a_pasted_block_may_hold_forms_tabs_and_commands() {
    let (mut terminal, _folder) = session();
    let block = "(def (f n)\r\t(g n))\r(def (g n) (* n 2))\r(def x (f 21))\r:peek x\rx";
    assert_eq!(terminal.enter(&format!("\x1b[200~{block}\x1b[201~")), "_\n42");
}

#[test]
fn lines_typed_ahead_are_not_lost() {
    let (mut terminal, _folder) = session();
    terminal.press("(def a 100)\r(def b\r\t11)\r(* a b)\r");
    terminal.expect("1100");
}

#[test]
fn history_outlives_the_session() {
    let (mut terminal, folder) = session();
    terminal.enter("(+ 40\r2)");
    assert_eq!(terminal.enter(UP), "42");
    terminal.leave(CTRL_D);
    assert_eq!(Terminal::start(&folder, &[], &[]).enter(UP), "42");
}

#[test]
fn tab_completes_names_commands_and_files() {
    let (mut terminal, _folder) = session();
    terminal.enter("(def quite-a-long-name '(1 2))");
    assert_eq!(terminal.enter("(rever\t quite\t)"), "(2 1)");
    assert_eq!(terminal.enter(":lo\tlib\t"), "Loaded library.smm.");
}

#[test]
fn the_matching_bracket_lights_up() {
    let (mut terminal, _folder) = session();
    terminal.press("(a (b c)");
    terminal.expect("(a \x1b[1;34m(\x1b[0mb c)");
}

#[test]
fn reload_reads_the_file_again() {
    let (mut terminal, folder) = session();
    terminal.enter(":load library.smm");
    assert_eq!(terminal.enter("answer"), "41");
    folder.write("library.smm", "(def answer 42)");
    terminal.enter(":reload");
    assert_eq!(terminal.enter("answer"), "42");
}

#[test]
fn ctrl_c_stops_an_evaluation_and_keeps_the_session() {
    let (mut terminal, _folder) = session();
    terminal.enter("(def (spin n) (spin n)) (def kept (* 6 7))");
    terminal.enter("(def stuck (+ 1 (do (println (+ \"sta\" \"rted\")) (spin 0))))");
    terminal.press("stuck\r");
    terminal.expect("started");
    terminal.press(CTRL_C);
    assert!(terminal.expect(READING).contains("nterrupted"));
    assert_eq!(terminal.enter("(+ kept (length (range 0 100000)))"), "100042");

    // Demanded again, it goes on spinning: it is not taken to need itself.
    terminal.press("(do (println (+ \"ag\" \"ain\")) stuck)\r");
    terminal.expect("again");
    terminal.press(CTRL_C);
    let report = terminal.expect(READING);
    assert!(report.contains("nterrupted") && !report.contains("InfiniteLoop"), "{report}");
}

#[test]
fn ctrl_c_at_the_prompt_drops_the_entry() {
    let (mut terminal, _folder) = session();
    terminal.press(&format!("(+ 1\r2{CTRL_C}"));
    terminal.expect(READING);
    assert_eq!(terminal.enter("(length (range 0 100000))"), "100000");
}

#[test]
fn a_report_starts_on_a_line_of_its_own() {
    let folder = Folder::with(&[("empty", "")]);
    let shown = Terminal::start(&folder, &["--color=never"], &[]).enter("(do (print 'a) (/ 1 0))");
    assert!(shown.starts_with("a\n[DivisionByZero]"), "{shown}");
}

#[test]
fn a_terminal_has_colour_unless_told_otherwise() {
    let folder = Folder::with(&[("empty", "")]);
    let has_colour = |words: &[&str], environment: &[(&str, &str)]| {
        Terminal::start(&folder, words, environment).enter("(/ 1 0)").contains('\x1b')
    };
    assert!(has_colour(&[], &[]));
    assert!(!has_colour(&[], &[("NO_COLOR", "1")]));
    assert!(!has_colour(&["--color", "never"], &[]));
}

#[test]
fn the_other_languages_have_sessions_too() {
    let folder = Folder::with(&[("empty", "")]);
    let mut l1 = Terminal::start(&folder, &["--lang", "l1"], &[]);
    l1.expect("l1> ");
    assert_eq!(l1.enter("let x = 6;\rprintl\t x;\rx * 7"), "6\n42");
    let mut orange = Terminal::start(&folder, &["--lang", "orange"], &[]);
    assert_eq!(orange.enter("(+ 1\r2)"), "Num 3");
}
