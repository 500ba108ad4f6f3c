//! Scheme-- through the driver's public interface.

mod advice;
mod census;
mod collections;
mod cycles;
mod imports;
mod language;
mod limits;
mod observe;
mod prelude;
mod printing;
mod recovery;
mod rehearsal;
mod replay;
mod reports;
mod session;
mod support;
