//! L1++.

mod mistake;
mod syntax;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use dashu_int::IBig;
pub use mistake::Mistake;

use super::{Fuel, OutOfFuel, Reading, Run, Stop, end_line, with_deep_stack, wrap};
use syntax::{Expr, Form};

/// How to run a program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings<'s> {
    /// As `--course`.
    pub course: bool,
    /// What to get wrong.
    pub mistakes: &'s [Mistake],
    /// How to differ from smm where published interpreters differ.
    pub reading: Option<Reading>,
}

/// Runs a program.
pub fn run(text: &str, settings: Settings<'_>) -> Result<Run, OutOfFuel> {
    with_deep_stack(|| {
        let mut interpreter = Interpreter { settings, fuel: Fuel::full(), output: String::new() };
        let result = interpreter.program(text);
        Run::ending(interpreter.output, result)
    })
}

#[derive(Clone)]
enum Value<'p> {
    Int(IBig),
    Text(&'p str),
    Bool(bool),
    Nil,
    Box(Rc<RefCell<Value<'p>>>),
    Cell(Rc<[RefCell<Part<'p>>; 2]>),
    /// The parameters still awaited, the body and its scope.
    Function(&'p [String], &'p Expr, Rc<Scope<'p>>),
}

#[derive(Clone)]
enum Part<'p> {
    Waiting(&'p Expr, Rc<Scope<'p>>),
    Running,
    Stored(Value<'p>),
}

#[derive(Default)]
struct Scope<'p> {
    bindings: RefCell<HashMap<&'p str, Value<'p>>>,
    outer: Option<Rc<Scope<'p>>>,
}

impl<'p> Scope<'p> {
    fn inner(self: &Rc<Self>) -> Rc<Self> {
        Rc::new(Self { bindings: RefCell::default(), outer: Some(self.clone()) })
    }

    fn bind(&self, name: &'p str, value: Value<'p>) {
        self.bindings.borrow_mut().insert(name, value);
    }

    fn get(&self, name: &str) -> Option<Value<'p>> {
        self.bindings.borrow().get(name).cloned().or_else(|| self.outer.as_ref()?.get(name))
    }
}

type Evaluation<'p> = Result<Value<'p>, Stop>;

struct Interpreter<'s> {
    settings: Settings<'s>,
    fuel: Fuel,
    output: String,
}

fn failure(kind: &'static str, expr: &Expr) -> Stop {
    Stop::kind(kind).at(expr.place.clone())
}

fn cell<'p>(parts: [Part<'p>; 2]) -> Value<'p> {
    Value::Cell(Rc::new(parts.map(RefCell::new)))
}

