//! Free ends, local alignment and the best hit of a search: one problem with other boundaries.
//!
//! 1. The pattern's seeds suggest a place. A global path there, from the dispatcher, gives a floor.
//! 2. With that floor, the seeds rule out most of the text, and a pruned sweep finds the best ends in the rest.
//! 3. A sweep back from the end finds the start. It knows what the path loses on the way, so its band is narrow.
//! 4. The path itself is a global one between those two vertices.

use std::ops::Range;

use block_ed_kernels::End;
use dist_tables::{Costs, Letter, Weight};

use super::parts::solve_parts;
use crate::budget::{Budget, Held, Region};
use crate::methods::ends::{
    EndSweeper, GuideRows, Losses, NO_FLOOR, Scoring, SeedIndex, Seeded, Wanted, sweeper,
};
use crate::methods::method::Solution;
use crate::methods::reference::{check_totals, lightest_end, paint};
use crate::problem::{Content, Exact, Problem, Settings, Text, Weights};
use crate::script::{Script, Trail, Weighed};
use crate::terms::{Both, Engine, Error, FreeEnd, Size, Total};

/// Solves a global problem. The dispatcher hands itself down as this.
pub(crate) type Global = fn(Engine, &Problem<'_>, &Budget) -> Result<Solution, Error>;

/// Up to this many rows, a sweep around the seeds is cheaper than setting up a global problem.
const LONGEST_UNGUIDED: Size = Size::new(2048, [4, 16, 32]);

/// That sweep goes this many columns, and this share of the pattern's length, past the seeds' diagonals.
const MARGIN: Size = Size::new(16, [0, 1, 2]);
const MARGIN_SHARE: usize = 16;

/// Without seeds or a floor, floors are tried from above (Ukkonen, 1985). The first allows the loss of this many rows, each later
/// one four times as much, and the last at most this share of the loss that is known to be enough.
const FIRST_TRIAL: Size = Size::new(64, [1, 1, 2]);
const LAST_TRIAL_SHARE: i64 = 8;

/// The index is built where filling the grids would cost this many times as much.
const WORTH_INDEXING: Size = Size::new(4, [0; 3]);

/// The best ends of a pattern in one text.
pub(crate) struct Placed {
    /// The first of them.
    pub(crate) end: End,
    /// The first and the last of their columns.
    pub(crate) columns: [usize; 2],
    /// What a path to that end has lost at least by some rows.
    losses: Losses,
}

/// A pattern and a text, with the text's number among those that the seeds know.
#[derive(Clone, Copy)]
pub(crate) struct Placing<'p> {
    pub(crate) strings: [&'p [Letter]; 2],
    pub(crate) seeds: Option<(&'p Seeded<'p>, usize)>,
}

pub(crate) struct Placer<'a> {
    scoring: &'a Scoring,
    budget: &'a Budget,
    ends: [FreeEnd; 2],
    /// Whether the rows are B. Among equal ends, the first in A counts, and then the first in B.
    is_transposed: bool,
    sweeper: Box<dyn EndSweeper + 'a>,
    global: Global,
    /// The last guide that is a path, with its score and its first and last vertex.
    path: Option<(i64, [[usize; 2]; 2], Script)>,
}

/// Whether an index of the texts pays, for patterns of these lengths among so many `symbols`.
pub(crate) fn is_worth_indexing(
    scoring: &Scoring,
    lengths: impl Iterator<Item = usize>,
    symbols: usize,
) -> bool {
    let lengths = lengths.filter(|&rows| rows >= 2 * SeedIndex::usual_seed_len(symbols));
    lengths.map(|rows| scoring.column_price(rows)).sum::<f64>()
        >= WORTH_INDEXING.get() as f64 * SeedIndex::PRICE
}

