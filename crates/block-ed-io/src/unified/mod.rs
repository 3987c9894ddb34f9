//! Writes an alignment of lines as a unified diff.

mod hunks;
mod indent;
mod labels;
mod lines;
mod style;
mod words;
mod writer;

use std::io::{self, Write};

use block_ed::{Alignment, Comparer, Outcome};
use lines::Lines;
pub use style::Unified;
use writer::Writer;

use crate::content::Content;
use crate::loaded::Loaded;

/// After their first difference, files agree again where so many lines are equal, or more than two contexts.
const LEAST_AGREEMENT: u64 = 3;

impl Unified {
    /// The script that it is to write.
    ///
    /// ```
    /// use block_ed_io::{Options, Reader, Unified};
    ///
    /// let [a, b] = ["one\ntwo\n", "one\n\ntwo\n"].map(|text| Reader::new("", text.as_bytes(), &Options::new().exact_lines()).read());
    /// let (sides, unified, mut diff) = ([&a?, &b?], Unified::new().context(0), Vec::new());
    /// let script = unified.compare(&block_ed::Comparer::new(), sides)?.value;
    /// unified.write_loaded(&mut diff, [b"a", b"b"], sides, &script)?;
    /// assert_eq!(diff, b"--- a\n+++ b\n@@ -1,0 +2 @@\n+\n");
    /// assert!(!unified.ignore_blank_lines(true).has_hunks(sides, &script));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Those of the comparer.
    pub fn compare(
        &self,
        comparer: &Comparer,
        [a, b]: [&Loaded; 2],
    ) -> Result<Outcome<Alignment>, block_ed::Error> {
        if !self.is_first_only || self.skips_lines() {
            return comparer.diff(a.input(), b.input());
        }
        let agreement = self.lines_of_context().saturating_mul(2).saturating_add(1);
        comparer.first_difference(a.input(), b.input(), agreement.max(LEAST_AGREEMENT))
    }

    /// Whether it would write anything.
    pub fn has_hunks(&self, sides: [&Loaded; 2], script: &Alignment) -> bool {
        let sides = sides.map(|side| Lines::new(&side.content));
        hunks::changes(script, &sides, self.skips_lines())
            .any(|change| !self.is_ignored(&sides, &change))
    }

    /// Writes the changes of `script` under these labels, or nothing if there are none. It does not buffer.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write(
        &self,
        out: &mut impl Write,
        labels: [&[u8]; 2],
        sides: [&Content; 2],
        script: &Alignment,
    ) -> io::Result<()> {
        Writer::new(self, &sides.map(Lines::new), sides, script).write(out, labels)
    }

    /// The same, where lines that differ only in what is ignored fold as equal ones do.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_loaded(
        &self,
        out: &mut impl Write,
        labels: [&[u8]; 2],
        sides: [&Loaded; 2],
        script: &Alignment,
    ) -> io::Result<()> {
        let shown = sides.map(|side| Lines::new(&side.content));
        Writer::new(self, &shown, sides.map(Loaded::compared), script).write(out, labels)
    }
}
