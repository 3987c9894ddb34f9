//! `auto`, `direct` and `adaptive`: a band on one of two back ends, and the rivals that may answer before it.
//!
//! `direct` is the band on expanded strings, and `adaptive` is the band on grammars with a memo. `auto` takes the memo
//! where the strings repeat.

use block_ed_kernels::{Step, with_step};
use dist_tables::{Costs, Letter, SuccinctTable};

use super::band::BandSearch;
use super::repeats::Repeats;
use super::scheduler::{Rival, Scheduler};
use super::upper_bounds::{EXPAND, Heuristics};
use crate::budget::Budget;
use crate::methods::band::{BothSweeps, Sweeps};
use crate::methods::expanded::{Affixes, Context, Plain, bytes_per_symbol};
use crate::methods::memo::{Memoised, Sharing};
use crate::methods::method::{Estimate, Method, Solution};
use crate::methods::paper::dense;
use crate::methods::{float, sparse, wavefront};
use crate::problem::{Exact, LimitBand, Problem, Weights};
use crate::script::Trail;
use crate::terms::{Both, Engine, Error};

/// No rival is started while the main method expects less work than this in all.
const LEAST_RIVALLED: f64 = 5e4;

/// The memo is used only if its grammars cost at most this share of filling the band.
const GRAMMAR_SHARE: f64 = 0.1;

/// Until it has run, a memo is taken to cost this many times its grammars.
const MEMO_PER_GRAMMAR: f64 = 30.0;

/// The memo is dropped again if its leaves promise more than this share of the work of filling. That makes a trace of
/// `sort` 1.4 times faster. Strings of [`LONGEST_SURVEYED`] symbols or more are not looked at for that.
const SLOWEST_MEMO: f32 = 0.75;
const LONGEST_SURVEYED: u64 = 1 << 26;

/// Where no band fits the memory, a wavefront gets this many times the work so far, and [`LAST_RESORT_WORK`] more. It
/// must not turn a limit into a hang.
const LAST_RESORT_FACTOR: f64 = 4.0;
const LAST_RESORT_WORK: f64 = 1e9;

/// Dense tables are priced only if the band is this many times as expensive as their grammars.
const WORTH_PRICING: f64 = 40.0;

pub(super) fn run(
    engine: Engine,
    problem: &Problem<'_>,
    budget: &Budget,
    sharing: Option<Sharing<'_>>,
) -> Result<Solution, Error> {
    let has_empty_side = problem.lengths().contains(&0);
    if engine == Engine::Auto {
        let [least, most] = problem.weight_bounds(budget);
        if least == most && !problem.wants_path || has_empty_side {
            budget.chose(Engine::Direct, "the counts of the symbols settle it".into());
            return Ok(most.into());
        }
    }
    let (repeats, scheduler) = (&Repeats::new(problem), Scheduler { budget, rivals: Vec::new() });
    let mut choice =
        Dispatcher { engine, problem, budget, repeats, scheduler, has_rivals: false, spent: 0.0 };
    match &problem.weights {
        Weights::Float(_) if engine == Engine::Adaptive => {
            let reason = "needs exact, rational costs, not floating-point ones".into();
            Err(Error::Refused { engine, reason })
        }
        Weights::Float(costs) => {
            choice.take(
                Engine::Direct,
                "floating-point costs allow no memo, and dense tables would not pay",
            );
            problem.afford_plain(float::bytes_per_symbol(problem), budget)?;
            choice.schedule(&mut FloatBand { problem, budget, costs, is_expanded: false })
        }
        Weights::Exact(exact) if has_empty_side => {
            Ok(exact.total(exact.gain_of_gaps(problem.lengths())).into())
        }
        Weights::Exact(exact) => with_step!(exact.gains, |S| {
            choice.band(exact, &Context::<S>::of(problem, budget, exact), sharing)
        }),
    }
}

