//! Gathers the entries of all shards of a matrix.

use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;

use block_ed::Value;
use slp_core::budget::{Account, Charge};

use super::entries::Heading;
use super::formats::{Style, write};
use super::listing::Listing;
use super::shards::{FINGERPRINT, Header, Lines, damaged, open, too_large};
use crate::failure::{Failure, Kind, Result};

const SAME_ARGUMENTS: &str = "run every shard with the same arguments";

/// The entries of all shards.
#[derive(Debug)]
pub struct Joined {
    first: Header,
    text: Vec<u8>,
    /// Where each entry is in `text`. Those not yet read are empty.
    cells: Vec<Range<usize>>,
    /// The same for a listing, with the row and the column; and its fingerprint.
    listed: Vec<([usize; 2], Range<usize>)>,
    fingerprint: Vec<u8>,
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
                return Err(Failure::invalid(failure).hint(SAME_ARGUMENTS));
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
    let mut joined = joined.ok_or_else(|| Failure::invalid("there are no shards to join"))?;
    let count = joined.first.shard.count();
    let missing = (1..=count).filter(|&number| seen.iter().all(|other| other.0 != number));
    let missing: Vec<String> = missing.take(10).map(|number| number.to_string()).collect();
    if !missing.is_empty() {
        let (lacking, list) = (count as usize - seen.len(), missing.join(", "));
        let more = if lacking > missing.len() { ", ..." } else { "" };
        let failure = format!("{lacking} of {count} shards missing: {list}{more}");
        return Err(Failure::invalid(failure).hint("compute them with --shard, and name them all"));
    }
    joined.listed.sort_unstable_by_key(|entry| entry.0);
    let [rows, columns] = joined.size();
    let is_table = joined.heading().scope.as_ref().is_some_and(|scope| scope.max.is_none());
    if joined.listed.windows(2).any(|two| two[0].0 == two[1].0) {
        return Err(damaged("the shards have an entry twice"));
    }
    if joined.cells.iter().any(Range::is_empty) || is_table && joined.listed.len() != rows * columns
    {
        return Err(damaged("the shards lack some entries"));
    }
    Ok(joined)
}

impl Joined {
    fn new(first: Header, account: &Account) -> Result<Self> {
        let size = if first.heading.scope.is_some() { 0 } else { first.heading.names.len() };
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
        Ok(Self {
            first,
            text: Vec::new(),
            cells,
            listed: Vec::new(),
            fingerprint: Vec::new(),
            charge,
        })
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

    fn size(&self) -> [usize; 2] {
        let Heading { names, scope, .. } = self.heading();
        [names, scope.as_ref().and_then(|scope| scope.columns.as_ref()).unwrap_or(names)]
            .map(Vec::len)
    }

    /// Whether it can be written in this style.
    pub fn suits(&self, style: Style) -> bool {
        self.heading().scope.is_none() || !matches!(style, Style::Phylip(_))
    }

    /// Writes what one run would have.
    pub fn write(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        let (heading, text) = (self.heading(), |at: &Range<usize>| {
            str::from_utf8(&self.text[at.clone()]).expect("an entry is a number")
        });
        let Some(scope) = &heading.scope else {
            return write(out, style, heading, &|row, column, line| {
                line.push_str(text(&self.cells[self.place(row, column)]))
            });
        };
        let mut listing = Listing::start(
            out,
            &heading.names,
            scope,
            matches!(style, Style::Json).then(|| heading.key()),
        )?;
        self.listed.iter().try_for_each(|([row, column], at)| listing.add(*row, *column, text(at)))
    }

    fn read(&mut self, lines: &mut Lines) -> Result<()> {
        lines.advance()?;
        let last = if self.heading().scope.is_some() { FINGERPRINT } else { "end" };
        while !lines.line.starts_with(last.as_bytes()) {
            block_ed_io::reserve(&mut self.listed, 1, &self.charge)
                .map_err(|_| too_large(self.charge.account()))?;
            block_ed_io::reserve(&mut self.text, lines.line.len(), &self.charge)
                .map_err(|_| too_large(self.charge.account()))?;
            self.add(&lines.line)
                .ok_or_else(|| damaged(format!("line {} is damaged", lines.number)))?;
            lines.advance()?;
        }
        if self.heading().scope.is_some() {
            if !self.fingerprint.is_empty() && self.fingerprint != lines.line {
                return Err(Failure::invalid(
                    "it is not of the same matrix as the first: the inputs or costs differ",
                )
                .hint(SAME_ARGUMENTS));
            }
            self.fingerprint.clone_from(&lines.line);
            lines.advance()?;
        }
        lines.finish()
    }

    /// `None` unless the line holds a new entry.
    fn add(&mut self, line: &[u8]) -> Option<()> {
        let mut fields = str::from_utf8(line).ok()?.trim_end().splitn(3, '\t');
        let [row, column] = self
            .size()
            .map(|size| fields.next()?.parse::<usize>().ok().filter(|&index| index < size));
        let (row, column) = (row?, column?);
        // Joining copies the text, so it must be a value just as `distance` prints it.
        let is_number = |text: &&str| {
            let is_exact = text.parse::<Value>().is_ok_and(|value| value.to_string() == *text);
            is_exact
                || text
                    .parse::<f64>()
                    .is_ok_and(|float| float.is_finite() && float.to_string() == *text)
        };
        let value = fields.next().filter(is_number)?;
        let (at, place) = (self.text.len()..self.text.len() + value.len(), self.place(row, column));
        match self.heading().scope {
            Some(_) => self.listed.push(([row, column], at)),
            None => *self.cells.get_mut(place).filter(|cell| Range::is_empty(cell))? = at,
        }
        self.text.extend_from_slice(value.as_bytes());
        Some(())
    }
}
