//! Carries out the host operations of a running program: output, input and observation.

use std::io;

use smm_core::{ConstructorId, HostOp, Literal};
use smm_diagnostics::Diagnostic;
use smm_eval::{Cause, Context, Event, Host, Reply, SuspensionId, ValueRef, View};
use smm_resolver::host::{
    END_LINE, END_RESULT, EQUAL, PRINT, READ_LINE, REQUIRE, WRITE, WRITE_RESULT,
};

use crate::observer::Watch;
use crate::sink::Stream;
use crate::sites::Sites;
use crate::streams::Streams;
use crate::{Console, Observer};

/// The receiver of a run's output and reports, and of its events if it is observed.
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
                streams.write_result(text, self.print_limit, console)?;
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
