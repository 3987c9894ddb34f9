//! Follows a block of near copies: after each difference, by the fewest edits to a run of equal letters.
//!
//! It takes time for each edit and next to none for each letter, and gives up at a long gap. Under affine costs it
//! makes DNA that is 94 % alike 2.4 times faster than tracing the blocks between anchors.

use block_ed_kernels::shared_prefix;
use dist_tables::Letter;

use super::route::Route;
use crate::budget::Budget;
use crate::methods::wavefront::{ANYWHERE, Penalties, Strings, TracePoint, Wavefronts};
use crate::script::{Edit, Trail};
use crate::terms::{Both, Error};

/// So many equal letters show that the strings are in step again, with one more for each so many
/// edits that it took: a wide search meets more by chance.
const IN_STEP: usize = 12;
const EDITS_PER_LETTER: usize = 8;

/// The most edits after which the strings must be in step again. At one edit in ten letters, one search in a
/// million needs more.
const MOST_EDITS: usize = 42;

/// A search looks at no more letters of each string than this.
const SIGHT: usize = 1 << 20;

/// Searches between looks at the clock.
const CHECK_EVERY: usize = 1 << 12;

/// What is left of the strings, and the furthest point at which they are in step.
struct Rest<'r> {
    strings: [&'r [Letter]; 2],
    /// The equal letters that show that.
    enough: usize,
    /// The letters of both strings before that point, and its diagonal.
    in_step: Option<(usize, i64)>,
}

impl Strings<i32> for Rest<'_> {
    #[inline(always)]
    fn extend(&mut self, first: i64, rows: &mut [i32]) {
        for (diagonal, row) in (first..).zip(rows) {
            let (i, j) = (*row as usize, (i64::from(*row) + diagonal) as usize);
            let (a, b) = (&self.strings[0][i..], &self.strings[1][j..]);
            let mut equal = equal_letters(a, b);
            if equal == IN_STEP {
                equal = a.iter().zip(b).take(self.enough).take_while(|(a, b)| a == b).count();
            }
            *row += equal as i32;
            if equal == self.enough || [a.len(), b.len()] == [equal; 2] {
                self.in_step = self.in_step.max(Some((i + j, diagonal)));
            }
        }
    }
}

/// A path from corner to corner, if the strings always get in step again soon.
pub(super) fn follow(
    [mut a, mut b]: [&[Letter]; 2],
    budget: &Budget,
) -> Result<Option<Route>, Error> {
    let (mut route, mut fronts, mut trail) =
        (Route::new(budget), Wavefronts::default(), Trail::default());
    for searches in 1.. {
        let equal = shared_prefix(a, b);
        route.push(Edit::Match, equal)?;
        (a, b) = (&a[equal..], &b[equal..]);
        if a.is_empty() && b.is_empty() {
            break;
        }
        let rest = &mut Rest { strings: [a, b], enough: IN_STEP, in_step: None };
        fronts.start(
            Penalties::LEVENSHTEIN,
            [a, b].both(|letters| letters.len().min(SIGHT) as i64),
            rest,
        );
        let found = (1..=MOST_EDITS).find_map(|edits| {
            rest.enough = IN_STEP + edits / EDITS_PER_LETTER;
            fronts.advance(ANYWHERE, rest);
            rest.in_step
        });
        let Some((_, diagonal)) = found else { return Ok(None) };
        let mut cursor = TracePoint::new(fronts.level(), diagonal, fronts.row(diagonal));
        (a, b) = (&a[cursor.row as usize..], &b[(cursor.row + diagonal) as usize..]);
        fronts.trace_back(&mut cursor, 0, rest, &mut trail);
        cursor.finish(&mut trail);
        route.extend(trail.drain().map(|(edit, count)| (edit, count as usize)))?;
        if searches % CHECK_EVERY == 0 {
            budget.advance(0)?;
        }
    }
    Ok(Some(route))
}

/// How many of the first letters are equal, up to [`IN_STEP`].
#[inline(always)]
fn equal_letters(a: &[Letter], b: &[Letter]) -> usize {
    match a.first_chunk::<IN_STEP>().zip(b.first_chunk::<IN_STEP>()) {
        // Where the equal letters end is a coin toss, so this has no branch.
        Some((a, b)) => (0..IN_STEP)
            .fold(1_u32 << IN_STEP, |ends, at| ends | u32::from(a[at] != b[at]) << at)
            .trailing_zeros() as usize,
        None => a.iter().zip(b).take_while(|(a, b)| a == b).count(),
    }
}
