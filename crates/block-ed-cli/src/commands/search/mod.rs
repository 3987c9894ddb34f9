//! `block-ed search`. The texts are read and searched a batch at a time.

mod args;

use std::num::NonZeroU64;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

pub(crate) use args::Args;
use block_ed::{Error, Hit, Input, Monitor, Search, Searcher};
use block_ed_io::Loaded;
use slp_core::budget::Charge;

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::hits::{Columns, Place, Printer, Speller, Style};
use crate::report::explanation;
use crate::{input, output, progress};

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let start = args.control.start_clock();
    let options = args.costs.reading(&args.reading, args.control.memory)?;
    let teller = &mut input::Teller::new("every input");
    let (patterns, texts) = args.load(&options, teller)?;
    let ((names, patterns), mut texts): ((Vec<_>, Vec<_>), _) =
        (patterns.into_iter().unzip(), texts.peekable());
    let is_folded =
        patterns.iter().chain(texts.peek().into_iter().flatten()).any(|string| string.is_folded);
    let mut costs = args.costs.model(is_folded, &args.reading, &options)?;
    if args.iupac {
        costs = costs.iupac().map_err(Error::from)?;
    }
    let json = Style::Json(crate::json::key(costs.is_score()));
    let styles = [(args.json, json), (args.bed, Style::Bed), (args.grep, Style::Grep)];
    let style = styles.into_iter().find(|style| style.0).map_or(Style::Rows, |style| style.1);

    let (mut reading, monitor) = (start.elapsed(), Monitor::new());
    let comparer =
        args.control.comparer(start).costs(costs).float(args.costs.float).monitor(monitor.clone());
    let search = args.max.map_or(Search::best(), Search::within).prefix(args.prefix);
    let search = search.sites(args.sites).both_strands(args.both_strands);
    let search = args.max_n.into_iter().fold(search, Search::max_n);
    // White space on the command line is meant.
    let is_typed = (args.literal || args.literal_pattern) && !patterns[0].content.is_empty();
    let searcher =
        comparer.searcher(patterns.iter().map(Loaded::input), search.skip_blank(!is_typed));
    let searcher = searcher.map_err(|error| match error {
        Error::NotABase(_) if args.iupac => {
            Failure::invalid(error).hint("mend the pattern, or leave out --iupac")
        }
        error => error.into(),
    })?;
    if searcher.pattern_count() == 0 {
        let failure = Failure::invalid("there is no pattern that is not empty or blank");
        let is_file = !(args.literal || args.literal_pattern);
        return Err(if is_file { failure.at(args.pattern.display()) } else { failure });
    }
    let columns = Columns {
        pattern: searcher.pattern_count() > 1,
        strand: args.both_strands,
        file: args.texts.len() > 1,
    };
    let mut stream = Stream {
        args,
        searcher,
        patterns: &patterns,
        speller: Speller::new(style, &names, columns),
        printer: Printer::new(style, args.limit.map_or(u64::MAX, NonZeroU64::get)),
        waiting: Vec::new(),
        held: args.control.work().open(),
        records: 0,
    };
    let outcome = progress::show(&monitor, start, || {
        while stream.printer.wants_more() && texts.peek().is_some() {
            let (mut batch, free, since) = (Vec::new(), options.account().free(), Instant::now());
            while !input::is_full(batch.len(), free, &options)
                && let Some(text) = texts.next()
            {
                batch.push(text.inspect(|text| teller.tell(text))?);
            }
            let is_last = texts.peek().is_none();
            reading += since.elapsed();
            stream.search(&batch, is_last)?;
        }
        Ok::<(), Failure>(())
    });
    let Stream { searcher, mut printer, records, .. } = stream;
    output::write(Path::new("-"), |_| printer.finish())?;
    outcome?;
    if args.explain {
        let rows = [("records", records), ("hits", printer.count)]
            .map(|(label, count)| (label.to_owned(), count.to_string()));
        output::remark_lines(&explanation(&searcher.finish(), rows, reading));
    }
    if let Some(max) = args.max.filter(|_| printer.count == 0 && style == Style::Rows) {
        output::print(crate::report::spell(Err(max)))?;
    }
    Ok(ExitCode::from(u8::from(printer.count == 0)))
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
    records: u64,
}

impl Stream<'_> {
    fn search(&mut self, batch: &[Loaded], is_last: bool) -> Result<()> {
        let Self { args, searcher, patterns, speller, printer, waiting, held, records } = self;
        let (for_spelled, mut spelled) = (held.account().open(), Vec::with_capacity(batch.len()));
        for text in batch {
            let slp = searcher.spell_out(&text.input())?;
            slp.iter().try_for_each(|slp| for_spelled.add(slp.bytes()))?;
            spelled.push(slp);
        }
        let inputs = batch.iter().zip(&spelled);
        let inputs = Vec::from_iter(
            inputs.map(|(own, slp)| slp.as_ref().map_or_else(|| own.input(), Input::from)),
        );
        let first = *records + 1;
        *records += batch.len() as u64;
        let blame = |error| {
            locate(error, &args.costs, [&Vec::from_iter(*patterns), &Vec::from_iter(batch)])
        };
        let is_final = is_last || args.max.is_some();
        let has_hits = first == 1 && is_last && !searcher.needs_weighing(&inputs)
            || searcher.weigh(&inputs).map_err(blame)?;
        let size = |row: &[u8]| (2 * size_of::<(Hit, u64, Vec<u8>)>() + row.len()) as u64;
        waiting
            .extract_if(.., |waiting| !searcher.is_best(&waiting.0))
            .for_each(|beaten| held.release(size(&beaten.2)));
        if is_final {
            waiting.drain(..).for_each(|(_, number, row)| printer.print(number, &row));
        }
        let (mut row, mut outcome, searcher) = (Vec::new(), Ok(()), &*searcher);
        let mut take = |hit: Hit| -> Result<bool> {
            let place = Place { record: &batch[hit.text], number: first + hit.text as u64 };
            if printer.takes(place.number) {
                let script =
                    args.cigar.then(|| searcher.align(&hit, &inputs[hit.text])).transpose()?;
                row.clear();
                speller.spell(hit, place, script, &mut row).map_err(Failure::invalid)?;
                if is_final {
                    printer.print(place.number, &row);
                } else {
                    held.add(size(&row))?;
                    waiting.push((hit, place.number, row.clone()));
                }
            }
            Ok(printer.wants_more()
                && (searcher.pattern_count() > 1
                    || args.grep
                    || (waiting.len() as u64) < printer.limit))
        };
        let visit = |hit: Hit| match take(hit) {
            Ok(true) => ControlFlow::Continue(()),
            stop => {
                outcome = stop.map(drop);
                ControlFlow::Break(())
            }
        };
        if has_hits {
            searcher.list(&inputs, visit).map_err(blame)?;
        }
        outcome
    }
}
