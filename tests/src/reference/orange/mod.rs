//! Orange. Both notations are read into Haskell terms, which serve as programs and as values:
//! equality is then derived, and printing is Haskell's `Show`.

mod mistake;
mod read;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use dashu_int::IBig;
pub use mistake::Mistake;

use super::datum::parse_error;
use super::{Fuel, OutOfFuel, Reading, Run, Stop, with_deep_stack, wrap};

/// How to run a program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings<'s> {
    /// As `--course`.
    pub course: bool,
    /// What to get wrong.
    pub mistakes: &'s [Mistake],
    /// How to differ from smm where the course allows it.
    pub reading: Option<Reading>,
}

#[derive(Clone, Debug, PartialEq)]
enum Term {
    Int(IBig),
    Text(String),
    List(Rc<[Term]>),
    Tuple(Rc<[Term]>),
    Apply(Rc<str>, Rc<[Term]>, Place),
}

/// Where a term was written, which equality ignores.
#[derive(Clone, Debug, Default)]
struct Place(Option<Range<usize>>);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

fn apply(name: &str, parts: impl Into<Rc<[Term]>>) -> Term {
    Term::Apply(name.into(), parts.into(), Place::default())
}

impl Term {
    /// The constructor, if any, and the parts.
    fn split(&self) -> (&str, &[Term]) {
        match self {
            Self::Apply(name, parts, _) => (name, parts),
            Self::List(parts) | Self::Tuple(parts) => ("", parts),
            Self::Int(_) | Self::Text(_) => ("", &[]),
        }
    }

    /// With every integer in it wrapped at 64 bits.
    fn wrapped(&self) -> Self {
        let all = |parts: &[Self]| parts.iter().map(Self::wrapped).collect();
        match self {
            Self::Int(number) => Self::Int(wrap(number.clone(), 64)),
            Self::List(items) => Self::List(all(items)),
            Self::Apply(name, parts, place) => Self::Apply(name.clone(), all(parts), place.clone()),
            Self::Text(_) | Self::Tuple(_) => self.clone(),
        }
    }

    /// Shared parts make a value larger than the work that built it.
    fn pay(&self, fuel: &Fuel) -> Result<(), Stop> {
        fuel.burn(1)?;
        self.split().1.iter().try_for_each(|part| part.pay(fuel))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined =
            |items: &[Term]| items.iter().map(Term::to_string).collect::<Vec<_>>().join(",");
        match self {
            Self::Int(number) if *number < IBig::ZERO => write!(f, "({number})"),
            Self::Int(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::List(items) => write!(f, "[{}]", joined(items)),
            Self::Tuple(items) => write!(f, "({})", joined(items)),
            Self::Apply(name, parts, _) => {
                f.write_str(name)?;
                parts.iter().try_for_each(|part| match part {
                    Self::Apply(_, inner, _) if !inner.is_empty() => write!(f, " ({part})"),
                    _ => write!(f, " {part}"),
                })
            }
        }
    }
}

/// Runs a program.
pub fn run(text: &str, settings: Settings<'_>) -> Result<Run, OutOfFuel> {
    with_deep_stack(|| {
        let mut output = String::new();
        let result = Interpreter { settings, fuel: Fuel::full() }.program(text, &mut output);
        Run::ending(output, result)
    })
}

type Env = BTreeMap<String, Term>;

struct Interpreter<'s> {
    settings: Settings<'s>,
    fuel: Fuel,
}

