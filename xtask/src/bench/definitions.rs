//! The benchmarks as data. `benchmarks.toml` explains the fields.

use std::path::Path;

use anyhow::{Context, Result};
use block_ed::{CostModel, Matrix};
use serde::{Deserialize, Serialize};

use super::inputs::Source;
use super::parts::Part;
use super::peer::Peer;
use crate::four_russians::Sizes;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Definitions {
    pub(super) pairs: Vec<Pair>,
    pub(super) curves: Vec<Pair>,
    pub(super) map: Vec<Pair>,
    pub(super) parts: Vec<Part>,
    pub(super) four_russians: Option<Sizes>,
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
    pub(super) fn model(&self) -> Result<CostModel> {
        Ok(match self.costs.as_deref() {
            None => CostModel::levenshtein(),
            Some(text) if text.contains('\n') => {
                CostModel::from_costs(text.parse::<Matrix>()?, None)?
            }
            Some(text) => text.parse()?,
        })
    }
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
