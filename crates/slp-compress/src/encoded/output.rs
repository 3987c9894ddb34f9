//! What the forms share: a string of phrases, and the checks on it.

use slp_core::budget::Watch;
use slp_core::{Alphabet, Builder, MAX_LEN, Slp, Symbol, VarId};

use crate::Error;

#[derive(Clone, Debug)]
pub(super) struct Output {
    pub(super) builder: Builder,
    pub(super) alphabet: Alphabet,
    pub(super) phrases: Vec<VarId>,
    len: u64,
}

impl Output {
    pub(super) fn new(alphabet: Alphabet) -> Self {
        Self { builder: Builder::new(), alphabet, phrases: Vec::new(), len: 0 }
    }

    pub(super) fn terminal(&mut self, symbol: Symbol) -> Result<VarId, Error> {
        check_literal(symbol, &self.alphabet)?;
        Ok(self.builder.terminal(symbol))
    }

    /// Appends `phrase`, where `None` is the empty string.
    pub(super) fn push(&mut self, phrase: Option<VarId>) -> Result<(), Error> {
        if let Some(phrase) = phrase {
            self.len = extended_len(self.len, self.builder.len_of(phrase))?;
            self.phrases.push(phrase);
        }
        Ok(())
    }

    /// The entry for `code`, in a table that starts at code `first`.
    pub(super) fn look_up<T: Copy>(&self, table: &[T], first: u32, code: u32) -> Result<T, Error> {
        let entry = code.checked_sub(first).and_then(|index| table.get(index as usize));
        entry.copied().ok_or(Error::UndefinedCode { code, decoded: self.len })
    }

    pub(super) fn finish(self) -> Result<Slp, Error> {
        Watch::unheard(|watch| self.into_grammar(watch))
    }

    /// `watch` counts the phrases already.
    pub(super) fn into_grammar(mut self, watch: &mut Watch<'_>) -> Result<Slp, Error> {
        let root = watch.concat(&mut self.builder, &self.phrases, 0)?;
        Ok(watch.finish(self.builder, root, self.alphabet)?)
    }
}

pub(super) fn check_literal(symbol: Symbol, alphabet: &Alphabet) -> Result<(), Error> {
    alphabet.contains(symbol).then_some(()).ok_or(Error::UnknownLiteral(symbol))
}

pub(super) fn extended_len(len: u64, more: u64) -> Result<u64, slp_core::Error> {
    len.checked_add(more).filter(|&len| len <= MAX_LEN).ok_or(slp_core::Error::TooLong)
}

/// Adds `entry` to a table that starts at code 0, and returns its code.
pub(super) fn define<T>(table: &mut Vec<T>, entry: T) -> Result<u32, Error> {
    let code = u32::try_from(table.len()).map_err(|_| slp_core::Error::TooManyTokens)?;
    table.push(entry);
    Ok(code)
}
