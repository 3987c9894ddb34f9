//! Which parts of the texts are worth a sweep, by the pigeonhole principle (Wu and Manber, 1992).
//!
//! A pattern is cut into seeds. Each has a *weight*: the least that a path loses in it, unless the path pairs it with an
//! exact copy. So the intact seeds of a path weigh at least as much as all seeds less its loss, and they lie on diagonals
//! that are no further apart than it has gap letters. The index lives for one batch of texts, and has only the places
//! where some pattern's seed may be.

use std::ops::Range;

use dist_tables::Letter;

use super::scoring::Scoring;
use crate::budget::{Budget, Held};
use crate::terms::{Error, Size, sort_by_number};

/// Seeds are so long that each occurs by chance once in this many times the texts' length.
const RARITY: Size = Size::new(4, [0, 1, 1]);

/// And so long that a pattern's seeds occur by chance on one diagonal in so many.
const DIAGONALS_APART: Size = Size::new(1000, [0, 1, 4]);

const LONGEST: usize = 32;

/// The frequencies of the letters are those of so many, spread over the texts.
const SAMPLE: usize = 4096;

/// A seed is dropped if it has more occurrences than this, and than one in so many pattern lengths of text.
const MOST_OCCURRENCES: usize = 16;
const LENGTHS_APART: usize = 16;

/// Hits belong to one cluster while their diagonals are this close.
const CLUSTER_GAP: Size = Size::new(48, [1, 2, 4]);

/// Two hits of a cluster are neighbours if their seeds are at most so many apart.
const NEIGHBOURING_SEEDS: u32 = 32;

/// A cluster is taken for chance unless it has two hits, and one for so many seeds.
const LEAST_SHARE: usize = 256;

/// A cluster joins the guess if each of its seeds pays for at most this many gap letters.
const GAPS_PER_SEED: i64 = 64;

/// A place in the texts, laid end to end.
#[derive(Clone, Copy)]
struct Place {
    key: u32,
    at: u32,
    /// The number of the previous place in its bucket.
    previous: u32,
}

pub(crate) struct SeedIndex {
    len: usize,
    /// The number of each bucket's last place.
    buckets: Vec<u32>,
    places: Vec<Place>,
    /// Where each text starts, and the last ends.
    starts: Vec<u32>,
    _held: Held,
}

/// An occurrence of a seed, or of one with the same key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SeedHit {
    text: u32,
    /// Its column less its row.
    diagonal: i64,
    seed: u32,
}

/// The seeds of one pattern, and where they occur.
pub(crate) struct Seeded<'s> {
    pub(super) scoring: &'s Scoring,
    pub(super) len: usize,
    rows: usize,
    pub(super) ceiling: i64,
    pub(super) weights: Vec<i64>,
    /// The weight of all seeds, less that of the two in which a path may start and end.
    sure: i64,
    pub(super) forgiven: i64,
    hits: Vec<SeedHit>,
    _held: Held,
}

/// Keys of stretches of one length. A letter has left a state after that many shifts.
#[derive(Clone, Copy)]
struct Keys {
    shift: usize,
    mask: u64,
}

impl Keys {
    fn new(len: usize) -> Self {
        let shift = (64 / len).min(32);
        Self { shift, mask: u64::MAX >> (64 - shift * len) }
    }

    #[inline]
    fn push(self, state: u64, letter: Letter) -> u64 {
        state << self.shift ^ u64::from(letter.0)
    }

    #[inline]
    fn key(self, state: u64) -> u32 {
        ((state & self.mask).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }

    fn of(self, seed: &[Letter]) -> u32 {
        self.key(seed.iter().fold(0, |state, &letter| self.push(state, letter)))
    }
}

/// The place of a key among so many.
#[inline]
fn slot(key: u32, slots: usize) -> usize {
    ((u64::from(key) * slots as u64) >> 32) as usize
}

/// The length of the seeds, unless the texts are nearly all one letter.
fn seed_len(longest_pattern: usize, texts: &[&[Letter]], symbols: usize) -> Option<usize> {
    let stride = symbols.div_ceil(SAMPLE).max(1);
    let mut sample = Vec::from_iter(texts.iter().copied().flatten().step_by(stride));
    sample.sort_unstable();
    let pairs: usize = sample.chunk_by(|x, y| x == y).map(|same| same.len().pow(2)).sum();
    let per_letter = (sample.len().pow(2) as f64 / pairs as f64).ln();
    (2..=LONGEST).find(|&len| {
        let odds = (RARITY.get() * symbols).max(DIAGONALS_APART.get() * longest_pattern / len);
        per_letter * len as f64 >= (odds as f64).ln()
    })
}

impl SeedIndex {
    /// Rough nanoseconds for a symbol of the texts.
    pub(crate) const PRICE: f64 = 1.5;

    /// About the length of a seed in DNA of so many symbols.
    pub(crate) fn usual_seed_len(symbols: usize) -> usize {
        (RARITY.get() * symbols).max(1).ilog(4) as usize + 1
    }

