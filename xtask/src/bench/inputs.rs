//! The strings of a benchmark. The same definition always gives the same strings.

use std::path::PathBuf;

use anyhow::{Context, Result};
use benches::{DNA, fibonacci, mutated, random_text, thue_morse};
use block_ed::{Alphabet, Input, Slp, Symbol, Unit};
use block_ed_io::{Content, Options, Reader};
use fastrand::Rng;
use serde::{Deserialize, Serialize};
use slp_core::{Builder, Rule, VarId};

use super::lifelike::{strains, word_counts};

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", tag = "kind")]
pub(super) enum Source {
    /// Random text and a copy with edits or, without `edits`, an unrelated one.
    Random { length: usize, edits: Option<usize>, letters: Option<u8> },
    /// Arrays of a unit of DNA and of a copy with `divergence` edits a symbol or, without that, an
    /// unrelated one. Each array has a few edits of its own.
    Repeats { length: usize, period: usize, divergence: Option<f64> },
    /// Grammars of two arrays of unrelated units, each with `edits` edited copies of its unit.
    Arrays { length: u64, edits: usize },
    /// Grammars of a Fibonacci word and a Thue-Morse word, by their orders.
    Words { fibonacci: u32, thue_morse: u32 },
    /// Grammars of a Fibonacci word and of a copy in which `marks` symbols are a new letter.
    Marked { fibonacci: u32, marks: usize },
    /// The basic blocks of two runs of a made-up program that prints numbers in different steps.
    Traces { numbers: u32 },
    /// The same of a program that counts the words of two versions of a text.
    WordCounts { words: usize },
    /// Two genomes that differ by scattered edits, long gaps and bursts of edits.
    Strains { length: usize, edits: usize, gaps: usize, bursts: usize },
    /// Files, read as the command reads them.
    Files { files: [PathBuf; 2], unit: Option<String> },
}

pub(super) struct Text(Content);

impl Text {
    fn plain(symbols: &[Symbol]) -> Self {
        Self(Content::Bytes(symbols.iter().map(|symbol| symbol.0 as u8).collect()))
    }

    fn grammar(slp: Slp) -> Self {
        Self(Content::Grammar(slp))
    }

    pub(super) fn input(&self) -> Input<'_> {
        self.0.input()
    }

    pub(super) fn len(&self) -> u64 {
        self.0.len()
    }

    pub(super) fn alphabet(&self) -> Alphabet {
        self.0.alphabet()
    }

    pub(super) fn symbols(&self) -> Result<impl Iterator<Item = Symbol>> {
        Ok(self.0.slice(0..self.len())?)
    }

    /// Up to `len` first symbols, if they are ASCII.
    pub(super) fn ascii(&self, len: usize) -> Option<Vec<u8>> {
        let symbols = self.symbols().ok().filter(|_| self.alphabet().dictionary().is_none())?;
        symbols.take(len).map(|symbol| u8::try_from(symbol.0).ok().filter(u8::is_ascii)).collect()
    }
}

impl Source {
    pub(super) fn texts(&self) -> Result<[Text; 2]> {
        Ok(match *self {
            Self::Random { length, edits, letters } => {
                let letters = letters.map_or(DNA.to_vec(), |count| {
                    (if count <= 26 { b'A' } else { b'!' }..).take(count.into()).collect()
                });
                related(length, edits, &letters).map(|text| Text::plain(&text))
            }
            Self::Repeats { length, period, divergence } => {
                let units =
                    related(period, divergence.map(|share| (share * period as f64) as usize), DNA);
                [0, 1].map(|side| {
                    let array: Vec<Symbol> =
                        units[side].iter().copied().cycle().take(length).collect();
                    Text::plain(&mutated(&array, 10, DNA, 3 + side as u64))
                })
            }
            Self::Arrays { length, edits } => {
                [array(length, 171, edits, 1)?, array(length, 166, edits, 2)?].map(Text::grammar)
            }
            Self::Words { fibonacci: first, thue_morse: second } => {
                [fibonacci(first), thue_morse(second)].map(Text::grammar)
            }
            Self::Marked { fibonacci: order, marks } => {
                let word = fibonacci(order);
                [word.clone(), marked(&word, marks)?].map(Text::grammar)
            }
            Self::Traces { numbers } => [1, 3].map(|step| Text::plain(&trace(numbers, step))),
            Self::WordCounts { words } => word_counts(words).map(|text| Text::plain(&text)),
            Self::Strains { length, edits, gaps, bursts } => {
                strains(length, edits, gaps, bursts).map(|text| Text::plain(&text))
            }
            Self::Files { ref files, ref unit } => {
                let unit =
                    Unit::ALL.iter().copied().find(|known| Some(known.name()) == unit.as_deref());
                let options = Options::new().unit(unit);
                let [a, b] = files.each_ref().map(|file| Reader::open(file, &options)?.read());
                [Text(a?.content), Text(b?.content)]
            }
        })
    }
}

