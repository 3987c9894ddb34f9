//! A path at unit costs, from a band that is recorded whole.

use crate::kernel::{ColumnRecord, UnitCosts};
use crate::path::Edit;

/// A grid of more cells, or with a longer side, is left to an engine.
const MOST_CELLS: usize = 1 << 21;
pub(super) const LONGEST: usize = 1 << 12;

/// With more rows, finding the distance first saves more cells than it costs.
pub(super) const LONGEST_WHOLE: usize = 256;

pub(super) fn takes([a, b]: [&[u8]; 2]) -> bool {
    a.len().max(b.len()) <= LONGEST && a.len() * b.len() <= MOST_CELLS
}

/// Appends the runs of a best path, which costs at most `most`. Of equally good moves it keeps to a gap, so
/// that gaps stay whole.
pub(super) fn trace(
    record: &mut ColumnRecord,
    strings @ [a, b]: [&[u8]; 2],
    costs: UnitCosts,
    most: usize,
    runs: &mut Vec<(Edit, u64)>,
) {
    // One more diagonal at each side holds the steps that the walk looks at.
    let reach = [most + b.len() - a.len(), most + a.len() - b.len()].map(|twice| twice / 2 + 1);
    record.fill(costs, strings, reach);
    let [unequal, equal] = if matches!(costs, UnitCosts::Indel) { [0, 1] } else { [1, 2] };
    let ([mut i, mut j], first) = ([a.len(), b.len()], runs.len());
    while i > 0 || j > 0 {
        let latest = runs[first..].last().map(|run| run.0);
        let edit = if i == 0 || j == 0 {
            if j == 0 { Edit::Delete } else { Edit::Insert }
        } else {
            let (pair, gain) =
                if a[i - 1] == b[j - 1] { (Edit::Match, equal) } else { (Edit::Replace, unequal) };
            let is_due = |gap: Edit| latest == Some(gap);
            if pair == Edit::Match && !is_due(Edit::Delete) && !is_due(Edit::Insert) {
                pair
            } else if record.down(i - 1, j) == 0 {
                if pair == Edit::Match && !is_due(Edit::Delete) { pair } else { Edit::Delete }
            } else if record.down(i - 1, j - 1) + u64::from(is_due(Edit::Insert)) > gain {
                Edit::Insert
            } else {
                pair
            }
        };
        match runs[first..].last_mut() {
            Some((last, count)) if *last == edit => *count += 1,
            _ => runs.push((edit, 1)),
        }
        (i, j) = (i - usize::from(edit != Edit::Insert), j - usize::from(edit != Edit::Delete));
    }
    runs[first..].reverse();
}
