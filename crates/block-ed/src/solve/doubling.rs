//! Band doubling (Ukkonen, 1985): trial bands, whose floors are guessed from above, for a pair that has no guide.
//!
//! A trial band ends early if its floor was too high, and the next has more slack. On repeats a narrow band is not
//! always cheaper than a wide one, so trial bands take turns with the main band, and the one that the evidence favours
//! gets most of the work. That makes a trace of `awk`, and two tandem arrays of 10⁹ letters, 1.4 times faster.

use crate::methods::band::{Band, BandProgress, Gain, GainBand, Place, Sweeps};

/// A band's pace is trusted after this share of its cells. A guess at the pace weighs as much as that share.
pub(super) const PACE_EVIDENCE: f64 = 0.03;

/// The first trial has this share of the difference of the lengths as its slack.
const FIRST_SLACK: f64 = 0.25;

/// The next has this many times the slack that the last seemed to need, and grows within these factors.
const MARGIN: f64 = 1.25;
const LEAST_GROWTH: f64 = 2.0;
const MOST_GROWTH: f64 = 8.0;

/// A trial that is aimed from the main band's first rows has this many times the slack that those suggest.
const AIM_MARGIN: f64 = 1.1;

/// The work of a trial for each unit of the main band's: while it seems on course, and otherwise.
const HOPEFUL_SHARE: f64 = 25.0;
const FUTILE_SHARE: f64 = 0.025;

/// The widest that a trial may be, as a share of the main band, if its slack is meant to be enough.
const WIDEST_ESTIMATED: f64 = 0.9;

/// The same if its slack is only a multiple of one that failed, and the most that it may then seem to need.
const WIDEST_DOUBLED: f64 = 0.3;
const HOPEFUL_DOUBLED: f64 = 1.0 / 16.0;

/// Tables grow with the band, so a trial that is under so many of them wide saves little.
const TABLES_WIDE: f64 = 24.0;

/// After aiming, the main band counts as fast while its further work is under this share of its work until then, plus
/// [`FAST_PER_SHARE`] times the share of the grid that it has crossed since.
const FAST_BASE: f64 = 0.1;
const FAST_PER_SHARE: f64 = 2.0;

pub(super) struct Doubling {
    end: [Place; 2],
    /// How far the floor of the current or next trial is below the most that a path could gain.
    slack: Gain,
    /// The slack that the grid seems to need.
    forecast: f64,
    /// Whether the slack is meant to be enough.
    is_estimated: bool,
    /// Whether the main band is yet to be asked for an estimate.
    may_aim: bool,
    /// The main band's progress when it gave one.
    aimed_at: Option<BandProgress>,
    pub(super) spent: f64,
}

impl Doubling {
    /// Starts little above the difference of the strings' lengths, or at `least_slack`.
    pub(super) fn new(end: [Place; 2], least_slack: Gain) -> Self {
        let forced = (end[0].ceiling - end[1].ceiling).abs();
        let slack = least_slack.max((FIRST_SLACK * forced as f64) as Gain);
        Self {
            end,
            slack,
            forecast: slack as f64,
            is_estimated: true,
            may_aim: true,
            aimed_at: None,
            spent: 0.0,
        }
    }

    /// Forgets the main band's pace, when that starts anew.
    pub(super) fn restart(&mut self) {
        self.aimed_at = None;
    }

    pub(super) fn floor(&self) -> Gain {
        self.end[0].ceiling.min(self.end[1].ceiling) - self.slack
    }

    /// Once the main band has come far enough, takes the rest of the grid to be like what it has seen, unless a trial
    /// is on course already. That makes tandem arrays of 10⁹ letters 1.4 times faster.
    pub(super) fn aim(&mut self, sweeps: &mut dyn Sweeps, main: BandProgress) {
        if self.may_aim
            && self.share(sweeps, main) < 1.0
            && let Some(gain) = sweeps.extrapolated_gain(PACE_EVIDENCE)
        {
            let slack = (AIM_MARGIN * GainBand::new(self.end, gain).slack as f64) as Gain;
            if slack > self.slack {
                sweeps.drop_trial();
                (self.slack, self.forecast, self.is_estimated) = (slack, slack as f64, true);
            }
            (self.may_aim, self.aimed_at) = (false, Some(main));
        }
    }

    /// Whether the main band has been so fast since its estimate that it should go on alone. Its first rows may have
    /// taught a memo all, and a trial has new edges to learn. That makes tandem arrays of 10¹² letters 1.6 times faster.
    pub(super) fn is_outpaced(&self, main: BandProgress) -> bool {
        self.aimed_at.is_some_and(|then| {
            main.work - then.work
                < then.work * (FAST_BASE + FAST_PER_SHARE * (main.share - then.share))
        })
    }

    /// The work that trials may do for each unit of the main band's.
    pub(super) fn share(&self, sweeps: &dyn Sweeps, main: BandProgress) -> f64 {
        let end = self.end;
        let main_width = GainBand::new(end, main.floor).width().min(end[1].ceiling) as f64;
        let of_main = |slack: f64| {
            ((end[0].ceiling - end[1].ceiling).abs() as f64 + 2.0 * slack) / main_width
        };
        let passed = sweeps.progress(Band::Trial).map_or(0.0, |trial| trial.losses_passed);
        let needed = self.forecast.min(self.slack as f64 / passed);
        let (widest, hopeful) = match self.is_estimated {
            true => (WIDEST_ESTIMATED, WIDEST_ESTIMATED),
            false => (WIDEST_DOUBLED, HOPEFUL_DOUBLED),
        };
        let is_too_narrow = GainBand::new(end, self.floor()).columns(end)
            < TABLES_WIDE * sweeps.longest_table() as f64;
        match of_main(self.slack as f64) <= widest {
            false => 0.0,
            true if is_too_narrow || of_main(needed) > hopeful => FUTILE_SHARE,
            true => HOPEFUL_SHARE,
        }
    }

    /// Sets the next slack, after a trial whose floor proved too high.
    pub(super) fn widen(&mut self, trial: BandProgress) {
        let growth = MARGIN / trial.losses_passed;
        (self.forecast, self.is_estimated) =
            (self.slack as f64 / trial.losses_passed, growth <= MOST_GROWTH);
        self.slack = (self.slack as f64 * growth.clamp(LEAST_GROWTH, MOST_GROWTH)) as Gain;
    }
}
