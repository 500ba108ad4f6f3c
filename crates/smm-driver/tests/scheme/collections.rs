//! Dictionaries and arrays, at sizes and through interfaces that case files do not reach.

use std::collections::BTreeMap;

use smm_driver::{Capture, Session, Strategy, View};

use crate::support::{check, check_with, options, under, with};

#[test]
fn a_dictionary_agrees_with_rusts_after_any_changes() {
    let (mut model, mut changes, mut seed) = (BTreeMap::new(), String::new(), 1_u64);
    for value in 0..3000 {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let (key, removes) = ((seed >> 33) % 400, (seed >> 20) % 5 < 2);
        changes += &format!("({key} {value} {})", u8::from(removes));
        let _ = if removes { model.remove(&key) } else { model.insert(key, value) };
    }
    let items: String = model.iter().map(|(key, value)| format!(" ({key} {value})")).collect();
    check(
        &format!(
            "(def (change d it)
               (if (last it) (dict-remove (car it) d) (dict-put (car it) (nth 1 it) d)))
             (def d (foldl change empty-dict '({changes})))
             d (dict-size d) (length (filter (lambda (key) (dict-has? key d)) (range 0 400)))"
        ),
        &format!("(dict{items})\n{0}\n{0}", model.len()),
    );
}

/// Without balancing, each of these orders would take some hundred million steps.
#[test]
fn keys_in_any_order_take_logarithmic_steps() {
    let bounded = with(|options| options.limits.steps = Some(15_000_000));
    for key in ["n", "(- 0 n)", "(if (odd? n) (- 99999 n) n)"] {
        let program = format!(
            "(def keys (map (lambda (n) {key}) (range 0 10000)))
             (def d (dict (zip keys keys)))
             (dict-size (foldl (lambda (d key) (dict-remove key d)) d (cdr keys)))"
        );
        check_with(&bounded, &program, "1");
    }
}

#[test]
fn an_array_of_any_length_has_each_element_in_its_place() {
    for length in [0, 1, 1023, 1024, 1025, 5000] {
        let program = format!(
            "(def xs (range 0 {length})) (def a (array xs))
             (list (array-length a) (= (array-items a) xs) (= (map (lambda (i) (array-ref i a)) xs) xs))"
        );
        check(&program, &format!("({length} 1 1)"));
    }
}

#[test]
fn a_table_fills_itself_once_under_need_and_value() {
    let program = "(def t (tabulate 60 (lambda (i) (if i (+ (array-ref (- i 1) t) (array-ref (- i 1) t)) 1))))
                   (array-ref 59 t)";
    for strategy in [Strategy::Need, Strategy::Value] {
        check_with(&under(strategy), program, "576460752303423488");
    }
}

#[test]
fn a_session_shows_collections_as_they_stand() {
    let (mut session, mut console) = (Session::new(options()), Capture::default());
    let text = "(def a (tabulate 3 (lambda (i) (/ 6 i)))) (array-ref 2 a) a";
    let array = session.eval(text, &mut console).unwrap().unwrap();
    assert_eq!(session.preview(&array), "(array _ _ 3)");
    assert!(matches!(session.view(&array), View::Array(elements) if elements.len() == 3));
    let text = "(dict-put 'b (error 0) (dict-put 'a 1 empty-dict))";
    let dict = session.eval(text, &mut console).unwrap().unwrap();
    assert_eq!(session.preview(&dict), "(dict (a 1) (b _))");
    assert!(matches!(session.view(&dict), View::Dictionary(items) if items.len() == 2));
}

#[test]
fn a_misuse_names_the_users_call() {
    for (program, message) in [
        ("(dict-get empty-dict 0 1)", "dict-get needs a dictionary, but got 1"),
        ("(array-ref (array nil) 0)", "array-ref needs an array, but got 0"),
        ("(array 1)", "array needs a list, but got 1"),
        ("(concat '(1))", "concat needs a list, but got 1"),
        (
            "(sort-by car (list '(1) (list car)))",
            "sort-by needs values that have an order, but got a function",
        ),
        ("(gcd 1 \"2\")", "gcd needs an integer, but got the string \"2\""),
    ] {
        check(program, &format!("TypeError: {message}"));
    }
}

#[test]
fn a_result_too_large_to_hold_meets_the_memory_limit() {
    let small = with(|options| options.limits.memory = 8 << 20);
    for program in
        ["(shift 1 (expt 10 12))", "(shift 1 (expt 10 30))", "(tabulate (expt 10 30) abs)"]
    {
        check_with(&small, program, "LimitExceeded: the memory limit of 8M was reached");
    }
    check("(list (shift 0 (expt 10 30)) (shift -7 (- 0 (expt 10 30))))", "(0 -1)");
}
