use std::io;

use crate::{Error, Symbol};

/// Why a text grammar could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The reader failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A line is at fault.
    #[error("line {line}: {fault}")]
    Line {
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        fault: Fault,
    },
    /// There is nothing but blank lines and comments.
    #[error("the grammar has no rules; the empty string is written S -> \"\"")]
    NoRules,
}

impl ReadError {
    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        match self {
            Self::Line { line, .. } => Some(*line),
            _ => None,
        }
    }

    /// Whether the grammar is larger than a stated limit, rather than malformed.
    pub fn is_limit(&self) -> bool {
        match self {
            Self::Line { fault: Fault::Build(error), .. } => error.is_limit(),
            Self::Line { fault, .. } => *fault == Fault::LongLine,
            _ => false,
        }
    }
}

/// What is wrong with one line of a text grammar.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The line is not UTF-8.
    #[error("not valid UTF-8; save the grammar in that encoding")]
    NotUtf8,
    /// The line is longer than [`MAX_LINE`](crate::MAX_LINE).
    #[error("it is longer than the limit of 2^28 bytes; split the rule")]
    LongLine,
    /// The line breaks the syntax.
    #[error("expected {expected}, found {}", describe(*found))]
    Unexpected {
        /// What may stand here.
        expected: &'static str,
        /// What does, or `None` at the end of the line.
        found: Option<char>,
    },
    /// A `\u` escape is half of a UTF-16 surrogate pair.
    #[error("\\u{0:04x} is half of a surrogate pair, and the other half is missing")]
    LoneSurrogate(u16),
    /// A grammar of bytes holds a character above U+00FF.
    #[error("{0:?} is not a byte; under %bytes, characters end at \\u00ff")]
    NotAByte(char),
    /// A name has no rule above this line. A cycle shows up as this.
    #[error("`{0}` is not defined above this line; a rule uses only rules above it")]
    Undefined(String),
    /// A name has a rule already.
    #[error("`{name}` is already defined on line {first}; give this rule another name")]
    Redefined {
        /// The name.
        name: String,
        /// The line of its first rule.
        first: u64,
    },
    /// The rule passes a limit.
    #[error(transparent)]
    Build(#[from] Error),
}

fn describe(found: Option<char>) -> String {
    found.map_or_else(|| "the end of the line".to_owned(), |c| format!("{c:?}"))
}

/// Why a grammar could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The format has no form for the alphabet. A text grammar has none for words, lines or ids.
    #[error("the format cannot hold this alphabet; words, lines and ids need a binary grammar")]
    UnsupportedAlphabet,
    /// The grammar holds a symbol that its own alphabet lacks.
    #[error("symbol {} is not in the grammar's alphabet", .0.0)]
    UnknownSymbol(Symbol),
    /// A [`Watch`](crate::budget::Watch) stopped the work.
    #[error(transparent)]
    Limit(#[from] Error),
}
