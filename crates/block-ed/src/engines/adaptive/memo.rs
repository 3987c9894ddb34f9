//! What the search has learnt, and what it keeps of that when memory runs out.

use std::sync::Arc;

use dist_tables::SuccinctTable;
use rustc_hash::FxHashMap;

use super::arena::Cursor;
use super::ledger::Ledger;
use super::notes::Found;
use super::shape::NodeId;
use super::shared::SharedMap;
use super::sides::{SideId, SideStore};
use crate::kernel::Step;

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

#[derive(Clone, Copy)]
struct Answer {
    outputs: Boundary,
    was_reused: bool,
}

/// A finished call that an interrupted pass needs in order to go on from where it was.
#[derive(Clone, Copy)]
pub(super) struct Milestone {
    pub(super) call: Call,
    /// Its offset, if it lies on the band's edge.
    pub(super) edge: Option<i128>,
    pub(super) outputs: Boundary,
    /// Its share of the band.
    pub(super) share: f64,
}

#[derive(Default)]
pub(super) struct Memo<S> {
    pub(super) sides: SideStore<S>,
    /// The answers that have no room beside their sides.
    more_answers: SharedMap<Call, Answer>,
    pub(super) ledgers: SharedMap<Block, Ledger>,
    pub(super) tables: SharedMap<Block, Arc<SuccinctTable>>,
}

impl<S: Step> Memo<S> {
    pub(super) fn bytes(&self) -> usize {
        self.sides.bytes() + self.more_answers.bytes() + self.ledgers.bytes() + self.tables.bytes()
    }

    #[inline]
    pub(super) fn recall(&self, call: Call) -> Option<Boundary> {
        let (keeper, tag) = self.sides.keeper(call.inputs);
        match keeper.answers.find(tag, &call.block.map(|node| node.0)) {
            Found::Here([_, _, right, bottom]) => Some([right, bottom].map(SideId)),
            Found::Nowhere => None,
            Found::Elsewhere => self.more_answers.visit(call, |answer| {
                answer.was_reused = true;
                answer.outputs
            }),
        }
    }

    #[inline]
    pub(super) fn remember(&self, call: Call, outputs: Boundary) {
        let (keeper, tag) = self.sides.keeper(call.inputs);
        if !keeper.answers.add(tag, [call.block[0].0, call.block[1].0, outputs[0].0, outputs[1].0])
        {
            self.more_answers.upsert(call, || Answer { outputs, was_reused: false }, |_| ());
        }
    }

    pub(super) fn keep_table(&self, block: Block, table: Arc<SuccinctTable>) {
        let fresh = || {
            self.tables.grew(0, table.bytes());
            table
        };
        self.tables.upsert(block, fresh, |_| ());
    }

    /// Drops all but the milestones, whose ids change, and then up to `quota` bytes each of tables
    /// and of answers that were reused. Returns the bytes that the milestones take.
    pub(super) fn evict<'m>(
        &mut self,
        milestones: impl Iterator<Item = &'m mut Milestone>,
        quota: usize,
    ) -> usize {
        let old = std::mem::take(self);
        let (mut copied, mut cursor) = (FxHashMap::default(), Cursor::default());
        let mut copy = |both: Boundary| {
            both.map(|side| self.sides.import(&old.sides, side, &mut copied, &mut cursor))
        };
        for milestone in milestones {
            (milestone.call.inputs, milestone.outputs) =
                (copy(milestone.call.inputs), copy(milestone.outputs));
        }
        let needed = self.bytes();
        let noted = old.sides.keepers().flat_map(|(keeper, inputs)| {
            keeper.answers.reused().map(move |(tag, [x, y, right, bottom])| {
                (
                    Call { block: [x, y].map(NodeId), inputs: inputs(tag) },
                    [right, bottom].map(SideId),
                )
            })
        });
        let more = old.more_answers.into_entries().filter(|(_, answer)| answer.was_reused);
        let reused = more.map(|(call, answer)| (call, answer.outputs)).chain(noted);
        for (call, outputs) in reused.take_while(|_| self.bytes() < needed + quota) {
            self.remember(Call { inputs: copy(call.inputs), ..call }, copy(outputs));
        }
        // A large table saves more for each of its bytes.
        let mut tables: Vec<(Block, Arc<SuccinctTable>)> = old.tables.into_entries().collect();
        tables.sort_by_key(|(_, table)| std::cmp::Reverse(table.bytes()));
        for (block, table) in tables {
            if self.tables.bytes() + table.bytes() <= quota {
                if let Some(ledger) = old.ledgers.visit(block, |ledger| *ledger) {
                    self.ledgers.upsert(block, || ledger, |_| ());
                }
                self.keep_table(block, table);
            }
        }
        needed
    }
}
