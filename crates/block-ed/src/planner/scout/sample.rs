//! How dense the edits are, by a glimpse of the first rows, before a first guide is chosen.

use dist_tables::Letter;

use crate::engines::direct::Ground;
use crate::engines::guide::glimpse;
use crate::engines::sweep::CHUNK;
use crate::kernel::Step;
use crate::planner::prices::*;
use crate::terms::Error;

#[derive(Clone, Copy)]
pub(super) enum Sample {
    Untaken,
    /// The first rows have edits all along. The strings would have this loss if they were all like them.
    Even {
        loss: f64,
    },
    /// There is none, its edits come in bursts, or a beam has shown the other rows to be unlike it.
    Useless,
}

impl Sample {
    /// What is known before one is taken from strings of these lengths.
    pub(super) fn new<S: Step>(lengths: [usize; 2]) -> Self {
        if Self::rows(lengths) < SAMPLE[0] || S::IS_AFFINE { Self::Useless } else { Self::Untaken }
    }

    pub(super) fn rows([rows, columns]: [usize; 2]) -> usize {
        (rows.min(columns) / SAMPLE_SHARE).min(SAMPLE[1])
    }

    pub(super) fn take<S: Step>(
        ground: &Ground<'_, S>,
        strings: [&[Letter]; 2],
    ) -> Result<Self, Error> {
        let rows = Self::rows(strings.map(<[Letter]>::len));
        let stations = glimpse(ground, strings.map(|letters| &letters[..rows]))?;
        // The corners are left out, since the strings may start with a gap, and the sample ends with one.
        let inner = &stations[1..stations.len() - 1];
        let losses = inner.windows(2).map(|pair| (pair[1].loss() - pair[0].loss()) as f64);
        let mean = losses.clone().sum::<f64>() / losses.len() as f64;
        Ok(match losses.into_iter().all(|loss| loss > EVEN * mean.max(0.0)) {
            true => Self::Even { loss: mean * strings[0].len() as f64 / CHUNK.get() as f64 },
            false => Self::Useless,
        })
    }
}
