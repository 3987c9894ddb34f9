//! Gathers the entries of all shards of a matrix.

use std::ops::Range;
use std::path::PathBuf;

use block_ed::{Account, Charge, Value};

use super::entries::Heading;
use super::shards::{Header, Lines, damaged, open, too_large};
use crate::failure::{Failure, Kind, Result};

/// The entries of all shards.
#[derive(Debug)]
pub struct Joined {
    first: Header,
    text: Vec<u8>,
    /// Where each entry is in `text`. Those not yet read are empty.
    cells: Vec<Range<usize>>,
    charge: Charge,
}

/// Reads every shard of one matrix, in any order. There is at least one path.
pub fn join(paths: &[PathBuf], account: &Account) -> Result<Joined> {
    let (mut joined, mut seen) = (None, Vec::<(u32, &PathBuf)>::new());
    for path in paths {
        let mut read = || {
            let (header, mut lines) = open(path, account)?;
            let number = header.shard.number();
            let difference = joined.as_ref().and_then(|all: &Joined| all.first.difference(&header));
            if let Some(what) = difference {
                let first = paths[0].display();
                let failure = format!("it is not of the same matrix as {first}: the {what}");
                return Err(
                    Failure::invalid(failure).hint("run every shard with the same arguments")
                );
            }
            if let Some((_, other)) = seen.iter().find(|other| other.0 == number) {
                let failure = format!("shard {number} is repeated: {} has it too", other.display());
                return Err(Failure::invalid(failure).hint("name each shard once"));
            }
            seen.push((number, path));
            match &mut joined {
                Some(joined) => joined.read(&mut lines),
                None => joined.insert(Joined::new(header, account)?).read(&mut lines),
            }
        };
        read().map_err(|failure| failure.at(path.display()))?;
    }
    let joined = joined.ok_or_else(|| Failure::invalid("there are no shards to join"))?;
    let count = joined.first.shard.count();
    let missing = (1..=count).filter(|&number| seen.iter().all(|other| other.0 != number));
    let missing: Vec<String> = missing.take(10).map(|number| number.to_string()).collect();
    if !missing.is_empty() {
        let (lacking, list) = (count as usize - seen.len(), missing.join(", "));
        let more = if lacking > missing.len() { ", ..." } else { "" };
        let failure = format!("{lacking} of {count} shards missing: {list}{more}");
        return Err(Failure::invalid(failure).hint("compute them with --shard, and name them all"));
    }
    if joined.cells.iter().any(Range::is_empty) {
        return Err(damaged("the shards lack some entries"));
    }
    Ok(joined)
}

impl Joined {
    fn new(first: Header, account: &Account) -> Result<Self> {
        let size = first.heading.names.len();
        let count = if first.heading.is_symmetric { size * (size + 1) / 2 } else { size * size };
        // An entry's place, and a guess at its digits.
        let (needed, memory) = (24 * count as u64, account.limit());
        if needed > memory {
            let failure =
                format!("joining needs {needed} bytes, over the memory limit of {memory}");
            return Err(Failure::new(Kind::Limit, failure).hint("raise --memory"));
        }
        let (mut cells, charge) = (Vec::new(), account.open());
        block_ed_io::reserve(&mut cells, count, &charge).map_err(|_| too_large(account))?;
        cells.resize(count, 0..0);
        Ok(Self { first, text: Vec::new(), cells, charge })
    }

    pub fn heading(&self) -> &Heading {
        &self.first.heading
    }

    fn place(&self, row: usize, column: usize) -> usize {
        if self.heading().is_symmetric {
            row.max(column) * (row.max(column) + 1) / 2 + row.min(column)
        } else {
            row * self.heading().names.len() + column
        }
    }

    pub fn entry(&self, row: usize, column: usize) -> &str {
        let entry = &self.text[self.cells[self.place(row, column)].clone()];
        str::from_utf8(entry).expect("an entry is a number")
    }

    fn read(&mut self, lines: &mut Lines) -> Result<()> {
        lines.advance()?;
        while !lines.line.starts_with(b"end") {
            block_ed_io::reserve(&mut self.text, lines.line.len(), &self.charge)
                .map_err(|_| too_large(self.charge.account()))?;
            self.add(&lines.line)
                .ok_or_else(|| damaged(format!("line {} is damaged", lines.number)))?;
            lines.advance()?;
        }
        lines.finish()
    }

    /// `None` unless the line holds a new entry.
    fn add(&mut self, line: &[u8]) -> Option<()> {
        let mut fields = str::from_utf8(line).ok()?.trim_end().splitn(3, '\t');
        let size = self.heading().names.len();
        let mut index = || fields.next()?.parse::<usize>().ok().filter(|&index| index < size);
        let place = self.place(index()?, index()?);
        // Joining copies the text, so it must be a value just as `distance` prints it.
        let is_number = |text: &&str| {
            let is_exact = text.parse::<Value>().is_ok_and(|value| value.to_string() == *text);
            is_exact
                || text
                    .parse::<f64>()
                    .is_ok_and(|float| float.is_finite() && float.to_string() == *text)
        };
        let value = fields.next().filter(is_number).filter(|_| self.cells[place].is_empty())?;
        self.cells[place] = self.text.len()..self.text.len() + value.len();
        self.text.extend_from_slice(value.as_bytes());
        Some(())
    }
}
