//! The search for costs under which a hit has a limited reach, so that any part of a text can be
//! scanned by itself, given that much context.

use std::ops::Range;

use dist_tables::Letter;

use super::columns::Columns;
use super::haystack::Haystack;
use super::query::{Emit, Found, Halt};
use super::scanner::{End, Goal, ScanCosts, Scanner};
use super::seams::Seams;
use crate::budget::{Held, Pool, each_in_parallel};
use crate::terms::Error;

/// A piece has at least this many symbols, and this many times its context if memory allows.
const SHORTEST_PIECE: u64 = 1 << 16;
const CONTEXTS: u64 = 64;

/// The most bytes that a symbol of a piece takes: its letter, a hit in a growing list, and a count of N.
const BYTES_PER_SYMBOL: u64 = 48;

/// The search for the best hits keeps this many of their ends, and finds the others again.
const ENDS_KEPT: usize = 1 << 14;

/// A part of the work, in the order of the output.
struct TextPiece {
    text: usize,
    /// The symbols that its hits end with.
    own: Range<u64>,
    /// No hit starts before this.
    earliest: u64,
    state: State,
}

enum State {
    Unseen,
    Ends(Vec<(u64, i64)>),
    /// A whole text, searched by its rules.
    Rules(Box<Seams>),
}

pub(super) struct Windows<'a> {
    plan: &'a ScanCosts<'a>,
    haystack: &'a Haystack<'a>,
    scanners: Pool<'a, Scanner<'a>>,
    /// The pieces that are scanned at a time.
    held: Held,
}

impl<'a> Windows<'a> {
    pub(super) fn new(plan: &'a ScanCosts<'a>, haystack: &'a Haystack<'a>) -> Self {
        Self {
            plan,
            haystack,
            scanners: Pool::new(|| plan.scanner(haystack.budget)),
            held: haystack.budget.open("a window of the text"),
        }
    }

    /// Emits the hits within `bound`, or else the best ones.
    pub(super) fn run(&self, bound: Option<i64>, emit: &mut Emit<'_, i64>) -> Result<(), Halt> {
        let (heaviest, is_prefix) = (self.plan.model.heaviest, self.haystack.is_prefix);
        let goal = |bound: i64| Goal { bound, is_best: false, is_prefix };
        match bound {
            // Only a prefix can be heavier than the empty occurrence, and then it has no limit.
            Some(bound) if is_prefix && bound > heaviest => {
                Columns::new(self.plan.model, self.haystack).run(Some(bound), emit)
            }
            Some(bound) => {
                let goal = goal(bound.min(heaviest));
                self.list(self.pieces("list hits", goal)?, goal, emit)
            }
            None => {
                let bounds = if is_prefix { vec![heaviest] } else { self.plan.bounds_to_try() };
                for bound in bounds {
                    if let Some((within, pieces)) =
                        self.best(Goal { is_best: true, ..goal(bound) })?
                        && within <= bound
                    {
                        self.haystack.budget.phase("list hits", 0);
                        return self.list(pieces.into_iter().map(Ok), goal(within), emit);
                    }
                }
                if self.plan.model.beats_empty {
                    return Ok(());
                }
                self.list(self.pieces("list hits", goal(heaviest))?, goal(heaviest), emit)
            }
        }
    }

    /// Cuts the texts, as they are reached, and starts a phase over them.
    fn pieces(
        &self,
        phase: &'static str,
        goal: Goal,
    ) -> Result<impl Iterator<Item = Result<TextPiece, Error>>, Error> {
        let Haystack { texts, parts, budget, .. } = self.haystack;
        let lengths = || parts.iter().map(|part| part.1.end - part.1.start);
        budget.phase(phase, lengths().fold(0, u64::saturating_add));
        let reach = self.plan.reach(goal.bound);
        let threads = rayon::current_num_threads() as u64;
        let room = self.held.most() / (8 * BYTES_PER_SYMBOL * threads);
        let room = room.min(self.plan.longest_slice().saturating_sub(reach));
        let step = (CONTEXTS * reach).max(SHORTEST_PIECE).min(room).max(reach);
        // A batch has about two pieces for each thread, and is smaller where they would not fit.
        let longest = lengths().max().unwrap_or(0).saturating_add(reach);
        let piece = u128::from((step + reach).min(longest)) * u128::from(BYTES_PER_SYMBOL);
        let batch = (piece * u128::from(2 * threads + 1)).min((self.held.most() / 2).into());
        self.held.set(piece.max(batch))?;
        Ok(parts.iter().flat_map(move |&(number, Range { start, end })| {
            let (text, len) = (&texts[number], end - start);
            let by_rules = !goal.is_prefix
                && len == text.len()
                && self.haystack.goes_by_rules(text, reach / 2 + 8);
            let len = if goal.is_prefix { len.min(reach) } else { len };
            let step = if by_rules { len } else { step };
            (0..len.div_ceil(step).max(1)).map(move |at| {
                let state = if by_rules {
                    let slp = self.haystack.grammar(text)?;
                    State::Rules(Box::new(Seams::new(slp, reach, goal, &self.scanners, budget)?))
                } else {
                    State::Unseen
                };
                let own = start + at * step..start + len.min((at + 1) * step);
                Ok(TextPiece { text: number, own, earliest: start, state })
            })
        }))
    }

