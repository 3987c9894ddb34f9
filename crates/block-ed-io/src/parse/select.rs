//! Chooses among a file's records.

use crate::error::{Cause, RecordFault, Result};
use crate::options::Choice;
use crate::record_lines::RecordLines;
use crate::sink::{RecordSink, Sink};

const NAMES_SHOWN: usize = 5;

/// What a header names its record.
pub(crate) fn first_word(header: &[u8]) -> &[u8] {
    header.split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// Passes on the chosen records, and drops the others.
pub(crate) struct Select<'a, S> {
    choice: &'a Choice,
    count: u64,
    matches: u64,
    is_chosen: bool,
    /// Whether all records are wanted, and one has no sequence.
    pub(crate) has_skipped: bool,
    first_names: Vec<String>,
    next: &'a mut S,
}

impl<'a, S: Sink> Select<'a, S> {
    pub(crate) fn new(choice: &'a Choice, next: &'a mut S) -> Self {
        Self {
            choice,
            count: 0,
            matches: 0,
            is_chosen: false,
            has_skipped: false,
            first_names: Vec::new(),
            next,
        }
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }
}

impl<S: Sink> RecordSink for Select<'_, S> {
    fn begin(&mut self, header: &[u8]) -> Result<()> {
        let name = first_word(header);
        self.count += 1;
        self.is_chosen = match self.choice {
            Choice::Only => self.count == 1,
            Choice::All => true,
            Choice::Name(wanted) => [name, header].contains(&wanted.as_bytes()),
            Choice::Number(wanted) => self.count == *wanted,
        };
        self.matches += u64::from(self.is_chosen);
        if self.first_names.len() < NAMES_SHOWN {
            self.first_names.push(String::from_utf8_lossy(name).into_owned());
        }
        Ok(())
    }

    fn skip(&mut self, header: &[u8]) -> Result<bool> {
        self.begin(header)?;
        self.has_skipped = *self.choice == Choice::All;
        Ok(!self.is_chosen || matches!(self.choice, Choice::All | Choice::Only))
    }
}

impl<S: Sink> Sink for Select<'_, S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        if self.is_chosen { self.next.push(chunk) } else { Ok(()) }
    }

    fn keep(&mut self, source: RecordLines) {
        if self.is_chosen {
            self.next.keep(source);
        }
    }

    fn finish(&mut self) -> Result<()> {
        let fault = match (self.choice, self.matches) {
            (Choice::Only, _) if self.count > 1 => RecordFault::Several,
            (Choice::Name(name), 0) => RecordFault::NoName(name.clone()),
            (Choice::Name(name), matches @ 2..) => RecordFault::SharedName(matches, name.clone()),
            (Choice::Number(number), 0) => RecordFault::NoNumber(*number),
            _ => return self.next.finish(),
        };
        Err(Cause::Record { fault, count: self.count, names: self.first_names.clone() })
    }
}
