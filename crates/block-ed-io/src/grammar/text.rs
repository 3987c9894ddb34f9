//! Reads the text of a grammar as a stream of it would be read, but on its rules.

use block_ed::{Alphabet, Slp, Symbol, Unit};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8};
use slp_core::budget::{Account, Charge, Watch};
use slp_core::{Rewriter, Rule};

use super::rewriters::{
    Composer, Decoder, Endings, LINE_FEED, RETURN, Replacer, is_stray, is_unstable,
};
use crate::bytes::decode;
use crate::bytes::stream::CHUNK;
use crate::charset::Charset;
use crate::error::{Cause, Result};
use crate::format::Format;
use crate::memory;
use crate::note::Note;
use crate::options::Options;
use crate::parse::utf8::Strays;

/// A grammar on its way through the steps of reading, with the memory that it takes.
pub(crate) struct StoredText {
    pub(crate) slp: Slp,
    charge: Charge,
}

impl StoredText {
    pub(crate) fn new(slp: Slp, account: &Account) -> Result<Self> {
        Ok(Self { charge: memory::hold(account, memory::of_grammar(&slp))?, slp })
    }

    /// Whether text in this encoding can be decoded on the rules, which shift states do not allow.
    pub(crate) fn can_decode(encoding: &'static Encoding) -> bool {
        encoding != ISO_2022_JP
    }

