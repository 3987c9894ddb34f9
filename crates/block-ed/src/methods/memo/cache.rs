//! What the search has learnt, and what it keeps of that when memory runs out.

use std::sync::Arc;

use dist_tables::SuccinctTable;
use rustc_hash::FxHashMap;

use super::leaves::SideId;
use super::notes::{NoteLookUp, Overflow};
use super::shape::NodeId;
use super::shared::SharedMap;
use super::sides::{Cursor, SideStore};
use crate::methods::band::{Gain, Place};
use crate::script::Vertex;
use crate::terms::{Both, sort_by_number};

/// A node of A and one of B.
pub(super) type Block = [NodeId; 2];

/// A vertical side and a horizontal one: the left and top, or the right and bottom.
pub(super) type Boundary = [SideId; 2];

/// A block with its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub(super) block: Block,
    pub(super) inputs: Boundary,
}

impl Call {
    /// If its outputs are its inputs whatever the letters, the axis of the side that is not zero.
    #[inline]
    pub(super) fn flat_axis(self) -> Option<usize> {
        match self.inputs {
            [SideId::FULL, SideId::ZERO] => Some(0),
            [SideId::ZERO, SideId::FULL] => Some(1),
            _ => None,
        }
    }
}

/// A finished call that an interrupted pass needs in order to go on from where it was.
#[derive(Clone, Copy)]
pub(super) struct Milestone {
    pub(super) call: Call,
    /// Its offset, if it lies on the band's edge.
    pub(super) edge: Option<i128>,
    pub(super) outputs: Boundary,
}

/// A node at its place in a string, with a side along it.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) node: NodeId,
    pub(super) start: Place,
    pub(super) side: SideId,
}

impl Piece {
    /// The block where a piece of A meets one of B, and its offset.
    pub(super) fn meet(row: Self, column: Self) -> (Task, Gain) {
        let call = Call { block: [row.node, column.node], inputs: [row.side, column.side] };
        let corner = [row.start.at, column.start.at];
        (Task { call, corner }, column.start.ceiling - row.start.ceiling)
    }
}

#[derive(Default)]
pub(super) struct Memo {
    pub(super) sides: SideStore,
    /// The answers that have no room beside their sides.
    more_answers: Overflow<3, 5>,
    pub(super) statistics: SharedMap<Block, BlockStatistics>,
    pub(super) tables: SharedMap<Block, Arc<SuccinctTable>>,
}

impl Memo {
    pub(super) fn bytes(&self) -> usize {
        self.sides.bytes()
            + self.more_answers.bytes()
            + self.statistics.bytes()
            + self.tables.bytes()
    }

    /// What doubling its crowded tables would add for a moment, or 0.
    pub(super) fn bytes_to_grow(&self) -> usize {
        self.more_answers.bytes_to_grow() + self.sides.bytes_to_grow()
    }

    pub(super) fn grow(&mut self) {
        self.more_answers.grow();
        self.sides.grow();
    }

    /// Starts fetching what a look-up of `call` may read, and its split.
    #[inline(always)]
    pub(super) fn warm(&self, Call { block: [x, y], inputs }: Call) {
        self.sides.warm(inputs);
        self.more_answers.warm(inputs[0].0, [inputs[1].0, x.0, y.0]);
    }

    /// It also starts fetching what a split reads, in case there is no answer.
    #[inline(always)]
    pub(super) fn recall(&self, Call { block: [x, y], inputs }: Call) -> Option<Boundary> {
        let (keeper, tag) = self.sides.keeper(inputs);
        self.sides.warm_older(inputs);
        self.more_answers.warm(inputs[0].0, [inputs[1].0, x.0, y.0]);
        let [right, bottom] = match keeper.answers.find(tag, [x.0, y.0]) {
            NoteLookUp::Here([.., right, bottom]) => [right, bottom],
            NoteLookUp::Nowhere => return None,
            NoteLookUp::Elsewhere => {
                let [.., right, bottom] =
                    self.more_answers.find(inputs[0].0, [inputs[1].0, x.0, y.0])?;
                [right, bottom]
            }
        };
        Some([SideId(right), SideId(bottom)])
    }

    #[inline(always)]
    pub(super) fn remember(&self, Call { block: [x, y], inputs }: Call, [right, bottom]: Boundary) {
        let ((keeper, tag), is_shared) = (self.sides.keeper(inputs), self.sides.is_shared);
        if !keeper.answers.add(tag, [x.0, y.0, right.0, bottom.0], is_shared) {
            self.more_answers.add(
                inputs[0].0,
                [inputs[1].0, x.0, y.0, right.0, bottom.0],
                is_shared,
            );
        }
    }

    pub(super) fn keep_table(&self, block: Block, table: Arc<SuccinctTable>) {
        let fresh = || {
            self.tables.add_bytes(table.bytes());
            table
        };
        self.tables.upsert(block, fresh, |_| ());
    }

