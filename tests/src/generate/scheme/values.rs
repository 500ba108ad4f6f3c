//! Scheme-- programs: the expressions that belong to one type, and those that fail.

use super::Type::{Function, Int, List, Object, Stream, Text, Tree};
use super::{Generator, Known, Type, form};
use crate::generate::expand;

/// Ways to make a value, with holes for [`Generator::fill`]. Those after the first `course` use
/// the language's additions.
struct Recipes {
    course: usize,
    texts: &'static [&'static str],
}

#[rustfmt::skip]
const INTEGERS: Recipes = Recipes { course: 14, texts: &[
    "(+ $I $I)", "(+ $I $I)", "(- $I $I)", "(- $I $I)", "(* $I $I)", "(+ $I 1)", "(- 0 $I)",
    "(/ $I $D)", "(* $D $I)", "(sel $O v)", "$B", "(val xs $L (if (null? xs) $I (car xs)))",
    "(car (cons $I $L))", "($2 $I $I)",
    "(rem $I $D)", "(mod $I $D)", "(car $S)", "(car (cdr $S))", "(nth $N $S)", "(length $L)",
    "(sum $L)", "(foldl $2 $I $L)", "(foldr $2 $I $L)", "(string-length $T)", "(max $I $I)",
    "(abs $I)", "(parse-int (show $I))", "(do $A $I)", "(do (println $A) $I)",
] };

#[rustfmt::skip]
const TESTS: Recipes = Recipes { course: 9, texts: &[
    "(= $I $I)", "(= $I 0)", "(null? $L)", "$I", "$A", "(= $L $L)", "(= $O $O)", "(= $A $A)",
    "(val same $A (= same same))",
    "(< $I $I)", "(<= $I $I)", "(> $I $D)", "(>= $D $I)", "(< $T $T)", "(not $B)", "(and $B $B)",
    "(or $B $B)", "(or $B $B $I)", "(even? $I)", "(any? $1 $L)", "(all? $1 $L)", "(= $1 $1)",
    "(int? $A)", "(string? $A)", "(symbol? $A)", "(list? $A)", "(object? $A)", "(function? $A)",
    "(val new (lambda () (lambda (q) q)) (= (new) (new)))",
] };

#[rustfmt::skip]
const TEXTS: Recipes = Recipes { course: 1, texts: &[
    "(+ $T $T)",
    "(show $A)", "(substring (+ $T \"naïve\") 1 4)", "(join $T (map show $L))",
    "(car (split $T \"a\"))",
    "(def (pad n s) (if n (pad (- n 1) (+ \"é<\" (+ s $T))) s) (substring (pad 70 $T) $N 140))",
] };

#[rustfmt::skip]
const LISTS: Recipes = Recipes { course: 4, texts: &[
    "(cons $I $L)", "(cons $I (cons $I nil))", "(cdr (cons $I $L))",
    "(val xs $L (if (null? xs) xs (cdr xs)))",
    "(lcons $I $L)", "(lcons $I $L)", "(list $I $I $I)", "(take $N $S)", "(take $N $L)",
    "(map $1 $L)", "(filter $1 $L)", "(append $L $L)", "(reverse $L)", "(sort $L)",
    "(range 0 $N)", "(zip-with $2 $L $S)", "(take-while $1 $L)", "(drop-while $1 $L)",
] };

#[rustfmt::skip]
const STREAMS: Recipes = Recipes { course: 0, texts: &[
    "(lcons $I $S)", "(lcons $I $S)", "(cons $I $S)", "(cdr $S)", "(map $1 $S)", "(drop $N $S)",
    "(iterate $1 $I)", "(zip-with $2 $S $S)", "(append $L $S)", "(repeat $I)",
    "(def (up k) (lcons k (up (+ k $D))) (up $I))", "(def ring (lcons $I (lcons $I ring)) ring)",
] };

const TREES: Recipes =
    Recipes { course: 3, texts: &["(Leaf $I)", "(Node $O $I $O)", "(Tagged $T $O $I)"] };

