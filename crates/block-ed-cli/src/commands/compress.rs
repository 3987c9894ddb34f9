//! `block-ed compress`.

use std::io;
use std::path::{Path, PathBuf};

use block_ed::{Alphabet, Scheme, Slp, Symbol, Unit};
use block_ed_io::{Choice, Format, footprint};
use slp_core::text::{self, WriteError};
use slp_core::{Builder, Rule, VarId, Watch, binary};

use crate::failure::{Failure, Result};
use crate::options::{FileArgs, parse};
use crate::{output, work};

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
    output::check(&args.output, [&args.input.file])?;
    let (is_binary, scheme) = (is_binary(&args.output)?, args.scheme.unwrap_or_default());
    let (options, is_verbatim) =
        (args.input.options(Choice::Only, scheme), args.input.is_verbatim());
    // Bytes come back from `expand` exactly, so not even an archive is opened.
    let options = if is_verbatim { options.format(Format::Raw) } else { options.copy_text(true) };
    let loaded = args.input.load(&options)?;
    if args.scheme.is_some() && loaded.layout.is_grammar {
        return Err(Failure::invalid("this is a grammar already, so --scheme does not apply")
            .at(&loaded.file)
            .hint("to compress it anew, pipe `block-ed expand` into `block-ed compress -`"));
    }
    let (mut grammar, charge) = work::grammar(&loaded, scheme, &args.input.work())?;
    if loaded.is_file_copy {
        grammar = grammar.into_file_copy();
    }
    if is_verbatim
        && block_ed_io::is_packed(&Vec::from_iter(grammar.symbols().take(16).map(|s| s.0 as u8)))
    {
        let name = &loaded.file;
        output::remark(format_args!(
            "note: {name} is kept packed; --format binary unpacks it first"
        ));
    }
    if let (Some(unit @ (Unit::Word | Unit::Line)), false) = (grammar.alphabet().unit(), is_binary)
    {
        let beside = charge.bytes();
        let listener = &mut |bytes| charge.set(beside + bytes).map_err(Failure::from);
        grammar = Watch::run(listener, |watch| spell_out(&grammar, unit, watch))?;
        charge.set(footprint::rules(&grammar))?;
        output::remark(format_args!(
            "note: a text grammar holds characters, so give --unit {unit} again to read {unit}s"
        ));
    }
    if is_binary {
        charge
            .add(footprint::writing_slp(&grammar))
            .map_err(|e| Failure::from(e).at(&loaded.file))?;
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
fn spell_out(grammar: &Slp, unit: Unit, watch: &mut Watch<'_>) -> Result<Slp, slp_core::Error> {
    let token = |variable| match grammar.rule(variable) {
        Rule::Terminal(symbol) => grammar.alphabet().dictionary()?.token(symbol),
        Rule::Pair(..) => None,
    };
    let separator = Symbol::from(if unit == Unit::Line { b'\n' } else { b' ' });
    let is_text = grammar.variables().filter_map(token).all(|token| str::from_utf8(token).is_ok());
    let longest = grammar.variables().filter_map(token).map(<[u8]>::len).max().unwrap_or(0) + 1;
    let lists = size_of::<Option<VarId>>() * grammar.rule_count() + size_of::<VarId>() * longest;
    let (lists, mut builder) = (lists as u64, Builder::new());
    watch.tell(lists)?;
    let mut renamed: Vec<Option<VarId>> = Vec::with_capacity(grammar.rule_count());
    let mut parts = Vec::with_capacity(longest);
    for variable in grammar.variables() {
        renamed.push(if let Rule::Pair(left, right) = grammar.rule(variable) {
            builder.keep_room(1, lists, watch)?;
            builder.join(renamed[left.index()], renamed[right.index()])?
        } else {
            let mut add = |symbol| {
                builder.keep_room(1, lists, watch).map(|()| parts.push(builder.terminal(symbol)))
            };
            let token = token(variable).unwrap_or_default();
            match str::from_utf8(token) {
                Ok(text) if is_text => text.chars().map(Symbol::from).try_for_each(&mut add)?,
                _ => token.iter().copied().map(Symbol::from).try_for_each(&mut add)?,
            }
            add(separator)?;
            let whole = builder.concat_watched(&parts, lists, watch)?;
            parts.clear();
            whole
        });
    }
    let root = grammar.root().and_then(|root| renamed[root.index()]);
    drop((renamed, parts));
    builder.finish_watched(root, if is_text { Alphabet::chars() } else { Alphabet::bytes() }, watch)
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
