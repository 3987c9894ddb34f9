//! Which other aligners there are, and the settings that each is tried with.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Peer {
    Edlib,
    RapidFuzz,
    Wfa2,
    Parasail,
    Biopython,
}

impl Peer {
    pub(super) const ALL: [Self; 5] =
        [Self::Edlib, Self::RapidFuzz, Self::Wfa2, Self::Parasail, Self::Biopython];

    pub(super) fn name(self) -> &'static str {
        ["edlib", "RapidFuzz", "WFA2", "parasail", "Biopython"][self as usize]
    }

    /// Its exact settings, by their names in `peers.py`. The likeliest to win comes first.
    pub(super) fn settings(self) -> &'static [(&'static str, Growth)] {
        match self {
            Self::Edlib => &[("plain", Growth::Band), ("swapped", Growth::Band)],
            Self::RapidFuzz => &[("banded", Growth::Band), ("plain", Growth::Grid)],
            Self::Wfa2 => &[("biwfa", Growth::Fronts), ("high", Growth::Fronts)],
            Self::Parasail => &[("banded", Growth::Band), ("scan", Growth::Grid)],
            Self::Biopython => &[("plain", Growth::Grid)],
        }
    }
}

/// What the time of a setting is proportional to.
#[derive(Clone, Copy)]
pub(super) enum Growth {
    Grid,
    Band,
    Fronts,
}

impl Growth {
    pub(super) fn work(self, [rows, columns]: [f64; 2], distance: f64) -> f64 {
        match self {
            Self::Grid => rows * columns,
            Self::Band => rows.max(columns) * (distance + 64.0),
            Self::Fronts => distance * distance + rows + columns,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct PeerTime {
    pub(super) seconds: f64,
    /// Whether it was scaled up from the starts of the strings, and not measured.
    pub(super) is_projected: bool,
}

/// A call of the Python package, beside a peer's.
#[derive(serde::Deserialize)]
pub(super) struct CallResult {
    pub(super) job: String,
    pub(super) size: String,
    pub(super) peer: String,
    pub(super) seconds: f64,
    pub(super) peer_seconds: f64,
}