/// All that depends on the width of a step, so that the choice itself is compiled once.
trait Backends {
    fn heuristics(&self) -> &dyn Heuristics;
    fn bytes_per_symbol(&self, problem: &Problem<'_>) -> u64;
    fn affixes(&self, strings: [&[Letter]; 2]) -> Affixes;
    fn expanded<'g>(
        &'g self,
        problem: &Problem<'_>,
        strings: [&'g [Letter]; 2],
        prefix: usize,
    ) -> Box<dyn Sweeps + 'g>;
}

impl<S: Step> Backends for Context<'_, S> {
    fn heuristics(&self) -> &dyn Heuristics {
        self
    }

    fn bytes_per_symbol(&self, problem: &Problem<'_>) -> u64 {
        bytes_per_symbol::<S>(problem)
    }

    fn affixes(&self, strings: [&[Letter]; 2]) -> Affixes {
        Affixes::of(strings, self)
    }

    fn expanded<'g>(
        &'g self,
        problem: &Problem<'_>,
        strings: [&'g [Letter]; 2],
        prefix: usize,
    ) -> Box<dyn Sweeps + 'g> {
        Box::new(BothSweeps::on(Plain::new(self, strings).of_problem(problem, prefix)))
    }
}

struct Dispatcher<'a> {
    engine: Engine,
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    repeats: &'a Repeats<'a, 'a>,
    scheduler: Scheduler<'a>,
    has_rivals: bool,
    /// The work of the last main method.
    spent: f64,
}

impl<'a> Dispatcher<'a> {
    /// The band on the back end that suits the strings. If that meets a limit, the other, and then a wavefront.
    fn band(
        &mut self,
        exact: &'a Exact,
        backends: &dyn Backends,
        sharing: Option<Sharing<'a>>,
    ) -> Result<Solution, Error> {
        let wants_memo = match self.engine {
            Engine::Auto => self.wants_memo(exact, backends)?,
            engine => engine == Engine::Adaptive,
        };
        let is_limit =
            |outcome: &Result<_, _>| matches!(outcome, Err(Error::Memory { .. } | Error::Overflow));
        let on = |this: &mut Self, has_memo: bool| match has_memo {
            true => this.with_memo(exact, backends, sharing),
            false => this.without_memo(exact, backends),
        };
        let outcome = on(self, wants_memo);
        if self.engine != Engine::Auto || !is_limit(&outcome) {
            return outcome;
        }
        self.budget.decide("that met a limit, so try the other back end");
        let other = on(self, !wants_memo);
        if !is_limit(&other) {
            return other;
        }
        self.budget.decide("that met a limit too");
        self.scheduler.rivals.clear();
        self.scheduler.rivals.extend(self.wavefront()?);
        match self
            .scheduler
            .run_rivals(Estimate::firm(LAST_RESORT_FACTOR * self.spent + LAST_RESORT_WORK))?
        {
            Some(solution) => Ok(solution),
            // The memo's limit is the one that says more.
            None if wants_memo => outcome,
            None => other,
        }
    }

    /// Whether the strings repeat, and the band is wide enough to pay for their grammars.
    fn wants_memo(&self, exact: &Exact, backends: &dyn Backends) -> Result<bool, Error> {
        let (problem, [rows, columns]) =
            (self.problem, self.problem.lengths().both(|len| len as f64));
        if !self.may_expand(backends) {
            self.budget.decide("the expanded strings would not fit the memory budget");
            return Ok(true);
        }
        if problem.settings.may_approximate {
            return Ok(false);
        }
        let fill = problem
            .kernels(&exact.gains)
            .speed()
            .price(rows, LimitBand::new(problem).width().min(columns));
        let is_affordable = || self.repeats.grammar_price() < GRAMMAR_SHARE * fill;
        if is_affordable() && !self.repeats.are_many() {
            // A look at the letters may show more, and may raise the price of the grammars.
            problem.plain(0, self.budget).map(drop)?;
        }
        Ok(is_affordable() && self.repeats.are_many() && is_affordable())
    }

    fn may_expand(&self, backends: &dyn Backends) -> bool {
        self.problem.afford_plain(backends.bytes_per_symbol(self.problem), self.budget).is_ok()
    }

