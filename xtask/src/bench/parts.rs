//! Benchmarks of other tasks than a distance, and of the crates below `block-ed`.
//! Each checks its own result.

use std::convert::Infallible;

use anyhow::{Result, ensure};
use benches::{DNA, random_text};
use block_ed::{Alphabet, Comparer, CostModel, Engine, Input, Scheme, Symbol};
use dist_tables::{
    DenseTable, DenseWorkspace, Gains, Letter, Letters, SuccinctTable, SuccinctWorkspace,
};
use serde::{Deserialize, Serialize};
use xy_partition::{Method, Partition};

use super::inputs::Source;
use super::reads::Reads;
use super::sample::Sample;
use super::workloads;

#[path = "../../peers/smawk/src/points.rs"]
mod points;

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", tag = "kind")]
pub(super) enum Part {
    /// Finds a pattern of this length in random DNA: the best hits, or all within `max`.
    Search { pattern: usize, text: usize, max: Option<u32> },
    /// Finds the sites of probes of this length on both strands of random DNA, within `max`.
    Probes { probes: usize, length: usize, text: usize, max: u32 },
    /// Finds the first `hits` occurrences of a Fibonacci word's start in its grammar.
    GrammarSearch { fibonacci: u32, pattern: usize, hits: u64 },
    /// Places reads or ranks proteins.
    Reads(Reads),
    /// Compares all pairs of random DNA.
    Matrix { records: usize, length: usize },
    /// Aligns with a named engine, and notes how much longer that takes than the distance.
    Align { engine: String, float: bool, of: String, input: Source },
    /// Reads a grammar that is as deep as it has rules, from `.slp` or from text.
    Read { binary: bool, rules: usize },
    /// Compresses the first string of `input`.
    Compress { scheme: String, of: String, input: Source },
    /// Cuts its LZ78 grammar, which has long chains.
    Partition { joined: bool, x: u64, input: Source },
    /// Finds the row minima of a square matrix.
    Smawk { size: usize },
    /// Builds a table of random DNA or, with `apply`, applies it.
    Table { succinct: bool, apply: bool, side: usize },
}

impl Part {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Search { pattern, text, max } => {
                let hits = max.map_or("best hits".into(), |max| format!("within {max}"));
                format!("search {text} bases for {pattern}, {hits}")
            }
            Self::Probes { probes, length, text, max } => format!(
                "search both strands of {text} bases for {probes} of {length}, within {max}"
            ),
            Self::GrammarSearch { fibonacci, pattern, hits } => {
                format!("search Fibonacci {fibonacci} for {pattern} symbols, up to hit {hits}")
            }
            Self::Reads(reads) => reads.name(),
            Self::Matrix { records, length } => format!("matrix of {records} reads of {length}"),
            Self::Align { engine, float, of, .. } => {
                format!("align {of} with {engine}{}", if *float { ", f64" } else { "" })
            }
            Self::Read { binary, rules } => {
                format!(
                    "read a chain of {rules} rules as {}",
                    if *binary { ".slp" } else { "text" }
                )
            }
            Self::Compress { scheme, of, .. } => format!("compress {of} with {scheme}"),
            Self::Partition { joined, x, .. } => {
                format!(
                    "partition at x = {x}, {}",
                    if *joined { "joined" } else { "by key vertices" }
                )
            }
            Self::Smawk { size } => format!("smawk on {size} rows"),
            Self::Table { succinct, apply, side } => {
                let (verb, kind) = (
                    if *apply { "apply" } else { "build" },
                    if *succinct { "succinct" } else { "dense" },
                );
                format!("{verb} a {kind} table of side {side}")
            }
        }
    }

    pub(super) fn measure(&self) -> Result<Sample> {
        match *self {
            Self::Search { pattern, text, max } => workloads::search(pattern, text, max),
            Self::GrammarSearch { fibonacci, pattern, hits } => {
                workloads::grammar_search(fibonacci, pattern, hits)
            }
            Self::Probes { probes, length, text, max } => {
                workloads::probes(&workloads::probes_and_genome(probes, length, text), max)
            }
            Self::Reads(ref reads) => reads.measure(),
            Self::Matrix { records, length } => workloads::matrix(records, length),
            Self::Align { ref engine, float, ref input, .. } => {
                workloads::align(engine.parse()?, float, input)
            }
            Self::Read { binary, rules } => workloads::read_chain(rules, binary),
            Self::Compress { ref scheme, ref input, .. } => {
                compress(&symbols(input)?, scheme.parse()?)
            }
            Self::Partition { joined, x, ref input } => partition(
                &symbols(input)?,
                x,
                if joined { Method::Joined } else { Method::KeyVertices },
            ),
            Self::Smawk { size } => row_minima(size),
            Self::Table { succinct, apply, side } => table(side, succinct, apply),
        }
    }
}

