//! Programs that must run in bounded memory. Each makes more than the limit could hold.

use smm_tests::command::{json_lines, smm};

const LIMIT: &str = "16M";

#[track_caller]
fn check(program: &str, input: &str, expected: &str) {
    for optimisation in [&[][..], &["--no-opt"]] {
        let words = ["eval", "--max-memory", LIMIT, program];
        let ran = smm(words.iter().chain(optimisation)).stdin(input).run();
        assert_eq!(ran.success().trim_end(), expected, "{optimisation:?}");
    }
}

#[test]
fn the_limit_notices_a_list_that_is_kept() {
    let kept = "(val xs (filter even? (from 0)) (+ (nth 1000000 xs) (length (take 9 xs))))";
    smm(["eval", "--max-memory", LIMIT, kept]).run().failure(3);
}

#[test]
fn a_stream_is_dropped_as_it_is_walked() {
    check("(nth 1000000 (filter even? (from 0)))", "", "2000000");
}

#[test]
fn a_filter_that_passes_over_much_keeps_none_of_it() {
    check("(car (filter (lambda (n) (> n 2000000)) (from 0)))", "", "2000001");
}

#[test]
fn the_library_keeps_none_of_a_list_that_it_walks() {
    let long = "(range 0 500000)";
    for (program, expected) in [
        ("(last (concat (lcons LONG nil)))", "499999"),
        ("(length (concat-map (lambda (n) nil) LONG))", "0"),
        ("(length (zip LONG LONG))", "500000"),
        ("(list (member? -1 LONG) (find string? 0 LONG) (compare LONG LONG))", "(0 0 0)"),
        ("(for-each (lambda (xs) (for-each abs xs)) (lcons LONG nil))", ""),
        (
            "(dict-get 0 0 (foldl (lambda (d n) (dict-update 0 (lambda (m) (+ m 1)) 0 d)) empty-dict LONG))",
            "500000",
        ),
    ] {
        check(&program.replace("LONG", long), "", expected);
    }
}

#[test]
fn input_is_dropped_as_it_is_read() {
    let input = format!("{:0100}\n", 3).repeat(240_000);
    check("(sum (map parse-int input-lines))", &input, "720000");
}

#[test]
fn cycles_are_collected() {
    let program = "
        (def (ring n) (def cells (lcons n (lcons 1 cells)) cells))
        (def (go n total) (if (< total 0) total (if n (go (- n 1) (+ total (nth 3 (ring n)))) total)))
        (go 700000 0)";
    check(program, "", "700000");
}

#[test]
fn a_closure_keeps_only_what_it_uses() {
    let program = "
        (def (make n) (val big (range 0 2000) (do (length big) (lambda (x) (+ x n)))))
        (val closures (map make (range 0 1000))
          (do (foldl (lambda (_ f) f) 0 closures) (sum (map (lambda (f) (f 1)) closures))))";
    check(program, "", "500500");
}

#[test]
fn tail_calls_take_no_space() {
    let program =
        "(def (ping n) (if n (pong (- n 1)) 'done)) (def (pong n) (ping n)) (ping 3000000)";
    check(program, "", "done");
}

#[test]
fn printing_streams() {
    let ran = smm(["eval", "--max-memory", LIMIT, "(println (range 0 600000))"]).run();
    assert!(ran.success().ends_with(" 599999)\n"));
}

#[test]
fn stats_say_what_filled_the_heap() {
    let kept = "(val xs (range 0 300000)\n  (+ (length xs) (length xs)))";
    let ran = smm(["--stats", "--message-format=json", "-"]).stdin(kept).run();
    let largest = &json_lines(&ran.stderr)[0]["census"][0];
    assert_eq!([&largest["kind"], &largest["holder"]], ["cells", "xs"], "{largest}");
    assert_eq!([&largest["line"], &largest["column"]], [1, 9]);
    assert!((100_000..=300_000).contains(&largest["count"].as_u64().unwrap()), "{largest}");

    let table = smm(["--stats", "-"]).stdin(kept).run().stderr;
    assert!(table.contains("list cells made by (range 0 300000)"), "{table}");
}
