//! Follows near copies: after each difference, by the fewest edits to a run of equal letters.
//!
//! It takes time for each edit and next to none for each letter. It gives up at a long gap.

use dist_tables::Letter;

use super::route::Route;
use crate::budget::Budget;
use crate::script::Edit;
use crate::terms::Error;
use block_ed_kernels::shared_prefix;

/// So many equal letters show that the strings are in step again, with one more for each so many
/// edits that it took: a wide search meets more by chance.
const IN_STEP: i32 = 12;
const EDITS_PER_LETTER: usize = 8;

/// Searches between looks at the clock.
const CHECK_EVERY: usize = 1 << 12;

/// For each number of edits in turn, the furthest row of each diagonal from the left. Those out of reach
/// are negative, and each list has two such at both ends.
type Rows = Vec<i32>;

/// Where the list for so many edits starts.
fn list(edits: usize) -> usize {
    edits * (edits + 4)
}

/// A path from corner to corner, if the strings are always in step again within `most` edits, and the most
/// edits that this took.
pub(super) fn follow(
    [mut a, mut b]: [&[Letter]; 2],
    most: usize,
    budget: &Budget,
) -> Result<Option<(Route, usize)>, Error> {
    let mut rows = vec![i32::MIN, i32::MIN, 0, i32::MIN, i32::MIN];
    let (mut route, mut found, mut hardest) = (Route::new(budget), Vec::new(), 0);
    for searches in 1.. {
        let equal = shared_prefix(a, b);
        route.push(Edit::Match, equal)?;
        (a, b) = (&a[equal..], &b[equal..]);
        if a.is_empty() && b.is_empty() {
            break;
        }
        let Some((edits, mut diagonal)) = search([a, b], most, &mut rows) else { return Ok(None) };
        hardest = hardest.max(edits);
        let row = rows[list(edits) + 2 + diagonal] as usize;
        (a, b) = (&a[row..], &b[row + diagonal - edits..]);
        for edits in (1..=edits).rev() {
            let (edit, start, from) = best_edit(&rows[list(edits - 1)..], diagonal);
            found.push((edit, (rows[list(edits) + 2 + diagonal] - start) as usize));
            diagonal = from;
        }
        for (edit, equal) in found.drain(..).rev() {
            route.push(edit, 1)?;
            route.push(Edit::Match, equal)?;
        }
        if searches % CHECK_EVERY == 0 {
            budget.advance(0)?;
        }
    }
    Ok(Some((route, hardest)))
}

/// The edit that gets furthest on `diagonal`, the row after it, and the diagonal before it.
#[inline(always)]
fn best_edit(before: &[i32], diagonal: usize) -> (Edit, i32, usize) {
    let [insert, replace, delete] =
        [before[diagonal], before[diagonal + 1] + 1, before[diagonal + 2] + 1];
    if replace >= insert.max(delete) {
        (Edit::Replace, replace, diagonal - 1)
    } else if delete >= insert {
        (Edit::Delete, delete, diagonal)
    } else {
        (Edit::Insert, insert, diagonal - 2)
    }
}

/// The fewest edits that lead to the last corner or get the strings in step, and on which diagonal.
fn search([a, b]: [&[Letter]; 2], most: usize, rows: &mut Rows) -> Option<(usize, usize)> {
    for edits in 1..=most {
        rows.resize(rows.len().max(list(edits + 1)), i32::MIN);
        let (before, own) = rows[list(edits - 1)..].split_at_mut(list(edits) - list(edits - 1));
        let mut best = None;
        for (diagonal, (before, own)) in before.windows(3).zip(&mut own[2..]).enumerate() {
            let start = before[0].max(before[1].max(before[2]) + 1);
            // A negative row is past the end too.
            let rests = a
                .get(start as usize..)
                .and_then(|a| Some((a, b.get(start as usize + diagonal - edits..)?)));
            let Some((a, b)) = rests else {
                *own = i32::MIN;
                continue;
            };
            let (mut equal, sure) = (slide(a, b), IN_STEP + (edits / EDITS_PER_LETTER) as i32);
            if equal == IN_STEP {
                equal =
                    a.iter().zip(b).take(sure as usize).take_while(|(a, b)| a == b).count() as i32;
            }
            *own = start + equal;
            if equal == sure || [a.len(), b.len()] == [equal as usize; 2] {
                best = best.max(Some((2 * start + diagonal as i32, diagonal)));
            }
        }
        if let Some((_, diagonal)) = best {
            return Some((edits, diagonal));
        }
    }
    None
}

/// How many of the first letters are equal, up to [`IN_STEP`].
#[inline(always)]
fn slide(a: &[Letter], b: &[Letter]) -> i32 {
    const LEN: usize = IN_STEP as usize;
    match a.first_chunk::<LEN>().zip(b.first_chunk::<LEN>()) {
        // Where a slide ends is a coin toss, so this has no branch.
        Some((a, b)) => (0..LEN)
            .fold(1_u32 << LEN, |ends, at| ends | u32::from(a[at] != b[at]) << at)
            .trailing_zeros() as i32,
        None => a.iter().zip(b).take_while(|(a, b)| a == b).count() as i32,
    }
}
