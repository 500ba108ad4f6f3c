//! The core language that smm's front ends lower to.
//!
//! Core is a strict, untyped language in which laziness is spelled out: [`Form::Suspend`] delays
//! an expression and [`Form::Force`] demands one. A *suspension* is what is usually called a thunk,
//! and a *value* is anything in weak head normal form (WHNF), that is, anything but a suspension.
//!
//! Core knows no surface syntax. What an error should say is the front end's business, which it
//! attaches to a [`Site`] as an opaque [`Note`]. [`Program::verify`] checks that core is well formed.
//!
//! ```
//! use smm_core::{Expr, Global, Prim, Program, SiteId};
//!
//! let mut program = Program::new();
//! let sum = Expr::prim(Prim::Add, vec![Expr::int(1), Expr::int(2)], SiteId::NONE);
//! let name = program.intern("three");
//! let three = program.declare(Global::named(name));
//! program.define(three, Expr::suspend(sum, SiteId::NONE));
//! assert_eq!(program.show(three), "three@0 = (suspend (add 1 2))\n");
//! ```

// A new form must be handled wherever forms are told apart.
#![warn(clippy::wildcard_enum_match_arm)]

mod constant;
mod constructor;
mod expr;
mod id;
mod library;
mod names;
mod prim;
mod print;
mod program;
mod site;
mod speculation;
mod stack;
mod verify;
mod walk;

pub use constant::{Constant, Literal};
pub use constructor::{Constructor, Family};
pub use expr::{Arm, Demand, Entry, Expr, Form, Lambda, Selector, Statement, Timing};
pub use id::{ConstantId, ConstructorId, GlobalId, Name, SiteId, Var};
pub use prim::{HostOp, Kind, Prim};
pub use program::{Global, Program, ProgramId};
pub use site::{Inlined, Note, Site};
pub use stack::with_stack;
pub use verify::Malformed;
