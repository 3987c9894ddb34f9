//! The two files of `diff`, as a user names them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use block_ed_io::Unified;

use block_ed_io::Visible;

/// The time by which `patch` knows a file that is not there.
const EPOCH: &[u8] = b"\t1970-01-01 00:00:00.000000000 +0000";
const NO_FILE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

pub(super) struct Operands {
    pub(super) paths: [PathBuf; 2],
    /// What a sentence calls them.
    pub(super) names: [Vec<u8>; 2],
    /// What a diff's header calls them.
    pub(super) labels: [Vec<u8>; 2],
}

impl Operands {
    /// A folder stands for the file in it that has the other's name.
    pub(super) fn new(paths: [&Path; 2], labels: &[OsString], allows_absent: bool) -> Self {
        let paths = [0, 1].map(|side| match paths[1 - side].file_name() {
            Some(name) if paths[side].is_dir() => paths[side].join(name),
            _ => paths[side].to_owned(),
        });
        let is_absent = |path: &PathBuf| {
            allows_absent && path != Path::new("-") && matches!(path.try_exists(), Ok(false))
        };
        let absent = (0..2).find(|&side| is_absent(&paths[side]) && !is_absent(&paths[1 - side]));
        Self::of(paths, labels, absent)
    }

    /// The side that is `absent` is read as an empty file.
    pub(super) fn of(mut paths: [PathBuf; 2], labels: &[OsString], absent: Option<usize>) -> Self {
        let given = |side: usize| labels.get(side).map(|label| label.as_encoded_bytes());
        let path = |side: usize| paths[side].as_os_str().as_encoded_bytes();
        let names = [0, 1].map(|side| visible(given(side).unwrap_or(path(side))));
        let labels = [0, 1].map(|side| match given(side) {
            // In a label, a tab parts the name from a time or a revision.
            Some(label) => Vec::from_iter(label.split(|&b| b == b'\t').map(visible)).join(&b'\t'),
            None if absent == Some(side) => [&Unified::gnu_label(path(side)), EPOCH].concat(),
            None => Unified::gnu_label(path(side)),
        });
        absent.into_iter().for_each(|side| paths[side] = NO_FILE.into());
        Self { paths, names, labels }
    }
}

pub(super) fn visible(name: &[u8]) -> Vec<u8> {
    Visible(name).to_string().into_bytes()
}
