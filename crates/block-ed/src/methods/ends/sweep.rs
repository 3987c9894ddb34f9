//! Stripes of rows, over the parts of the grid from which a path can still reach a floor.
//!
//! ```text
//!   ################################      With a free start the whole first row is live. Chance matches soon
//!   ..###.......#####..........##...      fall behind (Ukkonen, 1985), and only a band around each good
//!   ..............#####.............      occurrence goes on.
//! ```
//!
//! A vertex is dead if its peak, plus the most that the rest can gain by a potential, is below the floor. A stripe's
//! left side, and its top past a front, stand for gaps from a dead vertex. Those may forgive openings, which the
//! potentials never count, so no such path reaches the floor either.

use std::ops::Range;

use block_ed_kernels::{
    AffineDifferences, AnyKernel, End, LocalKernel, LocalTerms, Step, TextLanes, fill_tiles,
    with_step,
};
use dist_tables::Letter;

use super::scoring::{Scoring, Sums};
use crate::budget::{Budget, Held};
use crate::terms::{Both, Error, FreeEnd, Size};

/// A floor that every path reaches.
pub(crate) const NO_FLOOR: i64 = -(1 << 60);

/// Fronts and sides are judged in stretches of this many steps.
const GRAIN: Size = Size::new(32, [1, 2, 4]);

/// The most rows in a kernel's stripe. Only audits have a limit.
const TALLEST: Size = Size::new(usize::MAX, [1, 4, 8]);

/// The first widening of a stripe adds this many columns, and this share of its width. Each further one doubles.
const WIDENING: Size = Size::new(128, [1, 1, 4]);
const WIDENING_SHARE: usize = 64;

/// A tile has this many columns. Threads share a stripe that has at least so many tiles.
const TILE: Size = Size::new(4096, [2, 5, 16]);
const SHARED_TILES: usize = 4;

/// A limit on the loss allows this many openings: two that a gap from a dead vertex
/// forgives, and one for a gap that is open at the vertex.
const OPENINGS_OF_DOUBT: i64 = 3;

/// Rows in rising order, each with a loss.
pub(crate) type Losses = Vec<(usize, i64)>;

/// The ends that a sweep looks for.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'w> {
    pub(crate) strings: [&'w [Letter]; 2],
    /// Where a path may start, and where it may end.
    pub(crate) ends: [FreeEnd; 2],
    /// No lower score matters. It is above 0 where a path may end anywhere.
    pub(crate) floor: i64,
    /// Whether each end makes those with a lower score needless.
    pub(crate) is_best: bool,
    /// The most that a path which matters has lost by each of some rows.
    pub(crate) limits: &'w [(usize, i64)],
    /// Hears of the blocks that are filled.
    pub(crate) painter: Option<&'w dyn Fn([Range<usize>; 2])>,
}

impl<'w> Wanted<'w> {
    /// All ends that reach the floor.
    pub(crate) fn all(strings: [&'w [Letter]; 2], ends: [FreeEnd; 2], floor: i64) -> Self {
        Self { strings, ends, floor, is_best: false, limits: &[], painter: None }
    }
}

pub(crate) trait EndSweeper: Send {
    /// Tells `visit` the ends that reach the floor, in no order. A column may come several times, and with `is_best`
    /// so may ends that are not the best. Where a path may end anywhere, it is sure to tell only the first of each
    /// column's best vertices. The pattern is not empty.
    ///
    /// Returns the least that a path which reaches the floor has lost by some rows.
    fn sweep(&mut self, wanted: Wanted<'_>, visit: &mut dyn FnMut(End)) -> Result<Losses, Error>;
}

pub(super) fn plain_sweeper<'a>(
    scoring: &'a Scoring,
    budget: &'a Budget,
) -> Box<dyn EndSweeper + 'a> {
    let held = budget.open("a row of the band");
    with_step!(scoring.gains, |S| Box::new(Sweeper::<S> {
        scoring,
        budget,
        parts: Vec::new(),
        held
    }))
}

/// A vertex of a row or of a column: its place, its peak, and the sums of the letters before it.
#[derive(Clone, Copy, Default)]
struct Mark {
    at: usize,
    peak: i64,
    sums: Sums,
}

/// A live part of a row. Fronts do not depend on one another, and may overlap.
struct Front<S> {
    first: Mark,
    steps: Vec<S>,
}

