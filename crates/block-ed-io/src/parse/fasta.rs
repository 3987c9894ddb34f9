//! Splits FASTA into records of residues.

use super::lines::{Fault, LineSink};
use super::residues::Residues;
use crate::error::{Result, SequenceFault};
use crate::sink::RecordSink;

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Blank,
    Header,
    Comment,
    Residues,
}

pub(super) struct Fasta<S> {
    line: Line,
    in_record: bool,
    pub(super) residues: Residues<S>,
}

impl<S> Fasta<S> {
    pub(super) fn new(residues: Residues<S>) -> Self {
        Self { line: Line::Blank, in_record: false, residues }
    }
}

impl<S: RecordSink> LineSink for Fasta<S> {
    fn extend(&mut self, mut part: &[u8]) -> Result<(), Fault> {
        if self.line == Line::Blank {
            (self.line, part) = match part.trim_ascii_start() {
                [] => return Ok(()),
                [b'>', rest @ ..] => (Line::Header, rest),
                [b';', rest @ ..] => (Line::Comment, rest),
                _ if !self.in_record => {
                    return Err(Fault::Here(SequenceFault::NoFastaHeader));
                }
                all => (Line::Residues, all),
            };
        }
        match self.line {
            Line::Header => self.residues.extend_header(part),
            Line::Residues => self.residues.extend(part)?,
            Line::Blank | Line::Comment => {}
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), Fault> {
        if std::mem::replace(&mut self.line, Line::Blank) == Line::Header {
            self.residues.begin_record()?;
            self.in_record = true;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.residues.flush()
    }

    fn finish(&mut self) -> Result<(), Fault> {
        Ok(self.residues.finish()?)
    }
}
