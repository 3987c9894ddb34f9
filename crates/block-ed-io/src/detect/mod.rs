//! Tells a format from a file's name and first bytes.
//!
//! Every format but text drops some of a file, so a guess from content must be beyond reasonable doubt.
//! Where it is not, the caller is asked.

pub(crate) mod foreign;
mod lines;
pub(crate) mod residues;
mod rules;
mod sequences;

use std::path::{Path, PathBuf};

use crate::bytes::source::Source;
use crate::bytes::{decode, decompress};
use crate::error::{Cause, Result};
use crate::format::Format;
use crate::grammar::files::repair_partner;
use crate::options::Options;

const FASTA_EXTENSIONS: [&str; 7] = ["fa", "fasta", "fna", "faa", "ffn", "fas", "mfa"];

/// These are also used for other formats, so they only settle a doubt.
const LIKELY_FASTA_EXTENSIONS: [&str; 8] = ["pep", "aa", "fsa", "frn", "mpfa", "afa", "cds", "seq"];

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
        head.contains(&0) && !decode::is_marked(head) || is_garbled && partner.exists()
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

/// The format of a head that has been decoded. Whether text is binary is left to the caller.
pub(crate) fn of_text(head: &[u8], source: &Source<'_>, options: &Options) -> Result<Format> {
    match extension(source).as_str() {
        "grammar" => Ok(Format::Grammar),
        _ if options.unit.is_some() => Ok(Format::Text),
        "fq" | "fastq" => Ok(Format::Fastq),
        known if FASTA_EXTENSIONS.contains(&known) => {
            Ok(sequences::annotated(head).unwrap_or(Format::Fasta))
        }
        _ if head.contains(&0) => Ok(Format::Text),
        other => match by_content(head) {
            Err(Cause::Doubtful(Format::Fasta)) if LIKELY_FASTA_EXTENSIONS.contains(&other) => {
                Ok(Format::Fasta)
            }
            found => found,
        },
    }
}

pub(crate) fn is_sequence_file(head: &[u8]) -> bool {
    by_content(head).is_ok_and(Format::has_records)
}

fn by_content(head: &[u8]) -> Result<Format> {
    if foreign::of_text(head).is_some() {
        return Ok(Format::Text);
    }
    let guess = sequences::annotated(head).map(Ok).or_else(|| sequences::marked(head));
    let titled = || sequences::is_titled(head).then_some(Err(Cause::Titled));
    guess.or_else(|| rules::guess(head)).or_else(titled).unwrap_or(Ok(Format::Text))
}
