//! The few native functions that all compiled code shares.

use cranelift_codegen::ir::{Function, InstBuilder};
use cranelift_codegen::isa::CallConv;

use super::builder::{Builder, REGISTER_ARGUMENTS, field, native_signature, offset, signature};
use crate::native::Exit;

/// Calls the context's target in the context's frame, and keeps its result.
pub(in crate::native) fn trampoline(function: &mut Function) {
    let (mut ir, _) = Builder::new(function, signature(CallConv::Tail, 0, 0));
    let (frame, target) = (ir.get(field!(frame)), ir.get(field!(native.target)));
    let registers = (0..REGISTER_ARGUMENTS).map(|index| ir.load(frame, offset(index)));
    let arguments: Vec<_> = std::iter::once(frame).chain(registers).collect();
    let results = ir.call(native_signature(REGISTER_ARGUMENTS), target, &arguments);
    ir.set(field!(native.result), results[0]);
    ir.ins().return_(&[]);
}

/// Stands for the code of a thunk, and leaves its evaluation to the interpreter.
pub(in crate::native) fn force(function: &mut Function) {
    let (mut ir, parameters) = Builder::new(function, native_signature(1));
    ir.store(parameters[0], offset(0), parameters[1]);
    ir.exit(Exit::Force, parameters[0]);
}

/// Takes an old thunk that has been updated, and its value. Runs the write barrier, and returns.
pub(in crate::native) fn update_old(function: &mut Function, helper_convention: CallConv) {
    let (mut ir, parameters) = Builder::new(function, native_signature(2));
    let (context, remember) = (ir.context(), ir.get(field!(native.remember)));
    ir.call(signature(helper_convention, 2, 0), remember, &[context, parameters[1]]);
    ir.ins().return_(&[parameters[2], parameters[0]]);
}
