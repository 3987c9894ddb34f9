//! Where bytes come from: a file, a pipe or standard input.

use std::fs::{self, File};
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use super::budget::{Budget, Share};
use crate::failure::{Failure, Kind, Result};

/// The size of a chunk, and so of the head that detection sees.
const CHUNK: usize = 1 << 16;

pub(super) struct Source {
    name: String,
    origin: Origin,
    share: Share,
}

enum Origin {
    Path(PathBuf),
    StandardInput,
    /// All that a pipe delivered.
    Saved(Vec<u8>),
}

impl Source {
    /// A pipe can be read only once, so it is saved if the caller `may_reread`.
    pub(super) fn new(path: &Path, may_reread: bool, budget: &Budget) -> Result<Self> {
        let (name, origin, is_file) = if path == Path::new("-") {
            ("standard input".to_owned(), Origin::StandardInput, false)
        } else {
            let name = path.display().to_string();
            let metadata = fs::metadata(path).map_err(|error| unreadable(error).at(&name))?;
            (name, Origin::Path(path.to_owned()), metadata.is_file())
        };
        let mut source = Self { name, origin, share: budget.share() };
        if may_reread && !is_file {
            let (saved, share) = source.save(budget).map_err(|failure| failure.at(&source.name))?;
            (source.origin, source.share) = (Origin::Saved(saved), share);
        }
        Ok(source)
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// Its path, unless it is a pipe that was saved or standard input.
    pub(super) fn path(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.origin { Some(path) } else { None }
    }

    pub(super) fn open(&self) -> Result<Stream<'_>> {
        Stream::new(self.reader().map_err(unreadable)?)
    }

    fn save(&self, budget: &Budget) -> Result<(Vec<u8>, Share)> {
        let saved = self.open()?.into_bytes(budget, 1).map_err(|failure| match failure.kind {
            Kind::Limit => failure.hint(
                "with --format or --unit, and no record's name or --encoding, a pipe is not held whole",
            ),
            _ => failure,
        })?;
        let mut share = budget.share();
        share.set(saved.len())?;
        Ok((saved, share))
    }

    fn reader(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(match &self.origin {
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::StandardInput => Box::new(io::stdin()),
            Origin::Saved(bytes) => Box::new(&bytes[..]),
        })
    }
}

pub(super) fn unreadable(error: io::Error) -> Failure {
    let is_limit = error.kind() == io::ErrorKind::OutOfMemory;
    Failure::limit_if(is_limit, format!("cannot read: {error}"))
}

/// A buffered reader whose first chunk is full, however slowly the bytes arrive.
pub(super) struct Stream<'a> {
    reader: Box<dyn Read + 'a>,
    chunk: Vec<u8>,
    consumed: usize,
    is_drained: bool,
}

impl<'a> Stream<'a> {
    pub(super) fn new(reader: impl Read + 'a) -> Result<Self> {
        let (reader, chunk) = (Box::new(reader), Vec::with_capacity(CHUNK));
        let mut stream = Self { reader, chunk, consumed: 0, is_drained: false };
        stream.fill_buf().map_err(unreadable)?;
        Ok(stream)
    }

    /// All that is left. What is made of it will take `growth` times as much memory.
    pub(super) fn into_bytes(mut self, budget: &Budget, growth: usize) -> Result<Vec<u8>> {
        let (mut bytes, mut share) = (Vec::new(), budget.share());
        while self.by_ref().take(CHUNK as u64).read_to_end(&mut bytes).map_err(unreadable)? > 0 {
            share.set(bytes.len().saturating_mul(growth))?;
        }
        Ok(bytes)
    }

    /// The start of the stream, before any of it is consumed.
    pub(super) fn head(&self) -> &[u8] {
        &self.chunk[self.consumed..]
    }
}

impl BufRead for Stream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.chunk.len() && !self.is_drained {
            self.chunk.clear();
            self.consumed = 0;
            let len = self.reader.by_ref().take(CHUNK as u64).read_to_end(&mut self.chunk)?;
            self.is_drained = len < CHUNK;
        }
        Ok(self.head())
    }

    fn consume(&mut self, len: usize) {
        self.consumed += len;
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

/// A reader over what `refill` appends to an empty buffer. It returns whether more may follow.
pub(super) fn batches(refill: impl FnMut(&mut Vec<u8>) -> io::Result<bool>) -> impl Read {
    Batches { refill, batch: io::Cursor::default(), has_more: true }
}

struct Batches<F> {
    refill: F,
    batch: io::Cursor<Vec<u8>>,
    has_more: bool,
}

impl<F: FnMut(&mut Vec<u8>) -> io::Result<bool>> Read for Batches<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.has_more && self.batch.fill_buf()?.is_empty() {
            self.batch.set_position(0);
            self.batch.get_mut().clear();
            self.has_more = (self.refill)(self.batch.get_mut())?;
        }
        self.batch.read(buffer)
    }
}
