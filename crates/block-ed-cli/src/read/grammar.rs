//! Reads grammars, and expands them only where the text must be parsed.

use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use block_ed::{Slp, Unit};
use slp_compress::foreign::{self, FieldWidth};
use slp_core::{binary, text};

use super::budget::Budget;
use super::source::{Source, Stream, batches, unreadable};
use super::{Format, decompress, utf8};
use crate::failure::{Failure, Kind, Result};

/// About how much memory a grammar takes while it is read, for each byte of its file.
const TEXT_GROWTH: usize = 2;
const BINARY_GROWTH: usize = 8;

/// The longest grammar that is expanded, as a stream, to find its words or lines.
const LONGEST_SPLIT: u64 = 1 << 34;

pub(super) fn read(
    stream: Stream<'_>,
    format: Format,
    source: &Source,
    budget: &Budget,
) -> Result<Slp> {
    if format == Format::Grammar {
        return from_text(stream, budget);
    }
    let file = stream.into_bytes(budget, BINARY_GROWTH)?;
    match format {
        Format::Slp => {
            binary::read(&file[..]).map_err(|error| Failure::limit_if(error.is_limit(), error))
        }
        Format::Repair => repair(&file, source, budget),
        _ => {
            let widths =
                [(Format::Lz77_40, FieldWidth::Bits40), (Format::Lz77_64, FieldWidth::Bits64)];
            let width = widths.into_iter().find(|width| width.0 == format).map(|width| width.1);
            foreign::read_lz77(&file, width).map_err(|error| match error {
                foreign::ReadError::Ambiguous(_) => {
                    Failure::invalid(error).hint("say which with --format lz77-40 or lz77-64")
                }
                _ => foreign_failure(error),
            })
        }
    }
}

pub(super) fn unix_compress(stream: Stream<'_>, budget: &Budget) -> Result<Slp> {
    foreign::read_unix_compress(&stream.into_bytes(budget, BINARY_GROWTH)?).map_err(foreign_failure)
}

fn foreign_failure(error: foreign::ReadError) -> Failure {
    Failure::limit_if(error.is_limit(), error)
}

fn from_text(mut stream: Stream<'_>, budget: &Budget) -> Result<Slp> {
    let (mut share, mut refusal) = (budget.share(), None);
    let metered = batches(|out| {
        out.extend_from_slice(stream.fill_buf()?);
        stream.consume(out.len());
        refusal = share.add(TEXT_GROWTH * out.len()).err();
        if refusal.is_some() { Err(io::ErrorKind::OutOfMemory.into()) } else { Ok(!out.is_empty()) }
    });
    text::read(BufReader::new(metered)).map_err(|error| match error {
        text::ReadError::Io(error) => refusal.unwrap_or_else(|| unreadable(error)),
        text::ReadError::Line { line, fault: text::Fault::NotUtf8 } => utf8::malformed(line),
        _ if error.is_limit() => Failure::new(Kind::Limit, error),
        _ => Failure::invalid(error).hint("if this is no grammar, read it with --format text"),
    })
}

/// The path of the other file of a RePair grammar, and whether that one has the rules.
pub(super) fn repair_partner(path: &Path) -> Option<(PathBuf, bool)> {
    let inner = Path::new(decompress::inner_name(path).file_name()?);
    let extension = inner.extension()?.to_str()?;
    let (_, other) =
        [("R", "C"), ("C", "R"), ("r", "c"), ("c", "r")].into_iter().find(|p| p.0 == extension)?;
    let mut name = inner.with_extension(other).into_os_string();
    if let Some(packing) = path.extension().filter(|_| path.file_name() != Some(inner.as_os_str()))
    {
        name.extend([".".as_ref(), packing]);
    }
    Some((path.with_file_name(name), other.eq_ignore_ascii_case("R")))
}

fn repair(own: &[u8], source: &Source, budget: &Budget) -> Result<Slp> {
    let unnamed = || Failure::invalid("a RePair grammar is two files, named NAME.R and NAME.C");
    let (path, has_rules) = source.path().and_then(repair_partner).ok_or_else(unnamed)?;
    let partner = Source::new(&path, false, budget).map_err(|failure| {
        failure
            .at("the other file of this RePair grammar")
            .hint("if it is none, give --format binary")
    })?;
    let read = || {
        decompress::unwrap(partner.open()?, &path, budget)?.stream.into_bytes(budget, BINARY_GROWTH)
    };
    let other = read().map_err(|failure| failure.at(partner.name()))?;
    let (rules, sequence) = if has_rules { (&other[..], own) } else { (own, &other[..]) };
    foreign::read_repair(rules, sequence).map_err(foreign_failure)
}

/// Whether the grammar's symbols are those of `unit`. If not, its text must be split into them.
pub(super) fn has_unit(slp: &Slp, unit: Option<Unit>) -> Result<bool> {
    let (Some(wanted), found) = (unit, slp.alphabet().unit()) else { return Ok(true) };
    let is_spelled = matches!(found, Some(Unit::Byte | Unit::Char));
    match wanted {
        _ if found == Some(wanted) || slp.is_empty() => Ok(true),
        // ASCII is the same in bytes and in characters.
        Unit::Byte | Unit::Char if is_spelled && is_ascii(slp) => Ok(true),
        Unit::Word | Unit::Line if is_spelled && slp.len() <= LONGEST_SPLIT => Ok(false),
        Unit::Word | Unit::Line if is_spelled => {
            let message =
                "it is longer than the limit of 2^34 symbols for splitting into words or lines";
            Err(Failure::new(Kind::Limit, message).hint("leave out --unit"))
        }
        _ => {
            let found = found.map_or("number".into(), |unit| unit.to_string());
            Err(Failure::invalid(format!("the grammar's symbols are {found}s, not {wanted}s"))
                .hint(format!("expand it, and compress it again with --unit {wanted}")))
        }
    }
}

fn is_ascii(slp: &Slp) -> bool {
    slp.symbol_counts().iter().all(|(symbol, _)| symbol.0 < 0x80)
}

/// Whether reading its bytes as text would change nothing.
pub(super) fn is_plain_text(slp: &Slp) -> bool {
    slp.symbol_counts().iter().all(|(symbol, _)| matches!(symbol.0, 1..=0x0c | 0x0e..0x80))
}

/// The text of a grammar over bytes or characters.
pub(super) fn expansion(slp: &Slp) -> Result<Stream<'static>> {
    // Each batch walks down from the root, so it is no shorter than the grammar is deep.
    let (slp, mut start, batch) = (slp.clone(), 0, slp.depth().max(1 << 16) as u64);
    Stream::new(batches(move |out| {
        let end = slp.len().min(start + batch);
        let symbols =
            slp.slice(std::mem::replace(&mut start, end)..end).map_err(io::Error::other)?;
        symbols.for_each(|symbol| slp.alphabet().spell(symbol, out));
        Ok(end < slp.len())
    }))
}
