//! A thin layer over Cranelift's IR, in which every value is a 64-bit word.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, InstBuilder, MemFlagsData, Signature, Value as Word,
};
use cranelift_codegen::isa::CallConv;

use crate::heap::WORD;

/// How many of a frame's first registers are passed to native code in the processor's.
pub(super) const REGISTER_ARGUMENTS: usize = 5;

pub(super) const TRUSTED: MemFlagsData = MemFlagsData::new().with_notrap();

/// The offset of a field of the [context](crate::context::VmContext).
macro_rules! field {
    ($($name:ident).+) => {
        std::mem::offset_of!(crate::context::VmContext, $($name).+) as i32
    };
}
pub(super) use field;

/// The offset of a word in a frame.
pub(super) fn offset(index: usize) -> i32 {
    (index * WORD) as i32
}

/// Native code takes its frame and some registers, and gives its result and that frame again. So no
/// value lives across a call, and no register needs saving.
pub(super) fn native_signature(registers: usize) -> Signature {
    signature(CallConv::Tail, 1 + registers, 2)
}

pub(super) fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let mut signature = Signature::new(convention);
    signature.params.resize(parameters, AbiParam::new(I64));
    signature.returns.resize(results, AbiParam::new(I64));
    signature
}

pub(super) struct Builder<'f> {
    pub(super) cursor: FuncCursor<'f>,
}

impl<'f> Builder<'f> {
    /// Starts a function, and gives its parameters.
    pub(super) fn new(function: &'f mut Function, signature: Signature) -> (Self, Vec<Word>) {
        let count = signature.params.len();
        function.signature = signature;
        let mut builder = Self { cursor: FuncCursor::new(function) };
        let entry = builder.block();
        builder.switch_to(entry);
        let parameters = (0..count).map(|_| builder.parameter(entry)).collect();
        (builder, parameters)
    }

    pub(super) fn ins(&mut self) -> impl InstBuilder<'_> {
        self.cursor.ins()
    }

    pub(super) fn block(&mut self) -> Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    /// A block that seldom runs, and so is laid out apart.
    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    pub(super) fn parameter(&mut self, block: Block) -> Word {
        self.cursor.func.dfg.append_block_param(block, I64)
    }

    pub(super) fn current_block(&self) -> Block {
        self.cursor.current_block().expect("a function starts in its entry block")
    }

    pub(super) fn switch_to(&mut self, block: Block) {
        self.cursor.goto_bottom(block);
    }

    pub(super) fn jump(&mut self, to: Block, arguments: &[Word]) {
        let arguments: Vec<_> = arguments.iter().copied().map(BlockArg::Value).collect();
        self.ins().jump(to, &arguments);
    }

    /// Goes to a block if a condition is `when`, and else on in a new block.
    pub(super) fn branch(&mut self, condition: Word, when: bool, to: Block) {
        let next = self.block();
        let (then, otherwise) = if when { (to, next) } else { (next, to) };
        self.ins().brif(condition, then, &[], otherwise, &[]);
        self.switch_to(next);
    }

    pub(super) fn constant(&mut self, value: impl Into<i64>) -> Word {
        self.ins().iconst(I64, value.into())
    }

    pub(super) fn address<T>(&mut self, pointer: *const T) -> Word {
        self.constant(pointer.expose_provenance() as i64)
    }

    pub(super) fn add(&mut self, word: Word, addend: impl Into<i64>) -> Word {
        let addend = self.constant(addend);
        self.ins().iadd(word, addend)
    }

    pub(super) fn mask(&mut self, word: Word, bits: impl Into<i64>) -> Word {
        let bits = self.constant(bits);
        self.ins().band(word, bits)
    }

    pub(super) fn shift_left(&mut self, word: Word, bits: u32) -> Word {
        let bits = self.constant(bits);
        self.ins().ishl(word, bits)
    }

    /// Keeps the sign.
    pub(super) fn shift_right(&mut self, word: Word, bits: u32) -> Word {
        let bits = self.constant(bits);
        self.ins().sshr(word, bits)
    }

    /// Compares a word, or a narrower value, with a constant.
    pub(super) fn compare(
        &mut self,
        relation: IntCC,
        word: Word,
        constant: impl Into<i64>,
    ) -> Word {
        let width = self.cursor.func.dfg.value_type(word);
        let constant = constant.into() & (u64::MAX >> (64 - width.bits())).cast_signed();
        let constant = self.ins().iconst(width, constant);
        self.ins().icmp(relation, word, constant)
    }

    pub(super) fn load(&mut self, base: Word, offset: i32) -> Word {
        self.ins().load(I64, TRUSTED, base, offset)
    }

    pub(super) fn store(&mut self, base: Word, offset: i32, word: Word) {
        self.ins().store(TRUSTED, word, base, offset);
    }

    /// The address of the context.
    pub(super) fn context(&mut self) -> Word {
        self.ins().get_pinned_reg(I64)
    }

    pub(super) fn get(&mut self, field: i32) -> Word {
        let context = self.context();
        self.load(context, field)
    }

    pub(super) fn set(&mut self, field: i32, word: Word) {
        let context = self.context();
        self.store(context, field, word);
    }

    pub(super) fn count(&mut self, field: i32, amount: u32) {
        let (context, amount) = (self.context(), self.constant(amount));
        let before = self.load(context, field);
        let after = self.ins().iadd(before, amount);
        self.store(context, field, after);
    }

    pub(super) fn call(
        &mut self,
        signature: Signature,
        target: Word,
        arguments: &[Word],
    ) -> Vec<Word> {
        let signature = self.cursor.func.import_signature(signature);
        let call = self.ins().call_indirect(signature, target, arguments);
        self.cursor.func.dfg.inst_results(call).to_vec()
    }

    /// Jumps to native code. The first argument is the frame.
    pub(super) fn tail_call(&mut self, target: Word, arguments: &[Word]) {
        let signature = self.cursor.func.import_signature(native_signature(arguments.len() - 1));
        self.ins().return_call_indirect(signature, target, arguments);
    }

    /// Leaves native code altogether, from this frame.
    pub(super) fn exit(&mut self, exit: crate::native::Exit, frame: Word) {
        let (context, exit) = (self.context(), self.constant(exit as u8));
        self.ins().istore8(TRUSTED, exit, context, field!(native.exit));
        self.store(context, field!(frame), frame);
        let landing = self.load(context, field!(native.landing));
        self.tail_call(landing, &[frame]);
    }
}
