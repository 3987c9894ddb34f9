//! Which end of the grid to sweep from, and what that will cost, by the losses of a guide.
//!
//! A band is about as wide as the loss between the two fronts. So the end from which the loss is
//! densest should go first: what it finds narrows the band for all the rows that are left.

use super::backend::{Direction, Gain};
use super::pruning::{Checkpoint, Checkpoints};
use crate::terms::Both;

/// The guide is looked at in at most about this many stretches.
const STRETCHES: usize = 256;

/// A pass from the end must promise to save this share of the area, unless a thread is idle.
const LEAST_SAVING: f64 = 0.1;

/// The least pace of any rows. It is that of a pass which has had no loss, whose band is all flat.
const LEAST_PACE: f64 = 0.03;

/// The other end takes over where its loss is this many times denser. A gap in a loop may lie anywhere
/// in it, so a pass narrows the band only some way past that.
const HYSTERESIS: f64 = 2.0;

/// A band bounded by seeds is about this many times as wide as the loss that seeds leave room for.
const SPREAD: f64 = 1.2;

#[derive(Debug)]
pub(crate) struct Schedule {
    pub(super) checkpoints: [Checkpoints; 2],
    /// The ends of the stretches, and their numbers among the checkpoints.
    points: Vec<Checkpoint>,
    numbers: Vec<usize>,
    /// For each direction, the rows before each point, each weighed by its pace.
    efforts: [Vec<f64>; 2],
    /// The cells before each point, weighed likewise.
    areas: Vec<f64>,
    /// Whether one path goes through all checkpoints, with their gains.
    pub(super) is_a_path: bool,
    is_one_way: bool,
}

impl Schedule {
    /// `checkpoints` and `losses` are as for [`Checkpoints::new`], and `paces` are the back end's.
    pub(crate) fn new(checkpoints: &[Checkpoint], losses: &[u64], paces: &[f32]) -> Self {
        let (last, stride) = (checkpoints.len() - 1, checkpoints.len().div_ceil(STRETCHES));
        let numbers = Vec::from_iter((0..last).step_by(stride).chain([last]));
        let mut schedule = Self {
            efforts: [0, 1].both(|way| efforts(checkpoints, &numbers, paces, way)),
            checkpoints: Direction::BOTH
                .both(|direction| Checkpoints::new(checkpoints, losses, direction)),
            points: numbers.iter().map(|&number| checkpoints[number]).collect(),
            numbers,
            areas: Vec::new(),
            is_a_path: true,
            is_one_way: false,
        };
        let whole = [0, schedule.points.len() - 1];
        let both_ways = schedule.measure(whole);
        schedule.is_one_way = true;
        schedule.areas = schedule.measure(whole);
        if both_ways[both_ways.len() - 1] < (1.0 - LEAST_SAVING) * schedule.area() {
            (schedule.is_one_way, schedule.areas) = (false, both_ways);
        }
        schedule
    }

    /// Says that only the last checkpoint's gain is sure to be that of a path.
    pub(crate) fn only_roughly(self) -> Self {
        Self { is_a_path: false, ..self }
    }

    /// The guide's gain.
    pub(crate) fn gain(&self) -> Gain {
        self.checkpoints[0].gain()
    }

    /// About how many cells the sweep will cross.
    pub(crate) fn area(&self) -> f64 {
        self.areas[self.areas.len() - 1]
    }

    /// The same for some rows.
    pub(super) fn area_between(&self, rows: [f64; 2]) -> f64 {
        self.between(&self.areas, rows)
    }

    /// What some rows weigh in a pass of one direction.
    pub(super) fn effort_between(&self, way: usize, rows: [f64; 2]) -> f64 {
        self.between(&self.efforts[way], rows)
    }

    /// How much of `sums`, which has a figure for each point, lies between two rows.
    fn between(&self, sums: &[f64], rows: [f64; 2]) -> f64 {
        let before = |row: f64| {
            let next = self.points.partition_point(|point| (point.row.at as f64) < row);
            let next = next.clamp(1, self.points.len() - 1);
            let [above, below] = [next - 1, next].both(|at| self.points[at].row.at as f64);
            sums[next - 1] + (row - above) / (below - above) * (sums[next] - sums[next - 1])
        };
        (before(rows[1]) - before(rows[0])).max(0.0)
    }

    /// The share of what the guide falls short of the ceilings that lies outside these rows.
    pub(super) fn shortfall_outside(&self, rows: [u64; 2]) -> f64 {
        let shortfall = |[first, last]: [usize; 2]| {
            let (first, last) = (self.points[first], self.points[last]);
            let across = last.mark - first.mark;
            ((last.row - first.row).ceiling.min(across.place.ceiling) - across.gain) as f64
        };
        1.0 - shortfall(self.around(rows)) / shortfall([0, self.points.len() - 1]).max(1.0)
    }

    /// Which direction should go on, with fronts on these rows, where their rows have proved
    /// so many times `slowdown` than was expected, and one went `last`.
    pub(super) fn way(&self, rows: [u64; 2], slowdown: [f64; 2], last: Option<usize>) -> usize {
        let legs = self.legs(self.around(rows));
        let bias = |way: usize| if last == Some(way) { HYSTERESIS } else { 1.0 };
        let [down, up] = [0, 1].both(|way| legs[way].0 / slowdown[way] * bias(way));
        usize::from(!self.is_one_way && up > down)
    }

