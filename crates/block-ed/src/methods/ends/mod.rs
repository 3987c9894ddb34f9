//! Where the best paths end, if they may leave symbols out: free ends, local alignment and search.
//!
//! The rows are the *pattern* and the columns the *text*. Leaving a letter out *spares* its gap, so a free start is a
//! first row whose steps are what its letters spare. A path's *score* is its gain less what its own letters would
//! spare: its negated cost, or its similarity, in the unit of the gains. Its *loss* is what that falls short of the
//! most that the pattern's letters can score.
//!
//! `sweep.rs` fills only the cells from which a floor can be reached, and `index.rs` says which parts of a text have
//! enough of the pattern's seeds to reach it. `limits.rs` narrows the sweep by those seeds and by a guide. Where
//! seeds prove nothing, `sieve.rs` finds those parts at unit costs.

mod index;
mod limits;
mod scoring;
mod sieve;
mod sweep;

pub(crate) use index::{SeedIndex, Seeded};
pub(crate) use limits::GuideRows;
pub(crate) use scoring::Scoring;
pub(crate) use sieve::sweeper;
pub(crate) use sweep::{EndSweeper, Losses, NO_FLOOR, Wanted};

#[cfg(test)]
mod tests {
    //! Audits of the potentials, the seeds and the sweep, against Gotoh's recurrence in scores.

    use std::collections::BTreeMap;

    use dist_tables::Letter;

    use super::*;
    use crate::audit::{Case, Kind, audit};
    use crate::methods::bounds::Route;
    use crate::methods::reference;
    use crate::script::Edit;
    use crate::terms::FreeEnd;

    const NONE: i64 = i64::MIN / 4;

    fn scoring_of(case: &Case<'_>, ends: [FreeEnd; 2]) -> Scoring {
        let problem = case.problem;
        let present =
            |axis: usize| [&problem.a, &problem.b][axis].histogram().map(|entry| entry.0).collect();
        Scoring::new(
            case.exact.costs.clone(),
            (problem.letters(), &present),
            ends,
            problem.settings.isa,
        )
    }

