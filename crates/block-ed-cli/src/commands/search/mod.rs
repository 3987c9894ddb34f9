//! `block-ed search`. The texts are read and searched a batch at a time.

mod args;
mod ranking;
mod sam;
mod texts;

use std::num::NonZeroU64;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

pub(crate) use args::Args;
use block_ed::{Error, Hit, Input, Monitor, Search, Searcher};
use block_ed_io::{Loaded, Options, Records};
use ranking::Ranking;
use slp_core::budget::Charge;
use texts::{Numbered, RECORD_FLAG, Texts};

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::hints::explain;
use crate::hits::{Columns, Place, Printer, Speller, Style};
use crate::report::explanation;
use crate::{input, output, progress};

/// A batch ends once so many lines have been skipped, so that hits in a slow pipe are not held back for long.
const MOST_LINES_APART: u64 = 1 << 16;

/// A batch is of the usual size for each so many symbols of the patterns.
const SYMBOLS_PER_BATCH: u64 = 1 << 16;

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let start = args.control.start_clock();
    let options = args.costs.reading(&args.reading, args.control.memory)?;
    let teller = &mut input::Teller::new("every input");
    let (patterns, mut texts) = args.load(&options, teller)?;
    let (names, patterns): (Vec<_>, Vec<_>) = patterns.into_iter().unzip();
    let is_folded = patterns.iter().any(|pattern| pattern.is_folded) || texts.are_folded();
    let costs = args.costs.model(is_folded, &args.reading, &options)?;
    let is_score = costs.is_score();
    let json = Style::Json(crate::json::key(is_score));
    let styles =
        [(args.json, json), (args.bed, Style::Bed), (args.grep || args.filter, Style::Grep)];
    let style = styles.into_iter().find(|style| style.0).map_or(Style::Rows, |style| style.1);

    let (reading, monitor) = (start.elapsed(), Monitor::new());
    let comparer = args
        .control
        .comparer(start)
        .costs(costs)
        .float(args.costs.float)
        .local(args.local)
        .monitor(monitor.clone());
    let search =
        args.max.map(Search::within).or(args.min_score.map(Search::at_least)).unwrap_or_default();
    let search = search.top(args.top().unwrap_or(0)).prefix(args.prefix);
    let search = search.sites(args.sites).both_strands(args.both_strands);
    let search = args.max_n.into_iter().fold(search, Search::max_n);
    // White space on the command line is meant.
    let is_typed = (args.literal || args.literal_pattern) && !patterns[0].content.is_empty();
    let searcher =
        comparer.searcher(patterns.iter().map(Loaded::input), search.skip_blank(!is_typed));
    let searcher = searcher.map_err(|error| match error {
        Error::NotABase(_) if args.costs.iupac => {
            Failure::invalid(error).hint("mend the pattern, or leave out --iupac")
        }
        error => error.into(),
    })?;
    if searcher.pattern_count() == 0 && !args.sam {
        let failure = Failure::invalid("there is no pattern that is not empty or blank");
        let is_file = !(args.literal || args.literal_pattern);
        return Err(if is_file { failure.at(args.pattern.display()) } else { failure });
    }
    let columns = Columns {
        pattern: searcher.pattern_count() > 1,
        strand: args.both_strands,
        file: args.texts.len() > 1 && !args.filter,
        line_number: args.line_number,
        is_bare: args.filter,
    };
    let mut stream = Stream {
        args,
        searcher,
        patterns: &patterns,
        speller: Speller::new(style, &names, columns),
        printer: Printer::new(style, args.limit.map_or(u64::MAX, NonZeroU64::get)),
        waiting: Vec::new(),
        held: args.control.work().open(),
        ranking: args
            .top()
            .map(|count| {
                Ranking::new(count, is_score, &patterns, &names, args.sam, &args.control.work())
            })
            .transpose()?,
        is_first: true,
        reading,
    };
    let outcome = progress::show(&monitor, start, || stream.run(&mut texts, &options, teller));
    let Stream { searcher, mut printer, reading, ranking, .. } = stream;
    let outcome =
        outcome.and_then(|()| ranking.map_or(Ok(()), |ranking| ranking.finish(&mut printer)));
    output::write(Path::new("-"), |_| printer.finish())?;
    outcome?;
    if args.explain {
        let rows = [("records", texts.count()), ("hits", printer.count)]
            .map(|(label, count)| (label.to_owned(), count.to_string()));
        output::remark_lines(&explanation(&searcher.finish(), rows, reading));
    }
    if let Some(max) = args.max.filter(|_| printer.count == 0 && style == Style::Rows && !args.sam)
    {
        output::print(crate::report::spell(Err(max)))?;
    }
    Ok(ExitCode::from(u8::from(printer.count == 0 && !args.sam)))
}

