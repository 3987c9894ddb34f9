//! Chooses among a file's records.

use super::sink::{RecordSink, Sink};
use crate::failure::{Failure, Kind, Result};

const NAMES_SHOWN: usize = 5;

/// Which records make up the string.
#[derive(Clone, Debug, Default)]
pub(crate) enum Choice {
    /// The file must not have several.
    #[default]
    Only,
    /// All of them, end to end.
    All,
    /// The one whose header, or its first word, is this.
    Name(String),
    /// The one at this place, from 1.
    Number(u64),
}

impl Choice {
    /// What a name that no record has may have meant.
    pub(super) fn as_number(&self) -> Option<Self> {
        match self {
            Self::Name(name) => name.parse().ok().map(Self::Number),
            _ => None,
        }
    }
}

/// What a header names its record.
pub(super) fn first_word(header: &[u8]) -> &[u8] {
    header.split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// Passes on the chosen records, and drops the others.
pub(super) struct Select<'a, S> {
    choice: &'a Choice,
    flag: &'static str,
    count: u64,
    matches: u64,
    is_chosen: bool,
    first_names: Vec<String>,
    next: &'a mut S,
}

impl<'a, S: Sink> Select<'a, S> {
    pub(super) fn new(choice: &'a Choice, flag: &'static str, next: &'a mut S) -> Self {
        Self { choice, flag, count: 0, matches: 0, is_chosen: false, first_names: Vec::new(), next }
    }

    pub(super) fn count(&self) -> u64 {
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
            self.first_names.push(format!("{:?}", String::from_utf8_lossy(name)));
        }
        Ok(())
    }
}

impl<S: Sink> Sink for Select<'_, S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        if self.is_chosen { self.next.push(chunk) } else { Ok(()) }
    }

    fn finish(&mut self) -> Result<()> {
        let (count, flag) = (self.count, self.flag);
        let failure = match (self.choice, self.matches) {
            (Choice::Only, _) if count > 1 => Failure::invalid(format!("it has {count} records")),
            (Choice::Name(name), 0) => {
                Failure::new(Kind::NoSuchRecord, format!("no record is named {name:?}"))
            }
            (Choice::Name(name), matches @ 2..) => {
                Failure::invalid(format!("{matches} records are named {name:?}"))
            }
            (Choice::Number(number), 0) => {
                Failure::invalid(format!("there is no record {number} among its {count}"))
            }
            _ => return self.next.finish(),
        };
        let more = if count > NAMES_SHOWN as u64 { ", ..." } else { "" };
        let names = self.first_names.join(", ");
        Err(failure.hint(format!(
            "choose one with {flag}, by its number from 1 or its name ({names}{more})"
        )))
    }
}
