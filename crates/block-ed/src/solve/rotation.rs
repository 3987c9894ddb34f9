//! Finds the rotation of B that is closest to A.
//!
//! A branch and bound solves some rotations, and each rules out its neighbours (Piyavskii 1972). That is soon done
//! for close strings. For others, under small rational costs, one succinct table has all rotations, as the windows of
//! B twice over (Tiskin 2008).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dist_tables::{Costs, SemiLocal, SuccinctTable, Weight};
use slp_core::Symbol;

use crate::budget::{Budget, Charged, Pool};
use crate::methods::tables::{Combing, GrammarProfile, Prices, TableBuilder, scale_holding};
use crate::problem::{Exact, Problem, Settings, Text, Weights, shallow};
use crate::terms::{Both, Engine, Error, FLOAT_TOLERANCE, Total};

const TASK: &str = "trying the rotations";

/// The symbols of B twice over, so that each rotation is a slice.
pub(crate) struct Ring(Charged<Vec<Symbol>>);

impl Ring {
    pub(crate) fn new(b: &Text<'_>, budget: &Budget) -> Result<Self, Error> {
        let held = budget.hold(TASK, 3 * u128::from(b.len()) * size_of::<Symbol>() as u128)?;
        Ok(Self(held.by(b.content().part(0..b.len()).repeat(2))))
    }

    /// `b` with its first `rotation` symbols moved to its end.
    pub(crate) fn rotated<'r>(&'r self, b: &Text<'_>, rotation: usize) -> Text<'r> {
        b.reordered(&self.0[rotation..][..self.0.len() / 2])
    }

    /// A best rotation, and 0 if that is one. Where all are over the problem's limit, it may be any.
    pub(crate) fn best(
        &self,
        engine: Engine,
        problem: &Problem<'_>,
        budget: &Budget,
    ) -> Result<usize, Error> {
        let [rows, columns] = problem.lengths();
        if rows == 0 || columns < 2 {
            return Ok(0);
        }
        if let (Weights::Exact(exact), false) = (&problem.weights, engine == Engine::Reference)
            && let Ok(blow_up) = SuccinctTable::blow_up_of(&exact.gains)
            && 2 * problem.symbols() * blow_up as u128 <= i32::MAX as u128
        {
            // Combing takes about as long as so many rotations do, and close strings need about a dozen.
            let tries = (blow_up * blow_up).max(24);
            let found = self.by_bounds(engine, problem, budget, tries)?;
            return found.map_or_else(|| self.by_table(problem, exact, blow_up, budget), Ok);
        }
        Ok(self.by_bounds(engine, problem, budget, usize::MAX)?.unwrap_or(0))
    }

    fn by_table(
        &self,
        problem: &Problem<'_>,
        exact: &Exact,
        blow_up: usize,
        budget: &Budget,
    ) -> Result<usize, Error> {
        let (prices, [rows, columns]) = (Prices::new(blow_up), problem.lengths());
        // The table of B twice over and its two copies for reading, the letters, and the sums of their gaps.
        let reading = (problem.symbols() + u128::from(columns)) * (12 * blow_up as u128 + 12);
        let scratch = prices.scratch(rows as f64) * rayon::current_num_threads() as f64;
        let _held = budget.hold(TASK, reading + scratch as u128)?;
        let (a, b) = problem.grammars(budget)?;
        let (a, b) = (shallow(a, budget)?, shallow(b, budget)?);
        let [down, across] = [&a, &b].both(|slp| GrammarProfile::new(slp));
        let estimate = prices.estimates(&down, &across)[scale_holding(rows.max(columns))];
        let workspaces = &Pool::new(|| problem.settings.succinct_workspace());
        let builder = TableBuilder {
            a: &a,
            b: &b,
            maker: &Combing { gains: &exact.gains, workspaces },
            prices,
            whole_side: estimate.whole_side,
            budget,
            most_bytes: None,
        };
        let roots = Vec::from_iter(a.root().zip(b.root()));
        let order = builder.plan(&roots, |_| None, f64::INFINITY)?.ok_or(Error::Overflow)?;
        budget.phase("try rotations", order.price as u64);
        let (tables, _held) = builder.build(order, &|_, _| {})?;
        let twice = tables[0].merge_horizontal(&tables[0], &mut workspaces.take());

        let letters = Vec::from_iter(self.0.iter().map(|&symbol| problem.b.letter(symbol)));
        let all = SemiLocal::new(&twice, problem.a.plain(budget)?, &letters, &exact.costs);
        let (all, is_score) = (all.map_err(|_| Error::Overflow)?, problem.weights.is_score());
        let best = all.windows(columns as usize).enumerate().reduce(|best, next| {
            if if is_score { next.1 > best.1 } else { next.1 < best.1 } { next } else { best }
        });
        Ok(best.map_or(0, |(rotation, _)| rotation))
    }

