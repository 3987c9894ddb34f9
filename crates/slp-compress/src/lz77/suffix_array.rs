//! Suffix sorting by induction (SA-IS; Nong, Zhang and Chan), in linear time.
//!
//! A suffix rises if it is smaller than the next one. A valley is a rising suffix after one that
//! does not rise. The order of the valleys induces the order of all suffixes.

use slp_core::Error;
use slp_core::budget::{Footprint, Watch};

/// No position.
pub(super) const NONE: u32 = u32::MAX;

/// The starts of `text`'s suffixes in ascending order. Its letters are below `letters`.
pub(super) fn suffix_array(
    text: &[u32],
    letters: usize,
    watch: &mut Watch<'_>,
) -> Result<Vec<u32>, Error> {
    if text.is_empty() {
        return Ok(Vec::new());
    }
    // For each position, whether it rises and its place in the result; a bound for each letter.
    let watch = &mut watch.beside(5 * text.len() as u64 + 4 * letters as u64 + 4);
    watch.tell(0)?;
    let sorter = Sorter::new(text, letters, watch)?;
    let (valley_bytes, cursor_bytes) = (4 * sorter.valleys as u64, 4 * letters as u64);
    watch.tell(2 * valley_bytes + cursor_bytes)?;
    let valleys = sorter.valleys_among(0..text.len() as u32, watch)?;
    let mut sorted = watch.filled(NONE, text.len())?;

    // From valleys in any order, induction sorts them by their stretch up to the next valley.
    sorter.induce(&valleys, &mut sorted, watch)?;
    let mut order = sorter.valleys_among(sorted.iter().copied(), watch)?;
    let mut names = 0;
    for (rank, &valley) in order.iter().enumerate() {
        watch.step(rank)?;
        let is_new = rank == 0 || !sorter.same_stretch(order[rank - 1] as usize, valley as usize);
        names += u32::from(is_new);
        sorted[valley as usize] = names - 1;
    }
    if (names as usize) < valleys.len() {
        // At most half of the positions are valleys, so calls nest at most 31 deep.
        order.copy_from_slice(&valleys);
        look_up(&mut order, &sorted, watch)?;
        order = suffix_array(&order, names as usize, &mut watch.beside(2 * valley_bytes))?;
        watch.tell(valleys.held() + order.held() + cursor_bytes)?;
        look_up(&mut order, &valleys, watch)?;
    }
    for stride in sorted.chunks_mut(16 * Watch::STRIDE) {
        stride.fill(NONE);
        watch.pulse()?;
    }
    sorter.induce(&order, &mut sorted, watch)?;
    Ok(sorted)
}

/// Replaces each of `indices` by its entry in `table`.
fn look_up(indices: &mut [u32], table: &[u32], watch: &mut Watch<'_>) -> Result<(), Error> {
    indices.chunks_mut(Watch::STRIDE).try_for_each(|stride| {
        stride.iter_mut().for_each(|index| *index = table[*index as usize]);
        watch.pulse()
    })
}

struct Sorter<'a> {
    text: &'a [u32],
    rises: Vec<bool>,
    /// Suffixes that start with letter c sort into `bounds[c]..bounds[c + 1]`.
    bounds: Vec<u32>,
    /// How many there are.
    valleys: usize,
}

impl<'a> Sorter<'a> {
    fn new(text: &'a [u32], letters: usize, watch: &mut Watch<'_>) -> Result<Self, Error> {
        let mut rises = vec![false; text.len()];
        let mut valleys = 0;
        for at in (1..text.len()).rev() {
            watch.step(at)?;
            rises[at - 1] = (text[at - 1] < text[at]) | (text[at - 1] == text[at]) & rises[at];
            valleys += usize::from(rises[at] & !rises[at - 1]);
        }
        let mut bounds = vec![0; letters + 1];
        for stride in text.chunks(Watch::STRIDE) {
            stride.iter().for_each(|&letter| bounds[letter as usize + 1] += 1);
            watch.pulse()?;
        }
        (0..letters).for_each(|letter| bounds[letter + 1] += bounds[letter]);
        Ok(Self { text, rises, bounds, valleys })
    }

    /// The valleys, in their order among all `positions`.
    fn valleys_among(
        &self,
        positions: impl Iterator<Item = u32>,
        watch: &mut Watch<'_>,
    ) -> Result<Vec<u32>, Error> {
        // Each position is written, and kept only if it is a valley, which spares a branch.
        let mut valleys = vec![0; self.valleys + 1];
        let mut found = 0;
        for (index, at) in positions.enumerate() {
            watch.step(index)?;
            valleys[found] = at;
            found += usize::from(self.is_valley(at as usize));
        }
        valleys.truncate(found);
        Ok(valleys)
    }

    fn is_valley(&self, at: usize) -> bool {
        at > 0 && self.rises[at] & !self.rises[at - 1]
    }

    fn same_stretch(&self, a: usize, b: usize) -> bool {
        for (a, b) in (a..self.text.len()).zip(b..self.text.len()) {
            if self.text[a] != self.text[b] {
                return false;
            }
            let ends = [a, b].map(|at| at + 1 < self.text.len() && self.is_valley(at + 1));
            if ends != [false; 2] {
                return ends == [true; 2] && self.text[a + 1] == self.text[b + 1];
            }
        }
        false
    }

    /// Fills `sorted`, which holds no position yet.
    fn induce(
        &self,
        valleys: &[u32],
        sorted: &mut [u32],
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        let letter = |at: u32| self.text[at as usize] as usize;
        let mut cursors = self.bounds[1..].to_vec();
        for (index, &valley) in valleys.iter().enumerate().rev() {
            watch.step(index)?;
            cursors[letter(valley)] -= 1;
            sorted[cursors[letter(valley)] as usize] = valley;
        }

        cursors.copy_from_slice(&self.bounds[..self.bounds.len() - 1]);
        // The empty suffix is the smallest, and comes first.
        for rank in 0..sorted.len() + 1 {
            watch.step(rank)?;
            let at = rank.checked_sub(1).map_or(sorted.len() as u32, |rank| sorted[rank]);
            if at != NONE && at > 0 && !self.rises[at as usize - 1] {
                sorted[cursors[letter(at - 1)] as usize] = at - 1;
                cursors[letter(at - 1)] += 1;
            }
        }

        cursors.copy_from_slice(&self.bounds[1..]);
        for rank in (0..sorted.len()).rev() {
            watch.step(rank)?;
            let at = sorted[rank];
            if at != NONE && at > 0 && self.rises[at as usize - 1] {
                cursors[letter(at - 1)] -= 1;
                sorted[cursors[letter(at - 1)] as usize] = at - 1;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_sorting() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let letters = rng.u32(1..6);
            let unit: Vec<u32> = (0..rng.usize(..40)).map(|_| rng.u32(..letters)).collect();
            let mut text = unit.repeat(rng.usize(1..6));
            text.extend((0..rng.usize(..3)).map(|_| rng.u32(..letters)));
            let mut expected: Vec<u32> = (0..text.len() as u32).collect();
            expected.sort_by_key(|&at| &text[at as usize..]);
            let sorted = Watch::unheard(|watch| suffix_array(&text, letters as usize, watch));
            assert_eq!(sorted.unwrap(), expected, "{text:?}");
        }
    }
}
