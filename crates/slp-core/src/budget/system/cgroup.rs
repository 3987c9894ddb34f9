//! The memory that the process's control groups still allow.
//!
//! A cgroup is a folder, and the limit of each folder above it binds too. `/proc/self/cgroup` names
//! it within its hierarchy, and `/proc/self/mountinfo` says where which part of that is mounted.

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

/// Version 1 writes "no limit" as 2^63, less a page.
const UNLIMITED: u64 = 1 << 62;

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

/// The least that any cgroup of the process can still take, in the file system at `root`.
pub(super) fn headroom(root: &Path) -> Option<u64> {
    let memberships = text(&root.join("proc/self/cgroup"));
    let mounts = text(&root.join("proc/self/mountinfo"));
    let in_mount = |mount: Mount| {
        let own = mount.folder_of(mount.version.own_cgroup(&memberships)?)?;
        let top = root.join(mount.point.strip_prefix("/").ok()?);
        let each = |folder: &Path| mount.version.headroom(&top.join(folder), folder == own);
        own.ancestors().filter_map(each).min()
    };
    // A hybrid system mounts both versions. Only one of them has the files for memory.
    mounts.lines().filter_map(Mount::parse).filter_map(in_mount).min()
}

struct Mount {
    version: Version,
    /// The cgroup that is mounted.
    top: PathBuf,
    point: PathBuf,
}

impl Mount {
    /// A line is `id parent device top point options… - type source options`.
    fn parse(line: &str) -> Option<Self> {
        let (place, kind) = line.split_once(" - ")?;
        let version = match kind.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options, ..] if lists_memory(options) => Version::One,
            _ => return None,
        };
        let mut paths = place.split(' ').skip(3).map(unescape);
        Some(Self { version, top: paths.next()?, point: paths.next()? })
    }

    /// The folder of `cgroup` below the mount point, or of its nearest ancestor that can be found.
    ///
    /// Both paths start at the root of the cgroup namespace, and leave it by `..`.
    fn folder_of<'a>(&self, cgroup: &'a Path) -> Option<&'a Path> {
        let ups = |path: &Path| path.components().filter(|&c| c == Component::ParentDir).count();
        match cgroup.strip_prefix(&self.top) {
            Ok(folder) => (ups(folder) == 0).then_some(folder),
            // The mount is from above the namespace, which hides the names on the way down.
            Err(_) => {
                (self.top.ends_with("..") && ups(&self.top) > ups(cgroup)).then_some("".as_ref())
            }
        }
    }
}

impl Version {
    /// A line is `hierarchy:controllers:path`, and version 2 lists no controllers.
    fn own_cgroup(self, memberships: &str) -> Option<&Path> {
        memberships.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            let fits = match self {
                Self::One => lists_memory(controllers),
                Self::Two => controllers.is_empty(),
            };
            fits.then_some(path.as_ref())
        })
    }

    /// What one cgroup can still take, if it has a limit.
    fn headroom(self, folder: &Path, is_own: bool) -> Option<u64> {
        let read = |name| number(&folder.join(name));
        let stat = text(&folder.join("memory.stat"));
        let (limits, usage, cache) = match self {
            Self::One if !is_own && read("memory.use_hierarchy") == Some(0) => return None,
            Self::One => (
                // The second covers the ancestors that the mount does not show.
                [read("memory.limit_in_bytes"), field(&stat, "hierarchical_memory_limit")],
                read("memory.usage_in_bytes"),
                ["total_active_file", "total_inactive_file"],
            ),
            Self::Two => (
                // Past the second, the process is slowed to a crawl.
                [read("memory.max"), read("memory.high")],
                read("memory.current"),
                ["active_file", "inactive_file"],
            ),
        };
        let limit = limits.into_iter().flatten().min().filter(|&limit| limit < UNLIMITED)?;
        // The kernel drops cached files to make room. These figures leave out tmpfs, which stays.
        let cache = cache.into_iter().filter_map(|label| field(&stat, label));
        Some(limit.saturating_sub(cache.fold(usage.unwrap_or(0), u64::saturating_sub)))
    }
}

fn lists_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// `mountinfo` writes these four characters in octal. The backslash must come last.
fn unescape(path: &str) -> PathBuf {
    let escapes = [("\\040", " "), ("\\011", "\t"), ("\\012", "\n"), ("\\134", "\\")];
    escapes.iter().fold(path.to_owned(), |path, (code, plain)| path.replace(code, plain)).into()
}

/// The text of a file, or none at all.
pub(super) fn text(file: &Path) -> String {
    // These files claim no size, so without room they would be read a few bytes at a time. `take`
    // keeps `read_to_end` from asking for that size, which takes two more system calls.
    let mut bytes = Vec::with_capacity(1 << 13);
    match File::open(file).and_then(|file| file.take(u64::MAX).read_to_end(&mut bytes)) {
        Ok(_) => String::from_utf8_lossy(&bytes).into_owned(),
        Err(_) => String::new(),
    }
}

/// The number that a file holds. `max` is none.
pub(super) fn number(file: &Path) -> Option<u64> {
    text(file).trim().parse().ok()
}

/// The number after `label`, on the line that starts with it. `unlimited` is none.
pub(super) fn field(text: &str, label: &str) -> Option<u64> {
    let mut rests = text.lines().filter_map(|line| line.strip_prefix(label));
    rests.find(|rest| rest.starts_with([' ', '\t']))?.split_whitespace().next()?.parse().ok()
}
