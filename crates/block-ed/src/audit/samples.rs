//! Costs and short strings on which bounds are likely to be tight.

use std::fmt;

use fastrand::Rng;

use crate::{CostModel, Matrix};

const LABELS: [&str; 9] = ["a", "b", "c", "d", "e", "f", "g", "h", "-"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Levenshtein,
    Indel,
    /// One cost for each kind of edit.
    Uniform,
    /// The same, and a cost for opening a gap.
    Affine,
    /// Any costs, in which equal letters may cost something too.
    Matrix,
    AffineMatrix,
    /// Similarities with affine gaps, as EMBOSS has.
    Scores,
}

impl Kind {
    pub(crate) const ALL: &[Self] = &[
        Self::Levenshtein,
        Self::Indel,
        Self::Uniform,
        Self::Matrix,
        Self::Affine,
        Self::AffineMatrix,
        Self::Scores,
    ];
    pub(crate) const UNIT: &[Self] = Self::ALL.split_at(2).0;
    pub(crate) const LINEAR: &[Self] = Self::ALL.split_at(4).0;
    pub(crate) const AFFINE: &[Self] = Self::ALL.split_at(4).1;

    fn costs(self, rng: &mut Rng) -> CostModel {
        let linear = match self {
            Self::Levenshtein => Ok(CostModel::levenshtein()),
            Self::Indel => Ok(CostModel::indel()),
            Self::Uniform | Self::Affine => {
                let gap = *rng.choice(&[1, 1, 3]).unwrap();
                CostModel::uniform(rng.i64(1..=gap), rng.i64(1..=gap), rng.i64(1..12))
            }
            Self::Scores => CostModel::uniform_scores(rng.i64(1..4), -rng.i64(0..8), rng.i64(0..2)),
            Self::Matrix | Self::AffineMatrix => {
                let (equal, least, most) =
                    (rng.i64(0..3), rng.i64(0..4), *rng.choice(&[5, 9, 400]).unwrap());
                let costs = (0..LABELS.len().pow(2)).map(|at| match at % (LABELS.len() + 1) {
                    0 => rng.i64(0..=equal),
                    _ => rng.i64(least..=most),
                });
                CostModel::from_costs(Matrix::new(LABELS, LABELS, costs).unwrap(), None)
            }
        };
        let highest = *rng.choice(&[3, 10, 10, 20, 200]).unwrap();
        let opening = if Self::AFFINE.contains(&self) { rng.i64(1..=highest) } else { 0 };
        linear.unwrap().gap_open(opening).unwrap()
    }
}

#[derive(Clone)]
pub(super) struct Sample {
    pub(super) strings: [Vec<u8>; 2],
    pub(super) costs: CostModel,
    /// Which of the shrunk sizes apply.
    pub(super) scale: usize,
    pub(super) seed: u64,
    kind: Kind,
    letters: u8,
}

impl Sample {
    /// Noise, copies and tandem repeats, against the same with point edits and long gaps.
    pub(super) fn new(kind: Kind, rng: &mut Rng) -> Self {
        let (scale, letters) = (rng.usize(..3), *rng.choice(&[2, 4, 4, 8, 8]).unwrap());
        let (len, repeats) = (rng.usize([20..50, 30..100, 100..200][scale].clone()), rng.u8(..4));
        let mut a = noise(rng, letters, 5);
        while a.len() < len {
            let (more, from) = (rng.usize(1..=len / 3), rng.usize(..a.len()));
            match rng.u8(..5) < repeats {
                true => (from..from + more).for_each(|at| a.push(a[at])),
                false => a.extend(noise(rng, letters, more)),
            }
        }
        let strings = [a.clone(), a];
        let first =
            Self { strings, costs: kind.costs(rng), scale, seed: rng.u64(..), kind, letters };
        // Point edits would hide what a bound makes of one long gap.
        let (edits, long_share) =
            if rng.bool() { (rng.usize(1..=3), 1.0) } else { (rng.usize(1..=len / 8), 0.2) };
        (0..edits).fold(first, |sample, _| sample.mutated(long_share, rng))
    }

    /// The same with one more edit, which is a long gap or moves a stretch with the chance `long_share`. At times
    /// the costs or the seed change too.
    pub(super) fn mutated(&self, long_share: f32, rng: &mut Rng) -> Self {
        let mut next = self.clone();
        match rng.u8(..8) {
            0 | 1 => next.seed = rng.u64(..),
            2 => next.costs = self.kind.costs(rng),
            _ => {}
        }
        let string = &mut next.strings[rng.usize(..2)];
        let (at, len) = (rng.usize(..string.len()), rng.usize(1..=[8, 20, 70][self.scale]));
        let stretch = at..string.len().min(at + len);
        match (rng.f32() < long_share, rng.u8(..4)) {
            (true, 0) => string[at..].rotate_left(stretch.len()),
            (true, 1) if string.len() < 250 => {
                drop(string.splice(at..at, noise(rng, self.letters, len)))
            }
            (true, _) if stretch.len() < string.len() => drop(string.drain(stretch)),
            (_, 0) if string.len() > 1 => drop(string.remove(at)),
            (_, 1) => string.insert(at, noise(rng, self.letters, 1)[0]),
            _ => string[at] = noise(rng, self.letters, 1)[0],
        }
        next
    }
}

fn noise(rng: &mut Rng, letters: u8, len: usize) -> Vec<u8> {
    (0..len).map(|_| b'a' + rng.u8(..letters)).collect()
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { strings: [a, b], costs, scale, seed, .. } = self;
        let [a, b] = [a, b].map(|bytes| bytes.escape_ascii());
        write!(f, "A: {a}\nB: {b}\nscale {scale}, seed {seed}, {costs:?}")
    }
}
