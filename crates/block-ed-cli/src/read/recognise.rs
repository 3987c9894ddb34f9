//! The layers up to detection: from a source to a grammar, or to a stream in a known format.

use std::path::Path;

use block_ed::{Slp, Unit};

use super::decompress::{self, Unwrapped};
use super::source::{Source, Stream};
use super::{Format, Layout, Settings, decode, detect, grammar};
use crate::failure::Result;
use crate::output;

pub(super) enum Opened<'a> {
    /// Bytes or UTF-8, and how to read them: as records, as text or as they are.
    Stream(Stream<'a>, Format),
    Grammar(Slp),
}

pub(super) fn recognise<'a>(
    source: &'a Source,
    settings: &Settings,
) -> Result<(Opened<'a>, Layout)> {
    if settings.format == Some(Format::Raw) {
        return Ok((Opened::Stream(source.open()?, Format::Raw), Layout::of(Format::Raw)));
    }
    let Unwrapped { mut stream, compression, grammar: unexpanded } =
        decompress::unwrap(source.open()?, Path::new(source.name()), &settings.budget)?;
    let known = settings.format.or_else(|| detect::of_bytes(stream.head(), source));
    let by_name = || detect::of_text(b"", source, settings).is_ok_and(|f| f == Format::Grammar);
    let is_decoded = match known {
        None => settings.unit != Some(Unit::Byte) || by_name(),
        Some(Format::Text) => settings.unit != Some(Unit::Byte),
        Some(format) => !format.is_bytes() && !format.is_binary_grammar(),
    };
    let mut encoding = None;
    if is_decoded {
        (stream, encoding) = decode::to_utf8(stream, settings.charset)?;
    }
    let format = known.map_or_else(|| detect::of_text(stream.head(), source, settings), Ok)?;
    let layout = Layout { format, compression, encoding, is_grammar: true };

    if format == Format::Grammar || format.is_binary_grammar() {
        let slp = grammar::read(stream, format, source, &settings.budget)?;
        return Ok((open_grammar(slp, format, source, settings)?, layout));
    }
    let is_unchanged = |slp: &Slp| match settings.unit {
        _ if format.has_records() || encoding.is_some() => false,
        Some(Unit::Word | Unit::Line) => false,
        Some(Unit::Byte) => true,
        None | Some(_) => {
            format.is_bytes() && settings.unit.is_none() || grammar::is_plain_text(slp)
        }
    };
    Ok(match unexpanded.filter(is_unchanged) {
        Some(slp) => (Opened::Grammar(slp), layout),
        None => (Opened::Stream(stream, format), Layout { is_grammar: false, ..layout }),
    })
}

fn open_grammar(
    slp: Slp,
    format: Format,
    source: &Source,
    settings: &Settings,
) -> Result<Opened<'static>> {
    let is_whole_file = slp.alphabet().unit() == Some(Unit::Byte) && settings.unpacks_grammars;
    let head: Vec<u8> =
        slp.symbols().take(if is_whole_file { 1 << 10 } else { 0 }).map(|s| s.0 as u8).collect();
    // The exact copy of an archive compares as the archive would.
    if matches!(format, Format::Slp | Format::Grammar) && decompress::is_packed(&head) {
        let inner = decompress::unwrap(grammar::expansion(&slp)?, Path::new(""), &settings.budget)?;
        return Ok(Opened::Stream(inner.stream, Format::Binary));
    }
    if settings.unit.is_none() && format != Format::Grammar && detect::is_sequence_file(&head) {
        output::remark(format_args!(
            "note: {} holds the bytes of a sequence file, so its headers and line endings count too",
            source.name()
        ));
    }
    if grammar::has_unit(&slp, settings.unit)? {
        return Ok(Opened::Grammar(slp));
    }
    Ok(Opened::Stream(
        decode::to_utf8(grammar::expansion(&slp)?, settings.charset)?.0,
        Format::Text,
    ))
}
