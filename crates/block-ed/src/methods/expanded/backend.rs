//! Crosses stripes of expanded strings with a kernel.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::{AffineDifferences, Step};
use dist_tables::Letter;

use super::context::Context;
use super::front::{GRAIN, PlainFront, Stripe, Window, rise, span};
use super::history::{Directed, History, steps_per_row};
use crate::budget::{Region, lock, side_by_side};
use crate::methods::band::{
    Backend, CHUNK, Direction, Exit, FrontSteps, Gain, Mark, Place, Reach, Stop, StripeOrder,
};
use crate::problem::Problem;
use crate::script::{Edit, Script};
use crate::terms::{Both, Error, Size};

/// The most rows in a stripe. Only audits have a limit.
const TALLEST: Size = Size::new(usize::MAX, [1, 4, 8]);

/// Rough nanoseconds to pass a column that is flat.
const PER_FLAT_COLUMN: f64 = 0.3;

/// About the least memory that a sweep of the problem needs beside the letters.
pub(crate) fn bytes_per_symbol<S>(problem: &Problem<'_>) -> u64 {
    // Only the rows have saved rows, and a script takes about a byte for each run.
    let history = (steps_per_row::<S>() * size_of::<S>()) as u128 * u128::from(problem.a.len());
    let path = if problem.wants_path { history.div_ceil(problem.symbols()) as u64 + 1 } else { 0 };
    size_of::<S>() as u64 + path
}

pub(crate) struct Plain<'g, 'a, S> {
    context: &'g Context<'a, S>,
    strings: [&'g [Letter]; 2],
    end: [Place; 2],
    wants_path: bool,
    /// How far along both of the problem's strings these begin, if they are what the run is about.
    origin: Option<usize>,
}

impl<'g, 'a, S: Step> Plain<'g, 'a, S> {
    /// The back end of a side task. Its fronts can be traced.
    pub(crate) fn new(context: &'g Context<'a, S>, strings: [&'g [Letter]; 2]) -> Self {
        let end = [0, 1].both(|axis| span(context.ceilings[axis], strings[axis]));
        Self { context, strings, end, wants_path: true, origin: None }
    }

    /// Its fronts keep nothing for a traceback.
    pub(crate) fn without_paths(self) -> Self {
        Self { wants_path: false, ..self }
    }

    /// Makes it the run's own back end, whose strings begin after `prefix` letters of the problem's.
    pub(crate) fn of_problem(self, problem: &Problem<'_>, prefix: usize) -> Self {
        Self { wants_path: problem.wants_path, origin: Some(prefix), ..self }
    }
}

impl<'g, 'a, S: Step> Backend for Plain<'g, 'a, S> {
    type Front = PlainFront<'g, 'a, S>;

    const HAS_REAL_GAINS: bool = true;

    fn clearance() -> u64 {
        CHUNK.get() as u64
    }

    fn end(&self) -> [Place; 2] {
        self.end
    }

    fn opening(&self) -> i64 {
        self.context.exact.opening()
    }

    fn start(&mut self, direction: Direction) -> Result<Self::Front, Error> {
        let (budget, stripe) = (self.context.budget, Stripe::new(self.context)?);
        if self.origin.is_some() {
            budget.used_kernel(stripe.kernel_name());
        }
        Ok(PlainFront {
            reach: Reach::default(),
            directed: self.strings.both(|letters| Directed { letters, direction }),
            window: Window::new(budget),
            stripe,
            crossed: 0,
            history: self.wants_path.then(|| History::new(&self.context.exact.gains, budget)),
            cells: 0,
            budget,
        })
    }

    fn open(&self, front: &mut Self::Front, order: &StripeOrder) -> Result<(), Error> {
        let (row, columns) = (front.reach.row.at as usize, front.columns());
        if let Some(history) = &mut front.history {
            history.offer(
                [row, columns.start],
                front.reach.first.gain as i64,
                front.window.steps(columns.clone()),
            )?;
        }
        // Bounds are tightest on the rows of checkpoints, so stripes keep in step with those.
        let height = front.stripe.rows_for(columns.len(), order.threads).min(TALLEST.get());
        let end = front.on_the_beat(row + height, 1 << height.min(CHUNK.get()).ilog2());
        let rows = row..end.min(order.limit as usize);
        front.stripe.rows.clear();
        front.directed[0].append(rows.clone(), &mut front.stripe.rows);
        front.stripe.start()?;
        front.crossed = columns.start;
        self.widen(front, (rows.len() + GRAIN.get()) as u64)?;
        if row == 0 {
            front.window.both_mut(0..1).1[0] = S::origin(self.context.exact.gains.opening());
        }
        Ok(())
    }

    fn cross(&self, front: &mut Self::Front, _: &StripeOrder) -> Result<(), Stop> {
        let end = front.columns().end;
        let (letters, steps) =
            front.window.both_mut(std::mem::replace(&mut front.crossed, end)..end);
        Ok(front.stripe.cross(letters, steps)?)
    }

    fn side(&self, front: &Self::Front) -> impl Iterator<Item = Mark> {
        let top = Mark { place: front.reach.row, gain: front.reach.last.gain };
        let grains =
            front.stripe.rows.chunks(GRAIN.get()).zip(front.stripe.side.chunks(GRAIN.get()));
        std::iter::once(top).chain(grains.scan(top, |mark, (letters, steps)| {
            *mark = *mark + rise(self.context.ceilings[0], letters, steps);
            Some(*mark)
        }))
    }

