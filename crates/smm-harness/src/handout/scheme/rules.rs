//! The rules of the course's Scheme--, each with its probes.
//!
//! A probe of laziness puts a failing expression where it is not needed. A probe of sharing makes
//! 20 calls by need and 3^20 otherwise, so that a timeout gives the mistake away.

use crate::handout::rule::{Entry, PRINTING, Rule, rulebook};

rulebook! {
    "42"

    // What the starter code does already.
    ARITHMETIC "arithmetic" "+, - and * work on two integers." ["(+ 3 4)", "(- 3 10)", "(* 6 7)"]
    DIVISION "division" "/ truncates toward zero, and fails for a zero divisor." [
        "(/ 7 2)", "(/ (- 0 7) 2)", "(/ 7 (- 0 2))", "(/ 1 0)",
    ]
    LISTS "lists"
    "cons, car and cdr make and open lists. null? gives 1 for the empty list and 0 for any other \
     value." [
        "(car (cons 7 nil))", "(car (cdr (cons 1 (cons 7 nil))))",
        "(null? nil)", "(null? (cons 1 nil))", "(null? 0)",
    ]
    LITERALS "literals" "A string is a value, and quote gives its operand as data, unevaluated." [
        "(quote 7)", "(car (quote (7 8)))", "(null? (quote ()))", "(null? (quote missing))",
        "(null? \"word\")",
    ]
    EQUALITY "equality"
    "= gives 1 or 0. It compares by structure, and values of different kinds differ." [
        "(= 2 2)", "(= 2 3)", "(= nil 0)", "(= \"a\" \"a\")", "(= (quote a) (quote a))",
        "(= (quote a) \"a\")", "(= (cons 1 nil) (quote (1)))", "(= (quote (1 (2))) (quote (1 (3))))",
        "(= (quote (1)) (quote (1 2)))",
    ]
    JOINING "joining" "+ joins two strings." ["(= (+ \"la\" \"zy\") \"lazy\")"]
    RESULTS "results" "As a result, a string or a symbol prints bare, and a list as (1 2 3) or ()." [
        "nil", "(cons 1 (cons 2 nil))", "(quote (a (b 1) ()))", "\"word\"",
    ]
    IF "if" "if gives its third part for the integer 0, and its second for a positive one." [
        "(if 0 1 2)", "(if 1 1 2)", "(if 5 1 2)",
    ]
    TRUTH "truth" "if takes the integer 0 for false, and every other value for true." [
        "(if nil 1 2)", "(if (- 0 1) 1 2)", "(if \"\" 1 2)", "(if (cons 0 nil) 1 2)",
    ]
    VAL "val" "val binds a variable in its last part." ["(val x 7 x)", "(val x 7 (val y 8 x))"]
    DEF "def" "def binds a variable in its last part." ["(def x 7 x)"]
    FUNCTIONS "functions" "A call binds the function's parameters to the arguments, in order." [
        "((lambda (x) x) 7)", "((lambda (x y) x) 7 8)", "((lambda (x y) y) 7 8)", "((lambda () 7))",
    ]

    // Classes.
    CLASSES "classes" "class declares a class in its last part, where (C a ...) makes an object." [
        "(class (Box v) 7)",
        "(class (Box v) (if (Box 1) 7 0))" | "(class (Box v) (null? (Box 1)))",
        "(class (Pair x y) (if (Pair 1 2) 7 0))" | "(class (Pair x y) (null? (Pair 1 2)))",
    ]
    SEL "sel" "sel gives the field of that name, by the object's own class." [
        "(class (Box v) (sel (Box 7) v))",
        "(class (Pair x y) (sel (Pair 7 8) x))",
        "(class (Three c b a) (sel (Three 7 8 9) a))",
    ]
    CASE "case"
    "case takes the branch of the object's class, and binds its variables to the fields in order." [
        "(class (Box v) (case (Box 7) ((Box a) a)))",
        "(class (Pair y x) (case (Pair 7 8) ((Pair a b) a)))",
        "(class (Three x y z) (case (Three 7 8 9) ((Three c b a) a)))",
        "(class (One u) (class (Two v) (case (Two 7) ((One a) 0) ((Two b) b))))",
        "(class (Pair x y) (class (Box v) (case (Box 7) ((Pair a b) 0) ((Box c) c))))",
        "(class (One u) (class (Two v) (case (Two 7) ((One a) 0) ((One b) 1) ((Two c) c))))",
    ]
    CATCH_ALL "catch-all" "A branch (x body) matches any object, and binds x to it." [
        "(class (Box v) (case (Box 1) (b 7)))",
        "(class (One u) (class (Two v) (case (Two 1) ((One a) 0) (b 7))))",
        "(class (Box v) (case (Box 7) (b (sel b v))))"
            | "(class (Box v) (case (Box 7) (b (case b ((Box a) a)))))",
    ]
    NO_FIELDS "no-fields" "A class may have no fields. Its objects are made and matched as (C)." [
        "(class (None) 7)",
        "(class (None) (if (None) 7 0))" | "(class (None) (null? (None)))",
        "(class (None) (case (None) ((None) 7)))",
        "(class (None) (class (Box v) (case (Box 7) ((None) 0) ((Box a) a))))",
        "(class (Yes) (class (No) (case (No) ((Yes) 0) ((No) 7))))",
    ]
    FORCING "forcing"
    "A variable or a field stands for its value wherever one is needed: as an operand, a condition, \
     a function, the object of sel or case, or the value of another variable." [
        "(val x 3 (+ x 4))" | "(def x 3 (+ x 4))",
        "((lambda (x) (+ x 4)) 3)",
        "(val x 0 (if x 1 2))" | "((lambda (x) (if x 1 2)) 0)",
        "(val f (lambda () 7) (f))" | "((lambda (f) (f)) (lambda () 7))",
        "(val x 7 (val y x y))" | "((lambda (x) ((lambda (y) y) x)) 7)",
        "(val x 7 (= (cons x nil) (cons 7 nil)))" | "((lambda (x) (= (cons x nil) (cons 7 nil))) 7)",
        "(class (Box v) (val b (Box 7) (sel b v)))" | "(class (Box v) ((lambda (b) (sel b v)) (Box 7)))",
        "(class (Box v) (val b (Box 7) (case b ((Box a) a))))"
            | "(class (Box v) ((lambda (b) (case b ((Box a) a))) (Box 7)))",
        "(class (Box v) (if (sel (Box 0) v) 1 2))",
        "(class (Box v) (sel (sel (Box (Box 7)) v) v))",
        "(class (Box v) (case (Box 0) ((Box a) (if a 1 2))))",
        "(class (Box v) (case (Box (Box 7)) ((Box a) (case a ((Box b) b)))))",
    ]

    // What is not reached.
    ONE_BRANCH "one-branch" "if and case evaluate only the branch that they choose." [
        "(if 1 7 (/ 1 0))" | "(if 1 7 (3 4))",
        "(if 0 (/ 1 0) 7)" | "(if 0 (3 4) 7)",
        "(class (One u) (class (Two v) (case (Two 1) ((One a) (/ 1 0)) ((Two b) 7))))",
    ]
    LAZY_ERRORS "lazy-errors" "An unknown name is an error only where evaluation reaches it." [
        "(if 1 7 missing)" | "((lambda (f) 7) (lambda () missing))",
        "(if 1 7 (Missing 1))" | "((lambda (f) 7) (lambda () (Missing 1)))",
    ]
    FIRST_MATCH "first-match"
    "case takes its branches in order, and does not look past the first that matches." [
        "(class (Box v) (case (Box 1) ((Box a) 7) ((Box b) 8)))",
        "(class (Box v) (case (Box 1) (a 7) ((Box b) 8)))",
        "(class (Box v) (case (Box 1) ((Box a) 7) ((Box b c) 8)))",
        "(class (Box v) (case (Box 1) ((Box a) 7) ((Missing b) 8)))",
        "(class (Box v) (case (Box 1) ((Box a) 7) (8 9)))",
    ]

    // Errors.
    UNDEFINED "undefined" "Evaluating an unknown variable is an UndefinedSymbol error." ["missing"]
    UNKNOWN_CLASS "unknown-class"
    "A construction, or a pattern that is reached, of an unknown class is an UndefinedSymbol error." [
        "(Missing 1)",
        "(class (Box v) (case (Box 1) ((Missing a) 0) ((Box b) 7)))"
            | "(class (Box v) (case (Box 1) ((Missing a) 0)))",
    ]
    CALLS "calls"
    "A call needs a function (AppError) of exactly that many arguments (FunArityMismatch)." [
        "((lambda (x) 7) 1 2)", "((lambda (x y) 7) 1)", "((lambda () 7) 1)", "(3 4)",
    ]
    TYPES "types" "A built-in fails, in whatever way, on a wrong value or a wrong number of them." [
        "(car nil)", "(cdr 1)", "(cons 1 2)", "(+ 1 nil)", "(* \"a\" 2)", "(+ 1 2 3)", "(car)",
    ]
    SHAPES "shapes" "A form of the wrong length fails, in whatever way." [
        "()", "(if 1 2)", "(val x 1)", "(class (Box v))", "(class (Box v) (sel (Box 1)))",
    ]
    STRICT_BUILT_INS "strict-built-ins" "A built-in, cons included, evaluates all its arguments." [
        "(* 0 (/ 1 0))" | "(* 0 missing)",
        "(null? (cons (/ 1 0) nil))" | "(null? (cons missing nil))",
        "(car (cons 1 (cons (/ 1 0) nil)))" | "(car (cons 1 missing))",
    ]
    ERRORS_PASS "errors-pass"
    "An error in a needed variable, argument or field, or in the object of sel or case, is the \
     program's error." [
        "(val x missing x)", "((lambda (x) x) missing)", "(sel missing v)", "(case missing)",
        "(class (Box v) (sel (Box missing) v))",
    ]
    CONSTRUCTOR_ARITY "constructor-arity"
    "A construction needs exactly one argument for each field, or it is a ClassArityMismatch." [
        "(class (Pair x y) (Pair 1))", "(class (Box v) (Box 1 2))", "(class (Box v) (Box))",
    ]
    MISSING_FIELD "missing-field" "sel of a field that the object's class lacks is a FieldError." [
        "(class (Box v) (sel (Box 1) w))", "(class (Box v) (class (Other w) (sel (Box 1) w)))",
    ]
    SEL_NEEDS_OBJECT "sel-needs-object" "sel on what is no object is a SelError." [
        "(sel 3 v)", "(class (Box v) (sel (cons 1 nil) v))", "(sel (lambda () 1) v)",
        "(class (Box v) (sel (quote (Box 1)) v))",
    ]
    NO_MATCH "no-match" "case is a MatchError when no branch matches." [
        "(class (One u) (class (Two v) (case (Two 1) ((One a) 0))))", "(class (Box v) (case (Box 1)))",
    ]
    CASE_NEEDS_OBJECT "case-needs-object"
    "case on what is no object is a MatchError, even where a catch-all branch follows." [
        "(case 3 (n 0))", "(class (Box v) (case 3 ((Box a) 0)))", "(case (lambda () 1) (n 0))",
        "(class (Box v) (case (quote (Box 1)) ((Box a) 0) (n 1)))",
    ]
    PATTERN_CHECKS "pattern-checks"
    "Every pattern that is reached needs one variable for each field of its class, whether or not \
     the object is of that class, or it is a ClassArityMismatch." [
        "(class (Box v) (case (Box 1) ((Box a b) 7)))",
        "(class (Pair x y) (case (Pair 1 2) ((Pair a) 7)))",
        "(class (One u) (class (Two v) (case (Two 1) ((One a b) 0) ((Two c) 7))))"
            | "(class (One u) (class (Two v) (case (Two 1) ((One a b) 0))))",
    ]
    INVALID_BRANCH "invalid-branch" "A branch of another shape is a SyntaxError, once it is reached." [
        "(class (Box v) (case (Box 1) (7 8)))", "(class (Box v) (case (Box 1) 7))",
        "(class (Box v) (case (Box 1) ((Box a))))", "(class (Box v) (case (Box 1) ((Box a) 7 8)))",
    ]
    NAMES "names"
    "A class name starts with an upper-case letter, and a variable, parameter or field with a \
     lower-case one. Anything else is a SyntaxError." [
        "(class (box v) 7)", "(class (Box V) 7)", "(class (Pair x Y) 7)", "(val X 1 7)",
        "(def X 1 7)", "((lambda (X) 7) 1)", "(class (Box v) (case (Box 1) ((Box A) 7)))",
        "(class (Box v) (case (Box 1) ((box a) 7)))", "(class (Box v) (case (Box 1) (B 7)))",
    ]

    // Scope.
    SHADOWING "shadowing"
    "A new variable hides an older one of its name, but only inside the form that binds it." [
        "(val x 1 (val x 2 x))", "((lambda (x) ((lambda (x) x) 2)) 1)",
        "(val x 1 (- (val x 2 x) x))", "(val x 1 (- ((lambda (x) x) 2) x))",
        "(val x 1 (- (def x 2 x) x))", "(if (val x 1 x) x 0)",
    ]
    BUILT_IN_VALUES "built-in-values" "A built-in can be passed as a value, and shadowed." [
        "((lambda (f) (f 9 2)) -)" | "(val f - (f 9 2))",
        "(val car (lambda (x) 7) (car 1))" | "((lambda (car) (car 1)) (lambda (x) 7))",
        "((lambda (f) (null? (f (/ 1 0) nil))) cons)" | "(val f * (f 0 missing))",
    ]
    PATTERN_SCOPE "pattern-scope"
    "A branch sees the variables around the case. Those of its pattern hide them, and only there." [
        "(class (Box v) (val x 7 (case (Box 1) ((Box a) x))))",
        "(class (Box v) (val x 7 (case (Box 1) (b x))))",
        "(class (Box v) (val a 1 (case (Box 2) ((Box a) a))))",
        "(class (Box v) (val a 1 (- (case (Box 2) ((Box a) a)) a)))",
        "(class (One u) (class (Two v) (val a 1 (case (Two 2) ((One a) 0) ((Two b) a)))))",
    ]
    FIELD_NAMES "field-names"
    "A field's name belongs to its class alone. It is no variable, and means nothing in a pattern." [
        "(class (Pair x y) (case (Pair 7 8) ((Pair y x) y)))",
        "(class (Box v) (val v 7 (case (Box 1) ((Box a) v))))",
        "(class (Pair x y) (val x 7 (sel (Pair 1 x) y)))",
        "(class (Box v) (val v 7 (sel (Box 1) v)))",
        "(val v 7 (class (Box v) v))",
        "(class (Pair x y) (class (Flip y x) (sel (Pair 7 8) x)))",
    ]
    SUSPENSION_SCOPE "suspension-scope"
    "A val, def, argument or field is evaluated with the variables of the place where it is \
     written, wherever it is needed." [
        "(val x 1 (val y (+ x 0) (val x 2 y)))", "(val x 1 (val y x (val x 2 y)))",
        "(val x 1 (def y (+ x 0) (val x 2 y)))",
        "(val x 1 ((lambda (x y) y) 2 (+ x 0)))",
        "(val f (lambda (x) x) (val y 7 (f (+ y 0))))",
        "(class (Box v) (sel (val x 7 (Box (+ x 0))) v))",
        "(class (Box v) (case (val x 7 (Box (+ x 0))) ((Box a) a)))",
    ]
    SCOPE "scope"
    "Scope is lexical: a function's body sees the variables of the place where it is written, not \
     those of its caller." [
        "(((lambda (x) (lambda () x)) 7))" | "((val x 7 (lambda () x)))",
        "(val x 1 (val f (lambda () x) (val x 2 (f))))" | "(val x 1 ((val x 2 (lambda () x))))",
        "(val f (lambda () x) (val x 7 (f)))"
            | "((val f (lambda () x) (lambda (x) (f))) 7)",
        "(val k (lambda (x) (lambda () x)) (val f (k 1) (val g (k 2) (- (f) (- (g) (f))))))",
    ]
    VAL_SCOPE "val-scope" "The expression of a val does not see the variable that it defines." [
        "(val x 1 (val x (+ x 1) x))" | "(val f (lambda (n) (if n (f 0) 7)) (f 1))",
    ]
    RECURSION "recursion" "The expression of a def sees the variable that it defines." [
        "(def f (lambda (n) (if n (f 0) 7)) (f 1))",
        "(def f (lambda (n) (if n (* (f (- n 1)) n) 1)) (f 5))",
    ]
    CLASS_SHADOWING "class-shadowing"
    "A new class hides an older one of its name, but only inside its declaration. What was written \
     or made earlier keeps the old class." [
        "(class (Box v) (class (Box x y) (sel (Box 7 8) y)))",
        "(class (Box v) (class (Box x y) (case (Box 7 8) ((Box a b) b))))",
        "(class (Box v) (if (class (Box x y) 1) (sel (Box 7) v) 0))",
        "(if (class (Box v) 1) (Box 7) 0)",
        "(class (Pair x y) (val p (Pair 7 8) (class (Pair y x) (sel p x))))"
            | "(class (Pair x y) (case (Pair 7 8) (p (class (Pair y x) (sel p x)))))",
        "(class (Box v) (val b (Box 7) (class (Box w) (sel b v))))"
            | "(class (Box v) (case (Box 7) (b (class (Box w) (sel b v)))))",
        "(class (Box v) (val f (lambda () (case (Box 7) ((Box a) a))) (class (Box x y) (f))))",
    ]

    // Call by need.
    LAZY_VAL "lazy-val" "val suspends its expression until the variable is evaluated." [
        "(val x (/ 1 0) 7)" | "(val x missing 7)",
        "(val x (/ 1 0) (val y x 7))" | "(val x (3 4) (val y x 7))",
    ]
    LAZY_DEF "lazy-def" "def does not evaluate its expression until the variable is evaluated." [
        "(def x (/ 1 0) 7)" | "(def x missing 7)",
    ]
    LAZY_ARGUMENTS "lazy-arguments"
    "A call suspends each argument, even a variable, until the function evaluates the parameter." [
        "((lambda (x) 7) (/ 1 0))" | "((lambda (x) 7) missing)",
        "((lambda (x y) x) 7 (/ 1 0))" | "((lambda (x y) y) (3 4) 7)",
        "((lambda (x) ((lambda (y) 7) x)) (/ 1 0))" | "((lambda (x) ((lambda (y) 7) x)) (3 4))",
        "((lambda (x) (if 1 7 x)) (/ 1 0))" | "((lambda (x) (if 1 7 x)) (3 4))",
        "(def f (lambda (x) 7) (f (/ 1 0)))" | "(val f (lambda (x) 7) (f (3 4)))",
    ]
    LAZY_FIELDS "lazy-fields" "Making an object evaluates none of its fields." [
        "(class (Box v) (if (Box (/ 1 0)) 7 0))" | "(class (Box v) (null? (Box missing)))",
        "(class (Box v) (val x (/ 1 0) (if (Box x) 7 0)))"
            | "(class (Box v) (if (Box (Box (3 4))) 7 0))",
    ]
    LAZY_SEL "lazy-sel" "sel evaluates the one field that it selects, and no other." [
        "(class (Pair x y) (sel (Pair (/ 1 0) 7) y))" | "(class (Pair x y) (sel (Pair (3 4) 7) y))",
        "(class (Pair x y) (sel (Pair 7 (/ 1 0)) x))" | "(class (Pair x y) (sel (Pair 7 (3 4)) x))",
    ]
    LAZY_CASE "lazy-case"
    "case binds a pattern's variables to the fields still suspended, and evaluates none of them." [
        "(class (Box v) (case (Box (/ 1 0)) ((Box a) 7)))"
            | "(class (Box v) (case (Box (3 4)) ((Box a) 7)))",
        "(class (Box v) (case (Box (/ 1 0)) (b 7)))" | "(class (Box v) (case (Box (3 4)) (b 7)))",
        "(class (Pair x y) (case (Pair 7 (/ 1 0)) ((Pair a b) a)))"
            | "(class (Pair x y) (case (Pair (3 4) 7) ((Pair a b) b)))",
    ]
    SHARED_VAL "shared-val"
    "A val is evaluated at most once. Otherwise some programs take exponential time." [
        "(def go (lambda (n) (if n (val x (go (- n 1)) (- (+ x x) x)) 1)) (go 20))",
    ]
    SHARED_ARGUMENTS "shared-arguments"
    "An argument is evaluated at most once. Otherwise some programs take exponential time." [
        "(def go (lambda (n) (if n ((lambda (x) (- (+ x x) x)) (go (- n 1))) 1)) (go 20))",
    ]
    SUBJECT_ONCE "subject-once"
    "case evaluates its expression once, for all its branches. Otherwise some programs take \
     exponential time." [
        "(class (One u) (class (Two v) (def go (lambda (n) (if n (case (go (- n 1)) ((One a) 1) \
         ((One b) 2) ((Two c) (Two 0))) (Two 0))) (null? (go 20)))))",
        "(class (Box v) (def go (lambda (n) (if n (case (go (- n 1)) (b (if (null? b) 0 \
         (if (null? b) 0 b)))) (Box 0))) (null? (go 20))))",
    ]
    SHARED_FIELDS "shared-fields"
    "A field is evaluated at most once. Otherwise some programs take exponential time." [
        "(class (Box v) (def go (lambda (n) (if n (val b (Box (go (- n 1))) \
         (- (+ (sel b v) (sel b v)) (sel b v))) 1)) (go 20)))"
            | "(class (Box v) (def go (lambda (n) (if n (case (Box (go (- n 1))) \
               (b (- (+ (sel b v) (sel b v)) (sel b v)))) 1)) (go 20)))",
    ]
    SHARED_PATTERN_VARIABLES "shared-pattern-variables"
    "A pattern variable shares the field's own suspension, so the field is evaluated at most once. \
     Otherwise some programs take exponential time." [
        "(class (Box v) (def go (lambda (n) (if n (case (Box (go (- n 1))) \
         ((Box x) (- (+ x x) x))) 1)) (go 20)))",
        "(class (Box v) (def go (lambda (n) (if n (val b (Box (go (- n 1))) (case b ((Box x) \
         (case b ((Box y) (case b ((Box z) (- (+ x y) z)))))))) 1)) (go 20)))"
            | "(class (Box v) (def go (lambda (n) (if n (case (Box (go (- n 1))) (b (case b ((Box x) \
               (case b ((Box y) (case b ((Box z) (- (+ x y) z))))))))) 1)) (go 20)))",
    ]
    SHARED_WHEN_PASSED "shared-when-passed"
    "Passing a variable on shares its suspension. With a copy, some programs take exponential time." [
        "(def go (lambda (n) (if n (val x (go (- n 1)) ((lambda (a b c) (- (+ a b) c)) x x x)) 1)) \
         (go 20))"
            | "(def go (lambda (n) (if n ((lambda (x) ((lambda (a b c) (- (+ a b) c)) x x x)) \
               (go (- n 1))) 1)) (go 20))",
        "(def go (lambda (n) (if n (val x (go (- n 1)) (val a x (val b x (- (+ a b) x)))) 1)) (go 20))"
            | "(def go (lambda (n) (if n ((lambda (x) (val a x (val b x (- (+ a b) x)))) \
               (go (- n 1))) 1)) (go 20))",
    ]
    SHARED_ZERO "shared-zero"
    "A suspension is evaluated at most once whatever its value, 0 included. Otherwise some programs \
     take exponential time." [
        "(def go (lambda (n) (if n (val x (go (- n 1)) (- (+ x x) x)) 0)) (go 20))"
            | "(def go (lambda (n) (if n ((lambda (x) (- (+ x x) x)) (go (- n 1))) 0)) (go 20))",
    ]
}

/// Only asked where messages are required.
pub(super) const MESSAGES: Entry = Entry {
    rule: Rule {
        name: "messages",
        statement: "ClassArityMismatch, FieldError, SelError, MatchError and the SyntaxError for \
                    an invalid branch have the handout's messages.",
    },
    checks: &[
        &["(class (Pair x y) (Pair 1))"],
        &["(class (Box v) (case (Box 1) ((Box a b) 7)))"],
        &["(class (One u) (class (Two v) (case (Two 1) ((One a b) 0))))"],
        &["(class (Box v) (sel (Box 1) w))"],
        &["(sel (+ 1 2) v)"],
        &["(case 3 (n 0))"],
        &["(class (One u) (class (Two v) (case (Two 1) ((One a) 0))))"],
        &["(class (Box v) (case (Box 1) (7 8)))"],
    ],
};
