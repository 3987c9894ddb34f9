//! Splits FASTA into records of residues.

use super::lines::{Fault, LineSink};
use super::residues::{AS_TEXT, Residues};
use super::sink::RecordSink;
use crate::failure::Result;

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Blank,
    Header,
    Comment,
    Residues,
}

pub(super) struct Fasta<'a, S> {
    line: Line,
    in_record: bool,
    residues: Residues<'a, S>,
}

impl<'a, S> Fasta<'a, S> {
    pub(super) fn new(residues: Residues<'a, S>) -> Self {
        Self { line: Line::Blank, in_record: false, residues }
    }
}

impl<S: RecordSink> LineSink for Fasta<'_, S> {
    fn extend(&mut self, mut part: &[u8]) -> Result<(), Fault> {
        if self.line == Line::Blank {
            (self.line, part) = match part.trim_ascii_start() {
                [] => return Ok(()),
                [b'>', rest @ ..] => (Line::Header, rest),
                [b';', rest @ ..] => (Line::Comment, rest),
                _ if !self.in_record => {
                    return Err(Fault::new("FASTA must start with a `>` header", AS_TEXT));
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
