//! Runs the Rust code of the manual as doctests. The pages lie outside every published crate.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Library;

#[cfg(doctest)]
#[doc = include_str!("../../docs/compression.md")]
struct Compression;

#[cfg(doctest)]
#[doc = include_str!("../../docs/ideas.md")]
struct Ideas;
