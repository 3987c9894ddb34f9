//! An input, once it is read.

use std::sync::Arc;

use block_ed::{Charge, Unit};

use crate::content::Content;
use crate::detect::residues::is_residue;
use crate::error::{Error, Result};
use crate::format::{Format, Layout};
use crate::grammar::residues;
use crate::note::Note;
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
    /// Whether its symbols are residues: by its format, or as all that a grammar holds.
    pub is_residues: bool,
    /// What its user should be told of it alone. [`Notes`](crate::Notes) adds to that.
    pub notes: Vec<Note>,
    pub(crate) charge: Charge,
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
        let is_residues = match &content {
            _ if layout.format.has_records() => {
                !matches!(options.unit, Some(Unit::Word | Unit::Line))
            }
            Content::Grammar(slp) => {
                layout.is_grammar && options.unit.is_none() && residues::are_all(slp)
            }
            _ => false,
        };
        Self { content, file, record, layout, records, is_folded, is_residues, notes, charge }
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

    /// A string that is to be compared with `other`, in the same unit. Beside residues, it is read as
    /// those are if it holds nothing else, and is only put in their case if it does.
    ///
    /// ```
    /// use block_ed_io::{Loaded, Options, Reader};
    ///
    /// let gene = Reader::new("gene", &b">gene\nacgt\n"[..], &Options::new()).read()?;
    /// let pattern = Loaded::literal_like("pattern", b"ac gt", &gene, &Options::new())?;
    /// assert!(pattern.content.slice(0..4).unwrap().eq(gene.content.slice(0..4).unwrap()));
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`literal`](Self::literal).
    pub fn literal_like(
        name: &str,
        text: &[u8],
        other: &Self,
        options: &Options,
    ) -> Result<Self, Error> {
        let is_folded = other.is_folded || other.is_residues && !options.keep_case;
        let mut text = if is_folded { text.to_ascii_uppercase() } else { text.to_vec() };
        let is_residues = other.is_residues
            && text.iter().all(|&byte| is_residue(byte) || byte.is_ascii_whitespace());
        if is_residues {
            text.retain(|&byte| is_residue(byte) && !(options.ungap && b"-.".contains(&byte)));
        }
        Ok(Self { is_residues, ..Self::literal(name, &text, other.content.alphabet().unit())? })
    }

    /// The name of its record, or else of its file.
    pub fn name(&self) -> &str {
        self.record.as_deref().unwrap_or(&self.file)
    }
}
