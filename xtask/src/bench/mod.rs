//! `cargo xtask bench`: runs the benchmarks of `benchmarks.toml`, and writes a page of the results.

mod commands;
mod curves;
mod definitions;
mod gnu_diff;
mod inputs;
mod lifelike;
mod page;
mod parts;
mod peer;
mod peers;
mod race;
mod reads;
mod record;
mod results;
mod sample;
mod spell;
mod task;
mod user_data;
mod workloads;

use std::path::PathBuf;

use anyhow::{Context, Result};
use block_ed::Unit;

pub(crate) use task::serve;

use crate::output::{Output, progress};
use crate::{four_russians, scaling};
use definitions::{Definitions, Pair};
use peers::Peers;
use race::Race;
use results::{PartResult, Results};
use task::Task;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Also runs GNU diff, git, grep, edlib, RapidFuzz, WFA2, sassy, parasail, Biopython, jiwer, symscan and the `smawk` of crates.io.
    /// It needs the first three and Python 3, and installs the others under `target`.
    #[arg(long)]
    peers: bool,
    /// Races the engines on the files in this folder instead. NAME-a.EXT goes with NAME-b.EXT, and
    /// the others go two at a time in the order of their names.
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Also records traces of everyday programs into `target/traces`, and runs those. It needs Valgrind.
    #[arg(long)]
    record: bool,
    /// What a symbol of the files in --data is, as for `block-ed`.
    #[arg(long, requires = "data", value_parser = Vec::from_iter(Unit::ALL.iter().map(|unit| unit.name())))]
    unit: Option<String>,
    /// The longest run, in seconds. A peer that would take longer is projected from shorter input.
    #[arg(long, value_name = "SECONDS", default_value_t = 12.0)]
    limit: f64,
    /// Runs only the benchmarks whose names hold this text.
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// Other definitions than `xtask/benchmarks.toml`.
    #[arg(long, value_name = "FILE", conflicts_with = "data")]
    definitions: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    options.output.create()?;
    let scratch = tempfile::tempdir()?;
    let mut definitions = match &options.data {
        Some(folder) => Definitions {
            pairs: user_data::pairs(folder, options.unit.as_deref())?,
            ..Definitions::default()
        },
        None => Definitions::read(options.definitions.as_deref())?,
    };
    if options.record {
        let recorded =
            user_data::pairs(&record::record()?, Some("line"))?.into_iter().map(|pair| {
                let program = pair.name.split('-').next().unwrap_or_default();
                Pair { name: format!("Recorded traces of `{program}`"), ..pair }
            });
        definitions.pairs.splice(0..0, recorded);
    }
    let peers = options.peers.then(|| Peers::install(scratch.path(), options.limit)).transpose()?;
    let is_chosen = |name: &str| name.contains(&options.only);
    let races = |pairs: &[Pair]| -> Result<Vec<Race>> {
        let race = |pair: &Pair| {
            progress(&pair.name);
            Race::run(pair, options.limit, peers.as_ref()).with_context(|| pair.name.clone())
        };
        pairs.iter().filter(|pair| is_chosen(&pair.name)).map(race).collect()
    };
    let mut results = Results {
        peer_versions: peers.as_ref().map(Peers::versions).transpose()?,
        pairs: races(&definitions.pairs)?,
        curves: races(&definitions.curves)?,
        map: races(&definitions.map)?,
        ..Results::default()
    };
    let jobs = Vec::from_iter(definitions.commands.iter().filter(|job| is_chosen(&job.name)));
    if !jobs.is_empty() {
        let binary = crate::command::release_build()?;
        let run = |job: &commands::Job| job.run(&binary, options.peers, scratch.path());
        results.commands = jobs.into_iter().map(run).collect::<Result<_>>()?;
    }
    if let Some(peers) = peers.as_ref().filter(|_| {
        options.data.is_none() && options.definitions.is_none() && is_chosen("Python calls")
    }) {
        results.calls = peers.race_calls(&crate::command::release_build()?)?;
    }
    for part in definitions.parts.iter().filter(|part| is_chosen(&part.name())) {
        progress(part.name());
        let own = Task::Part(part.clone()).sample()?.context("a part has no time limit")?;
        let peer = peers.as_ref().map(|peers| peers.race_part(part, &own)).transpose()?.flatten();
        results.parts.push(PartResult { part: part.clone(), own, peer });
    }
    if let Some(sizes) = definitions.four_russians.filter(|_| is_chosen("four-russians")) {
        let (table, figure) = four_russians::compare(&sizes, false)?;
        options.output.write("four-russians.svg", figure.to_svg()?)?;
        results.four_russians = Some(table);
    }
    if let Some(orders) = definitions.scaling.filter(|_| is_chosen("scaling")) {
        results.scaling = Some(scaling::fit(&orders, &options.output)?.0);
    }
    if !results.curves.is_empty() {
        options.output.write("length.svg", results.length_figure().to_svg()?)?;
    }
    options.output.show("performance.md", results)
}