    /// The best score of a path to each vertex. One that goes backwards has both strings reversed.
    fn scores(scoring: &Scoring, [a, b]: [&[Letter]; 2], start: FreeEnd) -> Vec<Vec<i64>> {
        let (costs, charge) = (&scoring.costs, scoring.costs.score_per_symbol().unwrap_or(0));
        let mut cells = vec![vec![[NONE; 3]; b.len() + 1]; a.len() + 1];
        for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
            let gap = |from: [i64; 3], state: usize, cost: i64| {
                from[state].max(from[0] - costs.opening()) - cost + charge
            };
            let down = if i > 0 { gap(cells[i - 1][j], 1, costs.delete(a[i - 1])) } else { NONE };
            let right = if j > 0 { gap(cells[i][j - 1], 2, costs.insert(b[j - 1])) } else { NONE };
            let pair = if i * j > 0 {
                cells[i - 1][j - 1][0] + 2 * charge - costs.replace(a[i - 1], b[j - 1])
            } else {
                NONE
            };
            let is_start = start == FreeEnd::Anywhere
                || j == 0 && (i == 0 || start.frees(0))
                || i == 0 && start.frees(1);
            cells[i][j] =
                [pair.max(down).max(right).max(if is_start { 0 } else { NONE }), down, right];
        }
        let unit = scoring.gains.unit() as i64;
        cells
            .into_iter()
            .map(|row| row.into_iter().map(|cell| cell[0].div_euclid(unit)).collect())
            .collect()
    }

    /// The best score of the ends in each column.
    fn best_ends(
        scoring: &Scoring,
        strings: [&[Letter]; 2],
        [start, end]: [FreeEnd; 2],
    ) -> BTreeMap<usize, i64> {
        let ([rows, columns], scores) =
            (strings.map(<[Letter]>::len), scores(scoring, strings, start));
        let is_end = |i: usize, j: usize| {
            end == FreeEnd::Anywhere
                || j == columns && (i == rows || end.frees(0))
                || i == rows && end.frees(1)
        };
        (0..=columns)
            .filter_map(|j| {
                Some((j, (0..=rows).filter(|&i| is_end(i, j)).map(|i| scores[i][j]).max()?))
            })
            .collect()
    }

    fn floor_of(case: &Case<'_>, truth: &BTreeMap<usize, i64>, end: FreeEnd) -> i64 {
        let floor = truth.values().max().unwrap() - [0, 0, 1, 5, 30][case.rng().fork().usize(..5)];
        if end == FreeEnd::Anywhere { floor.max(1) } else { floor }
    }

    fn seeded<'s>(case: &Case<'_>, scoring: &'s Scoring) -> Option<Seeded<'s>> {
        SeedIndex::new(&case.strings[..1], &case.strings[1..], case.budget).unwrap()?.seeded(
            case.strings[0],
            scoring,
            case.budget,
        )
    }

    #[test]
    fn audit_the_sweep() {
        audit(Kind::ALL, |case, verdict| {
            let (ends, strings) = (case.free_ends(), case.strings);
            let scoring = &scoring_of(case, ends);
            let mut truth = best_ends(scoring, strings, ends);
            let (floor, mut found) = (floor_of(case, &truth, ends[1]), BTreeMap::new());
            let limits = seeded(case, scoring)
                .map(|seeds| seeds.limits((0, &(0..strings[1].len())), floor, None))
                .unwrap_or_default();
            let (cells, scores) = (std::cell::Cell::new(0), scores(scoring, strings, ends[0]));
            let painter = |block: [std::ops::Range<usize>; 2]| {
                cells.set(cells.get() + block[0].len() * block[1].len())
            };
            let wanted = Wanted {
                limits: &limits,
                painter: Some(&painter),
                ..Wanted::all(strings, ends, floor)
            };
            let mut visit = |end: block_ed_kernels::End| {
                verdict.at_most(end.score, scores[end.vertex[0]][end.vertex[1]], end);
                let best = found.entry(end.vertex[1]).or_insert(NONE);
                *best = end.score.max(*best);
            };
            sweeper(scoring, case.budget).sweep(wanted, &mut visit).unwrap();
            truth.retain(|_, score| *score >= floor);
            verdict.equal(found, truth, (ends, floor));
            verdict.saves(cells.get() < strings[0].len() * strings[1].len());
        });
    }

    #[test]
    fn audit_the_losses_ahead() {
        audit(Kind::ALL, |case, verdict| {
            let (ends, [pattern, text]) = (case.free_ends(), case.strings);
            let scoring = &scoring_of(case, ends);
            let backwards = case.strings.map(|string| Vec::from_iter(string.iter().rev().copied()));
            let rest = scores(scoring, [&backwards[0], &backwards[1]], ends[1]);
            // With the ceiling as the floor, a limit is the negated loss ahead.
            let limits = seeded(case, scoring)
                .map(|seeds| seeds.limits((0, &(0..text.len())), scoring.ceiling(pattern), None))
                .unwrap_or_default();
            for [i, j] in case.vertices() {
                let (truth, sums) = (
                    rest[pattern.len() - i][text.len() - j],
                    scoring.sum(0, &pattern[i..]) + scoring.sum(1, &text[j..]),
                );
                let loss = limits.iter().find(|own| own.0 >= i).map_or(0, |own| (-own.1).max(0));
                verdict.at_most(truth, sums.values[0] - sums.spare - loss, (ends, i, j));
                verdict.at_most(truth, sums.values[1] - sums.spare, (ends, i, j));
                verdict.saves(loss > 0 || scoring.least[1].spare == 0);
            }
        });
    }

    #[test]
    fn audit_the_limits_of_a_guide() {
        audit(Kind::ALL, |case, verdict| {
            let (ends, strings @ [pattern, text]) = (case.free_ends(), case.strings);
            let (scoring, rng) = (&scoring_of(case, ends), &mut case.rng());
            let Some(seeds) = seeded(case, scoring) else { return };
            // The guide is a poor or a best global path, less some edits at each end if it may start and end there.
            let mut script = Route::poor(case, rng).script(strings, case.exact);
            if rng.bool() {
                case.with_problem(false, |mut problem, budget| {
                    problem.want_path();
                    script = reference::run(&problem, budget).unwrap().script.unwrap();
                });
            }
            let edits = Vec::from_iter(script.stretches());
            let mut cuts = [0, 1].map(|_| rng.usize(..=edits.len().min(6) / 2));
            let is_free = |end: FreeEnd, &(edit, _): &(Edit, u64)| {
                end == FreeEnd::Anywhere
                    || edit == Edit::Insert && end.frees(1)
                    || edit == Edit::Delete && end.frees(0)
            };
            for (side, edit) in [edits[0], edits[edits.len() - 1]].iter().enumerate() {
                cuts[side] = if ends[side] == FreeEnd::Anywhere {
                    cuts[side]
                } else {
                    cuts[side].min(is_free(ends[side], edit).into())
                };
            }
            let start = [0, 1].map(|axis| {
                edits[..cuts[0]].iter().map(|(edit, count)| edit.span(*count)[axis] as usize).sum()
            });
            let guide = GuideRows::new(
                &seeds,
                strings,
                start,
                edits[cuts[0]..edits.len() - cuts[1]].iter().copied(),
            );

            let mut truth = best_ends(scoring, strings, ends);
            let best = *truth.values().max().unwrap();
            verdict.at_most(guide.score, best, ends);
            let floor = guide.score.max(if ends[1] == FreeEnd::Anywhere { 1 } else { NONE });
            let limits = seeds.limits((0, &(0..text.len())), floor, Some(&guide));
            let backwards = strings.map(|string| Vec::from_iter(string.iter().rev().copied()));
            let (before, rest) = (
                scores(scoring, strings, ends[0]),
                scores(scoring, [&backwards[0], &backwards[1]], ends[1]),
            );
            for [i, j] in case.vertices().filter(|_| best >= floor) {
                let is_on_a_best_path =
                    before[i][j] + rest[pattern.len() - i][text.len() - j] == best;
                if let Some(&(_, limit)) =
                    limits.iter().find(|own| own.0 >= i).filter(|_| is_on_a_best_path)
                {
                    verdict.at_most(
                        scoring.ceiling(&pattern[..i]) - before[i][j],
                        limit,
                        (ends, i, j),
                    );
                }
            }
            verdict.saves(
                limits != seeds.limits((0, &(0..text.len())), floor, None)
                    || scoring.least_loss(pattern) == 0,
            );

            let mut found = BTreeMap::new();
            let wanted =
                Wanted { limits: &limits, is_best: true, ..Wanted::all(strings, ends, floor) };
            let mut visit = |end: block_ed_kernels::End| {
                if end.score >= best {
                    found.insert(end.vertex[1], end.score);
                }
            };
            sweeper(scoring, case.budget).sweep(wanted, &mut visit).unwrap();
            truth.retain(|_, score| *score >= best.max(floor));
            verdict.equal(found, truth, (ends, floor));
        });
    }

    #[test]
    fn audit_the_windows_of_seeds() {
        audit(Kind::ALL, |case, verdict| {
            let (ends, [pattern, text]) = (
                case.free_ends().map(|end| {
                    if end == FreeEnd::Anywhere {
                        end
                    } else {
                        FreeEnd::Edges([end.frees(0), true])
                    }
                }),
                case.strings,
            );
            let scoring = &scoring_of(case, ends);
            // A part of the text is a pattern that has good hits.
            let start = case.rng().usize(..text.len());
            let mut pattern = [&text[start..text.len().min(start + 24)], &pattern[..1]].concat();
            pattern.retain(|&letter| case.problem.a.has(letter));
            let case = &case.with_strings([&pattern, text]);
            let Some(seeds) = seeded(case, scoring) else { return };
            let truth = best_ends(scoring, case.strings, ends);
            let (floor, mut found) = (floor_of(case, &truth, ends[1]), BTreeMap::new());
            for window in seeds.windows(0, text.len(), floor) {
                verdict.saves(window.len() < text.len() || scoring.least_loss(&pattern) == 0);
                let is_cut = [window.start > 0, window.end < text.len()];
                let own = best_ends(
                    scoring,
                    [&pattern, &text[window.clone()]],
                    [0, 1].map(|side| if is_cut[side] { ends[side].at_cut(1) } else { ends[side] }),
                );
                found.extend(own.into_iter().map(|(end, score)| (window.start + end, score)));
            }
            for (end, &score) in truth.iter().filter(|end| *end.1 >= floor) {
                verdict.equal(found.get(end), Some(&score), (ends, floor, end));
            }
        });
    }
}
