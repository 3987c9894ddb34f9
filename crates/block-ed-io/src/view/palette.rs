//! The colours of a view.

use std::io::{self, Write};

/// Escape codes that start a colour, and the one that ends it. All are empty without colours.
#[derive(Clone, Copy, Default)]
pub(super) struct Palette {
    /// For what only A has, and what only B has.
    pub(super) sides: [&'static str; 2],
    remark: &'static str,
    pub(super) end: &'static str,
}

impl Palette {
    pub(super) const COLOURS: Self =
        Self { sides: ["\x1b[31m", "\x1b[32m"], remark: "\x1b[36m", end: "\x1b[0m" };

    pub(super) fn remark(self, out: &mut impl Write, text: &str) -> io::Result<()> {
        writeln!(out, "{}@@ {text} @@{}", self.remark, self.end)
    }
}
