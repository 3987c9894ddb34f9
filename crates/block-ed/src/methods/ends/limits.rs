//! The most that a path which matters has lost by each row, from seeds and from a known path, the *guide*.
//!
//! A path that reaches the floor loses, after any row, at least the weight of the seeds that have no copy.
//!
//! A guide says more of the best paths, as it does in the global band. Take a vertex of one, and the place where that path
//! next meets the guide. It has lost no more there than the guide has, or the guide's start would improve it. On the way
//! it pays for each seed that has no copy off the guide. If it never meets the guide again, it pays for all of those.
//! So a long gap widens the band only for so far ahead of it. That finds the local ends of two bacterial genomes 5 times faster.

use std::ops::Range;

use dist_tables::Letter;

use super::index::Seeded;
use super::scoring::Scoring;
use super::sweep::Losses;
use crate::script::Edit;

/// A path between two free ends, on the first row of each seed.
pub(crate) struct GuideRows {
    pub(crate) score: i64,
    /// Its last column on each of those rows, if it has one, and its loss there.
    marks: Vec<(Option<usize>, i64)>,
}

impl GuideRows {
    /// The bytes for each seed of a guide and of the limits that come of it.
    pub(crate) const BYTES: usize = 64;

    /// The path that leaves out what lies before `start`, makes these `edits`, and leaves out the rest.
    pub(crate) fn new(
        seeds: &Seeded<'_>,
        [pattern, text]: [&[Letter]; 2],
        start: [usize; 2],
        edits: impl Iterator<Item = (Edit, u64)>,
    ) -> Self {
        let (scoring, [mut row, mut column]) = (seeds.scoring, start);
        let mut loss = scoring.ceiling(&pattern[..row]);
        let (mut marks, mut last) = (vec![(None, loss); row.div_ceil(seeds.len)], Edit::Match);
        for (edit, count) in edits.filter(|stretch| stretch.1 > 0) {
            let is_gap = matches!(edit, Edit::Insert | Edit::Delete);
            loss +=
                i64::from(std::mem::replace(&mut last, edit) != edit && is_gap) * scoring.opening();
            let mut left = count as usize;
            while left > 0 {
                if edit != Edit::Insert && row == marks.len() * seeds.len {
                    marks.push((Some(column), loss));
                }
                let step = if edit == Edit::Insert {
                    left
                } else {
                    left.min(marks.len() * seeds.len - row)
                };
                let [down, across] = edit.span(step as u64).map(|len| len as usize);
                loss += loss_of(
                    scoring,
                    edit,
                    [&pattern[row..row + down], &text[column..column + across]],
                );
                (row, column, left) = (row + down, column + across, left - step);
            }
        }
        marks.resize(seeds.weights.len() + 2, (None, loss));
        Self { score: scoring.ceiling(&pattern[..row]) - loss, marks }
    }
}

/// What a run of one edit loses on these rows and columns, without its opening.
fn loss_of(scoring: &Scoring, edit: Edit, [rows, columns]: [&[Letter]; 2]) -> i64 {
    let gain = |(&a, &b): (&Letter, &Letter)| scoring.gain(a, b);
    let mut pairs = rows.iter().zip(columns);
    let gained = match edit {
        Edit::Match if scoring.costs.is_uniform() => {
            rows.len() as i64 * pairs.next().map_or(0, gain)
        }
        _ => pairs.map(gain).sum(),
    };
    scoring.sum(0, rows).values[0] + scoring.sum(1, columns).spare - gained
}

impl Seeded<'_> {
    /// The most that a path within `window` which reaches `floor` has lost by each seed's first row. With a `guide`
    /// in that text, this holds only for the text's best paths.
    pub(crate) fn limits(
        &self,
        (text, window): (usize, &Range<usize>),
        floor: i64,
        guide: Option<&GuideRows>,
    ) -> Losses {
        // For each seed, whether it has a copy, and whether it has one off the guide.
        let mut copies = vec![[false; 2]; self.weights.len()];
        for (seed, column) in self.hits_within(text, window) {
            copies[seed][0] = true;
            copies[seed][1] |= guide.is_none_or(|guide| guide.marks[seed].0 != Some(column));
        }
        let mut most = [self.ceiling - floor; 2];
        let mut limits = vec![(0, 0); copies.len()];
        for (seed, (copies, &weight)) in copies.iter().zip(&self.weights).enumerate().rev() {
            most = [0, 1].map(|kind| most[kind] - if copies[kind] { 0 } else { weight });
            if let Some(guide) = guide {
                // The last seed also stands for the rows after it. Joining the two paths may split a gap.
                let next = seed + 1 + usize::from(seed + 1 == limits.len());
                most[1] = most[1].max(guide.marks[next].1 + self.scoring.opening());
            }
            limits[seed] = (seed * self.len, most[0].min(most[1]) + self.forgiven);
        }
        limits
    }
}
