//! Rules out parts of a long text at unit costs, whose kernels are many times faster than the others.
//!
//! Count each row that a path leaves out as a deletion. If every edit then loses at least c, a path that loses L
//! has at most L / c edits. So it ends where the pattern occurs within that distance. Unlike seeds, this still
//! proves something where a third of the pattern is edited, or missing from the text.

use std::ops::Range;

use block_ed_kernels::{End, TextLanes};
use dist_tables::Letter;

use super::scoring::Scoring;
use super::sweep::{EndSweeper, Losses, Wanted, plain_sweeper};
use crate::budget::Budget;
use crate::terms::{Both, Error, FreeEnd, Size};

/// Past so many edits for each hundred rows, not counting the second number of rows, a pattern occurs all over DNA.
const MOST_EDITS: Size = Size::new(42, [99, 99, 60]);
const CHANCE_ROWS: Size = Size::new(12, [0; 3]);

/// The text is at least so many times as long as an occurrence, and sweeping it costs so many times as much as sifting.
const LEAST_REACHES: Size = Size::new(4, [0; 3]);
const WORTH_SIFTING: Size = Size::new(2, [0; 3]);

/// So many columns are sifted at a time, or so many times an occurrence's length if that is more.
const PIECE: Size = Size::new(1 << 18, [1, 8, 64]);
const PIECE_REACHES: Size = Size::new(32, [1, 1, 2]);

pub(crate) fn sweeper<'a>(scoring: &'a Scoring, budget: &'a Budget) -> Box<dyn EndSweeper + 'a> {
    let own = plain_sweeper(scoring, budget);
    match &scoring.at_unit_costs {
        Some(unit) => Box::new(Sieve { scoring, budget, own, unit: plain_sweeper(unit, budget) }),
        None => own,
    }
}

impl Scoring {
    /// The most edits on a path that reaches `floor`, if it pays to look for those first among so many `columns`.
    fn edits_to_sift(&self, pattern: &[Letter], columns: usize, floor: i64) -> Option<usize> {
        let (unit, rows) = (self.at_unit_costs.as_ref()?, pattern.len());
        if columns < LEAST_REACHES.get() * rows {
            return None;
        }
        let loss = self.ceiling(pattern) - floor;
        let edits = usize::try_from(loss.checked_div(self.least_loss_of_an_edit(pattern))?).ok()?;
        if edits > rows.saturating_sub(CHANCE_ROWS.get()) * MOST_EDITS.get() / 100 {
            return None;
        }
        // Among chance matches, a path loses about half of a deletion in each row.
        let price = |scoring: &Self, deletions: usize| {
            scoring.kernels().speed().price(rows.min(2 * deletions + 64) as f64, columns as f64)
        };
        let sifting = price(unit, edits).min(TextLanes::price(rows, columns, edits, self.isa));
        let sweeping = price(self, (loss / self.least[0].values[0]) as usize);
        (sweeping >= WORTH_SIFTING.get() as f64 * sifting).then_some(edits)
    }
}

struct Sieve<'a> {
    scoring: &'a Scoring,
    budget: &'a Budget,
    own: Box<dyn EndSweeper + 'a>,
    unit: Box<dyn EndSweeper + 'a>,
}

impl Sieve<'_> {
    /// Parts of the text that lie apart, and hold each occurrence within so many `edits`.
    fn windows(
        &mut self,
        [pattern, text]: [&[Letter]; 2],
        edits: usize,
    ) -> Result<Vec<Range<usize>>, Error> {
        let (reach, mut windows) = (pattern.len() + edits, Vec::<Range<usize>>::new());
        let piece = PIECE.get().max(PIECE_REACHES.get() * reach);
        // Ends are told apart only by the stretch of this many columns that they lie in.
        let grain = reach.div_ceil(8);
        let held = self.budget.open("sifting the text");
        for start in (0..text.len()).step_by(piece) {
            let part = start.saturating_sub(reach)..text.len().min(start + piece);
            held.set((part.len() / grain + 3 * size_of_val(&*windows)) as u128)?;
            let mut has_end = vec![false; part.len() / grain + 1];
            let ends = [FreeEnd::Edges([false, true]); 2];
            let wanted = Wanted::all([pattern, &text[part.clone()]], ends, -(edits as i64));
            self.unit.sweep(wanted, &mut |end| has_end[end.vertex[1] / grain] = true)?;
            for (first, _) in (part.start..).step_by(grain).zip(has_end).filter(|own| own.1) {
                let mut own = first.saturating_sub(reach)..text.len().min(first + grain);
                while let Some(last) = windows.pop_if(|last| own.start <= last.end) {
                    own = own.start.min(last.start)..own.end.max(last.end);
                }
                windows.push(own);
            }
        }
        Ok(windows)
    }
}

impl EndSweeper for Sieve<'_> {
    fn sweep(
        &mut self,
        mut wanted: Wanted<'_>,
        visit: &mut dyn FnMut(End),
    ) -> Result<Losses, Error> {
        let Wanted { strings: strings @ [pattern, text], ends, painter, .. } = wanted;
        let may_cut = ends.iter().all(|end| end.frees(1));
        let edits = may_cut.then(|| self.scoring.edits_to_sift(pattern, text.len(), wanted.floor));
        let Some(edits) = edits.flatten() else { return self.own.sweep(wanted, visit) };
        let mut losses = None;
        for window in self.windows(strings, edits)? {
            let (is_cut, mut best) = ([window.start > 0, window.end < text.len()], None);
            let moved = painter.map(|paint| {
                move |[rows, columns]: [Range<usize>; 2]| {
                    paint([rows, window.start + columns.start..window.start + columns.end])
                }
            });
            let within = Wanted {
                strings: [pattern, &text[window.clone()]],
                ends: [0, 1]
                    .both(|side| if is_cut[side] { ends[side].at_cut(1) } else { ends[side] }),
                painter: moved.as_ref().map(|paint| paint as _),
                ..wanted
            };
            let own = self.own.sweep(within, &mut |End { vertex: [row, column], score }| {
                best = best.max(Some(score));
                visit(End { vertex: [row, window.start + column], score });
            })?;
            if let Some(best) = best {
                // Each window's losses hold only for its own paths.
                let is_alone = losses.is_none() || wanted.is_best && best > wanted.floor;
                losses = Some(if is_alone { own } else { Losses::new() });
                wanted.floor = if wanted.is_best { best } else { wanted.floor };
            }
        }
        Ok(losses.unwrap_or_default())
    }
}
