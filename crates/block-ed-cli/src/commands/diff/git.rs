//! What git gives an external diff, and the header that makes our output one of git's patches.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use block_ed_io::Unified;
use sha1::{Digest, Sha1};
use sha2::Sha256;

use super::operands::Operands;
use crate::failure::{Failure, Result};

/// What git gives for the object id and the mode of a file that is not there.
const ABSENT: &str = ".";
const NO_FILE: &str = "/dev/null";
const SUBMODULE: &str = "160000";

/// The hex digits of an object id in SHA-1 and in SHA-256.
const ID_DIGITS: [usize; 2] = [40, 64];

/// The hex digits of an id on the `index` line. Git's least, 7, is ambiguous in a large repository.
const SHORT_ID_DIGITS: usize = 12;

/// One side of a change.
#[derive(Clone, Copy)]
struct Version<'a> {
    /// Its path in the repository.
    name: &'a OsStr,
    /// The file that holds it. For a link that has the target, and for a submodule the commit.
    file: &'a Path,
    /// All zeros for a file of the working tree.
    id: &'a str,
    mode: &'a str,
}

/// The change of one path.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    versions: [Version<'a>; 2],
    /// Git's own lines about a rename or a copy, with the `index` line if it has one.
    git_lines: Option<&'a OsStr>,
}

impl<'a> Change<'a> {
    /// Reads PATH OLD-FILE OLD-ID OLD-MODE NEW-FILE NEW-ID NEW-MODE, and after those NEW-PATH and git's lines.
    pub(super) fn parse(arguments: &'a [OsString]) -> Option<Self> {
        let [name, a, id_a, mode_a, b, id_b, mode_b, moved @ ..] = arguments else { return None };
        let version =
            |name: &'a OsString, file: &'a OsString, id: &'a OsString, mode: &'a OsString| {
                let (id, mode) = (id.to_str()?, mode.to_str()?);
                let is_id =
                    ID_DIGITS.contains(&id.len()) && id.bytes().all(|b| b.is_ascii_hexdigit());
                let is_mode = mode.len() == 6 && mode.bytes().all(|byte| byte.is_ascii_digit());
                let version = Version { name, file: Path::new(file), id, mode };
                (is_id && is_mode || [id, mode] == [ABSENT; 2]).then_some(version)
            };
        let mut versions = [
            version(name, a, id_a, mode_a)?,
            version(moved.first().unwrap_or(name), b, id_b, mode_b)?,
        ];
        // With --no-index, git names the side that is not there /dev/null.
        for side in [0, 1] {
            if versions[side].name == NO_FILE {
                versions[side].name = versions[1 - side].name;
            }
        }
        let git_lines = moved.get(1).map(OsString::as_os_str);
        (moved.len() <= 2).then_some(Self { versions, git_lines })
    }

    /// A change between a file, a link and a submodule is two patches: a deletion and a creation.
    pub(super) fn patches(self) -> Vec<Self> {
        let [old, new] = self.versions;
        if old.is_absent() || new.is_absent() || old.mode[..2] == new.mode[..2] {
            return vec![self];
        }
        let patch = |versions| Self { versions, git_lines: None };
        vec![patch([old, old.removed()]), patch([new.removed(), new])]
    }

    pub(super) fn operands(&self) -> Operands {
        let names = [0, 1].map(|side| match self.versions[side].is_absent() {
            true => NO_FILE.into(),
            false => self.prefixed(side),
        });
        Operands {
            paths: self.paths(),
            labels: names.each_ref().map(|name| Unified::label(name)),
            names: names.map(|name| quoted(&name)),
        }
    }

    /// The files to read. Git's `-` is a file of that name.
    fn paths(&self) -> [PathBuf; 2] {
        self.versions.map(|version| match version.file == Path::new("-") {
            true => Path::new(".").join(version.file),
            false => version.file.to_owned(),
        })
    }

    fn prefixed(&self, side: usize) -> Vec<u8> {
        let name = self.versions[side].name.as_encoded_bytes();
        [[b"a/", b"b/"][side], name.strip_prefix(b"/").unwrap_or(name)].concat()
    }

