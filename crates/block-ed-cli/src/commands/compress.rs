//! `block-ed compress`.

use std::io;
use std::path::{Path, PathBuf};

use block_ed::{Scheme, Symbol, Unit};
use block_ed_io::{Choice, Format};
use slp_core::budget::Watch;
use slp_core::text::{self, WriteError};

use crate::failure::{Failure, Result};
use crate::options::{FileArgs, IgnoreArgs, parse};
use crate::{output, work};

#[derive(clap::Args)]
#[command(
    mut_arg("mask", |arg| arg.help("Store the lines, or with --unit the words, without what this matches. It may be repeated")),
    mut_arg("ignore_case", |arg| arg.help("Store letters in one case, by Unicode's simple case folding")),
)]
pub(crate) struct Args {
    /// The file to write, binary if it ends in .slp and text if in .grammar; `-` prints text
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[arg(
        long,
        hide_short_help = true,
        value_parser = parse::one_of(Scheme::ALL, Scheme::name),
        help = format!("How to compress [default: {}]", Scheme::default()),
    )]
    scheme: Option<Scheme>,
    #[command(flatten)]
    input: FileArgs,
    #[command(flatten)]
    ignoring: IgnoreArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    output::check(&args.output, [&args.input.file])?;
    let (is_binary, scheme) = (is_binary(&args.output)?, args.scheme.unwrap_or_default());
    let (options, is_verbatim) =
        (args.input.options(Choice::Only, scheme), args.input.is_verbatim());
    // Bytes come back from `expand` exactly, so not even an archive is opened.
    let options = match args.ignoring.is_lossy() {
        true if args.ignoring.has_masks() => options.unit(args.input.unit().unwrap_or(Unit::Line)),
        true => options,
        false if is_verbatim => options.format(Format::Raw),
        false => options.copy_text(true),
    };
    let options = options.ignore(args.ignoring.ignore()).drop_ignored(true);
    let loaded = args.input.load(&options)?;
    let is_anew = args.scheme.is_some() && loaded.layout.is_grammar;
    if is_anew && args.input.unit().is_none() {
        return Err(Failure::invalid("this is a grammar already, so --scheme does not apply")
            .at(&loaded.file)
            .hint("to compress it anew, pipe `block-ed expand` into `block-ed compress -`"));
    }
    let (mut grammar, charge) = work::grammar(&loaded, scheme, is_anew, &args.input.work())?;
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
    let at_input = |failure: Failure| failure.at(&loaded.file);
    if is_binary {
        let file = charge.account().watch(|watch| {
            let failure = |error| Failure::limit_if(matches!(error, WriteError::Limit(_)), error);
            watch.encode_binary(&grammar).map_err(failure)
        });
        let file = file.map_err(at_input)?;
        return output::write(&args.output, |out| out.write_all(&file));
    }
    if let (Some(unit), Some(tokens)) = (grammar.alphabet().unit(), grammar.alphabet().dictionary())
    {
        let is_text =
            |symbol: Symbol| tokens.token(symbol).is_some_and(|own| str::from_utf8(own).is_ok());
        let as_bytes = !grammar.terminals().all(is_text);
        let spell =
            |watch: &mut Watch<'_>| grammar.spell_out(as_bytes, watch).map_err(Failure::from);
        grammar = charge.account().watch(spell).map_err(at_input)?;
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
