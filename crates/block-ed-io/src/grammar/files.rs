//! Reads each format of grammar within the budget.

use std::path::{Path, PathBuf};

use block_ed::Slp;
use slp_compress::Compressing;
use slp_compress::foreign::{self, FieldWidth};
use slp_core::budget::Watch;
use slp_core::{binary, text};

use crate::bytes::decompress;
use crate::bytes::source::Source;
use crate::bytes::stream::Stream;
use crate::error::{Cause, Result};
use crate::format::Format;
use crate::options::Options;

pub(crate) fn read(
    stream: Stream<'_>,
    format: Format,
    source: &Source<'_>,
    options: &Options,
) -> Result<Slp> {
    let charge = options.account.open();
    options.account.watch(|watch| match format {
        Format::Grammar => from_text(stream, watch),
        Format::Slp => watch.read_binary(stream).map_err(|error| match error {
            binary::ReadError::Io(error) => error.into(),
            _ => Cause::BinaryGrammar(error),
        }),
        Format::Repair => repair(&stream.into_bytes(&charge)?, source, options, watch),
        _ => lz77(&stream.into_bytes(&charge)?, format, watch),
    })
}

fn from_text(stream: Stream<'_>, watch: &mut Watch<'_>) -> Result<Slp> {
    watch.read_text(stream).map_err(|error| match error {
        text::ReadError::Io(error) => error.into(),
        text::ReadError::Line { line, fault: text::Fault::NotUtf8 } => Cause::NotUtf8 { line },
        _ => Cause::TextGrammar(error),
    })
}

fn lz77(file: &[u8], format: Format, watch: &mut Watch<'_>) -> Result<Slp> {
    let width = match format {
        Format::Lz77_40 => Some(FieldWidth::Bits40),
        Format::Lz77_64 => Some(FieldWidth::Bits64),
        _ => None,
    };
    watch.read_lz77(file, width).map_err(|error| match error {
        foreign::ReadError::Ambiguous(_) => Cause::AmbiguousWidth,
        _ => Cause::ForeignGrammar(error),
    })
}

/// The path of the other file of a RePair grammar, and whether that one has the rules.
pub(crate) fn repair_partner(path: &Path) -> Option<(PathBuf, bool)> {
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

/// The files that reading `path` may open: that one and, for half of a RePair grammar, the other half.
///
/// ```
/// use std::path::Path;
///
/// let files = Vec::from_iter(block_ed_io::files_of(Path::new("genome.R")));
/// assert_eq!(files, [Path::new("genome.R"), Path::new("genome.C")]);
/// ```
pub fn files_of(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::iter::once(path.to_owned()).chain(repair_partner(path).map(|partner| partner.0))
}

fn repair(
    own: &[u8],
    source: &Source<'_>,
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<Slp> {
    let (path, has_rules) = source.path().and_then(repair_partner).ok_or(Cause::UnnamedPartner)?;
    let blame = |cause| Box::new(options.blame(&path.display().to_string(), cause));
    let (account, charge) = (&options.account, &options.account.open());
    let partner =
        Source::at(&path, false, account).map_err(|cause| Cause::NoPartner(blame(cause)))?;
    let read = || decompress::unwrap(partner.open()?, &path, account)?.stream.into_bytes(charge);
    let other = read().map_err(|cause| Cause::Partner(blame(cause)))?;
    let (rules, sequence) = if has_rules { (&other[..], own) } else { (own, &other[..]) };
    watch.read_repair(rules, sequence).map_err(Cause::ForeignGrammar)
}
