//! The layers of a sequence file, joined.

use super::fasta::Fasta;
use super::fastq::Fastq;
use super::flat::Flat;
use super::lines::{Fault, LineSink, Lines};
use super::pir::Pir;
use super::residues::Residues;
use crate::error::Result;
use crate::format::Format;
use crate::options::Options;
use crate::record_lines::Gatherer;
use crate::sink::{RecordSink, Sink};

/// Parses a file of sequences into the records of a sink.
pub(crate) struct Sequences<S>(Lines<Parser<S>>);

struct Parser<S> {
    syntax: Syntax,
    residues: Residues<S>,
}

enum Syntax {
    Fasta(Fasta),
    Fastq(Fastq),
    Flat(Flat),
    Pir(Pir),
}

impl<S: RecordSink> Sequences<S> {
    pub(crate) fn new(format: Format, options: &Options, sink: S) -> Self {
        let syntax = match format {
            Format::Fastq => Syntax::Fastq(Fastq::default()),
            Format::Genbank => Syntax::Flat(Flat::genbank()),
            Format::Embl | Format::SwissProt => Syntax::Flat(Flat::embl()),
            Format::Pir => Syntax::Pir(Pir::default()),
            Format::Residues => Syntax::Fasta(Fasta::bare()),
            _ => Syntax::Fasta(Fasta::default()),
        };
        Self(Lines::new(Parser { syntax, residues: Residues::new(format, options, sink) }))
    }

    pub(crate) fn sink(&mut self) -> &mut S {
        &mut self.0.next.residues.next
    }

    /// A byte that comes between any two records.
    pub(crate) fn marker(&self) -> u8 {
        match self.0.next.syntax {
            Syntax::Fasta(_) | Syntax::Pir(_) => b'>',
            Syntax::Fastq(_) => b'@',
            Syntax::Flat(_) => b'/',
        }
    }
}

impl<S: RecordSink> Sink for Sequences<S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.0.push(chunk)?;
        self.0.next.residues.flush()
    }

    fn finish(&mut self) -> Result<()> {
        self.0.finish()
    }
}

impl<S: RecordSink> LineSink for Parser<S> {
    fn extend(&mut self, part: &[u8]) -> Result<(), Fault> {
        self.residues.source.iter_mut().try_for_each(|source| source.extend(part))?;
        match &mut self.syntax {
            Syntax::Fasta(syntax) => syntax.extend(part, &mut self.residues),
            Syntax::Fastq(syntax) => syntax.extend(part, &mut self.residues),
            Syntax::Flat(syntax) => syntax.extend(part, &mut self.residues),
            Syntax::Pir(syntax) => syntax.extend(part, &mut self.residues),
        }
    }

    fn end_line(&mut self) -> Result<(), Fault> {
        self.residues.end_line()?;
        self.residues.source.iter_mut().try_for_each(Gatherer::end_line)?;
        match &mut self.syntax {
            Syntax::Fasta(syntax) => syntax.end_line(&mut self.residues),
            Syntax::Fastq(syntax) => syntax.end_line(&mut self.residues),
            Syntax::Flat(syntax) => syntax.end_line(&mut self.residues),
            Syntax::Pir(syntax) => syntax.end_line(&mut self.residues),
        }?;
        // A flat file's record begins only at its residues.
        if !matches!(&self.syntax, Syntax::Flat(syntax) if syntax.is_in_annotations()) {
            self.residues.settle_source();
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Fault> {
        match &self.syntax {
            Syntax::Fasta(syntax) => syntax.finish()?,
            Syntax::Fastq(syntax) => syntax.finish(self.residues.count)?,
            Syntax::Flat(syntax) => syntax.finish()?,
            Syntax::Pir(syntax) => syntax.finish()?,
        }
        self.residues.finish()
    }
}
