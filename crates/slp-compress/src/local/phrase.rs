//! Variables, with hashes that depend on what they spell and never on their ids.

use slp_core::{Builder, Dictionary, Error, Symbol, VarId};

/// Leaves are built from groups of this many symbols, which recur even in random DNA.
const GROUP: usize = 4;
const GROUP_SLOTS: usize = 1 << 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Phrase {
    pub(super) variable: VarId,
    pub(super) len: u64,
    pub(super) hash: u64,
}

/// A hash of two words in order. It is ours, so that grammars are the same on every platform.
#[inline]
pub(super) fn mix(left: u64, right: u64) -> u64 {
    let sum = (left ^ 0x243F_6A88_85A3_08D3).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
    let product = u128::from(sum.wrapping_add(right)) * 0xD1B5_4A32_D192_ED03;
    product as u64 ^ (product >> 64) as u64
}

/// The hash of each symbol: of its spelling for a token, and otherwise of its number.
#[derive(Debug, Default)]
pub(super) struct Fingerprints {
    pub(super) tokens: Vec<u64>,
}

impl Fingerprints {
    /// Hashes the first `count` tokens, where that is still to do.
    pub(super) fn learn(&mut self, dictionary: &Dictionary, count: usize) {
        let new = (self.tokens.len()..count).map(|number| Symbol(number as u32));
        self.tokens.extend(new.map_while(|symbol| {
            // A token that stays rules is known by its length.
            let (token, len) =
                (dictionary.token(symbol).unwrap_or_default(), dictionary.token_len(symbol)?);
            let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &b| word << 8 | u64::from(b));
            Some(token.chunks(8).map(word).fold(len, mix))
        }));
    }

    #[inline]
    pub(super) fn of(&self, symbol: Symbol) -> u64 {
        self.tokens.get(symbol.0 as usize).copied().unwrap_or(symbol.0.into())
    }

    /// Appends 16 bits for each symbol.
    pub(super) fn mark(&self, symbols: &[Symbol], marks: &mut Vec<i16>) {
        if self.tokens.is_empty() {
            marks.extend(symbols.iter().map(|symbol| (symbol.0 ^ symbol.0 >> 16) as i16));
        } else {
            marks.extend(symbols.iter().map(|&symbol| self.of(symbol) as i16));
        }
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.tokens[..])
    }
}

/// A builder of phrases.
#[derive(Debug, Default)]
pub(super) struct Rules {
    pub(super) builder: Builder,
    count: usize,
    parts: Vec<VarId>,
    /// A cache of the phrases of groups, by their symbols.
    groups: Vec<Option<(u128, Phrase)>>,
}

impl Rules {
    pub(super) const CACHE_BYTES: u64 = (GROUP_SLOTS * size_of::<Option<(u128, Phrase)>>()) as u64;

    /// A balanced tree over `symbols`, of which there is at least one.
    pub(super) fn leaf(
        &mut self,
        symbols: &[Symbol],
        fingerprints: &Fingerprints,
    ) -> Result<Phrase, Error> {
        let Self { builder, parts, groups, .. } = self;
        groups.resize(GROUP_SLOTS, None);
        parts.clear();
        let mut hash = 0;
        for group in symbols.chunks(GROUP) {
            let key = group.iter().fold(0, |key, symbol| key << 32 | u128::from(symbol.0));
            let slot = &mut groups[mix((key >> 64) as u64, key as u64) as usize % GROUP_SLOTS];
            let phrase = match *slot {
                Some((known, phrase)) if (known, phrase.len) == (key, group.len() as u64) => phrase,
                _ => {
                    let terminal = |at: usize| builder.terminal(group[at.min(group.len() - 1)]);
                    let mut terminals: [VarId; GROUP] = std::array::from_fn(terminal);
                    let variable = tree(builder, &mut terminals[..group.len()])?;
                    let hash = group.iter().map(|&symbol| fingerprints.of(symbol)).fold(0, mix);
                    slot.insert((key, Phrase { variable, len: group.len() as u64, hash })).1
                }
            };
            parts.push(phrase.variable);
            hash = mix(hash, phrase.hash);
        }
        let variable = tree(builder, parts)?;
        Ok(self.phrase(variable, symbols.len() as u64, hash))
    }

    #[inline]
    pub(super) fn pair(&mut self, left: Phrase, right: Phrase) -> Result<Phrase, Error> {
        let variable = self.builder.pair(left.variable, right.variable)?;
        Ok(self.phrase(variable, left.len + right.len, mix(left.hash, right.hash)))
    }

    #[inline]
    pub(super) fn run(&mut self, base: Phrase, count: u64) -> Result<Phrase, Error> {
        if count == 1 {
            return Ok(base);
        }
        let variable = self.builder.power(base.variable, count)?.expect("a run is not empty");
        Ok(self.phrase(variable, base.len * count, mix(base.hash, count)))
    }

    fn phrase(&mut self, variable: VarId, len: u64, hash: u64) -> Phrase {
        self.count = self.count.max(variable.index() + 1);
        Phrase { variable, len, hash }
    }

    pub(super) fn memory(&self) -> usize {
        // A rule, and its share of an index that is between half full and full.
        const BYTES_A_RULE: usize = 16 + 12;
        self.count * BYTES_A_RULE
    }
}

/// Joins `parts` in rounds. An odd one joins the pair before it, so none is left to hang high up.
fn tree(builder: &mut Builder, mut parts: &mut [VarId]) -> Result<VarId, Error> {
    while parts.len() > 1 {
        let half = parts.len() / 2;
        for index in 0..half {
            parts[index] = builder.pair(parts[2 * index], parts[2 * index + 1])?;
        }
        if let Some(&odd) = parts.get(2 * half) {
            parts[half - 1] = builder.pair(parts[half - 1], odd)?;
        }
        parts = &mut parts[..half];
    }
    Ok(parts[0])
}