    fn widen(&self, front: &mut Self::Front, columns: u64) -> Result<(), Error> {
        let live = front.columns();
        let end = (live.end as u64).saturating_add(columns).min(self.end[1].at) as usize;
        front.window.extend(front.directed[1], live.clone(), end)?;
        let added = span(self.context.ceilings[1], front.window.letters(live.end..end));
        front.reach.last.place = front.reach.last.place + added;
        Ok(())
    }

    fn close(&self, front: &mut Self::Front) -> Result<(), Error> {
        let (top, columns) = (front.reach.row.at as usize, front.columns());
        let down = rise(self.context.ceilings[0], &front.stripe.rows, &front.stripe.side);
        let (rows, cells) = (down.place.at as f64, front.stripe.take_cells());
        front.cells += cells;
        front.reach.work += self.context.kernels.speed().price(rows, cells as f64 / rows)
            + PER_FLAT_COLUMN * columns.len() as f64;
        front.reach.row = front.reach.row + down.place;
        front.reach.last.gain += down.gain;
        if let Some((canvas, origin)) = front.budget.canvas().zip(self.origin) {
            let stripe = [top..front.reach.row.at as usize, columns];
            let stored = [0, 1].both(|axis| front.directed[axis].stored(stripe[axis].clone()));
            let block =
                stored.both(|range| (origin + range.start) as u64..(origin + range.end) as u64);
            canvas.paint(block, Region::Kernel);
        }
        front.budget.advance(0)
    }

    fn trim(&self, front: &mut Self::Front, keep: impl Fn([Mark; 2]) -> bool) -> bool {
        let ceilings = self.context.ceilings[1];
        loop {
            let (live, first) = (front.columns(), front.reach.first);
            let next = first
                + front.window.rise(ceilings, live.start..live.end.min(live.start + GRAIN.get()));
            if keep([first, next]) {
                break;
            } else if next == front.reach.last {
                return false;
            }
            front.reach.first = next;
        }
        while front.columns().len() > GRAIN.get() {
            let (live, last) = (front.columns(), front.reach.last);
            let start = (live.end - GRAIN.get()).max(live.start + GRAIN.get());
            let before = last - front.window.rise(ceilings, start..live.end);
            if keep([before, last]) {
                break;
            }
            front.reach.last = before;
        }
        true
    }

    fn marks(&self, front: &Self::Front, spacing: u64) -> Vec<Mark> {
        let (live, spacing) = (front.columns(), (spacing as usize).max(GRAIN.get().div_ceil(2)));
        let mut marks = vec![front.reach.first];
        for start in live.clone().step_by(spacing) {
            let rise =
                front.window.rise(self.context.ceilings[1], start..live.end.min(start + spacing));
            marks.push(marks[marks.len() - 1] + rise);
        }
        marks
    }

    fn gain_at(&self, front: &Self::Front, column: u64) -> Gain {
        let live = front.columns();
        let steps = front.window.steps(live.start..live.end.min(column as usize));
        front.reach.first.gain + Gain::from(S::total(steps))
    }

    fn steps(&self, front: &Self::Front) -> Box<dyn FrontSteps> {
        Box::new(front.window.steps(front.columns()).to_vec())
    }

    fn last_step(&self, front: &Self::Front) -> Option<AffineDifferences> {
        Some(front.window.steps(front.columns()).last()?.unpack(self.opening()))
    }

    fn worth_of_sharing(&self, front: &Self::Front, threads: usize) -> f64 {
        f64::from(front.stripe.parts_for(front.columns().len(), threads) >= threads)
    }

    fn cell_price(&self) -> f64 {
        self.context.kernels.speed().per_cell
    }

    fn trace(
        &mut self,
        down: (&mut Self::Front, Exit),
        up: Option<(&mut Self::Front, Exit)>,
        script: &mut Script,
    ) -> Result<(), Error> {
        let budget = self.context.budget;
        let (script, held) = (Mutex::new(script), budget.open("the edit script"));
        let rows_left = AtomicU64::new(self.end[0].at);
        let trace = |(front, exit): (&mut Self::Front, Exit)| {
            let history = front.history.as_ref().expect("a path was wanted");
            let vertex @ [mut last_row, _] = [front.reach.row.at as usize, exit.column as usize];
            self.context.with_tracer(|tracer| {
                tracer.gap = exit.is_in_gap.then_some(Edit::Delete);
                history.trace(front.directed, (vertex, exit.gain as i64), tracer, |trail, row| {
                    let mut script = lock(&script);
                    if front.directed[0].direction == Direction::Down {
                        script.take(trail);
                    } else {
                        trail.reverse();
                        let piece = script.store(trail);
                        script.append(piece);
                    }
                    if self.origin.is_some() {
                        let rows = (std::mem::replace(&mut last_row, row) - row) as u64;
                        let left = rows_left.fetch_sub(rows, Relaxed) - rows;
                        budget.set_progress(1.0 - left as f64 / self.end[0].at as f64);
                    }
                    held.set(2 * script.bytes() as u128)?;
                    budget.advance(0)
                })
            })
        };
        let Some(up) = up else { return trace(down) };
        let (down, up) = side_by_side(|| trace(down), || trace(up));
        down.and(up)
    }
}
