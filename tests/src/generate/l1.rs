//! L1++ programs.

use super::{Dice, Scope, expand};
use Type::{Bool, Box, Function, Int, List};

/// A program of a few phrases.
pub fn l1(seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let faults_one_in = dice.pick(&[40, 300, 100_000]);
    let mut generator = Generator { dice, faults_one_in, scope: Scope::new(), serial: 0 };
    let phrases = (0..=generator.dice.below(2)).map(|_| {
        let ty = generator.any_type();
        generator.body(ty, 4)
    });
    phrases.collect::<Vec<_>>().join(";;\n")
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Bool,
    /// A box that holds an integer.
    Box,
    /// A list of integers, strict or lazy.
    List,
    /// From an integer to an integer.
    Function,
}

#[derive(Clone, PartialEq)]
enum Known {
    Value(Type),
    /// The start of a call that still needs an integer, and what it gives.
    Call(String, Type),
}

struct Generator {
    dice: Dice,
    faults_one_in: usize,
    scope: Scope<Known>,
    serial: usize,
}

#[rustfmt::skip]
const INTEGERS: &[&str] = &[
    "($I + $I)", "($I - $I)", "($I * $I)", "($I + $I * $I - $I)", "($I / 3)", "($I / -2)", "(-$I)",
    "(*$X)", "(!$X + 1)", "($X := $I)", "($F)($I)", "(fn a, b => { a - b })($I, $I)",
];
#[rustfmt::skip]
const BOOLEANS: &[&str] = &[
    "($I < $I)", "($I <= $I)", "($I > $I)", "($I >= $I)", "($I == $I)", "($I ~= $I)", "($I != 0)",
    "($B && $B)", "($B || $B && $B)", "(~$B)", "($B == $B)", "(\"a\" == \"b\")", "(print $A)",
];
const BOXES: &[&str] = &["(box $I)"];
#[rustfmt::skip]
const LISTS: &[&str] = &[
    "cons($I, $L)", "($I :: $L)", "lcons($I, $L)", "($I :? $L)", "($I ?: $I :: $L)",
    "lcons($I, lcons($I, $L))", "(let ring = lcons($I, ring); ring)",
];
const FUNCTIONS: &[&str] = &["(fn u, v => { u * v + $I })($I)"];
#[rustfmt::skip]
const FAULTS: &[&str] = &[
    "$A", "missing", "($I / 0)", "($A + (println 0; $A))", "($A && $A)", "($A == $A)", "(*$A)",
    "($A := $A)", "($A)(println 0)", "(-$A)", "(if $A { 1 })", "(while $I { 1 })",
    "(match $A { nil -> 0 | h :: t -> h })", "(let me = box 0; me := me)",
    "(let s = lcons($I, match s { nil -> 0 | h :: t -> t }); match s { nil -> 0 | h :: t -> h })",
];

impl Generator {
    fn any_type(&mut self) -> Type {
        self.dice.pick(&[Int, Int, Int, Bool, Box, Box, List, List, Function])
    }

