//! Tests of the whole optimiser, on core written as text. The end-to-end tests check that what it
//! does cannot be seen; these check that it does it, and where it must not.

use smm_notation::Notation;

use crate::{Optimizer, Options};

/// The optimised `f` on one line, without the numbers of variables and globals.
fn optimized(text: &str, speculate: bool) -> String {
    let mut notation = Notation::read(text);
    let f = notation.global("f");
    Optimizer::new(Options { speculate }).optimize(&mut notation.program, &[f]);
    let shown = notation.program.show(f);
    let words = shown.split_whitespace().skip(2).map(|word| match word.split_once(['.', '@']) {
        Some((name, rest)) => {
            let name = if name.ends_with(char::is_alphanumeric) {
                name.to_owned()
            } else {
                format!("{name}t")
            };
            name + rest.trim_start_matches(|it: char| it.is_ascii_digit())
        }
        None => word.to_owned(),
    });
    words.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(optimized(text, true), expected);
}

#[test]
fn parameters_are_demanded_in_the_order_of_first_use() {
    check("(def f (fn (a b) (- !b !a)))", "(lambda (a b) (demands b a) (subtract b a))");
}

#[test]
fn nothing_is_demanded_past_what_can_fail_or_print() {
    check(
        "(def f (fn (a b) (do (/ 1 !a) !b)))",
        "(lambda (a b) (demands a) (block (divide 1 a) (force b)))",
    );
    check("(def f (fn (a) (do (print 1) !a)))", "(lambda (a) (block (host-0 1) (force a)))");
}

#[test]
fn branches_must_agree_on_a_demand() {
    check("(def f (fn (c a) (if !c !a 0)))", "(lambda (c a) (demands c) (if c (force a) 0))");
    let both = "(def f (fn (c a) (if !c !a (f (if !a 1 0) ~(print 1)))))";
    check_counts(both, &[("suspend", 0), ("(demands c.", 1), ("(force a.", 2)]);
}

/// Each suspension that only forces `x` could be replaced by `x`.
const FORWARD: &str = "(def forward (fn (x) (do (forward x) (cons ~!x nil))))";

#[test]
fn a_thunk_that_only_forces_another_stays_where_a_knot_can_reach_it() {
    for (rest, thunks) in [
        ("(def f (fn () (forward k))) (def k ~(forward 1))", 0),
        ("(def f (fn () (forward k))) (def k ~(forward k))", 1),
        ("(def f (fn () (forward k))) (def k ~(g)) (def g (fn () (forward k)))", 1),
        ("(def f (fn () (forward k))) (def k ~(print k))", 0),
        ("(def f (fn () (rec (k) ~(print k) (forward k))))", 1),
        ("(def f (fn () (rec (k) ~(print 1) (forward k))))", 0),
        ("(def f (fn () (rec (k) ~(cons 1 k) (forward k))))", 0),
        ("(def f (fn (c) (forward (store c 1))))", 1),
    ] {
        check_counts(&format!("{FORWARD} {rest}"), &[("(speculate (force x.", thunks)]);
    }
}

#[test]
fn a_demanded_argument_is_passed_evaluated() {
    check(
        "(def f (fn (n) (if !n (!f ~(- !n 1)) 0)))",
        "(lambda (n) (demands n) (if n (block (let t (subtract n 1)) (call-direct f t)) 0))",
    );
}

#[test]
fn a_call_with_the_wrong_count_stays_checked() {
    check("(def g (fn (a b) 0)) (def f (fn () (g 1)))", "(lambda () (call g 1))");
}

#[test]
fn a_binding_moves_to_its_first_use_but_not_into_a_function() {
    check(
        "(def f (fn (c) (let x ~(print 1) (if !c (cons !x !x) 0))))",
        "(lambda (c) (demands c) (if c (block (let x (host-0 1)) (construct #cons x x)) 0))",
    );
    check(
        "(def f (fn () (let x ~(print 1) (fn () !x))))",
        "(lambda () (block (let x (suspend (host-0 1))) (lambda () (force x))))",
    );
}

#[test]
fn small_functions_are_inlined_and_self_application_ends() {
    check(
        "(def pick (fn (c a b) (if !c !a !b))) (def f (fn () (pick 1 ~(* 6 7) ~(raise))))",
        "(lambda () 42)",
    );
    check(
        "(def app (fn (g) (!g g))) (def f (fn () (app app)))",
        "(lambda () (call-direct app app))",
    );
}

