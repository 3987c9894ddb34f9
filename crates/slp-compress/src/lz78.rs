//! LZ78. A phrase is an earlier phrase and one symbol more, which is a rule as it stands.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use slp_core::budget::{Footprint, Watch};
use slp_core::{Builder, Error, Symbol, VarId};

/// A variable for each phrase of `text`. Only the last may repeat an earlier one.
pub(crate) fn parse(
    text: &[Symbol],
    builder: &mut Builder,
    watch: &mut Watch<'_>,
) -> Result<Vec<VarId>, Error> {
    // The edges of the trie of phrases, whose root is the empty phrase `None`.
    let mut trie: FxHashMap<(Option<VarId>, Symbol), Option<VarId>> = FxHashMap::default();
    let mut phrases = Vec::new();
    let mut matched = None;
    for stride in text.chunks(Watch::STRIDE) {
        let most = stride.len();
        builder.make_room(2 * most, trie.peak(most) + phrases.peak(most + 1), watch)?;
        for &symbol in stride {
            matched = match trie.entry((matched, symbol)) {
                Entry::Occupied(edge) => *edge.get(),
                Entry::Vacant(edge) => {
                    let last = builder.terminal(symbol);
                    phrases.extend(*edge.insert(builder.join(matched, Some(last))?));
                    None
                }
            };
        }
    }
    phrases.extend(matched);
    Ok(phrases)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_phrase_extends_an_earlier_one() {
        let text = b"a ab aba b aa aba".iter().filter(|&&byte| byte != b' ');
        let text: Vec<Symbol> = text.map(|&byte| byte.into()).collect();
        let mut builder = Builder::new();
        let phrases = Watch::unheard(|watch| parse(&text, &mut builder, watch)).unwrap();
        let lengths: Vec<u64> = phrases.iter().map(|&phrase| builder.len_of(phrase)).collect();
        assert_eq!(lengths, [1, 2, 3, 1, 2, 3]);
        assert_eq!(phrases[5], phrases[2]);
    }
}