    fn with_memo(
        &mut self,
        exact: &'a Exact,
        backends: &dyn Backends,
        sharing: Option<Sharing<'a>>,
    ) -> Result<Solution, Error> {
        self.take(Engine::Adaptive, "the strings repeat so much that most of the grid could be skipped, looked up or taken from tables");
        let next = self.repeats.grammar_price();
        if let Some(solution) = self.run_rivals(Estimate {
            next,
            likely: MEMO_PER_GRAMMAR * next,
            ..Estimate::default()
        })? {
            return Ok(solution);
        }
        let sweeps =
            Box::new(BothSweeps::on(Memoised::new(self.problem, self.budget, exact, sharing)?));
        let (problem, budget) = (self.problem, self.budget);
        let may_drop = self.engine == Engine::Auto
            && sweeps.end()[0].at < LONGEST_SURVEYED
            && self.may_expand(backends);
        if may_drop {
            let paces = sweeps.paces();
            if paces.iter().sum::<f32>() > SLOWEST_MEMO * paces.len() as f32 {
                self.budget.decide("drop the memo, since too few of its leaves repeat nearby");
                drop(sweeps);
                return self.without_memo(exact, backends);
            }
        }
        let expand = || {
            let (a, b, _) = problem.plain(0, budget)?;
            Ok(backends.expanded(problem, [a, b], 0))
        };
        let mut band =
            BandSearch::new(problem, budget, exact, (sweeps, backends.heuristics()), None)?;
        band.expand = may_drop.then_some(&expand);
        self.schedule(&mut band)
    }

    fn without_memo(
        &mut self,
        exact: &'a Exact,
        backends: &dyn Backends,
    ) -> Result<Solution, Error> {
        let (problem, budget) = (self.problem, self.budget);
        problem.check_totals(exact.swing())?;
        problem.afford_plain(backends.bytes_per_symbol(problem), budget)?;
        self.take(
            Engine::Direct,
            match self.repeats.were_sampled() && !self.repeats.are_many() {
                true => "the strings repeat too little for tables or a memo to pay",
                false => "filling a band of the grid costs less than working on the grammars would",
            },
        );
        let (a, b, _) = problem.plain(0, budget)?;
        let affixes = backends.affixes([a, b]);
        let strings = affixes.strip([a, b]);
        if strings.iter().any(|string| string.is_empty()) || exact.gains.raised().largest() == 0 {
            budget.decide("only gaps lie between the common ends");
            let lengths = strings.both(|string| string.len() as u64);
            let total = exact.total(i128::from(affixes.gain) + exact.gain_of_gaps(lengths));
            return Solution::traced(problem, budget, total, || {
                Ok(affixes.frame(Trail::gaps(lengths).into()))
            });
        }
        let sweeps = backends.expanded(problem, strings, affixes.prefix);
        self.schedule(&mut BandSearch::new(
            problem,
            budget,
            exact,
            (sweeps, backends.heuristics()),
            Some(affixes),
        )?)
    }

    /// Notes the back end. A named engine stays the one that was asked for.
    fn take(&self, engine: Engine, reason: &str) {
        self.budget.decide(match engine {
            Engine::Adaptive => "sweep a band of the grammars, with a memo",
            _ => "sweep a band of the expanded strings",
        });
        if self.engine == Engine::Auto {
            self.budget.chose(engine, reason.into());
        }
    }

    /// Runs the main method, with its rivals at each of its pauses.
    fn schedule(&mut self, main: &mut dyn Method) -> Result<Solution, Error> {
        let outcome = loop {
            let estimate = main.estimate();
            let found = self
                .run_rivals(estimate)
                .transpose()
                .or_else(|| main.resume(estimate.next).transpose());
            if let Some(outcome) = found {
                break outcome;
            }
            self.spent = estimate.done;
        };
        self.budget.add("counted work", main.estimate().done as u64);
        outcome
    }

    fn run_rivals(&mut self, main: Estimate) -> Result<Option<Solution>, Error> {
        if !self.has_rivals && main.done + main.likely > LEAST_RIVALLED {
            self.has_rivals = true;
            self.scheduler.rivals = [self.wavefront()?, self.chains(), self.dense_tables()]
                .into_iter()
                .flatten()
                .collect();
        }
        self.scheduler.run_rivals(main)
    }

