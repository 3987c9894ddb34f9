//! The front door: costs, engine and budgets.

use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::ControlFlow;
use std::time::Duration;

use block_ed_kernels::UnitCosts;

use crate::budget::Threads;
use crate::script::Lean;
use crate::solve::Terms;
use crate::tasks::options::Options;
use crate::tasks::short::at_unit_costs;
use crate::tasks::{matrix, pair, parting, search, tallies};
use crate::{
    Alignment, CostModel, Distances, Engine, Entry, Error, FreeEnds, Hit, Input, Listed, Monitor,
    Outcome, PartitionMethod, Plot, Report, Scheme, Search, Searcher, Selection, Shard, Simd,
    Tally, Value,
};

/// Compares strings under chosen costs, with a chosen engine, inside budgets.
///
/// ```
/// use block_ed::{Comparer, CostModel, Engine};
///
/// let comparer = Comparer::new().costs(CostModel::indel()).engine(Engine::Direct).threads(1);
/// assert_eq!(comparer.distance("kitten", "sitting")?.value.as_integer(), Some(5));
/// # Ok::<(), block_ed::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Comparer(Options);

impl Comparer {
    /// Levenshtein costs, exact arithmetic, and the engine that suits each pair.
    pub fn new() -> Self {
        Self::default()
    }

    /// What each edit costs.
    pub fn costs(self, costs: CostModel) -> Self {
        Self(Options { costs, ..self.0 })
    }

