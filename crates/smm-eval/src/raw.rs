//! Raw access to the code and the stack, for the dispatch loop.
//!
//! There are no bounds checks. That is sound because the compiler only emits jumps that stay in
//! the code and registers below `Code::widest_frame`, each unit ends in an instruction that leaves
//! it, and no frame starts above the stack's limit, which leaves room for the widest.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ptr;

use crate::bytecode::{Address, Code, Instr, Offset, Reg};
use crate::heap::{Value, WORD};

/// A position in code that stays borrowed.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'c>(*const Instr, PhantomData<&'c Code>);

impl<'c> Cursor<'c> {
    pub(crate) fn start_of(code: &'c Code) -> Self {
        Self(code.instrs.as_ptr(), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn instr(self) -> &'c Instr {
        // SAFETY: a cursor points at an instruction of the borrowed code (see the module).
        unsafe { &*self.0 }
    }

    #[inline(always)]
    pub(crate) fn skip(self, count: u32) -> Self {
        Self(self.0.wrapping_add(count as usize), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn jump(self, offset: Offset) -> Self {
        Self(self.0.wrapping_offset(offset.0 as isize), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn address_from(self, start: Self) -> Address {
        Address(((self.0.addr() - start.0.addr()) / size_of::<Instr>()) as u32)
    }

    /// The word that a call at this position leaves on the stack. It looks like an integer.
    #[inline(always)]
    pub(crate) fn to_link(self) -> Value {
        Value(self.0.expose_provenance() as u64)
    }

    #[inline(always)]
    pub(crate) fn from_link(link: Value) -> Self {
        Self(ptr::with_exposed_provenance(link.0 as usize), PhantomData)
    }
}

/// A window of registers on a stack that stays borrowed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Frame<'s>(*mut Value, PhantomData<&'s mut [Value]>);

impl<'s> Frame<'s> {
    pub(crate) fn bottom_of(stack: &'s mut [Value]) -> Self {
        Self(stack.as_mut_ptr(), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn get(self, register: Reg) -> Value {
        // SAFETY: the register lies within the borrowed stack (see the module).
        unsafe { self.0.add(register.index()).read() }
    }

    #[inline(always)]
    pub(crate) fn set(self, register: Reg, value: Value) {
        // SAFETY: as in `get`; the stack is borrowed exclusively, and only frames reach it.
        unsafe { self.0.add(register.index()).write(value) }
    }

    /// Fills the first registers.
    #[inline(always)]
    pub(crate) fn set_all(self, values: &[Value]) {
        let mut index = 0;
        while index < values.len() {
            self.set(Reg(index as u32), values[index]);
            index += 1;
        }
    }

    #[inline(always)]
    pub(crate) fn up(self, words: usize) -> Self {
        Self(self.0.wrapping_add(words), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn down(self, words: usize) -> Self {
        Self(self.0.wrapping_sub(words), PhantomData)
    }

    pub(crate) fn height_above(self, bottom: Self) -> usize {
        (self.0.addr() - bottom.0.addr()) / WORD
    }
}
