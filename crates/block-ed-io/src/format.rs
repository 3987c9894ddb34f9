//! The ways in which a file holds a string.

use std::fmt;

/// What a file holds, inside any archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// FASTA records.
    Fasta,
    /// FASTQ records.
    Fastq,
    /// GenBank or GenPept records.
    Genbank,
    /// EMBL records.
    Embl,
    /// Swiss-Prot records.
    SwissProt,
    /// PIR (NBRF) records.
    Pir,
    /// Residues that need no header above them.
    Residues,
    /// Text, which is read in NFC, and in which CRLF reads as LF.
    Text,
    /// A text grammar.
    Grammar,
    /// A binary grammar.
    Slp,
    /// The `.R` and `.C` files of RePair or BigRePair.
    Repair,
    /// A list of LZ77 factors, in the width that fits.
    Lz77,
    /// The same with fields of 40 bits.
    Lz77_40,
    /// The same with fields of 64 bits.
    Lz77_64,
    /// Bytes, after decompression.
    Binary,
    /// Bytes, without decompression.
    Raw,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Fasta,
        Self::Fastq,
        Self::Genbank,
        Self::Embl,
        Self::SwissProt,
        Self::Pir,
        Self::Residues,
        Self::Text,
        Self::Grammar,
        Self::Slp,
        Self::Repair,
        Self::Lz77,
        Self::Lz77_40,
        Self::Lz77_64,
        Self::Binary,
        Self::Raw,
    ];

    /// The name by which it prints.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fasta => "fasta",
            Self::Fastq => "fastq",
            Self::Genbank => "genbank",
            Self::Embl => "embl",
            Self::SwissProt => "swiss-prot",
            Self::Pir => "pir",
            Self::Residues => "residues",
            Self::Text => "text",
            Self::Grammar => "grammar",
            Self::Slp => "slp",
            Self::Repair => "repair",
            Self::Lz77 => "lz77",
            Self::Lz77_40 => "lz77-40",
            Self::Lz77_64 => "lz77-64",
            Self::Binary => "binary",
            Self::Raw => "raw",
        }
    }

    /// Whether a file holds residues, which may be divided into named records.
    pub fn has_records(self) -> bool {
        matches!(
            self,
            Self::Fasta
                | Self::Fastq
                | Self::Genbank
                | Self::Embl
                | Self::SwissProt
                | Self::Pir
                | Self::Residues
        )
    }

    pub(crate) fn is_bytes(self) -> bool {
        matches!(self, Self::Binary | Self::Raw)
    }

    pub(crate) fn is_grammar(self) -> bool {
        self == Self::Grammar || self.is_binary_grammar()
    }

    pub(crate) fn is_binary_grammar(self) -> bool {
        matches!(self, Self::Slp | Self::Repair | Self::Lz77 | Self::Lz77_40 | Self::Lz77_64)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How a string was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The format that was given or detected.
    pub format: Format,
    /// What a grammar's string was taken for, if not for mere symbols: residues, or the text or bytes of a file.
    pub inner: Option<Format>,
    /// The name of the outermost archive, such as `gzip`.
    pub compression: Option<&'static str>,
    /// The name of the encoding, if it is not UTF-8.
    pub encoding: Option<&'static str>,
    /// Whether the file gave a grammar, which no scheme had a part in.
    pub is_grammar: bool,
}

impl Layout {
    pub(crate) fn of(format: Format) -> Self {
        Self { format, inner: None, compression: None, encoding: None, is_grammar: false }
    }

    /// The format that says what the symbols are: the inner one, if there is one.
    pub fn content_format(&self) -> Format {
        self.inner.unwrap_or(self.format)
    }
}
