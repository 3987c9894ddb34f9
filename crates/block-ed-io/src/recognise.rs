//! The layers up to detection: from a source to a grammar, or to a stream in a known format.

use std::path::Path;

use block_ed::{Alphabet, Slp, Symbol, Unit};
use encoding_rs::Encoding;
use slp_core::binary;

use crate::bytes::decode;
use crate::bytes::decompress::{self, Unwrapped};
use crate::bytes::gzip::Ending;
use crate::bytes::source::Source;
use crate::bytes::stream::Stream;
use crate::charset::Charset;
use crate::error::{Cause, Result};
use crate::format::{Format, Layout};
use crate::grammar::text::{StoredText, bytes_from};
use crate::grammar::{files, residues};
use crate::note::Note;
use crate::options::Options;
use crate::{detect, memory};

/// The lines of a `.Z` file with fewer symbols for each rule are found sooner in its stream, and then parse better.
const SYMBOLS_PER_RULE: u64 = 64;

pub(crate) struct Recognised<'a> {
    pub(crate) opened: Opened<'a>,
    pub(crate) layout: Layout,
    pub(crate) notes: Vec<Note>,
    pub(crate) ending: Ending,
}

pub(crate) enum Opened<'a> {
    /// Bytes or UTF-8, and how to read them: as records, as text or as they are.
    Stream(Stream<'a>, Format),
    /// A grammar that stands for its own symbols.
    Grammar(Slp),
    /// A grammar of decoded text, which is still to be read in this format.
    Text(StoredText, Format),
}

pub(crate) fn recognise<'a>(source: &Source<'a>, options: &Options) -> Result<Recognised<'a>> {
    let mut notes = Vec::new();
    if let Some(slp) = &source.grammar {
        let mut layout = Layout::of(Format::Slp);
        let opened = open_any(slp.clone(), options, &mut layout, &mut notes)?;
        return Ok(Recognised { opened, layout, notes, ending: Ending::default() });
    } else if options.format == Some(Format::Raw) {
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
        open_any(files::read(stream, format, source, options)?, options, &mut layout, &mut notes)?
    } else {
        let has_tokens =
            options.line_records || matches!(options.unit, Some(Unit::Word | Unit::Line));
        let pays =
            |slp: &Slp| !has_tokens || slp.len() > SYMBOLS_PER_RULE * slp.rule_count() as u64;
        let grammar = grammar.filter(pays);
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

/// A file in its content's format. It is read on the rules if it has a `grammar`, and otherwise as a `stream`.
fn unexpanded_or<'a>(
    stream: Stream<'a>,
    grammar: Option<Slp>,
    options: &Options,
    layout: &mut Layout,
) -> Result<Opened<'a>> {
    let format = layout.content_format();
    let stays = |symbol: Symbol| matches!(symbol.0, 1..=0x0c | 0x0e..0x80);
    let is_readable =
        |slp: &Slp| match layout.encoding.and_then(|name| Encoding::for_label(name.as_bytes())) {
            _ if format.has_records() => {
                format == Format::Residues && !options.line_records && residues::are_bare(slp)
            }
            // Whether a copy is characters or bytes shows only as it is read.
            _ if options.copies(format) => format.is_bytes() || slp.terminals().all(stays),
            encoding => encoding.is_none_or(StoredText::can_decode),
        };
    let Some(slp) = grammar.filter(is_readable) else { return Ok(Opened::Stream(stream, format)) };
    drop(stream);
    layout.is_grammar = true;
    if format == Format::Residues {
        check_room_to_rebuild(&slp, options)?;
        let bases = residues::tidied(&slp, !options.keep_case, options.drops_gaps())?;
        return Ok(Opened::Grammar(bases.with_alphabet(Alphabet::chars())));
    } else if options.copies(format) {
        return Ok(Opened::Grammar(slp));
    }
    let text = StoredText::new(slp, &options.account)?;
    let text = if is_decoded(format, options) { text.decoded(options.charset)? } else { text };
    Ok(Opened::Text(text, format))
}

fn check_room_to_rebuild(slp: &Slp, options: &Options) -> Result<()> {
    Ok(options.account.check(memory::of_grammar(slp) + slp.bytes_to_map())?)
}

fn open_any(
    slp: Slp,
    options: &Options,
    layout: &mut Layout,
    notes: &mut Vec<Note>,
) -> Result<Opened<'static>> {
    layout.is_grammar = true;
    match slp.is_file_copy() {
        true => open_copy(slp, options, layout, notes),
        false => open_grammar(slp, options, layout, notes),
    }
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
    layout.is_grammar = false;
    unexpanded_or(stream, Some(slp), options, layout)
}

/// Reads a grammar that stands for its own symbols.
fn open_grammar(
    mut slp: Slp,
    options: &Options,
    layout: &mut Layout,
    notes: &mut Vec<Note>,
) -> Result<Opened<'static>> {
    let is_whole_file = slp.alphabet().unit() == Some(Unit::Byte) && !options.keep_packed;
    let head = bytes_from(&slp, 0, if is_whole_file { 1 << 10 } else { 0 });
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
    in_wanted_unit(slp, options, layout)
}

/// Changes the unit of a grammar that stands for its own symbols. To find words or lines, its text is read as a
/// file's would be.
fn in_wanted_unit(slp: Slp, options: &Options, layout: &mut Layout) -> Result<Opened<'static>> {
    let found = slp.alphabet().unit();
    let wanted = if options.line_records { Some(Unit::Line) } else { options.unit };
    let Some(wanted) =
        wanted.filter(|&unit| options.line_records || found != Some(unit) && !slp.is_empty())
    else {
        return Ok(Opened::Grammar(slp));
    };
    // Words have lost their lines.
    if found.is_none() || found == Some(Unit::Word) && wanted == Unit::Line && !options.line_records
    {
        return Err(Cause::WrongUnit { found, wanted });
    }
    // Only bytes have not been decoded yet.
    let charset = if found == Some(Unit::Byte) { options.charset } else { Charset::Utf8 };
    let encoding = decode::encoding_of(&bytes_from(&slp, 0, 4), charset).0;
    let (text, format) =
        (StoredText::new(slp, &options.account)?, options.text_as.unwrap_or(Format::Text));
    if !StoredText::can_decode(encoding) && !options.is_verbatim() {
        layout.inner = Some(format);
        let stream = Stream::expanding(&text.slp, &options.account)?;
        return Ok(Opened::Stream(decode::to_utf8(stream, charset)?.0, format));
    }
    let is_text = matches!(found, Some(Unit::Byte | Unit::Char));
    match wanted {
        Unit::Byte => Ok(Opened::Grammar(text.in_unit(wanted)?.slp)),
        Unit::Char if charset == Charset::Utf8 => Ok(Opened::Grammar(text.characters()?.slp)),
        Unit::Char => Ok(Opened::Grammar(text.decoded(charset)?.characters()?.slp)),
        _ => {
            layout.inner = Some(format);
            let text =
                if is_text && !options.is_verbatim() { text.decoded(charset)? } else { text };
            Ok(Opened::Text(text, format))
        }
    }
}
