//! Any small uniform costs on tiny strings, by the plain recurrence on the stack.

/// The most symbols in a row, and the most cells. Past those, the set-up of a vector kernel pays.
const LONGEST: usize = 64;
const MOST_CELLS: usize = 2500;

/// The costs are those of an insertion, a deletion, a replacement and an opening.
pub(crate) fn weighted<T: PartialEq>(a: &[T], b: &[T], costs: [u16; 4]) -> Option<u64> {
    if a.len().max(b.len()) > LONGEST || a.len() * b.len() > MOST_CELLS {
        return None;
    }
    let [insert, delete, replace, opening] = costs.map(u32::from);
    // For each vertex of a row: its least cost, and the least with a deletion open.
    let mut row = [[0; 2]; LONGEST + 1];
    for (vertex, column) in row[1..=b.len()].iter_mut().zip(1..) {
        *vertex = [opening, 2 * opening].map(|cost| cost + column * insert);
    }
    for (x, number) in a.iter().zip(1..) {
        let mut diagonal = std::mem::replace(&mut row[0][0], opening + number * delete);
        let mut inserting = row[0][0] + opening;
        for (y, vertex) in b.iter().zip(&mut row[1..]) {
            let (deleted, inserted) = (vertex[1] + delete, inserting + insert);
            let level = deleted.min(diagonal + if x == y { 0 } else { replace });
            let best = level.min(inserted);
            (diagonal, inserting) = (vertex[0], inserted.min(level + opening));
            *vertex = [best, deleted.min(best + opening)];
        }
    }
    Some(row[b.len()][0].into())
}
