//! Many short strings under unit costs, in the lanes of vectors, against one string at a time.

use std::ops::Range;

use block_ed_kernels::{PackedLanes, PairLanes, PairScratch, UnitCosts};
use dist_tables::Letter;
use rayon::prelude::*;

use super::distances::Distances;
use super::solver::PairSolver;
use crate::budget::{Budget, Held};
use crate::problem::{Exact, Weights};
use crate::terms::{Error, Total};

/// Past this length a band may beat the whole grid, and past this alphabet masks leave the cache.
const LONGEST: u64 = 2048;
const MOST_LETTERS: usize = 256;

const FEWEST: usize = 16;

/// The shortest strings are packed, and the others left out, if those are at most one in so many.
const OUTLIERS: usize = 20;

pub(super) struct Batch<'a> {
    exact: &'a Exact,
    members: Vec<Member<'a>>,
    kernels: LaneKernels,
    _held: Held,
}

#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    input: usize,
    letters: &'a [Letter],
    /// The weights of deleting it and of inserting it.
    gaps: [i128; 2],
}

enum LaneKernels {
    Packed(PackedLanes),
    Wide { groups: Vec<PairLanes>, most_edits: u64 },
}

#[derive(Default)]
pub(super) struct BatchScratch(Vec<u8>, PairScratch);

impl<'a> Member<'a> {
    fn new(solver: &PairSolver<'a>, exact: &Exact, input: usize) -> Option<Self> {
        let text = Some(&solver.texts[input])
            .filter(|text| solver.is_kept[input] && text.len() <= LONGEST)?;
        let letters = text.plain(solver.budget).ok()?;
        Some(Self { input, letters, gaps: [exact.gaps(letters, &[]), exact.gaps(&[], letters)] })
    }
}

/// The most edits of a pair that weighs at most `limit`, where all edits weigh the same.
fn most_edits(exact: &Exact, costs: UnitCosts, limit: Option<Total>) -> u64 {
    let Some(Total::Exact(limit)) = limit.filter(|_| exact.costs.is_uniform()) else {
        return u64::MAX;
    };
    let edit = exact.gaps(&[Letter(0)], &[]);
    let gaps_a_unit = if matches!(costs, UnitCosts::Indel) { 2 } else { 1 };
    let is_plain = exact.gaps(&[], &[Letter(0)]) == edit
        && gaps_a_unit * edit == i128::from(exact.gains.unit());
    if is_plain { u64::try_from(limit / edit).unwrap_or(u64::MAX) } else { u64::MAX }
}

impl<'a> Batch<'a> {
    /// The lanes of those `inputs` that are short, in their order, if there are enough. Pairs that weigh
    /// more than `limit` may be left out or seem heavier still. A few long inputs may be left out too, if
    /// that makes the others faster.
    pub(super) fn new(
        solver: &PairSolver<'a>,
        inputs: impl Iterator<Item = usize>,
        limit: Option<Total>,
        may_leave_out: bool,
    ) -> Option<Self> {
        let (Weights::Exact(exact), Some(_)) = (solver.weights, solver.whole_grids) else {
            return None;
        };
        let (costs, letters, isa) =
            (UnitCosts::of(&exact.gains)?, solver.texts.first()?.letters(), solver.settings.isa);
        let mut members = Vec::from_iter(
            inputs
                .filter(|_| letters <= MOST_LETTERS)
                .filter_map(|input| Member::new(solver, exact, input)),
        );
        let is_long = |member: &Member<'_>| member.letters.len() > PackedLanes::LONGEST;
        let is_packed = matches!(costs, UnitCosts::Levenshtein)
            && OUTLIERS * members.iter().filter(|member| is_long(member)).count()
                <= if may_leave_out { members.len() } else { 0 };
        members.retain(|member| !(is_packed && is_long(member)));
        let lengths = Vec::from_iter(members.iter().map(|member| member.letters.len()));
        let bytes = if is_packed {
            PackedLanes::bytes(lengths.len(), letters)
        } else {
            lengths.chunks(PairLanes::STRINGS).map(|group| PairLanes::bytes(group, letters)).sum()
        };
        let _held = solver
            .budget
            .hold("the lanes", bytes + size_of_val(&*members) as u128)
            .ok()
            .filter(|_| members.len() >= FEWEST)?;
        solver.budget.count("inputs in vector lanes", members.len() as u64);
        let most_edits = most_edits(exact, costs, limit);
        let kernels = if is_packed {
            let rows = |member: usize, letter: usize| {
                members[member]
                    .letters
                    .iter()
                    .rfold(0, |rows, own| rows << 1 | u64::from(own.index() == letter))
            };
            let mut lanes = PackedLanes::new(&lengths, letters, rows, false, isa);
            let bound = usize::try_from(most_edits).unwrap_or(usize::MAX);
            (0..members.len()).for_each(|member| lanes.set_bound(member, bound));
            LaneKernels::Packed(lanes)
        } else {
            let group = |group: &[Member<'a>]| {
                PairLanes::new(
                    &Vec::from_iter(group.iter().map(|member| member.letters)),
                    letters,
                    costs,
                    isa,
                )
            };
            LaneKernels::Wide {
                groups: members.chunks(PairLanes::STRINGS).map(group).collect(),
                most_edits,
            }
        };
        Some(Self { exact, members, kernels, _held })
    }