#[test]
fn only_cheap_work_is_speculated_and_only_if_allowed() {
    let text = "(def f (fn (n) (cons ~(+ !n 1) ~(print !n))))";
    assert_eq!(optimized(text, true).matches("speculate").count(), 1);
    assert_eq!(optimized(text, false).matches("speculate").count(), 0);
    assert!(!optimized("(def f (fn (c) (cons ~!(get cell 0 c) nil)))", true).contains("speculate"));
    assert!(!optimized("(def f (fn (g b) (cons ~(+ (!g) !b) nil)))", true).contains("speculate"));
}

#[test]
fn a_field_is_read_once_but_a_cell_each_time() {
    check(
        "(def f (fn (p) (+ !(get cons 0 p) !(get cons 0 p))))",
        "(lambda (p) (block (let t (force (project #cons 0 p))) (add-or-join t t)))",
    );
    assert_eq!(
        optimized("(def f (fn (c) (+ (get cell 0 c) (get cell 0 c))))", true)
            .matches("project")
            .count(),
        2
    );
}

#[test]
fn a_by_name_suspension_is_forced_at_each_use() {
    let text = "(def g (by-name (print 1))) (def f (fn () (let x (by-name (print 2)) (do !g !g (+ !x !x)))))";
    assert_eq!(optimized(text, true).matches("force").count(), 4);
}

#[test]
fn a_switch_on_known_data_or_on_a_test_is_resolved() {
    check(
        "(def f (fn (a) (switch (cons a nil) (((cons h t) !h)) 0)))",
        "(lambda (a) (demands a) a)",
    );
    check(
        "(def f (fn (a) (switch (if (< a 1) true false) (((true) 10) ((false) 20)) (raise))))",
        "(lambda (a) (if (less a 1) 10 20))",
    );
}

#[test]
fn a_closed_function_is_hoisted_unless_its_identity_could_show() {
    check(
        "(def f (fn (n) (rec (go) (fn (i) (if i (go (- i 1)) 0)) (go n))))",
        "(lambda (n) (call-direct go n))",
    );
    check("(def f (fn (n) (let g (fn () 1) g)))", "(lambda (n) (lambda () 1))");
}

#[test]
fn an_unknown_callee_is_asked_whether_it_demands_its_arguments() {
    check(
        "(def f (fn (g) (!g ~(print 1))))",
        "(lambda (g) (demands g) (if (demands-all g 1) \
         (block (let t (host-0 1)) (call-direct g t)) \
         (block (let t (suspend (host-0 1))) (call g t))))",
    );
}

#[test]
fn an_unknown_callee_forces_what_could_close_a_cycle_itself() {
    let asks = |arguments, speculate| {
        optimized(&format!("(def f (fn (g x) (!g {arguments})))"), speculate)
            .contains("demands-all")
    };
    assert!(asks("x ~(print 1)", true));
    assert!(!asks("x ~(print 1)", false));
    assert!(asks("~(print 1) x", false));
}

/// The optimised `f` and all that it still leads to.
fn whole(text: &str) -> String {
    let mut notation = Notation::read(text);
    let f = notation.global("f");
    Optimizer::new(Options { speculate: true }).optimize(&mut notation.program, &[f]);
    let program = &notation.program;
    program.reachable(&[f], |_| false).into_iter().map(|it| program.show(it)).collect()
}

#[track_caller]
fn check_counts(text: &str, expected: &[(&str, usize)]) {
    let shown = whole(text);
    for &(word, count) in expected {
        assert_eq!(shown.matches(word).count(), count, "{word} in\n{shown}");
    }
}

const LISTS: &str = "
    (def map (fn (g xs) (switch !xs (((cons h t) (cons ~(!g h) ~(map g t)))) nil)))
    (def upto (fn (n) (if (< !n 9) (cons n ~(upto ~(+ !n 1))) nil)))
    (def sum (fn (a xs) (do !a (switch !xs (((cons h t) (sum ~(+ !a !h) t))) !a))))";

#[test]
fn a_recursive_function_is_specialised_on_its_function_argument() {
    let text = format!("{LISTS} (def f (fn (k xs) (map (fn (x) (* !x !k)) xs)))");
    check_counts(&text, &[("(call ", 0), ("(lambda", 2), ("multiply", 1)]);
}

#[test]
fn a_function_argument_that_changes_or_escapes_stays_a_closure() {
    let chase = "(def go (fn (n k) (if !n (go ~(- !n 1) (fn (x) (!k ~(+ !x 1)))) (!k 0))))";
    check_counts(
        &format!("{chase} (def f (fn (n) (go n (fn (x) !x))))"),
        &[("go@0 = ", 1), ("(lambda", 4)],
    );
    let keep = "(def go (fn (n k) (if !n (go ~(- !n 1) k) (cons k (!k 0)))))";
    check_counts(&format!("{keep} (def f (fn (n) (go n (fn (x) !x))))"), &[("(lambda", 3)]);
}