impl<'a> Placer<'a> {
    pub(crate) fn new(
        scoring: &'a Scoring,
        budget: &'a Budget,
        (ends, is_transposed): ([FreeEnd; 2], bool),
        global: Global,
    ) -> Self {
        Self {
            scoring,
            budget,
            ends,
            is_transposed,
            sweeper: sweeper(scoring, budget),
            global,
            path: None,
        }
    }

    /// The best ends, if they reach `floor`. Neither string is empty.
    pub(crate) fn best(
        &mut self,
        placing: Placing<'_>,
        floor: i64,
    ) -> Result<Option<Placed>, Error> {
        let ([pattern, _], ceiling) = (placing.strings, self.scoring.ceiling(placing.strings[0]));
        if let Some(guide) = self.guide(placing, floor)? {
            return self.best_above(placing, guide.score().max(floor), Some(guide));
        }
        let worst = self.scoring.of_nothing(pattern, self.ends[1] == FreeEnd::Anywhere);
        let mut loss = ((ceiling - worst) / pattern.len() as i64 + 1) * FIRST_TRIAL.get() as i64;
        while floor <= worst + 1 && LAST_TRIAL_SHARE * loss < ceiling - worst {
            if let found @ Some(_) = self.best_above(placing, ceiling - loss, None)? {
                return Ok(found);
            }
            loss *= 4;
        }
        self.best_above(placing, floor, None)
    }

    /// A good path by the seeds.
    pub(crate) fn guide(
        &mut self,
        placing: Placing<'_>,
        floor: i64,
    ) -> Result<Option<Guide>, Error> {
        let Placing { strings: strings @ [pattern, text], seeds: Some((seeds, number)) } = placing
        else {
            return Ok(None);
        };
        let Some([first, last]) =
            seeds.guess(number).filter(|_| !seeds.windows(number, text.len(), floor).is_empty())
        else {
            return Ok(None);
        };
        if pattern.len() <= LONGEST_UNGUIDED.get() {
            let margin = MARGIN.get() + pattern.len() / MARGIN_SHARE;
            let window = first[1].saturating_sub(first[0] + margin)
                ..text.len().min(last[1] + pattern.len() - last[0] + margin);
            let found = self.best_in(placing, window.clone(), floor, None)?;
            return Ok(found.map(|found| Guide::Swept(window, found)));
        }
        let guide = self.path_through(strings, seeds, [first, last], self.ends)?;
        // Seeds may miss the parts of a local alignment beyond a long gap, and a poor floor leaves the whole text to sweep.
        let Some(own) = guide.as_ref().map(Guide::score).filter(|&own| {
            self.ends.contains(&FreeEnd::Anywhere) && !seeds.is_needed_for(own.max(floor))
        }) else {
            return Ok(guide);
        };
        let (path, edges) = (self.path.take(), [FreeEnd::Edges([true; 2]); 2]);
        let whole = self.path_through(strings, seeds, [first, last], edges)?;
        if whole.as_ref().is_some_and(|whole| whole.score() > own) {
            return Ok(whole);
        }
        self.path = path;
        Ok(guide)
    }

