//! A program's input and output, with the state that they keep between top-level forms.

use std::io;

use crate::console::Console;
use crate::input::Input;

/// A top-level result is held back until it is whole, so that it has a line to itself whatever
/// its parts print. One that grows past this is streamed instead.
const HELD_BYTES: usize = 1 << 20;
/// The threshold when there is no print limit. It is lower, because the result may be endless.
const HELD_BYTES_WITHOUT_LIMIT: usize = 1 << 10;

/// Standard output, which remembers whether its last line is unfinished.
pub(crate) struct Output<'a> {
    console: &'a mut dyn Console,
    is_mid_line: &'a mut bool,
}

impl Output<'_> {
    pub(crate) fn write(&mut self, text: &str) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        *self.is_mid_line = !text.ends_with('\n');
        self.console.write(text)
    }

    pub(crate) fn end_line(&mut self) -> io::Result<()> {
        if *self.is_mid_line { self.write("\n") } else { Ok(()) }
    }
}

/// The state of input and output, which is kept from one top-level form to the next.
#[derive(Default)]
pub(crate) struct Streams {
    pub(crate) input: Input,
    is_mid_line: bool,
    result: Printing,
}

/// The text of the top-level result that is being printed.
enum Printing {
    Held(String),
    Streamed,
}

impl Default for Printing {
    fn default() -> Self {
        Self::Held(String::new())
    }
}

impl Streams {
    /// Drops what a panic of the console may have left of a result.
    pub(crate) fn forget_result(&mut self) {
        self.result = Printing::default();
    }

    pub(crate) fn output<'a>(&'a mut self, console: &'a mut dyn Console) -> Output<'a> {
        Output { console, is_mid_line: &mut self.is_mid_line }
    }

    /// Adds a piece of text to the top-level result that is being printed.
    pub(crate) fn write_result(
        &mut self,
        text: &str,
        print_limit: Option<u32>,
        console: &mut dyn Console,
    ) -> io::Result<()> {
        let most = print_limit.map_or(HELD_BYTES_WITHOUT_LIMIT, |_| HELD_BYTES);
        if let Printing::Held(held) = &mut self.result
            && held.len() + text.len() <= most
        {
            held.push_str(text);
            return Ok(());
        }
        self.release_result(console)?;
        self.output(console).write(text)
    }

    fn release_result(&mut self, console: &mut dyn Console) -> io::Result<()> {
        let Printing::Held(held) = std::mem::replace(&mut self.result, Printing::Streamed) else {
            return Ok(());
        };
        let mut output = self.output(console);
        output.end_line()?;
        output.write(&held)
    }

    pub(crate) fn end_result(&mut self, console: &mut dyn Console) -> io::Result<()> {
        self.release_result(console)?;
        self.result = Printing::default();
        self.output(console).write("\n")
    }

    /// Ends a result whose evaluation has stopped. Text that was held back is printed if `show` is
    /// set, and dropped otherwise.
    pub(crate) fn abandon_result(
        &mut self,
        show: bool,
        console: &mut dyn Console,
    ) -> io::Result<()> {
        match &mut self.result {
            Printing::Held(held) if held.is_empty() || !show => {
                held.clear();
                Ok(())
            }
            _ => self.end_result(console),
        }
    }
}
