//! The front door: costs, engine and budgets.

use std::num::{NonZeroU64, NonZeroUsize};
use std::time::Duration;

use crate::job::{Job, Total};
use crate::kernel::simd::Isa;
use crate::plot::Canvas;
use crate::{
    Alignment, CostModel, Engine, Error, Input, Monitor, Outcome, PartitionMethod, Plot, Scheme,
    Simd, Value,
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
pub struct Comparer {
    pub(crate) costs: CostModel,
    pub(crate) float: bool,
    pub(crate) engine: Engine,
    pub(crate) schemes: [Scheme; 2],
    pub(crate) block_size: Option<NonZeroU64>,
    pub(crate) partition: PartitionMethod,
    pub(crate) simd: Option<Simd>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) memory: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) monitor: Option<Monitor>,
}

impl Comparer {
    /// Levenshtein costs, exact arithmetic, and the engine that suits each pair.
    pub fn new() -> Self {
        Self::default()
    }

    /// What each edit costs.
    pub fn costs(self, costs: CostModel) -> Self {
        Self { costs, ..self }
    }

    /// Whether to compute in `f64`, to a relative error under 1e-9, and not exactly.
    pub fn float(self, float: bool) -> Self {
        Self { float, ..self }
    }

    /// The engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// How each side is compressed, where it is plain and the engine needs a grammar.
    pub fn schemes(self, a: Scheme, b: Scheme) -> Self {
        Self { schemes: [a, b], ..self }
    }

    /// The paper's x: pieces have at most 2x symbols. With 0, the default, the engine chooses.
    pub fn block_size(self, x: u64) -> Self {
        Self { block_size: NonZeroU64::new(x), ..self }
    }

    /// How the block procedure cuts grammars into pieces.
    pub fn partition(self, partition: PartitionMethod) -> Self {
        Self { partition, ..self }
    }

    /// Forces an instruction set. The default is the best that the processor has.
    pub fn simd(self, level: Simd) -> Self {
        Self { simd: Some(level), ..self }
    }

    /// How many threads to start. With 0, the default, work runs on rayon's current pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// The memory budget in bytes, beside the inputs. The default is half of what is available,
    /// or 2 GiB without the feature `system-memory`.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// The time budget of each call. The default is none.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Reports progress to `monitor`, and lets it cancel.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// The least cost of turning `a` into `b` or, with similarities, the best global score.
    pub fn distance<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
    ) -> Result<Outcome<Value>, Error> {
        self.run(Job::new(self, [a.into(), b.into()])?, |job| job.value(self.engine.run(job)?))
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
        let mut job = Job::new(self, [a.into(), b.into()])?;
        job.set_limit(max.into())?;
        self.run(job, |job| self.within_limit(job)?.map(|total| job.value(total)).transpose())
    }

    /// An optimal edit script that turns `a` into `b`, with its cost or score.
    ///
    /// Beside the script, memory is linear in plain input, and within the budget on grammars. Where
    /// several scripts are optimal, the choice depends on the engine and may change.
    pub fn align<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
    ) -> Result<Outcome<Alignment>, Error> {
        let mut job = Job::new(self, [a.into(), b.into()])?;
        job.want_path();
        self.run(job, |job| alignment(job, self.engine.run(job)?))
    }

    /// The same if the distance is at most `max`, and otherwise `None`.
    pub fn align_within<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
        max: impl Into<Value>,
    ) -> Result<Outcome<Option<Alignment>>, Error> {
        let mut job = Job::new(self, [a.into(), b.into()])?;
        job.set_limit(max.into())?;
        job.want_path();
        self.run(job, |job| self.within_limit(job)?.map(|total| alignment(job, total)).transpose())
    }

    /// Aligns `a` and `b`, and notes how each region of the grid was solved.
    pub fn plot<'a>(
        &self,
        a: impl Into<Input<'a>>,
        b: impl Into<Input<'a>>,
    ) -> Result<Outcome<Plot>, Error> {
        let mut job = Job::new(self, [a.into(), b.into()])?;
        job.want_path();
        job.canvas = Some(Canvas::new([job.a.len(), job.b.len()]));
        self.run(job, |job| Ok(Plot::new(job, &alignment(job, self.engine.run(job)?)?)))
    }

    fn within_limit(&self, job: &Job<'_>) -> Result<Option<Total>, Error> {
        if job.is_over(job.weight_bounds()[0]) {
            let reason = "the counts of the symbols put the distance above the maximum";
            job.meter.chose(self.engine, reason.into());
            return Ok(None);
        }
        Ok(Some(self.engine.run(job)?).filter(|&total| !job.is_over(total)))
    }

    fn run<T: Send>(
        &self,
        job: Job<'_>,
        task: impl FnOnce(&Job<'_>) -> Result<T, Error> + Send,
    ) -> Result<Outcome<T>, Error> {
        let value = job.meter.advance(0).and_then(|()| self.on_threads(|| task(&job)));
        let value = value.map_err(|error| error.with_bounds(|| job.bounds()))?;
        Ok(Outcome { value, report: job.meter.finish() })
    }

    pub(crate) fn isa(&self) -> Result<Isa, Error> {
        let level = self.simd.unwrap_or_else(Simd::best);
        Isa::new(level).ok_or(Error::SimdUnavailable(level))
    }

    pub(crate) fn check_max(&self, max: Value) -> Result<(), Error> {
        let is_valid = !self.costs.is_score() && (0.0..f64::INFINITY).contains(&max.to_f64());
        if is_valid { Ok(()) } else { Err(Error::BadMax) }
    }

    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Some(threads) = self.threads else { return work() };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build();
        pool.map_err(|error| Error::Threads(error.to_string()))?.install(work)
    }
}

fn alignment(job: &Job<'_>, total: Total) -> Result<Alignment, Error> {
    Ok(Alignment { value: job.value(total)?, script: job.take_script() })
}
