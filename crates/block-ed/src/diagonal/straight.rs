//! The walk where every pair gains the same, so that the main diagonal is as good as any path.

use super::Walk;
use super::slide::Slider;
use crate::Error;
use crate::align::{Edit, Trail};
use crate::job::{Exact, Job};

pub(super) struct Straight<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) gain: u128,
}

impl Walk for Straight<'_> {
    fn check_memory(&self) -> Result<(), Error> {
        Ok(())
    }

    fn step(&mut self, _: &mut dyn Slider) -> Result<Option<u128>, Error> {
        Ok(Some(self.gain))
    }

    fn trace(&self, _: &Exact, _: u128, slider: &mut dyn Slider) -> Result<Trail, Error> {
        let (rows, columns) = (self.job.a.len(), self.job.b.len());
        let pairs = if self.gain > 0 { rows.min(columns) } else { 0 };
        let (mut trail, mut at, mut slides) = (Trail::default(), 0, 0_u64);
        while at < pairs {
            let common = slider.common(at, at);
            let unequal = u64::from(at + common < pairs);
            trail.push(Edit::Match, common);
            trail.push(Edit::Replace, unequal);
            (at, slides) = (at + common + unequal, slides + 1);
            if slides.is_multiple_of(1 << 12) {
                self.job.meter.reserve("the edit script", trail.bytes() as u128)?;
                self.job.meter.advance(0)?;
            }
        }
        trail.push_gaps([rows - pairs, columns - pairs]);
        trail.reverse();
        Ok(trail)
    }

    fn ceiling(&self) -> Option<u128> {
        Some(self.gain)
    }

    fn work(&self) -> f64 {
        0.0
    }

    fn work_left(&self) -> f64 {
        0.0
    }
}
