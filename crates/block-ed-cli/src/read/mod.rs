//! Turns files into strings, as layers that each see a chunk at a time.
//!
//! ```text
//! source -> decompress -> detect -+-> fasta -> records -+-> units
//!                                 +-> decode -> text ---+
//!                                 +-> (bytes) ----------+
//!                                 +-> grammar
//! ```
//!
//! The first three are readers. The rest are [`Sink`]s, which take chunks cut at any byte.

mod budget;
mod content;
mod decode;
mod decompress;
mod detect;
mod each;
mod fasta;
mod grammar;
mod probe;
mod records;
mod sink;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod tokens;
mod units;

use std::path::Path;

use block_ed::Unit;

pub(crate) use budget::Budget;
pub(crate) use content::{Content, Layout, Loaded};
pub(crate) use detect::Format;
pub(crate) use each::{Record, agree};
pub(crate) use records::Choice;

use crate::failure::{Failure, Kind, Result};
use budget::Share;
use decode::Utf8;
use fasta::Fasta;
use records::Select;
use sink::{Sink, pump};
use source::{Source, Stream};
use text::Text;
use units::Collector;

/// What the user said about one input.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) format: Option<Format>,
    pub(crate) unit: Option<Unit>,
    pub(crate) keep_case: bool,
    pub(crate) record: Choice,
    /// The option that chooses this input's record, for messages.
    pub(crate) record_flag: &'static str,
    /// Whether long input may be compressed with `local` as it is read.
    pub(crate) may_stream: bool,
    /// Whether to do that only when memory is short.
    pub(crate) prefers_plain: bool,
    pub(crate) budget: Budget,
}

impl Settings {
    /// Whether NUL bytes, here or on the other side, may turn the input into bytes.
    fn detects_binary(&self) -> bool {
        self.format.is_none() && self.unit.is_none()
    }

    fn collector(&self, format: Format) -> Collector {
        let is_bytes = matches!(format, Format::Binary | Format::Raw);
        let unit = self.unit.unwrap_or(if is_bytes { Unit::Byte } else { Unit::Char });
        Collector::new(unit, self.may_stream, &self.budget).preferring_plain(self.prefers_plain)
    }
}

/// Joins the layers for one input.
pub(crate) struct Reader {
    source: Source,
    settings: Settings,
}

impl Reader {
    pub(crate) fn open(path: &Path, settings: Settings) -> Result<Self> {
        let may_reread = settings.detects_binary() || matches!(settings.record, Choice::Name(_));
        Ok(Self { source: Source::new(path, may_reread, &settings.budget)?, settings })
    }

    /// Reads the input, and again if its end shows that the first guess was wrong.
    pub(crate) fn load(&self) -> Result<Loaded> {
        let settings = &self.settings;
        self.pass(settings).or_else(|failure| match (failure.kind, settings.record.as_number()) {
            (Kind::Binary, _) => {
                let loaded =
                    self.pass(&Settings { format: Some(Format::Binary), ..settings.clone() })?;
                Ok(Loaded { holds_nul: true, ..loaded })
            }
            (Kind::NoSuchRecord, Some(record)) => {
                self.pass(&Settings { record, ..settings.clone() })
            }
            _ => Err(failure),
        })
    }

    /// Reads the input as `--unit byte` would.
    pub(crate) fn load_bytes(&self) -> Result<Loaded> {
        self.pass(&Settings { unit: Some(Unit::Byte), ..self.settings.clone() })
    }

    fn pass(&self, settings: &Settings) -> Result<Loaded> {
        self.recognise(settings)
            .and_then(|(stream, layout)| self.collect(stream, layout, settings))
            .map_err(|failure| failure.at(self.source.name()))
    }

    /// Runs the layers up to detection.
    fn recognise(&self, settings: &Settings) -> Result<(Stream<'_>, Layout)> {
        let (stream, compression) = match settings.format {
            Some(Format::Raw) => (self.source.open()?, None),
            _ => decompress::unwrap(self.source.open()?, &settings.budget)?,
        };
        let format = detect::format(stream.head(), self.source.name(), settings)?;
        if format != Format::Fasta && matches!(settings.record, Choice::Name(_)) {
            return Err(Failure::invalid(format!("it is read as {format}, which has no records"))
                .hint(format!("leave out {}", settings.record_flag)));
        }
        Ok((stream, Layout { format, compression }))
    }

    /// Runs the other layers.
    fn collect(&self, stream: Stream<'_>, layout: Layout, settings: &Settings) -> Result<Loaded> {
        let format = layout.format;
        let in_tokens = matches!(settings.unit, Some(Unit::Word | Unit::Line));
        let (content, records) = if format == Format::Grammar && !in_tokens {
            ((grammar::read(stream, settings.unit)?, settings.budget.share()), None)
        } else {
            let mut collector = settings.collector(format);
            let records = feed(stream, format, settings, &mut collector)?;
            (collector.into_content()?, records)
        };
        Ok(self.loaded(content, layout, records, settings))
    }

    fn loaded(
        &self,
        (content, share): (Content, Share),
        layout: Layout,
        records: Option<u64>,
        settings: &Settings,
    ) -> Loaded {
        Loaded {
            name: self.source.name().to_owned(),
            layout,
            content,
            records,
            is_folded: layout.format == Format::Fasta && !settings.keep_case,
            holds_nul: false,
            _share: share,
        }
    }
}

/// Pushes the text of plain input into `sink`, and counts the records if it has any.
fn feed(
    stream: Stream<'_>,
    format: Format,
    settings: &Settings,
    sink: &mut impl Sink,
) -> Result<Option<u64>> {
    match format {
        Format::Fasta => {
            let mut select = Select::new(&settings.record, settings.record_flag, sink);
            pump(decode::skip_mark(stream)?, &mut Fasta::new(settings, &mut select))?;
            return Ok(Some(select.count()));
        }
        Format::Grammar => grammar::spell(stream, &mut Text::new(sink))?,
        Format::Text if settings.unit != Some(Unit::Byte) => {
            let mut text = Text::new(sink);
            pump(decode::skip_mark(stream)?, &mut Utf8::new(settings.detects_binary(), &mut text))?;
        }
        _ => pump(stream, sink)?,
    }
    Ok(None)
}

/// The text of a small file, such as a matrix.
pub(crate) fn whole_text(path: &Path) -> Result<String> {
    let source = Source::new(path, false, &Budget::default())?;
    let read = || {
        let stream = decode::skip_mark(decompress::unwrap(source.open()?, &Budget::default())?.0)?;
        let mut collector = Collector::new(Unit::Char, false, &Budget::default());
        pump(stream, &mut Text::new(&mut collector))?;
        collector.into_text()
    };
    read().map_err(|failure| failure.at(source.name()))
}
