//! Turns files into strings, as layers that each see a chunk at a time.
//!
//! ```text
//! source -> decompress -> decode -> detect -+-> lines -> fasta, fastq -> records -+-> units
//!                                           +-> utf8 -> text ---------------------+
//!                                           +-> (bytes) --------------------------+
//!                                           +-> grammar
//! ```
//!
//! The first four are readers, which `recognise` joins. The rest are [`Sink`]s, which take chunks cut
//! at any byte.

mod agree;
mod budget;
mod content;
mod decode;
mod decompress;
mod detect;
mod each;
mod fasta;
mod fastq;
mod grammar;
mod lines;
mod probe;
mod recognise;
mod records;
mod residues;
mod sink;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod tokens;
mod units;
mod utf8;

use std::io::BufRead;
use std::path::Path;

use block_ed::Unit;

pub(crate) use agree::agree;
pub(crate) use budget::Budget;
pub(crate) use content::{Content, Layout, Loaded};
pub(crate) use decode::Charset;
pub(crate) use decompress::is_packed;
pub(crate) use detect::Format;
pub(crate) use each::Record;
pub(crate) use records::Choice;

use crate::failure::{Failure, Kind, Result};
use budget::Share;
use fasta::Fasta;
use fastq::Fastq;
use lines::Lines;
use recognise::Opened;
use records::Select;
use residues::Residues;
use sink::{RecordSink, Sink, pump};
use source::{Source, Stream};
use text::Text;
use units::Collector;
use utf8::Utf8;

/// The memory of a grammar's rule.
const RULE_BYTES: usize = 16;

/// What the user said about one input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) format: Option<Format>,
    pub(crate) unit: Option<Unit>,
    pub(crate) charset: Charset,
    pub(crate) keep_case: bool,
    /// Whether a grammar over the bytes of an archive stands for what the archive holds.
    pub(crate) unpacks_grammars: bool,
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
        let unit = self.unit.unwrap_or(if format.is_bytes() { Unit::Byte } else { Unit::Char });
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
        let may_reread = settings.detects_binary()
            || matches!(settings.record, Choice::Name(_))
            || matches!(settings.charset, Charset::Fallback(_));
        Ok(Self { source: Source::new(path, may_reread, &settings.budget)?, settings })
    }

    /// Reads the input, and again if its end shows that the first guess was wrong.
    pub(crate) fn load(&self) -> Result<Loaded> {
        let settings = &self.settings;
        self.pass(settings).or_else(|failure| {
            match (failure.kind, settings.record.as_number(), settings.charset) {
                (Kind::Binary, ..) => {
                    let loaded =
                        self.pass(&Settings { format: Some(Format::Binary), ..settings.clone() })?;
                    Ok(Loaded { holds_nul: true, ..loaded })
                }
                (Kind::NoSuchRecord, Some(record), _) => {
                    self.pass(&Settings { record, ..settings.clone() })
                }
                (Kind::Encoding, _, Charset::Fallback(named)) => {
                    self.pass(&Settings { charset: Charset::Certain(named), ..settings.clone() })
                }
                _ => Err(failure),
            }
        })
    }

    /// Reads the input as `--unit byte` would.
    fn load_bytes(&self) -> Result<Loaded> {
        self.pass(&Settings { unit: Some(Unit::Byte), ..self.settings.clone() })
    }

    fn pass(&self, settings: &Settings) -> Result<Loaded> {
        recognise::recognise(&self.source, settings)
            .and_then(|(opened, layout)| self.collect(opened, layout, settings))
            .map_err(|failure| failure.at(self.source.name()))
    }

    /// Runs the layers after detection.
    fn collect(&self, opened: Opened<'_>, layout: Layout, settings: &Settings) -> Result<Loaded> {
        let format = layout.format;
        if !format.has_records() && matches!(settings.record, Choice::Name(_)) {
            return Err(Failure::invalid(format!("it is read as {format}, which has no records"))
                .hint(format!("leave out {}", settings.record_flag)));
        }
        let (content, records) = match opened {
            Opened::Grammar(slp) => {
                let mut share = settings.budget.share();
                share.set(RULE_BYTES * slp.rule_count())?;
                ((Content::Grammar(slp), share), None)
            }
            Opened::Stream(stream, format) => {
                let mut collector = settings.collector(format);
                let records = feed(stream, format, settings, &mut collector)?;
                (collector.into_content()?, records)
            }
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
            is_folded: layout.format.has_records() && !settings.keep_case,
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
        _ if format.has_records() => {
            let mut select = Select::new(&settings.record, settings.record_flag, sink);
            feed_records(stream, format, settings, &mut select)?;
            return Ok(Some(select.count()));
        }
        Format::Text if settings.unit != Some(Unit::Byte) => {
            pump(stream, &mut Utf8::new(settings.detects_binary(), &mut Text::new(sink)))?;
        }
        _ => pump(stream, sink)?,
    }
    Ok(None)
}

fn feed_records(
    stream: impl BufRead,
    format: Format,
    settings: &Settings,
    sink: &mut impl RecordSink,
) -> Result<()> {
    let residues = Residues::new(format, settings, sink);
    match format {
        Format::Fastq => pump(stream, &mut Lines::new(Fastq::new(residues))),
        _ => pump(stream, &mut Lines::new(Fasta::new(residues))),
    }
}

/// The text of a small file, such as a matrix.
pub(crate) fn whole_text(path: &Path, charset: Charset) -> Result<String> {
    /// A cell takes many times its text in memory.
    const GROWTH: u64 = 32;
    let budget = Budget::new(Some(block_ed::default_memory() / GROWTH));
    let settings = Settings { format: Some(Format::Text), charset, budget, ..Settings::default() };
    match Reader::open(path, settings)?.load()?.content {
        Content::Chars(text) => Ok(text),
        _ => unreachable!("text that may not stream is kept as characters"),
    }
}
