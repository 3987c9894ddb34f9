//! RePair (Larsson and Moffat): replace the most frequent pair of neighbours by a new letter, until
//! no pair occurs twice. Overlapping occurrences all count, and are replaced from the left.
//!
//! Letters become neighbours only in the round that makes the newer of them. So all occurrences of
//! a pair are known at once, and fit one array that never grows. Each cell of the sequence names
//! the pair that starts there, which shows whether an entry of that array is still good. A pair
//! that is born with one occurrence can never get another, and is not stored at all.
//!
//! A replacement shortens the sequence and makes at most two new occurrences, so the total work is
//! linear. Only the input's own pairs are hashed.

mod pairs;
mod sequence;

use pairs::{PairId, Pairs};
use rustc_hash::FxHashMap;
use sequence::Sequence;
use slp_core::{Builder, Symbol, VarId};

use crate::Error;

/// The variables that are left of `text` after `max_rounds`, or when no pair occurs twice.
///
/// A text of at most 2^31 symbols keeps positions, letters and the 1.5 N pair ids within 32 bits.
pub(crate) fn parse(
    text: &[Symbol],
    max_rounds: usize,
    builder: &mut Builder,
) -> Result<Vec<VarId>, Error> {
    let mut state = RePair::new(text, builder);
    for _ in 0..max_rounds {
        if state.round(builder)?.is_none() {
            break;
        }
    }
    Ok(state.sequence.letters().map(|letter| state.variables[letter as usize]).collect())
}

struct RePair {
    sequence: Sequence,
    pairs: Pairs,
    /// The variable of each letter.
    variables: Vec<VarId>,
    /// Sorts a round's new pairs. Letter c has two groups: 2c for (c, new) and 2c + 1 for (new, c).
    groups: Vec<Group>,
}

/// The occurrences of one pair, while they are counted and then placed. Empty between uses.
#[derive(Clone, Copy, Default)]
struct Group {
    unplaced: u32,
    pair: Option<PairId>,
}

impl RePair {
    fn new(text: &[Symbol], builder: &mut Builder) -> Self {
        let mut variables = Vec::new();
        let mut letters = FxHashMap::default();
        let mut sequence = Sequence::new(text.iter().map(|&symbol| {
            *letters.entry(symbol).or_insert_with(|| {
                variables.push(builder.terminal(symbol));
                variables.len() as u32 - 1
            })
        }));

        let mut pairs = Pairs::default();
        let mut groups: FxHashMap<(Symbol, Symbol), Group> = FxHashMap::default();
        for pair in text.windows(2) {
            groups.entry((pair[0], pair[1])).or_default().unplaced += 1;
        }
        for (position, pair) in (0..).zip(text.windows(2)) {
            let group = groups.entry((pair[0], pair[1])).or_default();
            sequence.set_pair(position, group.place(position, &mut pairs));
        }
        Self { sequence, pairs, variables, groups: Vec::new() }
    }

    /// Replaces a most frequent pair and returns its variable, or `None` if no pair repeats.
    fn round(&mut self, builder: &mut Builder) -> Result<Option<VarId>, Error> {
        let Some((pair, positions)) = self.pairs.pop() else { return Ok(None) };
        let letter = self.variables.len() as u32;
        let mut positions = positions.into_vec();
        let mut halves = [0; 2];
        positions.retain(|&position| {
            self.replace(position, pair, letter).map(|replaced| halves = replaced).is_some()
        });
        let [left, right] = halves.map(|half| self.variables[half as usize]);
        let variable = builder.pair(left, right)?;
        self.variables.push(variable);
        self.track_new_pairs(&positions, letter);
        Ok(Some(variable))
    }

