//! LZW. Each phrase, with the first symbol of the next, becomes an entry of the table.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use slp_core::budget::{Footprint, Watch};
use slp_core::{Builder, Error, Symbol, VarId};

/// A variable for each code of `text`.
pub(crate) fn parse(
    text: &[Symbol],
    builder: &mut Builder,
    watch: &mut Watch<'_>,
) -> Result<Vec<VarId>, Error> {
    let Some((&first, rest)) = text.split_first() else { return Ok(Vec::new()) };
    let mut table: FxHashMap<(VarId, Symbol), VarId> = FxHashMap::default();
    let mut phrases = Vec::new();
    let mut matched = builder.terminal(first);
    for stride in rest.chunks(Watch::STRIDE) {
        let most = stride.len();
        builder.make_room(2 * most, table.peak(most) + phrases.peak(most + 1), watch)?;
        for &symbol in stride {
            matched = match table.entry((matched, symbol)) {
                Entry::Occupied(entry) => *entry.get(),
                Entry::Vacant(entry) => {
                    let next = builder.terminal(symbol);
                    entry.insert(builder.pair(matched, next)?);
                    phrases.push(matched);
                    next
                }
            };
        }
    }
    phrases.push(matched);
    Ok(phrases)
}
