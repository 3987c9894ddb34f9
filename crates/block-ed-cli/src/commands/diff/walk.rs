//! Walks two folders in step, in the order of the bytes of their names.

use std::cmp::Ordering;
use std::fs::FileType;
use std::io;
use std::path::{Path, PathBuf};

use globset::GlobSet;
use walkdir::WalkDir;

use crate::failure::Failure;

/// What the folders have under one name.
pub(super) enum Found {
    /// Two regular files, or one and the side that lacks it.
    Files([PathBuf; 2], Option<usize>),
    /// What GNU diff says of anything else, and whether that is a difference.
    Remark(Vec<u8>, bool),
    Failed(Failure),
}

struct Entry {
    /// Its path below the root.
    name: PathBuf,
    kind: Result<FileType, walkdir::Error>,
}

struct Tree<'a> {
    root: &'a Path,
    entries: walkdir::IntoIter,
    /// The entry that is next in turn.
    current: Option<Entry>,
}

impl Tree<'_> {
    /// Moves to the next entry that is not excluded. It goes into the current one only if it `descends`.
    fn advance(&mut self, mut descends: bool, excluded: &GlobSet) {
        loop {
            let is_folder = |entry: &Entry| entry.kind.as_ref().is_ok_and(FileType::is_dir);
            if !descends && self.current.as_ref().is_some_and(is_folder) {
                self.entries.skip_current_dir();
            }
            self.current = self.entries.next().map(|entry| {
                let path = entry
                    .as_ref()
                    .map_or_else(|error| error.path().unwrap_or(self.root), |entry| entry.path());
                Entry {
                    name: path.strip_prefix(self.root).unwrap_or(path).into(),
                    kind: entry.map(|entry| entry.file_type()),
                }
            });
            let name = self.current.as_ref().and_then(|entry| entry.name.file_name());
            if excluded.is_empty() || !name.is_some_and(|name| excluded.is_match(name)) {
                return;
            }
            descends = false;
        }
    }
}

pub(super) struct Walk<'a> {
    trees: [Tree<'a>; 2],
    excluded: GlobSet,
    is_recursive: bool,
    /// Whether what one side lacks counts as empty.
    allows_absent: bool,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        roots: [&'a Path; 2],
        excluded: GlobSet,
        is_recursive: bool,
        allows_absent: bool,
    ) -> Self {
        let trees = roots.map(|root| {
            let by_path = |one: &walkdir::DirEntry, other: &walkdir::DirEntry| {
                one.path().as_os_str().cmp(other.path().as_os_str())
            };
            let mut tree = Tree {
                root,
                entries: WalkDir::new(root)
                    .min_depth(1)
                    .follow_links(true)
                    .sort_by(by_path)
                    .into_iter(),
                current: None,
            };
            if root.exists() {
                tree.advance(true, &excluded);
            }
            tree
        });
        Self { trees, excluded, is_recursive, allows_absent }
    }

    /// What is to be said of the entries of the sides that have `name`, and whether to go into them.
    fn judge(
        &self,
        name: &Path,
        kinds: [Option<&Result<FileType, walkdir::Error>>; 2],
    ) -> (Option<Found>, bool) {
        let paths = self.trees.each_ref().map(|tree| tree.root.join(name));
        let shown = |path: &Path| super::operands::visible(path.as_os_str().as_encoded_bytes());
        let remark = |parts: &[&[u8]], differs| {
            (Some(Found::Remark([&parts.concat()[..], b"\n"].concat(), differs)), false)
        };
        let absent = kinds.iter().position(Option::is_none);
        let fault = kinds
            .iter()
            .zip(&paths)
            .find_map(|(kind, path)| Some(((*kind)?.as_ref().err()?, path)));
        let is_dangling = |error: &walkdir::Error| {
            error.io_error().is_some_and(|error| error.kind() == io::ErrorKind::NotFound)
        };
        let is_special = kinds
            .iter()
            .flatten()
            .flat_map(|kind| kind.iter())
            .any(|kind| !kind.is_dir() && !kind.is_file());
        let is_lone =
            is_special || !self.allows_absent && fault.is_none_or(|fault| is_dangling(fault.0));
        if let Some(side) = absent.filter(|_| is_lone) {
            let root = self.trees[1 - side].root;
            let folder = name
                .parent()
                .filter(|folder| *folder != Path::new(""))
                .map_or(root.into(), |folder| root.join(folder));
            return remark(
                &[
                    b"Only in ",
                    &shown(&folder),
                    b": ",
                    &shown(name.file_name().unwrap_or_default().as_ref()),
                ],
                true,
            );
        } else if let Some((error, path)) = fault {
            let cause =
                error.io_error().map_or("its links form a loop".into(), ToString::to_string);
            return (Some(Found::Failed(Failure::invalid(cause).at(path.display()))), false);
        }
        let kinds = kinds.map(|kind| kind.and_then(|kind| kind.as_ref().ok()));
        let [a, b] = [kinds[0].or(kinds[1]), kinds[1].or(kinds[0])].map(|kind| match kind {
            Some(kind) if kind.is_dir() => "directory",
            Some(kind) if kind.is_file() => "regular file",
            _ => "special file",
        });
        match [a, b] {
            ["regular file", "regular file"] => (Some(Found::Files(paths, absent)), false),
            ["directory", "directory"] if self.is_recursive => (None, true),
            ["directory", "directory"] => remark(
                &[b"Common subdirectories: ", &shown(&paths[0]), b" and ", &shown(&paths[1])],
                false,
            ),
            _ => remark(
                &[
                    b"File ",
                    &shown(&paths[0]),
                    b" is a ",
                    a.as_bytes(),
                    b" while file ",
                    &shown(&paths[1]),
                    b" is a ",
                    b.as_bytes(),
                ],
                true,
            ),
        }
    }
}

impl Iterator for Walk<'_> {
    type Item = Found;

    fn next(&mut self) -> Option<Found> {
        loop {
            let [a, b] = self.trees.each_ref().map(|tree| tree.current.as_ref());
            let order = a
                .zip(b)
                .map_or(if a.is_some() { Ordering::Less } else { Ordering::Greater }, |(a, b)| {
                    a.name.cmp(&b.name)
                });
            let entries = [a.filter(|_| order.is_le()), b.filter(|_| order.is_ge())];
            let name = entries[0].or(entries[1])?.name.clone();
            let (found, descends) =
                self.judge(&name, entries.map(|entry| entry.map(|entry| &entry.kind)));
            let moves = entries.map(|entry| entry.is_some());
            for (tree, moves) in self.trees.iter_mut().zip(moves) {
                if moves {
                    tree.advance(descends, &self.excluded);
                }
                // What a folder that cannot be read holds is not known to be missing.
                while matches!(found, Some(Found::Failed(_)))
                    && tree.current.as_ref().is_some_and(|entry| entry.name.starts_with(&name))
                {
                    tree.advance(false, &self.excluded);
                }
            }
            if found.is_some() {
                return found;
            }
        }
    }
}
