//! Where a block of added or removed lines goes, if it could stand in several places.
//!
//! This is git's indent heuristic, with the weights that Michael Haggerty fitted to diffs that people had rated. A block
//! parts its file in two places. A parting is good after blank lines and before little indentation.

use std::ops::Range;

use block_ed::Symbol;

use super::lines::Lines;

/// A block moves up by at most so many lines, a look passes so many blank ones, and deeper indentation counts as this.
const MOST_SHIFT: u64 = 100;
const MOST_BLANKS: u64 = 20;
const DEEPEST: i32 = 200;

/// The column of a line's first character that is no white space.
fn indent(text: &[u8]) -> Option<i32> {
    let mut column = 0;
    for byte in text {
        match byte {
            b' ' => column += 1,
            b'\t' => column += 8 - column % 8,
            b'\r' | b'\n' => {}
            _ => return Some(column),
        }
        if column >= DEEPEST {
            return Some(DEEPEST);
        }
    }
    None
}

/// Whether no line is blank or indented, so that all partings inside the file are alike.
pub(super) fn is_flat(lines: &Lines<'_>) -> bool {
    let count = lines.alphabet.dictionary().map_or(0, |tokens| tokens.len() as u32);
    (0..count).all(|number| indent(&lines.text(Symbol(number))) == Some(0))
}

/// How far to move a block up, at most by `room`.
pub(super) fn shift(lines: &Lines<'_>, block: Range<u64>, room: u64) -> u64 {
    let last = |end: u64, count: u64| Vec::from_iter(lines.symbols(end - count..end));
    let most = room.min(MOST_SHIFT).min(block.end - block.start + 1);
    if most == 0 || last(block.start, 1) != last(block.end, 1) {
        return 0;
    }
    let (above, own) = (last(block.start, most), last(block.end, most));
    let reach =
        above.iter().rev().zip(own.iter().rev()).take_while(|(one, other)| one == other).count()
            as u64;
    let edges = [block.start, block.end].map(|edge| Edge::new(lines, edge, reach));
    let score = |shift: u64| {
        let [top, bottom] = edges.each_ref().map(|edge| edge.score(shift));
        (shift, top.0 + bottom.0, top.1 + bottom.1)
    };
    let better = |best: (u64, i32, i32), own: (u64, i32, i32)| {
        if 60 * (own.1 - best.1).signum() + own.2 <= best.2 { own } else { best }
    };
    (0..=reach).rev().map(score).reduce(better).map_or(0, |best| best.0)
}

/// The indentation of the lines around one end of a block.
struct Edge {
    indents: Vec<Option<i32>>,
    /// The place among those of the line after the end.
    at: usize,
}

impl Edge {
    fn new(lines: &Lines<'_>, edge: u64, reach: u64) -> Self {
        let range =
            edge.saturating_sub(reach + MOST_BLANKS + 1)..lines.len.min(edge + MOST_BLANKS + 2);
        let at = (edge - range.start) as usize;
        Self { indents: lines.symbols(range).map(|line| indent(&lines.text(line))).collect(), at }
    }

    /// The indentation at a parting so many lines further up, and its penalty.
    fn score(&self, shift: u64) -> (i32, i32) {
        let (above, below) = self.indents.split_at(self.at - shift as usize);
        let (blanks_above, before) = past_blanks(above.iter().rev());
        let (blanks_below, after) = past_blanks(below.iter().skip(1));
        let own = below.first().copied().flatten();
        let following = if own.is_none() { 1 + blanks_below } else { 0 };
        let (blanks, indent) = (blanks_above + following, own.or(after));
        let of_step = match indent.zip(before) {
            Some((own, before)) if own > before => [-4, 10],
            Some((own, before)) if own < before && after.is_some_and(|after| after > own) => {
                [24, 17]
            }
            Some((own, before)) if own < before => [23, 17],
            _ => [0; 2],
        };
        let of_ends = i32::from(above.is_empty()) + 21 * i32::from(below.is_empty());
        (
            indent.unwrap_or(-1),
            of_ends - 30 * blanks + 6 * following + of_step[usize::from(blanks > 0)],
        )
    }
}

/// How many lines are blank, and the indentation of the next.
fn past_blanks<'a>(mut indents: impl Iterator<Item = &'a Option<i32>>) -> (i32, Option<i32>) {
    for blanks in 0..MOST_BLANKS as i32 {
        match indents.next() {
            Some(None) => {}
            other => return (blanks, other.copied().flatten()),
        }
    }
    (MOST_BLANKS as i32, Some(0))
}
