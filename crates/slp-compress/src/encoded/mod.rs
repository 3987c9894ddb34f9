//! Grammars from other compressors' output, without expanding it.
//!
//! Each form has a type that is fed one item at a time, so a file can be streamed into it, and
//! that reports a bad item as it is pushed. Time and memory follow the number of items, not the
//! length of the string. After a malformed item the string is as it was; after a limit on rules it
//! is unspecified.
//!
//! | Form | Type | Rules for each item |
//! |---|---|---|
//! | Runs | [`Runs`] | O(log length) |
//! | LZ78 phrases | [`Lz78`] | 2 |
//! | LZW codes | [`Lzw`] | 2 |
//! | LZ77 factors | [`Lz77`] | O(log N) |
//! | BPE or RePair merges, then tokens | [`Merges`] | 1 |
//! | A dictionary, then a parse | [`Phrasebook`] | 1 for each symbol of a word and each reference |

mod lz77;
mod lz78;
mod lzw;
mod merges;
mod output;
mod phrasebook;
mod runs;

pub use lz77::{Factor, Lz77};
pub use lz78::Lz78;
pub use lzw::Lzw;
pub use merges::Merges;
pub use phrasebook::Phrasebook;
pub use runs::Runs;
