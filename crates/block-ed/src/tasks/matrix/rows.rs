//! Lists entries a few rows at a time, so that no matrix is held.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::lanes::{Batch, BatchScratch};
use super::order::Shard;
use super::solver::{PairSolver, WorkerScratch};
use crate::Value;
use crate::budget::Pool;
use crate::solve::WholeGrids;
use crate::terms::{Error, Total};

/// A round has at most so many tasks for each thread, and about so many entries if all are kept.
const TASKS: usize = 64;
const ENTRIES: usize = 1 << 20;

/// Above the weight of any path.
const HEAVIEST: i128 = 1 << 125;

pub(super) struct Rows<'a> {
    solver: &'a PairSolver<'a>,
    /// The inputs that are columns. Where they are the rows too, the diagonal is left out.
    columns: Range<usize>,
    is_triangle: bool,
    max: Option<(Value, Total)>,
    lanes: Option<Batch<'a>>,
    /// The columns that are not in the lanes, and all of them.
    others: Vec<usize>,
    all: Vec<usize>,
}

/// Some columns of a row, and whether those in the lanes come with them.
struct RowTask<'t> {
    row: usize,
    columns: &'t [usize],
    has_lanes: bool,
}

impl<'a> Rows<'a> {
    pub(super) fn new(
        solver: &'a PairSolver<'a>,
        columns: Range<usize>,
        is_triangle: bool,
        max: Option<Value>,
    ) -> Self {
        let max = max.map(|max| (max, solver.weights.limit(max, Some(HEAVIEST))));
        let lanes = Batch::new(solver, columns.clone(), max.map(|max| max.1), true);
        let mut members = lanes.iter().flat_map(Batch::inputs).peekable();
        let others =
            Vec::from_iter(columns.clone().filter(|column| members.next_if_eq(column).is_none()));
        drop(members);
        Self { solver, all: columns.clone().collect(), columns, is_triangle, max, lanes, others }
    }

    /// Tells `visit` the inputs and the weight of each entry in the shard's share of the first `rows` inputs.
    pub(super) fn list(
        &self,
        rows: usize,
        shard: Shard,
        visit: &mut dyn FnMut([usize; 2], Total) -> Result<ControlFlow<()>, Error>,
    ) -> Result<(), Error> {
        let (budget, threads) = (self.solver.budget, rayon::current_num_threads());
        let entry_bytes = 2 * size_of::<(usize, Total)>();
        let entries = ENTRIES.min(budget.room() as usize / 8 / entry_bytes).max(self.all.len());
        let _held = budget.hold(
            "a row of the matrix",
            (entry_bytes * entries.min(rows * self.all.len())) as u128,
        )?;
        budget.phase("pairs", rows.div_ceil(shard.count() as usize) as u64);
        let (scratches, mut rows) = (
            Pool::new(Default::default),
            (0..rows).filter(|&row| shard.has(row as u64)).peekable(),
        );
        while rows.peek().is_some() {
            let (mut tasks, mut count) = (Vec::new(), 0);
            while tasks.len() < TASKS * threads
                && count * self.all.len() < entries
                && let Some(row) = rows.next()
            {
                self.add_tasks(row, &mut tasks);
                count += 1;
            }
            let share = self.solver.room / threads.min(tasks.len()).max(1) as u64;
            let results: Vec<_> = tasks
                .par_iter()
                .with_max_len(1)
                .map(|task| self.run(task, &mut scratches.take(), share))
                .collect();
            let mut results = tasks.iter().zip(results).peekable();
            let mut row = Vec::new();
            while let Some((task, result)) = results.next() {
                row.append(&mut match result {
                    Err(Error::Memory { .. }) if share < self.solver.room => {
                        self.run(task, &mut Default::default(), self.solver.room)?
                    }
                    result => result?,
                });
                if results.peek().is_none_or(|next| next.0.row != task.row) {
                    row.sort_by_key(|entry| entry.0);
                    for (column, total) in row.drain(..) {
                        if visit([task.row, column], total)?.is_break() {
                            return Ok(());
                        }
                    }
                }
            }
            budget.advance(count as u64)?;
        }
        Ok(())
    }

    fn first_column(&self, row: usize) -> usize {
        if self.is_triangle { row + 1 } else { self.columns.start }
    }

    /// Short pairs go together, and each other is a task of its own.
    fn add_tasks<'t>(&'t self, row: usize, tasks: &mut Vec<RowTask<'t>>) {
        let has_lanes = self.lanes.as_ref().is_some_and(|lanes| lanes.takes(self.solver, row));
        let columns = if has_lanes { &self.others } else { &self.all };
        let mut columns =
            &columns[columns.partition_point(|&column| column < self.first_column(row))..];
        tasks.extend(has_lanes.then_some(RowTask { row, columns: &[], has_lanes }));
        while !columns.is_empty() {
            let mut work = 0.0;
            let fits = |&&column: &&usize| {
                work += self.solver.short_price([row, column]).unwrap_or(f64::INFINITY);
                work < 16.0 * WholeGrids::MOST_WORK
            };
            let own;
            (own, columns) = columns.split_at(columns.iter().take_while(fits).count().max(1));
            tasks.push(RowTask { row, columns: own, has_lanes: false });
        }
    }

    fn run(
        &self,
        task: &RowTask<'_>,
        (scratch, batch_scratch): &mut (WorkerScratch<'a>, BatchScratch),
        memory: u64,
    ) -> Result<Vec<(usize, Total)>, Error> {
        self.solver.budget.advance(0)?;
        let mut entries = Vec::new();
        let mut keep = |column: usize, total: Total| {
            if column != task.row && self.max.is_none_or(|max| total <= max.1) {
                entries.push((column, total));
            }
        };
        if let Some(lanes) = self.lanes.as_ref().filter(|_| task.has_lanes) {
            lanes.row(self.solver, task.row, self.first_column(task.row), batch_scratch, &mut keep);
        }
        for &column in task.columns.iter().filter(|&&column| column != task.row) {
            keep(
                column,
                self.solver.weigh(
                    scratch,
                    [task.row, column],
                    memory,
                    self.max.map(|max| max.0),
                )?,
            );
        }
        Ok(entries)
    }
}
