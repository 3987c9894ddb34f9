//! Free ends and local alignment: the ends first, and then a global path between them.

use slp_core::Symbol;

use crate::budget::Budget;
use crate::methods::free_ends::{Cover, find};
use crate::methods::method::Solution;
use crate::problem::{Problem, Settings, Text};
use crate::script::{Script, Trail};
use crate::terms::{Engine, Error};

type Global<'g> = dyn Fn(&Problem<'_>, &Budget) -> Result<Solution, Error> + 'g;

pub(super) fn run(
    engine: Engine,
    problem: &Problem<'_>,
    budget: &Budget,
    global: &Global<'_>,
) -> Result<Solution, Error> {
    if engine == Engine::Auto {
        budget.chose(
            Engine::Direct,
            "the ends of the path are found by filling the whole grid".into(),
        );
    }
    let Cover { total, ranges } = find(problem, budget, engine == Engine::Reference)?;
    let Some(ranges) = ranges else { return Ok(total.into()) };
    Solution::traced(problem, budget, total, || {
        let (a, b, _held) = problem.plain(size_of::<Symbol>() as u64, budget)?;
        let parts = [&a[ranges[0].clone()], &b[ranges[1].clone()]]
            .map(|part| Vec::from_iter(part.iter().map(|letter| Symbol(letter.0))));
        let part = &budget.part(engine, budget.room());
        let texts = [
            Text::of_letters(&parts[0], problem.letters(), part)?,
            Text::of_letters(&parts[1], problem.letters(), part)?,
        ];
        let settings =
            Settings { leeways: Default::default(), may_approximate: false, ..problem.settings };
        let mut inner = Problem::new(texts, problem.weights.clone(), settings, part)?;
        inner.want_path();
        let found = if inner.wants_path { global(&inner, part)?.script } else { None };
        let mut script: Script = found.unwrap_or_else(|| Trail::gaps(inner.lengths()).into());
        script.origin = ranges.map(|range| range.start as u64);
        Ok(script)
    })
}