    fn step(
        self,
        work: impl FnOnce(&mut Watch<'_>, &Slp) -> Result<Slp, slp_core::Error>,
    ) -> Result<Self> {
        let account = self.charge.account().clone();
        let slp = account.watch(|watch| work(watch, &self.slp).map_err(Cause::from))?;
        drop(self);
        Self::new(slp, &account)
    }

    pub(crate) fn in_unit(self, unit: Unit) -> Result<Self> {
        self.step(|watch, slp| watch.change_unit(slp, unit))
    }

    /// Rewrites it, if it has a symbol that `is_affected`.
    pub(super) fn rewritten(
        self,
        is_affected: impl Fn(Symbol) -> bool,
        rewriter: &dyn Rewriter,
    ) -> Result<Self> {
        if !self.slp.terminals().any(is_affected) {
            return Ok(self);
        }
        self.step(|watch, slp| watch.rewrite(slp, rewriter, slp.alphabet().clone()))
    }

    /// The text of a file without its byte-order mark: as characters, unless it is UTF-8 already.
    pub(crate) fn decoded(self, charset: Charset) -> Result<Self> {
        let head = bytes_from(&self.slp, 0, 4);
        if decode::is_utf32(&head) {
            return Err(Cause::Utf32);
        }
        let (encoding, mark) = decode::encoding_of(&head, charset);
        if encoding == UTF_8 && mark == 0 {
            return Ok(self);
        }
        let mut text = self;
        if encoding != UTF_8 {
            text = text.in_unit(Unit::Byte)?;
            // The first chunk that is not ASCII tells whether a named encoding would garble UTF-8.
            let start = text.first(|byte| byte.0 >= 0x80)?.map_or(0, |first| first.position);
            let start =
                if encoding.is_ascii_compatible() { start - start % CHUNK as u64 } else { 0 };
            if mark == 0
                && decode::is_utf8_already(&bytes_from(&text.slp, start, 2 * CHUNK), charset)
            {
                return Err(Cause::AlreadyUtf8 { encoding: encoding.name() });
            }
            text =
                text.step(|watch, slp| watch.rewrite(slp, &Decoder(encoding), Alphabet::chars()))?;
            if let Some(Place { line, .. }) = text.first(is_stray)? {
                return Err(Cause::Undecodable { line, encoding: encoding.name() });
            }
        }
        let is_bytes = text.slp.alphabet().unit() == Some(Unit::Byte);
        match if is_bytes { mark as u64 } else { u64::from(mark > 0) } {
            0 => Ok(text),
            start => text.step(|watch, slp| watch.substring(slp, start..slp.len())),
        }
    }

    /// The symbols that reading decoded text in `format` gives.
    pub(crate) fn read(
        self,
        format: Format,
        options: &Options,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let unit = options.unit_of(format);
        if unit == Unit::Byte {
            return self.in_unit(unit);
        } else if options.exact_lines {
            return self.step(|watch, slp| watch.exact_lines(slp));
        } else if format.is_bytes() {
            return if unit == Unit::Char { self.characters() } else { self.in_unit(unit) };
        }
        let (text, strays) = (self.in_unit(Unit::Char)?, Strays::under(options));
        let has_nul = text.slp.terminals().any(|symbol| symbol.0 == 0);
        match text.first(is_stray)? {
            _ if has_nul && strays == Strays::MayBeBinary => return Err(Cause::HoldsNul),
            Some(Place { line, .. }) if strays == Strays::Kept => {
                notes.push(Note::StrayBytes { line })
            }
            Some(stray @ Place { line, .. }) => {
                let was_ascii = text.first(|symbol| symbol.0 >= 0x80)? == Some(stray);
                return Err(if was_ascii {
                    Cause::NotUtf8 { line }
                } else {
                    Cause::StrayByte { line }
                });
            }
            None => {}
        }
        notes.extend((has_nul && options.format.is_none()).then_some(Note::HoldsNul));
        let text = text.rewritten(is_unstable, &Composer)?;
        text.rewritten(|symbol| symbol == RETURN, &Endings::WithoutReturns)?.in_unit(unit)
    }

    /// The symbols of one line as a record, and whether it has stray bytes. Among characters each becomes U+FFFD.
    pub(crate) fn read_line(self, options: &Options) -> Result<(Self, bool)> {
        if options.is_verbatim() {
            return Ok((self, false));
        }
        let (text, unit) = (self.in_unit(Unit::Char)?, options.unit_of(Format::Text));
        let has_strays = text.slp.terminals().any(is_stray);
        let text = text.rewritten(is_unstable, &Composer)?;
        let text = text.rewritten(|symbol| unit == Unit::Char && is_stray(symbol), &Replacer)?;
        Ok((text.in_unit(unit)?, has_strays))
    }

    /// The characters of bytes that must be UTF-8.
    pub(crate) fn characters(self) -> Result<Self> {
        let text = self.in_unit(Unit::Char)?;
        match text.first(is_stray)? {
            Some(Place { line, .. }) => Err(Cause::BytesNotUtf8 { line }),
            None => Ok(text),
        }
    }

    /// The place of the first symbol that `is_wanted`.
    fn first(&self, is_wanted: impl Fn(Symbol) -> bool) -> Result<Option<Place>> {
        let slp = &self.slp;
        if !slp.terminals().any(&is_wanted) {
            return Ok(None);
        }
        let bytes = slp.rule_count() * size_of::<(bool, Place)>();
        let _held = memory::hold(self.charge.account(), bytes as u64)?;
        // Whether each variable has one, and what lies before that or else in all of it.
        let mut before: Vec<(bool, Place)> = Vec::with_capacity(slp.rule_count());
        for variable in slp.variables() {
            before.push(match slp.rule(variable) {
                Rule::Terminal(symbol) if is_wanted(symbol) => {
                    (true, Place { position: 0, line: 0 })
                }
                Rule::Terminal(symbol) => {
                    (false, Place { position: 1, line: (symbol == LINE_FEED).into() })
                }
                Rule::Pair(left, right) => match (before[left.index()], before[right.index()]) {
                    (found @ (true, _), _) => found,
                    ((_, all), (is_found, more)) => (
                        is_found,
                        Place {
                            position: all.position + more.position,
                            line: all.line + more.line,
                        },
                    ),
                },
            });
        }
        Ok(before.pop().map(|(_, place)| Place { line: place.line + 1, ..place }))
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Place {
    position: u64,
    line: u64,
}

/// The text of up to so many symbols.
pub(crate) fn bytes_from(slp: &Slp, start: u64, count: usize) -> Vec<u8> {
    let (symbols, mut bytes) = (slp.slice(start..).into_iter().flatten(), Vec::new());
    symbols.take(count).for_each(|symbol| slp.alphabet().spell(symbol, &mut bytes));
    bytes
}
