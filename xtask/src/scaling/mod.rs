//! How the block procedure's work grows with the length N and the number of rules n.
//!
//! The operations are the figures `build operations` and `sweep operations` of `--explain`:
//!
//! | Engine | In building | In the sweep |
//! |---|---|---|
//! | `dense` | Counted for a table that is built from letters: each entry written, and each path tried. A merge over a pair of variables counts as its table's entries | Counted: each entry read, by SMAWK or by a scan |
//! | `succinct` | From the tables' sizes: each cell combed. A merge is *assumed* to take one for each row and column, and s log₂ s for the s seaweeds that cross | From the sizes: each output. The search for it is not counted |
//! | `four-russians` | As `dense`, always from letters | Up to x = 8, each entry of each table that it scans. Above that, as `dense` |
//! | `masek-paterson` | From the sizes: each cell filled | Each look-up |

mod family;

use anyhow::{Context, Result};
use block_ed::{Comparer, Engine, Input, PartitionMethod};
use clap::value_parser;

use crate::fit::exponents;
use crate::measure::Measured;
use crate::output::{Output, progress};
use crate::plot::{Figure, Panel};
use crate::table::{Table, significant};
use family::{FAMILIES, Family};

const WIDTHS: [usize; 3] = [3, 6, 12];
/// `direct` fills the grid, so it runs only on strings of up to 2^this symbols.
const LONGEST_DIRECT: u32 = 19;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    orders: Orders,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Orders {
    /// The longest strings for `dense` have 2^this symbols each.
    #[arg(long, default_value_t = 17, value_parser = value_parser!(u32).range(9..=30))]
    dense_order: u32,
    /// The same for `succinct`.
    #[arg(long, default_value_t = 23, value_parser = value_parser!(u32).range(9..=30))]
    succinct_order: u32,
}

/// An engine under one partition, and its proven bound.
struct Variant {
    engine: Engine,
    partition: PartitionMethod,
    bound: &'static str,
    /// The bound, from n and N.
    formula: fn(f64, f64) -> f64,
}

const VARIANTS: [Variant; 4] = [
    Variant {
        engine: Engine::Dense,
        partition: PartitionMethod::KeyVertices,
        bound: "n^1.34 N^1.34",
        formula: |rules, length| (rules * length).powf(4.0 / 3.0),
    },
    Variant {
        engine: Engine::Dense,
        partition: PartitionMethod::Joined,
        bound: "n^0.67 N^1.34",
        formula: |rules, length| (rules * length * length).powf(2.0 / 3.0),
    },
    Variant {
        engine: Engine::Succinct,
        partition: PartitionMethod::KeyVertices,
        bound: "n^1.4 N^1.2",
        formula: |rules, length| rules.powf(1.4) * length.powf(1.2),
    },
    Variant {
        engine: Engine::Succinct,
        partition: PartitionMethod::Joined,
        bound: "n N log(N/n)",
        formula: |rules, length| rules * length * (length / rules).max(2.0).log2(),
    },
];

impl Variant {
    fn name(&self) -> String {
        let joined = self.partition == PartitionMethod::Joined;
        format!("{}, {}", self.engine, if joined { "joined" } else { "key vertices" })
    }
}

/// One run. Its length and rules are those of both strings together, as in the theorems.
struct Point {
    width: usize,
    length: u64,
    rules: usize,
    x: u64,
    operations: u64,
    seconds: f64,
    direct_seconds: Option<f64>,
}

/// A variant's runs on one family, by length and then by width.
struct Series {
    family: Family,
    variant: &'static Variant,
    points: Vec<Point>,
}

