//! The layers up to detection: from a source to a grammar, or to a stream in a known format.

use std::path::Path;

use block_ed::{Alphabet, Slp, Unit};
use slp_core::binary;

use crate::bytes::decode;
use crate::bytes::decompress::{self, Unwrapped};
use crate::bytes::gzip::Ending;
use crate::bytes::source::Source;
use crate::bytes::stream::Stream;
use crate::charset::Charset;
use crate::error::{Cause, Result};
use crate::format::{Format, Layout};
use crate::grammar::{files, residues, units};
use crate::note::Note;
use crate::options::Options;
use crate::{detect, memory};

pub(crate) struct Recognised<'a> {
    pub(crate) opened: Opened<'a>,
    pub(crate) layout: Layout,
    pub(crate) notes: Vec<Note>,
    pub(crate) ending: Ending,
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
        let (opened, ending) = (Opened::Stream(stream, format), Ending::default());
        return Ok(Recognised { opened, layout: Layout::of(format), notes, ending });
    }
    let Unwrapped { stream, compression, grammar, ending } =
        decompress::unwrap(source.open()?, Path::new(&*source.name), &options.account)?;
    // A format of text that is given for the copy of a file is that of the file.
    let is_for_copy = |format: Format| {
        is_decoded(format, options) && !format.is_grammar() && binary::is_file_copy(stream.head())
    };
    let known = options.format.filter(|&format| !is_for_copy(format));
    let format = match known.or_else(|| detect::of_bytes(stream.head(), source)) {
        Some(format) => format,
        None => {
            let by_text = |head: &[u8]| detect::of_text(head, source, options);
            identify(stream.head(), by_text, options, &mut notes)?
        }
    };
    let (stream, encoding) = decoded(stream, format, options)?;
    let mut layout = Layout { compression, encoding, ..Layout::of(format) };
    let opened = if format.is_grammar() {
        let slp = files::read(stream, format, source, options)?;
        layout.is_grammar = true;
        match slp.is_file_copy() {
            true => open_copy(slp, options, &mut layout, &mut notes)?,
            false => open_grammar(slp, options, &mut layout, &mut notes)?,
        }
    } else {
        unexpanded_or(stream, grammar, options, &mut layout)?
    };
    Ok(Recognised { opened, layout, notes, ending })
}

/// The format of a file that no option or magic number has settled. `by_text` judges its decoded head.
fn identify(
    head: &[u8],
    by_text: impl Fn(&[u8]) -> Result<Format>,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Result<Format> {
    if let Some(kind) = detect::foreign::of_bytes(head).filter(|_| options.detects_symbols()) {
        notes.extend([Note::Foreign(kind), Note::HoldsNul]);
        return Ok(Format::Binary);
    }
    if decode::is_utf32(head) && !options.is_verbatim() && !options.copies(Format::Text) {
        return Err(Cause::Utf32);
    }
    let head =
        if options.is_verbatim() { head.into() } else { decode::head(head, options.charset) };
    match by_text(&head) {
        Ok(Format::Text) => {}
        // Whoever asks for lines has said that it is text.
        Err(Cause::Doubtful(_) | Cause::Titled) if options.line_records => {}
        other => return other,
    }
    let has_nul = head.contains(&0);
    if has_nul && options.line_records && !options.is_verbatim() {
        return Err(Cause::HoldsNul);
    } else if has_nul && (options.detects_symbols() || options.exact_lines) {
        notes.push(Note::HoldsNul);
        return Ok(Format::Binary);
    } else if options.detects_symbols() && options.text_as.is_none() {
        notes.extend(detect::foreign::of_text(&head).map(Note::Foreign));
    }
    Ok(options.text_as.unwrap_or(Format::Text))
}

fn is_decoded(format: Format, options: &Options) -> bool {
    match format {
        Format::Text => !options.is_verbatim(),
        _ => !format.is_bytes() && !format.is_binary_grammar(),
    }
}

/// The stream as the reader of `format` takes it, and the encoding that it was converted from.
fn decoded<'a>(
    stream: Stream<'a>,
    format: Format,
    options: &Options,
) -> Result<(Stream<'a>, Option<&'static str>)> {
    // An encoding that is named for the copy of a file is that of the file.
    let is_copy = format == Format::Grammar && stream.head().starts_with(b"%file");
    let charset = if is_copy { Charset::Utf8 } else { options.charset };
    match is_decoded(format, options) && !options.copies(format) {
        true => decode::to_utf8(stream, charset),
        false => Ok((stream, None)),
    }
}

