//! Lists entries a few rows at a time, so that no matrix is held.

use std::ops::{ControlFlow, Range};
use std::sync::Mutex;

use dist_tables::Letter;
use rayon::prelude::*;

use super::join::{Join, JoinScratch};
use super::kept::{Criteria, Found, Kept};
use super::lanes::{Batch, BatchScratch};
use super::order::Shard;
use super::solver::{PairSolver, WorkerScratch};
use crate::budget::{Pool, count_in_parallel, lock};
use crate::terms::Error;

/// A round has so many tasks for each thread, each of at most so many rows, and about so many entries in all.
const TASKS: usize = 8;
const MOST_ROWS: usize = 512;
const ENTRIES: usize = 1 << 18;

/// Vector lanes take about so many times less for a pair, and pay for their packing from so many rows on.
const LANES_SPEEDUP: f64 = 30.0;
const FEWEST_ROWS_FOR_LANES: usize = 2;

/// So many rows are looked up in the index together.
const ROWS_LOOKED_UP: usize = 32;

/// So many short pairs are weighed between looks at the clock.
const PAIRS_A_LOOK: usize = 256;

pub(super) struct Rows<'a> {
    solver: &'a PairSolver<'a>,
    criteria: &'a Criteria<'a>,
    rows: Range<usize>,
    /// The inputs that are columns. Where they are the rows too, the diagonal is left out.
    columns: Range<usize>,
    is_triangle: bool,
    join: Option<Join>,
    /// There are none beside a join.
    lanes: Vec<Batch<'a>>,
    /// The columns that are in neither.
    others: Vec<usize>,
    workers: Pool<'a, WorkerScratch<'a>>,
}

#[derive(Default)]
struct RowScratch<'a> {
    worker: WorkerScratch<'a>,
    batch: BatchScratch,
    join: JoinScratch,
    candidates: Vec<usize>,
}

/// The entries of the first so many rows of a task, and what stopped it, unless that was their number.
#[derive(Default)]
struct Done {
    rows: usize,
    entries: Vec<(usize, Found)>,
    failure: Option<Error>,
}

impl<'a> Rows<'a> {
    /// `sides` has the letters of the rows and of the columns, unless no join is wanted.
    pub(super) fn new(
        solver: &'a PairSolver<'a>,
        criteria: &'a Criteria<'a>,
        [rows, columns]: [Range<usize>; 2],
        is_triangle: bool,
        sides: Option<[Vec<Letter>; 2]>,
    ) -> Result<Self, Error> {
        let wants_lanes = rows.len() >= FEWEST_ROWS_FOR_LANES && Batch::may_serve(solver);
        let join = sides.map(|sides| {
            let longest = |inputs: &Range<usize>| {
                inputs.clone().map(|input| solver.len(input)).max().unwrap_or(0)
            };
            let heaviest = criteria.start(0, longest(&rows)).heaviest(longest(&columns));
            let speedup = if wants_lanes && solver.short_price([0, columns.start]).is_some() {
                LANES_SPEEDUP
            } else {
                1.0
            };
            Join::new(solver, [&rows, &columns], (heaviest, &sides), speedup)
        });
        let join = join.transpose()?.flatten();
        let lanes = if wants_lanes && join.is_none() {
            Batch::by_length(solver, columns.clone())
        } else {
            Vec::new()
        };
        let mut is_other = Vec::from_iter(
            columns.clone().map(|column| join.is_none() || !Join::takes(solver, column)),
        );
        lanes
            .iter()
            .flat_map(Batch::inputs)
            .for_each(|input| is_other[input - columns.start] = false);
        let others =
            Vec::from_iter(columns.clone().filter(|column| is_other[column - columns.start]));
        if join.is_some() {
            solver.budget.count("inputs in the index", (columns.len() - others.len()) as u64);
        }
        Ok(Self {
            solver,
            criteria,
            rows,
            columns,
            is_triangle,
            join,
            lanes,
            others,
            workers: Pool::new(Default::default),
        })
    }

    /// Tells `visit` the row and each entry of the shard's share of the rows.
    pub(super) fn list(
        &self,
        shard: Shard,
        visit: &mut dyn FnMut(usize, Found) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (budget, threads) = (self.solver.budget, rayon::current_num_threads());
        let (entry_bytes, tasks) = (2 * size_of::<(usize, Found)>(), TASKS * threads);
        let entries = ENTRIES.min(budget.room() as usize / 8 / entry_bytes);
        let _held = budget.hold(
            "a row of the matrix",
            (entry_bytes * entries.min(self.rows.len() * self.columns.len())) as u128,
        )?;
        let rows = Vec::from_iter(self.rows.clone().filter(|&row| shard.has(row as u64)));
        budget.phase("pairs", rows.len() as u64);
        let (scratches, mut rest) = (Pool::new(RowScratch::default), &rows[..]);
        // The rows of a task follow from the entries that the last round had for each.
        let (mut size, mut in_a_row) = (1, self.criteria.top().unwrap_or(self.columns.len()));
        while !rest.is_empty() {
            let tasks = tasks.min(entries / in_a_row.max(1)).max(threads);
            size = size.min(entries / tasks / 2 / in_a_row.max(1)).clamp(1, MOST_ROWS);
            let round = &rest[..rest.len().min(size * tasks)];
            let run = |rows| {
                self.run(
                    rows,
                    entries / tasks,
                    &mut scratches.take(),
                    self.solver.room / threads as u64,
                )
            };
            let results: Vec<Done> = round.par_chunks(size).with_max_len(1).map(run).collect();
            in_a_row = 0;
            for (task, mut done) in round.chunks(size).zip(results) {
                let mut left = task;
                loop {
                    in_a_row = in_a_row.max(done.entries.len() / done.rows.max(1));
                    if done.entries.iter().any(|&(row, found)| visit(row, found).is_break()) {
                        return Ok(());
                    }
                    left = &left[done.rows..];
                    done = match done.failure {
                        // A row that does not fit its part of the memory runs alone.
                        Some(Error::Memory { .. }) if threads > 1 => {
                            let mut alone = self.run(
                                &left[..1],
                                0,
                                &mut RowScratch::default(),
                                self.solver.room,
                            );
                            alone.failure.take().map_or(Ok(alone), Err)?
                        }
                        Some(error) => return Err(error),
                        None if left.is_empty() => break,
                        None => run(left),
                    };
                }
            }
            budget.advance(round.len() as u64)?;
            (rest, size) = (&rest[round.len()..], 2 * size);
        }
        Ok(())
    }

