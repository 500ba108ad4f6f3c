//! Small Scheme-- programs that are all local functions, closures and shared suspensions. The optimiser
//! moves these between scopes, and the larger programs have too few of them to meet every case.
//!
//! A name tells its type, and every name is bound at the top, so any recipe fits anywhere.
//! `r` counts down `n`, and `s` counts down `m`, so recursion ends.

use super::{Dice, Recipes, expand, fill};

const DEFINITIONS: &str = "(class (P x y)) (class (Q x))
(def (each f xs) (if (null? xs) nil (lcons (f (car xs)) (each f (cdr xs)))))
(def (times n f a) (if (< n 1) a (times (- n 1) f (f a))))
(def (ignore f a) (if (< a 1) a (ignore f (- a 1000))))";

const WORK: &str = "(def (work a b n m f g r s h xs p) $I)
(work 1 2 3 2 abs (lambda (a) (+ a 1)) abs abs (lambda (f a) (f a)) (list 1 2) (P 3 4))
(work 0 (do (print 'b) 5) 1 3 not abs not not (lambda (f a) a) (range 0 3) (Q (do (print 'x) 7)))";

#[rustfmt::skip]
const RECIPES: &Recipes = &[
    ('I', &["a", "b", "n", "0", "1", "4", "(r (- n 1))", "(s (- m 1))", "(f a)", "(g b)", "(sel p x)"], &[
        "(+ $I $I)", "(- $I $I)", "(if $I $I $I)", "(if (< $I $I) $I $I)", "(if (or $I $I) $I $I)", "(/ $I 2)",
        "(do (print $I) $I)", "(do $I $I)", "($F $I)", "($F $I)", "($H $F $I)", "(times 2 $F $I)", "(ignore $F $I)",
        "(sum $L)", "(length $L)", "(foldl (lambda (a b) $I) $I $L)", "(foldr (lambda (a b) $I) $I $L)",
        "(match $L (nil $I) ((cons a xs) $I))", "(case $P ((P a b) $I) ((Q b) $I))", "(sel $P x)",
        "($D $I)", "($D $I)", "($D $I)", "($D ($D $I))", "($D ($D (+ $I $I)))", "($D ($D ($D $I)))",
    ]),
    ('F', &["f", "g", "abs", "(lambda (a) (r (- n 1)))", "(lambda (b) (s (- m 1)))"], &[
        "(lambda (a) $I)", "(lambda (b) $I)", "(lambda (a) $I)", "(if $I $F $F)", "($D $F)", "(do $I $F)",
        "((lambda (a) $F) $I)", "(car (list $F))",
    ]),
    ('H', &["h"], &["(lambda (f a) $I)", "(lambda (g b) $I)", "(if $I $H $H)", "($D $H)"]),
    ('L', &["xs", "xs", "nil", "(range 0 n)"], &[
        "(map $F $L)", "(each $F $L)", "(filter $F $L)", "(lcons $I $L)", "(cons $I $L)", "(append $L $L)",
        "(take 3 (iterate $F $I))", "(zip-with (lambda (a b) $I) $L $L)", "(if $I $L $L)", "($D $L)",
    ]),
    ('P', &["p"], &["(P $I $I)", "(Q $I)", "(if $I $P $P)", "($D $P)"]),
    ('D', &["val a b", "val g f"], &[
        "val a $I", "val b $I", "val f $F", "val g $F", "val h $H", "val xs $L", "val p $P",
        "val f (lambda (a) $I)", "val g (lambda (b) $I)", "val h (lambda (f a) $I)",
        "def (r n) (if (< n 1) a $I)", "def (s m) (if (< m 1) b $I)",
        "def (r n) (if (< n 1) 1 ($D ($D $I)))", "def (s m) (if (< m 1) (f m) (+ $I $I))",
    ]),
];

/// A program of this kind.
pub fn tangle(seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let depth = 3 + dice.below(4);
    format!("{DEFINITIONS}\n{}", expand(WORK, |hole| fill(RECIPES, &mut dice, hole, depth)))
}
