//! How files are read.

use std::path::PathBuf;

use block_ed::{Scheme, Unit};
use block_ed_io::{Charset, Choice, Compress, Format, Ignore, Loaded, Mask, Options};
use slp_core::budget::Account;

use super::parse;
use crate::failure::Result;
use crate::{input, work};

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct ReadArgs {
    /// Read input as this [default: detected]
    #[arg(long, value_parser = parse::format())]
    format: Option<Format>,
    /// What one symbol is. This turns off the detection of FASTA and other sequence files
    #[arg(long, value_parser = parse::one_of(Unit::ALL, Unit::name))]
    pub(crate) unit: Option<Unit>,
    /// The encoding of all inputs without a byte-order mark, such as windows-1252 or utf-16le.
    /// Two, with a comma, are those of the first and of the other inputs [default: utf-8]
    #[arg(long, value_name = "E[,E]", value_parser = parse::charsets)]
    encoding: Option<[Charset; 2]>,
    /// Do not upper-case residues
    #[arg(long)]
    keep_case: bool,
    /// Keep the gaps of an alignment, `-` and `.`, in a file of sequences
    #[arg(long, conflicts_with = "ungap")]
    keep_gaps: bool,
    /// Drop such gaps also from grammars, bare residues and --literal strings
    #[arg(long)]
    ungap: bool,
}

impl ReadArgs {
    /// The encoding of the first input, and of the others.
    pub(crate) fn charsets(&self) -> [Charset; 2] {
        self.encoding.unwrap_or_default()
    }

    /// The options for the first input, with a new budget that their clones share.
    pub(crate) fn options(&self, memory: Option<u64>) -> Options {
        let options = memory.map_or_else(Options::new, |bytes| Options::new().memory(bytes));
        options
            .format(self.format)
            .unit(self.unit)
            .charset(self.charsets()[0])
            .keep_case(self.keep_case)
            .keep_gaps(self.keep_gaps)
            .ungap(self.ungap)
    }
}

/// What a comparison overlooks.
#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct IgnoreArgs {
    /// With words or lines, ignore what this matches when comparing. It is still shown, and may be repeated
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    mask: Vec<Mask>,
    /// The same for what differs in any two runs: times, durations, addresses, UUIDs, process ids, temporary names, colour codes
    #[arg(long)]
    mask_common: bool,
    /// Compare letters without their case, by Unicode's simple case folding
    #[arg(short, long)]
    ignore_case: bool,
}

impl IgnoreArgs {
    pub(crate) fn has_masks(&self) -> bool {
        !self.mask.is_empty() || self.mask_common
    }

    pub(crate) fn is_lossy(&self) -> bool {
        self.has_masks() || self.ignore_case
    }

    pub(crate) fn ignore(&self) -> Ignore {
        let ignore =
            self.mask.iter().cloned().fold(Ignore::new().case(self.ignore_case), Ignore::mask);
        if self.mask_common { ignore.mask_common() } else { ignore }
    }
}

/// The record that an option names, or else the only one.
pub(crate) fn choice(name: Option<&String>) -> Choice {
    name.cloned().map_or(Choice::Only, Choice::Name)
}

/// The one input of a command.
#[derive(clap::Args)]
pub(crate) struct FileArgs {
    /// FASTA, FASTQ, text or a grammar, packed or not; `-` is standard input
    pub(crate) file: PathBuf,
    #[command(flatten)]
    reading: ReadArgs,
    /// Which record to read: its name, or else its number from 1
    #[arg(long, value_name = "NAME")]
    record: Option<String>,
    /// Memory budget for reading, and again for the work, such as 256M [default: half of what is available]
    #[arg(long, value_name = "SIZE", value_parser = parse::size)]
    memory: Option<u64>,
}

impl FileArgs {
    /// The options for the file. Without `--record`, `default` says what becomes of its records.
    /// Long input may come back compressed, if `scheme` can stream.
    pub(crate) fn options(&self, default: Choice, scheme: Scheme) -> Options {
        let compress = if scheme == Scheme::Local { Compress::IfLong } else { Compress::Never };
        let record = self.record.clone().map_or(default, Choice::Name);
        let options = self.reading.options(self.memory).record(record).compress(compress);
        options.keep_packed(true).keep_uracil(true)
    }

    pub(crate) fn unit(&self) -> Option<Unit> {
        self.reading.unit
    }

    /// Whether it asks for bytes, and for no format that they lie in.
    pub(crate) fn is_verbatim(&self) -> bool {
        self.reading.unit == Some(Unit::Byte) && self.reading.format.is_none()
    }

    pub(crate) fn load(&self, options: &Options) -> Result<Loaded> {
        input::read(&self.file, options)
    }

    pub(crate) fn work(&self) -> Account {
        work::account(self.memory)
    }
}
