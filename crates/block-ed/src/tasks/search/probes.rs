//! Short patterns under Levenshtein costs, all at once, on the bytes of the texts.

use std::ops::Range;

use dist_tables::bases::may_be_equal;
use rayon::prelude::*;

use crate::CostModel;
use crate::budget::{Budget, Held};
use crate::kernel::{Crossing, PackedLanes, end_distances};
use crate::problem::{Content, Input};
use crate::tasks::Options;
use crate::terms::{Engine, Error};

/// A long text is cut into pieces of this length, and a thread takes about the second at a time.
const PIECE: usize = 1 << 12;
const BUNDLE: usize = 1 << 14;

/// No occurrence within its bound is longer.
const REACH: usize = 2 * PackedLanes::LONGEST;

/// With fewer patterns than this, the lanes pay only on at least the second number of short texts.
const MANY_PATTERNS: usize = 5;
const MANY_TEXTS: usize = 16;

/// A hit, by the numbers of its text and pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spot {
    pub(super) text: u32,
    pub(super) pattern: u32,
    pub(super) end: u64,
    pub(super) len: u8,
    pub(super) distance: u8,
}

pub(super) struct Probes {
    lanes: PackedLanes,
    /// Bytes that match the same rows are one class. Class 0 matches none.
    classes: [u8; 256],
    class_count: usize,
    lengths: Vec<usize>,
    /// By pattern and class, the rows that match, counted from the last.
    backwards: Vec<u64>,
    _held: Held,
}

/// The symbols of a text that hits end with.
type Piece = (usize, Range<usize>);

impl Probes {
    /// `None` unless the costs and all the patterns suit. The bounds start just below the lengths.
    pub(super) fn new(
        options: &Options,
        patterns: &[Input<'_>],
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
            + (8 * patterns.len() * (samples.len() + 1)) as u128;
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
        Ok(Some(Self { lanes, classes, class_count: samples.len(), lengths, backwards, _held }))
    }

    /// Says whether it could, which takes a bound below the pattern's length.
    pub(super) fn set_bound(&mut self, pattern: usize, bound: usize) -> bool {
        self.lanes.set_bound(pattern, bound.min(self.lengths[pattern] - 1));
        bound < self.lengths[pattern]
    }

    /// The bytes of the texts, if it takes them and is the faster way.
    pub(super) fn accept<'t>(&self, texts: &[Input<'t>]) -> Option<Vec<&'t [u8]>> {
        let texts: Vec<&[u8]> = texts.iter().map(bytes).collect::<Option<_>>()?;
        let are_short = texts.len() >= MANY_TEXTS
            && texts.iter().map(|text| text.len()).sum::<usize>() < PIECE / 4 * texts.len();
        (are_short || self.lengths.len() >= MANY_PATTERNS).then_some(texts)
    }

    /// The least distance of each pattern. Its bound follows that down.
    pub(super) fn least(&mut self, texts: &[&[u8]], budget: &Budget) -> Result<Vec<usize>, Error> {
        let (mut least, bundles, mut done) = (self.lengths.clone(), bundles(texts), 0);
        // Early bounds let nearly every end through, so the first rounds are small.
        while let round @ [_, ..] = &bundles[done..bundles.len().min(2 * done + 1)] {
            let of_bundle = |mut least: Vec<usize>, bundle: &Vec<Piece>| {
                self.scan(texts, bundle, budget, &mut |_, pattern, _, distance| {
                    least[pattern] = least[pattern].min(distance)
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

    /// All hits within the bounds, in order, which are charged to `held`.
    pub(super) fn spots(
        &self,
        texts: &[&[u8]],
        held: &Held,
        budget: &Budget,
    ) -> Result<Vec<Spot>, Error> {
        let of_bundle = |bundle: &Vec<Piece>| {
            let (mut spots, mut charged) = (Vec::new(), Ok(()));
            self.scan(texts, bundle, budget, &mut |text, pattern, end, distance| {
                if spots.len() == spots.capacity() && charged.is_ok() {
                    // They double, and are copied once.
                    charged = held.add(2 * (spots.len().max(4) * size_of::<Spot>()) as u128);
                }
                if charged.is_ok() {
                    let len = self.shortest(pattern, &texts[text][..end], distance);
                    spots.push(Spot {
                        text: text as u32,
                        pattern: pattern as u32,
                        end: end as u64,
                        len,
                        distance: distance as u8,
                    });
                }
            })?;
            charged.map(|()| spots)
        };
        let mut spots =
            bundles(texts).par_iter().map(of_bundle).collect::<Result<Vec<_>, _>>()?.concat();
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
        let (mut classes, mut parts) = (Vec::new(), Vec::with_capacity(bundle.len()));
        for (text, own) in bundle {
            let start = classes.len();
            classes.extend(
                texts[*text][own.start.saturating_sub(REACH)..own.end]
                    .iter()
                    .map(|&byte| self.classes[usize::from(byte)]),
            );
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
                    let (text, own) = &bundle[(first + slot) % bundle.len()];
                    let end = own.start.saturating_sub(REACH) + end;
                    if end > own.start {
                        found(*text, pattern, end, distance);
                    }
                },
            );
            if first % (1 << 12) == 0 {
                budget.advance(0)?;
            }
        }
        budget.used_kernel(PackedLanes::NAME);
        budget.add("symbols scanned", classes.len() as u64);
        budget.advance(bundle.iter().map(|piece| piece.1.len() as u64).sum())
    }

    /// The length of the shortest occurrence with this distance at the end of `text`.
    fn shortest(&self, pattern: usize, text: &[u8], distance: usize) -> u8 {
        let rows = &self.backwards[pattern * self.class_count..];
        let matches =
            text.iter().rev().map(|&byte| rows[usize::from(self.classes[usize::from(byte)])]);
        let len =
            end_distances(self.lengths[pattern], true, matches).position(|found| found == distance);
        1 + len.expect("the lanes found a hit here") as u8
    }
}

fn bytes<'t>(input: &Input<'t>) -> Option<&'t [u8]> {
    if let Content::Bytes(bytes) = input.content { Some(bytes) } else { None }
}

fn bundles(texts: &[&[u8]]) -> Vec<Vec<Piece>> {
    let (mut bundles, mut room): (Vec<Vec<Piece>>, usize) = (Vec::new(), 0);
    for (number, text) in texts.iter().enumerate() {
        for start in (0..text.len()).step_by(PIECE) {
            let own = start..text.len().min(start + PIECE);
            if room == 0 {
                room = if bundles.is_empty() { 1 } else { BUNDLE };
                bundles.push(Vec::new());
            }
            room = room.saturating_sub(own.len());
            bundles.last_mut().into_iter().for_each(|bundle| bundle.push((number, own.clone())));
        }
    }
    bundles
}
