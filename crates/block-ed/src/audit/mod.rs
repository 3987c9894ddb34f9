//! The test of admissibility: each rule that prunes or skips work, against the plain recurrence.
//!
//! A bound that is too strong seldom changes an answer, so an audit checks the bound itself, wherever
//! the rule applies. It runs on short strings with every [`Size`](crate::terms::Size) shrunk, under each
//! kind of costs. From the cases where a bound comes closest to the truth, it climbs to closer ones.
//!
//! To audit a new rule, make its sizes `Size`s, and put a test beside it:
//!
//! ```text
//! audit(Kind::ALL, |case, verdict| {
//!     for vertex in case.vertices() {
//!         verdict.at_most(least_cost_from(vertex), case.truth.after(vertex), vertex);
//!     }
//!     verdict.saves(has_pruned);
//! });
//! ```

mod recurrence;
mod samples;

use std::fmt::Debug;

use dist_tables::Letter;
use fastrand::Rng;
use rayon::{ThreadPool, ThreadPoolBuilder};
use slp_core::budget::Account;

use crate::budget::{Budget, Monitor};
use crate::problem::{Exact, Lettering, Problem, Settings, Text, Weights};
use crate::terms::{Engine, FreeEnd, SCALE};
use crate::{CostModel, Input};
pub(crate) use recurrence::Truth;
use recurrence::Vertex;
#[cfg(test)]
pub(crate) use recurrence::{Cell, FAR};
pub(crate) use samples::Kind;
use samples::Sample;

/// Fresh samples for each kind of costs. `AUDIT_ROUNDS=100 cargo test audit` takes 100 times as many.
const SAMPLES: u64 = 100;

/// The samples that come closest are each mutated so many times.
const CLIMBS: usize = 3;
const STEPS: usize = 30;

/// Two strings that are not empty, and the truth about them.
pub(crate) struct Case<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) budget: &'a Budget,
    pub(crate) exact: &'a Exact,
    pub(crate) strings: [&'a [Letter]; 2],
    pub(crate) truth: &'a Truth<'a>,
    sample: &'a Sample,
}

