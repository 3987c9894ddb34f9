//! Splits FASTQ into records of residues.
//!
//! Records may wrap, and a line of qualities may start with `@` or `+`. So qualities end where there
//! are as many as residues, and nowhere else.

use super::lines::Fault;
use super::residues::Residues;
use crate::error::SequenceFault;
use crate::sink::RecordSink;

#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    #[default]
    Between,
    Comment,
    Header,
    Residues,
    /// The line that starts with `+`.
    Divider,
    Qualities,
}

#[derive(Default)]
pub(super) struct Fastq {
    part: Part,
    is_in_line: bool,
    qualities: u64,
}

impl Fastq {
    fn mismatch(&self, residues: u64) -> Fault {
        Fault::Here(SequenceFault::Qualities { residues, qualities: self.qualities })
    }

    pub(super) fn extend(
        &mut self,
        mut part: &[u8],
        residues: &mut Residues<impl RecordSink>,
    ) -> Result<(), Fault> {
        if !self.is_in_line {
            part = part.trim_ascii_start();
            (self.part, part) = match (self.part, part) {
                (_, []) => return Ok(()),
                (Part::Between, [b'@', rest @ ..]) => (Part::Header, rest),
                (Part::Between, [b'#', rest @ ..]) => (Part::Comment, rest),
                (Part::Between, [0, ..]) => return Err(Fault::Here(SequenceFault::NotAResidue(0))),
                (Part::Between, _) => return Err(Fault::Here(SequenceFault::NoFastqHeader)),
                (Part::Residues, [b'+', ..]) => (Part::Divider, part),
                (Part::Residues, [b'@', ..]) => return Err(Fault::Here(SequenceFault::NoDivider)),
                same => same,
            };
            self.is_in_line = true;
        }
        match self.part {
            Part::Header => residues.extend_header(part),
            Part::Residues => residues.extend(part)?,
            Part::Qualities => {
                residues.source.iter_mut().try_for_each(|source| source.extend_qualities(part))?;
                self.qualities +=
                    part.iter().filter(|byte| !byte.is_ascii_whitespace()).count() as u64;
            }
            Part::Between | Part::Comment | Part::Divider => {}
        }
        Ok(())
    }

    pub(super) fn end_line(
        &mut self,
        residues: &mut Residues<impl RecordSink>,
    ) -> Result<(), Fault> {
        self.is_in_line = false;
        self.part = match self.part {
            Part::Header => {
                residues.begin_record()?;
                self.qualities = 0;
                Part::Residues
            }
            Part::Divider | Part::Qualities if self.qualities < residues.count => Part::Qualities,
            Part::Qualities if self.qualities > residues.count => {
                return Err(self.mismatch(residues.count));
            }
            Part::Divider | Part::Qualities | Part::Comment => Part::Between,
            same => same,
        };
        Ok(())
    }

    pub(super) fn finish(&self, residues: u64) -> Result<(), Fault> {
        if self.part == Part::Between { Ok(()) } else { Err(self.mismatch(residues)) }
    }
}
