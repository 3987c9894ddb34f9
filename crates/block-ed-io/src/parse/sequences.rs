//! The layers of a sequence file, joined.

use super::fasta::Fasta;
use super::fastq::Fastq;
use super::lines::Lines;
use super::residues::Residues;
use crate::error::Result;
use crate::format::Format;
use crate::options::Options;
use crate::sink::{RecordSink, Sink};

/// Parses FASTA or FASTQ into the records of a sink.
pub(crate) struct Sequences<S>(Syntax<S>);

enum Syntax<S> {
    Fasta(Lines<Fasta<S>>),
    Fastq(Lines<Fastq<S>>),
}

impl<S: RecordSink> Sequences<S> {
    pub(crate) fn new(format: Format, options: &Options, sink: S) -> Self {
        let residues = Residues::new(format, options, sink);
        Self(match format {
            Format::Fastq => Syntax::Fastq(Lines::new(Fastq::new(residues))),
            _ => Syntax::Fasta(Lines::new(Fasta::new(residues))),
        })
    }

    pub(crate) fn sink(&mut self) -> &mut S {
        match &mut self.0 {
            Syntax::Fasta(lines) => &mut lines.next.residues.next,
            Syntax::Fastq(lines) => &mut lines.next.residues.next,
        }
    }

    /// The byte that starts a header.
    pub(crate) fn marker(&self) -> u8 {
        match self.0 {
            Syntax::Fasta(_) => b'>',
            Syntax::Fastq(_) => b'@',
        }
    }
}

impl<S: RecordSink> Sink for Sequences<S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        match &mut self.0 {
            Syntax::Fasta(lines) => lines.push(chunk),
            Syntax::Fastq(lines) => lines.push(chunk),
        }
    }

    fn finish(&mut self) -> Result<()> {
        match &mut self.0 {
            Syntax::Fasta(lines) => lines.finish(),
            Syntax::Fastq(lines) => lines.finish(),
        }
    }
}
