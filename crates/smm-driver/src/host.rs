//! What a running program asks of the outside: output, input, and being watched.

use std::io;

use smm_core::{ConstructorId, HostOp, Literal};
use smm_diagnostics::Diagnostic;
use smm_eval::{Cause, Context, Event, Host, Reply, SuspensionId, ValueRef, View};
use smm_resolver::host::{
    END_LINE, END_RESULT, EQUAL, PRINT, READ_LINE, REQUIRE, WRITE, WRITE_RESULT,
};

use crate::explain::Sites;
use crate::observe::Watch;
use crate::sink::Stream;
use crate::{Console, Input, Observer};

/// A top-level result is held back until it is whole, so that it has a line to itself whatever
/// its parts print. One that grows past this is streamed instead.
const HELD_BYTES: usize = 1 << 20;
/// The same without a print limit, when a result may well have no end.
const HELD_BYTES_WITHOUT_LIMIT: usize = 1 << 10;

/// Who hears of a run.
pub(crate) enum Audience<'a> {
    Console(&'a mut dyn Console),
    Observer(&'a mut dyn Observer),
}

impl Audience<'_> {
    pub(crate) fn console(&mut self) -> &mut dyn Console {
        match self {
            Self::Console(console) => *console,
            Self::Observer(observer) => *observer,
        }
    }
}

/// Standard output.
pub(crate) struct Output<'a> {
    console: &'a mut dyn Console,
    is_mid_line: &'a mut bool,
}

impl Output<'_> {
    pub(crate) fn write(&mut self, text: &str) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        *self.is_mid_line = !text.ends_with('\n');
        self.console.write(text)
    }

    pub(crate) fn end_line(&mut self) -> io::Result<()> {
        if *self.is_mid_line { self.write("\n") } else { Ok(()) }
    }
}

/// What lasts of input and output from one root to the next.
#[derive(Default)]
pub(crate) struct Streams {
    pub(crate) input: Input,
    is_mid_line: bool,
    result: Printing,
}

/// The text of the top-level result that is being printed.
enum Printing {
    Held(String),
    Streamed,
}

impl Default for Printing {
    fn default() -> Self {
        Self::Held(String::new())
    }
}

impl Streams {
    pub(crate) fn output<'a>(&'a mut self, console: &'a mut dyn Console) -> Output<'a> {
        Output { console, is_mid_line: &mut self.is_mid_line }
    }

    fn write_result(
        &mut self,
        text: &str,
        most: usize,
        console: &mut dyn Console,
    ) -> io::Result<()> {
        if let Printing::Held(held) = &mut self.result
            && held.len() + text.len() <= most
        {
            held.push_str(text);
            return Ok(());
        }
        self.release_result(console)?;
        self.output(console).write(text)
    }

    fn release_result(&mut self, console: &mut dyn Console) -> io::Result<()> {
        let Printing::Held(held) = std::mem::replace(&mut self.result, Printing::Streamed) else {
            return Ok(());
        };
        let mut output = self.output(console);
        output.end_line()?;
        output.write(&held)
    }

    fn end_result(&mut self, console: &mut dyn Console) -> io::Result<()> {
        self.release_result(console)?;
        self.result = Printing::default();
        self.output(console).write("\n")
    }

    /// Gives up a result whose evaluation has stopped. With `show`, it ends where it had got to.
    pub(crate) fn abandon_result(
        &mut self,
        show: bool,
        console: &mut dyn Console,
    ) -> io::Result<()> {
        match &mut self.result {
            Printing::Held(held) if held.is_empty() || !show => {
                held.clear();
                Ok(())
            }
            _ => self.end_result(console),
        }
    }
}

/// The machine's host while it runs one root.
pub(crate) struct Services<'a, 'b> {
    pub(crate) sites: Sites<'a>,
    pub(crate) streams: &'a mut Streams,
    pub(crate) watch: &'a mut Watch,
    pub(crate) audience: &'a mut Audience<'b>,
    pub(crate) print_limit: Option<u32>,
}

impl Services<'_, '_> {
    fn note_cut(&mut self) -> io::Result<()> {
        let limit = self.print_limit.unwrap_or_default();
        let parts = if limit == 1 { "part" } else { "parts" };
        let message = format!("the result was cut short after {limit} suspended {parts}");
        let mut note = Diagnostic::note("PrintLimit", message)
            .with_help("--print-limit sets that number, and 0 means none; print has no limit");
        if let Some(form) = self.sites.form {
            note = note.with_primary(form, "there is more to this");
        }
        let console = self.audience.console();
        console.flush()?;
        console.report(&note, self.sites.sources);
        Ok(())
    }
}

impl Host for Services<'_, '_> {
    fn call(
        &mut self,
        op: HostOp,
        operands: &[ValueRef<'_>],
        context: &Context<'_>,
    ) -> Result<Reply, Cause> {
        let Sites { program, frontend, .. } = self.sites;
        let (streams, console) = (&mut *self.streams, self.audience.console());
        match (op, operands, operands.first().map(|operand| operand.view())) {
            (WRITE, _, Some(View::Text(text))) => streams.output(console).write(text)?,
            (END_LINE, ..) => streams.output(console).end_line()?,
            (PRINT, &[value], _) => {
                frontend.print(
                    program,
                    value,
                    &mut Stream::new(streams.output(console), context),
                )?;
            }
            (WRITE_RESULT, _, Some(View::Text(text))) => {
                let most = self.print_limit.map_or(HELD_BYTES_WITHOUT_LIMIT, |_| HELD_BYTES);
                streams.write_result(text, most, console)?;
            }
            (END_RESULT, _, Some(View::Int(cut))) => {
                streams.end_result(console)?;
                if !cut.is_zero() {
                    self.note_cut()?;
                }
            }
            (READ_LINE, ..) => {
                let line = streams.input.read_line(console, context)?;
                return Ok(
                    line.map_or(Reply::Literal(Literal::Atom(ConstructorId::NIL)), Reply::Text)
                );
            }
            (REQUIRE, _, Some(View::Text(name))) => {
                if !frontend.names(program).iter().any(|declared| declared == name) {
                    return Err(Cause::Raised);
                }
            }
            (EQUAL, &[a, b], _) => {
                let equal = frontend.equal(program, a, b, context)?;
                return Ok(Reply::Literal(Literal::Int(equal.into())));
            }
            _ => return Err(io::Error::other(format!("{op:?} got the wrong operands")).into()),
        }
        Ok(Reply::Literal(Literal::Atom(ConstructorId::UNIT)))
    }

    fn observe(&mut self, suspension: SuspensionId, event: Event<'_>) {
        if let Audience::Observer(observer) = self.audience {
            self.watch.relay(suspension, event, self.sites, *observer);
        }
    }
}
