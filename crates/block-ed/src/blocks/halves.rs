//! Traces a path through one succinct block, by the tables that were merged to make it.
//!
//! Such a block may have 10^12 cells. The table of its first half gives the second half's side in
//! linear time, so the path is followed through halves of halves until the kernel is cheaper.

use std::sync::Arc;

use dist_tables::{Letter, SuccinctTable, SuccinctWorkspace};
use rustc_hash::FxHashMap;
use slp_core::{Rule, Slp};

use super::steps::trace_steps;
use crate::Error;
use crate::align::{Spool, Tracer};
use crate::job::{Exact, Job};
use crate::kernel::{AnyKernel, Speed};
use crate::tables::{Pair, Prices};

/// A [`Tracer`] fills a block about this many times over.
const KERNEL_PASSES: f64 = 1.5;

/// The most halvings in a row. It bounds the recursion on grammars of any depth.
const DEEPEST: u32 = 64;

/// What a node takes in its map, beside its table.
const NODE_BYTES: u64 = 2 * size_of::<(Pair, Node)>() as u64;

#[derive(Clone, Copy)]
struct Split {
    axis: usize,
    /// The first half's length along the axis.
    cut: usize,
    halves: [Pair; 2],
}

/// Rough nanoseconds for a block.
#[derive(Clone, Copy)]
struct Effort {
    /// Getting its outputs. It is infinite where a table would beat the kernel, and there is none.
    fill: f64,
    trace: f64,
    depth: u32,
}

struct Node {
    table: Option<Arc<SuccinctTable>>,
    split: Option<Split>,
    /// Whether tracing through the halves is cheaper than tracing with the kernel.
    is_halved: bool,
    effort: Effort,
}

/// The blocks that are too large for the kernel, with as many of their tables as memory allows.
pub(super) struct Halves {
    nodes: FxHashMap<Pair, Node>,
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
            let halves = [first, second].map(|half| [(half, y), (x, half)][axis]);
            let cut = slps[axis].len_of(first) as usize;
            let parts = [(halves[0], cut), (halves[1], size[axis] - cut)].map(|(half, len)| {
                let mut half_size = size;
                half_size[axis] = len;
                let known = self.nodes.get(&half).map(|node| node.effort);
                let effort = known.unwrap_or_else(|| self.by_kernel(half_size));
                // A diagonal path meets two of four quarters.
                Effort { trace: effort.trace * (len as f64 / size[axis] as f64).sqrt(), ..effort }
            });
            let depth = parts[0].depth.max(parts[1].depth) + 1;
            if depth <= DEEPEST {
                let trace = parts[0].fill + parts[0].trace + parts[1].trace;
                (split, is_halved) = (Some(Split { axis, cut, halves }), trace < effort.trace);
                let fill = parts[0].fill + parts[1].fill;
                effort = Effort { fill, trace: trace.min(effort.trace), depth };
            }
        }
        let table = self.take(table.bytes() as u64).then(|| Arc::clone(table));
        if table.is_some() {
            effort.fill = self.prices.apply(size[0] as f64, size[1] as f64);
        }
        self.nodes.insert((x, y), Node { table, split, is_halved, effort });
    }

    fn take(&mut self, bytes: u64) -> bool {
        self.room.checked_sub(bytes).map(|left| self.room = left).is_some()
    }

    fn by_kernel(&self, size: [usize; 2]) -> Effort {
        let [rows, columns] = size.map(|len| len as f64);
        let price = self.speed.price(rows, columns);
        let fill = if price <= self.prices.apply(rows, columns) { price } else { f64::INFINITY };
        Effort { fill, trace: KERNEL_PASSES * price, depth: 0 }
    }
}

pub(super) struct HalvesTracer<'a> {
    halves: &'a Halves,
    job: &'a Job<'a>,
    tracer: Tracer<'a, u8>,
    kernel: AnyKernel<'a, u8>,
    workspace: SuccinctWorkspace,
}

impl<'a> HalvesTracer<'a> {
    pub(super) fn new(halves: &'a Halves, job: &'a Job<'_>, exact: &'a Exact) -> Self {
        let (tracer, kernel) = (Tracer::new(job, exact), job.kernels(&exact.gains).make());
        Self { halves, job, tracer, kernel, workspace: job.succinct_workspace() }
    }

    /// Follows a best path back from the vertex `at` to the block's top or left side. `letters` and
    /// `sides` are those of the whole block, downwards and rightwards.
    pub(super) fn trace(
        &mut self,
        pair: Pair,
        letters: [&[Letter]; 2],
        sides: [&[u8]; 2],
        mut at: [usize; 2],
        spool: &mut Spool,
    ) -> Result<[usize; 2], Error> {
        let node = self.halves.nodes.get(&pair).filter(|node| node.is_halved && !at.contains(&0));
        let Some(Split { axis, cut, halves }) = node.and_then(|node| node.split) else {
            let letters = [0, 1].map(|axis| &letters[axis][..at[axis]]);
            return trace_steps(&mut self.tracer, letters, sides, spool);
        };
        let [first, second] = split(letters, axis, cut);
        let [first_sides, mut second_sides] = split(sides, axis, cut);
        if at[axis] > cut {
            let mut outputs = first_sides.map(<[u8]>::to_vec);
            self.fill(halves[0], first, outputs.each_mut().map(Vec::as_mut_slice))?;
            second_sides[1 - axis] = &outputs[1 - axis];
            at[axis] -= cut;
            at = self.trace(halves[1], second, second_sides, at, spool)?;
            at[axis] += cut;
            if at[axis] > cut {
                return Ok(at);
            }
        }
        self.trace(halves[0], first, first_sides, at, spool)
    }

    /// Moves the left side to the right, and the top to the bottom.
    fn fill(
        &mut self,
        pair: Pair,
        letters: [&[Letter]; 2],
        [left, top]: [&mut [u8]; 2],
    ) -> Result<(), Error> {
        match self.halves.nodes.get(&pair) {
            Some(Node { table: Some(table), .. }) => table.apply(left, top, &mut self.workspace),
            Some(&Node { split: Some(Split { axis, cut, halves }), .. }) => {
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
        self.job.meter.advance(0)
    }
}

fn split<T>(whole: [&[T]; 2], axis: usize, cut: usize) -> [[&[T]; 2]; 2] {
    let [mut first, mut second] = [whole; 2];
    (first[axis], second[axis]) = whole[axis].split_at(cut);
    [first, second]
}