    /// Lets pairs with more than so many edits seem further apart, where that saves cells. None is left out.
    pub(super) fn banded(mut self, edits: u64) -> Self {
        if let LaneKernels::Wide { most_edits, .. } = &mut self.kernels {
            *most_edits = edits;
        }
        self
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|member| member.input)
    }

    /// How many members are best taken at once.
    fn stride(&self) -> usize {
        match &self.kernels {
            LaneKernels::Packed(lanes) => PackedLanes::IN_FLIGHT * lanes.group_size(),
            LaneKernels::Wide { .. } => PairLanes::STRINGS,
        }
    }

    /// Tells `found` these members, and perhaps a few before them, with their gains against `other`.
    #[inline]
    fn scan(
        &self,
        members: Range<usize>,
        other: &[Letter],
        scratch: &mut BatchScratch,
        mut found: impl FnMut(&Member<'a>, i128),
    ) {
        match &self.kernels {
            LaneKernels::Packed(lanes) => {
                scratch.0.clear();
                scratch.0.extend(other.iter().map(|letter| letter.0 as u8));
                let groups =
                    members.start / lanes.group_size()..members.end.div_ceil(lanes.group_size());
                lanes.distances(groups, &scratch.0, |member, distance| {
                    let member = &self.members[member];
                    found(member, (member.letters.len() + other.len() - distance) as i128);
                });
            }
            LaneKernels::Wide { groups, most_edits } => {
                let groups =
                    groups.iter().enumerate().take(members.end.div_ceil(PairLanes::STRINGS));
                for (number, group) in groups.skip(members.start / PairLanes::STRINGS) {
                    let gains = group.gains(other, *most_edits, &mut scratch.1);
                    self.members[number * PairLanes::STRINGS..]
                        .iter()
                        .zip(gains)
                        .for_each(|(member, gain)| found(member, gain.into()));
                }
            }
        }
    }

    /// Whether an input is short enough to be a row.
    pub(super) fn takes(&self, solver: &PairSolver<'a>, row: usize) -> bool {
        Member::new(solver, self.exact, row).is_some()
    }

    /// Tells `found` the weight from such a `row` to each member from the input `first` on. The members must
    /// be in the order of their inputs.
    pub(super) fn row(
        &self,
        solver: &PairSolver<'a>,
        row: usize,
        first: usize,
        scratch: &mut BatchScratch,
        mut found: impl FnMut(usize, Total),
    ) {
        let Some(row) = Member::new(solver, self.exact, row) else { return };
        let members =
            self.members.partition_point(|member| member.input < first)..self.members.len();
        self.scan(members, row.letters, scratch, |member, gain| {
            if member.input >= first {
                found(member.input, self.exact.total_from(row.gaps[0] + member.gaps[1], gain));
            }
        });
    }

    /// Writes the distance from `other` to each member.
    pub(super) fn unit_row(
        &self,
        costs: UnitCosts,
        other: &[Letter],
        scratch: &mut BatchScratch,
        row: &mut [[u8; 4]],
    ) {
        if let LaneKernels::Packed(lanes) = &self.kernels {
            scratch.0.clear();
            scratch.0.extend(other.iter().map(|letter| letter.0 as u8));
            return lanes.all_distances(&scratch.0, row);
        }
        let mut entries = row.iter_mut();
        self.scan(0..self.members.len(), other, scratch, |member, gain| {
            let distance = costs.distance(member.letters.len() + other.len(), gain as u64) as u32;
            entries.next().into_iter().for_each(|entry| *entry = distance.to_ne_bytes());
        });
    }

    /// Enters all pairs of members.
    pub(super) fn fill(&self, distances: &Distances, budget: &Budget) -> Result<(), Error> {
        let (count, stride) = (self.members.len(), self.stride());
        budget.phase("short pairs", (count * count / stride / 2) as u64);
        (0..count.div_ceil(stride)).into_par_iter().try_for_each(|number| {
            let (own, scratch) =
                (number * stride..count.min((number + 1) * stride), &mut BatchScratch::default());
            for others in self.members[own.start..].chunks(16) {
                for other in others {
                    self.scan(own.clone(), other.letters, scratch, |member, gain| {
                        let set = |row: &Member<'_>, column: &Member<'_>| {
                            if let Some(slot) = distances.order.slot(row.input, column.input) {
                                distances.set(
                                    slot,
                                    self.exact.total_from(row.gaps[0] + column.gaps[1], gain),
                                );
                            }
                        };
                        set(member, other);
                        // Unit gains are the same both ways, though the gaps may not be.
                        if !distances.order.is_symmetric {
                            set(other, member);
                        }
                    });
                }
                budget.advance(others.len() as u64)?;
            }
            Ok(())
        })
    }
}
