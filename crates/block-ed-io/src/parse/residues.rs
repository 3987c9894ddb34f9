//! What FASTA and FASTQ share: headers, and lines of residues.

use super::lines::Fault;
use crate::error::{Result, SequenceFault};
use crate::format::Format;
use crate::options::Options;
use crate::sink::RecordSink;

/// Only a header's start names its record, so the rest need not be kept.
const HEADER_KEPT: usize = 1 << 12;

pub(super) struct Residues<S> {
    format: Format,
    keep_case: bool,
    /// The user named the format, so any printable character may be a residue.
    is_forced: bool,
    header: Vec<u8>,
    gathered: Vec<u8>,
    /// The residues of the current record so far.
    pub(super) count: u64,
    pub(super) next: S,
}

impl<S: RecordSink> Residues<S> {
    pub(super) fn new(format: Format, options: &Options, next: S) -> Self {
        let (keep_case, is_forced) = (options.keep_case, options.format.is_some());
        Self {
            format,
            keep_case,
            is_forced,
            header: Vec::new(),
            gathered: Vec::new(),
            count: 0,
            next,
        }
    }

    pub(super) fn extend_header(&mut self, part: &[u8]) {
        self.header.extend(part.iter().take(HEADER_KEPT - self.header.len()));
    }

    /// The header is complete.
    pub(super) fn begin_record(&mut self) -> Result<()> {
        self.flush()?;
        self.next.begin(self.header.trim_ascii())?;
        self.header.clear();
        self.count = 0;
        Ok(())
    }

    pub(super) fn extend(&mut self, part: &[u8]) -> Result<(), Fault> {
        // Without an early exit, the check is vectorised.
        if part.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
            self.gathered.extend_from_slice(part);
            self.count += part.len() as u64;
            return Ok(());
        }
        for &byte in part.iter().filter(|byte| !byte.is_ascii_whitespace()) {
            let is_usual = byte.is_ascii_alphabetic() || b"*-.".contains(&byte);
            let may_be_forced = byte.is_ascii_graphic() && !b">@".contains(&byte);
            if !(is_usual || self.is_forced && may_be_forced) {
                return Err(Fault::Here(if may_be_forced {
                    SequenceFault::UnusualResidue(byte, self.format)
                } else {
                    SequenceFault::NotAResidue(byte)
                }));
            }
            self.gathered.push(byte);
            self.count += 1;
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

    pub(super) fn finish(&mut self) -> Result<()> {
        self.flush()?;
        self.next.finish()
    }
}
