//! Joins leaves into one tree, a level at a time.
//!
//! A level makes each run of one phrase a power. Then it pairs neighbours whose rank is below that
//! of the pairs on both sides. Shorter pairs rank lower, which keeps siblings of like length, and a
//! hash breaks ties. A pair longer than the level's limit has to wait, so a long run meets its
//! neighbours only when they have grown to match it.

use slp_core::Error;

use super::phrase::{Phrase, Rules, mix};

/// The limit of the first level: about two leaves.
const FIRST_LIMIT: u64 = 64;
/// The rank of neighbours that may not pair.
const NEVER: u64 = u64::MAX;

#[derive(Debug)]
struct Level {
    limit: u64,
    /// The run that is still growing.
    run: Option<(Phrase, u64)>,
    /// The phrase before that run, unless it has been paired.
    last: Option<Phrase>,
    /// The phrase before `last` and the rank of the two, where that is below the rank before.
    candidate: Option<(Phrase, u64)>,
    /// The rank of `last` and the phrase before it.
    rank: u64,
}

impl Level {
    fn new(limit: u64) -> Self {
        Self { limit, run: None, last: None, candidate: None, rank: NEVER }
    }

    fn above(&self) -> Self {
        Self::new(self.limit.saturating_mul(2))
    }

    #[inline]
    fn push(
        &mut self,
        phrase: Phrase,
        count: u64,
        rules: &mut Rules,
        out: &mut Vec<Phrase>,
    ) -> Result<(), Error> {
        match &mut self.run {
            Some((base, total)) if base.variable == phrase.variable => *total += count,
            run => {
                if let Some((base, total)) = run.replace((phrase, count)) {
                    self.pair_up(rules.run(base, total)?, rules, out)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn pair_up(
        &mut self,
        next: Phrase,
        rules: &mut Rules,
        out: &mut Vec<Phrase>,
    ) -> Result<(), Error> {
        let Some(last) = self.last.replace(next) else { return Ok(()) };
        let rank = self.rank_of(last, next);
        let before = std::mem::replace(&mut self.rank, rank);
        match self.candidate.take() {
            Some((first, least)) if least <= rank => {
                out.push(rules.pair(first, last)?);
                self.rank = NEVER;
                return Ok(());
            }
            Some((first, _)) => out.push(first),
            None => {}
        }
        if rank < before {
            self.candidate = Some((last, rank));
        } else {
            out.push(last);
        }
        Ok(())
    }

    #[inline]
    fn rank_of(&self, left: Phrase, right: Phrase) -> u64 {
        let len = left.len.saturating_add(right.len);
        if len > self.limit {
            return NEVER;
        }
        // The length takes the high bits, as many as the limit needs, and a hash the rest.
        let spare = self.limit.leading_zeros().saturating_sub(1);
        len << spare | mix(left.hash, right.hash) & ((1 << spare) - 1)
    }

    fn flush(&mut self, rules: &mut Rules, out: &mut Vec<Phrase>) -> Result<(), Error> {
        if let Some((base, total)) = self.run.take() {
            self.pair_up(rules.run(base, total)?, rules, out)?;
        }
        match (self.candidate.take(), self.last.take()) {
            (Some((first, _)), Some(last)) => out.push(rules.pair(first, last)?),
            (_, last) => out.extend(last),
        }
        Ok(())
    }
}

#[derive(Debug)]
pub(super) struct Levels {
    /// From the lowest. Each holds back at most three phrases.
    levels: Vec<Level>,
    /// What the lowest level has passed on since the others last ran.
    rising: Vec<Phrase>,
    scratch: Vec<Phrase>,
}

impl Default for Levels {
    fn default() -> Self {
        Self { levels: vec![Level::new(FIRST_LIMIT)], rising: Vec::new(), scratch: Vec::new() }
    }
}

impl Levels {
    /// The most that the levels take while their list doubles, with the phrases that they hold
    /// back on the way up. Limits double, so there are few more levels than a length has bits.
    pub(super) const BYTES: u64 = 3 * 128 * (size_of::<Level>() + 6 * size_of::<Phrase>()) as u64;

    /// The most rules that the phrases held back can still take: a power and three pairs a level.
    pub(super) fn rules_held_back(&self) -> usize {
        self.levels.len() * (2 * 64 + 3)
    }

    #[inline]
    pub(super) fn push(
        &mut self,
        leaf: Phrase,
        count: u64,
        rules: &mut Rules,
    ) -> Result<(), Error> {
        self.levels[0].push(leaf, count, rules, &mut self.rising)
    }

    #[inline]
    pub(super) fn ends_with(&self, leaf: Phrase) -> bool {
        self.levels[0].run.is_some_and(|(base, _)| base.variable == leaf.variable)
    }

    /// Takes what has been pushed as far up as it can go before more is known.
    pub(super) fn settle(&mut self, rules: &mut Rules) -> Result<(), Error> {
        let mut height = 1;
        while !self.rising.is_empty() {
            self.lift(height, rules)?;
            height += 1;
        }
        Ok(())
    }

    /// The root, or `None` for the empty string.
    pub(super) fn finish(&mut self, rules: &mut Rules) -> Result<Option<Phrase>, Error> {
        let mut height = 0;
        loop {
            self.levels[height].flush(rules, &mut self.rising)?;
            height += 1;
            if height == self.levels.len() && self.rising.len() <= 1 {
                return Ok(self.rising.pop());
            }
            self.lift(height, rules)?;
        }
    }

    /// Passes the rising phrases through the level at `height`.
    fn lift(&mut self, height: usize, rules: &mut Rules) -> Result<(), Error> {
        if height == self.levels.len() {
            self.levels.push(self.levels[height - 1].above());
        }
        std::mem::swap(&mut self.rising, &mut self.scratch);
        let level = &mut self.levels[height];
        self.scratch.drain(..).try_for_each(|phrase| level.push(phrase, 1, rules, &mut self.rising))
    }
}
