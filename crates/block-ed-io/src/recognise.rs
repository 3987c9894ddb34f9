//! The layers up to detection: from a source to a grammar, or to a stream in a known format.

use std::path::Path;

use block_ed::{Slp, Unit};

use crate::bytes::decode;
use crate::bytes::decompress::{self, Unwrapped};
use crate::bytes::source::Source;
use crate::bytes::stream::Stream;
use crate::error::{Cause, Result};
use crate::format::{Format, Layout};
use crate::grammar::{files, residues, units};
use crate::note::Note;
use crate::options::Options;
use crate::{detect, footprint};

pub(crate) struct Recognised<'a> {
    pub(crate) opened: Opened<'a>,
    pub(crate) layout: Layout,
    pub(crate) notes: Vec<Note>,
}

pub(crate) enum Opened<'a> {
    /// Bytes or UTF-8, and how to read them: as records, as text or as they are.
    Stream(Stream<'a>, Format),
    Grammar(Slp),
}

pub(crate) fn recognise<'a>(source: &Source<'a>, options: &Options) -> Result<Recognised<'a>> {
    let mut notes = Vec::new();
    if options.format == Some(Format::Raw) {
        let stream = source.open()?;
        let is_binary = options.exact_lines && stream.head().contains(&0);
        let format = if options.exact_lines && !is_binary { Format::Text } else { Format::Raw };
        notes.extend(is_binary.then_some(Note::HoldsNul));
        return Ok(Recognised {
            opened: Opened::Stream(stream, format),
            layout: Layout::of(format),
            notes,
        });
    }
    let Unwrapped { mut stream, compression, grammar: unexpanded } =
        decompress::unwrap(source.open()?, Path::new(&*source.name), &options.account)?;
    let mut known = options.format.or_else(|| detect::of_bytes(stream.head(), source));
    if let Some(kind) = detect::foreign::of_bytes(stream.head())
        .filter(|_| known.is_none() && options.detects_symbols())
    {
        (known, notes) = (Some(Format::Binary), vec![Note::Foreign(kind), Note::HoldsNul]);
    }
    let by_name = || detect::of_text(b"", source, options).is_ok_and(|f| f == Format::Grammar);
    let is_decoded = match known {
        None => !options.is_verbatim() || by_name(),
        Some(Format::Text) => !options.is_verbatim(),
        Some(format) => !format.is_bytes() && !format.is_binary_grammar(),
    };
    let mut encoding = None;
    if is_decoded {
        (stream, encoding) = decode::to_utf8(stream, options.charset)?;
    }
    let format = match known.map_or_else(|| detect::of_text(stream.head(), source, options), Ok) {
        Ok(Format::Text)
            if known.is_none() && options.exact_lines && stream.head().contains(&0) =>
        {
            notes.push(Note::HoldsNul);
            Format::Binary
        }
        // Whoever asks for lines has said that it is text.
        Err(Cause::Doubtful(_)) if options.line_records => Format::Text,
        format => format?,
    };
    if format == Format::Text && options.detects_symbols() {
        notes.extend(detect::foreign::of_text(stream.head()).map(Note::Foreign));
    }
    let layout = Layout { format, compression, encoding, is_grammar: true };

    if format == Format::Grammar || format.is_binary_grammar() {
        let slp = files::read(stream, format, source, options)?;
        let opened = open_grammar(slp, format, options, &mut notes)?;
        return Ok(Recognised { opened, layout, notes });
    }
    let is_unchanged = |slp: &Slp| match options.unit {
        _ if format.has_records() || encoding.is_some() || options.line_records => false,
        Some(Unit::Word | Unit::Line) => false,
        Some(Unit::Byte) => true,
        None | Some(_) => format.is_bytes() && options.unit.is_none() || units::is_plain_text(slp),
    };
    let (opened, layout) = match unexpanded.filter(is_unchanged) {
        Some(slp) => (Opened::Grammar(slp), layout),
        None => (Opened::Stream(stream, format), Layout { is_grammar: false, ..layout }),
    };
    Ok(Recognised { opened, layout, notes })
}

fn open_grammar(
    slp: Slp,
    format: Format,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<Opened<'static>> {
    let is_whole_file = slp.alphabet().unit() == Some(Unit::Byte) && !options.keep_packed;
    let head: Vec<u8> =
        slp.symbols().take(if is_whole_file { 1 << 10 } else { 0 }).map(|s| s.0 as u8).collect();
    // The exact copy of an archive compares as the archive would.
    if matches!(format, Format::Slp | Format::Grammar) && decompress::is_packed(&head) {
        let inner = decompress::unwrap(
            Stream::expanding(&slp, &options.account)?,
            Path::new(""),
            &options.account,
        )?;
        return Ok(Opened::Stream(
            inner.stream,
            if options.exact_lines { Format::Text } else { Format::Binary },
        ));
    }
    if options.unit.is_none() && format != Format::Grammar && detect::is_sequence_file(&head) {
        notes.push(Note::SequenceFileAsBytes);
    }
    if options.ungap && options.unit.is_none() && residues::are_all(&slp) {
        options
            .account
            .check(footprint::grammar(&slp) + footprint::sized_builder(slp.rule_count() as u64))?;
        return residues::ungapped(&slp).map(Opened::Grammar);
    }
    let is_spelled = matches!(slp.alphabet().unit(), Some(Unit::Byte | Unit::Char));
    if options.line_records && !is_spelled {
        return Err(Cause::WrongUnit { found: slp.alphabet().unit(), wanted: Unit::Char });
    } else if units::has_unit(
        &slp,
        if options.line_records { Some(Unit::Line) } else { options.unit },
    )? {
        return Ok(Opened::Grammar(slp));
    }
    let stream = Stream::expanding(&slp, &options.account)?;
    Ok(Opened::Stream(
        if options.is_verbatim() { stream } else { decode::to_utf8(stream, options.charset)?.0 },
        Format::Text,
    ))
}
