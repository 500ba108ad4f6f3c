//! The wrappers that the manual gives, around solutions that real compilers build.

use std::fs;

use smm_tests::command::{Folder, root, shell};

const JVM: &str = "java -Xss64m -cp .:/usr/share/java/scala-library.jar Wrapper";

/// Runs each line of a script beside a solution from `tests/solutions` and the manual's wrapper for it.
fn check(solution: &str, (language, wrapper): (&str, &str), script: &str) {
    let manual = fs::read_to_string(root().join("docs/wrappers.md")).unwrap();
    let (_, rest) = manual.split_once(&format!("```{language}\n")).unwrap();
    let folder = Folder::with(&[(wrapper, rest.split_once("```").unwrap().0)]);
    folder.write(solution, fs::read(root().join("tests/solutions").join(solution)).unwrap());
    for line in script.trim().lines() {
        let finished = shell(line)
            .env("CASES", root().join("tests/cases"))
            .env("JVM", JVM)
            .inside(&folder)
            .run();
        assert_eq!(finished.status, 0, "{line}\n{}{}", finished.stdout, finished.stderr);
    }
}

#[test]
#[ignore = "needs scala"]
fn the_scala_wrapper_works_alone_and_in_batches() {
    let script = r#"
        scalac -nowarn -d . Lisp.scala Wrapper.scala
        smm compare --against "$JVM" --batch --kinds --messages --timeout 60
        smm test "$CASES/scheme.toml" --against "$JVM" --batch --kinds --messages --timeout 60
        smm test "$CASES/scheme.toml" --against "$JVM" --kinds --filter unknown --timeout 60"#;
    check("Lisp.scala", ("scala", "Wrapper.scala"), script);
}

#[test]
#[ignore = "needs ghc"]
fn the_haskell_wrapper_works() {
    let script = r#"
        ghc Main.hs -o orange
        smm compare --lang orange --against ./orange --kinds --timeout 60
        smm test "$CASES/orange.toml" --against ./orange --kinds --timeout 60"#;
    check("Orange.hs", ("haskell", "Main.hs"), script);
}