/// As many rows as one kernel takes.
struct Part<'a, S> {
    plain: Option<AnyKernel<'a, S>>,
    local: Option<Box<dyn LocalKernel<S> + 'a>>,
    /// They are there if the local kernel runs.
    terms: Option<LocalTerms>,
    rows: Range<usize>,
    side: Vec<S>,
}

struct Sweeper<'a, S> {
    scoring: &'a Scoring,
    budget: &'a Budget,
    parts: Vec<Part<'a, S>>,
    held: Held,
}

/// What one sweep knows of the paths that matter.
struct Pruning<'w> {
    scoring: &'w Scoring,
    wanted: Wanted<'w>,
    /// What each potential allows the whole grid to score.
    ceilings: [i64; 2],
}

impl Pruning<'_> {
    fn after<S: Step>(&self, axis: usize, mark: Mark, steps: &[S]) -> Mark {
        let letters = &self.wanted.strings[axis][mark.at..mark.at + steps.len()];
        let sums = mark.sums + self.scoring.sum(axis, letters);
        Mark { at: mark.at + steps.len(), peak: mark.peak + S::total(steps) as i64, sums }
    }

    /// By each potential, the most that a path can score through a vertex between two marks along `axis`. `across` has
    /// the sums of the other string. The peak cannot have risen faster than by the largest step.
    fn most(&self, axis: usize, across: Sums, [first, last]: [Mark; 2]) -> [i64; 2] {
        let steps = (last.peak - first.peak) / self.scoring.gains.largest().max(1) as i64;
        [0, 1].both(|k| {
            let passed = across.values[k]
                + first.sums.values[k]
                + steps * self.scoring.least[axis].values[k];
            last.peak - passed + self.ceilings[k]
        })
    }

    /// The least score by the first potential that a live vertex has on `row`, or above it.
    fn floor_at(&self, row: usize) -> i64 {
        let Wanted { limits, floor, .. } = self.wanted;
        let doubt = OPENINGS_OF_DOUBT * self.scoring.opening();
        let limit = limits.get(limits.partition_point(|own| own.0 < row));
        limit.map_or(floor, |&(_, loss)| floor.max(self.ceilings[0] - loss - doubt))
    }

    /// The steps past these letters along a free edge.
    fn free_steps<S: Step>(&self, axis: usize, letters: Range<usize>) -> impl Iterator<Item = S> {
        let opening = self.scoring.opening();
        self.wanted.strings[axis][letters].iter().map(move |&letter| {
            let rise = self.scoring.of(axis, letter).spare;
            S::pack(
                AffineDifferences { rise, before: opening, after: opening, gap: opening },
                opening,
            )
        })
    }

    /// Appends steps for these letters: free ones, or those of a gap.
    fn extend<S: Step>(
        &self,
        axis: usize,
        letters: Range<usize>,
        is_free: bool,
        steps: &mut Vec<S>,
    ) {
        match is_free {
            true => steps.extend(self.free_steps::<S>(axis, letters)),
            false => steps.resize(steps.len() + letters.len(), S::default()),
        }
    }

    fn offer(&mut self, end: End, visit: &mut dyn FnMut(End)) {
        if end.score >= self.wanted.floor {
            self.wanted.floor = if self.wanted.is_best { end.score } else { self.wanted.floor };
            visit(end);
        }
    }

    /// Offers each vertex after `first` along a side. `across` is the mark of the other axis.
    fn offer_side<S: Step>(
        &mut self,
        axis: usize,
        [first, across]: [Mark; 2],
        steps: &[S],
        visit: &mut dyn FnMut(End),
    ) {
        let opening = self.scoring.opening();
        let mut peak = first.peak - first.sums.spare - across.sums.spare;
        for (at, step) in (first.at..).zip(steps) {
            let AffineDifferences { rise, after, .. } = step.unpack(opening);
            peak += rise - self.scoring.of(axis, self.wanted.strings[axis][at]).spare;
            let vertex = if axis == 0 { [at + 1, across.at] } else { [across.at, at + 1] };
            self.offer(End { vertex, score: peak + after - opening }, visit);
        }
    }

    /// Appends the live parts of a front on `row` to `live`, and returns the most that they allow by the first potential.
    fn split<S: Step>(
        &self,
        row: Mark,
        Front { first, mut steps }: Front<S>,
        live: &mut Vec<Front<S>>,
    ) -> i64 {
        let (floors, mut best) = ([self.floor_at(row.at), self.wanted.floor], NO_FLOOR);
        // Parts that are further apart than a path has gaps never fill the same live cell.
        let gaps = self.scoring.most_gaps(self.ceilings[0] - floors[1]);
        let apart = gaps.map_or(usize::MAX, |gaps| gaps.saturating_add(4 * WIDENING.get()));
        let (mut parts, mut mark) = (Vec::<(Mark, usize)>::new(), first);
        for grain in steps.chunks(GRAIN.get()) {
            let next = self.after(1, mark, grain);
            let most = self.most(1, row.sums, [mark, next]);
            if most[0] >= floors[0] && most[1] >= floors[1] {
                best = best.max(most[0]);
                match parts.last_mut() {
                    Some((_, end)) if mark.at - *end <= apart => *end = next.at,
                    _ => parts.push((mark, next.at)),
                }
            }
            mark = next;
        }
        if let [(start, end)] = parts[..]
            && 2 * (end - start.at) > steps.len()
        {
            steps.truncate(end - first.at);
            steps.drain(..start.at - first.at);
            live.push(Front { first: start, steps });
        } else {
            let part = |(start, end): (Mark, usize)| Front {
                first: start,
                steps: steps[start.at - first.at..end - first.at].to_vec(),
            };
            live.extend(parts.into_iter().map(part));
        }
        best
    }
}

