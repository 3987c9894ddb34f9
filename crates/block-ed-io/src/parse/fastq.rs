//! Splits FASTQ into records of residues.
//!
//! Records may wrap, and a line of qualities may start with `@` or `+`. So qualities end where there
//! are as many as residues, and nowhere else.

use super::lines::{Fault, LineSink};
use super::residues::Residues;
use crate::error::{Result, SequenceFault};
use crate::sink::RecordSink;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Between,
    Header,
    Residues,
    /// The line that starts with `+`.
    Divider,
    Qualities,
}

pub(super) struct Fastq<S> {
    part: Part,
    at_line_start: bool,
    qualities: u64,
    pub(super) residues: Residues<S>,
}

impl<S: RecordSink> Fastq<S> {
    pub(super) fn new(residues: Residues<S>) -> Self {
        Self { part: Part::Between, at_line_start: true, qualities: 0, residues }
    }

    fn mismatch(&self) -> Fault {
        let (residues, qualities) = (self.residues.count, self.qualities);
        Fault::Here(SequenceFault::Qualities { residues, qualities })
    }
}

impl<S: RecordSink> LineSink for Fastq<S> {
    fn extend(&mut self, mut part: &[u8]) -> Result<(), Fault> {
        if self.at_line_start {
            part = part.trim_ascii_start();
            (self.part, part) = match (self.part, part) {
                (_, []) => return Ok(()),
                (Part::Between, [b'@', rest @ ..]) => (Part::Header, rest),
                (Part::Between, _) => {
                    return Err(Fault::Here(SequenceFault::NoFastqHeader));
                }
                (Part::Residues, [b'+', ..]) => (Part::Divider, part),
                (Part::Residues, [b'@', ..]) => {
                    return Err(Fault::Here(SequenceFault::NoDivider));
                }
                same => same,
            };
            self.at_line_start = false;
        }
        match self.part {
            Part::Header => self.residues.extend_header(part),
            Part::Residues => self.residues.extend(part)?,
            Part::Qualities => {
                self.qualities +=
                    part.iter().filter(|byte| !byte.is_ascii_whitespace()).count() as u64;
            }
            Part::Between | Part::Divider => {}
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), Fault> {
        self.at_line_start = true;
        self.part = match self.part {
            Part::Header => {
                self.residues.begin_record()?;
                self.qualities = 0;
                Part::Residues
            }
            Part::Divider | Part::Qualities if self.qualities < self.residues.count => {
                Part::Qualities
            }
            Part::Qualities if self.qualities > self.residues.count => return Err(self.mismatch()),
            Part::Divider | Part::Qualities => Part::Between,
            same => same,
        };
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.residues.flush()
    }

    fn finish(&mut self) -> Result<(), Fault> {
        if self.part == Part::Between { Ok(self.residues.finish()?) } else { Err(self.mismatch()) }
    }
}
