//! The paper's section 6 beside its rivals, on random strings, which do not compress.

use anyhow::{Context, Result};
use benches::random_text;
use block_ed::{Alphabet, Comparer, CostModel, Engine, Error, Input, Matrix, Value};
use clap::value_parser;
use fastrand::Rng;

use crate::measure::Measured;
use crate::output::{Output, progress};
use crate::plot::{Figure, Panel};
use crate::table::{Table, significant};

/// The first gives the answer that the others must match.
const ENGINES: [Engine; 4] =
    [Engine::Reference, Engine::MasekPaterson, Engine::FourRussians, Engine::Direct];
const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    sizes: Sizes,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sizes {
    /// The lengths N of each string.
    #[arg(long, value_delimiter = ',', default_value = "256,1024,4096,16384", value_parser = value_parser!(u32).range(1..))]
    lengths: Vec<u32>,
    /// The sizes of the alphabets.
    #[arg(long, value_delimiter = ',', default_value = "2,4,20", value_parser = value_parser!(u8).range(1..=26))]
    alphabets: Vec<u8>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    options.output.create()?;
    let (table, figure) = compare(&options.sizes, true)?;
    options.output.show("four-russians.md", table)?;
    options.output.write("four-russians.svg", figure.to_svg()?)
}

/// The table under its title, and the plots. Unless it `is_whole`, the table has only the last length.
pub(crate) fn compare(sizes: &Sizes, is_whole: bool) -> Result<(String, Figure)> {
    let legend: Vec<String> = ENGINES.map(|engine| engine.to_string()).into();
    let header = ["Costs", "σ", "N"]
        .into_iter()
        .chain(ENGINES.map(Engine::name))
        .chain(["entries that four-russians reads for each cell"]);
    let (mut table, mut panels) = (Table::new(header), Vec::new());
    for (costs, comparer) in cost_models()? {
        for &size in &sizes.alphabets {
            let title = format!("{costs} costs, {size} letters");
            progress(&title);
            let mut lines = vec![Vec::new(); ENGINES.len()];
            for &len in &sizes.lengths {
                let runs = race(&comparer, &LETTERS[..size.into()], len as usize)
                    .with_context(|| format!("{title}, length {len}"))?;
                let mut row = vec![costs.to_owned(), size.to_string(), len.to_string()];
                for (run, line) in runs.iter().zip(&mut lines) {
                    let Some(run) = run else {
                        row.push("refuses".into());
                        continue;
                    };
                    let per_cell = run.seconds * 1e9 / f64::from(len).powi(2);
                    line.push([len.into(), per_cell]);
                    let x = run.outcome.report.figure("block size");
                    row.push(
                        significant(per_cell) + &x.map_or(String::new(), |x| format!(" (x = {x})")),
                    );
                }
                let sweep =
                    runs[2].as_ref().and_then(|run| run.outcome.report.figure("sweep operations"));
                row.extend(sweep.map(|read| significant(read as f64 / f64::from(len).powi(2))));
                if is_whole || sizes.lengths.last() == Some(&len) {
                    table.push(row);
                }
            }
            panels.push(Panel { title, labels: ["length N", "ns a cell"], lines });
        }
    }
    let title = "Nanoseconds of processor time for each cell of the grid, on one thread";
    let columns = sizes.alphabets.len().max(2);
    Ok((format!("{title}:\n\n{table}"), Figure { title: title.into(), legend, columns, panels }))
}

/// Unit costs, a matrix of whole costs from 1 to 3, and one of real costs in that range.
fn cost_models() -> Result<[(&'static str, Comparer); 3]> {
    let labels: Vec<char> = LETTERS.iter().map(|&letter| letter.into()).chain(['-']).collect();
    let matrix = |draw: fn(&mut Rng) -> Value| -> Result<CostModel> {
        let rng = &mut Rng::with_seed(1);
        let pairs = labels.iter().flat_map(|a| labels.iter().map(move |b| a == b));
        let costs = pairs.map(|equal| if equal { 0.into() } else { draw(rng) });
        Ok(CostModel::from_costs(Matrix::new(labels.clone(), labels.clone(), costs)?, None)?)
    };
    let comparer = || Comparer::new().threads(1);
    Ok([
        ("unit", comparer()),
        ("whole", comparer().costs(matrix(|rng| rng.i64(1..=3).into())?)),
        ("real", comparer().costs(matrix(|rng| Value::Float(1.0 + 2.0 * rng.f64()))?).float(true)),
    ])
}

/// Each engine's verified run on two random strings, or `None` where it refuses the costs.
fn race(comparer: &Comparer, letters: &[u8], len: usize) -> Result<Vec<Option<Measured>>> {
    let texts = [1, 2].map(|seed| random_text(len, letters, seed));
    let [a, b] = texts.each_ref().map(|text| Input::symbols(text, Alphabet::bytes()));
    let (mut runs, mut expected) = (Vec::new(), None);
    for engine in ENGINES {
        match Measured::new(&comparer.clone().engine(engine), &a, &b) {
            Err(Error::Refused { .. }) => runs.push(None),
            run => {
                let run = run?;
                run.verify(*expected.get_or_insert(run.outcome.value))?;
                runs.push(Some(run));
            }
        }
    }
    Ok(runs)
}