    /// Writes `letter` over `pair` if that is still at `first`, and returns its two letters.
    fn replace(&mut self, first: u32, pair: PairId, letter: u32) -> Option<[u32; 2]> {
        if self.sequence.pair(first) != Some(pair) {
            return None;
        }
        let second = self.sequence.next(first)?;
        for neighbour in self.sequence.previous(first).into_iter().chain([second]) {
            if let Some(broken) = self.sequence.pair(neighbour) {
                self.pairs.lose_occurrence(broken);
                self.sequence.set_pair(neighbour, None);
            }
        }
        let halves = [first, second].map(|position| self.sequence.letter(position));
        self.sequence.merge(first, second, letter);
        Some(halves)
    }

    /// Tracks the pairs around `positions`, which are all those of the new `letter`.
    fn track_new_pairs(&mut self, positions: &[u32], letter: u32) {
        self.groups.resize(2 * self.variables.len(), Group::default());
        for &position in positions {
            for (_, group) in self.pairs_around(position, letter).into_iter().flatten() {
                self.groups[group].unplaced += 1;
            }
        }
        for &position in positions {
            for (start, group) in self.pairs_around(position, letter).into_iter().flatten() {
                self.sequence.set_pair(start, self.groups[group].place(start, &mut self.pairs));
            }
        }
    }

    /// The start and group of the pairs that end and start at `position`.
    #[inline]
    fn pairs_around(&self, position: u32, letter: u32) -> [Option<(u32, usize)>; 2] {
        let group = |neighbour| 2 * self.sequence.letter(neighbour) as usize;
        // Two new letters side by side are one pair, which the left one reports.
        let before =
            self.sequence.previous(position).filter(|&at| self.sequence.letter(at) != letter);
        let after = self.sequence.next(position);
        [before.map(|at| (at, group(at))), after.map(|at| (position, group(at) + 1))]
    }
}

impl Group {
    /// Places the next occurrence, and returns its pair unless it is the only one.
    #[inline]
    fn place(&mut self, position: u32, pairs: &mut Pairs) -> Option<PairId> {
        let pair = self.pair.or_else(|| (self.unplaced >= 2).then(|| pairs.add(self.unplaced)));
        self.unplaced -= 1;
        self.pair = pair.filter(|_| self.unplaced > 0);
        pair.inspect(|&pair| pairs.place(pair, self.unplaced, position))
    }
}

#[cfg(test)]
mod tests {
    use slp_core::Rule;

    use super::*;

    fn replace_from_the_left(text: &[VarId], pair: [VarId; 2], variable: VarId) -> Vec<VarId> {
        let mut rewritten = Vec::new();
        for &next in text {
            rewritten.push(next);
            if rewritten.ends_with(&pair) {
                rewritten.truncate(rewritten.len() - 2);
                rewritten.push(variable);
            }
        }
        rewritten
    }

    #[test]
    fn every_round_agrees_with_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..400 {
            let (letters, longest_run) = (rng.u32(1..6), rng.usize(1..6));
            let mut text = Vec::new();
            for _ in 0..rng.usize(0..60) {
                text.extend(vec![Symbol(rng.u32(0..letters)); rng.usize(1..=longest_run)]);
            }
            let mut builder = Builder::new();
            let mut state = RePair::new(&text, &mut builder);
            let mut naive: Vec<VarId> = text.iter().map(|&s| builder.terminal(s)).collect();
            loop {
                let count = |pair: &[VarId]| naive.windows(2).filter(|&w| w == pair).count();
                let highest = naive.windows(2).map(count).max().unwrap_or(0);
                let Some(variable) = state.round(&mut builder).unwrap() else {
                    assert!(highest < 2, "stopped early on {text:?}");
                    break;
                };
                let Rule::Pair(left, right) = builder.rule(variable) else { panic!("not a pair") };
                assert!(highest >= 2);
                assert_eq!(count(&[left, right]), highest, "on {text:?}");
                naive = replace_from_the_left(&naive, [left, right], variable);
                let letters = state.sequence.letters();
                assert!(letters.map(|l| state.variables[l as usize]).eq(naive.iter().copied()));
            }
        }
    }
}
