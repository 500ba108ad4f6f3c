//! Scheme--, without `import`.

mod builtins;
mod eval;
mod library;
mod mistake;
mod objects;
mod print;
mod syntax;
mod value;

use std::cell::RefCell;
use std::sync::LazyLock;

pub use mistake::Mistake;
use smm_driver::Strategy;

use super::datum::{self, Datum, Shape};
use super::{Fuel, OutOfFuel, Reading, Run, Stop, end_line, with_deep_stack};
use syntax::{Declaration, Recogniser, TopLevel};
use value::{Env, Sharing, State, Thunk, Value, thunk};

/// How to run a program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings<'s> {
    /// As `--course`.
    pub course: bool,
    /// As `--strategy`.
    pub strategy: Strategy,
    /// The program's standard input.
    pub stdin: &'s str,
    /// What to get wrong.
    pub mistakes: &'s [Mistake],
    /// How to differ from smm where the course allows it.
    pub reading: Option<Reading>,
}

/// The prelude is a Scheme-- program like any other, so this interpreter runs smm's own text of
/// its basic functions. For the others it has a plainer text of its own.
static PRELUDE: LazyLock<Vec<TopLevel>> = LazyLock::new(|| {
    let text = include_str!("../../../../crates/smm-resolver/src/scheme/prelude.smm");
    let forms = datum::read(&[text, include_str!("library.smm")].concat())
        .and_then(|forms| Recogniser::prelude().file(&forms));
    forms.expect("the prelude is well formed")
});

/// Runs a program.
pub fn run(text: &str, settings: Settings<'_>) -> Result<Run, OutOfFuel> {
    with_deep_stack(|| {
        let interpreter = Interpreter { settings, fuel: Fuel::full(), output: RefCell::default() };
        let result = interpreter.program(text);
        Run::ending(interpreter.output.into_inner(), result)
    })
}

struct Interpreter<'s> {
    settings: Settings<'s>,
    fuel: Fuel,
    output: RefCell<String>,
}

impl Interpreter<'_> {
    fn program(&self, text: &str) -> Result<(), Stop> {
        let forms = datum::read(text)?;
        if self.settings.course && !forms.iter().take(1).all(fits_32_bits) {
            return Err(datum::parse_error());
        }
        if self.reads(Reading::Wide) {
            // Malformed forms are reported before the run.
            Recogniser::program(false).file(&forms)?;
        }
        let file = Recogniser::program(self.settings.course).file(&forms)?;
        self.file(&file, self.library()?).map(drop)
    }

    fn library<'p>(&self) -> Result<Env<'p>, Stop> {
        let with_all = |env: Env<'p>, table: &'static [builtins::BuiltIn]| {
            table.iter().fold(env, |env, entry| env.with(entry.name, Value::BuiltIn(entry).ready()))
        };
        let env = with_all(Env::default().with("nil", Value::Nil.ready()), builtins::COURSE);
        if self.settings.course {
            return Ok(env);
        }
        let lines: Vec<_> = self.settings.stdin.lines().map(|l| Value::Text(l.into())).collect();
        let tables = [library::BUILT_INS, builtins::ADDITIONS, builtins::PRELUDE];
        let env = (tables.into_iter().fold(env, with_all))
            .with("args", Value::Nil.ready())
            .with("input-lines", Value::list(lines.into_iter()).ready());
        self.file(&PRELUDE, env)
    }

    /// Runs top-level forms, and gives what is in scope after the last.
    fn file<'p>(&self, forms: &'p [TopLevel], outer: Env<'p>) -> Result<Env<'p>, Stop> {
        let slots: Vec<Thunk<'p>> = forms.iter().map(|_| thunk(State::Running)).collect();
        // Beneath all that is declared above a form lies the first `def` or `class` of each name.
        let mut env = outer;
        for (form, slot) in forms.iter().zip(&slots).rev() {
            if !matches!(form, TopLevel::Declaration(Declaration::Val(..))) {
                env = self.with_declared(&env, form, slot);
            }
        }
        let mut scopes = Vec::new();
        for (form, slot) in forms.iter().zip(&slots) {
            let after = self.with_declared(&env, form, slot);
            if let TopLevel::Declaration(declaration) = form {
                self.prepare(declaration, slot, &env, &after)?;
            }
            scopes.push(std::mem::replace(&mut env, after));
        }
        for ((form, slot), scope) in forms.iter().zip(&slots).zip(&scopes) {
            match form {
                TopLevel::Expression(expr) => self.print_result(&self.eval(expr, scope)?)?,
                TopLevel::Declaration(Declaration::Val(..)) => {
                    if self.settings.strategy == Strategy::Value {
                        self.force(slot)?;
                    }
                }
                TopLevel::Declaration(_) => {}
            }
        }
        Ok(env)
    }

    fn with_declared<'p>(&self, env: &Env<'p>, form: &'p TopLevel, slot: &Thunk<'p>) -> Env<'p> {
        match form {
            TopLevel::Declaration(Declaration::Val(name, _) | Declaration::Def(name, _)) => {
                self.bind(env, name, slot.clone())
            }
            TopLevel::Declaration(Declaration::Class(class)) => env.with(&class.name, slot.clone()),
            TopLevel::Expression(_) => env.clone(),
        }
    }

    /// Fills in a top-level declaration's thunk, which forms above it may already demand.
    fn prepare<'p>(
        &self,
        declaration: &'p Declaration,
        slot: &Thunk<'p>,
        before: &Env<'p>,
        after: &Env<'p>,
    ) -> Result<(), Stop> {
        match declaration {
            Declaration::Class(class) => drop(slot.replace(State::Done(Value::Class(class)))),
            Declaration::Def(_, expr) => self.define(slot, expr, after)?,
            Declaration::Val(_, expr) => {
                let by_name = self.settings.strategy == Strategy::Name;
                let sharing = if by_name { Sharing::EachUse } else { Sharing::Once };
                slot.replace(self.first_state(expr, before, sharing)?);
            }
        }
        Ok(())
    }

    fn print_result(&self, value: &Value<'_>) -> Result<(), Stop> {
        if matches!(value, Value::Unit) {
            return Ok(());
        }
        let text = match value {
            Value::Object(..) | Value::Closure(_) if self.settings.reading.is_some() => "?".into(),
            _ => self.show(value)?,
        };
        let mut output = self.output.borrow_mut();
        end_line(&mut output);
        *output += &(text + "\n");
        Ok(())
    }
}

fn fits_32_bits(datum: &Datum) -> bool {
    match &datum.shape {
        Shape::Int(number) => i32::try_from(number).is_ok(),
        Shape::List(items) => items.iter().all(fits_32_bits),
        Shape::Text(_) | Shape::Symbol(_) => true,
    }
}
