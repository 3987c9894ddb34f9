//! Splits FASTQ into records of residues.
//!
//! Records may wrap, and a line of qualities may start with `@` or `+`. So qualities end where there
//! are as many as residues, and nowhere else.

use super::lines::{Fault, LineSink};
use super::residues::{AS_TEXT, Residues};
use super::sink::RecordSink;
use crate::failure::Result;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Between,
    Header,
    Residues,
    /// The line that starts with `+`.
    Divider,
    Qualities,
}

pub(super) struct Fastq<'a, S> {
    part: Part,
    at_line_start: bool,
    qualities: u64,
    residues: Residues<'a, S>,
}

impl<'a, S: RecordSink> Fastq<'a, S> {
    pub(super) fn new(residues: Residues<'a, S>) -> Self {
        Self { part: Part::Between, at_line_start: true, qualities: 0, residues }
    }

    fn mismatch(&self) -> Fault {
        let (residues, qualities) = (self.residues.count, self.qualities);
        let cause =
            format!("a FASTQ record of {residues} residues has {qualities} qualities up to here");
        Fault::new(cause, "the file may be cut off; get a whole copy")
    }
}

impl<S: RecordSink> LineSink for Fastq<'_, S> {
    fn extend(&mut self, mut part: &[u8]) -> Result<(), Fault> {
        if self.at_line_start {
            part = part.trim_ascii_start();
            (self.part, part) = match (self.part, part) {
                (_, []) => return Ok(()),
                (Part::Between, [b'@', rest @ ..]) => (Part::Header, rest),
                (Part::Between, _) => {
                    return Err(Fault::new("a FASTQ record must start with `@`", AS_TEXT));
                }
                (Part::Residues, [b'+', ..]) => (Part::Divider, part),
                (Part::Residues, [b'@', ..]) => {
                    return Err(Fault::new("the FASTQ record above has no `+` line", AS_TEXT));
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