    /// `direct` keeps its name when a wavefront answers for it.
    fn wavefront(&self) -> Result<Option<Rival<'a>>, Error> {
        let (budget, engine) = (self.budget, self.engine);
        let (Weights::Exact(exact), Engine::Auto | Engine::Direct) =
            (&self.problem.weights, engine)
        else {
            return Ok(None);
        };
        let report = Box::new(move || match engine {
            Engine::Direct => budget.used_kernel("diagonal transition"),
            _ => budget.chose(
                Engine::Diagonal,
                "the strings are so alike that it was enough to follow their differences".into(),
            ),
        });
        let method = wavefront::start(self.problem, budget, exact)?;
        // An affine memo has no tables. On two Fibonacci words with 100 edits, going first is 1.4 times faster.
        let goes_first = self.problem.weights.is_affine()
            && self.problem.a.is_compressed()
            && self.problem.b.is_compressed()
            && self.repeats.look_alike();
        let head_start = match goes_first {
            true => MEMO_PER_GRAMMAR * self.repeats.grammar_price(),
            false if wavefront::starts_cheaply(self.problem) => self.repeats.grammar_price(),
            false => 0.0,
        };
        Ok(method.map(|method| Rival { head_start, ..Rival::new("a wavefront", method, report) }))
    }

    fn chains(&self) -> Option<Rival<'a>> {
        let (Weights::Exact(exact), Engine::Auto, budget) =
            (&self.problem.weights, self.engine, self.budget)
        else {
            return None;
        };
        let report = Box::new(move || {
            budget.used_kernel("chains of matches");
            budget.chose(
                Engine::Direct,
                "so few symbols match that it was enough to chain those".into(),
            );
        });
        let method = Box::new(sparse::Sparse::new(self.problem, budget, exact)?);
        Some(Rival::new("chains of matches", method, report))
    }

    /// Dense tables, if the costs rule out succinct ones.
    fn dense_tables(&self) -> Option<Rival<'a>> {
        let Self { problem, budget, repeats, .. } = *self;
        let has_succinct_tables = match &problem.weights {
            Weights::Exact(exact) => SuccinctTable::blow_up_of(&exact.gains).is_ok(),
            Weights::Float(_) => false,
        };
        let reason = "the strings repeat, and dense tables, which take any costs, look faster than filling the grid";
        (self.engine == Engine::Auto && !has_succinct_tables && !problem.weights.is_affine()).then(
            || {
                let method = Box::new(DenseTables { problem, budget, repeats, price: None });
                Rival::new(
                    "dense tables",
                    method,
                    Box::new(move || budget.chose(Engine::Dense, reason.into())),
                )
            },
        )
    }
}

/// The band in `f64`. It expands the strings first, so that its rivals can look at them.
struct FloatBand<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    costs: &'a Costs<f64>,
    is_expanded: bool,
}

impl Method for FloatBand<'_> {
    fn estimate(&self) -> Estimate {
        Estimate::firm(if self.is_expanded {
            float::price(self.problem)
        } else {
            EXPAND * self.problem.symbols() as f64
        })
    }

    fn resume(&mut self, _: f64) -> Result<Option<Solution>, Error> {
        if std::mem::replace(&mut self.is_expanded, true) {
            float::run(self.problem, self.budget, self.costs).map(Some)
        } else {
            self.problem.plain(0, self.budget).map(|_| None)
        }
    }
}

/// The paper's algorithm with dense tables. Its first step is to find its price, which takes the grammars.
struct DenseTables<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    repeats: &'a Repeats<'a, 'a>,
    price: Option<f64>,
}

impl Method for DenseTables<'_> {
    fn estimate(&self) -> Estimate {
        let unpriced = || {
            if self.repeats.are_many() {
                WORTH_PRICING * self.repeats.grammar_price()
            } else {
                f64::INFINITY
            }
        };
        Estimate::firm(self.price.unwrap_or_else(unpriced))
    }

    fn resume(&mut self, _: f64) -> Result<Option<Solution>, Error> {
        if self.price.is_none() {
            self.price = Some(dense::estimate(self.problem, self.budget).unwrap_or(f64::INFINITY));
            return Ok(None);
        }
        self.budget.clear_canvas();
        dense::run(self.problem, self.budget).map(Some)
    }
}
