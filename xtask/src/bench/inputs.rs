//! The strings of a benchmark. The same definition always gives the same strings.

use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;

use anyhow::{Context, Result};
use benches::{DNA, fibonacci, mutated, random_text, thue_morse};
use block_ed::{Alphabet, Input, Slp, Symbol};
use fastrand::Rng;
use serde::{Deserialize, Serialize};
use slp_core::{Builder, Rule, VarId, binary};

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
    /// Binary grammars, which are expanded first if they were made from plain files.
    Stored { files: [(PathBuf, bool); 2] },
}

pub(super) enum Text {
    Plain(Vec<u8>),
    Symbols(Vec<Symbol>, Alphabet),
    Grammar(Slp),
}

impl Text {
    fn plain(symbols: &[Symbol]) -> Self {
        Self::Plain(symbols.iter().map(|symbol| symbol.0 as u8).collect())
    }

    pub(super) fn input(&self) -> Input<'_> {
        match self {
            Self::Plain(bytes) => bytes.into(),
            Self::Symbols(symbols, alphabet) => Input::symbols(symbols, alphabet.clone()),
            Self::Grammar(slp) => slp.into(),
        }
    }

    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Plain(bytes) => bytes.len() as u64,
            Self::Symbols(symbols, _) => symbols.len() as u64,
            Self::Grammar(slp) => slp.len(),
        }
    }

    /// Up to `len` first symbols, if they are ASCII.
    pub(super) fn ascii(&self, len: usize) -> Option<Vec<u8>> {
        let (symbols, has_tokens): (Box<dyn Iterator<Item = Symbol>>, bool) = match self {
            Self::Plain(bytes) => (Box::new(bytes.iter().copied().map(Symbol::from)), false),
            Self::Symbols(symbols, alphabet) => {
                (Box::new(symbols.iter().copied()), alphabet.dictionary().is_some())
            }
            Self::Grammar(slp) => (Box::new(slp.symbols()), slp.alphabet().dictionary().is_some()),
        };
        let ascii = |symbol: Symbol| {
            u8::try_from(symbol.0).ok().filter(|byte| byte.is_ascii() && !has_tokens)
        };
        symbols.take(len).map(ascii).collect()
    }
}

impl Source {
    pub(super) fn texts(&self) -> Result<[Text; 2]> {
        Ok(match *self {
            Self::Random { length, edits, letters } => {
                let letters =
                    letters.map_or(DNA.to_vec(), |count| (b'!'..).take(count.into()).collect());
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
                [array(length, 171, edits, 1)?, array(length, 166, edits, 2)?].map(Text::Grammar)
            }
            Self::Words { fibonacci: first, thue_morse: second } => {
                [fibonacci(first), thue_morse(second)].map(Text::Grammar)
            }
            Self::Marked { fibonacci: order, marks } => {
                let word = fibonacci(order);
                [word.clone(), marked(&word, marks)?].map(Text::Grammar)
            }
            Self::Traces { numbers } => [1, 3].map(|step| Text::plain(&trace(numbers, step))),
            Self::Stored { ref files } => [stored(&files[0])?, stored(&files[1])?],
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

fn stored((path, was_plain): &(PathBuf, bool)) -> Result<Text> {
    /// A longer file would have been compressed as it was read.
    const LONGEST_PLAIN: u64 = 1 << 26;
    let slp = binary::read(BufReader::new(File::open(path)?))?;
    Ok(if *was_plain && slp.len() <= LONGEST_PLAIN {
        Text::Symbols(slp.symbols().collect(), slp.alphabet().clone())
    } else {
        Text::Grammar(slp)
    })
}
