//! Splits FASTA into records of residues.

use super::Settings;
use super::sink::{RecordSink, Sink};
use crate::failure::{Failure, Result};

/// Only a header's start names its record, so the rest need not be kept.
const HEADER_KEPT: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Blank,
    Header,
    Comment,
    Residues,
}

pub(super) struct Fasta<'a, S> {
    keep_case: bool,
    /// The user said that this is FASTA, so any printable character may be a residue.
    is_forced: bool,
    line: Line,
    line_number: u64,
    after_return: bool,
    in_record: bool,
    header: Vec<u8>,
    residues: Vec<u8>,
    next: &'a mut S,
}

impl<'a, S: RecordSink> Fasta<'a, S> {
    pub(super) fn new(settings: &Settings, next: &'a mut S) -> Self {
        Self {
            keep_case: settings.keep_case,
            is_forced: settings.format.is_some(),
            line: Line::Blank,
            line_number: 1,
            after_return: false,
            in_record: false,
            header: Vec::new(),
            residues: Vec::new(),
            next,
        }
    }

    /// Takes a part of a line, without its ending.
    fn extend_line(&mut self, mut part: &[u8]) -> Result<()> {
        self.after_return &= part.is_empty();
        if self.line == Line::Blank {
            (self.line, part) = match part.trim_ascii_start() {
                [] => return Ok(()),
                [b'>', rest @ ..] => (Line::Header, rest),
                [b';', rest @ ..] => (Line::Comment, rest),
                _ if !self.in_record => {
                    return Err(self
                        .fault("FASTA must start with a `>` header")
                        .hint("add one, or read the file as text with --format text"));
                }
                all => (Line::Residues, all),
            };
        }
        match self.line {
            Line::Header => self.header.extend(part.iter().take(HEADER_KEPT - self.header.len())),
            Line::Residues => self.extend_residues(part)?,
            Line::Blank | Line::Comment => {}
        }
        Ok(())
    }

    fn extend_residues(&mut self, part: &[u8]) -> Result<()> {
        // Without an early exit, the check is vectorised.
        if part.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
            self.residues.extend_from_slice(part);
            return Ok(());
        }
        for &byte in part.iter().filter(|byte| !byte.is_ascii_whitespace()) {
            let is_usual = byte.is_ascii_alphabetic() || b"*-.".contains(&byte);
            let may_be_forced = byte.is_ascii_graphic() && byte != b'>';
            if is_usual || self.is_forced && may_be_forced {
                self.residues.push(byte);
                continue;
            }
            let failure = self.fault(&format!("`{}` is not a residue", byte.escape_ascii()));
            return Err(failure.hint(if may_be_forced {
                "--format fasta takes it as one, and --format text reads the file as text"
            } else {
                "mend the line, or read the file as text with --format text"
            }));
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.line, Line::Blank) == Line::Header {
            self.flush()?;
            self.next.begin(self.header.trim_ascii())?;
            self.header.clear();
            self.in_record = true;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if !self.keep_case {
            self.residues.make_ascii_uppercase();
        }
        self.next.push(&self.residues)?;
        self.residues.clear();
        Ok(())
    }

    fn fault(&self, cause: &str) -> Failure {
        Failure::invalid(format!("line {}: {cause}", self.line_number))
    }
}

impl<S: RecordSink> Sink for Fasta<'_, S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', chunk) {
            self.extend_line(&chunk[start..end])?;
            self.end_line()?;
            let is_return = chunk[end] == b'\r';
            self.line_number += u64::from(is_return || !self.after_return);
            self.after_return = is_return;
            start = end + 1;
        }
        self.extend_line(&chunk[start..])?;
        self.flush()
    }

    fn finish(&mut self) -> Result<()> {
        self.end_line()?;
        self.next.finish()
    }
}
