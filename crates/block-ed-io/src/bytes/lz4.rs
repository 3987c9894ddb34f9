//! Decodes one LZ4 frame, and notices where it is cut off between two blocks.

use std::io::{self, Read};
use std::ops::Range;

use lz4_flex::frame::FrameDecoder;

use super::stream::Stream;
use crate::error::{ArchiveFault, Cause};

pub(super) const MAGIC: &[u8; 4] = b"\x04\x22\x4D\x18";

/// The frames of `lz4 -l` have no end but that of the file, or the start of the next frame.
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

/// A block of a legacy frame unpacks to at most this many bytes.
const LEGACY_BLOCK: usize = 8 << 20;
/// It takes at most this many, packed. A larger size is the magic number of the next frame.
const LEGACY_PACKED: usize = LEGACY_BLOCK + LEGACY_BLOCK / 255 + 16;

pub(super) enum Frame<'a> {
    Standard(Box<FrameDecoder<Whole<'a>>>),
    Legacy(Legacy<'a>),
}

/// A source that must not end before its frame does.
pub(super) struct Whole<'a>(Stream<'a>);

pub(super) struct Legacy<'a> {
    source: Stream<'a>,
    packed: Vec<u8>,
    block: Vec<u8>,
    /// The part of `block` that is still to be read.
    unread: Range<usize>,
}

/// The length of what follows a frame's first 8 bytes, if zstd and LZ4 skip that frame.
pub(super) fn skipped_len(start: &[u8]) -> Option<u32> {
    let [0x50..=0x5F, 0x2A, 0x4D, 0x18, len @ ..] = start else { return None };
    len.first_chunk().copied().map(u32::from_le_bytes)
}

/// The next 4 bytes, or those that are left.
fn word(source: &mut Stream<'_>) -> io::Result<Vec<u8>> {
    let mut word = Vec::new();
    source.take(4).read_to_end(&mut word).map(|_| word)
}

pub(super) fn open(mut source: Stream<'_>) -> io::Result<Frame<'_>> {
    loop {
        let magic = word(&mut source)?;
        // After a last frame that is skipped, nothing is left, which is a legacy frame without blocks.
        if magic.is_empty() || magic == LEGACY_MAGIC {
            let (packed, block, unread) = Default::default();
            return Ok(Frame::Legacy(Legacy { source, packed, block, unread }));
        } else if skipped_len(&[&magic[..], &[0; 4]].concat()).is_none() {
            source.unread(&magic);
            return Ok(Frame::Standard(Box::new(FrameDecoder::new(Whole(source)))));
        }
        let mut len = [0; 4];
        source.read_exact(&mut len)?;
        let len = u32::from_le_bytes(len).into();
        if io::copy(&mut source.by_ref().take(len), &mut io::sink())? < len {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
}

pub(super) fn close(frame: Frame<'_>) -> Stream<'_> {
    match frame {
        Frame::Standard(decoder) => decoder.into_inner().0,
        Frame::Legacy(legacy) => legacy.source,
    }
}

impl Read for Frame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Standard(decoder) => decoder.read(buffer),
            Self::Legacy(legacy) => {
                while legacy.unread.is_empty() && legacy.next_block()? {}
                let len = (&legacy.block[legacy.unread.clone()]).read(buffer)?;
                legacy.unread.start += len;
                Ok(len)
            }
        }
    }
}

impl Read for Whole<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() => {
                Err(Cause::Archive { compression: "LZ4", fault: ArchiveFault::CutOff }.into_io())
            }
            len => Ok(len),
        }
    }
}

impl Legacy<'_> {
    /// Unpacks a block, or returns `false` at the end of the frame.
    fn next_block(&mut self) -> io::Result<bool> {
        let word = word(&mut self.source)?;
        let size = word.first_chunk().map(|&size| u32::from_le_bytes(size) as usize);
        let Some(size @ 1..=LEGACY_PACKED) = size else {
            self.source.unread(&word);
            return Ok(false);
        };
        self.packed = vec![0; size];
        self.source.read_exact(&mut self.packed)?;
        // No byte of a block makes more than 255.
        self.block.resize(LEGACY_BLOCK.min(255 * size), 0);
        let len = lz4_flex::decompress_into(&self.packed, &mut self.block);
        self.unread = 0..len.map_err(io::Error::other)?;
        Ok(true)
    }
}
