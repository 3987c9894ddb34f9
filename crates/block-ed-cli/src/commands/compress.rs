//! `block-ed compress`.

use std::io;
use std::path::{Path, PathBuf};

use block_ed::{Alphabet, Scheme, Slp, Symbol, Unit};
use slp_core::text::{self, WriteError};
use slp_core::{Builder, Rule, VarId, binary};

use crate::failure::{Failure, Result};
use crate::options::{FileArgs, parse};
use crate::output;
use crate::read::{self, Choice, Format};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write, binary if it ends in .slp and text if in .grammar; `-` prints text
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
    let (is_binary, scheme) = (is_binary(&args.output)?, args.scheme.unwrap_or_default());
    let mut settings = args.input.settings(Choice::Only, scheme);
    // Bytes come back from `expand` exactly, so not even an archive is opened.
    let is_verbatim = settings.unit == Some(Unit::Byte) && settings.format.is_none();
    settings.format = settings.format.or(is_verbatim.then_some(Format::Raw));
    let loaded = args.input.load(settings)?;
    if args.scheme.is_some() && loaded.layout.is_grammar {
        return Err(Failure::invalid("this is a grammar already, so --scheme does not apply")
            .at(&loaded.name)
            .hint("to compress it anew, pipe `block-ed expand` into `block-ed compress -`"));
    }
    let mut grammar = loaded.grammar(scheme)?;
    if is_verbatim
        && read::is_packed(&Vec::from_iter(grammar.symbols().take(16).map(|s| s.0 as u8)))
    {
        let name = &loaded.name;
        output::remark(format_args!(
            "note: {name} is kept packed; --format binary unpacks it first"
        ));
    }
    if let (Some(unit @ (Unit::Word | Unit::Line)), false) = (grammar.alphabet().unit(), is_binary)
    {
        grammar = spell_out(&grammar, unit).map_err(|e| Failure::limit_if(e.is_limit(), e))?;
        output::remark(format_args!(
            "note: a text grammar holds characters, so give --unit {unit} again to read {unit}s"
        ));
    }
    output::write(&args.output, |out| {
        let written =
            if is_binary { binary::write(&grammar, out) } else { text::write(&grammar, out) };
        written.map_err(|error| match error {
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
fn is_binary(path: &Path) -> Result<bool> {
    match path.extension().and_then(|extension| extension.to_str()) {
        _ if path == Path::new("-") => Ok(false),
        Some("grammar") => Ok(false),
        Some("slp") => Ok(true),
        _ => Err(Failure::invalid("the name does not say which format to write")
            .at(path.display())
            .hint("end the name in .slp or .grammar")),
    }
}
