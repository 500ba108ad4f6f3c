//! A language server for Scheme--, L1++ and Orange.
//!
//! It gives live diagnostics for all three languages, and for Scheme-- definitions, references,
//! renaming, hover, completion, symbols and formatting. It works on broken text, and never runs a
//! program. It has no parser of its own.
//!
//! ```
//! use smm_lsp::{Ending, serve};
//!
//! let request = r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#;
//! let input = format!("Content-Length: {}\r\n\r\n{request}", request.len());
//! let mut output = Vec::new();
//!
//! let ending = serve(input.as_bytes(), &mut output, Default::default())?;
//! assert!(String::from_utf8_lossy(&output).contains("renameProvider"));
//! assert_eq!(ending, Ending::Abrupt);
//! # Ok::<(), std::io::Error>(())
//! ```

mod capabilities;
mod client;
mod document;
mod features;
mod params;
mod scheme;
mod server;
mod spellings;
mod transport;
mod uri;
mod workspace;

pub use server::{Ending, serve};
