//! Suffix sorting by induction (SA-IS; Nong, Zhang and Chan), in linear time.
//!
//! A suffix rises if it is smaller than the next one. A valley is a rising suffix after one that
//! does not rise. The order of the valleys induces the order of all suffixes.

/// No position.
pub(super) const NONE: u32 = u32::MAX;

/// The starts of `text`'s suffixes in ascending order. Its letters are below `letters`.
pub(super) fn suffix_array(text: &[u32], letters: usize) -> Vec<u32> {
    if text.is_empty() {
        return Vec::new();
    }
    let sorter = Sorter::new(text, letters);
    let valleys: Vec<u32> =
        (0..text.len() as u32).filter(|&at| sorter.is_valley(at as usize)).collect();
    let mut sorted = vec![NONE; text.len()];

    // From valleys in any order, induction sorts them by their stretch up to the next valley.
    sorter.induce(&valleys, &mut sorted);
    let mut order: Vec<u32> =
        sorted.iter().copied().filter(|&at| sorter.is_valley(at as usize)).collect();
    let mut names = 0;
    for equal in order.chunk_by(|&a, &b| sorter.same_stretch(a as usize, b as usize)) {
        equal.iter().for_each(|&valley| sorted[valley as usize] = names);
        names += 1;
    }
    if (names as usize) < valleys.len() {
        // At most half of the positions are valleys, so calls nest at most 31 deep.
        order.clear();
        order.extend(valleys.iter().map(|&valley| sorted[valley as usize]));
        order = suffix_array(&order, names as usize);
        order.iter_mut().for_each(|index| *index = valleys[*index as usize]);
    }
    sorter.induce(&order, &mut sorted);
    sorted
}

struct Sorter<'a> {
    text: &'a [u32],
    rises: Vec<bool>,
    /// Suffixes that start with letter c sort into `bounds[c]..bounds[c + 1]`.
    bounds: Vec<u32>,
}

impl<'a> Sorter<'a> {
    fn new(text: &'a [u32], letters: usize) -> Self {
        let mut rises = vec![false; text.len()];
        for at in (1..text.len()).rev() {
            rises[at - 1] = (text[at - 1] < text[at]) | (text[at - 1] == text[at]) & rises[at];
        }
        let mut bounds = vec![0; letters + 1];
        text.iter().for_each(|&letter| bounds[letter as usize + 1] += 1);
        (0..letters).for_each(|letter| bounds[letter + 1] += bounds[letter]);
        Self { text, rises, bounds }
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

    fn induce(&self, valleys: &[u32], sorted: &mut [u32]) {
        let letter = |at: u32| self.text[at as usize] as usize;
        sorted.fill(NONE);
        let mut cursors = self.bounds[1..].to_vec();
        for &valley in valleys.iter().rev() {
            cursors[letter(valley)] -= 1;
            sorted[cursors[letter(valley)] as usize] = valley;
        }

        cursors.copy_from_slice(&self.bounds[..self.bounds.len() - 1]);
        // The empty suffix is the smallest, and comes first.
        for rank in 0..=sorted.len() {
            let at = rank.checked_sub(1).map_or(sorted.len() as u32, |rank| sorted[rank]);
            if at != NONE && at > 0 && !self.rises[at as usize - 1] {
                sorted[cursors[letter(at - 1)] as usize] = at - 1;
                cursors[letter(at - 1)] += 1;
            }
        }

        cursors.copy_from_slice(&self.bounds[1..]);
        for rank in (0..sorted.len()).rev() {
            let at = sorted[rank];
            if at != NONE && at > 0 && self.rises[at as usize - 1] {
                cursors[letter(at - 1)] -= 1;
                sorted[cursors[letter(at - 1)] as usize] = at - 1;
            }
        }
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
            assert_eq!(suffix_array(&text, letters as usize), expected, "{text:?}");
        }
    }
}
