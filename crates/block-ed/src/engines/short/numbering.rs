//! Numbers the symbols of one short pair after another, with nothing to clear in between.

use dist_tables::Letter;
use slp_core::Symbol;

/// A pair starts with this many slots, as a power of two, and keeps at least half of them free.
const FIRST_BITS: u32 = 10;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// It is free unless this is the number of the table's filling.
    filling: u32,
    letter: Letter,
}

#[derive(Default)]
pub(super) struct Numbering {
    slots: Vec<Slot>,
    bits: u32,
    filling: u32,
    /// By letter.
    symbols: Vec<Symbol>,
}

impl Numbering {
    /// Forgets all symbols. It comes before any other call.
    #[inline]
    pub(super) fn start(&mut self) {
        self.symbols.clear();
        self.refill(FIRST_BITS);
    }

    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// The letter of a symbol, which is the next if it has none yet.
    #[inline]
    pub(super) fn letter(&mut self, symbol: Symbol) -> Letter {
        self.find(symbol).unwrap_or_else(|free| {
            let letter = Letter(self.symbols.len() as u32);
            self.slots[free] = Slot { filling: self.filling, letter };
            self.symbols.push(symbol);
            if self.symbols.len() > 1 << (self.bits - 1) {
                self.refill(self.bits + 1);
            }
            letter
        })
    }

    /// The same without giving that letter away, so that it stands for all unknown symbols.
    #[inline]
    pub(super) fn letter_or_next(&self, symbol: Symbol) -> Letter {
        self.find(symbol).unwrap_or(Letter(self.symbols.len() as u32))
    }

    /// Its letter, or else the free slot for it.
    #[inline]
    fn find(&self, symbol: Symbol) -> Result<Letter, usize> {
        let hash = u64::from(symbol.0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut at = (hash >> (64 - self.bits)) as usize;
        while self.slots[at].filling == self.filling {
            if self.symbols[self.slots[at].letter.index()] == symbol {
                return Ok(self.slots[at].letter);
            }
            at = (at + 1) & ((1 << self.bits) - 1);
        }
        Err(at)
    }

    /// Enters the symbols so far in 2 to the power of `bits` free slots.
    fn refill(&mut self, bits: u32) {
        if self.filling == u32::MAX {
            (self.slots, self.filling) = (Vec::new(), 0);
        }
        (self.bits, self.filling) = (bits, self.filling + 1);
        self.slots.resize(self.slots.len().max(1 << bits), Slot::default());
        for (number, &symbol) in (0..).zip(&self.symbols) {
            if let Err(free) = self.find(symbol) {
                self.slots[free] = Slot { filling: self.filling, letter: Letter(number) };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_keep_their_letters_as_it_grows_and_lose_them_at_the_next_pair() {
        // The count of fillings runs out on the way.
        let mut numbering = Numbering { filling: u32::MAX - 2, ..Numbering::default() };
        for (count, stride) in [(5000, 1), (3, 1 << 20), (300, 1 << 20), (0, 1)] {
            numbering.start();
            let symbols = (0..count).map(|number| (Symbol((count - number) * stride), number));
            for (symbol, number) in symbols.clone().chain(symbols) {
                assert_eq!(numbering.letter(symbol), Letter(number));
            }
            assert_eq!(numbering.letter_or_next(Symbol(5000 + 1)), Letter(count));
            assert_eq!(numbering.len(), count as usize);
        }
    }
}