    /// `None` if no pattern would have two seeds, or it does not fit the budget.
    pub(crate) fn new(
        patterns: &[&[Letter]],
        texts: &[&[Letter]],
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let longest = patterns.iter().map(|pattern| pattern.len()).max().unwrap_or(0);
        let symbols: usize = texts.iter().map(|text| text.len()).sum();
        let len = seed_len(longest, texts, symbols)
            .filter(|len| 2 * len <= longest && symbols < u32::MAX as usize);
        let Some(len) = len else { return Ok(None) };
        let (keys, held) =
            (Keys::new(len), budget.open_up_to("an index of seeds", Some(budget.room() / 2)));
        let seeds: usize = patterns.iter().map(|pattern| pattern.len() / len).sum();
        // A byte for each slot is faster than a bit, and 32 slots for each seed let 3 % of other places through.
        let slots = (32 * seeds.min(symbols)).clamp(1 << 12, 1 << 24);
        if held.set((slots + 4 * texts.len()) as u128).is_err() {
            return Ok(None);
        }
        let mut is_wanted = vec![false; slots];
        for seed in patterns.iter().flat_map(|pattern| pattern.chunks_exact(len)) {
            is_wanted[slot(keys.of(seed), slots)] = true;
        }
        let (mut places, mut starts, mut found) =
            (Vec::new(), vec![0], [Place { key: 0, at: 0, previous: 0 }; 256]);
        for text in texts {
            let (head, rest) = text.split_at(text.len().min(len - 1));
            let mut state = head.iter().fold(0, |state, &letter| keys.push(state, letter));
            let mut at = starts[starts.len() - 1];
            starts.push(at + text.len() as u32);
            for (number, letters) in rest.chunks(found.len() - 1).enumerate() {
                let mut count = 0_u8;
                for &letter in letters {
                    state = keys.push(state, letter);
                    found[usize::from(count)] = Place { key: keys.key(state), at, previous: 0 };
                    count += u8::from(is_wanted[slot(keys.key(state), slots)]);
                    at += 1;
                }
                if places.len() + usize::from(count) > places.capacity() {
                    let more = places.capacity().max(found.len());
                    // The list is copied as it grows, which leaves room for the buckets.
                    if held.add((2 * more * size_of::<Place>()) as u128).is_err() {
                        return Ok(None);
                    }
                    places.reserve_exact(places.capacity() + more - places.len());
                }
                places.extend_from_slice(&found[..usize::from(count)]);
                if number % 4096 == 0 {
                    budget.advance(0)?;
                }
            }
        }
        let mut buckets = vec![u32::MAX; places.len().max(1)];
        for (number, place) in (0..).zip(&mut places) {
            let bucket = slot(place.key, buckets.len());
            place.previous = std::mem::replace(&mut buckets[bucket], number);
        }
        budget.count("length of a seed", len as u64);
        Ok(Some(Self { len, buckets, places, starts, _held: held }))
    }

    /// The seeds of one of its patterns, unless their hits do not fit the budget.
    pub(crate) fn seeded<'s>(
        &self,
        pattern: &[Letter],
        scoring: &'s Scoring,
        budget: &Budget,
    ) -> Option<Seeded<'s>> {
        let (len, keys, symbols) =
            (self.len, Keys::new(self.len), self.starts[self.starts.len() - 1] as usize);
        let most = MOST_OCCURRENCES.max(symbols / (LENGTHS_APART * pattern.len().max(1)));
        let (mut hits, mut weights, held) =
            (Vec::new(), Vec::new(), budget.open("the hits of seeds"));
        for (seed, letters) in (0..).zip(pattern.chunks_exact(len)) {
            if hits.len() + 2 * most > hits.capacity() {
                hits.reserve(2 * most);
                held.set((3 * hits.capacity() * size_of::<SeedHit>()) as u128).ok()?;
            }
            let (key, before) = (keys.of(letters), hits.len());
            let mut chain = std::iter::successors(
                self.places.get(self.buckets[slot(key, self.buckets.len())] as usize),
                |place| self.places.get(place.previous as usize),
            );
            for place in chain.by_ref().take(2 * most).filter(|place| place.key == key) {
                let text = self.starts.partition_point(|&start| start <= place.at) - 1;
                let diagonal =
                    i64::from(place.at - self.starts[text]) - i64::from(seed) * len as i64;
                hits.push(SeedHit { text: text as u32, diagonal, seed });
            }
            let is_common = hits.len() - before > most || chain.next().is_some();
            hits.truncate(if is_common { before } else { hits.len() });
            weights.push(if is_common { 0 } else { scoring.least_loss(letters) });
        }
        hits.sort_unstable();
        let forgiven =
            if scoring.are_rows_free { 2 * weights.iter().copied().max().unwrap_or(0) } else { 0 };
        let (rows, ceiling, sure) =
            (pattern.len(), scoring.ceiling(pattern), weights.iter().sum::<i64>() - forgiven);
        Some(Seeded { scoring, len, rows, ceiling, weights, sure, forgiven, hits, _held: held })
    }
}

