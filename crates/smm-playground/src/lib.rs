//! smm as the playground's page calls it.
//!
//! The page sends one request as JSON, and gets back what the command would give: a stream of
//! output, and reports. [`serve`] is plain Rust, and is tested as such. Only the `exports` module
//! knows about WebAssembly. The page itself is in `web/`.

mod actions;
mod console;
#[cfg(target_family = "wasm")]
mod exports;
mod report;
mod request;
#[cfg(test)]
mod tests;

use smm_diagnostics::{Diagnostic, SourceMap};
use smm_driver::{Console, Error};

use crate::console::PageConsole;
use crate::request::Request;

/// The receiver of the answer to a request.
pub trait Page {
    /// Takes a piece of output.
    fn write(&mut self, text: &str);

    /// Takes an error, a warning or a note, as a JSON object.
    fn report(&mut self, json: &str);
}

/// Carries out one request, and says whether it succeeded. If not, the page has had a report.
pub fn serve(request: &[u8], page: &mut dyn Page) -> bool {
    let request = serde_json::from_slice::<Request>(request);
    let mut console = PageConsole::new(page, request.as_ref().ok().and_then(Request::output_limit));
    let result = request
        .map_err(|error| Error::Io(error.into()))
        .and_then(|request| actions::carry_out(&request, &mut console));
    if let Err(Error::Io(error)) = &result {
        console.report(&Diagnostic::error("PlaygroundError", error.to_string()), &SourceMap::new());
    }
    console.finish() && result.is_ok()
}
