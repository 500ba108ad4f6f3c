//! The trace page in a real browser. These tests need Chromium, so they run only on request:
//! `cargo test -p smm-tests --test e2e page -- --ignored`.

use smm_tests::command::{Folder, smm};

use crate::browser::Browser;

const SQUARE: &str = "(def (sq x) (* x x))\n(val spare (/ 1 0) (sq (+ 1 2)))";
const SUM: &str = "#source [data-place='1']";

fn open(program: &str, flags: &[&str]) -> Browser {
    let page = smm(["trace", "--format=html", "-"].iter().chain(flags)).stdin(program).run().stdout;
    let folder = Folder::with(&[("trace.html", page)]);
    let mut browser = Browser::start();
    browser.emulate(1280, 800, "light");
    browser.open(&folder.as_ref().join("trace.html"));
    browser
}

fn step(browser: &mut Browser) -> u64 {
    browser.property("#slider", "valueAsNumber").as_u64().unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn stepping_shows_states_demands_sharing_and_output() {
    let browser = &mut open(SQUARE, &[]);
    assert_eq!(browser.text(SUM), "(+ 1 2)");
    assert_eq!(browser.count("#source [data-state]"), 0);
    browser.click("#forward");
    for (state, open_demands) in [("suspend", 0), ("force", 1), ("value", 0), ("reuse", 0)] {
        browser.press("ArrowRight");
        assert_eq!(browser.property(SUM, "dataset.state"), state);
        assert_eq!(browser.count("#demands li"), open_demands);
        assert_eq!(browser.text("#output"), "");
    }
    assert!(browser.text("#narration").contains("(* x x) needs x again"));
    assert!(browser.text("#suspensions-1").ends_with("shared by x at 1:16, x at 1:18"));

    browser.click("#last");
    assert_eq!(browser.text("#output"), "9\n");
    assert_eq!(browser.text("#source [data-state='unused']"), "(/ 1 0)");
    assert!(browser.text("#summary").contains("Sharing saved 1 evaluation"));

    browser.click("#slider");
    browser.press("Home");
    browser.press("ArrowRight");
    browser.press("ArrowRight");
    browser.click("#back");
    assert_eq!((step(browser), browser.count("#source [data-state]")), (1, 1));
    assert_eq!(browser.text("#output"), "");
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn an_expression_leads_to_its_events_by_mouse_and_by_keyboard() {
    let browser = &mut open(SQUARE, &[]);
    for expected in [2, 3, 4, 5, 2] {
        browser.click(SUM);
        assert_eq!((step(browser), browser.count("#events .row")), (expected, 4));
    }
    browser.press("Escape");
    assert_eq!(browser.count("#events .row"), 7);

    let browser = &mut open(SQUARE, &[]);
    let reached = (0..10).any(|_| {
        browser.press("Tab");
        browser.evaluate("document.activeElement.id") == "source"
    });
    assert!(reached);
    for key in ["ArrowDown", "ArrowDown", "Enter"] {
        browser.press(key);
    }
    assert_eq!(step(browser), 5, "the second x is where the value is reused");
    for key in ["Escape", "Tab", "ArrowUp"] {
        browser.press(key);
    }
    assert_eq!(step(browser), 4);
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn program_text_stays_text() {
    let text = "</script><img src=x onerror=alert(1)><!-- &amp; {{data}}";
    let program = format!("(val x (+ \"{text}\" \"\") (do (println x) (error x)))");
    let browser = &mut open(&program, &[]);
    browser.press("End");
    assert_eq!(browser.text("#source"), program);
    assert_eq!(browser.text("#output"), format!("{text}\nUserError: {text}"));
    assert_eq!(browser.count("img"), 0);
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn it_fits_a_phone_and_follows_the_colour_scheme() {
    let browser = &mut open(&format!("(val {0} (+ 1 2) {0})", "long".repeat(30)), &[]);
    browser.press("End");
    let mut backgrounds = Vec::new();
    for scheme in ["light", "dark"] {
        browser.emulate(360, 700, scheme);
        assert_eq!(
            browser.property("html", "scrollWidth"),
            browser.property("html", "clientWidth")
        );
        backgrounds.push(browser.evaluate("getComputedStyle(document.body).backgroundColor"));
    }
    assert_ne!(backgrounds[0], backgrounds[1]);
    browser.click("#theme");
    assert_eq!(browser.evaluate("getComputedStyle(document.body).backgroundColor"), backgrounds[0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_long_deep_trace_keeps_the_document_small() {
    let program = "(def (pile n x) (if n (pile (- n 1) (+ x 1)) x)) (pile 8000 0)";
    let browser = &mut open(program, &[]);
    browser.press("End");
    assert!(step(browser) > 50_000);
    assert_eq!(browser.text("#output"), "8000\n");
    for _ in 0..7 {
        browser.press("PageUp");
    }
    assert!(browser.text("#demands").ends_with(" more"));
    assert!(browser.count("*") < 2000);
    browser.assert_quiet();
}
