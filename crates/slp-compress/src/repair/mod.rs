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

use pairs::{PairId, Pairs, list_bytes};
use rustc_hash::FxHashMap;
use sequence::Sequence;
use slp_core::budget::{Footprint, Watch};
use slp_core::{Builder, Error, Symbol, VarId};

/// The variables that are left of `text` after `max_rounds`, or when no pair occurs twice.
///
/// A text of at most 2^31 symbols keeps positions, letters and the 1.5 N pair ids within 32 bits.
pub(crate) fn parse(
    text: &[Symbol],
    max_rounds: usize,
    builder: &mut Builder,
    watch: &mut Watch<'_>,
) -> Result<Vec<VarId>, Error> {
    let mut state = RePair::new(text, builder, watch)?;
    for _ in 0..max_rounds {
        if state.round(builder, watch)?.is_none() {
            break;
        }
    }
    state.into_variables(builder, watch)
}

struct RePair {
    sequence: Sequence,
    pairs: Pairs,
    /// The variable of each letter.
    variables: Vec<VarId>,
    /// Sorts a round's new pairs. Letter c has two groups: 2c for (c, new) and 2c + 1 for (new, c).
    groups: Vec<Group>,
    /// How many more occurrences may be replaced before the watch needs a new figure.
    allowance: usize,
}

/// The occurrences of one pair, while they are counted and then placed. Empty between uses.
#[derive(Clone, Copy, Default)]
struct Group {
    unplaced: u32,
    pair: Option<PairId>,
}

impl RePair {
    fn new(text: &[Symbol], builder: &mut Builder, watch: &mut Watch<'_>) -> Result<Self, Error> {
        watch.tell(Sequence::CELL_BYTES * text.len() as u64)?;
        let mut sequence = Sequence::with_capacity(text.len());
        let mut variables = Vec::new();
        let mut letters = FxHashMap::default();
        for stride in text.chunks(Watch::STRIDE) {
            let most = stride.len();
            builder.make_room(
                most,
                sequence.bytes() + variables.peak(most) + letters.peak(most),
                watch,
            )?;
            sequence.extend(stride.iter().map(|&symbol| {
                *letters.entry(symbol).or_insert_with(|| {
                    variables.push(builder.terminal(symbol));
                    variables.len() as u32 - 1
                })
            }));
        }
        drop(letters);
        let held = sequence.bytes() + variables.held() + builder.bytes();
        let pairs = first_pairs(text, &mut sequence, &mut watch.beside(held))?;
        let mut state = Self { sequence, pairs, variables, groups: Vec::new(), allowance: 0 };
        state.allow(0, builder, watch)?;
        Ok(state)
    }

    /// Tells what a round of `count` occurrences holds, or several rounds if that is few.
    fn allow(
        &mut self,
        count: usize,
        builder: &mut Builder,
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        const FEW: usize = 256;
        self.allowance = count + FEW;
        let rounds = FEW / 2 + 1;
        let letters = self.variables.len() + rounds;
        // An occurrence has two new neighbours, and a pair that is kept takes two of those.
        let pairs = self.pairs.peak(count.min(2 * letters) + FEW, 2 * self.allowance, 0);
        let groups = self.groups.peak(2 * letters - self.groups.len());
        let rest = self.sequence.bytes() + self.variables.peak(rounds) + list_bytes(1, count);
        builder.make_room(rounds, pairs + groups + rest, watch)
    }

    /// Replaces a most frequent pair and returns its variable, or `None` if no pair repeats.
    fn round(
        &mut self,
        builder: &mut Builder,
        watch: &mut Watch<'_>,
    ) -> Result<Option<VarId>, Error> {
        let Some((pair, mut positions)) = self.pairs.pop(watch)? else { return Ok(None) };
        if positions.len() > self.allowance {
            self.allow(positions.len(), builder, watch)?;
        }
        self.allowance -= positions.len();
        let letter = self.variables.len() as u32;
        let (mut halves, mut kept) = ([0; 2], 0);
        for index in 0..positions.len() {
            watch.step(index)?;
            if let Some(replaced) = self.replace(positions[index], pair, letter) {
                (halves, positions[kept]) = (replaced, positions[index]);
                kept += 1;
            }
        }
        let [left, right] = halves.map(|half| self.variables[half as usize]);
        let variable = builder.pair(left, right)?;
        self.variables.push(variable);
        self.track_new_pairs(&positions[..kept], letter, watch)?;
        Ok(Some(variable))
    }

    /// The variables of the letters that are left.
    fn into_variables(self, builder: &Builder, watch: &mut Watch<'_>) -> Result<Vec<VarId>, Error> {
        let Self { sequence, pairs, variables, groups, .. } = self;
        pairs.discard(watch)?;
        drop(groups);
        let held = sequence.bytes() + variables.held() + builder.bytes();
        let mut left = Vec::new();
        for letters in sequence.letters(Watch::STRIDE) {
            watch.tell(held + left.peak(Watch::STRIDE))?;
            left.extend(letters.map(|letter| variables[letter as usize]));
        }
        Ok(left)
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
    fn track_new_pairs(
        &mut self,
        positions: &[u32],
        letter: u32,
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        self.groups.resize(2 * self.variables.len(), Group::default());
        for (index, &position) in positions.iter().enumerate() {
            watch.step(index)?;
            for (_, group) in self.pairs_around(position, letter).into_iter().flatten() {
                self.groups[group].unplaced += 1;
            }
        }
        for (index, &position) in positions.iter().enumerate() {
            watch.step(index)?;
            for (start, group) in self.pairs_around(position, letter).into_iter().flatten() {
                self.sequence.set_pair(start, self.groups[group].place(start, &mut self.pairs));
            }
        }
        Ok(())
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

/// Tracks the pairs of `text`, whose letters `sequence` holds.
fn first_pairs(
    text: &[Symbol],
    sequence: &mut Sequence,
    watch: &mut Watch<'_>,
) -> Result<Pairs, Error> {
    let mut groups: FxHashMap<(Symbol, Symbol), Group> = FxHashMap::default();
    for start in (0..text.len()).step_by(Watch::STRIDE) {
        let stride = &text[start..text.len().min(start + Watch::STRIDE + 1)];
        watch.tell(groups.peak(stride.len()))?;
        for pair in stride.windows(2) {
            groups.entry((pair[0], pair[1])).or_default().unplaced += 1;
        }
    }
    let (mut repeated, mut occurrences, mut highest) = (0, 0, 0);
    for count in groups.values().map(|group| group.unplaced as usize) {
        watch.tick()?;
        if count >= 2 {
            (repeated, occurrences, highest) =
                (repeated + 1, occurrences + count, highest.max(count));
        }
    }
    let mut pairs = Pairs::default();
    watch.tell(groups.held() + pairs.peak(repeated, occurrences, highest))?;
    for (position, pair) in (0..).zip(text.windows(2)) {
        watch.step(position as usize)?;
        let group = groups.entry((pair[0], pair[1])).or_default();
        sequence.set_pair(position, group.place(position, &mut pairs));
    }
    Ok(pairs)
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
mod tests;