fn symbols(input: &Source) -> Result<Vec<Symbol>> {
    let [text, _] = input.texts()?;
    Ok(text.ascii(usize::MAX).unwrap_or_default().into_iter().map(Symbol::from).collect())
}

fn compress(text: &[Symbol], scheme: Scheme) -> Result<Sample> {
    Sample::of(
        || slp_compress::compress(text, Alphabet::bytes(), scheme),
        |slp| {
            ensure!(slp.symbols().eq(text.iter().copied()), "the grammar has another string");
            Ok([String::new(), format!("{} symbols in {} rules", text.len(), slp.rule_count())])
        },
    )
}

fn partition(text: &[Symbol], x: u64, method: Method) -> Result<Sample> {
    let slp = slp_compress::compress(text, Alphabet::bytes(), Scheme::Lz78)?;
    Sample::of(
        || Partition::new(&slp, x, method),
        |cut| {
            let covered = cut.pieces().flat_map(|piece| cut.slp().symbols_of(piece));
            ensure!(covered.eq(text.iter().copied()), "the pieces do not cover the string");
            ensure!(
                cut.distinct().iter().all(|&piece| cut.slp().len_of(piece) <= 2 * x),
                "a long piece"
            );
            Ok([
                String::new(),
                format!("{} rules into {} pieces", slp.rule_count(), cut.piece_count()),
            ])
        },
    )
}

fn row_minima(size: usize) -> Result<Sample> {
    let [rows, columns] = points::sorted(size);
    let entry = |row: usize, column: usize| (rows[row] - columns[column]).pow(2);
    Sample::of(
        || Ok::<_, Infallible>(smawk::row_minima(&smawk::from_fn(size, size, entry))),
        |minima| {
            // Each row falls and then rises, so its minimum is beside its own point.
            let nearest = |row: usize| {
                let after = columns.partition_point(|&point| point < rows[row]);
                (after.saturating_sub(1)..size.min(after + 1))
                    .map(|column| entry(row, column))
                    .min()
            };
            ensure!(
                (0..size).map(nearest).eq(minima.iter().map(|least| Some(least.value))),
                "a wrong minimum"
            );
            Ok([
                minima.iter().map(|least| i128::from(least.value)).sum::<i128>().to_string(),
                String::new(),
            ])
        },
    )
}

fn table(side: usize, is_succinct: bool, times_apply: bool) -> Result<Sample> {
    let texts = [1, 2].map(|seed| random_text(side, DNA, seed));
    let [first, second] = texts.each_ref().map(|text| Input::symbols(text, Alphabet::bytes()));
    let expected = Comparer::new().engine(Engine::Direct).distance(first, second)?.value;
    let letter = |symbol: &Symbol| {
        Letter(DNA.iter().take_while(|&&base| Symbol::from(base) != *symbol).count() as u32)
    };
    let [a, b] = texts.map(|text| text.iter().map(letter).collect::<Vec<Letter>>());
    let costs = CostModel::levenshtein().exact(&Letters::named(&["A", "C", "G", "T"]))?;
    let check = |distance: i64| {
        ensure!(expected == distance.into(), "the table gave {distance}, not {expected}");
        Ok([distance.to_string(), String::new()])
    };
    if is_succinct {
        let (gains, mut workspace) = (Gains::new(&costs), SuccinctWorkspace::new());
        let build = || SuccinctTable::build(&a, &b, &gains, &mut SuccinctWorkspace::new());
        let apply = |table: &SuccinctTable| {
            let (mut left, mut top) = (vec![0; side], vec![0; side]);
            table.apply(&mut left, &mut top, &mut workspace);
            2 * side as i64 - top.into_iter().map(i64::from).sum::<i64>()
        };
        time_table(|| Ok(build()?), apply, check, times_apply)
    } else {
        let mut workspace = DenseWorkspace::new();
        let apply = |table: &DenseTable<i64>| {
            let mut boundary: Vec<i64> =
                (0..=2 * side).map(|vertex| vertex.abs_diff(side) as i64).collect();
            table.apply(&mut boundary, &mut workspace);
            boundary[side]
        };
        time_table(|| Ok(DenseTable::build(&a, &b, &costs)), apply, check, times_apply)
    }
}

/// `apply` gives the distance across the table's block.
fn time_table<T>(
    build: impl Fn() -> Result<T>,
    mut apply: impl FnMut(&T) -> i64,
    check: impl FnOnce(i64) -> Result<[String; 2]>,
    times_apply: bool,
) -> Result<Sample> {
    if times_apply {
        let table = build()?;
        Sample::of(|| Ok::<i64, Infallible>(apply(&table)), check)
    } else {
        Sample::of(build, |table| check(apply(&table)))
    }
}
