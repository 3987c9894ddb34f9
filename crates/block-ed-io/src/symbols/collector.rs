//! The last layer: gathers text into symbols, and those into a grammar where that pays.

use block_ed::{Alphabet, Symbol, Unit};
use slp_compress::{Compressing, Local};
use slp_core::Dictionary;
use slp_core::budget::{Charge, Watch};

use super::probe::is_repetitive;
use super::tokens::Tokens;
use crate::bytes::stream::CHUNK;
use crate::content::Content;
use crate::error::{Cause, Result};
use crate::format::Format;
use crate::memory;
use crate::options::{Compress, Options};
use crate::record_lines::RecordLines;
use crate::sink::Sink;

/// Input shorter than this stays plain, unless memory is short.
const PLAIN_LEN: usize = 1 << 22;
/// A grammar is given up when it is this many times the size of its text.
const MAX_GROWTH: usize = 2;
/// Symbols go into a grammar this many at a time, each step charged for the most that it can add.
const STEP: usize = 1 << 12;
/// The room for plain symbols that is kept beside a grammar.
const KEPT: usize = CHUNK + STEP;
/// What a grammar counts for its buffers, whose size is fixed, however small it is.
const BUFFERS: u64 = 2 << 20;

/// Keeps bytes and characters as they are spelled, so that ASCII takes one byte a symbol.
pub(crate) struct Collector {
    pub(crate) source: Option<Box<RecordLines>>,
    unit: Unit,
    is_exact: bool,
    /// The bytes or characters that are not in `local`.
    bytes: Vec<u8>,
    /// The words or lines that are not in `local`.
    symbols: Vec<Symbol>,
    tokens: Tokens,
    local: Option<Local>,
    /// The size that the contents of `local` would have as plain text.
    streamed: usize,
    /// The line on which `bytes` start, for characters.
    line: usize,
    compress: Compress,
    /// The plain size at which it was last decided to stay plain.
    probed: usize,
    /// For `bytes` and `symbols`.
    for_plain: Charge,
    for_local: Charge,
}

impl Collector {
    /// A collector for what a file of `format` holds.
    pub(crate) fn new(format: Format, options: &Options) -> Self {
        Self {
            source: None,
            is_exact: options.exact_lines,
            unit: options.unit_of(format),
            bytes: Vec::new(),
            symbols: Vec::new(),
            tokens: Tokens::new(
                Some(&options.ignore).filter(|ignore| options.drop_ignored && !ignore.is_nothing()),
                &options.account,
            ),
            local: None,
            streamed: 0,
            line: 1,
            compress: options.compress,
            probed: 0,
            for_plain: options.account.open(),
            for_local: options.account.open(),
        }
    }

    /// Says about how many bytes will come.
    pub(crate) fn expect(&mut self, bytes: Option<u64>) {
        self.tokens.file_len = bytes;
    }

    /// Its words or lines go into this dictionary.
    pub(crate) fn follow(&mut self, dictionary: Dictionary) -> Result<()> {
        self.tokens.follow(dictionary)
    }

    /// The string, and the memory that it takes.
    pub(crate) fn into_content(mut self) -> Result<(Content, Charge)> {
        let charge = self.for_plain;
        memory::shrink(&mut self.bytes, 0, &charge);
        memory::shrink(&mut self.symbols, 0, &charge);
        let alphabet = match self.unit {
            Unit::Byte => Alphabet::bytes(),
            Unit::Char => Alphabet::chars(),
            unit => Alphabet::tokens(unit, self.tokens.into_dictionary(&charge)?),
        };
        let content = match (self.local, self.unit) {
            (Some(_), _) if !self.bytes.is_empty() => return Err(not_utf8(self.line, &[])),
            (Some(local), _) => {
                let slp = charging(&self.for_local, |watch| watch.finish_stream(local, alphabet))?;
                drop(self.for_local);
                charge.set(memory::of_grammar(&slp))?;
                Content::Grammar(slp)
            }
            (None, Unit::Byte) => Content::Bytes(self.bytes),
            (None, Unit::Char) => Content::Chars(text(self.bytes)?),
            (None, _) => Content::Tokens(self.symbols, alphabet),
        };
        Ok((content, charge))
    }