    /// The ends at which symbols may be left out for nothing. A path then starts on the grid's first row or
    /// column, and ends on its last. A grammar with a free end is searched by its rules where that is less work.
    ///
    /// ```
    /// use block_ed::{Comparer, FreeEnds};
    ///
    /// let within = Comparer::new().free_ends(FreeEnds::A).align("a nedle in hay", "needle")?.value;
    /// assert_eq!((within.value(), within.ranges()), (1.into(), [2..7, 0..6]));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn free_ends(self, free_ends: FreeEnds) -> Self {
        Self(Options { free_ends, ..self.0 })
    }

    /// Whether to find the best score of any part of A against any part of B. That needs scores. In a search,
    /// a hit is then that of the best part of the pattern, and has a score above 0.
    ///
    /// ```
    /// use block_ed::{Comparer, CostModel};
    ///
    /// let comparer = Comparer::new().costs(CostModel::uniform_scores(2, -3, 2)?.gap_open(5)?).local(true);
    /// let best = comparer.align("TTTGACCTAT", "CCGACCTG")?.value;
    /// assert_eq!((best.value(), best.ranges()), (10.into(), [3..8, 2..7]));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn local(self, is_local: bool) -> Self {
        Self(Options { is_local, ..self.0 })
    }

    /// Whether B is a ring that may start anywhere, as a plasmid is. A distance, an alignment or a plot is then
    /// that of a best rotation of B, and [`Report::rotation`](crate::Report::rotation) says which.
    ///
    /// Close strings take about a dozen comparisons. Others take time in proportion to the product of the lengths
    /// under small rational costs, and otherwise up to a comparison for each symbol of B.
    ///
    /// ```
    /// let found = block_ed::Comparer::new().circular(true).distance("abcdef", "dxfabc")?;
    /// assert_eq!((found.value, found.report.rotation), (1.into(), Some(3)));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn circular(self, is_circular: bool) -> Self {
        Self(Options { is_circular, ..self.0 })
    }

    /// Whether a distance, an alignment or a plot is that of the better strand of B: as it is given or, if that is
    /// better, its reverse complement. [`Report::is_reverse`](crate::Report::is_reverse) says which.
    ///
    /// ```
    /// let found = block_ed::Comparer::new().both_strands(true).distance("AACCG", "CGGTA")?;
    /// assert_eq!((found.value, found.report.is_reverse), (1.into(), Some(true)));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn both_strands(self, wants_both_strands: bool) -> Self {
        Self(Options { wants_both_strands, ..self.0 })
    }

    /// Whether distances and the entries of matrices are [divided](CostModel::normalized) by the greatest that strings of
    /// their lengths can have. A maximum then bounds that share. It needs uniform costs, and no free ends.
    ///
    /// ```
    /// let found = block_ed::Comparer::new().normalize(true).distance("kitten", "sitting")?;
    /// assert_eq!(found.value.to_string(), "3/7");
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn normalize(self, normalizes: bool) -> Self {
        Self(Options { normalizes, ..self.0 })
    }

    /// Whether to compute in `f64`, to a relative error under 1e-9, and not exactly.
    pub fn float(self, float: bool) -> Self {
        Self(Options { float, ..self.0 })
    }

    /// Whether a good path will do, where the best one would take more than about linear time.
    ///
    /// The value is then the cost or the score of a real script, and [`Report::bounds`](crate::Report::bounds)
    /// says where the best lies. The answer stays exact in a search, in `f64`, on strings too long to
    /// expand, and in other engines than `Auto`, `Direct` and `Adaptive`.
    ///
    /// ```
    /// let found = block_ed::Comparer::new().approximate(true).distance("kitten", "sitting")?;
    /// assert!(found.report.bounds.is_some_and(|bounds| bounds.upper == found.value));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn approximate(self, approximate: bool) -> Self {
        Self(Options { approximate, ..self.0 })
    }

    /// The engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self(Options { engine, ..self.0 })
    }

    /// How each side is compressed, where it is plain and the engine needs a grammar.
    pub fn schemes(self, a: Scheme, b: Scheme) -> Self {
        Self(Options { schemes: [a, b], ..self.0 })
    }

    /// The paper's x: pieces have at most 2x symbols. With 0, the default, the engine chooses.
    pub fn block_size(self, x: u64) -> Self {
        Self(Options { block_size: NonZeroU64::new(x), ..self.0 })
    }

    /// How the block procedure cuts grammars into pieces.
    pub fn partition(self, partition: PartitionMethod) -> Self {
        Self(Options { partition, ..self.0 })
    }

    /// Skips the methods for short strings, for a pair that [`short_distance`](crate::short_distance) has left.
    #[doc(hidden)]
    pub fn past_short(self, has_tried_short: bool) -> Self {
        Self(Options { has_tried_short, ..self.0 })
    }

    /// Forces an instruction set. The default is the best that the processor has.
    pub fn simd(self, level: Simd) -> Self {
        Self(Options { simd: Some(level), ..self.0 })
    }

    /// How many threads to use. They start when a call first needs them, and all calls on this comparer
    /// and its clones share them. With 0, the default, work runs on rayon's current pool.
    pub fn threads(self, threads: usize) -> Self {
        Self(Options { threads: NonZeroUsize::new(threads).map(Threads::new), ..self.0 })
    }

    /// The memory budget in bytes, beside the inputs. All that a call holds at a time adds up to at
    /// most this. The default is half of what the process may still take, or 2 GiB without the
    /// feature `system-memory`.
    pub fn memory(self, bytes: u64) -> Self {
        Self(Options { memory: Some(bytes), ..self.0 })
    }

    /// The time budget of each call. The default is none.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self(Options { timeout: Some(timeout), ..self.0 })
    }

    /// Reports progress to `monitor`, and lets it cancel.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self(Options { monitor: Some(monitor), ..self.0 })
    }

    /// The least cost of turning `a` into `b` or, with similarities, the best score.
    ///
    /// Under `Auto`, short strings and near copies take no planning, and no allocation once the thread has seen
    /// some as long under these costs. Their report is bare, unless there is a monitor.
    pub fn distance<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
    ) -> Result<Outcome<Value>, Error> {
        pair::distance(&self.0, [a.into(), b.into()], None).map(unlimited)
    }

    /// The distance if it is at most `max`, and otherwise `None`. A small `max` makes it faster.
    ///
    /// ```
    /// let comparer = block_ed::Comparer::new();
    /// assert_eq!(comparer.distance_within("kitten", "sitting", 3)?.value, Some(3.into()));
    /// assert_eq!(comparer.distance_within("kitten", "sitting", 2.5)?.value, None);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn distance_within<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
        max: impl Into<Value>,
    ) -> Result<Outcome<Option<Value>>, Error> {
        pair::distance(&self.0, [a.into(), b.into()], Some(max.into()))
    }

    /// An optimal edit script that turns `a` into `b`, with its cost or score.
    ///
    /// Beside the script, memory is linear in plain input, and within the budget on grammars. Where
    /// several scripts are optimal, gaps are joined and moved left. The rest of the choice depends on
    /// the engine, and may change.
    pub fn align<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
    ) -> Result<Outcome<Alignment>, Error> {
        pair::align(&self.0, [a.into(), b.into()], None, Lean::Left).map(unlimited)
    }

    /// The same if the distance is at most `max`, and otherwise `None`.
    pub fn align_within<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
        max: impl Into<Value>,
    ) -> Result<Outcome<Option<Alignment>>, Error> {
        pair::align(&self.0, [a.into(), b.into()], Some(max.into()), Lean::Left)
    }

    /// A shortest script of deletions and insertions, whatever the costs, as a diff shows it.
    ///
    /// A gap that can slide lies beside a gap of the other string, or else as late as it can.
    ///
    /// ```
    /// assert_eq!(block_ed::Comparer::new().diff("{a}{c}", "{a}{b}{c}")?.value.to_string(), "4=3I2=");
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn diff<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
    ) -> Result<Outcome<Alignment>, Error> {
        pair::align(&self.for_diffs(), [a.into(), b.into()], None, Lean::Natural).map(unlimited)
    }

    /// The start of a diff: up to where the strings part, and on to the nearest place where they agree again for so
    /// many symbols, or 1,024 if that is fewer. It aligns nothing after that.
    ///
    /// ```
    /// let start = block_ed::Comparer::new().first_difference("aaaSTOP.good", "aaaaaSTOP.bad", 3)?.value;
    /// assert_eq!(start.to_string(), "3=2I3=");
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn first_difference<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
        agreement: u64,
    ) -> Result<Outcome<Alignment>, Error> {
        parting::run(&self.for_diffs(), [a.into(), b.into()], agreement)
    }

    fn for_diffs(&self) -> Options {
        let plain = self.clone().costs(CostModel::indel()).float(false).normalize(false);
        plain.free_ends(FreeEnds::NONE).local(false).circular(false).both_strands(false).0
    }

    /// The distance and the counts of edits of each pair, in order.
    ///
    /// Under Levenshtein costs and the `Auto` engine, the counts are those of RapidFuzz, and so of jiwer,
    /// for pairs of up to 200,000 symbols a side.
    ///
    /// ```
    /// let tallies = block_ed::Comparer::new().pairs([("kitten", "sitting"), ("ab", "b")])?.value;
    /// assert_eq!((tallies[0].value, tallies[0].counts.replaced), (3.into(), 2));
    /// assert_eq!(tallies[1].error_rate(), 0.5);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn pairs<'a>(
        &self,
        pairs: impl IntoIterator<Item = (impl Into<Input<'a>>, impl Into<Input<'a>>)>,
    ) -> Result<Outcome<Vec<Tally>>, Error> {
        let mut value = Vec::new();
        self.each_pair(pairs, |tally| value.push(*tally)).map(|report| Outcome { value, report })
    }

    /// Hands `visit` those tallies in order, in memory that does not grow with their number.
    ///
    /// ```
    /// let mut deleted = 0;
    /// block_ed::Comparer::new().each_pair([("oats", "oat"), ("ab", "b")], |tally| deleted += tally.counts.deleted)?;
    /// assert_eq!(deleted, 2);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn each_pair<'a>(
        &self,
        pairs: impl IntoIterator<Item = (impl Into<Input<'a>>, impl Into<Input<'a>>)>,
        mut visit: impl FnMut(&Tally),
    ) -> Result<Report, Error> {
        let pairs = pairs.into_iter().map(|(a, b)| [a.into(), b.into()]);
        tallies::run(&self.0, pairs, false, &mut |tally, _| visit(tally))
    }

    /// The [tallies](Self::pairs), each with the alignment that was counted.
    ///
    /// ```
    /// let (tally, alignment) = &block_ed::Comparer::new().aligned_pairs([("ab", "b")])?.value[0];
    /// assert_eq!((tally.counts.deleted, &*alignment.to_string()), (1, "1D1="));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn aligned_pairs<'a>(
        &self,
        pairs: impl IntoIterator<Item = (impl Into<Input<'a>>, impl Into<Input<'a>>)>,
    ) -> Result<Outcome<Vec<(Tally, Alignment)>>, Error> {
        let pairs = pairs.into_iter().map(|(a, b)| [a.into(), b.into()]);
        let mut value = Vec::new();
        let keep = &mut |tally: &Tally, own: Option<_>| value.extend(own.map(|own| (*tally, own)));
        tallies::run(&self.0, pairs, true, keep).map(|report| Outcome { value, report })
    }

    /// Aligns `a` and `b`, and notes how each region of the grid was solved.
    pub fn plot<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
    ) -> Result<Outcome<Plot>, Error> {
        pair::plot(&self.0, [a.into(), b.into()]).map(unlimited)
    }

    /// Hands `visit` the occurrences of `pattern` in `texts`, in the order of texts and then of
    /// ends, until it breaks. Returns how many it was given.
    ///
    /// Each end has at most one hit, so hits may overlap. The pattern is A to the costs, and the
    /// text is B. The engines are `Auto`, `Adaptive` (by the rules of a grammar), `Direct` (by the
    /// symbols) and `Reference`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use block_ed::{Comparer, Search};
    ///
    /// let mut spans = Vec::new();
    /// Comparer::new().search("needle", ["hay", "a nedle"], Search::best(), |hit| {
    ///     spans.push((hit.value.to_string(), hit.text, hit.start..hit.end));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(spans, [("1".into(), 1, 2..7)]);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn search<'a>(
        &self,
        pattern: impl Into<Input<'a>>,
        texts: impl IntoIterator<Item = impl Into<Input<'a>>>,
        search: Search,
        mut visit: impl FnMut(Hit) -> ControlFlow<()> + Send,
    ) -> Result<Outcome<u64>, Error> {
        let (pattern, mut texts) = (pattern.into(), texts.into_iter().map(Into::into).fuse());
        let first_two = [texts.next(), texts.next()];
        if let [Some(text), None] = &first_two
            && let Some(found) =
                search::short::search(&self.0, [&pattern, text], search, &mut visit)
        {
            return Ok(found);
        }
        let texts = Vec::from_iter(first_two.into_iter().flatten().chain(texts));
        self.searcher([pattern], search)?.search(&texts, visit)
    }

    /// A search for several patterns, in texts that may come a batch at a time.
    pub fn searcher<'s, 'a: 's>(
        &'s self,
        patterns: impl IntoIterator<Item = impl Into<Input<'a>>>,
        search: Search,
    ) -> Result<Searcher<'s>, Error> {
        Searcher::new(
            &self.0,
            patterns.into_iter().map(Into::into).collect(),
            search,
            |options, inputs| Ok(unlimited(pair::align(options, inputs, None, Lean::Left)?).value),
        )
    }

    /// The distance, or the score, from each input to each, itself included.
    ///
    /// The budgets hold for the whole matrix, and the engine is chosen for each pair.
    ///
    /// ```
    /// let matrix = block_ed::Comparer::new().matrix(["kitten", "sitting", "mitten"])?.value;
    /// assert_eq!(matrix.get(1, 0), Some(3.into()));
    /// assert_eq!(matrix.get(0, 2), Some(1.into()));
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn matrix<'a>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input<'a>>>,
    ) -> Result<Outcome<Distances>, Error> {
        self.matrix_shard(inputs, Shard::WHOLE)
    }

    /// One share of [`matrix`](Self::matrix). Given the same inputs and costs, each entry is in
    /// exactly one shard.
    ///
    /// ```
    /// use block_ed::{Comparer, Shard};
    ///
    /// let (words, mut entries) = (["kitten", "sitting", "mitten"], Vec::new());
    /// for shard in (1..=2).filter_map(|number| Shard::new(number, 2)) {
    ///     entries.extend(Comparer::new().matrix_shard(words, shard)?.value.entries());
    /// }
    /// assert_eq!(entries.len(), 6); // The diagonal, and one of each mirrored pair.
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn matrix_shard<'a>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input<'a>>>,
        shard: Shard,
    ) -> Result<Outcome<Distances>, Error> {
        matrix::run(&self.0, &Vec::from_iter(inputs.into_iter().map(Into::into)), shard)
    }

    /// Hands `visit` some entries of a matrix, a row at a time, until it breaks. Memory is linear in the
    /// inputs.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use block_ed::{Comparer, Selection};
    ///
    /// let mut close = Vec::new();
    /// Comparer::new().entries(["kitten", "sitting", "mitten"], Selection::all().within(1), |entry| {
    ///     close.push((entry.row, entry.column, entry.value));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(close, [(0, 2, 1.into())]);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn entries<'a>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input<'a>>>,
        selection: Selection<'a>,
        mut visit: impl FnMut(Entry) -> ControlFlow<()> + Send,
    ) -> Result<Outcome<Listed>, Error> {
        matrix::list(&self.0, &mut inputs.into_iter().map(Into::into), selection, &mut visit)
    }

    /// The `count` choices that are nearest to `query`, and within `max`: best first, and then in order.
    ///
    /// ```
    /// let found = block_ed::Comparer::new().nearest("oat", ["elm", "boats", "oak"], 2, None)?.value;
    /// assert_eq!([(found[0].column, found[0].value), (found[1].column, found[1].value)], [(2, 1.into()), (1, 2.into())]);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn nearest<'a>(
        &self,
        query: impl Into<Input<'a>>,
        choices: impl IntoIterator<Item = impl Into<Input<'a>>, IntoIter: Clone>,
        count: usize,
        max: Option<Value>,
    ) -> Result<Outcome<Vec<Entry>>, Error> {
        matrix::nearest(&self.0, (query.into(), choices.into_iter().map(Into::into)), (count, max))
    }

    /// Writes the distance from each of `rows` to each of `columns`, row by row, in the processor's order of
    /// bytes. Returns false, with the table spoiled, unless all are short strings at unit costs. An entry that
    /// is over `max` may be higher still.
    #[doc(hidden)]
    pub fn short_table<'a>(
        &self,
        rows: &[Input<'a>],
        columns: impl Iterator<Item = Input<'a>> + Clone,
        max: Option<Value>,
        table: &mut [[u8; 4]],
    ) -> Result<bool, Error> {
        matrix::short_table(&self.0, (rows, columns), max, table)
    }
}

/// The Levenshtein distance between two strings of Unicode characters.
///
/// ```
/// assert_eq!(block_ed::distance("a😀b", "ab"), 1);
/// ```
#[inline]
pub fn distance(a: &str, b: &str) -> u64 {
    let terms = Terms { costs: UnitCosts::Levenshtein, max: u64::MAX, is_alone: false };
    at_unit_costs([Input::from(a).content, Input::from(b).content], terms)
        .unwrap_or_else(|| by_an_engine(a, b))
}

fn by_an_engine(a: &str, b: &str) -> u64 {
    let outcome = Comparer::new().memory(u64::MAX).distance(a, b);
    let whole = outcome.ok().and_then(|outcome| outcome.value.as_integer());
    whole.expect("unit costs on two strings, with no budget, meet no limit") as u64
}

fn unlimited<T>(outcome: Outcome<Option<T>>) -> Outcome<T> {
    outcome.map(|value| value.expect("only a maximum leaves a comparison without an answer"))
}