impl Case<'_> {
    /// The source of a rule's other choices, such as its guide.
    pub(crate) fn rng(&self) -> Rng {
        Rng::with_seed(self.sample.seed)
    }

    pub(crate) fn bytes(&self) -> [&[u8]; 2] {
        self.sample.strings.each_ref().map(Vec::as_slice)
    }

    /// The same with other strings over its letters. The problem and the truth stay those of its own.
    pub(crate) fn with_strings<'s>(&'s self, strings: [&'s [Letter]; 2]) -> Case<'s> {
        Case { strings, ..*self }
    }

    pub(crate) fn costs(&self) -> &CostModel {
        &self.sample.costs
    }

    /// Where a path may start and where it may end, at random. B is free at one end at least.
    pub(crate) fn free_ends(&self) -> [FreeEnd; 2] {
        let rng = &mut self.rng();
        match rng.u8(..6) {
            0 | 1 if self.costs().is_score() => [FreeEnd::Anywhere; 2],
            2 | 3 => [FreeEnd::Edges([false, true]); 2],
            _ => {
                let sure = rng.usize(..2);
                [0, 1].map(|side| FreeEnd::Edges([rng.bool(), side == sure || rng.bool()]))
            }
        }
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = Vertex> + use<> {
        let [rows, columns] = self.strings.map(<[Letter]>::len);
        (0..=rows).flat_map(move |row| (0..=columns).map(move |column| [row, column]))
    }

    /// Lends `work` the same strings and costs in a problem of its own.
    pub(crate) fn with_problem(&self, is_float: bool, work: impl FnOnce(Problem<'_>, &Budget)) {
        with_problem(self.bytes(), &self.sample.costs, is_float, work);
    }
}

/// What a rule has claimed about one case.
#[derive(Default)]
pub(crate) struct Verdict {
    /// How near a claim came to its limit: its size in thousandths of the room that was left.
    closest: i128,
    fault: Option<String>,
    has_saved: bool,
}

impl Verdict {
    /// Checks that `claim <= limit`. `place` is for the message.
    pub(crate) fn at_most(
        &mut self,
        claim: impl Into<i128>,
        limit: impl Into<i128>,
        place: impl Debug,
    ) {
        let (claim, limit) = (claim.into(), limit.into());
        self.closest = self.closest.max(1000 * (claim.abs() + 1) / (limit - claim + 4).max(1));
        if claim > limit && self.fault.is_none() {
            self.fault = Some(format!("{claim} is above {limit} at {place:?}"));
        }
    }

    pub(crate) fn equal<T: PartialEq + Debug>(&mut self, found: T, truth: T, place: impl Debug) {
        if found != truth && self.fault.is_none() {
            self.fault = Some(format!("{found:?} should be {truth:?} at {place:?}"));
        }
    }

    /// Notes whether the rule saved work. One that hardly ever does was not tested.
    pub(crate) fn saves(&mut self, has_saved: bool) {
        self.has_saved |= has_saved;
    }
}

/// Panics if [`search`] finds a fault.
pub(crate) fn audit(kinds: &[Kind], rule: impl Fn(&Case<'_>, &mut Verdict) + Sync) {
    search(kinds, Effort::default(), rule).unwrap_or_else(|fault| panic!("{fault}"));
}

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) threads: usize,
    /// How often it starts again from fresh samples.
    pub(crate) rounds: u64,
}

impl Default for Effort {
    fn default() -> Self {
        Self { threads: 1, rounds: 1 }
    }
}

/// Looks for a case in which a claim of `rule` is false.
pub(crate) fn search(
    kinds: &[Kind],
    Effort { threads, rounds }: Effort,
    rule: impl Fn(&Case<'_>, &mut Verdict) + Sync,
) -> Result<(), String> {
    let rounds = rounds * std::env::var("AUDIT_ROUNDS").map_or(1, |times| times.parse().unwrap());
    let pools: [ThreadPool; 3] = std::array::from_fn(|scale| {
        let builder = ThreadPoolBuilder::new().num_threads(threads);
        builder.start_handler(move |_| SCALE.set(Some(scale))).build().unwrap()
    });
    let solver = |sample: &Sample| {
        let verdict = pools[sample.scale].install(|| sample.judged_by(&rule));
        verdict.fault.as_ref().map_or(Ok(()), |fault| Err(format!("{fault}\n{sample}")))?;
        Ok::<_, String>(verdict)
    };
    for (&kind, round) in kinds.iter().flat_map(|kind| (0..rounds).map(move |round| (kind, round)))
    {
        let rng = &mut Rng::with_seed(round * Kind::ALL.len() as u64 + kind as u64);
        let mut judged = Vec::new();
        for _ in 0..SAMPLES {
            let sample = Sample::new(kind, rng);
            judged.push((solver(&sample)?, sample));
        }
        if round == 0 && judged.iter().filter(|judged| judged.0.has_saved).count() < CLIMBS {
            return Err(format!("the rule hardly ran under {kind:?} costs"));
        }
        judged.sort_by_key(|(verdict, _)| (verdict.has_saved, verdict.closest));
        for (mut verdict, mut sample) in judged.into_iter().rev().take(CLIMBS) {
            for _ in 0..STEPS {
                let next = sample.mutated(0.4, rng);
                let its_verdict = solver(&next)?;
                if its_verdict.closest >= verdict.closest {
                    (verdict, sample) = (its_verdict, next);
                }
            }
        }
    }
    Ok(())
}

impl Sample {
    fn judged_by(&self, rule: impl Fn(&Case<'_>, &mut Verdict)) -> Verdict {
        let (mut verdict, bytes) = (Verdict::default(), self.strings.each_ref().map(Vec::as_slice));
        with_problem(bytes, &self.costs, false, |mut problem, budget| {
            problem.want_path();
            let problem = &problem;
            let Weights::Exact(exact) = &problem.weights else { unreachable!() };
            let (a, b, _) = problem.plain(0, budget).unwrap();
            let truth = &Truth::new(exact, [a, b]);
            rule(
                &Case { problem, budget, exact, strings: [a, b], truth, sample: self },
                &mut verdict,
            );
        });
        verdict
    }
}

/// Lends `work` a global problem with no limits.
pub(crate) fn with_problem(
    strings: [&[u8]; 2],
    costs: &CostModel,
    is_float: bool,
    work: impl FnOnce(Problem<'_>, &Budget),
) {
    let budget = &Budget::new(Engine::Auto, Account::new(Some(1 << 32)), None, Monitor::new());
    let (lettering, texts) = Lettering::new(&strings.map(Input::from), false, budget).unwrap();
    let weights =
        Weights::bind(costs, is_float, &lettering.between(&texts[..1], &texts[1..])).unwrap();
    let texts = <[Text<'_>; 2]>::try_from(texts).unwrap();
    work(Problem::new(texts, weights, Settings::default(), budget).unwrap(), budget);
}
