//! A stream of bytes in chunks.

use std::io::{self, BufRead, Read};

use block_ed::Slp;
use slp_core::budget::{Account, Charge};

use crate::error::{Cause, Result};
use crate::memory;

/// The size of a chunk, and so of the head that detection sees.
pub(crate) const CHUNK: usize = 1 << 16;

/// A buffered reader whose first chunk is full, however slowly the bytes arrive.
pub(crate) struct Stream<'a> {
    reader: Box<dyn Read + Send + 'a>,
    chunk: Vec<u8>,
    consumed: usize,
    is_drained: bool,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(reader: impl Read + Send + 'a) -> Result<Self> {
        let (reader, chunk) = (Box::new(reader), Vec::with_capacity(CHUNK));
        let mut stream = Self { reader, chunk, consumed: 0, is_drained: false };
        stream.fill_buf()?;
        Ok(stream)
    }

    /// The text of a grammar over bytes or characters.
    pub(crate) fn expanding(slp: &Slp, account: &Account) -> Result<Self> {
        // Each batch walks down from the root, so it is no shorter than the grammar is deep.
        let (slp, mut start, batch) = (slp.clone(), 0, slp.depth().max(CHUNK) as u64);
        // A character has up to 4 bytes, and their vector doubles.
        let charge = memory::hold(account, memory::of_grammar(&slp) + 8 * slp.depth() as u64)?;
        Self::new(batches(move |out| {
            let (end, _held) = (slp.len().min(start + batch), &charge);
            let range = std::mem::replace(&mut start, end)..end;
            let symbols = slp.slice(range).map_err(|error| Cause::Build(error.into()).into_io())?;
            symbols.for_each(|symbol| slp.alphabet().spell(symbol, out));
            Ok(end < slp.len())
        }))
    }

    /// All that is left, which is added to `charge`.
    pub(crate) fn into_bytes(mut self, charge: &Charge) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while let chunk @ [_, ..] = self.fill_buf()? {
            memory::reserve(&mut bytes, chunk.len(), charge)?;
            bytes.extend_from_slice(chunk);
            self.consumed = self.chunk.len();
        }
        memory::shrink(&mut bytes, 0, charge);
        Ok(bytes)
    }

    /// Puts back bytes that were just read.
    pub(crate) fn unread(&mut self, bytes: &[u8]) {
        self.chunk.splice(..std::mem::take(&mut self.consumed), bytes.iter().copied());
    }

    /// The start of the stream, before any of it is consumed.
    pub(crate) fn head(&self) -> &[u8] {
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
pub(crate) fn batches(
    refill: impl FnMut(&mut Vec<u8>) -> io::Result<bool> + Send,
) -> impl Read + Send {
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
