//! Every engine and command against `reference`, on repetitive strings with any costs and options.
#![no_main]

use std::ops::ControlFlow;
use std::time::Duration;

use block_ed::{Comparer, Engine, Error, PartitionMethod, Scheme, Search, Simd};
use block_ed_fuzz::costs::{LETTERS, Table};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

const LONGEST: usize = 1500;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = compare(&mut Unstructured::new(data));
});

fn compare(input: &mut Unstructured<'_>) -> Result<()> {
    let (table, engine) = (table(input)?, *input.choose(Engine::ALL)?);
    let levels: Vec<Simd> =
        Simd::ALL.iter().copied().filter(|level| level.is_available()).collect();
    let plain =
        Comparer::new().costs(table.model()).threads(1).memory(1 << 26).float(input.ratio(1, 8)?);
    let comparer = (plain.clone().engine(engine).simd(*input.choose(&levels)?))
        .schemes(*input.choose(Scheme::ALL)?, *input.choose(Scheme::ALL)?)
        .partition(*input.choose(&[PartitionMethod::Joined, PartitionMethod::KeyVertices])?)
        .block_size(*input.choose(&[0, 0, 0, 1, 2, 3, 5, 8, 17, 64])?)
        .threads(*input.choose(&[1, 1, 1, 3])?)
        .timeout(Duration::from_millis(200));
    let (command, slack) = (input.int_in_range(0..=5)?, input.int_in_range(-3..=3_i64)?);
    let a = edited(input, Vec::new())?;
    let start = if input.arbitrary()? { a.clone() } else { Vec::new() };
    let b = edited(input, start)?;

    let reference = plain.engine(Engine::Reference);
    let expected = reference.distance(&a, &b).unwrap().value;
    let distance = expected.to_f64() as i64;
    let max = (distance + slack).max(0);
    let within = (distance <= max).then_some(expected);
    let replay = |alignment: block_ed::Alignment| {
        assert_eq!(table.replay(&alignment, &a, &b), distance);
        alignment.value()
    };
    let hits = |comparer: &Comparer| {
        let search = if slack < 0 { Search::best() } else { Search::within(max / 4) };
        let mut hits = Vec::new();
        comparer.search(&a, [&b], search.prefix(slack % 3 == 0), |hit| {
            hits.push((hit.value, hit.start, hit.end));
            ControlFlow::Continue(())
        })?;
        Ok(hits)
    };
    let outcome = match command {
        0 => comparer.distance(&a, &b).map(|found| assert_eq!(found.value, expected)),
        1 => comparer.distance_within(&a, &b, max).map(|found| assert_eq!(found.value, within)),
        2 => comparer.align(&a, &b).map(|found| assert_eq!(replay(found.value), expected)),
        3 => comparer
            .align_within(&a, &b, max)
            .map(|found| assert_eq!(found.value.map(replay), within)),
        4 => hits(&comparer).map(|found| assert_eq!(found, hits(&reference).unwrap())),
        _ => comparer.matrix([&a, &b, &a]).map(|found| {
            let back = reference.distance(&b, &a).unwrap().value;
            let entries =
                [(0, 1), (2, 1), (1, 2)].map(|(row, column)| found.value.get(row, column));
            assert_eq!(entries, [expected, expected, back].map(Some));
        }),
    };
    match outcome {
        // A named engine may refuse, and some block sizes are ruinous.
        Err(Error::Refused { .. } | Error::Memory { .. }) if engine != Engine::Auto => {}
        Err(Error::TimedOut { .. }) => {}
        outcome => outcome.unwrap(),
    }
    Ok(())
}

/// Totals stay below 2^53, so `f64` is exact too.
fn table(input: &mut Unstructured<'_>) -> Result<Table> {
    let (kind, most) = (input.int_in_range(0..=4)?, *input.choose(&[2, 5, 130, 40_000, 1 << 34])?);
    let mut cost = || input.int_in_range(0..=most);
    let mut table = match kind {
        0 => return Ok(Table::uniform(1, 1, 1)),
        1 => return Ok(Table::uniform(1, 1, 2)),
        2 => return Ok(Table::uniform(cost()?, cost()?, cost()?)),
        _ => Table::uniform(0, 0, 0),
    };
    for (a, b) in (0..36).map(|at| (at / 6, at % 6)).filter(|(a, b)| kind == 3 || a != b) {
        table.0[a][b] = cost()?;
    }
    Ok(table)
}

/// Inserts letters, noise and copies that may overlap themselves, and deletes stretches.
fn edited(input: &mut Unstructured<'_>, mut text: Vec<u8>) -> Result<Vec<u8>> {
    for _ in 0..input.int_in_range(0..=24)? {
        let (at, len) =
            (input.int_in_range(0..=text.len())?, usize::from(input.arbitrary::<u8>()?));
        match input.int_in_range(0..=3)? {
            1 => drop(text.drain(at..text.len().min(at + len))),
            2 if at < text.len() => (at..at + 2 * len).for_each(|from| text.push(text[from])),
            3 => {
                let rng = &mut fastrand::Rng::with_seed(text.len() as u64);
                text.splice(at..at, (0..len).map(|_| LETTERS[rng.usize(..2 + len % 4)]));
            }
            _ => text.insert(at, LETTERS[len % LETTERS.len()]),
        }
        text.truncate(LONGEST);
    }
    Ok(text)
}
