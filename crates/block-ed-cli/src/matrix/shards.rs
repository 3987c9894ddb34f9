//! The file of a shard: a line of JSON, a line for each entry, and a checksum of all that.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use block_ed::{Account, Charge, Distances, Shard};
use flate2::{Crc, CrcWriter};

use super::entries::{Heading, spell};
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
    let (number, count, fingerprint) = (shard.number(), shard.count(), distances.fingerprint());
    let mut out = CrcWriter::new(out);
    write!(
        out,
        r#"{MAGIC}"number":{number},"of":{count},"fingerprint":"{fingerprint:016x}","score":{is_score},"exact":{is_exact},"symmetric":{is_symmetric},"names":["#
    )?;
    for (at, name) in names.iter().enumerate() {
        write!(out, "{}{}", if at == 0 { "" } else { "," }, names::json(name))?;
    }
    writeln!(out, "]}}")?;
    for (row, column, value) in distances.entries() {
        let mut line = format!("{row}\t{column}\t");
        spell(value, &mut line);
        line.push('\n');
        out.write_all(line.as_bytes())?;
    }
    let last = last_line(out.crc());
    out.write_all(last.as_bytes())
}

fn last_line(checksum: &Crc) -> String {
    format!("end\t{:08x}\n", checksum.sum())
}

#[derive(Debug)]
pub(super) struct Header {
    pub(super) shard: Shard,
    fingerprint: String,
    pub(super) heading: Heading,
    _charge: Charge,
}

impl Header {
    /// The memory of parsing `line`, beyond what a small matrix may have.
    fn bytes(line: &[u8]) -> u64 {
        const UNCHARGED: u64 = 1 << 20;
        // A string is unescaped and copied twice. Each value has a node, and each object a tree's.
        let cost = |byte: &u8| match byte {
            b',' | b':' | b'[' => 160,
            b'{' => 1024,
            _ => 4,
        };
        line.iter().map(cost).sum::<u64>().saturating_sub(UNCHARGED)
    }

    fn parse(line: &[u8], charge: Charge) -> Option<Self> {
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
            _charge: charge,
        })
    }

    pub(super) fn difference(&self, other: &Self) -> Option<&'static str> {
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

pub(super) fn too_large(account: &Account) -> Failure {
    let failure = format!("joining passes the memory limit of {} bytes", account.limit());
    Failure::new(Kind::Limit, failure).hint("raise --memory")
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Failure {
    Failure::invalid(cause).hint("compute the shard again")
}

/// The lines of a file, and the checksum of those before the current one.
pub(super) struct Lines {
    reader: BufReader<File>,
    pub(super) line: Vec<u8>,
    pub(super) number: u64,
    checksum: Crc,
    charge: Charge,
}

impl Lines {
    pub(super) fn advance(&mut self) -> Result<()> {
        self.checksum.update(&self.line);
        self.line.clear();
        self.number += 1;
        while !self.line.ends_with(b"\n") {
            let chunk = self.reader.fill_buf().map_err(unreadable)?;
            let Some(part) = chunk.split_inclusive(|&byte| byte == b'\n').next() else {
                return Err(damaged("the shard is cut off"));
            };
            block_ed_io::reserve(&mut self.line, part.len(), &self.charge)
                .map_err(|_| too_large(self.charge.account()))?;
            self.line.extend_from_slice(part);
            let len = part.len();
            self.reader.consume(len);
        }
        Ok(())
    }

    /// Checks the current line as the last.
    pub(super) fn finish(&mut self) -> Result<()> {
        if self.line != last_line(&self.checksum).as_bytes() {
            return Err(damaged("the checksum is wrong, so the shard is damaged"));
        }
        if !self.reader.fill_buf().map_err(unreadable)?.is_empty() {
            return Err(
                Failure::invalid("more follows the shard's end").hint("keep one shard a file")
            );
        }
        Ok(())
    }
}

fn unreadable(error: io::Error) -> Failure {
    Failure::invalid(format!("cannot read: {error}"))
}

pub(super) fn open(path: &Path, account: &Account) -> Result<(Header, Lines)> {
    let mut reader = BufReader::new(File::open(path).map_err(unreadable)?);
    if reader.fill_buf().map_err(unreadable)?.iter().zip(MAGIC.bytes()).any(|(a, b)| *a != b) {
        return Err(Failure::invalid("it is not a shard that this version reads")
            .hint("--join takes the output of matrix --shard"));
    }
    let mut lines =
        Lines { reader, line: Vec::new(), number: 0, checksum: Crc::new(), charge: account.open() };
    lines.advance()?;
    let charge = account.open();
    charge.add(Header::bytes(&lines.line)).map_err(|_| too_large(account))?;
    let header = Header::parse(&lines.line, charge).ok_or_else(|| damaged("line 1 is damaged"))?;
    Ok((header, lines))
}
