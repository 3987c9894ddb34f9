//! Many short strings under unit costs, in the lanes of vectors, against one string at a time.

use std::ops::Range;

use block_ed_kernels::{PackedLanes, PairLanes, PairScratch, UnitCosts};
use dist_tables::Letter;

use super::distances::Distances;
use super::kept::Kept;
use super::solver::PairSolver;
use crate::budget::{Budget, Held, count_in_parallel};
use crate::problem::{Exact, Weights};
use crate::terms::Error;

/// Past this length a band may beat the whole grid, and past this alphabet masks leave the cache.
const LONGEST: u64 = 2048;
const MOST_LETTERS: usize = 256;

const FEWEST: usize = 16;

/// A batch of one range of lengths has at least so many inputs, where there are more.
const FEWEST_OF_A_LENGTH: usize = 384;

/// The shortest strings are packed, and the others left out, if those are at most one in so many.
const OUTLIERS: usize = 20;

pub(super) struct Batch<'a> {
    exact: &'a Exact,
    members: Vec<Member<'a>>,
    /// The least and the most symbols of a member.
    pub(super) lengths: [u64; 2],
    /// What each edit weighs, if that is the same for all.
    edit: Option<f64>,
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
    Wide(Vec<PairLanes>),
}

#[derive(Default)]
pub(super) struct BatchScratch(Vec<u8>, PairScratch);

impl<'a> Member<'a> {
    fn new(solver: &PairSolver<'a>, exact: &Exact, input: usize) -> Option<Self> {
        let letters = (solver.len(input) <= LONGEST).then(|| solver.plain(input))??;
        Some(Self { input, letters, gaps: [exact.gaps(letters, &[]), exact.gaps(&[], letters)] })
    }
}

fn weight_of_an_edit(exact: &Exact, costs: UnitCosts) -> Option<f64> {
    let edit = exact.costs.is_uniform().then(|| exact.gaps(&[Letter(0)], &[]))?;
    let gaps_a_unit = if matches!(costs, UnitCosts::Indel) { 2 } else { 1 };
    let is_plain = exact.gaps(&[], &[Letter(0)]) == edit
        && gaps_a_unit * edit == i128::from(exact.gains.unit());
    is_plain.then_some(edit as f64)
}

impl<'a> Batch<'a> {
    /// Batches of inputs whose lengths are alike, from the shortest on.
    pub(super) fn by_length(solver: &PairSolver<'a>, inputs: Range<usize>) -> Vec<Self> {
        let mut by_length = vec![Vec::new(); LONGEST as usize + 1];
        for input in inputs.filter(|&input| solver.len(input) <= LONGEST) {
            by_length[solver.len(input) as usize].push(input);
        }
        let (mut batches, mut members) = (Vec::new(), Vec::new());
        for (len, inputs) in by_length.into_iter().enumerate() {
            members.extend(inputs);
            let fewest = if len == PackedLanes::LONGEST || len as u64 == LONGEST {
                FEWEST
            } else {
                FEWEST_OF_A_LENGTH
            };
            if members.len() >= fewest {
                members.sort_unstable();
                batches.extend(Self::new(solver, members.drain(..), false));
            }
        }
        batches
    }

    /// Whether the costs and the alphabet allow any.
    pub(super) fn may_serve(solver: &PairSolver<'a>) -> bool {
        matches!(solver.weights, Weights::Exact(exact) if UnitCosts::of(&exact.gains).is_some())
            && solver.whole_grids.is_some()
            && solver.letters() <= MOST_LETTERS
    }

