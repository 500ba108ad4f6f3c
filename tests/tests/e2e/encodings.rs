//! Files as people save them give the same result as clean ones.

use smm_tests::command::{Folder, json_lines, smm};

const PROGRAM: &str = "; café\n(def (greet who)\n  (+ \"olá, \" who))\n(greet \"Zoë\")\n\"a\nb\"\n";
const OUTPUT: &str = "olá, Zoë\na\nb\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("clean", text.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace("  ", "\t\t").into()),
        ("no-break spaces", text.replace("  ", "\u{a0}\u{a0}").into()),
        ("no last newline", text.trim_end().into()),
    ]
}

#[test]
fn every_form_runs_alike_from_a_file_a_pipe_and_an_import() {
    for (form, bytes) in forms(PROGRAM) {
        let folder = Folder::with(&[("greet.smm", &bytes)]);
        let run = |words: &[&str]| smm(words).inside(&folder).stdin(&*bytes).run().success();
        assert_eq!(run(&["greet.smm"]), OUTPUT, "{form}");
        assert_eq!(run(&["run", "-"]), OUTPUT, "{form}");
        assert_eq!(run(&["repl"]), OUTPUT, "{form}");
        assert_eq!(run(&["eval", "(import \"greet.smm\") (greet \"é\")"]), "olá, é\n", "{form}");
    }
}

#[test]
fn every_form_gives_the_same_places() {
    for (form, bytes) in forms("; é\n(list \"日本😀é\"  (/ 1 0))\n") {
        let ran = smm(["--message-format=json", "-"]).stdin(bytes).run();
        let error = &json_lines(&ran.failure(1))[0];
        assert!(error["line"] == 2 && error["column"] == 15, "{form}: {error}");
    }
}

#[test]
fn windows_1252_runs_with_a_warning() {
    let bytes: Vec<u8> = PROGRAM.chars().map(|character| character as u8).collect();
    let ran = smm(["-"]).stdin(bytes).run();
    assert_eq!((ran.status, &*ran.stdout), (0, OUTPUT));
    assert!(ran.stderr.contains("Warning") && ran.stderr.contains("Windows-1252"), "{ran:#?}");
}

#[test]
fn an_empty_file_is_an_empty_program() {
    for text in ["", "\u{feff}", "\r\n", "; nothing"] {
        assert_eq!(smm(["-"]).stdin(text).run().success(), "");
    }
}

#[test]
fn curly_quotes_are_named() {
    let report = smm(["eval", "(println “hello”)"]).run().failure(1);
    assert!(report.contains("curly"), "{report}");
}