    /// A good path with these ends, through two vertices.
    fn path_through(
        &mut self,
        strings @ [pattern, text]: [&[Letter]; 2],
        seeds: &Seeded<'_>,
        [first, last]: [[usize; 2]; 2],
        [start, end]: [FreeEnd; 2],
    ) -> Result<Option<Guide>, Error> {
        let lengths = strings.both(<[Letter]>::len);
        // Each end goes on along its diagonal to an edge, or to the corner where that edge is not free.
        // A local end stops where it has scored most.
        let head = &mut pattern[..first[0]].iter().rev().zip(text[..first[1]].iter().rev());
        let tail = &mut pattern[last[0]..].iter().zip(&text[last[1]..]);
        let left_out =
            |end: FreeEnd, rest: [usize; 2], pairs: &mut dyn Iterator<Item = _>| match end {
                FreeEnd::Anywhere => {
                    let kept = self.scoring.best_prefix(pairs);
                    rest.both(|rest| rest - kept)
                }
                _ => [0, 1].both(|axis| {
                    if end.frees(axis) { rest[axis].saturating_sub(rest[1 - axis]) } else { 0 }
                }),
            };
        let (before, after) = (
            left_out(start, first, head),
            left_out(end, [0, 1].both(|axis| lengths[axis] - last[axis]), tail),
        );
        let parts = [0, 1].both(|axis| &strings[axis][before[axis]..lengths[axis] - after[axis]]);
        let held = self.budget.hold("a guide", (seeds.count() * GuideRows::BYTES) as u128);
        match held.and_then(|held| Ok((self.good_path(parts)?, held))) {
            Ok((script, held)) => {
                let rows = GuideRows::new(seeds, strings, before, script.stretches());
                self.path = Some((
                    rows.score,
                    [before, [0, 1].both(|axis| lengths[axis] - after[axis])],
                    script,
                ));
                Ok(Some(Guide::Path(rows, held)))
            }
            Err(Error::Memory { .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// A good global path.
    fn good_path(&self, parts: [&[Letter]; 2]) -> Result<Script, Error> {
        let (scoring, budget) = (self.scoring, &self.budget.part(Engine::Auto, self.budget.room()));
        let [a, b] = parts.both(|part| {
            Text::of_letters(Content::Symbols(bytemuck::cast_slice(part)), scoring.letters, budget)
        });
        let settings = Settings { isa: scoring.isa, may_approximate: true, ..Settings::default() };
        let mut problem = Problem::new(
            [a?, b?],
            Weights::Exact(Exact::new(scoring.costs.clone())),
            settings,
            budget,
        )?;
        problem.want_path();
        let script = (self.global)(Engine::Auto, &problem, budget)?.script;
        Ok(script.unwrap_or_else(|| Trail::gaps(problem.lengths()).into()))
    }

    /// The best ends that reach `floor`.
    fn best_above(
        &mut self,
        placing: Placing<'_>,
        mut floor: i64,
        guide: Option<Guide>,
    ) -> Result<Option<Placed>, Error> {
        let (seen, mut best, path) = match guide {
            Some(Guide::Swept(window, placed)) => (Some(window), Some(placed), None),
            Some(Guide::Path(rows, held)) => (None, None, Some((rows, held))),
            None => (None, None, None),
        };
        let path = path.as_ref().map(|path| &path.0);
        let columns = placing.strings[1].len();
        let windows = match placing.seeds {
            Some((seeds, number)) => seeds.windows(number, columns, floor),
            None => std::iter::once(0..columns).collect(),
        };
        for window in windows {
            if seen
                .as_ref()
                .is_some_and(|seen| seen.start <= window.start && window.end <= seen.end)
            {
                continue;
            }
            let Some(mut found) = self.best_in(placing, window, floor, path)? else { continue };
            if let Some(old) = best.filter(|old| old.end.score == found.end.score) {
                let columns =
                    [old.columns[0].min(found.columns[0]), old.columns[1].max(found.columns[1])];
                found = Placed {
                    columns,
                    ..if order(old.end, self.is_transposed) < order(found.end, self.is_transposed) {
                        old
                    } else {
                        found
                    }
                };
            }
            (floor, best) = (found.end.score, Some(found));
        }
        Ok(best)
    }

    /// The best ends of the paths within a window of the text, if they reach `floor`. With a `guide`, it may miss
    /// those that are not the text's best.
    fn best_in(
        &mut self,
        placing: Placing<'_>,
        window: Range<usize>,
        floor: i64,
        guide: Option<&GuideRows>,
    ) -> Result<Option<Placed>, Error> {
        let [pattern, text] = placing.strings;
        let is_cut = [window.start > 0, window.end < text.len()];
        if (0..2).any(|side| is_cut[side] && !self.ends[side].frees(1)) {
            return Ok(None);
        }
        let ends = [0, 1]
            .both(|side| if is_cut[side] { self.ends[side].at_cut(1) } else { self.ends[side] });
        let limits = match placing.seeds.filter(|_| pattern.len() > LONGEST_UNGUIDED.get()) {
            Some((seeds, number)) => seeds.limits((number, &window), floor, guide),
            None => Losses::new(),
        };
        let (budget, is_transposed) = (self.budget, self.is_transposed);
        let painter = budget.canvas().map(|canvas| {
            move |[rows, columns]: [Range<usize>; 2]| {
                let mut block = [rows, window.start + columns.start..window.start + columns.end]
                    .both(|own| own.start as u64..own.end as u64);
                block.rotate_left(usize::from(is_transposed));
                canvas.paint(block, Region::Kernel);
            }
        });
        let wanted = Wanted {
            is_best: true,
            limits: &limits,
            painter: painter.as_ref().map(|painter| painter as _),
            ..Wanted::all([pattern, &text[window.clone()]], ends, floor)
        };
        let found = self.first_best(wanted)?;
        Ok(found.map(|Placed { end, columns, losses }| Placed {
            end: End { vertex: [end.vertex[0], window.start + end.vertex[1]], ..end },
            columns: columns.both(|column| window.start + column),
            losses,
        }))
    }

    fn first_best(&mut self, wanted: Wanted<'_>) -> Result<Option<Placed>, Error> {
        let (mut best, is_transposed) = (None::<(End, [usize; 2])>, self.is_transposed);
        let losses = self.sweeper.sweep(wanted, &mut |end| match &mut best {
            Some((old, _)) if old.score > end.score => {}
            Some((old, columns)) if old.score == end.score => {
                *columns = [columns[0].min(end.vertex[1]), columns[1].max(end.vertex[1])];
                *old = std::cmp::min_by_key(*old, end, |&end| order(end, is_transposed));
            }
            _ => best = Some((end, [end.vertex[1]; 2])),
        })?;
        Ok(best.map(|(end, columns)| Placed { end, columns, losses }))
    }

    /// The last vertex at which a best path to the first end starts.
    fn start(
        &mut self,
        [pattern, text]: [&[Letter]; 2],
        placed: &Placed,
    ) -> Result<[usize; 2], Error> {
        let (End { vertex: [row, column], score }, start) = (placed.end, self.ends[0]);
        if start == FreeEnd::default() || row == 0 {
            return Ok([0, if start.frees(1) { column } else { 0 }]);
        }
        if column == 0 {
            return Ok([if start.frees(0) { row } else { 0 }, 0]);
        }
        let reach = self
            .scoring
            .reach(&pattern[..row], score)
            .filter(|_| start.frees(1))
            .map_or(column, |reach| reach.min(column));
        let _held = self
            .budget
            .hold("the strings backwards", ((row + reach) * size_of::<Letter>()) as u128)?;
        let backwards = [&pattern[..row], &text[column - reach..column]]
            .both(|letters| Vec::from_iter(letters.iter().rev().copied()));
        let whole = self.scoring.ceiling(&pattern[..row]) - score;
        let limits = Vec::from_iter(
            placed
                .losses
                .iter()
                .rev()
                .filter_map(|&(at, loss)| Some((row.checked_sub(at)?, whole - loss))),
        );
        let ends = [FreeEnd::default(), if reach < column { start.at_cut(1) } else { start }];
        let found = self.first_best(Wanted {
            limits: &limits,
            ..Wanted::all([&backwards[0], &backwards[1]], ends, score)
        })?;
        let lengths = found.expect("the path that ends here has a start").end.vertex;
        Ok([row - lengths[0], column - lengths[1]])
    }
}

/// An end's place in A, and then in B.
fn order(End { vertex: [row, column], .. }: End, is_transposed: bool) -> [usize; 2] {
    if is_transposed { [column, row] } else { [row, column] }
}

/// A known path, whose score is a floor.
pub(crate) enum Guide {
    /// The best ends within a window.
    Swept(Range<usize>, Placed),
    Path(GuideRows, Held),
}

impl Guide {
    pub(crate) fn score(&self) -> i64 {
        match self {
            Self::Swept(_, placed) => placed.end.score,
            Self::Path(rows, _) => rows.score,
        }
    }
}

/// The least score of a path that weighs at most `weight`, where the strings have so many `symbols`.
pub(crate) fn score_of(scoring: &Scoring, weight: i128, symbols: u128) -> i64 {
    let charge = i128::from(scoring.costs.score_per_symbol().unwrap_or(0)) * symbols as i128;
    (-(weight - charge).div_euclid(scoring.gains.unit().into())).max(NO_FLOOR.into()) as i64
}

/// The inverse.
pub(crate) fn weight_of(scoring: &Scoring, score: i64, symbols: u128) -> i128 {
    i128::from(scoring.costs.score_per_symbol().unwrap_or(0)) * symbols as i128
        - i128::from(score) * i128::from(scoring.gains.unit())
}

/// The weight of a best path, and its parts of A and of B if the problem wants the path.
type Cover = (Total, Option<[Range<usize>; 2]>);

/// Solves a problem that is not global.
pub(super) fn run(
    engine: Engine,
    problem: &Problem<'_>,
    budget: &Budget,
    global: Global,
) -> Result<Solution, Error> {
    if engine == Engine::Auto {
        budget.chose(Engine::Direct, "the ends of the path were found by a pruned sweep".into());
    }
    let mut guide = None;
    let (total, ranges) = match &problem.weights {
        Weights::Float(costs) => by_recurrence(problem, budget, costs)?,
        Weights::Exact(exact) => {
            check_totals(problem, &exact.costs)?;
            let may_sweep = engine != Engine::Reference && !problem.lengths().contains(&0);
            let swept = may_sweep
                .then(|| by_sweeps(problem, budget, &exact.costs, global, &mut guide))
                .transpose()?;
            swept.flatten().map_or_else(|| by_recurrence(problem, budget, &exact.costs), Ok)?
        }
    };
    let Some(ranges) = ranges else { return Ok(total.into()) };
    let ranges = ranges.both(|range| range.start as u64..range.end as u64);
    Solution::traced(problem, budget, total, || {
        if let Some(mut script) = guide.filter(|_| engine == Engine::Auto) {
            script.origin = ranges.both(|range| range.start);
            return Ok(script);
        }
        let solve = |inner: &Problem<'_>, budget: &Budget| global(engine, inner, budget);
        let found =
            solve_parts(problem, budget, (ranges, Default::default()), Some(total), &solve)?;
        Ok(found.script.expect("the path is within its own weight"))
    })
}

/// `None` if the totals would not fit the sweep's arithmetic. `guide` gets the path, if the guide proves to be that.
fn by_sweeps(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<i64>,
    global: Global,
    guide: &mut Option<Script>,
) -> Result<Option<Cover>, Error> {
    // The text is a string with more free ends, or else the longer one.
    let (ends, lengths) = (problem.settings.ends, problem.lengths());
    let freedom = |axis: usize| (ends.iter().filter(|end| end.frees(axis)).count(), lengths[axis]);
    let is_transposed = freedom(0) > freedom(1);
    let axes = [0, 1].both(|axis| axis ^ usize::from(is_transposed));
    let (costs, ends) = if is_transposed {
        (costs.transposed(), ends.both(FreeEnd::transposed))
    } else {
        (costs.clone(), ends)
    };
    let present = |axis: usize| {
        [&problem.a, &problem.b][axes[axis]].histogram().map(|entry| entry.0).collect()
    };
    let scoring = &Scoring::new(costs, (problem.letters(), &present), ends, problem.settings.isa);
    if !scoring.fits(lengths[0].saturating_add(lengths[1])) {
        return Ok(None);
    }
    let (a, b, _) = problem.plain(0, budget)?;
    let (strings, symbols) = (axes.both(|axis| [a, b][axis]), problem.symbols());
    budget.phase("find the ends", 0);
    let index = is_worth_indexing(scoring, [strings[0].len()].into_iter(), symbols as usize)
        .then(|| SeedIndex::new(&strings[..1], &strings[1..], budget));
    let seeds =
        index.transpose()?.flatten().and_then(|index| index.seeded(strings[0], scoring, budget));
    budget.decide(if seeds.is_some() {
        "place the pattern by its seeds, and sweep where a better path may lie"
    } else {
        "sweep where a best path may lie"
    });
    let (is_local, limit) = (ends[1] == FreeEnd::Anywhere, problem.limit);
    let mut floor = if is_local { 1 } else { NO_FLOOR };
    if let Some(Total::Exact(limit)) = limit {
        floor = floor.max(score_of(scoring, limit, symbols));
    }
    let mut placer = Placer::new(scoring, budget, (ends, is_transposed), global);
    let placed =
        placer.best(Placing { strings, seeds: seeds.as_ref().map(|seeds| (seeds, 0)) }, floor)?;
    let total = Total::Exact(weight_of(
        scoring,
        placed.as_ref().map_or(floor - 1, |placed| placed.end.score),
        symbols,
    ));
    if !problem.wants_path || problem.is_over(total) {
        return Ok(Some((total, None)));
    }
    budget.phase("find the start", 0);
    let corners = match &placed {
        Some(placed) => [placer.start(strings, placed)?, placed.end.vertex],
        None => [[0; 2]; 2],
    };
    let best = placed.map(|placed| (placed.end.score, corners));
    *guide = placer
        .path
        .filter(|path| Some((path.0, path.1)) == best)
        .map(|(.., script)| if is_transposed { script.transposed() } else { script });
    Ok(Some((total, Some(axes.both(|axis| corners[0][axis]..corners[1][axis])))))
}

/// One pass over the whole grid finds the end, and one back from there the start.
fn by_recurrence<W: Weight + Into<Total>>(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<W>,
) -> Result<Cover, Error> {
    let (a, b, _held) =
        problem.plain((size_of::<Weighed<W>>() + size_of::<Letter>()) as u64, budget)?;
    let ends @ [start, _] = problem.settings.ends;
    let (end, weight) = lightest_end(costs, [a, b], ends, budget)?;
    paint(problem, budget);
    if !problem.wants_path || problem.is_over(weight.into()) {
        return Ok((weight.into(), None));
    }
    let mut lengths = end;
    if start != FreeEnd::default() {
        let backwards = [&a[..end[0]], &b[..end[1]]]
            .both(|letters| Vec::from_iter(letters.iter().rev().copied()));
        lengths = lightest_end(
            costs,
            [&backwards[0], &backwards[1]],
            [FreeEnd::default(), start],
            budget,
        )?
        .0;
    }
    Ok((weight.into(), Some([0, 1].both(|axis| end[axis] - lengths[axis]..end[axis]))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::{Effort, Kind, search};

    #[test]
    fn audit_the_ends_and_the_starts() {
        for threads in [1, 2] {
            let outcome = search(Kind::ALL, Effort { threads, rounds: 1 }, |case, verdict| {
                case.with_problem(false, |mut problem, budget| {
                    let ends = case.free_ends();
                    problem.settings.ends = if case.rng().fork().bool() {
                        ends
                    } else {
                        ends.both(FreeEnd::transposed)
                    };
                    problem.want_path();
                    let global: Global =
                        |_, problem, budget| crate::methods::reference::run(problem, budget);
                    let found = by_sweeps(&problem, budget, &case.exact.costs, global, &mut None)
                        .unwrap()
                        .unwrap();
                    verdict.equal(
                        found,
                        by_recurrence(&problem, budget, &case.exact.costs).unwrap(),
                        problem.settings.ends,
                    );
                    verdict.saves(true);
                });
            });
            outcome.unwrap_or_else(|fault| panic!("{fault}"));
        }
    }
}
