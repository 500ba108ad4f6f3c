//! Orange programs.

use super::{Dice, Scope};
use Type::{Any, Function, Number, Pair};

/// The two ways to write Orange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `Plus a b`.
    Haskell,
    /// `(+ a b)`.
    Racket,
}

/// A program of a few expressions. A seed gives the same trees in both notations.
pub fn orange(seed: u64, notation: Notation) -> String {
    let mut dice = Dice::new(seed);
    let faults_one_in = dice.pick(&[15, 100, 100_000]);
    let mut generator = Generator { dice, notation, faults_one_in, scope: Scope::new() };
    (0..=generator.dice.below(3)).map(|_| generator.expr(Any, 5) + "\n").collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    /// A number and anything.
    Pair,
    /// From so many numbers to a number.
    Function(usize),
    Any,
}

struct Generator {
    dice: Dice,
    notation: Notation,
    faults_one_in: usize,
    scope: Scope<Type>,
}

impl Generator {
    fn spell(&self, haskell: String, racket: String) -> String {
        if self.notation == Notation::Haskell { haskell } else { racket }
    }

    fn operation(&self, (haskell, racket): (&str, &str), operands: &[String]) -> String {
        let operands = operands.join(" ");
        self.spell(format!("({haskell} {operands})"), format!("({racket} {operands})"))
    }

    fn number(&self, number: i128) -> String {
        self.spell(format!("(Literal (Num ({number})))"), number.to_string())
    }

    fn var(&self, name: &str) -> String {
        self.spell(format!("(Var {name:?})"), name.into())
    }

    fn lambda(&self, names: &[&str], body: &str) -> String {
        self.spell(
            format!("(Lambda {names:?} {body})"),
            format!("(lambda ({}) {body})", names.join(" ")),
        )
    }

    fn app(&self, callee: &str, arguments: &[String]) -> String {
        let haskell = format!("(App {callee} [{}])", arguments.join(", "));
        self.spell(haskell, format!("({callee} {})", arguments.join(" ")))
    }

    fn known_type(&mut self) -> Type {
        let arity = self.dice.pick(&[0, 1, 1, 2, 2, 3, 7]);
        self.dice.pick(&[Number, Number, Pair, Function(arity)])
    }

    fn exprs(&mut self, types: &[Type], depth: usize) -> Vec<String> {
        types.iter().map(|ty| self.expr(*ty, if types.len() > 3 { 0 } else { depth })).collect()
    }

    fn expr(&mut self, ty: Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        if self.dice.one_in(self.faults_one_in) {
            return self.fault(inner);
        }
        let variable = self.scope.choose(&mut self.dice, |its| ty == Any || *its == ty);
        match (self.dice.below(if depth == 0 { 4 } else { 14 }), variable) {
            (0..=2, Some((name, _))) => self.var(&name),
            (4..=6, _) => {
                let types: Vec<Type> = (0..self.dice.below(4)).map(|_| self.known_type()).collect();
                let callee = self.function(&types, ty, inner);
                let arguments = self.exprs(&types, inner.min(2));
                self.app(&callee, &arguments)
            }
            (7, _) => self.operate(("If", "if"), &[Any, ty, ty], inner),
            (8, _) => self.recursion(ty, inner.min(2)),
            _ => self.typed(ty, depth),
        }
    }

    fn operate(&mut self, names: (&str, &str), types: &[Type], depth: usize) -> String {
        let operands = self.exprs(types, depth);
        self.operation(names, &operands)
    }

    fn typed(&mut self, ty: Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match (ty, self.dice.below(6)) {
            (Number, _) if depth == 0 => {
                let number = self.dice.integer(100);
                self.number(number)
            }
            (Number, 0 | 1) => self.operate(("Plus", "+"), &[Number, Number], inner),
            (Number, 2) => self.operate(("Times", "*"), &[Number, Number], inner),
            (Number, 3) => self.operate(("First", "car"), &[Pair], inner),
            (Number, _) => {
                let arity = self.dice.pick(&[0, 1, 1, 2, 3, 7]);
                let callee = self.expr(Function(arity), inner);
                let arguments = self.exprs(&vec![Number; arity], inner);
                self.app(&callee, &arguments)
            }
            (Function(arity), _) => self.function(&vec![Number; arity], Number, inner),
            (Pair, _) if depth > 0 => self.operate(("Cons", "cons"), &[Number, Any], inner),
            (Pair, _) => self.spell("(Literal (Pair (Num 1) F))".into(), "'(1 . #f)".into()),
            (Any, 0 | 1) if depth > 0 => {
                // Twins are equal unless a closure in them holds something that differs.
                let first = self.expr(Any, inner);
                let second =
                    if self.dice.one_in(2) { first.clone() } else { self.expr(Any, inner) };
                self.operation(("Equal", "equal?"), &[first, second])
            }
            (Any, 2) if depth > 0 => self.operate(("Rest", "cdr"), &[Pair], inner),
            (Any, 0..=2) => {
                let (haskell, racket) =
                    self.dice.pick(&[("T", "#t"), ("F", "#f"), ("Empty", "'()")]);
                self.spell(format!("(Literal {haskell})"), racket.into())
            }
            (Any, _) => {
                let ty = self.known_type();
                self.expr(ty, depth)
            }
        }
    }

    fn function(&mut self, parameters: &[Type], result: Type, depth: usize) -> String {
        let names = self.dice.shuffled(vec!["a", "b", "c", "x", "y", "Z", "ab", "B"]);
        let outer = self.scope.len();
        for (name, ty) in names.iter().zip(parameters) {
            self.scope.bind(name, *ty);
        }
        let body = self.expr(result, depth);
        self.scope.truncate(outer);
        self.lambda(&names[..parameters.len()], &body)
    }

    /// A loop by self-application, which carries a value of type `ty`.
    fn recursion(&mut self, ty: Type, depth: usize) -> String {
        let (turns, start) = (self.dice.below(6) as i128, self.expr(ty, depth));
        let outer = self.scope.len();
        self.scope.bind("n", Number);
        self.scope.bind("acc", ty);
        let next = self.expr(ty, depth);
        self.scope.truncate(outer);
        let (me, n) = (self.var("self"), self.var("n"));
        let less = self.operation(("Plus", "+"), &[n.clone(), self.number(-1)]);
        let done = self.operation(("Equal", "equal?"), &[n, self.number(0)]);
        let again = self.app(&me, &[me.clone(), less, next]);
        let body = self.operation(("If", "if"), &[done, self.var("acc"), again]);
        let tie = self.lambda(&["self"], &self.app(&me, &[me.clone(), self.number(turns), start]));
        self.app(&tie, &[self.lambda(&["self", "n", "acc"], &body)])
    }

    fn fault(&mut self, depth: usize) -> String {
        match self.dice.below(5) {
            0 => self.var("missing"),
            1 => self.lambda(&["a", "b", "a"], &self.number(0)),
            2 => {
                let (callee, arguments) = (self.expr(Any, depth), self.exprs(&[Any], depth));
                self.app(&callee, &arguments)
            }
            _ => self.expr(Any, depth),
        }
    }
}
