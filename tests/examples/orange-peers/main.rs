//! Checks Orange against real Racket and GHC: `cargo run -p smm-tests --example orange-peers`.
//!
//! Racket must compute what smm does from each program's Racket form. GHC's derived `Show` must
//! print each program, and its value, as smm does.

use std::error::Error;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use smm_driver::{Capture, Input, Language, Notation, Options, Source, convert, run};
use smm_parser::orange::quote;
use smm_tests::generate;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SEEDS: u64 = 300;

/// Names that Racket takes only in bars, or that Haskell shows with escapes.
const AWKWARD_NAMES: [&str; 18] = [
    "", "a b", "1", "-1", "+i", "1e3", ".", "#t", "a|b", "a\\b", "a\"b", "a'", "(", "a;b", "Plus",
    "é1", "λx", "😀",
];

/// What only constructor notation can spell.
const HASKELL_ONLY: &str = r#"
Lambda ["\SO\&H\SOH\DEL\1234\&5\n\t\^[\x7f", "car"] (Var "\0\a\b\v\f\r")
Lambda [] (Literal (Closure ["x"] (fromList [("b", Num (-1)), ("a", T), ("b", Error "e")]) (Var "x")))
Literal (Pair Empty (Error "Plus"))
"#;

fn main() -> Result<ExitCode> {
    let generated = (0..SEEDS).map(|seed| generate::orange(seed, generate::Notation::Haskell));
    let named = AWKWARD_NAMES.map(quote).into_iter().flat_map(|name| {
        let apply = |body: String| format!("App (Lambda [{name}] ({body})) [Literal (Num 1)]\n");
        [apply(format!("Var {name}")), apply(format!("Lambda [] (Var {name})"))]
    });
    let programs: String = generated.chain(named).collect();
    let mistakes = check_racket(&programs)? + check_ghc(&(programs + HASKELL_ONLY))?;
    Ok(if mistakes == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn check_racket(programs: &str) -> Result<usize> {
    let (racket, values) = (converted(programs, Notation::Racket)?, values(programs));
    let ours = values.lines().map(|value| if value.starts_with("Error") { "Error" } else { value });
    compare("racket", "peer.rkt", &racket, ours.map(str::to_owned))
}

fn check_ghc(programs: &str) -> Result<usize> {
    let (haskell, values) = (converted(programs, Notation::Haskell)?, values(programs));
    let ours = haskell.lines().zip(values.lines()).map(|(expr, value)| format!("{expr}\t{value}"));
    compare("runghc", "Peer.hs", &haskell, ours)
}

fn converted(programs: &str, to: Notation) -> Result<String> {
    let mut console = Capture::default();
    convert(&Source::text("programs", programs), to, &mut console)?;
    Ok(console.output)
}

/// A line for each expression. Errors are among them, so the outcome tells nothing more.
fn values(programs: &str) -> String {
    let (mut options, mut console) = (Options::default(), Capture::default());
    options.language = Language::Orange;
    run(&Source::text("programs", programs), &options, Input::default(), &mut console);
    console.output
}

/// Gives a peer the expressions, one a line, and counts the answers that differ from ours.
fn compare(
    command: &str,
    script: &str,
    expressions: &str,
    mut ours: impl Iterator<Item = String>,
) -> Result<usize> {
    let answers = ask(command, script, expressions)?;
    let mut answers = answers.lines();
    let (mut agreed, mut skipped, mut differed) = (0, 0, 0);
    for expression in expressions.lines() {
        match (ours.next(), answers.next()) {
            (Some(_), Some("?")) => skipped += 1,
            (Some(ours), Some(theirs)) if ours == theirs => agreed += 1,
            (ours, theirs) => {
                differed += 1;
                println!("{expression}\n  smm: {ours:?}\n  {command}: {theirs:?}");
            }
        }
    }
    println!("{command}: {agreed} agree, {differed} differ, {skipped} cannot be compared");
    Ok(differed)
}

fn ask(command: &str, script: &str, input: &str) -> Result<String> {
    let mut file = tempfile::tempfile()?;
    file.write_all(input.as_bytes())?;
    file.rewind()?;
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/orange-peers").join(script);
    let output = Command::new(command).arg(script).stdin(file).stderr(Stdio::inherit()).output();
    let output = output.map_err(|error| format!("cannot run {command}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command} ended with {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
