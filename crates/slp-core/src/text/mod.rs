//! The text format for grammars (`.grammar`).
//!
//! ```text
//! # One rule a line. A rule uses only rules above it, and the last rule is the string.
//! Unit -> "ACGT" "TT"
//! S    -> Unit^1000000 "G" Unit
//! ```
//!
//! A file is UTF-8. An item is a rule's name (letters, digits and `_`) or a JSON string, in which
//! each character is one symbol. `^K` repeats an item K times, and `#` starts a comment. The empty
//! string is `S -> ""`.
//!
//! A line `%bytes` above the rules makes the symbols bytes, written as U+0000 to U+00FF. A line
//! `%file` there marks [the copy of a file](crate::Slp::into_file_copy). Words, lines and ids have no
//! text form.
//!
//! ```
//! use slp_core::text;
//!
//! let slp = text::read(r#"S -> "ab"^3 "é""#.as_bytes())?;
//! let mut file = Vec::new();
//! text::write(&slp, &mut file)?;
//! assert!(text::read(&file[..])?.symbols().eq(slp.symbols()));
//!
//! let error = text::read("A -> \"a\"\nB -> A B".as_bytes()).unwrap_err();
//! assert_eq!(error.line(), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cursor;
mod error;
mod read;
mod write;

pub use error::{Fault, ReadError, WriteError};
pub use read::read;
pub use write::write;

const BYTES_DIRECTIVE: &str = "%bytes";
const FILE_DIRECTIVE: &str = "%file";