    /// Does rows until they have more than so many entries.
    fn run(
        &self,
        rows: &[usize],
        most_entries: usize,
        scratch: &mut RowScratch<'a>,
        memory: u64,
    ) -> Done {
        let (mut done, mut work) = (Done::default(), PAIRS_A_LOOK);
        for (number, &row) in rows.iter().enumerate() {
            if let Some(join) = &self.join {
                if number % ROWS_LOOKED_UP == 0 {
                    let next = &rows[number..rows.len().min(number + ROWS_LOOKED_UP)];
                    join.look_up_rows(
                        self.solver,
                        next,
                        |row| self.first_column(row),
                        &mut scratch.join,
                    );
                }
                std::mem::swap(
                    &mut scratch.candidates,
                    &mut scratch.join.found[number % ROWS_LOOKED_UP],
                );
            } else {
                scratch.candidates.clear();
            }
            match self.row(row, scratch, memory, &mut work) {
                Ok(entries) => done.entries.extend(entries.into_iter().map(|found| (row, found))),
                Err(error) => return Done { failure: Some(error), ..done },
            }
            done.rows += 1;
            if done.entries.len() > most_entries {
                break;
            }
        }
        done
    }

    fn first_column(&self, row: usize) -> usize {
        if self.is_triangle { row + 1 } else { self.columns.start }
    }

    /// The scratch has the join's candidates. `work` counts the pairs since the last look at the clock.
    fn row(
        &self,
        row: usize,
        scratch: &mut RowScratch<'a>,
        memory: u64,
        work: &mut usize,
    ) -> Result<Vec<Found>, Error> {
        let (solver, len) = (self.solver, self.solver.len(row));
        let first = self.first_column(row);
        let (mut kept, candidates) = (self.criteria.start(row, len), &mut scratch.candidates);
        let others = &self.others[self.others.partition_point(|&column| column < first)..];
        let mut tick = |pairs: usize| {
            *work += pairs;
            if *work < PAIRS_A_LOOK { Ok(()) } else { (*work = 0, solver.budget.advance(0)).1 }
        };
        tick(1 + len as usize / 64)?;
        if self.join.is_some() && Join::takes(solver, row) {
            candidates.extend(others);
        } else if self.lanes.first().is_some_and(|lanes| lanes.takes(solver, row)) {
            // The nearest lengths come first, since their entries bound the others'.
            let (shorter, longer) =
                self.lanes.split_at(self.lanes.partition_point(|lanes| lanes.lengths[1] < len));
            for step in 0..shorter.len().max(longer.len()) {
                for lanes in longer.get(step).into_iter().chain(shorter.iter().nth_back(step)) {
                    lanes.row(solver, [row, first], &mut scratch.batch, &mut kept);
                    tick(PAIRS_A_LOOK / 4)?;
                }
            }
            candidates.extend(others);
        } else {
            candidates.extend(first..self.columns.end);
        }
        let mut long = Vec::new();
        for &column in candidates.iter().filter(|&&column| column != row) {
            match solver.weigh_short(&mut scratch.worker, [row, column]) {
                Some(total) => kept.offer(column, solver.len(column), total),
                None => long.push(column),
            }
            tick(1)?;
        }
        if long.is_empty() { kept } else { self.with_long_pairs(kept, row, &long, memory)? }
            .finish()
    }

    /// Each is a task of its own, unless it has all the memory.
    fn with_long_pairs<'k>(
        &self,
        kept: Kept<'k>,
        row: usize,
        columns: &[usize],
        memory: u64,
    ) -> Result<Kept<'k>, Error> {
        let (solver, kept) = (self.solver, Mutex::new(kept));
        let weigh = |&column: &usize| {
            solver.budget.advance(0)?;
            let worst = lock(&kept).worst(solver.len(column));
            let total = solver.weigh(&mut self.workers.take(), [row, column], memory, worst)?;
            total
                .into_iter()
                .for_each(|total| lock(&kept).offer(column, solver.len(column), total));
            Ok::<_, Error>(())
        };
        if memory == solver.room {
            columns.iter().try_for_each(weigh)
        } else {
            count_in_parallel(columns.len(), &|at| weigh(&columns[at]))
        }?;
        Ok(kept.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner))
    }
}
