//! Benchmarks on the user's files. The command reads them, so every format that it knows will do.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::definitions::{Definitions, Pair};
use super::inputs::Source;
use super::peer::Peer;
use crate::command::output_of;
use crate::output::{in_workspace, progress};

pub(super) fn definitions(
    folder: &Path,
    unit: Option<&str>,
    scratch: &Path,
) -> Result<Definitions> {
    let entries =
        std::fs::read_dir(folder).with_context(|| format!("reading {}", folder.display()))?;
    let mut names: Vec<String> = Vec::new();
    for entry in entries {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        names.extend((entry.path().is_file() && !name.starts_with('.')).then_some(name));
    }
    let mut pairs = Vec::new();
    for (number, names) in paired(names).into_iter().enumerate() {
        let store = |side: usize| {
            store(&folder.join(&names[side]), unit, scratch.join(format!("{number}-{side}.slp")))
        };
        let name = names.join(" and ");
        let Ok(files) = store(0).and_then(|first| Ok([first, store(1)?])) else {
            progress(format_args!("left out, as they cannot be read: {name}"));
            continue;
        };
        pairs.push(Pair {
            name,
            input: Source::Stored { files },
            costs: None,
            float: false,
            answer: None,
            engines: None,
            peers: vec![Peer::Edlib, Peer::RapidFuzz, Peer::Wfa2],
            threads: true,
            align: true,
        });
    }
    ensure!(!pairs.is_empty(), "{} has no two files that can be compared", folder.display());
    Ok(Definitions { pairs, ..Definitions::default() })
}

fn paired(mut names: Vec<String>) -> Vec<[String; 2]> {
    names.sort_unstable();
    let partner = |name: &String| {
        let (stem, rest) = name.split_at(name.find('.').unwrap_or(name.len()));
        Some(format!("{}-b{rest}", stem.strip_suffix("-a")?)).filter(|other| names.contains(other))
    };
    let mut pairs: Vec<[String; 2]> =
        names.iter().filter_map(|name| Some([name.clone(), partner(name)?])).collect();
    names.retain(|name| !pairs.as_flattened().contains(name));
    let (others, odd) = names.as_chunks::<2>();
    odd.iter().for_each(|name| progress(format_args!("left out, as it has no partner: {name}")));
    pairs.extend_from_slice(others);
    pairs
}

/// Turns a file into a binary grammar, and says whether it was plain.
fn store(file: &Path, unit: Option<&str>, grammar: PathBuf) -> Result<(PathBuf, bool)> {
    let command = |name: &str| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["run", "--quiet", "--release", "--package", "block-ed-cli", "--manifest-path"]);
        cargo.arg(in_workspace("Cargo.toml")).args(["--", name]).arg(file);
        cargo.args(unit.into_iter().flat_map(|unit| ["--unit", unit]));
        cargo
    };
    let facts: serde_json::Value =
        serde_json::from_str(&output_of(command("info").arg("--json"))?)?;
    // Without a format, bytes would be stored with their archive still packed.
    let format = facts["format"].as_str().context("info names no format")?;
    output_of(command("compress").args(["--format", format, "--output"]).arg(&grammar))?;
    Ok((grammar, facts.get("scheme").is_some()))
}

#[cfg(test)]
mod tests {
    #[test]
    fn files_pair_by_suffix_and_then_by_order() {
        let names = ["z.txt", "x-b.fa.gz", "m.txt", "x-a.fa.gz", "a.txt"].map(String::from);
        assert_eq!(super::paired(names.into()), [["x-a.fa.gz", "x-b.fa.gz"], ["a.txt", "m.txt"]]);
    }
}