    fn plain_size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.symbols[..])
    }

    fn reserve_tokens(&mut self, chunk: &[u8]) -> Result<()> {
        memory::reserve(&mut self.symbols, self.tokens.most_in(self.unit, chunk), &self.for_plain)
    }

    /// Moves to the form that suits what has been seen.
    fn settle(&mut self) -> Result<()> {
        if self.local.is_none() && self.should_stream() {
            (self.local, self.streamed, self.line) = (Some(Local::new()), 0, 1);
        }
        self.stream()?;
        let is_bloated =
            |local: &mut Local| local.memory() > MAX_GROWTH * self.streamed.max(PLAIN_LEN);
        self.local.take_if(is_bloated).map_or(Ok(()), |local| self.expand(local))
    }

    /// Looks again each time that the input doubles, since repeats may lie far apart.
    fn should_stream(&mut self) -> bool {
        let size = self.plain_size();
        let is_long = self.bytes.len() + self.symbols.len() >= PLAIN_LEN;
        let is_wanted = match self.compress {
            Compress::Never => false,
            Compress::IfLong if is_long => true,
            _ => memory::is_large(self.for_plain.account(), size),
        };
        if !is_wanted || size < 2 * self.probed {
            return false;
        }
        self.probed = size;
        let may_repeat = self.tokens.dictionary.len() <= self.symbols.len() / 4 * 3;
        is_repetitive(&self.bytes, u32::from)
            || may_repeat && is_repetitive(&self.symbols, |symbol| symbol.0)
    }

    /// Moves the plain symbols into the grammar, if there is one.
    fn stream(&mut self) -> Result<()> {
        let Some(local) = &mut self.local else { return Ok(()) };
        let (dictionary, charge) = (&self.tokens.dictionary, &self.for_local);
        for tokens in self.symbols.chunks(STEP) {
            charging(charge, |watch| local.reserve(tokens.len(), dictionary.len(), watch))?;
            local.push_tokens(tokens, dictionary)?;
        }
        let mut done = 0;
        while done < self.bytes.len() {
            charging(charge, |watch| local.reserve(STEP, 0, watch))?;
            let step = &self.bytes[done..self.bytes.len().min(done + STEP)];
            let len = match self.unit {
                Unit::Char => push_chars(local, step, &mut self.line)?,
                _ => local.push_bytes(step).map(|()| step.len())?,
            };
            if len == 0 {
                break;
            }
            done += len;
        }
        self.streamed += done + size_of_val(&self.symbols[..]);
        self.bytes.drain(..done);
        memory::shrink(&mut self.bytes, KEPT, &self.for_plain);
        self.symbols.clear();
        memory::shrink(&mut self.symbols, KEPT, &self.for_plain);
        Ok(())
    }

    /// Goes back to plain symbols.
    fn expand(&mut self, local: Local) -> Result<()> {
        let slp = charging(&self.for_local, |watch| watch.finish_stream(local, Alphabet::ids()))?;
        self.for_local.set(memory::of_grammar(&slp))?;
        if matches!(self.unit, Unit::Word | Unit::Line) {
            memory::reserve(&mut self.symbols, slp.len() as usize, &self.for_plain)?;
        } else {
            memory::reserve(&mut self.bytes, self.streamed, &self.for_plain)?;
        }
        let cut_character = Vec::from_iter(self.bytes.drain(..));
        match self.unit {
            Unit::Byte => self.bytes.extend(slp.symbols().map(|symbol| symbol.0 as u8)),
            Unit::Char => {
                let chars = Alphabet::chars();
                slp.symbols().for_each(|symbol| chars.spell(symbol, &mut self.bytes));
            }
            _ => self.symbols.extend(slp.symbols()),
        }
        self.bytes.extend(cut_character);
        self.probed = self.plain_size();
        Ok(self.for_local.set(0)?)
    }
}

impl Sink for Collector {
    fn keep(&mut self, source: RecordLines) {
        self.source = Some(Box::new(source));
    }

    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        if chunk.is_empty() {
            return Ok(());
        }
        if matches!(self.unit, Unit::Word | Unit::Line) {
            self.reserve_tokens(chunk)?;
            self.tokens.split(self.unit, chunk, &mut self.symbols)?;
        } else {
            memory::reserve(&mut self.bytes, chunk.len(), &self.for_plain)?;
            self.bytes.extend_from_slice(chunk);
        }
        self.settle()
    }

    fn finish(&mut self) -> Result<()> {
        if matches!(self.unit, Unit::Word | Unit::Line) {
            self.reserve_tokens(&[])?;
            self.tokens.finish(self.unit, self.is_exact, &mut self.symbols)?;
        }
        self.settle()
    }
}

/// Charges what a grammar says that it is about to hold.
fn charging<T>(
    charge: &Charge,
    work: impl FnOnce(&mut Watch<'_>) -> Result<T, slp_compress::Error>,
) -> Result<T> {
    Watch::run(&mut |bytes| Ok(charge.set(bytes.saturating_sub(BUFFERS))?), work)
}

/// Pushes the whole characters of `bytes`, and returns their size.
fn push_chars(local: &mut Local, bytes: &[u8], line: &mut usize) -> Result<usize> {
    let len = if bytes.is_ascii() {
        local.push_bytes(bytes)?;
        bytes.len()
    } else {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        if str::from_utf8(&bytes[valid.len()..]).is_err_and(|error| error.error_len().is_some()) {
            return Err(not_utf8(*line, valid.as_bytes()));
        }
        local.push(&Vec::from_iter(valid.chars().map(Symbol::from)))?;
        valid.len()
    };
    *line += memchr::memchr_iter(b'\n', &bytes[..len]).count();
    Ok(len)
}

fn text(bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes)
        .map_err(|error| not_utf8(1, &error.as_bytes()[..error.utf8_error().valid_up_to()]))
}

/// The fault after the `valid` bytes, which start on `line`.
fn not_utf8(line: usize, valid: &[u8]) -> Cause {
    let line = line + memchr::memchr_iter(b'\n', valid).count();
    Cause::BytesNotUtf8 { line: line as u64 }
}