/// The `grammar` of a file's bytes or clean characters, if reading its `stream` would change nothing.
fn unexpanded_or<'a>(
    stream: Stream<'a>,
    grammar: Option<Slp>,
    options: &Options,
    layout: &mut Layout,
) -> Result<Opened<'a>> {
    let format = layout.content_format();
    let is_chars = |slp: &Slp| slp.alphabet().unit() == Some(Unit::Char);
    let wants_bytes = options.unit.map_or(format.is_bytes(), |unit| unit == Unit::Byte);
    let is_unchanged = |slp: &Slp| match options.unit {
        _ if format.has_records() || layout.encoding.is_some() || options.line_records => false,
        Some(Unit::Word | Unit::Line) => false,
        _ if wants_bytes => !is_chars(slp) || units::is_ascii(slp),
        _ => is_chars(slp) || units::is_plain_text(slp),
    };
    let grammar = grammar.filter(is_unchanged);
    layout.is_grammar = grammar.is_some();
    Ok(match grammar {
        Some(slp) if wants_bytes && is_chars(&slp) => {
            check_room_to_rebuild(&slp, options)?;
            Opened::Grammar(slp.map_symbols(|symbol| symbol, Alphabet::bytes()))
        }
        Some(slp) => Opened::Grammar(slp),
        None => Opened::Stream(stream, format),
    })
}

fn check_room_to_rebuild(slp: &Slp, options: &Options) -> Result<()> {
    Ok(options.account.check(memory::of_grammar(slp) + slp.bytes_to_map())?)
}

/// Reads the copy of a file as that file is read. `compress` has settled that it is text or binary.
fn open_copy(
    slp: Slp,
    options: &Options,
    layout: &mut Layout,
    notes: &mut Vec<Note>,
) -> Result<Opened<'static>> {
    let given = options.format.filter(|format| !format.is_grammar());
    let is_kept = options.keep_copies && options.charset == Charset::Utf8 || options.copy_text;
    if is_kept && options.unit.is_none() && given.or(options.text_as).is_none() {
        layout.inner = Some(Format::Text);
        return Ok(Opened::Grammar(slp));
    }
    let stream = Stream::expanding(&slp, &options.account)?;
    let format = match given {
        Some(format) => format,
        None => identify(stream.head(), |_| Ok(Format::Text), options, notes)?,
    };
    let (stream, encoding) = decoded(stream, format, options)?;
    (layout.inner, layout.encoding) = (Some(format), encoding);
    let len = slp.len();
    match unexpanded_or(stream, given.is_none().then_some(slp), options, layout)? {
        Opened::Stream(..) if len > units::LONGEST_SPLIT => Err(Cause::TooLongToSplit),
        opened => Ok(opened),
    }
}

/// Reads a grammar that stands for its own symbols.
fn open_grammar(
    mut slp: Slp,
    options: &Options,
    layout: &mut Layout,
    notes: &mut Vec<Note>,
) -> Result<Opened<'static>> {
    let is_whole_file = slp.alphabet().unit() == Some(Unit::Byte) && !options.keep_packed;
    let head: Vec<u8> =
        slp.symbols().take(if is_whole_file { 1 << 10 } else { 0 }).map(|s| s.0 as u8).collect();
    // The exact copy of an archive compares as the archive would.
    if matches!(layout.format, Format::Slp | Format::Grammar) && decompress::is_packed(&head) {
        let packed = Stream::expanding(&slp, &options.account)?;
        let inner = decompress::unwrap(packed, Path::new(""), &options.account)?;
        let format = if options.exact_lines { Format::Text } else { Format::Binary };
        layout.inner = Some(format);
        return Ok(Opened::Stream(inner.stream, format));
    }
    if options.unit.is_none() && layout.format != Format::Grammar && detect::is_sequence_file(&head)
    {
        notes.push(Note::SequenceFileAsBytes);
    }
    let is_told = options.text_as == Some(Format::Residues) && residues::could_be(&slp);
    if options.unit.is_none() && (is_told || residues::are_all(&slp)) {
        if is_told || options.ungap {
            check_room_to_rebuild(&slp, options)?;
            slp = residues::tidied(&slp, !options.keep_case, options.ungap)?;
        }
        if !options.line_records {
            layout.inner = Some(Format::Residues);
            notes.extend((!options.keep_gaps && residues::has_gaps(&slp)).then_some(Note::Gaps));
        }
    }
    let unit = if options.line_records { Some(Unit::Line) } else { options.unit };
    if options.line_records && slp.alphabet().dictionary().is_some() {
        if slp.len() > units::LONGEST_SPLIT {
            return Err(Cause::TooLongToSplit);
        }
        let format = *layout.inner.insert(options.text_as.unwrap_or(Format::Text));
        return Ok(Opened::Stream(Stream::spelling_tokens(&slp, &options.account)?, format));
    } else if options.line_records
        && !matches!(slp.alphabet().unit(), Some(Unit::Byte | Unit::Char))
    {
        return Err(Cause::WrongUnit { found: slp.alphabet().unit(), wanted: Unit::Char });
    } else if units::has_unit(&slp, unit)? {
        return Ok(Opened::Grammar(slp));
    }
    let format = options.text_as.unwrap_or(Format::Text);
    layout.inner = Some(format);
    // Characters have been decoded already.
    let is_bytes = slp.alphabet().unit() == Some(Unit::Byte);
    let charset = if is_bytes { options.charset } else { Charset::Utf8 };
    let stream = Stream::expanding(&slp, &options.account)?;
    let stream = if options.is_verbatim() { stream } else { decode::to_utf8(stream, charset)?.0 };
    Ok(Opened::Stream(stream, format))
}
