//! All that a run has measured.

use super::commands::JobResult;
use super::parts::Part;
use super::peer::CallResult;
use super::race::Race;
use super::sample::Sample;

#[derive(Default)]
pub(super) struct Results {
    pub(super) peer_versions: Option<String>,
    pub(super) pairs: Vec<Race>,
    pub(super) curves: Vec<Race>,
    pub(super) map: Vec<Race>,
    pub(super) commands: Vec<JobResult>,
    pub(super) calls: Vec<CallResult>,
    pub(super) parts: Vec<PartResult>,
    pub(super) four_russians: Option<String>,
    pub(super) scaling: Option<String>,
}

pub(super) struct PartResult {
    pub(super) part: Part,
    pub(super) own: Sample,
    /// Its name and its seconds.
    pub(super) peer: Option<(&'static str, f64)>,
}

/// Curves and cells of the map are named in two parts, with a colon between.
pub(super) fn name_part(race: &Race, part: usize) -> &str {
    race.pair.name.split(": ").nth(part).unwrap_or_default()
}

pub(super) fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|&name| seen.insert(name)).collect()
}