struct Stream<'a> {
    args: &'a Args,
    searcher: Searcher<'a>,
    patterns: &'a [Loaded],
    speller: Speller,
    printer: Printer,
    /// In a search for the best, the hits that a later batch may beat, with their records' numbers and rows.
    waiting: Vec<(Hit, u64, Vec<u8>)>,
    held: Charge,
    ranking: Option<Ranking<'a>>,
    is_first: bool,
    reading: Duration,
}

impl Stream<'_> {
    fn run(
        &mut self,
        texts: &mut Texts<'_>,
        options: &Options,
        teller: &mut input::Teller,
    ) -> Result<()> {
        let by_lines = self.args.lines || self.args.grep;
        // A read whose place is in a later batch must be compared with all of this one, so batches grow with the patterns.
        let symbols =
            self.patterns.iter().map(|pattern| pattern.content.len()).fold(0, u64::saturating_add);
        let scale = if self.args.is_bounded() { 1 } else { (symbols / SYMBOLS_PER_BATCH).max(1) };
        let mut sieve = (by_lines && !self.args.sam).then(|| self.searcher.sieve()).flatten();
        let (mut is_new_file, mut is_weighed) = (true, false);
        while self.printer.wants_more() {
            let (mut batch, free, since) =
                (Vec::<Numbered>::new(), options.account().free(), Instant::now());
            let lines_apart =
                |batch: &[Numbered]| batch.last().map_or(0, |last| last.1 - batch[0].1);
            while !input::is_full_at(scale, batch.len(), free, options)
                && lines_apart(&batch) < MOST_LINES_APART
            {
                if std::mem::take(&mut is_new_file) {
                    texts.sift(sieve.as_ref());
                    let records = texts.current.as_mut();
                    is_weighed = records
                        .map_or(Ok(false), |records| self.screen(records, options, teller))?;
                }
                match texts.next()? {
                    Some(text) => batch.push(text),
                    None if texts.open_next()? => is_new_file = true,
                    None => break,
                }
            }
            batch.iter().for_each(|(text, _)| teller.tell(text));
            let is_last = !is_new_file && texts.is_at_end();
            self.reading += since.elapsed();
            self.search(&batch, is_last, is_last || is_weighed && texts.is_in_last_file())?;
            if is_last {
                break;
            } else if by_lines && !self.args.is_bounded() {
                sieve = self.searcher.sieve();
                texts.sift(sieve.as_ref());
            }
        }
        Ok(())
    }

    /// If the records are the lines of a grammar, searches each distinct one, and keeps only those with a hit. Says
    /// whether they are.
    fn screen(
        &mut self,
        records: &mut Records<'_>,
        options: &Options,
        teller: &mut input::Teller,
    ) -> Result<bool> {
        let (Self { args, searcher, patterns, held, .. }, mut numbers) = (self, Vec::new());
        let for_numbers = held.account().open();
        if args.top().is_some() {
            return Ok(false);
        }
        // The best hits are known only once all lines have been weighed.
        for is_listing in
            [false, true].into_iter().filter(|&is_listing| is_listing || !args.is_bounded())
        {
            let Some(mut lines) = records.distinct_lines().map(Iterator::peekable) else {
                return Ok(false);
            };
            while lines.peek().is_some() {
                let (mut batch, free) = (Vec::new(), options.account().free());
                while !input::is_full(batch.len(), free, options)
                    && let Some(line) = lines.next()
                {
                    batch.push(
                        line.inspect(|line| teller.tell(line))
                            .map_err(|error| explain(&error, RECORD_FLAG))?,
                    );
                }
                let inputs = Vec::from_iter(batch.iter().map(Loaded::input));
                let blame = |error| {
                    locate(
                        error,
                        &args.costs,
                        [&Vec::from_iter(*patterns), &Vec::from_iter(&batch)],
                    )
                };
                if is_listing {
                    let keep = |hit: Hit| {
                        numbers.extend(batch[hit.text].line_number());
                        ControlFlow::Continue(())
                    };
                    searcher.list_firsts(&inputs, keep).map_err(blame)?;
                    for_numbers.set(2 * size_of_val(&*numbers) as u64)?;
                } else {
                    searcher.weigh(&inputs).map_err(blame)?;
                }
            }
        }
        records.retain_lines(&numbers);
        Ok(true)
    }

    /// If `is_settled`, no later batch has a better hit.
    fn search(&mut self, batch: &[Numbered], is_last: bool, is_settled: bool) -> Result<()> {
        let Self {
            args,
            searcher,
            patterns,
            speller,
            printer,
            waiting,
            held,
            is_first,
            ranking,
            ..
        } = self;
        let (for_spelled, mut spelled) = (held.account().open(), Vec::with_capacity(batch.len()));
        for (text, _) in batch {
            let slp = searcher.spell_out(&text.input())?;
            slp.iter().try_for_each(|slp| for_spelled.add(slp.bytes()))?;
            spelled.push(slp);
        }
        let inputs = batch.iter().zip(&spelled);
        let inputs = Vec::from_iter(
            inputs.map(|((own, _), slp)| slp.as_ref().map_or_else(|| own.input(), Input::from)),
        );
        let blame = |error| {
            let texts = Vec::from_iter(batch.iter().map(|text| &text.0));
            locate(error, &args.costs, [&Vec::from_iter(*patterns), &texts])
        };
        if let Some(ranking) = ranking {
            let hits = if batch.is_empty() {
                Vec::new()
            } else {
                searcher.rank(&inputs).map_err(blame)?
            };
            let scripts =
                (args.cigar || args.sam).then(|| searcher.align_all(&hits, &inputs)).transpose()?;
            return ranking.take(batch, (hits, scripts), speller, printer);
        }
        let is_once = args.grep || args.filter;
        let is_final = is_settled || args.is_bounded();
        let is_all = std::mem::take(is_first) && is_last;
        let has_hits = !batch.is_empty()
            && (is_all && !searcher.needs_weighing(&inputs)
                || searcher.weigh(&inputs).map_err(blame)?);
        let size = |row: &[u8]| (2 * size_of::<(Hit, u64, Vec<u8>)>() + row.len()) as u64;
        waiting
            .extract_if(.., |waiting| !searcher.is_best(&waiting.0))
            .for_each(|beaten| held.release(size(&beaten.2)));
        if is_final {
            waiting.drain(..).for_each(|(_, number, row)| printer.print(number, &row));
        }
        let (mut row, mut outcome, searcher) = (Vec::new(), Ok(()), &*searcher);
        let mut take = |hit: Hit| -> Result<bool> {
            let place = Place { record: &batch[hit.text].0, number: batch[hit.text].1 };
            if printer.takes(place.number) {
                let script =
                    args.cigar.then(|| searcher.align(&hit, &inputs[hit.text])).transpose()?;
                row.clear();
                speller.spell(hit, place, script, &mut row)?;
                if is_final {
                    printer.print(place.number, &row);
                } else {
                    held.add(size(&row))?;
                    waiting.push((hit, place.number, row.clone()));
                }
            }
            Ok(printer.wants_more()
                && (searcher.pattern_count() > 1
                    || is_once
                    || (waiting.len() as u64) < printer.limit))
        };
        let visit = |hit: Hit| match take(hit) {
            Ok(true) => ControlFlow::Continue(()),
            stop => {
                outcome = stop.map(drop);
                ControlFlow::Break(())
            }
        };
        if has_hits && is_once {
            searcher.list_firsts(&inputs, visit).map_err(blame)?;
        } else if has_hits {
            searcher.list(&inputs, visit).map_err(blame)?;
        }
        outcome
    }
}
