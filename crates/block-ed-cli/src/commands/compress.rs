//! `block-ed compress`.

use std::io;
use std::path::{Path, PathBuf};

use block_ed::{Alphabet, Scheme, Slp, Symbol, Unit};
use slp_core::text::{self, WriteError};
use slp_core::{Builder, Rule, VarId};

use crate::failure::{Failure, Result};
use crate::options::{FileArgs, parse};
use crate::output;
use crate::read::{Choice, Format};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write, ending in .grammar; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[arg(
        long,
        value_parser = parse::one_of(Scheme::ALL, Scheme::name),
        help = format!("How to compress [default: {}]", Scheme::default()),
    )]
    scheme: Option<Scheme>,
    #[command(flatten)]
    input: FileArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    check_name(&args.output)?;
    let loaded = args.input.load(Choice::Only, args.scheme.unwrap_or_default())?;
    if args.scheme.is_some() && loaded.layout.format == Format::Grammar {
        return Err(Failure::invalid("this is a grammar already, so --scheme does not apply")
            .at(&loaded.name)
            .hint("to compress it anew, pipe `block-ed expand` into `block-ed compress -`"));
    }
    let mut grammar = loaded.grammar(args.scheme.unwrap_or_default())?;
    if let Some(unit @ (Unit::Word | Unit::Line)) = grammar.alphabet().unit() {
        grammar = spell_out(&grammar, unit).map_err(|e| Failure::limit_if(e.is_limit(), e))?;
        output::remark(format_args!(
            "note: a text grammar holds characters, so give --unit {unit} again to read {unit}s"
        ));
    }
    output::write(&args.output, |out| {
        text::write(&grammar, out).map_err(|error| match error {
            WriteError::Io(error) => error,
            other => io::Error::other(other),
        })
    })
}

/// The same grammar over characters, or else bytes, with a separator after each token.
fn spell_out(grammar: &Slp, unit: Unit) -> Result<Slp, slp_core::Error> {
    let spelling = |symbol| {
        let mut token = Vec::new();
        grammar.alphabet().spell(symbol, &mut token);
        token.push(if unit == Unit::Line { b'\n' } else { b' ' });
        token
    };
    let is_text =
        grammar.symbol_counts().iter().all(|&(s, _)| str::from_utf8(&spelling(s)).is_ok());
    let mut builder = Builder::new();
    let mut renamed: Vec<Option<VarId>> = Vec::new();
    for variable in grammar.variables() {
        renamed.push(match grammar.rule(variable) {
            Rule::Pair(left, right) => {
                builder.join(renamed[left.index()], renamed[right.index()])?
            }
            Rule::Terminal(symbol) => {
                let token = spelling(symbol);
                let symbols: Vec<Symbol> = match str::from_utf8(&token) {
                    Ok(text) if is_text => text.chars().map(Symbol::from).collect(),
                    _ => token.iter().copied().map(Symbol::from).collect(),
                };
                let parts = Vec::from_iter(symbols.into_iter().map(|s| builder.terminal(s)));
                builder.concat(&parts)?
            }
        });
    }
    let root = grammar.root().and_then(|root| renamed[root.index()]);
    Ok(builder.finish(root, if is_text { Alphabet::chars() } else { Alphabet::bytes() }))
}

/// The name says the format, which also keeps a slip from replacing an input.
fn check_name(path: &Path) -> Result<()> {
    let problem = match path.extension().and_then(|extension| extension.to_str()) {
        _ if path == Path::new("-") => return Ok(()),
        Some("grammar") => return Ok(()),
        Some("slp") => "binary grammars are not supported",
        _ => "the name does not say which format to write",
    };
    Err(Failure::invalid(problem).at(path.display()).hint("end the name in .grammar"))
}
