//! Asks the solver where each pattern's hits can be, so that only those parts of the texts are searched.
//!
//! The text and the strand with the most seeds go first, and their hit bounds the others. Where seeds prove nothing,
//! local scores of many strings come from the lanes.

use std::cmp::Reverse;
use std::ops::Range;

use block_ed_kernels::{LocalBest, LocalLanes};
use dist_tables::{Costs, Letter};

use super::haystack::TextPart;
use super::lettered::{Arithmetic, Lettered};
use super::model::{slack, weight_within};
use super::query::Search;
use super::scanner::boundaries;
use crate::Value;
use crate::budget::map_in_parallel;
use crate::methods::ends::{Scoring, SeedIndex, Seeded};
use crate::problem::longest;
use crate::solve::alone;
use crate::solve::placing::{Placer, Placing, is_worth_indexing, score_of, weight_of};
use crate::terms::{Both, Engine, Error, Size, sort_by_number};

/// A thread takes up to so many patterns at a time.
const PATTERNS_AT_A_TIME: usize = 32;

/// The lanes take strings of up to this length, if there are so many. They are 4 times faster than sweeps on a list
/// of proteins.
const LONGEST_IN_A_LANE: Size = Size::new(4096, [24, 64, 64]);
const FEWEST_IN_LANES: Size = Size::new(24, [1, 2, 2]);

/// The scores of about so many pairs are held at a time.
const PAIRS_AT_A_TIME: usize = 1 << 18;

/// The best hits of one strand in one text.
#[derive(Clone)]
pub(super) struct Lead {
    pub(super) side: usize,
    /// It holds them all.
    pub(super) part: TextPart,
    score: i64,
}

/// What is known of a pattern's hits.
struct Ranking<'a> {
    costs: &'a Costs<i64>,
    /// How many texts count, or else all that tie with the best.
    count: Option<usize>,
    floor: i64,
    /// The highest scores that tie with those of earlier batches, which win ties.
    earlier: Vec<i64>,
    /// Best first.
    leads: Vec<Lead>,
}

impl Ranking<'_> {
    /// The least score that ties with a lead's.
    fn tolerated(&self, lead: &Lead) -> i64 {
        lead.score - slack(self.costs, lead.score)
    }

    fn precedes(&self, x: &Lead, y: &Lead) -> bool {
        self.tolerated(x) > y.score
            || self.tolerated(y) <= x.score && (x.part.0, x.side) < (y.part.0, y.side)
    }

    fn floor_in(&self, text: usize) -> i64 {
        let own = self.count.and_then(|_| self.leads.iter().find(|lead| lead.part.0 == text));
        own.map_or(self.floor, |lead| self.tolerated(lead))
    }

    fn offer(&mut self, lead: Lead) {
        let Some(count) = self.count else {
            self.floor = self.floor.max(self.tolerated(&lead));
            self.leads.truncate(self.leads.partition_point(|old| old.score >= self.floor));
            let place = self.leads.partition_point(|old| old.score >= lead.score);
            return self.leads.insert(place, lead);
        };
        match self.leads.iter().position(|old| old.part.0 == lead.part.0) {
            Some(old) if self.precedes(&self.leads[old], &lead) => return,
            Some(old) => drop(self.leads.remove(old)),
            None => {}
        }
        self.leads.insert(self.leads.partition_point(|old| self.precedes(old, &lead)), lead);
        if self.leads.len() + self.earlier.len() > count {
            match self.earlier.last() {
                Some(&last) if last < self.leads[self.leads.len() - 1].score => {
                    _ = self.earlier.pop()
                }
                _ => drop(self.leads.pop()),
            }
        }
        self.raise_floor(count);
    }

    fn raise_floor(&mut self, count: usize) {
        if self.leads.len() + self.earlier.len() == count {
            let lasts = self
                .leads
                .last()
                .map(|lead| self.tolerated(lead))
                .into_iter()
                .chain(self.earlier.last().map(|last| last + 1));
            self.floor = self.floor.max(lasts.min().unwrap_or(self.floor));
        }
    }
}

