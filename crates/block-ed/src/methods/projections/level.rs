//! Sweeps the projections to some classes in step, over the parts of each stripe where a best path may lie.
//!
//! A block that no best path enters is crossed as if nothing in it matched. So every gain is that of a real path
//! of its class, and a row may have any number of live ranges.

use std::ops::Range;

use block_ed_kernels::{Kernels, PackedStep};
use dist_tables::Letter;

use super::classes::{Classes, Projection};
use crate::budget::{Budget, Held, each_in_parallel, for_both};
use crate::methods::band::Direction;
use crate::methods::expanded::{Context, History, Stripe};
use crate::problem::Ceilings;
use crate::terms::{Both, Error, Size};

/// A stripe's side is judged in this many parts.
const PARTS: Size = Size::new(8, [1, 2, 2]);

/// A stripe has so many rows for each class, which fill a kernel. Two samples lie so many columns apart for each.
const HEIGHT: Size = Size::new(2048, [1, 2, 4]);
const SPACING: Size = Size::new(64, [1, 2, 4]);

/// A beam keeps the vertices that promise this much less than the best of their row. Half of it leaves the path through
/// two traces of `xz` 8 % too long, and more than twice as much mends little.
const BEAM: Size = Size::new(1500, [1, 2, 4]);

/// Which vertices a level keeps.
#[derive(Clone, Copy)]
pub(crate) struct Pruning {
    /// Those through which a path may gain this much.
    pub(crate) floor: i64,
    /// Whether to keep only the most promising of those in each row. With one class, that finds a good path.
    pub(crate) is_beam: bool,
}

pub(crate) struct Level<'l, 'a> {
    pub(crate) context: &'l Context<'a, u8>,
    pub(crate) classes: &'l Classes,
    pub(crate) strings: [&'l [Letter]; 2],
    /// The rows of the level before, which went the other way.
    pub(crate) before: Option<&'l Rows>,
    pub(crate) pruning: Pruning,
}

/// What a level has found.
pub(crate) struct Swept {
    /// The sum of its classes' gains. Below a floor, no path reaches that floor.
    pub(crate) gain: i64,
    pub(crate) rows: Rows,
}

struct Class<'g, 'a, 's> {
    strings: [Projection<'s>; 2],
    stripe: Stripe<'g, 'a, u8>,
    /// The steps along the last row that each column has come to.
    steps: Vec<u8>,
}

impl Class<'_, '_, '_> {
    fn columns(&self, samples: &Range<usize>) -> Range<usize> {
        self.strings[1].cuts[samples.start] as usize..self.strings[1].cuts[samples.end] as usize
    }

    fn cross(&mut self, samples: &Range<usize>) -> Result<(), Error> {
        let columns = self.columns(samples);
        if self.stripe.rows.is_empty() {
            return Ok(());
        }
        self.stripe.cross(&self.strings[1].letters[columns.clone()], &mut self.steps[columns])
    }

    /// Crosses columns in which nothing matches. The gain at each vertex is then the larger of those above it and to its
    /// left, so each side loses as many of its first rises as both have.
    fn skip(&mut self, samples: &Range<usize>) {
        let columns = self.columns(samples);
        let (top, side) = (&mut self.steps[columns], &mut self.stripe.side);
        for (above, beside) in
            top.iter_mut().filter(|step| **step > 0).zip(side.iter_mut().filter(|step| **step > 0))
        {
            (*above, *beside) = (0, 0);
        }
    }
}

fn total(steps: &[u8]) -> u32 {
    u8::total(steps) as u32
}

