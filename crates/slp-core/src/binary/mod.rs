//! The binary format for grammars (`.slp`).
//!
//! It holds any grammar with its alphabet, words and lines included, in about log₂ n + 2 bits for each
//! of n rules, under a checksum. Every version that
//! has been released stays readable.
//!
//! ```
//! use slp_core::{binary, text};
//!
//! let slp = text::read(r#"S -> "ab"^1000000"#.as_bytes())?;
//! let mut file = Vec::new();
//! binary::write(&slp, &mut file)?;
//! assert!(file.starts_with(&binary::MAGIC));
//! assert_eq!(binary::read(&file[..])?.len(), 2_000_000);
//!
//! file.pop();
//! assert!(matches!(binary::read(&file[..]), Err(binary::ReadError::CutOff)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Layout
//!
//! Numbers in the header are little-endian.
//!
//! | Offset | Bytes | Field |
//! |---|---|---|
//! | 0 | 8 | The magic number `89 53 4C 50 0D 0A 1A 0A` |
//! | 8 | 2 | The version: 2 for the copy of a file, and otherwise 1 |
//! | 10 | 2 | The unit: 0 bytes, 1 characters, 2 words, 3 lines, 4 numbers. Version 2 adds 256 and 257, the bytes and the characters of a copy |
//! | 12 | 8 | s, the number of symbols |
//! | 20 | 8 | p, the number of pairs |
//! | 28 | 8 | The length of the string |
//! | 36 | 8 | b, the size of the symbol table and the rules together |
//! | 44 | b | The symbol table, then the rules |
//! | 44 + b | 4 | The CRC-32 (as in gzip) of all that comes before. Nothing follows it |
//!
//! The **symbol table** has s entries, which define the variables 0 to s - 1. A byte, a character's code
//! point or a number is one unsigned LEB128 number, in ascending order. A word or a line is its size in
//! LEB128 and then its bytes, and no two are equal.
//!
//! The **rules** are a program of 2p + 1 instructions for a stack, or of none for the empty string. Bits
//! are packed from the lowest of each byte, and zeros fill the last byte.
//!
//! | Instruction | Effect |
//! |---|---|
//! | A 0, then a variable in w bits, lowest first | Pushes that variable. w is the binary length of the number of variables defined so far |
//! | A 1 | Pops the right and then the left half of a pair, which defines the next variable, and pushes that |
//!
//! The one variable that is left is the string. For `abab`, s and p are 2, the table is `61 62`, and the
//! rules are `50 06`: push 0, push 1, pair, push 2, pair.

mod error;
mod header;
mod read;
mod write;

pub use crate::text::WriteError;
pub use error::ReadError;
pub use header::MAGIC;
pub use read::read;
pub use write::write;

/// Whether the file that starts with `head` holds [the copy of a file](crate::Slp::into_file_copy).
pub fn is_file_copy(head: &[u8]) -> bool {
    header::Header::parse(head).is_ok_and(|header| header.is_file_copy)
}

/// The bits of a reference, when this many variables are defined.
fn reference_bits(defined: usize) -> usize {
    (usize::BITS - defined.leading_zeros()).max(1) as usize
}
