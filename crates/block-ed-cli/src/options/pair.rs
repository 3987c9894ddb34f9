//! The two inputs of a comparison.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use super::{ControlArgs, ReadArgs};
use crate::failure::{Failure, Result};
use crate::read::{self, Loaded, Reader, Settings};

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

    pub(crate) fn load(&self, control: &ControlArgs) -> Result<[Loaded; 2]> {
        let ([stream_a, stream_b], budget) = (control.may_stream(), control.reading_budget());
        let for_a =
            self.reading.settings("--record-a", self.record_a.as_deref(), stream_a, &budget);
        let for_b =
            self.reading.settings("--record-b", self.record_b.as_deref(), stream_b, &budget);
        let for_b = Settings { charset: self.reading.charsets()[1], ..for_b };
        if self.literal {
            let a = Loaded::literal("the first string", &self.a, for_a.unit)?;
            return Ok([a, Loaded::literal("the second string", &self.b, for_b.unit)?]);
        }
        if self.a == "-" && self.b == "-" {
            return Err(Failure::invalid("standard input can be only one of A and B"));
        }
        let attempt =
            |path: &OsStr, settings| Reader::open(Path::new(path), settings).map(Reader::attempt);
        let (a, b) = std::thread::scope(|scope| {
            let read_b = || attempt(&self.b, for_b.clone());
            let helper = control
                .is_parallel()
                .then(|| std::thread::Builder::new().spawn_scoped(scope, read_b));
            let a = attempt(&self.a, for_a);
            match helper {
                Some(Ok(helper)) => (a, helper.join().expect("the reader does not panic")),
                _ => (a, read_b()),
            }
        });
        let files = read::agree(vec![a?, b?], "each side")?;
        let sides = Vec::from_iter(files.into_iter().flatten().map(|record| record.loaded));
        Ok(sides.try_into().expect("each side is one string"))
    }
}
