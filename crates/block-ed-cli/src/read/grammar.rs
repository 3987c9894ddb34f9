//! Reads a grammar, and expands it only to find words or lines.

use block_ed::Unit;
use slp_core::text::{self, ReadError};

use super::content::Content;
use super::decode;
use super::sink::Sink;
use super::source::{Stream, unreadable};
use crate::failure::{Failure, Result};

pub(super) fn read(stream: Stream<'_>, unit: Option<Unit>) -> Result<Content> {
    let slp = text::read(decode::skip_mark(stream)?).map_err(|error| match error {
        ReadError::Io(error) => unreadable(error),
        _ if error.is_limit() => Failure::limit_if(true, error),
        _ => Failure::invalid(error).hint("if this is no grammar, read it with --format text"),
    })?;
    // ASCII is the same in bytes and in characters.
    let is_ascii = || slp.symbol_counts().iter().all(|(symbol, _)| symbol.0 < 0x80);
    match unit.zip(slp.alphabet().unit()) {
        Some((wanted, found)) if wanted != found && !is_ascii() => {
            Err(Failure::invalid(format!("the grammar's symbols are {found}s, not {wanted}s"))
                .hint(format!("expand it, and compress it again with --unit {wanted}")))
        }
        _ => Ok(Content::Grammar(slp)),
    }
}

/// Pushes the text of a grammar into `sink`, for words and lines, which can span its rules.
pub(super) fn spell(stream: Stream<'_>, sink: &mut impl Sink) -> Result<()> {
    const MAX_LEN: u64 = 1 << 34;
    const BATCH: usize = 1 << 16;
    let content = read(stream, None)?;
    let symbols = content.slice(0..content.len()).map_err(Failure::invalid)?;
    if content.len() > MAX_LEN {
        let message =
            "it is longer than the limit of 2^34 symbols for splitting into words or lines";
        return Err(Failure::limit_if(true, message).hint("leave out --unit"));
    }
    let (alphabet, mut batch) = (content.alphabet(), Vec::new());
    for symbol in symbols {
        alphabet.spell(symbol, &mut batch);
        if batch.len() >= BATCH {
            sink.push(&batch)?;
            batch.clear();
        }
    }
    sink.push(&batch)?;
    sink.finish()
}