/// Expanded patterns and texts. Each pattern has its `sides` strands one after the other.
pub(super) struct Locator<'a> {
    lettered: &'a Lettered<'a>,
    scoring: &'a Scoring,
    strings: [Vec<&'a [Letter]>; 2],
    sides: usize,
    index: Option<SeedIndex>,
}

impl<'a> Locator<'a> {
    /// `None` where searching each strand in turn is as fast, or is the only way.
    pub(super) fn new(lettered: &'a Lettered<'a>, search: Search) -> Result<Option<Self>, Error> {
        let Lettered {
            options,
            budget,
            patterns,
            texts,
            arithmetic: Arithmetic::Exact(prices, scoring),
            ..
        } = lettered
        else {
            return Ok(None);
        };
        let all = || patterns.iter().chain(texts);
        let symbols = all().map(|text| text.len()).fold(0, u64::saturating_add);
        let per_rule =
            patterns.iter().map(|pattern| pattern.len() / 2 + 8).fold(0, u64::saturating_add);
        let goes_by_rules = |rules: usize, len: u64| {
            options.engine == Engine::Auto && (rules as u64).saturating_mul(per_rule) < len
        };
        let wants_all = search.max.is_some() && search.top.is_none();
        if search.is_prefix
            || !matches!(options.engine, Engine::Auto | Engine::Direct)
            || prices.unknown.is_some() && !wants_all
            || !scoring.fits(longest(patterns).saturating_add(lettered.longest))
            || texts
                .iter()
                .any(|text| text.rules().is_some_and(|rules| goes_by_rules(rules, text.len())))
            || all().map(|text| text.bytes_to_expand()).sum::<u128>()
                > u128::from(budget.room() / 4)
        {
            return Ok(None);
        }
        let wants_index = is_worth_indexing(
            scoring,
            patterns.iter().map(|pattern| pattern.len() as usize),
            symbols as usize,
        );
        let has_many = patterns.len().max(texts.len()) >= FEWEST_IN_LANES.get();
        if !wants_index && (wants_all || !has_many || search.top.is_none() && !options.is_local) {
            return Ok(None);
        }
        budget.phase("find the best", (patterns.len() * usize::from(!wants_all)) as u64);
        let [of_patterns, of_texts] = [patterns, texts]
            .both(|all| all.iter().map(|text| text.plain(budget)).collect::<Result<Vec<_>, _>>());
        let strings = [of_patterns?, of_texts?];
        let index =
            if wants_index { SeedIndex::new(&strings[0], &strings[1], budget)? } else { None };
        if options.engine == Engine::Auto && index.is_some() {
            budget.chose(Engine::Direct, "seeds showed which parts of the texts to scan".into());
        }
        Ok(Some(Self {
            lettered,
            scoring,
            strings,
            sides: 1 + usize::from(search.wants_both_strands),
            index,
        }))
    }

