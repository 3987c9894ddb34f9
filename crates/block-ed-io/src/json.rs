//! JSON that is safe to show on a terminal.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Whether it is a control character, or one that reorders text or hides in it.
///
/// ```
/// assert!(block_ed_io::is_hidden('\u{202e}') && !block_ed_io::is_hidden('é'));
/// ```
#[inline]
pub fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// Streams `value` as one line of JSON, with an escape for each [hidden](is_hidden) character.
///
/// ```
/// let mut line = Vec::new();
/// block_ed_io::write_json(&mut line, &["é\u{9b}"])?;
/// assert_eq!(line, "[\"é\\u009b\"]\n".as_bytes());
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// If the writer fails, or `value` has no form in JSON.
pub fn write_json(mut out: impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut out, Escaping))?;
    out.write_all(b"\n")
}

/// JSON itself asks for escapes only below U+0020, which lets some that steer a terminal through.
struct Escaping;

impl Formatter for Escaping {
    #[inline]
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        mut text: &str,
    ) -> io::Result<()> {
        const DELETE: u8 = 0x7f;
        let is_plain = text.bytes().fold(0, u8::max) < DELETE;
        while !is_plain
            && let Some((at, hidden)) = text.char_indices().find(|found| is_hidden(found.1))
        {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(hidden))?;
            text = &text[at + hidden.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}
