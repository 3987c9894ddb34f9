//! Approximate occurrences, as an iterator.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};

use block_ed::{Comparer, Error, Hit, Input, Search};
use pyo3::prelude::*;

use crate::arguments::{Argument, numbered};
use crate::errors::{invalid, of_comparing};
use crate::numbers::Kind;
use crate::options::{Keywords, Options};
use crate::results;
use crate::running::{Job, compare, is_brief};
use crate::strings::{Owned, cells, inputs};

type Object<'py> = Bound<'py, PyAny>;

/// A hit, and its script if that is wanted.
type Found = (Hit, Option<String>);

/// An iterator of `Hit`s. A long search runs only a little ahead of it, and stops when it is dropped.
#[pyclass(module = "block_ed")]
pub(crate) struct Hits {
    ready: VecDeque<Found>,
    /// It ends with `None` or an error.
    job: Option<Job<Result<Option<Found>, Error>>>,
    kind: Kind,
    class: Py<PyAny>,
}

#[pymethods]
impl Hits {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.wait(py)?;
        // `list` looks for no signals between the items that it takes.
        py.check_signals()?;
        let Some((hit, cigar)) = self.ready.pop_front() else { return Ok(None) };
        let distance = self.kind.write(py, hit.value)?;
        self.class
            .bind(py)
            .call1((distance, hit.start, hit.end, hit.text, hit.pattern, hit.is_reverse, cigar))
            .map(Some)
    }
}

impl Hits {
    /// Waits until a hit is ready, or none is left.
    fn wait(&mut self, py: Python<'_>) -> PyResult<()> {
        let Some(mut job) = self.job.take_if(|_| self.ready.is_empty()) else { return Ok(()) };
        match job.next(py)?.map_err(|error| of_comparing(py, &error, self.kind))? {
            Some(found) => {
                self.ready.push_back(found);
                self.job = Some(job);
            }
            None => job.finish(py),
        }
        Ok(())
    }
}

/// The best occurrences of `pattern` in `text` or, with `max`, all within that: one for each end.
///
/// Beside the options of `distance`, it takes `sites` (one hit for each occurrence), `both_strands`,
/// `prefix` (only at the start of the text), `cigar` (each hit's script), `max_n` (the greatest share
/// of N in a hit, 0.2 with `iupac`) and `skip_blank` (a pattern of white space has no hits).
/// With scores, `min_score` takes the place of `max`, and `local` looks for the best part of the pattern.
/// `top` gives only the best hit in each of a pattern's so many best texts, best first.
/// A `str` is looked for in the text of a `Text` of lines or words.
#[pyfunction]
#[pyo3(signature = (pattern, text, **options))]
pub(crate) fn search<'py>(
    pattern: Object<'py>,
    text: Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Hits> {
    start(pattern.py(), options, |_| Ok([vec![pattern], vec![text]]))
}

/// The same as `search`, for several patterns in several texts. That is faster than one at a time.
///
/// Among several patterns, those that are empty or blank are skipped unless `skip_blank` is false.
#[pyfunction]
#[pyo3(signature = (patterns, texts, **options))]
pub(crate) fn search_all<'py>(
    patterns: &Object<'py>,
    texts: &Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Hits> {
    start(patterns.py(), options, |options| {
        let [patterns, texts] =
            [Argument::new(patterns, "patterns"), Argument::new(texts, "texts")];
        Ok([patterns.strings(options, None)?, texts.strings(options, None)?])
    })
}

