//! Drops the blank lines at the end of a list.

use std::io::BufRead;

use slp_core::budget::Account;

use super::stream::{Stream, batches};
use crate::error::{Cause, Result};
use crate::memory;

/// The stream up to the end of its last line that is not blank. Any of `endings` ends a line.
pub(crate) fn without_blank_end<'a>(
    mut source: Stream<'a>,
    endings: &'static [u8],
    account: &Account,
) -> Result<Stream<'a>> {
    let (mut blanks, charge, mut has_text) = (Vec::new(), account.open(), false);
    Stream::new(batches(move |out| {
        let chunk = source.fill_buf()?;
        if chunk.is_empty() {
            let mut lines = blanks.split_inclusive(|byte| endings.contains(byte));
            out.extend(lines.next().filter(|_| has_text).unwrap_or_default());
            let is_crlf = has_text && lines.next() == Some(b"\n") && out.ends_with(b"\r");
            out.extend(is_crlf.then_some(b'\n'));
            return Ok(false);
        }
        let (text, rest) = chunk.split_at(chunk.trim_ascii_end().len());
        if !text.is_empty() {
            out.append(&mut blanks);
            out.extend_from_slice(text);
            has_text = true;
        }
        memory::reserve(&mut blanks, rest.len(), &charge).map_err(Cause::into_io)?;
        blanks.extend_from_slice(rest);
        let len = chunk.len();
        source.consume(len);
        Ok(true)
    }))
}
