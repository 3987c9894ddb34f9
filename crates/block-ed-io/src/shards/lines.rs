//! Reads the lines of a shard under its checksum.

use std::io::{BufRead, Read};

use slp_core::budget::{Account, Charge};

use super::{Error, Header, Heading, VERSION, last_line};
use crate::memory::{self, ALWAYS_ALLOWED};

/// How a shard starts, before the version of the format.
const MAGIC: &str = r#"{"block-ed shard":"#;

/// The lines of a file, and the checksum of those before the current one.
pub(super) struct Lines<'a> {
    reader: &'a mut dyn BufRead,
    pub(super) line: Vec<u8>,
    pub(super) number: u64,
    checksum: flate2::Crc,
    charge: Charge,
}

impl<'a> Lines<'a> {
    /// At the first line.
    pub(super) fn open(reader: &'a mut dyn BufRead, account: &Account) -> Result<Self, Error> {
        let head = reader.fill_buf()?;
        let fits = |version| {
            head.iter().copied().zip(format!("{MAGIC}{version},").bytes()).all(|(a, b)| a == b)
        };
        if !(1..=VERSION).any(fits) {
            return Err(Error::NotAShard);
        }
        let (checksum, charge) = (flate2::Crc::new(), account.open());
        let mut lines = Self { reader, line: Vec::new(), number: 0, checksum, charge };
        lines.advance()?;
        Ok(lines)
    }

    /// Parses the first line, and adds what that takes to `charge`.
    pub(super) fn header(&self, charge: &Charge) -> Result<Header<Heading>, Error> {
        // A string is unescaped and copied twice. Each value has a node, and each object a list of them.
        let cost = |byte: &u8| match byte {
            b',' | b':' | b'[' => 160,
            b'{' => 1024,
            _ => 4,
        };
        let bytes = self.line.iter().map(cost).sum::<u64>().saturating_sub(ALWAYS_ALLOWED);
        charge.add(bytes).map_err(|shortfall| Error::Memory { limit: shortfall.limit })?;
        serde_json::from_slice(&self.line).map_err(|_| Error::Line(1))
    }

    pub(super) fn advance(&mut self) -> Result<(), Error> {
        self.checksum.update(&self.line);
        self.line.clear();
        self.number += 1;
        while !self.line.ends_with(b"\n") {
            let Some(part) = self.reader.fill_buf()?.split_inclusive(|&byte| byte == b'\n').next()
            else {
                if self.line.starts_with(b"end") {
                    break;
                }
                return Err(Error::Damaged("the shard is cut off"));
            };
            reserve(&mut self.line, part.len(), &self.charge)?;
            self.line.extend_from_slice(part);
            let len = part.len();
            self.reader.consume(len);
        }
        // A shell on Windows, or git, may have changed the line's end.
        self.line.truncate(self.line.trim_ascii_end().len());
        self.line.push(b'\n');
        Ok(())
    }

    /// Checks the current line as the last.
    pub(super) fn finish(self) -> Result<(), Error> {
        if self.line != last_line(&self.checksum).as_bytes() {
            return Err(Error::Damaged("the checksum is wrong, so the shard is damaged"));
        }
        for byte in self.reader.bytes() {
            if !byte?.is_ascii_whitespace() {
                return Err(Error::Trailing);
            }
        }
        Ok(())
    }
}

pub(super) fn reserve<T>(items: &mut Vec<T>, more: usize, charge: &Charge) -> Result<(), Error> {
    memory::reserve(items, more, charge)
        .map_err(|_| Error::Memory { limit: charge.account().limit() })
}
