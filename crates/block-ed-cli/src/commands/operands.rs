//! The files of `diff`, as a user names them or as git does.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use block_ed_io::Unified;

use crate::failure::{Failure, Result};

/// What git gives for the mode of a file that is not there.
const ABSENT: &str = ".";

pub(super) struct Operands {
    pub(super) paths: [PathBuf; 2],
    /// What a sentence calls them, and what a diff's header does.
    pub(super) names: [Vec<u8>; 2],
    pub(super) labels: [Vec<u8>; 2],
    /// Git's own header, and whether that tells of a change even where the lines are equal.
    git: Option<(Vec<u8>, bool)>,
}

impl Operands {
    /// `None` for the one argument that git gives for an unmerged path.
    pub(super) fn new(files: &[OsString], labels: &[OsString]) -> Result<Option<Self>> {
        match files {
            _ if labels.len() > 2 => Err(Failure::invalid("--label can be given at most twice")),
            [a, b] => Self::named([a, b].map(Path::new), labels).map(Some),
            [_] if std::env::var_os("GIT_DIFF_PATH_COUNTER").is_some() => Ok(None),
            [path, a, hash_a, mode_a, b, _, mode_b, moved @ ..]
                if matches!(moved.len(), 0 | 2) && is_hash(hash_a) =>
            {
                Ok(Some(Self::from_git(
                    [path, moved.first().unwrap_or(path)],
                    [a, b],
                    [mode_a, mode_b],
                    moved.get(1),
                )))
            }
            _ => Err(Failure::invalid(format!("diff takes two files, not {}", files.len()))),
        }
    }

    /// A folder stands for the file in it that has the other's name.
    fn named(paths: [&Path; 2], labels: &[OsString]) -> Result<Self> {
        if paths.iter().all(|path| path.is_dir()) {
            return Err(Failure::invalid("both are folders")
                .hint("compare two files, or let `git diff --no-index` go through the folders"));
        }
        let paths = [0, 1].map(|side| match paths[1 - side].file_name() {
            Some(name) if paths[side].is_dir() => paths[side].join(name),
            _ => paths[side].to_owned(),
        });
        let names = [0, 1].map(|side| {
            labels
                .get(side)
                .map_or(paths[side].as_os_str(), OsString::as_os_str)
                .as_encoded_bytes()
                .to_vec()
        });
        let labels = [0, 1].map(|side| {
            if side < labels.len() { names[side].clone() } else { Unified::label(&names[side]) }
        });
        Ok(Self { paths, names, labels, git: None })
    }

    fn from_git(
        own: [&OsString; 2],
        files: [&OsString; 2],
        modes: [&OsString; 2],
        move_lines: Option<&OsString>,
    ) -> Self {
        let prefixed =
            [0, 1].map(|side| [[b"a/", b"b/"][side], own[side].as_encoded_bytes()].concat());
        let names = [0, 1].map(|side| {
            if modes[side] == ABSENT { b"/dev/null".to_vec() } else { prefixed[side].clone() }
        });
        let [a, b] = prefixed.map(|name| {
            Unified::label(&name).into_iter().filter(|&byte| byte != b'\t').collect::<Vec<u8>>()
        });
        let mut changes = match modes.map(|mode| mode.to_string_lossy()) {
            [old, new] if old == ABSENT => format!("new file mode {new}\n"),
            [old, new] if new == ABSENT => format!("deleted file mode {old}\n"),
            [old, new] if old != new => format!("old mode {old}\nnew mode {new}\n"),
            _ => String::new(),
        }
        .into_bytes();
        changes.extend(move_lines.map_or(&[][..], |lines| lines.as_encoded_bytes()));
        let header = [b"diff --git ", &a[..], b" ", &b, b"\n", &changes].concat();
        let labels = names.each_ref().map(|name| Unified::label(name));
        Self {
            paths: files.map(PathBuf::from),
            names,
            labels,
            git: Some((header, !changes.is_empty())),
        }
    }

    pub(super) fn is_from_git(&self) -> bool {
        self.git.is_some()
    }

    /// What goes above the changes of lines, if they `differ`, or stands alone.
    pub(super) fn git_header(&self, differ: bool) -> &[u8] {
        self.git.as_ref().filter(|git| differ || git.1).map_or(&[], |git| &git.0)
    }
}

fn is_hash(text: &OsString) -> bool {
    text == ABSENT || text.len() >= 40 && text.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit)
}
