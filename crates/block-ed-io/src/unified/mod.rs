//! Writes an alignment of lines as a unified diff.

mod hunks;
mod indent;
mod labels;
mod lines;
mod words;
mod writer;

use std::io::{self, Write};

use block_ed::{Alignment, Comparer, Outcome};
use lines::Lines;
use writer::Writer;

use crate::content::Content;
use crate::ignore::{Ignore, Spaces};
use crate::loaded::Loaded;
use crate::mask::Mask;

/// After their first difference, files agree again where so many lines are equal, or more than two contexts.
const LEAST_AGREEMENT: u64 = 3;

/// The format of `diff -u`. From [exact lines](crate::Options::exact_lines), `patch` makes B of A byte for byte.
///
/// ```
/// use block_ed_io::{Options, Reader, Unified};
///
/// let options = Options::new().exact_lines();
/// let a = Reader::new("a", &b"one\ntwo\n"[..], &options).read()?;
/// let b = Reader::new("b", &b"one\nthree"[..], &options).read()?;
/// let (script, mut diff) = (block_ed::Comparer::new().diff(a.input(), b.input())?.value, Vec::new());
/// Unified::new().write(&mut diff, [b"a", b"b"], [&a.content, &b.content], &script)?;
/// assert_eq!(diff, b"--- a\n+++ b\n@@ -1,2 +1,2 @@\n one\n-two\n+three\n\\ No newline at end of file\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Unified {
    context: Option<u64>,
    has_colours: bool,
    has_headings: bool,
    is_first_only: bool,
    folds: bool,
    is_by_words: bool,
    skips_blank: bool,
    skipped: Vec<Mask>,
    ignore: Ignore,
}

impl Unified {
    /// Three lines of context, and no colours.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many equal lines stand before and after a change.
    pub fn context(self, context: u64) -> Self {
        Self { context: Some(context), ..self }
    }

    /// Whether to use a terminal's colours. The words that changed are then marked too.
    pub fn colours(self, has_colours: bool) -> Self {
        Self { has_colours, ..self }
    }

    /// Whether a hunk's header shows the last line above it that starts with a letter, `$` or `_`.
    pub fn show_function(self, has_headings: bool) -> Self {
        Self { has_headings, ..self }
    }

    /// Whether only the first hunk is found and written. It starts where the files part.
    pub fn first(self, is_first_only: bool) -> Self {
        Self { is_first_only, ..self }
    }

    /// Whether a hunk that recurs, and lines that repeat in a hunk, are shown once with their count. That is no patch.
    pub fn fold(self, folds: bool) -> Self {
        Self { folds, ..self }
    }

    /// Whether changed lines are shown once, with `[-deleted-]` and `{+inserted+}` words. That is no patch.
    pub fn word_diff(self, is_by_words: bool) -> Self {
        Self { is_by_words, ..self }
    }

    /// Whether to leave out hunks in which only blank lines change.
    pub fn ignore_blank_lines(self, skips_blank: bool) -> Self {
        Self { skips_blank, ..self }
    }

    /// Also leaves out hunks in which only lines that match this change.
    pub fn ignore_matching_lines(mut self, mask: Mask) -> Self {
        self.skipped.push(mask);
        self
    }

    /// What the lines were read to ignore. It holds among words too, and in colour what is masked is dim.
    pub fn ignore(self, ignore: Ignore) -> Self {
        Self { ignore, ..self }
    }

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

    /// Whether some changes may be left out, so that only an alignment tells whether files differ.
    pub fn skips_lines(&self) -> bool {
        self.skips_blank || !self.skipped.is_empty()
    }

    fn lines_of_context(&self) -> u64 {
        self.context.unwrap_or(3)
    }

    fn is_ignored(&self, sides: &[Lines<'_>; 2], change: &hunks::Change) -> bool {
        let is_skipped = |text: &[u8]| {
            let rest =
                if self.ignore.spaces >= Spaces::Trailing { text.trim_ascii_end() } else { text };
            let is_blank = rest.is_empty() || rest == b"\r" && self.ignore.spaces > Spaces::Kept;
            self.skips_blank && is_blank || self.skipped.iter().any(|mask| mask.is_match(text))
        };
        self.skips_lines()
            && sides.iter().zip(change).all(|(side, range)| {
                side.symbols(range.clone()).all(|line| is_skipped(&side.text(line)))
            })
    }
}
