//! Turns a file's encoding into UTF-8.

use std::io::{BufRead, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::stream::{Stream, batches};
use crate::charset::Charset;
use crate::error::{Cause, Result};

/// The stream as UTF-8 without a mark, and the encoding that it was converted from. A stream that is
/// not converted is not checked either.
pub(crate) fn to_utf8(
    mut stream: Stream<'_>,
    charset: Charset,
) -> Result<(Stream<'_>, Option<&'static str>)> {
    let head = stream.head();
    if let Some(number) = utf32_order(head) {
        stream.consume(4);
        return Ok((Stream::new(from_utf32(stream, number))?, Some("UTF-32")));
    }
    // Text in these encodings can be valid UTF-8 by accident, but is then full of control codes.
    let has_controls = || head.iter().any(|byte| matches!(byte, 0..9 | 14..32));
    let (encoding, mark) = Encoding::for_bom(head).unwrap_or_else(|| match charset {
        Charset::Certain(named) => (named.0, 0),
        Charset::Fallback(named) if !named.0.is_ascii_compatible() && has_controls() => {
            (unmarked_utf16(head).unwrap_or(named.0), 0)
        }
        _ => (unmarked_utf16(head).unwrap_or(UTF_8), 0),
    });
    stream.consume(mark);
    if encoding == UTF_8 {
        return Ok((stream, None));
    }
    Ok((Stream::new(from_encoding(stream, encoding))?, Some(encoding.name())))
}

/// Whether `head` is text in units of more than a byte, so that its NULs do not make it binary.
pub(crate) fn is_wide(head: &[u8]) -> bool {
    utf32_order(head).is_some()
        || Encoding::for_bom(head).is_some()
        || unmarked_utf16(head).is_some()
}

fn utf32_order(head: &[u8]) -> Option<fn([u8; 4]) -> u32> {
    match head {
        [0xFF, 0xFE, 0, 0, ..] => Some(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => Some(u32::from_be_bytes),
        _ => None,
    }
}

/// Without a mark, UTF-16 shows by the NUL beside each ASCII character: most characters in the Latin
/// script, and the spaces and line endings in others.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let (pairs, odd) = head.as_chunks::<2>();
    let evidence = |number: fn([u8; 2]) -> u16| {
        let units = || pairs.iter().copied().map(number);
        let ascii = units().filter(|unit| matches!(unit, 9 | 10 | 13 | 32..127)).count();
        let blanks = units().filter(|unit| matches!(unit, 10 | 32)).count();
        let is_text = units().all(|unit| !matches!(unit, 0..9 | 14..=26 | 28..32 | 0xFFFE..));
        let is_latin = 2 * ascii > pairs.len() && (ascii >= 4 || ascii >= 2 && blanks > 0);
        if is_text && (is_latin || blanks >= 2 && 64 * blanks >= pairs.len()) { ascii } else { 0 }
    };
    if !odd.is_empty() || memchr::memchr(0, head).is_none() {
        return None;
    }
    match (evidence(u16::from_le_bytes), evidence(u16::from_be_bytes)) {
        (0, 0) => None,
        (little, big) => Some(if little >= big { UTF_16LE } else { UTF_16BE }),
    }
}

/// Reads what `decode` makes of each chunk. It returns how much it took, or `None` at a fault.
fn convert<'a>(
    mut source: Stream<'a>,
    encoding: &'static str,
    mut decode: impl FnMut(&[u8], &mut Vec<u8>) -> Option<usize> + Send + 'a,
) -> impl Read + Send + 'a {
    let mut line = 1;
    batches(move |out| {
        let chunk = source.fill_buf()?;
        let (has_more, taken) = (!chunk.is_empty(), decode(chunk, out));
        line += memchr::memchr_iter(b'\n', out).count() as u64;
        source.consume(taken.ok_or_else(|| Cause::Undecodable { line, encoding }.into_io())?);
        Ok(has_more)
    })
}

fn from_encoding<'a>(source: Stream<'a>, encoding: &'static Encoding) -> impl Read + Send + 'a {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    convert(source, encoding.name(), move |chunk, out| {
        out.resize(decoder.max_utf8_buffer_length_without_replacement(chunk.len())?, 0);
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(chunk, out, chunk.is_empty());
        out.truncate(written);
        (result == DecoderResult::InputEmpty).then_some(read)
    })
}

/// A stream's chunks hold whole units, unless it ends inside one.
fn from_utf32<'a>(source: Stream<'a>, number: fn([u8; 4]) -> u32) -> impl Read + Send + 'a {
    convert(source, "UTF-32", move |chunk, out| {
        let (units, rest) = chunk.as_chunks::<4>();
        for &unit in units {
            out.extend(char::from_u32(number(unit))?.encode_utf8(&mut [0; 4]).as_bytes());
        }
        rest.is_empty().then_some(chunk.len())
    })
}
