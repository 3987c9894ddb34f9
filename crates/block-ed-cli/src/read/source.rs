//! Where bytes come from: a file, a pipe or standard input.

use std::fs::{self, File};
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use super::budget::{Budget, Share};
use crate::failure::{Failure, Result};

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

    pub(super) fn open(&self) -> Result<Stream<'_>> {
        Stream::new(self.reader().map_err(unreadable)?)
    }

    fn save(&self, budget: &Budget) -> Result<(Vec<u8>, Share)> {
        let (mut saved, mut share) = (Vec::new(), budget.share());
        let mut reader = self.reader().map_err(unreadable)?;
        while reader.by_ref().take(CHUNK as u64).read_to_end(&mut saved).map_err(unreadable)? > 0 {
            let hint = "with --format or --unit, and no record's name, a pipe is not held whole";
            share.set(saved.len()).map_err(|failure| failure.hint(hint))?;
        }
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
