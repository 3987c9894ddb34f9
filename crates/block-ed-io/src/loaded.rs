//! An input, once it is read.

use std::borrow::Cow;
use std::sync::Arc;

use block_ed::{Input, Slp, Strand, Unit};
use slp_core::budget::Charge;

use crate::content::Content;
use crate::error::{Cause, Error, Result};
use crate::format::{Format, Layout};
use crate::memory;
use crate::note::Note;
use crate::options::{Compress, Options};
use crate::parse::nfc::composed;
use crate::parse::text::Text;
use crate::record_lines::RecordLines;
use crate::residues::{as_residues, is_gap, is_residue};
use crate::sink::pump;
use crate::symbols::collector::Collector;

/// A string, and where it came from. It counts against the memory budget until it is dropped.
#[derive(Debug)]
pub struct Loaded {
    /// Its symbols, as they are shown. [`input`](Self::input) has them as they are compared.
    pub content: Content,
    compared: Option<Content>,
    /// The path, or the name that the reader was given.
    pub file: Arc<str>,
    /// The record's name, if it is one of [`Records`](crate::Records) and has one.
    pub record: Option<String>,
    /// Whether it is one line of its file.
    pub is_line: bool,
    /// That line as it stands, if the options [keep](Options::keep_lines) it.
    pub(crate) line: Option<Content>,
    pub(crate) source: Option<Box<RecordLines>>,
    /// The record's name, if that is not UTF-8.
    pub(crate) raw_name: Option<Vec<u8>>,
    /// Whether it is a line that holds at most white space.
    pub is_blank_line: bool,
    /// Whether its symbols spell its file exactly, as [`Options::copy_text`] asks.
    pub is_file_copy: bool,
    /// How it was stored.
    pub layout: Layout,
    /// How many records the file has, if its format has any and it was read as one string.
    pub records: Option<u64>,
    /// Whether letters are compared in upper case.
    pub is_folded: bool,
    /// Whether its symbols are residues: by its format, or as all that a grammar holds.
    pub is_residues: bool,
    /// Whether [`agree`](crate::agree()) found it among bases, so that any U is compared as T.
    pub reads_u_as_t: bool,
    /// What its user should be told of it alone. [`Notes`](crate::Notes) adds to that.
    pub notes: Vec<Note>,
    /// Whether no option gave its format or its unit.
    pub(crate) is_detected: bool,
    /// Whether it was asked for as bytes, or as lines of bytes.
    pub(crate) is_verbatim: bool,
    pub(crate) charge: Charge,
}

impl Loaded {
    pub(crate) fn new(
        file: &Arc<str>,
        collected: (Content, Charge),
        layout: Layout,
        options: &Options,
    ) -> Result<Self> {
        Self::made(file, collected, false, layout, options)
    }

    /// A string that was read on the rules of a grammar.
    pub(crate) fn stored(
        file: &Arc<str>,
        slp: Slp,
        layout: Layout,
        options: &Options,
    ) -> Result<Self> {
        let charge = memory::hold(&options.account, memory::of_grammar(&slp))?;
        Self::made(file, (Content::Grammar(slp), charge), true, layout, options)
    }

    fn made(
        file: &Arc<str>,
        (mut content, charge): (Content, Charge),
        is_stored: bool,
        layout: Layout,
        options: &Options,
    ) -> Result<Self> {
        let format = layout.content_format();
        // The residues of a grammar are in upper case already, and a matrix keeps its labels beside them.
        let is_folded =
            format.has_records() && !options.keep_case && !layout.is_grammar || options.ignore.case;
        let is_binary = options.exact_lines && format.is_bytes();
        // Words and lines that were read from a stream have lost what is ignored already.
        let is_cut =
            options.drop_ignored && !is_stored && content.alphabet().dictionary().is_some();
        let mut compared =
            if is_binary || is_cut { None } else { options.ignore.apply(&mut content, &charge)? };
        let content = compared.take_if(|_| options.drop_ignored).unwrap_or(content);
        let (file, record, records, notes) = (file.clone(), None, None, Vec::new());
        let is_residues =
            format.has_records() && !matches!(options.unit, Some(Unit::Word | Unit::Line));
        Ok(Self {
            content,
            compared,
            file,
            record,
            is_line: false,
            line: None,
            source: None,
            raw_name: None,
            is_blank_line: false,
            is_file_copy: options.copies(format),
            layout,
            records,
            is_folded,
            is_residues,
            notes,
            is_detected: options.detects_symbols(),
            is_verbatim: options.is_verbatim(),
            reads_u_as_t: false,
            charge,
        })
    }

