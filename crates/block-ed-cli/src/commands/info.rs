//! `block-ed info`.

use block_ed::{Alphabet, Scheme, Symbol};
use serde_json::{Map, Value, json};

use crate::failure::Result;
use crate::options::{FileArgs, parse};
use crate::read::Choice;
use crate::{output, report};

const SYMBOLS_SHOWN: usize = 64;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How plain input is compressed, to count its rules
    #[arg(long, default_value_t, value_parser = parse::one_of(Scheme::ALL, Scheme::name))]
    scheme: Scheme,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: FileArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let loaded = args.input.load(args.input.settings(Choice::All, args.scheme))?;
    let grammar = loaded.grammar(args.scheme)?;
    let (layout, counts) = (&loaded.layout, grammar.symbol_counts());
    let mut facts = vec![
        ("format", json!(layout.format.to_string())),
        ("compression", json!(layout.compression)),
        ("encoding", json!(layout.encoding)),
        ("records", json!(loaded.records)),
        ("unit", json!(grammar.alphabet().unit().map(|unit| unit.to_string()))),
        ("length", json!(grammar.len())),
        ("alphabet", json!(counts.len())),
        ("symbols", json!(preview(&counts, grammar.alphabet()))),
        ("scheme", json!((!layout.is_grammar).then(|| args.scheme.name()))),
        ("rules", json!(grammar.rule_count())),
        ("depth", json!(grammar.depth())),
    ];
    facts.retain(|fact| !fact.1.is_null());
    let facts = facts.into_iter().map(|(name, value)| (name.to_owned(), value));
    if args.json {
        return output::print(Value::Object(Map::from_iter(facts)));
    }
    let plain = |value: Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    output::print(report::table(&Vec::from_iter(facts.map(|(name, value)| (name, plain(value))))))
}

/// The first symbols of the alphabet, escaped so that they are safe on a terminal.
fn preview(counts: &[(Symbol, u64)], alphabet: &Alphabet) -> String {
    let escaped = |&(symbol, _): &(Symbol, u64)| {
        let mut spelling = Vec::new();
        alphabet.spell(symbol, &mut spelling);
        match str::from_utf8(&spelling) {
            Ok("") => "''".to_owned(),
            Ok(" ") => "' '".to_owned(),
            Ok(text) => text.escape_debug().to_string(),
            Err(_) => spelling.escape_ascii().to_string(),
        }
    };
    let shown = counts.iter().take(SYMBOLS_SHOWN).map(escaped);
    let more = (counts.len() > SYMBOLS_SHOWN).then(|| "...".to_owned());
    shown.chain(more).collect::<Vec<_>>().join(" ")
}