impl<S: Step> EndSweeper for Sweeper<'_, S> {
    fn sweep(&mut self, wanted: Wanted<'_>, visit: &mut dyn FnMut(End)) -> Result<Losses, Error> {
        let (scoring, Wanted { strings, ends: [start, end], .. }) = (self.scoring, wanted);
        let (lengths, wholes) =
            (strings.both(<[Letter]>::len), [0, 1].both(|axis| scoring.sum(axis, strings[axis])));
        let all = wholes[0] + wholes[1];
        let mut pruning =
            Pruning { scoring, wanted, ceilings: all.values.both(|value| value - all.spare) };
        let ceiling = pruning.ceilings[0];
        if wanted.floor > ceiling || self.by_lanes(wanted, visit)? {
            return Ok(Losses::new());
        }
        // The first row and the first column are free, or are one gap each.
        let along = |axis: usize| match start.frees(axis) || lengths[axis] == 0 {
            true => 0,
            false => -wholes[axis].spare - scoring.opening(),
        };
        for axis in (0..2).filter(|&axis| {
            end != FreeEnd::Anywhere && (end.frees(1 - axis) || lengths[1 - axis] == 0)
        }) {
            let vertex = [0, 1].both(|own| if own == axis { lengths[own] } else { 0 });
            pruning.offer(End { vertex, score: along(axis) }, visit);
        }
        if lengths[1] == 0 {
            return Ok(Losses::new());
        }

        let (mut row, mut losses, mut cells) = (Mark::default(), Losses::new(), 0);
        let mut fronts = vec![Front { first: Mark::default(), steps: Vec::new() }];
        if start.frees(1) {
            self.held.set((2 * lengths[1] * size_of::<S>()) as u128)?;
            let steps = pruning.free_steps::<S>(1, 0..lengths[1]).collect();
            fronts.clear();
            pruning.split(row, Front { first: Mark::default(), steps }, &mut fronts);
        }
        while row.at < lengths[0] && !fronts.is_empty() {
            let widest = fronts.iter().map(|front| front.steps.len()).max().unwrap_or(0);
            let (bottom, count) = self.load(&pruning, row, widest)?;
            let (mut best, mut width) =
                (NO_FLOOR, fronts.iter().map(|front| front.steps.len()).sum());
            for mut front in std::mem::take(&mut fronts) {
                self.cross(&mut pruning, (row, count), &mut front, &mut width, visit)?;
                cells += (bottom.at - row.at) as u64 * front.steps.len() as u64;
                if let Some(paint) = wanted.painter {
                    paint([row.at..bottom.at, front.first.at..front.first.at + front.steps.len()]);
                }
                best = best.max(pruning.split(bottom, front, &mut fronts));
            }
            self.budget.advance(0)?;
            row = bottom;
            losses.push((row.at, ceiling - best));
        }
        for Front { first, steps } in fronts.iter().filter(|_| end != FreeEnd::Anywhere) {
            let skipped =
                if end.frees(1) { 0 } else { (lengths[1] - 1 - first.at).min(steps.len()) };
            pruning.offer_side(
                1,
                [pruning.after(1, *first, &steps[..skipped]), row],
                &steps[skipped..],
                visit,
            );
        }
        self.budget.add("cells", cells);
        self.held.set(0)?;
        Ok(losses)
    }
}

