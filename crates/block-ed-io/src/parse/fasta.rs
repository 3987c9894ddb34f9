//! Splits FASTA into records of residues.

use super::lines::Fault;
use super::residues::Residues;
use crate::error::SequenceFault;
use crate::sink::RecordSink;

#[derive(Clone, Copy, Default, PartialEq)]
enum Line {
    #[default]
    Blank,
    Header,
    Comment,
    Residues,
}

#[derive(Default)]
pub(super) struct Fasta {
    line: Line,
    in_record: bool,
    /// Whether the first record may have no header.
    is_bare: bool,
    /// Whether text above the first header has been skipped.
    has_title: bool,
}

impl Fasta {
    pub(super) fn bare() -> Self {
        Self { is_bare: true, ..Self::default() }
    }

    pub(super) fn extend(
        &mut self,
        mut part: &[u8],
        residues: &mut Residues<impl RecordSink>,
    ) -> Result<(), Fault> {
        if self.line == Line::Blank {
            (self.line, part) = match part.trim_ascii_start() {
                [] => return Ok(()),
                [b'>', rest @ ..] => (Line::Header, rest),
                [b';', rest @ ..] => (Line::Comment, rest),
                [b'#', rest @ ..] if !(self.in_record && residues.is_forced) => {
                    (Line::Comment, rest)
                }
                all if self.in_record => (Line::Residues, all),
                all if self.is_bare => {
                    residues.begin_record()?;
                    self.in_record = true;
                    (Line::Residues, all)
                }
                [0, ..] => return Err(Fault::Here(SequenceFault::NotAResidue(0))),
                title if residues.is_forced => {
                    self.has_title = true;
                    (Line::Comment, title)
                }
                _ => return Err(Fault::Here(SequenceFault::NoFastaHeader)),
            };
        }
        match self.line {
            Line::Header => residues.extend_header(part),
            Line::Residues => residues.extend(part)?,
            Line::Blank | Line::Comment => {}
        }
        Ok(())
    }

    pub(super) fn end_line(
        &mut self,
        residues: &mut Residues<impl RecordSink>,
    ) -> Result<(), Fault> {
        if std::mem::take(&mut self.line) == Line::Header {
            residues.begin_record()?;
            self.in_record = true;
        }
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<(), Fault> {
        if self.has_title && !self.in_record {
            return Err(Fault::Here(SequenceFault::NoFastaHeader));
        }
        Ok(())
    }
}
