//! The rules of Orange, each with its probes. These are drafted in Racket notation, which is shorter.

use crate::handout::rule::{Entry, PRINTING, Rule, rulebook};

rulebook! {
    "(Literal (Num 42))"

    // Values.
    LITERAL "literal" "A literal gives its value." ["#t", "#f", "'()", "'(1 . #t)"]
    SHOW "show"
    "A result is printed exactly as Haskell's derived Show prints it, with the same brackets, quotes \
     and spaces." ["-2", "'((1 . #f) 2)"]
    ARITHMETIC "arithmetic" "Plus adds two numbers, and Times multiplies them." [
        "(+ 3 4)", "(* 6 7)", "(+ (* -2 3) 10)",
    ]
    PARTS "first-and-rest" "First and Rest give the two parts of a pair." [
        "(car '(1 . 2))", "(cdr '(1 . 2))", "(cdr '(1))",
    ]
    CONS "cons" "Cons pairs any two values." ["(cons 1 2)", "(cons #t '())"]
    EQUAL "equal" "Equal gives T or F. It compares any two values by structure." [
        "(equal? 2 2)", "(equal? 2 3)", "(equal? #f #f)", "(equal? #f '())", "(equal? 1 #t)",
        "(equal? '(1 2) '(1 2))", "(equal? '(1 2) '(1 3))", "(equal? '(1 2) '(3 2))",
    ]
    IF "if" "If gives its second part for T, and its third for F." ["(if #t 1 2)", "(if #f 1 2)"]
    TRUTH "truth" "If takes every value but F for true." ["(if 0 1 2)", "(if '() 1 2)", "(if '(#f) 1 2)"]

    // Functions.
    APP "app" "App binds a closure's parameters to the arguments, in order, and evaluates its body." [
        "((lambda (a) a) 7)", "((lambda (a b) a) 7 8)", "((lambda (a b) b) 7 8)", "((lambda () 7))",
        "((lambda (f) (f 7)) (lambda (a) a))",
    ]
    CLOSURE "closure" "A Lambda gives a closure, which is a value like any other. Its body waits." [
        "(lambda (a b) a)", "(lambda () missing)", "(lambda () (lambda (a a) a))",
        "(if (lambda () #f) 1 2)" | "(cdr (cons (lambda () 1) 7))",
    ]
    CLOSURE_BINDINGS "closure-bindings" "A closure holds every binding in scope, used or not." [
        "((lambda (b) (lambda () b)) 1)", "((lambda (b a) (lambda () 1)) 2 3)",
    ]
    EQUAL_CLOSURES "equal-closures"
    "Two closures are equal when their parameters, environments and bodies are." [
        "(equal? (lambda (a) a) (lambda (a) a))", "(equal? (lambda (a) 1) (lambda (b) 1))",
        "(equal? (lambda () 1) (lambda () 2))", "(equal? (lambda () 1) 1)",
        "(equal? ((lambda (a) (lambda () 1)) 1) ((lambda (b) (lambda () 1)) 2))",
    ]

    // Errors.
    UNBOUND "unbound" "An unbound variable is the error Var." ["missing"]
    LITERAL_CHECKS "literal-checks"
    "A literal that is or holds a closure or an error is the error Literal." [
        r#"Literal (Error "Plus")"#,
        r#"Literal (Closure ["a"] (fromList []) (Var "a"))"#,
        r#"Literal (Pair (Error "Plus") T)"#,
        r#"Literal (Pair T (Closure [] (fromList []) (Literal T)))"#,
        r#"Literal (Pair (Pair T (Error "Plus")) F)"#,
        r#"Literal (Pair T (Pair (Closure [] (fromList []) (Literal T)) F))"#,
    ]
    ARITHMETIC_CHECKS "arithmetic-checks"
    "Plus and Times fail under their own names when an operand is no number." [
        "(+ 1 #t)", "(+ '() 1)", "(* #f 2)", "(* 0 #t)",
    ]
    PART_CHECKS "pair-checks" "First and Rest fail under their own names on what is no pair." [
        "(car 1)", "(cdr 1)", "(car '())", "(cdr '())",
    ]
    PARAMETERS "parameters"
    "A Lambda of which any two parameters share a name is the error Lambda, when it is evaluated." [
        "(lambda (a a) 1)", "(lambda (a b a) 1)", "(lambda (a b c b) 1)",
    ]
    APP_CHECKS "app-checks"
    "App of what is no closure is the error App, before any argument is evaluated." [
        "(1 2)", "(#t)", "(#t missing)",
    ]
    ARGUMENT_COUNT "argument-count" "App with too few or too many arguments is the error App." [
        "((lambda (a) 7) 1 2)", "((lambda (a b) 7) 1)", "((lambda () 7) 1)", "((lambda (a) 7))",
    ]
    ONE_BRANCH "one-branch" "If evaluates only the part that it chooses." [
        "(if #t 7 missing)" | "(if #t 7 (car 1))",
        "(if #f missing 7)" | "(if #f (car 1) 7)",
        "(if #f (lambda (a a) 1) 7)",
        r#"If (Literal T) (Literal F) (Literal (Error "Var"))"#,
    ]
    ARITHMETIC_ERRORS "arithmetic-errors"
    "Plus and Times evaluate both operands from left to right, and only then check that both are \
     numbers. The first error met is the result." [
        "(+ missing 1)" | "(+ (car 1) 1)", "(+ 1 missing)" | "(+ 1 (car 1))",
        "(* missing 1)" | "(* (car 1) 1)", "(* 0 missing)" | "(* 0 (car 1))",
        "(+ #t missing)" | "(+ #t (car 1))", "(* #t missing)" | "(* #t (car 1))",
        "(+ (car 1) missing)" | "(+ (car 1) (cdr 1))", "(* (car 1) missing)" | "(* (car 1) (cdr 1))",
    ]
    EQUAL_ERRORS "equal-errors"
    "Equal evaluates its operands from left to right. The first error met is the result." [
        "(equal? missing 1)" | "(equal? (car 1) 1)", "(equal? 1 missing)" | "(equal? 1 (car 1))",
        "(equal? missing missing)" | "(equal? (car 1) (car 1))",
        "(equal? (car 1) missing)" | "(equal? (car 1) (cdr 1))",
    ]
    CONS_ERRORS "cons-errors"
    "Cons evaluates its operands from left to right. The first error met is the result." [
        "(cons missing 1)" | "(cons (car 1) 1)", "(cons 1 missing)" | "(cons 1 (car 1))",
        "(cons (car 1) missing)" | "(cons (car 1) (cdr 1))",
    ]
    PART_ERRORS "pair-errors" "An error in the operand of First or Rest is the result." [
        "(car missing)" | "(car (cdr 1))", "(cdr missing)" | "(cdr (car 1))",
    ]
    IF_ERRORS "if-errors" "An error in the condition of If is the result." [
        "(if missing 1 2)" | "(if (car 1) 1 2)",
    ]
    APP_ERRORS "app-errors"
    "App evaluates the function, then every argument from left to right, then the body. The first \
     error met is the result." [
        "(missing 1)" | "((car 1) 1)",
        "((car 1) missing)" | "((car 1) (cdr 1))",
        "((lambda (a) 7) missing)" | "((lambda (a) 7) (car 1))",
        "((lambda (a b) 7) 1 missing)" | "((lambda (a b) 7) 1 (car 1))",
        "((lambda (a b) b) (car 1) missing)" | "((lambda (a b) b) (car 1) (cdr 1))",
        "((lambda () missing))" | "((lambda () (car 1)))",
    ]

    // Scope.
    SHADOWING "shadowing"
    "A parameter hides an older variable of its name, but only inside the function." [
        "((lambda (a) ((lambda (a) a) 2)) 1)",
        "((lambda (a) (if ((lambda (a) a) #t) a 0)) 1)",
        "(if ((lambda (a) a) #t) a 0)",
    ]
    SCOPE "scope"
    "Scope is lexical: a function's body sees the variables of the place where it was written, not \
     those of its caller." [
        "(((lambda (a) (lambda () a)) 7))",
        "((lambda (f) ((lambda (a) (f)) 7)) (lambda () a))",
        "((lambda (f a) (f)) ((lambda (a) (lambda () a)) 1) 2)",
    ]
    ARGUMENT_SCOPE "argument-scope"
    "An argument is evaluated with the variables of the place of the call, not with the closure's \
     or with its parameters." [
        "((lambda (f b) (f b)) (lambda (a) a) 7)"
            | "((lambda (f) (f f 3)) (lambda (g n) (if (equal? n 0) 1 (* n (g g (+ n -1))))))",
        "((lambda (a) ((lambda (a b) b) 2 a)) 1)" | "((lambda (a b) b) 2 a)",
        "((lambda (f b) (f b)) ((lambda (b) (lambda (a) a)) 1) 2)",
        "((lambda (f) (f b)) ((lambda (b) (lambda (a) a)) 1))",
    ]
}
