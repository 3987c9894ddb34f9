//! The colours of a view.

use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;

/// Escape codes that start a colour, and the one that ends it. All are empty without colours.
#[derive(Clone, Copy, Default)]
pub(crate) struct Palette {
    /// For what only A has, and what only B has.
    pub(super) sides: [&'static str; 2],
    remark: &'static str,
    pub(super) end: &'static str,
}

impl Palette {
    pub(crate) fn has_colours(self) -> bool {
        !self.end.is_empty()
    }

    pub(super) fn remark(self, out: &mut impl Write, text: &str) -> io::Result<()> {
        writeln!(out, "{}@@ {text} @@{}", self.remark, self.end)
    }

    pub(crate) fn new(choice: ColorChoice) -> Self {
        let is_welcome = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        match choice {
            ColorChoice::Never => Self::default(),
            ColorChoice::Auto if !(is_welcome && io::stdout().is_terminal()) => Self::default(),
            _ => Self { sides: ["\x1b[31m", "\x1b[32m"], remark: "\x1b[36m", end: "\x1b[0m" },
        }
    }
}