    /// Gives up after so many `tries`. The reference engine rules nothing out.
    fn by_bounds(
        &self,
        engine: Engine,
        problem: &Problem<'_>,
        budget: &Budget,
        tries: usize,
    ) -> Result<Option<usize>, Error> {
        budget.phase("try rotations", 0);
        let weigh = |rotation| -> Result<Total, Error> {
            let (part, texts) = (
                &budget.part(engine, budget.room()),
                [problem.a.share(true), self.rotated(&problem.b, rotation)],
            );
            part.advance(0)?;
            budget.add("rotations tried", 1);
            let settings = Settings { may_approximate: false, ..problem.settings };
            let inner = Problem::new(texts, problem.weights.clone(), settings, part)?;
            Ok(super::run(engine, &inner, part, None)?.total)
        };
        let (slope, len) = (Slope::of(problem), self.0.len() / 2);
        let (mut best, held) = ((0, weigh(0)?), budget.open(TASK));
        let mut known = vec![Sector { ends: [0, len], weights: [best.1.to_f64(); 2] }];
        // The bits of floats that are not negative have their order.
        let mut open = BinaryHeap::from([Reverse((slope.least(&known[0]).to_bits(), 0))]);
        for _ in 1..tries {
            let could_win = |least: f64| {
                let is_wanted = problem.limit.is_none_or(|limit| least <= limit.to_f64());
                engine == Engine::Reference || is_wanted && least < best.1.to_f64()
            };
            let Some(Reverse((_, at))) =
                open.pop().filter(|next| could_win(f64::from_bits(next.0.0)))
            else {
                return Ok(Some(best.0));
            };
            let (Sector { ends, weights }, middle) = (known[at], slope.lowest_place(&known[at]));
            let total = weigh(middle)?;
            if total < best.1 {
                best = (middle, total);
            }
            held.add(8 * size_of::<Sector>() as u128)?;
            for (end, weight) in
                ends.into_iter().zip(weights).filter(|end| end.0.abs_diff(middle) > 1)
            {
                let sector = Sector { ends: [end, middle], weights: [weight, total.to_f64()] };
                open.push(Reverse((slope.least(&sector).to_bits(), known.len())));
                known.push(sector);
            }
        }
        Ok(None)
    }
}

/// Two solved rotations in either order, with unsolved ones between them.
#[derive(Clone, Copy)]
struct Sector {
    ends: [usize; 2],
    weights: [f64; 2],
}

/// How much the weight can change from one rotation to another.
///
/// To move k symbols from one end of B to the other, delete their partners and insert them anew. That
/// costs at most k insertions, k deletions and two openings.
struct Slope {
    per_symbol: f64,
    openings: f64,
}

impl Slope {
    fn of(problem: &Problem<'_>) -> Self {
        fn under<W: Weight>(problem: &Problem<'_>, costs: &Costs<W>) -> Slope {
            let deletes = problem.a.histogram().map(|(a, _)| costs.delete(a).to_f64());
            let inserts = problem.b.histogram().map(|(b, _)| costs.insert(b).to_f64());
            let per_symbol = deletes.fold(0.0, f64::max) + inserts.fold(0.0, f64::max);
            Slope { per_symbol, openings: 2.0 * costs.opening().to_f64() }
        }
        match &problem.weights {
            Weights::Exact(exact) => under(problem, &exact.costs),
            Weights::Float(costs) => under(problem, costs),
        }
    }

    /// No rotation in the sector weighs less, whatever has been rounded.
    fn least(&self, &Sector { ends, weights }: &Sector) -> f64 {
        let mean = weights[0].midpoint(weights[1]) * (1.0 - 2.0 * FLOAT_TOLERANCE);
        let least = mean - self.per_symbol * ends[0].abs_diff(ends[1]) as f64 / 2.0 - self.openings;
        if least > 0.0 { least } else { 0.0 }
    }

    /// The unsolved rotation that the two ends say the least about.
    fn lowest_place(&self, &Sector { ends: [first, last], weights }: &Sector) -> usize {
        let len = first.abs_diff(last);
        let steps = (len as f64 + (weights[0] - weights[1]) / self.per_symbol) / 2.0;
        let steps = (steps as usize).clamp(1, len - 1);
        if first < last { first + steps } else { first - steps }
    }
}
