//! Decodes one gzip member, and notices BGZF that lacks its end block.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use flate2::bufread::GzDecoder;

use super::stream::Stream;
use crate::note::Note;

/// Whether the last member that was read is a block of BGZF with data. A whole file ends in an empty block.
#[derive(Clone, Default)]
pub(crate) struct Ending(Arc<AtomicBool>);

impl Ending {
    /// The note on an input that has been read to its end.
    pub(crate) fn note(&self) -> Option<Note> {
        self.0.load(Relaxed).then_some(Note::NoBgzfEnd)
    }
}

pub(super) struct Member<'a> {
    decoder: GzDecoder<Stream<'a>>,
    has_data: bool,
    ending: Ending,
}

impl<'a> Member<'a> {
    pub(super) fn open(source: Stream<'a>, ending: Ending) -> Self {
        Self { decoder: GzDecoder::new(source), has_data: false, ending }
    }

    pub(super) fn close(self) -> Stream<'a> {
        let extra = self.decoder.header().and_then(|header| header.extra());
        let is_bgzf = extra.is_some_and(|extra| extra.starts_with(b"BC\x02\0"));
        self.ending.0.store(is_bgzf && self.has_data, Relaxed);
        self.decoder.into_inner()
    }
}

impl Read for Member<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).inspect(|&len| self.has_data |= len > 0)
    }
}
