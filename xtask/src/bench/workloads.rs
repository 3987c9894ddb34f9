//! Searches, matrices, alignments by a named engine, and reading. Each checks its own result.

use std::collections::HashSet;
use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use benches::{DNA, fibonacci, mutated, random_text};
use block_ed::{Alphabet, Comparer, Engine, Input, Search, Symbol};
use slp_core::{Builder, binary, text};

use super::inputs::Source;
use super::sample::Sample;
use super::spell::ratio;
use crate::measure::agree;

/// The text holds the pattern with an edit for this many symbols.
const SYMBOLS_PER_EDIT: usize = 20;

pub(super) fn bytes(symbols: impl IntoIterator<Item = Symbol>) -> Vec<u8> {
    symbols.into_iter().map(|symbol| symbol.0 as u8).collect()
}

/// A pattern, and a text with an edited copy of it in the middle.
pub(super) fn needle_and_haystack(pattern: usize, text: usize) -> [Vec<u8>; 2] {
    let (needle, mut haystack) = (random_text(pattern, DNA, 1), random_text(text, DNA, 2));
    haystack.splice(text / 2..text / 2, mutated(&needle, pattern / SYMBOLS_PER_EDIT, DNA, 3));
    [needle, haystack].map(bytes)
}

/// The answer is the least distance.
pub(super) fn search(pattern: usize, text: usize, max: Option<u32>) -> Result<Sample> {
    let ([needle, haystack], comparer) = (needle_and_haystack(pattern, text), Comparer::new());
    let wanted = max.map_or(Search::best(), |max| Search::within(i64::from(max)));
    let work = || {
        let mut hits = Vec::new();
        let found = comparer.search(&needle, [&haystack], wanted, |hit| {
            hits.push(hit);
            ControlFlow::Continue(())
        });
        found.map(|_| hits)
    };
    Sample::of(work, |hits| {
        let best = hits.iter().min_by_key(|hit| hit.value.as_integer()).context("no hit")?;
        let occurrence = &haystack[best.start as usize..best.end as usize];
        ensure!(comparer.distance(&needle, occurrence)?.value == best.value, "a wrong hit");
        ensure!(best.value.to_f64() <= (pattern / SYMBOLS_PER_EDIT) as f64, "the copy was missed");
        Ok([best.value.to_string(), String::new()])
    })
}

/// Probes, a line each, and a genome from which they were taken with an edit.
pub(super) fn probes_and_genome(probes: usize, length: usize, text: usize) -> [Vec<u8>; 2] {
    let genome = random_text(text, DNA, 1);
    let probe = |number: usize| {
        bytes(mutated(&genome[number * (text / probes)..][..length], 1, DNA, number as u64))
    };
    [Vec::from_iter((0..probes).map(probe)).join(&b'\n'), bytes(genome)]
}

/// The answer is the number of strands of probes that occur.
pub(super) fn probes([lines, genome]: &[Vec<u8>; 2], max: u32) -> Result<Sample> {
    let (probes, comparer) = (lines.split(|&byte| byte == b'\n'), Comparer::new());
    let work = || {
        let (mut found, search) =
            (HashSet::new(), Search::within(max).sites(true).both_strands(true));
        let outcome = comparer.searcher(probes.clone(), search)?.search(&[genome.into()], |hit| {
            found.insert((hit.pattern, hit.is_reverse));
            ControlFlow::Continue(())
        });
        outcome.map(|_| found)
    };
    Sample::of(work, |found| {
        ensure!(
            (0..probes.clone().count()).all(|probe| found.contains(&(probe, false))),
            "a probe was missed"
        );
        Ok([found.len().to_string(), String::new()])
    })
}

pub(super) fn grammar_search(order: u32, pattern: usize, hits: u64) -> Result<Sample> {
    let (word, comparer) = (fibonacci(order), Comparer::new());
    let needle = bytes(word.symbols().take(pattern));
    let work = || {
        let (mut left, mut last) = (hits, None);
        let found = comparer.search(&needle, [&word], Search::best(), |hit| {
            (left, last) = (left.saturating_sub(1), Some(hit));
            if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        found.map(|found| (found.value, last))
    };
    Sample::of(work, |(count, last)| {
        let start = last.filter(|_| count == hits).context("too few hits")?.start;
        ensure!(bytes(word.symbols().skip(start as usize).take(pattern)) == needle, "a wrong hit");
        Ok([start.to_string(), format!("{} symbols in {} rules", word.len(), word.rule_count())])
    })
}

pub(super) fn reads(records: usize, length: usize) -> Vec<Vec<u8>> {
    (0..records as u64).map(|seed| bytes(random_text(length, DNA, seed))).collect()
}

/// The answer is the sum of all entries.
pub(super) fn matrix(records: usize, length: usize) -> Result<Sample> {
    let (reads, comparer) = (reads(records, length), Comparer::new());
    Sample::of(
        || comparer.matrix(reads.iter().map(Input::from)),
        |found| {
            for (column, read) in reads.iter().enumerate() {
                let expected = comparer.distance(&reads[0], read)?.value;
                ensure!(found.value.get(0, column) == Some(expected), "a wrong entry");
            }
            let entries = (0..records * records)
                .map(|at| found.value.get(at / records, at % records)?.as_integer());
            let sum = entries.sum::<Option<i128>>().context("an entry is missing")?;
            Ok([sum.to_string(), String::new()])
        },
    )
}

pub(super) fn align(engine: Engine, is_float: bool, input: &Source) -> Result<Sample> {
    let ([a, b], comparer) = (input.texts()?, Comparer::new().engine(engine).float(is_float));
    let check = |value| {
        let expected = Comparer::new().distance(a.input(), b.input())?.value;
        ensure!(agree(value, expected), "{engine} gave {value}, not {expected}");
        Ok([value.to_string(), String::new()])
    };
    let distance =
        Sample::of(|| comparer.distance(a.input(), b.input()), |found| check(found.value))?;
    let path =
        Sample::of(|| comparer.align(a.input(), b.input()), |found| check(found.value.value()))?;
    let note = format!("{} the time of the distance", ratio(path.seconds / distance.seconds));
    Ok(Sample { note, ..path })
}

pub(super) fn read_chain(rules: usize, is_binary: bool) -> Result<Sample> {
    let (letters, mut file) = (random_text(rules, DNA, 1), Vec::new());
    {
        let (mut builder, mut root) = (Builder::new(), None);
        for &letter in &letters {
            let last = builder.terminal(letter);
            root = Some(root.map_or(Ok(last), |start| builder.pair(start, last))?);
        }
        let chain = builder.finish(root, Alphabet::bytes());
        if is_binary { binary::write(&chain, &mut file)? } else { text::write(&chain, &mut file)? }
    }
    let read = || -> Result<_> {
        Ok(if is_binary { binary::read(&file[..])? } else { text::read(&file[..])? })
    };
    Sample::of(read, |chain| {
        ensure!(chain.symbols().eq(letters.iter().copied()), "the grammar has another string");
        Ok([String::new(), format!("{} bytes", file.len())])
    })
}
