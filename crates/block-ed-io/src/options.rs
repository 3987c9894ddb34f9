//! What the caller says about an input.

use block_ed::Unit;
use slp_core::budget::Account;

use crate::charset::Charset;
use crate::error::{Cause, Error};
use crate::format::Format;
use crate::ignore::Ignore;
use crate::memory::ALWAYS_ALLOWED;

/// Which of a file's records make up its string.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// The file must not have several.
    #[default]
    Only,
    /// All of them, end to end.
    All,
    /// The one whose header, or its first word, is this. If there is none, a number is read as one.
    Name(String),
    /// The one at this place, from 1.
    Number(u64),
}

/// When repetitive input becomes a grammar as it is read, by [`Scheme::Local`](block_ed::Scheme).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compress {
    /// If it has millions of symbols, or memory is short.
    #[default]
    IfLong,
    /// If it would take over a quarter of the budget.
    IfMemoryIsShort,
    /// Only a grammar file gives a grammar.
    Never,
}

/// How to read. Clones share one memory budget.
///
/// ```
/// use block_ed::Unit;
/// use block_ed_io::{Options, Reader};
///
/// let options = Options::new().unit(Unit::Line).memory(64 << 20);
/// let log = Reader::new("log", &b"open\r\nread\r\nread\r\n"[..], &options).read()?;
/// assert_eq!(log.content.len(), 3);
/// # Ok::<(), block_ed_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) format: Option<Format>,
    pub(crate) unit: Option<Unit>,
    pub(crate) charset: Charset,
    pub(crate) keep_case: bool,
    pub(crate) ungap: bool,
    pub(crate) keep_gaps: bool,
    pub(crate) keep_uracil: bool,
    pub(crate) ignore: Ignore,
    pub(crate) drop_ignored: bool,
    pub(crate) exact_lines: bool,
    pub(crate) line_records: bool,
    pub(crate) keep_blank_end: bool,
    pub(crate) named_lines: bool,
    pub(crate) keep_lines: bool,
    pub(crate) keep_records: bool,
    pub(crate) beside_residues: bool,
    pub(crate) copy_text: bool,
    pub(crate) keep_copies: bool,
    /// What a second reading takes the input for, where detection finds text.
    pub(crate) text_as: Option<Format>,
    pub(crate) keep_packed: bool,
    pub(crate) record: Choice,
    pub(crate) compress: Compress,
    pub(crate) account: Account,
    /// The budget as it was given, which may be less than is always allowed.
    memory: Option<u64>,
}

impl Options {
    /// Detects everything, within half of the available memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format. `None` detects it.
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Says what one symbol is, and turns off the detection of sequences and of binary files.
    pub fn unit(self, unit: impl Into<Option<Unit>>) -> Self {
        Self { unit: unit.into(), ..self }
    }

    /// Makes each line a symbol, byte for byte, as a [diff](crate::Unified) needs them. Nothing is decoded, and a
    /// last line without a line feed differs from one with. A NUL near the start makes the input bytes, unless
    /// the format is [`Format::Text`].
    pub fn exact_lines(self) -> Self {
        Self { unit: Some(Unit::Line), exact_lines: true, ..self }
    }

    /// Makes each line of text one of the [records](crate::Reader::records), named by its number from 1.
    ///
    /// LF, CRLF or CR ends a line, or only LF where the unit is bytes. Blank lines at the end are no records.
    pub fn line_records(self, line_records: bool) -> Self {
        Self { line_records, ..self }
    }

    /// Keeps each [line that is a record](Self::line_records) as it stands, in [`Loaded::line`](crate::Loaded::line).
    ///
    /// Among characters, a byte that is not UTF-8 is then no error, and is compared as U+FFFD.
    ///
    /// ```
    /// use block_ed_io::{Options, Reader};
    ///
    /// let options = Options::new().line_records(true).keep_lines(true);
    /// let first = Reader::new("menu", &b"caf\xE9\r\n"[..], &options).records()?.next().unwrap()?;
    /// assert_eq!((first.content.len(), first.line()?.unwrap()), (4, b"caf\xE9\r".into()));
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    pub fn keep_lines(self, keep_lines: bool) -> Self {
        Self { keep_lines, ..self }
    }

