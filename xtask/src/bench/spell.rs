//! Times, sizes and ratios as the page shows them.

use super::peer::PeerTime;
use super::sample::Sample;
use crate::table::significant;

pub(super) fn seconds(sample: Option<&Sample>) -> String {
    sample.map_or("over budget".into(), |sample| duration(sample.seconds))
}

pub(super) fn peak(sample: &Sample) -> String {
    sample.peak_bytes.map(|bytes| format!("{} MB", bytes.div_ceil(1_000_000))).unwrap_or_default()
}

pub(super) fn ratio(factor: f64) -> String {
    if factor < 1e5 { format!("{}×", significant(factor)) } else { format!("{factor:.0e}×") }
}

pub(super) fn ratio_to_peer(time: PeerTime, own: &Sample) -> String {
    let factor = ratio(time.seconds / own.seconds);
    if time.is_projected {
        format!("*{factor}, projected: {}*", duration(time.seconds))
    } else {
        factor
    }
}

pub(super) fn duration(seconds: f64) -> String {
    let units = [
        ("years", 31_557_600.0),
        ("days", 86_400.0),
        ("h", 3600.0),
        ("min", 60.0),
        ("s", 1.0),
        ("ms", 1e-3),
    ];
    let (unit, size) = units.into_iter().find(|unit| seconds >= unit.1).unwrap_or(("µs", 1e-6));
    if seconds / size < 1e4 {
        format!("{} {unit}", significant(seconds / size))
    } else {
        format!("{:.0e} {unit}", seconds / size)
    }
}
