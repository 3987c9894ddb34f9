//! The errors of reading, with ways out that name options.
//!
//! A hint lists the ways out of all commands. `Failure::for_command` drops those that one command lacks.

use block_ed_io::{Cause, Error, SequenceFault};

use crate::failure::Failure;

const AS_TEXT: &str = "read it as text with --format text, or read it as text with --text";
const AS_IT_IS: &str = "read its bytes with --format raw, or read its bytes with --raw";
const AS_UTF16: &str = "name its encoding, as in --encoding utf-16le";

/// The failure of an input whose record is chosen by the option `record_flag`.
pub(crate) fn explain(error: &Error, record_flag: &str) -> Failure {
    let mut cause = &error.cause;
    while let Cause::Partner(inner) = cause {
        cause = &inner.cause;
    }
    let failure = Failure::limit_if(error.is_limit(), error);
    hint(cause, record_flag).into_iter().fold(failure, Failure::hint)
}

fn hint(cause: &Cause, record_flag: &str) -> Option<String> {
    let fixed = match cause {
        Cause::Memory { .. } | Cause::Window { .. } => "raise --memory",
        Cause::PipeMemory { .. } => {
            "raise --memory, or give --format or --unit and no record's name, so that a pipe is not held whole"
        }
        Cause::Archive { .. } | Cause::ArchiveStub { .. } => {
            &format!("get a whole copy, or {AS_IT_IS}")
        }
        Cause::NoDecoder { .. } => &format!("unpack it first, or {AS_IT_IS}"),
        Cause::NotUtf8 { .. } => {
            "convert it to UTF-8, or name its encoding, as in --encoding windows-1252, or read its bytes with --unit byte"
        }
        Cause::Undecodable { .. } => "give its --encoding, or read its bytes with --unit byte",
        Cause::AlreadyUtf8 { encoding } => {
            let named = encoding.to_lowercase();
            &format!(
                "name the encodings of the first input and of the others, as in --encoding {named},utf-8 or utf-8,{named}"
            )
        }
        Cause::Utf32 => {
            "convert it with `iconv -f utf-32 -t utf-8`, or read its bytes with --unit byte"
        }
        Cause::BytesNotUtf8 { .. } => "convert it to UTF-8",
        Cause::MaskWithoutTokens => "give --unit word or --unit line",
        Cause::HoldsNul => &format!("{AS_UTF16}, or read its bytes with --unit byte, or {AS_TEXT}"),
        Cause::NulBesideText { .. } | Cause::BinaryBesideSequences => &format!(
            "{AS_UTF16},utf-8 for a first input, or compare the files' bytes with --unit byte"
        ),
        Cause::LongToken(_) => "use --unit char or --unit byte",
        Cause::Doubtful(format) => &format!("say which with --format {format} or --format text"),
        Cause::Titled => {
            "skip the title with --format fasta, or read it as text with --format text"
        }
        Cause::TextBesideSequences => {
            "leave only its residues in it, or compare the files as text with --format text or --unit char"
        }
        Cause::Foreign(kind) => {
            &format!("{}, or compare the files as they are with --unit byte", kind.way_out())
        }
        Cause::StrayByte { .. } => "--unit line, word or byte compare such bytes as they are",
        Cause::Sequence { fault, .. } => match fault {
            SequenceFault::UnusualResidue(_, format) => {
                &format!("take it as one with --format {format}, or {AS_TEXT}")
            }
            SequenceFault::NotAResidue(0) => &format!("mend it, or {AS_UTF16}"),
            SequenceFault::NoFastaHeader => &format!(
                "skip a title with --format fasta, or do without a header with --format residues, or {AS_TEXT}"
            ),
            SequenceFault::Qualities { .. } => "the file may be cut off; get a whole copy",
            _ => &format!("mend it, or {AS_TEXT}"),
        },
        Cause::NoRecords(_) => &format!("leave out {record_flag}"),
        Cause::Record { count, names, .. } => {
            let more = if *count > names.len() as u64 { ", ..." } else { "" };
            let names = Vec::from_iter(names.iter().map(|name| format!("{name:?}"))).join(", ");
            &format!(
                "choose one with {record_flag}, by its number from 1 or its name ({names}{more})"
            )
        }
        Cause::TextGrammar(error) if !error.is_limit() => {
            &format!("mend the grammar, or {AS_TEXT}")
        }
        Cause::AmbiguousWidth => "say which with --format lz77-40 or lz77-64",
        Cause::NoPartner(_) => &format!("put that file beside it, or {AS_IT_IS}"),
        Cause::WrongUnit { wanted, .. } => {
            &format!("expand it into a file, or compress the original again with --unit {wanted}")
        }
        _ => return None,
    };
    Some(fixed.to_owned())
}
