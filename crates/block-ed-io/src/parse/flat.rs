//! Splits GenBank, EMBL and Swiss-Prot into records of residues.
//!
//! A keyword starts a record and names it. Annotations follow, up to the keyword above the numbered
//! residues, and `//` ends those.

use super::lines::Fault;
use super::residues::Residues;
use super::select::first_word;
use crate::error::SequenceFault;
use crate::sink::RecordSink;

const END: &str = "//";

/// No more of a line is needed to find its keyword and a name.
const KEPT: usize = 256;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// A release of GenBank has a title here.
    Preamble,
    Between,
    Annotations,
    /// Below the keyword of the residues, before the first of them.
    Origin,
    Residues,
    /// The line that starts with a slash.
    End,
}

pub(super) struct Flat {
    /// The keywords that start a record, and its residues.
    keywords: [&'static str; 2],
    part: Part,
    /// The start of the current line, outside the residues.
    line: Vec<u8>,
    is_in_line: bool,
    has_text: bool,
    /// Whether the current record has residues, and whether any has had.
    is_begun: bool,
    has_sequence: bool,
}

impl Flat {
    pub(super) fn genbank() -> Self {
        Self::new(["LOCUS", "ORIGIN"])
    }

    pub(super) fn embl() -> Self {
        Self::new(["ID", "SQ"])
    }

    fn new(keywords: [&'static str; 2]) -> Self {
        Self {
            keywords,
            part: Part::Preamble,
            line: Vec::new(),
            is_in_line: false,
            has_text: false,
            is_begun: false,
            has_sequence: false,
        }
    }

    pub(super) fn is_in_annotations(&self) -> bool {
        matches!(self.part, Part::Annotations | Part::Origin)
    }

    pub(super) fn extend(
        &mut self,
        part: &[u8],
        residues: &mut Residues<impl RecordSink>,
    ) -> Result<(), Fault> {
        if let (Some(first), false) = (part.first(), self.is_in_line) {
            self.is_in_line = true;
            // Residues are indented or numbered, so a capital there starts the next record.
            if matches!(self.part, Part::Origin | Part::Residues)
                && (*first == b'/' || *first == self.keywords[0].as_bytes()[0])
            {
                self.part = Part::End;
            }
        }
        if self.part == Part::Origin && !part.trim_ascii().is_empty() {
            residues.begin_record()?;
            (self.part, self.is_begun, self.has_sequence) = (Part::Residues, true, true);
        }
        if self.part == Part::Residues {
            return residues.extend(part);
        }
        self.line.extend(part.iter().take(KEPT - self.line.len()));
        Ok(())
    }

    pub(super) fn end_line(
        &mut self,
        residues: &mut Residues<impl RecordSink>,
    ) -> Result<(), Fault> {
        while let Some(at) = memchr::memmem::find(&self.line, "\u{a0}".as_bytes()) {
            self.line[at..at + 2].fill(b' ');
        }
        let (keyword, [opening, sequence]) = (first_word(&self.line), self.keywords);
        let is = |other: &str| keyword == other.as_bytes();
        let fault = |fault| Err(Fault::Here(fault));
        self.part = match self.part {
            Part::Preamble | Part::Between if is(opening) => {
                let name = first_word(self.line[keyword.len()..].trim_ascii_start());
                residues.extend_header(name.strip_suffix(b";").unwrap_or(name));
                self.is_begun = false;
                Part::Annotations
            }
            Part::Between if !self.line.trim_ascii().is_empty() && !keyword.starts_with(b"#") => {
                return fault(SequenceFault::NoKeyword(opening));
            }
            Part::Annotations if is(sequence) => Part::Origin,
            Part::Annotations if is(opening) => return fault(SequenceFault::NoEnd(END)),
            Part::Annotations | Part::End if is(END) && !self.is_begun => {
                residues.skip_record()?;
                Part::Between
            }
            Part::End if !is(END) => return fault(SequenceFault::NoEnd(END)),
            Part::End => Part::Between,
            same => same,
        };
        self.has_text |= !self.line.trim_ascii().is_empty();
        self.line.clear();
        self.is_in_line = false;
        Ok(())
    }

    pub(super) fn finish(&self) -> Result<(), Fault> {
        match self.part {
            Part::Preamble if self.has_text => {
                Err(Fault::Here(SequenceFault::NoKeyword(self.keywords[0])))
            }
            Part::Between if !self.has_sequence => Err(Fault::Here(SequenceFault::NoSequence)),
            Part::Preamble | Part::Between => Ok(()),
            _ => Err(Fault::Here(SequenceFault::NoEnd(END))),
        }
    }
}
