//! Contigs and reads that are placed in a reference, and proteins that are ranked. Each checks its own result.

use anyhow::{Result, ensure};
use benches::{DNA, mutated, random_text};
use block_ed::{Comparer, CostModel, FreeEnds, Input, Matrix, Search, Strand, reverse_complement};
use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::sample::Sample;
use super::workloads::bytes;

const AMINO_ACIDS: &[u8] = b"ARNDCQEGHILKMFPSTWYV";

/// Patterns that are edited parts of random texts.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Reads {
    pub(super) task: Task,
    /// How many patterns there are, and their length.
    patterns: [usize; 2],
    texts: [usize; 2],
    /// A pattern has an edit for this many symbols.
    symbols_per_edit: usize,
}

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Task {
    /// An alignment with free ends, at unit costs.
    FreeEnds,
    /// The best hit of either strand with its script, under scores of 2, -4 and gaps of 4 + 2 L.
    Map,
    /// The same for the best part of each pattern.
    MapLocally,
    /// The best local hit with its script, under BLOSUM62 and gaps of 11 + L.
    Proteins,
}

impl Reads {
    pub(super) fn name(&self) -> String {
        let Self { task, patterns: [count, len], texts: [texts, text_len], symbols_per_edit } =
            self;
        let verb = ["place", "map", "map locally", "rank proteins for"][*task as usize];
        format!(
            "{verb} {count} of {len}, with an edit in {symbols_per_edit}, in {texts} of {text_len}"
        )
    }

    /// The patterns and the texts.
    pub(super) fn strings(&self) -> Result<[Vec<Vec<u8>>; 2]> {
        let (letters, rng) =
            (if self.task == Task::Proteins { AMINO_ACIDS } else { DNA }, &mut Rng::with_seed(1));
        let texts = Vec::from_iter(
            (0..self.texts[0]).map(|_| random_text(self.texts[1], letters, rng.u64(..))),
        );
        let pattern = |number: usize| {
            let (text, len) = (&texts[rng.usize(..texts.len())], self.patterns[1]);
            let part = &text[rng.usize(..=text.len() - len)..][..len];
            let read = bytes(mutated(part, len / self.symbols_per_edit, letters, rng.u64(..)));
            match (number % 2 == 1 && letters == DNA)
                .then(|| reverse_complement(&read))
                .transpose()?
            {
                Some(Strand::Bases(opposite)) => Ok(opposite),
                _ => Ok(read),
            }
        };
        let patterns = (0..self.patterns[0]).map(pattern).collect::<Result<_>>()?;
        Ok([patterns, texts.into_iter().map(bytes).collect()])
    }

    /// The answer is the sum of the best values.
    pub(super) fn measure(&self) -> Result<Sample> {
        let [patterns, texts] = &self.strings()?;
        let costs = match (self.task, Matrix::named("BLOSUM62")) {
            (Task::FreeEnds, _) => CostModel::levenshtein(),
            (Task::Proteins, Some(matrix)) => CostModel::from_scores(matrix, 1)?.gap_open(11)?,
            _ => CostModel::uniform_scores(2, -4, 2)?.gap_open(4)?,
        };
        let comparer = Comparer::new()
            .costs(costs)
            .local(matches!(self.task, Task::MapLocally | Task::Proteins));
        let work = || -> Result<_> {
            if self.task == Task::FreeEnds {
                return Ok(vec![
                    comparer.clone().free_ends(FreeEnds::B).align(&patterns[0], &texts[0])?.value,
                ]);
            }
            let texts = Vec::from_iter(texts.iter().map(Input::from));
            let mut searcher = comparer.searcher(
                patterns,
                Search::best().top(1).both_strands(self.task != Task::Proteins),
            )?;
            let hits = searcher.rank(&texts)?;
            Ok(searcher.align_all(&hits, &texts)?)
        };
        Sample::of(work, |scripts| {
            ensure!(scripts.len() == patterns.len(), "a pattern has no hit");
            Ok([
                scripts.iter().map(|script| script.value().to_f64()).sum::<f64>().to_string(),
                String::new(),
            ])
        })
    }
}
