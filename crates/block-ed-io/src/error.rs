//! Why an input could not be read.

use std::collections::TryReserveError;
use std::io;

use block_ed::Unit;
use slp_compress::foreign;
use slp_core::budget::Shortfall;
use slp_core::{binary, text};

use crate::foreign::Foreign;
use crate::format::Format;

/// What the layers return. The reader adds the file's name.
pub(crate) type Result<T, E = Cause> = std::result::Result<T, E>;

/// An input that could not be read.
///
/// ```
/// use block_ed_io::{Cause, Options, Reader};
///
/// let error = Reader::new("notes", &b"one\ntw\xF6\n"[..], &Options::new()).read().unwrap_err();
/// assert!(matches!(error.cause, Cause::NotUtf8 { line: 2 }));
/// assert_eq!(error.to_string(), "notes: line 2: the encoding is not UTF-8");
/// ```
#[derive(Debug, thiserror::Error)]
#[error("{file}: {cause}")]
#[non_exhaustive]
pub struct Error {
    /// Its path, or the name that its reader was given.
    pub file: String,
    /// What went wrong.
    pub cause: Cause,
}

impl Error {
    /// Whether the input passes a limit or the memory budget, rather than being malformed.
    pub fn is_limit(&self) -> bool {
        match &self.cause {
            Cause::Memory { .. } | Cause::PipeMemory { .. } | Cause::OutOfMemory => true,
            Cause::Window { .. } | Cause::TooManyLayers { .. } => true,
            Cause::LongToken(_) => true,
            Cause::Io(error) => error.kind() == io::ErrorKind::OutOfMemory,
            Cause::Build(error) => error.is_limit(),
            Cause::TextGrammar(error) => error.is_limit(),
            Cause::BinaryGrammar(error) => error.is_limit(),
            Cause::ForeignGrammar(error) => error.is_limit(),
            Cause::NoPartner(error) | Cause::Partner(error) => error.is_limit(),
            _ => false,
        }
    }
}

/// What went wrong with an input. Lines are counted from 1.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's message explains its fields")]
pub enum Cause {
    /// The system or the caller's reader failed.
    #[error("cannot read: {0}")]
    Io(io::Error),
    /// The memory budget is spent.
    #[error("reading it passes the memory limit of {limit} bytes")]
    Memory { limit: u64 },
    /// The budget cannot hold a pipe that may have to be read twice. See [`Reader::new`](crate::Reader::new).
    #[error("reading it passes the memory limit of {limit} bytes")]
    PipeMemory { limit: u64 },
    /// The system refused memory that the budget allowed.
    #[error("its symbols pass the limit of the machine's memory")]
    OutOfMemory,

