//! Traces a path through one succinct block, by the tables that were merged to make it.
//!
//! Such a block may have 10^12 cells. The table of its first half gives the second half's side in
//! linear time, so the path is followed through halves of halves until the kernel is cheaper.

use std::sync::Arc;

use block_ed_kernels::{AnyKernel, Speed};
use dist_tables::{Letter, SuccinctTable, SuccinctWorkspace};
use rustc_hash::FxHashMap;
use slp_core::{Rule, Slp};

use super::sides::trace_steps;
use crate::budget::Budget;
use crate::methods::tables::{Pair, Prices};
use crate::problem::{Exact, Problem};
use crate::script::{Cut, Halving, Slices, Spool, Tracer, Vertex, Visit, trace_back};
use crate::terms::{Both, Error};

/// A [`Tracer`] fills a block about this many times over.
const KERNEL_PASSES: f64 = 1.5;

/// The most halvings in a row. It bounds the recursion on grammars of any depth.
const DEEPEST: u32 = 64;

/// What a node takes in its map, beside its table.
const NODE_BYTES: u64 = 2 * size_of::<(Pair, MergedTable)>() as u64;

#[derive(Clone, Copy)]
struct Split {
    axis: usize,
    /// The first half's length along the axis.
    cut: usize,
    halves: [Pair; 2],
}

/// Rough nanoseconds for a block.
#[derive(Clone, Copy)]
struct TraceEffort {
    /// Getting its outputs. It is infinite where a table would beat the kernel, and there is none.
    fill: f64,
    trace: f64,
    depth: u32,
}

struct MergedTable {
    table: Option<Arc<SuccinctTable>>,
    split: Option<Split>,
    /// Whether tracing through the halves is cheaper than tracing with the kernel.
    is_halved: bool,
    effort: TraceEffort,
}

/// The blocks that are too large for the kernel, with as many of their tables as memory allows.
pub(super) struct Halves {
    nodes: FxHashMap<Pair, MergedTable>,
    prices: Prices,
    speed: Speed,
    /// The bytes that it may still take.
    room: u64,
}

impl Halves {
    pub(super) fn new(prices: Prices, speed: Speed, room: u64) -> Self {
        Self { nodes: FxHashMap::default(), prices, speed, room }
    }

    /// Hears of a table, after those of its halves.
    pub(super) fn offer(&mut self, slps: [&Slp; 2], (x, y): Pair, table: &Arc<SuccinctTable>) {
        let size = [table.rows(), table.columns()];
        let mut effort = self.by_kernel(size);
        if effort.fill.is_finite() || !self.take(NODE_BYTES) {
            return;
        }
        let axis = usize::from(size[0] < size[1]);
        let (mut split, mut is_halved) = (None, false);
        if let Rule::Pair(first, second) = slps[axis].rule([x, y][axis]) {
            let halves = [first, second].both(|half| [(half, y), (x, half)][axis]);
            let cut = slps[axis].len_of(first) as usize;
            let parts = [(halves[0], cut), (halves[1], size[axis] - cut)].both(|(half, len)| {
                let mut half_size = size;
                half_size[axis] = len;
                let known = self.nodes.get(&half).map(|node| node.effort);
                let effort = known.unwrap_or_else(|| self.by_kernel(half_size));
                // A diagonal path meets two of four quarters.
                TraceEffort {
                    trace: effort.trace * (len as f64 / size[axis] as f64).sqrt(),
                    ..effort
                }
            });
            let depth = parts[0].depth.max(parts[1].depth) + 1;
            if depth <= DEEPEST {
                let trace = parts[0].fill + parts[0].trace + parts[1].trace;
                (split, is_halved) = (Some(Split { axis, cut, halves }), trace < effort.trace);
                let fill = parts[0].fill + parts[1].fill;
                effort = TraceEffort { fill, trace: trace.min(effort.trace), depth };
            }
        }
        let table = self.take(table.bytes() as u64).then(|| Arc::clone(table));
        if table.is_some() {
            effort.fill = self.prices.apply(size[0] as f64, size[1] as f64);
        }
        self.nodes.insert((x, y), MergedTable { table, split, is_halved, effort });
    }

    fn take(&mut self, bytes: u64) -> bool {
        self.room.checked_sub(bytes).map(|left| self.room = left).is_some()
    }

    fn by_kernel(&self, size: [usize; 2]) -> TraceEffort {
        let [rows, columns] = size.both(|len| len as f64);
        let price = self.speed.price(rows, columns);
        let fill = if price <= self.prices.apply(rows, columns) { price } else { f64::INFINITY };
        TraceEffort { fill, trace: KERNEL_PASSES * price, depth: 0 }
    }
}

