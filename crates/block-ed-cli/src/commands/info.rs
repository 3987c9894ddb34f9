//! `block-ed info`.

use std::collections::BinaryHeap;

use block_ed::{Alphabet, Scheme, Slp, Symbol};
use block_ed_io::Choice;
use serde_json::{Map, Value, json};
use slp_core::Rule;
use slp_core::budget::{Charge, Shortfall};

use crate::failure::{Failure, Result};
use crate::options::{FileArgs, parse};
use crate::{output, report, work};

const SYMBOLS_SHOWN: usize = 64;

/// Of a word or a line that is too long to spell.
const BYTES_SHOWN: usize = 64;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How plain input is compressed, to count its rules
    #[arg(long, hide_short_help = true, default_value_t, value_parser = parse::one_of(Scheme::ALL, Scheme::name))]
    scheme: Scheme,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: FileArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let loaded = args.input.load(&args.input.options(Choice::All, args.scheme))?;
    let (grammar, charge) = work::grammar(&loaded, args.scheme, false, &args.input.work())?;
    let (count, first) = first_symbols(&grammar);
    let shown = preview(&first, count, grammar.alphabet(), &charge);
    let (layout, shown) = (&loaded.layout, shown.map_err(|e| Failure::from(e).at(&loaded.file))?);
    let mut facts = vec![
        ("format", json!(layout.format.to_string())),
        ("compression", json!(layout.compression)),
        ("encoding", json!(layout.encoding)),
        ("records", json!(loaded.records)),
        ("unit", json!(grammar.alphabet().unit().map(|unit| unit.to_string()))),
        ("length", json!(grammar.len())),
        ("alphabet", json!(count)),
        ("symbols", Value::String(shown)),
        ("scheme", json!((!layout.is_grammar).then(|| args.scheme.name()))),
        ("rules", json!(grammar.rule_count())),
        ("depth", json!(grammar.depth())),
    ];
    facts.retain(|fact| !fact.1.is_null());
    let facts = facts.into_iter().map(|(name, value)| (name.to_owned(), value));
    if args.json {
        return output::print_json(&Value::Object(Map::from_iter(facts)));
    }
    let plain = |value: Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    output::print(report::table(&Vec::from_iter(facts.map(|(name, value)| (name, plain(value))))))
}

/// How many distinct symbols there are, and the least of them in order.
fn first_symbols(grammar: &Slp) -> (usize, Vec<Symbol>) {
    let (mut count, mut least) = (0, BinaryHeap::new());
    for variable in grammar.variables() {
        if let Rule::Terminal(symbol) = grammar.rule(variable) {
            count += 1;
            if least.len() < SYMBOLS_SHOWN {
                least.push(symbol);
            } else if let Some(mut largest) = least.peek_mut().filter(|largest| symbol < **largest)
            {
                *largest = symbol;
            }
        }
    }
    (count, least.into_sorted_vec())
}

/// The `first` of `count` symbols, escaped so that they are safe on a terminal.
fn preview(
    first: &[Symbol],
    count: usize,
    alphabet: &Alphabet,
    charge: &Charge,
) -> Result<String, Shortfall> {
    /// The copies that are made on the way to the output, some in strings that have doubled.
    const COPIES: u64 = 6;
    let escaped_len = |&byte: &u8| if byte.escape_ascii().len() == 1 { 1 } else { 6 };
    let tokens = first.iter().filter_map(|&symbol| alphabet.dictionary()?.token(symbol));
    charge.add(COPIES * tokens.flatten().map(escaped_len).sum::<u64>())?;
    let escaped = |&symbol: &Symbol| {
        let mut spelling = Vec::new();
        match alphabet.dictionary().filter(|tokens| tokens.token(symbol).is_none()) {
            Some(tokens) => {
                spelling.extend(tokens.bytes_of(symbol).take(BYTES_SHOWN).chain(*b"..."))
            }
            None => alphabet.spell(symbol, &mut spelling),
        }
        match str::from_utf8(&spelling) {
            Ok("") => "''".to_owned(),
            Ok(" ") => "' '".to_owned(),
            Ok(text) => text.escape_debug().to_string(),
            Err(_) => spelling.escape_ascii().to_string(),
        }
    };
    let shown = first.iter().map(escaped);
    let more = (count > first.len()).then(|| "...".to_owned());
    Ok(shown.chain(more).collect::<Vec<_>>().join(" "))
}
