//! Tests of the whole machine, on core written as text.

mod faults;
mod memory;
#[cfg(native_tier)]
mod native;
mod semantics;
mod soundness;
mod space;
mod text;

use std::sync::atomic::Ordering;

use smm_core::{ConstructorId, HostOp, Literal};
use smm_notation::Notation;

use crate::{
    Cause, Context, Event, Fault, Host, Limits, Machine, NativeCode, Reply, Settings, SuspensionId,
    ValueRef, View,
};

/// A loaded program. Its roots are the globals whose names start with `main`.
struct Rig {
    notation: Notation,
    machine: Machine,
    host: Recorder,
}

/// Records what is printed and observed. Printing 0 sets the interrupt flag, and printing -1 panics.
struct Recorder {
    settings: Settings,
    log: Vec<String>,
}

impl Host for Recorder {
    fn call(&mut self, _: HostOp, operands: &[ValueRef], _: &Context) -> Result<Reply, Cause> {
        let View::Int(number) = operands[0].view() else { panic!("only integers are printed") };
        assert_ne!(*number, (-1).into(), "the host panics");
        self.settings.interrupt.store(number.is_zero(), Ordering::Relaxed);
        self.log.push(number.to_string());
        Ok(Reply::Literal(Literal::Atom(ConstructorId::UNIT)))
    }

    fn observe(&mut self, SuspensionId(id): SuspensionId, event: Event<'_>) {
        let what = format!("{event:?}");
        self.log.push(format!("{}#{id}", &what[..what.find('(').unwrap()]));
    }
}

impl Rig {
    fn new(text: &str, settings: Settings) -> Self {
        let notation = Notation::read(text);
        let names = text.split_whitespace().filter(|word| word.starts_with("main"));
        let roots: Vec<_> = names.map(|name| notation.global(name)).collect();
        let mut machine = Machine::new(settings.clone());
        machine.load(&notation.program, &roots).unwrap();
        Self { notation, machine, host: Recorder { settings, log: Vec::new() } }
    }

    fn run(&mut self, root: &str) -> Result<String, Fault> {
        self.machine.restart_limits();
        let root = self.notation.global(root);
        let result = self.machine.run(&self.notation.program, root, &mut self.host)?;
        Ok(self.show(self.machine.inspect(&result)))
    }

    /// The result, or the fault with its place and operands.
    fn outcome(&mut self, root: &str) -> String {
        self.run(root).unwrap_or_else(|fault| {
            let operands = fault.operands.iter().map(|it| self.show(self.machine.inspect(it)));
            let operands: Vec<_> = operands.collect();
            format!("{fault} at {} [{}]", self.notation.source(fault.site), operands.join(" "))
        })
    }

    fn show(&self, value: ValueRef<'_>) -> String {
        let program = &self.notation.program;
        match value.view() {
            View::Int(integer) => integer.to_string(),
            View::Text(text) => format!("{text:?}"),
            View::Function(function) => format!("fn/{:?}", function.arity()),
            View::Suspended => "_".to_owned(),
            View::Data(data) => {
                let name = program.text(program.constructor(data.constructor()).name);
                let fields: Vec<_> = data.fields().map(|field| self.show(field)).collect();
                if fields.is_empty() {
                    name.to_owned()
                } else {
                    format!("({name} {})", fields.join(" "))
                }
            }
        }
    }
}

fn stressed() -> Settings {
    Settings { stress_collector: true, ..Settings::default() }
}

fn native() -> Settings {
    Settings { native_code: NativeCode::Always, ..Settings::default() }
}

fn limited(limits: Limits) -> Settings {
    Settings { limits, ..Settings::default() }
}

/// Interpreted and native, with and without collector stress.
fn every_way() -> [Settings; 4] {
    [Settings::default(), stressed(), native(), Settings { stress_collector: true, ..native() }]
}

/// Checks the outcome of an expression after some definitions, in every way.
#[track_caller]
fn check(definitions: &str, expression: &str, expected: &str) {
    let text = format!("{definitions} (def main (fn () {expression}))");
    for settings in every_way() {
        assert_eq!(Rig::new(&text, settings).outcome("main"), expected);
    }
}
