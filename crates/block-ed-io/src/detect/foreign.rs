//! Recognises files that hold sequences in a form that is not read.

use super::lines::{filled, is_number, words};
use super::residues::{Likeness, likeness};
use crate::foreign::Foreign;
use crate::residues::is_residue;

/// A binary format, by the head of the unpacked file.
pub(crate) fn of_bytes(head: &[u8]) -> Option<Foreign> {
    let kind = match head {
        [b'B', b'A', b'M', 1, ..] => Foreign::Bam,
        [b'C', b'R', b'A', b'M', 1..=4, 0..=1, ..] => Foreign::Cram,
        [0x43, 0x27, 0x41, 0x1A, ..] | [0x1A, 0x41, 0x27, 0x43, ..] => Foreign::TwoBit,
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Foreign::Zip,
        [b'7', b'z', 0xBC, 0xAF, ..] => Foreign::SevenZip,
        _ if is_tar(head) => Foreign::Tar,
        _ => return None,
    };
    head.contains(&0).then_some(kind)
}

/// The oldest tar has no magic number, but every header has a checksum.
fn is_tar(head: &[u8]) -> bool {
    let Some(header) = head.first_chunk::<512>() else { return false };
    let (sum, field) = (header.iter().map(|&byte| u32::from(byte)).sum::<u32>(), &header[148..156]);
    let blanked = field.iter().fold(sum, |sum, &byte| sum - u32::from(byte) + u32::from(b' '));
    let stated = str::from_utf8(field)
        .ok()
        .and_then(|text| u32::from_str_radix(text.trim_matches(['\0', ' ']), 8).ok());
    stated == Some(blanked)
}

/// A text format, by its decoded head.
pub(crate) fn of_text(head: &[u8]) -> Option<Foreign> {
    let first = filled(head).next()?;
    let starts = |marks: &[&str]| {
        marks.iter().any(|mark| {
            first.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark.as_bytes()))
        })
    };
    let says = |text: &str| memchr::memmem::find(first, text.as_bytes()).is_some();
    let aligners = ["MUSCLE", "PROBCONS", "MSAPROBS", "Kalign", "Biopython"];
    let fields = Vec::from_iter(
        filled(head)
            .find(|line| line[0] != b'#')
            .unwrap_or(first)
            .split(|&byte| byte == b'\t')
            .take(12),
    );
    let kind = match fields[..] {
        _ if first.starts_with(b"CLUSTAL")
            || starts(&aligners) && says("multiple sequence alignment") =>
        {
            Foreign::Clustal
        }
        _ if starts(&["# STOCKHOLM", "#STOCKHOLM"]) => Foreign::Stockholm,
        _ if starts(&["#NEXUS"]) => Foreign::Nexus,
        _ if starts(&["!!NA_MULTIPLE", "!!AA_MULTIPLE", "PileUp"])
            && memchr::memmem::find(head, b"MSF:").is_some() =>
        {
            Foreign::Msf
        }
        _ if starts(&["##maf"]) => Foreign::Maf,
        _ if starts(&["##gff-version"]) => Foreign::Gff,
        _ if starts(&["##fileformat=VCF"]) => Foreign::Vcf,
        [b"@HD" | b"@SQ" | b"@RG" | b"@PG", [_, _, b':', ..], ..] | [b"@CO", _, ..] => Foreign::Sam,
        [_, flags, _, start, quality, cigar, _, mate, _, _, _, ..]
            if [flags, start, quality, mate].into_iter().all(is_number) && !is_number(cigar) =>
        {
            Foreign::Sam
        }
        [b"H", [_, _, b':', _, b':', ..], ..] => Foreign::Gfa,
        [b"S", _, sequence, ..] | [b"S", _, _, sequence, ..]
            if sequence == b"*" || likeness([sequence].into_iter()) >= Likeness::FewBases =>
        {
            Foreign::Gfa
        }
        [b"L", _, b"+" | b"-", _, b"+" | b"-", _, ..] => Foreign::Gfa,
        _ if is_phylip(head) => Foreign::Phylip,
        _ => return None,
    };
    Some(kind)
}

/// The counts of sequences and of columns, and then a name with residues after it or below it.
fn is_phylip(head: &[u8]) -> bool {
    /// A strict name has this many columns, and may run into the residues.
    const NAME: usize = 10;
    let mut lines = filled(head);
    let counts = Vec::from_iter(lines.next().into_iter().flat_map(words).take(4));
    let has_counts = match counts[..] {
        [rows, columns] | [rows, columns, [b'I' | b'i' | b'S' | b's']] => {
            is_number(rows) && is_number(columns)
        }
        _ => false,
    };
    let is_sequence = |text: &[u8]| {
        words(text).flatten().all(|&byte| is_residue(byte) || byte == b'?')
            && likeness([text].into_iter()) > Likeness::Words
    };
    let (Some(line), true) = (lines.next(), has_counts) else { return false };
    let after_name = &line[words(line).next().map_or(0, <[u8]>::len)..];
    is_sequence(after_name)
        || line.get(NAME..).is_some_and(is_sequence)
        || after_name.is_empty() && lines.next().is_some_and(is_sequence)
}
