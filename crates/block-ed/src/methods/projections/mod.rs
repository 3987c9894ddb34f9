//! A bound on the longest common subsequence from *projections*, and the exact search that it prunes.
//!
//! Split the alphabet into classes. A string's projection keeps the letters of one class. A common subsequence splits
//! the same way, so it is no longer than the sum of those of the projections, and that holds for any two suffixes too.
//! With k classes the projections have a k-th of the cells. Where each class has some letters of every loop, as in a
//! program's trace, the bound is within a tenth.
//!
//! A *level* sweeps the projections of some classes in step. Its rows then prune a level with fewer classes that goes
//! the other way, down to one class, which is the exact problem.

mod classes;
mod level;

pub(crate) use classes::{Classes, MIDDLE};
pub(crate) use level::{Level, Pruning, Rows};

#[cfg(test)]
mod tests {
    //! The audit of the bound: at each vertex of a best path, each level allows at least what the path has yet to gain.

    use super::*;
    use crate::audit::{Effort, Kind, search};
    use crate::methods::band::Direction;
    use crate::methods::expanded::{Context, Directed, History};
    use crate::script::Script;

    #[test]
    fn audit_the_projections() {
        for threads in [1, 2] {
            let outcome = search(&[Kind::Indel], Effort { threads, rounds: 4 }, |case, verdict| {
                let (context, rng) =
                    (&Context::of(case.problem, case.budget, case.exact), &mut case.rng());
                let (best, strings, end) = (case.truth.best_gain(), case.strings, case.truth.end());
                let (floor, count) = (best - [0, 0, 1, 4][rng.usize(..4)], [4, 8][rng.usize(..2)]);
                let classes =
                    &Classes::new(strings, case.problem.letters(), count, case.budget).unwrap();
                let level = |before, floor, is_beam| Level {
                    context,
                    classes,
                    strings,
                    before,
                    pruning: Pruning { floor, is_beam },
                };
                let first = level(None, floor, false).project(count).unwrap();
                let second = level(Some(&first.rows), floor, false).project(2).unwrap();
                verdict.at_most(best, second.gain, "the second level");
                verdict.at_most(second.gain, first.gain, "the first level");
                for vertex @ [i, j] in case
                    .vertices()
                    .filter(|&vertex| case.truth.through(vertex) == case.truth.distance())
                {
                    let gained = case.truth.gain(vertex, case.truth.before(vertex));
                    let rows = |row: usize| {
                        [row.saturating_sub(rng.clone().usize(..3)), end[0].min(row + i % 3)]
                    };
                    verdict.at_most(gained, first.rows.rest(rows(end[0] - i), end[1] - j), vertex);
                    verdict.at_most(best - gained, second.rows.rest(rows(i), j), vertex);
                }
                verdict.at_most(
                    level(Some(&first.rows), 0, true).project(1).unwrap().gain,
                    best,
                    "a beam",
                );
                verdict.at_most(
                    level(Some(&second.rows), best + 1, false).exact(None).unwrap().gain,
                    best,
                    "a floor that is too high",
                );
                let (mut history, mut script) =
                    (History::new(&case.exact.gains, case.budget), Script::default());
                verdict.equal(
                    level(Some(&second.rows), floor, false).exact(Some(&mut history)).unwrap().gain,
                    best,
                    "the last level",
                );
                let traced = context.with_tracer(|tracer| {
                    history.trace(
                        strings.map(|letters| Directed { letters, direction: Direction::Down }),
                        (end, best),
                        tracer,
                        |trail, _| {
                            script.take(trail);
                            Ok(())
                        },
                    )
                });
                verdict.equal(
                    traced.ok().and_then(|()| case.truth.replay(&script)),
                    Some(case.truth.distance()),
                    "the script",
                );
                verdict.saves(first.gain < end[0].min(end[1]) as i64);
            });
            outcome.unwrap_or_else(|fault| panic!("{fault}"));
        }
    }
}
