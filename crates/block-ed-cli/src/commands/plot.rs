//! `block-ed plot`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::comparison::ComparisonArgs;
use crate::failure::Result;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where the SVG goes; `-` is standard output, and then nothing else is printed
    #[arg(short, long, value_name = "OUT.svg")]
    output: PathBuf,
    #[command(flatten)]
    comparison: ComparisonArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    output::check(&args.output, args.comparison.files())?;
    let (plot, account) = args.comparison.run(|comparer, a, b| comparer.plot(a, b))?;
    let [a, b] = account.sides.each_ref().map(|side| {
        let name = Path::new(&*side.file).file_name();
        name.and_then(|name| name.to_str()).unwrap_or(&side.file)
    });
    output::write(&args.output, |out| out.write_all(plot.svg(a, b).as_bytes()))?;
    if args.output == Path::new("-") {
        account.note_how_b_lies();
        return Ok(ExitCode::SUCCESS);
    }
    args.comparison.print(Ok(plot.value()), &account)
}
