//! The handout as an evaluator. Like the starter code, it works on S-expressions.

mod built_ins;
mod classes;
mod eval;
mod scopes;
mod suspensions;

use std::collections::HashMap;
use std::rc::Rc;

use smm_diagnostics::FileId;
use smm_parser::scheme::{self as syntax, Dialect, Reading, Sexp};

use super::form;
use super::rules::{LAZY_ERRORS, RESULTS};
use crate::handout::{Fuel, Latitude, Rule, Rules, Study, Unfit};
use scopes::{Binding, BindingId, Scope};
use suspensions::{Suspension, SuspensionId};

/// Without sharing, this many steps are surely more than a timeout allows.
const EXPONENTIAL: u64 = 1_000_000;

#[derive(Clone)]
enum Value<'t> {
    Int(i32),
    Text(String),
    Symbol(&'t str),
    Nil,
    Cell(Rc<[Value<'t>; 2]>),
    BuiltIn(&'t str),
    Function { parameters: &'t [Sexp], body: &'t Sexp, scope: Scope },
    Object { class: BindingId, fields: Rc<[SuspensionId]> },
}

impl Value<'_> {
    /// Whether it neither is nor holds an object or a function.
    fn is_data(&self) -> bool {
        match self {
            Self::Int(_) | Self::Text(_) | Self::Symbol(_) | Self::Nil => true,
            Self::Cell(parts) => parts.iter().all(Self::is_data),
            Self::BuiltIn(_) | Self::Function { .. } | Self::Object { .. } => false,
        }
    }
}

/// Why an evaluation gave no value.
#[derive(Clone, Copy, PartialEq)]
enum Stop {
    /// An error of a kind that may be asked.
    Error(&'static str),
    /// An error of which the handout gives no kind.
    AnyFailure,
    Unfit(Unfit),
}

type Evaluation<'t> = Result<Value<'t>, Stop>;

fn left_open<T>(reason: &'static str) -> Result<T, Stop> {
    Err(Stop::Unfit(Unfit::LeftOpen(reason)))
}

struct Model<'t> {
    reading: &'t Reading<'t>,
    shares_defs: bool,
    fuel: Fuel,
    bindings: Vec<Binding<'t>>,
    /// For each name, where it has been declared so far, and the rule on that declaration's scope.
    declarations: HashMap<&'t str, Vec<(u32, Rule)>>,
    suspensions: Vec<Suspension<'t>>,
    /// How often a suspension has been asked for its value.
    demands: usize,
    /// The steps that the run would have taken if nothing were shared.
    unshared_steps: u64,
    relies_on: Rules,
    /// The rules of sharing that saved work, which matter only if they saved very much.
    saved_by: Rules,
    met_malformed_form: bool,
}

pub(super) fn study(program: &str) -> Result<Study, Unfit> {
    let reading = syntax::read(FileId::default(), program, Dialect::Standard);
    let is_unreadable = reading.diagnostics().iter().any(|it| it.is_error());
    match reading.forms() {
        _ if is_unreadable => Ok(Study { latitude: Latitude::AnyFailure, ..Study::default() }),
        [form] => match Model::new(&reading, false).study(form, program) {
            Err(Unfit::Beyond) if Model::new(&reading, true).study(form, program).is_ok() => {
                Err(Unfit::LeftOpen("the handout does not say whether def is shared"))
            }
            outcome => outcome,
        },
        _ => Err(Unfit::Beyond),
    }
}

impl<'t> Model<'t> {
    fn new(reading: &'t Reading<'t>, shares_defs: bool) -> Self {
        Self {
            reading,
            shares_defs,
            fuel: Fuel::default(),
            bindings: Vec::new(),
            declarations: HashMap::new(),
            suspensions: Vec::new(),
            demands: 0,
            unshared_steps: 0,
            relies_on: Rules::new(),
            saved_by: Rules::new(),
            met_malformed_form: false,
        }
    }

    fn study(mut self, form: &'t Sexp, program: &str) -> Result<Study, Unfit> {
        let result = self.eval(form, Scope::default());
        let latitude = match &result {
            Err(Stop::Unfit(unfit)) => return Err(*unfit),
            Err(Stop::AnyFailure) => Latitude::AnyFailure,
            Err(Stop::Error(_)) | Ok(Value::Int(_)) => Latitude::None,
            Ok(value) if value.is_data() => {
                self.rely_on(RESULTS);
                Latitude::None
            }
            Ok(_) => {
                let reason = "the handout does not say how an object or a function is printed";
                return Err(Unfit::LeftOpen(reason));
            }
        };
        let is_malformed =
            syntax::parse(FileId::default(), program, Dialect::Standard).has_errors();
        if is_malformed && !self.met_malformed_form {
            return Err(Unfit::LeftOpen(
                "the handout does not say when a malformed form is reported",
            ));
        }
        if !matches!(result, Err(Stop::Error("UndefinedSymbol")))
            && form::parse(program).is_some_and(|tree| !tree.free_names().is_empty())
        {
            self.rely_on(LAZY_ERRORS);
        }
        self.rely_on_laziness();
        let needs_sharing = self.unshared_steps > EXPONENTIAL;
        if needs_sharing {
            self.relies_on.append(&mut self.saved_by);
        }
        Ok(Study { relies_on: self.relies_on, latitude, needs_sharing })
    }

    fn rely_on(&mut self, rule: Rule) {
        self.relies_on.insert(rule);
    }

    /// Fails as `rule` says.
    fn fail<T>(&mut self, rule: Rule, stop: Stop) -> Result<T, Stop> {
        self.rely_on(rule);
        Err(stop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_handout_leaves_open_is_not_asked() {
        let programs = [
            ("(class (Box v) (val make Box (sel (make 1) v)))", "constructor"),
            ("(class (Box v) (Box 1))", "result"),
            ("(cons car nil)", "printed"),
            ("(class (Box v) (= (Box 1) 1))", "compared"),
            ("(= (cons car nil) nil)", "compared"),
            ("(class (Pair x x) 1)", "repeated"),
            ("((lambda (x x) x) 1 2)", "repeated"),
            ("(sel (class (Box v) (Box 1)) v)", "outside"),
            ("(val get (lambda (b) (sel b v)) (class (Box v) (get (Box 1))))", "outside"),
            ("(class (Box v) (val b (Box 1) (class (Box v) (case b (x 1)))))", "outside"),
            ("(null? 1 2)", "null?"),
            ("(* 65536 65536)", "wide"),
            ("(if 1 2 (val X 1 1))", "malformed"),
            ("(def go (lambda (n) (if n (def x (go (- n 1)) (* x x)) 1)) (go 30))", "def"),
        ];
        for (program, word) in programs {
            let Err(Unfit::LeftOpen(reason)) = study(program) else { panic!("{program}") };
            assert!(reason.contains(word), "{program}: {reason}");
        }
    }

    #[test]
    fn some_errors_have_no_kind() {
        let latitude = |program| study(program).unwrap().latitude;
        for program in ["(if 1 2)", "(cons 1 2)", "(car)", "()", "(/ 1 0)", "(+ (1 2) x)", "(+ 1"] {
            assert_eq!(latitude(program), Latitude::AnyFailure, "{program}");
        }
        for program in ["x", "(+ x y)", "(1 2)", "(sel 1 v)", "(val X 1 1)"] {
            assert_eq!(latitude(program), Latitude::None, "{program}");
        }
    }
}
