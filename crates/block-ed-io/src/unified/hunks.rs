//! The changes of a diff, and which of them share a hunk.

use std::cell::OnceCell;
use std::iter::Peekable;
use std::ops::Range;

use block_ed::{Alignment, Edit};

use super::indent;
use super::lines::Lines;

/// Lines of A that become lines of B.
pub(super) type Change = [Range<u64>; 2];

/// The changes of a script, in order: its runs of edits with no match between them.
pub(super) fn joined(script: &Alignment) -> impl Iterator<Item = Change> {
    let mut runs = script.runs().filter(|run| run.edit != Edit::Match).peekable();
    std::iter::from_fn(move || {
        let mut change = runs.next().map(|run| [run.a, run.b])?;
        while let Some(next) = runs.next_if(|next| next.a.start == change[0].end) {
            (change[0].end, change[1].end) = (next.a.end, next.b.end);
        }
        Some(change)
    })
}

/// The same between lines. If they `may_move`, each goes where git would put it.
pub(super) fn changes<'a>(
    script: &'a Alignment,
    sides: &'a [Lines<'a>; 2],
    may_move: bool,
) -> impl Iterator<Item = Change> {
    let (mut free, are_flat) = (0, [OnceCell::new(), OnceCell::new()]);
    joined(script).map(move |mut change| {
        if let Some(side) = (0..2).find(|&side| may_move && change[1 - side].is_empty()) {
            let (lines, block) = (&sides[side], change[side].clone());
            // Measuring would take most of the time of a diff of traces, which have no indentation.
            if block.end == lines.len || !*are_flat[side].get_or_init(|| indent::is_flat(lines)) {
                let shift = indent::shift(lines, block, change[0].start.saturating_sub(free));
                change = change.map(|range| range.start - shift..range.end - shift);
            }
        }
        free = change[0].end + 1;
        change
    })
}

/// Changes that are shown together.
pub(super) struct Hunk {
    /// The lines that it shows.
    pub(super) ranges: Change,
    pub(super) changes: usize,
    /// Whether each of those is to be ignored.
    pub(super) is_ignored: bool,
}

/// The next hunk of at most so many changes, each of which comes with whether it is to be ignored. A has `len` lines.
pub(super) fn next(
    changes: &mut Peekable<impl Iterator<Item = (Change, bool)>>,
    context: u64,
    len: u64,
    most: usize,
) -> Option<Hunk> {
    let (first, mut is_ignored) = changes.next()?;
    let (mut last, mut count) = (first.clone(), 1);
    // As in GNU diff, a change to be ignored joins only where it lies in the context.
    while let Some((next, is_next_ignored)) = changes.next_if(|(next, is_ignored)| {
        let apart = next[0].start - last[0].end;
        count < most
            && if *is_ignored { apart < context } else { apart <= context.saturating_mul(2) }
    }) {
        (last, count, is_ignored) = (next, count + 1, is_ignored && is_next_ignored);
    }
    let (before, after) =
        (context.min(first[0].start).min(first[1].start), context.min(len - last[0].end));
    Some(Hunk {
        ranges: [0, 1].map(|side| first[side].start - before..last[side].end + after),
        changes: count,
        is_ignored,
    })
}