impl Interpreter<'_> {
    fn errs(&self, mistake: Mistake) -> bool {
        self.settings.mistakes.contains(&mistake)
    }

    fn program(&mut self, text: &str) -> Result<(), Stop> {
        for phrase in &syntax::read(text)? {
            let value = self.eval(phrase, &Rc::default())?;
            end_line(&mut self.output);
            self.output += &(self.show(&value, &mut Vec::new())? + "\n");
        }
        Ok(())
    }

    fn eval<'p>(&mut self, expr: &'p Expr, scope: &Rc<Scope<'p>>) -> Evaluation<'p> {
        self.fuel.burn(1)?;
        match &expr.form {
            Form::Int(number) => self.number(number.clone()),
            Form::Text(text) => Ok(Value::Text(text)),
            Form::Bool(truth) => Ok(Value::Bool(*truth)),
            Form::Nil => Ok(Value::Nil),
            Form::Name(name) => scope.get(name).ok_or_else(|| {
                Stop::saying("UndefinedSymbol", format!("undefined: {name}")).at(expr.place.clone())
            }),
            Form::Lets(lets, rest) => {
                let mut scope = scope.inner();
                for (name, right) in lets {
                    if scope.bindings.borrow().contains_key(name.as_str()) {
                        scope = scope.inner();
                    }
                    scope.bind(name, self.eval(right, &scope)?);
                }
                self.eval(rest, &scope)
            }
            Form::Prefix(operator, operand) => {
                let operand = self.eval(operand, scope)?;
                self.prefix(expr, operator, operand)
            }
            Form::Infix(operator, operands) => self.infix(expr, operator, operands, scope),
            Form::Call(parts) => self.call(expr, parts, scope),
            Form::Function(names, body) => Ok(Value::Function(names, body, scope.clone())),
            Form::If(parts) => {
                let [test, then, otherwise] = &**parts;
                let chosen = if self.holds(expr, test, scope)? { then } else { otherwise };
                self.eval(chosen, scope)
            }
            Form::While(parts) => {
                let [test, body] = &**parts;
                while self.holds(expr, test, scope)? {
                    self.eval(body, scope)?;
                }
                Ok(Value::Bool(true))
            }
            Form::Match(names, parts) => self.open(expr, names, parts, scope),
        }
    }

    fn number<'p>(&self, exact: IBig) -> Evaluation<'p> {
        self.fuel.pay_for(&exact)?;
        Ok(Value::Int(if self.settings.course { wrap(exact, 32) } else { exact }))
    }

    fn holds<'p>(
        &mut self,
        whole: &Expr,
        test: &'p Expr,
        scope: &Rc<Scope<'p>>,
    ) -> Result<bool, Stop> {
        match self.eval(test, scope)? {
            Value::Bool(truth) => Ok(truth),
            _ => Err(failure("TypeError", whole)),
        }
    }

    fn prefix<'p>(&mut self, whole: &Expr, operator: &str, operand: Value<'p>) -> Evaluation<'p> {
        match (operator, operand) {
            ("-", Value::Int(number)) => self.number(-number),
            ("~", Value::Bool(truth)) => Ok(Value::Bool(!truth)),
            ("!", Value::Box(contents)) => Ok(contents.borrow().clone()),
            ("box", value) => Ok(Value::Box(Rc::new(RefCell::new(value)))),
            ("print" | "println", value) => {
                self.output += &self.show(&value, &mut Vec::new())?;
                self.output += if operator == "print" { "" } else { "\n" };
                Ok(match self.settings.reading {
                    None => Value::Bool(true),
                    Some(Reading::Narrow) => Value::Nil,
                    Some(Reading::Wide) => value,
                })
            }
            _ => Err(failure("TypeError", whole)),
        }
    }

    fn infix<'p>(
        &mut self,
        whole: &Expr,
        operator: &str,
        [left, right]: &'p [Expr; 2],
        scope: &Rc<Scope<'p>>,
    ) -> Evaluation<'p> {
        use Value::{Bool, Int, Text};
        if operator == ":?" || (operator == "::" && self.errs(Mistake::LazyCons)) {
            let mut part = |expr, eager| match self.errs(eager) {
                true => self.eval(expr, scope).map(Part::Stored),
                false => Ok(Part::Waiting(expr, scope.clone())),
            };
            return Ok(cell([part(left, Mistake::EagerHead)?, part(right, Mistake::EagerTail)?]));
        }
        let left = self.eval(left, scope)?;
        let left_fits = match operator {
            ";" | "::" => true,
            ":=" => matches!(left, Value::Box(_)),
            "&&" | "||" => matches!(left, Bool(_)),
            "==" | "~=" => matches!(left, Int(_) | Bool(_) | Text(_)),
            _ => matches!(left, Int(_)),
        };
        if !left_fits {
            return Err(failure("TypeError", whole));
        }
        let equality = |equal: bool| Ok(Bool(equal == (operator == "==")));
        match (operator, left, self.eval(right, scope)?) {
            (";", _, value) => Ok(value),
            ("::", head, tail) => Ok(cell([head, tail].map(Part::Stored))),
            (":=", Value::Box(contents), value) => {
                contents.replace(value.clone());
                Ok(value)
            }
            ("&&", Bool(a), Bool(b)) => Ok(Bool(a && b)),
            ("||", Bool(a), Bool(b)) => Ok(Bool(a || b)),
            ("==" | "~=", Int(a), Int(b)) => equality(a == b),
            ("==" | "~=", Bool(a), Bool(b)) => equality(a == b),
            ("==" | "~=", Text(a), Text(b)) => equality(a == b),
            ("<", Int(a), Int(b)) => Ok(Bool(a < b)),
            ("<=", Int(a), Int(b)) => Ok(Bool(a <= b)),
            (">", Int(a), Int(b)) => Ok(Bool(a > b)),
            (">=", Int(a), Int(b)) => Ok(Bool(a >= b)),
            ("+", Int(a), Int(b)) => self.number(a + b),
            ("-", Int(a), Int(b)) => self.number(a - b),
            ("*", Int(a), Int(b)) => self.number(a * b),
            ("/", Int(_), Int(b)) if b.is_zero() => Err(failure("DivisionByZero", whole)),
            ("/", Int(a), Int(b)) => self.number(a / b),
            _ => Err(failure("TypeError", whole)),
        }
    }

    fn call<'p>(
        &mut self,
        whole: &Expr,
        [callee, argument]: &'p [Expr; 2],
        scope: &Rc<Scope<'p>>,
    ) -> Evaluation<'p> {
        let Value::Function([name, awaited @ ..], body, home) = self.eval(callee, scope)? else {
            return Err(failure("AppError", whole));
        };
        let inner = home.inner();
        inner.bind(name, self.eval(argument, scope)?);
        match awaited {
            [] => self.eval(body, &inner),
            _ => Ok(Value::Function(awaited, body, inner)),
        }
    }

    fn open<'p>(
        &mut self,
        whole: &Expr,
        names: &'p [String; 2],
        [subject, on_nil, on_cons]: &'p [Expr; 3],
        scope: &Rc<Scope<'p>>,
    ) -> Evaluation<'p> {
        if self.errs(Mistake::SubjectTwice) {
            self.eval(subject, scope)?;
        }
        match self.eval(subject, scope)? {
            Value::Nil => self.eval(on_nil, scope),
            Value::Cell(parts) => {
                let [head, mut tail] = self.demand_both(&parts, scope)?;
                if let Value::Cell(next) = tail.clone() {
                    if self.errs(Mistake::LooksAhead) {
                        self.demand_both(&next, scope)?;
                    }
                    if self.errs(Mistake::CopiedTail) {
                        tail = Value::Cell(Rc::new((*next).clone()));
                    }
                }
                let inner = scope.inner();
                inner.bind(&names[0], head);
                inner.bind(&names[1], tail);
                self.eval(on_cons, &inner)
            }
            _ => Err(failure("MatchError", whole)),
        }
    }

    /// The head and the tail, for a `match` in the scope `user`.
    fn demand_both<'p>(
        &mut self,
        [head, tail]: &[RefCell<Part<'p>>; 2],
        user: &Rc<Scope<'p>>,
    ) -> Result<[Value<'p>; 2], Stop> {
        if self.errs(Mistake::TailFirst) {
            let tail = self.demand(tail, user, Mistake::UnsharedTail)?;
            return Ok([self.demand(head, user, Mistake::UnsharedHead)?, tail]);
        }
        let head = self.demand(head, user, Mistake::UnsharedHead)?;
        Ok([head, self.demand(tail, user, Mistake::UnsharedTail)?])
    }

    fn demand<'p>(
        &mut self,
        part: &RefCell<Part<'p>>,
        user: &Rc<Scope<'p>>,
        unshared: Mistake,
    ) -> Evaluation<'p> {
        let before = part.replace(Part::Running);
        let value = match &before {
            Part::Waiting(expr, _) if self.errs(Mistake::ScopeOfMatch) => self.eval(expr, user)?,
            Part::Waiting(expr, scope) => self.eval(expr, scope)?,
            Part::Running => return Err(Stop::kind("InfiniteLoop")),
            Part::Stored(value) => value.clone(),
        };
        part.replace(if self.errs(unshared) { before } else { Part::Stored(value.clone()) });
        Ok(value)
    }

    /// `around` holds the addresses of the boxes and cells that are being shown.
    fn show(&self, value: &Value<'_>, around: &mut Vec<usize>) -> Result<String, Stop> {
        self.fuel.burn(1 + around.len() / 16)?;
        let (name, address, parts) = match value {
            Value::Int(number) => return Ok(number.to_string()),
            Value::Text(text) => return Ok(text.to_string()),
            Value::Bool(truth) => return Ok(truth.to_string()),
            Value::Nil => return Ok("nil".into()),
            Value::Function(awaited, ..) => return Ok(format!("app({})", awaited.join(" "))),
            Value::Box(inside) => ("box", Rc::as_ptr(inside).addr(), vec![inside.borrow().clone()]),
            Value::Cell(cell) => match cell.each_ref().map(|part| part.borrow().clone()) {
                [Part::Stored(head), Part::Stored(tail)] => {
                    ("cons", Rc::as_ptr(cell).addr(), vec![head, tail])
                }
                _ => return Ok("lcons(<unknown>, <unknown>)".into()),
            },
        };
        if around.contains(&address) {
            return Ok("...".into());
        }
        around.push(address);
        let parts: Result<Vec<_>, _> = parts.iter().map(|part| self.show(part, around)).collect();
        around.pop();
        Ok(format!("{name}({})", parts?.join(", ")))
    }
}
