//! Orange programs: probes that each aim at one way to be wrong, and then random ones. They are
//! drafted in Racket notation, which is shorter.

use fastrand::Rng;

use super::form;
use crate::compare::{fill, pick};

/// `$number` stands for a number, and `$any` for any expression.
const PROBES: &[&str] = &[
    "(+ $number #t)",
    "(* '() $number)",
    "(* #f missing)",
    "(+ (car 1) (cdr 1))",
    "(* (cdr 1) (car 1))",
    "(* 0 #t)",
    "(equal? (car 1) (cdr 1))",
    "(equal? missing missing)",
    "(equal? 1 (cdr 1))",
    "(cons (equal? #f '()) (equal? '(1 2) (cons 1 (cons 2 '()))))",
    "(equal? (lambda (a) a) (lambda (b) b))",
    "(cons $any (car 1))",
    "(car (cons $any missing))",
    "(cdr missing)",
    "(car '())",
    "(cons (lambda () $any) $any)",
    "(cons (if '() 1 2) (if (lambda () #f) 1 2))",
    "(if #f missing $any)",
    "(if missing 1 2)",
    "(lambda (a a) $any)",
    "(lambda (a b c b) a)",
    "((lambda (a a) 1) 2 3)",
    "(lambda () (lambda (a a) a))",
    "((lambda (a b) (cons a b)) 1 2)",
    "((lambda (a) a) 1 2)",
    "((lambda (a b) a) 1)",
    "((car 1) missing)",
    "((lambda (a b) (cons b a)) (car 1) (cdr 1))",
    "((lambda (a) missing) (car 1))",
    "((lambda (a) ((lambda (a) a) 2)) 1)",
    "((lambda (a) ((lambda (a b) b) 2 a)) 1)",
    "((lambda (a) (cons ((lambda (a) a) 2) a)) 1)",
    "(((lambda (a) (lambda (b) (cons a b))) 1) 2)",
    "((lambda (f) ((lambda (a) (f)) 1)) (lambda () a))",
    "((lambda (b) ((lambda (a) (lambda (b) b)) 2)) 1)",
    "((lambda (f) (f f 5)) (lambda (f n) (if (equal? n 0) 1 (* n (f f (+ n -1))))))",
    r#"Literal (Closure ["a"] (fromList []) (Var "a"))"#,
    r#"Literal (Pair (Pair (Error "Plus") T) F)"#,
    r#"Literal (Pair T (Pair F (Pair Empty (Closure [] (fromList []) (Literal T)))))"#,
    r#"If (Literal T) (Literal F) (Literal (Error "Var"))"#,
];

pub(super) fn numbered(number: usize, random: &mut Rng) -> String {
    let mut generator = Generator { random, numbers: Vec::new() };
    let draft = match PROBES.get(number) {
        Some(probe) => generator.filled(probe, 0),
        None if number.is_multiple_of(4) => {
            let probe = pick(generator.random, PROBES);
            generator.filled(probe, 2)
        }
        None => generator.expr("any", 2 + number % 3),
    };
    form::parse(&draft).expect("drafts are well formed").to_string()
}

const NUMBERS: &[&str] = &[
    "(+ $number $number)",
    "(+ $number $number)",
    "(* $number 3)",
    "(* -1 $number)",
    "(car (cons $number $any))",
    "(cdr (cons $any $number))",
    "(if $any $number $number)",
    "($function $number)",
    "($function $number)",
    "((lambda (g) (+ (g $number) (g 1))) $function)",
];

const OTHERS: &[&str] = &[
    "$number",
    "$number",
    "$function",
    "(cons $any $any)",
    "(equal? $any $any)",
    "(if $any $any $any)",
    "((lambda (unused other) $any) $any $any)",
];

const FAILURES: &[&str] =
    &["missing", "(car 1)", "(cdr #t)", "(+ 1 #f)", "(* '() 1)", "(1 2)", "(lambda (a a) 1)"];

struct Generator<'r> {
    random: &'r mut Rng,
    /// The variables in scope that hold numbers.
    numbers: Vec<&'static str>,
}

impl Generator<'_> {
    fn filled(&mut self, probe: &str, depth: usize) -> String {
        fill(probe, |hole| self.expr(hole, depth))
    }

    fn expr(&mut self, hole: &str, depth: usize) -> String {
        let choices = match (hole, depth) {
            ("function", _) => return self.function(depth),
            (_, 1..) if self.random.usize(..25) == 0 => FAILURES,
            ("number", 0) if !self.numbers.is_empty() && self.random.usize(..4) > 0 => {
                &self.numbers
            }
            ("number", 0) => return self.random.u8(..10).to_string(),
            ("number", _) => NUMBERS,
            (_, 0) => &["#t", "#f", "#f", "'()", "'(1 . #t)", "$number"],
            _ => OTHERS,
        };
        let choice = pick(self.random, choices);
        self.filled(choice, depth.saturating_sub(1))
    }

    fn function(&mut self, depth: usize) -> String {
        let name = pick(self.random, &["a", "b", "x"]);
        self.numbers.push(name);
        let body = self.expr("number", depth);
        self.numbers.pop();
        format!("(lambda ({name}) {body})")
    }
}
