//! Splits PIR into records: a header such as `>P1;name`, a title, and residues up to a `*`.

use super::lines::Fault;
use super::residues::Residues;
use crate::error::SequenceFault;
use crate::sink::RecordSink;

/// The bytes of a header before the name.
const KIND: usize = 4;

/// Punctuation that says how sure the order of residues is.
const DOUBTS: &[u8] = b"()=/,";

#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    /// Comments and references may follow a record.
    #[default]
    Between,
    /// With the bytes seen of its kind.
    Header(usize),
    Title,
    Residues,
    /// The rest of the line after the `*`.
    End,
}

#[derive(Default)]
pub(super) struct Pir {
    part: Part,
    is_in_line: bool,
    has_records: bool,
}

impl Pir {
    pub(super) fn extend(
        &mut self,
        part: &[u8],
        residues: &mut Residues<impl RecordSink>,
    ) -> Result<(), Fault> {
        if let (Some(&first), false) = (part.first(), self.is_in_line) {
            self.is_in_line = true;
            match (self.part, first) {
                (Part::Between, b'>') => self.part = Part::Header(0),
                (Part::Between, _) if !self.has_records && !b"#; \t".contains(&first) => {
                    return Err(Fault::Here(SequenceFault::NoKeyword(">")));
                }
                (Part::Residues, b'>') => return Err(Fault::Here(SequenceFault::NoEnd("*"))),
                _ => {}
            }
        }
        match self.part {
            Part::Header(seen) => {
                let (kind, name) = part.split_at(part.len().min(KIND - seen));
                if kind.get(KIND.wrapping_sub(seen + 1)).is_some_and(|&last| last != b';') {
                    return Err(Fault::Here(SequenceFault::NoKeyword(">P1;")));
                }
                residues.extend_header(name);
                self.part = Part::Header(seen + kind.len());
            }
            Part::Residues => {
                let end = memchr::memchr(b'*', part);
                part[..end.unwrap_or(part.len())]
                    .split(|byte| DOUBTS.contains(byte))
                    .try_for_each(|run| residues.extend(run))?;
                if let Some(end) = end {
                    self.part = Part::End;
                    return self.extend(&part[end + 1..], residues);
                }
            }
            // A stop codon may come just before the end, but no residue may come after it.
            Part::End if part.iter().any(|byte| !b"* \t".contains(byte)) => {
                return Err(Fault::Here(SequenceFault::NotAResidue(b'*')));
            }
            Part::Between | Part::Title | Part::End => {}
        }
        Ok(())
    }

    pub(super) fn end_line(
        &mut self,
        residues: &mut Residues<impl RecordSink>,
    ) -> Result<(), Fault> {
        self.is_in_line = false;
        self.part = match self.part {
            Part::Header(_) => {
                residues.begin_record()?;
                self.has_records = true;
                Part::Title
            }
            Part::Title | Part::Residues => Part::Residues,
            Part::Between | Part::End => Part::Between,
        };
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<(), Fault> {
        if self.part == Part::Between {
            Ok(())
        } else {
            Err(Fault::Here(SequenceFault::NoEnd("*")))
        }
    }
}
