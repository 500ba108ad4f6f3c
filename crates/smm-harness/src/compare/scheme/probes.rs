//! Short programs that each aim at one way to be wrong. `$int` stands for an integer, and `$fail`
//! for an expression that fails.

use fastrand::Rng;

use super::random;
use super::rules::*;
use crate::compare::{Rule, Trial, fill, pick};

const PROBES: &[&str] = &[
    // What is not needed is not evaluated.
    "(val x $fail $int)",
    "(def x $fail $int)",
    "((lambda (x y) y) $fail $int)",
    "(val x $fail (val y x $int))",
    "(val x $fail ((lambda (y) $int) x))",
    "(val f (lambda () $fail) (if f $int $fail))",
    "(((lambda (x) (lambda (y) y)) $fail) $int)",
    "(cons (if 0 $fail $int) (if 1 nil $fail))",
    "(class (Box v) (if (Box $fail) $int 0))",
    "(class (Box v) (val x $fail (null? (Box x))))",
    "(class (Pair x y) (sel (Pair $fail $int) y))",
    "(class (Pair x y) (sel (Pair $int $fail) x))",
    "(class (Box v) (case (Box $fail) ((Box a) $int)))",
    "(class (Box v) (case (Box $fail) (b $int)))",
    "(class (Box v) (class (None) (case (Box $fail) ((None) $fail) (b $int))))",
    "(class (Box v) (case (Box $fail) ((Box a) ((lambda (b) $int) a))))",
    "(class (Box v) (val make Box (null? (make $fail))))",
    // What is needed is evaluated, in order.
    "(car (cons $int (cons $fail nil)))",
    "(cdr (cons $fail nil))",
    "(* 0 $fail)",
    "(- missing (/ 1 0))",
    "(cons (/ 1 0) missing)",
    "(= missing (/ 1 0))",
    "(* nil missing)",
    "((lambda (x y) (+ y x)) missing (/ 1 0))",
    "(class (Box v) (case $fail (b $int)))",
    "(if $fail 1 1)",
    // Scope.
    "(val x 1 (val f (lambda () x) (val x 2 (f))))",
    "(val x 1 (val y (+ x $int) (val x 2 y)))",
    "(val x 1 (def y (+ x $int) (val x 2 y)))",
    "(val x 1 ((lambda (x y) y) 2 (+ x $int)))",
    "(val f (lambda () x) (val x $int (f)))",
    "(val f (lambda (n) (if n (f 0) $int)) (f 1))",
    "(val x 1 (+ (val x 2 x) x))",
    "(val add (lambda (x) (lambda (y) (- x y))) (val f (add 1) (val g (add 20) (+ (f 3) (g 4)))))",
    "((lambda (x x) x) 1 2)",
    "(class (Box v) (val x 1 (val b (Box (+ x $int)) (val x 2 (sel b v)))))",
    "(class (Box v) (val v 1 (case (Box 2) ((Box a) v))))",
    "(class (Pair x y) (val x 1 (sel (Pair 2 x) y)))",
    "(class (Box v) (val a 1 (+ (case (Box 2) ((Box a) a)) a)))",
    "(class (Box v) (class (None) (val a 1 (case (Box 2) ((None) 0) (b a)))))",
    "(+ (class (Box v) $int) (sel (Box 1) v))",
    // Classes.
    "(class (Box v) (val make (lambda (x) (Box x)) (class (Box w) (sel (make $int) v))))",
    "(class (None) (val f (lambda (o) (case o ((None) 1) (other 2))) (class (None) (f (None)))))",
    "(class (One v) (class (Other v) (case (Other $int) ((One a) 0) ((Other a) a))))",
    "(class (Pair x y) (case (Pair 1 2) ((Pair y x) (- x y))))",
    "(class (Three a b c) (case (Three 1 2 3) ((Three x y z) (cons x (cons y (cons z nil))))))",
    "(class (Box v) (sel (sel (Box (Box $int)) v) v))",
    "(class (Box v) (sel ((lambda (make) (make $int)) Box) v))",
    "(class (Pair x x) $int)",
    "(class (None) (sel (None) v))",
    "(class (Box v) (class (Other w) (sel (Box 1) w)))",
    "(class (None) (null? (None $int)))",
    "(class (Box v) (null? (Box)))",
    "(class (Box v) (case (Box 1) ((Box a b) $int)))",
    "(class (Box v) (class (None) (case (None) ((Box a b) 1) (other 2))))",
    "(class (Box v) (case (Box 1) ((Box a) 1) ((Box a) 2) (other 3)))",
    "(class (None) (case (None) (other $int) ((Missing) 0)))",
    "(class (Box v) (case (quote (box 1)) ((Box a) 1) (other 2)))",
    "(class (Box v) (case (lambda () 1) (other 2)))",
    "(class (Box v) (sel (cons 1 nil) v))",
    "(class (Box v) ((Box 1) 2))",
    // Calls and built-ins.
    "((lambda (x) x) $int $int)",
    "((lambda () 1) $int)",
    "(+ 1 2 3)",
    "(car)",
    "(car nil $fail)",
    "(nil 1)",
    "(/ 7 (- 0 2))",
    "(/ (- 0 9) (- 0 4))",
    "(/ $int 0)",
    "(if (- 0 1) 1 2)",
    "(cons (if (quote no) 1 2) (cons (if \"0\" 1 2) (cons (if car 1 2) nil)))",
    "(+ \"a\" 1)",
    "(* \"a\" 2)",
    "(+ (quote a) (quote b))",
    "(cdr nil)",
    "(car \"ab\")",
    "(cons (= 1 \"1\") (cons (= nil 0) (cons (= nil (quote ())) (cons (= \"a\" \"a\") nil))))",
    "(cons (= (quote (1 (2))) (quote (1 (3)))) (cons (= (quote (1)) (quote (1 2))) nil))",
    "(cons (null? nil) (cons (null? (cdr (quote (1)))) (cons (null? (cons nil nil)) nil)))",
    "(cons (quote (car missing)) (cons nil (cons \"word\" nil)))",
];