#[rustfmt::skip]
const FAULTS: Recipes = Recipes { course: 21, texts: &[
    "(/ $I 0)", "missing", "(Missing $I)", "(car nil)", "(+ $I $A)", "(* $A $I)", "(cons $I $A)",
    "$A", "$A", "(sel $A v)", "(sel $O w)", "($A $I)", "($1 $I $I)", "($2 $I)", "(Leaf)",
    "(car $L $L)", "(case $A (any 0))", "(case $O ((Node l) 0) (any 1))", "(case $O (7 8))",
    "(case $O ((Missing) 0))", "((if $B Leaf Node) $I)",
    "(error $A)", "(error $I)", "(mod $I 0)", "(def loop (+ $I loop) loop)", "(< $I $T)",
    "(match $A (nil 0))", "(cond (0 1))", "(cdr (cdr (lcons $I $I)))",
] };

impl Generator {
    pub(super) fn typed(&mut self, ty: &Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        let recipes = match ty {
            Object(index) => return self.object(*index, inner),
            Function(parameters, result) => return self.function(parameters, result, inner),
            _ if depth == 0 => return self.constant(ty),
            Int => &INTEGERS,
            Text => &TEXTS,
            List => &LISTS,
            Stream => &STREAMS,
            Tree => &TREES,
        };
        self.follow(recipes, inner)
    }

    pub(super) fn test(&mut self, depth: usize) -> String {
        self.follow(&TESTS, depth.saturating_sub(1))
    }

    /// An expression that is likely to fail.
    pub(super) fn fault(&mut self, depth: usize) -> String {
        self.follow(&FAULTS, depth)
    }

    pub(super) fn cons(&mut self) -> &'static str {
        if self.course || self.dice.one_in(2) { "cons" } else { "lcons" }
    }

    fn follow(&mut self, recipes: &Recipes, depth: usize) -> String {
        let allowed = if self.course { &recipes.texts[..recipes.course] } else { recipes.texts };
        let recipe = self.dice.pick(allowed);
        expand(recipe, |hole| self.fill(hole, depth))
    }

    pub(super) fn fill(&mut self, hole: char, depth: usize) -> String {
        let ty = match hole {
            'B' => return self.test(depth),
            'D' => return self.dice.pick(&[1, 2, 2, 3, 4, 7, 8, 1000, -1, -2, -3]).to_string(),
            'N' => return self.dice.below(6).to_string(),
            'A' => Some(self.any_type(1)).filter(|ty| *ty != Stream).unwrap_or(Text),
            'T' => Text,
            'L' => List,
            'S' => Stream,
            'O' => Tree,
            '1' => Function(vec![Int], Int.into()),
            '2' => Function(vec![Int, Int], Int.into()),
            _ => Int,
        };
        self.expr(&ty, depth)
    }

    fn constant(&mut self, ty: &Type) -> String {
        let number = self.dice.integer(if self.course { 31 } else { 100 });
        match ty {
            Text => self.dice.pick(&["\"\"", "\"a\"", "\"lazy\"", "\"a b\""]).into(),
            List => self.dice.pick(&["nil", "'(1)", "'(3 1 2)", "(quote (0 5 0 7))"]).into(),
            Stream => format!("(from {number})"),
            Tree => format!("(Leaf {number})"),
            _ => number.to_string(),
        }
    }

    fn object(&mut self, index: usize, depth: usize) -> String {
        let is_it = |known: &Known| matches!(known, Known::Class(its) if *its == index);
        let class = self.classes[index].clone();
        let (names, types): (Vec<_>, Vec<_>) = class.fields.into_iter().unzip();
        match self.scope.choose(&mut self.dice, is_it) {
            Some((maker, _)) => form(&maker, &self.exprs(&types, depth)),
            // Out of the class's scope, a look-alike has to do.
            None => {
                let header = form("Like", &names);
                format!("(class {header} {})", form("Like", &self.exprs(&types, depth)))
            }
        }
    }

    fn function(&mut self, parameters: &[Type], result: &Type, depth: usize) -> String {
        let built_ins: &[&str] = match (parameters, result) {
            ([Int, Int], Int) => &["+", "-", "*", "="],
            ([Int], Int) if !self.course => &["not", "abs", "odd?"],
            ([Int, List], List) => &["cons"],
            ([Int], List) if !self.course => &["list"],
            ([Stream], Int) => &["car"],
            ([Int], Tree) => &["Leaf"],
            _ => &[],
        };
        if !built_ins.is_empty() && self.dice.one_in(3) {
            return self.dice.pick(built_ins).into();
        }
        let (names, body) = self.under(parameters, result, depth);
        format!("(lambda ({}) {body})", names.join(" "))
    }
}
