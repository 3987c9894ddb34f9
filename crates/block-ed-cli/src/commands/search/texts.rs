//! The records of the texts that are searched, one file after another.

use std::ffi::OsString;

use block_ed::Sieve;
use block_ed_io::{Attempt, Loaded, Options, Records};

use crate::failure::Result;
use crate::hints::explain;
use crate::input;

/// The option that chooses a record of a text.
pub(super) const RECORD_FLAG: &str = "--record-b";

/// A record, and its number among all from 1. Lines that are skipped count.
pub(super) type Numbered = (Loaded, u64);

pub(super) struct Texts<'a> {
    /// The file that is being read.
    pub(super) current: Option<Records<'static>>,
    /// The other files, or the strings themselves.
    later: std::slice::Iter<'a, OsString>,
    are_literal: bool,
    options: Options,
    /// The records of the earlier files, and those that the current one has given.
    before: u64,
    given: u64,
}

impl<'a> Texts<'a> {
    pub(super) fn of_files(
        first: Records<'static>,
        later: &'a [OsString],
        options: Options,
    ) -> Self {
        Self { current: Some(first), are_literal: false, ..Self::of_literals(later, options) }
    }

    pub(super) fn of_literals(texts: &'a [OsString], options: Options) -> Self {
        Self { current: None, later: texts.iter(), are_literal: true, options, before: 0, given: 0 }
    }

    pub(super) fn are_folded(&mut self) -> bool {
        self.current
            .as_mut()
            .and_then(Records::peek)
            .is_some_and(|text| text.as_ref().is_ok_and(|text| text.is_folded))
    }

    /// The records so far.
    pub(super) fn count(&self) -> u64 {
        self.before
            .saturating_add(self.given.max(self.current.as_ref().map_or(0, Records::lines_passed)))
    }

    pub(super) fn is_in_last_file(&self) -> bool {
        self.later.len() == 0
    }

    pub(super) fn is_at_end(&mut self) -> bool {
        self.is_in_last_file() && self.current.as_mut().and_then(Records::peek).is_none()
    }

    pub(super) fn sift(&mut self, sieve: Option<&Sieve>) {
        if let Some((records, sieve)) = self.current.as_mut().zip(sieve) {
            records.sift(sieve.clone());
        }
    }

    /// The next record of the current file, or the next string.
    pub(super) fn next(&mut self) -> Result<Option<Numbered>> {
        let record = match &mut self.current {
            _ if self.are_literal => {
                self.later.next().map(|text| input::literal("text", text, &self.options))
            }
            Some(records) => {
                records.next().map(|record| record.map_err(|error| explain(&error, RECORD_FLAG)))
            }
            None => None,
        };
        let Some(record) = record.transpose()? else { return Ok(None) };
        self.given = record.line_number().unwrap_or(self.given + 1);
        Ok(Some((record, self.before.saturating_add(self.given))))
    }

    /// Goes on to the next file, and says whether there is one.
    pub(super) fn open_next(&mut self) -> Result<bool> {
        let Some(path) = self.later.next() else { return Ok(false) };
        (self.before, self.given, self.current) = (self.count(), 0, None);
        let attempt = Attempt::stream(input::open(path, &self.options)?);
        self.current = input::records(vec![(attempt, RECORD_FLAG)])?.pop();
        Ok(true)
    }
}
