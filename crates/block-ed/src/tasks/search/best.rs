//! The best hits of each pattern over both strands and all texts, from the solver's leads or else by trying each.

use super::haystack::TextPart;
use super::leads::{Lead, Locator};
use super::lettered::Lettered;
use super::model::is_better;
use super::query::{Hit, Search};
use crate::Value;
use crate::budget::map_in_parallel;
use crate::terms::{Error, sort_by_number};

/// A pattern's best value, and where to look for the hits that have it.
pub(super) struct Best {
    pub(super) value: Option<Value>,
    /// For each strand, the parts of the texts. `None` stands for all.
    pub(super) parts: Option<[Vec<TextPart>; 2]>,
}

pub(super) struct Ranker<'a> {
    lettered: &'a Lettered<'a>,
    pub(super) locator: Option<Locator<'a>>,
    search: Search,
    sides: usize,
}

impl<'a> Ranker<'a> {
    pub(super) fn new(lettered: &'a Lettered<'a>, search: Search) -> Result<Self, Error> {
        let sides = 1 + usize::from(search.wants_both_strands);
        Ok(Self { lettered, locator: Locator::new(lettered, search)?, search, sides })
    }

    fn is_better(&self, x: Value, y: Value) -> bool {
        is_better(x, y, self.lettered.options.costs.is_score())
    }

    fn first(
        &self,
        pattern: usize,
        side: usize,
        search: Search,
        parts: &[TextPart],
    ) -> Result<Option<Hit>, Error> {
        let hit = self.lettered.first(
            pattern * self.sides + side,
            search,
            side == 1 && self.search.reads_backwards(),
            parts,
        )?;
        Ok(hit.map(|hit| Hit { pattern, is_reverse: side == 1, ..hit }))
    }

    /// Each pattern's best. A value that is worse than its `worst` may be left out. Without leads, a value is looked for
    /// only if it `needs_values`.
    pub(super) fn bests(
        &self,
        worst: &[Option<Value>],
        needs_values: bool,
    ) -> Result<Vec<Best>, Error> {
        let leads = self
            .locator
            .as_ref()
            .map(|locator| Ok::<_, Error>((locator, locator.leads(worst, None, &[])?)))
            .transpose()?;
        let best = |pattern: usize| {
            if let Some((locator, leads)) = &leads
                && (!leads[pattern].is_empty() || locator.rules_out(pattern, worst[pattern]))
            {
                let mut parts = [Vec::new(), Vec::new()];
                leads[pattern].iter().for_each(|lead| parts[lead.side].push(lead.part.clone()));
                parts.iter_mut().for_each(|parts| sort_by_number(parts, |part| part.0 as u64));
                let value =
                    leads[pattern].first().map(|lead| locator.value(pattern, lead)).transpose()?;
                return Ok(Best { value, parts: Some(parts) });
            }
            let mut value = None;
            for side in (0..self.sides).filter(|_| needs_values) {
                let own = self
                    .first(pattern, side, self.search.sites(false), &self.lettered.wholes)?
                    .map(|hit| hit.value);
                value =
                    own.filter(|&own| value.is_none_or(|best| self.is_better(own, best))).or(value);
            }
            Ok(Best { value, parts: None })
        };
        (0..worst.len()).map(best).collect()
    }

    /// For each pattern, the hits that are among its `count` best beside the `earlier` values, best first.
    pub(super) fn top(&self, count: usize, earlier: &[Vec<Value>]) -> Result<Vec<Vec<Hit>>, Error> {
        let (patterns, search) = (Vec::from_iter(0..earlier.len()), self.search.sites(true));
        let Some(locator) = &self.locator else {
            return map_in_parallel(&patterns, |&pattern| {
                self.top_of_all(pattern, count, &earlier[pattern])
            });
        };
        let leads = locator.leads(&vec![search.max; earlier.len()], Some(count), earlier)?;
        map_in_parallel(&patterns, |&pattern| {
            let hit = |lead: &Lead| {
                let search = Search { max: Some(locator.value(pattern, lead)?), ..search };
                Ok(self
                    .first(pattern, lead.side, search, std::slice::from_ref(&lead.part))?
                    .expect("a lead has a hit"))
            };
            leads[pattern].iter().map(hit).collect()
        })
    }

    /// The same for one pattern, by a search of each text.
    fn top_of_all(
        &self,
        pattern: usize,
        count: usize,
        earlier: &[Value],
    ) -> Result<Vec<Hit>, Error> {
        let (mut hits, search) =
            (Vec::<Hit>::new(), Search { max: None, ..self.search.sites(true) });
        for whole in self.lettered.wholes.chunks(1) {
            let mut best: Option<Hit> = None;
            for side in 0..self.sides {
                let own = self.first(pattern, side, search, whole)?;
                best = own
                    .filter(|own| best.is_none_or(|best| self.is_better(own.value, best.value)))
                    .or(best);
            }
            if let Some(hit) =
                best.filter(|hit| self.search.max.is_none_or(|max| !self.is_better(max, hit.value)))
            {
                hits.insert(hits.partition_point(|old| !self.is_better(hit.value, old.value)), hit);
                hits.truncate(count);
            }
        }
        let mut places = 0..;
        hits.retain(|hit| {
            places.next().unwrap_or(0)
                + earlier.partition_point(|&old| !self.is_better(hit.value, old))
                < count
        });
        Ok(hits)
    }
}
