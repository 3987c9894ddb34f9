//! The two files of `diff`, as a user names them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use block_ed_io::Unified;

use crate::failure::{Failure, Result};
use block_ed_io::Visible;

pub(super) struct Operands {
    pub(super) paths: [PathBuf; 2],
    /// What a sentence calls them.
    pub(super) names: [Vec<u8>; 2],
    /// What a diff's header calls them.
    pub(super) labels: [Vec<u8>; 2],
}

impl Operands {
    /// A folder stands for the file in it that has the other's name.
    pub(super) fn new(files: &[OsString], labels: &[OsString]) -> Result<Self> {
        let [a, b] = files else {
            return Err(Failure::invalid(format!("diff takes two files, not {}", files.len())));
        };
        let paths = [a, b].map(Path::new);
        if labels.len() > 2 {
            return Err(Failure::invalid("--label can be given at most twice"));
        } else if paths.iter().all(|path| path.is_dir()) {
            return Err(Failure::invalid("both are folders")
                .hint("compare two files, or let `git diff --no-index` go through the folders"));
        }
        let paths = [0, 1].map(|side| match paths[1 - side].file_name() {
            Some(name) if paths[side].is_dir() => paths[side].join(name),
            _ => paths[side].to_owned(),
        });
        let given = |side: usize| labels.get(side).map(|label| label.as_encoded_bytes());
        let path = |side: usize| paths[side].as_os_str().as_encoded_bytes();
        let names = [0, 1].map(|side| visible(given(side).unwrap_or(path(side))));
        let labels = [0, 1].map(|side| match given(side) {
            // In a label, a tab parts the name from a time or a revision.
            Some(label) => Vec::from_iter(label.split(|&b| b == b'\t').map(visible)).join(&b'\t'),
            None => Unified::label(path(side)),
        });
        Ok(Self { paths, names, labels })
    }
}

fn visible(name: &[u8]) -> Vec<u8> {
    Visible(name).to_string().into_bytes()
}
