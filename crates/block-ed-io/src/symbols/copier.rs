//! Gathers an exact copy of a file: as characters while it is clean text, and otherwise as bytes.
//!
//! Text is clean if reading it changes nothing. A grammar of its characters is then compared unexpanded.

use std::borrow::Cow;

use slp_core::budget::Charge;

use super::collector::Collector;
use crate::bytes::stream::{CHUNK, Stream};
use crate::content::Content;
use crate::error::Result;
use crate::format::Format;
use crate::options::Options;
use crate::parse::nfc::composed;
use crate::parse::segments::Segments;
use crate::sink::{Sink, pour};

pub(crate) struct Copier<'o> {
    segments: Segments,
    gathered: Gathered<'o>,
}

struct Gathered<'o> {
    options: &'o Options,
    collector: Collector,
    is_clean: bool,
    last_byte: Option<u8>,
}

impl<'o> Copier<'o> {
    pub(crate) fn new(options: &'o Options) -> Self {
        let collector = Collector::new(Format::Text, options);
        let gathered = Gathered { options, collector, is_clean: true, last_byte: None };
        Self { segments: Segments::default(), gathered }
    }

    pub(crate) fn into_content(self) -> Result<(Content, Charge)> {
        self.gathered.collector.into_content()
    }
}

impl Gathered<'_> {
    fn take(&mut self, segment: &[u8]) -> Result<()> {
        if self.is_clean && !self.stays_clean(segment) {
            self.turn_into_bytes()?;
        }
        self.last_byte = segment.last().copied().or(self.last_byte);
        self.collector.push(segment)
    }

    fn stays_clean(&self, segment: &[u8]) -> bool {
        let is_spoilt_at_start = match self.last_byte {
            None => segment.starts_with("\u{FEFF}".as_bytes()),
            Some(last) => last == b'\r' && segment.starts_with(b"\n"),
        };
        let is_spoilt_at = |at: usize| matches!(segment[at..], [0, ..] | [b'\r', b'\n', ..]);
        !is_spoilt_at_start
            && !memchr::memchr2_iter(0, b'\r', segment).any(is_spoilt_at)
            && str::from_utf8(segment).is_ok()
            && matches!(composed(segment), Cow::Borrowed(_))
    }

    /// Spells what has been gathered again, since a pipe cannot be read twice.
    fn turn_into_bytes(&mut self) -> Result<()> {
        self.is_clean = false;
        let bytes = Collector::new(Format::Binary, self.options);
        let mut chars = std::mem::replace(&mut self.collector, bytes);
        chars.finish()?;
        let (content, _held) = chars.into_content()?;
        let Content::Grammar(slp) = &content else {
            let text = content.as_bytes().unwrap_or_default();
            return text.chunks(CHUNK).try_for_each(|chunk| self.collector.push(chunk));
        };
        pour(Stream::expanding(slp, &self.options.account)?, &mut self.collector)
    }
}

impl Sink for Copier<'_> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.segments.push(chunk, |segment| self.gathered.take(segment))
    }

    fn finish(&mut self) -> Result<()> {
        self.segments.flush(|segment| self.gathered.take(segment))?;
        self.gathered.collector.finish()
    }
}
