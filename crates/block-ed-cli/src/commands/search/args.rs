//! The arguments of `search`, and the inputs that they name.

use std::ffi::OsString;
use std::num::{NonZeroU64, NonZeroUsize};

use block_ed::Value;
use block_ed_io::{Attempt, Compress, Loaded, Options};

use super::texts::{RECORD_FLAG, Texts};
use crate::failure::Result;
use crate::hints::explain;
use crate::input::{self, Teller};
use crate::options::{ControlArgs, CostArgs, IgnoreArgs, ReadArgs, choice};

/// A pattern's name, and the pattern.
type Pattern = (Vec<u8>, Loaded);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file of patterns, one in each record: FASTA, text or a grammar; `-` is standard input
    pub(super) pattern: OsString,
    /// The files to search, in any format. Every record is searched
    #[arg(required = true, value_name = "TEXT")]
    pub(super) texts: Vec<OsString>,
    /// List every end within K, not just the best. Prints `>K` and exits 1 where there is none
    #[arg(long, value_name = "K", conflicts_with_all = ["score_matrix", "scores"], allow_negative_numbers = true)]
    pub(super) max: Option<Value>,
    /// With scores, list every end that scores at least S. Exits 1 where there is none
    #[arg(long, value_name = "S", conflicts_with_all = ["max", "cost_matrix"], requires = "matrix", allow_negative_numbers = true)]
    pub(super) min_score: Option<Value>,
    /// For each pattern, the best hit in each of its N best records, best first
    #[arg(long, value_name = "N", conflicts_with_all = ["grep", "filter"])]
    pub(super) top: Option<NonZeroUsize>,
    /// Look for the best part of each pattern. It needs --scores or --score-matrix
    #[arg(long)]
    pub(super) local: bool,
    /// Stop after N hits
    #[arg(long, value_name = "N")]
    pub(super) limit: Option<NonZeroU64>,
    /// Take only occurrences that begin at the start of a record, or for the reverse strand at its end
    #[arg(long)]
    pub(super) prefix: bool,
    /// One row for each occurrence: the best of the hits that overlap
    #[arg(long)]
    pub(super) sites: bool,
    /// Look for the reverse complement too. Positions stay on the given strand
    #[arg(long)]
    pub(super) both_strands: bool,
    /// Drop hits in which more than this share of the text is N, from 0 to 1 [default: 0.2 with --iupac]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub(super) max_n: Option<f64>,
    /// Add each hit's edit script, from the pattern to the text. That is the reverse of SAM's
    #[arg(long)]
    pub(super) cigar: bool,
    /// Each line of text is a record, named by its number from 1
    #[arg(long, conflicts_with = "literal")]
    pub(super) lines: bool,
    /// Print each line that holds a hit, once and as it is
    #[arg(long, conflicts_with_all = ["json", "bed", "cigar", "literal"])]
    pub(super) grep: bool,
    /// With --grep, put each line's number before it
    #[arg(short = 'n', long, requires = "grep")]
    pub(super) line_number: bool,
    /// Print BED rows: record, start, end, pattern, distance (whole, from 0 to 1000) and strand
    #[arg(long, conflicts_with = "json")]
    pub(super) bed: bool,
    /// Print SAM, with the texts as references: each pattern's best hit, or that it is unmapped
    #[arg(long, conflicts_with_all = ["json", "bed", "grep", "cigar", "limit"])]
    pub(super) sam: bool,
    /// Print each record that holds a hit, once, whole and in its own format
    #[arg(long, conflicts_with_all = ["json", "bed", "grep", "cigar", "sam"])]
    pub(super) filter: bool,
    /// Say on standard error how the search ran, with sizes and times
    #[arg(long)]
    pub(super) explain: bool,
    /// Print each hit as a JSON object on a line
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) reading: ReadArgs,
    #[command(flatten)]
    ignoring: IgnoreArgs,
    /// PATTERN and TEXT are the strings themselves
    #[arg(long, conflicts_with_all = ["format", "record_a", "record_b"])]
    pub(super) literal: bool,
    /// PATTERN is the string itself, and TEXT is a file
    #[arg(short = 'e', long, conflicts_with_all = ["literal", "record_a"])]
    pub(super) literal_pattern: bool,
    /// Which record of PATTERN to read: its name, or else its number from 1
    #[arg(long, value_name = "NAME")]
    pub(super) record_a: Option<String>,
    /// Search only this record of TEXT
    #[arg(long, value_name = "NAME")]
    pub(super) record_b: Option<String>,
    #[command(flatten)]
    pub(super) costs: CostArgs,
    #[command(flatten)]
    pub(super) control: ControlArgs,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse::<Value>().ok().map(Value::to_f64);
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("expected a share from 0 to 1, such as 0.2")
}

