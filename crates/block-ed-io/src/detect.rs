//! Tells a format from a file's name and first bytes. Where they leave doubt, it asks.

use std::path::{Path, PathBuf};

use crate::bytes::source::Source;
use crate::bytes::{decode, decompress};
use crate::error::{Cause, Result};
use crate::format::Format;
use crate::grammar::files::repair_partner;
use crate::options::Options;

const FASTA_EXTENSIONS: [&str; 7] = ["fa", "fasta", "fna", "faa", "ffn", "fas", "mfa"];

/// A run of this many letters is no word.
const LONGER_THAN_WORDS: usize = 30;

fn extension(source: &Source<'_>) -> String {
    let name = decompress::inner_name(Path::new(&*source.name));
    name.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The format, if it is one that is told before any text is decoded.
pub(crate) fn of_bytes(head: &[u8], source: &Source<'_>) -> Option<Format> {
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
        _ => {
            source.path().and_then(repair_partner).is_some_and(is_repair).then_some(Format::Repair)
        }
    }
}

/// The format of a stream that has been decoded.
pub(crate) fn of_text(head: &[u8], source: &Source<'_>, options: &Options) -> Result<Format> {
    match extension(source).as_str() {
        "grammar" => Ok(Format::Grammar),
        _ if options.unit.is_some() => Ok(Format::Text),
        "fq" | "fastq" => Ok(Format::Fastq),
        known if FASTA_EXTENSIONS.contains(&known) => Ok(Format::Fasta),
        _ if head.contains(&0) => Err(Cause::HoldsNul),
        _ => by_content(head),
    }
}

pub(crate) fn is_sequence_file(head: &[u8]) -> bool {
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
        Some([b'>', ..]) => Err(Cause::MaybeProse),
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
