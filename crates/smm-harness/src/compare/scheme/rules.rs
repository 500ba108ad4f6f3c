//! The rules of the course's Scheme-- that a finding can name.

use crate::compare::Rule;

pub(super) const LAZY_VAL: Rule =
    Rule::new("lazy-val", "val suspends its expression until the variable is evaluated.");
pub(super) const LAZY_DEF: Rule =
    Rule::new("lazy-def", "def suspends its expression until the variable is evaluated.");
pub(super) const LAZY_ARGUMENTS: Rule = Rule::new(
    "lazy-arguments",
    "A call suspends its arguments, even a variable, until the function evaluates the parameter.",
);
pub(super) const LAZY_FIELDS: Rule =
    Rule::new("lazy-fields", "Making an object evaluates none of its fields.");
pub(super) const LAZY_CASE: Rule = Rule::new(
    "lazy-case",
    "case binds a pattern's variables to the fields still suspended, and evaluates none of them.",
);
pub(super) const LAZY_SEL: Rule = Rule::new(
    "lazy-sel",
    "sel evaluates the one field that it selects, and only when it is needed.",
);
pub(super) const LAZY_BODY: Rule = Rule::new(
    "lazy-body",
    "A function's body is neither checked nor evaluated until it is called.",
);
pub(super) const ONE_BRANCH: Rule =
    Rule::new("one-branch", "if and case evaluate only the branch that they choose.");
pub(super) const FIRST_MATCH: Rule = Rule::new(
    "first-match",
    "case takes its branches in order, and does not look past the first that matches.",
);

pub(super) const SHARED_VAL: Rule = Rule::new(
    "shared-val",
    "A val is evaluated at most once. Otherwise this program takes exponential time.",
);
pub(super) const SHARED_ARGUMENTS: Rule = Rule::new(
    "shared-arguments",
    "An argument is evaluated at most once, whatever its value. Otherwise this program takes \
     exponential time.",
);
pub(super) const SHARED_FIELDS: Rule = Rule::new(
    "shared-fields",
    "A field is evaluated at most once. Otherwise this program takes exponential time.",
);
pub(super) const SHARED_PATTERN_VARIABLES: Rule = Rule::new(
    "shared-pattern-variables",
    "A pattern variable shares the field's own suspension, so the field is evaluated at most once. \
     Otherwise this program takes exponential time.",
);
pub(super) const SHARED_WHEN_PASSED: Rule = Rule::new(
    "shared-when-passed",
    "Passing a variable on shares its suspension. With a copy, this program takes exponential time.",
);
pub(super) const SUBJECT_ONCE: Rule = Rule::new(
    "subject-once",
    "case evaluates its expression once, for all its branches. Otherwise this program takes \
     exponential time.",
);

pub(super) const SCOPE: Rule = Rule::new(
    "scope",
    "Scope is lexical: an expression keeps the variables and classes of the place where it is \
     written. def sees its own name and val does not; of two equal parameters the last wins.",
);
pub(super) const DEPTH: Rule = Rule::new(
    "depth",
    "The course's cases recurse up to 200 calls deep. Give the interpreter enough stack for that.",
);
pub(super) const UNDEFINED: Rule =
    Rule::new("undefined", "Evaluating an unknown variable or class is an UndefinedSymbol error.");
pub(super) const CLASS_IDENTITY: Rule = Rule::new(
    "class-identity",
    "Each declaration is a class of its own, so a pattern does not match an object of another class \
     of the same name.",
);
pub(super) const CONSTRUCTOR_ARITY: Rule = Rule::new(
    "constructor-arity",
    "A construction needs exactly one argument for each field, or it is a ClassArityMismatch.",
);
pub(super) const PATTERN_CHECKS: Rule = Rule::new(
    "pattern-checks",
    "Each branch that is reached looks its class up and checks the number of variables against the \
     fields, whether or not the object is of that class.",
);
pub(super) const CASE_NEEDS_OBJECT: Rule = Rule::new(
    "case-needs-object",
    "case on what is no object is a MatchError at once, even where a catch-all branch follows.",
);
pub(super) const CASE: Rule = Rule::new(
    "case",
    "case binds the fields, in order, in the first branch of the object's class, or the object in a \
     catch-all branch. Without such a branch it is a MatchError.",
);
pub(super) const SEL: Rule = Rule::new(
    "sel",
    "sel finds a field by the object's own class, also after shadowing and outside the class's \
     scope. A missing field is a FieldError, and a non-object a SelError.",
);
pub(super) const CALLS: Rule = Rule::new(
    "calls",
    "A call evaluates the function and checks that it is one (AppError) of exactly that many \
     arguments (FunArityMismatch), before it evaluates any of them.",
);
pub(super) const FUNCTIONS: Rule = Rule::new(
    "functions",
    "A function binds its parameters to the arguments in order. Built-ins and classes are functions \
     too, and can be passed as values.",
);
pub(super) const STRICT_BUILT_INS: Rule = Rule::new(
    "strict-built-ins",
    "A built-in, cons included, checks the number of its arguments, evaluates them all from left to \
     right, and then checks their types.",
);
pub(super) const TYPES: Rule = Rule::new(
    "types",
    "A built-in that gets a wrong value raises a TypeError: car and cdr need a cell, cons a list as \
     its second argument, and arithmetic two integers (+ also two strings).",
);
pub(super) const TRUTH: Rule =
    Rule::new("truth", "if takes the integer 0 for false, and every other value for true.");
pub(super) const DIVISION: Rule =
    Rule::new("division", "/ truncates toward zero, and a zero divisor is a DivisionByZero error.");
pub(super) const ARITHMETIC: Rule =
    Rule::new("arithmetic", "+, - and * work on two integers, and + also joins two strings.");
pub(super) const EQUALITY: Rule = Rule::new(
    "equality",
    "= gives 1 or 0. It compares by structure, and values of different kinds differ.",
);
pub(super) const LISTS: Rule = Rule::new(
    "lists",
    "cons, car and cdr make and open lists, which print as (1 2 3). null? gives 1 for the empty list \
     and 0 for any other value.",
);
pub(super) const LITERALS: Rule = Rule::new(
    "literals",
    "quote gives its operand as data, unevaluated. Strings and symbols print bare, and lists as \
     (1 2 3) or ().",
);
pub(super) const READING: Rule = Rule::new(
    "reading",
    "An unclosed bracket, a closing one where the program should start, and a malformed number are \
     each a ParseError. Surplus closing brackets are ignored.",
);
pub(super) const NAMES: Rule = Rule::new(
    "names",
    "A class name starts with an upper-case letter, and a variable, parameter or field with a \
     lower-case one. Anything else is a SyntaxError.",
);
pub(super) const SHAPES: Rule = Rule::new(
    "shapes",
    "A form or a case branch of the wrong shape, or a class with a repeated field, is a SyntaxError \
     once reached.",
);