    /// What goes above the changes of lines, if those `differ`. If not, it stands alone or is empty.
    pub(super) fn header(&self, differ: bool) -> Result<Vec<u8>> {
        let [old, new] = self.versions.map(|version| version.mode);
        let mut lines = match [old, new] {
            [ABSENT, _] => format!("new file mode {new}\n"),
            [_, ABSENT] => format!("deleted file mode {old}\n"),
            _ if old != new => format!("old mode {old}\nnew mode {new}\n"),
            _ => String::new(),
        }
        .into_bytes();
        let git_lines = self.git_lines.map_or(&[][..], OsStr::as_encoded_bytes);
        if !differ && lines.is_empty() && (git_lines.is_empty() || git_lines.starts_with(b"index "))
        {
            return Ok(Vec::new());
        }
        lines.extend(if self.git_lines.is_some() {
            git_lines.to_vec()
        } else {
            self.index_line()?
        });
        let [a, b] = [0, 1].map(|side| quoted(&self.prefixed(side)));
        Ok([b"diff --git ", &a[..], b" ", &b, b"\n", &lines].concat())
    }

    /// `git apply --3way` finds the old version by it, and `patch` that an empty file is deleted.
    fn index_line(&self) -> Result<Vec<u8>> {
        let ([old, new], paths) = (self.versions, self.paths());
        let [a, b] = [0, 1].map(|side| {
            let id = self.versions[side].short_id(&paths[side]);
            id.map_err(|error| {
                Failure::invalid(format!("cannot read: {error}")).at(paths[side].display())
            })
        });
        Ok(match (a?, b?) {
            (a, b) if a == b => String::new(),
            (a, b) if old.mode == new.mode => format!("index {a}..{b} {}\n", old.mode),
            (a, b) => format!("index {a}..{b}\n"),
        }
        .into_bytes())
    }
}

impl Version<'_> {
    fn is_absent(&self) -> bool {
        self.mode == ABSENT
    }

    fn removed(self) -> Self {
        Self { file: Path::new(NO_FILE), id: ABSENT, mode: ABSENT, ..self }
    }

    fn short_id(&self, file: &Path) -> io::Result<String> {
        let id = match self.id {
            ABSENT => "0".repeat(SHORT_ID_DIGITS),
            id if id.bytes().any(|digit| digit != b'0') => id.to_owned(),
            _ if self.mode == SUBMODULE => {
                fs::read_to_string(file)?.trim_start_matches("Subproject commit ").to_owned()
            }
            id if id.len() == ID_DIGITS[0] => blob_id::<Sha1>(file)?,
            _ => blob_id::<Sha256>(file)?,
        };
        Ok(id.chars().take(SHORT_ID_DIGITS).collect())
    }
}

/// A name as git writes it within a line.
fn quoted(name: &[u8]) -> Vec<u8> {
    let mut label = Unified::label(name);
    label.pop_if(|last| *last == b'\t');
    label
}

/// The id that git gives a file's content.
fn blob_id<D: Digest>(path: &Path) -> io::Result<String> {
    let file = File::open(path)?;
    let mut digest = D::new_with_prefix(format!("blob {}\0", file.metadata()?.len()));
    let mut reader = BufReader::with_capacity(1 << 16, file);
    while let chunk @ [_, ..] = reader.fill_buf()? {
        digest.update(chunk);
        let len = chunk.len();
        reader.consume(len);
    }
    Ok(digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}

/// Puts `--` before the arguments that git appended to `block-ed diff`, since a path may look like an option.
pub(crate) fn with_end_of_options(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let own = match &arguments[..] {
        [_, command, own @ ..] if command == "diff" => own,
        _ => return arguments,
    };
    let is_change = |&count: &usize| {
        own.len().checked_sub(count).is_some_and(|first| Change::parse(&own[first..]).is_some())
    };
    let is_unmerged =
        || is_caller() && own.last().is_some_and(|last| fs::symlink_metadata(last).is_ok());
    if let Some(count) = (7..=9).find(is_change).or_else(|| is_unmerged().then_some(1))
        && !own[..own.len() - count].iter().any(|argument| argument == "--")
    {
        arguments.insert(arguments.len() - count, "--".into());
    }
    arguments
}

/// Whether git started this process. It then gives an unmerged path as the only argument.
pub(super) fn is_caller() -> bool {
    std::env::var_os("GIT_DIFF_PATH_COUNTER").is_some()
}
