//! Programs of several files.

use std::fs;

use smm_driver::{Capture, Options, Session, Source, Strategy};
use tempfile::TempDir;

use crate::support::{drawn, options, run_both_ways, under, with};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Runs the first file. Gives the transcript and the reports, with paths relative to the folder.
fn run_files(options: &Options, files: &[(&str, &str)]) -> [String; 2] {
    let folder = folder(files);
    let source = Source::read(folder.path().join(files[0].0)).unwrap();
    let (transcript, console) = run_both_ways(&source, options, "");
    [transcript, drawn(&console)]
        .map(|text| text.replace(&format!("{}/", folder.path().display()), ""))
}

#[track_caller]
fn check(files: &[(&str, &str)], expected: &str) {
    assert_eq!(run_files(&options(), files)[0], expected);
}

#[test]
fn a_file_is_loaded_once_relative_to_its_importer_and_not_run() {
    check(
        &[
            ("main", r#"(import "lib/a") (import "./b") (= a b) (+ x (sel a n))"#),
            ("lib/a", r#"(import "shared") (def a (Box x)) (def x 1)"#),
            ("b", r#"(import "lib/../lib/shared") (def b (Box once))"#),
            ("lib/shared", "(class (Box n)) (def once (do (println 'once) 1)) (println 'run)"),
        ],
        "once\n1\n2",
    );
}

#[test]
fn an_import_comes_after_the_files_own_names_and_before_the_library() {
    check(
        &[
            ("main", r#"(list f g (sum 1) (and 0)) (import "a") (import "b") (def f 'main)"#),
            ("a", "(def f 'a) (def g 'a) (def (sum x) 'a) (def (and x) 'a)"),
            ("b", "(def g 'old) (val g 'b)"),
        ],
        "(main b a a)",
    );
}

#[test]
fn a_name_that_two_imports_bring_gets_a_warning() {
    let warnings = |main| {
        let files = [("main", main), ("a", "(def x 1) (def x 2)"), ("b", "(def x 3)")];
        run_files(&options(), &files)[1].matches("two imports bring x").count()
    };
    assert_eq!(warnings(r#"(import "a") (import "b") x"#), 1);
    assert_eq!(warnings(r#"(import "a") (import "./a") x"#), 0);
    assert_eq!(warnings(r#"(import "a") (import "b") (def x 4) x"#), 0);
}

#[test]
fn an_imported_file_does_not_see_its_importer() {
    check(
        &[("main", r#"(import "a") (def x 1) y"#), ("a", "(def y x)")],
        "UndefinedSymbol: undefined: x",
    );
}

#[cfg(unix)]
#[test]
fn a_link_finds_imports_beside_itself_and_then_beside_the_real_file() {
    let folder = folder(&[
        ("real/a", r#"(import "lib") (import "conf") (def a (list lib conf)) a"#),
        ("real/lib", "(def lib 'lib)"),
        ("real/conf", "(def conf 'real)"),
        ("own/conf", "(def conf 'own)"),
        ("bare/other", ""),
        ("x", r#"(import "own/a") (def x a)"#),
        ("y", r#"(import "real/a") (def y a)"#),
        ("xy", r#"(import "x") (import "y") x y"#),
        ("yx", r#"(import "y") (import "x") x y"#),
        ("twice", r#"(import "bare/lib") (import "real/a") a"#),
    ]);
    for link in ["own/a", "bare/lib"] {
        std::os::unix::fs::symlink("../real/a", folder.path().join(link)).unwrap();
    }
    for (main, expected) in [
        ("bare/lib", "(lib real)"),
        ("own/a", "(lib own)"),
        ("xy", "(lib own)\n(lib real)"),
        ("yx", "(lib own)\n(lib real)"),
        ("twice", "(lib real)"),
    ] {
        let source = Source::read(folder.path().join(main)).unwrap();
        let (transcript, console) = run_both_ways(&source, &options(), "");
        assert_eq!((&*transcript, &*drawn(&console)), (expected, ""), "{main}");
    }
}

#[test]
fn an_imported_val_is_evaluated_by_value() {
    let files = [("main", r#"(import "a") 2"#), ("a", "(val x (println 1))")];
    assert_eq!(run_files(&under(Strategy::Value), &files)[0], "1\n2");
}

#[test]
fn a_bad_import_stops_the_program_before_it_starts() {
    check(&[("main", r#"1 (import "main")"#)], "ImportError: import cycle: main → main");
    check(
        &[("main", r#"1 (import "a")"#), ("a/b", "")],
        "ImportError: cannot read a: it is a directory",
    );
    check(&[("main", r#"1 (import "a")"#), ("a", "(")], "ParseError: more input expected");
    let closed = with(|options| options.imports = false);
    let files = [("main", r#"(import "a")"#), ("a", "")];
    assert_eq!(run_files(&closed, &files)[0], "ImportError: imports are turned off");
}

#[test]
fn reports() {
    let report = |files: &[(&str, &str)]| run_files(&options(), files)[1].clone();
    let main = ("main.smm", "(import \"a.smm\")\n(half 1)");
    insta::assert_snapshot!(
        [
            report(&[("main.smm", r#"(import "a")"#), ("a.smm", "")]),
            report(&[main, ("a.smm", r#"(import "b.smm")"#), ("b.smm", r#"(import "a.smm")"#)]),
            report(&[main, ("a.smm", r#"(import "b.smm")"#), ("b.smm", "(def (half n) n)")]),
            report(&[main, ("a.smm", "(def (half n) (/ n 0))")]),
        ]
        .join("\n")
    );
}

#[test]
fn loading_again_sees_the_new_text_of_a_file_and_of_its_imports() {
    let folder = folder(&[
        ("main", r#"(import "a") (def (f) (list (g) x)) (def (g) 1)"#),
        ("a", "(def x 1)"),
    ]);
    let (mut session, mut console) = (Session::new(options()), Capture::default());
    let mut load_and_call = || {
        session.load(&Source::read(folder.path().join("main")).unwrap(), &mut console).unwrap();
        session.run(&Source::text("typed", "(f) x"), &mut console).unwrap();
    };
    load_and_call();
    fs::write(folder.path().join("main"), r#"(import "a") (def (f) (list (g) x)) (def (g) 2)"#)
        .unwrap();
    fs::write(folder.path().join("a"), "(def x 3)").unwrap();
    load_and_call();
    assert_eq!(console.output, "(1 1)\n1\n(2 3)\n3\n");
}

#[test]
fn a_reload_declares_the_session_afresh_or_not_at_all() {
    let folder = folder(&[("main", "(def f 1) (def g 1) (def gone 1)"), ("a", "(def x 1)")]);
    let path = |name| folder.path().join(name);
    let (mut session, mut console) = (Session::new(options()), Capture::default());
    session.load(&Source::read(path("main")).unwrap(), &mut console).unwrap();
    let typed = format!("(import {:?}) (def mine (list f x)) (def g 'typed) mine", path("a"));
    session.run(&Source::text("typed", typed), &mut console).unwrap();
    for (main, a, succeeds) in [
        ("(def f 2) (def g 2) 'ran", "(def x 2)", true),
        ("(def f 3", "(def x 3)", false),
        ("(def f 3)", "(def x", false),
    ] {
        fs::write(path("main"), main).unwrap();
        fs::write(path("a"), a).unwrap();
        let reloaded = session.reload(&[Source::read(path("main")).unwrap()], &mut console);
        assert_eq!(reloaded.is_ok(), succeeds);
        session.run(&Source::text("typed", "(cons g mine)"), &mut console).unwrap();
    }
    assert_eq!(console.output, "(1 1)\nran\n(2 2 2)\n(2 2 2)\n(2 2 2)\n");
    assert_eq!(session.peek("gone"), None);
}
