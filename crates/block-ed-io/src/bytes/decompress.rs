//! Unwraps compressed streams.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use block_ed::Slp;
use bzip2::bufread::BzDecoder;
use slp_compress::Compressing;
use slp_core::budget::Account;

use super::gzip::{Ending, Member};
use super::lz4;
use super::members::Members;
use super::stream::Stream;
use super::window::Windows;
use crate::error::{ArchiveFault, Cause, Result};

/// A file can be gzipped twice by accident, and a crafted one unwraps for ever.
const MAX_LAYERS: usize = 8;

/// What bzip2 takes for its largest blocks.
const BZIP2_BYTES: u64 = 3_700_000;

#[derive(Clone, Copy, PartialEq)]
enum Codec {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
    UnixCompress,
    Lz4,
    Lzma,
}

/// Each codec, its name, the extensions of its files, and their first bytes.
const CODECS: [(Codec, &str, &[&str], &[u8]); 7] = [
    (Codec::Gzip, "gzip", &["gz", "bgz"], b"\x1F\x8B"),
    (Codec::Zstd, "zstd", &["zst"], b"\x28\xB5\x2F\xFD"),
    (Codec::Xz, "xz", &["xz"], b"\xFD7zXZ\0"),
    (Codec::Bzip2, "bzip2", &["bz2"], b"BZh"),
    (Codec::UnixCompress, ".Z", &["Z"], b"\x1F\x9D"),
    (Codec::Lz4, "LZ4", &["lz4"], lz4::MAGIC),
    (Codec::Lzma, "LZMA", &["lzma"], b"\x5D\0\0"),
];

/// What lies inside all layers of compression.
pub(crate) struct Unwrapped<'a> {
    pub(crate) stream: Stream<'a>,
    /// The name of the outermost layer.
    pub(crate) compression: Option<&'static str>,
    /// The stream as a grammar, where the innermost layer is one.
    pub(crate) grammar: Option<Slp>,
    pub(crate) ending: Ending,
}

/// The name without the extension of a codec.
pub(crate) fn inner_name(name: &Path) -> &Path {
    let stem = name.file_stem().filter(|_| named_codec(name).is_some());
    stem.map_or(name, Path::new)
}

fn named_codec(name: &Path) -> Option<(Codec, &'static str, &'static [u8])> {
    let extension = name.extension()?.to_str()?;
    let named = CODECS.into_iter().find(|codec| codec.2.contains(&extension));
    named.map(|(codec, name, _, magic)| (codec, name, magic))
}

/// Whether `head` starts an archive.
///
/// ```
/// assert!(block_ed_io::is_packed(b"\x1f\x8b\x08\0") && !block_ed_io::is_packed(b">gene"));
/// ```
pub fn is_packed(head: &[u8]) -> bool {
    recognise(head).is_some()
}

pub(crate) fn unwrap<'a>(
    stream: Stream<'a>,
    name: &Path,
    account: &Account,
) -> Result<Unwrapped<'a>> {
    if let Some((codec, name, magic)) = named_codec(name) {
        let (head, sure) = (
            stream.head(),
            match codec {
                Codec::Bzip2 => 10,
                Codec::Lzma => 14,
                _ => magic.len(),
            },
        );
        if head.len() < sure && head.iter().zip(magic).all(|(byte, magic)| byte == magic) {
            return Err(Cause::ArchiveStub { compression: name });
        }
    }
    let mut found =
        Unwrapped { stream, compression: None, grammar: None, ending: Ending::default() };
    let windows = Windows::new(account);
    for _ in 0..=MAX_LAYERS {
        let Some((codec, name)) = recognise(found.stream.head()) else { return Ok(found) };
        found.compression.get_or_insert(name);
        (found.stream, found.grammar) = if codec == Codec::UnixCompress {
            let slp = unix_compress(found.stream, account)?;
            (Stream::expanding(&slp, account)?, Some(slp))
        } else {
            let decoder = decoder(codec, name, found.stream, &windows, found.ending.clone())?;
            (Stream::new(Archive { name, decoder, _windows: windows.clone() })?, None)
        };
    }
    Err(Cause::TooManyLayers { limit: MAX_LAYERS })
}

