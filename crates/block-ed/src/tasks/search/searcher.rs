//! A search for several patterns, in texts that may come a batch at a time.

use std::fmt;
use std::ops::ControlFlow::{self, Break, Continue};

mod listing;

use super::batch::PatternBatch;
use super::best::Ranker;
use super::haystack::spelled;
use super::lettered::Lettered;
use super::model::{is_better, ties};
use super::query::{Hit, Search};
use super::sieve::Sieve;
use super::unknown::MaxN;
use crate::budget::{Budget, Charged, Held, map_in_parallel};
use crate::problem::{Content, Input, check_codes, opposite};
use crate::script::Alignment;
use crate::tasks::options::Options;
use crate::terms::{Engine, Error, FreeEnds, Outcome, ROUNDING_MARGIN, Report};
use crate::{Slp, Symbol, Unit, Value};

/// Short texts are searched together up to about this many symbols, and their hits put in order. Where an index may
/// be built for each such chunk, it has up to the second number of symbols for each symbol of the patterns.
const CHUNK: u64 = 1 << 17;
const CHUNK_PER_ROW: u64 = 256;

/// The share of a hit that may be N under IUPAC's codes. It is a convention, not a measurement.
const USUAL_MAX_N: f64 = 0.2;

/// Aligns a pair. That task may search a grammar in turn, so it is handed in.
pub(crate) type Align = fn(&Options, [Input<'_>; 2]) -> Result<Alignment, Error>;

/// Searches for several patterns. Hits come by text, then by pattern and strand, then by end.
///
/// [`search`](Self::search) takes all texts at once. For a stream, call [`list`](Self::list) on each batch.
/// The budgets hold for the whole search.
///
/// ```
/// use std::ops::ControlFlow;
/// use block_ed::{Comparer, Search};
///
/// let (comparer, mut found) = (Comparer::new(), Vec::new());
/// let searcher = comparer.searcher(["GATTACA", "CCCGT"], Search::within(1).sites(true).both_strands(true))?;
/// for read in ["TTGATTTACATT", "AACGGGAA"] {
///     searcher.list(&[read.into()], |hit| {
///         found.push((hit.pattern, hit.is_reverse, hit.start..hit.end));
///         ControlFlow::Continue(())
///     })?;
/// }
/// assert_eq!(found, [(0, false, 2..10), (1, true, 1..6)]);
/// # Ok::<(), block_ed::Error>(())
/// ```
pub struct Searcher<'a> {
    options: &'a Options,
    align: Align,
    budget: Budget,
    search: Search,
    max_n: Option<MaxN>,
    /// The patterns that are not skipped.
    patterns: Vec<Input<'a>>,
    /// Their places among all that were given.
    numbers: Vec<usize>,
    /// Their reverse complements, if both strands are wanted.
    opposites: Vec<Vec<u8>>,
    batch: Option<PatternBatch>,
    /// Each pattern's best value in the texts that have been weighed.
    bests: Vec<Option<Value>>,
    /// Each pattern's best values in the texts that have been ranked.
    ranked: Vec<Vec<Value>>,
    long_chunk: u64,
    _held: Held,
}

impl<'a> Searcher<'a> {
    pub(crate) fn new(
        options: &'a Options,
        patterns: Vec<Input<'a>>,
        mut search: Search,
        align: Align,
    ) -> Result<Self, Error> {
        if options.free_ends != FreeEnds::NONE {
            return Err(Error::EndsInSearch);
        }
        let budget = options.budget();
        match search.max {
            Some(min)
                if search.is_min && !(options.costs.is_score() && min.to_f64().is_finite()) =>
            {
                return Err(Error::BadMin);
            }
            max => max.filter(|_| !search.is_min).map_or(Ok(()), |max| options.check_max(max))?,
        }
        // Only values in `f64` tie within its tolerance.
        search.max =
            search.max.map(|max| if options.float { Value::Float(max.to_f64()) } else { max });
        let max_n =
            search.max_n.unwrap_or(if options.costs.is_iupac() { USUAL_MAX_N } else { 1.0 });
        if !(0.0..=1.0).contains(&max_n) {
            return Err(Error::BadMax);
        }
        match options.engine {
            Engine::Auto => budget.chose(Engine::Direct, "the texts were scanned in full".into()),
            Engine::Adaptive | Engine::Direct | Engine::Reference => {}
            engine => {
                return Err(Error::Refused {
                    engine,
                    reason: "cannot search; adaptive, direct and reference can".into(),
                });
            }
        }
        budget.advance(0)?;
        options.settings()?;
        let len =
            patterns.iter().fold(0, |all: u64, pattern| all.saturating_add(pattern.content.len()));
        budget.count("length of the pattern", len);
        let is_expanded = search.wants_both_strands || options.costs.is_iupac();
        let _held = budget.hold("the pattern", u128::from(is_expanded) * 5 * u128::from(len))?;
        let skips_blank = search.skips_blank.unwrap_or(patterns.len() > 1);
        let (numbers, patterns): (Vec<_>, Vec<_>) = (patterns.into_iter().enumerate())
            .filter(|(_, pattern)| !(skips_blank && is_blank(pattern)))
            .unzip();
        patterns.iter().filter(|_| options.costs.is_iupac()).cloned().try_for_each(check_codes)?;
        let opposites = patterns
            .iter()
            .filter(|_| search.wants_both_strands)
            .map(opposite)
            .collect::<Result<_, _>>()?;
        let mut searcher = Self {
            options,
            align,
            budget,
            search,
            max_n: (max_n < 1.0).then_some(MaxN(max_n)),
            bests: vec![None; patterns.len()],
            ranked: vec![Vec::new(); patterns.len()],
            long_chunk: CHUNK.max(len.saturating_mul(CHUNK_PER_ROW)),
            patterns,
            numbers,
            opposites,
            batch: None,
            _held,
        };
        if !search.is_prefix && search.top.is_none() && !searcher.patterns.is_empty() {
            let strands = searcher.strands();
            let is_backward =
                (0..strands.len()).map(|strand| searcher.is_backward(strand)).collect();
            let mut batch = PatternBatch::new(
                options,
                &strands,
                is_backward,
                searcher.max_n,
                &searcher.budget,
            )?;
            if let Some(max) = search.max {
                batch.take_if(|batch| {
                    !(0..strands.len()).all(|strand| batch.set_bound(strand, whole_part(max)))
                });
            }
            searcher.batch = batch;
        }
        Ok(searcher)
    }

    /// Hands `visit` the hits in all `texts`, until it breaks. Returns how many it was given.
    ///
    /// Patterns of characters or bytes are looked for in the [text](Self::spell_out) of lines or words.
    pub fn search(
        mut self,
        texts: &[Input<'_>],
        visit: impl FnMut(Hit) -> ControlFlow<()> + Send,
    ) -> Result<Outcome<u64>, Error> {
        let spelled: Vec<_> = match texts.iter().any(|text| text.alphabet.dictionary().is_some()) {
            true => texts.iter().map(|text| self.spelled(text)).collect::<Result<_, _>>()?,
            false => Vec::new(),
        };
        let as_text = Vec::from_iter(
            (spelled.iter().zip(texts))
                .map(|(slp, own)| slp.as_deref().map_or(own.clone(), Input::from)),
        );
        let texts = if as_text.is_empty() { texts } else { &as_text };
        if self.needs_weighing(texts) {
            self.weigh(texts)?;
        }
        let value = self.list(texts, visit)?;
        Ok(Outcome { value, report: self.finish() })
    }

    /// The text of a string of lines or words, if the patterns are characters or bytes. Give it to
    /// [`weigh`](Self::weigh), [`list`](Self::list) and [`align`](Self::align) in place of that string.
    ///
    /// Each line ends in a line feed, and a space stands between two words. A grammar is not expanded.
    ///
    /// ```
    /// use block_ed::slp_core::Dictionary;
    /// use block_ed::{Alphabet, Comparer, Input, Search, Unit};
    ///
    /// let mut lines = Dictionary::new();
    /// let log = [lines.intern(b"started")?, lines.intern(b"disk is full")?];
    /// let log = Input::symbols(&log, Alphabet::tokens(Unit::Line, lines));
    /// let comparer = Comparer::new();
    /// let text = comparer.searcher(["is ful"], Search::best())?.spell_out(&log)?.unwrap();
    /// assert_eq!(comparer.distance(&text, "started\ndisk is full\n")?.value, 0.into());
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text passes a limit or a budget.
    pub fn spell_out(&self, text: &Input<'_>) -> Result<Option<Slp>, Error> {
        Ok(self.spelled(text)?.as_deref().cloned())
    }

    fn spelled(&self, text: &Input<'_>) -> Result<Option<Charged<Slp>>, Error> {
        let units = || self.patterns.iter().map(|pattern| pattern.alphabet.unit());
        if text.alphabet.dictionary().is_none()
            || !units().all(|unit| matches!(unit, Some(Unit::Byte | Unit::Char)))
        {
            return Ok(None);
        }
        spelled(text, units().all(|unit| unit == Some(Unit::Byte)), &self.budget).map(Some)
    }

    /// In a search for the best hits, lets these texts count towards [`is_best`](Self::is_best). Says whether they
    /// may hold a hit that is as good. Call it on each batch before [`list`](Self::list).
    pub fn weigh(&mut self, texts: &[Input<'_>]) -> Result<bool, Error> {
        if self.search.max.is_some() || self.search.top.is_some() {
            return Ok(true);
        }
        let mut has_best = false;
        let values = self.options.on_threads(|| self.least(texts))?;
        for (best, value) in
            self.bests.iter_mut().zip(values).filter_map(|(best, value)| Some((best, value?)))
        {
            *best = best
                .filter(|&best| !is_better(value, best, self.options.costs.is_score()))
                .or(Some(value));
            has_best |= best.is_some_and(|best| ties(value, best));
        }
        let sides = self.sides();
        if let Some(batch) = &mut self.batch {
            for (strand, best) in
                self.bests.iter().flat_map(|best| std::iter::repeat_n(best, sides)).enumerate()
            {
                best.iter().for_each(|&best| _ = batch.set_bound(strand, whole_part(best)));
            }
        }
        Ok(has_best)
    }

    /// Whether [`list`](Self::list) needs [`weigh`](Self::weigh) first, even if these are all the texts.
    ///
    /// ```
    /// use block_ed::{Comparer, Search};
    ///
    /// let comparer = Comparer::new();
    /// let searcher = comparer.searcher(["ACG", "TTA"], Search::within(1))?;
    /// assert!(!searcher.needs_weighing(&["TTACG".into()]));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn needs_weighing(&self, texts: &[Input<'_>]) -> bool {
        self.search.max.is_none()
            && self.search.top.is_none()
            && (self.chunks(texts).len() > 1 || self.accept(texts).is_some())
    }

    /// In a search for the [top](Search::top) hits, returns those in these texts that are among their pattern's best
    /// so far, by pattern and then best first. Each pushes out the last one of a pattern that has its full count.
    ///
    /// ```
    /// use block_ed::{Comparer, Search};
    ///
    /// let comparer = Comparer::new();
    /// let mut searcher = comparer.searcher(["needle"], Search::best().top(1))?;
    /// assert_eq!(searcher.rank(&["a nedle".into()])?.len(), 1);
    /// assert_eq!(searcher.rank(&["a noodle".into()])?.len(), 0);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn rank(&mut self, texts: &[Input<'_>]) -> Result<Vec<Hit>, Error> {
        let (hits, is_score) = (self.top(texts)?, self.options.costs.is_score());
        for (values, hits) in self.ranked.iter_mut().zip(&hits) {
            for hit in hits {
                values.insert(
                    values.partition_point(|&old| !is_better(hit.value, old, is_score)),
                    hit.value,
                );
            }
            values.truncate(self.search.top.map_or(1, usize::from));
        }
        Ok(hits.concat())
    }

    fn top(&self, texts: &[Input<'_>]) -> Result<Vec<Vec<Hit>>, Error> {
        self.count_texts(texts);
        let search = self.search.top(self.search.top.map_or(1, usize::from));
        let count = search.top.map_or(1, usize::from);
        let _held = self.budget.hold(
            "the best hits",
            4 * (self.patterns.len() * count.min(texts.len()) * size_of::<Hit>()) as u128,
        )?;
        let mut hits = self
            .options
            .on_threads(|| Ranker::new(&self.lettered(texts)?, search)?.top(count, &self.ranked))?;
        hits.iter_mut().flatten().for_each(|hit| hit.pattern = self.numbers[hit.pattern]);
        Ok(hits)
    }

    fn count_texts(&self, texts: &[Input<'_>]) {
        let len = texts.iter().fold(0, |all: u64, text| all.saturating_add(text.content.len()));
        self.budget.add("length of the texts", len);
    }

    /// Whether a hit is among its pattern's best in all that has been weighed.
    pub fn is_best(&self, hit: &Hit) -> bool {
        let best = self.numbers.binary_search(&hit.pattern).ok().and_then(|at| self.bests[at]);
        best.is_none_or(|best| ties(hit.value, best))
    }

    /// A quick test for the texts that can hold no hit, given all that has been [weighed](Self::weigh).
    ///
    /// There is none unless the costs are uniform, every edit costs something, and no pattern may be all edits.
    pub fn sieve(&self) -> Option<Sieve> {
        let cheapest = self.options.costs.cheapest_edit()?.to_f64();
        let edits = |strand: usize| {
            let max = self.search.max.or(self.bests[strand / self.sides()])?.to_f64();
            (cheapest > 0.0)
                .then(|| (self.strand(strand), (max / cheapest * ROUNDING_MARGIN) as usize))
        };
        Sieve::new(&(0..self.strand_count()).map(edits).collect::<Option<Vec<_>>>()?)
    }

    /// How many patterns it looks for: those that are not [skipped](Search::skip_blank).
    ///
    /// ```
    /// let comparer = block_ed::Comparer::new();
    /// assert_eq!(comparer.searcher(["kettle", " ", ""], block_ed::Search::best())?.pattern_count(), 1);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn pattern_count(&self) -> usize {
        self.patterns.len()
    }

    /// Hands `visit` the hits in these texts, until it breaks, and returns how many it was given. In a search
    /// for the best, a later batch may have better ones.
    pub fn list(
        &self,
        texts: &[Input<'_>],
        mut visit: impl FnMut(Hit) -> ControlFlow<()> + Send,
    ) -> Result<u64, Error> {
        let mut count = 0;
        let mut counted = |hit: Hit| {
            count += 1;
            visit(hit)
        };
        if self.search.top.is_some() {
            _ = self.top(texts)?.into_iter().flatten().try_for_each(counted);
            return Ok(count);
        }
        self.count_texts(texts);
        self.options.on_threads(|| {
            for chunk in self.chunks(texts) {
                if self
                    .list_chunk(&texts[chunk.clone()], &mut |hit| {
                        counted(Hit { text: chunk.start + hit.text, ..hit })
                    })?
                    .is_break()
                {
                    return Ok(());
                }
            }
            Ok(())
        })?;
        Ok(count)
    }

    /// [`list`](Self::list), with only the first hit of each text. A long text is not searched past that hit.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let comparer = block_ed::Comparer::new();
    /// let searcher = comparer.searcher(["ab"], block_ed::Search::within(0))?;
    /// assert_eq!(searcher.list_firsts(&["abab".into(), "b".into()], |_| ControlFlow::Continue(()))?, 1);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn list_firsts(
        &self,
        texts: &[Input<'_>],
        mut visit: impl FnMut(Hit) -> ControlFlow<()> + Send,
    ) -> Result<u64, Error> {
        let (mut done, mut count, mut flow) = (0, 0, Continue(()));
        for part in texts.chunk_by(|x, y| x.content.len().max(y.content.len()) <= CHUNK) {
            let mut last = None;
            self.list(part, |hit| {
                if last.replace(hit.text) != Some(hit.text) {
                    (flow, count) = (visit(Hit { text: done + hit.text, ..hit }), count + 1);
                }
                if hit.text + 1 == part.len() { Break(()) } else { flow }
            })?;
            if flow.is_break() {
                break;
            }
            done += part.len();
        }
        Ok(count)
    }

    /// The script from a hit's pattern, or its reverse complement, to its part of `text`.
    ///
    /// In a [local](crate::Comparer::local) search, its [ranges](Alignment::ranges) say which part of the pattern it has.
    ///
    /// # Panics
    /// If the hit is not of this search.
    pub fn align(&self, hit: &Hit, text: &Input<'_>) -> Result<Alignment, Error> {
        let place = self.numbers.binary_search(&hit.pattern).expect("the hit is of this search");
        let pattern = self.strand(place * self.sides() + usize::from(hit.is_reverse));
        let _held = self.budget.hold("an occurrence", 4 * u128::from(hit.end - hit.start))?;
        let part = text.content.part(hit.start..hit.end);
        let options = Options {
            engine: Engine::Auto,
            approximate: false,
            is_local: false,
            free_ends: if self.options.is_local { FreeEnds::A } else { FreeEnds::NONE },
            monitor: None,
            ..self.options.clone()
        };
        let inputs = [pattern.clone(), Input::symbols(&part, text.alphabet.clone())];
        (self.align)(&options, inputs)
    }

    /// [`align`](Self::align) for each of the hits in `texts`, on all threads.
    ///
    /// ```
    /// use block_ed::{Comparer, Search};
    ///
    /// let (comparer, texts) = (Comparer::new(), ["a nedle".into()]);
    /// let mut searcher = comparer.searcher(["needle"], Search::best().top(1))?;
    /// let hits = searcher.rank(&texts)?;
    /// assert_eq!(searcher.align_all(&hits, &texts)?[0].to_string(), "1=1D4=");
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn align_all(&self, hits: &[Hit], texts: &[Input<'_>]) -> Result<Vec<Alignment>, Error> {
        self.options.on_threads(|| map_in_parallel(hits, |hit| self.align(hit, &texts[hit.text])))
    }

    /// How the whole search went.
    pub fn finish(self) -> Report {
        self.budget.finish()
    }

    fn sides(&self) -> usize {
        1 + usize::from(self.search.wants_both_strands)
    }

    fn strand_count(&self) -> usize {
        self.patterns.len() * self.sides()
    }

    fn is_backward(&self, strand: usize) -> bool {
        strand % self.sides() == 1 && self.search.reads_backwards()
    }

    fn lettered<'s>(&'s self, texts: &[Input<'s>]) -> Result<Lettered<'s>, Error> {
        Lettered::new(self.options, &self.budget, &self.strands(), texts, self.max_n)
    }

    fn strand(&self, strand: usize) -> Input<'_> {
        let (number, pattern) = (strand / self.sides(), &self.patterns[strand / self.sides()]);
        match strand % self.sides() {
            0 => pattern.clone(),
            _ => {
                Input { alphabet: pattern.alphabet.clone(), ..Input::from(&self.opposites[number]) }
            }
        }
    }

    /// Each pattern, with its reverse complement after it if that is wanted.
    fn strands(&self) -> Vec<Input<'_>> {
        (0..self.strand_count()).map(|strand| self.strand(strand)).collect()
    }
}

impl fmt::Debug for Searcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher").field("search", &self.search).finish_non_exhaustive()
    }
}

/// Whether all of its symbols, if it has any, are white space.
fn is_blank(pattern: &Input<'_>) -> bool {
    let is_space = |symbol: Symbol| {
        let mut spelling = Vec::new();
        pattern.alphabet.spell(symbol, &mut spelling);
        str::from_utf8(&spelling).is_ok_and(|text| text.trim().is_empty())
    };
    match pattern.content {
        Content::Bytes(bytes) => bytes.iter().all(|&byte| is_space(byte.into())),
        Content::Chars(text) => text.trim().is_empty(),
        Content::Symbols(symbols) => symbols.iter().copied().all(is_space),
        Content::Grammar(slp) => slp.symbol_counts().into_iter().all(|own| is_space(own.0)),
    }
}

/// Of a value that is not negative.
fn whole_part(value: Value) -> usize {
    match value {
        Value::Exact(exact) => {
            usize::try_from(exact.numerator() / exact.denominator()).unwrap_or(usize::MAX)
        }
        Value::Float(float) => float as usize,
    }
}
