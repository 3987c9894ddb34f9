//! Searches a whole chunk for the lines that may hold a hit, so that no other line becomes a record.

use std::io::BufRead;

use block_ed::Sieve;
use memchr::{memchr_iter, memchr2, memrchr2};

use super::split::Split;
use crate::bytes::stream::Stream;
use crate::error::Result;
use crate::ignore::fold;
use crate::options::Options;
use crate::parse::nfc::composed;
use crate::parse::numbered::NumberedLines;
use crate::sink::Sink;

/// So many records are made at a time.
const MOST_RECORDS: usize = 128;

pub(super) struct Sifter {
    sieve: Sieve,
    is_bytes: bool,
    is_folded: bool,
    /// A chunk, and a line, as they are compared.
    chunk: Vec<u8>,
    line: Vec<u8>,
}

impl Sifter {
    pub(super) fn new(sieve: Sieve, options: &Options) -> Self {
        let (is_bytes, is_folded) = (options.is_verbatim(), options.ignore.case);
        Self { sieve, is_bytes, is_folded, chunk: Vec::new(), line: Vec::new() }
    }

    /// Whether a line may hold a hit. One with stray bytes does, since it may need a note.
    pub(super) fn passes(&mut self, line: &[u8]) -> bool {
        self.line.clear();
        self.line.extend_from_slice(&if self.is_bytes { line.into() } else { composed(line) });
        match (self.is_folded, self.is_bytes) {
            (true, true) => self.line.make_ascii_uppercase(),
            (true, false) => fold(&mut self.line),
            _ => {}
        }
        let is_stray = !self.is_bytes && str::from_utf8(&self.line).is_err();
        is_stray || self.sieve.find(&self.line).is_some() && self.sieve.passes(&self.line)
    }

    /// Pushes those of the chunk's whole lines that pass. Returns false, and reads nothing, if it starts with none.
    pub(super) fn feed(
        &mut self,
        stream: &mut Stream<'_>,
        lines: &mut NumberedLines<Split>,
    ) -> Result<bool> {
        let (chunk, [one, other]) = (stream.fill_buf()?, lines.endings);
        // A line feed may follow a last CR.
        let whole = memrchr2(one, other, chunk.strip_suffix(b"\r").unwrap_or(chunk));
        let Some(last) = whole.filter(|_| lines.is_between_lines(chunk)) else { return Ok(false) };
        let (text, mut folded) = (&chunk[..=last], std::mem::take(&mut self.chunk));
        if self.is_folded {
            text.clone_into(&mut folded);
            folded.make_ascii_uppercase();
        }
        let compared = if self.is_folded { &folded } else { text };
        let (mut counted, mut at, mut beyond_ascii, mut records) = (0, 0, 0, 0);
        while at < text.len() && records < MOST_RECORDS {
            // Characters beyond ASCII may change as they are read, so their lines are looked at one by one.
            if beyond_ascii <= at {
                beyond_ascii = if self.is_bytes { text.len() } else { at + ascii_len(&text[at..]) };
            }
            let piece = self.sieve.find(&compared[at..beyond_ascii]).map(|found| at + found);
            let Some(found) = piece.or((beyond_ascii < text.len()).then_some(beyond_ascii)) else {
                at = text.len();
                break;
            };
            let start = memrchr2(one, other, &text[at..found]).map_or(at, |before| at + before + 1);
            let end = found + memchr2(one, other, &text[found..]).expect("the text ends a line");
            at = end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 };
            let passes = match end <= beyond_ascii {
                true => self.sieve.passes(&compared[start..end]),
                false => self.passes(&text[start..end]),
            };
            if passes {
                lines.skip(count_lines(&text[counted..start], other));
                lines.push(&text[start..at])?;
                (counted, records) = (at, records + 1);
            }
        }
        lines.skip(count_lines(&text[counted..at], other));
        self.chunk = folded;
        stream.consume(at);
        Ok(true)
    }
}

/// The length of the ASCII at the start.
fn ascii_len(text: &[u8]) -> usize {
    encoding_rs::Encoding::ascii_valid_up_to(text)
}

/// Counts whole lines, which end in LF or, if that is the `other` ending, in CR alone.
fn count_lines(text: &[u8], other: u8) -> u64 {
    let returns = (other == b'\r').then(|| memchr_iter(b'\r', text));
    let alone = returns.into_iter().flatten().filter(|at| text.get(at + 1) != Some(&b'\n'));
    (memchr_iter(b'\n', text).count() + alone.count()) as u64
}
