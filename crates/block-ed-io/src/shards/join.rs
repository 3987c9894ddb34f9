//! Gathers the entries of all shards of a matrix.

use std::io::BufRead;
use std::ops::Range;

use block_ed::{Shard, Value};
use slp_core::budget::{Account, Charge};

use super::lines::{Lines, reserve};
use super::{Error, FINGERPRINT, Header, Heading};

const OTHER_INPUTS: &str = "inputs or costs differ";

/// Reads every shard of one matrix, in any order and of either version.
#[derive(Debug)]
pub struct Joiner {
    account: Account,
    joined: Option<Joined>,
    /// The shards so far, and what errors call them.
    seen: Vec<(Shard, String)>,
    fingerprint: Option<Vec<u8>>,
}

impl Joiner {
    /// The entries will be charged to `account`.
    pub fn new(account: &Account) -> Self {
        Self { account: account.clone(), joined: None, seen: Vec::new(), fingerprint: None }
    }

    /// Reads one shard. Errors about later ones call it `name`.
    ///
    /// # Errors
    /// If it is damaged, repeated or of another matrix, or memory runs out. The joiner is then of no more use.
    pub fn add(&mut self, name: &str, mut reader: impl BufRead) -> Result<(), Error> {
        let (mut lines, charge) = (Lines::open(&mut reader, &self.account)?, self.account.open());
        let Header { version, number, of, fingerprint, heading } = lines.header(&charge)?;
        let shard = Shard::new(number, of).ok_or(Error::Line(1))?;
        self.admit(shard, &heading)?;
        self.seen.push((shard, name.to_owned()));
        let joined = match &mut self.joined {
            Some(joined) => joined,
            none => none.insert(Joined::new(heading, charge)?),
        };
        let fingerprint = if version == 1 {
            joined.read_until("end", &mut lines)?;
            fingerprint.ok_or(Error::Line(1))?.into_bytes()
        } else {
            joined.read_until(FINGERPRINT, &mut lines)?;
            let fingerprint = lines.line[FINGERPRINT.len()..].trim_ascii_end().to_vec();
            lines.advance()?;
            fingerprint
        };
        lines.finish()?;
        let is_same = *self.fingerprint.get_or_insert_with(|| fingerprint.clone()) == fingerprint;
        if is_same { Ok(()) } else { Err(self.other_matrix(OTHER_INPUTS)) }
    }

    /// Fails unless `shard` is a new one of the same matrix.
    fn admit(&self, shard: Shard, heading: &Heading) -> Result<(), Error> {
        let Some(first) = self.joined.as_ref().map(Joined::heading) else { return Ok(()) };
        if shard.count() != self.seen[0].0.count() {
            Err(self.other_matrix("number of shards differs"))
        } else if heading.names != first.names {
            Err(self.other_matrix("names differ"))
        } else if heading != first {
            Err(self.other_matrix(OTHER_INPUTS))
        } else if let Some((_, other)) = self.seen.iter().find(|seen| seen.0 == shard) {
            Err(Error::Repeated { number: shard.number(), other: other.clone() })
        } else {
            Ok(())
        }
    }

    fn other_matrix(&self, difference: &'static str) -> Error {
        Error::OtherMatrix { first: self.seen[0].1.clone(), difference }
    }

    /// The whole matrix.
    ///
    /// # Errors
    /// If a shard or an entry is missing, or an entry came twice.
    pub fn finish(self) -> Result<Joined, Error> {
        let mut joined = self.joined.ok_or(Error::NoShards)?;
        let of = self.seen[0].0.count();
        let missing =
            (1..=of).filter(|&number| self.seen.iter().all(|seen| seen.0.number() != number));
        let first = Vec::from_iter(missing.take(10));
        if !first.is_empty() {
            return Err(Error::Missing { count: of as usize - self.seen.len(), of, first });
        }
        joined.listed.sort_unstable_by_key(|entry| entry.0);
        if joined.listed.windows(2).any(|two| two[0].0 == two[1].0) {
            return Err(Error::Damaged("the shards have an entry twice"));
        }
        let [rows, columns] = joined.heading.sides().map(<[String]>::len);
        let is_table = !joined.heading.is_square() && joined.heading.max.is_none();
        if joined.cells.iter().any(Range::is_empty)
            || is_table && joined.listed.len() != rows * columns
        {
            return Err(Error::Damaged("the shards lack some entries"));
        }
        Ok(joined)
    }
}

