//! Turns a file's encoding into UTF-8. A byte-order mark decides, or else the caller does.

use std::borrow::Cow;
use std::io::{BufRead, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::stream::{CHUNK, Stream, batches};
use crate::charset::Charset;
use crate::error::{Cause, Result};

/// The encoding of a file with this head, and the length of its mark.
pub(crate) fn encoding_of(head: &[u8], charset: Charset) -> (&'static Encoding, usize) {
    Encoding::for_bom(head).unwrap_or(match charset {
        Charset::Utf8 => (UTF_8, 0),
        Charset::Shared(named) | Charset::Certain(named) => (named.0, 0),
    })
}

/// Whether the mark is that of UTF-32, which starts as that of UTF-16 does.
pub(crate) fn is_utf32(head: &[u8]) -> bool {
    matches!(head, [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..])
}

/// Whether `head` starts with a byte-order mark.
pub(crate) fn is_marked(head: &[u8]) -> bool {
    Encoding::for_bom(head).is_some() || is_utf32(head)
}

/// The head of a file as UTF-8, for detection. It is not checked.
pub(crate) fn head(head: &[u8], charset: Charset) -> Cow<'_, [u8]> {
    match encoding_of(head, charset) {
        (encoding, mark) if encoding == UTF_8 => head[mark..].into(),
        (encoding, _) => encoding.decode(head).0.into_owned().into_bytes().into(),
    }
}

/// The stream as UTF-8 without a mark, and the encoding that it was converted from. A stream that is
/// not converted is not checked either.
pub(crate) fn to_utf8(
    mut stream: Stream<'_>,
    charset: Charset,
) -> Result<(Stream<'_>, Option<&'static str>)> {
    if is_utf32(stream.head()) {
        return Err(Cause::Utf32);
    }
    let (encoding, mark) = encoding_of(stream.head(), charset);
    stream.consume(mark);
    if encoding == UTF_8 {
        return Ok((stream, None));
    }
    let guard = (mark == 0 && matches!(charset, Charset::Shared(_))).then(Guard::default);
    Ok((Stream::new(convert(stream, encoding, guard))?, Some(encoding.name())))
}

/// Whether `charset` names an encoding for all inputs, and a file with this part is UTF-8 beyond ASCII.
pub(crate) fn is_utf8_already(part: &[u8], charset: Charset) -> bool {
    let (Charset::Shared(named), mut guard) = (charset, Guard::default()) else { return false };
    part.chunks(CHUNK).find_map(|chunk| guard.is_utf8(chunk, named.0)) == Some(true)
}

fn convert<'a>(
    mut source: Stream<'a>,
    encoding: &'static Encoding,
    mut guard: Option<Guard>,
) -> impl Read + Send + 'a {
    let (mut decoder, mut line) = (encoding.new_decoder_without_bom_handling(), 1);
    batches(move |out| {
        let chunk = source.fill_buf()?;
        match guard.as_mut().and_then(|guard| guard.is_utf8(chunk, encoding)) {
            Some(true) => return Err(Cause::AlreadyUtf8 { encoding: encoding.name() }.into_io()),
            Some(false) => guard = None,
            None => {}
        }
        let room = decoder.max_utf8_buffer_length_without_replacement(chunk.len());
        out.resize(room.expect("a chunk is short"), 0);
        let is_last = chunk.is_empty();
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(chunk, out, is_last);
        out.truncate(written);
        line += memchr::memchr_iter(b'\n', out).count() as u64;
        if result != DecoderResult::InputEmpty {
            return Err(Cause::Undecodable { line, encoding: encoding.name() }.into_io());
        }
        source.consume(read);
        Ok(!is_last)
    })
}

/// Keeps an encoding that was named for all inputs from garbling one that is UTF-8.
#[derive(Default)]
struct Guard {
    /// The start of a character that the last chunk cut.
    pending: Vec<u8>,
}

impl Guard {
    /// The verdict, from the first chunk that `named` reads otherwise than UTF-8 does. A stream of
    /// records cannot wait for the end of the file.
    fn is_utf8(&mut self, chunk: &[u8], named: &'static Encoding) -> Option<bool> {
        let is_wide = named == UTF_16LE || named == UTF_16BE;
        if chunk.is_empty() || !is_wide && self.pending.is_empty() && chunk.is_ascii() {
            return None;
        }
        let joined = [&self.pending, chunk].concat();
        let valid = match str::from_utf8(&joined) {
            Ok(_) => &joined[..],
            Err(error) if error.error_len().is_none() => &joined[..error.valid_up_to()],
            Err(_) => return Some(false),
        };
        if is_wide {
            // UTF-16 can be valid UTF-8, but is then full of control codes.
            return Some(!joined.iter().any(|byte| matches!(byte, 0..9 | 14..=26 | 28..32)));
        }
        self.pending = joined[valid.len()..].to_vec();
        (!valid.is_ascii()).then_some(true)
    }
}
