//! Benchmarks on the user's files, in any format that the command reads.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::definitions::Pair;
use super::inputs::Source;
use super::peer::Peer;
use crate::output::progress;

/// A pair for each two files of `folder`.
pub(super) fn pairs(folder: &Path, unit: Option<&str>) -> Result<Vec<Pair>> {
    let entries =
        std::fs::read_dir(folder).with_context(|| format!("reading {}", folder.display()))?;
    let mut names: Vec<String> = Vec::new();
    for entry in entries {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        names.extend((entry.path().is_file() && !name.starts_with('.')).then_some(name));
    }
    let mut pairs = Vec::new();
    for names in paired(names) {
        let (name, files) = (names.join(" and "), names.map(|name| folder.join(name)));
        let input = Source::Files { files, unit: unit.map(String::from) };
        if let Err(error) = input.texts() {
            progress(format_args!("left out: {error}"));
            continue;
        }
        pairs.push(Pair {
            name,
            input,
            diff: unit == Some("line"),
            costs: None,
            gap_open: 0,
            local: false,
            float: false,
            answer: None,
            engines: None,
            peers: vec![Peer::Edlib, Peer::RapidFuzz, Peer::Wfa2],
            threads: true,
            align: true,
        });
    }
    ensure!(!pairs.is_empty(), "{} has no two files that can be compared", folder.display());
    Ok(pairs)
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

#[cfg(test)]
mod tests {
    #[test]
    fn files_pair_by_suffix_and_then_by_order() {
        let names = ["z.txt", "x-b.fa.gz", "m.txt", "x-a.fa.gz", "a.txt"].map(String::from);
        assert_eq!(super::paired(names.into()), [["x-a.fa.gz", "x-b.fa.gz"], ["a.txt", "m.txt"]]);
    }
}
