//! Turns files into strings that [`block_ed`] compares.
//!
//! A [`Reader`] takes a path or any reader, unwraps archives, decodes text and detects the format.
//! It gives one string, a [`Loaded`], or a stream of [`Records`]. [`Options`] overrule what it
//! would detect, and hold the memory budget.
//!
//! ```
//! use block_ed_io::{Format, Options, Reader};
//!
//! let options = Options::new();
//! let a = Reader::new("a", &b">gene\nacgt\nAC\n"[..], &options).read()?;
//! let b = Reader::new("b", &br#"S -> "AC"^3"#[..], &options).read()?;
//! assert_eq!((a.layout.format, b.layout.format), (Format::Fasta, Format::Grammar));
//!
//! let distance = block_ed::Comparer::new().distance(a.input(), b.input())?;
//! assert_eq!(distance.value, 2.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing is printed: a failure is an [`Error`] with a typed [`Cause`], and what a user should know
//! of a success is a [`Note`].

// The layers each see a chunk at a time. `recognise` joins the readers on the left, and `reader`
// the sinks on the right, which take chunks cut at any byte.
//
// source -> decompress -> decode -> detect -+-> lines -> sequences ----> select -+-> collector
//                                           +-> utf8 -> nfc -> text -------------+
//                                           +-> (bytes) -------------------------+
//                                           +-> grammar -> (the same steps, on its rules)

mod agree;
mod bytes;
mod charset;
mod clash;
mod content;
mod cursor;
mod detect;
mod difference;
mod error;
mod foreign;
mod format;
mod grammar;
mod ignore;
mod json;
mod loaded;
mod mask;
mod memory;
mod note;
mod notes;
mod options;
mod parse;
mod reader;
mod recognise;
mod record_lines;
mod records;
mod replace;
mod residues;
pub mod shards;
mod sink;
mod symbols;
#[cfg(test)]
mod tests;
mod unified;
mod uracil;
mod view;
mod visible;

pub use agree::{Attempt, agree};
pub use bytes::decompress::is_packed;
pub use charset::{Charset, Encoding};
pub use clash::check_comparable;
pub use content::Content;
pub use cursor::{Cursor, in_parts};
pub use difference::{Difference, difference};
pub use error::{ArchiveFault, Cause, Error, RecordFault, SequenceFault};
pub use foreign::Foreign;
pub use format::{Format, Layout};
pub use grammar::files::files_of;
pub use ignore::{Ignore, Spaces};
pub use json::{is_hidden, write_json};
pub use loaded::Loaded;
pub use mask::{Mask, MaskError};
pub use note::Note;
pub use notes::Notes;
pub use options::{Choice, Compress, Options};
pub use reader::Reader;
pub use records::{List, Records};
pub use replace::replace;
pub use symbols::splitter::Splitter;
pub use unified::Unified;
pub use uracil::{are_nucleic, prices_uracil};
pub use view::View;
pub use visible::Visible;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
