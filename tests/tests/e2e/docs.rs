//! Runs the examples in README.md and docs/*.md.
//!
//! - A fence tagged `scheme`, `l1` or `orange` is a program, and flags may follow the tag. An
//!   `output` fence after it holds its standard output, and a `report` fence its standard error.
//!   Without a `report`, it must succeed.
//! - In a `console` fence, `sh` runs each line that starts with `$ `. The lines below it are its
//!   standard output and error together.
//!
//! `SMM_BLESS=1` rewrites the expected text in place, and `SMM_DOCS=WORD` takes only the pages whose
//! path holds that word.

use std::ops::Range;
use std::path::PathBuf;
use std::{env, fs};

use smm_tests::command::{Folder, root, shell, smm};

struct Fence<'p> {
    /// The tag, then any flags.
    words: Vec<&'p str>,
    body: Range<usize>,
}

impl Fence<'_> {
    fn is(&self, tag: &str) -> bool {
        self.words.first() == Some(&tag)
    }
}

fn fences(page: &str) -> Vec<Fence<'_>> {
    let mut fences = Vec::new();
    let mut open = None;
    let mut offset = 0;
    for line in page.split_inclusive('\n') {
        let info = line.trim_start_matches('`');
        let ticks = line.len() - info.len();
        match open {
            None if ticks >= 3 => open = Some((ticks, info, offset + line.len())),
            Some((opening, tag, start)) if ticks >= opening && info.trim().is_empty() => {
                fences.push(Fence { words: tag.split_whitespace().collect(), body: start..offset });
                open = None;
            }
            _ => {}
        }
        offset += line.len();
    }
    assert!(open.is_none(), "a fence is not closed: {open:?}");
    fences
}

/// A place where a page is wrong.
#[derive(Debug, PartialEq)]
enum Fault {
    /// These bytes should be this text.
    Differs(Range<usize>, String),
    /// The program that starts at this byte fails with this report, which the page does not show.
    Fails(usize, String),
}

/// Editors trim line ends, so the comparison does too.
fn tidy(text: &str) -> String {
    text.trim_end().lines().map(|line| line.trim_end().to_owned() + "\n").collect()
}

fn compare(page: &str, expected: Range<usize>, actual: &str) -> Option<Fault> {
    let actual = tidy(actual);
    (tidy(&page[expected.clone()]) != actual).then_some(Fault::Differs(expected, actual))
}

fn check_program(page: &str, file: &str, program: &Fence, following: &[Fence]) -> Vec<Fault> {
    let folder = Folder::with(&[(file, &page[program.body.clone()])]);
    let ran = smm(["run", file].iter().chain(&program.words[1..])).inside(&folder).run();
    let mut following = following.iter().peekable();
    let output = following.next_if(|fence| fence.is("output"));
    let output = output.and_then(|fence| compare(page, fence.body.clone(), &ran.stdout));
    let report = match following.next_if(|fence| fence.is("report")) {
        Some(fence) => compare(page, fence.body.clone(), &ran.stderr),
        None => (ran.status != 0).then_some(Fault::Fails(program.body.start, ran.stderr)),
    };
    output.into_iter().chain(report).collect()
}

fn check_console(page: &str, fence: &Fence) -> Vec<Fault> {
    let mut commands: Vec<(&str, Range<usize>)> = Vec::new();
    let mut offset = fence.body.start;
    for line in page[fence.body.clone()].split_inclusive('\n') {
        offset += line.len();
        match (line.strip_prefix("$ "), commands.last_mut()) {
            (Some(command), _) => commands.push((command, offset..offset)),
            (None, Some((_, expected))) => expected.end = offset,
            (None, None) => panic!("a console fence must start with `$ `: {line}"),
        }
    }
    let check = |(command, expected)| {
        compare(page, expected, &shell(&format!("exec 2>&1\n{command}")).run().stdout)
    };
    commands.into_iter().filter_map(check).collect()
}

fn check_page(page: &str) -> Vec<Fault> {
    let fences = fences(page);
    let check = |(index, fence): (usize, &Fence)| {
        let file = match fence.words.first().copied() {
            Some("scheme") => "example.smm",
            Some("l1") => "example.l0",
            Some("orange") => "example.orange",
            Some("console") => return check_console(page, fence),
            _ => return Vec::new(),
        };
        check_program(page, file, fence, &fences[index + 1..])
    };
    fences.iter().enumerate().flat_map(check).collect()
}

/// The page with every expected text replaced by the actual one.
fn blessed(page: &str, faults: &[Fault]) -> String {
    let mut page = page.to_owned();
    for fault in faults.iter().rev() {
        if let Fault::Differs(expected, actual) = fault {
            page.replace_range(expected.clone(), actual);
        }
    }
    page
}

fn describe(page: &str, fault: &Fault) -> String {
    let line = |offset| page[..offset].lines().count() + 1;
    match fault {
        Fault::Differs(expected, actual) => {
            let shown = &page[expected.clone()];
            format!("{}: the page shows\n{shown}but smm gives\n{actual}", line(expected.start))
        }
        Fault::Fails(start, report) => format!("{}: the program fails\n{report}", line(*start)),
    }
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let wanted = env::var("SMM_DOCS").unwrap_or_default();
    docs.chain([root().join("README.md")])
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .filter(|path| path.strip_prefix(root()).unwrap().to_string_lossy().contains(&wanted))
        .collect()
}

#[test]
fn the_examples_in_the_docs_are_true() {
    let pages = pages();
    assert!(!pages.is_empty(), "no page matches SMM_DOCS");
    let mut complaints = Vec::new();
    for path in pages {
        let page = fs::read_to_string(&path).unwrap();
        let mut faults = check_page(&page);
        if env::var_os("SMM_BLESS").is_some() && !faults.is_empty() {
            fs::write(&path, blessed(&page, &faults)).unwrap();
            faults.retain(|fault| matches!(fault, Fault::Fails(..)));
        }
        let complain = |fault| format!("{}:{}", path.display(), describe(&page, fault));
        complaints.extend(faults.iter().map(complain));
    }
    assert!(complaints.is_empty(), "{}\nSMM_BLESS=1 rewrites the pages", complaints.join("\n"));
}

#[test]
fn a_wrong_example_is_found_and_mended() {
    let page = |sum, echo| {
        format!(
            "```scheme\n(+ 1 2)\n```\n```output\n{sum}```\n```console\n$ smm eval 7\n{echo}```\n"
        )
    };
    let wrong = page("4\n", "");
    assert_eq!(blessed(&wrong, &check_page(&wrong)), page("3\n", "7\n"));
    assert!(matches!(check_page("```scheme\n(/ 1 0)\n```\n")[..], [Fault::Fails(..)]));
}