impl Args {
    /// Whether the hits are all those within a bound, and not the best.
    pub(super) fn is_bounded(&self) -> bool {
        self.max.or(self.min_score).is_some()
    }

    /// How many records count for each pattern, if they are ranked.
    pub(super) fn top(&self) -> Option<usize> {
        self.top.map(usize::from).or(self.sam.then_some(1))
    }

    /// The patterns, each with its name, and the texts.
    pub(super) fn load(
        &self,
        options: &Options,
        teller: &mut Teller,
    ) -> Result<(Vec<Pattern>, Texts<'_>)> {
        let options = options.clone().ignore(self.ignoring.ignore());
        let own_name = self.pattern.as_encoded_bytes().to_vec();
        if self.literal {
            let pattern = input::literal("pattern", &self.pattern, &options)?;
            return Ok((vec![(own_name, pattern)], Texts::of_literals(&self.texts, options)));
        }
        let files = self.texts.iter().chain((!self.literal_pattern).then_some(&self.pattern));
        input::check_one_stdin(files, "standard input can be only one of PATTERN and TEXT")?;
        let by_lines = options.clone().line_records(self.lines || self.grep);
        let for_patterns = by_lines
            .clone()
            .record(choice(self.record_a.as_ref()))
            .keep_records(self.sam)
            .compress(Compress::Never);
        let for_texts = (by_lines.record(choice(self.record_b.as_ref())))
            .keep_lines(true)
            .keep_records(self.filter)
            .charset(self.reading.charsets()[1])
            // Compressing a text takes longer than searching it.
            .compress(self.control.compress(Compress::IfMemoryIsShort)[1]);
        let mut attempts = Vec::new();
        if !self.literal_pattern {
            let reader = input::open(&self.pattern, &for_patterns)
                .map_err(|failure| failure.hint("with -e, PATTERN is the string itself"))?;
            attempts.push((Attempt::each(reader), "--record-a"));
        }
        attempts.push((Attempt::stream(input::open(&self.texts[0], &for_texts)?), RECORD_FLAG));
        let mut streams = input::records(attempts)?;
        let mut first = streams.pop().expect("there is a text");
        let patterns = streams.into_iter().flatten().collect::<Result<Vec<_>, _>>();
        let mut patterns = patterns.map_err(|error| explain(&error, "--record-a"))?;
        if self.literal_pattern {
            patterns.push(match first.peek() {
                // Without --unit, it is looked for in the text of a grammar of lines or words.
                Some(Ok(text)) if text.content.alphabet().dictionary().is_none() => {
                    Loaded::literal_like("pattern", self.pattern.as_encoded_bytes(), text, &options)
                        .map_err(|error| explain(&error, ""))?
                }
                _ => input::literal("pattern", &self.pattern, &options)?,
            });
        }
        patterns.iter().for_each(|pattern| teller.tell(pattern));
        let for_later = for_texts
            .beside_residues(patterns.iter().any(|pattern| pattern.is_residues))
            .keep_uracil(!patterns.iter().any(|pattern| pattern.reads_u_as_t));
        let named = |pattern: Loaded| {
            (
                if self.literal_pattern { own_name.clone() } else { pattern.name_bytes().into() },
                pattern,
            )
        };
        Ok((
            patterns.into_iter().map(named).collect(),
            Texts::of_files(first, &self.texts[1..], for_later),
        ))
    }
}
