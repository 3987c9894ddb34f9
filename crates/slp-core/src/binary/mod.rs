//! The binary format for grammars (`.slp`).
//!
//! It holds any grammar with its alphabet, words and lines included, in about log₂ n + 2 bits for each
//! of n rules, under a checksum. `docs/formats.md` in the repository specifies it. Every version that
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