    /// The lanes of those `inputs` that are short, in their order, if there are enough. A few long inputs may be
    /// left out, if that makes the others faster.
    pub(super) fn new(
        solver: &PairSolver<'a>,
        inputs: impl Iterator<Item = usize>,
        may_leave_out: bool,
    ) -> Option<Self> {
        let (Weights::Exact(exact), true) = (solver.weights, Self::may_serve(solver)) else {
            return None;
        };
        let (costs, letters, isa) =
            (UnitCosts::of(&exact.gains)?, solver.letters(), solver.settings.isa);
        let mut members =
            Vec::from_iter(inputs.filter_map(|input| Member::new(solver, exact, input)));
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
        solver.budget.add("inputs in vector lanes", members.len() as u64);
        let strings = Vec::from_iter(members.iter().map(|member| member.letters));
        let kernels = if is_packed {
            LaneKernels::Packed(PackedLanes::of_strings(&strings, letters, isa))
        } else {
            let group = |group| PairLanes::new(group, letters, costs, isa);
            LaneKernels::Wide(strings.chunks(PairLanes::STRINGS).map(group).collect())
        };
        let lengths = [*lengths.iter().min()? as u64, *lengths.iter().max()? as u64];
        Some(Self {
            exact,
            members,
            lengths,
            edit: weight_of_an_edit(exact, costs),
            kernels,
            _held,
        })
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|member| member.input)
    }

    /// How many members are best taken at once.
    fn stride(&self) -> usize {
        match &self.kernels {
            LaneKernels::Packed(lanes) => PackedLanes::IN_FLIGHT * lanes.group_size(),
            LaneKernels::Wide(_) => PairLanes::STRINGS,
        }
    }

    /// Tells `found` these members, and perhaps a few before them, with their gains against `other`. Those with more
    /// than `most` edits may be left out, or seem further still. What `found` returns is the next `most`.
    #[inline]
    fn scan(
        &self,
        members: Range<usize>,
        (other, mut most): (&[Letter], u64),
        scratch: &mut BatchScratch,
        mut found: impl FnMut(&Member<'a>, i128) -> u64,
    ) {
        match &self.kernels {
            LaneKernels::Packed(lanes) => {
                scratch.0.clear();
                scratch.0.extend(other.iter().map(|letter| letter.0 as u8));
                let groups =
                    members.start / lanes.group_size()..members.end.div_ceil(lanes.group_size());
                lanes.distances(groups, &scratch.0, most, |member, distance| {
                    let member = &self.members[member];
                    found(member, (member.letters.len() + other.len() - distance) as i128)
                });
            }
            LaneKernels::Wide(groups) => {
                let groups =
                    groups.iter().enumerate().take(members.end.div_ceil(PairLanes::STRINGS));
                for (number, group) in groups.skip(members.start / PairLanes::STRINGS) {
                    let gains = group.gains(other, most, &mut scratch.1);
                    for (member, gain) in
                        self.members[number * PairLanes::STRINGS..].iter().zip(gains)
                    {
                        most = found(member, gain.into());
                    }
                }
            }
        }
    }

    /// Whether an input is short enough to be a row.
    pub(super) fn takes(&self, solver: &PairSolver<'a>, row: usize) -> bool {
        Member::new(solver, self.exact, row).is_some()
    }

    /// Offers `kept` the members from the input `first` on, against such a `row`. They must be in the order of
    /// their inputs.
    pub(super) fn row(
        &self,
        solver: &PairSolver<'a>,
        [row, first]: [usize; 2],
        scratch: &mut BatchScratch,
        kept: &mut Kept<'_>,
    ) {
        let Some(row) = Member::new(solver, self.exact, row) else { return };
        let ([least, longest], len) = (self.lengths, row.letters.len() as u64);
        let most = |kept: &Kept<'_>| {
            self.edit.map_or(u64::MAX, |edit| (kept.heaviest(longest) / edit) as u64)
        };
        if len.abs_diff(len.clamp(least, longest)) > most(kept) {
            return;
        }
        let members =
            self.members.partition_point(|member| member.input < first)..self.members.len();
        self.scan(members, (row.letters, most(kept)), scratch, |member, gain| {
            if member.input >= first {
                let total = self.exact.total_from(row.gaps[0] + member.gaps[1], gain);
                kept.offer(member.input, member.letters.len() as u64, total);
            }
            most(kept)
        });
    }

    /// Writes the distance from `other` to each member. One that is over `most` may seem higher still.
    pub(super) fn unit_row(
        &self,
        costs: UnitCosts,
        (other, most): (&[Letter], u64),
        scratch: &mut BatchScratch,
        row: &mut [[u8; 4]],
    ) {
        if let LaneKernels::Packed(lanes) = &self.kernels {
            scratch.0.clear();
            scratch.0.extend(other.iter().map(|letter| letter.0 as u8));
            return lanes.all_distances(&scratch.0, row);
        }
        let mut entries = row.iter_mut();
        self.scan(0..self.members.len(), (other, most), scratch, |member, gain| {
            let distance = costs.distance(member.letters.len() + other.len(), gain as u64) as u32;
            entries.next().into_iter().for_each(|entry| *entry = distance.to_ne_bytes());
            most
        });
    }

    /// Enters all pairs of members.
    pub(super) fn fill(&self, distances: &Distances, budget: &Budget) -> Result<(), Error> {
        let (count, stride) = (self.members.len(), self.stride());
        budget.phase("short pairs", (count * count / stride / 2) as u64);
        count_in_parallel(count.div_ceil(stride), &|number| {
            let (own, scratch) =
                (number * stride..count.min((number + 1) * stride), &mut BatchScratch::default());
            for others in self.members[own.start..].chunks(16) {
                for other in others {
                    self.scan(own.clone(), (other.letters, u64::MAX), scratch, |member, gain| {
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
                        u64::MAX
                    });
                }
                budget.advance(others.len() as u64)?;
            }
            Ok(())
        })
    }
}
