//! Lists the hits in one chunk of texts in order: from the lanes if those take the patterns, or else strand by strand.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use super::{CHUNK, Searcher, whole_part};
use crate::Value;
use crate::budget::Held;
use crate::problem::Input;
use crate::tasks::search::batch::{PatternBatch, Spot};
use crate::tasks::search::best::{Best, Ranker};
use crate::tasks::search::model::ties;
use crate::tasks::search::query::{Halt, Hit, Search};
use crate::terms::{Error, sort_by_number};

impl Searcher<'_> {
    pub(super) fn accept<'t>(&self, texts: &[Input<'t>]) -> Option<Vec<&'t [u8]>> {
        self.batch.as_ref()?.accept(texts)
    }

    /// Each long text alone, and short ones together. One strand's hits are in order without that.
    pub(super) fn chunks(&self, texts: &[Input<'_>]) -> Vec<Range<usize>> {
        let most = match self.accept(texts) {
            Some(_) => CHUNK,
            None if self.strand_count() == 1 => return std::iter::once(0..texts.len()).collect(),
            None => self.long_chunk,
        };
        let (mut chunks, mut len): (Vec<Range<usize>>, u64) = (Vec::new(), 0);
        for (number, text) in texts.iter().enumerate() {
            let own = text.content.len().saturating_add(1);
            match chunks.last_mut() {
                Some(last) if len.saturating_add(own) <= most => {
                    (last.end, len) = (number + 1, len + own)
                }
                _ => {
                    chunks.push(number..number + 1);
                    len = own;
                }
            }
        }
        chunks
    }

    /// The best value of each pattern, unless that is worse than its best so far.
    pub(super) fn least(&mut self, texts: &[Input<'_>]) -> Result<Vec<Option<Value>>, Error> {
        let sides = self.sides();
        if let Some((bytes, batch)) = self.accept(texts).zip(self.batch.as_mut()) {
            self.budget.phase("find the best", bytes.iter().map(|text| text.len() as u64).sum());
            let least = batch.least(&bytes, &self.budget)?;
            return Ok(least
                .chunks(sides)
                .map(|both| both.iter().min().map(|&least| (least as u64).into()))
                .collect());
        }
        let bests = Ranker::new(&self.lettered(texts)?, self.search)?.bests(&self.bests, true)?;
        Ok(bests.into_iter().map(|best| best.value).collect())
    }

    pub(super) fn list_chunk(
        &self,
        texts: &[Input<'_>],
        visit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let of_strand = |strand: usize, hit: Hit| Hit {
            pattern: self.numbers[strand / self.sides()],
            is_reverse: strand % self.sides() == 1,
            ..hit
        };
        if let Some((batch, bytes)) = self.batch.as_ref().zip(self.accept(texts))
            && let held =
                self.budget.open_up_to("putting the hits in order", batch.room_for_hits(&bytes))
            && let Some(spots) = self.spots(batch, &bytes, &held)?
        {
            let mut groups = spots.chunk_by(|x, y| (x.text, x.pattern) == (y.text, y.pattern));
            let ended = groups.try_for_each(|spots| {
                let (text, strand) = (spots[0].text as usize, spots[0].pattern as usize);
                batch.report(spots, bytes[text], self.search.wants_sites, &mut |found| {
                    let hit = Hit::new(found.weight.into(), text, found.start..found.end);
                    visit(of_strand(strand, hit)).continue_value().ok_or(Halt::Enough)
                })
            });
            let flow = if ended.is_ok() { Continue(()) } else { Break(()) };
            return Halt::outcome(ended).map(|()| flow);
        }
        let (lettered, held) =
            (self.lettered(texts)?, self.budget.open("putting the hits in order"));
        let ranker = Ranker::new(&lettered, self.search)?;
        let bests = match self.search.max {
            None => ranker.bests(&self.bests, self.sides() > 1 && self.bests.contains(&None))?,
            Some(_) => Vec::new(),
        };
        let (is_in_order, mut hits, mut flow, mut charged) =
            (texts.len() == 1 || self.strand_count() == 1, Vec::new(), Continue(()), Ok(()));
        for strand in 0..self.strand_count() {
            let within = ranker
                .locator
                .as_ref()
                .zip(self.search.max)
                .and_then(|(locator, max)| locator.parts_within(strand, max));
            let (max, parts) = match bests.get(strand / self.sides()) {
                Some(Best { value, parts }) => {
                    (*value, parts.as_ref().map(|parts| &parts[strand % self.sides()]))
                }
                None => (self.search.max, within.as_ref()),
            };
            let search = Search {
                max: max.filter(|_| parts.is_some() || self.search.max.is_some()),
                ..self.search
            };
            lettered.search(
                strand,
                search,
                self.is_backward(strand),
                parts.unwrap_or(&lettered.wholes),
                &mut |hit| {
                    let hit = of_strand(strand, hit);
                    if !self.is_best(&hit)
                        || self.search.max.is_none()
                            && max.is_some_and(|best| !ties(hit.value, best))
                    {
                        return Break(());
                    } else if is_in_order {
                        flow = visit(hit);
                        return flow;
                    } else if hits.len() == hits.capacity() {
                        charged = held.set(3 * (hits.len().max(4) * size_of::<Hit>()) as u128);
                    }
                    hits.extend(charged.is_ok().then_some(hit));
                    if charged.is_ok() { Continue(()) } else { Break(()) }
                },
            )?;
            if flow.is_break() || charged.is_err() {
                return charged.map(|()| flow);
            }
        }
        sort_by_number(&mut hits, |hit| hit.text as u64);
        Ok(hits.into_iter().try_for_each(visit))
    }

    /// The hits by the lanes, if those have bounds and room for all.
    fn spots(
        &self,
        batch: &PatternBatch,
        bytes: &[&[u8]],
        held: &Held,
    ) -> Result<Option<Vec<Spot>>, Error> {
        // The lanes never give an empty occurrence.
        let is_bounded = |(best, pattern): (&Option<Value>, &Input<'_>)| {
            best.is_some_and(|best| (whole_part(best) as u64) < pattern.content.size())
        };
        let is_bounded =
            self.search.max.is_some() || self.bests.iter().zip(&self.patterns).all(is_bounded);
        if !is_bounded {
            return Ok(None);
        }
        self.budget.phase("list hits", bytes.iter().map(|text| text.len() as u64).sum());
        match batch.spots(bytes, held, &self.budget) {
            Err(Error::Memory { .. }) => Ok(None),
            spots => spots.map(Some),
        }
    }
}