impl Interpreter<'_> {
    fn errs(&self, mistake: Mistake) -> bool {
        self.settings.mistakes.contains(&mistake)
    }

    fn program(&self, text: &str, output: &mut String) -> Result<(), Stop> {
        let mut first_error = Ok(());
        for expr in read::program(text)? {
            let expr = if self.settings.course { expr.wrapped() } else { expr };
            let result = match self.eval(&expr, &Env::new()) {
                Err(Stop::Failed(failure)) => {
                    let result = apply("Error", [Term::Text(failure.kind.into())]);
                    first_error = first_error.and(Err(Stop::Failed(failure)));
                    result
                }
                other => other?,
            };
            result.pay(&self.fuel)?;
            *output += &format!("{result}\n");
        }
        first_error
    }

    fn eval(&self, expr: &Term, env: &Env) -> Result<Term, Stop> {
        self.fuel.burn(1)?;
        let Term::Apply(name, parts, Place(place)) = expr else { return Err(parse_error()) };
        let error = |kind| Stop::kind(kind).at(place.clone());
        let eval = |expr| self.eval(expr, env);
        match (&**name, &**parts) {
            ("Literal", [value]) => self.literal(value, true).ok_or_else(|| error("Literal")),
            ("Plus", [a, b]) => self.arithmetic([a, b], env, |a, b| a + b, error("Plus")),
            ("Times", [a, b]) => self.arithmetic([a, b], env, |a, b| a * b, error("Times")),
            ("Equal", [a, b]) => {
                if self.errs(Mistake::EqualSwallowsErrors) && eval(a).and(eval(b)).is_err() {
                    return Ok(apply("F", []));
                }
                let (a, b) = (eval(a)?, eval(b)?);
                a.pay(&self.fuel)?;
                Ok(apply(if a == b { "T" } else { "F" }, []))
            }
            ("Cons", [a, b]) => {
                if self.errs(Mistake::ConsRightToLeft) {
                    eval(b)?;
                }
                Ok(apply("Pair", [eval(a)?, eval(b)?]))
            }
            ("First", [pair]) => part(&eval(pair)?, 0).ok_or_else(|| error("First")),
            ("Rest", [pair]) => part(&eval(pair)?, 1).ok_or_else(|| error("Rest")),
            ("If", [test, then, otherwise]) => {
                let test = eval(test)?;
                if self.errs(Mistake::BothBranches) {
                    eval(then).and(eval(otherwise))?;
                }
                let holds = match test.split().0 {
                    name if self.errs(Mistake::OnlyTIsTrue) => name == "T",
                    name => name != "F",
                };
                eval(if holds { then } else { otherwise })
            }
            ("Var", [Term::Text(name)]) => env.get(name).cloned().ok_or_else(|| error("Var")),
            ("Lambda", [names, body]) => {
                self.close(names, body, env).ok_or_else(|| error("Lambda"))
            }
            ("App", [callee, Term::List(arguments)]) => {
                self.call(&eval(callee)?, arguments, env, error("App"))
            }
            _ => Err(parse_error()),
        }
    }

    fn literal(&self, value: &Term, outermost: bool) -> Option<Term> {
        match value.split() {
            ("Pair", [a, b]) => {
                Some(apply("Pair", [self.literal(a, false)?, self.literal(b, false)?]))
            }
            ("Closure" | "Error", _) if outermost || !self.errs(Mistake::ShallowLiteralCheck) => {
                None
            }
            _ => Some(value.clone()),
        }
    }

    fn arithmetic(
        &self,
        [a, b]: [&Term; 2],
        env: &Env,
        operation: fn(&IBig, &IBig) -> IBig,
        error: Stop,
    ) -> Result<Term, Stop> {
        let a = self.eval(a, env)?;
        if self.errs(Mistake::EarlyTypeCheck) && a.split().0 != "Num" {
            return Err(error);
        }
        let b = self.eval(b, env)?;
        let (("Num", [Term::Int(a)]), ("Num", [Term::Int(b)])) = (a.split(), b.split()) else {
            return Err(error);
        };
        let exact = operation(a, b);
        self.fuel.pay_for(&exact)?;
        Ok(apply("Num", [Term::Int(if self.settings.course { wrap(exact, 64) } else { exact })]))
    }

    fn close(&self, names: &Term, body: &Term, env: &Env) -> Option<Term> {
        let list = names.split().1;
        let repeated = match self.errs(Mistake::NeighbouringParameters) {
            true => list.windows(2).any(|pair| pair[0] == pair[1]),
            false => (0..list.len()).any(|index| list[..index].contains(&list[index])),
        };
        let bindings = env
            .iter()
            .map(|(name, value)| Term::Tuple([Term::Text(name.clone()), value.clone()].into()));
        let env = apply("fromList", [Term::List(bindings.collect())]);
        (!repeated).then(|| apply("Closure", [names.clone(), env, body.clone()]))
    }

    fn call(
        &self,
        callee: &Term,
        arguments: &[Term],
        env: &Env,
        error: Stop,
    ) -> Result<Term, Stop> {
        let evaluate =
            |env| arguments.iter().map(|a| self.eval(a, env)).collect::<Result<Vec<_>, _>>();
        let ("Closure", [Term::List(names), captured, body]) = callee.split() else {
            if self.errs(Mistake::ArgumentsFirst) {
                evaluate(env)?;
            }
            return Err(error);
        };
        let mut home = Env::new();
        for binding in captured.split().1.iter().flat_map(|list| list.split().1) {
            if let [Term::Text(name), value] = binding.split().1 {
                home.insert(name.clone(), value.clone());
            }
        }
        let mut outer =
            if self.errs(Mistake::ArgumentsInClosure) { home.clone() } else { env.clone() };
        if names.len() != arguments.len() && !self.errs(Mistake::UncountedArguments) {
            if self.settings.reading == Some(Reading::Wide) {
                evaluate(&outer)?;
            }
            return Err(error);
        }
        let mut inner = if self.errs(Mistake::DynamicScope) { env.clone() } else { home };
        for (name, argument) in names.iter().zip(arguments) {
            let (Term::Text(name), value) = (name, self.eval(argument, &outer)?) else {
                return Err(parse_error());
            };
            if self.errs(Mistake::SequentialArguments) {
                outer.insert(name.clone(), value.clone());
            }
            if !(self.errs(Mistake::ClosureHidesParameters) && inner.contains_key(name)) {
                inner.insert(name.clone(), value);
            }
        }
        self.eval(body, &inner)
    }
}

fn part(pair: &Term, index: usize) -> Option<Term> {
    let ("Pair", parts) = pair.split() else { return None };
    parts.get(index).cloned()
}
