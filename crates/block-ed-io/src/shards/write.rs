//! Writes one shard.

use std::io::{self, BufWriter, Write};

use block_ed::{Shard, Value};
use flate2::CrcWriter;

use super::{FINGERPRINT, Header, Heading, VERSION, last_line};
use crate::json::write_json;

/// Writes the entries of a shard as they come. Each method fails if the writer does.
#[derive(Debug)]
pub struct Writer<W: Write>(BufWriter<CrcWriter<W>>);

impl<W: Write> Writer<W> {
    /// Writes the first line.
    pub fn start(out: W, shard: Shard, heading: &Heading) -> io::Result<Self> {
        let (mut out, number, of) =
            (BufWriter::new(CrcWriter::new(out)), shard.number(), shard.count());
        write_json(&mut out, &Header { version: VERSION, number, of, fingerprint: None, heading })?;
        Ok(Self(out))
    }

    /// Writes an entry. Rows and columns count from 0.
    pub fn add(&mut self, row: usize, column: usize, value: Value) -> io::Result<()> {
        writeln!(self.0, "{row}\t{column}\t{value}")
    }

    /// Ends the file with the `fingerprint` of the inputs and costs, which all shards must share.
    pub fn finish(mut self, fingerprint: u64) -> io::Result<()> {
        writeln!(self.0, "{FINGERPRINT}{fingerprint:016x}")?;
        let mut out = self.0.into_inner()?;
        let last = last_line(out.crc());
        out.write_all(last.as_bytes())
    }
}