    /// The budget cannot hold the history that an archive refers to.
    #[error("cannot read: the {compression} window passes the memory limit")]
    Window { compression: &'static str },
    /// There are too many archives inside one another.
    #[error("compressed more than the limit of {limit} times")]
    TooManyLayers { limit: usize },
    /// This build has no decoder for the archive.
    #[error("this build lacks the feature `{feature}`, for {compression} compression")]
    NoDecoder { compression: &'static str, feature: &'static str },
    /// It is named as an archive, and ends inside the magic number.
    #[error("the {compression} data is cut off")]
    ArchiveStub { compression: &'static str },
    /// An archive is not whole.
    #[error("cannot read: the {compression} data is {fault}")]
    Archive { compression: &'static str, fault: ArchiveFault },

    /// Text is not UTF-8, and no other encoding is known.
    #[error("line {line}: the encoding is not UTF-8")]
    NotUtf8 { line: u64 },
    /// The same, where characters beyond ASCII before that show that the rest is UTF-8.
    #[error("line {line}: a byte is not in the encoding of the rest, UTF-8")]
    StrayByte { line: u64 },
    /// Characters were asked of a format of bytes, which is never decoded.
    #[error("line {line}: the encoding is not UTF-8")]
    BytesNotUtf8 { line: u64 },
    /// Text is not in the encoding that was given, or that its mark names.
    #[error("cannot read: line {line}: the encoding is not {encoding}, or the file is cut off")]
    Undecodable { line: u64, encoding: &'static str },
    /// The encoding that was named for all inputs would garble this one.
    #[error("it is UTF-8, not {encoding}")]
    AlreadyUtf8 { encoding: &'static str },
    /// Its byte-order mark is that of an encoding that is not read.
    #[error("the encoding is UTF-32, which is not read")]
    Utf32,
    /// It is compared with the text file `text`, but is not text in the encoding that it was read in.
    #[error("it holds NUL bytes, so it is binary or UTF-16 without a mark, but {text} is text")]
    NulBesideText { text: String },
    /// Decoded text turned out to be binary.
    #[error("it holds NUL bytes")]
    HoldsNul,
    /// Masks were given, but the symbols are too small for them.
    #[error("a mask applies to words or lines")]
    MaskWithoutTokens,
    /// A word or a line is too long.
    #[error("a {0} is longer than the limit of 2^28 bytes")]
    LongToken(Unit),

    /// It may be in this format, or text, so the format must be given.
    #[error("{}", doubt(*.0))]
    Doubtful(Format),
    /// It may be FASTA below a title, or text, so the format must be given.
    #[error("it looks like FASTA under a title, but may be prose")]
    Titled,
    /// It is compared with residues, but holds other text.
    #[error("it is compared with sequences, but holds more than residues")]
    TextBesideSequences,
    /// It is compared with residues, but holds NUL bytes.
    #[error("it is compared with sequences, but is binary or UTF-16 without a mark")]
    BinaryBesideSequences,
    /// Its sequences are wanted, but cannot be read.
    #[error("it is {0}, which is not read as sequences")]
    Foreign(Foreign),
    /// A file of sequences is malformed.
    #[error("line {line}: {fault}")]
    Sequence { line: u64, fault: SequenceFault },
    /// A record was named in a format that has none.
    #[error("it is read as {0}, which has no records")]
    NoRecords(Format),
    /// The choice does not fit exactly one of its `count` records, whose names start with `names`.
    #[error("{}", fault.describe(*count))]
    Record { fault: RecordFault, count: u64, names: Vec<String> },

    /// Its symbols or rules pass a limit of grammars.
    #[error(transparent)]
    Build(slp_compress::Error),
    /// A text grammar is at fault.
    #[error(transparent)]
    TextGrammar(text::ReadError),
    /// A binary grammar is at fault.
    #[error(transparent)]
    BinaryGrammar(binary::ReadError),
    /// A RePair, LZ77 or `.Z` file is at fault.
    #[error(transparent)]
    ForeignGrammar(foreign::ReadError),
    /// LZ77 factors fit both widths, so the format must be given.
    #[error("it can be read in two ways: with fields of 40 bits, or of 64")]
    AmbiguousWidth,
    /// The name does not say where the other file of a RePair grammar is.
    #[error("a RePair grammar is two files, named NAME.R and NAME.C")]
    UnnamedPartner,
    /// That other file cannot be opened.
    #[error("the other file of this RePair grammar: {0}")]
    NoPartner(Box<Error>),
    /// That other file cannot be read.
    #[error(transparent)]
    Partner(Box<Error>),
    /// A grammar has another unit than was asked for. `None` is bare numbers.
    #[error("the grammar's symbols are {}s, not {wanted}s", found.map_or("number", Unit::name))]
    WrongUnit { found: Option<Unit>, wanted: Unit },
}

fn doubt(format: Format) -> &'static str {
    match format {
        Format::Grammar => "its lines look like the rules of a grammar, but may be a log",
        Format::Fastq => "it starts with `@` like FASTQ, but may be prose",
        _ => "it starts with `>` like FASTA, but may be prose",
    }
}

/// How an archive is not whole.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ArchiveFault {
    /// It ends inside a member.
    #[error("cut off")]
    CutOff,
    /// Its decoder rejects it, in these words.
    #[error("damaged ({0})")]
    Damaged(String),
}

/// What is wrong with a line of a file of sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's message explains its fields")]
pub enum SequenceFault {
    /// Residues come before any header.
    #[error("FASTA must start with a `>` header")]
    NoFastaHeader,
    /// Something else stands where a header must.
    #[error("a FASTQ record must start with `@`")]
    NoFastqHeader,
    /// A header follows residues.
    #[error("the FASTQ record above has no `+` line")]
    NoDivider,
    /// The counts differ.
    #[error("a FASTQ record of {residues} residues has {qualities} qualities up to here")]
    Qualities { residues: u64, qualities: u64 },
    /// A record of GenBank or EMBL does not begin as it must.
    #[error("a record must start with `{0}`")]
    NoKeyword(&'static str),
    /// It only refers to other records.
    #[error("the record holds no sequence")]
    NoSequence,
    /// The file or the next record comes before its last mark.
    #[error("the record above does not end with `{0}`, so it may be cut off")]
    NoEnd(&'static str),
    /// A byte that is never a residue.
    #[error("`{}` is not a residue", .0.escape_ascii())]
    NotAResidue(u8),
    /// A byte that is a residue only if this format is given, and not detected.
    #[error("`{}` is not a residue", .0.escape_ascii())]
    UnusualResidue(u8, Format),
}

/// Why a [`Choice`](crate::Choice) does not fit exactly one record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecordFault {
    /// There are several, and none was chosen.
    Several,
    /// None has this name.
    NoName(String),
    /// So many have this name.
    SharedName(u64, String),
    /// None has this number.
    NoNumber(u64),
}

impl RecordFault {
    fn describe(&self, count: u64) -> String {
        match self {
            Self::Several => format!("it has {count} records"),
            Self::NoName(name) => format!("no record is named {name:?}"),
            Self::SharedName(matches, name) => format!("{matches} records are named {name:?}"),
            Self::NoNumber(number) => format!("there is no record {number} among its {count}"),
        }
    }
}

impl Cause {
    /// Wraps it to pass through readers. `From<io::Error>` unwraps it.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::other(self)
    }
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<Shortfall> for Cause {
    fn from(Shortfall { limit, .. }: Shortfall) -> Self {
        Self::Memory { limit }
    }
}

impl From<TryReserveError> for Cause {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

impl From<slp_core::Error> for Cause {
    fn from(error: slp_core::Error) -> Self {
        match error {
            slp_core::Error::OutOfMemory => Self::OutOfMemory,
            _ => Self::Build(error.into()),
        }
    }
}

impl From<slp_compress::Error> for Cause {
    fn from(error: slp_compress::Error) -> Self {
        Self::Build(error)
    }
}