fn related(length: usize, edits: Option<usize>, letters: &[u8]) -> [Vec<Symbol>; 2] {
    let first = random_text(length, letters, 1);
    let second = edits.map_or_else(
        || random_text(length, letters, 2),
        |edits| mutated(&first, edits, letters, 2),
    );
    [first, second]
}

fn array(length: u64, period: usize, edits: usize, seed: u64) -> Result<Slp> {
    let (mut builder, mut rng) = (Builder::new(), Rng::with_seed(seed));
    let spell = |builder: &mut Builder, text: &[Symbol]| {
        let letters: Vec<VarId> = text.iter().map(|&symbol| builder.terminal(symbol)).collect();
        builder.concat(&letters)?.context("a unit is not empty")
    };
    let (letters, copies) = (random_text(period, DNA, seed), length / period as u64);
    let (unit, plain) = (spell(&mut builder, &letters)?, copies.saturating_sub(edits as u64));
    let mut places: Vec<u64> = (0..edits).map(|_| rng.u64(0..=plain)).collect();
    places.sort_unstable();
    let (mut parts, mut done) = (Vec::new(), 0);
    for place in places {
        parts.extend(builder.power(unit, place - std::mem::replace(&mut done, place))?);
        parts.push(spell(&mut builder, &mutated(&letters, 1, DNA, rng.u64(..)))?);
    }
    parts.extend(builder.power(unit, plain - done)?);
    let root = builder.concat(&parts)?;
    Ok(builder.finish(root, Alphabet::bytes()))
}

fn marked(word: &Slp, marks: usize) -> Result<Slp> {
    let (mut builder, mut rng, mut copies) =
        (Builder::new(), Rng::with_seed(1), Vec::<VarId>::new());
    for variable in word.variables() {
        copies.push(match word.rule(variable) {
            Rule::Terminal(symbol) => builder.terminal(symbol),
            Rule::Pair(left, right) => builder.pair(copies[left.index()], copies[right.index()])?,
        });
    }
    let mut root = *copies.last().context("the word is not empty")?;
    for _ in 0..marks {
        root = mark(&mut builder, root, rng.u64(..word.len()))?;
    }
    Ok(builder.finish(Some(root), Alphabet::bytes()))
}

fn mark(builder: &mut Builder, variable: VarId, position: u64) -> Result<VarId> {
    let Rule::Pair(mut left, mut right) = builder.rule(variable) else {
        return Ok(builder.terminal(b'x'.into()));
    };
    match position.checked_sub(builder.len_of(left)) {
        None => left = mark(builder, left, position)?,
        Some(rest) => right = mark(builder, right, rest)?,
    }
    Ok(builder.pair(left, right)?)
}

fn trace(numbers: u32, step: u32) -> Vec<Symbol> {
    let letters: Vec<u8> = (b'!'..=b'Z').collect();
    let code = |length: usize, seed: u64| random_text(length, &letters, seed);
    let (mut events, format, flush, copy) =
        (code(20_000, 1), code(60, 2), code(300, 3), code(3, 4));
    let (digits, mut buffered) = ([code(9, 5), code(12, 6)], 0);
    for number in (0..numbers).map(|count| (count * step).to_string()) {
        events.extend(&format);
        number.bytes().for_each(|digit| events.extend(&digits[usize::from(digit == b'0')]));
        events.extend(copy.repeat(number.len()));
        buffered += number.len() + 1;
        if buffered >= 4096 {
            events.extend(&flush);
            buffered -= 4096;
        }
    }
    events
}
