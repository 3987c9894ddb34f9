//! How dense the edits are, by a glimpse of the first rows, before a first guide is chosen.

use dist_tables::Letter;

use super::prices::*;
use crate::engines::direct::Ground;
use crate::engines::guide::{Route, glimpse, rival_beam};
use crate::engines::sweep::{CHUNK, Gain};
use crate::kernel::Step;
use crate::terms::Error;

/// What the strings would lose if they were all like their first rows, if those have edits all along.
pub(super) fn sampled_loss<S: Step>(
    ground: &Ground<'_, S>,
    strings @ [a, b]: [&[Letter]; 2],
) -> Result<Option<f64>, Error> {
    let rows = (a.len().min(b.len()) / SAMPLE_SHARE).min(SAMPLE[1]);
    if rows < SAMPLE[0] || S::IS_AFFINE {
        return Ok(None);
    }
    let stations = glimpse(ground, strings.map(|letters| &letters[..rows]))?;
    // The corners are left out, since the strings may start with a gap, and the sample ends with one.
    let inner = &stations[1..stations.len() - 1];
    let losses = inner.windows(2).map(|pair| (pair[1].loss() - pair[0].loss()) as f64);
    let mean = losses.clone().sum::<f64>() / losses.len() as f64;
    let is_even = losses.into_iter().all(|loss| loss > EVEN * mean.max(0.0));
    Ok(is_even.then_some(mean * a.len() as f64 / CHUNK as f64))
}

/// A beam's path, if edits are so dense that a sketch would cost more, and if it keeps the sample's pace.
pub(super) fn beam_if_noisy<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
) -> Result<Option<Route>, Error> {
    let Some(loss) = sampled_loss(ground, strings)? else { return Ok(None) };
    let ceilings: f64 = (0..2).map(|axis| ground.ceilings[axis].sum(strings[axis]) as f64).sum();
    if !NOISY.contains(&(loss / ceilings)) {
        return Ok(None);
    }
    Ok(rival_beam(ground, strings, ((ceilings - SAMPLE_MARGIN * loss) / 2.0) as Gain)?.0)
}
