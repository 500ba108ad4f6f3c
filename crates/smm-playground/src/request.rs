//! What the page may ask for.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Deserializer, de};
use smm_driver::{Language, Options, Source, Strategy};

/// WebAssembly has 4 GiB of addresses, and the collector reserves several times what it uses.
const MEMORY_BYTES: usize = 512 << 20;

/// A page with much more text than this becomes slow to scroll.
const OUTPUT_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Action {
    /// Writes the program's output.
    Run,
    /// Only reports.
    Check,
    /// Writes the formatted program.
    Format,
    /// Writes the page of `smm trace --format html`.
    Trace,
    /// Writes the lines of `smm trace --strategies --format json`.
    Strategies,
    /// Writes the names that the language provides, as JSON.
    Library,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Request {
    pub(crate) action: Action,
    #[serde(default)]
    text: String,
    #[serde(default)]
    pub(crate) stdin: String,
    #[serde(default, deserialize_with = "by_name")]
    language: Language,
    #[serde(default, deserialize_with = "by_name")]
    strategy: Strategy,
    #[serde(default)]
    course: bool,
    #[serde(default)]
    no_opt: bool,
    timeout_ms: Option<u64>,
    max_steps: Option<u64>,
    max_memory: Option<usize>,
    print_limit: Option<u32>,
}

fn by_name<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(name: D) -> Result<T, D::Error> {
    String::deserialize(name)?.parse().map_err(de::Error::custom)
}

impl Request {
    pub(crate) fn source(&self) -> Source {
        let name = match self.language {
            Language::L1 => "program.l0",
            Language::Orange => "program.orange",
            _ => "program.smm",
        };
        Source::text(name, self.text.as_str())
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.language = self.language;
        options.strategy = self.strategy;
        options.course = self.course;
        options.optimize = !self.no_opt;
        options.imports = false;
        options.limits.time = self.timeout_ms.map(Duration::from_millis);
        options.limits.steps = self.max_steps;
        options.limits.memory = self.max_memory.unwrap_or(MEMORY_BYTES);
        if let Some(limit) = self.print_limit {
            options.print_limit = (limit > 0).then_some(limit);
        }
        options
    }

    /// The most bytes of output. The other actions bound their own.
    pub(crate) fn output_limit(&self) -> Option<usize> {
        (self.action == Action::Run).then_some(OUTPUT_BYTES)
    }
}
