//! Deals the letters out to classes, and projects the strings.

use std::borrow::Cow;

use dist_tables::Letter;

use crate::budget::{Budget, Held};
use crate::methods::band::Direction;
use crate::terms::{Error, Size, sort_by_number};

/// Classes are balanced within each window of the strings. A window has at least this many letters, and there are at
/// most about the second number of windows.
const WINDOW: Size = Size::new(1 << 14, [2, 8, 32]);
const MOST_WINDOWS: usize = 512;

/// The classes of the middle level are unions of those of the first.
pub(crate) const MIDDLE: usize = 4;

/// The memory for each letter of the alphabet.
const BYTES_PER_LETTER: usize = 64;

/// The letters that both strings have, in classes.
///
/// From the most frequent on, each letter joins the class that it meets least within the same windows. So each class has
/// its share of every loop, and the projections have the fewest cells. On traces of git that leaves half as many as
/// dealing the letters out in turn.
pub(crate) struct Classes {
    /// For each letter, its class plus the number of classes times its place in that, or else `u32::MAX`.
    ranks: Vec<u32>,
    /// By rank, how often it occurs in each string.
    counts: Vec<[u32; 2]>,
    _held: Held,
}

/// One class of one string, in the direction of a level.
pub(super) struct Projection<'s> {
    pub(super) letters: Cow<'s, [Letter]>,
    /// How many of them come before each multiple of some spacing, and before the string's end.
    pub(super) cuts: Vec<u32>,
}

impl Classes {
    /// Deals an alphabet of so many `letters` out to a number of classes that is a power of two.
    pub(crate) fn new(
        strings: [&[Letter]; 2],
        letters: usize,
        classes: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let held = budget.hold("the classes of letters", (BYTES_PER_LETTER * letters) as u128)?;
        let window = WINDOW.get().max((strings[0].len() + strings[1].len()) / MOST_WINDOWS);
        // Each letter's windows, with its count in each.
        let (mut occurrences, mut totals) =
            (vec![Vec::<(u32, f32)>::new(); letters], vec![[0_u32; 2]; letters]);
        let (mut counts, mut present, mut windows) = (vec![0; letters], Vec::new(), 0);
        for (axis, part) in
            (0..2).flat_map(|axis| strings[axis].chunks(window).map(move |part| (axis, part)))
        {
            for letter in part {
                counts[letter.index()] += 1;
                if counts[letter.index()] == 1 {
                    present.push(letter.index());
                }
            }
            held.add(32 * present.len() as u128)?;
            for letter in present.drain(..) {
                totals[letter][axis] += counts[letter];
                occurrences[letter].push((windows, std::mem::take(&mut counts[letter]) as f32));
            }
            windows += 1;
            budget.advance(0)?;
        }
        let mut shared =
            Vec::from_iter((0..letters).filter(|&letter| !totals[letter].contains(&0)));
        sort_by_number(&mut shared, |&letter| {
            u64::MAX - u64::from(totals[letter][0].saturating_add(totals[letter][1]))
        });
        let (mut loads, mut sizes) = (vec![0.0; windows as usize * classes], vec![0; classes]);
        let (mut ranks, mut counts, mut meetings) =
            (vec![u32::MAX; letters], Vec::new(), vec![0.0_f32; classes]);
        let most = 2 * shared.len().div_ceil(classes);
        for letter in shared {
            meetings.fill(0.0);
            for &(window, count) in &occurrences[letter] {
                meetings
                    .iter_mut()
                    .zip(&loads[window as usize * classes..])
                    .for_each(|(sum, load)| *sum += count * load);
            }
            let in_middle: [f32; MIDDLE] =
                std::array::from_fn(|class| meetings.iter().skip(class).step_by(MIDDLE).sum());
            let cost = |class: usize| meetings[class] + in_middle[class % MIDDLE];
            let open = (0..classes).filter(|&class| sizes[class] < most);
            let class = open
                .min_by(|&x, &y| cost(x).total_cmp(&cost(y)))
                .expect("the classes have room for twice the letters");
            occurrences[letter]
                .iter()
                .for_each(|&(window, count)| loads[window as usize * classes + class] += count);
            let rank = sizes[class] * classes + class;
            counts.resize(counts.len().max(rank + 1), [0; 2]);
            (ranks[letter], counts[rank], sizes[class]) =
                (rank as u32, totals[letter], sizes[class] + 1);
        }
        held.set((size_of_val(&*ranks) + 2 * size_of_val(&*counts)) as u128)?;
        Ok(Self { ranks, counts, _held: held })
    }

    /// The size of the alphabet of each of so many classes.
    pub(super) fn letters(&self, classes: usize) -> usize {
        self.counts.len().div_ceil(classes).max(1)
    }

    /// The projections of the string of `axis` to as many classes as were dealt, or to a divisor of that.
    pub(super) fn project(
        &self,
        (string, axis): (&[Letter], usize),
        classes: usize,
        direction: Direction,
        spacing: usize,
    ) -> Vec<Projection<'static>> {
        let (shift, mut sizes) = (classes.ilog2(), vec![0; classes]);
        self.counts
            .iter()
            .enumerate()
            .for_each(|(rank, counts)| sizes[rank % classes] += counts[axis] as usize);
        let mut letters = Vec::from_iter(sizes.iter().map(|&size| Vec::with_capacity(size)));
        let mut cuts = vec![vec![0]; classes];
        for start in (0..string.len()).step_by(spacing) {
            let deal = |letter: &Letter| {
                let rank = self.ranks[letter.index()];
                if rank != u32::MAX {
                    letters[rank as usize & (classes - 1)].push(Letter(rank >> shift));
                }
            };
            match direction {
                Direction::Down => string[start..].iter().take(spacing).for_each(deal),
                Direction::Up => {
                    string[..string.len() - start].iter().rev().take(spacing).for_each(deal)
                }
            }
            cuts.iter_mut()
                .zip(&letters)
                .for_each(|(cuts, letters)| cuts.push(letters.len() as u32));
        }
        letters
            .into_iter()
            .zip(cuts)
            .map(|(letters, cuts)| Projection { letters: letters.into(), cuts })
            .collect()
    }
}

impl<'s> Projection<'s> {
    /// The string itself, downwards.
    pub(super) fn whole(string: &'s [Letter], spacing: usize) -> Self {
        let cuts = (0..string.len())
            .step_by(spacing)
            .chain([string.len()])
            .map(|cut| cut as u32)
            .collect();
        Self { letters: string.into(), cuts }
    }
}
