//! Strings in each of their forms.

use super::{Rig, check, limited};
use crate::Limits;

const GROW: &str = "
    (def after (fn (n s) (if n (after (- n 1) (+ s \"aé\")) s)))
    (def before (fn (n s) (if n (before (- n 1) (+ \"日b\" s)) s)))";

#[test]
fn strings_that_share_a_buffer_stay_apart() {
    let ends =
        "(def ends (fn (s) (+ (substring s 0 2) (substring s (- (length s) 2) (length s)))))";
    check(
        &format!("{GROW} {ends}"),
        r#"(let s (before 90 (after 90 "")) (let x (+ s "x") (let y (+ s "y") (let z (+ "z" x) (let w (+ "w" x)
             (cons (ends s) (cons (ends x) (cons (ends y) (cons (ends z) (cons (ends w) (length w)))))))))))"#,
        r#"(cons "日baé" (cons "日béx" (cons "日béy" (cons "z日éx" (cons "w日éx" 362)))))"#,
    );
}

#[test]
fn every_form_compares_by_its_text() {
    let sliced = r#"(substring (after 200 "") 100 300)"#;
    check(
        GROW,
        &format!(r#"(cons (= {sliced} (after 100 "")) (< {sliced} (after 101 "")))"#),
        "(cons 1 1)",
    );
    check(
        "",
        r#"(cons (= (+ "abc" "defgh") "abcdefgh") (= (substring "abcdefgh" 1 8) "bcdefgh"))"#,
        "(cons 1 1)",
    );
    check(
        "",
        r#"(cons (< "abcdefg" "abcdefgh") (cons (> "é" "abcdefghi") (= "a" "abcdefgh")))"#,
        "(cons 1 (cons 1 0))",
    );
}

/// Time is not measured in tests, but copying shows in the number of collections.
#[test]
fn appending_prepending_and_peeling_copy_linearly() {
    let peel = "(def peel (fn (s n) (if (= s \"\") n (peel (substring s 1 (length s)) (+ n 1)))))";
    for body in [
        r#"(length (after 50000 ""))"#,
        r#"(length (before 50000 ""))"#,
        r#"(peel (after 50000 "") 0)"#,
    ] {
        let mut rig = Rig::new(
            &format!("{GROW} {peel} (def main (fn () {body}))"),
            limited(Limits::default()),
        );
        assert_eq!(rig.outcome("main"), "100000");
        let stats = rig.machine.stats();
        assert!(stats.minor_collections + stats.major_collections < 60, "{body}: {stats:?}");
    }
}

#[test]
fn short_strings_take_no_heap() {
    let text = r#"(def go (fn (n) (if n (go (- n (< (+ (substring "abcdefghij" 2 3) "x") "d"))) 7))) (def main (fn () (go 100000)))"#;
    let mut rig = Rig::new(text, limited(Limits::default()));
    assert_eq!((rig.outcome("main"), rig.machine.stats().minor_collections), ("7".into(), 0));
}
