//! An input, once it is read.

use std::fmt;
use std::sync::Arc;

use block_ed::{Charge, Unit};

use crate::content::Content;
use crate::error::{Error, Result};
use crate::format::{Format, Layout};
use crate::options::{Compress, Options};
use crate::parse::text::Text;
use crate::sink::pump;
use crate::symbols::collector::Collector;

/// A string, and where it came from. It counts against the memory budget until it is dropped.
#[derive(Debug)]
pub struct Loaded {
    /// Its symbols.
    pub content: Content,
    /// The path, or the name that the reader was given.
    pub file: Arc<str>,
    /// The record's name, if it is one of [`Records`](crate::Records) and has one.
    pub record: Option<String>,
    /// How it was stored.
    pub layout: Layout,
    /// How many records the file has, if its format has any and it was read as one string.
    pub records: Option<u64>,
    /// Whether letters were upper-cased.
    pub is_folded: bool,
    /// What its user should be told.
    pub notes: Vec<Note>,
    pub(crate) charge: Charge,
}

/// Something that may surprise whoever chose an input. It prints as what follows the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// NUL bytes, and not an option, made it binary.
    HoldsNul,
    /// A grammar holds a sequence file as bytes, and not its residues.
    SequenceFileAsBytes,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::HoldsNul => "holds NUL bytes",
            Self::SequenceFileAsBytes => {
                "holds the bytes of a sequence file, so its headers and line endings count too"
            }
        })
    }
}

impl Loaded {
    pub(crate) fn new(
        file: &Arc<str>,
        (content, charge): (Content, Charge),
        layout: Layout,
        options: &Options,
    ) -> Self {
        let (file, is_folded) = (file.clone(), layout.format.has_records() && !options.keep_case);
        let (record, records, notes) = (None, None, Vec::new());
        Self { content, file, record, layout, records, is_folded, notes, charge }
    }

    /// A string as it stands, with nothing detected. It must be UTF-8, unless `unit` is bytes.
    ///
    /// ```
    /// let words = block_ed_io::Loaded::literal("query", b"> to be", Some(block_ed::Unit::Word))?;
    /// assert_eq!(words.content.len(), 3);
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    ///
    /// # Errors
    /// If characters are not UTF-8, or a limit is passed.
    pub fn literal(name: &str, text: &[u8], unit: Option<Unit>) -> Result<Self, Error> {
        let options = Options::new().unit(unit).compress(Compress::Never);
        let mut collector = Collector::new(Format::Text, &options);
        let content = match unit {
            Some(Unit::Word | Unit::Line) => pump(text, &mut Text::new(&mut collector)),
            _ => pump(text, &mut collector),
        }
        .and_then(|()| collector.into_content())
        .map_err(|cause| options.blame(name, cause))?;
        Ok(Self::new(&name.into(), content, Layout::of(Format::Text), &options))
    }

    /// The name of its record, or else of its file.
    pub fn name(&self) -> &str {
        self.record.as_deref().unwrap_or(&self.file)
    }
}