    /// The nearest points that have these rows between them.
    fn around(&self, [top, bottom]: [u64; 2]) -> [usize; 2] {
        let first = self.points.partition_point(|point| point.row.at <= top) - 1;
        [first, self.points.partition_point(|point| point.row.at < bottom).max(first)]
    }

    /// For each direction, the highest density of loss on its way from its end, and up to which point.
    fn legs(&self, [first, last]: [usize; 2]) -> [(f64, usize); 2] {
        let density = |way: usize, from: usize, to: usize| {
            (self.points[to].loss() - self.points[from].loss()) as f64
                / (self.efforts[way][to] - self.efforts[way][from])
        };
        let denser =
            |best: (f64, usize), leg: (f64, usize)| if leg.0 >= best.0 { leg } else { best };
        [
            (first + 1..=last).map(|to| (density(0, first, to), to)).fold((0.0, last), denser),
            (first..last).rev().map(|to| (density(1, to, last), to)).fold((0.0, first), denser),
        ]
    }

    /// Plays the sweep through from these two points, and returns the cells before each point.
    fn measure(&self, mut ends: [usize; 2]) -> Vec<f64> {
        let mut areas = vec![0.0; self.points.len()];
        while ends[0] < ends[1] {
            let legs = if self.is_one_way { [(1.0, ends[1]); 2] } else { self.legs(ends) };
            let way = usize::from(legs[1].0 > legs[0].0);
            while ends[way] != legs[way].1 {
                let stretch = ends[way] - way;
                areas[stretch + 1] = self.cross(&mut ends, way);
            }
        }
        (1..areas.len()).for_each(|at| areas[at] += areas[at - 1]);
        areas
    }

    /// What a second thread is worth, as a share of the first, if a pass comes from each of these rows.
    /// That is little where one would spend its time in a band which the other is about to narrow.
    pub(super) fn worth_of_both_ends(&self, rows: [u64; 2]) -> f64 {
        let (mut ends, mut areas) = (self.around(rows), [0.0; 2]);
        let planned = self.measure(ends)[ends[1]];
        while ends[0] < ends[1] {
            let way = usize::from(areas[1] < areas[0]);
            areas[way] += self.cross(&mut ends, way);
        }
        2.0 * planned / (areas[0] + areas[1]).max(1.0) - 1.0
    }

    /// Moves one of the `ends` on to the next point, and returns the cells on its way.
    fn cross(&self, ends: &mut [usize; 2], way: usize) -> f64 {
        let (last, stretch) = (self.points.len() - 1, ends[way] - way);
        let between = |ends: [usize; 2]| self.points[ends[1]].loss() - self.points[ends[0]].loss();
        let before = between(*ends);
        ends[way] = stretch + 1 - way;
        let loss = (before + between(*ends)) as f64 / 2.0;
        let chunks = self.numbers[stretch]..self.numbers[stretch + 1];
        let width = |chunk: usize| {
            let checkpoint = if way == 0 { chunk } else { self.numbers[last] - 1 - chunk };
            let spare_loss = self.checkpoints[way].spare_loss(checkpoint);
            spare_loss.map_or(loss, |spare_loss| loss.min(SPREAD * spare_loss as f64))
        };
        let width = chunks.clone().map(width).sum::<f64>() / chunks.len() as f64;
        let rows = self.efforts[way][stretch + 1] - self.efforts[way][stretch];
        let end = self.points[last].mark.place;
        rows * end.at as f64 * (width / end.ceiling.max(1) as f64).min(1.0)
    }
}

/// What the rows before each of the checkpoints with these `numbers` weigh, in a pass from one end.
fn efforts(checkpoints: &[Checkpoint], numbers: &[usize], paces: &[f32], way: usize) -> Vec<f64> {
    let (whole, mut efforts) = (checkpoints[checkpoints.len() - 1].loss() as f64, vec![0.0]);
    for ends in numbers.windows(2) {
        let [first, last] = [checkpoints[ends[0]], checkpoints[ends[1]]];
        let mean = |paces: &[f32]| f64::from(paces.iter().sum::<f32>()) / paces.len() as f64;
        let passed = if way == 0 { last.loss() as f64 } else { whole - first.loss() as f64 };
        let pace = if passed > 0.0 { paces.get(ends[0]..ends[1]).map_or(1.0, mean) } else { 0.0 };
        let effort = (last.row - first.row).at as f64 * pace.max(LEAST_PACE);
        efforts.push(efforts[efforts.len() - 1] + effort);
    }
    efforts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::band::{CHUNK, Mark, Place};

    /// The worth of both ends, where the guide loses so much in each of 100 chunks.
    fn worth(loss_in: impl Fn(u64) -> Gain) -> f64 {
        let mut lost = 0;
        let checkpoints = Vec::from_iter((0..=100).map(|number| {
            let at = number * CHUNK.get() as u64;
            let place = Place { at, ceiling: 2 * Gain::from(at) };
            lost += if number > 0 { loss_in(number) } else { 0 };
            Checkpoint { row: place, mark: Mark { place, gain: place.ceiling - lost } }
        }));
        Schedule::new(&checkpoints, &[], &[]).worth_of_both_ends([0, 100 * CHUNK.get() as u64])
    }

    #[test]
    fn the_far_end_is_worth_a_thread_unless_the_near_one_will_soon_narrow_the_band() {
        assert!(worth(|_| 2) > 0.9);
        assert!(worth(|number| if (20..30).contains(&number) { 100 } else { 1 }) < 0.3);
    }
}
