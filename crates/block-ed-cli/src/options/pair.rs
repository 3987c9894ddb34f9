//! The two inputs of a comparison.

use std::ffi::{OsStr, OsString};

use block_ed_io::{Attempt, Compress, Loaded, Options};

use super::control::ControlArgs;
use super::reading::{ReadArgs, choice};
use crate::failure::{Failure, Result};
use crate::input;

#[derive(clap::Args)]
pub(crate) struct PairArgs {
    /// FASTA, FASTQ, text or a grammar, packed or not; `-` is standard input
    a: OsString,
    /// The same, in any format
    b: OsString,
    #[command(flatten)]
    pub(crate) reading: ReadArgs,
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
        if self.literal {
            let a =
                input::literal("the first string", &self.a, self.reading.unit, self.reading.ungap)?;
            return Ok([
                a,
                input::literal(
                    "the second string",
                    &self.b,
                    self.reading.unit,
                    self.reading.ungap,
                )?,
            ]);
        }
        let [for_a, for_b] = [(0, &self.record_a), (1, &self.record_b)].map(|(side, record)| {
            let options = options.clone().record(choice(record.as_ref()));
            options
                .charset(self.reading.charsets()[side])
                .compress(control.compress(Compress::IfLong)[side])
        });
        if self.a == "-" && self.b == "-" {
            return Err(Failure::invalid("standard input can be only one of A and B"));
        }
        let attempt = |path: &OsStr, options| input::open(path, options).map(Attempt::whole);
        let (a, b) = std::thread::scope(|scope| {
            let read_b = || attempt(&self.b, &for_b);
            let helper = control
                .is_parallel()
                .then(|| std::thread::Builder::new().spawn_scoped(scope, read_b));
            let a = attempt(&self.a, &for_a);
            match helper {
                Some(Ok(helper)) => (a, helper.join().expect("the reader does not panic")),
                _ => (a, read_b()),
            }
        });
        let files = input::agree(
            vec![(a?, "--record-a"), (b?, "--record-b")],
            &mut input::Teller::new("each side"),
        )?;
        let sides = Vec::from_iter(files.into_iter().flatten());
        Ok(sides.try_into().expect("each side is one string"))
    }
}
