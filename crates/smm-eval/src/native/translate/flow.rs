//! Branches and joins. Jumps only go forward, so all paths to an instruction are known when the
//! translator reaches it, and one pass builds SSA form.

use cranelift_codegen::ir::{Block, Value as Word};

use super::Translator;
use super::builder::{field, signature};
use super::state::{Content, Known, State};
use crate::bytecode::{Address, Detour, Reg};

/// A path that waits for the instruction that it leads to. Its block is not ended yet.
pub(super) struct Path {
    block: Block,
    state: State,
}

impl Translator<'_, '_> {
    /// Ends the current path, which goes on at a later instruction.
    pub(super) fn go(&mut self, to: Address) {
        let path = Path { block: self.ir.current_block(), state: self.state.clone() };
        self.paths.entry(to).or_default().push(path);
    }

    /// Splits off the path on which a condition is `when`, and lets `build` end it.
    pub(super) fn when(&mut self, condition: Word, when: bool, build: impl FnOnce(&mut Self)) {
        let block = self.ir.block();
        self.split(condition, when, block, build);
    }

    /// Like [`Translator::when`], for a path that seldom runs.
    pub(super) fn seldom(&mut self, condition: Word, when: bool, build: impl FnOnce(&mut Self)) {
        let block = self.ir.cold_block();
        self.split(condition, when, block, build);
    }

    fn split(&mut self, condition: Word, when: bool, block: Block, build: impl FnOnce(&mut Self)) {
        self.ir.branch(condition, when, block);
        self.aside(block, build);
    }

    /// Builds a path that starts in a block with the present state, and then comes back here.
    pub(super) fn aside(&mut self, block: Block, build: impl FnOnce(&mut Self)) {
        let (here, state) = (self.ir.current_block(), self.state.clone());
        self.ir.switch_to(block);
        build(self);
        self.ir.switch_to(here);
        self.state = state;
    }

    /// Exits if a condition is `when`.
    pub(super) fn exit_when(&mut self, condition: Word, when: bool) {
        let exit = self.exit_block();
        self.ir.branch(condition, when, exit);
    }

    pub(super) fn exit(&mut self) {
        let exit = self.exit_block();
        self.ir.jump(exit, &[]);
    }

    /// Leaves the instruction's shortcut if a condition is `when`. Where that has happened before, the
    /// interpreter is called for this instruction.
    pub(super) fn uncommon_when(&mut self, condition: Word, when: bool) {
        if self.needs(Detour::General) {
            // All checks of one instruction share the call.
            let block = self.ir.block();
            self.ir.branch(condition, when, block);
            self.uncommon.push(Path { block, state: self.state.clone() });
        } else {
            self.fall_back_when(condition, when);
        }
    }

    /// If a condition is `when`, takes the instruction's fallback, or else exits.
    pub(super) fn fall_back_when(&mut self, condition: Word, when: bool) {
        match self.code.fallback(self.address).filter(|_| self.needs(Detour::Fallback)) {
            Some(fallback) => self.seldom(condition, when, |this| this.go(fallback)),
            None => self.exit_when(condition, when),
        }
    }

    /// Whether the interpreter has taken a detour here. If not, the code must exit for it.
    pub(super) fn needs(&self, detour: Detour) -> bool {
        self.slots[self.address.index()].needs(detour)
    }

    /// Ends the paths that have left the current instruction's shortcut.
    pub(super) fn finish_uncommon(&mut self) {
        let paths = std::mem::take(&mut self.uncommon);
        if self.join(paths, self.address) {
            self.interpret();
        }
    }

    /// Ends the current path by having the interpreter run the instruction.
    pub(super) fn interpret(&mut self) {
        let (address, dst) = (self.address, self.dst());
        let live = self.live_before(address);
        self.commit();
        self.flush(live);
        let (context, pc) = (self.ir.context(), self.ir.address(self.code.instr(address)));
        self.ir.store(context, field!(pc), pc);
        self.ir.store(context, field!(frame), self.state.frame);
        let helper = self.ir.load(context, field!(native.interpret));
        let distance = self.ir.call(signature(self.helper_convention, 1, 1), helper, &[context])[0];
        let frame = self.ir.get(field!(frame));
        self.reenter(frame);
        self.set_checkpoint(address);
        self.exit_when(distance, false);

        self.state.registers[dst.index()..].fill(Content::default());
        let mut successors = Vec::new();
        self.code.for_each_successor(address, |it| successors.push(it));
        successors.sort_unstable();
        successors.dedup();
        let arrive = |this: &mut Self, successor| {
            this.set_checkpoint(successor);
            this.go(successor);
        };
        for &successor in &successors[1..] {
            let is_it = self.ir.compare(super::EQUAL, distance, successor.0 - address.0);
            self.when(is_it, true, |this| arrive(this, successor));
        }
        arrive(self, successors[0]);
    }

    /// Goes on where these paths meet. Tells whether there are any.
    pub(super) fn join(&mut self, mut paths: Vec<Path>, at: Address) -> bool {
        let Some(first) = paths.first() else { return false };
        if let [only] = &paths[..] {
            self.ir.switch_to(only.block);
            self.state = only.state.clone();
            return true;
        }
        let keeps_checkpoint = paths.iter().all(|it| it.state.checkpoint == first.state.checkpoint);
        let shares_allocation = keeps_checkpoint
            && paths.iter().all(|it| it.state.allocation == first.state.allocation)
            && paths.iter().all(|it| it.state.uncounted_thunks == first.state.uncounted_thunks);
        for path in paths.iter_mut().filter(|_| !shares_allocation) {
            self.ir.switch_to(path.block);
            std::mem::swap(&mut self.state, &mut path.state);
            if keeps_checkpoint {
                self.record_allocations()
            } else {
                self.commit()
            }
            std::mem::swap(&mut self.state, &mut path.state);
        }

        let block = self.ir.block();
        let mut state = paths[0].state.clone();
        state.room = paths.iter().map(|it| it.state.room).min().unwrap_or_default();
        let passes_frame = paths.iter().any(|it| it.state.frame != state.frame);
        if passes_frame {
            state.frame = self.ir.parameter(block);
        }
        state.registers.fill(Content::default());
        let mut passed = Vec::new();
        for register in self.live_before(at) {
            let (content, is_passed) = self.joined(&paths, register, block);
            state.registers[register.index()] = content;
            passed.extend(is_passed.then_some(register));
        }
        for Path { block: from, state } in paths {
            self.ir.switch_to(from);
            let words =
                passed.iter().map(|&it| self.word_of(state.registers[it.index()], it, state.frame));
            let arguments: Vec<_> =
                passes_frame.then_some(state.frame).into_iter().chain(words).collect();
            self.ir.jump(block, &arguments);
        }
        self.ir.switch_to(block);
        self.state = state;
        if !keeps_checkpoint {
            self.set_checkpoint(at);
        }
        true
    }

    /// What a register holds where paths meet, and whether that is a new parameter of the block.
    fn joined(&mut self, paths: &[Path], register: Reg, block: Block) -> (Content, bool) {
        let contents = || paths.iter().map(|path| path.state.registers[register.index()]);
        let known = contents().map(|it| it.known).reduce(Known::or).unwrap_or_default();
        let is_dirty = contents().any(|it| it.is_dirty);
        let first = contents().next().and_then(|it| it.word);
        let word = first.filter(|_| contents().all(|it| it.word == first));
        if word.is_some() || !is_dirty || matches!(known, Known::Constant(_)) {
            return (Content { word, is_dirty, known }, false);
        }
        (Content::fresh(self.ir.parameter(block), known), true)
    }
}
