//! Reads every record of a file as a string of its own.

use super::budget::Share;
use super::content::{Content, Loaded};
use super::recognise::{Opened, recognise};
use super::records::first_word;
use super::sink::{RecordSink, Sink};
use super::units::Collector;
use super::{Choice, Format, Reader, Settings, feed_records};
use crate::failure::{Kind, Result};

/// What the command and the library keep for a record, beside its symbols.
const RECORD_BYTES: usize = 1024;

/// A record, or the whole of a file that has none.
pub(crate) struct Record {
    /// The first word of its header, or else the name of its file.
    pub(crate) name: String,
    pub(crate) loaded: Loaded,
}

impl From<Loaded> for Record {
    fn from(loaded: Loaded) -> Self {
        Self { name: loaded.name.clone(), loaded }
    }
}

impl Reader {
    /// All records, or the one that the settings name.
    pub(crate) fn load_each(&self) -> Result<Vec<Record>> {
        if let Choice::Name(name) = &self.settings.record {
            return Ok(vec![Record { name: name.clone(), loaded: self.load()? }]);
        }
        match self.split() {
            Err(failure) if matches!(failure.kind, Kind::Binary | Kind::Encoding) => {
                Ok(vec![self.load()?.into()])
            }
            records => records.map_err(|failure| failure.at(self.source.name())),
        }
    }

    fn split(&self) -> Result<Vec<Record>> {
        let settings = &self.settings;
        let (stream, layout) = match recognise(&self.source, settings)? {
            (Opened::Stream(stream, format), layout) if format.has_records() => (stream, layout),
            (opened, layout) => return Ok(vec![self.collect(opened, layout, settings)?.into()]),
        };
        let mut split = Split { settings, current: None, done: Vec::new() };
        feed_records(stream, layout.format, settings, &mut split)?;
        let count = Some(split.done.len() as u64);
        let record = |(name, content): (String, (Content, Share))| {
            let loaded = self.loaded(content, layout, count, settings);
            if name.is_empty() { loaded.into() } else { Record { name, loaded } }
        };
        if split.done.is_empty() {
            let empty = settings.collector(Format::Fasta).into_content()?;
            return Ok(vec![record((String::new(), empty))]);
        }
        Ok(split.done.into_iter().map(record).collect())
    }
}

struct Split<'a> {
    settings: &'a Settings,
    current: Option<(String, Collector)>,
    done: Vec<(String, (Content, Share))>,
}

impl RecordSink for Split<'_> {
    fn begin(&mut self, header: &[u8]) -> Result<()> {
        self.finish()?;
        let name = String::from_utf8_lossy(first_word(header)).into_owned();
        self.current = Some((name, self.settings.collector(Format::Fasta)));
        Ok(())
    }
}

impl Sink for Split<'_> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.current.as_mut().map_or(Ok(()), |(_, collector)| collector.push(chunk))
    }

    fn finish(&mut self) -> Result<()> {
        let Some((name, mut collector)) = self.current.take() else { return Ok(()) };
        collector.finish()?;
        let (content, mut share) = collector.into_content()?;
        share.add(name.len() + RECORD_BYTES)?;
        self.done.push((name, (content, share)));
        Ok(())
    }
}