    /// The string as a [`Comparer`](block_ed::Comparer) should take it: without what the options
    /// [ignore](Options::ignore).
    pub fn input(&self) -> Input<'_> {
        self.compared().input()
    }

    /// The symbols of [`input`](Self::input).
    pub fn compared(&self) -> &Content {
        self.compared.as_ref().unwrap_or(&self.content)
    }

    /// [Rotates](Content::rotate) the string, as it is shown and as it is compared.
    ///
    /// # Errors
    /// As for that.
    pub fn rotate(&mut self, len: u64) -> Result<(), slp_core::Error> {
        self.compared
            .iter_mut()
            .chain([&mut self.content])
            .try_for_each(|content| content.rotate(len))
    }

    /// Turns it into its [opposite strand](block_ed::reverse_complement), as it is shown and as it is compared.
    ///
    /// # Errors
    /// As for that.
    pub fn reverse_complement(&mut self) -> Result<(), block_ed::Error> {
        for content in self.compared.iter_mut().chain([&mut self.content]) {
            *content = match block_ed::reverse_complement(content.input())? {
                Strand::Grammar(slp) => Content::Grammar(slp),
                Strand::Bases(bases) if matches!(content, Content::Bytes(_)) => {
                    Content::Bytes(bases)
                }
                Strand::Bases(bases) => Content::Chars(bases.into_iter().map(char::from).collect()),
            };
        }
        Ok(())
    }

    /// Makes U compare as T, if it is residues and no protein.
    pub(crate) fn read_u_as_t(&mut self) -> Result<()> {
        self.reads_u_as_t = self.is_residues;
        if self.is_residues && self.compared().has_uracil() {
            self.charge.add(self.compared().copy_bytes())?;
            self.compared = Some(self.compared().with_t_for_u());
        }
        Ok(())
    }

    /// A string with nothing detected. Unless the unit is bytes, it must be UTF-8, and is read in NFC. Of the
    /// options, only the unit, what to ignore and whether to drop gaps apply.
    ///
    /// ```
    /// use block_ed_io::{Loaded, Options};
    ///
    /// let words = Loaded::literal("query", b"> to be", &Options::new().unit(block_ed::Unit::Word))?;
    /// assert_eq!(words.content.len(), 3);
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    ///
    /// # Errors
    /// If characters are not UTF-8, or a limit is passed.
    pub fn literal(name: &str, text: &[u8], options: &Options) -> Result<Self, Error> {
        let text = if options.is_verbatim() { text.into() } else { composed(text) };
        let text =
            &*Vec::from_iter(text.iter().copied().filter(|&byte| !(options.ungap && is_gap(byte))));
        let options = Options::new()
            .unit(options.unit)
            .ignore(options.ignore.clone())
            .compress(Compress::Never);
        let mut collector = Collector::new(Format::Text, &options);
        match options.unit {
            Some(Unit::Word | Unit::Line) => pump(text, &mut Text::new(&mut collector)),
            _ => pump(text, &mut collector),
        }
        .and_then(|()| {
            Self::new(&name.into(), collector.into_content()?, Layout::of(Format::Text), &options)
        })
        .map_err(|cause| options.blame(name, cause))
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
        let is_folded = other.layout.content_format().has_records() && !options.keep_case;
        let is_residues = other.is_residues
            && text.iter().all(|&byte| is_residue(byte) || byte.is_ascii_whitespace());
        let text = match (is_residues, is_folded) {
            (true, _) => as_residues(text, is_folded, false),
            (_, true) => text.to_ascii_uppercase(),
            _ => text.to_vec(),
        };
        let options = options
            .clone()
            .unit(other.content.alphabet().unit())
            .ungap(options.ungap && is_residues);
        let mut literal = Self { is_residues, ..Self::literal(name, &text, &options)? };
        if other.reads_u_as_t {
            literal.read_u_as_t().map_err(|cause| options.blame(name, cause))?;
        }
        Ok(literal)
    }

    /// Its [name](Self::name), with the bytes of a record's name that are not UTF-8.
    ///
    /// ```
    /// use block_ed_io::{Options, Reader};
    ///
    /// let gene = Reader::new("genes.fa", &b">g\xE8ne\nACGT\n"[..], &Options::new()).records()?.next().unwrap()?;
    /// assert_eq!(gene.name_bytes(), b"g\xE8ne");
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    pub fn name_bytes(&self) -> &[u8] {
        self.raw_name.as_deref().unwrap_or(self.name().as_bytes())
    }

    /// Its line as that stands in the file, with the CR of a CRLF, if the options [keep](Options::keep_lines) it.
    ///
    /// # Errors
    /// If it is a line of a grammar that does not fit the budget spelled.
    pub fn line(&self) -> Result<Option<Cow<'_, [u8]>>, Error> {
        let Some(Content::Grammar(slp)) = &self.line else {
            return Ok(self.line.as_ref().and_then(Content::as_bytes).map(Cow::from));
        };
        let room = self.charge.account().check(slp.len().saturating_mul(4));
        room.map_err(|shortfall| Error {
            file: self.file.to_string(),
            cause: Cause::from(shortfall),
        })?;
        Ok(Some(slp.symbols().map(|byte| byte.0 as u8).collect()))
    }

    /// The lines of its record as they stand in a file of sequences, each ending in LF, if the options
    /// [keep](Options::keep_records) them.
    pub fn record_lines(&self) -> Option<&[u8]> {
        self.source.as_ref().map(|source| &source.lines[..])
    }

    /// The qualities of its symbols, if it is such a record of FASTQ.
    pub fn qualities(&self) -> Option<&[u8]> {
        self.source
            .as_ref()
            .map(|source| &source.qualities[..])
            .filter(|all| all.len() as u64 == self.content.len().max(1))
    }

    /// Its number from 1, if it is one line of its file.
    pub fn line_number(&self) -> Option<u64> {
        self.record.as_ref().filter(|_| self.is_line)?.parse().ok()
    }

    /// What a table calls it: its text if it is a line, with a space between words, and otherwise its [name](Self::name).
    ///
    /// # Errors
    /// If it is a line of a grammar that does not fit the budget spelled.
    pub fn title(&self) -> Result<String> {
        if !self.is_line {
            return Ok(self.name().into());
        }
        self.charge.account().check(self.content.len().saturating_mul(4))?;
        Ok(String::from_utf8_lossy(&self.content.text()).into_owned())
    }

    /// The name of its record, or else of its file.
    pub fn name(&self) -> &str {
        self.record.as_deref().unwrap_or(&self.file)
    }
}
