//! Scheme-- through the driver's public interface.

mod advice;
mod imports;
mod language;
mod limits;
mod observe;
mod prelude;
mod printing;
mod reports;
mod session;
mod support;