    fn seeded(&self, strand: usize) -> Option<Seeded<'a>> {
        self.index.as_ref()?.seeded(self.strings[0][strand], self.scoring, self.lettered.budget)
    }

    /// The least score of a hit that is no worse than `worst`.
    fn score(&self, strand: usize, worst: Value) -> i64 {
        let rows = self.strings[0][strand].len();
        score_of(
            self.scoring,
            weight_within(&self.scoring.costs, rows, worst).into(),
            2 * rows as u128,
        )
    }

    pub(super) fn value(&self, pattern: usize, lead: &Lead) -> Result<Value, Error> {
        let symbols = 2 * self.strings[0][pattern * self.sides].len() as u128;
        Ok(self.scoring.costs.value(weight_of(self.scoring, lead.score, symbols), symbols)?)
    }

    /// The score of a pattern that is paired with nothing, on the strand where that is best.
    fn of_nothing(&self, pattern: usize) -> i64 {
        let strands = self.strings[0][pattern * self.sides..][..self.sides].iter();
        strands
            .map(|strand| self.scoring.of_nothing(strand, self.lettered.options.is_local))
            .max()
            .unwrap_or(0)
    }

    /// Whether a pattern with no leads has no hit within `worst`. If not, its best ones are empty.
    pub(super) fn rules_out(&self, pattern: usize, worst: Option<Value>) -> bool {
        self.lettered.options.is_local
            || worst.is_some_and(|worst| {
                self.score(pattern * self.sides, worst) > self.of_nothing(pattern)
            })
    }

    /// The parts of the texts that hold a strand's hits within `worst`, if the seeds rule out any others.
    pub(super) fn parts_within(&self, strand: usize, worst: Value) -> Option<Vec<TextPart>> {
        let (seeds, floor) = (self.seeded(strand)?, self.score(strand, worst));
        let parts = seeds.texts().flat_map(|(text, _)| {
            let windows = seeds.windows(text, self.strings[1][text].len(), floor);
            windows.into_iter().map(move |window| (text, window.start as u64..window.end as u64))
        });
        seeds.is_needed_for(floor).then(|| parts.collect())
    }

    /// For each pattern, the leads that are better than nothing and no worse than its `worst`: all that tie with the
    /// best, or those of the `count` best texts, given the values of some `earlier` ones.
    pub(super) fn leads(
        &self,
        worst: &[Option<Value>],
        count: Option<usize>,
        earlier: &[Vec<Value>],
    ) -> Result<Vec<Vec<Lead>>, Error> {
        let ranking = |pattern: usize| {
            let score = |&value: &Value| self.score(pattern * self.sides, value);
            let floor =
                worst[pattern].iter().map(score).fold(self.of_nothing(pattern) + 1, i64::max);
            let (costs, earlier) =
                (&self.scoring.costs, earlier.get(pattern).into_iter().flatten());
            let earlier = earlier.map(score).map(|low| low + 2 * slack(costs, low)).collect();
            let mut ranking = Ranking { costs, count, floor, earlier, leads: Vec::new() };
            count.into_iter().for_each(|count| ranking.raise_floor(count));
            ranking
        };
        let patterns = Vec::from_iter(0..worst.len());
        let lanes = self.lanes(0..self.strings[0].len());
        let mut found = self.for_each(&patterns, &|placer, pattern, _| {
            self.by_sweeps(placer, pattern, ranking(pattern), lanes.is_some())
        })?;
        let mut left =
            Vec::from_iter(patterns.into_iter().filter(|&pattern| found[pattern].is_none()));
        sort_by_number(&mut left, |&pattern| self.strings[0][pattern * self.sides].len() as u64);
        for block in left
            .chunks((PAIRS_AT_A_TIME / self.strings[1].len().max(1)).max(64).next_multiple_of(64))
        {
            let strands = Vec::from_iter(
                block.iter().flat_map(|pattern| pattern * self.sides..(pattern + 1) * self.sides),
            );
            let pairs = strands.len() * self.strings[1].len();
            let held = self
                .lettered
                .budget
                .hold("the scores of the lanes", (3 * pairs * size_of::<LocalBest>()) as u128);
            let scores = match self.lanes(strands.iter().copied()).filter(|_| held.is_ok()) {
                Some(lanes) => self.screen(&strands, lanes)?,
                None => Vec::new(),
            };
            let each = self.sides * self.strings[1].len();
            let leads = self.for_each(block, &|placer, pattern, place| match scores
                .get(place * each..(place + 1) * each)
            {
                Some(scores) => self.by_scores(placer, pattern, ranking(pattern), scores).map(Some),
                None => self.by_sweeps(placer, pattern, ranking(pattern), false),
            })?;
            block.iter().zip(leads).for_each(|(&pattern, leads)| found[pattern] = leads);
        }
        Ok(found.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// Runs `work` on each pattern, which it is told with its place among these.
    fn for_each(
        &self,
        patterns: &[usize],
        work: &Work<'_>,
    ) -> Result<Vec<Option<Vec<Lead>>>, Error> {
        let Lettered { options, budget, .. } = self.lettered;
        let share =
            patterns.len().div_ceil(4 * rayon::current_num_threads()).clamp(1, PATTERNS_AT_A_TIME);
        let shares = map_in_parallel(
            &Vec::from_iter((0..).step_by(share).zip(patterns.chunks(share))),
            |&(first, patterns)| {
                let mut placer = Placer::new(
                    self.scoring,
                    budget,
                    (boundaries(options.is_local, false), false),
                    alone,
                );
                let each = (first..).zip(patterns).map(|(place, &pattern)| {
                    let leads = work(&mut placer, pattern, place)?;
                    budget
                        .advance((self.sides * usize::from(leads.is_some())) as u64)
                        .map(|()| leads)
                });
                each.collect::<Result<Vec<_>, Error>>()
            },
        )?;
        Ok(shares.concat())
    }

    /// Sweeps the texts with the most seeds first. If it `may_pass`, it gives `None` rather than sweep them all.
    fn by_sweeps(
        &self,
        placer: &mut Placer<'_>,
        pattern: usize,
        mut ranking: Ranking<'_>,
        may_pass: bool,
    ) -> Result<Option<Vec<Lead>>, Error> {
        let seeds =
            Vec::from_iter((0..self.sides).map(|side| self.seeded(pattern * self.sides + side)));
        let mut seeded = Vec::new();
        for (side, seeds) in seeds.iter().enumerate() {
            seeded.extend(
                seeds
                    .iter()
                    .flat_map(Seeded::texts)
                    .map(|(text, size)| (Reverse(size), text, side)),
            );
        }
        seeded.sort_unstable();
        let placing = |text: usize, side: usize| Placing {
            strings: [self.strings[0][pattern * self.sides + side], self.strings[1][text]],
            seeds: seeds[side].as_ref().map(|seeds| (seeds, text)),
        };
        let has_proof = |side: usize, floor: i64| {
            seeds[side].as_ref().is_some_and(|seeds| seeds.is_needed_for(floor))
        };
        if may_pass {
            let first = seeded.first().filter(|_| ranking.count.is_none_or(|count| count == 1));
            let guide = first
                .map(|&(_, text, side)| placer.guide(placing(text, side), ranking.floor))
                .transpose()?
                .flatten();
            let floor = guide.map_or(ranking.floor, |guide| guide.score().max(ranking.floor));
            if !(0..self.sides).all(|side| has_proof(side, floor)) {
                return Ok(None);
            }
        }
        for &(_, text, side) in &seeded {
            self.place(placer, placing(text, side), (text, side), &mut ranking)?;
        }
        seeded.sort_unstable_by_key(|&(_, text, side)| (text, side));
        for side in 0..self.sides {
            for text in 0..self.strings[1].len() {
                if has_proof(side, ranking.floor) {
                    break;
                } else if seeded
                    .binary_search_by_key(&(text, side), |&(_, text, side)| (text, side))
                    .is_err()
                {
                    self.place(placer, placing(text, side), (text, side), &mut ranking)?;
                }
            }
        }
        Ok(Some(ranking.leads))
    }

    fn place(
        &self,
        placer: &mut Placer<'_>,
        placing: Placing<'_>,
        (text, side): (usize, usize),
        ranking: &mut Ranking<'_>,
    ) -> Result<(), Error> {
        if placing.strings.iter().all(|string| !string.is_empty())
            && let Some(placed) = placer.best(placing, ranking.floor_in(text))?
        {
            let (score, [pattern, letters]) = (placed.end.score, placing.strings);
            // The sweep has dropped the ends that tie only within the tolerance of `f64`.
            let part = match (slack(&self.scoring.costs, score), placing.seeds) {
                (0, _) => self.part(pattern, score, placed.columns[0]..placed.columns[1]),
                (_, None) => 0..letters.len() as u64,
                (slack, Some((seeds, _))) => {
                    let windows = seeds.windows(text, letters.len(), score - slack);
                    windows[0].start as u64..windows[windows.len() - 1].end as u64
                }
            };
            ranking.offer(Lead { side, part: (text, part), score });
        }
        Ok(())
    }

    /// The part of a text that holds the hits with this score whose ends lie from the start of `ends` to its end.
    fn part(&self, pattern: &[Letter], score: i64, ends: Range<usize>) -> Range<u64> {
        self.scoring.reach(pattern, score).map_or(0, |reach| ends.start.saturating_sub(reach))
            as u64..ends.end as u64
    }

    /// The kernel for the local scores of these strands, and the axis whose strings go into its lanes.
    fn lanes(&self, strands: impl Iterator<Item = usize>) -> Option<(LocalLanes, usize)> {
        let fits = |string: &&[Letter]| string.len() <= LONGEST_IN_A_LANE.get();
        let counts = [
            strands.map(|strand| self.strings[0][strand]).filter(fits).count(),
            self.strings[1].iter().copied().filter(fits).count(),
        ];
        let axis = usize::from(counts[1] > counts[0]);
        (self.lettered.options.is_local && counts[axis] >= FEWEST_IN_LANES.get())
            .then(|| Some((self.scoring.local_lanes(axis)?, axis)))?
    }

    /// What the lanes know of each of these strands in each text.
    fn screen(
        &self,
        strands: &[usize],
        (lanes, axis): (LocalLanes, usize),
    ) -> Result<Vec<LocalBest>, Error> {
        let budget = self.lettered.budget;
        let strings = [
            &Vec::from_iter(strands.iter().map(|&strand| self.strings[0][strand])),
            &self.strings[1],
        ];
        let mut order = Vec::from_iter(
            (0..strings[axis].len())
                .filter(|&own| strings[axis][own].len() <= LONGEST_IN_A_LANE.get()),
        );
        sort_by_number(&mut order, |&own| u64::MAX - strings[axis][own].len() as u64);
        let groups = Vec::from_iter(order.chunks(lanes.lanes()));
        let found = map_in_parallel(&groups, |group| {
            let group = Vec::from_iter(group.iter().map(|&own| strings[axis][own]));
            match budget.hold("the lanes", lanes.bytes(group[0].len()) as u128) {
                Ok(_held) => {
                    budget.stoppable(|advance| lanes.best(&group, strings[1 - axis], advance))
                }
                Err(_) => Ok(Vec::new()),
            }
        })?;
        budget.used_kernel(LocalLanes::NAME);
        let mut scores = vec![LocalBest::default(); strands.len() * strings[1].len()];
        for (group, found) in groups.into_iter().zip(found) {
            for (at, mut best) in found.into_iter().enumerate() {
                let mut pair @ [own, _] = [group[at % group.len()], at / group.len()];
                if axis == 1 {
                    (best.last_letters, pair) = (0..strings[1][own].len(), [pair[1], own]);
                }
                scores[pair[0] * strings[1].len() + pair[1]] = best;
            }
        }
        Ok(scores)
    }

    /// Takes the scores of the lanes, by strand and text, and sweeps the pairs for which they have none.
    fn by_scores(
        &self,
        placer: &mut Placer<'_>,
        pattern: usize,
        mut ranking: Ranking<'_>,
        scores: &[LocalBest],
    ) -> Result<Vec<Lead>, Error> {
        for (side, scores) in scores.chunks(self.strings[1].len().max(1)).enumerate() {
            let (strand, mut seeds) = (pattern * self.sides + side, None);
            for (text, LocalBest { score, last_letters }) in scores.iter().enumerate() {
                let strings = [self.strings[0][strand], self.strings[1][text]];
                match score.map(i64::from) {
                    Some(score) if score < ranking.floor => {}
                    Some(score) => ranking.offer(Lead {
                        side,
                        part: (text, self.part(strings[0], score, last_letters.clone())),
                        score,
                    }),
                    None => {
                        let seeds = seeds
                            .get_or_insert_with(|| self.seeded(strand))
                            .as_ref()
                            .map(|seeds| (seeds, text));
                        self.place(placer, Placing { strings, seeds }, (text, side), &mut ranking)?;
                    }
                }
            }
        }
        Ok(ranking.leads)
    }
}

type Work<'w> =
    dyn Fn(&mut Placer<'_>, usize, usize) -> Result<Option<Vec<Lead>>, Error> + Sync + 'w;
