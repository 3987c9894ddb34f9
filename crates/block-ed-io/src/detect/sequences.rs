//! Recognises the files of sequences that are read as records.

use super::lines::{filled, is_cut, is_number, lines, words};
use super::residues::{Likeness, likeness};
use crate::error::{Cause, Result};
use crate::format::Format;
use crate::residues::is_residue;

/// The kinds of sequence that start a PIR header.
const PIR_KINDS: [&[u8]; 10] =
    [b"P1", b"F1", b"D1", b"DL", b"DC", b"RL", b"RC", b"N1", b"N3", b"XX"];

/// The reads of FASTQ that are looked at.
const READS_SEEN: usize = 100;

/// A title above FASTA has at most this many lines that are not blank.
const TITLE_LINES: usize = 20;

/// Fewer capitals below a title and a `>` are more likely a log's verdict than a peptide.
const FEWEST_TITLED_CAPITALS: usize = 10;

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b';' | b'#', ..])
}

/// GenBank, EMBL, Swiss-Prot or PIR.
pub(super) fn annotated(head: &[u8]) -> Option<Format> {
    let mut uncommented = filled(head).skip_while(|line| is_comment(line));
    let mut first = uncommented.next()?;
    if first.ends_with(b"Genetic Sequence Data Bank") {
        first = uncommented.find(|line| line.starts_with(b"LOCUS"))?;
    }
    // A record that was copied from a web page has no-break spaces.
    let first = String::from_utf8_lossy(first).replace('\u{a0}', " ");
    let first = first.as_bytes();
    let has_line = |key: &[u8]| filled(head).any(|line| words(line).next() == Some(key));
    let has_length = |units: &[&[u8]]| {
        let mut pairs = words(first).zip(words(first).skip(1));
        pairs.any(|(length, unit)| is_number(length) && units.contains(&unit))
    };
    match words(first).next()? {
        b"LOCUS"
            if has_length(&[b"bp", b"aa", b"rc"]) || has_line(b"ORIGIN") && has_line(b"//") =>
        {
            Some(Format::Genbank)
        }
        b"ID" if has_length(&[b"AA.", b"AA"]) => Some(Format::SwissProt),
        b"ID" if has_length(&[b"BP.", b"BP"]) || has_line(b"SQ") && has_line(b"//") => {
            Some(Format::Embl)
        }
        [b'>', a, b, b';', ..] if PIR_KINDS.contains(&&[*a, *b][..]) && is_pir(head) => {
            Some(Format::Pir)
        }
        _ => None,
    }
}

/// Whether the first header has a title below it. FASTA that was made from PIR may keep the header alone.
fn is_pir(head: &[u8]) -> bool {
    let mut record = lines(head)
        .skip_while(|line| !line.starts_with(b">"))
        .skip(1)
        .take_while(|line| !line.starts_with(b">"));
    let Some(title) = record.next() else { return false };
    let mut below = record.filter(|line| !line.is_empty());
    let is_wrapped = |next: &[u8]| {
        next.len() <= title.len() + 1
            && title.iter().all(|&byte| is_residue(byte) && !byte.is_ascii_lowercase())
    };
    let is_residues = likeness([title].into_iter()) == Likeness::Sure;
    let has_end = below.clone().any(|line| line.ends_with(b"*")) || is_cut(head);
    below.next().is_some_and(|next| {
        !(is_residues || is_wrapped(next) && title.len() >= 10)
            && (has_end || title.contains(&b' '))
    })
}

/// FASTA or FASTQ, or the doubt about it, if the first line after any comments has its marker.
pub(super) fn marked(head: &[u8]) -> Option<Result<Format>> {
    let uncommented = filled(head).filter(|line| !is_comment(line));
    let (format, likeness, is_quoted) = match uncommented.clone().next()? {
        [b'>', ..] => {
            let is_quoted =
                uncommented.clone().any(|line| matches!(line, [b'>', b' ' | b'\t' | b'>', ..]));
            (Format::Fasta, likeness(uncommented.filter(|line| line[0] != b'>')), is_quoted)
        }
        [b'@', ..] => (Format::Fastq, reads(head)?, false),
        _ => return None,
    };
    // Markdown starts with a title and a quotation, and is text.
    let has_title = filled(head).next().is_some_and(|line| line[0] == b'#');
    match likeness {
        Likeness::Sure => Some(Ok(format)),
        Likeness::FewBases if !is_quoted => Some(Ok(format)),
        Likeness::Words if has_title || format == Format::Fastq => None,
        _ => Some(Err(Cause::Doubtful(format))),
    }
}

/// Whether FASTA starts below some lines of other text.
pub(super) fn is_titled(head: &[u8]) -> bool {
    let Some(title) = filled(head).take(TITLE_LINES + 1).position(|line| line[0] == b'>') else {
        return false;
    };
    let records = filled(head).skip(title).filter(|line| !is_comment(line));
    let is_quoted = records.clone().any(|line| matches!(line, [b'>', b' ' | b'\t' | b'>', ..]));
    let residues = records.filter(|line| line[0] != b'>');
    match likeness(residues.clone()) {
        Likeness::Sure => true,
        Likeness::FewBases => !is_quoted,
        Likeness::Capitals => {
            !is_quoted
                && residues.clone().flatten().all(|&byte| is_residue(byte) || byte == b' ')
                && residues.flatten().count() >= FEWEST_TITLED_CAPITALS
        }
        Likeness::Words => false,
    }
}

/// How much the reads look like residues, if the head has the shape of FASTQ.
fn reads(head: &[u8]) -> Option<Likeness> {
    let (mut lines, mut residues, mut whole) = (filled(head).peekable(), Vec::new(), 0);
    while whole < READS_SEEN
        && let Some(header) =
            lines.find(|line| !is_comment(line)).and_then(|line| line.strip_prefix(b"@"))
    {
        let start = residues.len();
        residues.extend(std::iter::from_fn(|| lines.next_if(|line| line[0] != b'+')));
        if !lines.next().is_some_and(|divider| header.starts_with(&divider[1..])) {
            break;
        }
        let mut left: usize = residues[start..].iter().map(|line| line.len()).sum();
        while left > 0
            && let Some(qualities) = lines.next()
        {
            left = left.saturating_sub(qualities.len());
        }
        whole += 1;
    }
    match likeness(residues.iter().copied()) {
        _ if whole > 0 && residues.is_empty() => Some(Likeness::FewBases),
        likeness if whole > 0 => Some(likeness),
        // It may be cut off, or the first read may be longer than the head.
        _ => (likeness(residues.into_iter().take(1)) == Likeness::Sure).then_some(Likeness::Sure),
    }
}
