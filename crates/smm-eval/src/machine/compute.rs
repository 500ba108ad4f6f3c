//! Applying a primitive outside the dispatch loop, where it may collect, fail or call the host.

use smm_core::{HostOp, Prim, Program};

use super::Machine;
use super::roots::NO_SYSTEM_MEMORY;
use super::slow::{Unplaced, World};
use crate::bytecode::{Application, Offset, ResultUse};
use crate::heap::{Fresh, Need, Value};
use crate::primitive::Primitives;
use crate::{Cause, Context, Reply};

/// Below this, a primitive's memory comes out of what the collector has made sure of.
const NEGLIGIBLE_BYTES: usize = 16 << 10;

impl Machine {
    pub(super) fn compute(
        &mut self,
        application: Application,
        world: &mut World<'_>,
    ) -> Result<(), Unplaced> {
        // Many slow primitives can run between two step checks, so look at the clock here too.
        self.meter.poll()?;
        let result = if let Prim::Host(op) = application.prim {
            self.ask_host(op, application, world)
        } else {
            self.apply(application.prim, application, world.program)
        };
        let value = result.map_err(|cause| {
            let operands = application.read(|register| self.register(register));
            let count = if cause.has_operands() { application.sources().len() } else { 0 };
            // The fault of a call has only the callee.
            let count = if application.prim == Prim::ExpectCallable { count.min(1) } else { count };
            self.unplaced(cause, &operands[..count])
        })?;
        match application.result {
            ResultUse::Kept => self.give(value),
            ResultUse::Dropped => self.advance(),
            ResultUse::Tested { jump_if, to } => {
                let jumps = (value != Value::ZERO) == jump_if;
                self.position.pc = self.position.pc.plus(if jumps { to } else { Offset(1) });
                Ok(())
            }
        }
    }

    fn primitives<'m>(&'m mut self, program: &'m Program) -> Primitives<'m> {
        let maker = self.position.pc.maker();
        Primitives { heap: &mut self.heap, code: &self.code, program, meter: &self.meter, maker }
    }

    fn apply(
        &mut self,
        prim: Prim,
        application: Application,
        program: &Program,
    ) -> Result<Value, Cause> {
        let operands = application.read(|register| self.register(register));
        let need = self.primitives(program).need(prim, operands);
        if need.words > 0 || need.bytes > 0 {
            self.make_room(need)?;
        }
        if need.bytes > NEGLIGIBLE_BYTES {
            // A primitive would abort if the system refused it memory, so check first that there is
            // enough.
            let asked = Vec::<u8>::new().try_reserve_exact(need.bytes.saturating_mul(2));
            asked.map_err(|_| NO_SYSTEM_MEMORY)?;
        }
        let operands = application.read(|register| self.register(register));
        self.primitives(program).apply(prim, operands, need)
    }

    fn ask_host(
        &mut self,
        op: HostOp,
        application: Application,
        world: &mut World<'_>,
    ) -> Result<Value, Cause> {
        self.heap.reclaim_lent();
        let operands =
            application.read(|register| self.register(register)).map(|it| self.value_ref(it));
        let context = Context { meter: &self.meter, memory: self.meter.limits.memory };
        match world.host.call(op, &operands[..application.sources().len()], &context)? {
            Reply::Literal(literal) => {
                world.program.verify_literal(literal)?;
                self.literal(literal)
            }
            Reply::Text(text) => {
                let need = Need::blob(text.len());
                self.make_room(need)?;
                Ok(self.heap.adopt(need, self.position.pc.maker(), Fresh::text(text)))
            }
        }
    }
}
