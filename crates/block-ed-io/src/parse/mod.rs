//! The sinks that know the syntax of text and of sequence files.

mod fasta;
mod fastq;
mod flat;
mod lines;
pub(crate) mod nfc;
pub(crate) mod numbered;
mod pir;
mod residues;
pub(crate) mod segments;
pub(crate) mod select;
pub(crate) mod sequences;
pub(crate) mod text;
pub(crate) mod utf8;
