//! The last layer: gathers text into symbols.

use block_ed::Unit;

use super::content::Content;
use super::sink::Sink;
use crate::failure::{Failure, Kind, Result};

/// Keeps bytes or characters as they are spelled, so that ASCII takes one byte a symbol.
pub(super) struct Collector {
    unit: Unit,
    bytes: Vec<u8>,
}

impl Collector {
    pub(super) fn new(unit: Unit) -> Self {
        Self { unit, bytes: Vec::new() }
    }

    pub(super) fn into_content(self) -> Result<Content> {
        match self.unit {
            Unit::Byte => Ok(Content::Bytes(self.bytes)),
            Unit::Char => self.into_text().map(Content::Chars),
            unit => Err(Failure::invalid(format!("--unit {unit} is not supported"))),
        }
    }

    pub(super) fn into_text(self) -> Result<String> {
        String::from_utf8(self.bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = 1 + memchr::memchr_iter(b'\n', valid).count();
            Failure::invalid(format!("line {line}: the encoding is not UTF-8"))
                .hint("convert it to UTF-8")
        })
    }
}

impl Sink for Collector {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.bytes.try_reserve(chunk.len()).map_err(|_| {
            Failure::new(Kind::Limit, "its symbols pass the limit of the machine's memory")
        })?;
        self.bytes.extend_from_slice(chunk);
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}
