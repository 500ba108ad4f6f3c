//! What smm needs of the system that it runs on: a clock, memory and threads.
//!
//! WebAssembly in a browser has no operating system to ask, so it gets its own version of each. The
//! page must then supply one import, `smm.now`: a monotonic time in milliseconds, as an `f64`.
//!
//! Code that may run in a browser takes its [`Instant`] from here, since the standard one panics
//! there, and looks at [`HAS_THREADS`] before it starts a thread.

#[cfg_attr(not(all(target_family = "wasm", target_os = "unknown")), path = "native.rs")]
#[cfg_attr(all(target_family = "wasm", target_os = "unknown"), path = "browser.rs")]
mod system;

pub use self::system::Instant;
pub(crate) use self::system::Pages;

/// Whether a thread can be started. If not, work that would block is done on the caller's own.
pub const HAS_THREADS: bool = !cfg!(target_family = "wasm");
