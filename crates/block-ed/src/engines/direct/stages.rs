//! The stages of `direct` for exact costs: ever tighter bounds, and then the exact pass.
//!
//! Each bound is bought only at a small share of what the exact pass would cost without it.

use super::ceiling::Ceilings;
use super::history::STEPS_PER_ROW;
use super::meeting::{self, meeting_row};
use super::pass::{Beam, StripePass};
use super::route::Route;
use super::seeds::{CHUNK, Seeds};
use super::staged::{PER_SYMBOL, Stage, Staged};
use super::strings::Strings;
use crate::budget::{Budget, Held};
use crate::engines::Solution;
use crate::kernel::{Kernels, Speed, Step};
use crate::problem::{Exact, Problem};
use crate::terms::Error;

const FIRST_REACH: usize = 64;

/// A wider beam runs only if the exact pass would cost this many times more.
const BEAM_SHARE: f64 = 8.0;

/// Rough nanoseconds for each row of a search for seeds.
const SEED_PRICE: f64 = 6.0;

enum Move {
    Beam,
    Seeds { seeds: Seeds, verify: bool },
    Exact,
}

pub(super) struct Stages<'a, 'j, S> {
    problem: &'a Problem<'j>,
    budget: &'a Budget,
    exact: &'a Exact,
    state: Option<State<'a>>,
    steps: std::marker::PhantomData<S>,
}

struct State<'a> {
    strings: Strings<'a>,
    /// The gain of the ends that were stripped.
    stripped: u64,
    /// The least gain that matters.
    least: u64,
    ceilings: Ceilings,
    speed: Speed,
    /// The best path so far, and the reach of the next beam.
    beam: Option<Beam>,
    reach: usize,
    beam_width: f64,
    /// The floor for which seeds were last searched, and whether the kernel verified them.
    seeded: Option<(u64, bool)>,
    _held: Held,
}

impl<'a, 'j, S: Step> Stages<'a, 'j, S> {
    pub(super) fn new(
        problem: &'a Problem<'j>,
        budget: &'a Budget,
        exact: &'a Exact,
    ) -> Result<Self, Error> {
        problem.check_totals(exact.gains.largest())?;
        problem.afford_plain(Self::bytes_per_symbol(problem), budget)?;
        Ok(Self { problem, budget, exact, state: None, steps: std::marker::PhantomData })
    }

    /// The next move, its price, and the least that is likely to come after it.
    fn plan(&self, state: &State<'_>) -> (Move, f64, f64) {
        let (gains, floor) = (&self.exact.gains, state.floor());
        let (rows, columns) = (state.strings.a.len() as f64, state.strings.b.len() as f64);
        let pass = |width: f64| {
            state.speed.price(rows, (width + 1.5 * state.speed.least_rows).min(columns))
        };
        let in_columns = |gain: u64| gain as f64 / gains.largest() as f64;
        let (by_rows, by_columns) = state.ceilings.sides(0, 0);
        let slack = in_columns(by_rows.min(by_columns).saturating_sub(floor));
        let seeded_slack = in_columns(state.ceilings.at(0, 0).saturating_sub(floor));
        let exact = pass(
            (slack + (rows - columns).abs())
                .min(2.0 * seeded_slack + if state.seeded.is_some() { 0.0 } else { f64::INFINITY }),
        );

        let beam = pass(state.beam_width);
        let (searching, verifying) = (SEED_PRICE * rows, SEED_PRICE * rows + pass(CHUNK as f64));
        if state.beam.is_none() && 2.5 * beam < exact {
            return (Move::Beam, beam, exact.min(verifying + pass(0.0)));
        }
        let loss = (by_rows + by_columns).saturating_sub(2 * floor);
        // A better floor narrows the band, which lets seeds be shorter and stronger.
        let is_stale = |(before, verified): (u64, bool)| {
            !verified || 2 * loss < (by_rows + by_columns).saturating_sub(2 * before)
        };
        if 4.0 * searching < exact
            && state.seeded.is_none_or(is_stale)
            && let Some(seeds) = Seeds::new(self.problem, gains, &state.strings, loss)
            && seeds.potential() * rows > 0.6 * loss as f64
            && self.has_room(seeds.bytes() * rayon::current_num_threads())
        {
            // Seeds alone miss the edits that share one, so they fall short by about this share.
            let shortfall = (0.25 + loss as f64 / rows / seeds.potential() / 2.0).min(1.0);
            let verify =
                (verifying - searching) < pass(2.0 * shortfall * in_columns(loss / 2)) - pass(0.0);
            if verify || state.seeded.is_none() {
                return (
                    Move::Seeds { seeds, verify },
                    if verify { verifying } else { searching },
                    pass(0.0),
                );
            }
        }
        if BEAM_SHARE * beam < exact && slack > 4.0 * state.reach as f64 {
            (Move::Beam, beam, exact)
        } else {
            (Move::Exact, exact, 0.0)
        }
    }

    fn bytes_per_symbol(problem: &Problem<'_>) -> u64 {
        // Only the rows have checkpoints, and a script takes about a byte for each run.
        let history = (STEPS_PER_ROW * size_of::<S>()) as u128 * u128::from(problem.a.len());
        let path =
            if problem.wants_path { history.div_ceil(problem.symbols()) as u64 + 1 } else { 0 };
        size_of::<S>() as u64 + 1 + path
    }

