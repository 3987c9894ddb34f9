//! Where bytes come from: a file, or a pipe, which is any reader that cannot start again.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use slp_core::Slp;
use slp_core::budget::{Account, Charge};

use super::stream::{CHUNK, Stream};
use crate::error::{Cause, Result};
use crate::memory;

pub(crate) struct Source<'a> {
    pub(crate) name: Arc<str>,
    origin: Origin<'a>,
    /// What it holds, if that has been parsed already.
    pub(crate) grammar: Option<Slp>,
}

enum Origin<'a> {
    Path(PathBuf),
    Pipe(Arc<Mutex<Pipe<'a>>>),
}

struct Pipe<'a> {
    /// `None` once it has ended, since a terminal would go on after that.
    reader: Option<Box<dyn Read + Send + 'a>>,
    /// The first bytes that it delivered.
    saved: Vec<u8>,
    is_saving: bool,
    charge: Charge,
}

impl<'a> Source<'a> {
    /// A named pipe is saved as it is read, if the caller `may_reread`.
    pub(crate) fn at(path: &Path, may_reread: bool, account: &Account) -> Result<Self> {
        let (name, metadata) = (path.display().to_string(), fs::metadata(path)?);
        if metadata.is_file() || !may_reread {
            return Ok(Self {
                name: name.into(),
                origin: Origin::Path(path.to_owned()),
                grammar: None,
            });
        }
        let source = Self::pipe(&name, File::open(path)?, true, account);
        if metadata.is_dir() {
            // The system says in its own words that a folder cannot be read.
            source.save()?;
        }
        Ok(source)
    }

    pub(crate) fn pipe(
        name: &str,
        reader: impl Read + Send + 'a,
        may_reread: bool,
        account: &Account,
    ) -> Self {
        let (saved, charge) = (Vec::new(), account.open());
        let pipe = Pipe { reader: Some(Box::new(reader)), saved, is_saving: may_reread, charge };
        Self { name: name.into(), origin: Origin::Pipe(Arc::new(Mutex::new(pipe))), grammar: None }
    }

    /// Its path, unless it is read as a pipe.
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.origin { Some(path) } else { None }
    }

    /// Reads from the start. A pipe that is not saved may be opened only once.
    pub(crate) fn open(&self) -> Result<Stream<'a>> {
        match &self.origin {
            Origin::Path(path) => Stream::new(Own(File::open(path)?)),
            Origin::Pipe(pipe) => Stream::new(Own(Replay { pipe: pipe.clone(), position: 0 })),
        }
    }

    /// Reads a pipe that is being saved to its end, so that its writer can go on to the next.
    pub(crate) fn save(&self) -> Result<()> {
        let Origin::Pipe(pipe) = &self.origin else { return Ok(()) };
        let pipe = &mut *lock(pipe);
        while pipe.is_saving && pipe.reader.is_some() {
            pipe.save_more()?;
        }
        memory::shrink(&mut pipe.saved, 0, &pipe.charge);
        Ok(())
    }

    /// Promises that it will not be opened again.
    pub(crate) fn stop_saving(&self) {
        if let Origin::Pipe(pipe) = &self.origin {
            lock(pipe).is_saving = false;
        }
    }
}

fn lock<'p, 'a>(pipe: &'p Mutex<Pipe<'a>>) -> MutexGuard<'p, Pipe<'a>> {
    pipe.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pipe<'_> {
    fn save_more(&mut self) -> Result<()> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        memory::reserve(&mut self.saved, CHUNK, &self.charge).map_err(|cause| match cause {
            Cause::Memory { limit } => Cause::PipeMemory { limit },
            other => other,
        })?;
        if reader.take(CHUNK as u64).read_to_end(&mut self.saved)? < CHUNK {
            self.reader = None;
        }
        Ok(())
    }
}

/// Reads what was saved of a pipe, and then the pipe.
struct Replay<'a> {
    pipe: Arc<Mutex<Pipe<'a>>>,
    position: usize,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let pipe = &mut *lock(&self.pipe);
        if self.position == pipe.saved.len() {
            if !pipe.is_saving {
                return pipe.reader.as_mut().map_or(Ok(0), |reader| reader.read(buffer));
            }
            pipe.save_more().map_err(Cause::into_io)?;
        }
        let len = (&pipe.saved[self.position..]).read(buffer)?;
        self.position += len;
        Ok(len)
    }
}

/// Marks the errors of a source, so that no decoder above it takes them for damage.
struct Own<R>(R);

impl<R: Read> Read for Own<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map_err(|error| Cause::from(error).into_io()),
            }
        }
    }
}
