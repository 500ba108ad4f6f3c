//! What each prelude function gives, and how little it evaluates.

use smm_driver::{EntryKind, Strategy, library};

use crate::support::{check, check_with, options, under, with};

/// Each function, a use of it, and the result.
const RESULTS: &[(&str, &str)] = &[
    ("(map abs '(-1 2))", "(1 2)"),
    ("(filter odd? '(1 2 -3))", "(1 -3)"),
    ("(foldl - 10 '(1 2))", "7"),
    ("(foldr - 10 '(1 2))", "9"),
    ("(list (take 2 '(1 2 3)) (take 9 '(1)) (take -1 '(1)))", "((1 2) (1) ())"),
    ("(list (drop 2 '(1 2 3)) (drop 9 '(1)) (drop -1 '(1)))", "((3) () (1))"),
    ("(take-while even? '(2 3 4))", "(2)"),
    ("(drop-while even? '(2 3 4))", "(3 4)"),
    ("(zip-with * '(2 3 4) '(5 6))", "(10 18)"),
    ("(take 3 (iterate (lambda (n) (* n 2)) 1))", "(1 2 4)"),
    ("(take 2 (from -1))", "(-1 0)"),
    ("(list (range 1 3) (range 3 1))", "((1 2) ())"),
    ("(take 2 (repeat 'a))", "(a a)"),
    ("(append '(1) '(2 3))", "(1 2 3)"),
    ("(nth 1 '(a b))", "b"),
    ("(list (all? odd? nil) (all? abs '(2)) (all? odd? '(1 2)))", "(1 1 0)"),
    ("(list (any? odd? nil) (any? abs '(0 2)))", "(0 1)"),
    (
        "(list (join \"-\" nil) (join \"-\" '(1)) (join \"-\" '(\"a\" b (c) 4 5)))",
        "( 1 a-b-(c)-4-5)",
    ),
    ("(reverse '(1 2 3))", "(3 2 1)"),
    ("(list (length nil) (length '(a b)) (sum nil) (sum '(1 2)))", "(0 2 0 3)"),
    ("(list (sort nil) (sort '(3 1 2 1 -5)) (sort '(\"b\" \"a\")))", "(() (-5 1 1 2 3) (a b))"),
    ("(list (min 1 2) (max 1 2) (min \"b\" \"a\") (even? -2) (odd? -2))", "(1 2 a 1 0)"),
    (
        "(list (concat '((1) () (2 3))) (concat-map (lambda (x) (list x x)) '(1 2)))",
        "((1 2 3) (1 1 2 2))",
    ),
    ("(take 2 (concat (repeat '(1))))", "(1 1)"),
    (
        "(list (zip '(1 2) '(a)) (member? 'b '(a b)) (find odd? 0 '(2 3 5)) (last '(1 2)))",
        "(((1 a)) 1 3 2)",
    ),
    ("(for-each print '(1 2))", "12"),
    ("(list (compare '(1 b) '(1 a)) (sort-by abs '(-2 1 2 -1)))", "(1 (1 -1 -2 2))"),
    (
        "(dict-update 'a abs 0 (dict-remove 'b (dict-put 'a -1 (dict '((b 2) (c 3))))))",
        "(dict (a 1) (c 3))",
    ),
    (
        "(list (dict-get 1 'no empty-dict) (dict-has? 1 empty-dict) (dict-size empty-dict))",
        "(no 0 0)",
    ),
    (
        "(val d (dict '((2 b) (1 a))) (list (dict-items d) (dict-keys d) (dict-values d)))",
        "(((1 a) (2 b)) (1 2) (a b))",
    ),
    (
        "(val a (tabulate 2 odd?) (list (array-ref 1 a) (array-length a) (array (array-items a))))",
        "(1 2 (array 0 1))",
    ),
    ("(list (int-text? \"-1\") (repr \"a\") (gcd -4 6) (expt 3 5))", "(1 \"a\" 2 243)"),
];

#[test]
fn results_are_the_same_under_every_strategy() {
    for strategy in Strategy::ALL {
        for (program, expected) in RESULTS {
            check_with(&under(strategy), program, expected);
        }
    }
}

#[test]
fn every_function_has_a_result_above() {
    let words = RESULTS.iter().flat_map(|(program, _)| program.split(['(', ')', ' ']));
    let words: Vec<_> = words.collect();
    for entry in library(&options()).iter().filter(|entry| entry.kind == EntryKind::Prelude) {
        assert!(words.contains(&entry.name.as_str()), "{} is not tested", entry.name);
    }
}

