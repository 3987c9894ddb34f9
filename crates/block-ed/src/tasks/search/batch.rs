//! Short patterns under Levenshtein costs, all at once, on the bytes of the texts.

use std::ops::Range;

use block_ed_kernels::{Crossing, PackedLanes, end_distances};
use edit_costs::bases::may_be_equal;
use rayon::prelude::*;

use super::query::{Found, Halt};
use super::sites::Sites;
use super::unknown::MaxN;
use crate::CostModel;
use crate::budget::map_in_parallel;
use crate::budget::{Budget, Held};
use crate::methods::ends::SeedIndex;
use crate::problem::{Content, Input};
use crate::tasks::options::Options;
use crate::terms::{Engine, Error};

/// A long text is cut into pieces of this length, and a thread takes about the second at a time.
const PIECE: usize = 1 << 12;
const BUNDLE: usize = 1 << 14;

/// No occurrence within its bound is longer.
const REACH: usize = 2 * PackedLanes::LONGEST;

/// With fewer patterns than this, the lanes pay only on at least the second number of pieces.
const MANY_PATTERNS: usize = 5;
const MANY_PIECES: usize = 16;

/// So many patterns are left to an index if each has more seeds than edits. Without a bound, a best hit is taken to have
/// the second number of edits. For 2,000 reads of 50 bases in a bacterial genome, that is 50 times faster.
const SEEDED_PATTERNS: usize = 256;
const USUAL_EDITS: usize = 2;

/// Patterns that fill at most so many words are searched with a piece in each lane, and a bundle has the second number
/// of symbols. That makes a search for one pattern twice as fast.
const FEW_WORDS: usize = 5;
const WIDE_BUNDLE: usize = 32 * PIECE;

/// A hit, by the numbers of its text and pattern. Its end counts in that pattern's direction of reading.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spot {
    pub(super) text: u32,
    pub(super) pattern: u32,
    pub(super) end: u64,
    pub(super) distance: u8,
    pub(super) len: u8,
}

pub(super) struct PatternBatch {
    lanes: PackedLanes,
    /// Bytes that match the same rows are one class. Class 0 matches none.
    classes: [u8; 256],
    class_count: usize,
    lengths: Vec<usize>,
    bounds: Vec<usize>,
    /// By pattern, whether it reads the texts from their ends, and so has a hit for each start.
    is_backward: Vec<bool>,
    max_n: Option<MaxN>,
    /// By pattern and class, the rows that match, counted from the last.
    backwards: Vec<u64>,
    _held: Held,
}

/// The symbols of a text that hits end with.
type Piece = (usize, Range<usize>);

