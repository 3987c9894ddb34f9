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
