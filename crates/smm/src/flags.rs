//! The flags that shape a run. They mean the same before a subcommand, after it and in a case file.

use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};
use smm_driver::{Language, NativeCode, Options, Strategy};

use crate::terminal::Style;

#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None, next_help_heading = "Running")]
pub(crate) struct RunFlags {
    /// The language [default: by the file's ending, else scheme]
    #[arg(long, global = true, value_parser = one_of(&Language::ALL))]
    pub(crate) lang: Option<Language>,

    /// Behave as the course's own interpreter does
    #[arg(long, global = true)]
    pub(crate) course: bool,

    /// How Scheme-- passes val bindings, arguments and fields [default: need]
    #[arg(long, global = true, value_parser = one_of(&Strategy::ALL))]
    pub(crate) strategy: Option<Strategy>,

    /// Do not optimise: the same output and errors, more slowly
    #[arg(long, global = true)]
    pub(crate) no_opt: bool,

    /// Do not compile hot code to native code: the same output and errors, more slowly
    #[arg(long, global = true)]
    pub(crate) no_jit: bool,

    /// Stop after this much time, such as 10 or 0.5
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    pub(crate) timeout: Option<Duration>,

    /// Stop after this many calls and turns of loops
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    #[arg(allow_negative_numbers = true)]
    pub(crate) max_steps: Option<u64>,

    /// Stop when heap, stack and integers need more than this, such as 64M [default: 2G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    #[arg(allow_negative_numbers = true)]
    pub(crate) max_memory: Option<usize>,

    /// Cut a result short after N suspended parts; 0 for never [default: 10000, REPL: 100]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    #[arg(allow_negative_numbers = true)]
    pub(crate) print_limit: Option<u64>,

    /// Report time, steps, suspensions, collections, and what fills the heap, on standard error
    #[arg(long, global = true)]
    pub(crate) stats: bool,

    /// Collect garbage at every allocation, to test the collector
    #[arg(long, global = true, hide = true)]
    pub(crate) stress_collector: bool,

    /// Compile all code to native code when it first runs, to test the compiler
    #[arg(long, global = true, hide = true)]
    pub(crate) stress_jit: bool,
}

impl RunFlags {
    /// Sets the options that these flags give, and leaves the others.
    pub(crate) fn apply(&self, options: &mut Options) {
        options.language = self.lang.unwrap_or(options.language);
        options.course |= self.course;
        options.strategy = self.strategy.unwrap_or(options.strategy);
        options.optimize &= !self.no_opt;
        if self.no_jit {
            options.native_code = NativeCode::Never;
        } else if self.stress_jit {
            options.native_code = NativeCode::Always;
        }
        options.limits.time = self.timeout.or(options.limits.time);
        options.limits.steps = self.max_steps.or(options.limits.steps);
        options.limits.memory = self.max_memory.unwrap_or(options.limits.memory);
        if let Some(limit) = self.print_limit {
            options.print_limit = u32::try_from(limit).ok().filter(|&limit| limit > 0);
        }
        options.stress_collector |= self.stress_collector;
        options.census |= self.stats;
    }

    /// Whether the run is measured or stressed. It must then be the optimised one, however short.
    pub(crate) fn examines_the_run(&self) -> bool {
        self.stats || self.stress_collector || self.stress_jit
    }

    /// Reads flags that do not come from the command line. The error is one line.
    pub(crate) fn parse(words: &[impl AsRef<str>]) -> Result<Self, String> {
        #[derive(Parser)]
        #[command(no_binary_name = true, disable_help_flag = true, args_override_self = true)]
        struct Alone {
            #[command(flatten)]
            flags: RunFlags,
            /// Allowed, as on the command line, though they change no result.
            #[command(flatten)]
            _style: Style,
        }
        let parsed = Alone::try_parse_from(words.iter().map(AsRef::as_ref));
        parsed.map(|alone| alone.flags).map_err(|error| one_line(&error))
    }
}

/// What a usage error says, without the usage and the tips that follow it.
pub(crate) fn one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    lines.map(str::trim).collect::<Vec<_>>().join(" ")
}

/// Takes one of these values by its name, and lets help and completion list them.
fn one_of<T>(values: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + ToString + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(values.iter().map(T::to_string)).try_map(|name| name.parse::<T>())
}

pub(crate) fn count(text: &str) -> Result<u64, &'static str> {
    text.parse().map_err(|_| "expected a whole number, such as 1000000")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// A longer limit is never reached, and a clock could overflow on it.
    const CENTURY: f64 = 3.2e9;
    let seconds =
        positive(text).ok_or("expected a number of seconds above 0, such as 10 or 0.5")?;
    Ok(Duration::from_secs_f64(seconds.min(CENTURY)))
}

fn size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size above 0, such as 512K, 64M or 2G";
    let number = text.trim_end_matches(char::is_alphabetic);
    let power = match text[number.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(EXPECTED),
    };
    let bytes = positive(number).ok_or(EXPECTED)? * 1024f64.powi(power);
    Ok((bytes.ceil() as usize).min(isize::MAX as usize))
}

fn positive(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn options(words: &str) -> Result<Options, String> {
        let mut options = Options::default();
        RunFlags::parse(&words.split(' ').collect::<Vec<_>>())?.apply(&mut options);
        Ok(options)
    }

    #[test]
    fn sizes_are_powers_of_1024() {
        let sizes = ["100", "2k", "64M", "64MiB", "1.5G"].map(size);
        assert_eq!(sizes, [100, 2 << 10, 64 << 20, 64 << 20, 3 << 29].map(Ok));
    }

    #[test]
    fn nonsense_is_neither_a_size_nor_a_time() {
        for text in ["", "M", "0", "-1", "12X", "inf", "NaN", "1e999", "é", "1,5"] {
            assert!(size(text).is_err() && seconds(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_print_limit_of_zero_is_none() {
        assert_eq!(options("--print-limit 0").unwrap().print_limit, None);
        assert_eq!(options("--print-limit 7").unwrap().print_limit, Some(7));
    }

    #[test]
    fn the_last_of_a_repeated_flag_wins() {
        assert_eq!(options("--strategy name --strategy=value").unwrap().strategy, Strategy::Value);
    }

    #[test]
    fn the_flags_for_messages_are_allowed() {
        assert!(options("--color never --message-format json --course").unwrap().course);
    }

    #[test]
    fn an_error_is_one_line() {
        assert_eq!(
            options("--strategy lazy").err().unwrap(),
            "invalid value 'lazy' for '--strategy <STRATEGY>' [possible values: need, name, value]"
        );
    }
}
