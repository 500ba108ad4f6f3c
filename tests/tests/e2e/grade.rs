//! `smm grade`.

use std::fs::{self, File};

use rustix::process::{Pid, Signal, kill_process};
use smm_tests::command::{Folder, Invocation, finish, shell, smm};

const CASES: &str = r#"
[[case]]
name = "<unused>"
program = "(val x (/ 1 0) 7)"
output = "7"
points = 9

[[case]]
name = "left-open"
program = "(class (Box v) (Box 1))"
output = "(Box 1)"
points = 100
"#;

/// Each student has a script, in which `$R` is a reference interpreter.
fn class(students: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[("cases.toml", CASES)]);
    for (name, script) in students {
        folder.write(&format!("class/{name}/solution.sh"), script);
    }
    folder
}

fn grade(folder: &Folder, options: &[&str]) -> Invocation {
    let start = [
        "grade",
        "class",
        "--against",
        "sh solution.sh",
        "--out",
        "marks",
        "--batch",
        "--count",
        "5",
    ];
    smm([&start, options].concat()).inside(folder).env("R", env!("CARGO_BIN_EXE_reference"))
}

fn read(folder: &Folder, file: &str) -> String {
    fs::read_to_string(folder.as_ref().join("marks").join(file)).unwrap()
}

/// The first columns of each submission's row.
fn rows(folder: &Folder, columns: usize) -> Vec<String> {
    let start = |row: &str| row.split(',').take(columns).collect::<Vec<_>>().join(",");
    read(folder, "marks.csv").lines().skip(1).map(start).collect()
}

#[test]
fn each_submission_gets_its_own_mark() {
    let folder = class(&[
        ("=1+1", r#""$R" --reading wide"#),
        ("Zoë <b>", r#""$R" eager-val needs-fields"#),
        ("crashes", "echo '<script>no main class' >&2; exit 1"),
        ("floods", "yes"),
        ("index", r#""$R" --reading narrow"#),
        ("unbuilt", r#""$R""#),
    ]);
    folder.write("class/unbuilt/broken", "");
    folder.write("class/late.zip", "");
    folder.write("class/.git/config", "");
    let build = "if [ -e broken ]; then echo 'type error' >&2; exit 2; fi";
    let finished =
        grade(&folder, &["--build", build, "--cases", "cases.toml", "--timeout", "100"]).run();
    assert_eq!(finished.status, 1);
    insta::assert_snapshot!(format!(
        "{}{}\n{}",
        finished.stderr,
        finished.stdout,
        rows(&folder, 6).join("\n")
    ));

    let csv = read(&folder, "marks.csv");
    assert!(
        csv.starts_with("\u{feff}submission,score,status,cases passed,printing,")
            && csv.ends_with("\r\n")
    );
    let page = read(&folder, "students/Zoë <b>.html");
    for part in [
        "Zoë &lt;b&gt;",
        "(class (None) 7)",
        "(val x (/ 1 0) 7)",
        "DivisionByZero",
        "&lt;unused&gt;",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(read(&folder, "students/unbuilt.html").contains("type error"));
    assert!(read(&folder, "students/crashes.html").contains("&lt;script&gt;no main class"));
    let index = read(&folder, "index.html");
    assert!(
        index.contains("href=\"students/Zo%C3%AB%20%3Cb%3E.html\"") && index.contains("1 of 3")
    );
}

#[test]
fn what_hangs_costs_only_itself() {
    let folder = class(&[("endless build", ""), ("hangs", "sleep 170")]);
    let build = "case $PWD in *build) sleep 170;; esac";
    grade(&folder, &["--build", build, "--build-timeout", "3", "--timeout", "0.1"])
        .run()
        .failure(1);
    assert_eq!(rows(&folder, 3), ["endless build,0,did not build", "hangs,0,did not run"]);
}

#[test]
fn rules_can_be_weighted() {
    let folder = class(&[("ada", r#""$R" eager-val"#)]);
    let weigh = |weights| grade(&folder, &["--weight", weights, "--timeout", "100"]).run();
    weigh("*=0,lazy-val=3,sel=1").failure(1);
    assert_eq!(rows(&folder, 2), ["ada,25"]);
    weigh("lazy-*=0").success();
    assert!(weigh("lazy-vals=2").failure(2).contains("no rule is named lazy-vals"));
    assert!(weigh("*=0").failure(2).contains("any points"));
}

#[test]
fn an_interrupted_run_keeps_what_is_finished_and_can_be_resumed() {
    let folder = class(&[("ada", r#""$R""#), ("bob", "echo > ../../started; sleep 170")]);
    shell("mkfifo started").inside(&folder).run().success();
    let options = ["--jobs", "1", "--timeout", "100"];
    let child = grade(&folder, &options).spawn();
    let _started = File::open(folder.as_ref().join("started")).unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(finish(child).status, 130);
    assert_eq!(rows(&folder, 3), ["ada,100,marked"]);
    assert!(read(&folder, "index.html").contains("still to mark: bob"));

    folder.write("class/ada/solution.sh", "false");
    folder.write("class/bob/solution.sh", r#""$R""#);
    let resume =
        |more: &[&str]| grade(&folder, &[&options[..], &["--resume"], more].concat()).run();
    assert!(resume(&["--kinds"]).failure(2).contains("other settings"));
    resume(&[]).success();
    assert_eq!(rows(&folder, 3), ["ada,100,marked", "bob,100,marked"]);
}

#[test]
fn what_would_skew_every_mark_stops_the_run() {
    let folder = class(&[]);
    assert!(grade(&folder, &[]).run().failure(2).contains("cannot read class"));
    folder.write("class/all.zip", "");
    assert!(grade(&folder, &[]).run().failure(2).contains("no submissions"));
    folder.write("class/ada/solution.sh", "");
    folder.write("cases.toml", "[case]");
    assert!(
        grade(&folder, &["--cases", "cases.toml"]).run().failure(2).contains("double brackets")
    );
    assert!(!folder.as_ref().join("marks").exists());
}
