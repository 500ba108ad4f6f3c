//! Small Scheme-- programs whose values are defined in terms of themselves. Many end in a cycle, which
//! must be reported at the same place however the program is run.
//!
//! As in a [tangle](super::tangle), a name tells its type and is bound everywhere.

use super::{Dice, Recipes, expand, fill};

const DEFINITIONS: &str = "(class (P x y))
(def (same a) a)
(def (either c a) (if c (+ a 1) (- a 1)))
(def (after c a b) (if (< c 1) (+ a b) (- a b)))
(def (second p) (case p ((P a b) b)))
(def (each f xs) (if (null? xs) nil (lcons (f (car xs)) (each f (cdr xs)))))
(def (times n f a) (if (< n 1) a (times (- n 1) f (f a))))
(def (measure m xs) (m (take 2 xs)))
(def (text p) (show p))
(def (width n a b) (do (show a) (if (< n 1) 1 (width (- n 1) b a))))
(def (fix f) (def a (f a) a))
(def (hide f) (nth 1 (list 0 f)))";

const TOP_LEVEL: &str = "(def a $I) (def b 2) (def xs (lcons $I $L)) (def ys (list 1 2 3))
(def p (P $I $I)) (def (f a) $I) (def (g a b) (+ a b))
(println $I) (take 3 xs) p a";

const LOCAL: &str = "(def (work a b xs ys p f g)
  ($D ($K ($D (do (println $I) (println (take 3 xs)) (println p) a)))))
(work 1 2 (list 4 5) (range 0 3) (P 3 4) abs (lambda (a b) (+ a b)))";

#[rustfmt::skip]
const RECIPES: &Recipes = &[
    ('I', &["a", "b", "0", "1", "2", "(car xs)", "(car ys)", "(sel p x)", "(second p)", "(nth 1 xs)"], &[
        "(+ $I $I)", "(if $I $I $I)", "(if (< $I $I) $I $I)", "(do $I $I)", "(same $I)", "(either $I $I)",
        "(after $I $I $I)", "($F $I)", "($G $I $I)", "($G $I $I)", "(times 2 $F $I)", "(car $L)", "(nth 1 $L)",
        "(sum (take 2 $L))", "(foldl $G $I (take 2 $L))", "(foldr $G $I (take 2 $L))", "(sel $P x)", "(second $P)",
        "(match $L (nil $I) ((cons a ys) $I))", "(case $P ((P a b) $I))", "($D $I)", "($D $I)",
        "($M (take 2 $L))", "(car (map $M (list (list $I $I) ys)))", "(measure $M $L)", "(string-length (text $P))",
        "(width 1 $I $I)", "(= $P $P)", "(string-length (show $P))", "(do (print $I) $I)", "(length (sort (take 2 $L)))",
    ]),
    ('F', &["same", "abs", "not", "(lambda (a) (+ a 1))"], &[
        "f", "(lambda (a) $I)", "(lambda (b) $I)", "(hide $F)", "(if $I $F $F)",
    ]),
    ('M', &["sum", "length", "car", "(hide sum)"], &["(lambda (ys) (car $L))", "(hide $M)", "sum", "length"]),
    ('G', &["g", "+", "max", "either", "(hide g)"], &["(lambda (a b) $I)", "(hide $G)", "(if $I $G $G)"]),
    ('L', &["xs", "xs", "ys", "(cdr xs)", "(list a b)"], &[
        "(map $F $L)", "(each $F $L)", "(lcons $I $L)", "(lcons $I $L)", "(cons $I $L)", "(append $L $L)",
        "(filter $F (take 3 $L))", "(zip-with $G $L $L)", "(map second (list $P $P))", "(map car (list $L $L))",
        "(iterate $F $I)", "(drop 1 $L)", "(take 2 $L)", "(same $L)", "(if $I $L $L)", "($D $L)",
    ]),
    ('P', &["p", "(P a b)", "(P (second p) (car xs))"], &["(P $I $I)", "(P $I $I)", "(same $P)", "($D $P)"]),
    ('D', &["val a b", "val b (car xs)"], &["val a $I", "val b $I", "val ys $L", "val p $P", "val f $F", "val g $G"]),
    ('K', &["def a (f a)"], &["def a $I", "def xs (lcons $I $L)", "def xs $L", "def p (P $I $I)", "val a (fix $F)"]),
];

/// A program of this kind.
pub fn knots(seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let (frame, depth) = (dice.pick(&[TOP_LEVEL, LOCAL]), 1 + dice.below(4));
    format!("{DEFINITIONS}\n{}", expand(frame, |hole| fill(RECIPES, &mut dice, hole, depth)))
}
