//! Tells a format from a file's name and first bytes. Where they leave doubt, it asks.

use std::fmt;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::source::Source;
use super::{Settings, decode, decompress, grammar};
use crate::failure::{Failure, Kind, Result};

const FASTA_EXTENSIONS: [&str; 7] = ["fa", "fasta", "fna", "faa", "ffn", "fas", "mfa"];

/// A run of this many letters is no word.
const LONGER_THAN_WORDS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// The residues of a FASTA record
    Fasta,
    /// The residues of a FASTQ record
    Fastq,
    /// Text, in which CRLF reads as LF
    Text,
    /// A text grammar
    Grammar,
    /// A binary grammar
    Slp,
    /// The .R and .C files of RePair or BigRePair
    Repair,
    /// A list of LZ77 factors, in the width that fits
    Lz77,
    /// The same with fields of 40 bits
    #[value(name = "lz77-40")]
    Lz77_40,
    /// The same with fields of 64 bits
    #[value(name = "lz77-64")]
    Lz77_64,
    /// Bytes, after decompression
    Binary,
    /// Bytes, without decompression
    Raw,
}

impl Format {
    pub(crate) fn has_records(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq)
    }

    pub(super) fn is_bytes(self) -> bool {
        matches!(self, Self::Binary | Self::Raw)
    }

    pub(super) fn is_binary_grammar(self) -> bool {
        matches!(self, Self::Slp | Self::Repair | Self::Lz77 | Self::Lz77_40 | Self::Lz77_64)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

fn extension(source: &Source) -> String {
    let name = decompress::inner_name(Path::new(source.name()));
    name.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The format, if it is one that is told before any text is decoded.
pub(super) fn of_bytes(head: &[u8], source: &Source) -> Option<Format> {
    // R scripts and C programs have these names too, but are text.
    let is_repair = |(partner, _): (PathBuf, bool)| {
        let is_garbled =
            head.len() < 4 || str::from_utf8(head).is_err_and(|e| e.error_len().is_some());
        head.contains(&0) && !decode::is_wide(head) || is_garbled && partner.exists()
    };
    match extension(source).as_str() {
        _ if head.starts_with(&slp_core::binary::MAGIC) => Some(Format::Slp),
        "slp" => Some(Format::Slp),
        "lz77" => Some(Format::Lz77),
        _ => source
            .path()
            .and_then(grammar::repair_partner)
            .is_some_and(is_repair)
            .then_some(Format::Repair),
    }
}

/// The format of a stream that has been decoded.
pub(super) fn of_text(head: &[u8], source: &Source, settings: &Settings) -> Result<Format> {
    match extension(source).as_str() {
        "grammar" => Ok(Format::Grammar),
        _ if settings.unit.is_some() => Ok(Format::Text),
        "fq" | "fastq" => Ok(Format::Fastq),
        known if FASTA_EXTENSIONS.contains(&known) => Ok(Format::Fasta),
        _ if head.contains(&0) => Err(Failure::new(Kind::Binary, "it holds NUL bytes")),
        _ => by_content(head),
    }
}

pub(super) fn is_sequence_file(head: &[u8]) -> bool {
    by_content(head).is_ok_and(Format::has_records)
}

fn by_content(head: &[u8]) -> Result<Format> {
    let lines = head.split(|&byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii);
    let lines = lines.filter(|line| !line.is_empty());
    let mut uncommented = lines.clone().filter(|line| line[0] != b';');
    match uncommented.next() {
        Some([b'>', ..]) if is_sequence(uncommented.clone().filter(|line| line[0] != b'>')) => {
            Ok(Format::Fasta)
        }
        Some([b'>', ..]) => {
            Err(Failure::invalid("it starts with `>` like FASTA, but may be prose")
                .hint("say which with --format fasta or --format text"))
        }
        Some([b'@', ..]) if is_fastq(lines.clone().skip(1)) => Ok(Format::Fastq),
        _ if lines.clone().find(|line| line[0] != b'#').is_some_and(starts_grammar) => {
            Ok(Format::Grammar)
        }
        _ => Ok(Format::Text),
    }
}

/// Whether the lines after a header are residues, and not the reply to a quoted message.
fn is_sequence<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    let letters = || lines.clone().flatten().filter(|byte| byte.is_ascii_alphabetic());
    let bases = letters().filter(|byte| b"ACGTUN".contains(&byte.to_ascii_uppercase())).count();
    // Amino acids spell words, so they must be capitals, and blanks must cut them evenly.
    let is_protein = |line: &[u8]| {
        let mut groups =
            line.split(u8::is_ascii_whitespace).filter(|group| !group.is_empty()).rev();
        let (last, usual) =
            (groups.next().map_or(0, <[u8]>::len), groups.clone().next().map(<[u8]>::len));
        !line.iter().any(u8::is_ascii_lowercase)
            && groups.all(|group| Some(group.len()) == usual && group.len() >= last.max(3))
    };
    let Some(first) = lines.clone().next() else { return false };
    is_long_run(first) || 10 * bases > 8 * letters().count() || lines.clone().all(is_protein)
}

fn is_long_run(line: &[u8]) -> bool {
    line.len() >= LONGER_THAN_WORDS && line.iter().all(u8::is_ascii_alphabetic)
}

/// Whether the lines after an `@` line are residues up to a `+` line.
fn is_fastq<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    let residues = lines.clone().take_while(|line| line[0] != b'+');
    let has_qualities = residues.clone().count() < lines.clone().count();
    lines.clone().next().is_some_and(is_long_run)
        || has_qualities
            && !residues.clone().flatten().any(u8::is_ascii_whitespace)
            && is_sequence(residues)
}

/// A first rule has no rules above it, so it must start with a string.
fn starts_grammar(line: &[u8]) -> bool {
    let name =
        line.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let items = line[name..].trim_ascii_start().strip_prefix(b"->");
    line == b"%bytes"
        || name > 0 && items.is_some_and(|items| items.trim_ascii_start().starts_with(b"\""))
}
