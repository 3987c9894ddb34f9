//! A release archive for this machine's platform.

use std::collections::BTreeSet;
use std::env::consts::EXE_SUFFIX;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use flate2::{Compression, write::GzEncoder};
use serde_json::Value;

use crate::command::{PACKAGE, cargo, output_of, release_build};
use crate::output::{Output, in_workspace, progress};

/// Each shell, and the name under which it looks for its script.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "block-ed.bash"),
    ("elvish", "block-ed.elv"),
    ("fish", "block-ed.fish"),
    ("powershell", "_block-ed.ps1"),
    ("zsh", "_block-ed"),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Pack this build of the command [default: make a release build].
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let folder = options.output.create()?;
    let binary = options.binary.clone().map_or_else(release_build, Ok)?;
    let binary = binary.canonicalize().with_context(|| format!("finding {}", binary.display()))?;
    let host = host()?;

    let stage = tempfile::tempdir_in(&folder)?;
    let staged = |name: &str| stage.path().join(name);
    copy(&binary, &staged(&format!("block-ed{EXE_SUFFIX}")))?;
    output_of(Command::new(&binary).args(["man", "--dir"]).arg(staged("man/man1")))?;
    fs::create_dir(staged("completions"))?;
    for (shell, name) in COMPLETIONS {
        let script = output_of(Command::new(&binary).args(["completions", shell]))?;
        fs::write(staged("completions").join(name), script)?;
    }
    for name in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
        copy(&in_workspace(name), &staged(name))?;
    }
    fs::write(staged("LICENSE-THIRD-PARTY"), third_party_licences(&host)?)?;

    let name = format!("block-ed-{}-{host}", env!("CARGO_PKG_VERSION"));
    // The archive gets its name only once it is whole.
    let (draft, path) =
        (folder.join(format!("{name}.part")), folder.join(format!("{name}.tar.gz")));
    let mut archive = tar::Builder::new(GzEncoder::new(File::create(&draft)?, Compression::best()));
    archive.mode(tar::HeaderMode::Deterministic);
    archive.append_dir_all(&name, &stage)?;
    archive.append_dir_all(format!("{name}/docs"), in_workspace("docs"))?;
    archive
        .append_dir_all(format!("{name}/samples"), in_workspace("crates/block-ed-cli/samples"))?;
    archive.into_inner()?.finish()?.sync_all()?;
    fs::rename(draft, &path)?;
    progress(format_args!("wrote {}", path.display()));
    Ok(())
}

fn copy(from: &Path, to: &Path) -> Result<u64> {
    fs::copy(from, to).with_context(|| format!("copying {}", from.display()))
}

fn host() -> Result<String> {
    let about = cargo("-vV")?;
    let host = about.lines().find_map(|line| line.strip_prefix("host: "));
    Ok(host.context("cargo -vV names no host")?.to_owned())
}

/// The notices of the crates that are linked into the binary.
fn third_party_licences(host: &str) -> Result<String> {
    let tree = cargo(&format!("tree --locked -p {PACKAGE} -e normal,no-proc-macro --prefix none"))?;
    let linked = BTreeSet::from_iter(tree.lines().map(|line| line.trim_end_matches(" (*)")));
    let metadata =
        cargo(&format!("metadata --locked --format-version 1 --filter-platform {host}"))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let mut notices = String::from("The block-ed binary contains the following crates.\n");
    for package in metadata["packages"].as_array().context("Cargo listed no packages")? {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        // The tree puts a path after each of our own crates, so they do not match.
        let title = format!("{} v{}", field("name"), field("version"));
        if linked.contains(title.as_str()) {
            notices += &format!("\n==== {title}: {} ====\n", field("license"));
            let folder = Path::new(field("manifest_path")).with_file_name("");
            for file in licence_files(&folder)? {
                let (name, text) = (file.strip_prefix(&folder)?.display(), fs::read(&file)?);
                notices += &format!("\n---- {name} ----\n\n{}", String::from_utf8_lossy(&text));
            }
        }
    }
    Ok(notices)
}

/// Subfolders count, because a crate keeps the C library that it bundles in one.
fn licence_files(folder: &Path) -> Result<BTreeSet<PathBuf>> {
    let mut files = BTreeSet::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        if entry.file_type()?.is_dir() {
            files.extend(licence_files(&entry.path())?);
        } else if ["LICEN", "UNLICEN", "COPYING", "COPYRIGHT", "NOTICE"]
            .iter()
            .any(|s| name.starts_with(s))
        {
            files.insert(entry.path());
        }
    }
    Ok(files)
}