    fn has_room(&self, bytes: usize) -> bool {
        bytes as u64 <= self.budget.room()
    }

    /// The best route, if it gains at least the floor.
    fn exact_pass(&self, state: &State<'_>) -> Result<Option<Route<S>>, Error> {
        let (strings, ceilings, floor) = (&state.strings, &state.ceilings, state.floor());
        let (problem, budget, gains) = (self.problem, self.budget, &self.exact.gains);
        budget.phase("fill", strings.a.len() as u64);
        let (by_rows, by_columns) = ceilings.sides(0, 0);
        let ceiling = by_rows.min(by_columns);
        // Passes that meet have no use for seeds, and need the strings backwards too.
        let may_meet = 2 * ceilings.at(0, 0) >= ceiling + floor
            && self.has_room(8 * (strings.a.len() + strings.b.len()));
        if let Some(row) = state
            .beam
            .as_ref()
            .filter(|beam| may_meet && beam.gain == floor)
            .and_then(|beam| meeting_row(beam, ceiling))
        {
            budget.count("meeting row", row as u64);
            let _held = budget
                .hold("the strings backwards", 8 * (strings.a.len() + strings.b.len()) as u128)?;
            return meeting::best_route(strings, ceilings, row, floor, (problem, budget, gains));
        }
        let mut pass = StripePass::<S>::new(strings, ceilings, problem, budget, gains);
        let (arrived, gain) = (pass.descend(strings.a.len(), floor)?, pass.front.last);
        Ok(arrived.then(|| Route { top: pass.into_leg(strings.b.len(), gain), bottom: None }))
    }
}

impl State<'_> {
    fn floor(&self) -> u64 {
        self.beam.as_ref().map_or(0, |beam| beam.gain).max(self.least)
    }
}

impl<S: Step> Staged for Stages<'_, '_, S> {
    fn next_stage(&self) -> Stage {
        let Some((next, price, rest)) = self.state.as_ref().map(|state| self.plan(state)) else {
            // No band is narrower than the difference of the lengths.
            let (rows, columns) = (self.problem.a.len() as f64, self.problem.b.len() as f64);
            let band = Kernels::of(self.problem, &self.exact.gains)
                .speed()
                .price(rows.min(columns), (rows - columns).abs());
            return Stage { stake: band.max(PER_SYMBOL * (rows + columns)), is_last: false };
        };
        Stage {
            stake: price + rest.min(4.0 * BEAM_SHARE * price),
            is_last: matches!(next, Move::Exact),
        }
    }

    fn advance(&mut self) -> Result<Option<Solution>, Error> {
        let (problem, budget, exact, gains) =
            (self.problem, self.budget, self.exact, &self.exact.gains);
        let Some(mut state) = self.state.take() else {
            let (a, b, _held) = problem.plain(Self::bytes_per_symbol(problem), budget)?;
            let (strings, stripped) = Strings::stripped(a, b, gains, problem.best_gains(gains));
            if strings.a.is_empty() || strings.b.is_empty() || gains.largest() == 0 {
                let script =
                    || Route::<S>::of_gaps(&strings).script(problem, budget, exact, &strings);
                return Solution::traced(problem, budget, exact.total(stripped.into()), script)
                    .map(Some);
            }
            let (ceilings, speed) = (Ceilings::new(&strings), Kernels::of(problem, gains).speed());
            let least = (problem.least_gain() as u64).saturating_sub(stripped);
            self.state = Some(State {
                strings,
                stripped,
                least,
                ceilings,
                speed,
                beam: None,
                reach: FIRST_REACH,
                beam_width: 4.0 * FIRST_REACH as f64,
                seeded: None,
                _held,
            });
            return Ok(None);
        };
        let (rows, stripped) = (state.strings.a.len() as u64, state.stripped);
        let total = |gain: u64| exact.total((stripped + gain).into());
        let below_floor = state.floor().saturating_sub(1);
        match self.plan(&state).0 {
            Move::Exact => {
                let Some(route) = self.exact_pass(&state)? else {
                    return Ok(Some(total(below_floor).into()));
                };
                let script = || route.script(problem, budget, exact, &state.strings);
                return Solution::traced(problem, budget, total(route.gain()), script).map(Some);
            }
            Move::Beam => {
                budget.phase("bound", rows);
                let pass =
                    StripePass::<S>::new(&state.strings, &state.ceilings, problem, budget, gains);
                let beam = pass.beam(state.reach, gains.largest())?;
                (state.reach, state.beam_width) = (8 * state.reach, 8.0 * beam.width);
                budget.at_most(total(beam.gain));
                state.beam = state.beam.filter(|known| known.gain > beam.gain).or(Some(beam));
            }
            Move::Seeds { seeds, verify } => {
                budget.phase("seeds", rows);
                let _held = budget.hold(
                    "the index of seeds",
                    (seeds.bytes() * rayon::current_num_threads()) as u128,
                )?;
                state.ceilings.set_losses(
                    CHUNK,
                    &seeds.losses::<S>(problem, budget, gains, &state.strings, verify)?,
                );
                state.seeded = Some((state.floor(), verify));
                budget.at_least(total(state.ceilings.at(0, 0).max(below_floor)));
            }
        }
        self.state = Some(state);
        Ok(None)
    }
}