#[test]
fn a_pipeline_is_fused_into_one_loop() {
    let text = format!("{LISTS} (def f (fn (n) (sum 0 ~(map (fn (x) (* !x 2)) ~(upto n)))))");
    check_counts(&text, &[("construct", 0), ("suspend", 0), ("speculate", 0), ("(lambda", 2)]);
}

#[test]
fn a_list_that_is_shared_is_still_built() {
    let text = format!("{LISTS} (def f (fn (n) (let xs ~(upto n) (+ (sum 0 xs) (sum 1 xs)))))");
    check_counts(&text, &[("construct", 1)]);
}

#[test]
fn a_function_that_is_used_once_is_not_made() {
    check(
        "(def f (fn (a) (let g (fn (x) (- !x !a)) (g 1))))",
        "(lambda (a) (demands a) (subtract 1 a))",
    );
    check(
        "(def add (fn (a) (fn (b) (- !a !b)))) (def f (fn (a) ((add a) 1)))",
        "(lambda (a) (demands a) (subtract a 1))",
    );
}

#[test]
fn arity_is_raised_only_where_no_work_is_repeated() {
    let power = "(def power (fn (n) (if !n (fn (x) (* 2 ((power ~(- !n 1)) x))) (fn (x) !x))))";
    check_counts(
        &format!("{power} (def f (fn (n) ((power n) 1)))"),
        &[("(call ", 0), ("(lambda", 2)],
    );
    let shared = whole(&format!("{power} (def f (fn (n) (let p (power n) (+ (p 1) (p 2)))))"));
    assert_eq!(shared.matches("(call p.").count(), 2, "{shared}");
}

#[test]
fn an_object_that_is_matched_at_once_is_not_built() {
    let text = "(data Some x) (def half (fn (n) (if (rem !n 2) nil (Some (/ !n 2)))))
                (def f (fn (n) (switch (half n) (((Some x) (print !x))) (print 0))))";
    check_counts(text, &[("construct", 0), ("switch", 0), ("host-0", 2)]);
}

#[test]
fn a_caller_makes_a_comparison_early_to_spare_a_thunk() {
    let text = "(def f (fn (x y z) (if (< !y !x) (+ !z (f y x ~(print 1))) !z)))";
    check_counts(text, &[("suspend", 0), ("(less", 2)]);
    let lazy = "(def f (fn (x y z) (if (< !y !x) (+ 1 (f y x ~(print 1))) !z)))";
    check_counts(lazy, &[("suspend", 1), ("(less", 1)]);
}

#[test]
fn a_thunk_holds_a_field_and_not_its_cell() {
    let shown = optimized("(def f (fn (p) (cons !(get cons 0 p) ~(print !(get cons 1 p)))))", true);
    assert!(shown.find("project #cons 1").unwrap() < shown.find("suspend").unwrap(), "{shown}");
}

#[test]
fn a_selector_thunk_is_not_put_off() {
    let shown = optimized("(def f (fn (p g) (let s ~!(get cons 1 !p) (do (!g) !s))))", true);
    assert!(shown.find("speculate").unwrap() < shown.find("call").unwrap(), "{shown}");
}

#[test]
fn an_effect_that_is_known_to_do_nothing_asks_for_no_further_round() {
    // Each round renames the variables, so a round too many would show in their numbers.
    let last_variable = |body| {
        let mut notation = Notation::read(&format!("(def f (fn (a) (do (print !a) {body})))"));
        let f = notation.global("f");
        Optimizer::new(Options::default()).optimize(&mut notation.program, &[f]);
        notation.program.add_var(None)
    };
    assert_eq!(last_variable("(do !a (print 1))"), last_variable("(print 1)"));
}

#[test]
fn code_grows_within_bounds() {
    let twice = |n: usize| {
        format!(
            "(def t{n} (fn (g x) (if !x (t{n} g ~(t{m} (fn (y) (!g ~(!g y))) x)) (t{m} (fn (y) (!g y)) x))))",
            m = n + 1
        )
    };
    let size = |levels: usize| {
        let text = format!(
            "{} (def t{levels} (fn (g x) (!g x))) (def f (fn (x) (t0 (fn (y) !y) x)))",
            (0..levels).map(twice).collect::<String>()
        );
        whole(&text).matches('(').count()
    };
    // Without a bound, each level would double the code.
    let sizes = [30, 60].map(size);
    assert!(sizes[0] < 30 * 1200 && sizes[1] < 60 * 1200, "{sizes:?}");
}
