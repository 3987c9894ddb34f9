//! Irregular traces, on which projections take the band's place or bound it.

use std::time::Duration;

use block_ed::{Alphabet, Comparer, CostModel, Edit, Engine, Error, Input, Symbol};
use fastrand::Rng;

/// Two runs of a program with 40 routines, which call them in the same order but take other branches.
fn traces(len: usize) -> [Vec<Symbol>; 2] {
    [1, 2].map(|seed| {
        let (calls, branches, mut trace) =
            (&mut Rng::with_seed(0), &mut Rng::with_seed(seed), Vec::new());
        while trace.len() < len {
            let routine = 100 * calls.u32(..40);
            for _ in 0..branches.usize(1..12) {
                let branch = routine + 20 * branches.u32(..2);
                trace.extend((branch..branch + 18).map(Symbol));
            }
        }
        trace
    })
}

#[test]
fn projections_give_the_answer_of_the_band() {
    let traces = traces(200_000);
    let [a, b] = traces.each_ref().map(|trace| Input::symbols(trace, Alphabet::ids()));
    let comparer = Comparer::new().costs(CostModel::indel()).engine(Engine::Direct);
    // A plot is always that of the band.
    let expected = comparer.plot(a.clone(), b.clone()).unwrap().value.value();
    for threads in [1, 2] {
        let found = comparer.clone().threads(threads).align(a.clone(), b.clone()).unwrap();
        assert!(
            found.report.decisions.last().unwrap().contains("projections"),
            "{:?}",
            found.report.decisions
        );
        let counts = found.value.counts();
        assert_eq!([found.value.value(), (counts.deleted + counts.inserted).into()], [expected; 2]);
        assert_eq!(
            found.value.ranges().map(|range| range.end as usize),
            traces.each_ref().map(Vec::len)
        );
        for run in found.value.runs().filter(|run| run.edit == Edit::Match) {
            assert!(
                traces[0][run.a.start as usize..run.a.end as usize]
                    == traces[1][run.b.start as usize..run.b.end as usize]
            );
        }
    }
    let within = |max: f64| comparer.distance_within(a.clone(), b.clone(), max).unwrap().value;
    assert_eq!(
        [within(expected.to_f64()), within(expected.to_f64() - 1.0)],
        [Some(expected), None]
    );
    for memory in [5 << 20, 12 << 20] {
        match comparer
            .clone()
            .memory(memory)
            .timeout(Duration::from_secs(600))
            .distance(a.clone(), b.clone())
        {
            Err(Error::Memory { .. }) if memory < 6 << 20 => {}
            found => assert_eq!(found.unwrap().value, expected),
        }
    }
}

#[test]
fn an_approximate_answer_has_the_lower_bound_of_the_projections() {
    let traces = traces(700_000);
    let [a, b] = traces.each_ref().map(|trace| Input::symbols(trace, Alphabet::ids()));
    for (costs, share) in [(CostModel::indel(), 0.7), (CostModel::levenshtein(), 0.4)] {
        let found =
            Comparer::new().costs(costs).approximate(true).distance(a.clone(), b.clone()).unwrap();
        let bounds = found.report.bounds.unwrap();
        assert!(
            bounds.lower <= bounds.upper && bounds.lower.to_f64() > share * bounds.upper.to_f64(),
            "{bounds}"
        );
    }
}
