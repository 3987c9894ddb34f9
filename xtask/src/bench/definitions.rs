//! The benchmarks as data. `benchmarks.toml` explains the fields.

use std::path::Path;

use anyhow::{Context, Result};
use block_ed::{Comparer, CostModel, Matrix};
use serde::{Deserialize, Serialize};

use super::commands::Job;
use super::inputs::Source;
use super::parts::Part;
use super::peer::Peer;
use crate::four_russians::Sizes;
use crate::scaling::Orders;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Definitions {
    pub(super) pairs: Vec<Pair>,
    pub(super) curves: Vec<Pair>,
    pub(super) map: Vec<Pair>,
    pub(super) commands: Vec<Job>,
    pub(super) parts: Vec<Part>,
    pub(super) four_russians: Option<Sizes>,
    pub(super) scaling: Option<Orders>,
}

impl Definitions {
    pub(super) fn read(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else {
            return Ok(toml::from_str(include_str!("../../benchmarks.toml"))?);
        };
        let read = || Ok::<Self, anyhow::Error>(toml::from_str(&std::fs::read_to_string(path)?)?);
        read().with_context(|| format!("reading {}", path.display()))
    }
}

/// Two strings, and what to run on them.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pair {
    pub(super) name: String,
    pub(super) input: Source,
    pub(super) costs: Option<String>,
    #[serde(default)]
    pub(super) gap_open: u32,
    #[serde(default)]
    pub(super) local: bool,
    #[serde(default)]
    pub(super) float: bool,
    pub(super) answer: Option<String>,
    pub(super) engines: Option<Vec<String>>,
    #[serde(default)]
    pub(super) peers: Vec<Peer>,
    #[serde(default)]
    pub(super) diff: bool,
    #[serde(default)]
    pub(super) threads: bool,
    #[serde(default)]
    pub(super) align: bool,
}

impl Pair {
    pub(super) fn comparer(&self) -> Result<Comparer> {
        Ok(Comparer::new().costs(self.model()?).float(self.float).local(self.local))
    }

    pub(super) fn model(&self) -> Result<CostModel> {
        let model = match self.costs.as_deref() {
            None => CostModel::levenshtein(),
            Some(text) if text.contains('\n') => {
                CostModel::from_costs(text.parse::<Matrix>()?, None)?
            }
            Some("similarities") => CostModel::from_scores(similarities()?, 1)?,
            Some(text) => text.parse()?,
        };
        Ok(model.gap_open(self.gap_open)?)
    }
}

/// Scores for capital letters, in the range of those for amino acids.
fn similarities() -> Result<Matrix> {
    let labels = || ('A'..='Z').map(String::from);
    let score = |a: i64, b: i64| if a == b { 4 + a % 5 } else { (a * b + a + b) % 7 - 4 };
    Ok(Matrix::new(labels(), labels(), (0..26).flat_map(|a| (0..26).map(move |b| score(a, b))))?)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_built_in_pair_has_valid_costs_and_an_answer() {
        let all = super::Definitions::read(None).unwrap();
        for pair in all.pairs.iter().chain(&all.curves).chain(&all.map) {
            assert!(pair.model().is_ok() && pair.answer.is_some(), "{}", pair.name);
        }
    }
}