    /// Keeps each record of a file of sequences [as it stands](crate::Loaded::record_lines), with its qualities.
    ///
    /// ```
    /// use block_ed_io::{Options, Reader};
    ///
    /// let read = Reader::new("reads", &b"@one lane 1\nacgt\n+\nII#I\n"[..], &Options::new().keep_records(true)).read()?;
    /// assert_eq!(read.record_lines(), Some(&b"@one lane 1\nacgt\n+\nII#I\n"[..]));
    /// assert_eq!(read.qualities(), Some(&b"II#I"[..]));
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    pub fn keep_records(self, keep_records: bool) -> Self {
        Self { keep_records, ..self }
    }

    /// Makes the first word of each line the name of its record, and no part of its string, as in Kaldi's transcripts.
    ///
    /// ```
    /// use block_ed_io::{Options, Reader};
    ///
    /// let options = Options::new().line_records(true).named_lines(true);
    /// let line = Reader::new("text", &b"u7  red door"[..], &options).records()?.next().unwrap()?;
    /// assert_eq!((line.name(), line.content.len()), ("u7", 8));
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    pub fn named_lines(self, named_lines: bool) -> Self {
        Self { named_lines, ..self }
    }

    /// Makes the blank lines at the end records too.
    pub fn keep_blank_end(self, keep_blank_end: bool) -> Self {
        Self { keep_blank_end, ..self }
    }

    /// Where no unit is given, reads text or a binary file as an exact copy, to be stored as one.
    ///
    /// The symbols are characters if reading the text would change nothing, and otherwise bytes. A grammar of them
    /// stands for the file, once it is [marked](block_ed::Slp::into_file_copy).
    ///
    /// ```
    /// use block_ed_io::{Options, Reader};
    ///
    /// let copy = Reader::new("log", &b"one\r\n"[..], &Options::new().copy_text(true)).read()?;
    /// assert!(copy.is_file_copy && copy.content.len() == 5);
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    pub fn copy_text(self, copy_text: bool) -> Self {
        Self { copy_text, ..self }
    }

    /// Where no unit or encoding is given, makes a grammar that copies a file stand for the symbols that it
    /// stores, and not for what the file would be read as.
    pub fn keep_copies(self, keep_copies: bool) -> Self {
        Self { keep_copies, ..self }
    }

    /// Says what does not count when symbols are compared.
    pub fn ignore(self, ignore: Ignore) -> Self {
        Self { ignore, ..self }
    }