impl<S: Step> Sweeper<'_, S> {
    /// Searches with a part of the text in each lane, if that is faster, and says whether it did. It is where few
    /// rows are live, since a stripe takes as long as one of 512.
    fn by_lanes(&self, wanted: Wanted<'_>, visit: &mut dyn FnMut(End)) -> Result<bool, Error> {
        let (scoring, [pattern, text]) = (self.scoring, wanted.strings);
        let rows = pattern.len();
        // The gain of a path with no edit, less what its columns spare, is the number of rows.
        let exact = rows as i64 - scoring.sum(0, pattern).spare;
        let edits = (exact - wanted.floor).min(rows as i64);
        let (speed, live_rows) =
            (scoring.kernels().speed(), rows.min(2 * edits.max(0) as usize + 64));
        if !scoring.is_levenshtein()
            || wanted.ends != [FreeEnd::Edges([false, true]); 2]
            || wanted.painter.is_some()
            || !(0..rows as i64).contains(&edits)
            || TextLanes::price(rows, text.len(), edits as usize, scoring.isa)
                > speed.price(live_rows as f64, text.len() as f64)
        {
            return Ok(false);
        }
        let Some(lanes) = TextLanes::new(pattern, scoring.isa) else { return Ok(false) };
        self.budget.used_kernel(TextLanes::NAME);
        let ends =
            self.budget.stoppable(|advance| lanes.scan(text, edits, wanted.is_best, advance))?;
        ends.into_iter()
            .for_each(|(end, edits)| visit(End { vertex: [rows, end], score: exact - edits }));
        Ok(true)
    }

    /// Loads the stripe below `row`, and returns its bottom and the number of its parts.
    fn load(
        &mut self,
        pruning: &Pruning<'_>,
        mut row: Mark,
        widest: usize,
    ) -> Result<(Mark, usize), Error> {
        let Self { scoring, budget, parts, .. } = self;
        let Wanted { strings: [pattern, _], ends: [start, end], floor, is_best, .. } =
            pruning.wanted;
        let threads = rayon::current_num_threads();
        let most = if threads > 1 && widest >= SHARED_TILES * TILE.get() { 2 * threads } else { 1 };
        for count in 0..most {
            if count == parts.len() {
                parts.push(Part {
                    plain: None,
                    local: None,
                    terms: None,
                    rows: 0..0,
                    side: Vec::new(),
                });
            }
            let part = &mut parts[count];
            let below =
                |height: usize| row.at..pattern.len().min(row.at + height.min(TALLEST.get()));
            let passed = row.sums.values[0] - row.sums.spare;
            let has_starts = start == FreeEnd::Anywhere
                && pruning.ceilings[0] - passed >= pruning.floor_at(row.at);
            let mut is_local = has_starts;
            if !has_starts {
                part.rows =
                    below(part.plain.get_or_insert_with(|| scoring.kernels().make()).height());
                is_local = end == FreeEnd::Anywhere
                    && passed + scoring.ceiling(&pattern[part.rows.clone()]) >= floor;
            }
            let floor = if end == FreeEnd::Anywhere { floor } else { i64::MAX };
            let corner = End { vertex: [row.at, 0], score: 0 };
            part.terms = is_local.then(|| LocalTerms {
                corner,
                has_starts,
                floor,
                is_best,
                ends: Vec::new(),
            });
            if let Some(kernel) = part.plain.as_mut().filter(|_| !is_local) {
                kernel.load(&pattern[part.rows.clone()]);
                if row.at == 0 {
                    budget.used_kernel(kernel.name());
                }
            } else {
                part.local = part.local.take().or_else(|| scoring.kernels().local());
                let kernel = part.local.as_mut().ok_or(Error::Overflow)?;
                part.rows = below(kernel.height());
                kernel.load(&pattern[part.rows.clone()], &scoring.spares[0]);
                budget.used_kernel("local striped");
            }
            row = Mark {
                at: part.rows.end,
                peak: 0,
                sums: row.sums + scoring.sum(0, &pattern[part.rows.clone()]),
            };
            if row.at == pattern.len() {
                return Ok((row, count + 1));
            }
        }
        Ok((row, most))
    }

    /// Moves a front from `row` across `count` parts. `width` has the columns of all fronts.
    fn cross(
        &mut self,
        pruning: &mut Pruning<'_>,
        (row, count): (Mark, usize),
        Front { first, steps }: &mut Front<S>,
        width: &mut usize,
        visit: &mut dyn FnMut(End),
    ) -> Result<(), Error> {
        let Self { scoring, budget, parts, held } = self;
        let (Wanted { strings: [_, text], ends: [start, end], .. }, parts) =
            (pruning.wanted, &mut parts[..count]);
        let has_starts =
            |part: &Part<'_, S>| part.terms.as_ref().is_some_and(|terms| terms.has_starts);
        // The last vertex that the stripe has come to on its top, and the last on its left side.
        let (mut reached, mut left) = (*first, Mark { peak: first.peak, ..row });
        for part in parts.iter_mut() {
            let is_free = has_starts(part) || first.at == 0 && start.frees(0);
            part.side.clear();
            pruning.extend(0, part.rows.clone(), is_free, &mut part.side);
            if let Some(terms) = &mut part.terms {
                terms.corner = End {
                    vertex: [left.at, first.at],
                    score: left.peak - left.sums.spare - first.sums.spare,
                };
                terms.floor = terms.floor.max(pruning.wanted.floor);
            }
            left = pruning.after(0, left, &part.side);
        }
        let mut more = left.at - row.at + GRAIN.get();
        for round in 0.. {
            let added = first.at + steps.len()..text.len().min(first.at + steps.len() + more);
            *width += added.len();
            held.set(
                count as u128 * scoring.kernels().bytes() + (3 * *width * size_of::<S>()) as u128,
            )?;
            pruning.extend(1, added, has_starts(&parts[0]), steps);
            if row.at == 0 && round == 0 && !start.frees(1) {
                steps[0] = S::origin(scoring.gains.opening());
            }
            let (from, top) = (reached.at, &mut steps[reached.at - first.at..]);
            reached = pruning.after(1, reached, top);
            let tile = if count > 1 { TILE.get() } else { 64 * TILE.get() };
            let mut tiles =
                Vec::from_iter(text[from..reached.at].chunks(tile).zip(top.chunks_mut(tile)));
            fill_tiles(parts, &mut tiles, |part, (columns, top)| {
                match (&mut part.terms, &mut part.local, &mut part.plain) {
                    (Some(terms), Some(kernel), _) => {
                        kernel.sweep(columns, &scoring.spares[1], [&mut part.side, top], terms)
                    }
                    (_, _, kernel) => {
                        kernel.as_mut().expect("it is loaded").sweep(columns, &mut part.side, top)
                    }
                }
                budget.advance(0)
            })?;
            for terms in parts.iter_mut().filter_map(|part| part.terms.as_mut()) {
                terms.ends.drain(..).for_each(|end| pruning.offer(end, visit));
            }
            let mut mark = Mark { peak: reached.peak, ..row };
            if reached.at == text.len() {
                for part in parts.iter().filter(|_| matches!(end, FreeEnd::Edges([true, _]))) {
                    pruning.offer_side(0, [mark, reached], &part.side, visit);
                    mark = pruning.after(0, mark, &part.side);
                }
                break;
            }
            let mut grains = parts.iter().flat_map(|part| part.side.chunks(GRAIN.get()));
            let may_leave = grains.any(|grain| {
                let next = pruning.after(0, mark, grain);
                let most =
                    pruning.most(0, reached.sums, [std::mem::replace(&mut mark, next), next]);
                most[0] >= pruning.floor_at(next.at) && most[1] >= pruning.wanted.floor
            });
            if !may_leave {
                break;
            }
            more = (WIDENING.get() + steps.len() / WIDENING_SHARE) << round.min(32);
        }
        first.peak = left.peak;
        Ok(())
    }
}