impl PatternBatch {
    /// `None` unless the costs and all the patterns suit. The bounds start just below the lengths.
    pub(super) fn new(
        options: &Options,
        patterns: &[Input<'_>],
        is_backward: Vec<bool>,
        max_n: Option<MaxN>,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let is_iupac = options.costs.is_iupac();
        let plain =
            if is_iupac { CostModel::levenshtein().iupac()? } else { CostModel::levenshtein() };
        let patterns: Option<Vec<&[u8]>> = patterns
            .iter()
            .map(|pattern| {
                bytes(pattern).filter(|bytes| {
                    bytes.is_ascii() && (1..=PackedLanes::LONGEST).contains(&bytes.len())
                })
            })
            .collect();
        let Some(patterns) = patterns
            .filter(|_| options.costs == plain && !options.float && options.engine == Engine::Auto)
        else {
            return Ok(None);
        };
        let matches = |own: u8, byte: u8| own == byte || is_iupac && may_be_equal(own, byte);
        let (mut classes, mut samples, mut is_used) = ([0; 256], vec![u8::MAX], [false; 128]);
        patterns.iter().copied().flatten().for_each(|&own| is_used[usize::from(own)] = true);
        let used = Vec::from_iter((0..128).filter(|&own| is_used[usize::from(own)]));
        for byte in (0..128).filter(|&byte| used.iter().any(|&own| matches(own, byte))) {
            classes[usize::from(byte)] = samples.len() as u8;
            samples.push(byte);
        }
        let bytes = PackedLanes::bytes(patterns.len(), samples.len())
            + (8 * patterns.len() * (samples.len() + 3)) as u128;
        let Ok(_held) = budget.hold("the patterns", bytes) else { return Ok(None) };
        let from_last = |pattern: &[u8], byte: u8| {
            pattern.iter().fold(0, |rows, &own| rows << 1 | u64::from(matches(own, byte)))
        };
        let backwards = Vec::from_iter(
            patterns
                .iter()
                .flat_map(|pattern| samples.iter().map(|&byte| from_last(pattern, byte))),
        );
        let lengths = Vec::from_iter(patterns.iter().map(|pattern| pattern.len()));
        let rows = |pattern: usize, class: usize| {
            backwards[pattern * samples.len() + class].reverse_bits() >> (64 - lengths[pattern])
        };
        let mut lanes =
            PackedLanes::new(&lengths, samples.len(), rows, true, options.settings()?.isa);
        lengths.iter().enumerate().for_each(|(pattern, len)| lanes.set_bound(pattern, len - 1));
        let (bounds, class_count) = (lengths.iter().map(|len| len - 1).collect(), samples.len());
        Ok(Some(Self {
            lanes,
            classes,
            class_count,
            lengths,
            bounds,
            is_backward,
            max_n,
            backwards,
            _held,
        }))
    }

    /// Says whether it could, which takes a bound below the pattern's length.
    pub(super) fn set_bound(&mut self, pattern: usize, bound: usize) -> bool {
        self.bounds[pattern] = bound.min(self.lengths[pattern] - 1);
        self.lanes.set_bound(pattern, self.bounds[pattern]);
        bound < self.lengths[pattern]
    }

    /// The bytes of the texts, if it takes them and is the faster way.
    pub(super) fn accept<'t>(&self, texts: &[Input<'t>]) -> Option<Vec<&'t [u8]>> {
        let texts: Vec<&[u8]> = texts.iter().map(bytes).collect::<Option<_>>()?;
        let pieces: usize = texts.iter().map(|text| text.len().div_ceil(PIECE)).sum();
        let seed = SeedIndex::usual_seed_len(texts.iter().map(|text| text.len()).sum());
        let has_seeds = |(len, &bound): (&usize, &usize)| {
            len / seed > if bound + 1 < *len { bound } else { USUAL_EDITS }
        };
        let prefers_seeds = self.lengths.len() >= SEEDED_PATTERNS
            && self.max_n.is_none()
            && self.lengths.iter().zip(&self.bounds).all(has_seeds);
        (!prefers_seeds && (pieces >= MANY_PIECES || self.lengths.len() >= MANY_PATTERNS))
            .then_some(texts)
    }

    /// The most bytes that the hits in these texts should take. The hits of a few patterns in a long text can be
    /// streamed in another way, which can stop at the first.
    pub(super) fn room_for_hits(&self, texts: &[&[u8]]) -> Option<u64> {
        let long = texts
            .iter()
            .find(|text| text.len() > WIDE_BUNDLE && self.lengths.len() < MANY_PATTERNS);
        long.map(|text| text.len() as u64 / 4)
    }

    fn is_few(&self) -> bool {
        self.lengths.len() <= FEW_WORDS * self.lanes.strings_in_a_word()
    }

    /// The least distance of each pattern. Its bound follows that down.
    pub(super) fn least(&mut self, texts: &[&[u8]], budget: &Budget) -> Result<Vec<usize>, Error> {
        let (mut least, bundles, mut done) = (self.lengths.clone(), self.bundles(texts), 0);
        // Early bounds let nearly every end through, so the first rounds are small.
        while let round @ [_, ..] = &bundles[done..bundles.len().min(2 * done + 1)] {
            let of_bundle = |mut least: Vec<usize>, bundle: &Vec<Piece>| {
                self.scan(texts, bundle, budget, &mut |text, pattern, end, distance| {
                    let (text, least) = (texts[text], &mut least[pattern]);
                    let near = || &text[end.saturating_sub(REACH)..text.len().min(end + REACH)];
                    if distance >= *least {
                        return;
                    }
                    if self.max_n.is_some() && count_n(near()) > 0 {
                        self.hits(pattern, text, end, distance, |_, own| *least = own.min(*least));
                    } else {
                        *least = distance;
                    }
                })
                .map(|()| least)
            };
            let found: Vec<Vec<usize>> =
                round.par_iter().try_fold(|| least.clone(), of_bundle).collect::<Result<_, _>>()?;
            for (pattern, least) in least.iter_mut().enumerate() {
                if let Some(less) =
                    found.iter().map(|found| found[pattern]).min().filter(|found| found < least)
                {
                    *least = less;
                    self.set_bound(pattern, less);
                }
            }
            done += round.len();
        }
        Ok(least)
    }

    /// All hits within the bounds, by text, pattern and end, which are charged to `held`.
    pub(super) fn spots(
        &self,
        texts: &[&[u8]],
        held: &Held,
        budget: &Budget,
    ) -> Result<Vec<Spot>, Error> {
        let of_bundle = |bundle: &Vec<Piece>| {
            let (mut spots, mut charged) = (Vec::new(), Ok(()));
            self.scan(texts, bundle, budget, &mut |text, pattern, end, distance| {
                self.hits(pattern, texts[text], end, distance, |len, distance| {
                    if spots.len() == spots.capacity() && charged.is_ok() {
                        // They double, and are copied once.
                        charged = held.add(2 * (spots.len().max(4) * size_of::<Spot>()) as u128);
                    }
                    let end = if self.is_backward[pattern] {
                        texts[text].len() - (end - len)
                    } else {
                        end
                    };
                    spots.extend(charged.is_ok().then_some(Spot {
                        text: text as u32,
                        pattern: pattern as u32,
                        end: end as u64,
                        len: len as u8,
                        distance: distance as u8,
                    }));
                });
            })?;
            charged.map(|()| spots)
        };
        let mut spots = map_in_parallel(&self.bundles(texts), of_bundle)?.concat();
        spots.sort_unstable();
        Ok(spots)
    }

    /// Tells `found` the text, the pattern, the end and the distance of each hit.
    fn scan(
        &self,
        texts: &[&[u8]],
        bundle: &[Piece],
        budget: &Budget,
        found: &mut dyn FnMut(usize, usize, usize, usize),
    ) -> Result<(), Error> {
        let pieces = Vec::from_iter(
            bundle
                .iter()
                .map(|(text, own)| &texts[*text][own.start.saturating_sub(REACH)..own.end]),
        );
        let found = &mut |piece: usize, pattern: usize, end: usize, distance: usize| {
            let (text, own) = &bundle[piece];
            let end = own.start.saturating_sub(REACH) + end;
            if end > own.start {
                found(*text, pattern, end, distance);
            }
        };
        if self.is_few() && pieces.len() >= MANY_PIECES / 2 {
            for first in (0..self.lengths.len()).step_by(self.lanes.strings_in_a_word()) {
                self.lanes.search_texts(first, &self.classes, &pieces, found);
            }
        } else {
            self.scan_by_groups(&pieces, budget, found)?;
        }
        budget.used_kernel(PackedLanes::NAME);
        budget.add("symbols scanned", pieces.iter().map(|piece| piece.len() as u64).sum());
        budget.advance(bundle.iter().map(|piece| piece.1.len() as u64).sum())
    }

    /// Crosses each piece with each group of patterns.
    fn scan_by_groups(
        &self,
        bundle: &[&[u8]],
        budget: &Budget,
        found: &mut dyn FnMut(usize, usize, usize, usize),
    ) -> Result<(), Error> {
        let (mut classes, mut parts) = (Vec::new(), Vec::with_capacity(bundle.len()));
        for piece in bundle {
            let start = classes.len();
            classes.extend(piece.iter().map(|&byte| self.classes[usize::from(byte)]));
            parts.push(start..classes.len());
        }
        let count = bundle.len() * self.lanes.groups();
        for first in (0..count).step_by(PackedLanes::IN_FLIGHT) {
            let crossings: [_; PackedLanes::IN_FLIGHT] = std::array::from_fn(|slot| {
                let number = (first + slot).min(count - 1);
                Crossing {
                    group: number / bundle.len(),
                    text: &classes[parts[number % bundle.len()].clone()],
                }
            });
            self.lanes.search(
                &crossings[..(count - first).min(crossings.len())],
                &mut |slot, pattern, end, distance| {
                    found((first + slot) % bundle.len(), pattern, end, distance)
                },
            );
            if first % (1 << 12) == 0 {
                budget.advance(0)?;
            }
        }
        Ok(())
    }

    /// Tells `found` the length and the distance of each hit that ends at `end`, where the least
    /// distance is `distance`.
    ///
    /// A pattern that reads backwards has the shortest best occurrence from each start. The lanes
    /// report the end of each such occurrence, so trying the starts before those ends finds them all.
    fn hits(
        &self,
        pattern: usize,
        text: &[u8],
        end: usize,
        distance: usize,
        mut found: impl FnMut(usize, usize),
    ) {
        let (before, bound) = (&text[..end], self.bounds[pattern]);
        let reach = self.lengths[pattern] + bound;
        if self.max_n.is_some() && before.iter().rev().take(reach).all(is_n) {
            return;
        }
        let mut keep = |len: usize, distance: usize| {
            if self.allows(&before[end - len..]) {
                found(len, distance);
            }
        };
        let mut occurrences = self.ending(pattern, before).take(reach);
        if !self.is_backward[pattern] {
            let shortest = occurrences.find(|own| own.1 == distance);
            return keep(shortest.expect("the lanes found a hit here").0, distance);
        }
        for (len, distance) in occurrences.filter(|own| own.1 <= bound) {
            let others = self.starting(pattern, &text[end - len..]);
            let mut others = others.take(self.lengths[pattern] + distance);
            if others.all(|(other_len, other)| (other, other_len) >= (distance, len)) {
                keep(len, distance);
            }
        }
    }

    fn allows(&self, occurrence: &[u8]) -> bool {
        self.max_n.is_none_or(|max| max.allows(count_n(occurrence), occurrence.len() as u64))
    }

    /// The rows of a pattern that match a byte, counted from the last.
    fn rows(&self, pattern: usize, byte: u8) -> u64 {
        self.backwards[pattern * self.class_count + usize::from(self.classes[usize::from(byte)])]
    }

    /// The length and the distance of each occurrence that ends where `text` does.
    fn ending(&self, pattern: usize, text: &[u8]) -> impl Iterator<Item = (usize, usize)> {
        let matches = text.iter().rev().map(move |&byte| self.rows(pattern, byte));
        (1..).zip(end_distances(self.lengths[pattern], true, matches))
    }

    /// The same for those that start where `text` does.
    fn starting(&self, pattern: usize, text: &[u8]) -> impl Iterator<Item = (usize, usize)> {
        let len = self.lengths[pattern];
        let matches =
            text.iter().map(move |&byte| self.rows(pattern, byte).reverse_bits() >> (64 - len));
        (1..).zip(end_distances(len, true, matches))
    }

    /// Hands `emit` the hits, or else the sites, among the `spots` of one pattern in `text`. They
    /// have the positions and the order of the given strand.
    pub(super) fn report(
        &self,
        spots: &[Spot],
        text: &[u8],
        wants_sites: bool,
        emit: &mut dyn FnMut(Found<i64>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let pattern = spots[0].pattern as usize;
        let mut hits = spots.iter().map(|&Spot { end, len, distance, .. }| Found {
            weight: distance.into(),
            start: end - u64::from(len),
            end,
        });
        if !wants_sites {
            return hits.try_for_each(emit);
        }
        let is_backward = self.is_backward[pattern];
        let mut earlier_starts = |_, hit: Found<i64>, longest: u64| {
            let (end, longest) = (hit.end as usize, longest as usize);
            let part = |len: usize| match is_backward {
                true => &text[text.len() - end..][..len],
                false => &text[end - len..end],
            };
            let occurrences: &mut dyn Iterator<Item = _> = match is_backward {
                true => &mut self.starting(pattern, part(longest)),
                false => &mut self.ending(pattern, part(longest)),
            };
            let ties = occurrences.filter(|own| own.1 as i64 == hit.weight);
            let starts =
                ties.filter(|own| self.allows(part(own.0))).map(|own| (end - own.0) as u64);
            Ok(starts.filter(|&start| start < hit.start).collect())
        };
        let mut found = Vec::new();
        let mut keep = |_, site| {
            found.push(site);
            Ok(())
        };
        let mut sites =
            Sites::new(self.lengths[pattern] as u64, &|own| own, &mut earlier_starts, &mut keep);
        hits.try_for_each(|hit| sites.push(0, hit))?;
        sites.finish()?;
        match is_backward {
            true => found.iter().rev().try_for_each(|site| emit(site.mirrored(text.len() as u64))),
            false => found.into_iter().try_for_each(emit),
        }
    }

    fn bundles(&self, texts: &[&[u8]]) -> Vec<Vec<Piece>> {
        let (mut bundles, mut room): (Vec<Vec<Piece>>, usize) = (Vec::new(), 0);
        for (number, text) in texts.iter().enumerate() {
            for start in (0..text.len()).step_by(PIECE) {
                let own = start..text.len().min(start + PIECE);
                // An assembly's gap has millions of N, and no hit.
                if self.max_n.is_some()
                    && text[start.saturating_sub(REACH)..own.end].iter().all(is_n)
                {
                    continue;
                } else if room == 0 {
                    room = if bundles.is_empty() {
                        1
                    } else if self.is_few() {
                        WIDE_BUNDLE
                    } else {
                        BUNDLE
                    };
                    bundles.push(Vec::new());
                }
                room = room.saturating_sub(own.len());
                bundles
                    .last_mut()
                    .into_iter()
                    .for_each(|bundle| bundle.push((number, own.clone())));
            }
        }
        bundles
    }
}

fn bytes<'t>(input: &Input<'t>) -> Option<&'t [u8]> {
    if let Content::Bytes(bytes) = input.content { Some(bytes) } else { None }
}

fn is_n(byte: &u8) -> bool {
    byte.eq_ignore_ascii_case(&b'N')
}

fn count_n(text: &[u8]) -> u64 {
    text.iter().filter(|byte| is_n(byte)).count() as u64
}
