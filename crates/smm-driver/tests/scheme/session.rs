//! Sessions that go on from one text to the next.

use smm_driver::{Capture, Session, Source, Strategy, View};

use crate::support::{options, transcript, with};

/// Enters each text in turn, and compares what it gives. `:peek NAME` peeks.
#[track_caller]
fn check_in(session: &mut Session, dialogue: &[(&str, &str)]) {
    for (text, expected) in dialogue {
        let actual = match text.strip_prefix(":peek ") {
            Some(name) => session.peek(name).unwrap_or_else(|| "no such name".to_owned()),
            None => {
                let mut console = Capture::default();
                let result = session.run(&Source::text("typed", *text), &mut console);
                transcript(&console, result)
            }
        };
        assert_eq!(actual, *expected, "for {text}");
    }
}

#[track_caller]
fn check(dialogue: &[(&str, &str)]) {
    for optimize in [true, false] {
        let options = with(|it| (it.optimize, it.limits.steps) = (optimize, Some(100_000)));
        check_in(&mut Session::new(options), dialogue);
    }
}

#[test]
fn what_was_written_earlier_keeps_its_meaning() {
    check(&[
        ("(def x 1) (def (f) x)", ""),
        ("(def y x) (def x 2)", ""),
        ("(list (f) y x)", "(1 1 2)"),
    ]);
}

#[test]
fn a_later_declaration_takes_the_place_of_a_provisional_name() {
    check(&[
        ("(def (f) (list (gcd 4 6) (trim \" a \") (map last '((1 2)))))", ""),
        ("(f)", "(2 a (2))"),
        ("(def (gcd a b) 'mine) (def (trim s) 'too)", ""),
        ("(f)", "(mine too (2))"),
        ("(def last car)", ""),
        ("(def (gcd a b) 'again)", ""),
        ("(f)", "(mine too (1))"),
        ("(def (g) (shift 1 'a))", ""),
        ("(g)", "TypeError: shift needs two integers, but got 1 and the symbol a"),
    ]);
}

#[test]
fn a_declaration_may_mention_what_is_declared_later() {
    check(&[
        ("(def (ev? n) (if n (od? (- n 1)) 'yes))", ""),
        ("(ev? 0)", "yes"),
        ("(ev? 1)", "UndefinedSymbol: undefined: od?"),
        ("(def (od? n) (if n (ev? (- n 1)) 'no))", ""),
        ("(ev? 7)", "no"),
        ("(def (od? n) 'again)", ""),
        ("(ev? 7)", "no"),
    ]);
}

#[test]
fn a_value_that_failed_for_want_of_a_name_works_once_that_is_declared() {
    check(&[
        ("(def total (+ (do (println 'once) 1) later))", ""),
        ("total", "once\nUndefinedSymbol: undefined: later"),
        ("total", "UndefinedSymbol: undefined: later"),
        ("(def later 2)", ""),
        ("total", "3"),
    ]);
}

#[test]
fn a_class_may_be_declared_later_too() {
    check(&[
        ("(class (Old)) (def (swap p) (case p ((Old) 0) ((Pair a b) (Pair b a)) (other 1)))", ""),
        ("(def (short p) (case p ((Pair a) a)))", ""),
        ("(swap (Old))", "0"),
        ("(class (Pair x y)) (class (New))", ""),
        ("(list (swap (Pair 1 (+ 1 1))) (swap (New)))", "((Pair 2 1) 1)"),
        ("(swap 3)", "MatchError: match error on: p"),
        ("(short (New))", "ClassArityMismatch: wrong arity for class Pair"),
    ]);
}

#[test]
fn a_rebound_form_stays_rebound() {
    check(&[("(def (and a b) (+ a b))", ""), ("(and 0 5)", "5")]);
}

#[test]
fn failures_leave_the_session_as_it_was() {
    check(&[
        ("(def bad (/ 1 0)) (def slow (length (range 0 120000)))", ""),
        ("bad", "DivisionByZero: division by zero"),
        ("bad", "DivisionByZero: division by zero"),
        ("(def bad 1) (val X 1 2)", "SyntaxError: malformed parameter: X"),
        ("(lcons 1 bad)", "DivisionByZero: division by zero"),
        ("slow", "LimitExceeded: the limit of 100000 steps was reached"),
        ("(print 2)", "2"),
        ("3", "3"),
    ]);
}

#[test]
fn peeking_evaluates_nothing() {
    check(&[
        ("(class (P x y)) (def n (+ 1 2)) (def xs (map abs (from -2))) (def p (P n (* 2 3)))", ""),
        (":peek n", "_"),
        (":peek xs", "_"),
        ("(nth 2 xs)", "0"),
        (":peek xs", "(_ _ 0 . _)"),
        ("(sel p x)", "3"),
        (":peek p", "(P 3 _)"),
        (":peek n", "3"),
        (":peek nil", "()"),
        (":peek map", "<function>"),
        (":peek P", "<function>"),
        (":peek m", "no such name"),
    ]);
}

#[test]
fn a_new_strategy_holds_for_earlier_declarations() {
    let mut session = Session::new(options());
    check_in(&mut session, &[("(def (f) (val x (print 0) (do x x 1))) (f)", "0\n1")]);
    session.set_strategy(Strategy::Name);
    check_in(&mut session, &[("(f)", "00\n1")]);
}

#[test]
fn names_are_those_declared_and_those_provided() {
    let mut session = Session::new(options());
    check_in(&mut session, &[("(def mine 1) (class (Mine)) (def (map) 2)", "")]);
    let names = session.names();
    let from_m: Vec<_> = names.iter().filter(|name| name.starts_with(['m', 'M'])).collect();
    assert_eq!(from_m, ["Mine", "map", "match", "max", "member?", "min", "mine", "mod"]);
}

#[test]
fn a_value_is_evaluated_only_as_far_as_it_is_forced() {
    let (mut session, mut console) = (Session::new(options()), Capture::default());
    assert!(session.eval("(class (P x y))", &mut console).unwrap().is_none());
    let pair = session.eval("1 (P (car '(a)) (/ 1 0))", &mut console).unwrap().unwrap();
    let View::Object { class, fields } = session.view(&pair) else { panic!("not an object") };
    let [(label, x), (_, y)] = &fields[..] else { panic!("not two fields") };
    assert_eq!((class.as_str(), label.as_str()), ("P", "x"));
    assert!(matches!(session.view(x), View::Suspended));

    let x = session.force(x, &mut console).unwrap();
    assert!(matches!(session.view(&x), View::Symbol(name) if name == "a"));
    let error = session.force(y, &mut console).unwrap_err();
    let place = error.report().unwrap().place().unwrap();
    assert_eq!((place.line, place.column), (1, 17));
    assert_eq!((session.preview(&pair).as_str(), console.output.as_str()), ("(P a _)", ""));
}

#[test]
#[should_panic(expected = "another session")]
fn a_value_means_nothing_to_another_session() {
    let value = Session::new(options()).eval("'(1)", &mut Capture::default()).unwrap().unwrap();
    Session::new(options()).view(&value);
}

#[test]
fn a_session_can_move_to_another_thread() {
    let mut session = Session::new(options());
    std::thread::spawn(move || check_in(&mut session, &[("1", "1")])).join().unwrap();
}
