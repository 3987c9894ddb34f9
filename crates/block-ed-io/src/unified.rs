//! Writes an alignment of lines as a unified diff.

use std::io::{self, Write};
use std::ops::Range;

use block_ed::{Alignment, Edit};

use crate::content::Content;
use crate::cursor::Cursor;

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
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Unified {
    context: u64,
    has_colours: bool,
}

impl Default for Unified {
    fn default() -> Self {
        Self { context: 3, has_colours: false }
    }
}

impl Unified {
    /// Three lines of context, and no colours.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many equal lines stand before and after a change.
    pub fn context(self, context: u64) -> Self {
        Self { context, ..self }
    }

    /// Whether to use a terminal's colours.
    pub fn colours(self, has_colours: bool) -> Self {
        Self { has_colours, ..self }
    }

    /// A file's name as a label that `patch` and git read back, and that cannot steer a terminal.
    ///
    /// ```
    /// use block_ed_io::Unified;
    ///
    /// assert_eq!(Unified::label("café".as_bytes()), "café".as_bytes());
    /// assert_eq!(Unified::label(b"two\nlines\xFF"), br#""two\012lines\377""#);
    /// ```
    pub fn label(name: &[u8]) -> Vec<u8> {
        let octal = |bytes: &[u8]| String::from_iter(bytes.iter().map(|b| format!("\\{b:03o}")));
        let mut escaped = String::new();
        for chunk in name.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '"' | '\\' => escaped.extend(['\\', character]),
                    _ if is_printable(character) => escaped.push(character),
                    _ => escaped += &octal(character.to_string().as_bytes()),
                }
            }
            escaped += &octal(chunk.invalid());
        }
        if escaped.as_bytes() != name {
            format!("\"{escaped}\"").into()
        } else if name.contains(&b' ') {
            [name, b"\t"].concat()
        } else {
            name.to_vec()
        }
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
        // A hunk may be too long to hold, so one pass finds its extent and another writes it.
        let changes = || script.runs().filter(|run| run.edit != Edit::Match);
        let (mut ahead, mut behind, [mut a, mut b]) =
            (changes().peekable(), changes(), sides.map(Cursor::new));
        let len = sides[0].len();
        if ahead.peek().is_some() {
            self.heading(out, "1", "--- ", labels[0])?;
            self.heading(out, "1", "+++ ", labels[1])?;
        }
        while let Some(first) = ahead.next() {
            let (mut last, mut count) = (first.clone(), 1);
            while let Some(next) =
                ahead.next_if(|next| next.a.start - last.a.end <= self.context.saturating_mul(2))
            {
                (last, count) = (next, count + 1);
            }
            let (before, after) =
                (self.context.min(first.a.start), self.context.min(len - last.a.end));
            let [old, new] = [
                first.a.start - before..last.a.end + after,
                first.b.start - before..last.b.end + after,
            ]
            .map(numbered);
            self.heading(out, "36", "@@ ", format!("-{old} +{new} @@").as_bytes())?;
            a.skip(first.a.start - before - a.position);
            for run in behind.by_ref().take(count) {
                (a.position..run.a.start).try_for_each(|_| self.line(out, "", " ", &mut a))?;
                run.a.clone().try_for_each(|_| self.line(out, "31", "-", &mut a))?;
                b.skip(run.b.start - b.position);
                run.b.clone().try_for_each(|_| self.line(out, "32", "+", &mut b))?;
            }
            (0..after).try_for_each(|_| self.line(out, "", " ", &mut a))?;
        }
        Ok(())
    }

    fn heading(
        &self,
        out: &mut impl Write,
        colour: &str,
        sign: &str,
        text: &[u8],
    ) -> io::Result<()> {
        self.coloured(out, colour, sign, |out| out.write_all(text))
    }

    fn line(
        &self,
        out: &mut impl Write,
        colour: &str,
        sign: &str,
        side: &mut Cursor<'_>,
    ) -> io::Result<()> {
        let mut is_unended = false;
        self.coloured(out, colour, sign, |out| {
            side.parts(|part| {
                is_unended = part.ends_with(b"\n");
                out.write_all(&part[..part.len() - usize::from(is_unended)])
            })
        })?;
        if is_unended { out.write_all(b"\\ No newline at end of file\n") } else { Ok(()) }
    }

    fn coloured<W: Write>(
        &self,
        out: &mut W,
        colour: &str,
        sign: &str,
        text: impl FnOnce(&mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        let is_coloured = self.has_colours && !colour.is_empty();
        if is_coloured {
            write!(out, "\x1b[{colour}m")?;
        }
        out.write_all(sign.as_bytes())?;
        text(out)?;
        out.write_all(if is_coloured { b"\x1b[0m\n" } else { b"\n" })
    }
}

/// Whether it is neither a control character nor one that hides or reorders text.
fn is_printable(character: char) -> bool {
    // After a letter, the standard library escapes only those, and quotes.
    character == '\'' || String::from_iter(['a', character]).escape_debug().count() == 2
}

/// Lines count from 1, but an empty range has the number of the line before it.
fn numbered(lines: Range<u64>) -> String {
    match lines.end - lines.start {
        0 => format!("{},0", lines.start),
        1 => lines.end.to_string(),
        len => format!("{},{len}", lines.start + 1),
    }
}
