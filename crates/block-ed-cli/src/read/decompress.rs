//! Unwraps compressed streams.

use std::io::{self, BufRead, Read};
use std::path::Path;

use block_ed::Slp;
use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;

use super::budget::Budget;
use super::grammar;
use super::source::{Stream, batches};
use crate::failure::{Failure, Kind, Result};

/// A file can be gzipped twice by accident, and a crafted one unwraps for ever.
const MAX_LAYERS: usize = 8;

/// The member that ends every BGZF file.
const BGZF_END: &[u8; 28] =
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

#[derive(Clone, Copy, PartialEq)]
enum Codec {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
    UnixCompress,
    Lz4,
}

/// Each codec, its name, the extensions of its files, and their first bytes.
const CODECS: [(Codec, &str, &[&str], &[u8]); 6] = [
    (Codec::Gzip, "gzip", &["gz", "bgz"], b"\x1F\x8B"),
    (Codec::Zstd, "zstd", &["zst"], b"\x28\xB5\x2F\xFD"),
    (Codec::Xz, "xz", &["xz"], b"\xFD7zXZ\0"),
    (Codec::Bzip2, "bzip2", &["bz2"], b"BZh"),
    (Codec::UnixCompress, ".Z", &["Z"], b"\x1F\x9D"),
    (Codec::Lz4, "LZ4", &["lz4"], b"\x04\x22\x4D\x18"),
];

/// What lies inside all layers of compression.
pub(super) struct Unwrapped<'a> {
    pub(super) stream: Stream<'a>,
    /// The name of the outermost layer.
    pub(super) compression: Option<&'static str>,
    /// The stream as a grammar, where the innermost layer is one.
    pub(super) grammar: Option<Slp>,
}

/// The name without the extension of a codec.
pub(super) fn inner_name(name: &Path) -> &Path {
    let stem = name.file_stem().filter(|_| named_codec(name).is_some());
    stem.map_or(name, Path::new)
}

fn named_codec(name: &Path) -> Option<(Codec, &'static str, &'static [u8])> {
    let extension = name.extension()?.to_str()?;
    let named = CODECS.into_iter().find(|codec| codec.2.contains(&extension));
    named.map(|(codec, name, _, magic)| (codec, name, magic))
}

pub(crate) fn is_packed(head: &[u8]) -> bool {
    recognise(head).is_some()
}

pub(super) fn unwrap<'a>(
    stream: Stream<'a>,
    name: &Path,
    budget: &Budget,
) -> Result<Unwrapped<'a>> {
    if let Some((codec, name, magic)) = named_codec(name) {
        let (head, sure) = (stream.head(), if codec == Codec::Bzip2 { 10 } else { magic.len() });
        if head.len() < sure && head.iter().zip(magic).all(|(byte, magic)| byte == magic) {
            return Err(Failure::invalid(fault(name, "cut off")));
        }
    }
    let mut found = Unwrapped { stream, compression: None, grammar: None };
    for _ in 0..=MAX_LAYERS {
        let Some((codec, name)) = recognise(found.stream.head()) else { return Ok(found) };
        found.compression.get_or_insert(name);
        (found.stream, found.grammar) = if codec == Codec::UnixCompress {
            let slp = grammar::unix_compress(found.stream, budget)?;
            (grammar::expansion(&slp)?, Some(slp))
        } else {
            let decoder = decoder(codec, name, found.stream, budget)?;
            (Stream::new(Archive { name, decoder })?, None)
        };
    }
    Err(Failure::new(Kind::Limit, format!("compressed more than the limit of {MAX_LAYERS} times")))
}

fn recognise(head: &[u8]) -> Option<(Codec, &'static str)> {
    let fits = |codec: Codec, magic: &[u8]| match (codec, head) {
        // A zstd file may start with a frame that is skipped.
        (Codec::Zstd, [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..]) => true,
        // Text can start with "BZh", so the mark of the first block, or of the end, must follow.
        (Codec::Bzip2, [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]) => {
            rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90")
        }
        _ => codec != Codec::Bzip2 && head.starts_with(magic),
    };
    CODECS.into_iter().find(|codec| fits(codec.0, codec.3)).map(|codec| (codec.0, codec.1))
}

#[cfg_attr(not(any(feature = "xz", feature = "zstd")), expect(unused_variables))]
fn decoder<'a>(
    codec: Codec,
    name: &str,
    stream: Stream<'a>,
    budget: &Budget,
) -> Result<Box<dyn Read + 'a>> {
    Ok(match codec {
        Codec::Gzip if stream.head().get(10..16) == Some(&BGZF_END[10..16]) => {
            Box::new(MultiGzDecoder::new(Stream::new(with_bgzf_end(stream))?))
        }
        Codec::Gzip => Box::new(MultiGzDecoder::new(stream)),
        Codec::Bzip2 => Box::new(MultiBzDecoder::new(stream)),
        #[cfg(feature = "zstd")]
        Codec::Zstd => {
            // Any budget allows the window of levels up to 19, and none more than `--long` writes.
            let window_log = budget.limit().max(1).ilog2().clamp(23, 31.min(usize::BITS - 2));
            let mut decoder = zstd::Decoder::with_buffer(stream).map_err(Failure::invalid)?;
            decoder.window_log_max(window_log).map_err(Failure::invalid)?;
            Box::new(decoder)
        }
        #[cfg(feature = "xz")]
        Codec::Xz => {
            use liblzma::stream;
            // Any budget allows the window of the default level.
            let state = stream::Stream::new_stream_decoder(
                budget.limit().max(1 << 24),
                stream::CONCATENATED,
            );
            Box::new(liblzma::bufread::XzDecoder::new_stream(
                stream,
                state.map_err(Failure::invalid)?,
            ))
        }
        _ => {
            return Err(Failure::invalid(format!(
                "this build lacks the feature for {name} compression"
            ))
            .hint("unpack it first, or read its packed bytes with --format raw"));
        }
    })
}

/// BGZF is gzip in many members, so only its last one shows that it was not cut between two.
fn with_bgzf_end(mut source: Stream<'_>) -> impl Read {
    let mut tail: Vec<u8> = Vec::new();
    batches(move |out| {
        out.extend_from_slice(source.fill_buf()?);
        source.consume(out.len());
        tail.extend(&out[out.len().saturating_sub(BGZF_END.len())..]);
        tail.drain(..tail.len().saturating_sub(BGZF_END.len()));
        // The member is empty, so its checksum and length are zeros.
        if out.is_empty() && !tail.ends_with(&BGZF_END[20..]) {
            return Err(io::Error::other(fault("BGZF", "cut off: it lacks its last, empty block")));
        }
        Ok(!out.is_empty())
    })
}

fn fault(name: &str, fault: &str) -> String {
    format!("the {name} data is {fault}; get a whole copy, or read its bytes with --format raw")
}

/// Puts a decoder's errors in words that name the cause.
struct Archive<R> {
    name: &'static str,
    decoder: R,
}

impl<R: Read> Read for Archive<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            // The decoders give most of their errors no kind.
            let (name, text) = (self.name, error.to_string());
            if error.raw_os_error().is_some() || text.contains("--") {
                error
            } else if text.contains("memory") {
                let message = format!("the {name} window passes the memory limit; raise --memory");
                io::Error::new(io::ErrorKind::OutOfMemory, message)
            } else if error.kind() == io::ErrorKind::UnexpectedEof {
                io::Error::other(fault(name, "cut off"))
            } else {
                io::Error::other(fault(name, &format!("damaged ({text})")))
            }
        })
    }
}
