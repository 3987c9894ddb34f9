//! The main sweep and a trial one on the same back end, behind a trait, so that the solver is compiled once.

use std::sync::Arc;

use super::backend::{Backend, Gain, Place, Stop};
use super::schedule::Schedule;
use super::sweep::{Ending, Meeting, Sweep};
use crate::script::Script;
use crate::terms::Error;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Band {
    /// Its floor is known to be reached, or is the least gain that matters.
    Main,
    /// Its floor is a guess, which may be too high.
    Trial,
}

/// How far a sweep has come.
#[derive(Clone, Copy)]
pub(crate) struct BandProgress {
    pub(crate) floor: Gain,
    /// A gain that some path has.
    pub(crate) known_gain: Option<Gain>,
    pub(crate) work: f64,
    /// The share of its cells that it has crossed.
    pub(crate) share: f64,
    /// About how many cells it has in all.
    pub(crate) cells: f64,
    /// The share of its losses that a path can be expected to have had so far.
    pub(crate) losses_passed: f64,
    pub(crate) meeting_row: Option<u64>,
}

/// What the solver needs of [`Sweep`] and [`Backend`], whose methods these stand for.
pub(crate) trait Sweeps {
    fn end(&self) -> [Place; 2];
    fn paces(&self) -> Vec<f32>;
    fn longest_table(&self) -> u64;
    fn reshape(&mut self, work: f64) -> Result<bool, Error>;

    /// Starts a band anew. The back end keeps its memo.
    fn start(&mut self, band: Band, floor: Gain) -> Result<(), Error>;
    fn drop_trial(&mut self);
    /// It is `None` before the band has started.
    fn progress(&self, band: Band) -> Option<BandProgress>;
    /// Gives the main band a guide.
    fn follow(&mut self, schedule: Arc<Schedule>);
    /// That of the main band.
    fn extrapolated_gain(&self, share: f64) -> Option<Gain>;
    fn resume(&mut self, band: Band, work: f64) -> Result<Option<Ending>, Error>;
    /// The path that a band has found. That band becomes the only one.
    fn trace(&mut self, band: Band, meeting: Meeting) -> Result<Script, Error>;
}

pub(crate) struct BothSweeps<T: Backend> {
    sweeps: [Option<Sweep<T>>; 2],
    backend: T,
}

impl<T: Backend> BothSweeps<T> {
    pub(crate) fn on(backend: T) -> Self {
        Self { sweeps: [None, None], backend }
    }
}

impl<T: Backend> Sweeps for BothSweeps<T> {
    fn end(&self) -> [Place; 2] {
        self.backend.end()
    }

    fn paces(&self) -> Vec<f32> {
        self.backend.paces()
    }

    fn longest_table(&self) -> u64 {
        self.backend.longest_table()
    }

    fn reshape(&mut self, work: f64) -> Result<bool, Error> {
        self.backend.reshape(work)
    }

    fn start(&mut self, band: Band, floor: Gain) -> Result<(), Error> {
        self.sweeps[band as usize] = Some(Sweep::new(&mut self.backend, floor)?);
        Ok(())
    }

    fn drop_trial(&mut self) {
        self.sweeps[Band::Trial as usize] = None;
    }

    fn progress(&self, band: Band) -> Option<BandProgress> {
        let sweep = self.sweeps[band as usize].as_ref()?;
        let (share, cells) = sweep.progress(&self.backend);
        Some(BandProgress {
            floor: sweep.floor(),
            known_gain: sweep.known_gain(),
            work: sweep.work(),
            share,
            cells,
            losses_passed: sweep.losses_passed(&self.backend),
            meeting_row: sweep.meeting_row(),
        })
    }

    fn follow(&mut self, schedule: Arc<Schedule>) {
        if let Some(main) = &mut self.sweeps[Band::Main as usize] {
            main.follow(schedule);
        }
    }

    fn extrapolated_gain(&self, share: f64) -> Option<Gain> {
        self.sweeps[Band::Main as usize].as_ref()?.extrapolated_gain(&self.backend, share)
    }

    fn resume(&mut self, band: Band, work: f64) -> Result<Option<Ending>, Error> {
        let sweep = self.sweeps[band as usize].as_mut().expect("the band has started");
        match sweep.resume(&mut self.backend, work) {
            Ok(ending) => Ok(ending),
            Err(Stop::Paused) => Ok(None),
            Err(Stop::Full) => {
                let share = self.progress(Band::Main).map_or(0.0, |main| main.share);
                let fronts = self.sweeps.iter_mut().flatten().flat_map(Sweep::fronts);
                self.backend.make_room(fronts.collect(), share).map(|()| None)
            }
            Err(Stop::Failed(error)) => Err(*error),
        }
    }

    fn trace(&mut self, band: Band, meeting: Meeting) -> Result<Script, Error> {
        self.sweeps = [self.sweeps[band as usize].take(), None];
        meeting.trace(&mut self.backend, self.sweeps.iter_mut().flatten().flat_map(Sweep::fronts))
    }
}