impl Level<'_, '_> {
    /// Sweeps the projections to `count` classes. A first level goes down.
    pub(crate) fn project(&self, count: usize) -> Result<Swept, Error> {
        let direction =
            self.before.map_or(Direction::Down, |rows| Direction::BOTH[1 - rows.direction.index()]);
        let Context { exact, kernels, budget, .. } = self.context;
        let letters = self.classes.letters(count);
        let context =
            &Context::new(exact, Kernels { letters, ..*kernels }, [Ceilings::Common(1); 2], budget);
        let sizes = self.sizes(count);
        let symbols = (self.strings[0].len() + self.strings[1].len()) as u128;
        let _held = budget.hold("the projections", 4 * symbols + symbols / 4)?;
        let projections = for_both([0, 1], symbols, |axis| {
            self.classes.project((self.strings[axis], axis), count, direction, sizes[axis])
        });
        self.sweep(context, projections, (direction, sizes), None)
    }

    /// Sweeps the strings themselves, downwards, and leaves rows for a traceback in `history`.
    pub(crate) fn exact(&self, history: Option<&mut History<u8>>) -> Result<Swept, Error> {
        let sizes = self.sizes(1);
        self.sweep(
            self.context,
            [0, 1].both(|axis| vec![Projection::whole(self.strings[axis], sizes[axis])]),
            (Direction::Down, sizes),
            history,
        )
    }

    /// The rows of a part of a stripe, and the columns between two samples.
    fn sizes(&self, count: usize) -> [usize; 2] {
        [HEIGHT.get() * count / PARTS.get(), SPACING.get() * count]
    }

    fn sweep(
        &self,
        context: &Context<'_, u8>,
        [of_a, of_b]: [Vec<Projection<'_>>; 2],
        (direction, [part, spacing]): (Direction, [usize; 2]),
        mut history: Option<&mut History<u8>>,
    ) -> Result<Swept, Error> {
        let (budget, lengths) = (context.budget, self.strings.both(<[Letter]>::len));
        let _held = budget.hold("a row of the band", lengths[1] as u128)?;
        let classes = of_a
            .into_iter()
            .zip(of_b)
            .map(|(a, b)| {
                Ok(Class {
                    steps: vec![0; b.letters.len()],
                    strings: [a, b],
                    stripe: Stripe::new(context)?,
                })
            })
            .collect::<Result<_, Error>>()?;
        let (parts, samples) = (lengths[0].div_ceil(part), lengths[1].div_ceil(spacing));
        let mut sweep = LevelSweep {
            before: self.before,
            pruning: self.pruning,
            budget,
            classes,
            lengths,
            part,
            spacing,
            samples,
            floor: 0,
        };
        let mut top = SampledRow { row: 0, first: 0, gains: vec![0; 2] };
        let held = budget.open("the rows of the projections");
        let mut rows = Rows {
            direction,
            lengths,
            height: part * PARTS.get(),
            spacing_bits: spacing.ilog2(),
            rows: vec![top.clone()],
            held,
        };
        let mut gain = 0;
        for first in (0..parts).step_by(PARTS.get()) {
            let live = sweep.live_ranges(first, &top);
            let Some((start, end)) =
                live.first().zip(live.last()).map(|(first, last)| (first.start, last.end))
            else {
                gain = self.pruning.floor - 1;
                break;
            };
            // What lies past the last live range is a gap from there.
            let dead = end..top.first + top.gains.len() - 1;
            sweep.classes.iter_mut().for_each(|class| {
                let columns = class.columns(&dead);
                class.steps[columns].fill(0);
            });
            if let Some(history) = &mut history {
                let columns = sweep.classes[0].columns(&(start..end));
                history.offer(
                    [top.row, columns.start],
                    top.gains[start - top.first].into(),
                    &sweep.classes[0].steps[columns],
                )?;
            }
            top = sweep.descend(first..parts.min(first + PARTS.get()), &top, &live)?;
            gain = top.gains[top.gains.len() - 1].into();
            if sweep.classes.len() > 1 {
                rows.held.add(size_of_val(&*top.gains) as u128 + 128)?;
                rows.rows.push(top.clone());
            }
            budget.set_progress(top.row as f64 / lengths[0] as f64);
            budget.advance(0)?;
        }
        let cells = sweep.classes.iter_mut().map(|class| class.stripe.take_cells()).sum();
        budget.add("cells", cells);
        Ok(Swept { gain, rows })
    }
}

struct LevelSweep<'w, 'g, 'a, 's> {
    before: Option<&'w Rows>,
    pruning: Pruning,
    budget: &'w Budget,
    classes: Vec<Class<'g, 'a, 's>>,
    lengths: [usize; 2],
    /// The rows of a part of a stripe, the columns between two samples, and the number of the last sample.
    part: usize,
    spacing: usize,
    samples: usize,
    floor: i64,
}

impl LevelSweep<'_, '_, '_, '_> {
    /// The most that a best path can gain after a sample, on a row from the start of one part to that of another.
    #[inline]
    fn rest(&self, parts: [usize; 2], sample: usize) -> i64 {
        match self.before {
            Some(rows) => rows.rest(
                parts.both(|part| self.lengths[0].min(part * self.part)),
                self.lengths[1].min(sample * self.spacing),
            ),
            None => {
                let left = |class: &Class<'_, '_, '_>| {
                    let [a, b] = [(0, parts[0]), (1, sample)].both(|(axis, cut)| {
                        class.strings[axis].letters.len() - class.strings[axis].cuts[cut] as usize
                    });
                    a.min(b) as i64
                };
                self.classes.iter().map(left).sum()
            }
        }
    }

