//! Spells input so that none of it can steer a terminal.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::json::is_hidden;

/// Prints bytes, with escapes for hidden characters and for what is not UTF-8.
///
/// ```
/// assert_eq!(block_ed_io::Visible(b"a\tb\xFF").to_string(), r"a\tb\xff");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Visible<'a>(pub &'a [u8]);

impl Visible<'_> {
    /// The columns that it takes, or that its start does if it is longer than any terminal's line.
    pub(crate) fn width(self) -> usize {
        const MEASURED: usize = 1 << 16;
        Visible(&self.0[..self.0.len().min(MEASURED)]).to_string().width()
    }
}

impl fmt::Display for Visible<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            let mut rest = chunk.valid();
            while let Some((at, hidden)) = rest.char_indices().find(|found| is_hidden(found.1)) {
                f.write_str(&rest[..at])?;
                match hidden {
                    '\0'..='\x7f' => write!(f, "{}", (hidden as u8).escape_ascii())?,
                    _ => write!(f, "{}", hidden.escape_unicode())?,
                }
                rest = &rest[at + hidden.len_utf8()..];
            }
            f.write_str(rest)?;
            chunk.invalid().iter().try_for_each(|byte| write!(f, "{}", byte.escape_ascii()))?;
        }
        Ok(())
    }
}
