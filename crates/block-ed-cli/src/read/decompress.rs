//! Unwraps compressed streams.

use std::io::{self, Read};

use flate2::bufread::MultiGzDecoder;

use super::budget::Budget;
use super::source::{Stream, unreadable};
use crate::failure::{Failure, Kind, Result};

/// A file can be gzipped twice by accident, and a crafted one unwraps for ever.
const MAX_LAYERS: usize = 8;
/// The window of levels up to 19, which any budget allows.
const USUAL_ZSTD_WINDOW_LOG: u32 = 23;
/// The largest window that `zstd --long` writes.
const MAX_ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

/// The stream inside all layers of compression, and the name of the outermost.
pub(super) fn unwrap<'a>(
    mut stream: Stream<'a>,
    budget: &Budget,
) -> Result<(Stream<'a>, Option<&'static str>)> {
    let mut outermost = None;
    for _ in 0..=MAX_LAYERS {
        let Some(name) = recognise(stream.head()) else { return Ok((stream, outermost)) };
        stream = match name {
            "gzip" => Stream::new(Archive { name, decoder: MultiGzDecoder::new(stream) })?,
            "zstd" => Stream::new(Archive { name, decoder: zstd_decoder(stream, budget)? })?,
            _ => {
                return Err(Failure::invalid(format!("{name} compression is not supported"))
                    .hint("unpack it first, or read its packed bytes with --format raw"));
            }
        };
        outermost.get_or_insert(name);
    }
    Err(Failure::new(Kind::Limit, format!("compressed more than the limit of {MAX_LAYERS} times")))
}

fn zstd_decoder<'a>(stream: Stream<'a>, budget: &Budget) -> Result<impl Read + use<'a>> {
    let mut decoder = zstd::Decoder::with_buffer(stream).map_err(unreadable)?;
    let window_log =
        budget.limit().max(1).ilog2().clamp(USUAL_ZSTD_WINDOW_LOG, MAX_ZSTD_WINDOW_LOG);
    decoder.window_log_max(window_log).map_err(unreadable)?;
    Ok(decoder)
}

fn recognise(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [0x1F, 0x8B, ..] => "gzip",
        [0x1F, 0x9D, ..] => "Unix .Z",
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => "zstd",
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => "xz",
        [0x04, 0x22, 0x4D, 0x18, ..] => "LZ4",
        // Text can start with "BZh", so the mark of the first block, or of the end, must follow.
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
            if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
        {
            "bzip2"
        }
        _ => return None,
    })
}

/// Puts a decoder's errors in words that name the cause.
struct Archive<R> {
    name: &'static str,
    decoder: R,
}

impl<R: Read> Read for Archive<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let fault = match error.kind() {
                io::ErrorKind::UnexpectedEof => "cut off".to_owned(),
                io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                    format!("damaged ({error})")
                }
                // zstd gives its own errors no kind.
                io::ErrorKind::Other if error.to_string().contains("too much memory") => {
                    let message = "the zstd window passes the memory limit; raise --memory";
                    return io::Error::new(io::ErrorKind::OutOfMemory, message);
                }
                io::ErrorKind::Other if self.name == "zstd" => format!("damaged ({error})"),
                _ => return error,
            };
            io::Error::other(format!("the {} data is {fault}; get a whole copy", self.name))
        })
    }
}
