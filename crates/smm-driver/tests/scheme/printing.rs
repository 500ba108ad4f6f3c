//! The printer, at the top level and in `print`.

use smm_driver::{Capture, Input, Source, run};

use crate::support::{check, check_with, with};

#[test]
fn forms() {
    check(
        "(class (P x y)) (P (lcons 1 (P 2 nil)) (list 'a \"b c\" car (print \"\")))",
        "(P (1 . (P 2 ())) (a b c <function> <void>))",
    );
}

#[test]
fn a_result_has_a_line_to_itself() {
    check("(print 1) 2", "1\n2");
    check("(lcons (do (print 'a) 1) (do (println 'b) nil))", "ab\n(1)");
    check("\"\" 1", "\n1");
}

#[test]
fn a_result_that_fails_is_not_printed_but_print_streams() {
    check("(lcons 1 (error 'e))", "UserError: e");
    check("(print (lcons 1 (error 'e)))", "(1UserError: e");
}

#[test]
fn the_print_limit_counts_lazy_parts() {
    let limit = |parts| with(|options| options.print_limit = Some(parts));
    check_with(&limit(4), "(from 0) 1", "(0 1 ...\n1");
    check_with(&limit(5), "(repeat 1)", "(1 1 1 ...");
    check_with(&limit(4), "(range 0 2)", "(0 1)");
    check_with(&limit(3), "(class (S h t) (def s (S 1 s) s))", "(S 1 (S 1 ...");
    check_with(&limit(1), "(lcons 1 (/ 1 0))", "(1 ...");
    check_with(&limit(1), "(list 1 2 '(3 4))", "(1 2 (3 4))");
    check_with(&limit(1), "(println (range 0 3)) (show (range 0 3))", "(0 1 2)\n(0 1 2)");
}

#[test]
fn deep_data_is_printed() {
    check(
        "(class (L inner after))
         (def (nest n) (if n (L (nest (- n 1)) 0) 0))
         (string-length (show (nest 200000)))",
        "1200001",
    );
}

#[test]
fn endless_data_streams_in_constant_space() {
    let options = with(|options| (options.print_limit, options.limits.memory) = (None, 8 << 20));
    let objects = "(class (S h t) (def (up n) (do n (S n (up (+ n 1)))) (up 0)))";
    for program in ["(from 0)", "(print (list (from 0)))", objects] {
        let mut console = Capture::with_limit(3 << 20);
        let outcome =
            run(&Source::text("test.smm", program), &options, Input::default(), &mut console);
        let error = outcome.result.unwrap_err().to_string();
        assert_eq!(error, "LimitExceeded: the output limit of 3145728 bytes was reached");
    }
}
