//! UTF-8 on the rules.

use crate::budget::Watch;
use crate::{Alphabet, Error, Rewriter, Slp, Symbol, Unit};

/// Among characters, a byte that is not UTF-8 is this code point plus its value, as in Python.
const STRAY: u32 = 0xDC00;

pub(super) fn characters(bytes: &[u8]) -> impl Iterator<Item = Symbol> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let strays = chunk.invalid().iter().map(|&byte| Symbol(STRAY + u32::from(byte)));
        chunk.valid().chars().map(Symbol::from).chain(strays)
    })
}

/// The inverse of [`characters`].
#[inline]
pub(super) fn push_character(symbol: Symbol, out: &mut Vec<u8>) {
    match symbol.0 {
        ..0x80 => out.push(symbol.0 as u8),
        code if (STRAY + 0x80..STRAY + 0x100).contains(&code) => out.push(code as u8),
        _ => Alphabet::chars().spell(symbol, out),
    }
}

/// A grammar over bytes or characters, over bytes.
pub(super) fn encoded(slp: &Slp, watch: &mut Watch<'_>) -> Result<Slp, Error> {
    match slp.alphabet().unit() == Some(Unit::Byte) || is_ascii(slp) {
        true => Ok(slp.with_alphabet(Alphabet::bytes())),
        false => watch.rewrite(slp, &Encoder, Alphabet::bytes()),
    }
}

/// A grammar over bytes, over characters.
pub(super) fn decoded(slp: &Slp, watch: &mut Watch<'_>) -> Result<Slp, Error> {
    match is_ascii(slp) {
        true => Ok(slp.with_alphabet(Alphabet::chars())),
        false => watch.rewrite(slp, &Decoder, Alphabet::chars()),
    }
}

fn is_ascii(slp: &Slp) -> bool {
    slp.terminals().all(|symbol| symbol.0 < 0x80)
}

struct Encoder;

impl Rewriter for Encoder {
    fn joins(&self, _: &[Symbol], _: Option<Symbol>) -> bool {
        false
    }

    fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>) {
        let mut bytes = Vec::new();
        push_character(piece[0], &mut bytes);
        out.extend(bytes.into_iter().map(Symbol::from));
    }
}

struct Decoder;

impl Rewriter for Decoder {
    fn joins(&self, piece: &[Symbol], next: Option<Symbol>) -> bool {
        let is_cut_off = || str::from_utf8(&bytes(piece)).is_err_and(|e| e.error_len().is_none());
        next.map_or_else(is_cut_off, |next| next.0 & 0xC0 == 0x80)
    }

    fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>) {
        out.extend(characters(&bytes(piece)));
    }
}

fn bytes(piece: &[Symbol]) -> Vec<u8> {
    piece.iter().map(|symbol| symbol.0 as u8).collect()
}
