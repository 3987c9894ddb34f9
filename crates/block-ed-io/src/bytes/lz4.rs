//! Decodes one LZ4 frame, and notices where it is cut off between two blocks.

use std::io::{self, Read};

use lz4_flex::frame::FrameDecoder;

use super::stream::Stream;
use crate::error::{ArchiveFault, Cause};

pub(super) const MAGIC: &[u8; 4] = b"\x04\x22\x4D\x18";

/// The frames of `lz4 -l` have no end but that of the file.
pub(super) const LEGACY_MAGIC: &[u8; 4] = b"\x02\x21\x4C\x18";

/// What the decoder takes for the blocks of a file with this head: one packed, and two unpacked if they
/// are linked.
pub(super) fn bytes(head: &[u8]) -> u64 {
    match (head.strip_prefix(MAGIC), head.starts_with(LEGACY_MAGIC)) {
        (Some([flags, sizes, ..]), _) => {
            (3 - u64::from(flags >> 5 & 1)) << (8 + 2 * (sizes >> 4 & 7))
        }
        (_, is_legacy) => (12 + 4 * u64::from(is_legacy)) << 20,
    }
}

pub(super) struct Frame<'a> {
    /// What is still to be read of the magic number.
    magic: io::Cursor<Vec<u8>>,
    source: Stream<'a>,
    may_end: bool,
}

/// The length of what follows a frame's first 8 bytes, if zstd and LZ4 skip that frame.
pub(super) fn skipped_len(start: &[u8]) -> Option<u32> {
    let [0x50..=0x5F, 0x2A, 0x4D, 0x18, len @ ..] = start else { return None };
    len.first_chunk().copied().map(u32::from_le_bytes)
}

pub(super) fn open(mut source: Stream<'_>) -> io::Result<FrameDecoder<Frame<'_>>> {
    loop {
        let mut magic = Vec::new();
        source.by_ref().take(4).read_to_end(&mut magic)?;
        if skipped_len(&[&magic[..], &[0; 4]].concat()).is_none() {
            let may_end = magic.is_empty() || magic == LEGACY_MAGIC;
            return Ok(FrameDecoder::new(Frame { magic: io::Cursor::new(magic), source, may_end }));
        }
        let mut len = [0; 4];
        source.read_exact(&mut len)?;
        let len = u32::from_le_bytes(len).into();
        if io::copy(&mut source.by_ref().take(len), &mut io::sink())? < len {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
}

pub(super) fn close(decoder: FrameDecoder<Frame<'_>>) -> Stream<'_> {
    decoder.into_inner().source
}

impl Read for Frame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match (&mut self.magic).chain(&mut self.source).read(buffer)? {
            0 if !buffer.is_empty() && !self.may_end => {
                Err(Cause::Archive { compression: "LZ4", fault: ArchiveFault::CutOff }.into_io())
            }
            len => Ok(len),
        }
    }
}
