//! Random programs of Orange. They are drafted in Racket notation, which is shorter, from templates
//! in which `$number`, `$function` and `$any` stand for expressions.

use fastrand::Rng;

use crate::handout::pick;

pub(super) fn draft(random: &mut Rng) -> String {
    let depth = random.usize(2..=4);
    Generator { random, numbers: Vec::new() }.expr("any", depth)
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
    "((lambda (g) ($function (g $number))) $function)",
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
    fn filled(&mut self, template: &str, depth: usize) -> String {
        let (mut text, mut rest) = (String::new(), template);
        while let Some((before, hole)) = rest.split_once('$') {
            rest = hole.trim_start_matches(char::is_alphabetic);
            text.extend([before, &self.expr(&hole[..hole.len() - rest.len()], depth)]);
        }
        text + rest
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
