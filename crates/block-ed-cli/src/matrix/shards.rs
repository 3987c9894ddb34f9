//! The file of a shard: a line of JSON, a line for each entry, and a checksum of all that.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use block_ed::{Distances, Shard, Value};
use flate2::Crc;

use super::{Heading, spell};
use crate::failure::{Failure, Kind, Result};
use crate::names;

/// How a shard starts. The number is the version of the format.
const MAGIC: &str = r#"{"block-ed shard":1,"#;

pub(crate) fn write_shard(
    out: &mut dyn Write,
    shard: Shard,
    heading: &Heading,
    distances: &Distances,
) -> io::Result<()> {
    let Heading { names, is_score, is_exact, is_symmetric } = heading;
    let names = Vec::from_iter(names.iter().map(|name| names::json(name))).join(",");
    let (number, count, fingerprint) = (shard.number(), shard.count(), distances.fingerprint());
    let mut text = format!(
        r#"{MAGIC}"number":{number},"of":{count},"fingerprint":"{fingerprint:016x}","score":{is_score},"exact":{is_exact},"symmetric":{is_symmetric},"names":[{names}]}}"#
    );
    let (mut checksum, mut entries) = (Crc::new(), distances.entries());
    loop {
        text.push('\n');
        checksum.update(text.as_bytes());
        out.write_all(text.as_bytes())?;
        let Some((row, column, value)) = entries.next() else { break };
        text = format!("{row}\t{column}\t");
        spell(value, &mut text);
    }
    out.write_all(last_line(&checksum).as_bytes())
}

fn last_line(checksum: &Crc) -> String {
    format!("end\t{:08x}\n", checksum.sum())
}

struct Header {
    shard: Shard,
    fingerprint: String,
    heading: Heading,
}

impl Header {
    fn parse(line: &[u8]) -> Option<Self> {
        let json: serde_json::Value = serde_json::from_slice(line).ok()?;
        let number = |key: &str| u32::try_from(json[key].as_u64()?).ok();
        let names = json["names"].as_array()?.iter().map(|name| Some(name.as_str()?.to_owned()));
        Some(Self {
            shard: Shard::new(number("number")?, number("of")?)?,
            fingerprint: json["fingerprint"].as_str()?.to_owned(),
            heading: Heading {
                names: names.collect::<Option<_>>()?,
                is_score: json["score"].as_bool()?,
                is_exact: json["exact"].as_bool()?,
                is_symmetric: json["symmetric"].as_bool()?,
            },
        })
    }

    fn difference(&self, other: &Self) -> Option<&'static str> {
        if self.shard.count() != other.shard.count() {
            Some("number of shards differs")
        } else if self.heading.names != other.heading.names {
            Some("names differ")
        } else {
            (self.fingerprint != other.fingerprint || self.heading != other.heading)
                .then_some("inputs or costs differ")
        }
    }
}

/// The entries of all shards.
pub(crate) struct Joined {
    first: Header,
    text: String,
    /// Where each entry is in `text`. Those not yet read are empty.
    cells: Vec<Range<usize>>,
}

/// Reads every shard of one matrix, in any order. There is at least one path.
pub(crate) fn join(paths: &[PathBuf], memory: u64) -> Result<Joined> {
    let (mut joined, mut seen) = (None, Vec::<(u32, &PathBuf)>::new());
    for path in paths {
        let mut read = || {
            let (header, mut lines) = open(path)?;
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
                None => joined.insert(Joined::new(header, memory)?).read(&mut lines),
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

fn damaged(cause: impl std::fmt::Display) -> Failure {
    Failure::invalid(cause).hint("compute the shard again")
}

/// The lines of a file, and the checksum of those before the current one.
struct Lines {
    reader: BufReader<File>,
    line: Vec<u8>,
    number: u64,
    checksum: Crc,
}

impl Lines {
    fn advance(&mut self) -> Result<()> {
        self.checksum.update(&self.line);
        self.line.clear();
        self.number += 1;
        self.reader.read_until(b'\n', &mut self.line).map_err(unreadable)?;
        if self.line.ends_with(b"\n") { Ok(()) } else { Err(damaged("the shard is cut off")) }
    }
}

fn unreadable(error: io::Error) -> Failure {
    Failure::invalid(format!("cannot read: {error}"))
}

fn open(path: &Path) -> Result<(Header, Lines)> {
    let mut reader = BufReader::new(File::open(path).map_err(unreadable)?);
    if reader.fill_buf().map_err(unreadable)?.iter().zip(MAGIC.bytes()).any(|(a, b)| *a != b) {
        return Err(Failure::invalid("it is not a shard that this version reads")
            .hint("--join takes the output of matrix --shard"));
    }
    let mut lines = Lines { reader, line: Vec::new(), number: 0, checksum: Crc::new() };
    lines.advance()?;
    let header = Header::parse(&lines.line).ok_or_else(|| damaged("line 1 is damaged"))?;
    Ok((header, lines))
}

impl Joined {
    fn new(first: Header, memory: u64) -> Result<Self> {
        let size = first.heading.names.len();
        let count = if first.heading.is_symmetric { size * (size + 1) / 2 } else { size * size };
        // An entry's place, and a guess at its digits.
        let needed = 24 * count as u64;
        if needed > memory {
            let failure =
                format!("joining needs {needed} bytes, over the memory limit of {memory}");
            return Err(Failure::new(Kind::Limit, failure).hint("raise --memory"));
        }
        Ok(Self { first, text: String::new(), cells: vec![0..0; count] })
    }

    pub(crate) fn heading(&self) -> &Heading {
        &self.first.heading
    }

    fn place(&self, row: usize, column: usize) -> usize {
        if self.heading().is_symmetric {
            row.max(column) * (row.max(column) + 1) / 2 + row.min(column)
        } else {
            row * self.heading().names.len() + column
        }
    }

    pub(crate) fn entry(&self, row: usize, column: usize) -> &str {
        &self.text[self.cells[self.place(row, column)].clone()]
    }

    fn read(&mut self, lines: &mut Lines) -> Result<()> {
        lines.advance()?;
        while !lines.line.starts_with(b"end") {
            self.add(&lines.line)
                .ok_or_else(|| damaged(format!("line {} is damaged", lines.number)))?;
            lines.advance()?;
        }
        if lines.line != last_line(&lines.checksum).as_bytes() {
            return Err(damaged("the checksum is wrong, so the shard is damaged"));
        }
        if !lines.reader.fill_buf().map_err(unreadable)?.is_empty() {
            return Err(
                Failure::invalid("more follows the shard's end").hint("keep one shard a file")
            );
        }
        Ok(())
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
        self.text.push_str(value);
        Some(())
    }
}