fn start<'py>(
    py: Python<'py>,
    keywords: Option<&Keywords<'py>>,
    lists: impl FnOnce(&Options) -> PyResult<[Vec<Object<'py>>; 2]>,
) -> PyResult<Hits> {
    let (mut flags, mut max_n, mut skip_blank) = ([false; 4], None, None);
    let (mut min_score, mut top) = (None, 0);
    let options = Options::read_with(keywords, |argument| {
        match argument.name {
            "sites" => flags[0] = argument.flag()?,
            "both_strands" => flags[1] = argument.flag()?,
            "prefix" => flags[2] = argument.flag()?,
            "cigar" => flags[3] = argument.flag()?,
            "min_score" => min_score = Some(Kind::default().read(&argument.value)?),
            "top" if argument.count()? == 0 => return Err(invalid("top must be at least 1")),
            "top" => top = argument.count()? as usize,
            "skip_blank" => skip_blank = Some(argument.flag()?),
            "max_n" => {
                let share = argument.value.extract().map_err(|_| argument.mistyped("a number"))?;
                if !(0.0..=1.0).contains(&share) {
                    return Err(invalid(format_args!("max_n is a share from 0 to 1, not {share}")));
                }
                max_n = Some(share);
            }
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let [sites, both_strands, prefix, wants_scripts] = flags;
    if options.max.and(min_score).is_some() {
        return Err(invalid("give max or min_score, not both"));
    }
    let mut search = options
        .max
        .map(Search::within)
        .or(min_score.map(Search::at_least))
        .unwrap_or_default()
        .top(top);
    search = search.sites(sites).both_strands(both_strands).prefix(prefix);
    search = max_n.into_iter().fold(search, Search::max_n);
    search = skip_blank.into_iter().fold(search, Search::skip_blank);
    let query = Query { strings: numbered(&options, lists(&options)?)?, search, wants_scripts };
    let cells = cells(&query.strings[0], &query.strings[1]).saturating_mul(if wants_scripts {
        256
    } else {
        1
    });
    let mut hits = Hits {
        ready: VecDeque::new(),
        job: None,
        kind: options.costs.kind,
        class: results::class(py, "Hit")?.unbind(),
    };
    if is_brief(&options, cells) {
        hits.ready = compare(py, &options, cells, move |comparer| {
            let mut all = VecDeque::new();
            let keep = |found| {
                all.push_back(found);
                true
            };
            query.run(comparer, keep).map(|()| all)
        })?;
    } else {
        hits.job = Some(Job::start(py, &options, move |comparer, results| {
            let ended = query.run(comparer, |found| results.send(Ok(Some(found))).is_ok());
            _ = results.send(ended.map(|()| None));
        })?);
        // An error in the arguments should come from this call.
        hits.wait(py)?;
    }
    Ok(hits)
}

struct Query {
    /// The patterns, and the texts.
    strings: [Vec<Owned>; 2],
    search: Search,
    wants_scripts: bool,
}

impl Query {
    /// `take` says whether to go on.
    fn run(
        &self,
        comparer: &Comparer,
        mut take: impl FnMut(Found) -> bool + Send,
    ) -> Result<(), Error> {
        if let ([pattern], false) = (&self.strings[0][..], self.wants_scripts) {
            let texts = self.strings[1].iter().map(Owned::input);
            let visit = |hit| if take((hit, None)) { Continue(()) } else { Break(()) };
            return comparer.search(pattern.input(), texts, self.search, visit).map(drop);
        }
        let (mut searcher, texts) =
            (comparer.searcher(inputs(&self.strings[0]), self.search)?, inputs(&self.strings[1]));
        let spelled = texts.iter().map(|text| searcher.spell_out(text));
        let spelled = spelled.collect::<Result<Vec<_>, _>>()?;
        let texts = Vec::from_iter(
            texts.into_iter().zip(&spelled).map(|(own, slp)| slp.as_ref().map_or(own, Input::from)),
        );
        if searcher.needs_weighing(&texts) {
            searcher.weigh(&texts)?;
        }
        let mut outcome = Ok(());
        searcher.list(&texts, |hit| {
            let script =
                self.wants_scripts.then(|| searcher.align(&hit, &texts[hit.text])).transpose();
            match script.map(|script| take((hit, script.map(|script| script.to_string())))) {
                Ok(true) => Continue(()),
                ended => {
                    outcome = ended.map(drop);
                    Break(())
                }
            }
        })?;
        outcome
    }
}