    /// The ranges of samples between which a best path may cross the row at the start of `part`.
    fn live_ranges(&mut self, part: usize, top: &SampledRow) -> Vec<Range<usize>> {
        let rests = Vec::from_iter(
            (top.first..top.first + top.gains.len()).map(|sample| self.rest([part; 2], sample)),
        );
        // Neither the gain nor the rest changes by more than 1 a column.
        let most =
            Vec::from_iter(top.gains.windows(2).zip(rests.windows(2)).map(|(gains, rests)| {
                (i64::from(gains[1]) + rests[0])
                    .min(i64::from(gains[0]) + rests[1] + self.spacing as i64)
            }));
        let best = most.iter().max().filter(|_| self.pruning.is_beam);
        self.floor = best
            .map_or(self.pruning.floor, |best| self.pruning.floor.max(best - BEAM.get() as i64));
        let mut live = Vec::<Range<usize>>::new();
        for sample in (0..most.len()).filter(|&at| most[at] >= self.floor).map(|at| top.first + at)
        {
            match live.last_mut() {
                // A path may cross as many columns as a stripe has rows, so a shorter hole is filled anyway.
                Some(last) if (sample - last.end) * self.spacing <= self.part * PARTS.get() => {
                    last.end = sample + 1
                }
                _ => live.push(sample..sample + 1),
            }
        }
        live
    }

    /// Crosses a stripe of some parts, and returns its bottom.
    fn descend(
        &mut self,
        parts: Range<usize>,
        top: &SampledRow,
        live: &[Range<usize>],
    ) -> Result<SampledRow, Error> {
        for class in &mut self.classes {
            let Projection { letters, cuts } = &class.strings[0];
            letters[cuts[parts.start] as usize..cuts[parts.end] as usize]
                .clone_into(&mut class.stripe.rows);
            class.stripe.start()?;
        }
        let (first, last) = (live[0].start, live[live.len() - 1].end);
        let top_at = |sample: usize| i64::from(top.gains[sample.min(last) - top.first]);
        let (slant, mut at) = ((parts.len() * self.part).div_ceil(self.spacing), first);
        for range in live {
            if range.end <= at {
                continue;
            } else if at < range.start {
                self.classes.iter_mut().for_each(|class| class.skip(&(at..range.start)));
                at = range.start;
            }
            let (mut end, mut more) = (range.end + slant, slant.div_ceil(2));
            loop {
                self.cross(at..end.min(self.samples))?;
                at = end.min(self.samples);
                if at == self.samples || !self.may_leave(&parts, at, top_at(at)) {
                    break;
                }
                (end, more) = (at + more, more + more / 2 + 1);
            }
        }
        let mut gains = vec![0; at - first + 1];
        for class in &self.classes {
            let cuts = class.strings[1].cuts[first..=at].windows(2);
            gains[1..].iter_mut().zip(cuts).for_each(|(rise, cuts)| {
                *rise += total(&class.steps[cuts[0] as usize..cuts[1] as usize])
            });
        }
        gains[0] = top.gains[first - top.first];
        (1..gains.len()).for_each(|at| gains[at] += gains[at - 1]);
        Ok(SampledRow { row: self.lengths[0].min(parts.end * self.part), first, gains })
    }