/// The entries of all shards. They are kept as text, which is smaller than a [`Value`].
#[derive(Debug)]
pub struct Joined {
    heading: Heading,
    text: Vec<u8>,
    /// Where each entry of a whole square is in `text`. Those not yet read are empty.
    cells: Vec<Range<usize>>,
    /// The same for any other matrix, with the row and the column.
    listed: Vec<([usize; 2], Range<usize>)>,
    charge: Charge,
}

impl Joined {
    fn new(heading: Heading, charge: Charge) -> Result<Self, Error> {
        let size = if heading.is_square() { heading.names.len() } else { 0 };
        let count = if heading.is_symmetric { size * (size + 1) / 2 } else { size * size };
        let mut cells = Vec::new();
        reserve(&mut cells, count, &charge)?;
        cells.resize(count, 0..0);
        Ok(Self { heading, text: Vec::new(), cells, listed: Vec::new(), charge })
    }

    /// What is known of the matrix beside its entries.
    pub fn heading(&self) -> &Heading {
        &self.heading
    }

    /// An entry of a [whole square](Heading::is_square).
    pub fn get(&self, row: usize, column: usize) -> Option<Value> {
        let place =
            (row.max(column) < self.heading.names.len()).then(|| self.place(row, column))?;
        self.value(self.cells.get(place)?)
    }

    /// The row, the column and the value of each entry of any other matrix, in order.
    pub fn listed(&self) -> impl Iterator<Item = (usize, usize, Value)> {
        self.listed.iter().filter_map(|([row, column], at)| Some((*row, *column, self.value(at)?)))
    }

    fn value(&self, at: &Range<usize>) -> Option<Value> {
        parse(str::from_utf8(&self.text[at.clone()]).ok()?)
    }

    fn place(&self, row: usize, column: usize) -> usize {
        if self.heading.is_symmetric {
            row.max(column) * (row.max(column) + 1) / 2 + row.min(column)
        } else {
            row * self.heading.names.len() + column
        }
    }

    /// Reads the entries up to the line that starts with `last`.
    fn read_until(&mut self, last: &str, lines: &mut Lines<'_>) -> Result<(), Error> {
        lines.advance()?;
        while !lines.line.starts_with(last.as_bytes()) {
            reserve(&mut self.listed, 1, &self.charge)?;
            reserve(&mut self.text, lines.line.len(), &self.charge)?;
            self.add(&lines.line).ok_or(Error::Line(lines.number))?;
            lines.advance()?;
        }
        Ok(())
    }

    /// `None` unless the line holds a new entry.
    fn add(&mut self, line: &[u8]) -> Option<()> {
        let mut fields = str::from_utf8(line).ok()?.trim_end().splitn(3, '\t');
        let index = |names: &[String]| fields.next()?.parse().ok().filter(|&at| at < names.len());
        let [Some(row), Some(column)] = self.heading.sides().map(index) else { return None };
        let value = fields.next().filter(|text| parse(text).is_some())?;
        let (at, place) = (self.text.len()..self.text.len() + value.len(), self.place(row, column));
        if self.heading.is_square() {
            *self.cells.get_mut(place).filter(|cell| Range::is_empty(cell))? = at;
        } else {
            self.listed.push(([row, column], at));
        }
        self.text.extend_from_slice(value.as_bytes());
        Some(())
    }
}

/// The value that prints as `text`, so that joined shards give the same bytes as one run.
fn parse(text: &str) -> Option<Value> {
    if let (Ok(whole), b"0" | [b'1'..=b'9', ..]) = (text.parse::<u32>(), text.as_bytes()) {
        return Some(whole.into());
    }
    let prints_alike = |value: &Value| value.to_string() == text;
    let float = || text.parse().ok().filter(|float: &f64| float.is_finite()).map(Value::Float);
    text.parse().ok().filter(prints_alike).or_else(|| float().filter(prints_alike))
}
