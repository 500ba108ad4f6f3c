//! The rules of L1++'s lazy lists, each with its probes. What a probe prints through `say` and
//! `stop` shows which parts were evaluated, when, and how often.

use crate::handout::rule::{Entry, PRINTING, Rule, rulebook};

rulebook! {
    "42;;"

    // What lazy lists are built on.
    BASICS "basics" "let, fn, calls, arithmetic, comparisons, if and println work on integers." [
        "let a = 9; let b = 2; a - b",
        "let a = say(1); let b = say(2); say(3)",
        "let f = fn a => { fn b => { a - b } }; let g = f(9); g(2)",
        "let f = fn a => { if a < 1 { 0 } else { a + f(a - 1) } }; f(3)",
    ]
    MATCH "match" "match takes the nil arm for nil, and for a cell binds the head and the tail." [
        "match nil { | nil -> 7 | h :: t -> 0 }",
        "let s = 7 :: nil; match s { | nil -> 0 | h :: t -> h }",
        "let s = 1 :: 7 :: nil; match s { | nil -> 0 | h :: t -> match t { | nil -> 0 | i :: u -> i } }",
    ]
    ONE_ARM "one-arm" "match evaluates its subject once, and only the arm that it takes." [
        "match nil { | nil -> 7 | h :: t -> say(1) }",
        "let s = 7 :: nil; match s { | nil -> say(1) | h :: t -> h }",
        "match stop(1) { | nil -> 7 | h :: t -> 0 }",
        "let f = fn a => { let b = say(a); 7 :: nil }; match f(1) { | nil -> 0 | h :: t -> h }",
    ]
    STRICT_CELLS "strict-cells" ":: evaluates its head and then its tail, at once." [
        "let s = say(1) :: nil; say(2)", "let s = 1 :: stop(1); say(2)", "let s = say(1) :: stop(2); 7",
    ]
    PATTERN_SCOPE "pattern-scope" "The names of a pattern hide older ones, and only in their arm." [
        "let s = 7 :: nil; let f = fn h => { match s { | nil -> 0 | h :: t -> h } }; f(1)",
        "let s = 1 :: nil; let f = fn h => { let a = match s { | nil -> 0 | h :: t -> h }; h }; f(7)",
    ]

    // Lazy cells.
    LAZY_CELLS "lazy-cells" "match opens a lazy cell as it does any other." [
        "let s = 7 :? nil; match s { | nil -> 0 | h :: t -> h }",
        "let s = 1 :? nil; match s { | nil -> 0 | h :: t -> match t { | nil -> 7 | i :: u -> 0 } }",
        "let s = 1 :? 7 :? nil; match s { | nil -> 0 | h :: t -> match t { | nil -> 0 | i :: u -> i } }",
        "let s = 1 :? 7 :: nil; match s { | nil -> 0 | h :: t -> match t { | nil -> 0 | i :: u -> i } }",
    ]
    LAZY_HEAD "lazy-head" "A lazy cell does not evaluate its head until it is matched." [
        "let s = say(1) :? nil; 7",
        "let f = fn a => { 7 }; let s = say(1) :? nil; f(s)",
    ]
    LAZY_TAIL "lazy-tail" "A lazy cell does not evaluate its tail until it is matched." [
        "let s = 1 :? stop(1); 7",
        "let f = fn a => { 7 }; let s = 1 :? stop(1); f(s)",
    ]
    CELL_SCOPE "cell-scope"
    "A lazy cell's parts are evaluated in the environment where the cell was made, not in that of \
     the match." [
        "let f = fn a => { a :? nil }; let s = f(7); match s { | nil -> 0 | h :: t -> h }",
        "let f = fn a => { 1 :? a }; let s = f(nil); match s { | nil -> 0 | h :: t -> h }",
        "let a = 7; let s = a :? nil; let f = fn a => { match s { | nil -> 0 | h :: t -> h } }; f(1)",
        "let f = fn h => { 1 :? h :: nil }; let s = f(7); \
         match s { | nil -> 0 | h :: t -> match t { | nil -> 0 | i :: u -> i } }",
    ]
    MATCH_HEAD "match-evaluates-head"
    "match evaluates a lazy cell's head before the arm, even if the arm does not use it." [
        "let s = say(1) :? nil; match s { | nil -> 0 | h :: t -> 7 }",
        "let s = say(1) :? nil; match s { | nil -> 0 | h :: t -> say(2) + h }",
    ]
    MATCH_TAIL "match-evaluates-tail"
    "match evaluates a lazy cell's tail before the arm, even if the arm does not use it." [
        "let s = 1 :? stop(1); match s { | nil -> 0 | h :: t -> 7 }",
        "let s = 1 :? stop(1); match s { | nil -> 0 | h :: t -> say(2) }",
    ]
    MATCH_ORDER "head-then-tail" "match evaluates a lazy cell's head first, and then its tail." [
        "let s = say(1) :? stop(2); match s { | nil -> 0 | h :: t -> 7 }"
            | "let s = say(1) :? stop(2); \
               match s { | nil -> 0 | h :: t -> h + match t { | nil -> 0 | i :: u -> 0 } }",
    ]
    ONE_CELL "one-cell" "match opens one cell. A lazy cell in its head or its tail stays unevaluated." [
        "let s = 1 :? say(2) :? nil; match s { | nil -> 0 | h :: t -> h }"
            | "let s = 1 :? 2 :? stop(3); match s { | nil -> 0 | h :: t -> h }",
        "let s = say(1) :? nil; let r = 0 :: s; match r { | nil -> 0 | h :: t -> 7 }",
        "let s = (say(1) :? nil) :? nil; match s { | nil -> 0 | h :: t -> 7 }"
            | "let s = (1 :? stop(2)) :? nil; match s { | nil -> 0 | h :: t -> 7 }",
    ]
    SHARED_HEAD "shared-head" "A lazy cell's head is evaluated once, however often the cell is matched." [
        "let s = say(1) :? nil; let a = match s { | nil -> 0 | h :: t -> h }; \
         match s { | nil -> 0 | i :: u -> i }",
        "let s = say(0) :? nil; let f = fn r => { match r { | nil -> 9 | h :: t -> h } }; f(s) + f(s)",
    ]
    SHARED_TAIL "shared-tail" "A lazy cell's tail is evaluated once, however often the cell is matched." [
        "let s = 1 :? stop(1); \
         let f = fn r => { match r { | nil -> 0 | h :: t -> match t { | nil -> 7 | i :: u -> 0 } } }; \
         f(s) + f(s)",
        "let g = fn a => { let b = say(a); 7 :: nil }; let s = 1 :? g(1); \
         let f = fn r => { match r { | nil -> 0 | h :: t -> match t { | nil -> 0 | i :: u -> i } } }; \
         f(s) + f(s)",
    ]
    SHARED_INSIDE "shared-inside-lists"
    "A lazy cell that is reached through another cell is still evaluated only once." [
        "let s = 1 :? say(2) :? nil; \
         let f = fn r => { match r { | nil -> 0 | h :: t -> match t { | nil -> 0 | i :: u -> i } } }; \
         f(s) + f(s)",
        "let s = say(1) :? nil; let r = 0 :: s; let a = match s { | nil -> 0 | g :: v -> g }; \
         match r { | nil -> 0 | h :: t -> match t { | nil -> 0 | i :: u -> i } }",
    ]
    FRESH_CELLS "fresh-cells" "Each evaluation of a lazy cell's expression makes a new cell." [
        "let make = fn a => { a :? nil }; let top = fn r => { match r { | nil -> 0 | h :: t -> h } }; \
         let s = make(9); let p = make(2); top(s) - top(p)"
            | "let from = fn a => { a :? from(a + 1) }; let nth = fn k => { fn r => { match r { | nil -> 0 \
         | h :: t -> if k == 0 { h } else { nth(k - 1)(t) } } } }; let s = from(4); nth(3)(s)",
    ]
    RECURSIVE_CELLS "recursive-cells" "A lazy cell that a let binds can mention itself." [
        "let s = 7 :? s; match s { | nil -> 0 | h :: t -> match t { | nil -> 0 | i :: u -> i } }",
    ]
}
