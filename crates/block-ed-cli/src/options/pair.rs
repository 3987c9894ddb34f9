//! The two inputs of a comparison.

use std::ffi::OsString;

use block_ed_io::{Compress, Loaded, Options};

use super::control::ControlArgs;
use super::reading::{IgnoreArgs, ReadArgs, choice};
use crate::failure::Result;
use crate::input;

#[derive(clap::Args)]
pub(crate) struct PairArgs {
    /// FASTA, FASTQ, text or a grammar, packed or not; `-` is standard input
    a: OsString,
    /// The same, in any format
    b: OsString,
    #[command(flatten)]
    pub(crate) reading: ReadArgs,
    #[command(flatten)]
    ignoring: IgnoreArgs,
    /// A and B are the strings themselves
    #[arg(long, conflicts_with_all = ["format", "record_a", "record_b"])]
    literal: bool,
    /// Which record of A to read: its name, or else its number from 1
    #[arg(long, value_name = "NAME")]
    record_a: Option<String>,
    /// Which record of B to read
    #[arg(long, value_name = "NAME")]
    record_b: Option<String>,
}

impl PairArgs {
    /// The arguments that name files.
    pub(crate) fn files(&self) -> Vec<&OsString> {
        if self.literal { Vec::new() } else { vec![&self.a, &self.b] }
    }

    pub(crate) fn load(&self, options: &Options, control: &ControlArgs) -> Result<[Loaded; 2]> {
        let options = &options.clone().ignore(self.ignoring.ignore());
        if self.literal {
            let a = input::literal("the first string", &self.a, options)?;
            return Ok([a, input::literal("the second string", &self.b, options)?]);
        }
        let [for_a, for_b] = [(0, &self.record_a), (1, &self.record_b)].map(|(side, record)| {
            let options = options.clone().record(choice(record.as_ref()));
            options
                .charset(self.reading.charsets()[side])
                .compress(control.compress(Compress::IfLong)[side])
        });
        let [a, b] = input::both([(&self.a, &for_a), (&self.b, &for_b)], control.is_parallel())?;
        let files = input::agree(
            vec![(a, "--record-a"), (b, "--record-b")],
            &mut input::Teller::new("each side"),
        )?;
        let sides = Vec::from_iter(files.into_iter().flatten());
        Ok(sides.try_into().expect("each side is one string"))
    }
}
