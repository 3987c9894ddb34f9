//! Chooses an engine.

use crate::job::{Job, Total};
use crate::{Engine, Error};

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    job.meter.chose(Engine::Direct, "it needs no tables".into());
    Engine::Direct.run(job)
}
