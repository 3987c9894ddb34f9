//! Chooses, among equally cheap scripts, the one that reads best.
//!
//! Runs are tidied a window at a time. A script that is far longer than its grammar is tidied as it is
//! read, and any other at once.

use slp_core::Slp;

use super::edit::{Edit, Trail};
use super::slider::{Lean, Tidier};
use super::store::{Script, Stretches};
use super::tape::{INDEX_BYTES, Tape, Tapes};
use crate::budget::Budget;
use crate::problem::{Problem, Text, Weights, shallow};
use crate::terms::{Both, Error};

const TASK: &str = "tidying the edit script";

/// The runs in a window: at least, in a script that is tidied as it is read, and at most.
const WINDOWS: [usize; 3] = [1 << 10, 1 << 15, 1 << 20];

/// This share of a window is tidied again with the next.
const OVERLAP: usize = 4;

/// What it takes to tidy a script later.
pub(super) struct Deferred {
    grammars: [Slp; 2],
    may_index: bool,
    weights: Weights,
    lean: Lean,
}

/// The tidy runs of a script.
#[derive(Clone)]
pub(super) struct Tidy<'a> {
    raw: Stretches<'a>,
    sides: Tapes<'a>,
    lean: Lean,
    tidier: Tidier,
    window: usize,
    runs: Vec<(Edit, u64)>,
    /// How many of those have been taken, and how many are final.
    taken: usize,
    ready: usize,
    at: [u64; 2],
}

/// The script made tidy, or else what it takes to do that as it is read.
pub(super) fn tidy(
    script: Script,
    problem: &Problem<'_>,
    budget: &Budget,
    lean: Lean,
) -> Result<(Script, Option<Deferred>), Error> {
    let (texts, runs) = ([&problem.a, &problem.b], script.runs());
    let is_long = runs > (2 * script.bytes()).max(WINDOWS[1]) as u64;
    let by_rules = |text: &Text<'_>| {
        text.len() > 0 && text.has_grammar() && (is_long || text.plain_if_ready().is_none())
    };
    let grammar = |side: usize| {
        let slp = by_rules(texts[side])
            .then(|| texts[side].grammar(problem.settings.schemes[side], budget));
        slp.map(|slp| shallow(slp?, budget)).transpose()
    };
    let grammars = [grammar(0)?, grammar(1)?];
    let rules: usize = grammars.iter().flatten().map(|slp| slp.rule_count()).sum();
    let may_index = budget.afford(TASK, 2 * INDEX_BYTES * rules as u128).is_ok();
    if let ([Some(a), Some(b)], true) = (&grammars, is_long) {
        let (grammars, weights) = ([a, b].both(|slp| Slp::clone(slp)), problem.weights.clone());
        return Ok((script, Some(Deferred { grammars, may_index, weights, lean })));
    }
    let tape = |side: usize| match &grammars[side] {
        Some(slp) => Ok(Tape::rules(Slp::clone(slp), may_index)),
        None => texts[side].plain(budget).map(Tape::Letters),
    };
    let window = usize::try_from(u128::from(budget.room()) / 4 / Tidier::BYTES_PER_RUN)
        .unwrap_or(usize::MAX)
        .clamp(WINDOWS[0], WINDOWS[2]);
    let _window = budget.hold(
        TASK,
        Tidier::BYTES_PER_RUN * runs.min(window as u64).saturating_sub(WINDOWS[0] as u64) as u128,
    )?;
    let mut tidy = Tidy::new(&script, Tapes([tape(0)?, tape(1)?], &problem.weights), lean, window);
    let (mut tidied, held) = (Script::default(), budget.open(TASK));
    while tidy.refill() {
        let mut trail = Trail::default();
        tidy.runs[..tidy.ready].iter().rev().for_each(|&(edit, count)| trail.push(edit, count));
        let piece = tidied.store(&mut trail);
        tidied.append(piece);
        held.set((script.bytes() + 2 * tidied.bytes()) as u128)?;
        budget.advance(0)?;
    }
    tidied.origin = script.origin;
    Ok((tidied, None))
}

impl Deferred {
    pub(super) fn tidy<'a>(&'a self, script: &'a Script) -> Tidy<'a> {
        let tapes = self.grammars.clone().both(|slp| Tape::rules(slp, self.may_index));
        Tidy::new(script, Tapes(tapes, &self.weights), self.lean, WINDOWS[1])
    }
}

impl<'a> Tidy<'a> {
    fn new(script: &'a Script, sides: Tapes<'a>, lean: Lean, window: usize) -> Self {
        Self {
            raw: script.stretches(),
            sides,
            lean,
            tidier: Tidier::default(),
            window,
            runs: Vec::new(),
            taken: 0,
            ready: 0,
            at: script.origin,
        }
    }

    /// Moves past the runs that were final, and says whether there are more.
    fn refill(&mut self) -> bool {
        for (edit, count) in self.runs.drain(..self.ready) {
            self.at = [0, 1].both(|side| self.at[side] + edit.span(count)[side]);
        }
        let wanted = self.runs.len() + self.window - self.window / OVERLAP;
        self.runs.extend(self.raw.by_ref().take(self.window - self.window / OVERLAP));
        let kept = if self.runs.len() < wanted { 0 } else { self.window / OVERLAP };
        self.tidier.tidy(&mut self.sides, self.lean, &mut self.runs, self.at);
        // One run is always given out, or gaps that keep joining would hold up the first for ever.
        (self.taken, self.ready) =
            (0, self.runs.len().saturating_sub(kept).max(self.runs.len().min(1)));
        self.ready > 0
    }
}

impl Iterator for Tidy<'_> {
    type Item = (Edit, u64);

    #[inline]
    fn next(&mut self) -> Option<(Edit, u64)> {
        (self.taken < self.ready || self.refill()).then(|| {
            self.taken += 1;
            self.runs[self.taken - 1]
        })
    }
}