    /// The heaviest weight that ties with the best hit's, and the pieces that have one within it. The empty occurrence is
    /// left out.
    fn best(&self, mut goal: Goal) -> Result<Option<(i64, Vec<TextPiece>)>, Error> {
        let (model, mut best, mut kept) = (self.plan.model, Vec::new(), 0);
        let mut within = model.heaviest - 1;
        goal.bound = goal.bound.min(within);
        if goal.bound < 0 {
            return Ok(None);
        }
        let mut pieces = self.pieces("find the best", goal)?;
        while let Some(batch) = self.next_batch(&mut pieces, goal)? {
            for mut piece in batch {
                let (least, count) = match &piece.state {
                    State::Ends(ends) => (ends.first().map_or(i64::MAX, |end| end.1), ends.len()),
                    State::Rules(seams) => (seams.least(), 0),
                    State::Unseen => unreachable!("a batch has been scanned"),
                };
                if least > goal.bound {
                    continue;
                } else if model.tolerated(least) < within {
                    (within, kept) = (model.tolerated(least), 0);
                    goal.bound = goal.bound.min(within);
                    best.retain(|&(own, _)| own <= within);
                }
                kept += count;
                // The scan has dropped the ends that tie only within the tolerance of `f64`.
                if count > 0 && (kept > ENDS_KEPT || model.tolerated(least) > least) {
                    piece.state = State::Unseen;
                }
                best.push((least, piece));
            }
        }
        Ok((!best.is_empty()).then(|| (within, best.into_iter().map(|own| own.1).collect())))
    }

    /// Takes enough pieces to keep the threads busy, and scans them.
    fn next_batch(
        &self,
        pieces: &mut impl Iterator<Item = Result<TextPiece, Error>>,
        goal: Goal,
    ) -> Result<Option<Vec<TextPiece>>, Error> {
        let enough = SHORTEST_PIECE.min(self.held.most() / (16 * BYTES_PER_SYMBOL));
        let (mut batch, mut symbols) = (Vec::new(), 0);
        while symbols <= 2 * enough * rayon::current_num_threads() as u64
            && let Some(piece) = pieces.next().transpose()?
        {
            symbols += (piece.own.end - piece.own.start + 16).min(enough) + 1;
            batch.push(piece);
        }
        let scan = |letters: &mut Vec<Letter>, piece: &mut TextPiece| {
            if let State::Unseen = piece.state {
                let from =
                    piece.own.start.saturating_sub(self.plan.reach(goal.bound)).max(piece.earliest);
                letters.clear();
                let text = &self.haystack.texts[piece.text];
                self.haystack.append(text, from..piece.own.end, letters);
                let context = (piece.own.start - from) as usize;
                let ends = self.scanners.take().ends(letters, context, goal)?.into_iter();
                piece.state = State::Ends(ends.map(|(end, w)| (from + end as u64, w)).collect());
            }
            self.haystack.budget.advance(piece.own.end - piece.own.start)
        };
        match &mut batch[..] {
            [] => return Ok(None),
            [only] => scan(&mut Vec::new(), only)?,
            several => each_in_parallel(several.iter_mut(), |piece| scan(&mut Vec::new(), piece))?,
        }
        Ok(Some(batch))
    }

    fn list(
        &self,
        mut pieces: impl Iterator<Item = Result<TextPiece, Error>>,
        goal: Goal,
        emit: &mut Emit<'_, i64>,
    ) -> Result<(), Halt> {
        while let Some(batch) = self.next_batch(&mut pieces, goal)? {
            for TextPiece { text, own, state, .. } in batch {
                if own.start == 0 && goal.bound == self.plan.model.heaviest {
                    emit(text, Found { weight: goal.bound, start: 0, end: 0 })?;
                }
                let mut emit = |found: Found<i64>| emit(text, found);
                match state {
                    State::Ends(ends) => self.list_ends(text, &ends, goal, &mut emit)?,
                    State::Rules(seams) => {
                        let scanner = &mut self.scanners.take();
                        seams.list(goal, scanner, self.haystack.budget, &mut emit)?;
                    }
                    State::Unseen => unreachable!("a batch has been scanned"),
                }
            }
        }
        Ok(())
    }

    /// Finds the starts for a few neighbours at a time, so that the first hit comes early.
    fn list_ends(
        &self,
        text: usize,
        mut ends: &[(u64, i64)],
        goal: Goal,
        emit: &mut dyn FnMut(Found<i64>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        if goal.is_prefix {
            return ends
                .iter()
                .try_for_each(|&(end, weight)| emit(Found { weight, start: 0, end }));
        }
        let (reach, mut letters) = (self.plan.reach(goal.bound), Vec::new());
        while let Some(&(first, _)) = ends.first() {
            let is_near =
                |two: &&[(u64, i64)]| two[1].0 - two[0].0 <= reach && two[1].0 - first <= 8 * reach;
            let near;
            (near, ends) = ends.split_at(1 + ends.windows(2).take_while(is_near).count());
            let from = first.saturating_sub(reach);
            letters.clear();
            let part = from..near[near.len() - 1].0;
            self.haystack.append(&self.haystack.texts[text], part, &mut letters);
            let near: Vec<End> = near.iter().map(|&(end, w)| ((end - from) as usize, w)).collect();
            for found in self.scanners.take().starts(&letters, &near)? {
                emit(found.moved(from))?;
            }
        }
        Ok(())
    }
}
