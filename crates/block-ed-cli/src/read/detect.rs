//! Tells a format from a file's name and first bytes. Where they leave doubt, it asks.

use std::fmt;
use std::path::Path;

use clap::ValueEnum;

use super::Settings;
use super::decode::{UTF8_MARK, wide_encoding};
use crate::failure::{Failure, Kind, Result};

const FASTA_EXTENSIONS: [&str; 7] = ["fa", "fasta", "fna", "faa", "ffn", "fas", "mfa"];

/// A run of this many letters is no word.
const LONGER_THAN_WORDS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// The residues of a FASTA record
    Fasta,
    /// UTF-8 text, in which CRLF reads as LF
    Text,
    /// A text grammar
    Grammar,
    /// Bytes, after decompression
    Binary,
    /// Bytes, without decompression
    Raw,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

pub(super) fn format(head: &[u8], name: &str, settings: &Settings) -> Result<Format> {
    if let Some(format) = settings.format {
        return Ok(format);
    }
    let holds_nul = memchr::memchr(0, head).is_some();
    let unpacked = [".gz", ".zst"].iter().find_map(|suffix| name.strip_suffix(suffix));
    let extension = Path::new(unpacked.unwrap_or(name)).extension();
    let extension = extension.unwrap_or_default().to_string_lossy().to_lowercase();
    let head = head.strip_prefix(UTF8_MARK).unwrap_or(head);
    match extension.as_str() {
        "grammar" => Ok(Format::Grammar),
        "slp" => Err(unsupported("a binary grammar", "binary")),
        "r" | "c" if holds_nul => Err(unsupported("a RePair grammar", "binary")),
        _ if settings.unit.is_some() => Ok(Format::Text),
        _ if holds_nul && wide_encoding(head).is_none() => {
            Err(Failure::new(Kind::Binary, "binary"))
        }
        _ if holds_nul => Ok(Format::Text),
        "fq" | "fastq" => Err(unsupported("FASTQ", "text")),
        known if FASTA_EXTENSIONS.contains(&known) => Ok(Format::Fasta),
        _ => by_content(head),
    }
}

fn unsupported(what: &str, instead: &str) -> Failure {
    Failure::invalid(format!("this looks like {what}, which is not supported"))
        .hint(format!("convert it, or read it as it stands with --format {instead}"))
}

fn by_content(head: &[u8]) -> Result<Format> {
    let lines = head.split(|&byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii);
    let lines = lines.filter(|line| !line.is_empty());
    let mut uncommented = lines.clone().filter(|line| line[0] != b';');
    match uncommented.next() {
        Some(header @ [b'>', ..]) if is_sequence(header, uncommented.clone()) => Ok(Format::Fasta),
        Some([b'>', ..]) => {
            Err(Failure::invalid("it starts with `>` like FASTA, but reads like prose")
                .hint("say which with --format fasta or --format text"))
        }
        Some([b'@', ..]) if is_fastq(uncommented) => Err(unsupported("FASTQ", "text")),
        _ if lines.clone().find(|line| line[0] != b'#').is_some_and(starts_grammar) => {
            Ok(Format::Grammar)
        }
        _ => Ok(Format::Text),
    }
}

/// Whether the lines after a header are residues, and not the reply to a quoted message.
fn is_sequence<'a>(header: &[u8], lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut lines = lines.filter(|line| line[0] != b'>').peekable();
    let Some(&first) = lines.peek() else { return !header.contains(&b' ') };
    let is_plausible = |byte: &u8| !byte.is_ascii_lowercase() || b"acgtunrykmswbdhv".contains(byte);
    is_long_run(first) || lines.flatten().all(is_plausible)
}

fn is_long_run(line: &[u8]) -> bool {
    line.len() >= LONGER_THAN_WORDS && line.iter().all(u8::is_ascii_alphabetic)
}

/// Whether the lines after an `@` line are residues up to a `+` line.
fn is_fastq<'a>(mut lines: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    lines.clone().next().is_some_and(is_long_run)
        || lines
            .find(|line| !line.iter().all(u8::is_ascii_alphabetic))
            .is_some_and(|line| line[0] == b'+')
}

/// A first rule has no rules above it, so it must start with a string.
fn starts_grammar(line: &[u8]) -> bool {
    let name =
        line.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let items = line[name..].trim_ascii_start().strip_prefix(b"->");
    line == b"%bytes"
        || name > 0 && items.is_some_and(|items| items.trim_ascii_start().starts_with(b"\""))
}
