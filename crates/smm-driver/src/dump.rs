//! Shows what each phase makes of a program.

use smm_core::GlobalId;
use smm_diagnostics::FileId;
use smm_resolver::{Purpose, Unit, Workspace};

use crate::console::report_problems;
use crate::engine::{Engine, Stop};
use crate::mode::Mode;
use crate::{Console, Error, Options, Source, dispatch};

/// A phase whose product can be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The lexer's tokens.
    Tokens,
    /// The parser's tree.
    Ast,
    /// The core language, after the optimiser if [`Options::optimize`] is set.
    Core,
    /// The machine's code for that core.
    Bytecode,
}

/// Writes the output of one phase, without running the program. The text is meant for people, and
/// its format may change.
pub fn dump(
    phase: Phase,
    source: &Source,
    options: &Options,
    console: &mut dyn Console,
) -> Result<(), Error> {
    match phase {
        Phase::Tokens => dump_syntax(dispatch::dump_tokens, source, options, console),
        Phase::Ast => dump_syntax(dispatch::dump_ast, source, options, console),
        Phase::Core | Phase::Bytecode => dump_code(phase, source, options, console),
    }
}

fn dump_syntax(
    show: fn(FileId, &Options, &mut Workspace) -> String,
    source: &Source,
    options: &Options,
    console: &mut dyn Console,
) -> Result<(), Error> {
    let mut workspace = Workspace::default();
    let file = source.add_to(&mut workspace);
    console.write(&show(file, options, &mut workspace))?;
    console.flush()?;
    report_problems(&mut workspace, console)
}

fn dump_code(
    phase: Phase,
    source: &Source,
    options: &Options,
    console: &mut dyn Console,
) -> Result<(), Error> {
    let mut engine = Engine::new(options.clone(), Mode::SingleUse);
    let Unit { mut declared, roots, .. } = engine.lower(source, Purpose::default(), console)?;
    declared.extend(roots.iter().map(|root| root.global));
    if phase == Phase::Core {
        engine.prepare(&declared);
    } else if let Err(fault) = engine.load(&declared) {
        return Err(engine.fail(Stop { fault, form: None }, console, Engine::explain));
    }
    let program = &engine.workspace.program;
    for global in own_globals(&engine, &declared) {
        let text = match phase {
            Phase::Core => program.show(global),
            _ => engine.machine.disassemble(program, global),
        };
        console.write(&text)?;
    }
    Ok(console.flush()?)
}

/// The user's globals that the roots can reach, in the order of declaration.
fn own_globals(engine: &Engine, roots: &[GlobalId]) -> Vec<GlobalId> {
    let program = &engine.workspace.program;
    let mut globals = program.reachable(roots, |global| {
        let site = program.definition(global).filter(|it| !it.is_trivial()).map(|it| it.site);
        site.is_some_and(|site| engine.frontend.is_library(program, site))
    });
    globals.extend(roots);
    globals.sort_unstable();
    globals.dedup();
    globals
}
