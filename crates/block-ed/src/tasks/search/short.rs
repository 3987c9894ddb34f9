//! One short pattern in one short text, under Levenshtein's costs, on the stack.
//!
//! For 16 symbols in 150 it is five times faster than setting up a searcher.

use std::ops::ControlFlow;

use block_ed_kernels::end_distances;

use super::query::{Hit, Search};
use crate::problem::{Content, Input};
use crate::tasks::options::Options;
use crate::tasks::short;
use crate::terms::Outcome;

/// In a longer text, the lanes of a vector pay for their set-up.
const LONGEST_TEXT: usize = 4096;

/// As [`Comparer::search`](crate::Comparer::search). It is `None`, before any hit, if it takes a searcher.
pub(crate) fn search(
    options: &Options,
    inputs: [&Input<'_>; 2],
    search: Search,
    visit: &mut impl FnMut(Hit) -> ControlFlow<()>,
) -> Option<Outcome<u64>> {
    let contents @ [Content::Bytes(pattern), Content::Bytes(text)] = short::open(options, inputs)?
    else {
        return None;
    };
    if !(1..=64).contains(&pattern.len())
        || text.len() > LONGEST_TEXT
        || search.wants_sites
        || search.is_min
        || search.top.is_some()
        || search.wants_both_strands
        || search.max_n.is_some()
        || search.skips_blank == Some(true)
        || options.costs.small_uniform() != Some([1, 1, 1, 0])
        || !options.is_global()
    {
        return None;
    }
    search.max.map_or(Ok(()), |max| options.check_max(max)).ok()?;
    let mut masks = [0_u64; 256];
    pattern.iter().enumerate().for_each(|(row, &byte)| masks[usize::from(byte)] |= 1 << row);
    let matches = |&byte: &u8| masks[usize::from(byte)];
    // By end. Those of prefixes may pass a byte.
    let distances = &mut [pattern.len() as u16; LONGEST_TEXT + 1][..=text.len()];
    let found = end_distances(pattern.len(), search.is_prefix, text.iter().map(matches));
    distances[1..].iter_mut().zip(found).for_each(|(slot, distance)| *slot = distance as u16);
    let most = match search.max {
        Some(max) => max.to_f64() as u16,
        None => distances.iter().copied().min()?,
    };
    let start = |end: usize, distance: usize| {
        if search.is_prefix {
            return 0;
        } else if distance == pattern.len() {
            return end;
        }
        let backwards = text[..end]
            .iter()
            .rev()
            .map(|byte| matches(byte).reverse_bits() >> (64 - pattern.len()));
        end - 1
            - end_distances(pattern.len(), true, backwards)
                .take_while(|&own| own != distance)
                .count()
    };
    let mut count = 0;
    for (end, &distance) in distances.iter().enumerate().filter(|end| *end.1 <= most) {
        let value = u32::from(distance).into();
        // An `f64` may have rounded the maximum up.
        if search.max.is_none_or(|max| value <= max) {
            count += 1;
            if visit(Hit::new(value, 0, start(end, distance.into()) as u64..end as u64)).is_break()
            {
                break;
            }
        }
    }
    Some(short::reported(options, contents, count))
}
