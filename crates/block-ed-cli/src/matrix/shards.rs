//! The file of a shard: a line of JSON, a line for each entry, and a checksum of all that.
//!
//! Version 1 is for a whole square. Version 2 is for a listing, whose fingerprint comes after its entries.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use block_ed::Shard;
use flate2::{Crc, CrcWriter};
use slp_core::budget::{Account, Charge};

use super::entries::Heading;
use super::listing::Scope;
use crate::failure::{Failure, Kind, Result};
use crate::names;

/// How a shard starts, before the version of the format.
const MAGIC: &str = r#"{"block-ed shard":"#;

pub(super) const FINGERPRINT: &str = "fingerprint\t";

pub(crate) struct ShardWriter<W: Write>(CrcWriter<W>);

impl<W: Write> ShardWriter<W> {
    /// A whole square has its fingerprint now, and a listing at the end.
    pub(crate) fn start(
        out: W,
        shard: Shard,
        heading: &Heading,
        fingerprint: Option<u64>,
    ) -> io::Result<Self> {
        let Heading { names, is_score, is_exact, is_symmetric, scope } = heading;
        let (mut out, version) = (CrcWriter::new(out), 1 + u8::from(scope.is_some()));
        write!(out, r#"{MAGIC}{version},"number":{},"of":{},"#, shard.number(), shard.count())?;
        fingerprint
            .iter()
            .try_for_each(|fingerprint| write!(out, r#""fingerprint":"{fingerprint:016x}","#))?;
        write!(out, r#""score":{is_score},"exact":{is_exact},"symmetric":{is_symmetric}"#)?;
        let (max, columns) = scope
            .as_ref()
            .map_or((None, None), |scope| (scope.max.as_ref(), scope.columns.as_ref()));
        max.iter().try_for_each(|max| write!(out, r#","max":"{max}""#))?;
        for (key, names) in
            columns.map(|columns| ("columns", columns)).into_iter().chain([("names", names)])
        {
            write!(out, r#","{key}":["#)?;
            for (at, name) in names.iter().enumerate() {
                write!(out, "{}{}", if at == 0 { "" } else { "," }, names::json(name))?;
            }
            write!(out, "]")?;
        }
        writeln!(out, "}}")?;
        Ok(Self(out))
    }

    pub(crate) fn add(&mut self, row: usize, column: usize, value: &str) -> io::Result<()> {
        self.0.write_all(format!("{row}\t{column}\t{value}\n").as_bytes())
    }

    pub(crate) fn finish(mut self, fingerprint: Option<u64>) -> io::Result<()> {
        fingerprint
            .iter()
            .try_for_each(|fingerprint| writeln!(self.0, "{FINGERPRINT}{fingerprint:016x}"))?;
        let last = last_line(self.0.crc());
        self.0.write_all(last.as_bytes())
    }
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
        let names = |key: &str| {
            json[key]
                .as_array()?
                .iter()
                .map(|name| Some(name.as_str()?.to_owned()))
                .collect::<Option<Vec<_>>>()
        };
        let scope =
            Scope { columns: names("columns"), max: json["max"].as_str().map(String::from) };
        let scope = match number("block-ed shard")? {
            1 => None,
            _ => Some(Some(scope).filter(|scope| scope.columns.is_some() || scope.max.is_some())?),
        };
        Some(Self {
            shard: Shard::new(number("number")?, number("of")?)?,
            fingerprint: json["fingerprint"].as_str().or(scope.as_ref().map(|_| ""))?.to_owned(),
            heading: Heading {
                names: names("names")?,
                scope,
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
    let head = reader.fill_buf().map_err(unreadable)?;
    if ["1,", "2,"]
        .iter()
        .all(|version| head.iter().zip(MAGIC.bytes().chain(version.bytes())).any(|(a, b)| *a != b))
    {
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