    /// Keeps a string only as it is compared, so that what is [ignored](Self::ignore) takes no memory.
    ///
    /// ```
    /// use block_ed_io::{Ignore, Options, Reader};
    ///
    /// let options = Options::new().unit(block_ed::Unit::Line).ignore(Ignore::new().mask(r"^\d+ ".parse()?));
    /// let log = Reader::new("log", &b"101 open\n102 open\n"[..], &options.drop_ignored(true)).read()?;
    /// assert!(log.content.holds("open") && !log.content.holds("101 open"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn drop_ignored(self, drop_ignored: bool) -> Self {
        Self { drop_ignored, ..self }
    }

    /// Tells [`agree`](crate::agree()) that the input will be compared with residues that it is not shown.
    /// It takes those for bases, unless [U is kept](Self::keep_uracil).
    pub fn beside_residues(self, beside_residues: bool) -> Self {
        Self { beside_residues, ..self }
    }

    /// Names the encoding of a file without a byte-order mark.
    pub fn charset(self, charset: Charset) -> Self {
        Self { charset, ..self }
    }

    /// Leaves residues in their case, where they would be upper-cased.
    pub fn keep_case(self, keep_case: bool) -> Self {
        Self { keep_case, ..self }
    }

    /// Keeps the gaps of an alignment, `-` and `.`, where a file of sequences would lose them.
    pub fn keep_gaps(self, keep_gaps: bool) -> Self {
        Self { keep_gaps, ..self }
    }

    /// Tells [`agree`](crate::agree()) to leave U apart from T, as costs with a U of their own need.
    pub fn keep_uracil(self, keep_uracil: bool) -> Self {
        Self { keep_uracil, ..self }
    }

    /// Also drops gaps from grammars of residues, from bare residues and from literals.
    pub fn ungap(self, ungap: bool) -> Self {
        Self { ungap, ..self }
    }

    /// Makes a grammar over the bytes of an archive stand for those, and not for what they unpack to.
    pub fn keep_packed(self, keep_packed: bool) -> Self {
        Self { keep_packed, ..self }
    }

    /// Chooses among the records of a file of sequences.
    pub fn record(self, record: Choice) -> Self {
        Self { record, ..self }
    }

    /// Says when plain input may come back as a grammar.
    pub fn compress(self, compress: Compress) -> Self {
        Self { compress, ..self }
    }

    /// Starts a budget, for all that is being read and all strings that are not yet dropped.
    ///
    /// The first MiB is never refused. Buffers of a fixed size are not counted, nor the first
    /// 9 MiB of an input's decompressors, which is what usual archives need.
    pub fn memory(self, bytes: u64) -> Self {
        Self { account: Account::new(Some(bytes.max(ALWAYS_ALLOWED))), memory: Some(bytes), ..self }
    }

    /// The budget, for what a caller makes of its inputs.
    ///
    /// ```
    /// let options = block_ed_io::Options::new().memory(8 << 20);
    /// let names = options.account().open();
    /// names.add(1 << 20)?;
    /// assert_eq!(options.account().free(), 7 << 20);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn account(&self) -> &Account {
        &self.account
    }

    /// Whether text is taken as the bytes that it is.
    pub(crate) fn is_verbatim(&self) -> bool {
        self.exact_lines || self.unit == Some(Unit::Byte)
    }

    /// What one symbol is, in a file of this format.
    pub(crate) fn unit_of(&self, format: Format) -> Unit {
        let usual = if format.is_bytes() { Unit::Byte } else { Unit::Char };
        self.unit.filter(|_| !(self.exact_lines && format.is_bytes())).unwrap_or(usual)
    }

    /// Whether a file of sequences loses its gaps.
    pub(crate) fn drops_gaps(&self) -> bool {
        self.ungap || !self.keep_gaps
    }

    /// Whether a file in `format` is read as an exact copy.
    pub(crate) fn copies(&self, format: Format) -> bool {
        self.copy_text
            && self.unit.is_none()
            && !self.line_records
            && (format == Format::Text || format == Format::Binary && self.format.is_none())
    }

    /// The options of a second reading, in which what is detected as text is taken for `format`.
    pub(crate) fn with_text_as(&self, format: Format) -> Self {
        Self { text_as: Some(format), ..self.clone() }
    }

    /// Whether its content, or that of the other side, decides what the symbols are.
    pub(crate) fn detects_symbols(&self) -> bool {
        self.format.is_none() && self.unit.is_none()
    }

    /// Whether the end of an input may show that it must be read again.
    pub(crate) fn may_reread(&self) -> bool {
        self.detects_symbols() || matches!(self.record, Choice::Name(_))
    }

    /// The error of `file`, with the budget as it was given.
    pub(crate) fn blame(&self, file: &str, mut cause: Cause) -> Error {
        if let Cause::Memory { limit } | Cause::PipeMemory { limit } = &mut cause {
            *limit = self.memory.unwrap_or(*limit);
        }
        Error { file: file.to_owned(), cause }
    }
}
