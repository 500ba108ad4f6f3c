//! Scheme-- programs of the kind that the optimiser rewrites most: pipelines of lists, functions that
//! take or return functions, and objects that are built only to be taken apart.

use super::Type::{Int, List, Stream};
use super::{Generator, Type};
use crate::generate::expand;

/// A program's own higher-order functions, producers, consumers and accessors.
pub(super) const DEFINITIONS: &str = "
(class (Pair fst snd)) (class (None)) (class (Some it))
(def (each f xs) (if (null? xs) nil (lcons (f (car xs)) (each f (cdr xs)))))
(def (keep p xs) (match xs (nil nil) ((cons h t) (if (p h) (lcons h (keep p t)) (keep p t)))))
(def (total acc xs) (if (null? xs) acc (total (+ acc (car xs)) (cdr xs))))
(def (upto i n) (if (> i n) nil (lcons i (upto (+ i 1) n))))
(def (times n f x) (if (< n 1) x (times (- n 1) f (f x))))
(def (twice f x) (f (f x)))
(def (compose f g) (lambda (x) (f (g x))))
(def (power n f) (if (< n 1) (lambda (x) x) (lambda (x) (f ((power (- n 1) f) x)))))
(def (chase n k) (if (< n 1) (k 0) (chase (- n 1) (lambda (x) (k (+ x n))))))
(def (swap n f g x) (if (< n 1) (f x) (swap (- n 1) g f (g x))))
(def (pick a b c) (if (< b a) (pick (- a 4) b (+ c 1)) c))
(def (first p) (case p ((Pair a _) a)))
(def (span p xs)
  (if (or (null? xs) (not (p (car xs))))
      (Pair nil xs)
      (val r (span p (cdr xs)) (Pair (lcons (car xs) (first r)) (sel r snd)))))
(def (search p xs) (cond ((null? xs) (None)) ((p (car xs)) (Some (car xs))) (else (search p (cdr xs)))))
(def (grow n x) (if (< n 1) (Leaf x) (Node (grow (- n 1) (+ x 1)) x (grow (- n 1) (* x 2)))))
(def (weigh t) (case t ((Leaf v) v) ((Node l v r) (+ (weigh l) (- v (weigh r)))) (other (sel other v))))";

#[rustfmt::skip]
const INTEGERS: &[&str] = &[
    "(total $I $L)", "(sum $L)", "(length $L)", "(foldl $2 $I $L)", "(foldr $2 $I $L)", "(nth $N $S)",
    "(times $N $1 $I)", "(twice $1 $I)", "((compose $1 $1) $I)", "((power $N $1) $I)", "(chase $N $1)",
    "(swap $N $1 $1 $I)", "(pick $N $D $I)", "(pick (rem $I 9) (rem $I 9) $I)", "(weigh (grow $N $I))", "(weigh $O)",
    "(case (search $1 $L) ((None) $I) ((Some found) ($1 found)))",
    "(case (if $B (Some $I) (if $B (None) (Some $I))) ((Some it) (+ it $I)) (other $I))",
    "(case (span $1 $L) ((Pair yes no) (- (sum yes) (length no))))",
    "(val both (Pair $I $I) (val part (sel both snd) (+ (first both) (if $B part (- 0 part)))))",
    "(if (and (or $B $B) (not $B)) $I $I)", "((if $B $1 $1) $I)", "(any? $1 $L)",
    "(val shared $L (+ (sum (map $1 shared)) (length shared)))",
    "(def (go i acc) (if (< i 1) acc (go (- i 1) ($2 acc (+ i $I)))) (go $N $I))",
    "(val step $2 (step (step $I $I) (foldl step $I $L)))",
];

#[rustfmt::skip]
const LIBRARY_INTEGERS: &[&str] = &[
    "(find $1 $I $L)", "(member? $N $L)", "(array-ref $N (tabulate 40 $1))",
    "(dict-get $N $I (dict-put $N $I (dict-put $N $I empty-dict)))",
];

#[rustfmt::skip]
const LISTS: &[&str] = &[
    "(map $1 $L)", "(each $1 $L)", "(filter $1 $L)", "(keep $1 $L)", "(upto $D $N)", "(range $D $N)",
    "(take $N $S)", "(take $N $L)", "(drop $N $L)", "(zip-with $2 $L $L)", "(zip-with $2 $S $L)",
    "(append $L $L)", "(take-while $1 $L)", "(first (span $1 $L))", "(sel (span $1 $L) snd)",
    "(foldr (lambda (item rest) (lcons ($1 item) rest)) $L $L)", "(times $N (lambda (all) (map $1 all)) $L)",
];

#[rustfmt::skip]
const LIBRARY_LISTS: &[&str] = &[
    "(concat-map (lambda (item) (upto (rem item 3) $N)) $L)", "(map sum (zip $L $S))", "(array-items (array $L))",
    // The keys are evaluated beforehand, since the order in which these functions do that is left open.
    "(val all $L (do (sum all) (sort-by abs all)))",
    "(dict-values (foldl (lambda (seen item) (val key (rem item 3) (do key (dict-update key $1 0 seen)))) empty-dict $L))",
];

#[rustfmt::skip]
const STREAMS: &[&str] = &[
    "(map $1 $S)", "(each $1 $S)", "(iterate $1 $I)", "(zip-with $2 $S $S)", "(append $L $S)", "(drop $N $S)",
];

impl Generator {
    /// An expression that uses [`DEFINITIONS`], if there is one of this type.
    pub(super) fn higher_order(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let recipes = [
            (Int, INTEGERS, LIBRARY_INTEGERS),
            (List, LISTS, LIBRARY_LISTS),
            (Stream, STREAMS, &[]),
        ];
        let (_, common, library) = recipes.into_iter().find(|(its, ..)| its == ty)?;
        let library = if self.uses_whole_library { library } else { &[] };
        let recipe = self.dice.pick(&[common, library].concat());
        Some(expand(recipe, |hole| self.fill(hole, depth)))
    }

    /// A function that is called twice, since only code that can repeat is rewritten in full.
    pub(super) fn repeated_work(&mut self) -> String {
        let (name, result) = (self.fresh("work"), self.dice.pick(&[Int, Int, List]));
        let (parameters, body) = self.under(&[Int, List], &result, 4);
        let [first, second] = [(); 2].map(|()| self.exprs(&[Int, List], 1).join(" "));
        format!(
            "(def ({name} {}) {body})\n({name} {first})\n({name} {second})",
            parameters.join(" ")
        )
    }
}