/// Each makes 30 calls by need, and 3^30 otherwise. The first rule is the one that it aims at, and
/// the others are those that it also needs.
const SHARING: &[(&str, &[Rule])] = &[
    ("(def go (lambda (n) (if n (val x $deeper (- (+ x x) x)) 1)) (go 30))", &[SHARED_VAL]),
    (
        "(def go (lambda (n) (if n ((lambda (x) (- (+ x x) x)) $deeper) 1)) (go 30))",
        &[SHARED_ARGUMENTS],
    ),
    (
        "(def go (lambda (n) (if n ((lambda (x) (- (+ x x) x)) $deeper) 0)) (go 30))",
        &[SHARED_ARGUMENTS],
    ),
    (
        "(class (Box v) (def go (lambda (n) (if n (val b (Box $deeper) \
         (- (+ (sel b v) (sel b v)) (sel b v))) 1)) (go 30)))",
        &[SHARED_FIELDS, SHARED_VAL],
    ),
    (
        "(def go (lambda (n) (if n (val x $deeper (val y x (val same (lambda (z) z) \
         (- (+ (same y) (same x)) (same x))))) 1)) (go 30))",
        &[SHARED_WHEN_PASSED, SHARED_VAL],
    ),
    (
        "(class (Box v) (def go (lambda (n) (if n (val b (Box $deeper) (case b ((Box x) \
         (case b ((Box y) (- (+ x y) (sel b v))))))) 1)) (go 30)))",
        &[SHARED_PATTERN_VARIABLES, SHARED_FIELDS, SHARED_VAL],
    ),
    (
        "(class (One) (class (Two) (def go (lambda (n) (if n \
         (case $deeper ((One) 1) ((One) 2) (x (if x (if x x 3) 4))) (Two))) (null? (go 30)))))",
        &[SUBJECT_ONCE],
    ),
];

/// The probes in turn. Those of sharing come only here, since each failure costs a timeout.
pub(super) fn numbered(number: usize, random: &mut Rng) -> Option<Trial> {
    if let Some(&(probe, sharing)) = SHARING.get(number) {
        return Some(Trial { program: fill(probe, |_| "(go (- n 1))".into()), sharing });
    }
    Some(filled(PROBES.get(number - SHARING.len())?, 0, random).into())
}

/// One of the probes, with larger parts.
pub(super) fn any(random: &mut Rng) -> String {
    filled(pick(random, PROBES), 2, random)
}

fn filled(probe: &str, depth: usize, random: &mut Rng) -> String {
    fill(probe, |hole| match hole {
        "fail" if depth == 0 => "(/ 1 0)".into(),
        "fail" => random::failure(random).into(),
        _ => random::integer(random, depth),
    })
}
