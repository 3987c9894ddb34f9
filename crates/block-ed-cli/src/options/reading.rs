//! How files are read.

use std::path::PathBuf;

use block_ed::{Scheme, Unit};

use super::parse;
use crate::failure::Result;
use crate::read::{Budget, Charset, Choice, Format, Loaded, Reader, Settings};

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct ReadArgs {
    /// Read input as this [default: detected]
    #[arg(long)]
    format: Option<Format>,
    /// What one symbol is. This turns off the detection of FASTA
    #[arg(long, value_parser = parse::one_of(Unit::ALL, Unit::name))]
    unit: Option<Unit>,
    /// The encoding of text that is not UTF-8 and has no mark, such as windows-1252 or shift_jis.
    /// Two, with a comma, are those of the first and the other inputs, whatever they look like
    #[arg(long, value_name = "E[,E]", value_parser = parse::charsets)]
    encoding: Option<[Charset; 2]>,
    /// Do not upper-case residues
    #[arg(long)]
    keep_case: bool,
}

impl ReadArgs {
    /// The encoding of the first input, and of the others.
    pub(crate) fn charsets(&self) -> [Charset; 2] {
        self.encoding.unwrap_or_default()
    }

    /// The settings for one input, whose `record` is chosen by the option `flag`.
    pub(crate) fn settings(
        &self,
        flag: &'static str,
        record: Option<&str>,
        may_stream: bool,
        budget: &Budget,
    ) -> Settings {
        Settings {
            format: self.format,
            unit: self.unit,
            charset: self.charsets()[0],
            unpacks_grammars: true,
            keep_case: self.keep_case,
            record: record.map_or(Choice::Only, |name| Choice::Name(name.to_owned())),
            record_flag: flag,
            may_stream,
            prefers_plain: false,
            budget: budget.clone(),
        }
    }
}

/// The one input of a command.
#[derive(clap::Args)]
pub(crate) struct FileArgs {
    /// FASTA, FASTQ, text or a grammar, packed or not; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    reading: ReadArgs,
    /// Which record to read: its name, or else its number from 1
    #[arg(long, value_name = "NAME")]
    record: Option<String>,
    /// Memory budget for reading, such as 256M [default: half of what is available]
    #[arg(long, value_name = "SIZE", value_parser = parse::size)]
    memory: Option<u64>,
}

impl FileArgs {
    /// The settings for the file. Without `--record`, `default` says what becomes of its records.
    /// Long input may come back compressed, if `scheme` can stream.
    pub(crate) fn settings(&self, default: Choice, scheme: Scheme) -> Settings {
        let (record, budget) = (self.record.as_deref(), Budget::new(self.memory));
        let settings = self.reading.settings("--record", record, scheme == Scheme::Local, &budget);
        let record = if record.is_some() { settings.record.clone() } else { default };
        Settings { record, unpacks_grammars: false, ..settings }
    }

    pub(crate) fn load(&self, settings: Settings) -> Result<Loaded> {
        let loaded = Reader::open(&self.file, settings)?.load()?;
        loaded.remark_if_binary("it");
        Ok(loaded)
    }
}