pub(super) struct HalvesTracer<'a> {
    halves: &'a Halves,
    budget: &'a Budget,
    tracer: Tracer<'a, u8>,
    kernel: AnyKernel<'a, u8>,
    workspace: SuccinctWorkspace,
}

impl<'a> HalvesTracer<'a> {
    pub(super) fn new(
        halves: &'a Halves,
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        exact: &'a Exact,
    ) -> Result<Self, Error> {
        let (tracer, kernel) =
            (Tracer::new(problem, budget, exact)?, problem.kernels(&exact.gains).make());
        Ok(Self {
            halves,
            budget,
            tracer,
            kernel,
            workspace: problem.settings.succinct_workspace(),
        })
    }

    /// Follows a best path back from `exit` to the top or left side of the block of `pair`, whose
    /// sides run downwards and rightwards.
    pub(super) fn trace(
        &mut self,
        pair: Pair,
        block: Slices<'_, '_, u8>,
        exit: [usize; 2],
        spool: &mut Spool,
    ) -> Result<[usize; 2], Error> {
        let entry = trace_back(
            &mut HalvesTrace { by: self, spool },
            (pair, block),
            exit.both(|at| at as u64),
        )?;
        Ok(entry.both(|at| at as usize))
    }

    /// Moves the left side to the right, and the top to the bottom.
    fn fill(
        &mut self,
        pair: Pair,
        letters: [&[Letter]; 2],
        [left, top]: [&mut [u8]; 2],
    ) -> Result<(), Error> {
        match self.halves.nodes.get(&pair) {
            Some(MergedTable { table: Some(table), .. }) => {
                table.apply(left, top, &mut self.workspace)
            }
            Some(&MergedTable { split: Some(Split { axis, cut, halves }), .. }) => {
                let (along, shared) = if axis == 0 { (left, top) } else { (top, left) };
                let along = <[_; 2]>::from(along.split_at_mut(cut));
                for ((half, letters), along) in
                    halves.into_iter().zip(split(letters, axis, cut)).zip(along)
                {
                    let mut sides = [along, &mut *shared];
                    sides.swap(0, axis);
                    self.fill(half, letters, sides)?;
                }
            }
            _ => self.kernel.fill(letters[0], letters[1], left, top),
        }
        self.budget.advance(0)
    }
}

/// A tracer, and where its edits go.
struct HalvesTrace<'t, 'a> {
    by: &'t mut HalvesTracer<'a>,
    spool: &'t mut Spool,
}

impl Halving for HalvesTrace<'_, '_> {
    type Block<'b> = (Pair, Slices<'b, 'b, u8>);
    type Note = [Pair; 2];
    type Stop = Error;

    fn visit(
        &mut self,
        (pair, block): Self::Block<'_>,
        exit: Vertex,
    ) -> Result<Visit<[Pair; 2]>, Error> {
        let node = self.by.halves.nodes.get(&pair).filter(|node| node.is_halved);
        if let Some(Split { axis, cut, halves }) = node.and_then(|node| node.split) {
            return Ok(Visit::Halved(exit, Cut { axis, at: cut as u64, note: halves }));
        }
        let Slices { letters, sides } = block.up_to(exit);
        let entry = trace_steps(&mut self.by.tracer, letters, sides, self.spool)?;
        Ok(Visit::Crossed(entry.both(|at| at as u64)))
    }

    fn first_half<'b>(&self, (_, block): Self::Block<'b>, cut: Cut<[Pair; 2]>) -> Self::Block<'b> {
        (cut.note[0], block.before(cut))
    }

    /// A table takes whole sides, so the first half is solved past the exit too.
    fn through_second_half(
        &mut self,
        (_, block): Self::Block<'_>,
        cut: Cut<[Pair; 2]>,
        _: Vertex,
        trace: impl FnOnce(&mut Self, Self::Block<'_>) -> Result<Vertex, Error>,
    ) -> Result<Vertex, Error> {
        let Slices { letters, sides } = block.before(cut);
        let mut outputs = [0, 1].both(|axis| sides[axis][..letters[axis].len()].to_vec());
        self.by.fill(cut.note[0], letters, outputs.each_mut().map(Vec::as_mut_slice))?;
        trace(self, (cut.note[1], block.after(cut, &outputs[1 - cut.axis])))
    }
}

fn split<T>(whole: [&[T]; 2], axis: usize, cut: usize) -> [[&[T]; 2]; 2] {
    let [mut first, mut second] = [whole; 2];
    (first[axis], second[axis]) = whole[axis].split_at(cut);
    [first, second]
}
