//! The bytecode machine, heap and collector of smm.
//!
//! It is an eval/apply machine for a strict language with explicit suspensions. Code runs in
//! register windows on a stack of its own. Forcing a suspension is a call: its captures move into
//! the new frame, the suspension becomes a black hole, and the frame ends by overwriting it with
//! the value. The heap is generational and copying, and the collector learns from the bytecode
//! which registers are still needed.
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
//! Three modules, `heap::memory`, `machine::raw` and `machine::fast::dispatch`, rely on
//! invariants that the compiler and the collector keep. Those hold for well-formed core, as
//! `smm_core` defines it: ids from the one program, and [`Entry::Direct`](smm_core::Entry::Direct)
//! only where it is true.

mod bytecode;
mod compile;
mod fault;
mod heap;
mod host;
mod inspect;
mod limits;
mod machine;
mod number;
pub mod platform;
mod primitive;
#[cfg(test)]
mod tests;

pub use fault::{Activity, Cause, Fault, Limit};
pub use heap::Handle;
pub use host::{Context, Event, Host, Reply, SuspensionId};
pub use inspect::{DataRef, FunctionRef, Identity, ValueRef, View};
pub use limits::Limits;
pub use machine::{Machine, Settings, Stats};
