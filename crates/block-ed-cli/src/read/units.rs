//! The last layer: gathers text into symbols, and those into a grammar where that pays.

use block_ed::{Alphabet, Symbol, Unit};
use slp_compress::Local;

use super::budget::{Budget, Share};
use super::content::Content;
use super::probe::is_repetitive;
use super::sink::Sink;
use super::tokens::Tokens;
use crate::failure::{Failure, Kind, Result};

/// Input shorter than this stays plain, unless memory is short.
const PLAIN_LEN: usize = 1 << 22;
/// A grammar is given up when it is this many times the size of its text.
const MAX_GROWTH: usize = 2;

/// Keeps bytes and characters as they are spelled, so that ASCII takes one byte a symbol.
pub(super) struct Collector {
    unit: Unit,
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
    may_stream: bool,
    prefers_plain: bool,
    /// The plain size at which it was last decided to stay plain.
    probed: usize,
    share: Share,
}

impl Collector {
    /// With `may_stream`, long and repetitive input becomes a grammar as it arrives.
    pub(super) fn new(unit: Unit, may_stream: bool, budget: &Budget) -> Self {
        Self {
            unit,
            bytes: Vec::new(),
            symbols: Vec::new(),
            tokens: Tokens::default(),
            local: None,
            streamed: 0,
            line: 1,
            may_stream,
            prefers_plain: false,
            probed: 0,
            share: budget.share(),
        }
    }

    /// Makes it stream only when memory is short.
    pub(super) fn preferring_plain(self, prefers_plain: bool) -> Self {
        Self { prefers_plain, ..self }
    }

    /// The string, and the memory that it takes.
    pub(super) fn into_content(mut self) -> Result<(Content, Share)> {
        let alphabet = match self.unit {
            Unit::Byte => Alphabet::bytes(),
            Unit::Char => Alphabet::chars(),
            unit => Alphabet::tokens(unit, self.tokens.dictionary),
        };
        let content = match (self.local, self.unit) {
            (Some(_), _) if !self.bytes.is_empty() => return Err(not_utf8(self.line, &[])),
            (Some(local), _) => Content::Grammar(local.finish(alphabet)?),
            (None, Unit::Byte) => Content::Bytes(self.bytes),
            (None, Unit::Char) => Content::Chars(text(std::mem::take(&mut self.bytes))?),
            (None, _) => Content::Tokens(self.symbols, alphabet),
        };
        Ok((content, self.share))
    }

    /// The characters of a collector that may not stream.
    #[cfg(test)]
    pub(super) fn into_text(self) -> Result<String> {
        text(self.bytes)
    }

    fn plain_size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.symbols[..])
    }

    /// Moves to the form that suits what has been seen, and checks the budget.
    fn settle(&mut self) -> Result<()> {
        if self.local.is_none() && self.should_stream() {
            (self.local, self.streamed, self.line) = (Some(Local::new()), 0, 1);
        }
        self.stream()?;
        let is_bloated =
            |local: &mut Local| local.memory() > MAX_GROWTH * self.streamed.max(PLAIN_LEN);
        if let Some(local) = self.local.take_if(is_bloated) {
            self.expand(local)?;
        }
        let grammar = self.local.as_ref().map_or(0, Local::memory);
        self.share.set(self.plain_size() + self.tokens.memory() + grammar)
    }

    /// Looks again each time that the input doubles, since repeats may lie far apart.
    fn should_stream(&mut self) -> bool {
        let size = self.plain_size();
        let is_long = !self.prefers_plain && self.bytes.len() + self.symbols.len() >= PLAIN_LEN;
        if !self.may_stream || size < 2 * self.probed || !(is_long || self.share.is_large(size)) {
            return false;
        }
        self.probed = size;
        is_repetitive(&self.bytes, u32::from) || is_repetitive(&self.symbols, |symbol| symbol.0)
    }

    /// Moves the plain symbols into the grammar, if there is one.
    fn stream(&mut self) -> Result<()> {
        const STEP: usize = 1 << 16;
        let held = self.plain_size() + self.tokens.memory();
        let Some(local) = &mut self.local else { return Ok(()) };
        for tokens in self.symbols.chunks(STEP) {
            local.push_tokens(tokens, &self.tokens.dictionary)?;
            self.share.set(held + local.memory())?;
        }
        let mut done = 0;
        loop {
            let step = &self.bytes[done..self.bytes.len().min(done + STEP)];
            let len = match self.unit {
                Unit::Char => push_chars(local, step, &mut self.line)?,
                _ => local.push_bytes(step).map(|()| step.len())?,
            };
            if len == 0 {
                break;
            }
            done += len;
            self.share.set(held + local.memory())?;
        }
        self.streamed += done + size_of_val(&self.symbols[..]);
        self.bytes.drain(..done);
        self.bytes.shrink_to(4 * STEP);
        self.symbols.clear();
        self.symbols.shrink_to(4 * STEP);
        Ok(())
    }

    /// Goes back to plain symbols.
    fn expand(&mut self, local: Local) -> Result<()> {
        self.share.set(self.streamed + self.tokens.memory() + local.memory())?;
        let slp = local.finish(Alphabet::ids())?;
        let cut_character = std::mem::take(&mut self.bytes);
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
        Ok(())
    }
}

impl Sink for Collector {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        let full =
            |_| Failure::new(Kind::Limit, "its symbols pass the limit of the machine's memory");
        if matches!(self.unit, Unit::Word | Unit::Line) {
            self.symbols.try_reserve(chunk.len()).map_err(full)?;
            self.tokens.split(self.unit, chunk, &mut self.symbols)?;
        } else {
            self.bytes.try_reserve(chunk.len()).map_err(full)?;
            self.bytes.extend_from_slice(chunk);
        }
        self.settle()
    }

    fn finish(&mut self) -> Result<()> {
        self.tokens.finish(self.unit, &mut self.symbols)?;
        self.settle()
    }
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
fn not_utf8(line: usize, valid: &[u8]) -> Failure {
    let line = line + memchr::memchr_iter(b'\n', valid).count();
    Failure::invalid(format!("line {line}: the encoding is not UTF-8")).hint("convert it to UTF-8")
}