    fn cross(&mut self, samples: Range<usize>) -> Result<(), Error> {
        if self.classes.len() > 1 && rayon::current_num_threads() > 1 {
            each_in_parallel(self.classes.iter_mut(), |class| class.cross(&samples))?;
        } else {
            self.classes.iter_mut().try_for_each(|class| class.cross(&samples))?;
        }
        self.budget.advance(0)
    }

    /// Whether a best path may pass the stripe's side at a sample, where the top has this `gain`.
    fn may_leave(&self, parts: &Range<usize>, sample: usize, mut gain: i64) -> bool {
        parts.clone().any(|part| {
            for Class { strings: [Projection { cuts, .. }, _], stripe, .. } in &self.classes {
                let [start, end] =
                    [part, part + 1].both(|cut| (cuts[cut] - cuts[parts.start]) as usize);
                gain += i64::from(total(&stripe.side[start..end]));
            }
            gain + self.rest([part, part + 1], sample) >= self.floor
        })
    }
}

/// The gains at every so many columns.
#[derive(Clone)]
pub(super) struct SampledRow {
    pub(super) row: usize,
    /// The number of the first sample.
    pub(super) first: usize,
    pub(super) gains: Vec<u32>,
}

/// What a level leaves for the next: the sums of its gains, at some columns of some rows.
///
/// Those are upper bounds on the gain of a best path at its own vertices. Elsewhere a level may have dropped the paths that
/// count, and any value will do. So each row is continued in such a way that it never falls, and rises by at most 1 a column.
pub(crate) struct Rows {
    pub(super) direction: Direction,
    pub(super) lengths: [usize; 2],
    /// The rows between two that are kept, and the logarithm of the columns between two samples.
    pub(super) height: usize,
    pub(super) spacing_bits: u32,
    pub(super) rows: Vec<SampledRow>,
    pub(super) held: Held,
}

impl Rows {
    #[inline]
    fn gain_on(&self, SampledRow { first, gains, .. }: &SampledRow, column: i64) -> i64 {
        let offset = column - (*first << self.spacing_bits) as i64;
        let sample = (offset.max(0) >> self.spacing_bits) as usize;
        match gains.get(sample..sample + 2) {
            Some(&[left, right]) => i64::from(right)
                .min(i64::from(left) + offset - (sample << self.spacing_bits) as i64),
            _ => i64::from(gains[gains.len() - 1]) + offset.min(0),
        }
    }

    /// The most that a best path can gain after a vertex of `column` from the first of `rows` to the last, all counted
    /// in the other direction. It never rises with the column, and falls by at most 1 with each.
    ///
    /// Between two kept rows, a path has gained at most 1 in each row since the first, and no more than the second has
    /// in its column.
    #[inline]
    pub(super) fn rest(&self, rows: [usize; 2], column: usize) -> i64 {
        let (column, [upper, lower]) = (
            (self.lengths[1] - column) as i64,
            [rows[1], rows[0]].map(|row| self.lengths[0] - row),
        );
        let last = lower.saturating_sub(1) / self.height;
        let within = |stripe: usize| {
            let (top, bottom) = (&self.rows[stripe], &self.rows[stripe + 1]);
            let passed = (lower.min(bottom.row) - top.row) as i64;
            (self.gain_on(top, column - passed) + passed).min(self.gain_on(bottom, column))
        };
        ((upper / self.height).min(last)..last).map(within).fold(within(last), i64::max)
    }
}
