//! Running a primitive: its operands, its memory, and putting its result on the heap.

use smm_core::{ConstructorId, HostOp, Prim, Program};

use super::Machine;
use super::roots::NO_SYSTEM_MEMORY;
use super::slow::{CELL_WORDS, Failure, World};
use crate::bytecode::{Offset, Reg, Test};
use crate::heap::{Blob, Need, Value};
use crate::primitive::{Outcome, Primitives};
use crate::{Cause, Context, Host, Reply};

/// Below this, a primitive's memory is not worth checking before it runs.
const NEGLIGIBLE_BYTES: usize = 16 << 10;

/// No primitive takes more.
pub(super) const MAX_OPERANDS: usize = 3;

/// An operand, which can be read again after a collection.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Register(Reg),
    Immediate(Value),
}

impl Machine {
    pub(super) fn compute(
        &mut self,
        prim: Prim,
        sources: &[Source],
        world: &mut World<'_>,
    ) -> Result<(), Failure> {
        let outcome = self.apply(prim, sources, world)?;
        let value = self.materialise(outcome)?;
        self.give(value)
    }

    pub(super) fn branch(
        &mut self,
        test: Test,
        sources: [Source; 2],
        to: Offset,
        world: &mut World<'_>,
    ) -> Result<(), Failure> {
        let holds = !matches!(self.apply(test.prim, &sources, world)?, Outcome::Value(Value::ZERO));
        self.position.pc =
            self.position.pc.plus(if holds == test.jump_if { to } else { Offset(1) });
        Ok(())
    }

    fn read(&self, sources: &[Source]) -> [Value; MAX_OPERANDS] {
        std::array::from_fn(|index| match sources.get(index) {
            Some(&Source::Register(register)) => self.register(register),
            Some(&Source::Immediate(value)) => value,
            None => Value::ZERO,
        })
    }

    fn primitives<'m>(&'m mut self, program: &'m Program) -> Primitives<'m> {
        Primitives { heap: &mut self.heap, code: &self.code, program, meter: &self.meter }
    }

    fn apply(
        &mut self,
        prim: Prim,
        sources: &[Source],
        world: &mut World<'_>,
    ) -> Result<Outcome, Failure> {
        // One slice of fuel can hold many slow operations.
        self.meter.poll()?;
        let mut operands = self.read(sources);
        let bytes = self.primitives(world.program).bytes_needed(prim, &operands[..sources.len()]);
        if bytes > NEGLIGIBLE_BYTES {
            self.make_room(Need::bytes(bytes))?;
            // The primitive cannot recover from a refusal, so ask first.
            Vec::<u8>::new().try_reserve_exact(2 * bytes).map_err(|_| NO_SYSTEM_MEMORY)?;
            operands = self.read(sources);
        }
        let operands = &operands[..sources.len()];
        let outcome = match prim {
            Prim::Host(op) => self.ask_host(op, operands, world.host),
            _ => self.primitives(world.program).apply(prim, operands),
        };
        outcome.map_err(|cause| match cause {
            Cause::Limit(_) | Cause::Interrupted | Cause::Host(_) => cause.into(),
            _ => self.failure(cause, operands),
        })
    }

    fn ask_host(
        &self,
        op: HostOp,
        operands: &[Value],
        host: &mut dyn Host,
    ) -> Result<Outcome, Cause> {
        let refs: [_; MAX_OPERANDS] =
            std::array::from_fn(|i| self.value_ref(operands.get(i).copied().unwrap_or_default()));
        let context = Context { meter: &self.meter, memory: self.meter.limits.memory };
        Ok(match host.call(op, &refs[..operands.len()], &context)? {
            Reply::Literal(literal) => Outcome::Value(self.literal(literal)),
            Reply::Text(text) => Outcome::text(text),
        })
    }

    fn materialise(&mut self, outcome: Outcome) -> Result<Value, Cause> {
        match outcome {
            Outcome::Value(value) => Ok(value),
            Outcome::Blob(blob) => {
                let need = Need { bytes: blob.bytes(), ..Need::words(Need::BLOB_WORDS) };
                self.make_room(need)?;
                Ok(self.heap.allocate_blob(need, blob))
            }
            Outcome::Pieces(pieces) => {
                let need = Need::words(pieces.len() * (Need::BLOB_WORDS + CELL_WORDS));
                self.make_room(need)?;
                Ok(pieces.into_iter().rfold(Value::atom(ConstructorId::NIL), |tail, piece| {
                    let head = self.heap.allocate_blob(need, Blob::text(piece));
                    self.cons(need, head, tail)
                }))
            }
        }
    }
}
