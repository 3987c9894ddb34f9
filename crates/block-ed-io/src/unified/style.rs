//! The options of a unified diff.

use super::hunks;
use super::lines::Lines;
use crate::ignore::{Ignore, Spaces};
use crate::mask::Mask;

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
    pub(super) context: Option<u64>,
    pub(super) has_colours: bool,
    pub(super) has_headings: bool,
    pub(super) is_first_only: bool,
    pub(super) folds: bool,
    pub(super) is_by_words: bool,
    pub(super) skips_blank: bool,
    pub(super) skipped: Vec<Mask>,
    pub(super) ignore: Ignore,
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

    /// Whether some changes may be left out, so that only an alignment tells whether files differ.
    pub fn skips_lines(&self) -> bool {
        self.skips_blank || !self.skipped.is_empty()
    }

    pub(super) fn lines_of_context(&self) -> u64 {
        self.context.unwrap_or(3)
    }

    pub(super) fn is_ignored(&self, sides: &[Lines<'_>; 2], change: &hunks::Change) -> bool {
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
