//! All that a run has measured.

use super::parts::Part;
use super::race::Race;
use super::task::Sample;

#[derive(Default)]
pub(super) struct Results {
    pub(super) peer_versions: Option<String>,
    pub(super) pairs: Vec<Race>,
    pub(super) curves: Vec<Race>,
    pub(super) map: Vec<Race>,
    /// With the seconds of the peer, if there is one.
    pub(super) parts: Vec<(Part, Sample, Option<f64>)>,
    pub(super) four_russians: Option<String>,
}

/// Curves and cells of the map are named in two parts, with a colon between.
pub(super) fn name_part(race: &Race, part: usize) -> &str {
    race.pair.name.split(": ").nth(part).unwrap_or_default()
}

pub(super) fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|&name| seen.insert(name)).collect()
}