    fn name(&mut self) -> &'static str {
        self.dice.pick(&["a", "b", "c", "d", "e", "x"])
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.serial += 1;
        format!("{stem}{}", self.serial)
    }

    fn body(&mut self, ty: Type, depth: usize) -> String {
        let outer = self.scope.len();
        let count = self.dice.below(2 * depth + 1);
        let statements: String = (0..count).map(|_| self.statement(depth - 1) + "; ").collect();
        let body = statements + &self.expr(ty, depth.min(3));
        self.scope.truncate(outer);
        body
    }

    fn statement(&mut self, depth: usize) -> String {
        match self.dice.below(12) {
            0 | 1 => self.follow(&["println $A", "print $I", "println $L"], depth),
            2 => self.follow(&["$X := $I", "$I"], depth),
            3 => {
                let (counter, turns) = (self.fresh("i"), self.dice.below(5));
                let body = self.body(Int, depth.min(2));
                let step = format!("{counter} := *{counter} + 1");
                format!("let {counter} = box 0; while *{counter} < {turns} {{ {step}; {body} }}")
            }
            4 | 5 => self.recursive_function(depth),
            6 => self.use_before_binding(depth),
            _ => {
                let (name, ty) = (self.name(), self.any_type());
                let right = self.expr(ty, depth);
                self.scope.bind(name, Known::Value(ty));
                format!("let {name} = {right}")
            }
        }
    }

    /// A function or a lazy cell whose variable means the outer binding until the inner is ready.
    fn use_before_binding(&mut self, depth: usize) -> String {
        let (name, reader, early) = (self.fresh("v"), self.fresh("r"), self.fresh("w"));
        let (outer, inner) = (self.expr(Int, depth), self.expr(Int, depth));
        let (delayed, ty, used) = match self.dice.one_in(2) {
            true => (format!("fn u => {{ u + {name} }}"), Function, format!("{reader}(1)")),
            false => (format!("lcons({name}, nil)"), List, format!("box {reader}")),
        };
        self.scope.bind(&name, Known::Value(Int));
        self.scope.bind(&reader, Known::Value(ty));
        format!(
            "let {name} = {outer}; print {name}; let {reader} = {delayed}; \
             let {early} = {used}; let {name} = {inner}; print {early}"
        )
    }

    fn recursive_function(&mut self, depth: usize) -> String {
        let (name, counter, extra) = (self.fresh("f"), self.fresh("n"), self.name());
        let (outer, ty) = (self.scope.len(), self.dice.pick(&[Int, Int, List]));
        self.scope.bind(&counter, Known::Value(Int));
        self.scope.bind(extra, Known::Value(Int));
        let base = self.expr(ty, 1);
        let call = format!("{name}({counter} - 1, {})", self.expr(Int, 1));
        self.scope.bind(&name, Known::Call(format!("{name}({counter} - 1)("), ty));
        let step = match (self.dice.below(3), ty) {
            (0, _) => call,
            (1, Int) => format!("{} + {call}", self.expr(Int, 1)),
            (1, _) => format!("{} {} {call}", self.expr(Int, 1), self.dice.pick(&["::", ":?"])),
            _ => self.body(ty, depth.min(2)),
        };
        self.scope.truncate(outer);
        self.scope.bind(&name, Known::Call(format!("{name}({}, ", self.dice.below(6)), ty));
        format!(
            "let {name} = fn {counter}, {extra} => \
             {{ if {counter} < 1 {{ {base} }} else {{ {step} }} }}"
        )
    }

    fn expr(&mut self, ty: Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        if self.dice.one_in(self.faults_one_in) {
            return self.follow(FAULTS, inner);
        }
        let compound = match self.dice.below(if depth == 0 { 4 } else { 18 }) {
            0..=2 => self.variable(ty),
            4..=6 => self.call(ty, inner),
            7 => Some(format!("({})", self.body(ty, inner))),
            8 => Some(format!("(print \"{} \"; {})", self.fresh("#"), self.expr(ty, inner))),
            9 => {
                let (test, then) = (self.expr(Bool, inner), self.body(ty, inner));
                Some(format!("(if {test} {{ {then} }} else {{ {} }})", self.expr(ty, inner)))
            }
            10 | 11 => Some(self.matching(ty, inner)),
            _ => None,
        };
        compound.unwrap_or_else(|| self.typed(ty, depth))
    }

    fn variable(&mut self, ty: Type) -> Option<String> {
        Some(self.scope.choose(&mut self.dice, |known| *known == Known::Value(ty))?.0)
    }

    fn call(&mut self, ty: Type, depth: usize) -> Option<String> {
        let gives_it = |known: &Known| matches!(known, Known::Call(_, its) if *its == ty);
        let (_, Known::Call(start, _)) = self.scope.choose(&mut self.dice, gives_it)? else {
            return None;
        };
        Some(format!("{start}{})", self.expr(Int, depth)))
    }

    fn matching(&mut self, ty: Type, depth: usize) -> String {
        let subject = self.variable(List).unwrap_or_else(|| self.expr(List, depth));
        let on_nil = format!("nil -> {}", self.expr(ty, 0));
        let (outer, head, tail) = (self.scope.len(), self.name(), self.fresh("t"));
        self.scope.bind(head, Known::Value(Int));
        self.scope.bind(&tail, Known::Value(List));
        let pattern =
            self.dice.pick(&[format!("{head} :: {tail}"), format!("cons({head}, {tail})")]);
        let on_cons = format!("{pattern} => {}", self.body(ty, depth));
        self.scope.truncate(outer);
        format!("(match {subject} {{ {} }})", self.dice.shuffled(vec![on_nil, on_cons]).join(" | "))
    }

    fn typed(&mut self, ty: Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match (ty, depth) {
            (Int, 0) => match self.dice.integer(100) {
                number @ 0.. => number.to_string(),
                number => format!("({number})"),
            },
            (Bool, 0) => self.dice.pick(&["true", "false"]).into(),
            (List, 0) => self.dice.pick(&["nil", "(1 :: 2 :: nil)", "(3 :? 4 :? nil)"]).into(),
            (Int, _) => self.follow(INTEGERS, inner),
            (Bool, _) => self.follow(BOOLEANS, inner),
            (Box, _) => self.follow(BOXES, inner),
            (List, _) => self.follow(LISTS, inner),
            (Function, _) if self.dice.one_in(4) => self.follow(FUNCTIONS, inner),
            (Function, _) => {
                let (outer, parameter) = (self.scope.len(), self.name());
                self.scope.bind(parameter, Known::Value(Int));
                let body = self.body(Int, inner);
                self.scope.truncate(outer);
                format!("(fn {parameter} => {{ {body} }})")
            }
        }
    }

    fn follow(&mut self, recipes: &[&str], depth: usize) -> String {
        expand(self.dice.pick(recipes), |hole| {
            let ty = match hole {
                'A' => self.any_type(),
                'B' => Bool,
                'X' => Box,
                'L' => List,
                'F' => Function,
                _ => Int,
            };
            self.expr(ty, depth)
        })
    }
}
