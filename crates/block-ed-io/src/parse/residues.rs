//! What all formats of sequences share: headers, and lines of residues.

use super::lines::Fault;
use crate::error::{Result, SequenceFault};
use crate::format::Format;
use crate::options::Options;
use crate::record_lines::Gatherer;
use crate::residues::{is_gap, is_residue};
use crate::sink::RecordSink;

/// Only a header's start names its record, so the rest need not be kept.
const HEADER_KEPT: usize = 1 << 12;

const NO_BREAK_SPACE: [u8; 2] = [0xc2, 0xa0];

/// Where a line is among its words. A word of digits is a position, and is skipped.
#[derive(Clone, Copy, PartialEq)]
enum Word {
    Between,
    Residues,
    /// With its first digit.
    Number(u8),
    /// After the first byte of a no-break space, which a record from a web page may have.
    HalfSpace,
}

pub(super) struct Residues<S> {
    format: Format,
    keep_case: bool,
    drops_gaps: bool,
    /// The user named FASTA or FASTQ, so any printable character may be a residue.
    pub(super) is_forced: bool,
    word: Word,
    /// The positions in the current record, and the first digit of the last.
    numbers: (u64, u8),
    header: Vec<u8>,
    gathered: Vec<u8>,
    /// The residues of the current record so far, with its gaps.
    pub(super) count: u64,
    is_begun: bool,
    pub(super) source: Option<Gatherer>,
    pub(super) next: S,
}

impl<S: RecordSink> Residues<S> {
    pub(super) fn new(format: Format, options: &Options, next: S) -> Self {
        Self {
            format,
            keep_case: options.keep_case,
            drops_gaps: options.drops_gaps(),
            is_forced: matches!(options.format, Some(Format::Fasta | Format::Fastq)),
            word: Word::Between,
            numbers: (0, 0),
            header: Vec::new(),
            gathered: Vec::new(),
            count: 0,
            is_begun: false,
            source: options.keep_records.then(|| Gatherer::new(options)),
            next,
        }
    }

    pub(super) fn extend_header(&mut self, part: &[u8]) {
        self.header.extend(part.iter().take(HEADER_KEPT - self.header.len()));
    }

    /// The header is complete.
    pub(super) fn begin_record(&mut self) -> Result<(), Fault> {
        self.end_record()?;
        self.next.begin(self.header.trim_ascii())?;
        self.header.clear();
        (self.count, self.is_begun) = (0, true);
        Ok(())
    }

    /// The header is that of a record without a sequence.
    pub(super) fn skip_record(&mut self) -> Result<(), Fault> {
        self.end_record()?;
        self.source.iter_mut().for_each(Gatherer::drop_unsettled);
        if !self.next.skip(&std::mem::take(&mut self.header))? {
            return Err(Fault::Here(SequenceFault::NoSequence));
        }
        Ok(())
    }

    pub(super) fn extend(&mut self, part: &[u8]) -> Result<(), Fault> {
        // Without an early exit, the check is vectorised.
        let is_plain =
            part.iter().fold(!part.is_empty(), |all, byte| all & byte.is_ascii_alphabetic());
        if is_plain && matches!(self.word, Word::Between | Word::Residues) {
            self.gathered.extend_from_slice(part);
            (self.count, self.word) = (self.count + part.len() as u64, Word::Residues);
            return Ok(());
        }
        for &byte in part {
            self.word = match self.word {
                Word::HalfSpace if byte == NO_BREAK_SPACE[1] => Word::Between,
                Word::HalfSpace => return Err(self.stray(NO_BREAK_SPACE[0])),
                _ if byte == NO_BREAK_SPACE[0] => Word::HalfSpace,
                _ if byte.is_ascii_whitespace() => Word::Between,
                Word::Number(_) if byte.is_ascii_digit() => continue,
                Word::Number(digit) => return Err(self.stray(digit)),
                Word::Between
                    if byte.is_ascii_digit() && !self.is_forced && self.format != Format::Fastq =>
                {
                    self.numbers = (self.numbers.0 + 1, byte);
                    Word::Number(byte)
                }
                _ if is_residue(byte) || self.is_forced && may_be_forced(byte) => {
                    if !(self.drops_gaps && is_gap(byte)) {
                        self.gathered.push(byte);
                    }
                    self.count += 1;
                    Word::Residues
                }
                _ => return Err(self.stray(byte)),
            };
        }
        Ok(())
    }

    pub(super) fn end_line(&mut self) -> Result<(), Fault> {
        match std::mem::replace(&mut self.word, Word::Between) {
            Word::HalfSpace => Err(self.stray(NO_BREAK_SPACE[0])),
            _ => Ok(()),
        }
    }

    /// The lines so far are of the current record, or of none.
    pub(super) fn settle_source(&mut self) {
        self.source.iter_mut().for_each(if self.is_begun {
            Gatherer::settle
        } else {
            Gatherer::drop_unsettled
        });
    }

    fn stray(&self, byte: u8) -> Fault {
        Fault::Here(
            if may_be_forced(byte) && matches!(self.format, Format::Fasta | Format::Fastq) {
                SequenceFault::UnusualResidue(byte, self.format)
            } else {
                SequenceFault::NotAResidue(byte)
            },
        )
    }

    /// Numbers that outweigh the residues are no positions, but qualities or characters.
    fn end_record(&mut self) -> Result<(), Fault> {
        let (numbers, digit) = std::mem::take(&mut self.numbers);
        if numbers > self.count.div_ceil(2) {
            return Err(self.stray(digit));
        }
        self.flush()?;
        if let Some(source) = self.source.as_mut().filter(|_| std::mem::take(&mut self.is_begun)) {
            self.next.keep(source.take()?);
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        if self.gathered.is_empty() {
            return Ok(());
        }
        if !self.keep_case {
            self.gathered.make_ascii_uppercase();
        }
        self.next.push(&self.gathered)?;
        self.gathered.clear();
        Ok(())
    }

    pub(super) fn finish(&mut self) -> Result<(), Fault> {
        self.end_record()?;
        Ok(self.next.finish()?)
    }
}

fn may_be_forced(byte: u8) -> bool {
    byte.is_ascii_graphic() && !b">@".contains(&byte)
}