/// `xs` is the list 1 2 3 4, which prints `cN` as cell N is opened and `iN` as item N is evaluated.
#[track_caller]
fn check_demand(expression: &str, expected: &str) {
    check(
        &format!(
            "(def (say mark n v) (do (print mark) (print n) (print \" \") v))
             (def (cells n) (say 'c n (if (> n 4) nil (lcons (say 'i n n) (cells (+ n 1))))))
             (def xs (cells 1))
             (def boom (error 'evaluated))
             (val result {expression} (do result (print '=) (print result)))"
        ),
        expected,
    );
}

#[test]
fn searches_and_collections_leave_other_items_alone() {
    check_demand("(last xs)", "c1 c2 c3 c4 c5 i4 =4");
    check_demand("(member? 2 xs)", "c1 i1 c2 i2 =1");
    check_demand("(find even? boom xs)", "c1 i1 c2 i2 =2");
    check_demand("(length (zip xs xs))", "c1 c2 c3 c4 c5 =4");
    check_demand("(null? (concat (lcons xs boom)))", "c1 =0");
    check_demand("(for-each (lambda (x) 0) xs)", "c1 c2 c3 c4 c5 =<void>");
    check_demand("(array-ref 1 (array xs))", "c1 c2 c3 c4 c5 i2 =2");
    check_demand("(compare xs '(1 3))", "c1 i1 c2 i2 =-1");
}

#[test]
fn producers_open_one_cell_at_a_time_and_leave_items_alone() {
    check_demand("(null? (cdr (map boom xs)))", "c1 c2 =0");
    check_demand("(null? (filter even? xs))", "c1 i1 c2 i2 =0");
    check_demand("(length (filter (lambda (x) 1) xs))", "c1 c2 c3 c4 c5 =4");
    check_demand("(length (take 2 xs))", "c1 c2 =2");
    check_demand("(take 0 xs)", "=()");
    check_demand("(null? (drop 2 xs))", "c1 c2 c3 =0");
    check_demand("(length (take-while odd? xs))", "c1 i1 c2 i2 =1");
    check_demand("(null? (drop-while odd? xs))", "c1 i1 c2 i2 =0");
    check_demand("(length (zip-with boom '(a) xs))", "c1 =1");
    check_demand("(null? (drop 3 (append xs boom)))", "c1 c2 c3 c4 =0");
    check_demand("(null? (drop 3 (iterate boom boom)))", "=0");
    check_demand("(null? (drop 3 (repeat boom)))", "=0");
    check_demand("(length (take 3 (from boom)))", "=3");
    check_demand("(car (range 1 100000000000000000000))", "=1");
}

#[test]
fn consumers_stop_as_soon_as_they_know() {
    check_demand("(nth 2 xs)", "c1 c2 c3 i3 =3");
    check_demand("(all? odd? xs)", "c1 i1 c2 i2 =0");
    check_demand("(any? odd? xs)", "c1 i1 =1");
    check_demand("(foldr (lambda (x rest) x) boom xs)", "c1 i1 =1");
    check_demand("(foldl (lambda (acc x) x) boom (take 2 xs))", "c1 i1 c2 i2 =2");
    check_demand("(sum (take 2 xs))", "c1 i1 c2 i2 =3");
    check_demand("(join \"\" (take 3 xs))", "c1 i1 c2 i2 c3 i3 =123");
    check_demand("(length xs)", "c1 c2 c3 c4 c5 =4");
    check_demand("(car (reverse xs))", "c1 c2 c3 c4 c5 i4 =4");
    check_demand("(length (sort (take 1 xs)))", "c1 =1");
}

#[test]
fn the_least_item_costs_linear_time() {
    let options = with(|options| options.limits.steps = Some(10_000 * 12));
    check_with(&options, "(car (sort (reverse (range 0 10000))))", "0");
}

#[test]
fn long_lists_are_walked_in_constant_space() {
    let small = with(|options| options.limits.memory = 8 << 20);
    check_with(&small, "(nth 500000 (filter even? (from 0)))", "1000000");
    check_with(&small, "(length (map abs (range 0 500000)))", "500000");
    check_with(&small, "(sum (take 500000 (zip-with - (from 1) (from 0))))", "500000");
    check_with(&small, "(car (drop 500000 (append (range 0 499999) (from 0))))", "1");
    check_with(&small, "(car (drop-while (lambda (n) (< n 500000)) (from 0)))", "500000");
    check_with(&small, "(all? int? (take-while (lambda (n) (< n 500000)) (from 0)))", "1");
    check_with(&small, "(any? not (range -500000 1))", "1");
    check_with(&small, "((lambda (f g) (car (f 500000 (g 0)))) drop from)", "500000");
}

#[test]
fn misuse_is_told_in_terms_of_the_call() {
    check("(map abs 3)", "TypeError: map needs a list, but got 3");
    check("(sum (lcons 1 2))", "TypeError: sum needs a list, but got 2");
    check("(nth -1 (from 0))", "TypeError: nth needs a position of 0 or more, but got -1");
    check(
        "(nth 5 '(a b))",
        "TypeError: nth needs a position below the list's length, 2, but got 5",
    );
    check("(join 0 '(a))", "TypeError: join needs a string as its separator, but got 0");
}