impl Seeded<'_> {
    /// Whether a path that reaches `floor` has an intact seed.
    pub(crate) fn is_needed_for(&self, floor: i64) -> bool {
        self.sure > self.ceiling - floor
    }

    /// The texts that have a hit, each with the size of its largest cluster.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (usize, usize)> {
        self.hits.chunk_by(|x, y| x.text == y.text).map(|hits| {
            (hits[0].text as usize, clusters(hits).map(<[SeedHit]>::len).max().unwrap_or(0))
        })
    }

    fn hits_in(&self, text: usize) -> &[SeedHit] {
        let before = |text: usize| self.hits.partition_point(|hit| (hit.text as usize) < text);
        &self.hits[before(text)..before(text + 1)]
    }

    /// The first and the last vertex of the seeds that a good path seems to pair: those of the largest cluster,
    /// and of any that go on from that after a long gap.
    pub(crate) fn guess(&self, text: usize) -> Option<[[usize; 2]; 2]> {
        let mut clusters = Vec::from_iter(clusters(self.hits_in(text)));
        sort_by_number(&mut clusters, |cluster| u64::MAX - cluster.len() as u64);
        let span = |cluster: &[SeedHit]| {
            // A hit by chance has no neighbour on nearly the same diagonal.
            let mut hits = cluster.to_vec();
            hits.sort_unstable_by_key(|hit| hit.seed);
            let agree = |two: &&[SeedHit]| {
                (two[0].diagonal - two[1].diagonal).abs() <= CLUSTER_GAP.get() as i64
                    && two[1].seed - two[0].seed <= NEIGHBOURING_SEEDS
            };
            let mut pairs = hits.windows(2).filter(agree);
            pairs
                .next()
                .map_or([hits[0]; 2], |first| [first[0], pairs.next_back().unwrap_or(first)[1]])
        };
        let [mut first, mut last] = span(
            clusters
                .first()
                .filter(|cluster| cluster.len() > self.weights.len() / LEAST_SHARE + 1)?,
        );
        let row = |hit: SeedHit| i64::from(hit.seed) * self.len as i64;
        for cluster in clusters[1..].iter().take_while(|cluster| cluster.len() > 2) {
            let follows = |x: SeedHit, y: SeedHit| {
                let shift = y.diagonal - x.diagonal;
                x.seed < y.seed
                    && row(x) - row(y) < shift
                    && shift.abs() <= GAPS_PER_SEED * cluster.len() as i64
            };
            match span(cluster) {
                [start, end] if follows(end, first) => first = start,
                [start, end] if follows(last, start) => last = end,
                _ => {}
            }
        }
        let vertex = |hit: SeedHit, past: usize| {
            [row(hit) as usize + past, (row(hit) + hit.diagonal) as usize + past]
        };
        let [start, end] = [vertex(first, 0), vertex(last, self.len)];
        Some([start, [end[0], end[1].max(start[1])]])
    }

    /// Parts of a text with so many `columns`, in order and apart. Each path that reaches `floor` lies within one.
    pub(crate) fn windows(&self, text: usize, columns: usize, floor: i64) -> Vec<Range<usize>> {
        let (loss, hits, mut windows) =
            (self.ceiling - floor, self.hits_in(text), Vec::<Range<usize>>::new());
        let gaps = match self.scoring.most_gaps(loss) {
            _ if !self.is_needed_for(floor) => return std::iter::once(0..columns).collect(),
            Some(gaps) => gaps.min(self.rows + columns) as i64,
            None => (self.rows + columns) as i64,
        };
        let (mut next, mut weight) = (0, 0);
        for hit in hits {
            while let Some(near) =
                hits.get(next).filter(|near| near.diagonal <= hit.diagonal + gaps)
            {
                (next, weight) = (next + 1, weight + self.weights[near.seed as usize]);
            }
            if weight >= self.sure - loss {
                let [start, end] = [-gaps, self.rows as i64 + gaps]
                    .map(|by| (hit.diagonal + by).clamp(0, columns as i64) as usize);
                match windows.last_mut() {
                    Some(last) if start <= last.end => last.end = end,
                    _ => windows.push(start..end),
                }
            }
            weight -= self.weights[hit.seed as usize];
        }
        windows
    }

    /// The number of each seed that has a copy which starts within `window`, and that column.
    pub(super) fn hits_within(
        &self,
        text: usize,
        window: &Range<usize>,
    ) -> impl Iterator<Item = (usize, usize)> {
        let hits = self.hits_in(text);
        let near =
            hits.partition_point(|hit| hit.diagonal < window.start as i64 - self.rows as i64);
        (hits[near..].iter().take_while(|hit| hit.diagonal < window.end as i64))
            .map(|hit| {
                (hit.seed as usize, (hit.diagonal + i64::from(hit.seed) * self.len as i64) as usize)
            })
            .filter(|(_, column)| window.contains(column))
    }

    pub(crate) fn count(&self) -> usize {
        self.weights.len()
    }
}

fn clusters(hits: &[SeedHit]) -> impl Iterator<Item = &[SeedHit]> {
    hits.chunk_by(|x, y| y.diagonal - x.diagonal <= CLUSTER_GAP.get() as i64)
}
