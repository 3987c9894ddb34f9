//! Reads a grammar, without expanding it.

use block_ed::Unit;
use slp_core::text::{self, ReadError};

use super::content::Content;
use super::decode;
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
        Some((wanted @ (Unit::Word | Unit::Line), found)) if wanted != found => {
            Err(Failure::invalid(format!("the grammar's symbols are {found}s, not {wanted}s"))
                .hint("pipe `block-ed expand` into this command, and name the input `-`"))
        }
        Some((wanted, found)) if wanted != found && !is_ascii() => {
            Err(Failure::invalid(format!("the grammar's symbols are {found}s, not {wanted}s"))
                .hint(format!("expand it, and compress it again with --unit {wanted}")))
        }
        _ => Ok(Content::Grammar(slp)),
    }
}