    /// Drops all but the `live` sides, whose ids change, and then up to `quota` bytes each of tables
    /// and of answers that were reused. Returns the bytes that the live sides take.
    pub(super) fn evict<'m>(
        &mut self,
        live: impl Iterator<Item = &'m mut SideId>,
        quota: usize,
    ) -> usize {
        let old = std::mem::take(self);
        let (mut copied, mut cursor) = (FxHashMap::default(), Cursor::default());
        let mut copy = |memo: &mut Self, side: SideId| {
            memo.grow();
            memo.sides.import(&old.sides, side, &mut copied, &mut cursor)
        };
        let empty = self.bytes();
        live.for_each(|side| *side = copy(self, *side));
        let needed = self.bytes();
        let noted = old.sides.keepers().flat_map(|(keeper, inputs)| {
            keeper.answers.reused().map(move |(tag, [x, y, right, bottom])| {
                (
                    Call { block: [x, y].map(NodeId), inputs: inputs(tag) },
                    [right, bottom].map(SideId),
                )
            })
        });
        let more = old.more_answers.reused().map(|(left, [top, x, y, right, bottom])| {
            (
                Call { block: [x, y].map(NodeId), inputs: [left, top].map(SideId) },
                [right, bottom].map(SideId),
            )
        });
        for (call, outputs) in more.chain(noted) {
            if self.bytes() + self.bytes_to_grow() >= needed + quota {
                break;
            }
            let [inputs, outputs] =
                [call.inputs, outputs].both(|both| both.both(|side| copy(self, side)));
            self.remember(Call { inputs, ..call }, outputs);
        }
        // A large table saves more for each of its bytes.
        let mut tables: Vec<(Block, Arc<SuccinctTable>)> = old.tables.into_entries().collect();
        sort_by_number(&mut tables, |(_, table)| u64::MAX - table.bytes() as u64);
        for (block, table) in tables {
            if self.tables.bytes() + table.bytes() <= quota {
                if let Some(record) = old.statistics.visit(block, |record| *record) {
                    self.statistics.upsert(block, || record, |_| ());
                }
                self.keep_table(block, table);
            }
        }
        needed - empty
    }
}

/// Which string a split cuts. It indexes a block's nodes, and the sides that run along them.
pub(super) type Axis = usize;

/// A call at its place in the grid.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) call: Call,
    /// Its top left vertex.
    pub(super) corner: Vertex,
}

impl Task {
    /// The task where its rows meet the columns of another.
    #[inline(always)]
    pub(super) fn with_columns_of(mut self, other: Self) -> Self {
        (self.call.block[1], self.call.inputs[1]) = (other.call.block[1], other.call.inputs[1]);
        self.corner[1] = other.corner[1];
        self
    }
}

/// Splitting goes on until it costs this many times the kernel, or a table. The kernel is given more
/// rope, since the small blocks that it takes are the ones that the memo learns soonest.
pub(super) const FILL_TOLERANCE: f32 = 1.5;
pub(super) const TABLE_TOLERANCE: f32 = 1.2;

/// The share of the work on whole blocks that goes into trial splits, while outputs keep being new.
const TRIAL_SHARE: f32 = 0.05;

/// A table is priced again when what it would have saved has grown by this factor.
const LOOK_AGAIN: f32 = 1.5;

/// Decides whether to split a block or to solve it whole, from what splitting has cost before.
///
/// The record of one block, or of all blocks of one size.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BlockStatistics {
    /// How often it has missed the memo.
    pub(super) misses: f32,
    splits: u32,
    /// What splitting has cost of late, as a multiple of the kernel's price.
    recent: f32,
    /// Work that may go into the next trial split, in the same unit.
    credit: f32,
    /// What a table would have saved so far.
    pub(super) forgone: f32,
    /// How much that must be for another look at a table's price.
    next_look: f32,
    pub(super) has_table: bool,
}

impl BlockStatistics {
    /// Whether it has seen enough to judge.
    pub(super) fn is_informed(&self) -> bool {
        self.splits >= 2
    }

    /// Whether to split, where solving whole costs `whole` times the kernel's price.
    pub(super) fn should_split(&mut self, whole: f32, tolerance: f32) -> bool {
        if !self.is_informed() || self.recent <= tolerance * whole {
            return true;
        }
        let is_due = self.credit >= self.recent - whole;
        if is_due {
            self.credit = 0.0;
        }
        is_due
    }

    pub(super) fn note_split(&mut self, cost: f32) {
        self.splits = self.splits.saturating_add(1);
        // The first split is expensive because it teaches the memo, and says little about the next.
        let weight = if self.splits <= 2 { 1.0 } else { 0.25 };
        self.recent += weight * (cost - self.recent);
    }

    /// Notes a miss in which a table, if one is of use, would have saved so much. Returns whether it
    /// is time to look at a table's price.
    pub(super) fn note_miss(&mut self, saving: Option<f64>) -> bool {
        self.misses += 1.0;
        let Some(saving) = saving.filter(|_| !self.has_table && self.misses > 1.0) else {
            return false;
        };
        self.forgone = (self.forgone + saving as f32).max(0.0);
        let is_due = self.forgone > self.next_look;
        if is_due {
            self.next_look = LOOK_AGAIN * self.forgone;
        }
        is_due
    }

    /// `is_chaotic` says that the outputs were largely new. Where not, a trial comes much sooner.
    pub(super) fn note_whole(&mut self, cost: f32, is_chaotic: bool) {
        self.credit += cost * if is_chaotic { TRIAL_SHARE } else { 1.0 };
    }
}
