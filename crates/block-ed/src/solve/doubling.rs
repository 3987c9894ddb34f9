//! Floors that are guessed from above, so that a bad guide, or none, costs only a small factor.
//!
//! A *probe* is a sweep with such a floor. It ends early if the guess was too high, and the next has
//! more slack. On repeats a narrow band is not always cheaper than a wide one, so probes take turns
//! with the main sweep, and the one that the evidence favours gets most of the work.

use super::prices::*;
use crate::methods::band::{Gain, GainBand, Place, Sweep, Terrain};

/// What the next probe's slack rests on.
#[derive(Clone, Copy, PartialEq)]
enum Footing {
    /// It is a share of a guide's.
    Guide,
    /// It is a few times that of one that failed.
    Doubling,
    /// It is meant to be enough.
    Estimate,
}

pub(super) struct Ladder<T: Terrain> {
    pub(super) probe: Option<Sweep<T>>,
    /// The slack of that probe, or of the next.
    slack: Gain,
    /// The slack that the grid seems to need.
    forecast: f64,
    footing: Footing,
    /// Whether the main sweep is yet to be asked for an estimate.
    may_aim: bool,
    /// Its share of the grid and its work when it gave one.
    aimed_at: Option<(f64, f64)>,
    pub(super) spent: f64,
}

impl<T: Terrain> Ladder<T> {
    /// A ladder that starts little above the difference of the strings' lengths, or at `least_slack`.
    pub(super) fn blind(end: [Place; 2], least_slack: Gain) -> Self {
        let forced = (end[0].ceiling - end[1].ceiling).abs();
        let slack = least_slack.max((FIRST_PROBES[0] * forced as f64) as Gain);
        let (forecast, footing) = (slack as f64, Footing::Estimate);
        Self { probe: None, slack, forecast, footing, may_aim: true, aimed_at: None, spent: 0.0 }
    }

    /// Drops the probe, and what it knew of the main sweep's pace.
    pub(super) fn restart(&mut self) {
        (self.probe, self.aimed_at) = (None, None);
    }

    /// Starts again, to doubt a guide with this gain.
    pub(super) fn doubt(&mut self, end: [Place; 2], gain: Gain) {
        self.slack = (FIRST_PROBES[1] * GainBand::new(end, gain).slack as f64) as Gain + 1;
        self.restart();
        self.forecast = f64::INFINITY;
        (self.footing, self.may_aim) = (Footing::Guide, false);
    }

    /// Once the main sweep has come far enough, takes the rest of the grid to be like what it has seen,
    /// unless a probe is on course already.
    pub(super) fn aim(&mut self, terrain: &T, main: &Sweep<T>) {
        if self.may_aim
            && self.share(terrain, main.floor()) < 1.0
            && let Some(gain) = main.extrapolated_gain(terrain, PACE_EVIDENCE)
        {
            let slack = (ESTIMATE_MARGIN * GainBand::new(terrain.end(), gain).slack as f64) as Gain;
            if slack > self.slack {
                (self.probe, self.slack, self.forecast) = (None, slack, slack as f64);
                self.footing = Footing::Estimate;
            }
            self.may_aim = false;
            self.aimed_at = Some((main.share_done(terrain), main.work()));
        }
    }

    /// Whether the main sweep has been so fast since it gave its estimate that it should go on alone. Its
    /// first rows may have taught a memo all, and a probe has new edges to learn.
    pub(super) fn is_outpaced(&self, terrain: &T, main: &Sweep<T>) -> bool {
        self.aimed_at.is_some_and(|(share, work)| {
            main.work() - work < work * (LEARNED.0 + LEARNED.1 * (main.share_done(terrain) - share))
        })
    }

    pub(super) fn floor(&self, end: [Place; 2]) -> Gain {
        end[0].ceiling.min(end[1].ceiling) - self.slack
    }

    /// The work that probes may do for each unit of a main sweep with this floor.
    pub(super) fn share(&self, terrain: &T, floor: Gain) -> f64 {
        let end = terrain.end();
        let (forced, main) =
            ((end[0].ceiling - end[1].ceiling).abs(), GainBand::new(end, floor).width());
        let of_main = |slack: f64| (forced as f64 + 2.0 * slack) / main.min(end[1].ceiling) as f64;
        let passed = self.probe.as_ref().map_or(0.0, |probe| probe.losses_passed(terrain));
        let needed = self.forecast.min(self.slack as f64 / passed);
        let seen =
            self.probe.as_ref().filter(|_| passed > PACE_EVIDENCE).and_then(|probe| probe.lead());
        // A guide that has been beaten so far is likely to be as bad further on.
        let needed = seen.map_or(needed, |(gain, lead)| {
            needed.min(GainBand::new(end, gain).slack as f64 - lead as f64 / passed)
        });
        let [widest, hopeful] = match self.footing {
            Footing::Guide => GUIDED_PROBES,
            Footing::Doubling => DOUBLING_PROBES,
            Footing::Estimate => ESTIMATED_PROBES,
        };
        let is_allowed = of_main(self.slack as f64) <= widest;
        let columns = GainBand::new(end, self.floor(end)).columns(end);
        let is_too_narrow = self.footing != Footing::Guide
            && columns < TABLES_WIDE * terrain.longest_table() as f64;
        let is_futile = is_too_narrow || of_main(needed) > hopeful;
        if is_allowed { PROBE_SHARES[usize::from(is_futile)] } else { 0.0 }
    }

    /// Ends a probe whose floor was too high.
    pub(super) fn climb(&mut self, terrain: &T) {
        let passed = self.probe.take().map_or(1.0, |probe| probe.losses_passed(terrain));
        self.forecast = self.slack as f64 / passed;
        let (footing, growth) = match PROBE_MARGIN / passed {
            _ if self.footing == Footing::Guide => (Footing::Guide, GUIDED_GROWTH),
            growth if growth > PROBE_GROWTH[1] => (Footing::Doubling, PROBE_GROWTH[1]),
            growth => (Footing::Estimate, growth.max(PROBE_GROWTH[0])),
        };
        (self.footing, self.slack) = (footing, (self.slack as f64 * growth) as Gain);
    }
}