fn unix_compress(stream: Stream<'_>, account: &Account) -> Result<Slp> {
    let charge = account.open();
    let file = stream.into_bytes(&charge)?;
    account.watch(|watch| watch.read_unix_compress(&file).map_err(Cause::ForeignGrammar))
}

fn recognise(head: &[u8]) -> Option<(Codec, &'static str)> {
    let mut frames = head;
    while let Some(len) = lz4::skipped_len(frames) {
        frames = frames.get(8_usize.saturating_add(len as usize)..).unwrap_or_default();
    }
    let fits = |codec: Codec, magic: &[u8]| match (codec, head) {
        // Files of both may start with frames that are skipped.
        (Codec::Zstd, [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..]) => !frames.starts_with(lz4::MAGIC),
        (Codec::Lz4, _) => frames.starts_with(lz4::MAGIC) || head.starts_with(lz4::LEGACY_MAGIC),
        (Codec::Lzma, _) => is_lzma(head),
        // Text can start with "BZh", so the mark of the first block, or of the end, must follow.
        (Codec::Bzip2, [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]) => {
            rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90")
        }
        _ => codec != Codec::Bzip2 && head.starts_with(magic),
    };
    CODECS.into_iter().find(|codec| fits(codec.0, codec.3)).map(|codec| (codec.0, codec.1))
}

/// `.lzma` has no magic number, but few values of its header's fields occur.
fn is_lzma(head: &[u8]) -> bool {
    let Some(&[properties, w0, w1, w2, w3, ref len @ .., 0]) = head.first_chunk::<14>() else {
        return false;
    };
    let (window, len) = (u32::from_le_bytes([w0, w1, w2, w3]), u64::from_le_bytes(*len));
    let is_round = window >= 1 << 12 && window >> window.trailing_zeros() <= 3;
    is_round && properties < 225 && (len == u64::MAX || properties == 0x5D && len < 1 << 38)
}

fn decoder<'a>(
    codec: Codec,
    name: &'static str,
    stream: Stream<'a>,
    windows: &Arc<Windows>,
    ending: Ending,
) -> Result<Box<dyn Read + Send + 'a>> {
    Ok(match codec {
        Codec::Gzip => {
            let open = move |rest| Ok(Member::open(rest, ending.clone()));
            Box::new(Members::new(stream, open, Member::close)?)
        }
        Codec::Bzip2 => {
            windows.widen(name, BZIP2_BYTES)?;
            Box::new(Members::new(stream, |rest| Ok(BzDecoder::new(rest)), BzDecoder::into_inner)?)
        }
        Codec::Lz4 => {
            windows.widen(name, lz4::bytes(stream.head()))?;
            Box::new(Members::new(stream, lz4::open, lz4::close)?)
        }
        #[cfg(feature = "zstd")]
        Codec::Zstd => Box::new(super::zstd::decoder(stream, windows.clone())?),
        #[cfg(feature = "xz")]
        Codec::Xz | Codec::Lzma => {
            Box::new(super::xz::Decoder::new(name, stream, windows.clone())?)
        }
        _ => {
            let feature = if codec == Codec::Zstd { "zstd" } else { "xz" };
            return Err(Cause::NoDecoder { compression: name, feature });
        }
    })
}

/// Finds the cause behind a decoder's errors.
struct Archive<R> {
    name: &'static str,
    decoder: R,
    /// Keeps the decoder charged.
    _windows: Arc<Windows>,
}

impl<R: Read> Read for Archive<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let compression = self.name;
        let cause = |error: io::Error| {
            // The decoders give most of their errors no kind.
            let fault = match error.to_string() {
                text if text.contains("memory") => return Cause::Window { compression },
                _ if error.kind() == io::ErrorKind::UnexpectedEof => ArchiveFault::CutOff,
                text => ArchiveFault::Damaged(text),
            };
            Cause::Archive { compression, fault }
        };
        self.decoder.read(buffer).map_err(|error| error.downcast().unwrap_or_else(cause).into_io())
    }
}
