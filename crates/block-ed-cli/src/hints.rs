//! The errors of reading, with ways out that name the command's options.

use block_ed_io::{Cause, Error, SequenceFault};

use crate::failure::Failure;

const AS_TEXT: &str = "mend it, or read the file as text with --format text";

/// The failure of an input whose record is chosen by the option `record_flag`.
pub(crate) fn explain(error: &Error, record_flag: &str) -> Failure {
    let mut cause = &error.cause;
    while let Cause::Partner(inner) = cause {
        cause = &inner.cause;
    }
    let failure = Failure::limit_if(error.is_limit(), format_args!("{error}{}", ending(cause)));
    let failure = match cause {
        Cause::PipeMemory { .. } => failure.hint("raise --memory"),
        _ => failure,
    };
    hint(cause, record_flag).into_iter().fold(failure, Failure::hint)
}

/// A way out that goes on the message's own line.
fn ending(cause: &Cause) -> &'static str {
    match cause {
        Cause::Window { .. } => "; raise --memory",
        Cause::Archive { .. } | Cause::ArchiveStub { .. } => {
            "; get a whole copy, or read its bytes with --format raw"
        }
        Cause::Undecodable { .. } => "; give its --encoding, or read its bytes with --unit byte",
        _ => "",
    }
}

fn hint(cause: &Cause, record_flag: &str) -> Option<String> {
    let fixed = match cause {
        Cause::Memory { .. } => "raise --memory",
        Cause::PipeMemory { .. } => {
            "with --format or --unit, and no record's name or --encoding, a pipe is not held whole"
        }
        Cause::NoDecoder { .. } => "unpack it first, or read its packed bytes with --format raw",
        Cause::NotUtf8 { .. } => {
            "name it, as in --encoding windows-1252, or read the file's bytes with --unit byte"
        }
        Cause::BytesNotUtf8 { .. } => "convert it to UTF-8",
        Cause::MaskWithoutTokens => "give --unit word or --unit line",
        Cause::HoldsNul => "read its bytes with --unit byte",
        Cause::LongToken(_) => "use --unit char or --unit byte",
        Cause::Doubtful(format) => &format!("say which with --format {format} or --format text"),
        Cause::Foreign(kind) => {
            &format!("{}; --unit byte compares the files as they are", kind.way_out())
        }
        Cause::StrayByte { .. } => "--unit line, word or byte compare such bytes as they are",
        Cause::Sequence { fault: SequenceFault::UnusualResidue(_, format), .. } => {
            &format!("--format {format} takes it as one, and --format text reads text")
        }
        Cause::Sequence { fault: SequenceFault::Qualities { .. }, .. } => {
            "the file may be cut off; get a whole copy"
        }
        Cause::Sequence { .. } => AS_TEXT,
        Cause::NoRecords(_) => &format!("leave out {record_flag}"),
        Cause::Record { count, names, .. } => {
            let more = if *count > names.len() as u64 { ", ..." } else { "" };
            let names = Vec::from_iter(names.iter().map(|name| format!("{name:?}"))).join(", ");
            &format!(
                "choose one with {record_flag}, by its number from 1 or its name ({names}{more})"
            )
        }
        Cause::TextGrammar(error) if !error.is_limit() => {
            "if this is no grammar, read it with --format text"
        }
        Cause::AmbiguousWidth => "say which with --format lz77-40 or lz77-64",
        Cause::NoPartner(_) => "if it is none, give --format binary",
        Cause::WrongUnit { wanted, .. } => {
            &format!("expand it, and compress it again with --unit {wanted}")
        }
        Cause::TooLongToSplit => "leave out --unit",
        _ => return None,
    };
    Some(fixed.to_owned())
}
