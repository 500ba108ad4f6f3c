//! Colour in the terminal.

use anstyle::{AnsiColor, Style};

pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const CODE: Style = AnsiColor::Cyan.on_default();
pub(crate) const WAITING: Style = AnsiColor::Yellow.on_default();
pub(crate) const WORKING: Style = AnsiColor::Blue.on_default().bold();
pub(crate) const DONE: Style = AnsiColor::Green.on_default();
pub(crate) const SHARED: Style = AnsiColor::Magenta.on_default();
pub(crate) const FAILED: Style = AnsiColor::Red.on_default().bold();

#[derive(Clone, Copy)]
pub(crate) struct Painter {
    pub(crate) color: bool,
}

impl Painter {
    pub(crate) fn paint(self, style: Style, text: &str) -> String {
        if self.color && !text.is_empty() {
            format!("{style}{text}{style:#}")
        } else {
            text.to_owned()
        }
    }
}