/// A measure of work, with its name.
type Work = (&'static str, fn(&Point) -> f64);
const WORK: [Work; 2] = [("operations", |p| p.operations as f64), ("seconds", |p| p.seconds)];

pub(crate) fn run(options: &Options) -> Result<()> {
    options.output.create()?;
    let (table, runs) = fit(&options.orders, &options.output)?;
    options.output.write("scaling-runs.md", runs)?;
    options.output.show("scaling.md", table)
}

/// Writes the plot, and returns the table of fits and that of the runs.
pub(crate) fn fit(orders: &Orders, output: &Output) -> Result<(String, String)> {
    let mut all = Vec::new();
    for family in FAMILIES {
        for (engine, longest, octaves) in
            [(Engine::Dense, orders.dense_order, 6), (Engine::Succinct, orders.succinct_order, 8)]
        {
            progress(format_args!("{engine} on {}", family.name));
            all.extend(measure(family, engine, longest, octaves).with_context(|| family.name)?);
        }
    }
    let title = "Levenshtein distance, in processor time on one thread";
    let legend = VARIANTS.iter().map(Variant::name).collect();
    let figure = Figure { title: title.into(), legend, columns: 4, panels: panels(&all) };
    output.write("scaling.svg", figure.to_svg()?)?;
    Ok((format!("{title}:\n\n{}", fits(&all)), runs(&all).to_string()))
}

/// Runs an engine under both partitions, at lengths that grow fourfold over so many `octaves`. It is verified
/// with `direct`, which uses no table, or else with itself on the strings backwards.
fn measure(family: Family, engine: Engine, longest: u32, octaves: u32) -> Result<Vec<Series>> {
    let variants = VARIANTS.iter().filter(|variant| variant.engine == engine);
    let mut all: Vec<_> =
        variants.map(|variant| Series { family, variant, points: Vec::new() }).collect();
    let on = |engine| Comparer::new().threads(1).engine(engine);
    for order in (longest.saturating_sub(octaves).max(7)..=longest).step_by(2) {
        for width in WIDTHS {
            let (a, b) = (family.grammar(order, width, 1)?, family.grammar(order, width, 2)?);
            let (length, rules) = (a.len() + b.len(), a.rule_count() + b.rule_count());
            let (backwards, is_direct) = ([a.reversed(), b.reversed()], order <= LONGEST_DIRECT);
            let (a, b) = (Input::from(&a), Input::from(&b));
            let witness = match is_direct {
                true => Measured::new(&on(Engine::Direct), &a, &b)?,
                false => Measured::new(
                    &on(engine).threads(0),
                    &(&backwards[0]).into(),
                    &(&backwards[1]).into(),
                )?,
            };
            for series in &mut all {
                let run = Measured::new(&on(engine).partition(series.variant.partition), &a, &b)?;
                run.verify(witness.outcome.value)
                    .with_context(|| format!("N = {length}, n = {rules}"))?;
                let figure = |name| {
                    run.outcome.report.figure(name).with_context(|| format!("no figure {name:?}"))
                };
                series.points.push(Point {
                    width,
                    length,
                    rules,
                    x: figure("block size")?,
                    operations: figure("build operations")? + figure("sweep operations")?,
                    seconds: run.seconds,
                    direct_seconds: is_direct.then_some(witness.seconds),
                });
            }
        }
    }
    Ok(all)
}

fn fits(all: &[Series]) -> Table {
    let mut table = Table::new([
        "Grammars",
        "Engine, partition",
        "Bound",
        "Operations",
        "Time",
        "Time / bound",
        "Time / direct's",
    ]);
    for Series { family, variant, points } in all {
        let [operations, time] = WORK.map(|(_, work)| {
            let points: Vec<_> =
                points.iter().map(|p| [p.rules as f64, p.length as f64, work(p)]).collect();
            exponents(&points).map_or("no fit".into(), |[p, q]| format!("n^{p:.2} N^{q:.2}"))
        });
        let ratios = points.iter().filter_map(|point| Some(point.seconds / point.direct_seconds?));
        let (least, most) =
            (ratios.clone().fold(f64::INFINITY, f64::min), ratios.fold(0.0, f64::max));
        let ratios = format!("{} to {}", significant(least), significant(most));
        // Nanoseconds for each unit of the bound, at each length, as a geometric mean over the widths.
        let constants = points.chunks(WIDTHS.len()).map(|points| {
            let each = points.iter().map(|p| {
                (1e9 * p.seconds / (variant.formula)(p.rules as f64, p.length as f64)).ln()
            });
            significant((each.sum::<f64>() / points.len() as f64).exp())
        });
        table.push([
            family.name.into(),
            variant.name(),
            variant.bound.into(),
            operations,
            time,
            Vec::from_iter(constants).join(", "),
            ratios,
        ]);
    }
    table
}

fn runs(all: &[Series]) -> Table {
    let mut table = Table::new([
        "Grammars",
        "Engine, partition",
        "N",
        "n",
        "x",
        "Operations",
        "Seconds",
        "direct's",
    ]);
    for Series { family, variant, points } in all {
        for point in points {
            let counts = [point.length, point.rules as u64, point.x, point.operations]
                .map(|count| count.to_string());
            let times = [Some(point.seconds), point.direct_seconds]
                .map(|time| time.map_or("not run".into(), significant));
            table.push([family.name.into(), variant.name()].into_iter().chain(counts).chain(times));
        }
    }
    table
}

/// For each family and measure: work against N at one width, and against n at the greatest length.
fn panels(all: &[Series]) -> Vec<Panel> {
    let mut panels = Vec::new();
    for family in FAMILIES {
        let series =
            || all.iter().filter(|series| series.family == family).map(|series| &series.points);
        for (label, work) in WORK {
            let by_length = series().map(|points| {
                points
                    .iter()
                    .filter(|p| p.width == WIDTHS[1])
                    .map(|p| [p.length as f64, work(p)])
                    .collect()
            });
            let by_rules = series().map(|points| {
                points[points.len() - WIDTHS.len()..]
                    .iter()
                    .map(|p| [p.rules as f64, work(p)])
                    .collect()
            });
            panels.push(Panel {
                title: format!("{}, {} variables a layer", family.name, WIDTHS[1]),
                labels: ["length N", label],
                lines: by_length.collect(),
            });
            panels.push(Panel {
                title: format!("{}, each engine's largest N", family.name),
                labels: ["rules n", label],
                lines: by_rules.collect(),
            });
        }
    }
    panels
}
