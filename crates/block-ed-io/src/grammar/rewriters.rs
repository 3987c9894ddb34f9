//! What reading does to text, as it applies to the rules of a grammar.

use encoding_rs::Encoding;
use slp_core::{Rewriter, Symbol};
use unicode_normalization::UnicodeNormalization;

use crate::parse::segments::is_stable;

/// Stands for bytes that an encoding lacks. Like every stray byte, it is no character.
const UNDECODABLE: Symbol = Symbol(0xDC80);

/// No encoding has a longer character.
const LONGEST_CHARACTER: usize = 4;

pub(super) const RETURN: Symbol = Symbol(b'\r' as u32);
pub(super) const LINE_FEED: Symbol = Symbol(b'\n' as u32);

/// Whether a symbol among characters stands for a byte that could not be decoded.
pub(super) fn is_stray(symbol: Symbol) -> bool {
    char::from_u32(symbol.0).is_none()
}

/// Whether NFC may join it to what comes before, or replace it.
pub(super) fn is_unstable(symbol: Symbol) -> bool {
    char::from_u32(symbol.0).is_some_and(|own| !own.is_ascii() && !is_stable(own))
}

/// From bytes to characters, in an encoding that has no shift states.
pub(super) struct Decoder(pub(super) &'static Encoding);

impl Decoder {
    fn decode(&self, piece: &[Symbol]) -> Option<String> {
        let bytes = Vec::from_iter(piece.iter().map(|byte| byte.0 as u8));
        self.0.decode_without_bom_handling_and_without_replacement(&bytes).map(String::from)
    }
}

impl Rewriter for Decoder {
    fn joins(&self, piece: &[Symbol], next: Option<Symbol>) -> bool {
        next.is_some() || piece.len() < LONGEST_CHARACTER && self.decode(piece).is_none()
    }

    fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>) {
        match self.decode(piece) {
            Some(text) => out.extend(text.chars().map(Symbol::from)),
            None => out.push(UNDECODABLE),
        }
    }
}

/// Puts characters in NFC.
pub(super) struct Composer;

impl Rewriter for Composer {
    fn joins(&self, piece: &[Symbol], next: Option<Symbol>) -> bool {
        !is_stray(piece[0]) && next.is_none_or(is_unstable)
    }

    fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>) {
        match is_stray(piece[0]) {
            true => out.extend(piece),
            false => out.extend(
                piece.iter().filter_map(|own| char::from_u32(own.0)).nfc().map(Symbol::from),
            ),
        }
    }
}

/// Makes each stray byte U+FFFD.
pub(super) struct Replacer;

impl Rewriter for Replacer {
    fn joins(&self, _: &[Symbol], _: Option<Symbol>) -> bool {
        false
    }

    fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>) {
        out.push(char::from_u32(piece[0].0).unwrap_or(char::REPLACEMENT_CHARACTER).into());
    }
}

/// Changes line endings, among bytes or characters.
pub(super) enum Endings {
    /// CRLF becomes LF.
    WithoutReturns,
    /// CR becomes LF, unless LF follows it.
    ReturnsEndLines,
}

impl Rewriter for Endings {
    fn joins(&self, piece: &[Symbol], next: Option<Symbol>) -> bool {
        piece == [RETURN] && next.is_none_or(|next| next == LINE_FEED)
    }

    fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>) {
        match (self, piece) {
            (Self::WithoutReturns, [RETURN, LINE_FEED]) | (Self::ReturnsEndLines, [RETURN]) => {
                out.push(LINE_FEED)
            }
            _ => out.extend(piece),
        }
    }
}
