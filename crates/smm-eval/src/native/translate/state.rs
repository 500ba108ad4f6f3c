//! What the translator knows at a point of the code: where each register's value is, what kind it
//! has, and which effects are still to be written.

use cranelift_codegen::ir::{Block, Value as Word};
use smm_core::ConstructorId;

use super::Translator;
use super::builder::{field, offset};
use crate::bytecode::{Address, Reg, RegisterSet, Source};
use crate::heap::{Header, Shape, Tag, Value};
use crate::native::Exit;

/// What is certain of a value, so that it is tested only once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Known {
    #[default]
    Nothing,
    /// It is no thunk.
    Evaluated,
    SmallInt,
    Data(ConstructorId),
    Constant(Value),
}

impl Known {
    pub(super) fn is_small_int(self) -> bool {
        self == Self::SmallInt || matches!(self, Self::Constant(value) if value.is_int())
    }

    /// What holds of a value of either kind.
    pub(super) fn or(self, other: Self) -> Self {
        if self == other {
            self
        } else if self.is_small_int() && other.is_small_int() {
            Self::SmallInt
        } else if self == Self::Nothing || other == Self::Nothing {
            Self::Nothing
        } else {
            Self::Evaluated
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Content {
    /// The value, if the processor has it at hand. A constant is made wherever it is needed.
    pub(super) word: Option<Word>,
    /// Whether the frame lacks the value.
    pub(super) is_dirty: bool,
    pub(super) known: Known,
}

impl Content {
    pub(super) fn fresh(word: Word, known: Known) -> Self {
        Self { word: Some(word), is_dirty: true, known }
    }

    pub(super) fn constant(value: Value) -> Self {
        Self { word: None, is_dirty: true, known: Known::Constant(value) }
    }
}

#[derive(Clone)]
pub(super) struct State {
    pub(super) frame: Word,
    pub(super) registers: Vec<Content>,
    /// The nursery's top as it was loaded, and the bytes allocated from there but not yet recorded.
    pub(super) allocation: Option<(Word, i32)>,
    /// The words that can be allocated without another check.
    pub(super) room: usize,
    pub(super) uncounted_thunks: u32,
    /// Whether this frame's thunk is not yet a black hole. Nothing can tell before a call.
    pub(super) is_starting: bool,
    /// An index into the translator's checkpoints.
    pub(super) checkpoint: usize,
}

/// A place where the interpreter can take over.
///
/// Between two calls native code changes nothing that matters. So all its checks share one exit, to
/// the last checkpoint, and the interpreter does those few instructions again.
pub(super) struct Checkpoint {
    address: Address,
    frame: Word,
    dirty: Vec<(Reg, Content)>,
    /// The code of the exit, once something needs it.
    block: Option<Block>,
}

impl Translator<'_, '_> {
    pub(super) fn content(&self, register: Reg) -> Content {
        self.state.registers[register.index()]
    }

    pub(super) fn known(&self, source: impl Into<Source>) -> Known {
        match source.into() {
            Source::Register(register) => self.content(register).known,
            Source::Immediate(value) => Known::Constant(value),
        }
    }

    pub(super) fn read(&mut self, source: impl Into<Source>) -> Word {
        let register = match source.into() {
            Source::Register(register) => register,
            Source::Immediate(value) => return self.ir.constant(value.0.cast_signed()),
        };
        let word = self.word_of(self.content(register), register, self.state.frame);
        if !matches!(self.known(register), Known::Constant(_)) {
            self.state.registers[register.index()].word = Some(word);
        }
        word
    }

    pub(super) fn word_of(&mut self, content: Content, register: Reg, frame: Word) -> Word {
        match content {
            Content { known: Known::Constant(value), .. } => {
                self.ir.constant(value.0.cast_signed())
            }
            Content { word: Some(word), .. } => word,
            Content { word: None, .. } => self.ir.load(frame, offset(register.index())),
        }
    }

    pub(super) fn write(&mut self, register: Reg, content: Content) {
        self.state.registers[register.index()] = content;
    }

    /// A register's content, for another register.
    pub(super) fn copy_of(&mut self, register: Reg) -> Content {
        match self.known(register) {
            Known::Constant(value) => Content::constant(value),
            known @ (Known::Nothing | Known::Evaluated | Known::SmallInt | Known::Data(_)) => {
                Content::fresh(self.read(register), known)
            }
        }
    }

    /// Records what a test has shown, for every register that holds the value.
    pub(super) fn learn(&mut self, register: Reg, known: Known) {
        let word = self.content(register).word;
        for (index, content) in self.state.registers.iter_mut().enumerate() {
            let is_same = index == register.index() || word.is_some() && content.word == word;
            if is_same && !matches!(content.known, Known::Constant(_)) {
                content.known = known;
            }
        }
    }

    pub(super) fn live_before(&mut self, address: Address) -> RegisterSet {
        self.liveness.before(address, self.code)
    }

    /// Writes these registers to the frame. The checkpoint no longer holds after that.
    pub(super) fn flush(&mut self, registers: RegisterSet) {
        for register in registers {
            if self.content(register).is_dirty {
                let word = self.read(register);
                self.ir.store(self.state.frame, offset(register.index()), word);
                self.state.registers[register.index()].is_dirty = false;
            }
        }
    }

    /// Goes on in a frame after a call, which has overwritten the processor's registers.
    pub(super) fn reenter(&mut self, frame: Word) {
        (self.state.frame, self.state.room) = (frame, 0);
        for content in &mut self.state.registers {
            (content.word, content.is_dirty) = (None, false);
        }
    }

    pub(super) fn record_allocations(&mut self) {
        if let Some((top, bytes)) = self.state.allocation.take() {
            let top = self.ir.add(top, bytes);
            self.ir.set(field!(nursery.top), top);
        }
        if self.state.uncounted_thunks > 0 {
            self.ir
                .count(field!(suspensions_made), std::mem::take(&mut self.state.uncounted_thunks));
        }
    }

    /// Writes the effects that were put off. The checkpoint no longer holds after that.
    pub(super) fn commit(&mut self) {
        self.record_allocations();
        if self.state.is_starting {
            let zero = self.ir.constant(0);
            self.set_thunk(Shape::Running, zero);
        }
    }

    /// Moves this frame's thunk to a state with one field.
    pub(super) fn set_thunk(&mut self, shape: Shape, content: Word) {
        if std::mem::take(&mut self.state.is_starting) {
            self.ir.count(field!(suspensions_evaluated), 1);
        }
        let thunk = self.read(Reg(0));
        let header = self.ir.constant(Header::new(shape, 1, self.unit.entry.0).0.cast_signed());
        self.ir.store(thunk, -(Tag::Suspension as i32), header);
        self.ir.store(thunk, offset(1) - Tag::Suspension as i32, content);
    }

    /// Makes the present state, in which no effect is put off, the one to exit to.
    pub(super) fn set_checkpoint(&mut self, address: Address) {
        let live = self.live_before(address).map(|register| (register, self.content(register)));
        let dirty = live.filter(|(_, content)| content.is_dirty).collect();
        self.state.checkpoint = self.checkpoints.len();
        self.checkpoints.push(Checkpoint { address, frame: self.state.frame, dirty, block: None });
    }

    /// The block that exits to the current checkpoint.
    pub(super) fn exit_block(&mut self) -> Block {
        let checkpoint = &mut self.checkpoints[self.state.checkpoint];
        *checkpoint.block.get_or_insert_with(|| self.ir.cold_block())
    }

    /// Fills in the exits that are in use.
    pub(super) fn finish_exits(&mut self) {
        let mut shared = None;
        for Checkpoint { address, frame, dirty, block } in std::mem::take(&mut self.checkpoints) {
            let Some(block) = block else { continue };
            self.ir.switch_to(block);
            for (register, content) in dirty {
                let word = self.word_of(content, register, frame);
                self.ir.store(frame, offset(register.index()), word);
            }
            let pc = self.ir.address(self.code.instr(address));
            let shared = *shared.get_or_insert_with(|| self.ir.cold_block());
            self.ir.jump(shared, &[frame, pc]);
        }
        if let Some(shared) = shared {
            let [frame, pc] = [(); 2].map(|()| self.ir.parameter(shared));
            self.ir.switch_to(shared);
            self.ir.set(field!(pc), pc);
            self.ir.exit(Exit::Interpret, frame);
        }
    }
}
