//! The bytecode machine, heap and collector of smm.
//!
//! It is an eval/apply machine for a strict language with explicit thunks, which users know as
//! *suspensions*. Code runs in register windows on a stack of its own. Forcing a thunk is a call:
//! its captures move into the new frame, the thunk becomes a black hole, and that update frame ends
//! by overwriting it with its value in weak head normal form (WHNF). The heap is generational and
//! copying, and the collector works out stack maps from the bytecode.
//!
//! ```
//! use smm_core::{Expr, Global, HostOp, Lambda, Prim, Program, SiteId};
//! use smm_eval::{Cause, Context, Host, Machine, Reply, Settings, ValueRef, View};
//!
//! struct Offline;
//! impl Host for Offline {
//!     fn call(&mut self, _: HostOp, _: &[ValueRef], _: &Context) -> Result<Reply, Cause> {
//!         Err(std::io::Error::other("no input or output here").into())
//!     }
//! }
//!
//! let mut program = Program::new();
//! let product = Expr::prim(Prim::Multiply, vec![Expr::int(6), Expr::int(7)], SiteId::NONE);
//! let main = program.declare(Global::default());
//! program.define(main, Expr::lambda(Lambda::new(Vec::new(), product), SiteId::NONE));
//!
//! let mut machine = Machine::new(Settings::default());
//! machine.load(&program, &[main])?;
//! let result = machine.run(&program, main, &mut Offline)?;
//! assert!(matches!(machine.inspect(&result).view(), View::Int(n) if *n == 42.into()));
//! # Ok::<(), smm_eval::Fault>(())
//! ```
//!
//! # Safety
//!
//! No sequence of safe calls can corrupt memory. A few small modules read the heap, the stack and
//! the code without bounds checks, and rely on the compiler and the collector for that. The compiler
//! in turn relies on the [verifier](smm_core::Program::verify), which [`Machine::load`] runs.

// A new form or instruction must be handled wherever they are told apart.
#![warn(clippy::wildcard_enum_match_arm)]

mod bytecode;
mod census;
mod compile;
mod context;
mod fault;
mod heap;
mod host;
mod inspect;
mod limits;
mod machine;
#[cfg(native_tier)]
mod native;
mod number;
pub mod platform;
mod primitive;
mod raw;
#[cfg(test)]
mod tests;

pub use census::{Census, Group, Holder, Population};
pub use fault::{Activity, Cause, Fault, Limit};
pub use heap::Handle;
pub use host::{Context, Event, Host, Reply, SuspensionId};
pub use inspect::{DataRef, FunctionRef, Identity, ValueRef, View};
pub use limits::Limits;
pub use machine::{Machine, NativeCode, Settings, Stats};
